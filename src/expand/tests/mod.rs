//! Tests of the expander. What programs that use macros and libraries do is tested in `tests/programs/syntax`.

mod limits;
mod messages;
mod random;
mod scripts;
mod shapes;

use super::{Options, expand};
use crate::core::{Program, print};
use crate::diagnostic::render;
use crate::span::Sources;
use std::io;
use std::path::Path;

/// The name and the text of each file beside the program.
type Files<'f> = &'f [(&'f str, &'f str)];

/// The program, if there is one, and the text of the errors or warnings.
fn translate(source: &[u8], files: Files, allow_free: bool) -> (Option<Program>, String) {
    let read_file = |path: &Path| match files.iter().find(|(name, _)| path.ends_with(name)) {
        Some((_, text)) => Ok(text.as_bytes().to_vec()),
        None if path.ends_with("locked.scm") => Err(io::ErrorKind::PermissionDenied.into()),
        None => Err(io::ErrorKind::NotFound.into()),
    };
    let options = Options { directory: None, include_dirs: Vec::new(), allow_free, read_file: &read_file };
    let mut sources: Sources = Sources::default();
    match expand("test.scm", source, &options, &mut sources) {
        Ok((program, warnings)) => (Some(program), render(&warnings, &sources, false)),
        Err(errors) => (None, render(&errors, &sources, false)),
    }
}

/// The program that `source` expands to, in which variables may be free.
#[track_caller]
fn expanded(source: &str) -> Program {
    let (program, messages) = translate(source.as_bytes(), &[], true);
    program.unwrap_or_else(|| panic!("{messages}"))
}

/// The user's part of `program`, on one line.
fn user_text(program: &Program) -> String {
    let text: String = print::program(program, 1_000_000);
    text.rsplit(";; The program\n").next().unwrap_or_default().trim_end().replace('\n', " ")
}

/// Runs `test` on a stack like the binary's, which dropping a deep tree needs.
fn with_large_stack(test: impl FnOnce()) {
    stacker::grow(256 * 1024 * 1024, test);
}
