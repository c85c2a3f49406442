//! The variables of a program, with what the passes have found out about each.

use crate::core::{Role, Var, Vars};
use std::ops::{Index, IndexMut};

#[derive(Clone, Copy, Debug, Default)]
pub struct Traits {
    /// It is bound at most once in a run: outside every lambda, before any continuation is captured.
    pub once: bool,
    /// Bound once, by a definition.
    pub top: bool,
    /// It lives at the top level of the ML program, so no closure has to hold it.
    pub global: bool,
    /// It is read with `Get`: assigned, or bound by `Cells`.
    pub mutable: bool,
    /// It may be read before it has a value.
    pub checked: bool,
    /// It is bound by `Fix`.
    pub function: bool,
    /// Its `Fix` refers to itself.
    pub recursive: bool,
    /// It is a function that is not expected to run, so its code is to be short and not quick.
    pub cold: bool,
    /// It holds a record type, and stands for that type in the flow analysis.
    pub record_type: bool,
    /// It holds an exception handler, only to put it back later.
    pub saved_handler: bool,
    /// How often it is named, as of the last [`super::tidy`].
    pub uses: u32,
}

#[derive(Clone, Debug)]
pub struct Variables {
    pub vars: Vars,
    traits: Vec<Traits>,
}

impl Variables {
    pub fn new(vars: Vars) -> Variables {
        let traits = (0..vars.count() as u32)
            .map(|index| Traits { mutable: vars[Var(index)].assigned, ..Traits::default() })
            .collect();
        Variables { vars, traits }
    }

    pub fn fresh(&mut self, name: &str, role: Role) -> Var {
        self.traits.push(Traits::default());
        self.vars.fresh(name, role)
    }

    pub fn temporary(&mut self) -> Var {
        self.fresh("t", Role::Temporary)
    }

    /// A new variable with the name and traits of `original`.
    pub fn twin(&mut self, original: Var) -> Var {
        self.traits.push(self[original]);
        self.vars.add(self.vars[original].clone())
    }

    /// A new, unassigned variable with just the name of `original`.
    pub fn namesake(&mut self, original: Var) -> Var {
        let var = self.twin(original);
        self[var] = Traits::default();
        self.vars[var].assigned = false;
        var
    }
}

impl Index<Var> for Variables {
    type Output = Traits;
    fn index(&self, var: Var) -> &Traits {
        &self.traits[var.0 as usize]
    }
}

impl IndexMut<Var> for Variables {
    fn index_mut(&mut self, var: Var) -> &mut Traits {
        &mut self.traits[var.0 as usize]
    }
}
