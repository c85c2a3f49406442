//! The page for a class: one HTML file with the source, its translations, and a recorded run of the machine.
//!
//! All that comes from the program travels as JSON, and `page.js` puts it on the page only as text.

use super::code::{Class, Piece, counted, printable};
use super::explain::Translation;
use super::report::Report;
use super::steps::{Step, Steps};
use super::trace::{cell_text, phase_name};
use super::view::{FrameView, Stack};
use crate::cps::Style;
use crate::machine::Ending;
use crate::span::Span;
use rustc_hash::FxHashMap;
use serde_json::{Value, json};
use std::cmp::Reverse;

/// In characters: a translation, and a frame or the control.
const CODE_WIDTH: usize = 62;
const FRAME_WIDTH: usize = 40;

/// The most that the page keeps of what one step wrote, in characters.
const MOST_OUTPUT: usize = 2000;

/// The `file` of spans in the program's own text.
const MAIN_FILE: u32 = 1;

/// The page, open at the style `first`, with a run of at most `limit` steps.
pub fn page(report: &Report<'_>, first: Style, limit: usize) -> String {
    let data: Value = json!({
        "name": report.sources.files().first().map(|file| &file.name),
        "source": source(report),
        "first": first.name(),
        "styles": report.translations.iter().map(style).collect::<Value>(),
        "run": run(report, limit),
    });
    let (head, rest) =
        include_str!("page.html").split_once("<!-- style and scripts -->").expect("the page has a place");
    // Without a `<`, nothing can end the script element.
    let data: String = data.to_string().replace('<', "\\u003c");
    let (css, script) = (include_str!("page.css"), include_str!("page.js"));
    format!(
        "{head}<style>\n{css}</style>\n<script id=\"data\" type=\"application/json\">{data}</script>\n\
         <script type=\"module\">\n{script}</script>{rest}"
    )
}

/// `[start, end]`, or `null` for a place outside the program's own text.
fn range(span: Span) -> Value {
    if span.file == MAIN_FILE { json!([span.start, span.end]) } else { Value::Null }
}

/// The ranges of all expressions, and the text in pieces, each with its own range and that of its expression.
fn source(report: &Report<'_>) -> Value {
    let text: &str = report.source_text();
    let mut spans: Vec<Span> = Vec::new();
    report.source.body.for_each_node(|expr| spans.push(expr.span));
    spans.retain(|span| span.file == MAIN_FILE && span.start < span.end);
    spans.sort_by_key(|span| (span.start, Reverse(span.end)));
    spans.dedup();
    let line_breaks = text.match_indices('\n').flat_map(|(at, _)| [at as u32, at as u32 + 1]);
    let mut cuts: Vec<u32> = spans.iter().flat_map(|span| [span.start, span.end]).chain(line_breaks).collect();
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
            (piece, Some(line)) => line.push(json!([printable(piece), open.last().copied().map(range), [start, end]])),
        }
    }
    lines.pop_if(|line| line.is_empty());
    json!({ "lines": lines, "expressions": spans.into_iter().map(range).collect::<Value>() })
}

fn style(translation: &Translation) -> Value {
    let piece = |Piece { text, look }: &Piece| {
        let class: &str = match look.class {
            Class::Plain | Class::Pending => "",
            Class::Keyword => "keyword",
            Class::Continuation => "continuation",
            Class::Redex => "redex",
        };
        json!([text, range(look.span), class])
    };
    let reasons = translation.reasons.iter().map(|reason| json!([reason.sentence(), range(reason.span)]));
    json!({
        "name": translation.style.name(),
        "counts": translation.counts(),
        "notes": reasons.chain(translation.verdict().map(|words| json!([words, null]))).collect::<Value>(),
        "lines": translation.code(CODE_WIDTH).lines.iter().map(|line| line.iter().map(piece).collect::<Value>()).collect::<Value>(),
    })
}

/// Frames, each stored once however many steps show it.
#[derive(Default)]
struct Frames {
    numbers: FxHashMap<FrameView, usize>,
    all: Vec<Value>,
}

impl Frames {
    fn stack(&mut self, stack: &Stack) -> Value {
        let numbers = stack.frames.iter().map(|frame| {
            *self.numbers.entry(frame.clone()).or_insert_with(|| {
                self.all.push(json!([frame.before, frame.after, range(frame.span)]));
                self.all.len() - 1
            })
        });
        json!({ "frames": numbers.collect::<Value>(), "more": stack.more })
    }
}

fn run(report: &Report<'_>, limit: usize) -> Value {
    let mut steps = Steps::new(report.source, FRAME_WIDTH, false);
    let mut frames = Frames::default();
    let mut captures: Vec<Value> = Vec::new();
    let record = |step: Step| {
        let effects = &step.effects;
        captures.extend(
            effects.captured.iter().map(|(_, stack)| json!({ "step": step.number, "stack": frames.stack(stack) })),
        );
        let more = (effects.more_changes > 0).then(|| counted(effects.more_changes, "more change"));
        let cut: Option<usize> = effects.output.char_indices().nth(MOST_OUTPUT).map(|(at, _)| at);
        json!({
            "rule": step.rule,
            "transition": step.transition,
            "phase": phase_name(step.phase),
            "control": step.control,
            "range": range(step.span),
            "stack": frames.stack(&step.stack),
            "variables": step.variables.iter().map(cell_text).collect::<Value>(),
            "store": effects.store.iter().map(cell_text).chain(more).collect::<Value>(),
            "output": cut.map_or_else(|| effects.output.clone(), |at| format!("{}…", &effects.output[..at])),
            "thrown": effects.thrown,
        })
    };
    let recorded: Value = steps.by_ref().take(limit.saturating_add(1)).map(record).collect();
    let ending: Option<String> = match steps.machine().ending() {
        None => Some(format!("The run is cut at {}.", counted(limit, "step"))),
        Some(Ending::Lacks(what)) => Some(format!("The run ends early: the machine lacks {what}.")),
        Some(Ending::Uncaught(object)) => {
            Some(format!("The run ends in an error. {}", steps.machine().report(object, report.sources)))
        }
        Some(Ending::Value(_) | Ending::Exit(_)) => None,
    };
    json!({ "steps": recorded, "frames": frames.all, "captures": captures, "ending": ending })
}
