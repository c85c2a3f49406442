//! The command line: its grammar, and a file for each subcommand.

mod backtrace;
mod bounds;
mod build;
mod certify;
mod check;
mod doctor;
mod explain;
mod failure;
mod grade;
mod input;
mod machine;
mod manual;
mod memory;
mod options;
mod output;
mod repl;
mod run;
mod serve;
mod support;
mod trace;
mod translate;

pub use memory::Allocator;

use clap::{CommandFactory, Parser, Subcommand};
use failure::Failure;
use std::process::ExitCode;

const AFTER_HELP: &str = "\
Examples:
  brack-to-cake run fib.scm                  Run a program; nothing else need be installed
  brack-to-cake run -e '(+ 1 2)'             Run an expression
  brack-to-cake repl                         Evaluate forms as you type them
  brack-to-cake fib.scm -o fib.cml           Translate to CakeML
  brack-to-cake --target sml -O fib.scm      Translate to optimised Standard ML
  brack-to-cake build fib.scm                Make the executable ./fib with cake
  brack-to-cake explain -e '(+ 1 (f 2))'     See what each CPS transform does

Exit status:
  1 for an error in the source, 2 for usage, 3 for a missing or failing tool.
  `run` gives the program's own status, which is 70 after an uncaught error.";

const STACK_HINT: &str = "hint: its stack takes 256 MB of address space; raise the limit of `ulimit -v`";

/// Compiles R7RS Scheme through continuation-passing style to CakeML or Standard ML
///
/// Without a command, translates FILE and writes one self-contained ML program to standard output.
#[derive(Parser)]
#[command(name = "brack-to-cake", version, after_help = AFTER_HELP)]
#[command(args_conflicts_with_subcommands = true, args_override_self = true)]
struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    translate: translate::Translate,
}

#[derive(Subcommand)]
enum Command {
    Build(build::Build),
    Run(run::Run),
    Repl(repl::Repl),
    Check(check::Check),
    Certify(certify::Certify),
    Explain(explain::Explain),
    Trace(trace::Trace),
    Serve(serve::Serve),
    Grade(grade::Grade),
    Doctor(doctor::Doctor),
    Support(support::Support),
    Completions(manual::Completions),
    Man(manual::Man),
}

impl Arguments {
    fn execute(self) -> Result<(), Failure> {
        match self.command {
            None => self.translate.execute(),
            Some(Command::Build(command)) => command.execute(),
            Some(Command::Run(command)) => command.execute(),
            Some(Command::Repl(command)) => command.execute(),
            Some(Command::Check(command)) => command.execute(),
            Some(Command::Certify(command)) => command.execute(),
            Some(Command::Explain(command)) => command.execute(),
            Some(Command::Trace(command)) => command.execute(),
            Some(Command::Serve(command)) => command.execute(),
            Some(Command::Grade(command)) => command.execute(),
            Some(Command::Doctor(command)) => command.execute(),
            Some(Command::Support(command)) => command.execute(),
            Some(Command::Completions(command)) => command.execute(),
            Some(Command::Man(command)) => command.execute(),
        }
    }
}

/// Does what this process's arguments ask, and gives its exit status.
pub fn command_line() -> ExitCode {
    let arguments = Arguments::parse();
    memory::watch();
    let result = crate::deep::with_large_stack(|| arguments.execute())
        .unwrap_or_else(|cause| Err(Failure::Tool(format!("cannot start a thread: {cause}\n{STACK_HINT}"))));
    result.map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}

/// A line to add when a file that cannot be read looks like a misspelt or misplaced command.
fn command_hint(name: &str) -> Option<String> {
    let grammar: clap::Command = Arguments::command();
    let near = grammar.get_subcommands().find(|command| strsim::damerau_levenshtein(command.get_name(), name) <= 1)?;
    Some(format!("\nhint: a command comes first, as in `brack-to-cake {} ...`", near.get_name()))
}
