//! Functions, closures and continuations.

use super::{Chooser, coerce, plain};
use crate::analysis::flow::{Shape, Sort};
use crate::core::Var;
use crate::represent::{MOST_ARGUMENTS, Member, Rep, Signature};
use crate::span::Span;
use crate::term::{self, Clause, Origin, Term};
use crate::typed::{Binding, Code, Continuation, Expr, Home, Kind};

impl Chooser<'_> {
    pub(super) fn functions(&mut self, bindings: &[(Var, Term)]) -> Binding {
        let placeless = bindings.iter().filter(|(_, lambda)| lambda.is_placeless(self.sources));
        self.placeless.extend(placeless.map(|(var, _)| *var));
        let (plan, global) = (self.plan, self.variables.is_global(bindings[0].0));
        let function = |(var, lambda): &(Var, Term)| {
            let (outer, clause) = (self.cold, &lambda.clauses()[0]);
            self.cold |= lambda.is_cold();
            let code: Code =
                self.code(clause, clause.formals.required.iter().map(|&it| plan.held(it)), plan.result(*var));
            self.cold = outer;
            (*var, code)
        };
        Binding::Functions { functions: bindings.iter().map(function).collect(), global }
    }

    /// The parameter through which `var` gets a value of the type `rep`. If `var` is in a ref, `bindings` puts it there.
    fn parameter(&mut self, var: Var, rep: Rep, bindings: &mut Vec<Binding>) -> Var {
        if self.home(var) == Home::Local {
            self.reps.insert(var, rep);
            return var;
        }
        let param: Var = self.fresh(&self.variables[var].name);
        bindings.push(self.bind(var, plain(Kind::Var(param), rep)));
        param
    }

    fn code(&mut self, clause: &Clause, reps: impl Iterator<Item = Rep>, result: Rep) -> Code {
        let (mut bindings, k) = (vec![], clause.conts.first().copied());
        let params = clause.formals.required.iter().zip(reps);
        let params: Vec<(Var, Rep)> =
            params.map(|(&var, rep)| (self.parameter(var, rep, &mut bindings), rep)).collect();
        let rest = clause.formals.rest.map(|var| {
            let holder = self.holder(self.plan.flow.var(var));
            (self.parameter(var, holder.list_rep(self.forms), &mut bindings), holder)
        });
        self.reps.extend(k.map(|k| (k, result)));
        let want: Rep = if k.is_some() { Rep::Unit } else { result };
        let body: Expr = self.after_bindings(&clause.body, bindings, |this, body| this.body(body, want));
        Code { params, rest, k, result, body }
    }

    pub(super) fn closure(&mut self, term: &Term) -> Expr {
        let shape: Shape = self.shape(term);
        let bare: Option<Rep> = match term.clauses() {
            [_] if let Some(class) = self.forms.signed(shape) => Some(Rep::Signed(class)),
            [only] if only.formals.rest.is_none() && only.formals.required.len() <= MOST_ARGUMENTS => {
                let rep = if self.plan.is_cps(term) { Rep::CpsFunction } else { Rep::Function };
                Some(rep(only.formals.required.len()))
            }
            _ => None,
        };
        let kind: Kind = match bare.and_then(|rep| self.forms.signature(rep)) {
            Some(Signature { params, result, .. }) => {
                Kind::Closure(Box::new(self.code(&term.clauses()[0], params.into_iter(), result)))
            }
            None => {
                let code = |clause: &Clause| self.code(clause, std::iter::repeat(Rep::Boxed), Rep::Boxed);
                Kind::Clauses(term.lambda_name(), term.enterable_clauses().into_iter().map(code).collect())
            }
        };
        let mut closure: Expr = self.node(term, kind, bare.unwrap_or(Rep::Boxed));
        if let Some(name) = term.lambda_name().filter(|_| self.forms.layouts.has_names(shape)) {
            closure = self.node(term, Kind::Named(name, Box::new(coerce(closure, Rep::Boxed))), Rep::Boxed);
        }
        self.identified(closure, shape, term.origin())
    }

    fn identified(&self, procedure: Expr, shape: Shape, origin: Option<Origin>) -> Expr {
        if !self.forms.layouts.has_identity(shape, Sort::Procedure) {
            return procedure;
        }
        let prim = if let Some(Origin::Primitive(prim)) = origin { Some(prim) } else { None };
        let (types, span) = (procedure.types, procedure.span);
        Expr { kind: Kind::Stamped(prim, Box::new(coerce(procedure, Rep::Boxed))), rep: Rep::Boxed, types, span }
    }

    /// The continuation `k`, for a value that comes as `rep`.
    pub(super) fn continuation(&mut self, k: &Term, rep: Rep) -> Continuation {
        self.continuation_at(if k.as_var().is_none() { k.span } else { Span::default() }, k, rep)
    }

    /// As [`Chooser::continuation`], for one that waits for the call at `span`.
    pub(super) fn continuation_at(&mut self, span: Span, k: &Term, rep: Rep) -> Continuation {
        let (param, body): (Var, Expr) = match &k.kind {
            term::Kind::Admin(params, body) => {
                let mut bindings: Vec<Binding> = vec![];
                let param: Var = self.parameter(params[0], rep, &mut bindings);
                (param, self.after_bindings(body, bindings, |this, body| this.body(body, Rep::Unit)))
            }
            term::Kind::Var(k) if self.reps[k] == rep => return Continuation::Var(*k),
            term::Kind::Var(k) => {
                let param: Var = self.fresh("v");
                (param, plain(Kind::Jump(*k, Box::new(coerce(plain(Kind::Var(param), rep), self.reps[k]))), Rep::Unit))
            }
            _ => unreachable!("a continuation is a variable or an administrative lambda"),
        };
        Continuation::Code((param, rep), Box::new(body), span)
    }

    /// The procedure `var` that throws to `k`, for the `Reify` that is `term`.
    pub(super) fn capture(&mut self, term: &Term, k: &Term, var: Var) -> Expr {
        let rep: Rep = self.plan.thrown(term);
        let captured: Expr = plain(Kind::Capture(self.continuation(k, rep)), Member::Continuation(rep).rep());
        self.identified(captured, self.plan.flow.var(var), None)
    }

    pub(super) fn escape(&mut self, term: &Term, k: Var, body: &Term, want: Rep) -> Expr {
        let tag: Var = self.fresh("tag");
        let exit: Expr = self.identified(plain(Kind::Var(tag), Rep::Exit), self.plan.flow.var(k), None);
        let bindings: Vec<Binding> = vec![self.bind(k, exit)];
        let body: Expr = self.after_bindings(body, bindings, |this, body| this.body(body, want));
        self.node(term, Kind::Escape(tag, Box::new(body)), want)
    }
}
