//! The inner loop, which runs steps for as long as nothing unusual happens.

use super::{Machine, NATIVE_ARITY, Return};
use crate::ml::eval::code::{Function, Label};
use crate::ml::eval::heap::{Heap, Kind, Value};
use crate::ml::eval::natives::Interrupt;
use crate::ml::eval::steps::{FIRST_FREE, Source, Sources, Step, Steps, UNKNOWN, WINDOW};

/// Where the inner loop stopped.
pub(super) struct Stop {
    pub label: Label,
    pub base: usize,
    /// What the instruction before `label` gave in place of a value, with the slot that it was to set. If there is
    /// nothing, the instruction at `label` is still to be run.
    pub interrupt: Option<(Interrupt, u8)>,
}

/// The entry of `callee`, if it takes these operands, itself among them, and its frame fits in the window.
#[inline(always)]
fn entry_of(callee: Value, count: u8, heap: &Heap, functions: &[Function]) -> Option<Label> {
    let function: &Function = heap.is(callee, Kind::Closure).then(|| &functions[heap.tag(callee) as usize])?;
    (function.arity + 1 == u32::from(count) && function.frame as usize <= WINDOW).then_some(function.entry)
}

impl Machine<'_, '_> {
    #[inline(never)]
    pub(super) fn run_steps(&mut self, Steps { steps, sources }: &Steps, start: Label, mut base: usize) -> Stop {
        let (world, returns, functions) = (&mut self.world, &mut self.returns, &self.code.functions[..]);
        let (steps, sources, length) = (&steps[..], &sources[..], self.stack.len());
        let (globals, frames) = self.stack.split_at_mut(self.spare_global + 1);
        let (mut label, mut calls_left, mut interrupt) = (start as usize, self.steps, None);
        let list = |Sources(start): Sources, count: u8| &sources[start as usize..][..usize::from(count)];
        'frames: while let Some(frame) =
            frames.get_mut(base.wrapping_sub(globals.len())..).and_then(<[Value]>::first_chunk_mut::<WINDOW>)
        {
            macro_rules! read {
                ($source:expr) => {
                    match $source {
                        Source(slot @ 0..256) => frame[slot as usize],
                        Source(global @ ..FIRST_FREE) => globals[global as usize - WINDOW],
                        Source(free) => world.heap.field(frame[0], (free - FIRST_FREE) as usize),
                    }
                };
            }
            macro_rules! or_stop {
                ($option:expr) => {
                    if let Some(value) = $option { value } else { break 'frames }
                };
            }
            macro_rules! jump_if {
                ($condition:expr, $target:expr) => {{
                    if $condition {
                        label = $target as usize;
                    } else {
                        // Without this hint the next label would wait for the test, and not be predicted.
                        std::hint::cold_path();
                        label += 1;
                    }
                    continue;
                }};
            }
            macro_rules! or_interrupt {
                ($result:expr, $to:expr) => {
                    match $result {
                        Ok(value) => ($to, value),
                        Err(cause) => {
                            (interrupt, label) = (Some((cause, $to)), label + 1);
                            break 'frames;
                        }
                    }
                };
            }
            macro_rules! enter {
                ($callee:expr, $count:expr, $entry:expr) => {{
                    let entry: Label = if $entry == UNKNOWN {
                        or_stop!(entry_of($callee, $count, &world.heap, functions))
                    } else {
                        $entry
                    };
                    or_stop!((world.heap.size() <= world.threshold).then_some(()));
                    calls_left = or_stop!(calls_left.checked_sub(1));
                    entry as usize
                }};
            }
            loop {
                #[cfg(fuzzing)]
                crate::ml::eval::coverage::count(label as Label);
                let (to, value): (u8, Value) = match steps[label] {
                    Step::General => break 'frames,
                    Step::Move { to, from } => (to, read!(from)),
                    Step::Field { to, of, index } => (to, world.heap.field(read!(of), index as usize)),
                    Step::Assign { to, cell, value } => {
                        world.heap.set_field(read!(cell), 0, read!(value));
                        (to, Value::UNIT)
                    }
                    Step::Ref { to, value } => (to, world.heap.small_object(Kind::Cells, 0, [read!(value)])),
                    Step::Block1 { to, tag, field } => (to, world.heap.small_object(Kind::Block, tag, [read!(field)])),
                    Step::Block2 { to, tag, fields: [first, second] } => {
                        (to, world.heap.small_object(Kind::Block, tag, [read!(first), read!(second)]))
                    }
                    Step::Object { to, kind, count, tag, fields } => {
                        let object: Value = world.heap.start(kind, tag, count.into());
                        for &field in list(fields, count) {
                            world.heap.push(read!(field));
                        }
                        (to, object)
                    }
                    Step::Add { to, left, right } => (to, or_stop!(read!(left).add_small(read!(right)))),
                    Step::Subtract { to, left, right } => (to, or_stop!(read!(left).subtract_small(read!(right)))),
                    Step::AddConstant { to, left, right } => (to, or_stop!(read!(left).offset_small(right.into()))),
                    Step::Infix { to, op, left, right } => {
                        or_interrupt!(world.infix(op, read!(left), read!(right)), to)
                    }
                    Step::Length { to, array } => (to, Value::count(world.heap.length(read!(array)))),
                    Step::Element { to, array, index } => {
                        let array: Value = read!(array);
                        (to, world.heap.field(array, or_stop!(world.heap.index(array, read!(index)))))
                    }
                    Step::SetElement { to, array, index, value } => {
                        let array: Value = read!(array);
                        world.heap.set_field(array, or_stop!(world.heap.index(array, read!(index))), read!(value));
                        (to, Value::UNIT)
                    }
                    Step::Native { to, native, count, args } => {
                        let mut values: [Value; NATIVE_ARITY] = [Value::UNIT; NATIVE_ARITY];
                        for (value, &arg) in values.iter_mut().zip(list(args, count)) {
                            *value = read!(arg);
                        }
                        or_interrupt!(world.native(native, &values), to)
                    }
                    Step::Jump { target } => {
                        label = target as usize;
                        continue;
                    }
                    Step::Less { outcome, left, right, target } => {
                        let (left, right): (Value, Value) = (read!(left), read!(right));
                        jump_if!(
                            or_stop!(left.is_small_with(right).then_some(left.word() < right.word())) == outcome,
                            target
                        )
                    }
                    Step::Equal { outcome, left, right, target } => {
                        let (left, right): (Value, Value) = (read!(left), read!(right));
                        let same: bool = left == right || left.is_object() && world.heap.equal(left, right);
                        jump_if!(same == outcome, target)
                    }
                    Step::LessThanConstant { outcome, left, right, target } => {
                        let left: Value = read!(left);
                        jump_if!(
                            or_stop!(left.is_small_with(left).then_some(left.word() < right.into())) == outcome,
                            target
                        )
                    }
                    Step::IsConstant { outcome, left, right, target } => {
                        jump_if!((read!(left).word() == i64::from(right)) == outcome, target)
                    }
                    Step::UnlessBlock { value, tag, target } => {
                        jump_if!(!world.heap.is_block(read!(value), tag), target)
                    }
                    Step::Open { count, to, fields: [first, second], value, tag, target } => {
                        let object: Value = frame[usize::from(value)];
                        if !world.heap.is_block(object, tag) {
                            label = target as usize;
                            continue;
                        }
                        if count > 0 {
                            frame[usize::from(to)] = world.heap.field(object, first.into());
                        }
                        if count > 1 {
                            frame[usize::from(to.wrapping_add(1))] = world.heap.field(object, second.into());
                        }
                        label += 1 + usize::from(count);
                        continue;
                    }
                    Step::Call { to, top, count, entry, operands } => {
                        or_stop!((base + usize::from(top) + WINDOW <= length).then_some(()));
                        for (&operand, slot) in list(operands, count).iter().zip(top..=u8::MAX) {
                            frame[usize::from(slot)] = read!(operand);
                        }
                        let entry: usize = enter!(frame[usize::from(top)], count, entry);
                        returns.push(Return {
                            label: label as Label + 1,
                            base: base as u32,
                            result: base as u32 + u32::from(to),
                        });
                        (label, base) = (entry, base + usize::from(top));
                        continue 'frames;
                    }
                    Step::TailCall { in_place, top, count, entry, operands } => {
                        let operands: &[Source] = list(operands, count);
                        let callee: Value = read!(operands[0]);
                        label = enter!(callee, count, entry);
                        let offset: u8 = if in_place { 0 } else { top };
                        for position in 1..count {
                            frame[usize::from(offset.wrapping_add(position))] = read!(operands[usize::from(position)]);
                        }
                        if !in_place {
                            for position in 1..count {
                                // One at a time: a call of `memmove` would take longer.
                                frame[usize::from(position)] = frame[usize::from(top.wrapping_add(position))];
                            }
                        }
                        frame[0] = callee;
                        continue;
                    }
                    Step::Return { value } => {
                        let (value, caller): (Value, Return) = (read!(value), or_stop!(returns.pop()));
                        frames[caller.result as usize - globals.len()] = value;
                        (label, base) = (caller.label as usize, caller.base as usize);
                        continue 'frames;
                    }
                };
                frame[usize::from(to)] = value;
                label += 1;
            }
        }
        self.steps = calls_left;
        Stop { label: label as Label, base, interrupt }
    }
}
