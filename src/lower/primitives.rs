//! Primitives to ML: called directly, or as values.
//!
//! ```text
//! (car x)  =>  car at x
//! car      =>  Proc (ref (fn k => fn ts => case ts of [t] => k (car 0 t) | _ => wrong_count 0 "car" [1] false ts))
//! ```

use super::Context;
use crate::core::Prim;
use crate::core::types::Types;
use crate::ml::build::{self, app, case, con, int, lambda, new_ref, string};
use crate::ml::{Expr, Name, Pattern};

/// Calls a primitive that is not a control primitive. A predicate gives an ML `bool`.
///
/// The arguments may be evaluated in any order.
pub fn call(prim: Prim, at: Expr, args: Vec<Expr>) -> Expr {
    if !prim.accepts(args.len()) {
        return misfit(prim, at, Expr::List(args));
    }
    match prim.shortcut {
        Some((count, function)) if count == args.len() => placed(prim, function, at, args),
        _ if prim.max == Some(prim.min) => placed(prim, prim.ml, at, args),
        _ => placed(prim, prim.ml, at, vec![Expr::List(args)]),
    }
}

/// What [`call`] gives, as a `value`.
pub fn boxed(prim: Prim, result: Expr) -> Expr {
    if prim.result == Types::BOOLEAN { build::call("of_bool", vec![result]) } else { result }
}

pub fn arity_error(at: Expr, who: &str, args: Expr) -> Expr {
    build::call("arity_error", vec![at, string(who), args])
}

/// As [`arity_error`], for a procedure that takes one of `counts` arguments, or any number from `least` up.
pub fn wrong_count(at: Expr, who: &str, mut counts: Vec<usize>, least: Option<usize>, args: Expr) -> Expr {
    counts.retain(|&count| least.is_none_or(|least| count < least));
    counts.sort_unstable();
    let counts = Expr::List(counts.into_iter().chain(least).map(int).collect());
    build::call("wrong_count", vec![at, string(who), counts, Expr::Bool(least.is_some()), args])
}

fn misfit(prim: Prim, at: Expr, args: Expr) -> Expr {
    let counts: Vec<usize> = prim.max.map(|max| (prim.min..=max).collect()).unwrap_or_default();
    wrong_count(at, prim.name, counts, prim.max.is_none().then_some(prim.min), args)
}

fn placed(prim: Prim, function: &str, at: Expr, mut args: Vec<Expr>) -> Expr {
    if args.is_empty() {
        args.push(build::unit());
    }
    if prim.can_fail() {
        args.insert(0, at);
    }
    build::call(function, args)
}

impl Context<'_> {
    /// The primitive as a `value`, which takes a continuation and a list of arguments.
    pub fn primitive(&mut self, prim: Prim) -> Expr {
        match prim {
            Prim::CallCc => return con("CallCC", vec![]),
            Prim::Apply => return con("Apply", vec![]),
            _ => {}
        }
        if !self.procedures.contains_key(&prim) {
            let [k, ts] = ["k", "ts"].map(|hint| self.fresh(hint));
            let body: Expr = self.primitive_body(prim, &k, &ts);
            let value: Expr = con("Proc", vec![new_ref(lambda(vec![k, ts], body))]);
            let name: Name =
                self.define(&format!("prim_{}", if prim.is_control() { prim.name } else { prim.ml }), value);
            self.procedures.insert(prim, name);
        }
        Expr::Var(self.procedures[&prim].clone())
    }

    fn primitive_body(&mut self, prim: Prim, k: &Name, ts: &Name) -> Expr {
        let list = || Expr::Var(ts.clone());
        let give = |result: Expr| app(Expr::Var(k.clone()), vec![boxed(prim, result)]);
        let whole = || give(placed(prim, prim.ml, int(0), vec![list()]));
        let mut arms: Vec<(Pattern, Expr)> = Vec::new();
        match prim.max {
            None if prim.min == 0 => return whole(),
            None => {
                let item = |rest: Pattern, _| Pattern::Cons(Box::new(Pattern::Wildcard), Box::new(rest));
                arms.push(((0..prim.min).fold(Pattern::Wildcard, item), whole()));
            }
            Some(max) if max > prim.min => {
                arms.extend((prim.min..=max).map(|count| (Pattern::List(vec![Pattern::Wildcard; count]), whole())));
            }
            Some(count) => {
                let names: Vec<Name> = (0..count).map(|_| self.fresh("t")).collect();
                let args: Vec<Expr> = names.iter().cloned().map(Expr::Var).collect();
                let body: Expr = if prim == Prim::OnError {
                    Expr::Seq(vec![build::call("on_error", args), give(con("Unspecified", vec![]))])
                } else {
                    give(call(prim, int(0), args))
                };
                arms.push((Pattern::List(names.into_iter().map(Pattern::Var).collect()), body));
            }
        }
        arms.push((Pattern::Wildcard, misfit(prim, int(0), list())));
        case(list(), arms)
    }
}
