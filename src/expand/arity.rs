//! Warns of calls that must fail, because the procedure does not take that many arguments.

use crate::core::{Binding, Expr, ExprKind, Lambda, Program, Var};
use crate::diagnostic::{Diagnostic, quoted};
use crate::limits;
use crate::span::Sources;
use rustc_hash::FxHashMap;

/// The fewest and the most arguments that a clause takes.
type Range = (usize, Option<usize>);

pub fn warnings(program: &Program, sources: &Sources) -> Vec<Diagnostic> {
    let known: FxHashMap<Var, &Expr> = known_values(program);
    let mut warnings: Vec<Diagnostic> = Vec::new();
    program.body.for_each_node(|call| {
        if let ExprKind::Call(operator, operands) = &call.kind
            && warnings.len() <= limits::MESSAGES
        {
            let value: &Expr = match &operator.kind {
                ExprKind::Var(var) => known.get(var).copied().unwrap_or(operator),
                _ => operator,
            };
            warnings.extend(check(call, operator, value, operands.len(), sources));
        }
    });
    warnings
}

/// The init of each variable that is never assigned.
fn known_values(program: &Program) -> FxHashMap<Var, &Expr> {
    fn defined(bindings: &[Binding]) -> impl Iterator<Item = (Var, &Expr)> {
        bindings.iter().filter_map(|binding| Some((binding.var?, &binding.init)))
    }
    let mut known: FxHashMap<Var, &Expr> = defined(&program.library).collect();
    program.body.for_each_node(|expr| match &expr.kind {
        ExprKind::Letrec(bindings, _) | ExprKind::LetrecStar(bindings, _) => known.extend(defined(bindings)),
        ExprKind::Call(operator, operands) => {
            if let ExprKind::Lambda(lambda) = &operator.kind
                && let [clause] = &lambda.clauses[..]
            {
                known.extend(clause.formals.required.iter().copied().zip(operands));
            }
        }
        _ => {}
    });
    known.retain(|var, _| !program.vars[*var].assigned);
    known
}

/// The warning for `call`, whose `operator` is known to have `value`.
fn check(call: &Expr, operator: &Expr, value: &Expr, given: usize, sources: &Sources) -> Option<Diagnostic> {
    let (name, ranges): (Option<&str>, Vec<Range>) = match &value.kind {
        ExprKind::Primitive(prim) if !prim.accepts(given) => (Some(prim.name), vec![(prim.min, prim.max)]),
        ExprKind::Lambda(lambda) if !lambda.clauses.iter().any(|clause| clause.formals.accepts(given)) => {
            (lambda.name.as_deref(), ranges(lambda))
        }
        _ => return None,
    };
    // An alias or a renaming import may have given it another name.
    let written: &str = sources.text(operator.span);
    let name: Option<&str> = if written.is_empty() || written.starts_with(['(', '[']) { name } else { Some(written) };
    let name: String = name.map_or_else(|| "this procedure".to_owned(), quoted);
    let warning: Diagnostic =
        Diagnostic::warning(call.span, format!("{name} takes {}, but is given {given}", describe(ranges)))
            .with_hint("this call will fail if it is ever made");
    let defined_elsewhere: bool = sources.is_user(value.span) && value.span != operator.span;
    Some(if defined_elsewhere { warning.with_related(value.span, "defined here") } else { warning })
}

fn ranges(lambda: &Lambda) -> Vec<Range> {
    let counts = lambda.clauses.iter().map(|clause| (clause.formals.required.len(), clause.formals.rest));
    counts.map(|(count, rest)| (count, rest.is_none().then_some(count))).collect()
}

/// "1 argument", "1 to 3 arguments", "0 or at least 2 arguments".
fn describe(mut ranges: Vec<Range>) -> String {
    ranges.sort_unstable();
    ranges.dedup_by(|(next_min, next_max), (_, max)| {
        let touches: bool = max.is_none_or(|max| *next_min <= max + 1);
        if touches {
            *max = max.zip(*next_max).map(|(one, other)| one.max(other));
        }
        touches
    });
    let words = ranges.iter().map(|range| match *range {
        (min, None) => format!("at least {min}"),
        (min, Some(max)) if min == max => min.to_string(),
        (min, Some(max)) => format!("{min} {} {max}", if max == min + 1 { "or" } else { "to" }),
    });
    let words: String = words.collect::<Vec<String>>().join(" or ");
    match ranges[..] {
        [] => "no number of arguments".to_owned(),
        [(1, None | Some(1))] => words + " argument",
        _ => words + " arguments",
    }
}
