//! Scheme data as the reader gives them, and as `quote` holds them.

use crate::limits;
use crate::span::Span;
use num_bigint::BigInt;
use num_rational::BigRational;
use std::rc::Rc;

#[derive(Clone, Debug)]
pub struct Datum {
    pub kind: DatumKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum DatumKind {
    Boolean(bool),
    Number(Number),
    Char(char),
    String(Rc<str>),
    Symbol(Rc<str>),
    /// `(a b)`, or with a tail `(a b . c)`. With no items it is the empty list, and has no tail.
    List(Vec<Datum>, Option<Box<Datum>>),
    Vector(Vec<Datum>),
    Bytevector(Vec<u8>),
    /// `#0=datum`
    Labelled(u32, Box<Datum>),
    /// `#0#`, whose label is earlier in the same outermost datum.
    Reference(u32),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Number {
    Integer(BigInt),
    /// In lowest terms, with a denominator above 1.
    Ratio(BigRational),
    Real(f64),
    /// Two parts that are not complex; the second is not an exact zero.
    Complex(Box<Number>, Box<Number>),
}

/// The characters that have a name after `#\`. The first name of a character is the one that is written.
pub const CHARACTER_NAMES: [(&str, char); 14] = [
    ("alarm", '\x07'),
    ("backspace", '\x08'),
    ("delete", '\x7f'),
    ("escape", '\x1b'),
    ("newline", '\n'),
    ("null", '\0'),
    ("return", '\r'),
    ("space", ' '),
    ("tab", '\t'),
    ("nul", '\0'),
    ("linefeed", '\n'),
    ("esc", '\x1b'),
    ("rubout", '\x7f'),
    ("altmode", '\x1b'),
];

/// The letters that stand for a character after `\` in a string or between bars.
pub const ESCAPES: [(char, char); 5] = [('a', '\x07'), ('b', '\x08'), ('t', '\t'), ('n', '\n'), ('r', '\r')];

impl DatumKind {
    /// What this datum, without those inside it, counts for against the limits on size.
    pub fn weight(&self) -> usize {
        let bytes: usize = match self {
            DatumKind::Number(number) => number.digits(),
            DatumKind::String(text) => text.len(),
            DatumKind::Bytevector(bytes) => bytes.len(),
            _ => 0,
        };
        1 + bytes / limits::BYTES_PER_DATUM
    }
}

impl Number {
    /// Roughly how many decimal digits its exact parts have.
    fn digits(&self) -> usize {
        let digits = |integer: &BigInt| integer.bits() as usize * 3 / 10;
        match self {
            Number::Integer(integer) => digits(integer),
            Number::Ratio(ratio) => digits(ratio.numer()) + digits(ratio.denom()),
            Number::Real(_) => 0,
            Number::Complex(real, imaginary) => real.digits() + imaginary.digits(),
        }
    }
}
