//! Places in source text, and the texts that they point into.

use std::rc::Rc;

/// A range of bytes in one file of [`Sources`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Span {
    /// One more than the file's index; 0 for code that no one wrote.
    pub file: u32,
    pub start: u32,
    pub end: u32,
    /// For a copy of the code here, its key in the [`Inlinings`] of the program; 0 for the original.
    pub inlined: u32,
}

/// For each copy of a procedure that the optimiser has put in place of a call, that call.
#[derive(Clone, Debug, Default)]
pub struct Inlinings(Vec<(u32, Span)>);

impl Inlinings {
    /// The key for code that had the key `inner` in a procedure, once that is inlined at `call`.
    pub fn add(&mut self, inner: u32, call: Span) -> u32 {
        self.0.push((inner, call));
        self.0.len() as u32
    }

    /// The inlined calls that lead to `span`, innermost first.
    pub fn calls(&self, span: Span) -> impl Iterator<Item = Span> {
        let (mut key, mut outer): (u32, Vec<Span>) = (span.inlined, Vec::new());
        std::iter::from_fn(move || {
            while let Some(index) = key.checked_sub(1) {
                let (inner, call) = self.0[index as usize];
                outer.push(call);
                key = inner;
            }
            outer.pop().inspect(|call| key = call.inlined)
        })
    }
}

impl Span {
    /// The empty span at the start of a file.
    pub const fn start_of(file: u32) -> Span {
        Span { file, start: 0, end: 0, inlined: 0 }
    }

    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span { end: last.end, ..self }
    }

    pub fn contains(self, inner: Span) -> bool {
        self.file == inner.file && self.start <= inner.start && inner.end <= self.end
    }

    /// The `length` bytes that start `offset` bytes into this span.
    pub fn part(self, offset: usize, length: usize) -> Span {
        let start: u32 = self.start + offset as u32;
        Span { start, end: start + length as u32, ..self }
    }
}

/// One decoded source text.
#[derive(Debug)]
pub struct SourceFile {
    /// The name that messages show.
    pub name: String,
    pub text: Rc<str>,
    /// Part of the standard library, so no place to send a user to.
    pub standard: bool,
    line_starts: Vec<u32>,
}

/// Every text that went into a program. The program's own file is the first.
#[derive(Debug, Default)]
pub struct Sources {
    files: Vec<SourceFile>,
}

impl Sources {
    /// Adds a text whose lines end in `\n`, and returns the `file` of its spans.
    pub fn add(&mut self, name: String, text: Rc<str>, standard: bool) -> u32 {
        let breaks = text.match_indices('\n').map(|(at, _)| at as u32 + 1);
        let line_starts: Vec<u32> = std::iter::once(0).chain(breaks).collect();
        self.files.push(SourceFile { name, text, standard, line_starts });
        self.files.len() as u32
    }

    pub fn files(&self) -> &[SourceFile] {
        &self.files
    }

    pub fn file(&self, span: Span) -> Option<&SourceFile> {
        self.files.get((span.file as usize).checked_sub(1)?)
    }

    /// Whether the user wrote the text at `span`.
    pub fn is_user(&self, span: Span) -> bool {
        self.file(span).is_some_and(|file| !file.standard)
    }

    /// The line, from 1, on which `span` starts; 0 if it is in no file.
    pub fn line(&self, span: Span) -> usize {
        self.file(span).map_or(0, |file| file.line_starts.partition_point(|&start| start <= span.start))
    }

    /// What stands before `span` on its line.
    pub fn line_before(&self, span: Span) -> &str {
        self.file(span).map_or("", |file| {
            let line_start: u32 = file.line_starts[self.line(span) - 1];
            &file.text[line_start as usize..span.start as usize]
        })
    }

    /// The text at `span`.
    pub fn text(&self, span: Span) -> &str {
        self.file(span).map_or("", |file| &file.text[span.start as usize..span.end as usize])
    }
}
