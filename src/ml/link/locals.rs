//! Gives each local variable an id of its own, so that later passes need not think about scope.
//!
//! `fn x => (fn x => x) x  =>  fn x#1 => (fn x#2 => x#2) x#1`
//!
//! It also leaves `case` as the only form that can fail to match:
//! `let val P = a in b end  =>  case a of P => b`

use crate::deep::deep;
use crate::ml::{Decl, Expr, Function, Name, Pattern, build};
use rustc_hash::FxHashMap;

pub struct Locals {
    pub next_id: u32,
    scope: FxHashMap<Name, u32>,
    /// Each binding in scope, with the id that it hides.
    trail: Vec<(Name, Option<u32>)>,
}

impl Locals {
    pub fn from(next_id: u32) -> Locals {
        Locals { next_id, scope: FxHashMap::default(), trail: Vec::new() }
    }

    pub fn top_level(&mut self, decl: &mut Decl) {
        match decl {
            Decl::Fun(functions) => self.functions(functions),
            _ => decl.bodies_mut(|body| self.expr(body)),
        }
    }

    fn bind(&mut self, name: &mut Name) {
        self.trail.push((name.clone(), self.scope.insert(name.clone(), self.next_id)));
        name.id = self.next_id;
        self.next_id += 1;
    }

    fn leave(&mut self, mark: usize) {
        for (name, hidden) in self.trail.drain(mark..).rev() {
            match hidden {
                Some(id) => self.scope.insert(name, id),
                None => self.scope.remove(&name),
            };
        }
    }

    fn under(&mut self, patterns: &mut [Pattern], body: &mut Expr) {
        let mark: usize = self.trail.len();
        patterns.iter_mut().for_each(|pattern| pattern.variables_mut(&mut |name| self.bind(name)));
        self.expr(body);
        self.leave(mark);
    }

    fn functions(&mut self, functions: &mut [Function]) {
        functions.iter_mut().for_each(|function| self.under(&mut function.params, &mut function.body));
    }

    pub fn expr(&mut self, expr: &mut Expr) {
        match_by_case(expr);
        deep(|| match expr {
            Expr::Var(name) => name.id = self.scope.get(name).copied().unwrap_or(name.id),
            Expr::Fn(params, body) => self.under(params, body),
            Expr::Case(subject, arms) | Expr::Handle(subject, arms) => {
                self.expr(subject);
                arms.iter_mut().for_each(|(pattern, body)| self.under(std::slice::from_mut(pattern), body));
            }
            Expr::Let(decls, body) => {
                let mark: usize = self.trail.len();
                for decl in decls {
                    if let Decl::Fun(functions) = decl {
                        functions.iter_mut().for_each(|function| self.bind(&mut function.name));
                    }
                    self.top_level(decl);
                    if let Decl::Val(pattern, ..) = decl {
                        pattern.variables_mut(&mut |name| self.bind(name));
                    }
                }
                self.expr(body);
                self.leave(mark);
            }
            _ => expr.children_mut(|child| self.expr(child)),
        })
    }
}

fn match_by_case(expr: &mut Expr) {
    let Expr::Let(decls, body) = expr else { return };
    let can_fail = |decl: &Decl| matches!(decl, Decl::Val(pattern, ..) if !pattern.always_matches());
    while let Some(at) = decls.iter().rposition(can_fail) {
        let rest: Expr = build::let_in(decls.split_off(at + 1), body.take());
        if let Some(Decl::Val(pattern, _, value)) = decls.pop() {
            **body = build::case(value, vec![(pattern, rest)]);
        }
    }
    if decls.is_empty() {
        *expr = body.take();
    }
}
