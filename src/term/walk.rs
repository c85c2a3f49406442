//! Going through a term: to visit, measure, rename, copy or label it.

use super::tree::{Clause, Kind, Term};
use super::variables::Variables;
use crate::core::Var;
use crate::deep::deep;
use rustc_hash::{FxHashMap, FxHashSet};

impl Term {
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

    /// Visits the variables that this very node binds.
    pub fn each_binder(&self, mut visit: impl FnMut(Var)) {
        match &self.kind {
            Kind::Lambda(lambda) => (lambda.clauses.iter())
                .flat_map(|clause| clause.conts.iter().copied().chain(clause.formals.vars()))
                .for_each(visit),
            Kind::Let(Some(var), ..) | Kind::Escape(var, _) => visit(*var),
            Kind::Fix(bindings, _) => bindings.iter().for_each(|(var, _)| visit(*var)),
            Kind::Cells(vars, _) | Kind::Admin(vars, _) => vars.iter().copied().for_each(visit),
            _ => {}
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
            term.each_binder(|var| _ = seen.insert(var));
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
        self.walk(&mut |term| term.each_binder(|var| _ = renaming.insert(var, variables.twin(var))));
        let mut copy = self.clone();
        copy.rename(&renaming);
        (copy, renaming)
    }

    /// Gives every node a label of its own, from 1.
    pub fn number(&mut self) {
        let mut next = 1;
        self.walk_mut(&mut |term| {
            term.label = next;
            next += 1;
        });
    }
}
