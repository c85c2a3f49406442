//! Building, measuring and copying terms in direct style.

use super::variables::Variables;
use crate::core::{Constant, Formals, Var, primitives};
use crate::cps::{Clause, Kind, Lambda, Term};
use crate::datum::{Datum, DatumKind, Number};
use crate::deep::deep;
use crate::span::Span;
use num_bigint::BigInt;
use rustc_hash::{FxHashMap, FxHashSet};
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

pub fn primitive(name: &str, span: Span) -> Term {
    Term::new(Kind::Primitive(primitives::named(name)), span)
}

pub fn prim_call(name: &str, operands: Vec<Term>, span: Span) -> Term {
    Term::new(Kind::PrimCall(primitives::named(name), operands), span)
}

pub fn if_else(test: Term, yes: Term, no: Term, span: Span) -> Term {
    Term::new(Kind::If(Box::new(test), Box::new(yes), Box::new(no)), span)
}

pub fn clause(required: Vec<Var>, rest: Option<Var>, body: Term) -> Clause {
    Clause { conts: vec![], formals: Formals { required, rest }, body }
}

pub fn lambda(name: Option<Rc<str>>, clauses: Vec<Clause>, span: Span) -> Term {
    Term::new(Kind::Lambda(Box::new(Lambda { name, clauses })), span)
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

    /// As [`Binders::atom`], but names a `Var` too: until `bind` ends, it may stand for a location.
    pub fn name(&mut self, term: Term, variables: &mut Variables) -> Term {
        if let Kind::Constant(_) = term.kind {
            return term;
        }
        let (name, span) = (variables.temporary(), term.span);
        self.push(Binder::Let(Some(name), term), span);
        var(name, span)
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

impl Term {
    /// Moves the term out, to rebuild it in place.
    pub fn take(&mut self) -> Term {
        std::mem::replace(self, unspecified(self.span))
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

    /// The operands, if it is a direct call of the primitive `name`.
    pub fn as_call_of(&self, name: &str) -> Option<&[Term]> {
        match &self.kind {
            Kind::PrimCall(prim, operands) if prim.name == name => Some(operands),
            _ => None,
        }
    }

    pub fn is_primitive(&self, name: &str) -> bool {
        matches!(self.kind, Kind::Primitive(prim) if prim.name == name)
    }

    /// Those of a lambda; any other term has none.
    pub fn clauses(&self) -> &[Clause] {
        if let Kind::Lambda(lambda) = &self.kind { &lambda.clauses } else { &[] }
    }

    pub fn clauses_mut(&mut self) -> &mut [Clause] {
        if let Kind::Lambda(lambda) = &mut self.kind { &mut lambda.clauses } else { &mut [] }
    }

    pub fn lambda_name(&self) -> Option<Rc<str>> {
        if let Kind::Lambda(lambda) = &self.kind { lambda.name.clone() } else { None }
    }

    /// Visits this term and all inside it, parents first.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Term)) {
        visit(self);
        deep(|| self.each_child(|child| child.walk(visit)));
    }

    pub fn walk_mut(&mut self, visit: &mut impl FnMut(&mut Term)) {
        visit(self);
        deep(|| self.each_child_mut(|child| child.walk_mut(visit)));
    }

    /// The number of nodes, if that is at most `limit`. It takes no longer than counting to the limit.
    pub fn size_within(&self, limit: usize) -> Option<usize> {
        let (mut size, mut pending) = (1, vec![self]);
        while let Some(term) = pending.pop() {
            term.each_child(|child| {
                size += 1;
                pending.push(child);
            });
            if size > limit {
                return None;
            }
        }
        Some(size)
    }

    pub fn size(&self) -> usize {
        self.size_within(usize::MAX).unwrap_or(usize::MAX)
    }

    /// The variables that this very node binds.
    pub fn binders(&self) -> Vec<Var> {
        match &self.kind {
            Kind::Lambda(lambda) => lambda
                .clauses
                .iter()
                .flat_map(|clause| clause.conts.iter().copied().chain(clause.formals.vars()))
                .collect(),
            Kind::Let(Some(var), ..) | Kind::Escape(var, _) => vec![*var],
            Kind::Fix(bindings, _) => bindings.iter().map(|(var, _)| *var).collect(),
            Kind::Cells(vars, _) | Kind::Admin(vars, _) => vars.clone(),
            _ => vec![],
        }
    }

    /// The variable that this very node reads or assigns.
    pub fn named_var(&self) -> Option<Var> {
        if let Kind::Var(var) | Kind::Get(var) | Kind::Set(var, _) = self.kind { Some(var) } else { None }
    }

    /// In the order in which they first occur.
    pub fn free_vars(&self) -> Vec<Var> {
        let (mut seen, mut free) = (FxHashSet::default(), vec![]);
        self.walk(&mut |term| {
            seen.extend(term.binders());
            free.extend(term.named_var().filter(|&var| seen.insert(var)));
        });
        free
    }

    /// Replaces variables, where they are bound and where they are used.
    pub fn rename(&mut self, renaming: &FxHashMap<Var, Var>) {
        let rename = |var: &mut Var| *var = renaming.get(var).copied().unwrap_or(*var);
        self.walk_mut(&mut |term| match &mut term.kind {
            Kind::Var(var) | Kind::Get(var) | Kind::Set(var, _) | Kind::Let(Some(var), ..) | Kind::Escape(var, _) => {
                rename(var);
            }
            Kind::Lambda(lambda) => {
                for Clause { formals, .. } in &mut lambda.clauses {
                    formals.required.iter_mut().chain(&mut formals.rest).for_each(rename);
                }
            }
            Kind::Fix(bindings, _) => bindings.iter_mut().for_each(|(var, _)| rename(var)),
            Kind::Cells(vars, _) => vars.iter_mut().for_each(rename),
            _ => {}
        });
    }

    /// A copy that binds new variables, and which new one stands for each of the old.
    pub fn copy(&self, variables: &mut Variables) -> (Term, FxHashMap<Var, Var>) {
        let mut renaming = FxHashMap::default();
        self.walk(&mut |term| renaming.extend(term.binders().into_iter().map(|var| (var, variables.twin(var)))));
        let mut copy = self.clone();
        copy.rename(&renaming);
        (copy, renaming)
    }

    /// Gives every node a label of its own, from 1, and returns one more than the last.
    pub fn number(&mut self) -> u32 {
        let mut next = 1;
        self.walk_mut(&mut |term| {
            term.label = next;
            next += 1;
        });
        next
    }
}
