//! Moves to the top of the program each record type that is made more than once, so that it can have a structure.
//!
//! ```text
//! λ. let t = (%record-type 'n) in … (%record t a) … (%record? x t) …
//!   => let t' = (%record-type 'n) in
//!      λ. let s = (%next-stamp) in … (%record t' s a) … (and (%record? x t') (= (%record-ref x t' 0) s)) …
//! ```
//!
//! Each evaluation of the definition still makes a type of its own: a number, which its records hold in a first field.

use crate::core::{Prim, Var};
use crate::deep::deep;
use crate::span::Span;
use crate::term::build::{self as t, Binder, Binders};
use crate::term::{Kind, Program, Term, Variables};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy)]
struct Hoisted {
    shared: Var,
    /// A type of the same name that has no records, for the error of an access to a record of another evaluation.
    empty: Var,
}

/// The position of the operand that names a record type.
fn type_position(prim: Prim) -> Option<usize> {
    match prim {
        Prim::Record => Some(0),
        Prim::IsRecord | Prim::RecordRef | Prim::RecordSet => Some(1),
        _ => None,
    }
}

pub fn hoist_records(program: &mut Program) {
    let Program { body, vars: variables, .. } = program;
    // For each such type, its definition and how many of its uses are as anything but the type of a primitive.
    let mut types: Vec<(Var, Term)> = vec![];
    let mut other_uses: FxHashMap<Var, isize> = FxHashMap::default();
    body.walk(&mut |term| match &term.kind {
        Kind::Let(Some(var), init, _)
            if matches!(init.as_call_of(Prim::RecordType), Some([name]) if name.as_datum().is_some())
                && !variables.is_bound_once(*var)
                && !variables.has_location(*var) =>
        {
            types.push((*var, (**init).clone()));
            other_uses.insert(*var, 0);
        }
        Kind::Var(var) => _ = other_uses.entry(*var).and_modify(|count| *count += 1),
        Kind::PrimCall(prim, operands) if let Some(var) = type_position(*prim).and_then(|at| operands[at].as_var()) => {
            other_uses.entry(var).and_modify(|count| *count -= 1);
        }
        _ => {}
    });
    let (mut top, mut hoisted) = (Binders::default(), FxHashMap::default());
    for (var, init) in types.into_iter().filter(|(var, _)| other_uses[var] == 0) {
        let [shared, empty] = [(); 2].map(|()| variables.definition(var));
        [shared, empty].into_iter().for_each(|made| top.push(Binder::Let(Some(made), init.clone()), init.span));
        hoisted.insert(var, Hoisted { shared, empty });
    }
    if !hoisted.is_empty() {
        rewrite(body, &hoisted, variables);
        *body = top.around(body.take());
    }
}

/// The variable of a type that is hoisted comes to hold its number.
fn rewrite(term: &mut Term, hoisted: &FxHashMap<Var, Hoisted>, variables: &mut Variables) {
    deep(|| term.each_child_mut(|child| rewrite(child, hoisted, variables)));
    let span: Span = term.span;
    match &mut term.kind {
        Kind::Let(Some(var), init, _) if hoisted.contains_key(var) => {
            **init = t::prim_call(Prim::NextStamp, vec![], span)
        }
        Kind::PrimCall(prim, operands)
            if let Some(at) = type_position(*prim)
                && let Some((&stamp, &types)) = operands[at].as_var().and_then(|var| hoisted.get_key_value(&var)) =>
        {
            operands[at] = t::var(types.shared, span);
            if *prim == Prim::Record {
                return operands.insert(1, t::var(stamp, span));
            }
            let mut binders = Binders::default();
            let atoms: Vec<Term> = operands.drain(..).map(|operand| binders.atom(operand, variables)).collect();
            *term = binders.around(access(*prim, atoms, t::var(stamp, span), types, span));
        }
        _ => {}
    }
}

/// A test of a record or an access to it, given atoms as operands.
fn access(prim: Prim, mut operands: Vec<Term>, stamp: Term, types: Hoisted, span: Span) -> Term {
    let (object, shared) = (operands[0].clone(), t::var(types.shared, span));
    let who: Term = operands.last().filter(|_| prim != Prim::IsRecord).cloned().unwrap_or_else(|| t::unspecified(span));
    let own: Term = t::prim_call(Prim::RecordRef, vec![object.clone(), shared, t::integer(0, span), who.clone()], span);
    let is_own: Term = t::prim_call(Prim::NumberEqual, vec![own, stamp], span);
    if prim == Prim::IsRecord {
        return t::if_else(t::prim_call(prim, operands, span), is_own, t::boolean(false, span), span);
    }
    operands[2] = t::integer(operands[2].as_position() + 1, span);
    let refusal: Term =
        t::prim_call(Prim::RecordRef, vec![object, t::var(types.empty, span), t::integer(0, span), who], span);
    t::if_else(is_own, t::prim_call(prim, operands, span), refusal, span)
}
