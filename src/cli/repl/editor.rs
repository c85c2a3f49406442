//! The REPL's terminal: line editing, history, completion, and forms of several lines.

use super::Console;
use crate::cli::Failure;
use crate::reader;
use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{CompletionType, Config, Context};
use std::collections::{BTreeSet, VecDeque};
use std::path::PathBuf;
use std::sync::atomic::Ordering;
use std::{env, fs, io};

const COMMANDS: [&str; 4] = [",cps", ",help", ",quit", ",trace"];

const MOST_HISTORY: usize = 1000;

pub struct Editor {
    lines: rustyline::Editor<Names, FileHistory>,
    history: Option<PathBuf>,
    /// What has been typed and not yet read.
    pending: VecDeque<u8>,
    /// It is the loop that reads, and not a form that it evaluates.
    pub at_prompt: bool,
}

/// The names that are bound.
#[derive(Default)]
struct Names(BTreeSet<String>);

impl Editor {
    pub fn new() -> Result<Editor, Failure> {
        let config = Config::builder().completion_type(CompletionType::List).max_history_size(MOST_HISTORY);
        let mut lines = config
            .and_then(|config| rustyline::Editor::with_config(config.build()))
            .map_err(|cause| Failure::Tool(format!("cannot use the terminal: {cause}")))?;
        lines.set_helper(Some(Names::default()));
        // A session works without a history file, so what goes wrong with that is passed over.
        let history: Option<PathBuf> = history_file();
        history.iter().for_each(|path| _ = lines.load_history(path));
        Ok(Editor { lines, history, pending: VecDeque::new(), at_prompt: false })
    }

    pub fn set_names(&mut self, names: BTreeSet<String>) {
        self.lines.set_helper(Some(Names(names)));
    }

    pub fn drop_pending(&mut self) {
        self.pending.clear();
    }

    /// Gives one byte at a time, so that the program holds nothing that Ctrl-C should drop.
    pub fn read(&mut self, buffer: &mut [u8], console: &Console) -> io::Result<usize> {
        if self.pending.is_empty() {
            let line: Option<String> = if self.at_prompt { self.forms(console)? } else { self.plain_line(console)? };
            self.pending.extend(line.iter().flat_map(|line| line.bytes()));
        }
        let length: usize = buffer.len().min(1);
        io::Read::read(&mut self.pending, &mut buffer[..length])
    }

    /// Whole forms, or `None` after Ctrl-D.
    fn forms(&mut self, console: &Console) -> io::Result<Option<String>> {
        console.fresh_line();
        let entry: Result<String, ReadlineError> = self.lines.readline("> ");
        console.interrupts.store(0, Ordering::Relaxed);
        match entry {
            Ok(text) => {
                _ = self.lines.add_history_entry(&text);
                self.history.iter().for_each(|path| _ = self.lines.append_history(path));
                Ok(Some(text + "\n"))
            }
            Err(ReadlineError::Interrupted) => Ok(Some("\n".to_owned())),
            Err(ReadlineError::Eof) => Ok(None),
            Err(cause) => Err(io::Error::other(cause)),
        }
    }

    /// A line for the form that is being evaluated. The terminal edits it, so a prompt that the form wrote stays.
    fn plain_line(&mut self, console: &Console) -> io::Result<Option<String>> {
        let mut input = libc::pollfd { fd: libc::STDIN_FILENO, events: libc::POLLIN, revents: 0 };
        // A read would be restarted after Ctrl-C, and this is not.
        // SAFETY: the pointer is to one `pollfd`.
        while console.interrupts.load(Ordering::Relaxed) == 0 && unsafe { libc::poll(&mut input, 1, 100) } <= 0 {}
        if console.interrupts.load(Ordering::Relaxed) > 0 {
            return Ok(None);
        }
        let mut line: String = String::new();
        console.in_line.set(false);
        io::stdin().read_line(&mut line).map(|_| Some(line))
    }
}

fn history_file() -> Option<PathBuf> {
    let state: Option<PathBuf> = env::var_os("XDG_STATE_HOME").map(PathBuf::from).filter(|path| path.is_absolute());
    let directory: PathBuf = state.or_else(|| Some(env::home_dir()?.join(".local/state")))?.join("brack-to-cake");
    fs::create_dir_all(&directory).ok().map(|()| directory.join("history"))
}

impl Completer for Names {
    type Candidate = String;

    fn complete(&self, line: &str, cursor: usize, _: &Context) -> rustyline::Result<(usize, Vec<String>)> {
        let before: &str = &line[..cursor];
        if before.starts_with(',') && !before.contains(char::is_whitespace) {
            return Ok((0, COMMANDS.into_iter().filter(|name| name.starts_with(before)).map(str::to_owned).collect()));
        }
        let word: &str = before.rsplit(|c: char| c.is_whitespace() || "()[]'`,@\";".contains(c)).next().unwrap_or("");
        if word.is_empty() {
            // With no name to complete, Tab indents.
            return Ok((cursor, vec!["  ".to_owned()]));
        }
        Ok((cursor - word.len(), self.0.iter().filter(|name| name.starts_with(word)).cloned().collect()))
    }
}

impl Validator for Names {
    fn validate(&self, context: &mut ValidationContext) -> rustyline::Result<ValidationResult> {
        let is_unfinished: bool = reader::is_unfinished(context.input());
        Ok(if is_unfinished { ValidationResult::Incomplete } else { ValidationResult::Valid(None) })
    }
}

impl rustyline::hint::Hinter for Names {
    type Hint = String;
}

impl rustyline::highlight::Highlighter for Names {}

impl rustyline::Helper for Names {}
