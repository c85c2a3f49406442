//! Which variables hold an exception handler only to put it back later.
//!
//! Such a variable gets its value from `%handler` and gives it to `%set-handler!`, perhaps through other variables
//! and the parameters of functions, and has no other source and no other use.

use super::functions::Functions;
use crate::core::primitives::Objects;
use crate::core::{Var, Vars};
use crate::term::{Kind, Term};
use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashSet;

pub fn saved_handlers(term: &Term, functions: &Functions, vars: &Vars) -> FxHashSet<Var> {
    // Variables that pass their value to each other are in one family.
    let mut families: UnionFind<u32> = UnionFind::new(vars.count());
    let (mut saving, mut other_source) = (vec![], vec![]);
    // Each mention of a variable counts one up, and each that only passes its value on counts one down.
    let mut other_uses: Vec<i32> = vec![0; vars.count()];
    term.walk(&mut |term| {
        let mut bind = |var: Var, value: &Term| match value.kind {
            Kind::PrimCall(prim, _) if prim.objects == Objects::GetsHandler => saving.push(var),
            Kind::Var(source) => {
                families.union(var.0, source.0);
                other_uses[source.0 as usize] -= 1;
            }
            _ => other_source.push(var),
        };
        match &term.kind {
            Kind::Let(Some(var), init, _) => bind(*var, init),
            Kind::Call { operator, operands, .. } => {
                functions.parameters(operator).iter().zip(operands).for_each(|(&param, operand)| bind(param, operand));
            }
            Kind::PrimCall(prim, operands) if prim.objects == Objects::SetsHandler => {
                operands[0].as_var().into_iter().for_each(|var| other_uses[var.0 as usize] -= 1);
            }
            Kind::Fix(..) | Kind::Escape(..) | Kind::Cells(..) => term.each_binder(|var| other_source.push(var)),
            _ => term.named_var().into_iter().for_each(|var| other_uses[var.0 as usize] += 1),
        }
        // The parameters of a closure may be given anything.
        if !matches!(term.kind, Kind::Fix(..)) {
            term.each_child(|child| {
                child.clauses().iter().for_each(|clause| other_source.extend(clause.formals.vars()));
            });
        }
    });
    let mut saved: FxHashSet<u32> = saving.into_iter().map(|var| families.find_mut(var.0)).collect();
    for var in other_source.into_iter().chain(vars.all().filter(|var| other_uses[var.0 as usize] > 0)) {
        saved.remove(&families.find_mut(var.0));
    }
    vars.all().filter(|var| saved.contains(&families.find_mut(var.0))).collect()
}
