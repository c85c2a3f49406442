//! What the page shows of one style: its translation, its derivation, its reduction and its CakeML.

use super::{Table, range};
use crate::cps::Style;
use crate::ml::Platform;
use crate::pipeline;
use crate::teach::explain::Translation;
use crate::teach::notation::code::{Class, Code, Piece};
use crate::teach::report::Report;
use crate::teach::{Section, derive};
use serde_json::{Value, json};

/// In characters.
const CODE_WIDTH: usize = 62;

/// Each step of a derivation has the whole program, so a larger program gets fewer: this many over its size.
const STEPS_BY_SIZE: usize = 20_000;
const MOST_STEPS: usize = 200;

const MOST_ML_LINES: usize = 2000;

pub fn style(report: &Report<'_>, translation: &Translation, lines: &mut Table) -> Value {
    let mut size: usize = 0;
    report.source.body.for_each_node(|_| size += 1);
    let limit: usize = (STEPS_BY_SIZE / size).min(MOST_STEPS);
    let code: Value = code(&translation.code(CODE_WIDTH), lines);
    let mut steps = |sections: Vec<Section>| {
        let step = |Section { title, code, notes }| json!({ "title": title, "lines": self::code(&code, lines), "notes": notes });
        sections.into_iter().map(step).collect::<Value>()
    };
    let derivation: Value = match translation.style {
        Style::Selective => json!([{
            "title": "selective has no rules of its own: it has those of one-pass, for the procedures that need them.",
            "lines": code,
            "notes": translation.notes(),
        }]),
        _ => steps(derive::derivation(report.source, translation, report.sources, limit, CODE_WIDTH)),
    };
    let reasons = translation.reasons.iter().map(|reason| json!([reason.sentence(), range(reason.span)]));
    let others = translation.verdict().map(str::to_owned).into_iter().chain(translation.glossary());
    json!({
        "name": translation.style.name(),
        "counts": translation.counts(),
        "notes": reasons.chain(others.map(|words| json!([words, null]))).collect::<Value>(),
        "lines": code,
        "derivation": derivation,
        "reduction": steps(derive::reductions(translation, limit, CODE_WIDTH)),
        "cakeml": cakeml(report, translation.style),
    })
}

/// The numbers of its lines. A line is its pieces, each with its text, its range and its classes.
fn code(code: &Code, lines: &mut Table) -> Value {
    let piece = |Piece { text, look }: &Piece| {
        let class: &str = match look.class {
            Class::Plain => "",
            Class::Pending => "pending",
            Class::Keyword => "keyword",
            Class::Continuation => "continuation",
            Class::Redex => "redex",
        };
        json!([text, range(look.span), if look.focus { format!("{class} next") } else { class.to_owned() }])
    };
    code.lines.iter().map(|line| lines.number(line.iter().map(piece).collect())).collect()
}

/// What `--no-prelude` prints.
fn cakeml(report: &Report<'_>, style: Style) -> String {
    if !report.free.is_empty() {
        return "(* A program with free variables cannot be compiled. *)".to_owned();
    }
    let text: String = pipeline::text(pipeline::compile(report.source, report.sources, style, Platform::CakeMl), false);
    match text.match_indices('\n').nth(MOST_ML_LINES) {
        Some((end, _)) => format!("{}\n(* The rest is left out here. *)", &text[..end]),
        None => text,
    }
}
