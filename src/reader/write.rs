//! Data to text that reads back the same.

use super::atoms::is_plain_symbol;
use super::datum::{CHARACTER_NAMES, Datum, DatumKind, ESCAPES, Number};
use crate::deep::deep;
use std::fmt::{self, Display, Formatter, Write};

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
            DatumKind::Symbol(name) if is_plain_symbol(name) => out.write_str(name),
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
