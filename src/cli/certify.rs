//! `certify`: has Coq check that this program's translation is the one that the theorems are about.

use super::input::Input;
use super::{Failure, output};
use crate::certify::{self, Certificate, Proved};
use crate::toolchain::{Coq, Judgement, Prover, ToolError};
use clap::{ValueHint, value_parser};
use std::path::PathBuf;
use std::time::Duration;

const REJECTED: u8 = 1;

const EXAMPLES: &str = "\
Examples:
  brack-to-cake certify choose.scm
  brack-to-cake certify choose.scm --cps one-pass --keep certificate

The program is translated, and not run. The first use builds the proofs, and keeps them in
$XDG_CACHE_HOME/brack-to-cake or ~/.cache/brack-to-cake. Coq is $COQC, or coqc on the PATH.

Exit status:
  0 if Coq accepts the certificate, 1 if it rejects it, 3 if Coq is missing or fails.";

/// Have Coq check that the CPS transform kept the meaning of a program
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Certify {
    #[command(flatten)]
    input: Input,
    /// The CPS transform
    #[arg(long, value_name = "STYLE", default_value = "brack")]
    cps: Proved,
    /// Keep the certificate and the proofs in DIR
    #[arg(long, value_name = "DIR", allow_hyphen_values = true, value_hint = ValueHint::DirPath)]
    keep: Option<PathBuf>,
    /// Give up on Coq after this long
    #[arg(long, value_name = "SECONDS", default_value_t = 1800, value_parser = value_parser!(u32).range(1..))]
    tool_timeout: u32,
}

impl Certify {
    pub fn execute(self) -> Result<(), Failure> {
        let (program, sources) = self.input.load(false)?;
        let coq: Coq = Coq::find()?;
        let certificate: Certificate = Certificate::of(&program, &sources, self.cps);
        let timeout: Duration = Duration::from_secs(self.tool_timeout.into());
        let prover: Prover = coq.load(&certify::proofs(), timeout, &|line| output::say(line))?;
        let judgement: Result<Judgement, ToolError> = prover.check(&certificate.text());
        if let Some(directory) = &self.keep {
            prover.keep(directory)?;
        }
        match judgement? {
            Judgement::Accepted => output::print(format!("certified: {}\n", self.cps.coverage())),
            Judgement::Rejected(message) => {
                output::say(&message);
                let style: &str = self.cps.style().name();
                let _ =
                    output::print(format!("rejected: Coq does not accept this as the proved {style} translation\n"));
                Err(Failure::Status(REJECTED))
            }
        }
    }
}
