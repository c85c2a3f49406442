//! Plotkin's transform, core to terms: transformation 1 of Dargaye and Leroy, n-ary as in their section 4.
//!
//! ```text
//! [[A]]                   = λk. k Ψ(A)
//! Ψ(lambda (x ...) M)     = λk x .... [[M]] k
//! [[(M N ...)]]           = λk. [[M N ... then t k t1 ...]]
//! [[M1 ... Mn then N]]    = [[M1]] (λt1. ... [[Mn]] (λtn. N))
//! ```
//!
//! In a program that uses marks, each `λk` is Germane and McCarthy's `λk flag marks`. An expression in tail
//! position is passed all three, and any other gets a new continuation, `#f` and the same marks.

use super::naive::{Cont, Names, Rules, admin, assign, assign_all, bind, branch, cells, definitions};
use crate::core::{self, Binding, Expr, ExprKind, Var};
use crate::deep::deep;
use crate::span::Span;
use crate::term::build::unspecified;
use crate::term::{Kind, Program, Term};

/// The body of `[[program]]`, whose `k` is the program's continuation.
pub fn transform(program: &core::Program) -> Program {
    let mut plotkin = Plotkin { names: Names::new(program) };
    let (conts, k) = plotkin.names.parameters();
    let body: Term = match definitions(program) {
        (bindings, body) if bindings.is_empty() => plotkin.rule(body, k),
        (bindings, body) => plotkin.letrec_star(&bindings, body, k, program.body.span),
    };
    plotkin.names.finish(conts, body, program.script)
}

struct Plotkin {
    names: Names,
}

impl Rules for Plotkin {
    fn names(&mut self) -> &mut Names {
        &mut self.names
    }

    /// `[[M]] k`
    fn tail(&mut self, expr: &Expr, k: Cont) -> Term {
        self.applied(expr, k.terms(expr.span))
    }
}

impl Plotkin {
    /// `[[M]] args`, where `[[M]] = λk. rule`.
    fn applied(&mut self, expr: &Expr, args: Vec<Term>) -> Term {
        let (params, k) = self.names.parameters();
        let abstraction: Term = admin(params, deep(|| self.rule(expr, k)), expr.span);
        Term::new(Kind::Jump(Box::new(abstraction), args), expr.span)
    }

    /// What follows `λk.` in `[[M]]`.
    fn rule(&mut self, expr: &Expr, k: Cont) -> Term {
        let span: Span = expr.span;
        match &expr.kind {
            // k Ψ(A)
            ExprKind::Constant(_) | ExprKind::Var(_) | ExprKind::Primitive(_) | ExprKind::Lambda(_) => {
                k.give(self.atom(expr), span)
            }
            // [[M N ... then t k t1 ...]]
            ExprKind::Call(operator, operands) => {
                let exprs: Vec<&Expr> = std::iter::once(&**operator).chain(operands).collect();
                self.then(&exprs, k, span, |_, ts| k.call(ts, span))
            }
            // [[M then if t then [[N1]] k else [[N2]] k]]
            ExprKind::If(test, yes, no) => {
                self.then(&[test], k, span, |this, ts| branch(ts[0], this.tail(yes, k), this.tail(no, k), span))
            }
            // [[M ... then [[N]] k]]
            ExprKind::Begin(exprs) => {
                let exprs: Vec<&Expr> = exprs.iter().collect();
                let (first, last) = exprs.split_at(exprs.len() - 1);
                self.then(first, k, span, |this, _| this.tail(last[0], k))
            }
            // [[M then x := t; k unspecified]]
            ExprKind::Set(x, value) => {
                self.then(&[value], k, span, |_, ts| assign(Some(*x), ts[0], k.give(unspecified(span), span), span))
            }
            // cells x ... in [[M ... then x := t; ...; [[N]] k]]
            ExprKind::Letrec(bindings, body) => {
                let inits: Vec<&Expr> = bindings.iter().map(|binding| &binding.init).collect();
                let assigned = |this: &mut Self, ts: &[Var]| assign_all(bindings, ts, this.tail(body, k), span);
                cells(bindings, self.then(&inits, k, span, assigned), span)
            }
            ExprKind::LetrecStar(bindings, body) => self.letrec_star(&Vec::from_iter(bindings), body, k, span),
            // [[M then let marks' = %mark flag marks t in [[N]] k #t marks']]
            ExprKind::WithMark { key, mark, body } => {
                let exprs: Vec<&Expr> = key.as_deref().into_iter().chain([&**mark]).collect();
                self.then(&exprs, k, span, |this, ts| {
                    let (marks, value, marked) = this.names.marked(k, ts, span);
                    bind(marks, value, this.tail(body, marked), span)
                })
            }
            ExprKind::LetMarks { flag, marks, body } => k.reveal([*flag, *marks], self.tail(body, k), span),
        }
    }

    /// `[[M1 ... Mn then N]]`, where `last` makes `N` from `t1 ... tn`.
    fn then(&mut self, exprs: &[&Expr], k: Cont, span: Span, last: impl FnOnce(&mut Self, &[Var]) -> Term) -> Term {
        let ts: Vec<Var> = self.names.temporaries(exprs.len());
        let innermost: Term = last(self, &ts);
        exprs.iter().zip(ts).rfold(innermost, |rest, (expr, t)| {
            let mut args: Vec<Term> = vec![admin(vec![t], rest, span)];
            args.extend(k.extended(k.k).flag_and_marks(span));
            self.applied(expr, args)
        })
    }

    /// `cells x ... in [[M1 then x1 := t; [[M2 then x2 := t; ... [[N]] k]]]]`
    fn letrec_star(&mut self, bindings: &[&Binding], body: &Expr, k: Cont, span: Span) -> Term {
        let innermost: Term = self.tail(body, k);
        let inits: Term = bindings.iter().rfold(innermost, |rest, Binding { var, init }| {
            self.then(&[init], k, init.span, |_, ts| assign(*var, ts[0], rest, init.span))
        });
        cells(bindings.iter().copied(), inits, span)
    }
}
