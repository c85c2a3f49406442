//! Turns primitives that are used as values into lambdas, so that the flow analysis sees what they do.
//!
//! ```text
//! car                 => λx. (car x)
//! +                   => case-lambda (a b) (+ a b) | args (apply + args)
//! ```
//!
//! Afterwards a `Primitive` is the operator of a call of `apply` or `%on-error!`, or
//! the first operand of that `apply`.

use super::local;
use crate::core::{Prim, Role, Var};
use crate::deep::deep;
use crate::span::Span;
use crate::term::build::{self as t, Binder};
use crate::term::{Clause, Kind, Origin, Program, Term, Variables};

pub fn eta(program: &mut Program) {
    expand(&mut program.body, &mut program.vars);
}

fn expand(term: &mut Term, variables: &mut Variables) {
    let span = term.span;
    deep(|| match &mut term.kind {
        Kind::Primitive(prim) => *term = lambda(*prim, span, variables),
        Kind::Call { operator, operands, .. } if operator.is_primitive(Prim::Apply) && operands.len() >= 2 => {
            let direct = matches!(operands[0].kind, Kind::Primitive(prim) if takes_list(prim));
            operands.iter_mut().skip(usize::from(direct)).for_each(|operand| expand(operand, variables));
        }
        Kind::Call { operator, operands, .. } if operator.is_primitive(Prim::OnError) => {
            operands.iter_mut().for_each(|operand| expand(operand, variables));
        }
        _ => term.each_child_mut(|child| expand(child, variables)),
    });
}

/// Whether the runtime's function takes any list of arguments at all.
fn takes_list(prim: Prim) -> bool {
    prim.max.is_none() && prim.min == 0 && prim != Prim::List
}

/// Its code has no place, so an error in it is reported where it is called, and not where it is `named`.
fn lambda(prim: Prim, named: Span, variables: &mut Variables) -> Term {
    let span = Span::default();
    let counts: Vec<usize> = match prim.max {
        Some(max) => (prim.min..=max).collect(),
        None if prim == Prim::Values => vec![1],
        None => prim.shortcut.iter().map(|&(count, _)| count).collect(),
    };
    let mut clauses: Vec<Clause> = vec![];
    for count in counts {
        let (params, mut operands) = parameters(count, span, variables);
        let body = match prim {
            Prim::CallCc => t::escape(operands.remove(0), span, variables),
            Prim::Values => operands.remove(0),
            _ if prim.is_control() => t::call(Term::new(Kind::Primitive(prim), span), operands, span),
            _ => Term::new(Kind::PrimCall(prim, operands), span),
        };
        clauses.push(t::clause(params, None, body));
    }
    if prim.max.is_none() {
        let (params, mut operands) = parameters(prim.min, span, variables);
        let rest = variables.temporary();
        let callee = if prim == Prim::Apply { operands.remove(0) } else { Term::new(Kind::Primitive(prim), span) };
        operands.push(t::var(rest, span));
        let body = match prim {
            Prim::List => operands.remove(0),
            Prim::Apply => t::call(
                t::primitive(Prim::Apply, span),
                vec![callee, spread(t::prim_call(Prim::Cons, operands, span), span, variables)],
                span,
            ),
            _ => t::call(t::primitive(Prim::Apply, span), [callee].into_iter().chain(operands).collect(), span),
        };
        clauses.push(t::clause(params, Some(rest), body));
    }
    t::lambda_for(Origin::Primitive(prim), Some(prim.name.into()), clauses, named)
}

fn parameters(count: usize, span: Span, variables: &mut Variables) -> (Vec<Var>, Vec<Term>) {
    (0..count).map(|_| variables.fresh("x", Role::Temporary)).map(|var| (var, t::var(var, span))).unzip()
}

/// `(a b (c d)) => (a b c d)`
fn spread(arguments: Term, span: Span, variables: &mut Variables) -> Term {
    let (function, list) = (variables.fresh("spread", Role::Temporary), variables.temporary());
    let part = |prim: Prim| t::prim_call(prim, vec![t::var(list, span)], span);
    let rest = t::call(t::var(function, span), vec![part(Prim::Cdr)], span);
    let longer = t::prim_call(Prim::Cons, vec![part(Prim::Car), rest], span);
    let body = local::branch(t::prim_call(Prim::IsNull, vec![part(Prim::Cdr)], span), part(Prim::Car), longer, span);
    let code = t::lambda(None, vec![t::clause(vec![list], None, body)], span);
    Binder::Fix(vec![(function, code)]).around(t::call(t::var(function, span), vec![arguments], span), span)
}
