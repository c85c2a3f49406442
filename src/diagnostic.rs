//! Errors and warnings about the source, and how they are shown.

use crate::span::{SourceFile, Sources, Span};
use annotate_snippets::{Annotation, AnnotationKind, Element, Group, Level, Origin, Renderer, Snippet};
use std::ops::Range;

/// Marks further apart get an excerpt each. Drawing one takes time and memory for all the text that it covers.
const EXCERPT_BYTES: usize = 64 * 1024;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    /// The program is not translated.
    Error,
    /// The program is translated, but is unlikely to do what was meant.
    Warning,
}

#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub severity: Severity,
    pub span: Span,
    pub message: String,
    /// What to do about it.
    pub hint: Option<String>,
    /// Other places that bear on it, each with a label.
    pub related: Vec<(Span, String)>,
}

impl Diagnostic {
    pub fn error(span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic { severity: Severity::Error, span, message: message.into(), hint: None, related: Vec::new() }
    }

    pub fn warning(span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic { severity: Severity::Warning, ..Diagnostic::error(span, message) }
    }

    pub fn with_hint(self, hint: impl Into<String>) -> Diagnostic {
        Diagnostic { hint: Some(hint.into()), ..self }
    }

    pub fn with_related(mut self, span: Span, label: impl Into<String>) -> Diagnostic {
        self.related.push((span, label.into()));
        self
    }
}

/// Program text as a message quotes it: in backquotes, on one line, and cut short if it is long.
pub fn quoted(text: &str) -> String {
    const LONGEST: usize = 60;
    let mut shown: String = String::from("`");
    for (count, c) in text.chars().enumerate() {
        if count == LONGEST {
            shown.push_str("...");
            break;
        }
        if c.is_control() { shown.extend(c.escape_default()) } else { shown.push(c) }
    }
    shown + "`"
}

/// The text of the diagnostics, with a blank line between two and a newline at the end.
pub fn render(diagnostics: &[Diagnostic], sources: &Sources, colour: bool) -> String {
    let renderer: Renderer = renderer(colour);
    let texts: Vec<String> = diagnostics.iter().map(|one| renderer.render(&[group(one, sources)]) + "\n").collect();
    texts.join("\n")
}

/// The line of `span` with that marked, as under an error, but with no message above it and no newline at the end.
pub fn excerpt_alone(span: Span, sources: &Sources, colour: bool) -> String {
    renderer(colour).render(&[Group::with_level(Level::ERROR).elements(excerpt(&[(span, None)], sources))])
}

fn renderer(colour: bool) -> Renderer {
    if colour { Renderer::styled() } else { Renderer::plain() }
}

/// A place to mark, and its label unless it is the main one.
type Mark<'a> = (Span, Option<&'a str>);

fn group<'a>(diagnostic: &'a Diagnostic, sources: &'a Sources) -> Group<'a> {
    let level: Level = match diagnostic.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
    };
    let related = diagnostic.related.iter().map(|(span, label)| (*span, Some(label.as_str())));
    let mut neighbours: Vec<Vec<Mark>> = Vec::new();
    for (span, label) in std::iter::once((diagnostic.span, None)).chain(related) {
        let near = |other: Span| other.file == span.file && (other.start.abs_diff(span.start) as usize) < EXCERPT_BYTES;
        match neighbours.iter_mut().find(|marks| near(marks[0].0)) {
            Some(marks) => marks.push((span, label)),
            None => neighbours.push(vec![(span, label)]),
        }
    }
    Group::with_title(level.primary_title(diagnostic.message.as_str()))
        .elements(neighbours.iter().filter_map(|marks| excerpt(marks, sources)))
        .elements(diagnostic.hint.iter().map(|hint| Level::HELP.message(hint.as_str())))
}

/// The lines that hold `marks`, which are in one file; or only the place, if the lines are very long.
fn excerpt<'a>(marks: &[Mark<'a>], sources: &'a Sources) -> Option<Element<'a>> {
    let main: Span = marks[0].0;
    let file: &SourceFile = sources.file(main)?;
    let spans = || marks.iter().map(|(span, _)| *span);
    let (first, last): (Span, Span) = (spans().min_by_key(|span| span.start)?, spans().max_by_key(|span| span.start)?);
    let line_end = |from: usize| file.text[from..].find('\n').map_or(file.text.len(), |length| from + length);
    let lines: Range<usize> = first.start as usize - sources.line_before(first).len()..line_end(last.start as usize);
    if lines.len() > 4 * EXCERPT_BYTES {
        let column: usize = sources.line_before(main).chars().count() + 1;
        return Some(Origin::path(file.name.as_str()).line(sources.line(main)).char_column(column).into());
    }
    // A form of fifty lines is marked only on its first.
    let annotations = marks.iter().map(|&(span, label)| {
        let kind: AnnotationKind = if label.is_none() { AnnotationKind::Primary } else { AnnotationKind::Context };
        let (start, end): (usize, usize) = (span.start as usize, line_end(span.start as usize).min(span.end as usize));
        kind.span(start - lines.start..end - lines.start).label(label)
    });
    let snippet: Snippet<Annotation> = Snippet::source(&file.text[lines.clone()]).line_start(sources.line(first));
    Some(snippet.path(file.name.as_str()).annotations(annotations).into())
}
