//! The local rewrites of [`super::simplify`]: each looks at a node and its children.

use crate::analysis::Uses;
use crate::core::types::Types;
use crate::core::{Prim, Var};
use crate::deep::deep;
use crate::span::Span;
use crate::term::build::{self as t, Binder, Binders};
use crate::term::{Clause, Kind, Origin, Term, Variables};

/// For a term whose value only counts as true or false: `let x = a in if x x b => if a #t b`.
pub fn for_truth(term: &mut Term, uses: &mut Uses) {
    // Only the arm of a long `or` or `and` in which it goes on is followed.
    let mut term = term;
    loop {
        if let Kind::Let(Some(var), _, body) = &mut term.kind
            && let Kind::If(test, yes, _) = &mut body.kind
            && (test.as_var(), yes.as_var()) == (Some(*var), Some(*var))
        {
            **yes = t::boolean(true, yes.span);
            uses.get_mut(*var).count -= 1;
        }
        shortcut_let(term, uses);
        term = match &mut term.kind {
            Kind::If(_, yes, no) => {
                if no.is_atom() {
                    yes
                } else {
                    no
                }
            }
            _ => return,
        };
    }
}

/// `let x = a in if x b c => if a b c`, if that is the one use of `x`. The counts must be fresh.
pub fn shortcut_let(term: &mut Term, uses: &Uses) {
    let Kind::Let(Some(var), init, body) = &mut term.kind else { return };
    let Kind::If(test, yes, _) = &mut body.kind else { return };
    let mut uses = uses.get(*var).count;
    if test.as_var() != Some(*var) {
        return;
    }
    let is_predicate = matches!(init.kind, Kind::PrimCall(prim, _) if prim.result == Types::BOOLEAN);
    if is_predicate && uses == 2 && yes.as_var() == Some(*var) {
        **yes = t::boolean(true, yes.span);
        uses = 1;
    }
    if uses == 1 {
        **test = init.take();
        *term = body.take();
    }
}

/// Whether `term` is a few nodes, and binds no variable.
fn is_cheap_to_copy(term: &Term) -> bool {
    let mut cheap = term.size_within(7).is_some();
    if cheap {
        term.walk(&mut |part| {
            cheap &= !matches!(part.kind, Kind::Lambda(_));
            part.each_binder(|_| cheap = false);
        });
    }
    cheap
}

/// Whether a test may come out true, and whether false. It looks only a few levels down.
fn outcomes(test: &Term) -> [bool; 2] {
    fn within(test: &Term, levels: u32) -> [bool; 2] {
        match &test.kind {
            Kind::PrimCall(prim, _) if prim.result.is_empty() => [false, false],
            Kind::If(_, yes, no) if levels > 0 => {
                let [yes, no] = [yes, no].map(|arm| within(arm, levels - 1));
                [yes[0] || no[0], yes[1] || no[1]]
            }
            _ => test.as_truth().map_or([true, true], |truth| [truth, !truth]),
        }
    }
    within(test, 3)
}

/// `arm`, after a test that can come out only one way.
fn settled(test: Term, arm: Term, span: Span) -> Term {
    if test.is_atom() { arm } else { Binder::Let(None, test).around(arm, span) }
}

/// Builds an `if`, without `not`, and with a nested test unfolded where that copies little.
pub fn branch(mut test: Term, yes: Term, no: Term, span: Span) -> Term {
    deep(|| {
        let arm = |constant: &Term| {
            constant.as_truth().map(|truth| if truth { &yes } else { &no }).filter(|arm| is_cheap_to_copy(arm)).cloned()
        };
        match &mut test.kind {
            Kind::PrimCall(Prim::Not, operands) => return branch(operands.remove(0), no, yes, span),
            Kind::If(first, then, otherwise) => {
                // Where one way through the test fails or is the only one to some arm, nothing is copied.
                match [&**then, otherwise].map(outcomes) {
                    [[false, false], _] => {
                        return t::if_else(first.take(), then.take(), branch(otherwise.take(), yes, no, span), span);
                    }
                    [_, [false, false]] => {
                        return t::if_else(first.take(), branch(then.take(), yes, no, span), otherwise.take(), span);
                    }
                    [[true, false], [false, true]] => {
                        return t::if_else(
                            first.take(),
                            settled(then.take(), yes, span),
                            settled(otherwise.take(), no, span),
                            span,
                        );
                    }
                    _ => {}
                }
                if let Some(copy) = arm(otherwise) {
                    return t::if_else(first.take(), branch(then.take(), yes, no, span), copy, span);
                }
                if let Some(copy) = arm(then) {
                    return t::if_else(first.take(), copy, branch(otherwise.take(), yes, no, span), span);
                }
            }
            _ => {}
        }
        t::if_else(test, yes, no, span)
    })
}

/// `((lambda (x . y) body) a b) => let x = a in let y = (list b) in body`
pub fn beta(clause: &mut Clause, mut operands: Vec<Term>, span: Span, variables: &mut Variables) -> Term {
    if clause.formals.rest.is_some() {
        let extra = operands.split_off(clause.formals.required.len());
        operands.push(t::list(extra, span));
    }
    let mut binders = Binders::default();
    binders.together(clause.formals.vars().zip(operands), span, variables);
    binders.around(clause.body.take())
}

/// Arithmetic or a comparison of more operands than this stays one call.
const LONGEST_FOLD: usize = 12;

/// Builds a call of a primitive.
///
/// ```text
/// (+ a b c)   =>  (+ (+ a b) c)
/// (< a b c)   =>  let x = (< a b) in let y = (< b c) in if x y #f     so that each operand is checked
/// (+ 1 2)     =>  3
/// (values a)  =>  a
/// ```
pub fn prim_call(
    prim: Prim,
    mut operands: Vec<Term>,
    span: Span,
    binders: &mut Binders,
    variables: &mut Variables,
) -> Term {
    let unfolds: bool =
        prim.max.is_none() && matches!(prim.shortcut, Some((2, _))) && (3..=LONGEST_FOLD).contains(&operands.len());
    match (prim, &operands[..]) {
        (Prim::Values, [_]) => return operands.remove(0),
        (Prim::Subtract, [only]) if let Some(number) = only.as_integer() => return t::integer(-number, span),
        (Prim::List, _) => return t::list(operands, span),
        _ if unfolds && prim.result == Types::BOOLEAN => {
            let atoms: Vec<Term> = operands.into_iter().map(|operand| binders.atom(operand, variables)).collect();
            let link = |pair: &[Term]| binders.atom(t::prim_call(prim, pair.to_vec(), span), variables);
            let links: Vec<Term> = atoms.windows(2).map(link).collect();
            let both = |rest: Term, link: Term| t::if_else(link, rest, t::boolean(false, span), span);
            return links.into_iter().rev().reduce(both).unwrap_or_else(|| t::boolean(true, span));
        }
        // A step of `/` that may meet a float asks for the machine's floats, and the whole call does not.
        _ if unfolds && prim.result.within(Types::NUMBER) && prim != Prim::Divide => {
            let atoms: Vec<Term> = operands.into_iter().map(|operand| binders.atom(operand, variables)).collect();
            let step = |left: Term, right: Term| prim_call(prim, vec![left, right], span, binders, variables);
            return atoms.into_iter().reduce(step).unwrap_or_else(|| t::unspecified(span));
        }
        (_, [left, right]) => {
            if let (Some(left), Some(right)) = (left.as_integer(), right.as_integer())
                && left.bits().max(right.bits()) < 64
            {
                match prim {
                    Prim::Add => return t::integer(left + right, span),
                    Prim::Subtract => return t::integer(left - right, span),
                    Prim::Multiply => return t::integer(left * right, span),
                    _ => {}
                }
            }
        }
        _ => {}
    }
    Term::new(Kind::PrimCall(prim, operands), span)
}

/// In the body of `Escape(k, …)`: `(k v) => v` in tail position.
pub fn drop_tail_throws(k: Var, term: &mut Term) {
    deep(|| match &mut term.kind {
        // Any other operand would go from having a frame of marks of its own to sharing one.
        Kind::Call { operator, operands, .. }
            if operator.as_var() == Some(k) && matches!(&operands[..], [value] if value.is_atom()) =>
        {
            *term = operands.remove(0);
        }
        Kind::Let(_, _, body) | Kind::Fix(_, body) | Kind::Cells(_, body) => drop_tail_throws(k, body),
        Kind::If(_, yes, no) => [yes, no].into_iter().for_each(|arm| drop_tail_throws(k, arm)),
        _ => {}
    });
}

/// `call-with-values` without the list, given the operands of its `apply` and the consumer's lambda
/// if that is named:
///
/// ```text
/// (apply f (%values->list e))
///   => let v = e in if (%values? v 2) then (f (%values-ref v 0) (%values-ref v 1)) else fail
/// ```
pub fn receive_values(
    operands: &mut [Term],
    named: Option<&Term>,
    span: Span,
    variables: &mut Variables,
) -> Option<Term> {
    let [consumer, list] = operands else { return None };
    let lambda = named.unwrap_or(consumer);
    let [only] = lambda.clauses() else { return None };
    let (count, name) = (only.formals.required.len(), lambda.lambda_name());
    let Kind::PrimCall(Prim::ValuesToList, producer) = &mut list.kind else { return None };
    if only.formals.rest.is_some() || lambda.origin() == Some(Origin::Refusal) {
        return None;
    }
    let mut binders = Binders::default();
    let mut produced = binders.peel(producer.remove(0));
    if let Kind::PrimCall(Prim::Values, items) = &mut produced.kind {
        return Some(binders.around(t::call(consumer.take(), std::mem::take(items), span)));
    }
    let values = binders.atom(produced, variables);
    let item = |index: usize| t::prim_call(Prim::ValuesRef, vec![values.clone(), t::integer(index, span)], span);
    let receive = t::call(consumer.take(), (0..count).map(item).collect(), span);
    let fits = t::prim_call(Prim::HasValues, vec![values.clone(), t::integer(count, span)], span);
    let params = (0..count).map(|_| variables.temporary()).collect();
    let refusing = t::lambda_for(Origin::Refusal, name, vec![t::clause(params, None, t::unspecified(span))], span);
    let fail = t::call(
        t::primitive(Prim::Apply, span),
        vec![refusing, t::prim_call(Prim::ValuesToList, vec![values], span)],
        span,
    );
    // `raise` is never reached: it tells the flow analysis that this arm gives no value.
    let fail = t::prim_call(Prim::Raise, vec![fail], span);

    Some(binders.around(t::if_else(fits, receive, fail, span)))
}
