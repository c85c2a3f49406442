//! How often each variable is named, and which procedures are recursive.

use crate::core::Var;
use crate::deep::deep;
use crate::term::{Kind, Term};

#[derive(Clone, Copy, Debug, Default)]
pub struct Use {
    pub count: u32,
    /// It is bound by a `Fix` whose lambdas name some variable of that `Fix`.
    pub recursive: bool,
    /// The latest counting that met its binding.
    counting: u32,
}

/// A variable that no counting has met has no uses.
#[derive(Debug, Default)]
pub struct Uses {
    by_var: Vec<Use>,
    counting: u32,
}

impl Uses {
    pub fn of(term: &Term) -> Uses {
        let mut uses = Uses::default();
        uses.recount(term);
        uses
    }

    /// Counts afresh the variables that are bound inside `term`, in time that is linear in `term`.
    pub fn recount(&mut self, term: &Term) {
        self.counting += 1;
        self.visit(term);
    }

    pub fn get(&self, var: Var) -> Use {
        self.by_var.get(var.0 as usize).copied().unwrap_or_default()
    }

    /// For a rewrite that keeps the table up to date as it goes.
    pub fn get_mut(&mut self, var: Var) -> &mut Use {
        let index = var.0 as usize;
        if index >= self.by_var.len() {
            self.by_var.resize(index + 1, Use::default());
        }
        &mut self.by_var[index]
    }

    fn visit(&mut self, term: &Term) {
        let counting = self.counting;
        term.each_binder(|var| *self.get_mut(var) = Use { counting, ..Use::default() });
        if let Some(var) = term.named_var().filter(|&var| self.get(var).counting == counting) {
            self.get_mut(var).count += 1;
        }
        deep(|| match &term.kind {
            Kind::Fix(bindings, body) => {
                bindings.iter().for_each(|(_, lambda)| self.visit(lambda));
                let recursive = bindings.iter().any(|(var, _)| self.get(*var).count > 0);
                bindings.iter().for_each(|(var, _)| self.get_mut(*var).recursive = recursive);
                self.visit(body);
            }
            _ => term.each_child(|child| self.visit(child)),
        });
    }
}
