//! The keywords that are built into the expander, each with its name and the shape of its form.

macro_rules! keywords {
    ($($keyword:ident $name:literal $usage:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Keyword {
            $($keyword,)*
        }

        impl Keyword {
            pub const ALL: &[Keyword] = &[$(Keyword::$keyword,)*];

            pub fn name(self) -> &'static str {
                match self {
                    $(Keyword::$keyword => $name,)*
                }
            }

            /// How it is used, for hints.
            pub fn usage(self) -> &'static str {
                match self {
                    $(Keyword::$keyword => $usage,)*
                }
            }
        }
    };
}

keywords! {
    Quote "quote" "(quote datum)",
    Lambda "lambda" "(lambda (parameter ...) body ...)",
    CaseLambda "case-lambda" "(case-lambda ((parameter ...) body ...) ...)",
    If "if" "(if test consequent alternative), where the alternative may be left out",
    Set "set!" "(set! name value)",
    Begin "begin" "(begin expression ...)",
    Letrec "letrec" "(letrec ((name value) ...) body ...)",
    LetrecStar "letrec*" "(letrec* ((name value) ...) body ...)",
    Wcm "wcm" "(wcm mark body)",
    WithMark "with-continuation-mark" "(with-continuation-mark key mark body)",
    LetMarks "%let-marks" "(%let-marks (flag marks) body)",
    IfReached "%if-reached" "(%if-reached name consequent alternative)",

    Let "let" "(let ((name value) ...) body ...) or (let loop ((name value) ...) body ...)",
    LetStar "let*" "(let* ((name value) ...) body ...)",
    LetValues "let-values" "(let-values (((name ...) expression) ...) body ...)",
    LetStarValues "let*-values" "(let*-values (((name ...) expression) ...) body ...)",
    Cond "cond" "(cond (test expression ...) ... (else expression ...))",
    Case "case" "(case key ((datum ...) expression ...) ... (else expression ...))",
    And "and" "(and test ...)",
    Or "or" "(or test ...)",
    Quasiquote "quasiquote" "`(datum ,expression ,@list)",

    Define "define" "(define name value) or (define (name parameter ...) body ...)",
    DefineValues "define-values" "(define-values (name ...) expression)",
    DefineRecordType "define-record-type"
        "(define-record-type name (constructor field ...) predicate (field accessor [modifier]) ...)",
    DefineSyntax "define-syntax" "(define-syntax name (syntax-rules (literal ...) (pattern template) ...))",
    LetSyntax "let-syntax" "(let-syntax ((name (syntax-rules ...)) ...) body ...)",
    LetrecSyntax "letrec-syntax" "(letrec-syntax ((name (syntax-rules ...)) ...) body ...)",
    SyntaxRules "syntax-rules" "(define-syntax name (syntax-rules (literal ...) (pattern template) ...))",
    SyntaxError "syntax-error" "(syntax-error \"message\" form ...)",

    Include "include" "(include \"file\" ...)",
    IncludeCi "include-ci" "(include-ci \"file\" ...)",
    CondExpand "cond-expand" "(cond-expand (requirement form ...) ... (else form ...))",
    Import "import" "(import (scheme base) (only (scheme write) display) ...)",
    UseModules "use-modules" "(use-modules (srfi srfi-1) ...)",
    DefineLibrary "define-library" "(define-library (name ...) (export name ...) (import ...) (begin ...))",

    Underscore "_" "(syntax-rules () ((_ pattern ...) template))",
    Ellipsis "..." "(syntax-rules () ((_ pattern ...) template))",
    Else "else" "(cond (test expression ...) ... (else expression ...))",
    Arrow "=>" "(cond (test => receiver) ...)",
    Unquote "unquote" "`(datum ,expression), inside a quasiquote",
    UnquoteSplicing "unquote-splicing" "`(datum ,@list), inside a quasiquoted list or vector",
}
