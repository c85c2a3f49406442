//! `run`: compiles a program and runs it, on the embedded evaluator or as a temporary executable.

use super::backtrace::Backtrace;
use super::input::Input;
use super::options::{StyleOptions, ToolOptions};
use super::{Failure, output};
use crate::check::DIED;
use crate::cps::Style;
use crate::ml::eval::{self, Outcome};
use crate::span::Sources;
use crate::toolchain::{Backend, Compiler};
use crate::{core, ml, pipeline};
use std::ffi::OsString;
use std::io;
use std::os::unix::ffi::OsStringExt;
use std::os::unix::process::ExitStatusExt;
use std::process::ExitStatus;

const EXAMPLES: &str = "\
Examples:
  brack-to-cake run fib.scm                    Run on the embedded evaluator
  brack-to-cake run fib.scm --backend cake     Run as native code
  brack-to-cake run grep.scm -- -i word        Pass arguments to the program";

#[derive(Clone, Copy, clap::ValueEnum)]
enum Runner {
    /// The built-in ML evaluator, which needs nothing installed
    Embedded,
    /// The CakeML compiler
    Cake,
    /// Poly/ML
    Polyml,
    /// The CESK machine of the BRACK paper, which runs the source with no transform
    Machine,
}

/// Compile a program and run it
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Run {
    #[command(flatten)]
    input: Input,
    /// What runs the program
    #[arg(long, default_value = "embedded")]
    backend: Runner,
    #[command(flatten)]
    style: StyleOptions,
    #[command(flatten)]
    tools: ToolOptions,
    /// The program's own arguments, after `--`
    #[arg(value_name = "ARGS")]
    arguments: Vec<OsString>,
}

impl Run {
    pub fn execute(mut self) -> Result<(), Failure> {
        // With -e, the parser has taken the program's first argument for a file.
        if self.input.expression.is_some() {
            self.arguments.splice(..0, self.input.file.take().map(OsString::from));
        }
        self.arguments.insert(0, self.input.path().map_or_else(|| self.input.name().into(), OsString::from));
        let (program, sources) = self.input.load(false)?;
        let style: Style = self.style.chosen().unwrap_or(Style::Selective);
        let compile = |platform: ml::Platform| pipeline::compile_executable(&program, &sources, style, platform);
        let status: u8 = match self.backend {
            Runner::Embedded => self.evaluate(&program, &sources, style)?,
            Runner::Machine => {
                let args = self.arguments.iter().cloned().map(OsString::into_vec);
                super::machine::run(&program, &sources, args.collect())?
            }
            Runner::Cake => self.run_native(Backend::Cake, compile)?,
            Runner::Polyml => self.run_native(Backend::Polyml, compile)?,
        };
        Failure::unless_zero(status)
    }

    fn evaluate(&self, program: &core::Program, sources: &Sources, style: Style) -> Result<u8, Failure> {
        let traced: pipeline::Traced = pipeline::compile_traced(program, sources, style);
        let places = Backtrace { program, sources, traced: &traced };
        end_on_closed_pipe();
        let mut host = eval::Host {
            stdin: &mut io::stdin().lock(),
            stdout: &mut *output::for_program(),
            stderr: &mut io::stderr(),
            args: self.arguments.iter().cloned().map(OsString::into_vec).collect(),
        };
        let mut limits = eval::Limits::default();
        limits.memory = self.tools.heap.map_or(limits.memory, |megabytes| (megabytes as usize) << 20);
        let eval::Run { outcome, trace, .. } = eval::watch(&traced.linked, &mut host, limits, &|at| places.prefix(at));
        let colour: bool = output::wants_colour(&io::stderr());
        let show = |trace: &eval::Trace| places.show(trace, colour).into_iter().for_each(|text| output::say(&text));
        match outcome {
            Outcome::Exit(status) => {
                trace.iter().for_each(show);
                Ok(status)
            }
            Outcome::OutOfMemory => {
                let (cause, limit): (String, &str) = if eval::was_refused() {
                    ("the system allows no more".to_owned(), "of `ulimit -v`")
                } else {
                    (format!("the heap of {} MB is full", limits.memory >> 20), "with --heap MB")
                };
                output::say(&format!("Error: out of memory: {cause}"));
                trace.iter().for_each(show);
                let suspect: Option<String> = trace.and_then(|trace| places.recursion(&trace));
                let suspect: &str = suspect.as_deref().unwrap_or("look for a recursion that never ends");
                output::say(&format!("hint: {suspect}, or raise the limit {limit}"));
                Ok(DIED)
            }
            Outcome::OutOfSteps => Err(Failure::Tool("the embedded evaluator reached its limit of steps".to_owned())),
            Outcome::Stuck(cause) => {
                Err(Failure::Tool(format!("the embedded evaluator is stuck, which is a bug of ours: {cause}")))
            }
        }
    }

    fn run_native(&self, backend: Backend, compile: impl Fn(ml::Platform) -> ml::Linked) -> Result<u8, Failure> {
        let compiler = Compiler::find(backend, self.tools.settings())?;
        let status: ExitStatus = compiler.build(compile(compiler.platform()))?.run(&self.arguments)?;
        let Some(signal) = status.signal() else { return Ok(status.code().unwrap_or_default() as u8) };
        if ![libc::SIGPIPE, libc::SIGINT].contains(&signal) {
            let hint: &str = if signal == libc::SIGKILL { "\nhint: the system may have run out of memory" } else { "" };
            output::error(&format!("the program was killed ({status}){hint}"));
        }
        Ok(128 + signal as u8)
    }
}

/// Makes a write to a closed pipe end this process quietly, as it ends a compiled program.
pub fn end_on_closed_pipe() {
    // SAFETY: restoring the default action installs no handler.
    unsafe { libc::signal(libc::SIGPIPE, libc::SIG_DFL) };
}
