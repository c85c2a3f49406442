//! The grammar of machine states: Figure 3 of the BRACK paper, with marks, vectors, records and error objects.

use super::arena::Id;
use crate::core::{Expr, Lambda, Prim, Var};
use crate::span::Span;
use num_bigint::BigInt;
use std::rc::Rc;

/// What an [`Id`] numbers.
pub mod kind {
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
    pub enum Store {}
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
    pub enum Scope {}
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
    pub enum Frame {}
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
    pub enum Operand {}
}

/// `ℓ`: a location in the store.
pub type Loc = Id<kind::Store>;

/// `ρ`: an environment, from variables to locations.
pub type Env = Id<kind::Scope>;

/// `E`: an evaluation context, by its innermost frame. `None` is `[]`.
pub type Context = Option<Id<kind::Frame>>;

/// The values to the left of a frame's hole, by the last of them. Frames share these lists.
pub type Done = Option<Id<kind::Operand>>;

/// `v`
#[derive(Clone, Debug)]
pub enum Value<'p> {
    Null,
    Unspecified,
    Eof,
    Boolean(bool),
    Integer(Rc<BigInt>),
    /// Any other number, as the runtime writes it.
    Number(Rc<str>),
    Char(char),
    /// One of the runtime's ports.
    Port {
        number: u32,
        is_input: bool,
    },
    Symbol(Rc<str>),
    Primitive(Prim),
    /// `(proc f {ρ}e)`. The serial number is its identity for `eqv?`.
    Proc {
        lambda: &'p Lambda,
        env: Env,
        serial: u64,
    },
    /// `(throw E)`
    Throw {
        context: Context,
        serial: u64,
    },
    /// `(pp ℓ)`, or a pointer to any other object in the store.
    Pointer(Loc),
}

impl Value<'_> {
    pub fn integer(value: impl Into<BigInt>) -> Self {
        Value::Integer(Rc::new(value.into()))
    }

    pub fn is_true(&self) -> bool {
        !matches!(self, Value::Boolean(false))
    }

    pub fn is_procedure(&self) -> bool {
        matches!(self, Value::Primitive(_) | Value::Proc { .. } | Value::Throw { .. })
    }

    pub fn eqv(&self, other: &Self) -> bool {
        match (self, other) {
            (Value::Null, Value::Null) | (Value::Unspecified, Value::Unspecified) | (Value::Eof, Value::Eof) => true,
            (Value::Boolean(a), Value::Boolean(b)) => a == b,
            (Value::Integer(a), Value::Integer(b)) => a == b,
            (Value::Char(a), Value::Char(b)) => a == b,
            (Value::Symbol(a), Value::Symbol(b)) | (Value::Number(a), Value::Number(b)) => a == b,
            (Value::Port { number: a, .. }, Value::Port { number: b, .. }) => a == b,
            (Value::Primitive(a), Value::Primitive(b)) => a == b,
            (Value::Proc { serial: a, .. }, Value::Proc { serial: b, .. })
            | (Value::Throw { serial: a, .. }, Value::Throw { serial: b, .. }) => a == b,
            (Value::Pointer(a), Value::Pointer(b)) => a == b,
            _ => false,
        }
    }
}

/// `sv`: what a location holds.
#[derive(Clone, Debug)]
pub enum Stored<'p> {
    /// The value of a variable. `None` is the black hole of a `letrec`.
    Variable(Var, Option<Value<'p>>),
    Pair(Value<'p>, Value<'p>),
    Vector(Vec<Value<'p>>),
    String(Rc<str>),
    Bytevector(Rc<[u8]>),
    /// No values, or two or more.
    Values(Vec<Value<'p>>),
    RecordType(Rc<str>),
    /// Its type, and its fields.
    Record(Loc, Vec<Value<'p>>),
    Error(ErrorObject<'p>),
}

/// What `file-error?` and `read-error?` ask.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    File,
    Read,
    Other,
}

#[derive(Clone, Debug)]
pub struct ErrorObject<'p> {
    pub place: Span,
    pub fault: Fault,
    /// The procedure that failed; empty if it has no name, or the program called `error`.
    pub who: Rc<str>,
    pub message: Rc<str>,
    pub irritants: Vec<Value<'p>>,
}

/// The variables of one `lambda` or `letrec`.
#[derive(Debug)]
pub struct Scope {
    /// In ascending order of variable.
    pub bindings: Vec<(Var, Loc)>,
    pub outer: Option<Env>,
    /// The code that runs in this environment is the standard library's.
    pub library: bool,
}

/// One frame of an evaluation context: `expr`, partly evaluated in `env`.
#[derive(Clone, Debug)]
pub struct Frame<'p> {
    pub expr: &'p Expr,
    pub env: Env,
    pub kind: FrameKind<'p>,
    pub outer: Context,
    /// The number of frames in the context, with this one.
    pub depth: usize,
    /// Its identity. The number of its slot is used again once it has been collected.
    pub serial: u64,
}

#[derive(Clone, Debug)]
pub enum FrameKind<'p> {
    /// The hole is at this `position` among the parts that `expr` evaluates first: its test, its operator and
    /// operands, its inits, or its key and mark. `done` is empty for `begin` and `letrec*`, which keep no values.
    Hole { position: usize, done: Done },
    /// `(wcm v [])`: keys and their marks. The key of `wcm` is the unspecified value.
    Marks(Vec<(Value<'p>, Value<'p>)>),
}

/// `c`: what is in the hole of the evaluation context.
#[derive(Clone, Debug)]
pub enum Control<'p> {
    /// `{ρ}e`
    Eval(&'p Expr, Env),
    /// `v`
    Return(Value<'p>),
    /// `(v v1 ...)`, as `call/cc`, `apply` and a raise to a handler leave it.
    Call(Value<'p>, Vec<Value<'p>>),
    /// `(raise v)`
    Raise(Value<'p>),
    /// There is no next step.
    Halted(Ending<'p>),
}

#[derive(Clone, Debug)]
pub enum Ending<'p> {
    Value(Value<'p>),
    /// This object was raised, and nothing handled it.
    Uncaught(Value<'p>),
    Exit(u8),
    /// The program needs this, which the machine does not have.
    Lacks(String),
}
