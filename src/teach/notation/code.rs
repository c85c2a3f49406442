//! Text that is ready to show: lines of pieces, each of which knows what it is and where it came from.

use crate::span::Span;
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

/// What a piece is, which decides its colour.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Class {
    #[default]
    Plain,
    Keyword,
    /// A continuation, or a variable that holds one.
    Continuation,
    /// The brackets and the binder of an administrative redex.
    Redex,
    /// Source that a derivation has yet to translate.
    Pending,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Look {
    pub class: Class,
    /// The source expression that it comes from.
    pub span: Span,
    /// It is part of what the next step rewrites.
    pub focus: bool,
}

#[derive(Clone, Debug)]
pub struct Piece {
    pub text: String,
    pub look: Look,
}

pub type Line = Vec<Piece>;

#[derive(Clone, Debug, Default)]
pub struct Code {
    pub lines: Vec<Line>,
}

impl Code {
    /// Text as it is, but for what would disturb a terminal.
    pub fn plain(text: &str) -> Code {
        let line = |text: &str| vec![Piece { text: printable(text), look: Look::default() }];
        Code { lines: text.trim_start_matches('\n').trim_end().lines().map(line).collect() }
    }

    /// A sentence, in lines of at most `width`.
    pub fn paragraph(text: &str, width: usize) -> Code {
        let mut filled = String::new();
        let mut column: usize = 0;
        for word in text.split(' ') {
            let breaks: bool = column > 0 && column + 1 + word.width() > width;
            filled.push_str(if breaks { "\n" } else { &" "[..column.min(1)] });
            column = if breaks || column == 0 { word.width() } else { column + 1 + word.width() };
            filled.push_str(word);
        }
        Code::plain(&filled)
    }

    /// The lines, with any that is wider than `width` cut into several.
    pub fn cut_to(&self, width: usize) -> Vec<Line> {
        let mut lines: Vec<Line> = Vec::new();
        for line in &self.lines {
            let (mut current, mut column): (Line, usize) = (Vec::new(), 0);
            for Piece { text, look } in line {
                let mut part = String::new();
                for character in text.chars() {
                    let size: usize = character.width().unwrap_or(0);
                    if column + size > width {
                        current.push(Piece { text: std::mem::take(&mut part), look: *look });
                        lines.push(std::mem::take(&mut current));
                        column = 0;
                    }
                    part.push(character);
                    column += size;
                }
                current.push(Piece { text: part, look: *look });
            }
            lines.push(current);
        }
        lines
    }

    pub fn text(&self) -> String {
        let line = |line: &Line| line.iter().map(|piece| piece.text.as_str()).collect::<String>();
        self.lines.iter().map(line).collect::<Vec<String>>().join("\n")
    }
}

/// Replaces tabs by spaces, and control characters by a mark.
pub fn printable(text: &str) -> String {
    let mut shown = String::new();
    for character in text.chars() {
        match character {
            '\t' => shown.push_str("    "),
            _ if character.is_control() => shown.push(char::REPLACEMENT_CHARACTER),
            _ => shown.push(character),
        }
    }
    shown
}

/// `1 step`, `2 steps`
pub fn counted(count: usize, noun: &str) -> String {
    let ending: &str = if noun.ends_with('x') { "es" } else { "s" };
    format!("{count} {noun}{}", if count == 1 { "" } else { ending })
}
