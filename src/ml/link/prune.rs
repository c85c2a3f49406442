//! Cuts a reached declaration down to what can run, and fits it to the target.
//!
//! ```text
//! case v of Unbuilt x => a | _ => b   =>  b
//! case v of A => a | B => b | _ => c  =>  case v of A => a | B => b           if there is no third constructor
//! case v of A => a                    =>  case v of A => a | _ => raise Bind  for Standard ML, which would warn
//! real_add                            =>  soft_add                            with soft floats
//! let a in let b in e end end         =>  let a b in e end
//! ```

use super::coverage::Coverage;
use super::reach::Reached;
use crate::ml::build::unreachable;
use crate::ml::{Decl, Expr, Pattern, Platform, build, platform};

pub struct Pruner<'a> {
    pub reached: &'a Reached,
    pub coverage: Coverage,
    pub target: Platform,
}

impl Pruner<'_> {
    pub fn expr(&self, expr: &mut Expr) {
        self.simplify(expr);
        if let Expr::Let(decls, body) = expr {
            self.simplify(body);
            while let Expr::Let(inner, rest) = &mut **body {
                decls.append(inner);
                **body = rest.take();
                self.simplify(body);
            }
            decls.iter_mut().for_each(|decl| decl.bodies_mut(|value| self.child(value)));
            body.children_mut(|child| self.expr(child));
            self.finish(body);
        } else {
            expr.children_mut(|child| self.expr(child));
            self.finish(expr);
        }
    }

    fn child(&self, expr: &mut Expr) {
        crate::deep::deep(|| self.expr(expr))
    }

    /// Drops dead arms, for as long as that brings another match to the top.
    fn simplify(&self, expr: &mut Expr) {
        loop {
            let handles: bool = matches!(expr, Expr::Handle(..));
            let (Expr::Case(subject, arms) | Expr::Handle(subject, arms)) = expr else { return };
            arms.retain(|(pattern, _)| self.reached.obstacle(pattern).is_none());
            let (useful, exhaustive) = self.coverage.check(arms.iter().map(|(pattern, _)| pattern));
            let mut useful = useful.into_iter();
            arms.retain(|_| useful.next() == Some(true));
            *expr = match &mut arms[..] {
                [] if handles => subject.take(),
                _ if handles => return,
                [] => bind(Pattern::Wildcard, subject.take(), unreachable()),
                [(pattern, body)] if pattern.always_matches() => bind(pattern.clone(), subject.take(), body.take()),
                _ if exhaustive || self.target != Platform::Sml => return,
                _ => return arms.push((Pattern::Wildcard, unreachable())),
            };
        }
    }

    /// Rewrites a node whose children are done.
    fn finish(&self, expr: &mut Expr) {
        match expr {
            Expr::Var(name) if name.id == 0 => {
                if let Some(twin) = self.reached.soft_twins.as_ref().and_then(|twins| twins.get(name)) {
                    *name = twin.clone();
                }
            }
            Expr::String(bytes) if self.target == Platform::CakeMl => {
                if let Some(call) = platform::escaped_string(bytes) {
                    *expr = call;
                }
            }
            Expr::Seq(items) if items.len() < 2 => *expr = items.pop().unwrap_or_else(build::unit),
            _ => {}
        }
    }
}

fn bind(pattern: Pattern, value: Expr, body: Expr) -> Expr {
    let mut binds: bool = false;
    pattern.variables(&mut |_| binds = true);
    if !binds && value.is_value() { body } else { build::let_in(vec![Decl::Val(pattern, None, value)], body) }
}
