//! `run --backend machine`: runs a program on the CESK machine, with no transform.

use super::{Failure, output};
use crate::check::DIED;
use crate::core::Program;
use crate::machine::{Ending, Machine, World};
use crate::span::Sources;
use std::io::{self, Write};

/// The depth of the continuation is looked at after at most this many steps.
const STEPS_PER_LOOK: usize = 100_000;

/// A continuation of this many frames takes over a gigabyte, with its environments.
const MOST_FRAMES: usize = 5_000_000;

/// Gives the program's exit status.
pub fn run(program: &Program, sources: &Sources, args: Vec<Vec<u8>>) -> Result<u8, Failure> {
    let mut machine: Machine =
        Machine::in_world(program, World { stdin: Box::new(io::stdin()), args, ..World::default() });
    loop {
        // A prompt must appear before the program waits for its answer.
        for _ in 0..STEPS_PER_LOOK {
            if machine.step().is_none() || machine.has_written() {
                break;
            }
        }
        output::print(machine.take_output())?;
        let _ = io::stderr().write_all(machine.take_errors().as_bytes());
        if let Some(status) = status(&machine, sources) {
            return Ok(status);
        }
    }
}

/// If the machine has halted or must be stopped: says what went wrong, if anything, and gives the exit status.
pub fn status(machine: &Machine<'_>, sources: &Sources) -> Option<u8> {
    match machine.ending() {
        None if machine.depth() > MOST_FRAMES => {
            output::say(&format!("Error: out of memory: the continuation has over {MOST_FRAMES} frames"));
            Some(DIED)
        }
        None => None,
        Some(Ending::Value(_)) => Some(0),
        Some(Ending::Exit(status)) => Some(*status),
        Some(Ending::Uncaught(object)) => {
            output::say(&machine.report(object, sources));
            Some(DIED)
        }
        Some(Ending::Lacks(what)) => {
            output::error(&format!("the machine lacks {what}\nhint: the other back ends run all of the language"));
            Some(1)
        }
    }
}
