//! Tests for the base case of a tree recursion before the call, since most of its calls are leaves.
//!
//! ```text
//! fix fib = λn. if (< n 2) n (+ (fib (- n 1)) …)
//!   => fix fib = λn. if (< n 2) n (+ (let m = (- n 1) in if (< m 2) m (fib m)) …)
//! ```

use super::flow::typing;
use super::terms::{self as t, Binder, Binders};
use super::variables::Variables;
use crate::core::Var;
use crate::core::primitives::Effect;
use crate::cps::{Kind, Term};
use crate::deep::deep;

/// Sizes in nodes: of the function, and of its test.
const LARGEST: usize = 80;
const LARGEST_TEST: usize = 6;

pub fn peel(program: &mut Term, variables: &mut Variables) {
    program.walk_mut(&mut |term| {
        if let Kind::Fix(bindings, _) = &mut term.kind
            && let [(function, lambda)] = &mut bindings[..]
            && lambda.size_within(LARGEST).is_some()
            && let Some(entry) = entry(*function, lambda, variables)
        {
            let count = entry.clauses()[0].formals.required.len();
            let body = &mut lambda.clauses_mut()[0].body;
            let mut calls = 0;
            each_inner_call(body, *function, count, true, &mut |_| calls += 1);
            if calls >= 2 {
                each_inner_call(body, *function, count, true, &mut |call| {
                    *call = enter(&entry, call.take(), variables)
                });
            }
        }
    });
}

/// A lambda that makes the function's first test, and calls the function unless that gives an atom.
fn entry(function: Var, lambda: &Term, variables: &Variables) -> Option<Term> {
    let [clause] = lambda.clauses() else { return None };
    let Kind::If(test, yes, no) = &clause.body.kind else { return None };
    let mut repeatable = test.size_within(LARGEST_TEST).is_some() && clause.formals.rest.is_none();
    test.walk(&mut |part| {
        repeatable &= match part.kind {
            Kind::PrimCall(prim, _) => prim.effect == Effect::Pure || typing::is_arithmetic(prim),
            _ => part.is_atom(),
        };
    });
    let (params, span) = (&clause.formals.required, clause.body.span);
    if !repeatable || yes.is_atom() == no.is_atom() || params.iter().any(|&param| variables[param].mutable) {
        return None;
    }
    let again = || t::call(t::var(function, span), params.iter().map(|&param| t::var(param, span)).collect(), span);
    let [yes, no] = [yes, no].map(|arm| if arm.is_atom() { Term::clone(arm) } else { again() });
    Some(t::lambda(None, vec![t::clause(params.clone(), None, t::if_else(Term::clone(test), yes, no, span))], span))
}

/// Visits the calls of `function` with `count` operands that are not in tail position, innermost first.
fn each_inner_call(term: &mut Term, function: Var, count: usize, tail: bool, visit: &mut impl FnMut(&mut Term)) {
    deep(|| match &mut term.kind {
        Kind::Lambda(_) | Kind::Escape(..) => {}
        Kind::If(test, yes, no) => {
            for (part, tail) in [(test, false), (yes, tail), (no, tail)] {
                each_inner_call(part, function, count, tail, visit);
            }
        }
        Kind::Let(_, init, body) => {
            each_inner_call(init, function, count, false, visit);
            each_inner_call(body, function, count, tail, visit);
        }
        _ => term.each_child_mut(|child| each_inner_call(child, function, count, false, visit)),
    });
    if matches!(&term.kind, Kind::Call { operator, operands, .. } if !tail && operator.as_var() == Some(function) && operands.len() == count)
    {
        visit(term);
    }
}

fn enter(entry: &Term, call: Term, variables: &mut Variables) -> Term {
    let Kind::Call { operands, .. } = call.kind else { return call };
    let (mut copy, _) = entry.copy(variables);
    let (clause, mut binders) = (&mut copy.clauses_mut()[0], Binders::default());
    for (param, operand) in clause.formals.vars().zip(operands) {
        binders.push(Binder::Let(Some(param), operand), call.span);
    }
    binders.around(clause.body.take())
}
