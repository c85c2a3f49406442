//! The tree. The type of an expression or a variable is a [`Rep`], and only a `Coerce` changes that of a value.
//!
//! Operands are evaluated from left to right. Code in CPS has the type `Unit`.

use super::operations::{Holder, Opening, Operation};
use crate::analysis::flow::Class;
use crate::core::types::Types;
use crate::core::{Constant, Prim, Var, Vars};
use crate::reader::{DatumKind, Number};
use crate::represent::{Forms, Member, Rep};
use crate::span::Span;
use std::rc::Rc;

pub struct Program {
    pub vars: Vars,
    pub main: Expr,
    /// What each `Watch` stands for.
    pub loops: Vec<Loop>,
}

/// A recursion whose indices only ML checks.
pub struct Loop {
    /// The accesses in it, in the order of the source.
    pub accesses: Vec<(Prim, Span)>,
}

pub struct Expr {
    pub kind: Kind,
    pub rep: Rep,
    /// The Scheme types that its value can have. A check that these settle is left out.
    pub types: Types,
    pub span: Span,
}

pub enum Kind {
    /// With how its pairs are built.
    Constant(Constant, Holder),
    /// Reads a variable, wherever its home is.
    Var(Var),
    Set(Var, Box<Expr>),
    /// The same value in another form. The flow analysis has shown that it has that form.
    Coerce(Box<Expr>),
    Block(Vec<Binding>, Box<Expr>),
    If(Box<[Expr; 3]>),
    /// A subject, what to do if it is such an object, whose fields are then at hand, and what to do if not.
    Match(Opening, Box<[Expr; 3]>),
    /// A call of a primitive, and how it is made.
    Operate(Prim, Operation, Vec<Expr>),
    Call(Box<Call>),
    /// A closure of one number of arguments, as a bare ML function.
    Closure(Box<Code>),
    /// A closure that takes a list of arguments, with its name for the error if no clause fits.
    Clauses(Option<Rc<str>>, Vec<Code>),
    /// A primitive as a value.
    Primitive(Prim),
    /// A procedure with the name that messages show.
    Named(Rc<str>, Box<Expr>),
    /// A procedure with an identity: that of a primitive, or else a new one.
    Stamped(Option<Prim>, Box<Expr>),
    /// Passes a value to a continuation.
    Jump(Var, Box<Expr>),
    /// A continuation as a value.
    Capture(Continuation),
    /// Binds the variable to an exit, which returns from this expression.
    Escape(Var, Box<Expr>),
    /// Writes the value of a script.
    Print(Box<Expr>),
    /// A call that enters this one of the program's `loops`, and reports an index that is out of range there.
    Watch(usize, Box<Expr>),
    Unreachable,
}

pub enum Binding {
    /// Only a cell can start without a value.
    Variable(Variable, Option<Expr>),
    Effect(Expr),
    /// They may call each other, and if `global` they name no local variable.
    Functions {
        functions: Vec<(Var, Code)>,
        global: bool,
    },
    Continuation(Var, Continuation),
}

#[derive(Clone, Copy)]
pub struct Variable {
    pub var: Var,
    pub rep: Rep,
    pub home: Home,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Home {
    Local,
    /// At the top level. Its value is built before the program starts.
    Static,
    /// In a ref at the top level, which is set only once.
    Global,
    /// In a ref that `Set` changes. If `checked`, it may be read before it has a value.
    Cell {
        global: bool,
        checked: bool,
    },
}

/// A function, or one clause of a closure.
pub struct Code {
    pub params: Vec<(Var, Rep)>,
    /// The list of the other arguments.
    pub rest: Option<(Var, Holder)>,
    /// Its continuation, if it is in CPS.
    pub k: Option<Var>,
    /// What it returns, or passes to its continuation.
    pub result: Rep,
    pub body: Expr,
}

pub enum Continuation {
    Var(Var),
    /// A parameter and a body, which wait for the call at this place.
    Code((Var, Rep), Box<Expr>, Span),
}

pub struct Call {
    pub callee: Callee,
    /// Unless the callee is a function or a primitive, the first is the procedure.
    pub operands: Vec<Expr>,
    pub k: Option<Continuation>,
    /// The callee may have no place of its own, and then reports an error at that of this call.
    pub leaves_place: bool,
}

pub enum Callee {
    Function(Var),
    /// A closure of a class that has a signature.
    Signed(Class, Wrappers),
    /// One of these kinds of procedure, or no procedure at all. The operands may be in any form.
    Among(Vec<Member>, Wrappers),
    /// `apply`, of a primitive or else of the first operand. The last operand is the list.
    Apply(Option<Prim>),
    /// Makes the operand what the runtime calls on an error.
    OnError,
}

/// What may be around a boxed procedure.
#[derive(Clone, Copy)]
pub struct Wrappers {
    pub stamp: bool,
    pub name: bool,
}

/// The form in which a constant comes, if its pairs are built as `holder`.
pub fn constant_rep(datum: Option<&DatumKind>, holder: Holder, forms: &Forms) -> Rep {
    match datum {
        Some(DatumKind::Number(Number::Integer(_))) => Rep::Int,
        Some(DatumKind::Number(Number::Real(_))) => Rep::Real,
        Some(DatumKind::Char(_)) => Rep::Char,
        Some(DatumKind::Symbol(_)) => Rep::Symbol,
        Some(DatumKind::Boolean(_)) => Rep::Bool,
        _ => holder.list_rep(forms),
    }
}

impl Expr {
    /// The expression whose value this one has, in the form in which that comes.
    pub fn uncoerced(&self) -> &Expr {
        if let Kind::Coerce(inner) = &self.kind { inner } else { self }
    }

    pub fn as_datum(&self) -> Option<&DatumKind> {
        match &self.uncoerced().kind {
            Kind::Constant(Constant::Datum(datum), _) => Some(&datum.kind),
            _ => None,
        }
    }
}

/// Whether a value can be in both forms.
pub fn can_coerce(from: Rep, to: Rep) -> bool {
    match (from, to) {
        (Rep::Truth, _) => matches!(to, Rep::Truth | Rep::Unit),
        (_, Rep::Boxed | Rep::Unit | Rep::Truth) => true,
        (Rep::Unit, _) => false,
        // These can both hold `#f`, or `'()`.
        (Rep::Bool | Rep::Data(_), Rep::Bool | Rep::Data(_)) => true,
        _ => from == to || from == Rep::Boxed,
    }
}
