//! The ML that `plotkin` and `brack` make, as an `exp` of `proofs/Ml.v`.
//!
//! A function of several parameters, a call with several arguments, a `let` of several declarations and a sequence are
//! each written as a nest of the simple form. Whatever else Ml.v lacks is `Foreign`, which no transform makes of a
//! closed program.

use super::levels::Levels;
use super::{Piece, Writer};
use crate::core::Prim;
use crate::deep::deep;
use crate::lower::Statics;
use crate::ml::{self, Decl, Expr, Function, Name, Op, Pattern, build};
use rustc_hash::{FxHashMap, FxHashSet};

/// The functions of the runtime that `proofs/Prelude.v` defines.
const DEFINED: [&str; 9] =
    ["apply", "spread", "values", "is_true", "cons", "alloc_list", "checked", "apply_marked", "checked_marked"];

/// The names of the runtime whose meaning `proofs/MlMachine.v` gives.
const BUILT_IN: [&str; 9] = [
    "passed_flag",
    "passed_marks",
    "arity_error",
    "wrong_count",
    "not_procedure",
    "uninitialised",
    "list_items",
    "add_mark",
    "print_result",
];

const CONSTRUCTORS: [&str; 14] = [
    "Null",
    "SFalse",
    "STrue",
    "Unspecified",
    "Undefined",
    "CallCC",
    "Apply",
    "Int",
    "Char",
    "Pair",
    "Values",
    "Proc",
    "Throw",
    "Named",
];

pub struct MlText<'a> {
    writer: &'a mut Writer,
    program: &'a ml::Program,
    quoted: FxHashSet<&'a Name>,
    wrapped: FxHashMap<&'a Name, Prim>,
    levels: Levels<Name>,
}

impl<'a> MlText<'a> {
    pub fn new(writer: &'a mut Writer, program: &'a ml::Program, statics: &'a Statics) -> MlText<'a> {
        let (quoted, wrapped) = (statics.data().collect(), statics.primitives().collect());
        MlText { writer, program, quoted, wrapped, levels: Levels::new() }
    }

    /// The body of the function that `run_main` calls. The refs of the program's outermost variables are top-level
    /// declarations, whose order is the linker's to choose; here they stand after the program's continuation.
    ///
    /// ```text
    /// val x = ref Undefined; run_main (fn () => let val k = … in e end)  =>  let val k = … val x = ref Undefined in e end
    /// ```
    pub fn main(&mut self) -> Piece {
        let program: &ml::Program = self.program;
        if let Expr::App(driver, arguments) = &program.main
            && matches!(&**driver, Expr::Var(name) if *name == build::name("run_main"))
            && let [Expr::Fn(parameters, thunk)] = &arguments[..]
            && let ([Pattern::Tuple(_)], Expr::Let(start, body)) = (&parameters[..], &**thunk)
        {
            let cells = program.decls.iter().filter(|decl| is_cell(decl));
            return self.declarations(start.iter().chain(cells), body);
        }
        self.foreign("main")
    }

    /// The list of the functions that Prelude.v defines, and the list of what the linker would take for them.
    pub fn prelude(&mut self) -> [Piece; 2] {
        let definitions = DEFINED.map(|name| {
            let function: Option<Function> = self.own_function(name).or_else(|| ml::runtime_function(name));
            let definition: Option<Piece> = function.map(|function| self.function(&function.params, &function.body));
            self.writer.option("exp", definition)
        });
        let names = DEFINED.map(|name| Piece::word(format!("G_{name}")));
        [names, definitions].map(|items| self.writer.list(items.into()))
    }

    /// A declaration of the program's own takes the place of the runtime's.
    fn own_function(&self, text: &str) -> Option<Function> {
        let name: Name = build::name(text);
        self.program.decls.iter().find_map(|decl| match decl {
            Decl::Fun(functions) => functions.iter().find(|function| function.name == name).cloned(),
            Decl::Val(Pattern::Var(own), _, body) if *own == name => {
                Some(Function { name: name.clone(), params: Vec::new(), body: body.clone() })
            }
            _ => None,
        })
    }

    fn expr(&mut self, expr: &Expr) -> Piece {
        deep(|| {
            let (head, fields): (&str, Vec<Piece>) = match expr {
                Expr::Var(name) => return self.variable(name),
                Expr::Fn(parameters, body) => return self.function(parameters, body),
                Expr::Let(decls, body) => return self.declarations(decls.iter(), body),
                Expr::Int(value) => {
                    return self.writer.shared('i', Piece::word(format!("Int {}", Piece::integer(value))));
                }
                Expr::Tuple(items) if items.is_empty() => return Piece::word("Unit"),
                Expr::Seq(steps) => return self.sequence(steps),
                Expr::String(bytes) => ("Text", vec![self.writer.text(bytes)]),
                Expr::Bool(value) => ("Con", vec![Piece::word(format!("C_{value}")), self.exprs(&[])]),
                Expr::Con(name, fields) => ("Con", vec![constructor(name), self.exprs(fields)]),
                Expr::List(items) => ("Items", vec![self.exprs(items)]),
                Expr::Infix(Op::Cons, head, tail) => {
                    let fields: Vec<Piece> = vec![self.expr(head), self.expr(tail)];
                    ("Con", vec![Piece::word("C_cons"), self.writer.list(fields)])
                }
                Expr::App(function, arguments) => {
                    let function: Piece = self.expr(function);
                    return arguments.iter().fold(function, |function, argument| {
                        let argument: Piece = self.expr(argument);
                        self.writer.node("App", [function, argument])
                    });
                }
                Expr::Ref(value) => ("Ref", vec![self.expr(value)]),
                Expr::Deref(cell) => ("Deref", vec![self.expr(cell)]),
                Expr::Infix(Op::Assign, cell, value) => ("Update", vec![self.expr(cell), self.expr(value)]),
                Expr::If(test, yes, no) => ("Cond", vec![self.expr(test), self.expr(yes), self.expr(no)]),
                Expr::Case(subject, arms) => {
                    let arms: Vec<Piece> = arms.iter().map(|(pattern, body)| self.arm(pattern, body)).collect();
                    ("Case", vec![self.expr(subject), self.writer.list(arms)])
                }
                Expr::Tuple(_) | Expr::Infix(..) | Expr::Raise(_) | Expr::Handle(..) => {
                    return self.foreign("expression");
                }
            };
            self.writer.node(head, fields)
        })
    }

    fn exprs(&mut self, exprs: &[Expr]) -> Piece {
        let items: Vec<Piece> = exprs.iter().map(|expr| self.expr(expr)).collect();
        self.writer.list(items)
    }

    fn variable(&mut self, name: &Name) -> Piece {
        let (head, field): (&str, Piece) = if let Some(level) = self.levels.of(name) {
            ("Local", self.writer.level(level))
        } else if self.quoted.contains(name) {
            ("Quoted", Piece::natural(name.id))
        } else if let Some(prim) = self.wrapped.get(name) {
            ("Wrapped", self.writer.text(prim.name))
        } else if name.id == 0 && DEFINED.iter().chain(&BUILT_IN).any(|known| **known == *name.text) {
            ("Global", Piece::word(format!("G_{}", name.text)))
        } else {
            return self.foreign(&name.text);
        };
        let variable: Piece = self.writer.node(head, [field]);
        self.writer.shared('x', variable)
    }

    fn function(&mut self, parameters: &[Pattern], body: &Expr) -> Piece {
        let depth: usize = self.levels.depth();
        for parameter in parameters {
            self.levels.bind(if let Pattern::Var(name) = parameter { Some(name.clone()) } else { None });
        }
        let body: Piece = self.expr(body);
        self.levels.leave(depth);
        parameters.iter().fold(body, |body, _| self.writer.node("Fn", [body]))
    }

    fn declarations<'d>(&mut self, decls: impl Iterator<Item = &'d Decl>, body: &Expr) -> Piece {
        let depth: usize = self.levels.depth();
        let mut inits: Vec<Piece> = Vec::new();
        for decl in decls {
            let Decl::Val(Pattern::Var(name), _, init) = decl else {
                inits.push(self.foreign("declaration"));
                continue;
            };
            inits.push(self.expr(init));
            self.levels.bind(Some(name.clone()));
        }
        let body: Piece = self.expr(body);
        self.levels.leave(depth);
        inits.into_iter().rfold(body, |body, init| self.writer.node("Let", [init, body]))
    }

    fn sequence(&mut self, steps: &[Expr]) -> Piece {
        let steps: Vec<Piece> = steps.iter().map(|step| self.expr(step)).collect();
        let nested = steps.into_iter().rev().reduce(|rest, step| self.writer.node("Seq", [step, rest]));
        nested.unwrap_or_else(Piece::unknown)
    }

    fn arm(&mut self, pattern: &Pattern, body: &Expr) -> Piece {
        let depth: usize = self.levels.depth();
        let pattern: Piece = self.pattern(pattern);
        let fields: [Piece; 2] = [self.writer.shared('m', pattern), self.expr(body)];
        self.levels.leave(depth);
        self.writer.node("pair", fields)
    }

    /// Binds its variables too, from left to right.
    fn pattern(&mut self, pattern: &Pattern) -> Piece {
        match pattern {
            Pattern::Wildcard => Piece::word("PAny"),
            Pattern::Var(name) => {
                self.levels.bind(Some(name.clone()));
                Piece::word("PVar")
            }
            Pattern::Con(name, fields) => {
                let fields: Vec<Piece> = fields.iter().map(|field| self.pattern(field)).collect();
                let fields: Piece = self.writer.list(fields);
                self.writer.node("PCon", [constructor(name), fields])
            }
            Pattern::List(items) => {
                let items: Vec<Piece> = items.iter().map(|item| self.pattern(item)).collect();
                items.into_iter().rfold(Piece::word("PNil"), |rest, item| self.writer.node("PCons", [item, rest]))
            }
            Pattern::Cons(head, tail) => {
                let fields: [Piece; 2] = [self.pattern(head), self.pattern(tail)];
                self.writer.node("PCons", fields)
            }
            Pattern::Int(_) | Pattern::String(_) | Pattern::Bool(_) | Pattern::Tuple(_) => Piece::unknown(),
        }
    }

    fn foreign(&mut self, what: &str) -> Piece {
        let what: Piece = self.writer.text(what);
        self.writer.node("Foreign", [what])
    }
}

fn constructor(name: &Name) -> Piece {
    let is_known: bool = name.id == 0 && CONSTRUCTORS.contains(&&*name.text);
    if is_known { Piece::word(format!("C_{}", name.text)) } else { Piece::unknown() }
}

/// Whether it is `val x = ref Undefined`.
fn is_cell(decl: &Decl) -> bool {
    let Decl::Val(_, _, Expr::Ref(contents)) = decl else { return false };
    matches!(&**contents, Expr::Con(name, _) if *name == build::name("Undefined"))
}
