//! `grade`: checks a student's own CPS against its source.

use super::input::read_bounded;
use super::{Failure, output};
use crate::span::Sources;
use crate::teach::grade::{self, Text};
use crate::{diagnostic, expand, pipeline};
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

const WRONG: u8 = 1;
const NO_EXERCISE: u8 = 2;

const EXAMPLES: &str = "\
Examples:
  brack-to-cake grade fact.scm mine.scm
  brack-to-cake grade fact.scm mine.scm --format json

Both files' procedures are run on the calls at the top level of SOURCE. That is a test, and not a proof.

Exit status:
  0 if the answer is right, 1 if it is not, 2 if SOURCE cannot serve as an exercise.";

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Json,
}

/// Check CPS that was written by hand against the program that it is meant to translate
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Grade {
    /// Procedures in direct style, and calls of them
    #[arg(value_hint = clap::ValueHint::FilePath)]
    source: PathBuf,
    /// The same procedures in CPS, each with its continuation as its last parameter
    #[arg(value_hint = clap::ValueHint::FilePath)]
    answer: PathBuf,
    /// The form of the output
    #[arg(long, default_value = "text")]
    format: Format,
    /// The most steps of the machine that SOURCE may take
    #[arg(long, value_name = "N", default_value_t = 5_000_000, value_parser = clap::value_parser!(u64).range(..=1 << 40))]
    steps: u64,
}

impl Grade {
    pub fn execute(self) -> Result<(), Failure> {
        // An answer is someone else's program, so neither file may include another.
        let no_file = |_: &Path| Err(io::Error::new(io::ErrorKind::NotFound, "grade reads only its two files"));
        let expand = |name: &str, bytes: &[u8], allow_free: bool, sources: &mut Sources| {
            let options =
                expand::Options { directory: None, include_dirs: Vec::new(), allow_free, read_file: &no_file };
            pipeline::expand(name, bytes, &options, sources)
        };
        let read = |path: &Path| {
            File::open(path).and_then(read_bounded).map_err(|cause| format!("cannot read {}: {cause}", path.display()))
        };
        let (mut sources, mut answers) = (Sources::default(), Sources::default());
        let bytes: Vec<u8> = read(&self.source).map_err(Failure::Usage)?;
        let (source, _) =
            expand(&self.source.display().to_string(), &bytes, false, &mut sources).map_err(|errors| {
                output::say(&diagnostic::render(&errors, &sources, output::wants_colour(&io::stderr())));
                Failure::Status(NO_EXERCISE)
            })?;
        // The answer may leave out the source's data, which are then free in it.
        let answer = read(&self.answer)
            .map_err(|message| vec![diagnostic::Diagnostic::error(Default::default(), message)])
            .and_then(|bytes| expand(&self.answer.display().to_string(), &bytes, true, &mut answers));
        let grade: grade::Grade = match answer {
            Err(errors) => grade::Grade::unreadable(errors),
            Ok((answer, _)) => {
                let texts =
                    (Text { program: &source, sources: &sources }, Text { program: &answer, sources: &answers });
                let joined = |text: &str| expand("", text.as_bytes(), false, &mut Sources::default());
                grade::Grade::of(texts.0, texts.1, &joined, self.steps).map_err(Failure::Usage)?
            }
        };
        let printed: Result<(), Failure> = output::print(match self.format {
            Format::Text => grade.text(&answers, output::wants_colour(&io::stdout())),
            Format::Json => grade.json(&answers),
        });
        if grade.is_right() { printed } else { Err(Failure::Status(WRONG)) }
    }
}
