//! Takes procedure arguments that never change out of a recursion, so that it can be inlined.
//!
//! ```text
//! fix map = λf l. … (f x) … (map f rest) …
//!   => fix map = λf l'. fix loop = λl. … (f x) … (loop rest) … in (loop l')
//! ```

use crate::core::{Role, Var};
use crate::span::Span;
use crate::term::build::{self as t, Binder};
use crate::term::{Kind, Term, Variables};

/// Rewrites the lambda of `function` if it has such an argument, or if it is library code, of which each use is to have a
/// copy so that unrelated data do not meet in it. Gives the variable of the new loop.
pub fn make_loop(function: Var, lambda: &mut Term, variables: &mut Variables) -> Option<Var> {
    let span = lambda.span;
    let name = lambda.lambda_name();
    let [clause] = lambda.clauses_mut() else { return None };
    let params = clause.formals.required.clone();
    let (mut called, mut unchanged) = (vec![false; params.len()], vec![true; params.len()]);
    let (mut mentions, mut self_calls) = (0, 0);
    clause.body.walk(&mut |term| match &term.kind {
        Kind::Var(var) => mentions += usize::from(*var == function),
        Kind::Call { operator, operands, .. } => {
            let recurs = operator.as_var() == Some(function) && operands.len() == params.len();
            self_calls += usize::from(recurs);
            for (position, &param) in params.iter().enumerate() {
                called[position] |= operator.as_var() == Some(param);
                unchanged[position] &= !recurs || operands[position].as_var() == Some(param);
            }
        }
        _ => {}
    });
    let fixed: Vec<bool> = called.iter().zip(unchanged).map(|(&called, unchanged)| called && unchanged).collect();
    if clause.formals.rest.is_some()
        || mentions != self_calls
        || !(fixed.contains(&true) || variables[function].role == Role::Library)
    {
        return None;
    }

    let inner = variables.namesake_as(function, Role::Source);
    clause.body.walk_mut(&mut |term| {
        if let Kind::Call { operator, operands, .. } = &mut term.kind
            && operator.as_var() == Some(function)
        {
            operator.kind = Kind::Var(inner);
            let mut fixed = fixed.iter();
            operands.retain(|_| fixed.next() == Some(&false));
        }
    });
    let (mut varying, mut arguments) = (vec![], vec![]);
    for (param, _) in clause.formals.required.iter_mut().zip(&fixed).filter(|(_, fixed)| !**fixed) {
        varying.push(*param);
        *param = variables.namesake(*param);
        arguments.push(t::var(*param, span));
    }
    let looping = t::lambda(name, vec![t::clause(varying, None, clause.body.take())], span);
    clause.body =
        Binder::Fix(vec![(inner, looping)]).around(t::call(t::var(inner, span), arguments, Span::default()), span);
    Some(inner)
}
