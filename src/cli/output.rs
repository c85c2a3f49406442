//! All that commands write: standard output, messages, and files that appear whole or not at all.

use super::Failure;
use crate::teach::Terminal;
use crate::toolchain::Scratch;
use std::fs::{self, Metadata, Permissions};
use std::io::{self, IsTerminal, Write};
use std::os::unix::fs::{MetadataExt, OpenOptionsExt};
use std::path::{Path, PathBuf};

/// Follows the `NO_COLOR` and `CLICOLOR_FORCE` conventions.
pub fn wants_colour(stream: &impl IsTerminal) -> bool {
    let is_set = |name: &str| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    let dumb: bool = std::env::var_os("TERM").is_some_and(|name| name == "dumb");
    !is_set("NO_COLOR") && (is_set("CLICOLOR_FORCE") || (stream.is_terminal() && !dumb))
}

/// Standard output as a terminal: `COLUMNS` wide, or as wide as it is, or else `usual`.
pub fn terminal(usual: usize) -> Terminal {
    let asked: Option<usize> = std::env::var("COLUMNS").ok().and_then(|columns| columns.parse().ok());
    let actual = || terminal_size::terminal_size_of(io::stdout()).map(|(width, _)| usize::from(width.0));
    Terminal { width: asked.or_else(actual).unwrap_or(usual).clamp(30, 1000), colour: wants_colour(&io::stdout()) }
}

pub fn print(text: impl AsRef<[u8]>) -> Result<(), Failure> {
    let mut stdout = io::stdout().lock();
    stdout.write_all(text.as_ref()).and_then(|()| stdout.flush()).map_err(Failure::of_stdout)
}

/// Standard output for a running program: buffered by lines if it is a terminal, and otherwise by blocks.
pub fn for_program() -> Box<dyn Write> {
    let lines = io::stdout().lock();
    if lines.is_terminal() { Box::new(lines) } else { Box::new(io::BufWriter::with_capacity(16 * 1024, lines)) }
}

/// Writes lines on standard error. If that fails there is nowhere left to complain.
pub fn say(text: &str) {
    let _ = writeln!(io::stderr(), "{}", text.trim_end());
}

pub fn error(message: &str) {
    say_labelled("error", "1;91", message);
}

pub fn note(message: &str) {
    say_labelled("note", "1;96", message);
}

fn say_labelled(label: &str, colour: &str, message: &str) {
    if wants_colour(&io::stderr()) {
        say(&format!("\x1b[{colour}m{label}\x1b[0m: {message}"));
    } else {
        say(&format!("{label}: {message}"));
    }
}

/// A place for a command's result that is none of its sources.
pub struct Destination<'a>(&'a Path);

impl<'a> Destination<'a> {
    /// Checks what it can now, ahead of work that may take minutes. The path `-` is standard output.
    pub fn new(path: &'a Path, sources: &[PathBuf]) -> Result<Destination<'a>, Failure> {
        let destination = Destination(path);
        let is_source = |file: &Metadata| {
            let mut files = sources.iter().filter_map(|source| fs::metadata(source).ok());
            file.is_file() && files.any(|source| (source.dev(), source.ino()) == (file.dev(), file.ino()))
        };
        match fs::metadata(path) {
            Ok(file) if is_source(&file) => Err(Failure::Usage(format!(
                "the output would overwrite the source file {}\nhint: choose another name for it",
                path.display()
            ))),
            Ok(file) if file.is_dir() => Err(destination.failure(io::ErrorKind::IsADirectory.into())),
            Ok(_) => Ok(destination),
            Err(_) => fs::metadata(directory_of(path)).map_err(|cause| destination.failure(cause)).and(Ok(destination)),
        }
    }

    pub fn write_text(&self, text: &str) -> Result<(), Failure> {
        let permissions: Option<Permissions> = fs::metadata(self.0).ok().map(|old| old.permissions());
        self.write(text.as_bytes(), 0o666, permissions)
    }

    pub fn write_executable(&self, built: &Path) -> Result<(), Failure> {
        self.write(&fs::read(built).map_err(|cause| self.failure(cause))?, 0o777, None)
    }

    fn write(&self, bytes: &[u8], mode: u32, permissions: Option<Permissions>) -> Result<(), Failure> {
        if self.0 == Path::new("-") {
            return print(bytes);
        }
        // A device or a pipe must be written to, not replaced.
        if fs::metadata(self.0).is_ok_and(|file| !file.is_file()) {
            return fs::write(self.0, bytes).map_err(|cause| self.failure(cause));
        }
        let replace = || -> io::Result<()> {
            let target: PathBuf = fs::canonicalize(self.0).unwrap_or_else(|_| self.0.to_path_buf());
            let scratch = Scratch::inside(directory_of(&target))?;
            let draft: PathBuf = scratch.path().join("draft");
            let mut file = fs::OpenOptions::new().write(true).create_new(true).mode(mode).open(&draft)?;
            file.write_all(bytes)?;
            permissions.map_or(Ok(()), |kept| file.set_permissions(kept))?;
            drop(file);
            fs::rename(draft, target)
        };
        replace().map_err(|cause| self.failure(cause))
    }

    fn failure(&self, cause: io::Error) -> Failure {
        Failure::File(format!("cannot write {}: {cause}", self.0.display()))
    }
}

fn directory_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}
