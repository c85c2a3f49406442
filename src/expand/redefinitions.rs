//! Takes out the second definitions that `load` brings, where they change nothing.
//!
//! A second definition is an assignment, and the optimiser knows little of a variable that is assigned. Two rules
//! make a file that is loaded twice, or whose procedures another replaces, as fast as one that is written once.
//!
//! - `(define (f) a) ... (define f b)` => `... (define f b)`, if nothing in between might use `f`.
//! - `(define (f) a) ... (define (f) a)` => `(define (f) a) ...`, if `f` is given no other value anywhere.

use crate::core::{Binding, Constant, Expr, ExprKind, Var, Vars};
use crate::reader::DatumKind;
use crate::span::Sources;
use rustc_hash::{FxHashMap, FxHashSet};
use std::mem::discriminant;

/// The variable that a top-level form defines, for the first time or again, and its value.
pub fn definition(binding: &Binding) -> Option<(Var, &Expr)> {
    match (binding.var, &binding.init.kind) {
        (Some(var), _) => Some((var, &binding.init)),
        (None, ExprKind::Set(var, value)) => Some((*var, value)),
        _ => None,
    }
}

pub fn drop_needless(mut bindings: Vec<Binding>, vars: &mut Vars, sources: &Sources) -> Vec<Binding> {
    let (unused, replacing): (FxHashSet<usize>, Vec<usize>) = replaced_before_use(&bindings);
    for index in replacing {
        let Binding { var, init } = &mut bindings[index];
        if let ExprKind::Set(assigned, value) =
            std::mem::replace(&mut init.kind, ExprKind::Constant(Constant::Unspecified))
        {
            (*var, *init) = (Some(assigned), *value);
        }
    }
    blank(&mut bindings, &unused);
    let repeats: FxHashSet<usize> = repeated(&bindings, sources);
    blank(&mut bindings, &repeats);
    let assignments: FxHashMap<Var, usize> = assignments(&bindings);
    for var in bindings.iter().filter_map(|binding| binding.var) {
        vars[var].assigned = assignments.contains_key(&var);
    }
    let last: usize = bindings.len().saturating_sub(1);
    let stays = |index: usize| index == last || !(unused.contains(&index) || repeats.contains(&index));
    bindings.into_iter().enumerate().filter(|(index, _)| stays(*index)).map(|(_, binding)| binding).collect()
}

fn blank(bindings: &mut [Binding], indices: &FxHashSet<usize>) {
    for &index in indices {
        bindings[index].var = None;
        bindings[index].init.kind = ExprKind::Constant(Constant::Unspecified);
    }
}

/// Evaluating it does nothing, and uses no variable.
fn is_inert(init: &Expr) -> bool {
    matches!(init.kind, ExprKind::Lambda(_) | ExprKind::Constant(_))
}

/// The definitions whose values are never used, and the assignments that take their places.
fn replaced_before_use(bindings: &[Binding]) -> (FxHashSet<usize>, Vec<usize>) {
    // The variables that nothing has used yet, each with the index of its definition and its value.
    let mut dormant: FxHashMap<Var, (usize, &Expr)> = FxHashMap::default();
    let mut used: FxHashSet<Var> = FxHashSet::default();
    let (mut unused, mut replacing): (FxHashSet<usize>, Vec<usize>) = Default::default();
    for (index, binding) in bindings.iter().enumerate() {
        let (var, init) = definition(binding).map_or((None, &binding.init), |(var, init)| (Some(var), init));
        let is_new = |var: Var| binding.var.is_some() || dormant.contains_key(&var);
        let waits: Option<Var> = var.filter(|var| is_inert(init) && !used.contains(var) && is_new(*var));
        let mut running: Vec<&Expr> = if waits.is_some() { Vec::new() } else { vec![init] };
        while let Some(expr) = running.pop() {
            if let ExprKind::Var(mentioned) | ExprKind::Set(mentioned, _) = expr.kind {
                used.insert(mentioned);
                running.extend(dormant.remove(&mentioned).map(|(_, value)| value));
            }
            expr.for_each_child(|child| running.push(child));
        }
        if let Some((earlier, _)) = var.and_then(|var| dormant.remove(&var)) {
            unused.insert(earlier);
            replacing.push(index);
        }
        match waits {
            Some(var) => drop(dormant.insert(var, (index, init))),
            None => used.extend(var),
        }
    }
    (unused, replacing)
}

/// How many assignments there are to each variable.
fn assignments(bindings: &[Binding]) -> FxHashMap<Var, usize> {
    let mut counts: FxHashMap<Var, usize> = FxHashMap::default();
    for binding in bindings {
        binding.init.for_each_node(|expr| {
            if let ExprKind::Set(var, _) = expr.kind {
                *counts.entry(var).or_default() += 1;
            }
        });
    }
    counts
}

/// The assignments to those variables whose every assignment is their definition over again.
fn repeated(bindings: &[Binding], sources: &Sources) -> FxHashSet<usize> {
    let place = |expr: &Expr| (sources.file(expr.span).map(|file| file.name.as_str()), expr.span.start);
    let mut first: FxHashMap<Var, &Expr> = FxHashMap::default();
    let mut repeats: FxHashMap<Var, Vec<usize>> = FxHashMap::default();
    for (index, binding) in bindings.iter().enumerate() {
        let Some((var, init)) = definition(binding).filter(|(_, init)| is_inert(init)) else { continue };
        if binding.var.is_some() {
            first.insert(var, init);
        } else if first.get(&var).is_some_and(|first| place(first) == place(init) && is_same_code(first, init)) {
            repeats.entry(var).or_default().push(index);
        }
    }
    let assignments: FxHashMap<Var, usize> = assignments(bindings);
    repeats.into_iter().filter(|(var, all)| assignments[var] == all.len()).flat_map(|(_, all)| all).collect()
}

/// Whether they differ only in the variables that they bind. The same text need not: a macro may have changed.
fn is_same_code(one: &Expr, other: &Expr) -> bool {
    let mut renamed: FxHashMap<Var, Var> = FxHashMap::default();
    let mut pairs: Vec<(&Expr, &Expr)> = vec![(one, other)];
    while let Some((one, other)) = pairs.pop() {
        let (binders, other_binders) = (binders(one), binders(other));
        let (children, other_children) = (children(one), children(other));
        let alike: bool = match (&one.kind, &other.kind) {
            (ExprKind::Constant(one), ExprKind::Constant(other)) => is_same_atom(one, other),
            (ExprKind::Primitive(one), ExprKind::Primitive(other)) => one == other,
            (ExprKind::Var(one), ExprKind::Var(other)) | (ExprKind::Set(one, _), ExprKind::Set(other, _)) => {
                renamed.get(one).unwrap_or(one) == other
            }
            (one, other) => discriminant(one) == discriminant(other),
        };
        let same_shape: bool = binders.iter().map(Option::is_some).eq(other_binders.iter().map(Option::is_some));
        if !alike || !same_shape || children.len() != other_children.len() {
            return false;
        }
        renamed.extend(binders.into_iter().flatten().zip(other_binders.into_iter().flatten()));
        pairs.extend(children.into_iter().zip(other_children));
    }
    true
}

/// A quoted list or vector is new at each load, and programs do change those.
fn is_same_atom(one: &Constant, other: &Constant) -> bool {
    match (one, other) {
        (Constant::Datum(one), Constant::Datum(other)) => match &one.kind {
            DatumKind::List(items, _) if !items.is_empty() => false,
            DatumKind::Vector(_) | DatumKind::Bytevector(_) | DatumKind::Labelled(..) => false,
            _ => one.to_string() == other.to_string(),
        },
        _ => discriminant(one) == discriminant(other),
    }
}

/// The variables that `expr` itself binds, with gaps that show how: a gap ends each part of a list of formals.
fn binders(expr: &Expr) -> Vec<Option<Var>> {
    match &expr.kind {
        ExprKind::Lambda(lambda) => (lambda.clauses.iter().map(|clause| &clause.formals))
            .flat_map(|formals| formals.required.iter().copied().map(Some).chain([None, formals.rest, None]))
            .collect(),
        ExprKind::Letrec(bindings, _) | ExprKind::LetrecStar(bindings, _) => {
            bindings.iter().map(|binding| binding.var).collect()
        }
        ExprKind::LetMarks { flag, marks, .. } => vec![Some(*flag), Some(*marks)],
        _ => Vec::new(),
    }
}

fn children(expr: &Expr) -> Vec<&Expr> {
    let mut children: Vec<&Expr> = Vec::new();
    expr.for_each_child(|child| children.push(child));
    children
}
