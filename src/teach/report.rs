//! The output of `explain`, as text, JSON or LaTeX.

use super::explain::Translation;
use super::free::{self, Free};
use super::notation::code::Code;
use super::notation::glossary;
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
    pub free: Vec<Free>,
}

impl Report<'_> {
    /// The program's own file.
    pub fn source_text(&self) -> &str {
        self.sources.files().first().map_or("", |file| &file.text)
    }

    fn source_section(&self) -> Section {
        Section {
            title: "source".to_owned(),
            code: Code::plain(self.source_text()),
            notes: free::sentences(&self.free),
        }
    }

    /// Sentences on the names in the translations that the user did not write.
    fn glossary(&self) -> Vec<String> {
        glossary::distinct(self.translations.iter().flat_map(Translation::glossary))
    }

    fn glossary_section(&self) -> Option<Section> {
        let notes: Vec<String> = self.glossary();
        (!notes.is_empty()).then(|| Section { title: "notes".to_owned(), code: Code::default(), notes })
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
        let text: String = above
            + &terminal.sections(&sections, (columns, width))
            + &terminal.sections(self.glossary_section().as_slice(), (1, terminal.width))
            + &terminal.legend();
        text.trim_end().to_owned() + "\n"
    }

    pub fn latex(&self) -> String {
        let sections: Vec<Section> = std::iter::once(self.source_section())
            .chain(self.sections(latex::WIDTH))
            .chain(self.glossary_section())
            .collect();
        latex::document(&sections)
    }

    /// LaTeX to paste into a slide.
    pub fn latex_fragment(&self) -> String {
        latex::fragment(&Vec::from_iter(
            std::iter::once(self.source_section()).chain(self.sections(latex::SLIDE_WIDTH)),
        ))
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
        let free = self
            .free
            .iter()
            .map(|one| json!({ "name": one.name, "line": self.sources.line(one.span), "hint": one.hint }));
        let (free, notes): (Value, Vec<String>) = (free.collect(), self.glossary());
        format!(
            "{:#}\n",
            json!({ "source": self.source_text(), "styles": styles, "free_variables": free, "notes": notes })
        )
    }
}
