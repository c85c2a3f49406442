//! Finds the variables that Poly/ML would leave in the frame of one function, dead, while a long call runs.

use super::calls::{Calls, each_part, is_call};
use crate::deep::deep;
use crate::ml::{Decl, Expr, Name, Op, Pattern};
use rustc_hash::{FxHashMap, FxHashSet};

type Ids = FxHashSet<u32>;

#[derive(Default)]
pub struct Releases {
    /// The variables that are to be kept in refs.
    pub kept: Vec<Name>,
    /// The parameters and the free variables.
    pub at_entry: Vec<Name>,
    /// For some calls, the variables whose refs are to be emptied first.
    pub emptied: FxHashMap<*const Expr, Vec<u32>>,
}

/// For a function that is declared together with those in `group`. The variables in `flat` hold nothing that matters.
pub fn releases(
    params: &[Pattern],
    body: &Expr,
    group: &[Name],
    may_be_inlined: bool,
    calls: &Calls,
    flat: &Ids,
) -> Releases {
    let mut frame =
        Frame { calls, flat, group, may_be_inlined, facts: Facts::default(), releases: Releases::default() };
    if !frame.has_long_call(body, true) {
        return Releases::default();
    }
    frame.live(body, Ids::default(), true);
    let mut entry: Vec<Name> = Vec::new();
    params.iter().for_each(|param| param.variables(&mut |name| entry.push(name.clone())));
    let free: Vec<Name> = free_locals(body).into_iter().filter(|name| !entry.contains(name)).collect();
    // The closure is saved whole if any of its variables is needed after a call. To leave it behind, those that are
    // needed are taken out at once. A loop is its own closure, and needs all of it.
    let (saved, is_loop) = (&frame.facts.saved, group.iter().any(|name| frame.facts.saved.contains(&name.id)));
    let dies =
        |name: &Name| !flat.contains(&name.id) && frame.facts.after.values().any(|live| !live.contains(&name.id));
    if !is_loop && free.iter().any(dies) {
        let needed: Vec<Name> = free.into_iter().filter(|name| saved.contains(&name.id)).collect();
        frame.releases.kept.extend_from_slice(&needed);
        entry.extend(needed);
    }
    let mut held: Vec<Name> = entry.iter().filter(|name| frame.is_held(name)).cloned().collect();
    frame.place(body, &mut held);
    Releases { at_entry: entry, ..frame.releases }
}

/// The variables that `expr`, which is in tail position, needs after some call.
pub fn saved(expr: &Expr, calls: &Calls, flat: &Ids) -> Ids {
    let (facts, releases) = Default::default();
    let mut frame = Frame { calls, flat, group: &[], may_be_inlined: false, facts, releases };
    frame.live(expr, Ids::default(), true);
    frame.facts.saved
}

/// The local variables that `expr` uses and does not bind.
fn free_locals(expr: &Expr) -> Vec<Name> {
    let (mut seen, mut free): (Ids, Vec<Name>) = Default::default();
    expr.descendants(&mut |part| match part {
        Expr::Var(name) if name.is_local() && seen.insert(name.id) => free.push(name.clone()),
        _ => part.binders(&mut |name| _ = seen.insert(name.id)),
    });
    free
}

#[derive(Default)]
struct Facts {
    /// The variables that are needed after some call.
    saved: Ids,
    /// For each long call that the frame waits for, the variables that are needed after it.
    after: FxHashMap<*const Expr, Ids>,
    /// What the handlers around the expression in hand need.
    for_handlers: Ids,
}

struct Frame<'a> {
    calls: &'a Calls,
    flat: &'a Ids,
    group: &'a [Name],
    may_be_inlined: bool,
    facts: Facts,
    releases: Releases,
}

impl Frame<'_> {
    fn waits_long(&self, expr: &Expr, tail: bool) -> bool {
        self.calls.long_callee(expr).is_some_and(|callee| !tail || self.may_be_inlined && !self.group.contains(callee))
    }

    fn has_long_call(&self, expr: &Expr, tail: bool) -> bool {
        let mut found: bool = self.waits_long(expr, tail);
        each_part(expr, tail, |part, tail| found = found || self.has_long_call(part, tail));
        found
    }

    /// The variables that are needed before `expr`, given those that are needed after it. Operands are
    /// evaluated from left to right, as in Standard ML.
    fn live(&mut self, expr: &Expr, mut after: Ids, tail: bool) -> Ids {
        deep(|| match expr {
            Expr::Var(_) | Expr::Fn(..) => {
                after.extend(free_locals(expr).iter().map(|name| name.id));
                after
            }
            Expr::Let(decls, body) => {
                let mut live: Ids = self.live(body, after, tail);
                for decl in decls.iter().rev() {
                    if let Decl::Fun(functions) = decl {
                        for function in functions {
                            live.extend(free_locals(&function.body).iter().map(|name| name.id));
                            function
                                .params
                                .iter()
                                .for_each(|param| param.variables(&mut |name| _ = live.remove(&name.id)));
                        }
                    }
                    decl.variables(&mut |name| _ = live.remove(&name.id));
                    if let Decl::Val(_, _, value) = decl {
                        live = self.live(value, live, false);
                    }
                }
                live
            }
            Expr::If(test, yes, no) => {
                let mut live: Ids = self.live(yes, after.clone(), tail);
                live.extend(self.live(no, after, tail));
                self.live(test, live, false)
            }
            Expr::Infix(Op::AndAlso | Op::OrElse, left, right) => {
                let mut live: Ids = self.live(right, after.clone(), tail);
                live.extend(after);
                self.live(left, live, false)
            }
            Expr::Case(subject, arms) => {
                let live: Ids = self.arms(arms, &after, tail);
                self.live(subject, live, false)
            }
            Expr::Handle(body, arms) => {
                let outer: Ids = self.facts.for_handlers.clone();
                let needed: Ids = self.arms(arms, &after, tail);
                after.extend(&needed);
                self.facts.saved.extend(&needed);
                self.facts.for_handlers.extend(needed);
                let live: Ids = self.live(body, after, false);
                self.facts.for_handlers = outer;
                live
            }
            Expr::Raise(exception) => self.live(exception, self.facts.for_handlers.clone(), false),
            _ => {
                if is_call(expr) {
                    self.facts.saved.extend(&after);
                }
                if self.waits_long(expr, tail) {
                    self.facts.after.insert(expr, after.clone());
                }
                let mut parts: Vec<(&Expr, bool)> = Vec::new();
                each_part(expr, tail, |part, tail| parts.push((part, tail)));
                parts.into_iter().rfold(after, |live, (part, tail)| self.live(part, live, tail))
            }
        })
    }

    fn arms(&mut self, arms: &[(Pattern, Expr)], after: &Ids, tail: bool) -> Ids {
        let mut live: Ids = Ids::default();
        for (pattern, arm) in arms {
            live.extend(self.live(arm, after.clone(), tail));
            pattern.variables(&mut |name| _ = live.remove(&name.id));
        }
        live
    }

    fn is_held(&self, name: &Name) -> bool {
        self.facts.saved.contains(&name.id) && !self.flat.contains(&name.id)
    }

    /// Notes where each variable is to be released. `held` are those in scope that may still be in the frame.
    fn place(&mut self, expr: &Expr, held: &mut Vec<Name>) {
        deep(|| match expr {
            Expr::Let(decls, body) => {
                let mut own: Ids = Ids::default();
                for decl in decls {
                    if let Decl::Val(_, _, value) = decl {
                        self.place(value, held);
                    }
                    decl.variables(&mut |name| {
                        held.extend((self.is_held(name) && own.insert(name.id)).then(|| name.clone()))
                    });
                }
                self.place(body, held);
                held.retain(|name| !own.contains(&name.id));
            }
            Expr::If(first, yes, no) => {
                self.branch(first, [(&Pattern::Wildcard, &**yes), (&Pattern::Wildcard, no)], held)
            }
            Expr::Case(first, arms) => self.branch(first, arms.iter().map(|(pattern, arm)| (pattern, arm)), held),
            Expr::Infix(Op::AndAlso | Op::OrElse, left, right) => {
                self.place(left, held);
                self.place(right, &mut held.clone());
            }
            Expr::Handle(body, arms) => {
                self.place(body, &mut held.clone());
                arms.iter().for_each(|(_, arm)| self.place(arm, &mut held.clone()));
            }
            _ => {
                each_part(expr, false, |part, _| self.place(part, held));
                let Some(live) = self.facts.after.get(&std::ptr::from_ref(expr)) else { return };
                for dead in held.extract_if(.., |name| !live.contains(&name.id)) {
                    self.releases.emptied.entry(expr).or_default().push(dead.id);
                    if !self.releases.kept.contains(&dead) {
                        self.releases.kept.push(dead);
                    }
                }
            }
        });
    }

    /// A variable is still held afterwards if it is so on any way through.
    fn branch<'e>(
        &mut self,
        first: &Expr,
        arms: impl IntoIterator<Item = (&'e Pattern, &'e Expr)>,
        held: &mut Vec<Name>,
    ) {
        self.place(first, held);
        let mut left: Ids = Ids::default();
        for (pattern, arm) in arms {
            let mut inside: Vec<Name> = held.clone();
            pattern.variables(&mut |name| inside.extend(self.is_held(name).then(|| name.clone())));
            self.place(arm, &mut inside);
            left.extend(inside.iter().map(|name| name.id).filter(|_| !matches!(arm, Expr::Raise(_))));
        }
        held.retain(|name| left.contains(&name.id));
    }
}
