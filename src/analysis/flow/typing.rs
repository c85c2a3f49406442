//! What the types of a primitive's operands say about its result.

use crate::core::Prim;
use crate::core::primitives::Typing;
use crate::core::types::Types as T;

fn when(condition: bool, types: T) -> T {
    if condition { types } else { T::NEVER }
}

/// The types of the result of a primitive that returns no object of the program's.
pub fn result(prim: Prim, operands: &[T]) -> T {
    if operands.iter().enumerate().any(|(position, types)| !types.meets(prim.accepted(position))) {
        return T::NEVER;
    }
    let any = |types: T| operands.iter().any(|operand| operand.meets(types));
    let all = |types: T| operands.iter().all(|operand| operand.meets(types));
    let sign = |negative: bool| if negative { T::INT } else { T::NATURAL };
    // An exact result needs exact operands, and one inexact operand makes it inexact.
    let contagious = |integers: T| {
        when(all(T::INT), integers) | when(all(T::EXACT) && any(T::RATIO), T::EXACT) | when(any(T::REAL), T::REAL)
    };
    let narrower = match prim.typing {
        Typing::Tests { always, sometimes } => {
            when(operands[0].meets(sometimes), T::TRUE) | when(!operands[0].within(always), T::FALSE)
        }
        Typing::Equivalence => when(operands[0].meets(operands[1]), T::TRUE) | T::FALSE,
        _ if any(T::COMPLEX) => T::ANY,
        Typing::Gives(integers) => contagious(integers),
        Typing::SignOfAny => contagious(sign(any(T::NEGATIVE))),
        Typing::SignOf(position) => contagious(sign(operands[position].meets(T::NEGATIVE))),
        Typing::Power if operands[1].within(T::NATURAL) && !operands[0].meets(T::REAL) => contagious(T::INT),
        Typing::Exact => when(any(T::INT), T::INT) | when(any(T::REAL | T::RATIO), T::EXACT),
        Typing::Inexact => T::REAL,
        Typing::Fixed | Typing::Name | Typing::Power | Typing::SquareRoot => T::ANY,
    };
    let makes_floats = any(T::OWN_REAL) || !prim.result.meets(T::INT) || prim.typing == Typing::SquareRoot;
    (prim.result & narrower) - when(!makes_floats, T::OWN_REAL) - when(prim.typing != Typing::Name, T::NAME)
}
