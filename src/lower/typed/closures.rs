//! Functions, closures and continuations.

use super::Lowering;
use super::block::pattern;
use super::reps::Value;
use crate::core::Var;
use crate::lower::arguments::{Arm, match_arguments};
use crate::ml::build::{con, deref, if_else, infix, lambda, name, new_ref, parameters, val, var};
use crate::ml::{Expr, Function, Name, Op};
use crate::span::Span;
use crate::typed::{self, Code, Continuation, Home, Variable};

impl Lowering<'_> {
    /// The parameters of `code`, its continuation last.
    fn params(&self, code: &Code) -> Vec<Name> {
        code.params.iter().map(|&(param, _)| param).chain(code.k).map(|param| self.context.name(param)).collect()
    }

    pub(super) fn function(&mut self, function: Var, code: &Code) -> Function {
        let body: Expr = self.body(|this| this.expr(&code.body));
        Function { name: self.context.name(function), params: parameters(self.params(code)), body }
    }

    pub(super) fn closure(&mut self, code: &Code) -> Expr {
        lambda(self.params(code), self.body(|this| this.expr(&code.body)))
    }

    /// A boxed closure that takes a list of arguments.
    pub(super) fn clauses(&mut self, who: Option<&str>, clauses: &[Code]) -> Expr {
        let list: Name = self.context.fresh("ts");
        let k: Option<Name> = clauses.iter().find_map(|code| code.k).map(|_| self.context.fresh("k"));
        let arm = |code: &Code| {
            let rest: Option<Name> = code.rest.map(|_| self.context.fresh("rest"));
            self.atoms.extend(code.k.zip(k.as_ref().map(var)));
            let body: Expr = self.body(|this| {
                if let Some(((param, holder), items)) = code.rest.zip(rest.as_ref()) {
                    let Value { expr, rep } = this.list_of(holder, var(items));
                    this.bind(Variable { var: param, rep, home: Home::Local }, Some(expr));
                }
                this.expr(&code.body)
            });
            Arm { required: code.params.iter().map(|&(param, _)| self.context.name(param)).collect(), rest, body }
        };
        let body: Expr = match_arguments(who, &list, clauses.iter().map(arm).collect());
        con(if k.is_some() { "CpsN" } else { "FnN" }, vec![lambda([list].into_iter().chain(k).collect(), body)])
    }

    pub(super) fn continuation(&mut self, k: &Continuation) -> Expr {
        match k {
            Continuation::Var(k) => self.read(*k, Span::default()),
            Continuation::Code((param, _), body, span) => {
                let code: Expr = lambda(vec![self.context.name(*param)], self.body(|this| this.expr(body)));
                self.context.placed(*span, code)
            }
        }
    }

    /// ```text
    /// let val tag = ref Undefined
    /// in body handle Escape other => if other = tag then !tag else raise Escape other end
    /// ```
    pub(super) fn escape(&mut self, exit: Var, body: &typed::Expr) -> Expr {
        let (tag, other): (Name, Name) = (self.context.name(exit), self.context.fresh("other"));
        self.declare_local(val(tag.clone(), new_ref(con("Undefined", vec![]))));
        let inside: Expr = self.arm(body);
        let thrown: Expr = self.block(|this| this.convert(Value::boxed(deref(var(&tag))), body.rep));
        let passed_on = Expr::Raise(Box::new(con("Escape", vec![var(&other)])));
        let handler: Expr = if_else(infix(Op::Equal, var(&other), var(&tag)), thrown, passed_on);
        Expr::Handle(Box::new(inside), vec![(pattern(&name("Escape"), &[other]), handler)])
    }
}
