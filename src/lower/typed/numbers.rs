//! Arithmetic and comparison on unboxed integers, floats and characters.
//!
//! ```text
//! (+ x 1)  =>  x + 1                                              x is an integer, or no number at all
//!          =>  case x of Int n => Int (n + 1) | _ => add at x one   x is likely to be one
//! ```

use super::reps::{Operand, Value, impossible};
use super::{Lowering, Site, reps};
use crate::core::primitives::NumberCase;
use crate::core::types::Types as T;
use crate::ml::build::{call, case, if_else, infix, int, name};
use crate::ml::{Expr, Op, Pattern};
use crate::represent::Rep;
use num_traits::{Signed, ToPrimitive, Zero};

/// An operation on unboxed operands: the conditions under which it is right, and its result.
struct Fast {
    conditions: Vec<Expr>,
    result: Value,
}

/// The operands of a call, all unboxed as `rep`. Each method gives `None` unless they are as it needs them.
struct Unboxed<'a> {
    site: &'a Site<'a>,
    rep: Rep,
    operands: &'a [Expr],
}

impl Unboxed<'_> {
    fn apply<const N: usize>(&self, from: Rep, to: Rep, code: impl FnOnce([Expr; N]) -> Expr) -> Option<Fast> {
        let operands: &[Expr; N] = self.operands.try_into().ok().filter(|_| self.rep == from)?;
        Some(Fast { conditions: vec![], result: Value::new(code(operands.clone()), to) })
    }

    fn integers<const N: usize>(&self, code: impl FnOnce([Expr; N]) -> Expr) -> Option<Fast> {
        self.apply(Rep::Int, Rep::Int, code)
    }

    /// By this function of the platform layer.
    fn reals<const N: usize>(&self, function: &str) -> Option<Fast> {
        self.apply::<N>(Rep::Real, Rep::Real, |operands| call(function, operands.into()))
    }

    fn binary(&self, op: Op, on_reals: &str) -> Option<Fast> {
        self.integers(|[a, b]| infix(op, a, b)).or_else(|| self.reals::<2>(on_reals))
    }

    fn compare(&self, rep: Rep, op: Op) -> Option<Fast> {
        self.apply(rep, Rep::Bool, |[a, b]| infix(op, a, b))
    }

    /// `on_reals` takes the smaller operand first.
    fn order(&self, op: Op, on_reals: &str) -> Option<Fast> {
        let descends = matches!(op, Op::Greater | Op::GreaterEqual);
        let on_reals = |[a, b]: [Expr; 2]| call(on_reals, if descends { vec![b, a] } else { vec![a, b] });
        self.compare(Rep::Int, op).or_else(|| self.apply(Rep::Real, Rep::Bool, on_reals))
    }

    fn sign(&self, op: Op) -> Option<Fast> {
        self.apply(Rep::Int, Rep::Bool, |[a]| infix(op, a, int(0)))
    }

    fn parity(&self, remainder: u8) -> Option<Fast> {
        self.apply(Rep::Int, Rep::Bool, |[a]| infix(Op::Equal, infix(Op::Mod, a, int(2)), int(remainder)))
    }

    /// ML's division floors, which is to truncate only from zero up.
    fn division(&self, op: Op, truncates: bool) -> Option<Fast> {
        let mut fast = self.integers(|[a, b]| infix(op, a, b))?;
        if !matches!(&self.operands[1], Expr::Int(divisor) if divisor.is_positive()) {
            fast.conditions.push(infix(Op::Greater, self.operands[1].clone(), int(0)));
        }
        if truncates && self.site.operands[0].types().meets(T::NEGATIVE) {
            fast.conditions.push(infix(Op::GreaterEqual, self.operands[0].clone(), int(0)));
        }
        Some(fast)
    }

    /// A shift by a small constant is a multiplication or a division.
    fn shift(&self) -> Option<Fast> {
        let Expr::Int(places) = self.operands.get(1)? else { return None };
        let factor: u64 = 1 << places.abs().to_u8().filter(|&places| places <= 60)?;
        self.integers(|[a, _]| infix(if places.is_negative() { Op::Div } else { Op::Mul }, a, int(factor)))
    }
}

/// The inline code of each primitive, if it has any for these operands.
fn fast(number: NumberCase, x: &Unboxed) -> Option<Fast> {
    let less = |a: &Expr, b: &Expr| infix(Op::Less, a.clone(), b.clone());
    let negated = |a: &Expr| infix(Op::Sub, int(0), a.clone());
    match number {
        NumberCase::Add => x.binary(Op::Add, "real_add"),
        NumberCase::Subtract => (x.binary(Op::Sub, "real_sub"))
            .or_else(|| x.integers(|[a]| negated(&a)))
            .or_else(|| x.reals::<1>("real_neg")),
        NumberCase::Multiply => x.binary(Op::Mul, "real_mul"),
        // To divide by an exact zero is an error.
        NumberCase::Divide => x.reals::<2>("real_div").filter(|_| {
            let divisor: &Operand = &x.site.operands[1];
            !divisor.types().meets(T::INT) || matches!(&divisor.atom, Expr::Int(n) if !n.is_zero())
        }),
        NumberCase::Square => (x.integers(|[a]| infix(Op::Mul, a.clone(), a)))
            .or_else(|| x.apply(Rep::Real, Rep::Real, |[a]| call("real_mul", vec![a.clone(), a]))),
        NumberCase::Abs => {
            x.integers(|[a]| if_else(less(&a, &int(0)), negated(&a), a)).or_else(|| x.reals::<1>("real_abs"))
        }
        NumberCase::Min => x.integers(|[a, b]| if_else(less(&a, &b), a, b)),
        NumberCase::Max => x.integers(|[a, b]| if_else(less(&a, &b), b, a)),
        NumberCase::Quotient => x.division(Op::Div, true),
        NumberCase::Remainder => x.division(Op::Mod, true),
        NumberCase::FloorQuotient => x.division(Op::Div, false),
        NumberCase::Modulo => x.division(Op::Mod, false),
        NumberCase::BitwiseAnd => x.integers(|[a, b]| call("shared_bits", vec![a, b])),
        NumberCase::BitwiseIor => x.integers(|[a, b]| call("either_bits", vec![a, b])),
        NumberCase::BitwiseXor => x.integers(|[a, b]| call("differing_bits", vec![a, b])),
        NumberCase::ArithmeticShift => x.shift(),
        NumberCase::Exact | NumberCase::Floor | NumberCase::Ceiling | NumberCase::Round | NumberCase::Truncate => {
            x.integers(|[a]| a)
        }
        NumberCase::Inexact => x.apply(Rep::Real, Rep::Real, |[a]| a),
        NumberCase::Sin => x.reals::<1>("real_sin"),
        NumberCase::Cos => x.reals::<1>("real_cos"),
        NumberCase::Sqrt => x.reals::<1>("real_sqrt").filter(|_| x.site.facts.flow.types(x.site.term).is_only(T::REAL)),
        NumberCase::NumberEqual => x.order(Op::Equal, "real_equal"),
        NumberCase::Less => x.order(Op::Less, "real_less"),
        NumberCase::Greater => x.order(Op::Greater, "real_less"),
        NumberCase::LessEqual => x.order(Op::LessEqual, "real_less_equal"),
        NumberCase::GreaterEqual => x.order(Op::GreaterEqual, "real_less_equal"),
        NumberCase::IsZero => x.sign(Op::Equal),
        NumberCase::IsNegative => x.sign(Op::Less),
        NumberCase::IsPositive => x.sign(Op::Greater),
        NumberCase::IsEven => x.parity(0),
        NumberCase::IsOdd => x.parity(1),
        NumberCase::CharToInteger => x.apply(Rep::Char, Rep::Int, |[code]| code),
        NumberCase::CharEqual => x.compare(Rep::Char, Op::Equal),
        NumberCase::CharLess => x.compare(Rep::Char, Op::Less),
        NumberCase::CharGreater => x.compare(Rep::Char, Op::Greater),
        NumberCase::CharLessEqual => x.compare(Rep::Char, Op::LessEqual),
        NumberCase::CharGreaterEqual => x.compare(Rep::Char, Op::GreaterEqual),
    }
}

/// An integer constant that a float holds exactly.
fn small_constant(operand: &Operand) -> Option<f64> {
    if let Expr::Int(value) = &operand.atom {
        value.to_i32().filter(|_| operand.rep == Rep::Int).map(f64::from)
    } else {
        None
    }
}

impl Lowering<'_> {
    pub(super) fn number(&mut self, number: NumberCase, site: &Site) -> Option<Value> {
        let numeric = |operand: &Operand| operand.types() & T::NUMBER;
        let all = |holds: &dyn Fn(&Operand) -> bool| site.operands.iter().all(holds);
        // An exact integer is made inexact for arithmetic, but has to be compared exactly.
        let rounds = site.prim.result != T::BOOLEAN;
        let is_real = |operand: &Operand| {
            numeric(operand).meets(T::REAL)
                || small_constant(operand).is_some()
                || rounds && numeric(operand).is_only(T::INT)
        };
        // What `read` gives may be a float, but that is no reason to link floating point into a program.
        let uses_floats = number == NumberCase::Inexact || !all(&|operand| !operand.types().meets(T::OWN_REAL));
        let possible: [(bool, Rep); 3] = [
            (all(&|operand| operand.types().meets(T::CHAR)), Rep::Char),
            (uses_floats && all(&is_real), Rep::Real),
            (all(&|operand| operand.types().meets(T::INT)), Rep::Int),
        ];
        let operands: &[Expr] = &Vec::from_iter(site.operands.iter().map(|operand| operand.atom.clone()));
        let applies =
            |&(possible, rep): &(bool, Rep)| possible && fast(number, &Unboxed { site, rep, operands }).is_some();
        let ways: Vec<Rep> = possible.into_iter().filter(applies).map(|(_, rep)| rep).collect();
        let is_sure = all(&|operand| operand.rep != Rep::Boxed || numeric(operand).within(T::INT));
        (!ways.is_empty() && (is_sure || !self.cold)).then(|| self.first_that_fits(number, site, &ways))
    }

    /// The call by the first way whose type the operands have, and otherwise by the runtime.
    fn first_that_fits(&mut self, number: NumberCase, site: &Site, ways: &[Rep]) -> Value {
        let Some((&rep, others)) = ways.split_first() else { return self.general(site) };
        let mut tests: Vec<(Expr, Pattern)> = vec![];
        let numbers: Vec<Expr> =
            site.operands.iter().map(|operand| self.unboxed_operand(site, operand, rep, &mut tests)).collect();
        let Some(Fast { conditions, result }) = fast(number, &Unboxed { site, rep, operands: &numbers }) else {
            return self.general(site);
        };
        if tests.is_empty() && conditions.is_empty() {
            return result;
        }
        let rep = if tests.is_empty() || result.rep == Rep::Bool { result.rep } else { Rep::Boxed };
        let otherwise = |this: &mut Self, ways: &[Rep]| {
            this.block(|this| {
                let value = this.first_that_fits(number, site, ways);
                this.convert(value, rep)
            })
        };
        let mut expr = self.convert(result, rep);
        if let Some(condition) = conditions.into_iter().reduce(|first, second| infix(Op::AndAlso, first, second)) {
            expr = if_else(condition, expr, otherwise(self, &[]));
        }
        // Only if the first operand is not of this type can both be of another.
        for (position, (subject, pattern)) in tests.into_iter().enumerate().rev() {
            let fallback = otherwise(self, if position == 0 { others } else { &[] });
            expr = case(subject, vec![(pattern, expr), (Pattern::Wildcard, fallback)]);
        }
        Value::new(expr, rep)
    }

    fn unboxed_operand(&mut self, site: &Site, operand: &Operand, rep: Rep, tests: &mut Vec<(Expr, Pattern)>) -> Expr {
        let usable = operand.types() & if rep == Rep::Char { T::CHAR } else { T::NUMBER };
        let certain =
            |this: &mut Self, rep: Rep| {
                this.unbox(operand.value(), rep, |this| {
                    if usable == operand.types() { impossible() } else { this.failure(site) }
                })
            };
        match (rep, small_constant(operand)) {
            (Rep::Real, Some(value)) => self.context.real(value),
            // This is not named, so it is computed only once the other operand has turned out to be a float.
            (Rep::Real, None) if usable.within(T::INT) => {
                call("real_native", vec![call("float_of_int", vec![certain(self, Rep::Int)])])
            }
            (Rep::Real, None) if usable.within(T::REAL) => certain(self, rep),
            (Rep::Int | Rep::Char, _) if usable.within(T::INT | T::CHAR) => certain(self, rep),
            _ => self.speculate(operand, &name(reps::constructor(rep).unwrap_or("Int")), 1, tests),
        }
    }
}
