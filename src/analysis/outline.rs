//! Makes what follows some input a function of that input, so that `specialise` can test its types once,
//! where it enters the program.
//!
//! ```text
//! let n = (read) in body  =>  let n' = (read) in fix rest = λn. body in (rest n')
//! ```

use super::terms::{self as t, Binder, Binders};
use super::variables::Variables;
use crate::core::{Role, Var};
use crate::cps::{Kind, Term};
use crate::deep::deep;

/// In nodes: a larger body would not be copied.
const LARGEST: usize = 600;
const MOST_INPUTS: usize = 6;

pub fn outline(term: &mut Term, variables: &mut Variables) {
    name_input(term, variables);
    if input(term, variables).is_none() {
        return deep(|| term.each_child_mut(|child| outline(child, variables)));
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
        wrap(term, &params, vec![], variables);
    } else {
        deep(|| term.each_child_mut(|child| outline(child, variables)));
    }
}

fn is_input(term: &Term) -> bool {
    matches!(term.kind, Kind::PrimCall(prim, _) if matches!(prim.name, "read" | "string->number"))
}

/// `let x = (f (read)) in body => let t = (read) in let x = (f t) in body`
fn name_input(term: &mut Term, variables: &mut Variables) {
    if let Kind::Let(Some(var), init, _) = &mut term.kind
        && let Kind::Call { operator, operands, .. } = &mut init.kind
        && let Some(first) = operands.iter_mut().find(|operand| !operand.is_atom())
        && operator.is_atom()
        && is_input(first)
        && !variables[*var].top
    {
        let mut binders = Binders::default();
        *first = binders.atom(first.take(), variables);
        *term = binders.around(term.take());
    }
}

/// The variable that `term` binds to a number of unknown type, if it does.
fn input(term: &Term, variables: &Variables) -> Option<Var> {
    let Kind::Let(Some(var), init, _) = &term.kind else { return None };

    (is_input(init) && !variables[*var].mutable && !variables[*var].top).then_some(*var)
}

/// Goes down the bindings of `params`, giving them new variables, which are gathered in `arguments`.
fn wrap(term: &mut Term, params: &[Var], mut arguments: Vec<Term>, variables: &mut Variables) {
    let span = term.span;
    if let Kind::Let(Some(var), _, body) = &mut term.kind
        && arguments.len() < params.len()
    {
        variables[*var].once = false;
        *var = variables.namesake(*var);
        arguments.push(t::var(*var, span));
        return wrap(body, params, arguments, variables);
    }
    let function = variables.fresh("rest", Role::Temporary);
    let code = t::lambda(None, vec![t::clause(params.to_vec(), None, term.take())], span);
    *term = Binder::Fix(vec![(function, code)]).around(t::call(t::var(function, span), arguments, span), span);
}
