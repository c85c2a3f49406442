//! `explain`: what each CPS transform makes of a program.

use super::input::Input;
use super::options::StyleOptions;
use super::output::{self, Destination};
use super::{Failure, bounds};
use crate::cps::Style;
use crate::teach::{self, Detail, Report, Translation};
use std::path::PathBuf;

/// The default of `--limit`.
const DERIVATION_STEPS: usize = 200;

const EXAMPLES: &str = "\
Examples:
  brack-to-cake explain -e '(+ 1 (f 2))'                   All four styles; free variables are allowed
  brack-to-cake explain -e '(x y)' --reduce                Contract Plotkin's administrative redexes
  brack-to-cake explain fib.scm --steps --cps one-pass     Derive one style rule by rule
  brack-to-cake explain -e '(x y)' --notation lambda --format latex --fragment
  brack-to-cake explain choose.scm --html choose.html      Make a page to project in class";

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    Text,
    Json,
    Latex,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Notation {
    Scheme,
    /// The λ-calculus, as the papers write it
    Lambda,
}

/// Show what each CPS transform makes of a program
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("cps", |cps| cps.help("Show only this style [default: all, or plotkin for --steps and --reduce]")))]
pub struct Explain {
    #[command(flatten)]
    input: Input,
    /// The form of the output
    #[arg(long, default_value = "text")]
    format: Format,
    /// With --format latex: no preamble, so that it can be pasted into a slide
    #[arg(long)]
    fragment: bool,
    /// How to write the translations
    #[arg(long, default_value = "scheme")]
    notation: Notation,
    #[command(flatten)]
    style: StyleOptions,
    /// Derive one style rule by rule
    #[arg(long, conflicts_with = "reduce")]
    steps: bool,
    /// Contract the administrative redexes of one style, one at a time
    #[arg(long)]
    reduce: bool,
    /// Write one self-contained page, with every style and a stepper for the run
    #[arg(long, value_name = "OUT", conflicts_with_all = ["format", "steps", "reduce"])]
    #[arg(allow_hyphen_values = true, value_hint = clap::ValueHint::FilePath)]
    html: Option<PathBuf>,
    /// Stop after N steps [default: 200, or 2000 for the page's run]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(..=100_000))]
    limit: Option<u32>,
}

impl Explain {
    pub fn execute(self) -> Result<(), Failure> {
        if self.fragment && self.format != Format::Latex {
            return Err(Failure::Usage("--fragment goes with --format latex".to_owned()));
        }
        let (source, sources) = self.input.load(true)?;
        let limit = |usual: usize| self.limit.map_or(usual, |limit| limit as usize);
        let detail: Detail = match (self.steps, self.reduce) {
            (true, _) => Detail::Steps(limit(DERIVATION_STEPS)),
            (_, true) => Detail::Reductions(limit(DERIVATION_STEPS)),
            _ => Detail::Result,
        };
        bounds::check_explainable(&source, detail, &sources)?;
        let chosen: Option<Style> = self.style.chosen().or((detail != Detail::Result).then_some(Style::Plotkin));
        let styles =
            Style::ALL.into_iter().filter(|&style| self.html.is_some() || chosen.is_none_or(|one| one == style));
        let mut translations: Vec<Translation> =
            styles.map(|style| Translation::new(&source, style, &sources)).collect();
        translations.iter_mut().for_each(|translation| translation.lambda = self.notation == Notation::Lambda);
        let free = teach::free_variables(&source, || self.input.strict_messages(&sources));
        let report = Report { source: &source, sources: &sources, translations, detail, free };
        if let Some(path) = &self.html {
            let destination = Destination::new(path, &self.input.files(&sources))?;
            return destination.write_text(&teach::page::fixed(
                &report,
                chosen.unwrap_or_default(),
                limit(teach::page::MOST_STEPS),
            ));
        }
        output::print(match self.format {
            Format::Text => report.text(output::terminal(80)),
            Format::Json => report.json(),
            Format::Latex if self.fragment => report.latex_fragment(),
            Format::Latex => report.latex(),
        })
    }
}
