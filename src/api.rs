//! The library's one function: Scheme text to ML text.

use crate::cps::Style;
use crate::span::Sources;
use crate::{deep, diagnostic, expand, ml, pipeline};
use std::path::{Path, PathBuf};
use std::{fmt, fs, io};

/// The dialect of ML to write.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, clap::ValueEnum)]
#[non_exhaustive]
pub enum Target {
    /// CakeML, for the cake compiler
    #[default]
    #[value(name = "cakeml")]
    CakeMl,
    /// Standard ML '97, for Poly/ML or SML/NJ
    Sml,
}

impl Target {
    pub(crate) fn platform(self) -> ml::Platform {
        match self {
            Target::CakeMl => ml::Platform::CakeMl,
            Target::Sml => ml::Platform::Sml,
        }
    }
}

/// How to translate. Start from `Options::default()` and set the fields that you need.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The dialect of ML to write; CakeML by default.
    pub target: Target,
    /// The CPS transform; one-pass by default.
    pub style: Style,
    /// Whether the text includes the runtime, without which it does not compile; true by default.
    pub prelude: bool,
    /// What messages, and the program's run-time errors, call the source.
    pub name: String,
    /// Where `include` and `import` look for files. With none, which is the default, no file is read.
    pub include_dirs: Vec<PathBuf>,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            target: Target::default(),
            style: Style::default(),
            prelude: true,
            name: "<string>".to_owned(),
            include_dirs: Vec::new(),
        }
    }
}

/// A translated program.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Translation {
    /// One self-contained ML program.
    pub text: String,
    /// Warnings as the command would print them; empty if there are none.
    pub warnings: String,
    /// The CakeML must be linked with the C file that `brack-to-cake support c` prints.
    pub needs_c_file: bool,
    /// The CakeML uses `Double`, which an old `cake` gets from `brack-to-cake support double`.
    pub needs_double: bool,
}

/// Why a program was refused. It displays as the command would print it, with places and hints.
#[derive(Clone, Debug)]
pub struct Error(String);

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.0.trim_end())
    }
}

impl std::error::Error for Error {}

/// Translates a Scheme program to ML.
///
/// # Errors
///
/// Fails if the source has an error, or is past one of the translator's limits.
///
/// ```
/// let error = brack_to_cake::translate("(lenght '(1 2))", &Default::default()).unwrap_err();
/// assert!(error.to_string().contains("<string>:1:2"));
/// ```
pub fn translate(source: &str, options: &Options) -> Result<Translation, Error> {
    deep::with_large_stack(|| translate_here(source, options))
        .map_err(|cause| Error(format!("error: cannot start a thread: {cause}")))?
}

fn translate_here(source: &str, options: &Options) -> Result<Translation, Error> {
    let read_file = |path: &Path| -> io::Result<Vec<u8>> {
        if options.include_dirs.is_empty() { Err(io::ErrorKind::NotFound.into()) } else { fs::read(path) }
    };
    let expanding = expand::Options {
        directory: options.include_dirs.first().cloned(),
        include_dirs: options.include_dirs.clone(),
        allow_free: false,
        read_file: &read_file,
    };
    let mut sources = Sources::default();
    let (program, warnings) = pipeline::expand(&options.name, source.as_bytes(), &expanding, &mut sources)
        .map_err(|errors| Error(diagnostic::render(&errors, &sources, false)))?;
    let linked = pipeline::compile(&program, &sources, options.style, options.target.platform());
    let needs: ml::Needs = linked.needs();
    Ok(Translation {
        text: pipeline::text(linked, options.prelude),
        warnings: diagnostic::render(&warnings, &sources, false),
        needs_c_file: needs.c_file,
        needs_double: needs.double,
    })
}
