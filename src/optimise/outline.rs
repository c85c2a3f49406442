//! Makes what follows some input a function of that input, so that `specialise` can test its types once,
//! where it enters the program.
//!
//! ```text
//! let n = (read) in body  =>  let n' = (read) in fix rest = λn. body in (rest n')
//! ```

use crate::core::primitives::Numbers;
use crate::core::{Role, Var};
use crate::deep::deep;
use crate::span::Span;
use crate::term::build::{self as t, Binder, Binders};
use crate::term::{Extent, Kind, Program, Term, Variables};

/// In nodes: a larger body would not be copied.
const LARGEST: usize = 600;
const MOST_INPUTS: usize = 6;

pub fn outline(program: &mut Program) {
    visit(&mut program.body, &mut program.vars);
}

fn visit(term: &mut Term, variables: &mut Variables) {
    name_input(term, variables);
    if input(term, variables).is_none() {
        return deep(|| term.each_child_mut(|child| visit(child, variables)));
    }
    let mut params = vec![];
    let mut rest = &*term;
    while let (Some(var), Kind::Let(_, _, body)) =
        (input(rest, variables).filter(|_| params.len() < MOST_INPUTS), &rest.kind)
    {
        params.push(var);
        rest = body;
    }
    let mut calls = false;
    if rest.size_within(LARGEST).is_some() {
        rest.walk(&mut |part| calls |= matches!(part.kind, Kind::Call { .. }));
    }
    if calls {
        wrap(term, &params, variables);
    } else {
        deep(|| term.each_child_mut(|child| visit(child, variables)));
    }
}

fn is_input(term: &Term) -> bool {
    matches!(term.kind, Kind::PrimCall(prim, _) if prim.numbers == Numbers::Input)
}

/// `let x = (f (read)) in body => let t = (read) in let x = (f t) in body`
fn name_input(term: &mut Term, variables: &mut Variables) {
    if let Kind::Let(Some(var), init, _) = &mut term.kind
        && let Kind::Call { operator, operands, .. } = &mut init.kind
        && let Some(first) = operands.iter_mut().find(|operand| !operand.is_atom())
        && operator.is_atom()
        && is_input(first)
        && variables.extent(*var) != Extent::Definition
    {
        let mut binders = Binders::default();
        *first = binders.atom(first.take(), variables);
        *term = binders.around(term.take());
    }
}

/// The variable that `term` binds to a number of unknown type, if it does.
fn input(term: &Term, variables: &Variables) -> Option<Var> {
    let Kind::Let(Some(var), init, _) = &term.kind else { return None };

    (is_input(init) && !variables.has_location(*var) && variables.extent(*var) != Extent::Definition).then_some(*var)
}

/// Makes what follows the bindings of `inputs` a function of them.
fn wrap(mut term: &mut Term, inputs: &[Var], variables: &mut Variables) {
    let (mut params, mut arguments) = (vec![], vec![]);
    for &input in inputs {
        let span = term.span;
        let Kind::Let(Some(var), _, body) = &mut term.kind else { unreachable!("each input is bound by a `Let`") };
        *var = variables.namesake(input);
        arguments.push(t::var(*var, span));
        params.push(variables.namesake(input));
        term = body;
    }
    term.rename(&inputs.iter().copied().zip(params.iter().copied()).collect());
    let (function, span) = (variables.fresh("rest", Role::Temporary), term.span);
    let code = t::lambda(None, vec![t::clause(params, None, term.take())], span);
    *term =
        Binder::Fix(vec![(function, code)]).around(t::call(t::var(function, span), arguments, Span::default()), span);
}
