//! The variables of a term, and how each is declared.
//!
//! A declaration is part of the program, as its tree is. What an analysis finds out about a variable is not here, but
//! in that analysis's own table.

use super::tree::{Kind, Term};
use crate::core::{Prim, Role, Var, VarInfo, Vars};
use std::ops::Deref;
use std::rc::Rc;

/// Where a variable keeps its value. Once the variable is in a term, this changes only from `Checked` to `Location`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Storage {
    /// Nowhere: it is the value, and is read by `Var`.
    #[default]
    Value,
    /// In a location, which `Get` reads and `Set` changes.
    Location,
    /// In a location that may be read before it has a value, which is an error.
    Checked,
}

/// How often a variable is bound in one run. This never changes once the variable is in a term.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Extent {
    /// Any number of times.
    #[default]
    Repeated,
    /// At most once: the source binds it outside every lambda, before any continuation is captured.
    Once,
    /// Once, by a definition at the top level of the program or of a library. It may keep its value to the end.
    Definition,
}

#[derive(Clone, Copy, Debug, Default)]
struct Declaration {
    storage: Storage,
    extent: Extent,
    global: bool,
}

/// It dereferences to the names and roles of the variables.
#[derive(Clone, Debug)]
pub struct Variables {
    names: Vars,
    declarations: Vec<Declaration>,
}

impl Variables {
    /// The variables of a core program, of which those that it assigns have locations.
    pub fn new(names: Vars) -> Variables {
        let storage = |var: Var| if names[var].assigned { Storage::Location } else { Storage::Value };
        let declarations = names.all().map(|var| Declaration { storage: storage(var), ..Declaration::default() });
        Variables { declarations: declarations.collect(), names }
    }

    pub fn storage(&self, var: Var) -> Storage {
        self.declarations[var.0 as usize].storage
    }

    pub fn has_location(&self, var: Var) -> bool {
        self.storage(var) != Storage::Value
    }

    pub fn extent(&self, var: Var) -> Extent {
        self.declarations[var.0 as usize].extent
    }

    pub fn is_bound_once(&self, var: Var) -> bool {
        self.extent(var) != Extent::Repeated
    }

    /// Whether it lives at the top level of the ML program, so that no closure has to hold it.
    pub fn is_global(&self, var: Var) -> bool {
        self.declarations[var.0 as usize].global
    }

    /// Whether `init`, its value, can be built before the program starts, so that it need not be kept in a ref. A record
    /// type that is made once is data like any other constant.
    pub fn is_static(&self, var: Var, init: &Term) -> bool {
        let is_data: bool = matches!(
            init.kind,
            Kind::Constant(_) | Kind::Lambda(_) | Kind::Primitive(_) | Kind::PrimCall(Prim::RecordType, _)
        );
        let is_closed = || init.free_vars().into_iter().all(|free| self.is_global(free));
        self.is_global(var) && !self.has_location(var) && is_data && is_closed()
    }

    /// Only `lift` decides this.
    pub fn make_global(&mut self, var: Var) {
        self.declarations[var.0 as usize].global = true;
    }

    /// For a conversion from core, as it comes to the binding of a variable; or to drop a check that cannot fail.
    pub fn declare_storage(&mut self, var: Var, storage: Storage) {
        self.declarations[var.0 as usize].storage = storage;
    }

    pub(super) fn declare_extent(&mut self, var: Var, extent: Extent) {
        self.declarations[var.0 as usize].extent = extent;
    }

    pub fn fresh(&mut self, name: &str, role: Role) -> Var {
        self.declarations.push(Declaration::default());
        self.names.fresh(name, role)
    }

    pub fn temporary(&mut self) -> Var {
        self.fresh("t", Role::Temporary)
    }

    /// A new variable with the name and the declaration of `original`.
    pub fn twin(&mut self, original: Var) -> Var {
        self.twin_with(original, self.storage(original))
    }

    /// As [`Variables::twin`], but for its storage.
    pub fn twin_with(&mut self, original: Var, storage: Storage) -> Var {
        self.declarations.push(Declaration { storage, ..self.declarations[original.0 as usize] });
        self.names.add(self.names[original].clone())
    }

    /// As [`Variables::twin`], with `-suffix` after the name.
    pub fn variant(&mut self, original: Var, suffix: &str) -> Var {
        let variant = self.twin(original);
        self.rename(variant, format!("{}-{suffix}", self.names[original].name).into());
        variant
    }

    /// A new variable that holds a value, with just the name of `original`.
    pub fn namesake(&mut self, original: Var) -> Var {
        self.namesake_as(original, self.names[original].role)
    }

    /// As [`Variables::namesake`], for a new definition at the top level.
    pub fn definition(&mut self, original: Var) -> Var {
        let var: Var = self.namesake(original);
        self.declare_extent(var, Extent::Definition);
        var
    }

    pub fn namesake_as(&mut self, original: Var, role: Role) -> Var {
        self.declarations.push(Declaration::default());
        self.names.add(VarInfo { role, assigned: false, ..self.names[original].clone() })
    }

    pub fn rename(&mut self, var: Var, name: Rc<str>) {
        self.names[var].name = name;
    }
}

impl Deref for Variables {
    type Target = Vars;

    fn deref(&self) -> &Vars {
        &self.names
    }
}
