//! The free variables of a program that is explained, with the hints that `run` would give for them.

use super::notation::sketch::clipped;
use crate::core::{ExprKind, Program, Role, Var};
use crate::diagnostic::Diagnostic;
use crate::span::Span;
use rustc_hash::FxHashSet;

/// More names than this are counted and not listed.
const MOST_LISTED: usize = 20;

#[derive(Clone)]
pub struct Free {
    pub name: String,
    /// Its first use.
    pub span: Span,
    pub hint: Option<String>,
}

/// `strict` gives the messages about the program when free variables are not allowed.
pub fn free_variables(program: &Program, strict: impl FnOnce() -> Vec<Diagnostic>) -> Vec<Free> {
    let (mut seen, mut free): (FxHashSet<Var>, Vec<Free>) = Default::default();
    program.body.for_each_node(|expr| {
        if let ExprKind::Var(var) | ExprKind::Set(var, _) = expr.kind
            && program.vars[var].role == Role::Free
            && seen.insert(var)
        {
            free.push(Free { name: program.vars[var].name.to_string(), span: program.vars[var].span, hint: None });
        }
    });
    for message in if free.is_empty() { Vec::new() } else { strict() } {
        if let Some(variable) = free.iter_mut().find(|variable| variable.span == message.span) {
            variable.hint = message.hint;
        }
    }
    free
}

/// A sentence that lists them, and one for each hint.
pub fn sentences(free: &[Free]) -> Vec<String> {
    let mut names: Vec<String> = free.iter().take(MOST_LISTED).map(|one| clipped(&one.name, 60)).collect();
    names.extend((free.len() > MOST_LISTED).then(|| format!("and {} more", free.len() - MOST_LISTED)));
    let plural: &str = if free.len() == 1 { "" } else { "s" };
    let list = (!free.is_empty()).then(|| format!("Free variable{plural}: {}", names.join(", ")));
    let hint = |one: &Free| Some(format!("{} is not defined: {}", clipped(&one.name, 60), one.hint.as_ref()?));
    list.into_iter().chain(free.iter().filter_map(hint)).collect()
}
