//! The evaluator's instructions.
//!
//! The stack starts with the program's constants and top-level variables. Above them, each call has a frame of slots:
//! the closure, its arguments, then local variables and temporaries. A frame is filled from the bottom, so every
//! slot below a call holds a value, and the collector, which runs only at calls, can take them all for roots once it has
//! cleared those that are dead.

use super::heap::{Heap, Tag, Value};
use crate::ml::platform::Native;
use crate::ml::{Name, Op};

/// The number that the generated code gives to a place in the source; 0 for none.
pub type Place = u32;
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
        place: Place,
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

impl Instruction {
    pub fn target_mut(&mut self) -> Option<&mut Label> {
        match self {
            Instruction::Jump { target }
            | Instruction::Branch { target, .. }
            | Instruction::UnlessBlock { target, .. }
            | Instruction::UnlessConstant { target, .. }
            | Instruction::PushHandler { target, .. } => Some(target),
            _ => None,
        }
    }

    /// Whether control never goes on to the next instruction.
    pub fn ends_path(self) -> bool {
        use Instruction::*;
        matches!(self, Jump { .. } | TailCall { .. } | Return { .. } | Raise { .. } | ApplyRest | Halt)
    }

    pub fn written(self) -> Option<Slot> {
        use Instruction::*;
        match self {
            Move { to, .. } | Field { to, .. } | Block { to, .. } | List { to, .. } | Ref { to, .. } => Some(to),
            Closure { to, .. } | Infix { to, .. } | Native { to, .. } | Call { to, .. } => Some(to),
            _ => None,
        }
    }

    pub fn each_read(self, code: &Code, visit: impl FnMut(Operand)) {
        use Instruction::*;
        let read: &[Operand] = match self {
            Move { from: value, .. } | SetGlobal { from: value, .. } | Field { of: value, .. } => &[value],
            Ref { value, .. } | Return { value } | Raise { value } => &[value],
            UnlessBlock { value, .. } | UnlessConstant { value, .. } => &[value],
            Infix { left, right, .. } | Branch { left, right, .. } => &[left, right],
            Block { fields: operands, .. } | List { items: operands, .. } | Native { args: operands, .. } => {
                code.list(operands)
            }
            Call { operands, .. } | TailCall { operands, .. } => code.list(operands),
            Closure { function, .. } => code.list(code.functions[function as usize].free),
            // It reads what the `Closure`s just before it have read or made.
            Refill { closure } => &[Operand::Slot(closure)],
            Jump { .. } | ApplyRest | PushHandler { .. } | PopHandler | Halt => &[],
        };
        read.iter().copied().for_each(visit);
    }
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
    /// If it is a continuation of the Scheme program: the place of the call that it waits for, or 0.
    pub waits_at: Option<Place>,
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
