//! Scheme data as the reader gives them, and as `quote` holds them.

use crate::deep::deep;
use crate::limits;
use crate::reader;
use crate::span::Span;
use num_bigint::BigInt;
use num_rational::BigRational;
use std::fmt::{self, Display, Formatter, Write};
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

impl Display for Number {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        match self {
            Number::Integer(integer) => write!(out, "{integer}"),
            Number::Ratio(ratio) => write!(out, "{ratio}"),
            Number::Real(real) if real.is_nan() => out.write_str("+nan.0"),
            Number::Real(real) if real.is_infinite() => out.write_str(if *real > 0.0 { "+inf.0" } else { "-inf.0" }),
            Number::Real(real) => write!(out, "{real:?}"),
            Number::Complex(real, imaginary) => {
                let imaginary: String = imaginary.to_string();
                write!(out, "{real}{}{imaginary}i", if imaginary.starts_with(['+', '-']) { "" } else { "+" })
            }
        }
    }
}

/// Writes the datum on one line, so that it reads back the same.
impl Display for Datum {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        self.kind.fmt(out)
    }
}

impl Display for DatumKind {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        deep(|| match self {
            DatumKind::Boolean(value) => out.write_str(if *value { "#t" } else { "#f" }),
            DatumKind::Number(number) => number.fmt(out),
            DatumKind::Char(c) => match CHARACTER_NAMES.iter().find(|(_, named)| named == c) {
                Some((name, _)) => write!(out, "#\\{name}"),
                None if c.is_control() || c.is_whitespace() => write!(out, "#\\x{:x}", *c as u32),
                None => write!(out, "#\\{c}"),
            },
            DatumKind::String(text) => write_delimited(out, text, '"'),
            DatumKind::Symbol(name) if reader::is_plain_symbol(name) => out.write_str(name),
            DatumKind::Symbol(name) => write_delimited(out, name, '|'),
            DatumKind::List(items, tail) => write_sequence(out, "(", items, tail.as_deref()),
            DatumKind::Vector(items) => write_sequence(out, "#(", items, None),
            DatumKind::Bytevector(bytes) => write_sequence(out, "#u8(", bytes, None),
            DatumKind::Labelled(label, datum) => write!(out, "#{label}={datum}"),
            DatumKind::Reference(label) => write!(out, "#{label}#"),
        })
    }
}

fn write_sequence<T: Display>(out: &mut Formatter, open: &str, items: &[T], tail: Option<&T>) -> fmt::Result {
    out.write_str(open)?;
    for (index, item) in items.iter().enumerate() {
        write!(out, "{}{item}", if index == 0 { "" } else { " " })?;
    }
    if let Some(tail) = tail {
        write!(out, " . {tail}")?;
    }
    out.write_char(')')
}

fn write_delimited(out: &mut Formatter, text: &str, delimiter: char) -> fmt::Result {
    out.write_char(delimiter)?;
    for c in text.chars() {
        match ESCAPES.iter().find(|(_, escaped)| *escaped == c) {
            Some((letter, _)) => write!(out, "\\{letter}")?,
            None if c == delimiter || c == '\\' => write!(out, "\\{c}")?,
            None if c.is_control() => write!(out, "\\x{:x};", c as u32)?,
            None => out.write_char(c)?,
        }
    }
    out.write_char(delimiter)
}
