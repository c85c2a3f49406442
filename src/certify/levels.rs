//! Names to de Bruijn levels, as in `proofs/Levels.v`: a variable is the number of binders around its own binder.
//!
//! Two trees that differ only in the names of their variables are then written alike.

use rustc_hash::FxHashMap;
use std::hash::Hash;

pub struct Levels<Name> {
    /// The binders in scope, outermost first, each with the level that it hides. One with no name binds nothing.
    binders: Vec<Option<(Name, Option<usize>)>>,
    innermost: FxHashMap<Name, usize>,
}

impl<Name: Clone + Eq + Hash> Levels<Name> {
    pub fn new() -> Levels<Name> {
        Levels { binders: Vec::new(), innermost: FxHashMap::default() }
    }

    pub fn depth(&self) -> usize {
        self.binders.len()
    }

    pub fn of(&self, name: &Name) -> Option<usize> {
        self.innermost.get(name).copied()
    }

    pub fn bind(&mut self, name: Option<Name>) {
        let level: usize = self.depth();
        self.binders.push(name.map(|name| (name.clone(), self.innermost.insert(name, level))));
    }

    /// Ends the scope of all but the outermost `depth` binders.
    pub fn leave(&mut self, depth: usize) {
        for (name, hidden) in self.binders.drain(depth..).rev().flatten() {
            match hidden {
                Some(level) => self.innermost.insert(name, level),
                None => self.innermost.remove(&name),
            };
        }
    }
}
