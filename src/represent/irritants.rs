//! The values that the message of an error may show.

use crate::analysis::flow::{Flow, Shape};
use crate::core::primitives::{Built, Objects};
use crate::core::types::Types;
use crate::term::{Kind, Term};

pub fn irritants(program: &Term, flow: &Flow) -> Vec<Shape> {
    let mut irritants: Vec<Shape> = vec![];
    let offending = |term: &Term, accepted: Types| flow.term(term).without(accepted);
    program.walk(&mut |term| match &term.kind {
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
    irritants.retain(|shape| !shape.types.is_empty());
    irritants
}
