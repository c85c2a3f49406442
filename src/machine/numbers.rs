//! The machine's primitives on integers, which are its only numbers.

use super::Machine;
use super::errors::{Outcome, Stop};
use super::state::Value;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

/// `expt` and `*` give no integer of more bits, so that one step cannot take all the time or memory there is.
const MOST_BITS: u64 = 1 << 24;

/// What a primitive does with its integers.
enum Operation {
    /// Combines them from the left; with no arguments, gives the integer.
    Fold(i8, fn(BigInt, &BigInt) -> BigInt),
    /// Whether each stands in this relation to the next.
    Chain(fn(&BigInt, &BigInt) -> bool),
    Divide(fn(&BigInt, &BigInt) -> BigInt),
    Map(fn(&BigInt) -> BigInt),
    Test(fn(&BigInt) -> bool),
}

/// The operation, and what it says that it expects.
fn operation(name: &str, count: usize) -> Option<(Operation, &'static str)> {
    use Operation::{Chain, Divide, Fold, Map, Test};
    let (number, integer) = ("a number", "an integer");
    Some(match name {
        "+" => (Fold(0, |a, b| a + b), number),
        "-" if count == 1 => (Map(|a| -a), number),
        "-" => (Fold(0, |a, b| a - b), number),
        "*" => (Fold(1, |a, b| a * b), number),
        "min" => (Fold(0, |a, b| a.min(b.clone())), number),
        "max" => (Fold(0, |a, b| a.max(b.clone())), number),
        "gcd" | "lcm" if count == 1 => (Map(BigInt::abs), integer),
        "gcd" => (Fold(0, |a, b| a.gcd(b)), integer),
        "lcm" => (Fold(1, |a, b| a.lcm(b)), integer),
        "=" => (Chain(BigInt::eq), number),
        "<" => (Chain(BigInt::lt), number),
        ">" => (Chain(BigInt::gt), number),
        "<=" => (Chain(BigInt::le), number),
        ">=" => (Chain(BigInt::ge), number),
        "quotient" => (Divide(|a, b| a / b), integer),
        "remainder" => (Divide(|a, b| a % b), integer),
        "modulo" => (Divide(BigInt::mod_floor), integer),
        "floor-quotient" => (Divide(BigInt::div_floor), integer),
        "abs" => (Map(BigInt::abs), number),
        "exact" | "floor" | "ceiling" | "round" | "truncate" => (Map(BigInt::clone), number),
        "exact?" => (Test(|_| true), number),
        "inexact?" => (Test(|_| false), number),
        "square" => (Map(|a| a * a), number),
        "zero?" => (Test(BigInt::is_zero), number),
        "positive?" => (Test(BigInt::is_positive), number),
        "negative?" => (Test(BigInt::is_negative), number),
        "odd?" => (Test(BigInt::is_odd), integer),
        "even?" => (Test(BigInt::is_even), integer),
        _ => return None,
    })
}

impl<'p> Machine<'p> {
    /// Applies a primitive on integers, or names the primitive as lacking if it is not one.
    pub(super) fn arithmetic(&mut self, name: &str, args: &[Value<'p>]) -> Outcome<'p> {
        if let Some(result) = partial(name, args) {
            return Ok(Value::integer(result));
        }
        let Some((operation, expected)) = operation(name, args.len()) else { return Err(self.lacks(name)) };
        let mut integers: Vec<&BigInt> = Vec::new();
        for arg in args {
            let Value::Integer(integer) = arg else { return Err(self.wrong_type(name, expected, arg)) };
            integers.push(integer);
        }
        if matches!(name, "*" | "square" | "lcm") && integers.iter().any(|integer| integer.bits() > MOST_BITS) {
            return Err(Stop::Lacks(format!("room to multiply integers of over {MOST_BITS} bits")));
        }
        Ok(match operation {
            Operation::Fold(none, combine) => Value::integer(match integers.split_first() {
                Some((&first, others)) => others.iter().copied().fold(first.clone(), combine),
                None => none.into(),
            }),
            Operation::Chain(related) => Value::Boolean(integers.windows(2).all(|pair| related(pair[0], pair[1]))),
            Operation::Divide(_) if integers[1].is_zero() => return Err(self.fail(name, "division by zero", vec![])),
            Operation::Divide(divide) => Value::integer(divide(integers[0], integers[1])),
            Operation::Map(map) => Value::integer(map(integers[0])),
            Operation::Test(test) => Value::Boolean(test(integers[0])),
        })
    }
}

/// `/` and `expt`, where the result is an integer.
fn partial(name: &str, args: &[Value]) -> Option<BigInt> {
    let [Value::Integer(a), Value::Integer(b)] = args else { return None };
    match name {
        "/" => (!b.is_zero() && a.is_multiple_of(b)).then(|| &**a / &**b),
        "expt" if b.is_zero() => Some(BigInt::one()),
        "expt" => b.to_u32().filter(|&power| a.bits() * u64::from(power) <= MOST_BITS).map(|power| a.pow(power)),
        _ => None,
    }
}
