//! A program from a string.

use crate::check::Checker;
use crate::span::Sources;
use crate::{core, diagnostic, expand, pipeline};
use std::io;

/// Enough for the programs of tests, and few enough that one which loops is soon given up.
const STEPS: u64 = 600_000;

pub struct Script {
    pub program: core::Program,
    pub sources: Sources,
}

impl Script {
    /// Free variables are allowed.
    pub fn open(text: &str) -> Script {
        Script::expand(text, true).unwrap_or_else(|errors| panic!("{text}\n{errors}"))
    }

    /// The program, or its errors.
    pub fn closed(text: &str) -> Result<Script, String> {
        Script::expand(text, false)
    }

    fn expand(text: &str, allow_free: bool) -> Result<Script, String> {
        let read_file = |_: &std::path::Path| Err(io::ErrorKind::NotFound.into());
        let options = expand::Options { directory: None, include_dirs: Vec::new(), allow_free, read_file: &read_file };
        let mut sources: Sources = Sources::default();
        match pipeline::expand("test.scm", text.as_bytes(), &options, &mut sources) {
            Ok((program, _)) => Ok(Script { program, sources }),
            Err(errors) => Err(diagnostic::render(&errors, &sources, false)),
        }
    }

    /// A checker that tests Theorem 5.1 on at most `sample` steps.
    pub fn checker(&self, sample: u64) -> Checker<'_> {
        Checker { sample: Some(sample), ..Checker::new(&self.program, &self.sources, STEPS) }
    }
}
