//! Errors and warnings about the source, and how they are shown.

use crate::span::{SourceFile, Sources, Span};
use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Renderer, Snippet};
use std::ops::Range;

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
    let renderer: Renderer = if colour { Renderer::styled() } else { Renderer::plain() };
    let texts: Vec<String> = diagnostics.iter().map(|one| renderer.render(&[group(one, sources)]) + "\n").collect();
    texts.join("\n")
}

fn group<'a>(diagnostic: &'a Diagnostic, sources: &'a Sources) -> Group<'a> {
    let level: Level = match diagnostic.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
    };
    let related = diagnostic.related.iter().map(|(span, label)| (*span, Some(label.as_str())));
    let mut snippets: Vec<(u32, Vec<Annotation>)> = Vec::new();
    for (span, label) in std::iter::once((diagnostic.span, None)).chain(related) {
        let Some(file) = sources.file(span) else { continue };
        let kind: AnnotationKind = if label.is_none() { AnnotationKind::Primary } else { AnnotationKind::Context };
        let annotation: Annotation = kind.span(first_line(file, span)).label(label);
        match snippets.iter_mut().find(|(file, _)| *file == span.file) {
            Some((_, annotations)) => annotations.push(annotation),
            None => snippets.push((span.file, vec![annotation])),
        }
    }
    let snippets = snippets.into_iter().map(|(file, annotations)| {
        let file: &SourceFile = &sources.files()[file as usize - 1];
        Snippet::source(&*file.text).path(file.name.as_str()).annotations(annotations)
    });
    Group::with_title(level.primary_title(diagnostic.message.as_str()))
        .elements(snippets)
        .elements(diagnostic.hint.iter().map(|hint| Level::HELP.message(hint.as_str())))
}

/// The part of `span` that is on its first line: a form of fifty lines is marked where it starts.
fn first_line(file: &SourceFile, span: Span) -> Range<usize> {
    let (start, end) = (span.start as usize, span.end as usize);
    start..file.text[start..end].find('\n').map_or(end, |length| start + length)
}
