//! Splits each procedure of a `Fix` into workers, which are called, and a closure, which is passed around.
//!
//! ```text
//! fix f = λx . rest. body in (f 1 2) … f …
//!   => fix f = λx rest. body in let f' = λx . rest. (f x rest) in (f 1 (list 2)) … f' …
//! ```
//!
//! Afterwards a `Fix` binds only *functions*: lambdas of one clause and fixed arity, which are named only
//! as the operator of a call that fits. A closure that its own group refers to is kept in a cell.

use crate::core::{Formals, Var};
use crate::deep::deep;
use crate::span::Span;
use crate::term::build::{self as t, Binder, Binders};
use crate::term::{Clause, Kind, Program, Storage, Term, Variables};
use rustc_hash::FxHashMap;

pub fn split(program: &mut Program) {
    Split { variables: &mut program.vars, procedures: FxHashMap::default() }.term(&mut program.body);
}

struct Procedure {
    /// For each clause, its worker once a call needs it.
    clauses: Vec<(Formals, Option<Var>)>,
    closure: Option<Var>,
    /// The term in hand is inside its group.
    open: bool,
}

struct Split<'a> {
    variables: &'a mut Variables,
    procedures: FxHashMap<Var, Procedure>,
}

impl Split<'_> {
    fn term(&mut self, term: &mut Term) {
        let span = term.span;
        deep(|| match &mut term.kind {
            Kind::Var(var) => {
                let Some(procedure) = self.procedures.get_mut(var) else { return };
                // The group's own mentions come first.
                let storage = if procedure.open { Storage::Location } else { Storage::Value };
                let closure = *procedure.closure.get_or_insert_with(|| self.variables.twin_with(*var, storage));
                term.kind = if self.variables.has_location(closure) { Kind::Get(closure) } else { Kind::Var(closure) };
            }
            Kind::Call { operator, operands, .. } => {
                operands.iter_mut().for_each(|operand| self.term(operand));
                let Some(var) = operator.as_var() else { return self.term(operator) };
                let clauses = self.procedures.get_mut(&var).map(|procedure| &mut procedure.clauses);
                let Some((formals, worker)) =
                    clauses.into_iter().flatten().find(|(formals, _)| formals.accepts(operands.len()))
                else {
                    return self.term(operator);
                };
                operator.kind = Kind::Var(*worker.get_or_insert_with(|| self.variables.twin(var)));
                if formals.rest.is_some() {
                    let extra = operands.split_off(formals.required.len());
                    operands.push(t::list(extra, span));
                }
            }
            Kind::Fix(bindings, body) => *term = self.fix(std::mem::take(bindings), body.take(), span),
            _ => term.each_child_mut(|child| self.term(child)),
        });
    }

    fn fix(&mut self, mut bindings: Vec<(Var, Term)>, mut body: Term, span: Span) -> Term {
        for (var, lambda) in &bindings {
            let clauses = lambda.clauses().iter().map(|clause| (clause.formals.clone(), None)).collect();
            self.procedures.insert(*var, Procedure { clauses, closure: None, open: true });
        }
        bindings.iter_mut().for_each(|(_, lambda)| self.term(lambda));
        for (var, _) in &bindings {
            self.procedures.entry(*var).and_modify(|procedure| procedure.open = false);
        }
        self.term(&mut body);

        let (mut workers, mut cells, mut closures) = (vec![], vec![], vec![]);
        for (var, mut lambda) in bindings {
            let Some(Procedure { clauses, closure, .. }) = self.procedures.remove(&var) else { continue };
            let (name, at) = (lambda.lambda_name(), lambda.span);
            // A procedure that nothing names is kept as a function, for those who read the output.
            let unused = closure.is_none() && clauses.iter().all(|(_, worker)| worker.is_none());
            for (clause, (_, worker)) in lambda.clauses_mut().iter_mut().zip(clauses) {
                if let Some(worker) = worker.or_else(|| unused.then(|| self.variables.twin(var))) {
                    let code = self.delegate(clause, worker);
                    workers.push((worker, t::lambda(name.clone(), vec![code], at)));
                }
            }
            match closure {
                Some(cell) if self.variables.has_location(cell) => {
                    cells.push(cell);
                    closures.push(Binder::Let(None, t::set(cell, lambda, at)));
                }
                Some(closure) => closures.push(Binder::Let(Some(closure), lambda)),
                None => {}
            }
        }
        let mut binders = Binders::default();
        for binder in [Binder::Cells(cells), Binder::Fix(workers)].into_iter().chain(closures) {
            binders.push(binder, span);
        }
        binders.around(body)
    }

    /// Makes `clause` call `worker`, and returns the worker's code.
    fn delegate(&mut self, clause: &mut Clause, worker: Var) -> Clause {
        let span = clause.body.span;
        let code = t::clause(clause.formals.vars().collect(), None, clause.body.take());
        for param in clause.formals.required.iter_mut().chain(&mut clause.formals.rest) {
            *param = self.variables.namesake(*param);
        }
        let arguments = clause.formals.vars().map(|param| t::var(param, span)).collect();
        clause.body = t::call(t::var(worker, span), arguments, span);
        code
    }
}
