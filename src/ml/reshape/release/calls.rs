//! Finds the calls during which it matters what a frame holds on to.

use crate::deep::deep;
use crate::ml::platform::Native;
use crate::ml::{Decl, Expr, Linked, Name, Op, build};
use rustc_hash::FxHashSet;

/// Visits each part of `expr` that is evaluated with it, and says whether that part is in tail position.
pub fn each_part<'e>(expr: &'e Expr, tail: bool, mut visit: impl FnMut(&'e Expr, bool)) {
    match expr {
        Expr::Fn(..) => {}
        Expr::Let(decls, body) => {
            for decl in decls {
                if let Decl::Val(_, _, value) = decl {
                    deep(|| visit(value, false));
                }
            }
            deep(|| visit(body, tail));
        }
        _ => {
            let first_in_tail: usize = match expr {
                Expr::If(..) | Expr::Case(..) | Expr::Handle(..) | Expr::Infix(Op::AndAlso | Op::OrElse, ..) => 1,
                Expr::Seq(items) => items.len() - 1,
                _ => usize::MAX,
            };
            let mut positions = 0..;
            expr.children(|child| visit(child, tail && positions.next() >= Some(first_in_tail)));
        }
    }
}

/// Whether `expr` is a call that Poly/ML saves variables across.
pub fn is_call(expr: &Expr) -> bool {
    matches!(expr, Expr::App(..)) && expr.callee().and_then(Native::named).is_none()
}

/// The top-level functions that build no object, other than a number or the report of an error.
fn frugal_functions(linked: &Linked) -> FxHashSet<Name> {
    let mut found = Frugal { functions: FxHashSet::default(), failing: FxHashSet::from_iter([build::name("throw")]) };
    for item in &linked.values {
        let Decl::Fun(group) = &item.decl else { continue };
        for function in group {
            let fails: bool = function.body.callee().is_some_and(|name| found.failing.contains(name));
            found.failing.extend(fails.then(|| function.name.clone()));
            found.functions.insert(function.name.clone());
        }
        if group.iter().any(|function| found.builds(&function.body)) {
            group.iter().for_each(|function| _ = found.functions.remove(&function.name));
        }
    }
    found.functions
}

struct Frugal {
    functions: FxHashSet<Name>,
    /// Those that only report an error.
    failing: FxHashSet<Name>,
}

impl Frugal {
    fn builds(&self, expr: &Expr) -> bool {
        let builds_here: bool = match expr {
            Expr::Raise(_) => return false,
            Expr::App(..) => match expr.callee() {
                Some(name) if self.failing.contains(name) => return false,
                Some(name) => Native::named(name).map_or(!self.functions.contains(name), |it| !it.gives_atom()),
                None => true,
            },
            // What is matched at once does not outlast the match.
            Expr::Case(subject, arms) if matches!(**subject, Expr::Tuple(_)) => {
                let mut found: bool = arms.iter().any(|(_, arm)| self.builds(arm));
                subject.children(|part| found = found || self.builds(part));
                return found;
            }
            Expr::Con(name, fields) => !fields.is_empty() && !["Int", "Char", "Real"].contains(&&*name.text),
            Expr::Tuple(items) | Expr::List(items) => !items.is_empty(),
            Expr::Fn(..) | Expr::Ref(_) | Expr::Infix(Op::Cons | Op::Concat, ..) => true,
            _ => false,
        };
        let mut found: bool = builds_here;
        expr.children(|child| found = found || self.builds(child));
        found
    }
}

/// Which calls are *long*: may run any part of the program, and build any number of objects.
#[derive(Default)]
pub struct Calls {
    /// The functions that make no long call, or build nothing.
    short: FxHashSet<Name>,
    /// What is called by a long call that is not in tail position, or by the tail calls of such a function.
    waited_for: FxHashSet<Name>,
}

impl Calls {
    pub fn of(linked: &Linked) -> Calls {
        let mut calls: Calls = Calls { short: frugal_functions(linked), ..Calls::default() };
        let generated = || linked.values.iter().filter(|item| item.generated).map(|item| &item.decl);
        for decl in generated() {
            let mut is_short: bool = matches!(decl, Decl::Fun(_));
            decl.bodies(|body| body.descendants(&mut |expr| is_short &= calls.long_callee(expr).is_none()));
            decl.variables(&mut |name| calls.short.extend(is_short.then(|| name.clone())));
        }
        calls.survey(&linked.main, true);
        for decl in generated().rev() {
            let mut tail: bool = true;
            decl.variables(&mut |name| tail &= !calls.is_waited_for(name));
            decl.bodies(|body| calls.survey(body, tail));
        }
        calls
    }

    pub fn long_callee<'e>(&self, expr: &'e Expr) -> Option<&'e Name> {
        expr.callee()
            .filter(|name| if name.id == 0 { &*name.text == "call_direct" } else { !self.short.contains(name) })
    }

    fn survey(&mut self, expr: &Expr, tail: bool) {
        self.waited_for.extend(self.long_callee(expr).filter(|_| !tail).cloned());
        each_part(expr, tail, |part, tail| self.survey(part, tail));
        match expr {
            Expr::Fn(_, body) => deep(|| self.survey(body, true)),
            Expr::Let(decls, _) => {
                let groups = decls.iter().filter(|decl| matches!(decl, Decl::Fun(_)));
                groups.for_each(|group| group.bodies(|body| deep(|| self.survey(body, true))));
            }
            _ => {}
        }
    }

    /// Whether every long call is a tail call, as in a program that is all in CPS.
    pub fn none_wait(&self) -> bool {
        self.waited_for.is_empty()
    }

    pub fn is_waited_for(&self, function: &Name) -> bool {
        self.waited_for.contains(function)
    }
}
