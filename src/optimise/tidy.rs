//! Drops what nothing uses.
//!
//! ```text
//! let x = e in body   => body        if x is unused and e has no effect
//! fix f = … in body   => body        if body cannot reach f
//! ```

use crate::core::Var;
use crate::deep::deep;
use crate::term::{Kind, Storage, Term, Variables};
use rustc_hash::{FxHashMap, FxHashSet};

pub fn tidy(term: &mut Term, variables: &Variables) {
    Tidy { variables, used: FxHashSet::default(), first_used: vec![] }.term(term);
}

struct Tidy<'a> {
    variables: &'a Variables,
    used: FxHashSet<Var>,
    /// Variables in the order in which their first use was met.
    first_used: Vec<Var>,
}

/// Whether evaluating `term` can be skipped if its value is not wanted. It looks only a few levels down.
fn is_effectless(term: &Term, variables: &Variables) -> bool {
    fn within(term: &Term, variables: &Variables, levels: u32) -> bool {
        let inner = |term: &Term| levels > 0 && within(term, variables, levels - 1);
        match &term.kind {
            Kind::Constant(_) | Kind::Var(_) | Kind::Primitive(_) | Kind::Lambda(_) => true,
            Kind::Get(var) => variables.storage(*var) != Storage::Checked,
            Kind::PrimCall(prim, operands) => prim.can_be_dropped() && operands.iter().all(inner),
            Kind::If(test, yes, no) => inner(test) && inner(yes) && inner(no),
            _ => false,
        }
    }
    within(term, variables, 4)
}

impl Tidy<'_> {
    /// A body is done before its bindings, whose uses are then all known.
    fn term(&mut self, term: &mut Term) {
        let dropped = deep(|| match &mut term.kind {
            Kind::Let(var, init, body) => {
                self.term(body);
                *var = var.filter(|var| self.used.contains(var));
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
                vars.retain(|var| self.used.contains(var));
                vars.is_empty().then(|| body.take())
            }
            Kind::Escape(var, body) => {
                self.term(body);
                (!self.used.contains(var)).then(|| body.take())
            }
            _ => {
                term.each_child_mut(|child| self.term(child));
                None
            }
        });
        match dropped {
            Some(rest) => *term = rest,
            None => self.first_used.extend(term.named_var().filter(|&var| self.used.insert(var))),
        }
    }

    fn fix(&mut self, bindings: &mut Vec<(Var, Term)>) {
        let positions: FxHashMap<Var, usize> = bindings.iter().enumerate().map(|(at, (var, _))| (*var, at)).collect();
        let mut pending: Vec<usize> = (0..bindings.len()).filter(|&at| self.used.contains(&bindings[at].0)).collect();
        while let Some(position) = pending.pop() {
            let seen = self.first_used.len();
            self.term(&mut bindings[position].1);
            if positions.len() > 1 {
                pending.extend(self.first_used[seen..].iter().filter_map(|var| positions.get(var)));
            }
        }
        bindings.retain(|(var, _)| self.used.contains(var));
    }
}
