//! Terms: an untyped lambda calculus in which the lambdas of the source and those of a transform differ.
//!
//! Every style is core to term, then term to ML. The optimiser works on terms in direct style, which
//! are those where no lambda and no call has a continuation.

use crate::core::{Constant, Formals, Prim, Var, Vars};
use crate::span::Span;
use std::rc::Rc;

/// A whole program after a transform.
#[derive(Clone, Debug)]
pub struct Program {
    pub vars: Vars,
    /// What the program's value is passed to, free in `body`: the continuation, then the flag and the
    /// marks if the transform passes those. Empty if `body` is in direct style.
    pub conts: Vec<Var>,
    pub body: Term,
    /// The program's value is written.
    pub script: bool,
}

#[derive(Clone, Debug)]
pub struct Term {
    pub kind: Kind,
    /// The source expression whose rule made this node.
    pub span: Span,
    /// The key to what the flow analysis knows of this node; 0 if nothing.
    pub label: u32,
}

#[derive(Clone, Debug)]
pub enum Kind {
    Constant(Constant),
    /// A variable whose value never changes.
    Var(Var),
    /// Reads a variable that is assigned or bound by `Cells`; an error if it has no value yet.
    Get(Var),
    Set(Var, Box<Term>),
    /// A primitive as a value.
    Primitive(Prim),
    /// A procedure of the source.
    Lambda(Box<Lambda>),
    /// Calls a procedure. `conts` is empty for a direct call, which returns.
    Call {
        operator: Box<Term>,
        conts: Vec<Term>,
        operands: Vec<Term>,
    },
    /// Calls a primitive directly, operands left to right, and returns its value.
    PrimCall(Prim, Vec<Term>),
    If(Box<Term>, Box<Term>, Box<Term>),
    /// Without a variable, a sequence.
    Let(Option<Var>, Box<Term>, Box<Term>),
    /// Procedures that may refer to each other. Each term is a `Lambda`, and no variable is assigned.
    Fix(Vec<(Var, Term)>, Box<Term>),
    /// Variables that have no value until a `Set`.
    Cells(Vec<Var>, Box<Term>),
    /// An administrative lambda: a continuation, or Plotkin's abstraction over one.
    Admin(Vec<Var>, Box<Term>),
    /// Applies an administrative lambda, or a variable that holds one.
    Jump(Box<Term>, Vec<Term>),
    /// The procedure that throws to this continuation.
    Reify(Box<Term>),
    /// `call/cc` in direct style: binds the variable to a procedure that returns from this term.
    Escape(Var, Box<Term>),
}

#[derive(Clone, Debug)]
pub struct Lambda {
    pub name: Option<Rc<str>>,
    pub clauses: Vec<Clause>,
}

#[derive(Clone, Debug)]
pub struct Clause {
    /// As in [`Program::conts`].
    pub conts: Vec<Var>,
    pub formals: Formals,
    pub body: Term,
}

impl Term {
    pub fn new(kind: Kind, span: Span) -> Term {
        Term { kind, span, label: 0 }
    }

    /// Visits the terms directly inside this one, in the order in which they are written.
    pub fn each_child<'a>(&'a self, mut visit: impl FnMut(&'a Term)) {
        match &self.kind {
            Kind::Constant(_) | Kind::Var(_) | Kind::Get(_) | Kind::Primitive(_) => {}
            Kind::Set(_, inner)
            | Kind::Cells(_, inner)
            | Kind::Admin(_, inner)
            | Kind::Reify(inner)
            | Kind::Escape(_, inner) => visit(inner),
            Kind::Lambda(lambda) => lambda.clauses.iter().for_each(|clause| visit(&clause.body)),
            Kind::Call { operator, conts, operands } => {
                visit(operator);
                conts.iter().chain(operands).for_each(visit);
            }
            Kind::PrimCall(_, operands) => operands.iter().for_each(visit),
            Kind::If(test, yes, no) => [test, yes, no].into_iter().for_each(|term| visit(term)),
            Kind::Let(_, init, body) => [init, body].into_iter().for_each(|term| visit(term)),
            Kind::Fix(bindings, body) => {
                bindings.iter().for_each(|(_, lambda)| visit(lambda));
                visit(body);
            }
            Kind::Jump(target, operands) => {
                visit(target);
                operands.iter().for_each(visit);
            }
        }
    }

    /// As [`Term::each_child`], to change them.
    pub fn each_child_mut(&mut self, mut visit: impl FnMut(&mut Term)) {
        match &mut self.kind {
            Kind::Constant(_) | Kind::Var(_) | Kind::Get(_) | Kind::Primitive(_) => {}
            Kind::Set(_, inner)
            | Kind::Cells(_, inner)
            | Kind::Admin(_, inner)
            | Kind::Reify(inner)
            | Kind::Escape(_, inner) => visit(inner),
            Kind::Lambda(lambda) => lambda.clauses.iter_mut().for_each(|clause| visit(&mut clause.body)),
            Kind::Call { operator, conts, operands } => {
                visit(operator);
                conts.iter_mut().chain(operands).for_each(visit);
            }
            Kind::PrimCall(_, operands) => operands.iter_mut().for_each(visit),
            Kind::If(test, yes, no) => [test, yes, no].into_iter().for_each(|term| visit(term)),
            Kind::Let(_, init, body) => [init, body].into_iter().for_each(|term| visit(term)),
            Kind::Fix(bindings, body) => {
                bindings.iter_mut().for_each(|(_, lambda)| visit(lambda));
                visit(body);
            }
            Kind::Jump(target, operands) => {
                visit(target);
                operands.iter_mut().for_each(visit);
            }
        }
    }
}
