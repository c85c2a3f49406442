//! Finds the declarations that a program reaches and the constructors that it builds.
//!
//! The two depend on each other: a match arm counts only once every constructor in its pattern is built.

use super::runtime::Runtime;
use crate::ml::platform::{self, Native};
use crate::ml::{Decl, Expr, Name, Pattern};
use rustc_hash::{FxHashMap, FxHashSet};

/// Where a top-level declaration comes from, and its position there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Origin {
    Runtime(usize),
    Program(usize),
}

/// All the declarations that could be linked.
pub struct Library<'a> {
    pub runtime: &'a Runtime,
    pub decls: &'a [Decl],
    /// The position in `decls` of each generated variable.
    pub variables: FxHashMap<&'a Name, usize>,
    /// Of every datatype and exception that is declared, and so not built in.
    pub constructors: FxHashSet<Name>,
}

impl<'a> Library<'a> {
    fn find(&self, name: &Name) -> Option<Origin> {
        let in_runtime = || self.runtime.variables.get(&*name.text).filter(|_| name.id == 0);
        self.variables.get(name).copied().map(Origin::Program).or_else(|| in_runtime().copied().map(Origin::Runtime))
    }

    fn decl(&self, origin: Origin) -> &'a Decl {
        match origin {
            Origin::Runtime(index) => self.runtime.decl(index),
            Origin::Program(index) => &self.decls[index],
        }
    }
}

#[derive(Default)]
pub struct Reached {
    pub decls: FxHashSet<Origin>,
    /// The declared constructors that nothing reached builds.
    pub unbuilt: FxHashSet<Name>,
    /// With soft floats, the function of the runtime that stands for each `real_` function.
    pub soft_twins: Option<FxHashMap<Name, Name>>,
}

impl Reached {
    /// A constructor whose absence keeps `pattern` from ever matching.
    pub fn obstacle<'a>(&self, pattern: &'a Pattern) -> Option<&'a Name> {
        let mut found: Option<&Name> = None;
        pattern.descendants(&mut |part| match part {
            Pattern::Con(name, _) if self.unbuilt.contains(name) => found = Some(name),
            _ => {}
        });
        found
    }
}

/// With `soft_floats`, gives up on a program that needs the machine's own.
pub fn reach<'a>(library: &Library<'a>, main: &'a Expr, soft_floats: bool) -> Option<Reached> {
    let reached: Reached = Reached {
        decls: FxHashSet::default(),
        unbuilt: library.constructors.clone(),
        soft_twins: soft_floats.then(FxHashMap::default),
    };
    let mut search: Search = Search { library, reached, pending: vec![main], waiting: FxHashMap::default() };
    while let Some(expr) = search.pending.pop() {
        search.visit(expr)?;
    }
    Some(search.reached)
}

struct Search<'a, 'b> {
    library: &'b Library<'a>,
    reached: Reached,
    pending: Vec<&'a Expr>,
    /// The arms that wait for each constructor to be built.
    waiting: FxHashMap<&'a Name, Vec<&'a (Pattern, Expr)>>,
}

impl<'a> Search<'a, '_> {
    fn visit(&mut self, expr: &'a Expr) -> Option<()> {
        match expr {
            Expr::Var(name) if !name.is_local() => return self.variable(name),
            Expr::Con(name, _) if self.reached.unbuilt.remove(name) => {
                self.waiting.remove(name).into_iter().flatten().for_each(|arm| self.arm(arm));
            }
            Expr::Case(subject, arms) | Expr::Handle(subject, arms) => {
                self.pending.push(subject);
                arms.iter().for_each(|arm| self.arm(arm));
                return Some(());
            }
            _ => {}
        }
        expr.children(|child| self.pending.push(child));
        Some(())
    }

    fn arm(&mut self, arm: &'a (Pattern, Expr)) {
        match self.reached.obstacle(&arm.0) {
            Some(constructor) => self.waiting.entry(constructor).or_default().push(arm),
            None => self.pending.push(&arm.1),
        }
    }

    fn variable(&mut self, name: &Name) -> Option<()> {
        let mut origin: Option<Origin> = self.library.find(name);
        if let (None, Some(twins)) = (origin, &mut self.reached.soft_twins)
            && Native::named(name).is_some()
            && let Some(twin) = platform::soft_twin(name)
        {
            origin = Some(self.library.find(&twin)?);
            twins.insert(name.clone(), twin);
        }
        if let Some(origin) = origin.filter(|&origin| self.reached.decls.insert(origin)) {
            self.library.decl(origin).bodies(|body| self.pending.push(body));
        }
        Some(())
    }
}
