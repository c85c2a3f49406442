//! Bytes to text: the one place that knows about encodings and line endings.

use crate::diagnostic::Diagnostic;
use crate::span::Span;

/// A file's text, with no byte-order mark and with `\n` for every line ending.
pub struct Decoded {
    pub text: String,
    /// Where the text has U+FFFD for something that is not valid in the file's encoding, in order.
    /// In a comment that does no harm, so it is for the reader to refuse.
    pub flaws: Vec<(u32, Flaw)>,
    /// The line endings that were not LF, in order. Between bars they stand for themselves.
    pub returns: Vec<Return>,
}

/// A `\n` of the text that was CR or CR LF in the file.
#[derive(Clone, Copy)]
pub struct Return {
    pub at: u32,
    pub has_line_feed: bool,
}

#[derive(Clone, Copy, Debug)]
pub enum Flaw {
    /// A byte that is not part of any UTF-8 sequence.
    Utf8(u8),
    /// Half a surrogate pair, or a last unit that is cut short.
    Wide,
}

impl Flaw {
    pub fn diagnostic(self, span: Span) -> Diagnostic {
        match self {
            Flaw::Utf8(byte) => {
                Diagnostic::error(span, format!("this file is not UTF-8: byte 0x{byte:02X} is invalid"))
                    .with_hint("it may be in Windows-1252, Latin-1 or another legacy encoding; save it as UTF-8")
            }
            Flaw::Wide => Diagnostic::error(span, "this file starts as UTF-16 or UTF-32, but is not valid here")
                .with_hint("it may be damaged or cut short; save it again as UTF-8"),
        }
    }
}

/// What the file had where the text has a `\n` at this offset.
pub fn line_ending(returns: &[Return], at: u32) -> &'static str {
    match returns.binary_search_by_key(&at, |each| each.at) {
        Ok(index) if returns[index].has_line_feed => "\r\n",
        Ok(_) => "\r",
        Err(_) => "\n",
    }
}

pub fn decode(bytes: &[u8]) -> Decoded {
    let decoded = Decoded { text: String::with_capacity(bytes.len()), flaws: Vec::new(), returns: Vec::new() };
    let mut out = Writer { decoded, last: None };
    match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [1..=255, 0, 0, 0, ..] => out.utf32(bytes, u32::from_le_bytes),
        [0, 0, 0xFE, 0xFF, ..] | [0, 0, 0, 1..=255, ..] => out.utf32(bytes, u32::from_be_bytes),
        // Without a mark, a program still starts with an ASCII character, and so with a zero byte.
        [0xFF, 0xFE, ..] | [1..=255, 0, ..] => out.utf16(bytes, u16::from_le_bytes),
        [0xFE, 0xFF, ..] | [0, 1..=255, ..] => out.utf16(bytes, u16::from_be_bytes),
        _ => out.utf8(bytes),
    }
    // DOS editors end a file with Ctrl-Z.
    if out.decoded.text.ends_with('\x1a') {
        out.decoded.text.pop();
    }
    out.decoded
}

struct Writer {
    decoded: Decoded,
    last: Option<char>,
}

impl Writer {
    fn push(&mut self, c: char) {
        match (self.last.replace(c), c) {
            (None | Some('\u{FEFF}'), '\u{FEFF}') if self.decoded.text.is_empty() => {}
            (Some('\r'), '\n') => {
                self.decoded.returns.last_mut().into_iter().for_each(|last| last.has_line_feed = true)
            }
            (_, '\r') => {
                self.decoded.returns.push(Return { at: self.decoded.text.len() as u32, has_line_feed: false });
                self.decoded.text.push('\n');
            }
            _ => self.decoded.text.push(c),
        }
    }

    fn flaw(&mut self, flaw: Flaw) {
        self.decoded.flaws.push((self.decoded.text.len() as u32, flaw));
        self.push(char::REPLACEMENT_CHARACTER);
    }

    fn utf8(&mut self, bytes: &[u8]) {
        for chunk in bytes.utf8_chunks() {
            chunk.valid().chars().for_each(|c| self.push(c));
            if let Some(&byte) = chunk.invalid().first() {
                self.flaw(Flaw::Utf8(byte));
            }
        }
    }

    fn utf16(&mut self, bytes: &[u8], unit: fn([u8; 2]) -> u16) {
        let (units, rest) = bytes.as_chunks::<2>();
        self.wide(char::decode_utf16(units.iter().copied().map(unit)).map(Result::ok), rest);
    }

    fn utf32(&mut self, bytes: &[u8], unit: fn([u8; 4]) -> u32) {
        let (units, rest) = bytes.as_chunks::<4>();
        self.wide(units.iter().copied().map(unit).map(char::from_u32), rest);
    }

    fn wide(&mut self, characters: impl Iterator<Item = Option<char>>, rest: &[u8]) {
        for character in characters.chain((!rest.is_empty()).then_some(None)) {
            match character {
                Some(c) => self.push(c),
                None => self.flaw(Flaw::Wide),
            }
        }
    }
}
