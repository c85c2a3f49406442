//! The page for a class: the source, its translations with their derivations, and a recorded run of both.
//!
//! `explain --html` puts the data of one program in the file. The live page of `serve` asks for that of each program
//! that is typed. All that comes from a program travels as JSON, and the scripts put it on the page only as text.

mod lessons;
mod recording;
mod source;
mod views;

use super::explain::Translation;
use super::free::free_variables;
use super::report::{Detail, Report};
use crate::cps::Style;
use crate::diagnostic::Diagnostic;
use crate::span::{Sources, Span};
use crate::{expand, pipeline};
use rustc_hash::FxHashMap;
use serde_json::{Value, json};
use std::io;
use std::path::Path;

/// The usual limit on the steps of a recorded run.
pub const MOST_STEPS: usize = 2000;

/// The `file` of spans in the program's own text.
const MAIN_FILE: u32 = 1;

/// What the live page calls its program.
const LIVE_NAME: &str = "program";

/// Modules, each after those that it imports.
const SCRIPTS: [&str; 6] = [
    include_str!("scripts/dom.js"),
    include_str!("scripts/code.js"),
    include_str!("scripts/views.js"),
    include_str!("scripts/run.js"),
    include_str!("scripts/editor.js"),
    include_str!("scripts/main.js"),
];

/// The page for one program, open at the style `first`, with a run of at most `limit` steps.
pub fn fixed(report: &Report<'_>, first: Style, limit: usize) -> String {
    document(&json!({ "first": first.name(), "program": data(report, Vec::new(), limit) }), "")
}

/// The page with an editor, which posts its text to `explain` and gets [`answer`].
pub fn live() -> String {
    document(&json!({ "first": Style::default().name(), "lessons": lessons::all() }), "; connect-src 'self'")
}

/// The data for a program that was typed into the live page. It can reach no file.
pub fn answer(text: &[u8]) -> String {
    let no_file = |_: &Path| Err(io::Error::new(io::ErrorKind::NotFound, "a program on this page can reach no file"));
    let expand = |allow_free: bool, sources: &mut Sources| {
        let options = expand::Options { directory: None, include_dirs: Vec::new(), allow_free, read_file: &no_file };
        pipeline::expand(LIVE_NAME, text, &options, sources)
    };
    let mut sources = Sources::default();
    let (program, warnings) = match expand(true, &mut sources) {
        Ok(expanded) => expanded,
        Err(errors) => return json!({ "source": source::marked(None, &errors, &sources) }).to_string(),
    };
    let strict = || expand(false, &mut Sources::default()).map_or_else(|errors| errors, |(_, warnings)| warnings);
    let report = Report {
        source: &program,
        sources: &sources,
        translations: Style::ALL.map(|style| Translation::new(&program, style, &sources)).into(),
        detail: Detail::Result,
        free: free_variables(&program, strict),
    };
    data(&report, warnings, MOST_STEPS).to_string()
}

fn data(report: &Report<'_>, mut messages: Vec<Diagnostic>, limit: usize) -> Value {
    messages.extend(report.free.iter().take(crate::limits::MESSAGES).map(|free| Diagnostic {
        hint: free.hint.clone(),
        ..Diagnostic::warning(free.span, format!("{} is a free variable", crate::diagnostic::quoted(&free.name)))
    }));
    let mut lines = Table::default();
    let styles: Value = report.translations.iter().map(|one| views::style(report, one, &mut lines)).collect();
    json!({
        "name": report.sources.files().first().map(|file| &file.name),
        "source": source::marked(Some(report.source), &messages, report.sources),
        "styles": styles,
        "lines": lines.all,
        "run": recording::run(report, limit),
    })
}

fn document(data: &Value, more_policy: &str) -> String {
    let (head, rest) =
        include_str!("page.html").split_once("<!-- style and scripts -->").expect("the page has a place");
    let head: String = head.replace("'unsafe-inline'\"", &format!("'unsafe-inline'{more_policy}\""));
    // Without a `<`, nothing can end the script element.
    let data: String = data.to_string().replace('<', "\\u003c");
    // One file can hold only one module, so the modules are joined.
    let lines =
        SCRIPTS.iter().flat_map(|script| script.split_inclusive('\n')).filter(|line| !line.starts_with("import "));
    let script: String = lines.map(|line| line.strip_prefix("export ").unwrap_or(line)).collect();
    format!(
        "{head}<style>\n{}</style>\n<script id=\"data\" type=\"application/json\">{data}</script>\n\
         <script type=\"module\">\n{script}</script>{rest}",
        include_str!("page.css")
    )
}

/// `[start, end]`, or `null` for a place outside the program's own text.
fn range(span: Span) -> Value {
    if span.file == MAIN_FILE { json!([span.start, span.end]) } else { Value::Null }
}

/// Things that are stored once, however many steps show them.
#[derive(Default)]
struct Table {
    numbers: FxHashMap<String, usize>,
    all: Vec<Value>,
}

impl Table {
    fn number(&mut self, value: Value) -> usize {
        *self.numbers.entry(value.to_string()).or_insert_with(|| {
            self.all.push(value);
            self.all.len() - 1
        })
    }
}
