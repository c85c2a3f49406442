//! Makes what follows some input a function of that input, so that `specialise` can test its types once,
//! where it enters the program.
//!
//! ```text
//! let n = (read) in body  =>  let n' = (read) in fix rest = λn. body in (rest n')
//! ```

use super::terms::{self as t, Binder};
use super::variables::Variables;
use crate::core::{Role, Var};
use crate::cps::{Kind, Term};
use crate::deep::deep;

/// In nodes: a larger body would not be copied.
const LARGEST: usize = 600;
const MOST_INPUTS: usize = 6;

pub fn outline(term: &mut Term, variables: &mut Variables) {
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

/// The variable that `term` binds to a number of unknown type, if it does.
fn input(term: &Term, variables: &Variables) -> Option<Var> {
    let Kind::Let(Some(var), init, _) = &term.kind else { return None };
    let is_input = matches!(init.kind, Kind::PrimCall(prim, _) if matches!(prim.name, "read" | "string->number"));
    (is_input && !variables[*var].mutable && !variables[*var].top).then_some(*var)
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
