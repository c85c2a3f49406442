//! The embedded evaluator: runs a linked program with nothing installed.
//!
//! The program is compiled to instructions for a machine that has its own stack and its own collected heap, so no
//! program can overflow Rust's stack, and all its memory is given back when it ends.

mod buffer;
mod code;
mod collector;
mod compile;
#[cfg(fuzzing)]
mod coverage;
mod heap;
mod liveness;
mod machine;
mod natives;
mod steps;
mod system;

pub use buffer::was_refused;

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
    /// The most bytes of stack and live data. With garbage and the collector, a run takes under one and a half times as much.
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

/// What a run has used.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cost {
    /// Calls of ML functions.
    #[cfg_attr(not(test), expect(dead_code, reason = "only tests compare costs"))]
    pub calls: u64,
    /// In bytes.
    pub allocated: u64,
    /// The most bytes of stack and live data that any collection found.
    pub peak: usize,
}

/// Where a program was when it reported an error or ran out of memory, by the numbers that it gave to `placed` and
/// to `report_place`.
#[derive(Clone, Debug)]
pub struct Trace {
    /// Of the error; 0 if there is none, or it is not known.
    pub place: u32,
    /// Of the calls that were waiting, innermost first, up to a thousand.
    pub innermost: Vec<u32>,
    /// How many were waiting in all.
    pub depth: usize,
}

pub struct Run {
    pub outcome: Outcome,
    #[cfg_attr(not(test), expect(dead_code, reason = "only tests compare costs"))]
    pub cost: Cost,
    pub trace: Option<Trace>,
}

pub fn run(linked: &Linked, host: &mut Host, limits: Limits) -> Outcome {
    watch(linked, host, limits, &|_| String::new()).outcome
}

/// As [`run`], but says more of the run. `describe` gives the text that `report_place` returns.
pub fn watch(linked: &Linked, host: &mut Host, limits: Limits, describe: &dyn Fn(u32) -> String) -> Run {
    if !linked.faults.is_empty() {
        return Run { outcome: Outcome::Stuck(linked.faults.join("; ")), cost: Cost::default(), trace: None };
    }
    machine::run(compile::compile(linked), host, limits, describe, None)
}

/// A host that a program talks to while it runs.
pub trait Session {
    /// The program opens a file whose name is a null character and then `request`. Gives the file's contents.
    fn answer(&mut self, request: &str) -> Option<Vec<u8>>;
    /// Asked before each call until one has been saved, and then every few calls.
    fn order(&mut self) -> Order;
    fn saved(&mut self);
    /// The program has been stopped or has run out of memory, and is about to make the saved call again.
    fn restarts(&mut self, cause: &Outcome);
}

#[derive(Clone, Copy)]
pub enum Order {
    GoOn,
    /// Remember the next call.
    Save,
    /// Go back to the saved call, once the runtime has finished what it is doing.
    Stop,
    StopAtOnce,
}

/// As [`run`], for a program that is wholly in CPS and talks to `session`.
pub fn converse(linked: &Linked, host: &mut Host, limits: Limits, session: &mut dyn Session) -> Outcome {
    machine::run(compile::compile(linked), host, Limits { steps: Some(0), ..limits }, &|_| String::new(), Some(session))
        .outcome
}
