//! The tree of terms, in which the lambdas of the source and those of a CPS transform differ.
//!
//! A term is in *direct style* if no lambda and no call in it has a continuation.

use super::variables::Variables;
use crate::core::{Constant, Formals, Prim, Var};
use crate::reader::{DatumKind, Number};
use crate::span::{Inlinings, Sources, Span};
use num_bigint::BigInt;
use num_traits::ToPrimitive;
use std::rc::Rc;

#[derive(Clone, Debug)]
pub struct Program {
    pub vars: Variables,
    /// What the program's value is passed to, free in `body`: the continuation, then the flag and the
    /// marks if the transform passes those. Empty if `body` is in direct style.
    pub conts: Vec<Var>,
    pub body: Term,
    /// The program's value is written.
    pub script: bool,
    pub inlinings: Inlinings,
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
    pub origin: Origin,
    /// It is a function that is not expected to run, so its code is to be short and not quick.
    pub cold: bool,
}

/// What a lambda stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// A procedure of the program or of the library, or a part of one.
    Source,
    /// A primitive that is used as a value. All the lambdas of one primitive are `eq?`.
    Primitive(Prim),
    /// A stand-in that is only ever given the wrong number of arguments, to raise that error.
    Refusal,
    /// In a derivation of `explain`: the part of the program that has this number, and is still to be translated.
    Part(u32),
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

    /// Moves the term out, to rebuild it in place.
    pub fn take(&mut self) -> Term {
        std::mem::replace(self, Term::new(Kind::Constant(Constant::Unspecified), self.span))
    }

    /// Whether it can be evaluated at any time, and any number of times.
    pub fn is_atom(&self) -> bool {
        matches!(self.kind, Kind::Constant(_) | Kind::Var(_) | Kind::Primitive(_))
    }

    pub fn as_var(&self) -> Option<Var> {
        if let Kind::Var(var) = self.kind { Some(var) } else { None }
    }

    pub fn as_datum(&self) -> Option<&DatumKind> {
        if let Kind::Constant(Constant::Datum(datum)) = &self.kind { Some(&datum.kind) } else { None }
    }

    pub fn as_integer(&self) -> Option<&BigInt> {
        if let Some(DatumKind::Number(Number::Integer(value))) = self.as_datum() { Some(value) } else { None }
    }

    /// Whether a constant counts as true.
    pub fn as_truth(&self) -> Option<bool> {
        matches!(self.kind, Kind::Constant(_)).then(|| !matches!(self.as_datum(), Some(DatumKind::Boolean(false))))
    }

    /// The value of an operand that says which field, or which of several values.
    pub fn as_position(&self) -> usize {
        self.as_integer().and_then(ToPrimitive::to_usize).unwrap_or(0)
    }

    /// The operands, if it is a direct call of `prim`.
    pub fn as_call_of(&self, prim: Prim) -> Option<&[Term]> {
        match &self.kind {
            Kind::PrimCall(called, operands) if *called == prim => Some(operands),
            _ => None,
        }
    }

    pub fn is_primitive(&self, prim: Prim) -> bool {
        matches!(self.kind, Kind::Primitive(own) if own == prim)
    }

    /// What made a lambda; `None` for any other term.
    pub fn origin(&self) -> Option<Origin> {
        if let Kind::Lambda(lambda) = &self.kind { Some(lambda.origin) } else { None }
    }

    /// Whether it is a lambda whose code has no place in the user's source, as that of the library has none.
    pub fn is_placeless(&self, sources: &Sources) -> bool {
        self.clauses().iter().any(|clause| !sources.is_user(clause.body.span))
    }

    pub fn is_cold(&self) -> bool {
        matches!(&self.kind, Kind::Lambda(lambda) if lambda.cold)
    }

    /// Those of a lambda; any other term has none.
    pub fn clauses(&self) -> &[Clause] {
        if let Kind::Lambda(lambda) = &self.kind { &lambda.clauses } else { &[] }
    }

    /// Its clauses but for those whose numbers of arguments an earlier one takes.
    pub fn enterable_clauses(&self) -> Vec<&Clause> {
        let mut enterable: Vec<&Clause> = vec![];
        for clause in self.clauses() {
            let Formals { required, rest } = &clause.formals;
            let hides =
                |it: &&Clause| it.formals.accepts(required.len()) && (rest.is_none() || it.formals.rest.is_some());
            enterable.extend((!enterable.iter().any(hides)).then_some(clause));
        }
        enterable
    }

    pub fn clauses_mut(&mut self) -> &mut [Clause] {
        if let Kind::Lambda(lambda) = &mut self.kind { &mut lambda.clauses } else { &mut [] }
    }

    pub fn lambda_name(&self) -> Option<Rc<str>> {
        if let Kind::Lambda(lambda) = &self.kind { lambda.name.clone() } else { None }
    }
}
