//! `build`: Scheme to a native executable.

use super::Failure;
use super::input::Input;
use super::options::{StyleOptions, ToolOptions};
use super::output::Destination;
use crate::cps::Style;
use crate::pipeline;
use crate::toolchain::{Backend, Compiler};
use std::path::{Path, PathBuf};

const EXAMPLES: &str = "\
Examples:
  brack-to-cake build fib.scm                      Make ./fib with cake
  brack-to-cake build fib.scm --backend polyml     The same with Poly/ML
  brack-to-cake build big.scm --heap 8000 -o big   Allow it 8 GB of heap";

/// Compile a program to a native executable
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Build {
    #[command(flatten)]
    input: Input,
    /// The executable [default: FILE's name without its extension, in this directory]
    #[arg(short, long, value_name = "EXE", allow_hyphen_values = true, value_hint = clap::ValueHint::FilePath)]
    output: Option<PathBuf>,
    /// The ML compiler
    #[arg(long, default_value = "cake")]
    backend: Backend,
    #[command(flatten)]
    style: StyleOptions,
    #[command(flatten)]
    tools: ToolOptions,
}

impl Build {
    pub fn execute(self) -> Result<(), Failure> {
        let (program, sources) = self.input.load(false)?;
        let stem = self.input.path().and_then(Path::file_stem);
        let path: PathBuf = self.output.unwrap_or_else(|| Path::new(".").join(stem.unwrap_or("a.out".as_ref())));
        let destination = Destination::new(&path, &self.input.files(&sources))?;
        let compiler = Compiler::find(self.backend, self.tools.settings())?;
        let style: Style = self.style.chosen().unwrap_or(Style::Selective);
        let executable =
            compiler.build(pipeline::compile_executable(&program, &sources, style, compiler.platform()))?;
        destination.write_executable(&executable.path())
    }
}
