//! Runs the evaluator's instructions, on a stack of its own. `quick` runs most of them, and leaves the rest to this file.

mod memory;
mod quick;
mod session;
mod waiting;

use super::buffer::{self, Buffer};
use super::code::{APPLY_REST, Code, Function, HALT, Instruction, Label, Operand, Operands, Place};
use super::heap::{Heap, Kind, Tag, Value, tag};
use super::liveness::Liveness;
use super::natives::{Interrupt, World, compare_small};
use super::steps::{Steps, WINDOW};
use super::{Cost, Host, Limits, Outcome, Run, Session, Trace};

/// The most arguments that a function of the platform takes.
const NATIVE_ARITY: usize = 5;

/// Where a call returns. Its places count from the bottom of the stack.
#[derive(Clone, Copy)]
struct Return {
    label: Label,
    base: u32,
    result: u32,
}

struct Handler {
    /// Where the exception goes.
    resume: Return,
    /// The number of calls that were open.
    depth: usize,
}

struct Machine<'a, 'b> {
    code: &'a Code,
    quick: &'a Steps,
    world: World<'a, 'b>,
    stack: Buffer<Value>,
    returns: Buffer<Return>,
    handlers: Buffer<Handler>,
    liveness: Liveness,
    /// The calls still allowed.
    steps: u64,
    cost: Cost,
    describe: &'a dyn Fn(Place) -> String,
    trace: Option<Trace>,
    checkpoint: Option<session::Checkpoint>,
    /// The slot after the program's globals.
    spare_global: usize,
}

pub fn run<'a>(
    mut code: Code,
    host: &'a mut Host,
    limits: Limits,
    describe: &dyn Fn(Place) -> String,
    session: Option<&'a mut dyn Session>,
) -> Run {
    let quick: Steps = Steps::of(&code);
    let heap: Heap = std::mem::replace(&mut code.heap, Heap::new());
    let (base, steps): (usize, u64) = (code.globals.len() + 1, limits.steps.unwrap_or(u64::MAX));
    let mut machine: Machine = Machine {
        code: &code,
        quick: &quick,
        world: World::new(heap, host, (limits.memory / 8).min(1 << 31)),
        stack: buffer::new(),
        returns: buffer::new(),
        handlers: buffer::new(),
        liveness: Liveness::default(),
        steps,
        cost: Cost::default(),
        describe,
        trace: None,
        checkpoint: None,
        spare_global: base - 1,
    };
    machine.world.threshold = machine.smallest_heap();
    machine.stack.extend(code.globals.iter().copied().chain([Value::UNIT, code.main, Value::UNIT]));
    machine.returns.push(Return { label: HALT, base: 0, result: base as u32 });
    machine.world.system.session = session.map(|session| session as _);
    let outcome: Outcome = machine.execute_with_restarts(base);
    let allocated: u64 = machine.cost.allocated + 8 * machine.world.heap.size() as u64;
    Run {
        outcome,
        cost: Cost { calls: steps.saturating_sub(machine.steps), allocated, ..machine.cost },
        trace: machine.trace,
    }
}

impl Machine<'_, '_> {
    #[inline(always)]
    fn read(&self, base: usize, operand: Operand) -> Value {
        match operand {
            Operand::Slot(slot) => self.stack[base + slot as usize],
            Operand::Global(index) => self.stack[index as usize],
            Operand::Free(index) => self.world.heap.field(self.stack[base], index as usize),
        }
    }

    #[inline(always)]
    fn object(&mut self, base: usize, kind: Kind, tag: Tag, fields: Operands) -> Value {
        let object: Value = self.world.heap.start(kind, tag, fields.count as usize);
        for &field in self.code.list(fields) {
            self.world.heap.push(self.read(base, field));
        }
        object
    }

    /// Puts the values of `operands` on the stack from `at`.
    #[inline(always)]
    fn spread(&mut self, base: usize, operands: Operands, at: usize) {
        for (offset, &operand) in self.code.list(operands).iter().enumerate() {
            self.stack[at + offset] = self.read(base, operand);
        }
    }

    /// Applies the function at `start` to `count` values, and goes on until the program ends.
    fn execute(&mut self, start: usize, count: usize) -> Result<std::convert::Infallible, Outcome> {
        let code: &Code = self.code;
        let (mut label, mut base): (Label, usize) = self.enter(start, count)?;
        loop {
            let stop: quick::Stop = self.run_steps(self.quick, label, base);
            (label, base) = (stop.label, stop.base);
            if let Some((interrupt, to)) = stop.interrupt {
                (label, base) = self.interrupt(interrupt, to.into(), label, base)?;
                continue;
            }
            label += 1;
            let (to, result): (u32, Result<Value, Interrupt>) = match code.instructions[label as usize - 1] {
                Instruction::Move { to, from } => (to, Ok(self.read(base, from))),
                Instruction::Field { to, of, index } => {
                    (to, Ok(self.world.heap.field(self.read(base, of), index as usize)))
                }
                Instruction::Block { to, tag, fields } => (to, Ok(self.object(base, Kind::Block, tag, fields))),
                Instruction::Closure { to, function } => {
                    (to, Ok(self.object(base, Kind::Closure, function, code.functions[function as usize].free)))
                }
                Instruction::Ref { to, value } => (to, Ok(self.world.heap.array(1, self.read(base, value)))),
                Instruction::List { to, items } => {
                    let mut list: Value = Value::NIL;
                    for &item in code.list(items).iter().rev() {
                        list = self.world.heap.object(Kind::Block, tag::CONS, &[self.read(base, item), list]);
                    }
                    (to, Ok(list))
                }
                Instruction::Infix { to, op, left, right } => {
                    (to, self.world.infix(op, self.read(base, left), self.read(base, right)))
                }
                Instruction::Native { to, native, args } => {
                    let mut values: [Value; NATIVE_ARITY] = [Value::UNIT; NATIVE_ARITY];
                    values.iter_mut().zip(code.list(args)).for_each(|(value, &arg)| *value = self.read(base, arg));
                    (to, self.world.native(native, &values))
                }
                Instruction::Raise { value } => (0, Err(Interrupt::Raise(self.read(base, value)))),
                Instruction::Jump { target } => {
                    label = target;
                    continue;
                }
                Instruction::Branch { op, outcome, left, right, target } => {
                    let (left, right): (Value, Value) = (self.read(base, left), self.read(base, right));
                    if compare_small(op, left, right).unwrap_or_else(|| self.world.compare(op, left, right)) == outcome
                    {
                        label = target;
                    }
                    continue;
                }
                Instruction::UnlessBlock { value, tag, target } => {
                    if !self.world.heap.is_block(self.read(base, value), tag) {
                        label = target;
                    }
                    continue;
                }
                Instruction::UnlessConstant { value, tag, target } => {
                    if self.read(base, value) != Value::constant(tag) {
                        label = target;
                    }
                    continue;
                }
                Instruction::Call { to, top, operands, .. } => {
                    self.spread(base, operands, base + top as usize);
                    self.returns.push(Return { label, base: base as u32, result: base as u32 + to });
                    (label, base) = self.enter(base + top as usize, operands.count as usize - 1)?;
                    continue;
                }
                Instruction::TailCall { top, operands } => {
                    self.spread(base, operands, base + top as usize);
                    for at in base..base + operands.count as usize {
                        self.stack[at] = self.stack[at + top as usize];
                    }
                    (label, base) = self.enter(base, operands.count as usize - 1)?;
                    continue;
                }
                Instruction::Return { value } => {
                    (label, base) = self.give(self.read(base, value));
                    continue;
                }
                rare => {
                    (label, base) = self.rare(rare, label, base)?;
                    continue;
                }
            };
            match result {
                Ok(value) => self.stack[base + to as usize] = value,
                Err(interrupt) => (label, base) = self.interrupt(interrupt, to, label, base)?,
            }
        }
    }

    /// The instructions that are kept out of the main loop. Gives the next label and base.
    #[inline(never)]
    fn rare(&mut self, instruction: Instruction, label: Label, base: usize) -> Result<(Label, usize), Outcome> {
        match instruction {
            Instruction::SetGlobal { index, from } => self.stack[index as usize] = self.read(base, from),
            Instruction::Refill { closure } => {
                let closure: Value = self.stack[base + closure as usize];
                let free: Operands = self.code.functions[self.world.heap.tag(closure) as usize].free;
                for (index, &operand) in self.code.list(free).iter().enumerate() {
                    self.world.heap.set_field(closure, index, self.read(base, operand));
                }
            }
            Instruction::ApplyRest => {
                let count: usize = self.stack[base + 1].as_small().unwrap_or_default() as usize;
                self.stack.copy_within(base + 2..base + 2 + count, base + 1);
                return self.enter(base, count);
            }
            Instruction::PushHandler { slot, target } => {
                let resume: Return = Return { label: target, base: base as u32, result: base as u32 + slot };
                self.handlers.push(Handler { resume, depth: self.returns.len() });
            }
            Instruction::PopHandler => _ = self.handlers.pop(),
            _ => return Err(Outcome::Exit(0)),
        }
        Ok((label, base))
    }

    #[inline(always)]
    fn resume(&mut self, to: Return, value: Value) -> (Label, usize) {
        self.stack[to.result as usize] = value;
        (to.label, to.base as usize)
    }

    /// Returns from the current call.
    #[inline(always)]
    fn give(&mut self, value: Value) -> (Label, usize) {
        let to: Return = self.returns.pop().expect("the first return halts");
        self.resume(to, value)
    }

    /// Deals with what the instruction before `label`, which was to set the slot `to`, gave in place of a value.
    #[cold]
    fn interrupt(
        &mut self,
        interrupt: Interrupt,
        to: u32,
        label: Label,
        base: usize,
    ) -> Result<(Label, usize), Outcome> {
        let exception: Value = match interrupt {
            Interrupt::Raise(exception) => exception,
            Interrupt::Exit(status) => return Err(Outcome::Exit(status)),
            Interrupt::OutOfMemory => return Err(self.out_of_memory(base)),
            // Only a function of two arguments asks for this, as its first instruction.
            Interrupt::NeedsRoom(words) => return self.collect(base, base + 3, words).map(|()| (label - 1, base)),
            Interrupt::Report(place) => {
                self.trace = Some(self.trace(place, base));
                self.stack[base + to as usize] = self.world.heap.text((self.describe)(place).as_bytes());
                return Ok((label, base));
            }
        };
        let Some(handler) = self.handlers.pop() else {
            let known = self.code.constructors.iter().find(|(_, tag)| *tag == self.world.heap.tag(exception));
            return Err(Outcome::Stuck(format!("uncaught exception {}", known.map_or("", |(name, _)| &name.text))));
        };
        self.returns.truncate(handler.depth);
        Ok(self.resume(handler.resume, exception))
    }

    /// Applies the function at `base` to the `count` values above it.
    #[inline(always)]
    fn enter(&mut self, base: usize, count: usize) -> Result<(Label, usize), Outcome> {
        let callee: Value = self.stack[base];
        if self.world.heap.is(callee, Kind::Closure) {
            let function: &Function = &self.code.functions[self.world.heap.tag(callee) as usize];
            if function.arity as usize == count {
                let Some(steps) = self.steps.checked_sub(1) else { return self.poll(base, count) };
                self.steps = steps;
                if self.world.heap.size() > self.world.threshold {
                    self.collect(base, base + 1 + count, 0)?;
                }
                self.reach(base + WINDOW.max(function.frame as usize))?;
                return Ok((function.entry, base));
            }
        }
        self.enter_curried(base, count)
    }

    /// As `enter`, for a function that is partly applied or takes another number of arguments.
    #[inline(never)]
    fn enter_curried(&mut self, base: usize, mut count: usize) -> Result<(Label, usize), Outcome> {
        let callee: Value = self.stack[base];
        if self.world.heap.is(callee, Kind::Partial) {
            let length: usize = self.world.heap.length(callee);
            self.reach(base + length + count)?;
            self.stack.copy_within(base + 1..=base + count, base + length);
            (0..length).for_each(|index| self.stack[base + index] = self.world.heap.field(callee, index));
            count += length - 1;
        } else if !self.world.heap.is(callee, Kind::Closure) {
            return Err(Outcome::Stuck("applied a value that is not a function".into()));
        }
        let arity: usize = self.code.functions[self.world.heap.tag(self.stack[base]) as usize].arity as usize;
        if count < arity {
            let partial: Value = self.world.heap.object(Kind::Partial, 0, &self.stack[base..=base + count]);
            return Ok(self.give(partial));
        } else if count == arity {
            return self.enter(base, count);
        }
        // f a b c  =>  () 1 c f a b
        let extra: usize = count - arity;
        self.reach(base + count + 3)?;
        self.stack[base + count + 1..][..2].copy_from_slice(&[Value::UNIT, Value::count(extra)]);
        self.stack[base..base + count + 3].rotate_right(2);
        self.stack[base + 2..base + count + 3].rotate_right(extra);
        self.returns.push(Return { label: APPLY_REST, base: base as u32, result: base as u32 });
        self.enter(base + 2 + extra, arity)
    }

    /// Makes sure that the stack has this many slots.
    #[inline(always)]
    fn reach(&mut self, slots: usize) -> Result<(), Outcome> {
        if slots > self.stack.len() { self.grow(slots) } else { Ok(()) }
    }
}
