//! Moves the test for the base case of a tree recursion to its calls, since most of them are leaves.
//!
//! ```text
//! fix fib = λn. if (< n 2) n (+ (fib (- n 1)) …)
//!   => fix step = λn. (+ (let m = (- n 1) in if (< m 2) m (step m)) …)
//!          fib = λn. if (< n 2) n (step n)
//! ```

use crate::core::Var;
use crate::deep::deep;
use crate::term::build::{self as t, Binder, Binders};
use crate::term::{Kind, Program, Term, Variables};

/// Sizes in nodes: of the function, and of its test.
const LARGEST: usize = 80;
const LARGEST_TEST: usize = 6;

pub fn peel(program: &mut Program) {
    let Program { body, vars: variables, .. } = program;
    body.walk_mut(&mut |term| {
        if let Kind::Fix(bindings, _) = &mut term.kind
            && let [(function, lambda)] = &mut bindings[..]
            && lambda.size_within(LARGEST).is_some()
            && let Some(step) = split_off_step(*function, lambda, variables)
        {
            bindings.push(step);
        }
    });
}

/// If `lambda` is a test of numbers between an atom and a tree recursion, leaves only the test in it.
fn split_off_step(function: Var, lambda: &mut Term, variables: &mut Variables) -> Option<(Var, Term)> {
    let (name, span) = (lambda.lambda_name(), lambda.span);
    let [clause] = lambda.clauses_mut() else { return None };
    let params = clause.formals.required.clone();
    let Kind::If(test, yes, no) = &mut clause.body.kind else { return None };
    let mut is_numeric = test.size_within(LARGEST_TEST).is_some();
    test.walk(&mut |part| {
        is_numeric &= part.is_atom() || matches!(part.kind, Kind::PrimCall(prim, _) if prim.is_arithmetic())
    });
    let (base, recursion) = if yes.is_atom() { (yes, no) } else { (no, yes) };
    let mut calls = 0;
    each_call(recursion, function, params.len(), &mut |_| calls += 1);
    let is_plain = clause.formals.rest.is_none() && params.iter().all(|&param| !variables.has_location(param));
    if !is_numeric || !is_plain || !base.is_atom() || calls < 2 {
        return None;
    }

    let step = variables.variant(function, "step");
    let call = t::call(t::var(step, span), params.iter().map(|&param| t::var(param, span)).collect(), span);
    let mut body = std::mem::replace(&mut **recursion, call);
    *lambda = lambda.copy(variables).0;
    each_call(&mut body, function, params.len(), &mut |call| *call = inline(lambda, call.take(), variables));
    Some((step, t::lambda(name, vec![t::clause(params, None, body)], span)))
}

/// Visits the calls of `function` that have `count` operands, innermost first, but for those in a lambda.
fn each_call(term: &mut Term, function: Var, count: usize, visit: &mut impl FnMut(&mut Term)) {
    if !matches!(term.kind, Kind::Lambda(_)) {
        deep(|| term.each_child_mut(|child| each_call(child, function, count, visit)));
    }
    if matches!(&term.kind, Kind::Call { operator, operands, .. } if operator.as_var() == Some(function) && operands.len() == count)
    {
        visit(term);
    }
}

fn inline(lambda: &Term, call: Term, variables: &mut Variables) -> Term {
    let Kind::Call { operands, .. } = call.kind else { return call };
    let (mut copy, _) = lambda.copy(variables);
    let (clause, mut binders) = (&mut copy.clauses_mut()[0], Binders::default());
    for (param, operand) in clause.formals.vars().zip(operands) {
        binders.push(Binder::Let(Some(param), operand), call.span);
    }
    clause.body.walk_mut(&mut |part| {
        if let Kind::Call { .. } = part.kind {
            part.span = call.span;
        }
    });
    binders.around(clause.body.take())
}
