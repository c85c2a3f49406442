//! Finds the calls of the Scheme program that are waiting for a value.
//!
//! Those in direct style are frames of the stack. Those in CPS come after them, as a chain of continuations, each of
//! which holds the next.

use super::Machine;
use crate::ml::eval::Trace;
use crate::ml::eval::code::{Instruction, Place};
use crate::ml::eval::heap::{Kind, Value};

/// How many of the innermost calls a trace lists.
const LISTED: usize = 1000;

impl Machine<'_, '_> {
    /// `base` is that of the innermost frame.
    pub(super) fn trace(&self, place: Place, base: usize) -> Trace {
        let call_before = |label: u32| self.code.instructions[(label as usize).saturating_sub(1)];
        let direct = self.returns.iter().rev().filter_map(|caller| match call_before(caller.label) {
            Instruction::Call { place, .. } => Some(place),
            _ => None,
        });
        // The code in CPS has one frame, below all direct ones. Its continuation is an argument, or if that code is a
        // continuation itself, a variable of its closure.
        let slots = self.frames(base.max(self.code.globals.len())).iter().copied().zip(self.code.globals.len()..);
        let found: Option<(Value, usize)> = { slots }.find(|&(value, _)| self.waits_at(value).is_some());
        let is_running = |slot: usize| slot == base || self.returns.iter().any(|caller| caller.base as usize == slot);
        let first = found.and_then(|(k, slot)| if is_running(slot) { self.next_continuation(k) } else { Some(k) });
        let chain = std::iter::successors(first, |&k| self.next_continuation(k));
        let mut places = direct.chain(chain.filter_map(|k| self.waits_at(k))).filter(|&place| place != 0);
        let innermost: Vec<Place> = places.by_ref().take(LISTED).collect();
        Trace { place, depth: innermost.len() + places.count(), innermost }
    }

    /// One that also holds a captured continuation most likely returns to the younger of the two.
    fn next_continuation(&self, k: Value) -> Option<Value> {
        let fields = (0..self.world.heap.length(k)).map(|index| self.world.heap.field(k, index));
        fields.filter(|&field| self.waits_at(field).is_some()).max_by_key(|field| field.place())
    }

    /// The slots that hold values: those of the waiting frames, and the closure and arguments of the innermost.
    fn frames(&self, base: usize) -> &[Value] {
        let (heap, callee) = (&self.world.heap, self.stack[base]);
        let arity: u32 =
            if heap.is(callee, Kind::Closure) { self.code.functions[heap.tag(callee) as usize].arity } else { 0 };
        &self.stack[self.code.globals.len()..=base + arity as usize]
    }

    /// If `value` is a continuation, the place of the call that it waits for.
    fn waits_at(&self, value: Value) -> Option<Place> {
        let heap = &self.world.heap;
        heap.is(value, Kind::Closure).then(|| self.code.functions[heap.tag(value) as usize].waits_at)?
    }
}
