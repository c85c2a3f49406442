//! The output of `explain`, as text, JSON or LaTeX.

use super::code::Code;
use super::explain::Translation;
use super::terminal::Terminal;
use super::{Section, derive, latex};
use crate::core;
use crate::cps::Style;
use crate::span::Sources;
use serde_json::{Value, json};

const JSON_WIDTH: usize = 80;

/// What to show of each style.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Detail {
    Result,
    /// The transform rule by rule, up to this many.
    Steps(usize),
    /// The contractions one at a time, up to this many.
    Reductions(usize),
}

pub struct Report<'a> {
    pub source: &'a core::Program,
    pub sources: &'a Sources,
    pub translations: Vec<Translation>,
    pub detail: Detail,
}

impl Report<'_> {
    /// The program's own file.
    pub fn source_text(&self) -> &str {
        self.sources.files().first().map_or("", |file| &file.text)
    }

    fn source_section(&self) -> Section {
        Section { title: "source".to_owned(), code: Code::plain(self.source_text()), notes: Vec::new() }
    }

    fn sections_of(&self, translation: &Translation, width: usize) -> Vec<Section> {
        let style: Style = translation.style;
        match self.detail {
            Detail::Reductions(limit) => derive::reductions(translation, limit, width),
            // `selective` has no rules of its own: its derivation is its reasons.
            Detail::Steps(limit) if style != Style::Selective => {
                derive::derivation(self.source, translation, self.sources, limit, width)
            }
            _ => {
                let title: String = format!("{}: {}", style.name(), translation.counts());
                vec![Section { title, code: translation.code(width), notes: translation.notes() }]
            }
        }
    }

    fn sections(&self, width: usize) -> Vec<Section> {
        self.translations.iter().flat_map(|translation| self.sections_of(translation, width)).collect()
    }

    pub fn text(&self, terminal: Terminal) -> String {
        let source: Section = self.source_section();
        let (columns, width) =
            terminal.columns(if self.detail == Detail::Result { self.translations.len().max(2) } else { 1 });
        let mut sections: Vec<Section> = self.sections(width - 2);
        // One style stands beside the source, and several below it.
        let above: String = if self.translations.len() == 1 {
            sections.insert(0, source);
            String::new()
        } else {
            terminal.sections(&[source], (1, terminal.width))
        };
        let text: String = above + &terminal.sections(&sections, (columns, width)) + &terminal.legend();
        text.trim_end().to_owned() + "\n"
    }

    pub fn latex(&self) -> String {
        let sections: Vec<Section> =
            std::iter::once(self.source_section()).chain(self.sections(latex::WIDTH)).collect();
        latex::document(&sections)
    }

    pub fn json(&self) -> String {
        let style = |translation: &Translation| {
            let reasons = translation.reasons.iter();
            let mut object: Value = json!({
                "name": translation.style.name(),
                "code": translation.code(JSON_WIDTH).text(),
                "administrative_redexes": translation.redexes,
                "administrative_lambdas": translation.administrative_lambdas(),
            });
            if translation.style == Style::Selective {
                let reasons =
                    reasons.map(|one| json!({ "procedure": one.procedure, "call": one.call, "line": one.line }));
                object["in_cps"] = reasons.collect();
            }
            if self.detail != Detail::Result {
                let steps = self.sections_of(translation, JSON_WIDTH).into_iter();
                let steps =
                    steps.map(|step| json!({ "title": step.title, "code": step.code.text(), "notes": step.notes }));
                object["steps"] = steps.collect();
            }
            object
        };
        let styles: Value = self.translations.iter().map(style).collect();
        format!("{:#}\n", json!({ "source": self.source_text(), "styles": styles }))
    }
}
