//! Inlines procedures and propagates atoms. Terms in direct style, in and out.
//!
//! ```text
//! let x = atom in body        => body[atom/x]
//! ((lambda (x) body) e)       => let x = e in body
//! (f e)                       => ((copy of f's lambda) e)    where `worth_inlining` says so
//! ```
//!
//! A procedure is always inlined as a copy, and [`tidy`] drops the original if nothing is left that
//! uses it. So counts of uses steer the choice, but a stale count cannot break a program.

use super::places::Mover;
use super::tidy::tidy;
use super::{invariant, local};
use crate::analysis::Uses;
use crate::core::{Prim, Role, Var};
use crate::deep::deep;
use crate::span::{Inlinings, Sources, Span};
use crate::term::build::{self as t, Binder, Binders};
use crate::term::{Clause, Kind, Program, Term, Variables};
use rustc_hash::FxHashMap;
use std::rc::Rc;

const ROUNDS: usize = 3;
/// Sizes, in nodes, up to which a procedure is inlined: if it is no larger than its call; if it is small;
/// if it is library code, whose copies keep unrelated data apart in the flow analysis; if it is given a
/// procedure, which it can then call directly; if it has one use.
const TINY: usize = 10;
const SMALL: usize = 32;
const LIBRARY: usize = 90;
const HIGHER_ORDER: usize = 220;
const USED_ONCE: usize = 300;
/// The nodes that inlining may add to any program, since `cake` takes time for each.
const GROWTH: usize = 5000;
/// The size to which inlining may grow a procedure, since `cake` allocates its registers in quadratic time.
const LARGEST_GROWN: usize = 250;
const MAX_DEPTH: usize = 12;

pub fn simplify(program: &mut Program, sources: &Sources) {
    let Program { body, vars: variables, inlinings, .. } = program;
    tidy(body, variables);
    let size = body.size();
    let mut pass = Simplify {
        variables,
        sources,
        inlinings,
        uses: Uses::default(),
        known: FxHashMap::default(),
        growth: GROWTH + size / 8,
        work: 20 * GROWTH + 4 * size,
        size: 0,
        depth: 0,
    };
    for _ in 0..ROUNDS {
        let work = pass.work;
        pass.known.clear();
        pass.uses.recount(body);
        *body = pass.term(body.take());
        tidy(body, pass.variables);
        if pass.work == work {
            break;
        }
    }
}

/// The first clause of `lambda` that takes this many arguments.
fn fitting(lambda: &Term, count: usize) -> Option<usize> {
    lambda.clauses().iter().position(|clause| clause.formals.accepts(count))
}

enum Known {
    Atom(Term),
    /// Its simplified lambda, if it is fit to be copied.
    Function(Option<Rc<Term>>),
}

struct Simplify<'a> {
    variables: &'a mut Variables,
    sources: &'a Sources,
    inlinings: &'a mut Inlinings,
    uses: Uses,
    known: FxHashMap<Var, Known>,
    /// Nodes that may still be added to the program.
    growth: usize,
    /// Nodes that may still be copied, whether or not the original goes away.
    work: usize,
    /// The size of the procedure in hand, with what has been inlined into it.
    size: usize,
    /// How many inlined bodies are around the term in hand.
    depth: usize,
}

impl Simplify<'_> {
    fn tidy(&mut self, term: &mut Term) {
        tidy(term, self.variables);
        self.uses.recount(term);
    }

    fn term(&mut self, term: Term) -> Term {
        let mut binders = Binders::default();
        let value = self.value(term, &mut binders);
        binders.around(value)
    }

    fn terms(&mut self, terms: Vec<Term>) -> Vec<Term> {
        terms.into_iter().map(|term| self.term(term)).collect()
    }

    /// Simplifies `term`, and moves the binding forms at its head to `binders`.
    fn value(&mut self, mut term: Term, binders: &mut Binders) -> Term {
        local::shortcut_let(&mut term, &self.uses);
        let span = term.span;
        deep(|| match term.kind {
            Kind::Var(var) => match self.known.get(&var) {
                Some(Known::Atom(atom)) => Term::new(atom.kind.clone(), span),
                _ => term,
            },
            Kind::Let(var, init, body) => {
                let init = self.value(*init, binders);
                self.bind(var, init, span, binders);
                self.value(*body, binders)
            }
            Kind::Fix(bindings, body) => {
                self.fix(bindings, span, binders);
                self.value(*body, binders)
            }
            Kind::Cells(vars, body) => {
                binders.push(Binder::Cells(vars), span);
                self.value(*body, binders)
            }
            Kind::If(mut test, yes, no) => {
                local::for_truth(&mut test, &mut self.uses);
                let test = self.value(*test, binders);
                match test.as_truth() {
                    Some(truth) => self.value(if truth { *yes } else { *no }, binders),
                    None => local::branch(test, self.term(*yes), self.term(*no), span),
                }
            }
            Kind::PrimCall(prim, operands) => {
                local::prim_call(prim, self.terms(operands), span, binders, self.variables)
            }
            Kind::Call { mut operator, operands, .. } if let Some(index) = fitting(&operator, operands.len()) => {
                let entered = local::beta(&mut operator.clauses_mut()[index], operands, span, self.variables);
                self.value(entered, binders)
            }
            Kind::Call { operator, operands, .. } => {
                let operator = self.value(*operator, binders);
                let operands = self.terms(operands);
                self.call(operator, operands, span, binders)
            }
            Kind::Lambda(_) => {
                let own = term.size_within(LARGEST_GROWN).unwrap_or(LARGEST_GROWN);
                let outer = std::mem::replace(&mut self.size, own);
                term.each_child_mut(|child| *child = self.term(child.take()));
                self.size = outer;
                term
            }
            _ => {
                term.each_child_mut(|child| *child = self.term(child.take()));
                if let Kind::Escape(k, body) = &mut term.kind {
                    local::drop_tail_throws(*k, body);
                }
                term
            }
        })
    }

    /// Binds `var` to `init`, which is simplified already.
    fn bind(&mut self, var: Option<Var>, init: Term, span: Span, binders: &mut Binders) {
        let init = binders.peel(init);
        match var.filter(|&var| !self.variables.has_location(var)) {
            Some(var) if init.is_atom() => {
                if let Some(function) = init.as_var().filter(|other| self.known.contains_key(other)) {
                    self.uses.get_mut(function).count += self.uses.get(var).count.saturating_sub(1);
                }
                self.known.insert(var, Known::Atom(init));
            }
            Some(var) if matches!(init.kind, Kind::Lambda(_)) => self.define(var, init, span, binders),
            _ => binders.push(Binder::Let(var, init), span),
        }
    }

    /// Binds `var` to a simplified lambda that does not refer to it.
    fn define(&mut self, var: Var, mut lambda: Term, span: Span, binders: &mut Binders) {
        if lambda.size_within(3 * USED_ONCE).is_some() {
            self.tidy(&mut lambda);
        }
        let template = lambda.size_within(USED_ONCE).map(|_| Rc::new(lambda.clone()));
        self.uses.get_mut(var).recursive = false;
        self.known.insert(var, Known::Function(template));
        binders.push(Binder::Fix(vec![(var, lambda)]), span);
    }

    fn fix(&mut self, mut bindings: Vec<(Var, Term)>, span: Span, binders: &mut Binders) {
        if let [(var, lambda)] = &mut bindings[..]
            && (!self.uses.get(*var).recursive
                || lambda.size_within(HIGHER_ORDER).is_some() && self.make_loop(*var, lambda))
        {
            let lambda = self.term(lambda.take());
            return self.define(*var, lambda, span, binders);
        }
        self.known.extend(bindings.iter().map(|(var, _)| (*var, Known::Function(None))));
        let bindings = bindings.into_iter().map(|(var, lambda)| (var, self.term(lambda))).collect();
        binders.push(Binder::Fix(bindings), span);
    }

    /// Says whether the recursion of `function` is now a loop inside its lambda.
    fn make_loop(&mut self, function: Var, lambda: &mut Term) -> bool {
        let inner = invariant::make_loop(function, lambda, self.variables);
        inner.map(|inner| self.uses.get_mut(inner).recursive = true).is_some()
    }

    /// A call whose parts are simplified already.
    fn call(&mut self, mut operator: Term, mut operands: Vec<Term>, span: Span, binders: &mut Binders) -> Term {
        match operator.kind {
            Kind::Primitive(prim) if !prim.accepts(operands.len()) => {}
            Kind::Primitive(prim) if !prim.is_control() => {
                return local::prim_call(prim, operands, span, binders, self.variables);
            }
            Kind::Primitive(Prim::CallCc) => {
                return t::escape(operands.remove(0), span, self.variables);
            }
            Kind::Primitive(Prim::Apply) => {
                let consumer = self.template(&operands[0]);
                if let Some(direct) = local::receive_values(&mut operands, consumer.as_deref(), span, self.variables) {
                    // The next round enters the consumer.
                    self.work = self.work.saturating_sub(1);
                    return direct;
                }
            }
            Kind::Lambda(_) => {
                if let Some(index) = fitting(&operator, operands.len()) {
                    // To simplify a large body again at each level of a nest would take quadratic time.
                    if self.depth >= MAX_DEPTH || operator.size_within(USED_ONCE).is_none() {
                        return local::beta(&mut operator.clauses_mut()[index], operands, span, self.variables);
                    }
                    self.tidy(&mut operator);
                    return self.enter(&mut operator.clauses_mut()[index], operands, span, binders);
                }
            }
            Kind::Var(var) => {
                if let Some(template) = self.template(&operator)
                    && let Some(index) = fitting(&template, operands.len())
                    && self.worth_inlining(var, &template.clauses()[index], &operands)
                {
                    let mut copy = self.copy(&template, span);
                    return self.enter(&mut copy.clauses_mut()[index], operands, span, binders);
                }
            }
            _ => {}
        }
        t::call(operator, operands, span)
    }

    fn template(&self, term: &Term) -> Option<Rc<Term>> {
        match self.known.get(&term.as_var()?)? {
            Known::Function(template) => template.clone(),
            Known::Atom(_) => None,
        }
    }

    fn copy(&mut self, template: &Term, call: Span) -> Term {
        let (mut copy, renaming) = template.copy(self.variables);
        renaming.into_iter().for_each(|(old, new)| *self.uses.get_mut(new) = self.uses.get(old));
        let mut mover = Mover { call, sources: self.sources, inlinings: self.inlinings, keys: FxHashMap::default() };
        copy.each_child_mut(|body| mover.term(body));
        copy
    }

    fn enter(&mut self, clause: &mut Clause, mut operands: Vec<Term>, span: Span, binders: &mut Binders) -> Term {
        if clause.formals.rest.is_some() {
            let extra = operands.split_off(clause.formals.required.len());
            operands.push(t::list(extra, span));
        }
        // As in any call, locations are made only once every operand has a value.
        let mut located = vec![];
        for (var, operand) in clause.formals.vars().zip(operands) {
            if self.variables.has_location(var) {
                located.push((var, binders.atom(operand, self.variables)));
            } else {
                self.bind(Some(var), operand, span, binders);
            }
        }
        located.into_iter().for_each(|(var, atom)| binders.push(Binder::Let(Some(var), atom), span));
        self.depth += 1;
        let value = self.value(clause.body.take(), binders);
        self.depth -= 1;
        value
    }

    /// If so, the copy is charged to the budgets.
    fn worth_inlining(&mut self, function: Var, clause: &Clause, operands: &[Term]) -> bool {
        let size = clause.body.size();
        if self.depth >= MAX_DEPTH || size > self.work {
            return false;
        }
        let is_procedure = |operand: &Term| match operand.kind {
            Kind::Lambda(_) | Kind::Primitive(_) => true,
            Kind::Var(var) => matches!(self.known.get(&var), Some(Known::Function(_))),
            _ => false,
        };
        let uses = self.uses.get(function).count as usize;
        let (is_library, is_higher_order) =
            (self.variables[function].role == Role::Library, operands.iter().any(is_procedure));
        // One call is nothing beside a loop, and a procedure around a loop is where `specialise` can test types.
        let mut loops = false;
        clause.body.walk(&mut |term| loops |= term.as_var().is_some_and(|var| self.uses.get(var).recursive));
        let is_full = self.size + size > LARGEST_GROWN && size > TINY;
        if !is_higher_order && (loops && !is_library || is_full && !loops) {
            return false;
        }
        let limit = if is_higher_order {
            HIGHER_ORDER
        } else if uses * size > self.growth / 2 {
            0
        } else if is_library {
            LIBRARY
        } else {
            SMALL
        };
        if size > TINY && uses != 1 {
            if size > limit.min(self.growth) {
                return false;
            }
            self.growth -= size;
        }
        self.work -= size;
        self.size += if loops { 0 } else { size };
        true
    }
}
