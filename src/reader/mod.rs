//! The reader. Input: the bytes of a source file. Output: its data, each with its span.
//!
//! `decode` makes text of the bytes, `tokens.pest` cuts it into tokens, `atoms` and `number` give each its
//! value, and `builder` nests them: `'(a . #x10)` => `(quote (a . 16))`.

mod atoms;
mod builder;
mod datum;
mod decode;
mod number;
#[cfg(test)]
pub mod tests;
mod write;

pub use datum::{Datum, DatumKind, Number};

use crate::diagnostic::Diagnostic;
use crate::limits;
use crate::span::{Sources, Span};
use builder::{Builder, Opening};
use decode::{Decoded, Flaw, Return};
use pest::Parser;

#[derive(pest_derive::Parser)]
#[grammar = "reader/tokens.pest"]
struct Tokens;

/// A file to read.
pub struct File<'a> {
    /// The name that messages show.
    pub name: &'a str,
    pub bytes: &'a [u8],
    /// It is part of the standard library.
    pub standard: bool,
    /// Read it as if it started with `#!fold-case`.
    pub fold_case: bool,
}

/// Reads the files of one program, and holds them to the limits together.
#[derive(Default)]
pub struct Reader {
    bytes: usize,
    data: usize,
}

impl Reader {
    /// How many data the user's files have had so far.
    pub fn data(&self) -> usize {
        self.data
    }

    /// Adds `file` to `sources`, and returns its data.
    pub fn read(&mut self, file: &File, sources: &mut Sources) -> Result<Vec<Datum>, Diagnostic> {
        let mut uncounted: Reader = Reader::default();
        let totals: &mut Reader = if file.standard { &mut uncounted } else { self };
        totals.bytes += file.bytes.len();
        if totals.bytes > limits::SOURCE_BYTES {
            let what: String = format!("{}: the source is too large", file.name);
            return Err(limits::exceeded(Span::default(), &what, limits::SOURCE_BYTES, "bytes for all files together"));
        }
        let Decoded { text, flaws, returns } = decode::decode(file.bytes);
        let index: u32 = sources.add(file.name.to_owned(), text.as_str().into(), file.standard);
        let builder = Builder::new(sources, &mut totals.data);
        Reading { builder, fold_case: file.fold_case, flaws: &flaws, returns: &returns }
            .all(&text, Span::start_of(index))
    }
}

/// Whether `text` ends inside a list, a string or a comment, so that more text could complete it.
pub fn is_unfinished(text: &str) -> bool {
    let file = File { name: "", bytes: text.as_bytes(), standard: false, fold_case: false };
    Reader::default()
        .read(&file, &mut Sources::default())
        .is_err_and(|error| error.message.ends_with("is never closed"))
}

struct Reading<'a> {
    builder: Builder<'a>,
    fold_case: bool,
    /// The flaws of encoding that are still ahead.
    flaws: &'a [(u32, Flaw)],
    returns: &'a [Return],
}

impl Reading<'_> {
    fn all(mut self, text: &str, origin: Span) -> Result<Vec<Datum>, Diagnostic> {
        let mut offset: usize = 0;
        loop {
            let start: usize = offset;
            let batch = Tokens::parse(Rule::batch, &text[start..])
                .map_err(|error| Diagnostic::error(origin.part(start, 0), error.variant.message()))?;
            for token in batch {
                if token.as_rule() == Rule::end {
                    return self.builder.finish();
                }
                let place: pest::Span = token.as_span();
                offset = start + place.end();
                let span: Span = origin.part(start + place.start(), place.as_str().len());
                self.token(token.as_rule(), place.as_str(), span)?;
            }
        }
    }

    fn token(&mut self, rule: Rule, text: &str, span: Span) -> Result<(), Diagnostic> {
        let flaws = self.flaws.split_off(..self.flaws.partition_point(|(at, _)| *at < span.end)).unwrap_or_default();
        let atom: DatumKind = match rule {
            Rule::line_comment | Rule::block_comment => return Ok(()),
            Rule::interpreter if span.start == 0 => return Ok(()),
            Rule::unclosed => return Err(unclosed(text, span)),
            _ if let Some(&(start, flaw)) = flaws.first() => {
                return Err(flaw.diagnostic(Span { start, ..span }.part(0, char::REPLACEMENT_CHARACTER.len_utf8())));
            }
            Rule::open => return self.builder.open(Opening::List(if text == "(" { ')' } else { ']' }), span),
            Rule::close => return self.builder.close(if text == ")" { ')' } else { ']' }, span),
            Rule::vector => return self.builder.open(Opening::Vector, span),
            Rule::bytevector => return self.builder.open(Opening::Bytevector, span),
            Rule::prefix => return self.builder.open(Opening::Abbreviation(abbreviated(text)), span),
            Rule::datum_comment => return self.builder.open(Opening::Comment, span),
            Rule::label => return self.builder.open(Opening::Label(label(text, span)?), span),
            Rule::reference => return self.builder.reference(label(text, span)?, span),
            Rule::language => return atoms::language(text, span),
            Rule::interpreter => return Err(Diagnostic::error(span, "a `#!` line must be the first of its file")),
            Rule::word if text == "." => return self.builder.dot(span),
            Rule::word => atoms::word(text, span, self.fold_case)?,
            Rule::string => DatumKind::String(atoms::delimited(text, span, &[])?.into()),
            Rule::barred => DatumKind::Symbol(atoms::delimited(text, span, self.returns)?.into()),
            Rule::character if text == "#\\\n" && decode::line_ending(self.returns, span.end - 1) == "\r" => {
                DatumKind::Char('\r')
            }
            Rule::character => DatumKind::Char(atoms::character(text, span, self.fold_case)?),
            _ if self.directive(text) => return Ok(()),
            _ => atoms::hash_word(text, span)?,
        };
        self.builder.add(atom, span)
    }

    /// Obeys `text` if it is a directive.
    fn directive(&mut self, text: &str) -> bool {
        match text.strip_prefix("#!").map(str::to_ascii_lowercase).as_deref() {
            Some("fold-case") => self.fold_case = true,
            Some("no-fold-case") => self.fold_case = false,
            Some("r6rs" | "r7rs") => {}
            _ => return false,
        }
        true
    }
}

fn abbreviated(prefix: &str) -> &'static str {
    match prefix {
        "'" => "quote",
        "`" => "quasiquote",
        "," => "unquote",
        _ => "unquote-splicing",
    }
}

/// The number in `#12=` or `#12#`.
fn label(text: &str, span: Span) -> Result<u32, Diagnostic> {
    text[1..text.len() - 1].parse().map_err(|_| Diagnostic::error(span, "the number of this label is too large"))
}

/// `text` is the rest of the file, from an opening that nothing closes.
fn unclosed(text: &str, span: Span) -> Diagnostic {
    let (what, length, hint): (&str, usize, &str) = match text.as_bytes()[0] {
        b'#' => ("comment", 2, "end it with `|#`; these comments nest"),
        b'|' => ("identifier", 1, "a `|` starts an identifier that runs to the next `|`"),
        _ if text.lines().next().is_some_and(|line| line.contains(['\u{201C}', '\u{201D}'])) => {
            ("string", 1, "a curly quote does not end a string; type a straight `\"`")
        }
        _ => ("string", 1, "a `\"` is missing, here or in an earlier string"),
    };
    Diagnostic::error(span.part(0, length), format!("this {what} is never closed")).with_hint(hint)
}
