//! The core tree: Figure 2 of the BRACK paper, with quoted data, `case-lambda` and marks.

use super::{Prim, Var, Vars};
use crate::reader::Datum;
use crate::span::Span;
use std::rc::Rc;

/// A whole program, with only the library definitions that it reaches.
#[derive(Clone, Debug)]
pub struct Program {
    pub vars: Vars,
    /// Definitions of the standard library: a `letrec*` around `body`.
    pub library: Vec<Binding>,
    /// What the user wrote, their own libraries included. Top-level definitions make it a `letrec*`.
    pub body: Expr,
    /// The `letrec*` that `body` is, if it is one, holds the top-level definitions and not those of a local body.
    pub has_definitions: bool,
    /// The file has no `import`, so the value of `body` is written.
    pub script: bool,
}

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    /// What a standard macro's template makes has the span of the macro's use.
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    Constant(Constant),
    Var(Var),
    Primitive(Prim),
    If(Box<Expr>, Box<Expr>, Box<Expr>),
    /// Operator, then operands, left to right.
    Call(Box<Expr>, Vec<Expr>),
    /// Two expressions or more.
    Begin(Vec<Expr>),
    Lambda(Box<Lambda>),
    Set(Var, Box<Expr>),
    /// Evaluates every init, then assigns them all.
    Letrec(Vec<Binding>, Box<Expr>),
    /// Assigns each variable as soon as its init has a value.
    LetrecStar(Vec<Binding>, Box<Expr>),
    /// `(wcm mark body)`, or with a key `(with-continuation-mark key mark body)`.
    WithMark {
        key: Option<Box<Expr>>,
        mark: Box<Expr>,
        body: Box<Expr>,
    },
    /// Binds `marks` to the marks of the continuation and `flag` to whether its innermost frame has
    /// any, with `body` in tail position. `ccm` and its keyed kin are library code over this.
    LetMarks {
        flag: Var,
        marks: Var,
        body: Box<Expr>,
    },
}

#[derive(Clone, Debug)]
pub enum Constant {
    Unspecified,
    /// One object for the whole run: copies of the `Rc` are `eq?`.
    Datum(Rc<Datum>),
}

#[derive(Clone, Debug)]
pub struct Binding {
    /// `None` for an expression that stands between the definitions of a `letrec*`.
    pub var: Option<Var>,
    pub init: Expr,
}

#[derive(Clone, Debug)]
pub struct Lambda {
    /// The variable that it was defined as, for error messages.
    pub name: Option<Rc<str>>,
    /// One for `lambda`, any number for `case-lambda`; the first that fits is taken.
    pub clauses: Vec<Clause>,
    /// It is the operator of a call that the user wrote as a `let`.
    pub is_let: bool,
    /// In a derivation of `explain`: it stands for the part of the program that has this number.
    pub part: Option<u32>,
}

#[derive(Clone, Debug)]
pub struct Clause {
    pub formals: Formals,
    pub body: Expr,
}

#[derive(Clone, Debug, Default)]
pub struct Formals {
    pub required: Vec<Var>,
    pub rest: Option<Var>,
}

impl Formals {
    pub fn accepts(&self, count: usize) -> bool {
        count == self.required.len() || (count > self.required.len() && self.rest.is_some())
    }

    pub fn vars(&self) -> impl Iterator<Item = Var> + '_ {
        self.required.iter().copied().chain(self.rest)
    }
}
