//! A second form of the instructions, in which the common ones are quick to run.
//!
//! Each instruction has one step, at the same label. A step may also do the work of the instructions after it, and then
//! skips them. Its slots are bytes, so a window of [`WINDOW`] slots on the stack needs no bounds check.

use super::code::{Code, Function, Instruction, Label, Operand, Operands, Slot};
use super::heap::{Kind, Tag, Value};
use crate::ml::Op;
use crate::ml::platform::Native;

pub const WINDOW: usize = 256;

/// An operand in one word: a slot below [`WINDOW`], then the globals, and from [`FIRST_FREE`] the fields of the closure.
#[derive(Clone, Copy)]
pub struct Source(pub u32);

pub const FIRST_FREE: u32 = 1 << 31;

/// A stretch of [`Steps::sources`].
#[derive(Clone, Copy)]
pub struct Sources(pub u32);

/// Stands for the entry of a function that is not known until the call.
pub const UNKNOWN: Label = Label::MAX;

/// A step that finds anything unusual, such as a large integer or a full heap, leaves the work to its instruction.
#[derive(Clone, Copy)]
pub enum Step {
    /// There is only the instruction.
    General,
    Move {
        to: u8,
        from: Source,
    },
    Field {
        to: u8,
        of: Source,
        index: u32,
    },
    Assign {
        to: u8,
        cell: Source,
        value: Source,
    },
    Ref {
        to: u8,
        value: Source,
    },
    Block1 {
        to: u8,
        tag: Tag,
        field: Source,
    },
    Block2 {
        to: u8,
        tag: Tag,
        fields: [Source; 2],
    },
    Object {
        to: u8,
        kind: Kind,
        count: u8,
        tag: Tag,
        fields: Sources,
    },
    Add {
        to: u8,
        left: Source,
        right: Source,
    },
    Subtract {
        to: u8,
        left: Source,
        right: Source,
    },
    AddConstant {
        to: u8,
        left: Source,
        right: i32,
    },
    Infix {
        to: u8,
        op: Op,
        left: Source,
        right: Source,
    },
    Length {
        to: u8,
        array: Source,
    },
    Element {
        to: u8,
        array: Source,
        index: Source,
    },
    SetElement {
        to: u8,
        array: Source,
        index: Source,
        value: Source,
    },
    Native {
        to: u8,
        native: Native,
        count: u8,
        args: Sources,
    },
    Jump {
        target: Label,
    },
    /// Each of these jumps if its comparison gives `outcome`.
    Less {
        outcome: bool,
        left: Source,
        right: Source,
        target: Label,
    },
    Equal {
        outcome: bool,
        left: Source,
        right: Source,
        target: Label,
    },
    LessThanConstant {
        outcome: bool,
        left: Source,
        right: i32,
        target: Label,
    },
    IsConstant {
        outcome: bool,
        left: Source,
        right: i32,
        target: Label,
    },
    /// An `UnlessBlock`, with the `count` instructions after it that copy these fields to the slots from `to`.
    Open {
        count: u8,
        to: u8,
        fields: [u8; 2],
        value: u8,
        tag: Tag,
        target: Label,
    },
    UnlessBlock {
        value: Source,
        tag: Tag,
        target: Label,
    },
    Call {
        to: u8,
        top: u8,
        count: u8,
        entry: Label,
        operands: Sources,
    },
    /// If `in_place`, no argument is overwritten before it is read.
    TailCall {
        in_place: bool,
        top: u8,
        count: u8,
        entry: Label,
        operands: Sources,
    },
    Return {
        value: Source,
    },
}

pub struct Steps {
    pub steps: Vec<Step>,
    /// As [`Code::operands`].
    pub sources: Vec<Source>,
}

fn slot(slot: Slot) -> Option<u8> {
    u8::try_from(slot).ok()
}

fn source(operand: Operand) -> Option<Source> {
    Some(Source(match operand {
        Operand::Slot(index) => slot(index)?.into(),
        Operand::Global(index) => WINDOW as u32 + index,
        Operand::Free(index) => FIRST_FREE + index,
    }))
}

impl Steps {
    /// The code must not have run yet.
    pub fn of(code: &Code) -> Steps {
        let mut steps: Vec<Step> = vec![Step::General; code.instructions.len()];
        let ends = code.functions.iter().skip(1).map(|next| next.entry).chain([steps.len() as Label]);
        for (function, end) in code.functions.iter().zip(ends) {
            let labels = function.entry as usize..end as usize;
            for (label, step) in labels.clone().zip(&mut steps[labels]) {
                *step = Decoder { code, function }.step(label).unwrap_or(Step::General);
            }
        }
        Steps { steps, sources: code.operands.iter().map(|&operand| source(operand).unwrap_or(Source(0))).collect() }
    }
}

struct Decoder<'a> {
    code: &'a Code,
    function: &'a Function,
}

impl Decoder<'_> {
    /// The value of an operand that is a constant or a top-level function. Any other global starts as `()`.
    fn constant(&self, operand: Operand) -> Option<Value> {
        let Operand::Global(index) = operand else { return None };
        Some(self.code.globals[index as usize]).filter(|&value| value != Value::UNIT)
    }

    /// The word of an integer constant, if that and its neighbours take only half of one.
    fn small(&self, operand: Operand) -> Option<i32> {
        let number: i64 = self.constant(operand)?.as_small().filter(|number| number.abs() < 1 << 29)?;
        Some(2 * number as i32 + 1)
    }

    fn sources(&self, operands: Operands) -> Option<(u8, Sources)> {
        let fit: bool = self.code.list(operands).iter().all(|&operand| source(operand).is_some());
        Some((u8::try_from(operands.count).ok().filter(|_| fit)?, Sources(operands.start)))
    }

    /// The step of a call, from its `top`, the count and place of its operands, and the entry of its function.
    fn call(&self, top: Slot, operands: Operands, step: impl FnOnce(u8, u8, Label, Sources) -> Step) -> Option<Step> {
        let callee: Option<&Function> = match self.code.list(operands)[0] {
            Operand::Slot(0) => Some(self.function),
            other => (self.constant(other).filter(|&value| self.code.heap.is(value, Kind::Closure)))
                .map(|closure| &self.code.functions[self.code.heap.tag(closure) as usize]),
        };
        let known = callee.filter(|callee| callee.arity + 1 == operands.count && callee.frame as usize <= WINDOW);
        let (count, sources) = self.sources(operands).filter(|_| slot(top + operands.count).is_some())?;
        Some(step(slot(top)?, count, known.map_or(UNKNOWN, |callee| callee.entry), sources))
    }

    fn object(&self, to: Slot, kind: Kind, tag: Tag, fields: Operands) -> Option<Step> {
        let (to, (count, sources)) = (slot(to)?, self.sources(fields)?);
        Some(match (kind, self.code.list(fields)) {
            (Kind::Block, &[only]) => Step::Block1 { to, tag, field: source(only)? },
            (Kind::Block, &[first, second]) => Step::Block2 { to, tag, fields: [source(first)?, source(second)?] },
            _ => Step::Object { to, kind, count, tag, fields: sources },
        })
    }

    fn branch(&self, op: Op, outcome: bool, left: Operand, right: Operand, target: Label) -> Option<Step> {
        if matches!(op, Op::Equal | Op::NotEqual) {
            let (outcome, constant, left) = (outcome == (op == Op::Equal), self.small(right), source(left)?);
            return Some(match constant {
                Some(right) => Step::IsConstant { outcome, left, right, target },
                None => Step::Equal { outcome, left, right: source(right)?, target },
            });
        }
        let outcome: bool = outcome == matches!(op, Op::Less | Op::Greater);
        let (left, right) = if matches!(op, Op::Less | Op::GreaterEqual) { (left, right) } else { (right, left) };
        Some(match (self.small(left), self.small(right)) {
            (_, Some(right)) => Step::LessThanConstant { outcome, left: source(left)?, right, target },
            (Some(left), _) => {
                Step::LessThanConstant { outcome: !outcome, left: source(right)?, right: left + 2, target }
            }
            _ => Step::Less { outcome, left: source(left)?, right: source(right)?, target },
        })
    }

    fn open(&self, label: usize, value: Operand, tag: Tag, target: Label) -> Option<Step> {
        let Operand::Slot(subject) = value else {
            return Some(Step::UnlessBlock { value: source(value)?, tag, target });
        };
        let field = |offset: usize| match self.code.instructions[label + offset] {
            Instruction::Field { to, of, index } if of == value && to != subject => slot(to).zip(slot(index)),
            _ => None,
        };
        let (count, to, fields) = match field(1).map(|first| (first, field(2))) {
            Some(((to, first), Some((next, second)))) if to.checked_add(1) == Some(next) => (2, to, [first, second]),
            Some(((to, first), _)) => (1, to, [first, 0]),
            None => (0, 0, [0, 0]),
        };
        Some(Step::Open { count, to, fields, value: slot(subject)?, tag, target })
    }

    fn step(&self, label: usize) -> Option<Step> {
        Some(match self.code.instructions[label] {
            Instruction::Move { to, from } => Step::Move { to: slot(to)?, from: source(from)? },
            Instruction::Field { to, of, index } => Step::Field { to: slot(to)?, of: source(of)?, index },
            Instruction::Block { to, tag, fields } => self.object(to, Kind::Block, tag, fields)?,
            Instruction::Closure { to, function } => {
                self.object(to, Kind::Closure, function, self.code.functions[function as usize].free)?
            }
            Instruction::Infix { to, op, left, right } => match (op, self.small(right), slot(to)?, source(left)?) {
                (Op::Add, Some(word), to, left) => Step::AddConstant { to, left, right: word - 1 },
                (Op::Sub, Some(word), to, left) => Step::AddConstant { to, left, right: 1 - word },
                (Op::Add, _, to, left) => Step::Add { to, left, right: source(right)? },
                (Op::Sub, _, to, left) => Step::Subtract { to, left, right: source(right)? },
                (Op::Assign, _, to, cell) => Step::Assign { to, cell, value: source(right)? },
                (op, _, to, left) => Step::Infix { to, op, left, right: source(right)? },
            },
            Instruction::Native { to, native, args } => match (native, self.code.list(args), slot(to)?) {
                (Native::ArrayLength, &[array], to) => Step::Length { to, array: source(array)? },
                (Native::ArrayGet, &[array, index], to) => {
                    Step::Element { to, array: source(array)?, index: source(index)? }
                }
                (Native::ArraySet, &[array, index, value], to) => {
                    Step::SetElement { to, array: source(array)?, index: source(index)?, value: source(value)? }
                }
                (native, _, to) => self.sources(args).map(|(count, args)| Step::Native { to, native, count, args })?,
            },
            Instruction::Jump { target } => Step::Jump { target },
            Instruction::Branch { op, outcome, left, right, target } => {
                self.branch(op, outcome, left, right, target)?
            }
            Instruction::UnlessConstant { value, tag, target } => {
                let right: i32 = Value::constant(tag).word().try_into().ok()?;
                Step::IsConstant { outcome: false, left: source(value)?, right, target }
            }
            Instruction::UnlessBlock { value, tag, target } => self.open(label, value, tag, target)?,
            Instruction::Call { to, top, operands, .. } => {
                let to: u8 = slot(to)?;
                self.call(top, operands, |top, count, entry, operands| Step::Call { to, top, count, entry, operands })?
            }
            Instruction::TailCall { top, operands } => {
                // The function goes to slot 0 last.
                let list: &[Operand] = self.code.list(operands);
                let is_intact = |(position, operand): (usize, &Operand)| match *operand {
                    Operand::Slot(from @ 1..) if (from as usize) < position => list[from as usize] == *operand,
                    _ => true,
                };
                let in_place: bool = list.iter().enumerate().all(is_intact);
                self.call(top, operands, |top, count, entry, operands| Step::TailCall {
                    in_place,
                    top,
                    count,
                    entry,
                    operands,
                })?
            }
            Instruction::Return { value } => Step::Return { value: source(value)? },
            Instruction::Ref { to, value } => Step::Ref { to: slot(to)?, value: source(value)? },
            Instruction::SetGlobal { .. }
            | Instruction::List { .. }
            | Instruction::Refill { .. }
            | Instruction::ApplyRest
            | Instruction::PushHandler { .. }
            | Instruction::PopHandler
            | Instruction::Raise { .. }
            | Instruction::Halt => Step::General,
        })
    }
}
