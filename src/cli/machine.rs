//! `run --backend machine`: runs a program on the CESK machine, with no transform.

use super::{Failure, output};
use crate::check::DIED;
use crate::core::Program;
use crate::machine::{Ending, Machine};
use crate::span::Sources;

/// Output appears after at most this many steps.
const STEPS_PER_FLUSH: usize = 100_000;

/// A continuation of this many frames takes over a gigabyte, with its environments.
const MOST_FRAMES: usize = 5_000_000;

/// Gives the program's exit status.
pub fn run(program: &Program, sources: &Sources) -> Result<u8, Failure> {
    let mut machine: Machine = Machine::new(program);
    loop {
        std::iter::from_fn(|| machine.step()).take(STEPS_PER_FLUSH).for_each(drop);
        output::print(machine.take_output())?;
        match machine.ending() {
            None if machine.depth() > MOST_FRAMES => {
                output::say(&format!("Error: out of memory: the continuation has over {MOST_FRAMES} frames"));
                return Ok(DIED);
            }
            None => {}
            Some(Ending::Value(_)) => return Ok(0),
            Some(Ending::Exit(status)) => return Ok(*status),
            Some(Ending::Uncaught(object)) => {
                output::say(&machine.report(object, sources));
                return Ok(DIED);
            }
            Some(Ending::Lacks(what)) => {
                output::error(&format!("the machine lacks {what}\nhint: the other back ends run all of the language"));
                return Ok(1);
            }
        }
    }
}
