//! `repl`: a prompt. The loop is Scheme, in `(brack repl)`, and runs on the embedded evaluator; this is its host.

mod editor;
mod requests;

use super::{Failure, output};
use crate::cps::Style;
use crate::ml::eval::{self, Outcome};
use crate::span::Sources;
use crate::{diagnostic, expand, ml, pipeline, toolchain};
use editor::Editor;
use requests::Requests;
use signal_hook::consts::SIGINT;
use std::cell::{Cell, RefCell};
use std::io::{self, IsTerminal, Read, Write};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

const PROGRAM: &str = "(import (brack repl) (scheme repl)) (repl (interaction-environment))";

const EXAMPLES: &str = "\
Examples:
  brack-to-cake repl                           Type ,help at the prompt for its commands
  echo '(+ 1 2)' | brack-to-cake repl          With no terminal, only the values are printed";

/// Evaluate forms as they are typed
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Repl {
    /// Also look in DIR for libraries
    #[arg(short = 'I', value_name = "DIR", allow_hyphen_values = true, value_hint = clap::ValueHint::DirPath)]
    include_dirs: Vec<PathBuf>,
    /// The most heap that the session may use, in megabytes
    #[arg(long, value_name = "MB", default_value_t = 256)]
    #[arg(value_parser = clap::value_parser!(u32).range(4..=toolchain::MOST_MEGABYTES))]
    heap: u32,
}

/// What the program's input, its output and its requests all touch.
struct Console {
    /// There is one if the input is a terminal.
    editor: Option<RefCell<Editor>>,
    /// The program has written a line that it has not ended.
    in_line: Cell<bool>,
    /// How many times Ctrl-C has been pressed since the program was last stopped.
    interrupts: Arc<AtomicUsize>,
}

impl Repl {
    pub fn execute(self) -> Result<(), Failure> {
        let linked: ml::Linked = compile()?;
        super::run::end_on_closed_pipe();
        let editor: Option<Editor> = io::stdin().is_terminal().then(Editor::new).transpose()?;
        let console =
            Console { editor: editor.map(RefCell::new), in_line: Cell::new(false), interrupts: Arc::default() };
        if console.editor.is_some() {
            console.count_interrupts()?;
            output::print(format!("brack-to-cake {}. Type ,help for help.\n", env!("CARGO_PKG_VERSION")))?;
        }
        let mut host = eval::Host {
            stdin: &mut &console,
            stdout: &mut &console,
            stderr: &mut io::stderr(),
            args: vec![b"repl".to_vec()],
        };
        let limits = eval::Limits { memory: (self.heap as usize) << 20, ..eval::Limits::default() };
        match eval::converse(&linked, &mut host, limits, &mut Requests::new(&self, &console)) {
            Outcome::Exit(status) => Failure::unless_zero(status),
            outcome => Err(Failure::Tool(format!("the embedded evaluator cannot go on: {outcome:?}"))),
        }
    }
}

/// In the one-pass style, since only a program that is wholly in CPS can be interrupted.
fn compile() -> Result<ml::Linked, Failure> {
    let read_file = &|_: &_| Err(io::ErrorKind::NotFound.into());
    let options = expand::Options { directory: None, include_dirs: Vec::new(), allow_free: false, read_file };
    let mut sources = Sources::default();
    let (program, _) = pipeline::expand("<repl>", PROGRAM.as_bytes(), &options, &mut sources)
        .map_err(|errors| Failure::Source(diagnostic::render(&errors, &sources, false)))?;
    Ok(pipeline::compile(&program, &sources, Style::OnePass, ml::Platform::Embedded))
}

impl Console {
    fn count_interrupts(&self) -> Result<(), Failure> {
        let interrupts: Arc<AtomicUsize> = self.interrupts.clone();
        // SAFETY: the handler only adds to an atomic number.
        unsafe { signal_hook::low_level::register(SIGINT, move || _ = interrupts.fetch_add(1, Ordering::Relaxed)) }
            .map(drop)
            .map_err(|cause| Failure::Tool(format!("cannot catch Ctrl-C: {cause}")))
    }

    /// Ends the line that the program has begun, if any.
    fn fresh_line(mut self: &Self) {
        if self.in_line.get() {
            _ = self.write_all(b"\n");
        }
    }
}

impl Read for &Console {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match &self.editor {
            Some(editor) => editor.borrow_mut().read(buffer, self),
            None => io::stdin().read(buffer),
        }
    }
}

impl Write for &Console {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        io::stdout().write_all(bytes)?;
        bytes.last().inspect(|last| self.in_line.set(**last != b'\n'));
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        io::stdout().flush()
    }
}
