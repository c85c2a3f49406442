//! What `(brack repl)` asks of its host. Each request is a word, and perhaps a space and an operand.
//!
//! | Request | What the host does |
//! | --- | --- |
//! | `save` | Notes where to come back to after Ctrl-C, or when memory runs out |
//! | `terminal` | Refuses, unless the input is a terminal |
//! | `prompt`, `evaluate` | Takes what is read next to be for the loop, or for the form that it evaluates |
//! | `fresh-line` | Ends the line of output, if one has been begun |
//! | `names NAME ...` | Offers these for completion |
//! | `library PART ...` | Replies with the name under which the library is defined, and the path of its file |
//! | `standard /PATH` | Replies with the text of a file of the standard library |
//! | `explain PROGRAM`, `trace PROGRAM` | Runs that command |

use super::{Console, Repl};
use crate::cli::output;
use crate::expand::{self, LibraryName};
use crate::ml::eval::{Order, Outcome, Session};
use crate::reader::{Datum, DatumKind};
use crate::span::Span;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::atomic::Ordering;

pub struct Requests<'a> {
    options: &'a Repl,
    console: &'a Console,
    wants_save: bool,
}

impl<'a> Requests<'a> {
    pub fn new(options: &'a Repl, console: &'a Console) -> Requests<'a> {
        Requests { options, console, wants_save: false }
    }

    /// As at translation, the user's file comes first.
    fn library(&self, name: &LibraryName) -> Option<String> {
        let directories = [Path::new("")].into_iter().chain(self.options.include_dirs.iter().map(PathBuf::as_path));
        let file: PathBuf = name.path()?;
        let own: Option<PathBuf> = directories.map(|directory| directory.join(&file)).find(|path| path.is_file());
        let (name, path): (LibraryName, String) = match own {
            Some(path) => (name.clone(), path.to_str()?.to_owned()),
            None => {
                let path: PathBuf = name.standard().path().filter(|path| expand::standard_text(path).is_some())?;
                (name.standard(), format!("\0standard /{}", path.display()))
            }
        };
        Some(format!("{name} {}", Datum { kind: DatumKind::String(path.into()), span: Span::default() }))
    }

    /// It runs as a process of its own, so that Ctrl-C ends it alone.
    fn run_command(&self, name: &str, program: &str) -> io::Result<()> {
        self.console.fresh_line();
        let mut command = Command::new(std::env::current_exe()?);
        command.args([name, "-"]).stdin(Stdio::piped());
        self.options.include_dirs.iter().for_each(|directory| _ = command.arg("-I").arg(directory));
        let mut child: Child = command.spawn()?;
        let written: io::Result<()> =
            child.stdin.take().map_or(Ok(()), |mut input| input.write_all(program.as_bytes()));
        child.wait().and(written)
    }
}

impl Session for Requests<'_> {
    fn answer(&mut self, request: &str) -> Option<Vec<u8>> {
        let (word, operand): (&str, &str) = request.split_once(' ').unwrap_or((request, ""));
        let words = || operand.split(' ').map(str::to_owned);
        match word {
            "save" => self.wants_save = true,
            "terminal" => _ = self.console.editor.as_ref()?,
            "prompt" | "evaluate" => self.console.editor.as_ref()?.borrow_mut().at_prompt = word == "prompt",
            "fresh-line" => self.console.fresh_line(),
            "names" => self.console.editor.as_ref()?.borrow_mut().set_names(words().collect()),
            "library" => return self.library(&LibraryName(words().collect())).map(String::into_bytes),
            "standard" => return expand::standard_text(Path::new(operand.strip_prefix('/')?)).map(Vec::from),
            "explain" | "trace" => {
                if let Err(cause) = self.run_command(word, operand) {
                    output::error(&format!("cannot run `{word}`: {cause}"));
                }
            }
            _ => return None,
        }
        Some(Vec::new())
    }

    fn order(&mut self) -> Order {
        match self.console.interrupts.load(Ordering::Relaxed) {
            _ if self.wants_save => Order::Save,
            0 => Order::GoOn,
            1 => Order::Stop,
            _ => Order::StopAtOnce,
        }
    }

    fn saved(&mut self) {
        self.wants_save = false;
    }

    fn restarts(&mut self, cause: &Outcome) {
        self.console.interrupts.store(0, Ordering::Relaxed);
        self.console.editor.iter().for_each(|editor| editor.borrow_mut().drop_pending());
        if *cause == Outcome::OutOfMemory {
            self.console.fresh_line();
            let hint: &str = "hint: look for a recursion that never ends, or raise the limit with --heap MB";
            output::say(&format!("Error: out of memory: the heap of {} MB is full\n{hint}", self.options.heap));
        } else {
            // The terminal has echoed ^C.
            self.console.in_line.set(true);
            self.console.fresh_line();
            output::say("Interrupted");
        }
    }
}
