//! Keeps the old `cake`'s parser from taking exponential time.
//!
//! It reads the last arm of a match twice, unless that arm is itself a bare `case`, so the time doubles with each
//! last arm around an expression. An arm that is never taken makes the real one no longer the last:
//!
//! `case v of A => a | B => BIG  =>  case v of A => a | B => BIG | _ => raise Bind`

use super::Fresh;
use crate::ml::build::unreachable;
use crate::ml::{Expr, Name, Pattern};

/// The most nodes that the parser may read again for one arm.
const MOST_REREAD: usize = 300;

/// Gives the number of nodes that the parser reads.
pub fn guard(expr: &mut Expr, fresh: &mut Fresh) -> usize {
    let (mut total, mut last): (usize, usize) = (1, 0);
    expr.children_mut(|child| {
        last = guard(child, fresh);
        total += last;
    });
    match expr {
        Expr::Case(_, arms) | Expr::Handle(_, arms) if matches!(arms.last(), Some((_, Expr::Case(..)))) => {}
        Expr::Case(..) | Expr::Handle(..) if last <= MOST_REREAD => total += last,
        Expr::Case(_, arms) => arms.push((Pattern::Wildcard, unreachable())),
        Expr::Handle(_, arms) => {
            let other: Name = fresh.local("other");
            arms.push((Pattern::Var(other.clone()), Expr::Raise(Box::new(Expr::Var(other)))));
        }
        _ => {}
    }
    total
}
