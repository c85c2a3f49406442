//! The command without a name: Scheme to ML text, or to one of the stages on the way.

use super::Failure;
use super::input::Input;
use super::options::StyleOptions;
use super::output::{self, Destination};
use crate::api::Target;
use crate::{core, ml, pipeline, teach};
use std::path::PathBuf;

/// The width of the Scheme that `--emit` writes.
const WIDTH: usize = 100;

#[derive(Clone, Copy, clap::ValueEnum)]
enum Stage {
    /// The core language, with macros and libraries gone
    Core,
    /// The CPS program, as Scheme that runs in Guile or Chez Scheme
    Cps,
    /// The ML program
    Ml,
}

#[derive(clap::Args)]
pub struct Translate {
    #[command(flatten)]
    input: Input,
    /// The dialect of ML to write
    #[arg(long, default_value = "cakeml")]
    target: Target,
    #[command(flatten)]
    style: StyleOptions,
    /// Leave out the runtime, to read the translation alone
    #[arg(long)]
    no_prelude: bool,
    /// Stop after this stage
    #[arg(long, value_name = "STAGE", default_value = "ml")]
    emit: Stage,
    /// Write to FILE, which is replaced whole or not at all
    #[arg(short, long, value_name = "FILE", default_value = "-", hide_default_value = true)]
    #[arg(allow_hyphen_values = true, value_hint = clap::ValueHint::FilePath)]
    output: PathBuf,
}

impl Translate {
    pub fn execute(self) -> Result<(), Failure> {
        let (program, sources) = self.input.load(false)?;
        let destination = Destination::new(&self.output, &self.input.files(&sources))?;
        let style = self.style.chosen().unwrap_or_default();
        let text: String = match self.emit {
            Stage::Core => core::print::program(&program, WIDTH),
            Stage::Cps => teach::scheme_program(pipeline::transform(&program, style, &sources).program, style, WIDTH),
            Stage::Ml => {
                let linked: ml::Linked = pipeline::compile(&program, &sources, style, self.target.platform());
                if self.target == Target::CakeMl && !self.no_prelude {
                    note_needs(linked.needs());
                }
                pipeline::text(linked, !self.no_prelude)
            }
        };
        destination.write_text(&text)
    }
}

/// Says what the plain pipeline into `cake` lacks for this program.
fn note_needs(needs: ml::Needs) {
    if needs.c_file {
        output::note("this program needs our C file: link it with what `brack-to-cake support c` prints");
    }
    if needs.double {
        output::note(
            "this program uses Double: for a cake without it, put what `brack-to-cake support double` prints\n      \
             in front of the program, and link it with the C file that `brack-to-cake support c` prints",
        );
    }
}
