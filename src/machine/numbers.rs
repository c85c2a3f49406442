//! The machine's primitives on integers. Those on other numbers are the runtime's.

use super::Machine;
use super::errors::{Outcome, Stop};
use super::state::Value;
use crate::core::Prim;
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
fn operation(prim: Prim, count: usize) -> Option<(Operation, &'static str)> {
    use Operation::{Chain, Divide, Fold, Map, Test};
    let (number, integer) = ("a number", "an integer");
    Some(match prim {
        Prim::Add => (Fold(0, |a, b| a + b), number),
        Prim::Subtract if count == 1 => (Map(|a| -a), number),
        Prim::Subtract => (Fold(0, |a, b| a - b), number),
        Prim::Multiply => (Fold(1, |a, b| a * b), number),
        Prim::Min => (Fold(0, |a, b| a.min(b.clone())), number),
        Prim::Max => (Fold(0, |a, b| a.max(b.clone())), number),
        Prim::Gcd | Prim::Lcm if count == 1 => (Map(BigInt::abs), integer),
        Prim::Gcd => (Fold(0, |a, b| a.gcd(b)), integer),
        Prim::Lcm => (Fold(1, |a, b| a.lcm(b)), integer),
        Prim::NumberEqual => (Chain(BigInt::eq), number),
        Prim::Less => (Chain(BigInt::lt), number),
        Prim::Greater => (Chain(BigInt::gt), number),
        Prim::LessEqual => (Chain(BigInt::le), number),
        Prim::GreaterEqual => (Chain(BigInt::ge), number),
        Prim::Quotient => (Divide(|a, b| a / b), integer),
        Prim::Remainder => (Divide(|a, b| a % b), integer),
        Prim::Modulo => (Divide(BigInt::mod_floor), integer),
        Prim::FloorQuotient => (Divide(BigInt::div_floor), integer),
        Prim::Abs => (Map(BigInt::abs), number),
        Prim::Exact | Prim::Floor | Prim::Ceiling | Prim::Round | Prim::Truncate => (Map(BigInt::clone), number),
        Prim::IsExact => (Test(|_| true), number),
        Prim::IsInexact => (Test(|_| false), number),
        Prim::Square => (Map(|a| a * a), number),
        Prim::IsZero => (Test(BigInt::is_zero), number),
        Prim::IsPositive => (Test(BigInt::is_positive), number),
        Prim::IsNegative => (Test(BigInt::is_negative), number),
        Prim::IsOdd => (Test(BigInt::is_odd), integer),
        Prim::IsEven => (Test(BigInt::is_even), integer),
        _ => return None,
    })
}

impl<'p> Machine<'p> {
    /// Applies a primitive on integers, or else leaves the call to the runtime.
    pub(super) fn arithmetic(&mut self, prim: Prim, args: &[Value<'p>]) -> Outcome<'p> {
        let name: &str = prim.name;
        if let Some(result) = partial(prim, args) {
            return Ok(Value::integer(result));
        }
        if let (Prim::Expt, [Value::Integer(base), Value::Integer(power)]) = (prim, args)
            && base.bits() > 1
            && power.abs() * base.bits() > MOST_BITS.into()
        {
            return Err(Stop::Lacks(format!("room for an integer of over {MOST_BITS} bits")));
        }
        let is_own: bool = !args.iter().any(|arg| matches!(arg, Value::Number(_)));
        let Some((operation, expected)) = operation(prim, args.len()).filter(|_| is_own) else {
            return self.borrowed(prim, args);
        };
        let mut integers: Vec<&BigInt> = Vec::new();
        for arg in args {
            let Value::Integer(integer) = arg else { return Err(self.wrong_type(name, expected, arg)) };
            integers.push(integer);
        }
        if matches!(prim, Prim::Multiply | Prim::Square | Prim::Lcm)
            && integers.iter().any(|integer| integer.bits() > MOST_BITS)
        {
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
fn partial(prim: Prim, args: &[Value]) -> Option<BigInt> {
    let [Value::Integer(a), Value::Integer(b)] = args else { return None };
    match prim {
        Prim::Divide => (!b.is_zero() && a.is_multiple_of(b)).then(|| &**a / &**b),
        Prim::Expt if b.is_zero() => Some(BigInt::one()),
        Prim::Expt => b.to_u32().filter(|&power| a.bits() * u64::from(power) <= MOST_BITS).map(|power| a.pow(power)),
        _ => None,
    }
}
