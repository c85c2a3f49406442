//! Sections as text for a terminal: side by side if they fit, and in colour if that is wanted.

use super::Section;
use super::notation::code::{Class, Code, Line};
use unicode_width::UnicodeWidthStr;

const GUTTER: &str = " │ ";

/// Narrower than this, CPS code is mostly indentation.
const NARROWEST_COLUMN: usize = 48;

#[derive(Clone, Copy, Debug)]
pub struct Terminal {
    pub width: usize,
    pub colour: bool,
}

/// A line with its escape codes, and its width without them.
type Row = (String, usize);

impl Terminal {
    /// How many of `count` sections stand side by side, and how wide each is.
    pub fn columns(self, count: usize) -> (usize, usize) {
        let width_of = |columns: usize| (self.width + GUTTER.width()) / columns - GUTTER.width();
        let divides = |columns: &usize| count.is_multiple_of(*columns) && width_of(*columns) >= NARROWEST_COLUMN;
        let columns: usize = (1..=count).rev().find(divides).unwrap_or(1);
        (columns, width_of(columns))
    }

    pub fn paint(self, text: &str, codes: &str) -> String {
        if self.colour && !codes.is_empty() { format!("\x1b[{codes}m{text}\x1b[0m") } else { text.to_owned() }
    }

    pub fn in_class(self, text: &str, class: Class) -> String {
        self.paint(
            text,
            match class {
                Class::Plain | Class::Keyword => "",
                Class::Continuation => "36",
                Class::Redex => "1;31",
                Class::Pending => "35",
            },
        )
    }

    /// What the colours mean, if there are any.
    pub fn legend(self) -> String {
        let [continuations, redexes] =
            [("continuations", Class::Continuation), ("administrative redexes", Class::Redex)]
                .map(|(words, class)| self.in_class(words, class));
        if self.colour { format!("Colours: {continuations}, {redexes}\n") } else { String::new() }
    }

    /// The sections, `columns` at a time, each group followed by an empty line.
    pub(super) fn sections(self, sections: &[Section], (columns, width): (usize, usize)) -> String {
        let mut text = String::new();
        for group in sections.chunks(columns) {
            let blocks: Vec<Vec<Row>> = group.iter().map(|section| self.block(section, width, columns > 1)).collect();
            for index in 0..blocks.iter().map(Vec::len).max().unwrap_or(0) {
                let cells = blocks.iter().map(|block| {
                    let (cell, used) = block.get(index).cloned().unwrap_or_default();
                    cell + &" ".repeat(width.saturating_sub(used))
                });
                text.push_str(cells.collect::<Vec<String>>().join(GUTTER).trim_end());
                text.push('\n');
            }
            text.push('\n');
        }
        text
    }

    /// A section's rows. A long line is left to the terminal to wrap, unless it has a `neighbour`.
    fn block(self, section: &Section, width: usize, neighbour: bool) -> Vec<Row> {
        let prose = |text: &str, codes: &'static str| {
            let lines = Code::paragraph(text, width).cut_to(width).into_iter();
            lines.map(move |line| self.row(&line)).map(move |(text, used)| (self.paint(&text, codes), used))
        };
        let mut rows: Vec<Row> = prose(&section.title, "1").collect();
        for line in section.code.cut_to(if neighbour { width - 2 } else { usize::MAX }) {
            let (text, used) = self.row(&line);
            rows.push((format!("  {text}"), used + 2));
            let marks = line.iter().map(|piece| if piece.look.focus { "^" } else { " " }.repeat(piece.text.width()));
            let marks: String = marks.collect();
            if !self.colour && marks.contains('^') {
                rows.push((format!("  {marks}"), used + 2));
            }
        }
        rows.extend(section.notes.iter().flat_map(|note| prose(note, "")));
        rows
    }

    fn row(self, line: &Line) -> Row {
        let pieces = line.iter().map(|piece| {
            self.paint(&self.in_class(&piece.text, piece.look.class), if piece.look.focus { "4" } else { "" })
        });
        (pieces.collect(), line.iter().map(|piece| piece.text.width()).sum())
    }
}
