//! The final transform of the BRACK paper (sections 4.5 and 4.6), core to terms.
//!
//! `[[e]]k` has its continuation in the variable `k`. Where the machine pushes a frame, the transform binds a
//! new continuation, whose body does what the machine does when a value returns to that frame:
//!
//! ```text
//! [[x]]k           = k x
//! [[(set! x e)]]k  = let k' = λt. x := t; k Unspecified in [[e]]k'
//! [[(e e1 ...)]]k  = let k' = λt. let k'' = λt1. ... apply k t [t1, ...] in [[e1]]k'' in [[e]]k'
//! ```
//!
//! The `resume_` functions give those bodies. The simulation check maps the machine's frames through them.

use super::naive::{Cont, Names, Rules, admin, assign, assign_all, bind, branch, cells, definitions};
use crate::core::{self, Binding, Expr, ExprKind, Var};
use crate::deep::deep;
use crate::span::Span;
use crate::term::build::unspecified;
use crate::term::{Program, Term};

pub fn transform(program: &core::Program) -> Program {
    let mut brack = Brack { names: Names::new(program) };
    let (conts, k) = brack.names.parameters();
    let (bindings, body) = definitions(program);
    let inits: Term = brack.resume_letrec_star(&bindings, body, k);
    brack.names.finish(conts, cells(bindings, inits, program.body.span), program.script)
}

pub struct Brack {
    pub names: Names,
}

impl Rules for Brack {
    fn names(&mut self) -> &mut Names {
        &mut self.names
    }

    /// `[[e]]k`
    fn tail(&mut self, expr: &Expr, k: Cont) -> Term {
        let span: Span = expr.span;
        deep(|| match &expr.kind {
            ExprKind::Constant(_) | ExprKind::Var(_) | ExprKind::Primitive(_) | ExprKind::Lambda(_) => {
                k.give(self.atom(expr), span)
            }
            ExprKind::If(test, yes, no) => self.push(test, k, span, |this, t| this.resume_if(t, yes, no, k, span)),
            ExprKind::Set(x, value) => self.push(value, k, span, |_, t| Brack::resume_set(*x, t, k, span)),
            ExprKind::Call(operator, operands) => {
                self.push(operator, k, span, |this, t| this.resume_call(vec![t], operands, k, span))
            }
            ExprKind::Begin(exprs) => self.resume_begin(exprs, k, span),
            ExprKind::Letrec(bindings, body) => {
                cells(bindings, self.resume_letrec(Vec::new(), bindings, body, k, span), span)
            }
            ExprKind::LetrecStar(bindings, body) => {
                cells(bindings, self.resume_letrec_star(&Vec::from_iter(bindings), body, k), span)
            }
            ExprKind::WithMark { key: Some(key), mark, body } => {
                self.push(key, k, span, |this, key| this.resume_key(Some(key), mark, body, k, span))
            }
            ExprKind::WithMark { key: None, mark, body } => self.resume_key(None, mark, body, k, span),
            ExprKind::LetMarks { flag, marks, body } => k.reveal([*flag, *marks], self.tail(body, k), span),
        })
    }
}

impl Brack {
    /// `let k' = λt. resume in [[e]]k'`
    fn push(&mut self, expr: &Expr, k: Cont, span: Span, resume: impl FnOnce(&mut Self, Var) -> Term) -> Term {
        let t: Var = self.names.temporary();
        let rest: Term = resume(self, t);
        self.push_made(expr, t, rest, k, span)
    }

    fn push_made(&mut self, expr: &Expr, t: Var, rest: Term, k: Cont, span: Span) -> Term {
        let inner: Var = self.names.continuation();
        bind(inner, admin(vec![t], rest, span), self.tail(expr, k.extended(inner)), span)
    }

    /// Evaluates `exprs` into the last of `ts`, one frame at a time, and goes on with `last`.
    fn push_each<'e>(
        &mut self,
        exprs: impl DoubleEndedIterator<Item = &'e Expr>,
        ts: &[Var],
        last: Term,
        k: Cont,
        span: Span,
    ) -> Term {
        exprs.rev().zip(ts.iter().rev()).fold(last, |rest, (expr, &t)| self.push_made(expr, t, rest, k, span))
    }

    /// `(if [] e1 e2)`: `if t then [[e1]]k else [[e2]]k`
    pub fn resume_if(&mut self, t: Var, yes: &Expr, no: &Expr, k: Cont, span: Span) -> Term {
        branch(t, self.tail(yes, k), self.tail(no, k), span)
    }

    /// `(set! x [])`: `x := t; k Unspecified`
    pub fn resume_set(x: Var, t: Var, k: Cont, span: Span) -> Term {
        assign(Some(x), t, k.give(unspecified(span), span), span)
    }

    /// `(v ... [] e ...)`: the other operands, then `apply k t [t1, ...]`
    pub fn resume_call(&mut self, mut ts: Vec<Var>, operands: &[Expr], k: Cont, span: Span) -> Term {
        ts.extend(self.names.temporaries(operands.len()));
        self.push_each(operands.iter(), &ts, k.call(&ts, span), k, span)
    }

    /// `(begin [] e ...)`: `[[(begin e ...)]]k`
    pub fn resume_begin(&mut self, exprs: &[Expr], k: Cont, span: Span) -> Term {
        let (effects, last) = exprs.split_at(exprs.len() - 1);
        let ts: Vec<Var> = self.names.temporaries(effects.len());
        let last: Term = self.tail(&last[0], k);
        self.push_each(effects.iter(), &ts, last, k, span)
    }

    /// `(letrec ((x v) ... (x []) (x e) ...) body)`: the other inits, then `x := t; ...; [[body]]k`
    pub fn resume_letrec(&mut self, mut ts: Vec<Var>, bindings: &[Binding], body: &Expr, k: Cont, span: Span) -> Term {
        let pending: &[Binding] = &bindings[ts.len()..];
        ts.extend(self.names.temporaries(pending.len()));
        let last: Term = assign_all(bindings, &ts, self.tail(body, k), span);
        self.push_each(pending.iter().map(|binding| &binding.init), &ts, last, k, span)
    }

    /// The `pending` definitions of a `letrec*`, each `let k' = λt. x := t; ... in [[e]]k'`, then `[[body]]k`
    pub fn resume_letrec_star(&mut self, pending: &[&Binding], body: &Expr, k: Cont) -> Term {
        let last: Term = self.tail(body, k);
        pending.iter().rfold(last, |rest, Binding { var, init }| {
            self.push(init, k, init.span, |_, t| assign(*var, t, rest, init.span))
        })
    }

    /// `(with-continuation-mark [] e body)`: the mark, then as below
    pub fn resume_key(&mut self, key: Option<Var>, mark: &Expr, body: &Expr, k: Cont, span: Span) -> Term {
        self.push(mark, k, span, |this, t| this.resume_mark(key, t, body, k, span))
    }

    /// `(wcm [] body)`: `let marks' = %mark flag marks t in [[body]]k,#t,marks'`
    pub fn resume_mark(&mut self, key: Option<Var>, t: Var, body: &Expr, k: Cont, span: Span) -> Term {
        let values: Vec<Var> = key.into_iter().chain([t]).collect();
        let (marks, value, marked) = self.names.marked(k, &values, span);
        bind(marks, value, self.tail(body, marked), span)
    }
}
