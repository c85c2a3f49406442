//! Terms of the `plotkin` and `brack` transforms to ML, as in sections 4.4 to 4.6 of the BRACK paper.
//!
//! Every variable of the source is a ref, every procedure takes a list, and every call goes through `apply`.
//!
//! ```text
//! x                =>  !x
//! (set! x t)       =>  x := t
//! (lambda f e)     =>  Proc (ref (fn k => fn ts => P[[f, e]]))
//! (t k t1 ...)     =>  apply k t [t1, ...]
//! ```
//!
//! The type of `Proc` has no room for a flag and marks, so `apply_marked` leaves them in two cells from which
//! the procedure takes them as it starts. An error handler finds the marks of the raise there too.

use super::primitives::{self, arity_error};
use super::{Context, Places, Statics};
use crate::core::{Role, Var, Vars};
use crate::deep::deep;
use crate::ml::build::{
    app, call, case, con, deref, global, if_else, infix, int, lambda, let_in, named_type, new_ref, string, unit, val,
};
use crate::ml::{self, Decl, Expr, Name, Op, Pattern, Type};
use crate::span::Sources;
use crate::term::{Clause, Kind, Lambda, Program, Term};
use rustc_hash::FxHashMap;

pub fn lower(program: &Program, sources: &Sources) -> ml::Program {
    let (context, main) = lower_main(program, sources);
    context.finish(main)
}

/// What the declarations that [`lower`] makes for constants and primitives stand for.
pub fn statics(program: &Program, sources: &Sources) -> Statics {
    lower_main(program, sources).0.into_statics()
}

fn lower_main<'a>(program: &Program, sources: &'a Sources) -> (Context<'a>, Expr) {
    let context: Context = Context::new(Vars::clone(&program.vars), sources, Places::Lines);
    let mut lowering = Lowering { context, refs: FxHashMap::default(), marks: program.conts.get(2).copied() };
    let result: Name = lowering.context.fresh("t");
    let end: Expr = if program.script { call("print_result", vec![Expr::Var(result.clone())]) } else { unit() };
    let initial: [Expr; 3] = [lambda(vec![result], end), con("SFalse", vec![]), con("Null", vec![])];
    let start: Vec<Decl> = lowering.bind(&program.conts, initial);
    let body: Expr = lowering.top_level(&program.body);
    (lowering.context, call("run_main", vec![lambda(vec![], let_in(start, body))]))
}

/// What a ref holds.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Holds {
    Value,
    /// A value, or the black hole of a `letrec`.
    ValueOrUndefined,
}

struct Lowering<'a> {
    context: Context<'a>,
    /// The variables that are refs. The transform's own are not.
    refs: FxHashMap<Var, Holds>,
    /// The innermost variable that holds marks, which are those of the present continuation.
    marks: Option<Var>,
}

impl Lowering<'_> {
    /// The program's outermost cells are made only once, so they can be top-level refs, which no closure holds.
    fn top_level(&mut self, term: &Term) -> Expr {
        let Kind::Cells(vars, body) = &term.kind else { return self.term(term) };
        for &var in vars {
            let annotation: Type = named_type("ref", vec![named_type("value", vec![])]);
            let (name, cell) = self.black_hole(var);
            self.context.declare(Decl::Val(Pattern::Var(name), Some(annotation), cell));
        }
        self.term(body)
    }

    fn term(&mut self, term: &Term) -> Expr {
        deep(|| match &term.kind {
            Kind::Constant(constant) => self.context.declared_constant(constant),
            Kind::Var(var) | Kind::Get(var) => self.variable(*var),
            Kind::Set(var, value) => infix(Op::Assign, Expr::Var(self.context.name(*var)), self.term(value)),
            Kind::Primitive(prim) => self.context.primitive(*prim),
            Kind::Lambda(procedure) => self.procedure(procedure),
            Kind::Call { operator, conts, operands } => {
                let mut args: Vec<Expr> = self.terms(conts);
                args.extend([self.term(operator), Expr::List(self.terms(operands))]);
                call(if conts.len() > 1 { "apply_marked" } else { "apply" }, args)
            }
            Kind::PrimCall(prim, args) => primitives::boxed(*prim, primitives::call(*prim, int(0), self.terms(args))),
            Kind::If(test, yes, no) => if_else(call("is_true", vec![self.term(test)]), self.term(yes), self.term(no)),
            Kind::Let(None, effect, body) => Expr::Seq(vec![self.term(effect), self.term(body)]),
            Kind::Let(Some(var), init, body) => {
                let value: Expr = self.term(init);
                let decl: Decl = if self.context.vars[*var].assigned {
                    self.parameter(*var, value)
                } else {
                    val(self.context.name(*var), value)
                };
                let marks: Option<Var> = (self.context.vars[*var].role == Role::Marks).then_some(*var);
                let_in(vec![decl], self.with_marks(marks, |this| this.term(body)))
            }
            Kind::Cells(vars, body) => {
                let cells = vars.iter().map(|&var| self.black_hole(var)).map(|(name, cell)| val(name, cell));
                let_in(cells.collect(), self.term(body))
            }
            Kind::Admin(params, body) => {
                let names: Vec<Name> = params.iter().map(|&param| self.context.name(param)).collect();
                lambda(names, self.with_marks(params.get(2).copied(), |this| this.term(body)))
            }
            Kind::Jump(target, args) => app(self.term(target), self.terms(args)),
            Kind::Reify(k) => con("Throw", vec![new_ref(self.term(k))]),
            Kind::Fix(..) | Kind::Escape(..) => unreachable!("only the optimiser makes {:?}", term.kind),
        })
    }

    fn terms(&mut self, terms: &[Term]) -> Vec<Expr> {
        terms.iter().map(|term| self.term(term)).collect()
    }

    fn with_marks(&mut self, marks: Option<Var>, lower: impl FnOnce(&mut Self) -> Expr) -> Expr {
        let outer: Option<Var> = self.marks;
        self.marks = marks.or(outer);
        let expr: Expr = lower(self);
        self.marks = outer;
        expr
    }

    fn variable(&self, var: Var) -> Expr {
        let name = Expr::Var(self.context.name(var));
        let spelling = || string(&self.context.vars[var].name);
        match (self.refs.get(&var), self.marks) {
            (None, _) => name,
            (Some(Holds::Value), _) => deref(name),
            (Some(Holds::ValueOrUndefined), None) => call("checked", vec![int(0), spelling(), deref(name)]),
            (Some(Holds::ValueOrUndefined), Some(marks)) => {
                call("checked_marked", vec![Expr::Var(self.context.name(marks)), spelling(), deref(name)])
            }
        }
    }

    fn black_hole(&mut self, var: Var) -> (Name, Expr) {
        self.refs.insert(var, Holds::ValueOrUndefined);
        (self.context.name(var), new_ref(con("Undefined", vec![])))
    }

    fn parameter(&mut self, var: Var, value: Expr) -> Decl {
        self.refs.insert(var, Holds::Value);
        val(self.context.name(var), new_ref(value))
    }

    fn bind(&self, vars: &[Var], values: impl IntoIterator<Item = Expr>) -> Vec<Decl> {
        vars.iter().zip(values).map(|(&var, value)| val(self.context.name(var), value)).collect()
    }

    /// `Proc (ref (fn k => fn ts => P[[f, e]]))`. Where a clause of `case-lambda` does not fit, the next is tried.
    fn procedure(&mut self, procedure: &Lambda) -> Expr {
        let k: Name = match procedure.clauses.as_slice() {
            [only] => self.context.name(only.conts[0]),
            _ => self.context.fresh("k"),
        };
        let ts: Name = self.context.fresh("ts");
        let mut mismatch: Expr = arity_error(int(0), procedure.name.as_deref().unwrap_or(""), Expr::Var(ts.clone()));
        let mut later_clauses: Vec<Decl> = Vec::new();
        for (index, clause) in procedure.clauses.iter().enumerate().rev() {
            let passed = [Expr::Var(k.clone()), deref(global("passed_flag")), deref(global("passed_marks"))];
            let mut conts: Vec<Decl> = self.bind(&clause.conts, passed);
            if procedure.clauses.len() == 1 {
                conts.remove(0);
            }
            let attempt: Expr = let_in(conts, self.formals(clause, 0, &ts, &mismatch));
            mismatch = if index == 0 {
                attempt
            } else {
                let next: Name = self.context.fresh("next_clause");
                later_clauses.push(val(next.clone(), lambda(vec![], attempt)));
                app(Expr::Var(next), vec![])
            };
        }
        con("Proc", vec![new_ref(lambda(vec![k, ts], let_in(later_clauses, mismatch)))])
    }

    /// `P[[f, e]]`, for the formals from `index` on. The arm that goes on stands first, which `cake` parses faster.
    ///
    /// ```text
    /// P[[(x . f), e]] = case ts of t :: ts' => let val x = ref t in P[[f, e]] end | _ => mismatch
    /// P[[(), e]]      = case ts of [] => [[e]] | _ => mismatch
    /// P[[x, e]]       = let val x = ref (alloc_list ts) in [[e]] end
    /// ```
    fn formals(&mut self, clause: &Clause, index: usize, ts: &Name, mismatch: &Expr) -> Expr {
        let list = Expr::Var(ts.clone());
        let body = |this: &mut Self| this.with_marks(clause.conts.get(2).copied(), |this| this.term(&clause.body));
        let fits: (Pattern, Expr) = match (clause.formals.required.get(index), clause.formals.rest) {
            (Some(&var), _) => {
                let [t, rest] = ["t", "ts"].map(|hint| self.context.fresh(hint));
                let cell: Decl = self.parameter(var, Expr::Var(t.clone()));
                let others: Expr = deep(|| self.formals(clause, index + 1, &rest, mismatch));
                (Pattern::Cons(Box::new(Pattern::Var(t)), Box::new(Pattern::Var(rest))), let_in(vec![cell], others))
            }
            (None, None) => (Pattern::List(vec![]), body(self)),
            (None, Some(var)) => {
                let cell: Decl = self.parameter(var, call("alloc_list", vec![list]));
                return let_in(vec![cell], body(self));
            }
        };
        case(list, vec![fits, (Pattern::Wildcard, mismatch.clone())])
    }
}
