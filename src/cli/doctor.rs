//! `doctor`: reports the tools found, their versions, and what they can do.

use super::options::CakeOptions;
use super::{Failure, output};
use crate::certify;
use crate::toolchain::{Cake, Cc, Coq, PolyMl, ToolError};

/// Report which back ends and other tools can be used here
#[derive(clap::Args)]
pub struct Doctor {
    #[command(flatten)]
    cake: CakeOptions,
}

impl Doctor {
    pub fn execute(self) -> Result<(), Failure> {
        output::print(format!("brack-to-cake {}\n", env!("CARGO_PKG_VERSION")))?;
        section("embedded", Ok(vec!["built in: `run` needs nothing else".to_owned()]))?;
        section("cc", Cc::find().and_then(|cc| cc.describe()))?;
        section("cake", Cake::find(&self.cake.paths()).and_then(|cake| cake.describe()))?;
        section("polyml", PolyMl::find().and_then(|poly| poly.describe()))?;
        section("coq", Coq::find().map(|coq| coq.describe(&certify::proofs())))
    }
}

fn section(name: &str, found: Result<Vec<String>, ToolError>) -> Result<(), Failure> {
    let (verdict, details): (&str, String) = match found {
        Ok(lines) => ("ready", lines.join("\n")),
        Err(ToolError(cause)) => ("not usable", cause),
    };
    output::print(format!("\n{name}: {verdict}\n  {}\n", details.replace('\n', "\n  ")))
}
