//! Danvy and Nielsen's one-pass transform, led by a plan. Terms in direct style in, terms in CPS out.
//!
//! A term is *serious* if evaluating it makes a call that the plan puts in CPS; any other is *trivial*,
//! and stays as it is but for the lambdas inside it (`Ψ`).
//!
//! ```text
//! [[t]] k               = k Ψ(t)                          t trivial
//! [[(t0 t1 …)]] k       = Ψ(t0) k Ψ(t1) …
//! [[E[(t0 t1 …)]]] k    = Ψ(t0) (λv. [[E[v]]] k) Ψ(t1) …  E the context of the first serious call
//! [[(if t a b)]] k      = if Ψ(t) [[a]] k [[b]] k
//! [[E[(if t a b)]]] k   = let j = λv. [[E[v]]] k in [[(if t a b)]] j
//! [[(let/cc c e)]] k    = let c = reify k in [[e]] k
//! Ψ(λx. e)              = λk x. [[e]] k
//! ```
//!
//! `k` is always a variable, so no continuation is copied, and none is made only to be applied.

use crate::core::{Role, Var};
use crate::deep::deep;
use crate::represent::Plan;
use crate::span::Span;
use crate::term::build::{self as t, Binder};
use crate::term::{Kind, Program, Term, Variables};
use rustc_hash::FxHashSet;

/// What is put in CPS.
#[derive(Clone, Copy)]
pub enum Selection<'a> {
    Everything,
    /// What this plan says, which must have been made for the very program.
    Planned(&'a Plan),
}

impl Selection<'_> {
    fn is_cps(self, term: &Term) -> bool {
        match self {
            Selection::Everything => true,
            Selection::Planned(plan) => plan.is_cps(term),
        }
    }
}

/// The program must be labelled.
pub fn transform(program: &mut Program, selection: Selection) {
    let term = program.body.take();
    let mut serious = FxHashSet::default();
    find_serious(&term, selection, &mut serious);
    let mut pass = OnePass { selection, variables: &mut program.vars, serious };
    (program.conts, program.body) = if pass.is_serious(&term) || matches!(selection, Selection::Everything) {
        let k = pass.continuation("k");
        (vec![k], pass.tail(term, k))
    } else {
        (vec![], pass.trivial(term))
    };
}

fn find_serious(term: &Term, selection: Selection, serious: &mut FxHashSet<u32>) -> bool {
    let mut inside = false;
    deep(|| term.each_child(|child| inside |= find_serious(child, selection, serious)));
    let result = match term.kind {
        Kind::Lambda(_) => false,
        Kind::Call { .. } | Kind::Escape(..) => inside || selection.is_cps(term),
        _ => inside,
    };
    serious.extend(result.then_some(term.label));
    result
}

/// A piece of the output that waits for the rest of the computation.
enum Pending {
    Bind(Binder, Span),
    /// A call, and the parameter of its continuation.
    Call(Term, Var),
    /// A term that ends by passing a value to the first variable, whose parameter is the second.
    Join(Term, Var, Var),
}

struct OnePass<'a> {
    selection: Selection<'a>,
    variables: &'a mut Variables,
    serious: FxHashSet<u32>,
}

impl OnePass<'_> {
    fn is_serious(&self, term: &Term) -> bool {
        self.serious.contains(&term.label)
    }

    fn continuation(&mut self, name: &str) -> Var {
        self.variables.fresh(name, Role::Continuation)
    }

    /// `Ψ`
    fn trivial(&mut self, mut term: Term) -> Term {
        let takes_continuation = self.selection.is_cps(&term);
        deep(|| match &mut term.kind {
            Kind::Lambda(lambda) if takes_continuation => {
                for clause in &mut lambda.clauses {
                    let k = self.continuation("k");
                    clause.conts = vec![k];
                    clause.body = self.tail(clause.body.take(), k);
                }
            }
            _ => term.each_child_mut(|child| *child = self.trivial(child.take())),
        });
        term
    }

    /// `[[term]] k`
    fn tail(&mut self, term: Term, k: Var) -> Term {
        let mut pending = vec![];
        let term = self.bindings(term, &mut pending);
        let (span, label) = (term.span, term.label);
        let is_cps = self.selection.is_cps(&term);
        let last = deep(|| match term.kind {
            Kind::If(test, yes, no) => {
                let test = self.value(*test, &mut pending);
                Term { label, ..t::if_else(test, self.tail(*yes, k), self.tail(*no, k), span) }
            }
            Kind::Call { .. } if is_cps => with_continuation(self.parts(term, &mut pending), t::var(k, span)),
            Kind::Escape(var, body) if is_cps => {
                let reified = Term { kind: Kind::Reify(Box::new(t::var(k, span))), span, label };
                Binder::Let(Some(var), reified).around(self.tail(*body, k), span)
            }
            _ => Term::new(Kind::Jump(Box::new(t::var(k, span)), vec![self.value(term, &mut pending)]), span),
        });
        pending.into_iter().rfold(last, |rest, piece| {
            let continuation = |term: &Term, param: Var, rest: Term| Term {
                kind: Kind::Admin(vec![param], Box::new(rest)),
                span: term.span,
                label: term.label,
            };
            match piece {
                Pending::Bind(binder, span) => binder.around(rest, span),
                Pending::Call(call, param) => {
                    let continuation = continuation(&call, param, rest);
                    with_continuation(call, continuation)
                }
                Pending::Join(term, join, param) => {
                    let span = term.span;
                    Binder::Let(Some(join), continuation(&term, param, rest)).around(term, span)
                }
            }
        })
    }

    /// Moves the binding forms at the head of `term` to `pending`, and returns their body.
    fn bindings(&mut self, mut term: Term, pending: &mut Vec<Pending>) -> Term {
        loop {
            let (binder, body) = match term.kind {
                Kind::Let(var, init, body) => {
                    let computed = !innermost_body(&init).is_atom();
                    let init = self.value(*init, pending);
                    (name_result(var, init, computed, pending), body)
                }
                Kind::Fix(bindings, body) => {
                    let bindings = bindings.into_iter().map(|(var, lambda)| (var, self.trivial(lambda))).collect();
                    (Some(Binder::Fix(bindings)), body)
                }
                Kind::Cells(vars, body) => (Some(Binder::Cells(vars)), body),
                _ => return term,
            };
            pending.extend(binder.map(|binder| Pending::Bind(binder, term.span)));
            term = *body;
        }
    }

    /// A trivial term that has the value of `term`, once what this adds to `pending` has run.
    fn value(&mut self, term: Term, pending: &mut Vec<Pending>) -> Term {
        if !self.is_serious(&term) {
            return self.trivial(term);
        }
        let (span, label) = (term.span, term.label);
        let is_cps = self.selection.is_cps(&term);
        let branches = matches!(&term.kind, Kind::If(_, yes, no) if self.is_serious(yes) || self.is_serious(no));
        deep(|| {
            let param = match term.kind {
                Kind::Let(..) | Kind::Fix(..) | Kind::Cells(..) => {
                    let body = self.bindings(term, pending);
                    return self.value(body, pending);
                }
                Kind::If(test, yes, no) if !branches => {
                    let test = self.value(*test, pending);
                    return Term { label, ..t::if_else(test, self.trivial(*yes), self.trivial(*no), span) };
                }
                Kind::If(..) | Kind::Escape(..) => {
                    let (join, param) = (self.continuation("join"), self.parameter());
                    let term = Term { label, ..self.tail(term, join) };
                    pending.push(Pending::Join(term, join, param));
                    param
                }
                Kind::Call { .. } if is_cps => {
                    let (call, param) = (self.parts(term, pending), self.parameter());
                    pending.push(Pending::Call(call, param));
                    param
                }
                _ => return self.parts(term, pending),
            };
            Term { label, ..t::var(param, span) }
        })
    }

    fn parameter(&mut self) -> Var {
        self.variables.fresh("v", Role::Temporary)
    }

    /// Makes the parts of a call or an assignment trivial, left to right. A part that comes before a serious
    /// one is named first, unless it is an atom or a lambda. A lambda that was the body of a binding form is always
    /// named, so that only one which is itself a part becomes a procedure later than it stands.
    fn parts(&mut self, mut term: Term, pending: &mut Vec<Pending>) -> Term {
        let mut serious_left = 0;
        term.each_child(|part| serious_left += usize::from(self.is_serious(part)));
        term.each_child_mut(|part| {
            serious_left -= usize::from(self.is_serious(part));
            let was_lambda = matches!(part.kind, Kind::Lambda(_));
            *part = self.value(part.take(), pending);
            let is_lambda = matches!(part.kind, Kind::Lambda(_));
            if !was_lambda && !part.is_atom() && (serious_left > 0 || is_lambda) {
                let (name, span, label) = (self.variables.temporary(), part.span, part.label);
                let init = std::mem::replace(part, Term { label, ..t::var(name, span) });
                pending.push(Pending::Bind(Binder::Let(Some(name), init), span));
            }
        });
        term
    }
}

fn with_continuation(mut call: Term, continuation: Term) -> Term {
    if let Kind::Call { conts, .. } = &mut call.kind {
        conts.push(continuation);
    }
    call
}

/// What is left of `term` without the binding forms at its head.
fn innermost_body(mut term: &Term) -> &Term {
    while let Kind::Let(_, _, body) | Kind::Fix(_, body) | Kind::Cells(_, body) = &term.kind {
        term = body;
    }
    term
}

/// `(λv. let x = v in …) => (λx. …)`, if `v` stands for what the init `computed`, and is not a variable that it named.
fn name_result(var: Option<Var>, init: Term, computed: bool, pending: &mut [Pending]) -> Option<Binder> {
    if let Some(Pending::Call(_, param) | Pending::Join(_, _, param)) = pending.last_mut()
        && computed
        && init.as_var() == Some(*param)
    {
        *param = var.unwrap_or(*param);
        return None;
    }
    Some(Binder::Let(var, init))
}
