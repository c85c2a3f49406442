//! Moves local functions to the top level, with their free variables as further parameters.
//!
//! ```text
//! let fun count i = … !total … count j … in count 0 end  =>  count 0 total
//!                                                            fun count i total = … !total … count j total …
//! ```
//!
//! On each entry to a function, `cake` loads every one of its free variables from the closure. The optimiser has lifted
//! most functions already, but a term has no way to pass on a variable that is assigned. Here that is just a ref.

use super::{Fresh, MOST_PARAMETERS, sorted};
use crate::deep::deep;
use crate::ml::linked::Item;
use crate::ml::{Decl, Expr, Function, Linked, Name, Pattern, build};
use rustc_hash::{FxHashMap, FxHashSet};

/// Functions nested deeper than this stay as they are, which keeps the pass linear.
const DEEPEST: usize = 24;
/// A closure that calls a lifted function has to hold its free variables. There may be this many.
const MOST_CAPTURED: usize = 3;

pub fn lift(linked: &mut Linked, fresh: &mut Fresh) {
    for Item { mut decl, generated } in std::mem::take(&mut linked.values) {
        let mut lifted: Vec<Function> = Vec::new();
        decl.bodies_mut(|body| lifted.extend(functions_of(body, fresh)));
        if lifted.is_empty() {
            linked.values.push(Item { decl, generated });
        } else {
            linked.values.extend(sorted([decl, Decl::Fun(lifted)], generated));
        }
    }
    let lifted: Vec<Function> = functions_of(&mut linked.main, fresh);
    linked.values.extend(sorted([Decl::Fun(lifted)], true));
}

/// Takes out of `body` the functions that can be lifted.
fn functions_of(body: &mut Expr, fresh: &mut Fresh) -> Vec<Function> {
    let mut uses: Uses = Uses::default();
    uses.expr(body, 0);
    if uses.declared.is_empty() {
        return Vec::new();
    }
    let mut lifter: Lifter = Lifter { fresh, uses, calls: FxHashMap::default(), lifted: Vec::new() };
    lifter.expr(body, 0);
    lifter.lifted
}

/// How the local functions of a body are used.
#[derive(Default)]
struct Uses {
    /// The number of parameters of each, and of the `fn`s around it.
    declared: FxHashMap<u32, (usize, usize)>,
    /// Those that are named other than in a call with all their arguments.
    escaping: FxHashSet<u32>,
    /// Those that a `fn` in their scope calls.
    captured: FxHashSet<u32>,
}

impl Uses {
    fn expr(&mut self, expr: &Expr, closures: usize) {
        match expr {
            Expr::Var(name) if self.declared.contains_key(&name.id) => _ = self.escaping.insert(name.id),
            Expr::App(_, arguments)
                if let Some(name) = expr.callee()
                    && let Some(&(arity, around)) = self.declared.get(&name.id)
                    && arity == arguments.len() =>
            {
                self.captured.extend((closures > around).then_some(name.id));
                arguments.iter().for_each(|argument| deep(|| self.expr(argument, closures)));
                return;
            }
            Expr::Let(decls, _) => {
                let groups =
                    decls.iter().filter_map(|decl| if let Decl::Fun(group) = decl { Some(group) } else { None });
                self.declared.extend(groups.flatten().map(|each| (each.name.id, (each.params.len(), closures))));
            }
            _ => {}
        }
        expr.children(|child| self.expr(child, closures + usize::from(matches!(expr, Expr::Fn(..)))));
    }
}

struct Lifter<'a> {
    fresh: &'a mut Fresh,
    uses: Uses,
    /// For each function that has been lifted, its new name and what its calls have to pass on.
    calls: FxHashMap<u32, (Name, Vec<Name>)>,
    lifted: Vec<Function>,
}

impl Lifter<'_> {
    /// `depth` counts the local functions around `expr`.
    fn expr(&mut self, expr: &mut Expr, depth: usize) {
        if let Expr::Let(decls, body) = expr {
            *decls = std::mem::take(decls).into_iter().filter_map(|decl| self.decl(decl, depth)).collect();
            deep(|| self.expr(body, depth));
            if decls.is_empty() {
                *expr = body.take();
            }
            return;
        }
        let call: Option<(Name, Vec<Name>)> = expr.callee().and_then(|name| self.calls.get(&name.id)).cloned();
        expr.children_mut(|child| self.expr(child, depth));
        if let (Some((name, extra)), Expr::App(function, arguments)) = (call, expr) {
            **function = Expr::Var(name);
            arguments.extend(extra.iter().map(build::var));
        }
    }

    /// Gives the declaration back, unless it is lifted.
    fn decl(&mut self, mut decl: Decl, depth: usize) -> Option<Decl> {
        let Decl::Fun(group) = &mut decl else {
            decl.bodies_mut(|value| deep(|| self.expr(value, depth)));
            return Some(decl);
        };
        let extra: Option<Vec<Name>> = if depth < DEEPEST { self.closing(group) } else { None };
        if let Some(extra) = &extra {
            for function in group.iter_mut() {
                let name: Name = self.fresh.global(&function.name.text);
                self.calls.insert(std::mem::replace(&mut function.name, name.clone()).id, (name, extra.clone()));
                function.params.extend(extra.iter().cloned().map(Pattern::Var));
            }
        }
        group.iter_mut().for_each(|function| deep(|| self.expr(&mut function.body, depth + 1)));
        if extra.is_none() {
            return Some(decl);
        }
        self.lifted.append(group);
        None
    }

    /// The parameters that close a group, if it is to be lifted.
    fn closing(&self, group: &[Function]) -> Option<Vec<Name>> {
        let any_in = |set: &FxHashSet<u32>| group.iter().any(|function| set.contains(&function.name.id));
        if any_in(&self.uses.escaping) {
            return None;
        }
        let free: Vec<Name> = self.free_variables(group);
        let arity: usize = group.iter().map(|function| function.params.len()).max()?;
        let fits: bool = arity + free.len() <= MOST_PARAMETERS
            && (free.len() <= MOST_CAPTURED || !any_in(&self.uses.captured))
            // A local function that was passed as a parameter would no longer be known where it is called.
            && !free.iter().any(|name| self.uses.declared.contains_key(&name.id));
        fits.then_some(free)
    }

    /// With those of each lifted function that the group calls in place of that function.
    fn free_variables(&self, group: &[Function]) -> Vec<Name> {
        let mut seen: FxHashSet<u32> = group.iter().map(|function| function.name.id).collect();
        let mut free: Vec<Name> = Vec::new();
        for function in group {
            function.params.iter().for_each(|param| param.variables(&mut |name| _ = seen.insert(name.id)));
            function.body.descendants(&mut |expr| match expr {
                Expr::Var(name) if name.is_local() => {
                    let needed: &[Name] = self.calls.get(&name.id).map_or(std::slice::from_ref(name), |(_, all)| all);
                    free.extend(needed.iter().filter(|name| seen.insert(name.id)).cloned());
                }
                _ => expr.binders(&mut |name| _ = seen.insert(name.id)),
            });
        }
        free
    }
}
