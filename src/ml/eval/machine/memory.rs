//! Keeps a program within its memory: when to collect, and how far the heap and the stack may grow.
//!
//! A program is out of memory when its stack and live data pass the limit. With garbage, the two take up to a quarter
//! more than that.

use super::{Machine, Return};
use crate::ml::eval::heap::{Heap, Kind, Value};
use crate::ml::eval::{Outcome, collector};

impl Machine<'_, '_> {
    /// The heap is never collected while it has fewer words than this.
    pub(super) fn smallest_heap(&self) -> usize {
        (self.world.limit / 64).min(1 << 17)
    }

    /// The most words for the stack and the heap together.
    fn ceiling(&self) -> usize {
        self.world.limit + self.world.limit / 4
    }

    /// The words that are in use outside the heap, if the stack has this many slots.
    fn outside_heap(&self, slots: usize) -> usize {
        slots + (size_of_val(&self.returns[..]) + size_of_val(&self.handlers[..])) / 8
    }

    /// `base` is that of the innermost frame.
    pub(super) fn out_of_memory(&mut self, base: usize) -> Outcome {
        self.trace = Some(self.trace(0, base));
        Outcome::OutOfMemory
    }

    #[cold]
    pub(super) fn grow(&mut self, slots: usize) -> Result<(), Outcome> {
        let length: usize = slots + (slots / 4).min(self.world.limit / 32) + 256;
        let more: usize = length - self.stack.len();
        if self.outside_heap(slots) > self.world.limit
            || self.stack.try_reserve_exact(more).and_then(|()| self.returns.try_reserve_exact(more)).is_err()
        {
            return Err(self.out_of_memory(self.returns.last().map_or(0, |caller| caller.base as usize)));
        }
        self.set_threshold(self.world.threshold, length);
        self.stack.resize(length, Value::UNIT);
        Ok(())
    }

    /// Lets the heap grow to `wanted` words, or to what a stack of this length leaves.
    fn set_threshold(&mut self, wanted: usize, length: usize) {
        let most: usize = self.ceiling().saturating_sub(self.outside_heap(length));
        self.world.threshold = wanted.min(most);
        self.world.heap.release(most + self.smallest_heap());
    }

    /// Collects the heap and makes room for `needed` more words. The innermost frame goes from `base` to `top`.
    #[cold]
    pub(super) fn collect(&mut self, base: usize, top: usize, needed: usize) -> Result<(), Outcome> {
        let before: usize = self.world.heap.size();
        let collected: Option<()> =
            self.forget_the_dead().and_then(|()| collector::collect(&mut self.world.heap, &mut self.stack[..top]));
        let kept: usize = self.world.heap.size();
        let live: usize = kept + needed + self.outside_heap(top);
        self.cost.allocated += 8 * before.saturating_sub(kept) as u64;
        self.cost.peak = self.cost.peak.max(8 * live);
        self.shrink_stack(top);
        self.set_threshold(kept + needed + (2 * live).max(self.smallest_heap()), self.stack.len());
        self.world.threshold = self.world.threshold.max(kept + needed);
        let fits: bool = collected.is_some()
            && live <= self.world.limit
            && self.world.heap.reserve(self.world.threshold - kept + self.smallest_heap());
        if fits { Ok(()) } else { Err(self.out_of_memory(base)) }
    }

    /// Gives back the room of a deep recursion that has returned.
    fn shrink_stack(&mut self, top: usize) {
        let spare: usize = self.world.limit / 16;
        if self.stack.len() > top + spare {
            let largest_frame: u32 = self.code.functions.iter().map(|function| function.frame).max().unwrap_or(0);
            self.stack.truncate(top + largest_frame as usize + 256);
            self.stack.shrink_to_fit();
            self.returns.shrink_to(self.returns.len() + 256);
            self.handlers.shrink_to_fit();
        }
    }

    /// Clears what each waiting frame will not read again. `None` if the system grants no room to do so.
    fn forget_the_dead(&mut self) -> Option<()> {
        let heap: &mut Heap = &mut self.world.heap;
        for &Return { label, base, .. } in &self.returns {
            let (dead, frame) = (self.liveness.dead_at(label, self.code), &mut self.stack[base as usize..]);
            dead.slots.iter().for_each(|&slot| frame[slot as usize] = Value::UNIT);
            // Others may hold the closure too, so the frame gets a copy of its own to clear.
            if dead.free.iter().any(|&index| heap.field(frame[0], index as usize).is_object()) {
                let (closure, length): (Value, usize) = (frame[0], heap.length(frame[0]));
                heap.reserve(length + 1).then_some(())?;
                frame[0] = heap.start(Kind::Closure, heap.tag(closure), length);
                (0..length).for_each(|index| heap.push(heap.field(closure, index)));
                dead.free.iter().for_each(|&index| heap.set_field(frame[0], index as usize, Value::UNIT));
            }
        }
        Some(())
    }
}
