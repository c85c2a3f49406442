//! `check`: tests that the machine and all four styles give one program the same meaning.

use super::input::Input;
use super::{Failure, output};
use crate::check::{Checker, Report, Verdict};

const DIFFERENT: u8 = 1;
const INCONCLUSIVE: u8 = 4;

const EXAMPLES: &str = "\
Examples:
  brack-to-cake check choose.scm
  brack-to-cake check -e '(+ (call/cc (lambda (a) (+ (a 1) 2))) 3)'

The program is run once in each style, and each run gets the same standard input.

Exit status:
  0 if all is the same, 1 on a difference, 4 if a limit ended a run.";

/// Test that the CESK machine and every style give a program the same meaning
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Check {
    #[command(flatten)]
    input: Input,
    /// The most steps that the machine may take
    #[arg(long, value_name = "N", default_value_t = 20_000_000)]
    steps: u64,
}

impl Check {
    pub fn execute(self) -> Result<(), Failure> {
        let (program, sources) = self.input.load(false)?;
        let report: Report = Checker::new(&program, &sources, self.steps).check(&mut std::io::stdin().lock());
        let printed: Result<(), Failure> = output::print(report.to_string());
        match report.verdict() {
            Verdict::Agree => printed,
            Verdict::Differ => Err(Failure::Status(DIFFERENT)),
            Verdict::Inconclusive => Err(Failure::Status(INCONCLUSIVE)),
        }
    }
}
