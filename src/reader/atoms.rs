//! What the text of one token means: identifiers, characters, strings and what follows `#`.

use super::datum::{CHARACTER_NAMES, DatumKind, ESCAPES};
use super::decode::{Return, line_ending};
use super::number::Numeral;
use crate::diagnostic::{Diagnostic, quoted};
use crate::span::Span;

/// Whether `name` reads back as that symbol without bars around it.
pub fn is_plain_symbol(name: &str) -> bool {
    let special = |c: char| "()[]\";|,`'\\".contains(c) || stray(c).is_some() || c == ' ';
    !matches!(name, "" | ".") && !name.starts_with('#') && !name.contains(special) && Numeral::parse(name).is_none()
}

/// A number, or else an identifier.
pub fn word(text: &str, span: Span, fold_case: bool) -> Result<DatumKind, Diagnostic> {
    if let Some(numeral) = Numeral::parse(text) {
        return numeral.value(span).map(DatumKind::Number);
    }
    refuse_strays(text, span)?;
    Ok(DatumKind::Symbol(if fold_case { fold(text).into() } else { text.into() }))
}

/// A boolean, or a number with a prefix.
pub fn hash_word(text: &str, span: Span) -> Result<DatumKind, Diagnostic> {
    let is = |word: &str| text.eq_ignore_ascii_case(word);
    if is("#t") || is("#true") || is("#f") || is("#false") {
        return Ok(DatumKind::Boolean(is("#t") || is("#true")));
    }
    if let Some(numeral) = Numeral::parse(text) {
        return numeral.value(span).map(DatumKind::Number);
    }
    refuse_strays(text, span)?;
    let unknown: Diagnostic = Diagnostic::error(span, format!("{} is not Scheme syntax", quoted(text)));
    Err(match text.as_bytes().get(1).map(u8::to_ascii_lowercase) {
        _ if text.starts_with("#reader") => {
            unknown.with_hint("DrRacket adds this line for its teaching languages; remove it, or choose R5RS there")
        }
        Some(b'b' | b'o' | b'd' | b'x' | b'e' | b'i') => {
            Diagnostic::error(span, format!("{} is not a valid number", quoted(text)))
        }
        Some(b'\'') => unknown.with_hint("`syntax-case` is not part of R7RS-small; write macros with `syntax-rules`"),
        Some(b':') => unknown.with_hint("R7RS has no keyword arguments"),
        Some(b'!') => unknown.with_hint("the directives are `#!fold-case`, `#!no-fold-case`, `#!r6rs` and `#!r7rs`"),
        _ => unknown,
    })
}

/// `#\a`, `#\space` or `#\x41`.
pub fn character(text: &str, span: Span, fold_case: bool) -> Result<char, Diagnostic> {
    let name: &str = &text[2..];
    let mut characters = name.chars();
    if let (Some(only), None) = (characters.next(), characters.next()) {
        return Ok(only);
    }
    let name: String = if fold_case { fold(name) } else { name.to_owned() };
    let named = |name: &str| CHARACTER_NAMES.iter().find(|(known, _)| *known == name).map(|(_, c)| *c);
    if let Some(c) = named(&name).or((name == "page").then_some('\x0c')) {
        return Ok(c);
    }
    if let Some(digits) = name.strip_prefix(['x', 'X']).filter(|digits| is_hexadecimal(digits)) {
        return scalar(digits, span);
    }
    refuse_strays(text, span)?;
    let hint: String = match named(&fold(&name)) {
        Some(_) => format!("the names of characters are in lower case: `#\\{}`", fold(&name)),
        None => "write one character, a name such as `#\\space`, or a code such as `#\\x3bb`".to_owned(),
    };
    Err(Diagnostic::error(span, format!("{} is not a character", quoted(text))).with_hint(hint))
}

/// The text between the quotes of a string, or the bars of an identifier, with its escapes replaced.
/// The line endings in `returns` are put back as the file had them.
pub fn delimited(text: &str, span: Span, returns: &[Return]) -> Result<String, Diagnostic> {
    // Adds `plain`, which starts `left` bytes before the closing mark.
    let push = |value: &mut String, plain: &str, left: usize| {
        for (offset, c) in plain.char_indices() {
            match c {
                '\n' => value.push_str(line_ending(returns, span.end - (1 + left - offset) as u32)),
                _ => value.push(c),
            }
        }
    };
    let mut value: String = String::with_capacity(text.len());
    let mut rest: &str = &text[1..text.len() - 1];
    while let Some((plain, escape)) = rest.split_once('\\') {
        push(&mut value, plain, rest.len());
        let first: char = escape.chars().next().unwrap_or('\\');
        let place = |length: usize| span.part(text.len() - escape.len() - 2, length + 1);
        let after: &str = &escape[first.len_utf8().min(escape.len())..];
        rest = if let Some((_, c)) = ESCAPES.iter().find(|(letter, _)| *letter == first) {
            value.push(*c);
            after
        } else if matches!(first, '"' | '\\' | '|') {
            value.push(first);
            after
        } else if let Some(next_line) = escape.trim_start_matches([' ', '\t']).strip_prefix('\n') {
            next_line.trim_start_matches([' ', '\t'])
        } else if matches!(first, 'x' | 'X') {
            let Some((digits, after)) = after.split_once(';').filter(|(digits, _)| is_hexadecimal(digits)) else {
                return Err(Diagnostic::error(place(1), "`\\x` needs hexadecimal digits and a semicolon")
                    .with_hint("for example, `\\x3bb;` is a lambda"));
            };
            value.push(scalar(digits, place(digits.len() + 2))?);
            after
        } else {
            let message: String = format!("{} is not an escape", quoted(&format!("\\{first}")));
            return Err(Diagnostic::error(place(first.len_utf8()), message)
                .with_hint("write `\\\\` for a backslash; the others are \\a \\b \\t \\n \\r \\\" \\| and \\xHEX;"));
        };
    }
    push(&mut value, rest, rest.len());
    Ok(value)
}

/// Accepts a `#lang` line that names a language which R7RS covers.
pub fn language(text: &str, span: Span) -> Result<(), Diagnostic> {
    let name: &str = text["#lang".len()..].trim();
    if matches!(name, "r5rs" | "r6rs" | "r7rs" | "sicp" | "planet neil/sicp") {
        return Ok(());
    }
    let message: String =
        format!("{} asks for a language of Racket's, and this compiler reads R7RS Scheme", quoted(text));
    Err(Diagnostic::error(span, message)
        .with_hint("if the program uses only standard Scheme, remove this line or write `#lang r7rs`"))
}

/// Unicode's full case folding, as far as it differs from lower case in identifiers that people write.
fn fold(text: &str) -> String {
    text.chars().flat_map(char::to_uppercase).flat_map(char::to_lowercase).collect()
}

fn is_hexadecimal(digits: &str) -> bool {
    !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_hexdigit())
}

fn scalar(digits: &str, span: Span) -> Result<char, Diagnostic> {
    u32::from_str_radix(digits, 16).ok().and_then(char::from_u32).ok_or_else(|| {
        Diagnostic::error(span, format!("no character has the code {}", quoted(digits)))
            .with_hint("codes go up to 10FFFF, and leave out D800 to DFFF")
    })
}

/// For a character that has no place outside strings and comments: what it is, and what to do.
fn stray(c: char) -> Option<(&'static str, &'static str)> {
    Some(match c {
        '{' | '}' => ("a brace", "Scheme groups with parentheses or square brackets"),
        ' '..='~' => return None,
        '\u{201C}'..='\u{201F}' => ("a curly quote", "slides and word processors put these in; type a straight `\"`"),
        '\u{2018}'..='\u{201B}' => ("a curly quote", "slides and word processors put these in; type a straight `'`"),
        '\u{A0}' | '\u{2007}' | '\u{202F}' => {
            ("a no-break space", "slides and web pages put these in; replace it with an ordinary space")
        }
        '\u{AD}' | '\u{200B}' | '\u{200E}' | '\u{200F}' | '\u{202A}'..='\u{202E}' | '\u{2060}'..='\u{2069}' => {
            ("an invisible character", "it probably came with pasted text; delete it")
        }
        '\u{FEFF}' => ("a byte-order mark", "it belongs only at the start of a file; delete it"),
        '\u{FF08}' | '\u{FF09}' => ("a full-width parenthesis", "type an ASCII parenthesis"),
        _ if c.is_control() => ("a control character", "is this a text file?"),
        _ if c.is_whitespace() => ("a typographic space", "replace it with an ordinary space"),
        _ => return None,
    })
}

fn refuse_strays(text: &str, span: Span) -> Result<(), Diagnostic> {
    let Some((at, c, (what, hint))) = text.char_indices().find_map(|(at, c)| Some((at, c, stray(c)?))) else {
        return Ok(());
    };
    let message: String = format!("{what} (U+{:04X}) cannot stand outside a string or comment", c as u32);
    Err(Diagnostic::error(span.part(at, c.len_utf8()), message).with_hint(hint))
}
