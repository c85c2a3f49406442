//! Drops what nothing uses, and counts the uses of the rest.
//!
//! ```text
//! let x = e in body   => body        if x is unused and e has no effect
//! fix f = … in body   => body        if body cannot reach f
//! ```

use super::variables::Variables;
use crate::core::Var;
use crate::core::primitives::Effect;
use crate::cps::{Kind, Term};
use crate::deep::deep;
use rustc_hash::FxHashMap;

pub fn tidy(term: &mut Term, variables: &mut Variables) {
    Tidy { variables, uses: FxHashMap::default(), first_used: vec![] }.term(term);
}

struct Tidy<'a> {
    variables: &'a mut Variables,
    uses: FxHashMap<Var, u32>,
    /// Variables in the order in which their first use was met.
    first_used: Vec<Var>,
}

/// Whether evaluating `term` can be skipped if its value is not wanted. It looks only a few levels down.
pub fn is_effectless(term: &Term, variables: &Variables) -> bool {
    fn within(term: &Term, variables: &Variables, levels: u32) -> bool {
        let inner = |term: &Term| levels > 0 && within(term, variables, levels - 1);
        match &term.kind {
            Kind::Constant(_) | Kind::Var(_) | Kind::Primitive(_) | Kind::Lambda(_) => true,
            Kind::Get(var) => !variables[*var].checked,
            Kind::PrimCall(prim, operands) => {
                let only_allocates = matches!(prim.name, "cons" | "list" | "vector" | "%record" | "%handler");
                (prim.effect == Effect::Pure || only_allocates) && operands.iter().all(inner)
            }
            Kind::If(test, yes, no) => inner(test) && inner(yes) && inner(no),
            _ => false,
        }
    }
    within(term, variables, 4)
}

impl Tidy<'_> {
    fn uses(&self, var: Var) -> u32 {
        self.uses.get(&var).copied().unwrap_or(0)
    }

    /// A body is done before its bindings, whose uses are then all known.
    fn term(&mut self, term: &mut Term) {
        let dropped = deep(|| match &mut term.kind {
            Kind::Let(var, init, body) => {
                self.term(body);
                *var = var.filter(|&var| self.uses(var) > 0);
                if var.is_none() && is_effectless(init, self.variables) {
                    return Some(body.take());
                }
                self.term(init);
                None
            }
            Kind::Fix(bindings, body) => {
                self.term(body);
                self.fix(bindings);
                bindings.is_empty().then(|| body.take())
            }
            Kind::Cells(vars, body) => {
                self.term(body);
                vars.retain(|&var| self.uses(var) > 0);
                vars.is_empty().then(|| body.take())
            }
            Kind::Escape(var, body) => {
                self.term(body);
                (self.uses(*var) == 0).then(|| body.take())
            }
            _ => {
                term.each_child_mut(|child| self.term(child));
                None
            }
        });
        if let Some(rest) = dropped {
            *term = rest;
            return;
        }
        if let Some(var) = term.named_var() {
            let uses = self.uses.entry(var).or_default();
            *uses += 1;
            if *uses == 1 {
                self.first_used.push(var);
            }
        }
        for var in term.binders() {
            self.variables[var].uses = self.uses(var);
        }
    }

    fn fix(&mut self, bindings: &mut Vec<(Var, Term)>) {
        let positions: FxHashMap<Var, usize> = bindings.iter().enumerate().map(|(at, (var, _))| (*var, at)).collect();
        let total = |tidy: &Self| positions.keys().map(|&var| tidy.uses(var)).sum::<u32>();
        let from_body = total(self);
        let mut pending: Vec<usize> = (0..bindings.len()).filter(|&at| self.uses(bindings[at].0) > 0).collect();
        while let Some(position) = pending.pop() {
            let seen = self.first_used.len();
            self.term(&mut bindings[position].1);
            if positions.len() > 1 {
                pending.extend(self.first_used[seen..].iter().filter_map(|var| positions.get(var)));
            }
        }
        let recursive = total(self) > from_body;
        bindings.retain(|(var, _)| self.uses(*var) > 0);
        for (var, _) in bindings {
            self.variables[*var].recursive = recursive;
        }
    }
}
