//! Short ways to build terms.

use super::tree::{Clause, Kind, Lambda, Origin, Term};
use super::variables::Variables;
use crate::core::{Constant, Formals, Prim, Role, Var};
use crate::reader::{Datum, DatumKind, Number};
use crate::span::Span;
use num_bigint::BigInt;
use std::rc::Rc;

pub fn var(var: Var, span: Span) -> Term {
    Term::new(Kind::Var(var), span)
}

pub fn get(var: Var, span: Span) -> Term {
    Term::new(Kind::Get(var), span)
}

pub fn set(var: Var, value: Term, span: Span) -> Term {
    Term::new(Kind::Set(var, Box::new(value)), span)
}

pub fn datum(kind: DatumKind, span: Span) -> Term {
    Term::new(Kind::Constant(Constant::Datum(Rc::new(Datum { kind, span }))), span)
}

pub fn boolean(value: bool, span: Span) -> Term {
    datum(DatumKind::Boolean(value), span)
}

pub fn integer(value: impl Into<BigInt>, span: Span) -> Term {
    datum(DatumKind::Number(Number::Integer(value.into())), span)
}

pub fn unspecified(span: Span) -> Term {
    Term::new(Kind::Constant(Constant::Unspecified), span)
}

pub fn call(operator: Term, operands: Vec<Term>, span: Span) -> Term {
    Term::new(Kind::Call { operator: Box::new(operator), conts: vec![], operands }, span)
}

pub fn primitive(prim: Prim, span: Span) -> Term {
    Term::new(Kind::Primitive(prim), span)
}

pub fn prim_call(prim: Prim, operands: Vec<Term>, span: Span) -> Term {
    Term::new(Kind::PrimCall(prim, operands), span)
}

pub fn if_else(test: Term, yes: Term, no: Term, span: Span) -> Term {
    Term::new(Kind::If(Box::new(test), Box::new(yes), Box::new(no)), span)
}

pub fn clause(required: Vec<Var>, rest: Option<Var>, body: Term) -> Clause {
    Clause { conts: vec![], formals: Formals { required, rest }, body }
}

pub fn lambda(name: Option<Rc<str>>, clauses: Vec<Clause>, span: Span) -> Term {
    lambda_for(Origin::Source, name, clauses, span)
}

pub fn lambda_for(origin: Origin, name: Option<Rc<str>>, clauses: Vec<Clause>, span: Span) -> Term {
    Term::new(Kind::Lambda(Box::new(Lambda { name, clauses, origin, cold: false })), span)
}

pub fn list(items: Vec<Term>, span: Span) -> Term {
    if items.is_empty() { datum(DatumKind::List(vec![], None), span) } else { prim_call(Prim::List, items, span) }
}

/// `(call/cc receiver)`
pub fn escape(mut receiver: Term, span: Span, variables: &mut Variables) -> Term {
    if let [only] = receiver.clauses_mut()
        && let (&[k], None) = (&only.formals.required[..], only.formals.rest)
        && !variables.has_location(k)
    {
        return Term::new(Kind::Escape(k, Box::new(only.body.take())), span);
    }
    let mut binders = Binders::default();
    let function = binders.name(receiver, variables);
    let k = variables.fresh("return", Role::Temporary);
    let call = call(function, vec![var(k, span)], span);
    binders.around(Term::new(Kind::Escape(k, Box::new(call)), span))
}

/// A binding form that waits for its body.
#[derive(Debug)]
pub enum Binder {
    Let(Option<Var>, Term),
    Fix(Vec<(Var, Term)>),
    Cells(Vec<Var>),
}

impl Binder {
    pub fn around(self, body: Term, span: Span) -> Term {
        let (label, body) = (body.label, Box::new(body));
        let kind = match self {
            Binder::Let(var, init) => Kind::Let(var, Box::new(init), body),
            Binder::Fix(bindings) if bindings.is_empty() => return *body,
            Binder::Fix(bindings) => Kind::Fix(bindings, body),
            Binder::Cells(vars) if vars.is_empty() => return *body,
            Binder::Cells(vars) => Kind::Cells(vars, body),
        };
        Term { kind, span, label }
    }
}

/// Binding forms in order, each in the scope of those before it.
#[derive(Debug, Default)]
pub struct Binders(Vec<(Binder, Span)>);

impl Binders {
    pub fn push(&mut self, binder: Binder, span: Span) {
        self.0.push((binder, span));
    }

    pub fn effect(&mut self, term: Term) {
        let span = term.span;
        self.push(Binder::Let(None, term), span);
    }

    /// An atom with the value that `term` has here.
    pub fn atom(&mut self, term: Term, variables: &mut Variables) -> Term {
        if term.is_atom() { term } else { self.name(term, variables) }
    }

    /// As [`Binders::atom`], but names a `Var` too: until the conversion from core ends, it may stand for a location.
    pub fn name(&mut self, term: Term, variables: &mut Variables) -> Term {
        if let Kind::Constant(_) = term.kind {
            return term;
        }
        let (name, span) = (variables.temporary(), term.span);
        self.push(Binder::Let(Some(name), term), span);
        var(name, span)
    }

    /// Binds variables as a call does: their locations are made only once all the inits have values.
    pub fn together(&mut self, bindings: impl Iterator<Item = (Var, Term)>, span: Span, variables: &mut Variables) {
        let mut located = vec![];
        let mut bindings = bindings.peekable();
        while let Some((var, init)) = bindings.next() {
            if variables.has_location(var) && bindings.peek().is_some() {
                located.push((var, self.name(init, variables)));
            } else if !variables.has_location(var) && matches!(init.kind, Kind::Lambda(_)) {
                self.push(Binder::Fix(vec![(var, init)]), span);
            } else {
                self.push(Binder::Let(Some(var), init), span);
            }
        }
        located.into_iter().for_each(|(var, init)| self.push(Binder::Let(Some(var), init), span));
    }

    /// Takes over the binding forms at the head of `term`, and returns what they were around.
    pub fn peel(&mut self, mut term: Term) -> Term {
        loop {
            let (binder, body) = match term.kind {
                Kind::Let(var, init, body) => (Binder::Let(var, *init), body),
                Kind::Fix(bindings, body) => (Binder::Fix(bindings), body),
                Kind::Cells(vars, body) => (Binder::Cells(vars), body),
                _ => return term,
            };
            self.push(binder, term.span);
            term = *body;
        }
    }

    pub fn around(self, body: Term) -> Term {
        self.0.into_iter().rev().fold(body, |body, (binder, span)| binder.around(body, span))
    }
}
