//! Derivations: a transform rule by rule, and administrative redexes contracted one at a time.
//!
//! No rule is written a second time here. Each step of a derivation is the real transform, run on the program
//! with the parts that are still to come wrapped in marked lambdas, whose translations are shown as `⟦e⟧`.

use super::Section;
use super::code::counted;
use super::explain::{self, Translation};
use super::names::Numbering;
use super::scheme::{Notation, Pending};
use super::sketch::{Sketcher, let_clause};
use crate::core::{self, Clause, Expr, ExprKind, Formals, Lambda, Role, Var};
use crate::cps::Style;
use crate::deep::deep;
use crate::optimise::reduce;
use crate::span::Sources;
use crate::term::{Kind, Program, Term};
use rustc_hash::FxHashSet;

/// Starts the name of a marked lambda; the number of the part follows. No name in a program has a NUL and this.
const MARK: &str = "\0part ";

const ONE_PASS_NOTE: &str = "In every rule, a part that calls only primitives is trivial and stays in place, \
    and a continuation that would be needed twice is given a name.";

/// The contractions of a translation, at most `limit` of them.
pub fn reductions(translation: &Translation, limit: usize, width: usize) -> Vec<Section> {
    let mut program: Program = translation.program.clone();
    let notation = Notation { focus_redex: true, ..translation.notation };
    let total: usize = translation.redexes;
    let steps = (0..=total.min(limit)).map(|done| {
        let title: String = match done {
            0 => format!("{}: {}", translation.style.name(), counted(total, "administrative redex")),
            _ if done == total => format!("Contraction {done} of {total}: normal form"),
            _ => format!("Contraction {done} of {total}"),
        };
        let code = explain::show(&program, notation, width);
        reduce::step(&mut program.body);
        Section { title, code, notes: cut_note(done, total, limit) }
    });
    steps.collect()
}

fn cut_note(done: usize, total: usize, limit: usize) -> Vec<String> {
    Vec::from_iter(
        (done == limit && done < total).then(|| format!("Stopped at {done} of {total}; --limit allows more.")),
    )
}

/// The rules that make a translation, at most `limit` of them, outermost and leftmost first.
pub fn derivation(
    source: &core::Program,
    translation: &Translation,
    sources: &Sources,
    limit: usize,
    width: usize,
) -> Vec<Section> {
    let style: Style = translation.style;
    let mut nodes: Vec<&Expr> = Vec::new();
    source.body.for_each_node(|expr| nodes.push(expr));
    let serious: FxHashSet<*const Expr> = serious_parts(&nodes);
    let parts: Vec<usize> = parts(&nodes, style, &serious);
    let sketcher = Sketcher { vars: &source.vars };
    let mut numbering = Numbering::default();
    let steps = (0..=parts.len().min(limit)).map(|done| {
        let mut partial: core::Program = source.clone();
        let operator: Option<Var> = (style == Style::OnePass).then(|| partial.vars.fresh("?", Role::Free));
        Wrapper { parts: &parts[done..], operator, index: 0 }.wrap(&mut partial.body);
        let (mut program, _) = explain::transform(&partial, style, sources);
        numbering.apply(&mut program, &|term| marked(term).is_some());
        let text = |index: usize| format!("⟦{}⟧", sketcher.expr(nodes[index], width / 2));
        let finder = Finder { style, next: parts.get(done).copied(), text: &text };
        let code = explain::show(
            &program,
            Notation { pending: Some(&|term| finder.find(term)), ..translation.notation },
            width,
        );
        let title: String = match done.checked_sub(1).map(|last| nodes[parts[last]]) {
            None => format!("{}: {}", style.name(), counted(parts.len(), "step")),
            Some(expr) => format!("{done}. {}", rule(expr, style, serious.contains(&std::ptr::from_ref(expr)))),
        };
        let mut notes: Vec<String> = cut_note(done, parts.len(), limit);
        notes.extend((done == 0 && style == Style::OnePass).then(|| ONE_PASS_NOTE.to_owned()));
        Section { title, code, notes }
    });
    steps.collect()
}

/// The expressions that call a procedure other than a primitive. `nodes` has each before its parts.
fn serious_parts(nodes: &[&Expr]) -> FxHashSet<*const Expr> {
    let mut serious: FxHashSet<*const Expr> = FxHashSet::default();
    for &expr in nodes.iter().rev() {
        let has = |part: &Expr| serious.contains(&std::ptr::from_ref(part));
        let mut is_serious: bool = match &expr.kind {
            ExprKind::Lambda(_) => continue,
            ExprKind::Call(operator, _) => match (&operator.kind, let_clause(operator)) {
                (_, Some(clause)) => has(&clause.body),
                (ExprKind::Primitive(prim), _) => prim.is_control(),
                _ => true,
            },
            _ => false,
        };
        expr.for_each_child(|part| is_serious |= has(part));
        serious.extend(is_serious.then_some(std::ptr::from_ref(expr)));
    }
    serious
}

/// The positions in `nodes` that take a step each. One-pass leaves a trivial part of an expression as it is.
fn parts(nodes: &[&Expr], style: Style, serious: &FxHashSet<*const Expr>) -> Vec<usize> {
    let lambdas = nodes.iter().filter_map(|expr| match &expr.kind {
        ExprKind::Lambda(lambda) if !lambda.is_let => Some(lambda),
        _ => None,
    });
    let bodies: FxHashSet<*const Expr> =
        lambdas.flat_map(|lambda| &lambda.clauses).map(|clause| std::ptr::from_ref(&clause.body)).collect();
    let takes_step = |&index: &usize| {
        let expr: *const Expr = nodes[index];
        style != Style::OnePass || index == 0 || serious.contains(&expr) || bodies.contains(&expr)
    };
    (0..nodes.len()).filter(takes_step).collect()
}

/// Wraps the outermost of `parts`: `e => (lambda () e)`, or with an operator `e => (? (lambda () e))`.
struct Wrapper<'a> {
    parts: &'a [usize],
    operator: Option<Var>,
    index: usize,
}

impl Wrapper<'_> {
    fn wrap(&mut self, expr: &mut Expr) {
        if self.parts.binary_search(&self.index).is_err() {
            self.index += 1;
            return deep(|| expr.for_each_child_mut(|part| self.wrap(part)));
        }
        let name = Some(format!("{MARK}{}", self.index).into());
        expr.for_each_node(|_| self.index += 1);
        let span = expr.span;
        let body: Expr = std::mem::replace(expr, Expr { kind: ExprKind::Begin(Vec::new()), span });
        let lambda = Lambda { name, clauses: vec![Clause { formals: Formals::default(), body }], is_let: false };
        let kind = ExprKind::Lambda(Box::new(lambda));
        expr.kind = match self.operator {
            Some(var) => ExprKind::Call(Box::new(Expr { kind: ExprKind::Var(var), span }), vec![Expr { kind, span }]),
            None => kind,
        };
    }
}

/// The part that a marked lambda stands for.
fn marked(term: &Term) -> Option<usize> {
    let Kind::Lambda(lambda) = &term.kind else { return None };
    lambda.name.as_ref()?.strip_prefix(MARK)?.parse().ok()
}

/// Recognises what each style makes of a marked lambda.
struct Finder<'a> {
    style: Style,
    next: Option<usize>,
    text: &'a dyn Fn(usize) -> String,
}

impl Finder<'_> {
    fn find<'t>(&self, term: &'t Term) -> Option<Pending<'t>> {
        let (operands, continuation): (&[Term], Option<&Term>) = match &term.kind {
            Kind::Admin(parameters, body) if self.style == Style::Plotkin => match &body.kind {
                Kind::Jump(k, operands) if k.as_var() == parameters.first().copied() => (operands, None),
                _ => return None,
            },
            Kind::Jump(k, operands) => (operands, Some(k)),
            Kind::Call { conts, operands, .. } => (operands, conts.first()),
            _ => return None,
        };
        let index: usize = marked(operands.first()?).filter(|_| operands.len() == 1)?;
        let operator = (self.style != Style::Plotkin).then_some("▷");
        Some(Pending { text: (self.text)(index), is_next: self.next == Some(index), operator, continuation })
    }
}

/// The name of the rule for `expr`, and its equation.
fn rule(expr: &Expr, style: Style, is_serious: bool) -> String {
    let is_let: bool = matches!(&expr.kind, ExprKind::Call(operator, _) if let_clause(operator).is_some());
    let is_primitive = |test: fn(core::Prim) -> bool| matches!(&expr.kind, ExprKind::Call(operator, _) if matches!(operator.kind, ExprKind::Primitive(prim) if test(prim)));
    // The name, the left side, and the right side in plotkin, brack and one-pass.
    let (name, left, right): (&str, &str, [&str; 3]) = match &expr.kind {
        ExprKind::Lambda(_) => ("lambda", "λx. e", ["k (λx k. ⟦e⟧ k)", "k (λx k. ⟦e⟧ ▷ k)", "k (λx k. ⟦e⟧ ▷ k)"]),
        _ if style == Style::OnePass && !is_serious => ("trivial", "t", ["k t"; 3]),
        ExprKind::Constant(_) | ExprKind::Primitive(_) => ("constant", "c", ["k c"; 3]),
        ExprKind::Var(_) => ("variable", "x", ["k x"; 3]),
        _ if style == Style::OnePass && is_let => ("let", "let x = a in b", ["⟦a⟧ ▷ λx. ⟦b⟧ ▷ k"; 3]),
        _ if style == Style::OnePass && is_primitive(|prim| prim == core::Prim::CallCc) => {
            ("call/cc", "call/cc (λc. e)", ["let c = throw-to k in ⟦e⟧ ▷ k"; 3])
        }
        _ if style == Style::OnePass && is_primitive(|prim| !prim.is_control()) => {
            ("primitive", "op a", ["⟦a⟧ ▷ λv. k (op v)"; 3])
        }
        ExprKind::Call(..) => (
            "call",
            "f a",
            [
                "⟦f⟧ (λt. ⟦a⟧ (λu. t u k))",
                "let j = (λt. let i = (λu. t u k) in ⟦a⟧ ▷ i) in ⟦f⟧ ▷ j",
                "⟦f⟧ ▷ λu. ⟦a⟧ ▷ λv. u v k",
            ],
        ),
        ExprKind::If(..) => (
            "if",
            "if a b c",
            [
                "⟦a⟧ (λt. if t (⟦b⟧ k) (⟦c⟧ k))",
                "let j = (λt. if t (⟦b⟧ ▷ k) (⟦c⟧ ▷ k)) in ⟦a⟧ ▷ j",
                "⟦a⟧ ▷ λv. if v (⟦b⟧ ▷ k) (⟦c⟧ ▷ k)",
            ],
        ),
        ExprKind::Begin(_) => {
            ("begin", "a; b", ["⟦a⟧ (λt. ⟦b⟧ k)", "let j = (λt. ⟦b⟧ ▷ k) in ⟦a⟧ ▷ j", "⟦a⟧ ▷ λv. ⟦b⟧ ▷ k"])
        }
        ExprKind::Set(..) => (
            "set!",
            "x := a",
            [
                "⟦a⟧ (λt. x := t; k unspecified)",
                "let j = (λt. x := t; k unspecified) in ⟦a⟧ ▷ j",
                "⟦a⟧ ▷ λv. k (x := v)",
            ],
        ),
        ExprKind::Letrec(..) | ExprKind::LetrecStar(..) => (
            "letrec",
            "letrec x = a in b",
            [
                "cells x in ⟦a⟧ (λt. x := t; ⟦b⟧ k)",
                "cells x in let j = (λt. x := t; ⟦b⟧ ▷ k) in ⟦a⟧ ▷ j",
                "letrec x = a in ⟦b⟧ ▷ k",
            ],
        ),
        ExprKind::WithMark { .. } => (
            "wcm",
            "wcm a b",
            [
                "⟦a⟧ (λt. ⟦b⟧ k #t (mark flag marks t))",
                "let j = (λt. ⟦b⟧ ▷ k, #t, mark flag marks t) in ⟦a⟧ ▷ j",
                "⟦a⟧ ▷ λv. marks := mark flag marks v; flag := #t; ⟦b⟧ ▷ k",
            ],
        ),
        ExprKind::LetMarks { .. } => (
            "marks",
            "let m = marks in b",
            ["let m = marks in ⟦b⟧ k", "let m = marks in ⟦b⟧ ▷ k", "let m = marks in ⟦b⟧ ▷ k"],
        ),
    };
    match style {
        Style::Plotkin => format!("{name}: ⟦{left}⟧ = λk. {}", right[0]),
        Style::Brack => format!("{name}: ⟦{left}⟧ ▷ k = {}", right[1]),
        Style::OnePass | Style::Selective => format!("{name}: ⟦{left}⟧ ▷ k = {}", right[2]),
    }
}
