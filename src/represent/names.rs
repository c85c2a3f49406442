//! Which procedures have to carry their names, because a message about an error may show them.

use super::objects::reachable;
use crate::analysis::flow::{Class, Field, Flow, MANY, Shape, Sort};
use crate::core::primitives::{Built, Objects};
use crate::core::types::Types;
use crate::term::{Kind, Term};
use rustc_hash::FxHashSet;

/// The classes in which some lambda that has a name may be among the irritants of an error, or be given the wrong
/// number of arguments.
pub fn named_classes(program: &Term, flow: &Flow) -> FxHashSet<Class> {
    let (mut irritants, mut with_names, mut named) = (vec![], FxHashSet::default(), FxHashSet::default());
    let offending = |term: &Term, accepted: Types| flow.term(term).without(accepted);
    program.walk(&mut |term| match &term.kind {
        Kind::Lambda(lambda) if lambda.name.is_some() => {
            let Some(class) = flow.term(term).class(Sort::Procedure) else { return };
            with_names.insert(class);
            // Any other lambda counts its arguments itself, and knows its name.
            if let [only] = &lambda.clauses[..]
                && only.formals.rest.is_none()
            {
                let is_called = |count: usize| !flow.field(class, Field::Called(count)).types.is_empty();
                named.extend((0..=MANY).any(|count| is_called(count) && !only.formals.accepts(count)).then_some(class));
            }
        }
        Kind::Call { operator, operands, .. } => {
            irritants.push(offending(operator, Types::PROCEDURE));
            if let Kind::Primitive(_) = operator.kind {
                irritants.extend(operands.iter().skip(1).map(|operand| flow.term(operand)));
            }
        }
        Kind::PrimCall(prim, operands) if prim.can_fail() || prim.objects == Objects::Prints => {
            let blamed: &[Term] = match prim.objects {
                Objects::Stores(_) => &operands[..operands.len() - 1],
                Objects::StoresField | Objects::Builds(Built::FilledVector) => &operands[..1],
                // `write` and `display` take anything, and show no names.
                Objects::Prints if prim.can_fail() => &operands[1..],
                _ => operands,
            };
            let harmless = |position: usize| match prim.accepted(position) {
                Types::ANY => Types::NEVER,
                _ if prim.path().is_some_and(|steps| steps.len() > 1) => Types::NEVER,
                accepted => accepted,
            };
            irritants
                .extend(blamed.iter().enumerate().map(|(position, operand)| offending(operand, harmless(position))));
        }
        _ => {}
    });
    irritants.retain(|shape: &Shape| !shape.types.is_empty());
    named.extend(
        reachable(flow, irritants, usize::MAX)
            .into_iter()
            .map(|(_, class)| class)
            .filter(|class| with_names.contains(class)),
    );
    named
}
