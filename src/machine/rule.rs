//! The names of the machine's transitions.

macro_rules! rules {
    ($($variant:ident $name:literal $transition:literal;)*) => {
        /// One kind of transition.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum Rule {
            $(#[doc = concat!("`", $transition, "`")] $variant,)*
        }

        impl Rule {
            #[cfg(test)]
            pub const ALL: &[Rule] = &[$(Rule::$variant,)*];

            pub fn name(self) -> &'static str {
                match self {
                    $(Rule::$variant => $name,)*
                }
            }

            /// The rule as the paper would write it.
            pub fn transition(self) -> &'static str {
                match self {
                    $(Rule::$variant => $transition,)*
                }
            }
        }
    };
}

rules! {
    Constant "constant" "E[{ρ}c] → E[c]";
    Variable "variable" "E[{ρ}x] → E[σ(ρ(x))]";
    Uninitialised "uninitialised" "E[{ρ}x] → E[(raise error)], if σ(ρ(x)) = bh";
    Lambda "lambda" "E[{ρ}(lambda f e)] → E[(proc f {ρ}e)]";
    If "if" "E[{ρ}(if e e1 e2)] → E[{ρ}(if [{ρ}e] e1 e2)]";
    IfTrue "if-true" "E[{ρ}(if [v] e1 e2)] → E[{ρ}e1], if v is not #f";
    IfFalse "if-false" "E[{ρ}(if [#f] e1 e2)] → E[{ρ}e2]";
    Begin "begin" "E[{ρ}(begin e e1 ...)] → E[{ρ}(begin [{ρ}e] e1 ...)]";
    BeginNext "begin-next" "E[{ρ}(begin [v] e1 ...)] → E[{ρ}(begin e1 ...)]";
    Set "set" "E[{ρ}(set! x e)] → E[{ρ}(set! x [{ρ}e])]";
    Assign "assign" "E[{ρ}(set! x [v])] → E[unspecified], with σ{ρ(x) ↦ v}";
    Call "call" "E[{ρ}(e e1 ...)] → E[{ρ}([{ρ}e] e1 ...)]";
    Operand "operand" "E[{ρ}(v ... [v1] e2 e ...)] → E[{ρ}(v ... v1 [{ρ}e2] e ...)]";
    Procedure "procedure" "E[((proc (x ...) {ρ}e) v ...)] → E[{ρ{x ↦ ℓ, ...}}e], with σ{ℓ ↦ v, ...}";
    Primitive "primitive" "E[(pproc v ...)] → E[v']";
    PrimitiveError "primitive-error" "E[(pproc v ...)] → E[(raise v')]";
    Arity "arity" "E[(proc v ...)] → E[(raise error)], if the number of arguments does not fit";
    NotProcedure "not-procedure" "E[(v v1 ...)] → E[(raise error)], if v is not a procedure";
    Apply "apply" "E[(apply v v1 ... (v2 ...))] → E[(v v1 ... v2 ...)]";
    CallCC "call/cc" "E[(call/cc v)] → E[(v (throw E))]";
    Throw "throw" "E[((throw E') v)] → E'[v]";
    Letrec "letrec" "E[{ρ}(letrec ((x e) ...) b)] → E[{ρ'}(letrec ((x [{ρ'}e]) ...) b)], with σ{ρ'(x) ↦ bh, ...}";
    LetrecNext "letrec-next" "E[{ρ}(letrec (... (x [v]) (y e) ...) b)] → E[{ρ}(letrec (... (x v) (y [{ρ}e]) ...) b)]";
    LetrecBody "letrec-body" "E[{ρ}(letrec ((x v) ... (y [w])) b)] → E[{ρ}b], with σ{ρ(x) ↦ v, ..., ρ(y) ↦ w}";
    LetrecStar "letrec*"
        "E[{ρ}(letrec* ((x e) ...) b)] → E[{ρ'}(letrec* ((x [{ρ'}e]) ...) b)], with σ{ρ'(x) ↦ bh, ...}";
    Define "define" "E[{ρ}(letrec* ((x [v]) (y e) ...) b)] → E[{ρ}(letrec* ((y [{ρ}e]) ...) b)], with σ{ρ(x) ↦ v}";
    Wcm "wcm" "E[{ρ}(wcm e b)] → E[{ρ}(wcm [{ρ}e] b)]";
    WcmKey "wcm-key" "E[{ρ}(with-continuation-mark [v] e b)] → E[{ρ}(with-continuation-mark v [{ρ}e] b)]";
    Mark "mark" "E[{ρ}(wcm [v] b)] → E[(wcm v [{ρ}b])], if the innermost frame of E has no mark";
    Remark "remark" "E[(wcm v' {ρ}(wcm [v] b))] → E[(wcm v [{ρ}b])]";
    Unmark "unmark" "E[(wcm v' [v])] → E[v]";
    Ccm "ccm" "E[(ccm)] → E[χ(E)], the marks of E";
    Handle "handle" "E[(raise v)] → E[(handler v)], once a handler has been installed";
    Uncaught "uncaught" "E[(raise v)] → the end, with an error";
    Exit "exit" "E[(exit v)] → the end";
    Halt "halt" "[v] → the end, with the value v";
    Lacks "lacks" "E[c] → the end, if c needs what the machine does not have";
}
