//! The passes in their order, from the core language to ML.

use crate::cps::{self, Style};
use crate::span::Sources;
use crate::{core, lower, ml};

/// Dropping a tree recurses as deep as the program is long, and cannot go through [`crate::deep`].
const STACK_BYTES: usize = 256 * 1024 * 1024;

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
    pub(crate) fn platform(self) -> ml::Target {
        match self {
            Target::CakeMl => ml::Target::CakeMl,
            Target::Sml => ml::Target::Sml,
        }
    }
}

/// Transforms and lowers a program, and links it with as much of the runtime as it reaches.
pub fn compile(program: &core::Program, sources: &Sources, style: Style, target: ml::Target) -> ml::Linked {
    ml::link(lower::lower(&cps::transform(program, style, sources), sources), target)
}

/// As [`compile`], for an executable that we build ourselves, and so can link with our C file.
pub fn compile_executable(program: &core::Program, sources: &Sources, style: Style, target: ml::Target) -> ml::Linked {
    let mut lowered: ml::Program = lower::lower(&cps::transform(program, style, sources), sources);
    if target == ml::Target::CakeMl && matches!(style, Style::OnePass | Style::Selective) {
        lower::pace(&mut lowered);
    }
    ml::link(lowered, target)
}

/// The text of a program that runs when it is loaded.
pub fn text(linked: &ml::Linked, prelude: bool) -> String {
    ml::print(linked, &ml::PrintOptions { prelude, reshape: true, entry: ml::Entry::Run })
}

/// Runs `work` on a thread whose stack is large enough for any program within the limits.
pub fn with_large_stack<T: Send>(work: impl FnOnce() -> T + Send) -> std::io::Result<T> {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work)?;
        Ok(thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })
}
