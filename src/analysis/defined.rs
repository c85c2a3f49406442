//! Which top-level variables are sure to have a value wherever they are read.
//!
//! `from_core` checks each variable that an earlier definition names, even inside a lambda. The call graph shows whether
//! that lambda can be called so early.

use super::calls::{CallGraph, Callee};
use crate::core::Var;
use crate::deep::deep;
use crate::term::{Kind, Program, Storage, Term};
use rustc_hash::{FxHashMap, FxHashSet};

/// The checked variables that need no check. Labels must rise through the program, as [`Term::number`] gives them.
pub fn defined_in_time(program: &Program, graph: &CallGraph) -> Vec<Var> {
    let definitions: FxHashMap<Var, u32> = definitions(program);
    let mut early: FxHashSet<Var> = FxHashSet::default();
    for (node, first_call) in graph.nodes.iter().zip(first_calls(graph)) {
        let mut read = |var: Var, label: u32| {
            let time: u32 = if let Callee::Program = node { label } else { first_call };
            early.extend(definitions.get(&var).filter(|&&defined| time < defined).map(|_| var));
        };
        match node {
            Callee::Program => own_reads(&program.body, &mut read),
            Callee::Function(_, term) | Callee::Closure(term) | Callee::Escape(_, term) => {
                term.each_child(|body| own_reads(body, &mut read));
            }
            Callee::Class(_) => {}
        }
    }
    definitions.into_keys().filter(|var| !early.contains(var)).collect()
}

/// For each checked variable that the top level declares and sets, the label of what follows that.
fn definitions(program: &Program) -> FxHashMap<Var, u32> {
    let (mut declared, mut definitions): (FxHashSet<Var>, FxHashMap<Var, u32>) = Default::default();
    let mut term: &Term = &program.body;
    loop {
        term = match &term.kind {
            Kind::Cells(vars, rest) => {
                declared.extend(vars.iter().filter(|&&var| program.vars.storage(var) == Storage::Checked));
                rest
            }
            Kind::Let(_, init, rest) => {
                if let Kind::Set(var, _) = init.kind
                    && declared.remove(&var)
                {
                    definitions.insert(var, rest.label);
                }
                rest
            }
            Kind::Fix(_, rest) => rest,
            _ => return definitions,
        };
    }
}

/// For each node, the label of the first call of the main program that can lead to it.
fn first_calls(graph: &CallGraph) -> Vec<u32> {
    let mut first: Vec<u32> = vec![u32::MAX; graph.nodes.len()];
    let mut roots: Vec<(u32, usize)> = graph.calls[0].iter().map(|call| (call.label, call.to)).collect();
    roots.sort_unstable();
    for (label, root) in roots {
        let mut pending: Vec<usize> = vec![root];
        while let Some(node) = pending.pop() {
            if first[node] == u32::MAX {
                first[node] = label;
                pending.extend(graph.calls[node].iter().map(|call| call.to));
            }
        }
    }
    first
}

/// Visits each read of a location in `term`, with its label, but for those that are in another node of the graph.
fn own_reads(term: &Term, visit: &mut impl FnMut(Var, u32)) {
    match term.kind {
        Kind::Get(var) => visit(var, term.label),
        Kind::Lambda(_) | Kind::Escape(..) => {}
        _ => deep(|| term.each_child(|child| own_reads(child, visit))),
    }
}
