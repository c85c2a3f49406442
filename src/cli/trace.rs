//! `trace`: the steps of the CESK machine, as they are made.

use super::input::Input;
use super::{Failure, machine, output};
use crate::teach::{Steps, Terminal, trace};

const EXAMPLES: &str = "\
Examples:
  brack-to-cake trace -e '(+ 1 (call/cc (lambda (k) (k 2))))'
  brack-to-cake trace fib.scm --steps 100 --format json";

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    Text,
    /// One object a line
    Json,
}

/// Print each step of a program's run on the CESK machine
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Trace {
    #[command(flatten)]
    input: Input,
    /// The form of the output
    #[arg(long, default_value = "text")]
    format: Format,
    /// Stop after N steps
    #[arg(long, value_name = "N")]
    steps: Option<usize>,
    /// Also show the steps inside library procedures such as map
    #[arg(long)]
    library: bool,
}

impl Trace {
    pub fn execute(self) -> Result<(), Failure> {
        let (program, sources) = self.input.load(false)?;
        let terminal: Terminal = output::terminal(100);
        let as_text: bool = self.format == Format::Text;
        let width: usize = if as_text { trace::column_width(terminal) } else { trace::JSON_WIDTH };
        let mut steps = Steps::new(&program, width, self.library);
        if as_text {
            output::print(trace::heading(terminal))?;
        }
        for _ in 0..self.steps.unwrap_or(usize::MAX) {
            let Some(step) = steps.next() else { break };
            output::print(if as_text { trace::text(&step, terminal) } else { trace::json(&step) })?;
            if let Some(status) = machine::status(steps.machine(), &sources) {
                return Failure::unless_zero(status);
            }
        }
        output::note("the run is cut here; --steps allows more");
        Ok(())
    }
}
