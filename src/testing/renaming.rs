//! Compares terms up to the names of their bound variables.

use crate::core::{Constant, Var};
use crate::deep::deep;
use crate::reader::DatumKind;
use crate::term::{Kind, Program, Term};
use rustc_hash::FxHashMap;
use std::mem::discriminant;
use std::rc::Rc;

/// Whether two translations of one core program are the same but for the names of bound variables.
pub fn alpha_equivalent(left: &Program, right: &Program) -> bool {
    let mut renaming: Renaming = Renaming::default();
    renaming.bind(&left.conts, &right.conts) && renaming.same(&left.body, &right.body)
}

/// The bound variables of the left term and of the right, numbered in the order of their binders.
#[derive(Default)]
struct Renaming([FxHashMap<Var, usize>; 2]);

impl Renaming {
    fn bind(&mut self, left: &[Var], right: &[Var]) -> bool {
        for (numbers, vars) in self.0.iter_mut().zip([left, right]) {
            for &var in vars {
                numbers.insert(var, numbers.len());
            }
        }
        left.len() == right.len()
    }

    fn same_var(&self, left: Var, right: Var) -> bool {
        match (self.0[0].get(&left), self.0[1].get(&right)) {
            (None, None) => left == right,
            (left, right) => left == right,
        }
    }

    fn same(&mut self, left: &Term, right: &Term) -> bool {
        let [lefts, rights] = [left, right].map(|term| {
            let mut children: Vec<&Term> = Vec::new();
            term.each_child(|child| children.push(child));
            children
        });
        self.same_node(&left.kind, &right.kind)
            && lefts.len() == rights.len()
            && deep(|| lefts.into_iter().zip(rights).all(|(left, right)| self.same(left, right)))
    }

    /// Compares all but the children, and pairs off the variables that the nodes bind.
    fn same_node(&mut self, left: &Kind, right: &Kind) -> bool {
        match (left, right) {
            (Kind::Constant(Constant::Datum(a)), Kind::Constant(Constant::Datum(b))) => match (&a.kind, &b.kind) {
                (DatumKind::Boolean(a), DatumKind::Boolean(b)) => a == b,
                _ => Rc::ptr_eq(a, b),
            },
            (Kind::Constant(a), Kind::Constant(b)) => discriminant(a) == discriminant(b),
            (Kind::Var(a), Kind::Var(b)) | (Kind::Get(a), Kind::Get(b)) | (Kind::Set(a, _), Kind::Set(b, _)) => {
                self.same_var(*a, *b)
            }
            (Kind::Primitive(a), Kind::Primitive(b)) | (Kind::PrimCall(a, _), Kind::PrimCall(b, _)) => a == b,
            (Kind::Lambda(a), Kind::Lambda(b)) => a.clauses.iter().zip(&b.clauses).all(|(a, b)| {
                self.bind(&a.conts, &b.conts)
                    && self.bind(&a.formals.required, &b.formals.required)
                    && self.bind(a.formals.rest.as_slice(), b.formals.rest.as_slice())
            }),
            (Kind::Call { conts: a, .. }, Kind::Call { conts: b, .. }) => a.len() == b.len(),
            (Kind::Let(a, ..), Kind::Let(b, ..)) => self.bind(a.as_slice(), b.as_slice()),
            (Kind::Fix(a, _), Kind::Fix(b, _)) => a.iter().zip(b).all(|(a, b)| self.bind(&[a.0], &[b.0])),
            (Kind::Cells(a, _), Kind::Cells(b, _)) | (Kind::Admin(a, _), Kind::Admin(b, _)) => self.bind(a, b),
            (Kind::Escape(a, _), Kind::Escape(b, _)) => self.bind(&[*a], &[*b]),
            _ => discriminant(left) == discriminant(right),
        }
    }
}
