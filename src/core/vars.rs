//! Variables. Each is bound at one place, so no pass has to think about shadowing.

use crate::span::Span;
use std::ops::{Index, IndexMut};
use std::rc::Rc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Var(pub u32);

/// Who introduced a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// The program or a macro.
    Source,
    /// A top-level definition of the standard library.
    Library,
    /// Nobody: it is free, which only `explain` allows.
    Free,
    /// A pass, to hold a value.
    Temporary,
    /// A CPS transform, to hold a continuation, or the flag that says whether its innermost frame has a mark.
    Continuation,
    /// A CPS transform, to hold the marks of a continuation.
    Marks,
}

#[derive(Clone, Debug)]
pub struct VarInfo {
    /// As the source spells it; not unique.
    pub name: Rc<str>,
    pub span: Span,
    pub role: Role,
    /// Some `set!` names it.
    pub assigned: bool,
}

/// All the variables of one program.
#[derive(Clone, Debug, Default)]
pub struct Vars(Vec<VarInfo>);

impl Vars {
    pub fn add(&mut self, info: VarInfo) -> Var {
        self.0.push(info);
        Var(self.0.len() as u32 - 1)
    }

    /// A variable that has no place in the source.
    pub fn fresh(&mut self, name: &str, role: Role) -> Var {
        self.add(VarInfo { name: name.into(), span: Span::default(), role, assigned: false })
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }

    pub fn all(&self) -> impl Iterator<Item = Var> + use<> {
        (0..self.0.len() as u32).map(Var)
    }
}

impl Index<Var> for Vars {
    type Output = VarInfo;
    fn index(&self, var: Var) -> &VarInfo {
        &self.0[var.0 as usize]
    }
}

impl IndexMut<Var> for Vars {
    fn index_mut(&mut self, var: Var) -> &mut VarInfo {
        &mut self.0[var.0 as usize]
    }
}
