//! The evaluator's instructions.
//!
//! The stack starts with the program's constants and top-level variables. Above them, each call has a frame of slots:
//! the closure, its arguments, then local variables and temporaries. A frame is filled from the bottom, so every
//! slot below a call holds a value, and the collector, which runs only at calls, needs no map of the stack.

use super::heap::{Heap, Tag, Value};
use crate::ml::platform::Native;
use crate::ml::{Name, Op};

/// An index into the current frame.
pub type Slot = u32;
/// An index into [`Code::instructions`].
pub type Label = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operand {
    Slot(Slot),
    /// From the bottom of the stack.
    Global(u32),
    /// A field of the running closure.
    Free(u32),
}

/// A stretch of [`Code::operands`].
#[derive(Clone, Copy, Debug, Default)]
pub struct Operands {
    pub start: u32,
    pub count: u32,
}

#[derive(Clone, Copy, Debug)]
pub enum Instruction {
    Move {
        to: Slot,
        from: Operand,
    },
    SetGlobal {
        index: u32,
        from: Operand,
    },
    Field {
        to: Slot,
        of: Operand,
        index: u32,
    },
    Block {
        to: Slot,
        tag: Tag,
        fields: Operands,
    },
    List {
        to: Slot,
        items: Operands,
    },
    Ref {
        to: Slot,
        value: Operand,
    },
    Closure {
        to: Slot,
        function: u32,
    },
    /// Reads the free variables of a closure again, now that the rest of its recursive group exists.
    Refill {
        closure: Slot,
    },
    Infix {
        to: Slot,
        op: Op,
        left: Operand,
        right: Operand,
    },
    Native {
        to: Slot,
        native: Native,
        args: Operands,
    },
    Jump {
        target: Label,
    },
    /// Jumps if the comparison gives `outcome`.
    Branch {
        op: Op,
        outcome: bool,
        left: Operand,
        right: Operand,
        target: Label,
    },
    UnlessBlock {
        value: Operand,
        tag: Tag,
        target: Label,
    },
    UnlessConstant {
        value: Operand,
        tag: Tag,
        target: Label,
    },
    /// The first operand is the function. Its frame starts at `top`, the first slot not in use.
    Call {
        to: Slot,
        top: Slot,
        operands: Operands,
    },
    TailCall {
        top: Slot,
        operands: Operands,
    },
    Return {
        value: Operand,
    },
    /// Where a function returns if it was given too many arguments. The frame has its result, then the number of
    /// arguments left over, then those.
    ApplyRest,
    /// The handler finds the exception in `slot`.
    PushHandler {
        slot: Slot,
        target: Label,
    },
    PopHandler,
    Raise {
        value: Operand,
    },
    Halt,
}

pub const APPLY_REST: Label = 0;
pub const HALT: Label = 1;

#[derive(Clone, Copy, Debug, Default)]
pub struct Function {
    pub entry: Label,
    pub arity: u32,
    /// The most slots that it uses.
    pub frame: u32,
    /// Where its free variables are when its closure is made.
    pub free: Operands,
}

pub struct Code {
    pub instructions: Vec<Instruction>,
    pub operands: Vec<Operand>,
    pub functions: Vec<Function>,
    /// The function that sets the top-level variables and runs the program.
    pub main: Value,
    /// The bottom of the stack, and the heap that it points into.
    pub globals: Vec<Value>,
    pub heap: Heap,
    /// For messages.
    pub constructors: Vec<(Name, Tag)>,
}

impl Code {
    #[inline(always)]
    pub fn list(&self, operands: Operands) -> &[Operand] {
        &self.operands[operands.start as usize..][..operands.count as usize]
    }
}
