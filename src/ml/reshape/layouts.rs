//! Opens a pair with one test, where it would first be tested for the layout of cyclic data and then for its own.
//!
//! ```text
//! case (case v of Pair a d => Cons (!a) (!d) | other => other) of Cons x y => BODY | _ => ELSE
//!   =>  case v of Cons x y => BODY | Pair a d => let val x = !a val y = !d in BODY end | _ => ELSE
//!   =>  let val y = case v of Cons _ y1 => y1 | Pair a d => !d | _ => ELSE in BODY end
//! ```
//!
//! The first is for a small `BODY`. The second is for one that uses only one field, if `ELSE` never returns.

use super::Fresh;
use crate::ml::build::{case, let_in, val, var};
use crate::ml::{Decl, Expr, Linked, Name, Pattern};
use rustc_hash::FxHashSet;

/// The most nodes in a body that is copied.
const MOST_COPIED: usize = 40;

pub fn open_once(linked: &mut Linked, fresh: &mut Fresh) {
    for item in &mut linked.values {
        item.decl.bodies_mut(|body| rewrite(body, &mut FxHashSet::default(), fresh));
    }
    rewrite(&mut linked.main, &mut FxHashSet::default(), fresh);
}

/// Adds the variables that `expr` names to `used`.
fn rewrite(expr: &mut Expr, used: &mut FxHashSet<u32>, fresh: &mut Fresh) {
    expr.children_mut(|child| rewrite(child, used, fresh));
    if let Expr::Var(name) = expr {
        used.insert(name.id);
    } else if let Some(opened) = opened_once(expr, used, fresh) {
        *expr = opened;
    }
}

fn opened_once(expr: &mut Expr, used: &FxHashSet<u32>, fresh: &mut Fresh) -> Option<Expr> {
    let Expr::Case(inner, arms) = expr else { return None };
    let Expr::Case(subject, conversions) = &mut **inner else { return None };
    let [(rare @ Pattern::Con(..), Expr::Con(built, parts)), (Pattern::Var(other), Expr::Var(same))] = &conversions[..]
    else {
        return None;
    };
    let [(Pattern::Con(wanted, fields), body), (Pattern::Wildcard, otherwise)] = &mut arms[..] else { return None };
    if other != same || built != wanted || matches!(rare, Pattern::Con(from, _) if from == built) {
        return None;
    }
    let mut needed: Vec<(usize, Name)> = vec![];
    for (position, field) in fields.iter().enumerate() {
        let Pattern::Var(name) = field else { return None };
        needed.extend(used.contains(&name.id).then(|| (position, name.clone())));
    }
    let choice = |own: Vec<Pattern>, [usual, seldom, otherwise]: [Expr; 3]| {
        vec![(Pattern::Con(built.clone(), own), usual), (rare.clone(), seldom), (Pattern::Wildcard, otherwise)]
    };
    if body.size_up_to(MOST_COPIED + 1) <= MOST_COPIED {
        let named: Vec<Decl> = needed.into_iter().map(|(position, name)| val(name, parts[position].clone())).collect();
        let copy: Expr = fresh.copy(&let_in(named, body.clone()));
        return Some(case(subject.take(), choice(fields.clone(), [body.take(), copy, otherwise.take()])));
    }
    let ([(position, name)], Expr::Raise(_)) = (&needed[..], &otherwise) else { return None };
    let (field, mut own) = (fresh.local(&name.text), vec![Pattern::Wildcard; fields.len()]);
    own[*position] = Pattern::Var(field.clone());
    let selected: Expr = case(subject.take(), choice(own, [var(&field), parts[*position].clone(), otherwise.take()]));
    Some(let_in(vec![val(name.clone(), selected)], body.take()))
}
