//! Lets a host stop what a program is doing, and send it back to an earlier point with its heap as it now is.
//!
//! The program must be wholly in CPS. Between two of its calls the stack then holds only the driver, so the next call
//! is all that has to be saved, and no function of the runtime is left with its work half done.

use super::Machine;
use crate::ml::eval::code::Label;
use crate::ml::eval::heap::{Kind, Value};
use crate::ml::eval::{Order, Outcome};

/// How many calls go by before the host is asked again. They are few, so that a program that is stopped while it waits
/// for input does nothing with the end of file that it is given.
const CALLS_BETWEEN_POLLS: u64 = 8;

/// How much may be allocated after a restart before the next collection. If it is the program's variables that fill
/// the heap, this lets it change them.
const WORDS_OF_GRACE: usize = 1 << 19;

/// A call to come back to. The spare global holds the function and its arguments.
#[derive(Clone, Copy)]
pub struct Checkpoint {
    base: usize,
    count: usize,
    returns: usize,
}

impl Machine<'_, '_> {
    /// Asks the host what to do about the call at `base`, now that the allowed calls are used up.
    #[cold]
    pub(super) fn poll(&mut self, base: usize, count: usize) -> Result<(Label, usize), Outcome> {
        let order: Order = self.world.system.session.as_mut().ok_or(Outcome::OutOfSteps)?.order();
        let in_cps: bool = self.handlers.len() == 1 && self.returns.len() <= self.handlers[0].depth + 1;
        self.steps = 1;
        match (order, self.checkpoint) {
            (Order::GoOn, Some(_)) => self.steps = CALLS_BETWEEN_POLLS,
            (Order::Save, None) if in_cps => {
                let call: Value = self.world.heap.object(Kind::Block, 0, &self.stack[base..=base + count]);
                self.stack[self.spare_global] = call;
                self.checkpoint = Some(Checkpoint { base, count, returns: self.returns.len() });
                self.world.system.session.iter_mut().for_each(|session| session.saved());
            }
            (Order::Stop, Some(_)) if in_cps => return Err(Outcome::OutOfSteps),
            (Order::StopAtOnce, Some(_)) if !self.handlers.is_empty() => return Err(Outcome::OutOfSteps),
            _ => {}
        }
        self.enter(base, count)
    }

    /// Runs the call at `base`, and then the saved one each time that the host stops it or memory runs out.
    pub(super) fn execute_with_restarts(&mut self, mut base: usize) -> Outcome {
        let mut count: usize = 1;
        loop {
            let Err(outcome) = self.execute(base, count);
            let (Some(checkpoint), Some(session)) = (self.checkpoint, &mut self.world.system.session) else {
                return outcome;
            };
            if !matches!(outcome, Outcome::OutOfSteps | Outcome::OutOfMemory) || self.handlers.is_empty() {
                return outcome;
            }
            session.restarts(&outcome);
            self.world.threshold = self.world.heap.size() + WORDS_OF_GRACE;
            (base, count) = (checkpoint.base, checkpoint.count);
            self.returns.truncate(checkpoint.returns);
            self.handlers.truncate(1);
            let call: Value = self.stack[self.spare_global];
            (0..=count).for_each(|index| self.stack[base + index] = self.world.heap.field(call, index));
        }
    }
}
