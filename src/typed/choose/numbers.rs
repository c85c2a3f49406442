//! Arithmetic and comparison on unboxed integers, floats and characters.

use super::{Chooser, Site};
use crate::core::primitives::NumberCase;
use crate::core::types::Types as T;
use crate::represent::Rep;
use crate::typed::{Expr, Formula, Operation, Operator as Op, Taken, Way};
use num_traits::{Signed, ToPrimitive, Zero};

fn infix(op: Op, left: Formula, right: Formula) -> Formula {
    left.infix(op, right)
}

fn function(name: &'static str, from: Rep, to: Rep, operands: impl Into<Vec<Formula>>) -> Formula {
    Formula::Function { name, from, to, operands: operands.into() }
}

const ZERO: Formula = Formula::ZERO;
/// The furthest that bits are shifted in line.
const FURTHEST: u8 = 60;
const FIRST_SURROGATE: Formula = Formula::Integer(0xD800);

/// The operands of a call, supposing that all are unboxed as `rep`. Each method gives `None` unless they are as it
/// needs them.
struct Unboxed<'a> {
    site: &'a Site<'a>,
    rep: Rep,
    /// The types of the call's value.
    result: T,
}

impl Unboxed<'_> {
    fn apply<const N: usize>(&self, from: Rep, to: Rep, code: impl FnOnce([Formula; N]) -> Formula) -> Option<Way> {
        let taken = |position: usize| {
            let operand: &Expr = &self.site.operands[position];
            let usable: T = operand.types & if from == Rep::Char { T::CHAR } else { T::NUMBER };
            match (from, small_constant(self.site, position)) {
                (Rep::Real, Some(value)) => Taken::Constant(value),
                (Rep::Real, None) if usable.within(T::INT) => Taken::Floated,
                (Rep::Real, None) if usable.within(T::REAL) => Taken::Sure,
                (Rep::Int | Rep::Char, _) if usable.within(T::INT | T::CHAR) => Taken::Sure,
                _ => Taken::Guessed,
            }
        };
        (self.rep == from && self.site.operands.len() == N).then(|| {
            let formula: Formula = code(std::array::from_fn(Formula::Operand));
            Way { rep: from, operands: (0..N).map(taken).collect(), conditions: vec![], formula, result: to }
        })
    }

    fn integers<const N: usize>(&self, code: impl FnOnce([Formula; N]) -> Formula) -> Option<Way> {
        self.apply(Rep::Int, Rep::Int, code)
    }

    /// By this function of the runtime, on two integers.
    fn bits(&self, name: &'static str) -> Option<Way> {
        self.integers::<2>(|operands| function(name, Rep::Int, Rep::Int, operands))
    }

    /// By this function of the runtime, on the code of a character.
    fn of_code(&self, name: &'static str, to: Rep) -> Option<Way> {
        self.apply::<1>(Rep::Char, to, |code| function(name, Rep::Int, to, code))
    }

    /// By this function of the platform layer.
    fn reals<const N: usize>(&self, name: &'static str) -> Option<Way> {
        self.apply::<N>(Rep::Real, Rep::Real, |operands| function(name, Rep::Real, Rep::Real, operands))
    }

    fn binary(&self, op: Op, on_reals: &'static str) -> Option<Way> {
        self.integers(|[a, b]| infix(op, a, b)).or_else(|| self.reals::<2>(on_reals))
    }

    fn compare(&self, rep: Rep, op: Op) -> Option<Way> {
        self.apply(rep, Rep::Bool, |[a, b]| infix(op, a, b))
    }

    /// `on_reals` takes the smaller operand first.
    fn order(&self, op: Op, on_reals: &'static str) -> Option<Way> {
        let descends: bool = matches!(op, Op::Greater | Op::GreaterEqual);
        let on_reals =
            |[a, b]: [Formula; 2]| function(on_reals, Rep::Real, Rep::Bool, if descends { [b, a] } else { [a, b] });
        self.compare(Rep::Int, op).or_else(|| self.apply(Rep::Real, Rep::Bool, on_reals))
    }

    fn sign(&self, op: Op) -> Option<Way> {
        self.apply(Rep::Int, Rep::Bool, |[a]| infix(op, a, ZERO))
    }

    fn parity(&self, remainder: i64) -> Option<Way> {
        let [two, remainder] = [2, remainder].map(Formula::Integer);
        self.apply(Rep::Int, Rep::Bool, |[a]| infix(Op::Equal, infix(Op::Mod, a, two), remainder))
    }

    /// ML's division floors, which is to truncate only from zero up.
    fn division(&self, op: Op, truncates: bool) -> Option<Way> {
        let mut way: Way = self.integers(|[a, b]| {
            let floored: Formula = infix(op, a.clone(), b.clone());
            if truncates && self.site.operands[0].types.meets(T::NEGATIVE) {
                Formula::if_less(&a, &ZERO, infix(op, a.clone().negated(), b).negated(), floored)
            } else {
                floored
            }
        })?;
        if !self.site.terms[1].as_integer().is_some_and(Signed::is_positive) {
            way.conditions.push(infix(Op::Greater, Formula::Operand(1), ZERO));
        }
        Some(way)
    }

    /// To keep a constant number of the lowest bits is to take a remainder.
    fn mask(&self) -> Option<Way> {
        let modulus = |position: usize| {
            let ones: i64 = self.site.terms.get(position)?.as_integer()?.to_i64()?;
            ((0..1 << 60).contains(&ones) && ones & (ones + 1) == 0).then(|| (position, Formula::Integer(ones + 1)))
        };
        let (position, modulus) = modulus(1).or_else(|| modulus(0))?;
        self.integers(|[a, b]| infix(Op::Mod, if position == 1 { a } else { b }, modulus))
    }

    /// A shift by a small constant is a multiplication or a division.
    fn shift(&self) -> Option<Way> {
        let places = self.site.terms.get(1)?.as_integer()?;
        let factor = Formula::Integer(1 << places.abs().to_u8().filter(|&places| places <= FURTHEST)?);
        self.integers(|[a, _]| infix(if places.is_negative() { Op::Div } else { Op::Mul }, a, factor))
    }

    /// A shift by a variable, if that turns out to be small.
    fn short_shift(&self) -> Option<Way> {
        let [least, most] = [-1, 1].map(|sign| Formula::Integer(sign * i64::from(FURTHEST)));
        let bounds =
            [infix(Op::LessEqual, least, Formula::Operand(1)), infix(Op::LessEqual, Formula::Operand(1), most)];
        Some(Way { conditions: bounds.into(), ..self.bits("short_shift")? })
    }
}

/// The inline code of each primitive, if it has any for these operands.
fn way(number: NumberCase, x: &Unboxed) -> Option<Way> {
    match number {
        NumberCase::Add => x.binary(Op::Add, "real_add"),
        NumberCase::Subtract => (x.binary(Op::Sub, "real_sub"))
            .or_else(|| x.integers(|[a]| a.negated()))
            .or_else(|| x.reals::<1>("real_neg")),
        NumberCase::Multiply => x.binary(Op::Mul, "real_mul"),
        // To divide by an exact zero is an error.
        NumberCase::Divide => x.reals::<2>("real_div").filter(|_| {
            !x.site.operands[1].types.meets(T::INT) || x.site.terms[1].as_integer().is_some_and(|n| !n.is_zero())
        }),
        NumberCase::Square => (x.integers(|[a]| infix(Op::Mul, a.clone(), a))).or_else(|| {
            x.apply(Rep::Real, Rep::Real, |[a]| function("real_mul", Rep::Real, Rep::Real, [a.clone(), a]))
        }),
        NumberCase::Abs => x
            .integers(|[a]| Formula::if_less(&a, &ZERO, a.clone().negated(), a.clone()))
            .or_else(|| x.reals::<1>("real_abs")),
        NumberCase::Min => x.integers(|[a, b]| Formula::if_less(&a, &b, a.clone(), b.clone())),
        NumberCase::Max => x.integers(|[a, b]| Formula::if_less(&a, &b, b.clone(), a.clone())),
        NumberCase::Quotient => x.division(Op::Div, true),
        NumberCase::Remainder => x.division(Op::Mod, true),
        NumberCase::FloorQuotient => x.division(Op::Div, false),
        NumberCase::Modulo => x.division(Op::Mod, false),
        NumberCase::BitwiseAnd => x.mask().or_else(|| x.bits("shared_bits")),
        NumberCase::BitwiseIor => x.bits("either_bits"),
        NumberCase::BitwiseXor => x.bits("differing_bits"),
        NumberCase::ArithmeticShift => x.shift().or_else(|| x.short_shift()),
        NumberCase::Exact | NumberCase::Floor | NumberCase::Ceiling | NumberCase::Round | NumberCase::Truncate => {
            x.integers(|[a]| a)
        }
        NumberCase::Inexact => x.apply(Rep::Real, Rep::Real, |[a]| a),
        NumberCase::Sin => x.reals::<1>("real_sin"),
        NumberCase::Cos => x.reals::<1>("real_cos"),
        NumberCase::Sqrt => x.reals::<1>("real_sqrt").filter(|_| x.result.is_only(T::REAL)),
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
        NumberCase::IntegerToChar => x.apply(Rep::Int, Rep::Char, |[code]| code).map(|way| {
            let bounds = [
                infix(Op::LessEqual, ZERO, Formula::Operand(0)),
                infix(Op::Less, Formula::Operand(0), FIRST_SURROGATE),
            ];
            Way { conditions: bounds.into(), ..way }
        }),
        NumberCase::IsCharAlphabetic => x.of_code("is_alphabetic_code", Rep::Bool),
        NumberCase::IsCharNumeric => x.of_code("is_numeric_code", Rep::Bool),
        NumberCase::IsCharWhitespace => x.of_code("is_whitespace_code", Rep::Bool),
        NumberCase::IsCharUpperCase => x.of_code("is_upper_case_code", Rep::Bool),
        NumberCase::IsCharLowerCase => x.of_code("is_lower_case_code", Rep::Bool),
        NumberCase::CharUpcase => x.of_code("upcase_code", Rep::Char),
        NumberCase::CharDowncase => x.of_code("downcase_code", Rep::Char),
        NumberCase::CharEqual => x.compare(Rep::Char, Op::Equal),
        NumberCase::CharLess => x.compare(Rep::Char, Op::Less),
        NumberCase::CharGreater => x.compare(Rep::Char, Op::Greater),
        NumberCase::CharLessEqual => x.compare(Rep::Char, Op::LessEqual),
        NumberCase::CharGreaterEqual => x.compare(Rep::Char, Op::GreaterEqual),
    }
}

/// The operand at `position`, if it is an integer constant that a float holds exactly.
fn small_constant(site: &Site, position: usize) -> Option<f64> {
    site.terms[position].as_integer()?.to_i32().map(f64::from)
}

impl Chooser<'_> {
    pub(super) fn number(&self, number: NumberCase, site: &Site) -> Option<(Operation, Rep)> {
        let numeric = |operand: &Expr| operand.types & T::NUMBER;
        let all = |holds: &dyn Fn(&Expr) -> bool| site.operands.iter().all(holds);
        // An exact integer is made inexact for arithmetic, but has to be compared exactly.
        let rounds: bool = site.prim.result != T::BOOLEAN;
        let is_real = |(position, operand): (usize, &Expr)| {
            numeric(operand).meets(T::REAL)
                || small_constant(site, position).is_some()
                || rounds && numeric(operand).is_only(T::INT)
        };
        // What `read` gives may be a float, but that is no reason to link floating point into a program.
        let uses_floats: bool = number == NumberCase::Inexact || !all(&|operand| !operand.types.meets(T::OWN_REAL));
        let possible: [(bool, Rep); 3] = [
            (all(&|operand| operand.types.meets(T::CHAR)), Rep::Char),
            (uses_floats && site.operands.iter().enumerate().all(is_real), Rep::Real),
            (all(&|operand| operand.types.meets(T::INT)), Rep::Int),
        ];
        let result: T = self.shape(site.term).types;
        let reps = possible.into_iter().filter_map(|(possible, rep)| possible.then_some(rep));
        let mut ways: Vec<Way> = reps.filter_map(|rep| way(number, &Unboxed { site, rep, result })).collect();
        let guesses = |way: &Way| way.operands.contains(&Taken::Guessed);
        // A way that guesses nothing leaves nothing for those after it.
        ways.truncate(ways.iter().position(|way| !guesses(way)).map_or(ways.len(), |sure| sure + 1));
        let first: &Way = ways.first()?;
        let rep: Rep = if !guesses(first) || first.result == Rep::Bool { first.result } else { Rep::Boxed };
        let is_sure: bool = all(&|operand| operand.rep != Rep::Boxed || numeric(operand).within(T::INT));
        (is_sure || !self.cold).then_some((Operation::Numbers(ways), rep))
    }
}
