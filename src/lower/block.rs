//! Straight-line ML under construction.

use crate::ml::build::{call, case, if_else, infix, let_in};
use crate::ml::{Decl, Expr, Op, Pattern};

/// A piece of ML that waits for the rest of its block.
pub enum Step {
    Decl(Decl),
    /// The rest is the arm of `pattern`.
    Match {
        subject: Expr,
        pattern: Pattern,
        others: Vec<(Pattern, Expr)>,
    },
}

impl Step {
    /// Evaluates an expression for its effect, if it has any.
    pub fn effect(effect: Expr) -> Option<Step> {
        (!is_repeatable(&effect)).then_some(Step::Decl(Decl::Val(Pattern::Wildcard, None, effect)))
    }
}

/// `last`, after these steps.
pub fn close(steps: Vec<Step>, mut last: Expr) -> Expr {
    let mut decls: Vec<Decl> = vec![];
    let around = |decls: &mut Vec<Decl>, body: Expr| let_in(decls.drain(..).rev().collect(), body);
    for step in steps.into_iter().rev() {
        match step {
            // let val x = e in x end => e
            Step::Decl(Decl::Val(Pattern::Var(name), None, value))
                if decls.is_empty() && matches!(&last, Expr::Var(result) if *result == name) =>
            {
                last = value;
            }
            Step::Decl(decl) => decls.push(decl),
            Step::Match { subject, pattern, others } => {
                last = case(subject, [(pattern, around(&mut decls, last))].into_iter().chain(others).collect());
            }
        }
    }
    around(&mut decls, last)
}

/// Whether `expr` can be written again at each use. Unlike [`Expr::is_atom`], which is about work at run time, this
/// takes a boxed integer, which `cake` folds, and refuses a string, each byte of which is code.
pub fn is_repeatable(expr: &Expr) -> bool {
    match expr {
        Expr::Var(_) | Expr::Int(_) | Expr::Bool(_) => true,
        Expr::Con(_, fields) => matches!(fields[..], [] | [Expr::Int(_)]),
        Expr::Tuple(parts) => parts.is_empty(),
        _ => false,
    }
}

/// An `if`, or the `andalso` or `orelse` that it amounts to.
pub fn conditional(test: Expr, yes: Expr, no: Expr) -> Expr {
    match (yes, no) {
        (Expr::Bool(true), Expr::Bool(false)) => test,
        (Expr::Bool(true), no) => infix(Op::OrElse, test, no),
        (yes, Expr::Bool(false)) => infix(Op::AndAlso, test, yes),
        (yes, no) => if_else(test, yes, no),
    }
}

/// A call that reports an error, as an expression of any type. The `raise` is never reached, but tells the ML compiler
/// that nothing has to be kept across the call.
pub fn never_returning(failing: Expr) -> Expr {
    Expr::Raise(Box::new(call("impossible", vec![failing])))
}
