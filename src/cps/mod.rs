//! The CPS transforms, and the terms that they produce.

pub mod brack;
pub mod naive;
mod one_pass;
pub mod plotkin;
pub mod reduce;
mod term;

pub use naive::holds_marks;
pub use term::*;

use crate::analysis::{self, Effort, Plan};
use crate::core;
use crate::span::Sources;

/// A program in one of the styles.
pub struct Transformed {
    pub program: Program,
    /// What led the one-pass transform; the naive transforms have none.
    pub plan: Option<Plan>,
}

pub fn transform(program: &core::Program, style: Style, sources: &Sources) -> Transformed {
    transform_with(program, style, Effort::Optimise, sources)
}

/// As [`transform`], but `selective` leaves every procedure as it was written: it inlines, copies and
/// prunes nothing, so that what it does with each can be seen.
pub fn transform_for_reading(program: &core::Program, style: Style, sources: &Sources) -> Transformed {
    transform_with(program, style, Effort::Select, sources)
}

fn transform_with(program: &core::Program, style: Style, selective: Effort, sources: &Sources) -> Transformed {
    let effort = match style {
        Style::Plotkin => return Transformed { program: plotkin::transform(program), plan: None },
        Style::Brack => return Transformed { program: brack::transform(program), plan: None },
        Style::OnePass => Effort::None,
        Style::Selective => selective,
    };
    let (term, mut plan) = analysis::prepare(program, effort, sources);
    Transformed { program: one_pass::transform(term, program.script, &mut plan), plan: Some(plan) }
}

/// Which CPS transform to use. All four give the same results.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, clap::ValueEnum)]
#[non_exhaustive]
pub enum Style {
    /// Plotkin's transform, with all its administrative redexes
    Plotkin,
    /// The BRACK paper's transform, with let-bound continuations
    Brack,
    /// Danvy and Nielsen's transform, with no administrative redexes
    #[default]
    OnePass,
    /// One-pass CPS only where a continuation can be captured, and optimised
    Selective,
}

impl Style {
    pub(crate) const ALL: [Style; 4] = [Style::Plotkin, Style::Brack, Style::OnePass, Style::Selective];

    /// The name on the command line.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Style::Plotkin => "plotkin",
            Style::Brack => "brack",
            Style::OnePass => "one-pass",
            Style::Selective => "selective",
        }
    }
}
