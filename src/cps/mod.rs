//! The CPS transforms. Each rule can be recognised from its paper.

pub mod brack;
pub mod naive;
pub mod one_pass;
pub mod plotkin;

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
