//! `grade`: checks CPS that a student wrote by hand, with the continuation last, against its source.
//!
//! `pairing` finds the answer's version of each procedure, `shape` looks at its form, and `trial` runs both.

mod harness;
mod pairing;
mod shape;
mod trial;

use super::free::{Free, free_variables};
use crate::core::{ExprKind, Program};
use crate::diagnostic::{self, Diagnostic, Severity, quoted};
use crate::span::{Sources, Span};
use crate::teach::notation::code::counted;
use pairing::Pairing;
use serde_json::{Value, json};
use trial::{Difference, Trial};

pub use trial::Expand;

/// No more findings than this are shown as text.
const MOST_SHOWN: usize = 20;

/// A program and its texts.
#[derive(Clone, Copy)]
pub struct Text<'a> {
    pub program: &'a Program,
    pub sources: &'a Sources,
}

/// Something about the answer. An error makes it wrong, and a warning is only a note.
pub struct Finding {
    /// As the JSON names it.
    kind: &'static str,
    diagnostic: Diagnostic,
}

#[derive(Default)]
pub struct Grade {
    findings: Vec<Finding>,
    /// The calls on which the two agreed.
    calls: usize,
    difference: Option<Difference>,
}

/// The names in the answer's procedures that neither file defines.
fn undefined(source: Text<'_>, answer: Text<'_>, expand: &Expand<'_>) -> Vec<Finding> {
    let text: &str = answer.sources.files().first().map_or("", |file| &file.text);
    let mut used: Vec<Span> = Vec::new();
    for procedure in pairing::procedures(answer) {
        procedure.init.for_each_node(|expr| {
            used.extend(if let ExprKind::Var(var) = expr.kind { Some(answer.program.vars[var].span) } else { None });
        });
    }
    let is_undefined = |free: &Free| used.contains(&free.span) && !pairing::defines(source.program, &free.name);
    let strict = || expand(text).map_or_else(|errors| errors, |(_, warnings)| warnings);
    let finding = |Free { name, span, hint }| {
        let diagnostic = Diagnostic { hint, ..Diagnostic::error(span, format!("{} is not defined", quoted(&name))) };
        Finding { kind: "undefined", diagnostic }
    };
    free_variables(answer.program, strict).into_iter().filter(is_undefined).map(finding).collect()
}

impl Grade {
    /// Of an answer that is not a program.
    pub fn unreadable(errors: Vec<Diagnostic>) -> Grade {
        let findings = errors.into_iter().map(|diagnostic| Finding { kind: "syntax", diagnostic });
        Grade { findings: findings.collect(), ..Grade::default() }
    }

    /// The error says why `source` is no exercise. It may take `steps` steps of the machine.
    pub fn of(source: Text<'_>, answer: Text<'_>, expand: &Expand<'_>, steps: u64) -> Result<Grade, String> {
        let pairing: Pairing = Pairing::of(source, answer);
        let trial: Trial = Trial::of_source(source, &pairing, expand, steps)?;
        let mut findings: Vec<Finding> = pairing.findings(answer);
        findings.extend(undefined(source, answer, expand));
        let can_run: bool = findings.is_empty();
        findings.extend(shape::findings(source, answer, &pairing));
        findings
            .sort_by_key(|Finding { diagnostic, .. }| (diagnostic.severity != Severity::Error, diagnostic.span.start));
        let (calls, difference) = if can_run { trial.compare(source, answer, &pairing, expand) } else { (0, None) };
        Ok(Grade { findings, calls, difference })
    }

    fn count(&self, severity: Severity) -> usize {
        self.findings.iter().filter(|finding| finding.diagnostic.severity == severity).count()
    }

    pub fn is_right(&self) -> bool {
        self.count(Severity::Error) == 0 && self.difference.is_none()
    }

    /// `sources` are those of the answer.
    pub fn text(&self, sources: &Sources, colour: bool) -> String {
        let shown: Vec<Diagnostic> = self.findings.iter().take(MOST_SHOWN).map(|one| one.diagnostic.clone()).collect();
        let mut parts: Vec<String> =
            Vec::from_iter((!shown.is_empty()).then(|| diagnostic::render(&shown, sources, colour)));
        parts.extend(self.difference.as_ref().map(|Difference { call, place, source, answer }| {
            format!("The first difference is at {call}{place}:\n  the source {source}\n  the answer {answer}\n")
        }));
        let agreement: String = match (&self.difference, self.calls) {
            (Some(_), _) => "it differs from the source".to_owned(),
            (None, 0) => "it was not run".to_owned(),
            (None, calls) => format!("it agrees with the source on {}", counted(calls, "call")),
        };
        parts.push(match (self.is_right(), self.count(Severity::Error)) {
            (true, _) => format!("right: the answer is in CPS, and {agreement} (a test, not a proof)\n"),
            (false, 0) => format!("wrong: the answer is in CPS, but {agreement}\n"),
            (false, errors) if self.difference.is_none() && self.calls > 0 => {
                format!("wrong: the answer has {}, although {agreement}\n", counted(errors, "fault"))
            }
            (false, errors) => format!("wrong: the answer has {}, and {agreement}\n", counted(errors, "fault")),
        });
        parts.join("\n")
    }

    pub fn json(&self, sources: &Sources) -> String {
        let finding = |Finding { kind, diagnostic }: &Finding| {
            let Diagnostic { span, message, hint, severity, .. } = diagnostic;
            json!({
                "kind": kind,
                "fault": *severity == Severity::Error,
                "message": message,
                "hint": hint,
                "line": sources.file(*span).map(|_| sources.line(*span)),
                "column": sources.file(*span).map(|_| sources.line_before(*span).chars().count() + 1),
                "excerpt": sources.text(*span),
            })
        };
        let difference =
            self.difference.as_ref().map(|one| json!({ "call": one.call, "source": one.source, "answer": one.answer }));
        let findings: Value = self.findings.iter().map(finding).collect();
        format!(
            "{:#}\n",
            json!({ "right": self.is_right(), "findings": findings, "calls": self.calls, "difference": difference })
        )
    }
}
