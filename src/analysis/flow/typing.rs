//! What the types of a primitive's operands say about its result, and the other way round.

use crate::core::Prim;
use crate::core::types::Types as T;

const EXACT: T = T::INT.or(T::RATIO);
const NOT_COMPLEX: T = EXACT.or(T::REAL);

/// For a type test: the types of which it is always true, and those of which it can be.
pub fn tested(prim: Prim) -> Option<(T, T)> {
    let exactly = |types: T| Some((types, types));
    match prim.name {
        "not" => exactly(T::FALSE),
        "null?" => exactly(T::NULL),
        "pair?" => exactly(T::PAIR),
        "boolean?" => exactly(T::BOOLEAN),
        "symbol?" => exactly(T::SYMBOL),
        "char?" => exactly(T::CHAR),
        "string?" => exactly(T::STRING),
        "vector?" => exactly(T::VECTOR),
        "bytevector?" => exactly(T::BYTEVECTOR),
        "procedure?" => exactly(T::PROCEDURE),
        "eof-object?" => exactly(T::EOF),
        "exact-integer?" => exactly(T::INT),
        "%flonum?" => exactly(T::REAL),
        "number?" | "complex?" => exactly(T::NUMBER),
        "real?" => Some((NOT_COMPLEX, T::NUMBER)),
        "rational?" => Some((EXACT, T::NUMBER)),
        "integer?" => Some((T::INT, T::NUMBER - T::RATIO)),
        "list?" => Some((T::NULL, T::LIST)),
        "%record?" => Some((T::NEVER, T::RECORD)),
        _ => None,
    }
}

/// The steps of `car`, `cdr` or one of their compositions, first step first; `true` is `car`.
pub fn path(prim: Prim) -> Option<impl Iterator<Item = bool>> {
    let letters = prim.name.strip_prefix('c')?.strip_suffix('r')?;
    letters
        .bytes()
        .all(|letter| matches!(letter, b'a' | b'd'))
        .then(|| letters.bytes().rev().map(|letter| letter == b'a'))
}

/// Whether it is arithmetic or a comparison that is quick on unboxed numbers.
pub fn is_arithmetic(prim: Prim) -> bool {
    matches!(
        prim.name,
        "+" | "-"
            | "*"
            | "/"
            | "="
            | "<"
            | ">"
            | "<="
            | ">="
            | "min"
            | "max"
            | "abs"
            | "square"
            | "zero?"
            | "positive?"
            | "negative?"
            | "odd?"
            | "even?"
            | "quotient"
            | "remainder"
            | "modulo"
            | "floor-quotient"
    )
}

/// The types that the operand at `position` has if the call returns.
pub fn accepted(prim: Prim, position: usize) -> T {
    match (prim.name, position) {
        _ if is_arithmetic(prim) => T::NUMBER,
        _ if path(prim).is_some() => T::PAIR,
        ("set-car!" | "set-cdr!", 0) => T::PAIR,
        ("vector-ref" | "vector-set!" | "vector-length", 0) => T::VECTOR,
        ("string-ref" | "string-set!" | "string-length", 0) => T::STRING,
        ("bytevector-u8-ref" | "bytevector-u8-set!" | "bytevector-length", 0) => T::BYTEVECTOR,
        ("vector-ref" | "vector-set!" | "string-ref" | "string-set!", 1) => T::NATURAL,
        ("bytevector-u8-ref" | "bytevector-u8-set!", 1 | 2) => T::NATURAL,
        ("make-vector" | "make-string" | "make-bytevector" | "integer->char", 0) => T::NATURAL,
        ("char=?" | "char<?" | "char>?" | "char<=?" | "char>=?" | "char->integer", _) | ("string-set!", 2) => T::CHAR,
        ("%record-ref" | "%record-set!", 0) => T::RECORD,
        _ => T::ANY,
    }
}

fn when(condition: bool, types: T) -> T {
    if condition { types } else { T::NEVER }
}

/// The types of the result of a primitive that returns no object of the program's.
pub fn result(prim: Prim, operands: &[T]) -> T {
    if operands.iter().enumerate().any(|(position, types)| !types.meets(accepted(prim, position))) {
        return T::NEVER;
    }
    if let Some((always, sometimes)) = tested(prim) {
        return when(operands[0].meets(sometimes), T::TRUE) | when(!operands[0].within(always), T::FALSE);
    }
    let any = |types: T| operands.iter().any(|operand| operand.meets(types));
    let all = |types: T| operands.iter().all(|operand| operand.meets(types));
    let sign = |negative: bool| if negative { T::INT } else { T::NATURAL };
    // An exact result needs exact operands, and one inexact operand makes it inexact.
    let contagious = |integers: T| {
        when(all(T::INT), integers) | when(all(EXACT) && any(T::RATIO), EXACT) | when(any(T::REAL), T::REAL)
    };
    let narrower = match (prim.name, operands) {
        ("eq?" | "eqv?" | "equal?", &[left, right]) => when(left.meets(right), T::TRUE) | T::FALSE,
        ("length" | "vector-length" | "string-length" | "bytevector-length", _) => T::NATURAL,
        ("char->integer" | "bytevector-u8-ref" | "%integer-sqrt", _) => T::NATURAL,
        _ if any(T::COMPLEX) => T::ANY,
        ("+" | "*" | "min" | "max" | "quotient" | "floor-quotient", _) => contagious(sign(any(T::NEGATIVE))),
        ("-" | "floor" | "ceiling" | "truncate" | "round", _) => contagious(T::INT),
        ("abs" | "square" | "gcd" | "lcm", _) => contagious(T::NATURAL),
        ("remainder", &[signed, _]) | ("modulo", &[_, signed]) => contagious(sign(signed.meets(T::NEGATIVE))),
        ("/", _) => contagious(EXACT),
        ("expt", &[base, power]) if power.within(T::NATURAL) && !base.meets(T::REAL) => contagious(T::INT),
        ("exact", _) => when(any(T::INT), T::INT) | when(any(T::REAL | T::RATIO), EXACT),
        ("inexact" | "exp" | "sin" | "cos" | "tan" | "atan", _) => T::REAL,
        _ => T::ANY,
    };
    let makes_floats = any(T::OWN_REAL) || !prim.result.meets(T::INT) || prim.name == "sqrt";
    (prim.result & narrower) - when(!makes_floats, T::OWN_REAL)
}
