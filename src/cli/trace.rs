//! `trace`: the steps of the CESK machine, as they are made.

use super::input::Input;
use super::options::StyleOptions;
use super::{Failure, machine, output};
use crate::cps::Style;
use crate::machine::{Machine, World};
use crate::span::Sources;
use crate::teach::{Executable, Forms, Moves, Step, Steps, Terminal, Translation, trace};
use std::io::{self, Write};

const EXAMPLES: &str = "\
Examples:
  brack-to-cake trace -e '(+ 1 (call/cc (lambda (k) (k 2))))'
  brack-to-cake trace fib.scm --coarse          Only calls, returns, captures and throws
  brack-to-cake trace fib.scm --cps one-pass    The stack, beside the closure k that it becomes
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
#[command(mut_arg("cps", |cps| cps.help("Step this translation beside the source; implies --coarse")))]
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
    #[arg(long, conflicts_with_all = ["cps", "optimise"])]
    library: bool,
    /// Step by calls, returns, captures, throws and raises, and not by rules
    #[arg(long)]
    coarse: bool,
    #[command(flatten)]
    style: StyleOptions,
}

impl Trace {
    pub fn execute(self) -> Result<(), Failure> {
        let (program, sources) = self.input.load(false)?;
        let terminal: Terminal = output::terminal(100);
        let as_text: bool = self.format == Format::Text;
        let style: Option<Style> = self.style.chosen();
        let widths: (usize, usize) = match style {
            _ if !as_text => (trace::JSON_WIDTH, trace::JSON_WIDTH),
            Some(_) => trace::widths_beside(terminal),
            None => (trace::column_width(terminal), 0),
        };
        output::print(match style {
            _ if !as_text => String::new(),
            Some(style) => trace::heading_beside(style, terminal),
            None => trace::heading(if self.coarse { "event" } else { "rule" }, terminal),
        })?;
        let forms: Forms = Forms::of(&program, &sources);
        let executable =
            style.map(|style| Executable::new(&program, &Translation::new(&program, style, &sources), &sources));
        let world = World { stdin: Box::new(io::stdin()), args: vec![self.input.name().into()], ..World::default() };
        let limit = 0..self.steps.unwrap_or(usize::MAX);
        if self.coarse || style.is_some() {
            let mut moves =
                Moves::new((&program, &sources, &forms), executable.as_slice(), world, widths, self.library);
            for _ in limit {
                let Some(next) = moves.next() else { break };
                let text: String = match style {
                    _ if !as_text => format!("{}\n", trace::json_of_move(&next)),
                    Some(_) => trace::text_beside(&next, terminal),
                    None => trace::text(&next.step, next.event.name(), terminal),
                };
                show(&text, &next.step, moves.machine(), &sources)?;
            }
        } else {
            let mut steps = Steps::new(&program, &forms, world, widths.0, self.library);
            for _ in limit {
                let Some(step) = steps.next() else { break };
                let text: String =
                    if as_text { trace::text(&step, step.rule, terminal) } else { format!("{}\n", trace::json(&step)) };
                show(&text, &step, steps.machine(), &sources)?;
            }
        }
        output::note("the run is cut here; --steps allows more");
        Ok(())
    }
}

/// Prints a step. If the run has ended, so does the command, with the run's status.
fn show(text: &str, step: &Step, machine: &Machine<'_>, sources: &Sources) -> Result<(), Failure> {
    output::print(text)?;
    let _ = io::stderr().write_all(step.effects.errors.as_bytes());
    machine::status(machine, sources).map_or(Ok(()), |status| Err(Failure::Status(status)))
}
