//! Number literals, as in section 7.1.1 of R7RS.

use super::datum::Number;
use crate::diagnostic::{Diagnostic, quoted};
use crate::limits::{self, FRACTION_DIGITS, INTEGER_DIGITS};
use crate::span::Span;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive, Zero};

/// A real number as it is spelt, without its sign.
#[derive(Clone, Copy)]
enum Magnitude<'t> {
    Integer(&'t str),
    Fraction(&'t str, &'t str),
    Decimal { whole: &'t str, fraction: &'t str, exponent: &'t str },
    Infinity,
    NotANumber,
}

#[derive(Clone, Copy)]
struct Real<'t> {
    negative: bool,
    magnitude: Magnitude<'t>,
}

enum Shape<'t> {
    Real(Real<'t>),
    Rectangular(Real<'t>, Real<'t>),
    Polar(Real<'t>, Real<'t>),
}

/// Text that has the syntax of a number. Whether it has a value is another matter: `1/0` has none.
pub struct Numeral<'t> {
    text: &'t str,
    radix: u32,
    /// What a prefix `#e` or `#i` asks for.
    exact: Option<bool>,
    shape: Shape<'t>,
}

impl<'t> Numeral<'t> {
    pub fn parse(text: &'t str) -> Option<Numeral<'t>> {
        if !text.starts_with(|c: char| c.is_ascii_digit() || matches!(c, '+' | '-' | '.' | '#')) {
            return None;
        }
        let (mut radix, mut exact): (Option<u32>, Option<bool>) = (None, None);
        let mut rest: &str = text;
        while let [b'#', letter, ..] = rest.as_bytes() {
            match (letter.to_ascii_lowercase(), radix, exact) {
                (b'b', None, _) => radix = Some(2),
                (b'o', None, _) => radix = Some(8),
                (b'd', None, _) => radix = Some(10),
                (b'x', None, _) => radix = Some(16),
                (letter @ (b'e' | b'i'), _, None) => exact = Some(letter == b'e'),
                _ => return None,
            }
            rest = &rest[2..];
        }
        let radix: u32 = radix.unwrap_or(10);
        Some(Numeral { text, radix, exact, shape: Scanner { rest, radix }.shape()? })
    }

    pub fn value(&self, span: Span) -> Result<Number, Diagnostic> {
        match self.shape {
            Shape::Real(real) => self.real(real, span),
            Shape::Rectangular(real, imaginary) => Ok(complex(self.real(real, span)?, self.real(imaginary, span)?)),
            Shape::Polar(length, angle) => {
                let (length, angle) = (self.real(length, span)?, self.real(angle, span)?);
                if is_exact_zero(&angle) || is_exact_zero(&length) {
                    return Ok(length);
                }
                let (length, angle) = (to_float(&length), to_float(&angle));
                Ok(complex(self.float(length * angle.cos(), span)?, self.float(length * angle.sin(), span)?))
            }
        }
    }

    fn real(&self, real: Real, span: Span) -> Result<Number, Diagnostic> {
        let signed = |value: f64| if real.negative { -value } else { value };
        let (numerator, denominator): (BigInt, BigInt) = match real.magnitude {
            Magnitude::Infinity => return self.float(signed(f64::INFINITY), span),
            Magnitude::NotANumber => return self.float(f64::NAN, span),
            Magnitude::Decimal { whole, fraction, exponent } if self.exact != Some(true) => {
                let value: f64 = format!("0{whole}.{fraction}e{exponent}").parse().unwrap_or(f64::NAN);
                return Ok(Number::Real(signed(value)));
            }
            Magnitude::Decimal { whole, fraction, exponent } => self.exact_decimal(whole, fraction, exponent, span)?,
            Magnitude::Integer(digits) => (self.integer(digits, INTEGER_DIGITS, span)?, 1.into()),
            Magnitude::Fraction(above, below) => {
                (self.integer(above, FRACTION_DIGITS, span)?, self.integer(below, FRACTION_DIGITS, span)?)
            }
        };
        if denominator.is_zero() {
            return Err(Diagnostic::error(span, format!("{} divides by zero", quoted(self.text))));
        }
        let value: Number = exact(if real.negative { -numerator } else { numerator }, denominator);
        Ok(if self.exact == Some(false) { Number::Real(signed(to_float(&value).abs())) } else { value })
    }

    /// `#e1.25e1` => (125, 10)
    fn exact_decimal(
        &self,
        whole: &str,
        fraction: &str,
        power: &str,
        span: Span,
    ) -> Result<(BigInt, BigInt), Diagnostic> {
        let digits: String = format!("{whole}{fraction}");
        let power: i64 = power.parse::<i32>().map_or(i64::from(i32::MAX), i64::from) - fraction.len() as i64;
        let zeros: usize = power.unsigned_abs() as usize;
        let scale = || BigInt::from(10).pow(zeros as u32);
        if power >= 0 {
            within(digits.len() + zeros, INTEGER_DIGITS, span)?;
            Ok((self.integer(&digits, INTEGER_DIGITS, span)? * scale(), 1.into()))
        } else {
            within(zeros + 1, FRACTION_DIGITS, span)?;
            Ok((self.integer(&digits, FRACTION_DIGITS, span)?, scale()))
        }
    }

    fn integer(&self, digits: &str, limit: usize, span: Span) -> Result<BigInt, Diagnostic> {
        within(digits.len(), limit, span)?;
        Ok(match u64::from_str_radix(digits, self.radix) {
            Ok(small) => small.into(),
            Err(_) => BigInt::parse_bytes(digits.as_bytes(), self.radix).unwrap_or_default(),
        })
    }

    /// A value that could only be had as a float, made exact if the prefix asks for that.
    fn float(&self, value: f64, span: Span) -> Result<Number, Diagnostic> {
        if self.exact != Some(true) {
            return Ok(Number::Real(value));
        }
        match BigRational::from_float(value).map(BigRational::into_raw) {
            Some((numerator, denominator)) => Ok(exact(numerator, denominator)),
            None => Err(Diagnostic::error(span, format!("{} has no exact value", quoted(self.text)))),
        }
    }
}

fn within(digits: usize, limit: usize, span: Span) -> Result<(), Diagnostic> {
    if digits <= limit {
        return Ok(());
    }
    Err(limits::exceeded(span, "this number is too large to write as a literal", limit, "digits")
        .with_hint("compute it when the program runs, with `expt` for instance"))
}

fn exact(numerator: BigInt, denominator: BigInt) -> Number {
    if denominator.is_positive() && denominator.bits() == 1 {
        return Number::Integer(numerator);
    }
    let ratio: BigRational = BigRational::new(numerator, denominator);
    if ratio.is_integer() { Number::Integer(ratio.into_raw().0) } else { Number::Ratio(ratio) }
}

fn is_exact_zero(number: &Number) -> bool {
    matches!(number, Number::Integer(integer) if integer.is_zero())
}

fn complex(real: Number, imaginary: Number) -> Number {
    if is_exact_zero(&imaginary) { real } else { Number::Complex(Box::new(real), Box::new(imaginary)) }
}

fn to_float(number: &Number) -> f64 {
    match number {
        Number::Integer(integer) => integer.to_f64(),
        Number::Ratio(ratio) => ratio.to_f64(),
        Number::Real(real) => Some(*real),
        Number::Complex(..) => None,
    }
    .unwrap_or(f64::NAN)
}

struct Scanner<'t> {
    rest: &'t str,
    radix: u32,
}

impl<'t> Scanner<'t> {
    fn shape(mut self) -> Option<Shape<'t>> {
        let zero = Real { negative: false, magnitude: Magnitude::Integer("0") };
        if let Some(imaginary) = self.imaginary() {
            return Some(Shape::Rectangular(zero, imaginary));
        }
        let first: Real = self.real()?;
        if self.rest.is_empty() {
            Some(Shape::Real(first))
        } else if self.eat("@") {
            self.real().filter(|_| self.rest.is_empty()).map(|angle| Shape::Polar(first, angle))
        } else {
            self.imaginary().map(|imaginary| Shape::Rectangular(first, imaginary))
        }
    }

    /// All that is left, if it is a sign, an optional magnitude and `i`.
    fn imaginary(&self) -> Option<Real<'t>> {
        let rest: &str = self.rest.strip_suffix(['i', 'I']).filter(|rest| rest.starts_with(['+', '-']))?;
        if rest.len() == 1 {
            return Some(Real { negative: rest == "-", magnitude: Magnitude::Integer("1") });
        }
        let mut scanner = Scanner { rest, radix: self.radix };
        scanner.real().filter(|_| scanner.rest.is_empty())
    }

    fn real(&mut self) -> Option<Real<'t>> {
        let negative: bool = self.eat("-");
        let signed: bool = negative || self.eat("+");
        let magnitude: Magnitude = if signed && self.eat("inf.0") {
            Magnitude::Infinity
        } else if signed && self.eat("nan.0") {
            Magnitude::NotANumber
        } else {
            self.finite()?
        };
        Some(Real { negative, magnitude })
    }

    fn finite(&mut self) -> Option<Magnitude<'t>> {
        let whole: &str = self.digits();
        if self.eat("/") {
            let below: &str = self.digits();
            return (!whole.is_empty() && !below.is_empty()).then_some(Magnitude::Fraction(whole, below));
        }
        let fraction: Option<&str> = (self.radix == 10 && self.eat(".")).then(|| self.digits());
        if whole.is_empty() && fraction.is_none_or(str::is_empty) {
            return None;
        }
        let exponent: &str = if self.radix == 10 && ["e", "s", "f", "d", "l"].iter().any(|marker| self.eat(marker)) {
            self.exponent()?
        } else if fraction.is_some() {
            "0"
        } else {
            return Some(Magnitude::Integer(whole));
        };
        Some(Magnitude::Decimal { whole, fraction: fraction.unwrap_or(""), exponent })
    }

    fn exponent(&mut self) -> Option<&'t str> {
        let start: &str = self.rest;
        let sign: usize = usize::from(self.eat("-") || self.eat("+"));
        let digits: usize = self.digits().len();
        (digits > 0).then(|| &start[..sign + digits])
    }

    fn digits(&mut self) -> &'t str {
        let (digits, rest) =
            self.rest.split_at(self.rest.find(|c: char| !c.is_digit(self.radix)).unwrap_or(self.rest.len()));
        self.rest = rest;
        digits
    }

    /// Passes over `word`, in either case, if it comes next.
    fn eat(&mut self, word: &str) -> bool {
        let found: bool = self.rest.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word));
        if found {
            self.rest = &self.rest[word.len()..];
        }
        found
    }
}
