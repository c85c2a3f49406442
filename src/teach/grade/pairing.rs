//! Which of the answer's definitions is the CPS of each of the source's procedures.

use super::{Finding, Text};
use crate::core::{Binding, Expr, ExprKind, Lambda, Program, Role, Var};
use crate::diagnostic::{Diagnostic, quoted};
use crate::span::Span;
use crate::teach::derive::last_parts;
use crate::teach::notation::code::counted;
use crate::teach::notation::sketch::is_top_level;
use std::rc::Rc;

/// The CPS of `f` may be called `f` with one of these after it. Where there are several, the first counts.
const SUFFIXES: [&str; 7] = ["&", "/k", "-k", "-cps", "/cps", "-c", ""];

/// A top-level definition of a procedure.
#[derive(Clone)]
pub struct Procedure<'p> {
    pub var: Var,
    pub name: Rc<str>,
    pub init: &'p Expr,
    pub lambda: &'p Lambda,
}

pub struct Pair<'p> {
    pub source: Procedure<'p>,
    pub answer: Option<Procedure<'p>>,
    /// The source's top level names it, so the trial calls it.
    pub is_tried: bool,
}

pub struct Pairing<'p> {
    pub pairs: Vec<Pair<'p>>,
}

fn bindings(program: &Program) -> (&[Binding], &Expr) {
    match &program.body.kind {
        ExprKind::LetrecStar(bindings, body) if is_top_level(&program.body) => (bindings, body),
        _ => (&[], &program.body),
    }
}

/// The top-level definitions whose value is a lambda, perhaps inside a `let`, but for those of record types.
pub fn procedures(Text { program, sources }: Text<'_>) -> Vec<Procedure<'_>> {
    let procedure = |binding: &'_ Binding| binding.var.filter(|&var| program.vars[var].role == Role::Source);
    let mut found: Vec<Procedure> = Vec::new();
    for (binding, var) in bindings(program).0.iter().filter_map(|binding| Some((binding, procedure(binding)?))) {
        let mut value: &Expr = &binding.init;
        while let [last] = last_parts(value)[..] {
            value = last;
        }
        if let ExprKind::Lambda(lambda) = &value.kind
            && sources.is_user(value.span)
            && !is_of_record(lambda)
        {
            found.push(Procedure { var, name: program.vars[var].name.clone(), init: &binding.init, lambda });
        }
    }
    found
}

pub fn defines(program: &Program, name: &str) -> bool {
    bindings(program).0.iter().filter_map(|binding| binding.var).any(|var| &*program.vars[var].name == name)
}

/// The procedures of the record types that are defined at the top level.
pub fn record_procedures(program: &Program) -> impl Iterator<Item = Var> {
    let is_record = |binding: &&Binding| matches!(&binding.init.kind, ExprKind::Lambda(lambda) if is_of_record(lambda));
    bindings(program).0.iter().filter(is_record).filter_map(|binding| binding.var)
}

fn is_of_record(lambda: &Lambda) -> bool {
    let Some(ExprKind::Call(operator, _)) = lambda.clauses.first().map(|clause| &clause.body.kind) else {
        return false;
    };
    matches!(operator.kind, ExprKind::Primitive(prim) if prim.name.starts_with("%record"))
}

pub fn arity(procedure: &Procedure) -> Option<usize> {
    match &procedure.lambda.clauses[..] {
        [only] if only.formals.rest.is_none() => Some(only.formals.required.len()),
        _ => None,
    }
}

impl<'p> Pair<'p> {
    /// The answer, unless it has left the procedure as it was, without a continuation.
    pub fn converted(&self) -> Option<&Procedure<'p>> {
        self.answer.as_ref().filter(|answer| arity(answer).is_none() || arity(answer) != arity(&self.source))
    }
}

impl<'p> Pairing<'p> {
    pub fn of(source: Text<'p>, answer: Text<'p>) -> Pairing<'p> {
        let (own, answers): (Vec<Procedure>, Vec<Procedure>) = (procedures(source), procedures(answer));
        let (bindings, body) = bindings(source.program);
        let others = bindings.iter().filter(|binding| own.iter().all(|one| Some(one.var) != binding.var));
        let mut named: Vec<Var> = Vec::new();
        for root in others.map(|binding| &binding.init).chain([body]) {
            root.for_each_node(|expr| named.extend(if let ExprKind::Var(var) = expr.kind { Some(var) } else { None }));
        }
        let pair = |procedure: &Procedure<'p>| {
            let names = SUFFIXES.iter().map(|suffix| (suffix, format!("{}{suffix}", procedure.name)));
            let mut names =
                names.filter(|(suffix, name)| suffix.is_empty() || own.iter().all(|other| *other.name != *name));
            let answer = names.find_map(|(_, name)| answers.iter().find(|one| *one.name == name)).cloned();
            Pair { source: procedure.clone(), answer, is_tried: named.contains(&procedure.var) }
        };
        Pairing { pairs: own.iter().map(pair).collect() }
    }

    /// What keeps the answer from being run. A procedure that only other procedures call need not be in it.
    pub fn findings(&self, answer: Text<'_>) -> Vec<Finding> {
        let finding = |pair: &Pair| {
            let name: String = quoted(&pair.source.name);
            let Some(own) = &pair.answer else {
                let diagnostic = Diagnostic::error(Span::default(), format!("the answer does not define {name}"))
                    .with_hint(format!("call it {name} or {}", quoted(&format!("{}&", pair.source.name))));
                return pair.is_tried.then_some(Finding { kind: "missing", diagnostic });
            };
            let (wanted, given): (usize, usize) = (arity(&pair.source)? + 1, arity(own)?);
            let message: String =
                format!("{} has {}, and in CPS it has {wanted}", quoted(&own.name), counted(given, "parameter"));
            let diagnostic = Diagnostic::error(answer.program.vars[own.var].span, message)
                .with_hint("it takes the source's parameters, and then its continuation");
            (given != wanted && (pair.is_tried || pair.converted().is_some()))
                .then_some(Finding { kind: "parameters", diagnostic })
        };
        self.pairs.iter().filter_map(finding).collect()
    }
}
