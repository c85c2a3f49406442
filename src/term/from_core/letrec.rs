//! `letrec` and `letrec*` to `Fix`, `Let` and `Cells`, with a location only where one can be observed.
//!
//! An unassigned lambda goes in a `Fix` with those that it is mutually recursive with. Any other
//! variable is a `Let`, unless it may be named before it has a value, or a continuation may run its
//! assignment again: then it is a cell. A lambda that may be named too early stays in its `Fix`, so that
//! calls to it are still known, and gets a cell that says whether it is defined yet.

use crate::core::Var;
use crate::graph;
use crate::span::Span;
use crate::term::build::{self as t, Binder, Binders};
use crate::term::{Kind, Storage, Term, Variables};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Order {
    /// `letrec`
    Together,
    /// `letrec*`
    Sequential,
    /// The definitions of the standard library: a `letrec*` whose inits capture no continuation.
    Library,
}

pub struct Init {
    pub var: Option<Var>,
    pub term: Term,
    /// The positions of the variables of this `letrec` that `term` names.
    pub references: Vec<usize>,
    /// Evaluating `term` may capture a continuation.
    pub captures: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Treatment {
    Function,
    /// A constant that nothing assigns, or looks at too early.
    Constant,
    Let,
    Cell,
}

/// Adds the bindings to `binders`. Returns each procedure that needs a check, with its cell.
pub fn arrange(
    mut inits: Vec<Init>,
    order: Order,
    span: Span,
    binders: &mut Binders,
    variables: &mut Variables,
) -> Vec<(Var, Var)> {
    let fixed = |init: &Init| init.var.is_some_and(|var| !variables.has_location(var));
    let is_function: Vec<bool> =
        inits.iter().map(|init| fixed(init) && matches!(init.term.kind, Kind::Lambda(_))).collect();
    let first_use = first_uses(&inits, &is_function);
    let early = |position: usize| match order {
        Order::Together => first_use[position] < first_use.len(),
        _ => first_use[position] <= position,
    };
    let first_capture = inits.iter().position(|init| init.captures).unwrap_or(inits.len());
    let all_reentered = order == Order::Together && first_capture < inits.len();
    let treatment = |(position, init): (usize, &Init)| match init.term.kind {
        _ if is_function[position] => Treatment::Function,
        _ if init.var.is_none() => Treatment::Let,
        _ if early(position) => Treatment::Cell,
        Kind::Constant(_) | Kind::Primitive(_) if fixed(init) => Treatment::Constant,
        _ if all_reentered || position >= first_capture => Treatment::Cell,
        _ => Treatment::Let,
    };
    let treatments: Vec<Treatment> = inits.iter().enumerate().map(treatment).collect();

    let (mut cells, mut ready) = (vec![], vec![None; inits.len()]);
    for (position, init) in inits.iter_mut().enumerate() {
        let Some(var) = init.var else { continue };
        let cell = match treatments[position] {
            Treatment::Cell => var,
            Treatment::Function if early(position) => {
                let cell = variables.twin(var);
                *ready[position].insert(cell)
            }
            Treatment::Constant => {
                binders.push(Binder::Let(Some(var), init.term.take()), span);
                continue;
            }
            _ => continue,
        };
        variables.declare_storage(cell, if early(position) { Storage::Checked } else { Storage::Location });
        cells.push(cell);
    }
    binders.push(Binder::Cells(cells), span);

    // Procedures are made when they are first needed, but before any capture: re-entry keeps them `eq?`.
    let mut groups: Vec<Vec<Vec<usize>>> = vec![vec![]; inits.len() + 1];
    let calls = |(init, &function): (&Init, &bool)| {
        init.references.iter().copied().filter(|&callee| function && is_function[callee]).collect()
    };
    for group in graph::components(&inits.iter().zip(&is_function).map(calls).collect::<Vec<Vec<usize>>>()) {
        if is_function[group[0]] {
            groups[first_use[group[0]].min(first_capture)].push(group);
        }
    }

    let mut assignments = vec![];
    for (position, due) in groups.into_iter().enumerate() {
        for group in due {
            let binding = |member: usize| Some((inits[member].var?, inits[member].term.take()));
            binders.push(Binder::Fix(group.into_iter().filter_map(binding).collect()), span);
        }
        let Some(init) = inits.get_mut(position) else { break };
        let (cell, value) = match (treatments[position], init.var, ready[position]) {
            (Treatment::Cell, Some(var), _) => (var, init.term.take()),
            (Treatment::Function, _, Some(cell)) => (cell, t::boolean(true, span)),
            (Treatment::Let, var, _) => {
                binders.push(Binder::Let(var, init.term.take()), span);
                continue;
            }
            _ => continue,
        };
        let at = value.span;
        if order == Order::Together {
            assignments.push(t::set(cell, binders.name(value, variables), at));
        } else {
            binders.effect(t::set(cell, value, at));
        }
    }
    assignments.into_iter().for_each(|assignment| binders.effect(assignment));
    inits.iter().zip(ready).filter_map(|(init, cell)| Some((init.var?, cell?))).collect()
}

/// For each variable, the first init that may name it, itself or through procedures of this `letrec`;
/// the number of inits if none does.
fn first_uses(inits: &[Init], is_function: &[bool]) -> Vec<usize> {
    let mut first = vec![inits.len(); inits.len()];
    for (position, init) in inits.iter().enumerate().filter(|&(position, _)| !is_function[position]) {
        let mut pending = init.references.clone();
        while let Some(named) = pending.pop() {
            if first[named] == inits.len() {
                first[named] = position;
                if is_function[named] {
                    pending.extend(&inits[named].references);
                }
            }
        }
    }
    first
}
