//! Turns primitives that are used as values into lambdas, so that the flow analysis sees what they do.
//!
//! ```text
//! car                 => λx. (car x)
//! +                   => case-lambda (a b) (+ a b) | args (apply + args)
//! ```
//!
//! Afterwards a `Primitive` is the operator of a call of `apply` or `%on-error!`, or
//! the first operand of that `apply`.

use super::terms::{self as t, Binder};
use super::variables::Variables;
use super::{bind, rewrite};
use crate::core::{Prim, Role, Var, primitives};
use crate::cps::{Clause, Kind, Term};
use crate::deep::deep;
use crate::span::Span;

/// Starts the name of a primitive's lambda. No name that a message shows has a line break.
const TAG: &str = "\n";

/// The primitive that `lambda` stands for. All the lambdas of one primitive are `eq?`.
pub fn primitive_of(lambda: &Term) -> Option<Prim> {
    primitives::find(lambda.lambda_name()?.strip_prefix(TAG)?)
}

pub fn expand(term: &mut Term, variables: &mut Variables) {
    let span = term.span;
    deep(|| match &mut term.kind {
        Kind::Primitive(prim) => *term = lambda(prim, span, variables),
        Kind::Call { operator, operands, .. } if operator.is_primitive("apply") && operands.len() >= 2 => {
            let direct = matches!(operands[0].kind, Kind::Primitive(prim) if takes_list(prim));
            operands.iter_mut().skip(usize::from(direct)).for_each(|operand| expand(operand, variables));
        }
        Kind::Call { operator, operands, .. } if operator.is_primitive("%on-error!") => {
            operands.iter_mut().for_each(|operand| expand(operand, variables));
        }
        _ => term.each_child_mut(|child| expand(child, variables)),
    });
}

/// Whether the runtime's function takes any list of arguments at all.
fn takes_list(prim: Prim) -> bool {
    prim.max.is_none() && prim.min == 0 && prim.name != "list"
}

fn lambda(prim: Prim, span: Span, variables: &mut Variables) -> Term {
    let counts: Vec<usize> = match prim.max {
        Some(max) => (prim.min..=max).collect(),
        None if prim.name == "values" => vec![1],
        None => prim.shortcut.iter().map(|&(count, _)| count).collect(),
    };
    let mut clauses: Vec<Clause> = vec![];
    for count in counts {
        let (params, mut operands) = parameters(count, span, variables);
        let body = match prim.name {
            "call/cc" => bind::escape(operands.remove(0), span, variables),
            "values" => operands.remove(0),
            _ if prim.is_control() => t::call(Term::new(Kind::Primitive(prim), span), operands, span),
            _ => Term::new(Kind::PrimCall(prim, operands), span),
        };
        clauses.push(t::clause(params, None, body));
    }
    if prim.max.is_none() {
        let (params, mut operands) = parameters(prim.min, span, variables);
        let rest = variables.temporary();
        let callee = if prim.name == "apply" { operands.remove(0) } else { Term::new(Kind::Primitive(prim), span) };
        operands.push(t::var(rest, span));
        let body = match prim.name {
            "list" => operands.remove(0),
            "apply" => t::call(
                t::primitive("apply", span),
                vec![callee, spread(t::prim_call("cons", operands, span), span, variables)],
                span,
            ),
            _ => t::call(t::primitive("apply", span), [callee].into_iter().chain(operands).collect(), span),
        };
        clauses.push(t::clause(params, Some(rest), body));
    }
    t::lambda(Some(format!("{TAG}{}", prim.name).into()), clauses, span)
}

fn parameters(count: usize, span: Span, variables: &mut Variables) -> (Vec<Var>, Vec<Term>) {
    (0..count).map(|_| variables.fresh("x", Role::Temporary)).map(|var| (var, t::var(var, span))).unzip()
}

/// `(a b (c d)) => (a b c d)`
fn spread(arguments: Term, span: Span, variables: &mut Variables) -> Term {
    let (function, list) = (variables.fresh("spread", Role::Temporary), variables.temporary());
    variables[function].function = true;
    let part = |name: &str| t::prim_call(name, vec![t::var(list, span)], span);
    let rest = t::call(t::var(function, span), vec![part("cdr")], span);
    let longer = t::prim_call("cons", vec![part("car"), rest], span);
    let body = rewrite::branch(t::prim_call("null?", vec![part("cdr")], span), part("car"), longer, span);
    let code = t::lambda(None, vec![t::clause(vec![list], None, body)], span);
    Binder::Fix(vec![(function, code)]).around(t::call(t::var(function, span), vec![arguments], span), span)
}
