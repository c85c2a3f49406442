//! Keeps Poly/ML from holding on to a variable after its last use.
//!
//! Poly/ML saves on the stack each variable that is needed after some call, and leaves it there until the function
//! returns. The head of a stream would so keep all that a later call walks through. Such a variable is kept in a ref,
//! which is emptied before that later call:
//!
//! ```text
//! let val s = from 0 in force s; 1 + walk s end
//!   => let val s = from 0 val s' = ref s in force (!s'); 1 + (let val t = !s' in s' := Null; walk t end) end
//! ```
//!
//! The ref is made only on the paths that need the variable after a call. If its type has no constructor without fields
//! to empty it with, it holds an option.

mod calls;
mod frame;

use super::Fresh;
use crate::deep::deep;
use crate::ml::{Decl, Expr, Function, Linked, Name, Op, Pattern, Type, build, typing};
use calls::{Calls, each_part, is_call};
use frame::Releases;
use rustc_hash::{FxHashMap, FxHashSet};

/// Poly/ML may inline a function of up to this many nodes, whose tail calls are then tail calls no longer.
const INLINED: usize = 200;

pub fn release(linked: &mut Linked, fresh: &mut Fresh) {
    let calls: Calls = Calls::of(linked);
    if calls.none_wait() {
        return;
    }
    let types: FxHashMap<u32, Type> = typing::simple_local_types(linked);
    let flat: FxHashSet<u32> = types.iter().filter(|(_, own)| is_flat(own)).map(|(id, _)| *id).collect();
    let mut pass = Release { flat, blanks: blanks(linked, &types), calls, fresh };
    for item in linked.values.iter_mut().filter(|item| item.generated) {
        match &mut item.decl {
            Decl::Fun(functions) => pass.functions(functions),
            decl => decl.bodies_mut(|body| pass.inner_functions(body)),
        }
    }
    pass.inner_functions(&mut linked.main);
}

/// Whether the values of a type that has no parts hold no others.
fn is_flat(simple: &Type) -> bool {
    !matches!(simple, Type::Named(name, _) if !["int", "real", "bool", "string", "bytes"].contains(&&**name))
}

/// For each variable whose type has a constructor without fields, that constructor.
fn blanks(linked: &Linked, types: &FxHashMap<u32, Type>) -> FxHashMap<u32, Name> {
    let mut constants: FxHashMap<&str, &Name> = FxHashMap::default();
    for item in &linked.types {
        let Decl::Datatype(group) = &item.decl else { continue };
        for datatype in group {
            let constant = datatype.constructors.iter().find(|constructor| constructor.fields.is_empty());
            constants.extend(constant.map(|constant| (&*datatype.name, &constant.name)));
        }
    }
    let blank = |(&id, own): (&u32, &Type)| {
        let Type::Named(name, _) = own else { return None };
        Some((id, (*constants.get(&**name)?).clone()))
    };
    types.iter().filter_map(blank).collect()
}

/// Whether evaluating `expr` makes a call that returns.
fn makes_call(expr: &Expr) -> bool {
    let mut found: bool = is_call(expr) || matches!(expr, Expr::Handle(..));
    each_part(expr, false, |part, _| found = found || makes_call(part));
    found && !matches!(expr, Expr::Raise(_))
}

struct Release<'a> {
    flat: FxHashSet<u32>,
    blanks: FxHashMap<u32, Name>,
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
        let Releases { kept, mut at_entry, mut emptied } =
            frame::releases(params, body, group, may_be_inlined, &self.calls, &self.flat);
        if !kept.is_empty() {
            self.paths(body, &kept.into_iter().map(|name| (name.id, name)).collect(), &mut at_entry, &mut emptied);
        }
        self.inner_functions(body);
    }

    /// Follows each path through a function as far as it makes no call, and rewrites the rest. `bound` is in scope.
    fn paths(&mut self, expr: &mut Expr, kept: &FxHashMap<u32, Name>, bound: &mut Vec<Name>, emptied: &mut Emptied) {
        let outer: usize = bound.len();
        let is_quiet = |decl: &Decl| !matches!(decl, Decl::Val(_, _, value) if makes_call(value));
        deep(|| match expr {
            Expr::If(test, yes, no) if !makes_call(test) => {
                [yes, no].into_iter().for_each(|arm| self.paths(arm, kept, bound, emptied));
            }
            Expr::Infix(Op::AndAlso | Op::OrElse, left, right) if !makes_call(left) => {
                self.paths(right, kept, bound, emptied);
            }
            Expr::Case(subject, arms) if !makes_call(subject) => {
                for (pattern, arm) in arms {
                    pattern.variables(&mut |name| bound.push(name.clone()));
                    self.paths(arm, kept, bound, emptied);
                    bound.truncate(outer);
                }
            }
            Expr::Let(decls, body) if decls.iter().all(is_quiet) => {
                decls.iter().for_each(|decl| decl.variables(&mut |name| bound.push(name.clone())));
                self.paths(body, kept, bound, emptied);
            }
            _ => {
                let mut saved: Vec<u32> = frame::saved(expr, &self.calls, &self.flat).into_iter().collect();
                saved.sort_unstable();
                let names = saved.iter().filter_map(|id| kept.get(id));
                let cells = names.map(|name| (name.id, self.fresh.local(&name.text))).collect();
                let mut rewrite = Rewrite { cells, blanks: &self.blanks, emptied, fresh: self.fresh };
                rewrite.expr(expr);
                *expr = build::let_in(bound.iter().filter_map(|name| rewrite.fill(name)).collect(), expr.take());
            }
        });
        bound.truncate(outer);
    }
}

/// For some calls, the variables whose refs are to be emptied first.
type Emptied = FxHashMap<*const Expr, Vec<u32>>;

struct Rewrite<'a> {
    /// The ref for each variable that has one.
    cells: FxHashMap<u32, Name>,
    blanks: &'a FxHashMap<u32, Name>,
    emptied: &'a mut Emptied,
    fresh: &'a mut Fresh,
}

impl Rewrite<'_> {
    /// `val x' = ref x`, or `ref (SOME x)`
    fn fill(&self, name: &Name) -> Option<Decl> {
        let (cell, value): (&Name, Expr) = (self.cells.get(&name.id)?, build::var(name));
        let contents: Expr = if self.blanks.contains_key(&name.id) { value } else { build::con("SOME", vec![value]) };
        Some(build::val(cell.clone(), build::new_ref(contents)))
    }

    /// `!x'`, or `case !x' of SOME x => x | _ => raise Bind`
    fn get(&mut self, name: &Name) -> Option<Expr> {
        let contents: Expr = build::deref(build::var(self.cells.get(&name.id)?));
        if self.blanks.contains_key(&name.id) {
            return Some(contents);
        }
        let value: Name = self.fresh.local(&name.text);
        let full = (build::con_pattern("SOME", vec![Pattern::Var(value.clone())]), Expr::Var(value));
        Some(build::case(contents, vec![full, (Pattern::Wildcard, build::unreachable())]))
    }

    /// `val _ = x' := Null`, or `NONE`
    fn empty(&self, id: u32) -> Option<Decl> {
        let blank = Expr::Con(self.blanks.get(&id).cloned().unwrap_or_else(|| build::name("NONE")), vec![]);
        Some(Decl::Val(Pattern::Wildcard, None, build::infix(Op::Assign, build::var(self.cells.get(&id)?), blank)))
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
        let emptied: Vec<u32> = self.emptied.remove(&std::ptr::from_ref(expr)).unwrap_or_default();
        let emptied: Vec<Decl> = emptied.into_iter().filter_map(|id| self.empty(id)).collect();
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
        if !emptied.is_empty() {
            expr.children_mut(|part| {
                if !part.is_atom() {
                    let name: Name = self.fresh.local("t");
                    before.push(build::val(name.clone(), std::mem::replace(part, Expr::Var(name))));
                }
            });
            before.extend(emptied);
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
