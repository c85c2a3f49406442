//! Keeps Poly/ML from holding on to a variable after its last use.
//!
//! Poly/ML saves on the stack each variable that is needed after some call, and leaves it there until the function
//! returns. The head of a stream would so keep all that a later call walks through. Such a variable is kept in a ref,
//! which is emptied before that later call:
//!
//! ```text
//! let val s = from 0 in force s; 1 + walk s end
//!   => let val s = from 0 val s' = ref (SOME s) in force (get s'); 1 + (let val t = get s' in s' := NONE; walk t end) end
//! ```

mod frame;

use super::Fresh;
use crate::deep::deep;
use crate::ml::{Decl, Expr, Function, Linked, Name, Op, Pattern, build, typing};
use frame::{Calls, Releases};
use rustc_hash::{FxHashMap, FxHashSet};

/// Poly/ML may inline a function of up to this many nodes, whose tail calls are then tail calls no longer.
const INLINED: usize = 200;

pub fn release(linked: &mut Linked, fresh: &mut Fresh) {
    let calls: Calls = Calls::of(linked);
    if calls.none_wait() {
        return;
    }
    let mut pass = Release { flat: typing::flat_locals(linked), calls, fresh };
    for item in linked.values.iter_mut().filter(|item| item.generated) {
        match &mut item.decl {
            Decl::Fun(functions) => pass.functions(functions),
            decl => decl.bodies_mut(|body| pass.inner_functions(body)),
        }
    }
    pass.inner_functions(&mut linked.main);
}

struct Release<'a> {
    flat: FxHashSet<u32>,
    calls: Calls,
    fresh: &'a mut Fresh,
}

impl Release<'_> {
    fn functions(&mut self, group: &mut [Function]) {
        let names: Vec<Name> = group.iter().map(|function| function.name.clone()).collect();
        for Function { name, params, body } in group {
            let mut size: usize = 0;
            body.descendants(&mut |_| size += 1);
            self.function(params, body, &names, size <= INLINED && self.calls.is_waited_for(name));
        }
    }

    fn inner_functions(&mut self, expr: &mut Expr) {
        deep(|| match expr {
            Expr::Fn(params, body) => self.function(params, body, &[], false),
            Expr::Let(decls, body) => {
                for decl in decls {
                    match decl {
                        Decl::Fun(functions) => self.functions(functions),
                        _ => decl.bodies_mut(|value| self.inner_functions(value)),
                    }
                }
                self.inner_functions(body);
            }
            _ => expr.children_mut(|child| self.inner_functions(child)),
        });
    }

    fn function(&mut self, params: &[Pattern], body: &mut Expr, group: &[Name], may_be_inlined: bool) {
        let releases: Releases = frame::releases(params, body, group, may_be_inlined, &self.calls, &self.flat);
        if !releases.kept.is_empty() {
            let cells = releases.kept.iter().map(|name| (name.id, self.fresh.local(&name.text))).collect();
            let mut rewrite = Rewrite { cells, emptied: releases.emptied, fresh: self.fresh };
            rewrite.expr(body);
            *body =
                build::let_in(releases.at_entry.iter().filter_map(|name| rewrite.fill(name)).collect(), body.take());
        }
        self.inner_functions(body);
    }
}

struct Rewrite<'a> {
    /// The ref for each variable that has one.
    cells: FxHashMap<u32, Name>,
    emptied: FxHashMap<*const Expr, Vec<u32>>,
    fresh: &'a mut Fresh,
}

impl Rewrite<'_> {
    /// `val x' = ref (SOME x)`
    fn fill(&self, name: &Name) -> Option<Decl> {
        let cell: &Name = self.cells.get(&name.id)?;
        Some(build::val(cell.clone(), build::new_ref(build::con("SOME", vec![Expr::Var(name.clone())]))))
    }

    /// `case !x' of SOME x => x | _ => raise Bind`
    fn get(&mut self, name: &Name) -> Option<Expr> {
        let cell: Expr = Expr::Var(self.cells.get(&name.id)?.clone());
        let value: Name = self.fresh.local(&name.text);
        let full = (build::con_pattern("SOME", vec![Pattern::Var(value.clone())]), Expr::Var(value));
        Some(build::case(build::deref(cell), vec![full, (Pattern::Wildcard, build::unreachable())]))
    }

    /// Gives the body of a closure variables of its own, which `reads` binds before the closure is made.
    fn capture(&mut self, body: &mut Expr, copies: &mut FxHashMap<u32, Name>, reads: &mut Vec<Decl>) {
        let Expr::Var(name) = body else { return body.children_mut(|child| self.capture(child, copies, reads)) };
        if !copies.contains_key(&name.id)
            && let Some(value) = self.get(name)
        {
            copies.insert(name.id, self.fresh.local(&name.text));
            reads.push(build::val(copies[&name.id].clone(), value));
        }
        copies.get(&name.id).into_iter().for_each(|copy| *name = copy.clone());
    }

    /// The parts of an expression are rewritten where they stand, since `emptied` knows calls by their addresses.
    fn expr(&mut self, expr: &mut Expr) {
        let emptied: Option<Vec<u32>> = self.emptied.remove(&std::ptr::from_ref(expr));
        let mut before: Vec<Decl> = Vec::new();
        deep(|| match expr {
            Expr::Var(name) => self.get(&name.clone()).into_iter().for_each(|value| *expr = value),
            Expr::Fn(_, body) => self.capture(body, &mut FxHashMap::default(), &mut before),
            Expr::Let(decls, body) => {
                let reads: Vec<Vec<Decl>> = decls.iter_mut().map(|decl| self.decl(decl)).collect();
                self.expr(body);
                for (decl, reads) in std::mem::take(decls).into_iter().zip(reads) {
                    let mut fills: Vec<Decl> = Vec::new();
                    decl.variables(&mut |name| fills.extend(self.fill(name)));
                    decls.extend(reads.into_iter().chain([decl]).chain(fills));
                }
            }
            Expr::Case(subject, arms) | Expr::Handle(subject, arms) => {
                self.expr(subject);
                for (pattern, arm) in arms {
                    self.expr(arm);
                    let mut fills: Vec<Decl> = Vec::new();
                    pattern.variables(&mut |name| fills.extend(self.fill(name)));
                    *arm = build::let_in(fills, arm.take());
                }
            }
            _ => expr.children_mut(|child| self.expr(child)),
        });
        if let Some(emptied) = emptied {
            expr.children_mut(|part| {
                if !part.is_atom() {
                    let name: Name = self.fresh.local("t");
                    before.push(build::val(name.clone(), std::mem::replace(part, Expr::Var(name))));
                }
            });
            let empty =
                |id: &u32| build::infix(Op::Assign, Expr::Var(self.cells[id].clone()), build::con("NONE", vec![]));
            before.extend(emptied.iter().map(|id| Decl::Val(Pattern::Wildcard, None, empty(id))));
        }
        *expr = build::let_in(before, expr.take());
    }

    /// Gives the declarations that have to come before `decl`.
    fn decl(&mut self, decl: &mut Decl) -> Vec<Decl> {
        let (mut copies, mut reads): (FxHashMap<u32, Name>, Vec<Decl>) = Default::default();
        if let Decl::Fun(functions) = decl {
            // The functions of a group name each other directly.
            copies.extend(functions.iter().map(|function| (function.name.id, function.name.clone())));
            functions.iter_mut().for_each(|function| self.capture(&mut function.body, &mut copies, &mut reads));
        } else {
            decl.bodies_mut(|value| self.expr(value));
        }
        reads
    }
}
