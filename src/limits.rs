//! How much a program may ask of the translator. `docs/limits.md` explains each limit to users.

use crate::diagnostic::Diagnostic;
use crate::span::Span;

/// Bytes of source, over all the files of a program.
pub const SOURCE_BYTES: usize = 8 * 1024 * 1024;
/// Files read for one program; a file counts each time that it is included.
pub const FILES: usize = 10_000;
/// Files that include, or libraries that import, one another in a chain.
pub const FILE_CHAIN: usize = 200;
/// Atoms, lists and vectors, over all the files of a program.
pub const DATA: usize = 1_500_000;
/// Lists and vectors within one another, as written.
pub const NESTING: usize = 25_000;
/// Forms within one another once macros are expanded.
pub const EXPANDED_NESTING: usize = 100_000;
/// Digits of an exact integer, those that an exponent stands for included.
pub const INTEGER_DIGITS: usize = 100_000;
/// Digits of either part of an exact fraction, which takes quadratic time to reduce.
pub const FRACTION_DIGITS: usize = 4_000;
/// Steps of macro expansion: one to look at a form, and [`STEPS_TO_BUILD`] to make one.
pub const MACRO_STEPS: usize = 24_000_000;
/// What a template pays for each form, so that the limit on steps bounds memory too.
pub const STEPS_TO_BUILD: usize = 6;
/// Expressions, variables and quoted data once macros are expanded.
pub const PROGRAM_SIZE: usize = 1_500_000;
/// A long literal counts as one datum for each so many bytes or digits.
pub const BYTES_PER_DATUM: usize = 16;
/// The size of the user's code that `explain` shows: its expressions, and one for each 8 bytes of a constant.
pub const EXPLAINED_SIZE: usize = 60_000;
/// That size times the number of steps, each of which shows all the code again.
pub const EXPLAINED_STEPS: usize = 600_000;
/// Errors, or warnings, shown in one run.
pub const MESSAGES: usize = 20;

/// The error for going past a limit: "`what` (the limit is 25,000 `unit`)".
pub fn exceeded(span: Span, what: &str, limit: usize, unit: &str) -> Diagnostic {
    let mut digits: String = limit.to_string();
    for at in (1..digits.len()).rev().skip(2).step_by(3) {
        digits.insert(at, ',');
    }
    Diagnostic::error(span, format!("{what} (the limit is {digits} {unit})"))
}
