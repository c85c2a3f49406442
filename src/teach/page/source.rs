//! The source on the page: its text in pieces, its expressions, and the messages about it.

use super::{MAIN_FILE, range};
use crate::core::Program;
use crate::diagnostic::{Diagnostic, Severity};
use crate::span::{Sources, Span};
use serde_json::{Value, json};
use std::cmp::Reverse;

/// Each piece has its text, the range of its expression, and its own range. There is no `program` after an error.
pub fn marked(program: Option<&Program>, messages: &[Diagnostic], sources: &Sources) -> Value {
    let text: &str = sources.files().first().map_or("", |file| &file.text);
    let mut spans: Vec<Span> = Vec::new();
    program.iter().for_each(|program| program.body.for_each_node(|expr| spans.push(expr.span)));
    spans.retain(|span| span.file == MAIN_FILE && span.start < span.end);
    spans.sort_by_key(|span| (span.start, Reverse(span.end)));
    spans.dedup();
    let line_breaks = text.match_indices('\n').flat_map(|(at, _)| [at as u32, at as u32 + 1]);
    let marks = messages.iter().map(|message| &message.span).filter(|span| span.file == MAIN_FILE);
    let mut cuts: Vec<u32> =
        spans.iter().chain(marks).flat_map(|span| [span.start, span.end]).chain(line_breaks).collect();
    cuts.extend([0, text.len() as u32]);
    cuts.sort_unstable();
    cuts.dedup();
    let (mut waiting, mut open) = (spans.iter().peekable(), Vec::<Span>::new());
    let mut lines: Vec<Vec<Value>> = vec![Vec::new()];
    for (&start, &end) in cuts.iter().zip(&cuts[1..]) {
        open.extend(std::iter::from_fn(|| waiting.next_if(|span| span.start <= start)));
        while open.pop_if(|span| span.end <= start).is_some() {}
        match (text.get(start as usize..end as usize).unwrap_or(""), lines.last_mut()) {
            ("\n", _) | (_, None) => lines.push(Vec::new()),
            (piece, Some(line)) => line.push(json!([piece, open.last().copied().map(range), [start, end]])),
        }
    }
    let message = |one: &Diagnostic| {
        let line: String =
            if one.span.file == MAIN_FILE { format!("Line {}: ", sources.line(one.span)) } else { String::new() };
        let hint: String = one.hint.as_ref().map(|hint| format!("; {hint}")).unwrap_or_default();
        let kind: &str = if one.severity == Severity::Error { "error" } else { "warning" };
        json!([format!("{line}{}{hint}", one.message), range(one.span), kind])
    };
    json!({
        "lines": lines,
        "expressions": spans.into_iter().map(range).collect::<Value>(),
        "messages": messages.iter().map(message).collect::<Value>(),
    })
}
