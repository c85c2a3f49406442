//! The shapes of recursion that decide where a function has to tick.

use crate::deep::deep;
use crate::ml::{Decl, Expr, Function, Name, Pattern};
use rustc_hash::FxHashSet;

/// Whether it goes once along a chain of objects, and so stops within the data that is live.
pub fn walks_data(function: &Function) -> bool {
    let walks = |(position, param): (usize, &Pattern)| match param {
        Pattern::Var(param) => follows_fields(function, position, param),
        _ => false,
    };
    most_calls(&function.body, &function.name) == 1 && function.params.iter().enumerate().any(walks)
}

/// Whether it calls itself once, and has more to do when that call returns.
pub fn works_on_return(function: &Function) -> bool {
    most_calls(&function.body, &function.name) == 1 && waits_for(&function.body, &function.name)
}

fn waits_for(expr: &Expr, function: &Name) -> bool {
    let calls = |part: &Expr| most_calls(part, function) > 0;
    deep(|| match expr {
        Expr::If(test, yes, no) => calls(test) || waits_for(yes, function) || waits_for(no, function),
        Expr::Case(subject, arms) => calls(subject) || arms.iter().any(|(_, arm)| waits_for(arm, function)),
        Expr::Let(decls, body) => {
            decls.iter().any(|decl| matches!(decl, Decl::Val(_, _, value) if calls(value))) || waits_for(body, function)
        }
        _ => most_calls(expr, function) > usize::from(expr.callee() == Some(function)),
    })
}

/// Whether every recursive call passes, at `position`, a field of the parameter there.
fn follows_fields(function: &Function, position: usize, param: &Name) -> bool {
    let (mut fields, mut all_smaller) = (FxHashSet::<Name>::default(), true);
    function.body.descendants(&mut |expr| match expr {
        Expr::Case(subject, arms) if selects(subject, param, &fields) => {
            for (pattern, _) in arms {
                if let Pattern::Con(_, parts) = pattern
                    && parts.len() > 1
                {
                    pattern.variables(&mut |name| _ = fields.insert(name.clone()));
                }
            }
        }
        Expr::Let(decls, _) => {
            for decl in decls {
                if let Decl::Val(Pattern::Var(name), _, value) = decl
                    && selects(value, param, &fields)
                {
                    fields.insert(name.clone());
                }
            }
        }
        Expr::App(_, arguments) if expr.callee() == Some(&function.name) => {
            let unchanged = matches!(&arguments[position], Expr::Var(name) if name == param);
            all_smaller &= !unchanged && selects(&arguments[position], param, &fields);
        }
        _ => {}
    });
    all_smaller
}

/// The most calls of `function` on any one path through `expr`.
fn most_calls(expr: &Expr, function: &Name) -> usize {
    let mut parts: Vec<usize> = vec![];
    expr.children(|child| parts.push(most_calls(child, function)));
    match expr {
        Expr::If(..) | Expr::Case(..) => parts[0] + parts[1..].iter().max().unwrap_or(&0),
        _ => parts.iter().sum::<usize>() + usize::from(expr.callee() == Some(function)),
    }
}

/// Whether `expr` is `param`, one of its `fields`, or taken from one of those.
fn selects(expr: &Expr, param: &Name, fields: &FxHashSet<Name>) -> bool {
    match expr {
        Expr::Var(name) => name == param || fields.contains(name),
        Expr::Deref(inner) => selects(inner, param, fields),
        Expr::Case(subject, arms) => {
            matches!(&arms[0].0, Pattern::Con(_, parts) if parts.len() > 1) && selects(subject, param, fields)
        }
        _ => false,
    }
}
