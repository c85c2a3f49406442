//! Constants that both Guile and Chez Scheme read as we do. What they have no common syntax for is built.

use crate::deep::deep;
use crate::reader::{Datum, DatumKind};

pub enum Portable {
    Literal(String),
    /// An expression that makes the datum. It must be evaluated only once.
    Built(String),
}

pub fn constant(datum: &Datum) -> Portable {
    match (literal(datum, has_labels(datum)), &datum.kind) {
        (Some(text), DatumKind::Boolean(_) | DatumKind::Number(_) | DatumKind::Char(_) | DatumKind::String(_)) => {
            Portable::Literal(text)
        }
        (Some(text), _) => Portable::Literal(format!("'{text}")),
        (None, _) => Portable::Built(built(datum)),
    }
}

/// Whether R6RS reads the name as a symbol with no escapes.
pub fn is_identifier(name: &str) -> bool {
    let is_initial = |c: char| c.is_alphabetic() || "!$%&*/:<=>?^_~".contains(c);
    let is_subsequent = |c: char| is_initial(c) || c.is_ascii_digit() || "+-.@".contains(c);
    ["+", "-", "..."].contains(&name)
        || (name.starts_with(is_initial) || name.starts_with("->")) && name.chars().all(is_subsequent)
}

fn character(c: char) -> String {
    match c {
        ' ' => "#\\space".to_owned(),
        '\n' => "#\\newline".to_owned(),
        '!'..='~' => format!("#\\{c}"),
        _ => format!("#\\x{:x}", c as u32),
    }
}

/// Whether a string can hold it as it is, or by an escape of one letter.
fn is_plain(c: char) -> bool {
    "\x07\x08\t\n\r".contains(c) || !(c.is_control() || c == '\u{2028}')
}

fn parts(datum: &Datum) -> Vec<&Datum> {
    match &datum.kind {
        DatumKind::List(items, tail) => items.iter().chain(tail.as_deref()).collect(),
        DatumKind::Vector(items) => items.iter().collect(),
        _ => Vec::new(),
    }
}

fn has_labels(datum: &Datum) -> bool {
    matches!(datum.kind, DatumKind::Labelled(..)) || deep(|| parts(datum).into_iter().any(has_labels))
}

/// Only Chez Scheme reads labels, so a datum that has them may as well have R6RS's `escapes`.
fn literal(datum: &Datum, escapes: bool) -> Option<String> {
    let all = |items: &[Datum]| {
        let texts: Option<Vec<String>> = items.iter().map(|item| deep(|| literal(item, escapes))).collect();
        texts.map(|texts| texts.join(" "))
    };
    Some(match &datum.kind {
        DatumKind::Char(c) => character(*c),
        DatumKind::Symbol(name) if is_identifier(name) => name.to_string(),
        DatumKind::Symbol(name) if name.is_empty() => escapes.then(|| "||".to_owned())?,
        DatumKind::Symbol(name) => escapes.then(|| name.chars().map(|c| format!("\\x{:x};", c as u32)).collect())?,
        DatumKind::String(text) if !escapes && !text.chars().all(is_plain) => return None,
        DatumKind::Bytevector(_) => datum.to_string().replacen("#u8", "#vu8", 1),
        DatumKind::List(items, None) => format!("({})", all(items)?),
        DatumKind::List(items, Some(tail)) => format!("({} . {})", all(items)?, deep(|| literal(tail, escapes))?),
        DatumKind::Vector(items) => format!("#({})", all(items)?),
        DatumKind::Labelled(label, inner) => format!("#{label}={}", deep(|| literal(inner, escapes))?),
        _ => datum.to_string(),
    })
}

fn built(datum: &Datum) -> String {
    let string = |text: &str| match text.chars().all(is_plain) {
        true => DatumKind::String(text.into()).to_string(),
        false => format!("(string{})", text.chars().map(|c| format!(" {}", character(c))).collect::<String>()),
    };
    let operands = || parts(datum).into_iter().map(|part| format!(" {}", deep(|| built(part)))).collect::<String>();
    match &datum.kind {
        DatumKind::Symbol(name) if !is_identifier(name) => format!("(string->symbol {})", string(name)),
        DatumKind::String(text) => string(text),
        DatumKind::List(_, None) => format!("(list{})", operands()),
        DatumKind::List(_, Some(_)) => format!("(cons*{})", operands()),
        DatumKind::Vector(_) => format!("(vector{})", operands()),
        _ => format!("'{}", literal(datum, true).unwrap_or_default()),
    }
}
