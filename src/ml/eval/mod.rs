//! The embedded evaluator: runs a linked program with nothing installed.
//!
//! The program is compiled to instructions for a machine that has its own stack and its own collected heap, so no
//! program can overflow Rust's stack, and all its memory is given back when it ends.

mod code;
mod compile;
mod heap;
mod machine;
mod natives;
mod system;

use super::Linked;
use std::io::{Read, Write};

/// What the program sees of the process that runs it.
pub struct Host<'a> {
    pub stdin: &'a mut dyn Read,
    pub stdout: &'a mut dyn Write,
    pub stderr: &'a mut dyn Write,
    /// The program's name, then its arguments.
    pub args: Vec<Vec<u8>>,
}

#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// The most calls of ML functions.
    pub steps: Option<u64>,
    /// The most bytes of stack and live data. The collector may take nearly three times as much.
    pub memory: usize,
}

impl Default for Limits {
    fn default() -> Limits {
        Limits { steps: None, memory: 1 << 30 }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    Exit(u8),
    OutOfSteps,
    OutOfMemory,
    /// The program is not well-formed ML, or let an ML exception escape: a bug in a transform or in the runtime.
    Stuck(String),
}

pub fn run(linked: &Linked, host: &mut Host, limits: Limits) -> Outcome {
    if !linked.faults.is_empty() {
        return Outcome::Stuck(linked.faults.join("; "));
    }
    machine::run(compile::compile(linked), host, limits)
}
