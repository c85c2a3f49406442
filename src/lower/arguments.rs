//! Procedures that take their arguments as a list, and the names that they carry.

use super::primitives;
use crate::ml::build::{case, con, int, string, var};
use crate::ml::{Expr, Name, Pattern};

/// A clause: its parameters, the one for the list of any more, and its body.
pub struct Arm {
    pub required: Vec<Name>,
    pub rest: Option<Name>,
    pub body: Expr,
}

/// Picks the clause that fits the arguments in `list`. No clause may be hidden by one before it.
pub fn match_arguments(who: Option<&str>, list: &Name, clauses: Vec<Arm>) -> Expr {
    let counts =
        |has_rest: bool| clauses.iter().filter(move |arm| arm.rest.is_some() == has_rest).map(|arm| arm.required.len());
    let (exact, least): (Vec<usize>, Option<usize>) = (counts(false).collect(), counts(true).min());
    let arm = |Arm { required, rest, body }: Arm| {
        let items = required.into_iter().map(Pattern::Var);
        let before = |tail: Pattern, item: Pattern| Pattern::Cons(Box::new(item), Box::new(tail));
        match rest {
            Some(rest) => (items.rfold(Pattern::Var(rest), before), body),
            None => (Pattern::List(items.collect()), body),
        }
    };
    let mut arms: Vec<(Pattern, Expr)> = clauses.into_iter().map(arm).collect();
    if least.is_none_or(|least| (0..least).any(|count| !exact.contains(&count))) {
        arms.push((
            Pattern::Wildcard,
            primitives::wrong_count(int(0), who.unwrap_or("lambda"), exact, least, var(list)),
        ));
    }
    case(var(list), arms)
}

/// A boxed procedure with the name that messages show.
pub fn with_name(name: &str, procedure: Expr) -> Expr {
    con("Named", vec![string(name), procedure])
}
