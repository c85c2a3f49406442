//! Where the program comes from: a file, standard input, or the command line.

use super::{Failure, output};
use crate::diagnostic::{Diagnostic, Severity};
use crate::span::{Sources, Span};
use crate::{core, diagnostic, expand, limits, pipeline};
use std::ffi::OsString;
use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

/// Reading stops here, past the expander's own limit, so that an endless file is refused like a long one.
const MOST_BYTES: u64 = limits::SOURCE_BYTES as u64 + 1;

#[derive(clap::Args)]
pub struct Input {
    /// The Scheme program; `-`, or none, is standard input
    #[arg(value_name = "FILE", value_hint = clap::ValueHint::FilePath)]
    pub file: Option<PathBuf>,
    /// Take the program from the command line
    #[arg(short = 'e', value_name = "EXPR", allow_hyphen_values = true)]
    pub expression: Option<OsString>,
    /// Also look in DIR for libraries, and for included and loaded files
    #[arg(short = 'I', value_name = "DIR", allow_hyphen_values = true, value_hint = clap::ValueHint::DirPath)]
    include_dirs: Vec<PathBuf>,
    /// Make every warning an error
    #[arg(long)]
    deny_warnings: bool,
}

impl Input {
    /// The program's file, if it has one.
    pub fn path(&self) -> Option<&Path> {
        self.file.as_deref().filter(|path| *path != Path::new("-"))
    }

    /// What messages call the program.
    pub fn name(&self) -> String {
        match (self.path(), &self.expression) {
            (Some(path), _) => path.display().to_string(),
            (None, Some(_)) => "<expr>".to_owned(),
            (None, None) => "<stdin>".to_owned(),
        }
    }

    /// Reads and expands the program, and prints its warnings.
    pub fn load(&self, allow_free: bool) -> Result<(core::Program, Sources), Failure> {
        let bytes: Vec<u8> = self.bytes()?;
        let options = self.options(allow_free);
        let mut sources = Sources::default();
        let colour: bool = output::wants_colour(&io::stderr());
        let (program, warnings) = pipeline::expand(&self.name(), &bytes, &options, &mut sources)
            .map_err(|errors| Failure::Source(diagnostic::render(&errors, &sources, colour)))?;
        if self.deny_warnings && !warnings.is_empty() {
            let denied = warnings.into_iter().map(|warning| Diagnostic { severity: Severity::Error, ..warning });
            let reason = Diagnostic::error(Span::default(), "`--deny-warnings` makes every warning an error");
            let errors: Vec<Diagnostic> = denied.chain([reason]).collect();
            return Err(Failure::Source(diagnostic::render(&errors, &sources, colour)));
        }
        if !warnings.is_empty() {
            output::say(&diagnostic::render(&warnings, &sources, colour));
        }
        Ok((program, sources))
    }

    fn options(&self, allow_free: bool) -> expand::Options<'static> {
        expand::Options {
            directory: Some(self.path().and_then(Path::parent).map(Path::to_path_buf).unwrap_or_default()),
            include_dirs: self.include_dirs.clone(),
            allow_free,
            read_file: &|path: &Path| read_bounded(File::open(path)?),
        }
    }

    /// What `run` would say of a program that has been loaded with free variables.
    pub fn strict_messages(&self, sources: &Sources) -> Vec<diagnostic::Diagnostic> {
        let text: &str = sources.files().first().map_or("", |file| &file.text);
        let expanded = pipeline::expand(&self.name(), text.as_bytes(), &self.options(false), &mut Sources::default());
        expanded.map_or_else(|errors| errors, |(_, warnings)| warnings)
    }

    /// Every file that went into the program, none of which an output may replace.
    pub fn files(&self, sources: &Sources) -> Vec<PathBuf> {
        let main: Option<PathBuf> =
            self.expression.is_none().then(|| self.path().unwrap_or(Path::new("/dev/stdin")).to_path_buf());
        let others = sources.files().iter().skip(1).filter(|file| !file.standard);
        main.into_iter().chain(others.map(|file| PathBuf::from(&file.name))).collect()
    }

    fn bytes(&self) -> Result<Vec<u8>, Failure> {
        let usage = |message: &str| Err(Failure::Usage(message.to_owned()));
        let read: io::Result<Vec<u8>> = match (&self.file, &self.expression) {
            (Some(_), Some(_)) => return usage("give either FILE or -e EXPR, not both"),
            (None, Some(expression)) => Ok(expression.as_bytes().to_vec()),
            (None, None) if io::stdin().is_terminal() => {
                return usage("no program: give FILE, -e EXPR, or `-` to type one\nhint: --help has examples");
            }
            _ => match self.path() {
                Some(path) => File::open(path).and_then(read_bounded),
                None => read_bounded(io::stdin()),
            },
        };
        read.map_err(|cause| {
            let hint: String = super::command_hint(&self.name()).unwrap_or_default();
            Failure::File(format!("cannot read {}: {cause}{hint}", self.name()))
        })
    }
}

pub fn read_bounded(reader: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes: Vec<u8> = Vec::new();
    reader.take(MOST_BYTES).read_to_end(&mut bytes)?;
    Ok(bytes)
}
