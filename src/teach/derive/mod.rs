//! Derivations: a transform rule by rule, and administrative redexes contracted one at a time.
//!
//! No rule is written a second time here. Each step of a derivation is the real transform, run on the program
//! with the parts that are still to come wrapped in marked lambdas, whose translations are shown as `⟦e⟧`.

mod parts;
mod rules;

pub use parts::last_parts;

use super::Section;
use crate::core::{self, Clause, Expr, ExprKind, Formals, Lambda, Role, Var};
use crate::cps::Style;
use crate::deep::deep;
use crate::optimise::reduce;
use crate::span::Sources;
use crate::teach::explain::{self, Translation};
use crate::teach::notation::code::counted;
use crate::teach::notation::forms::Forms;
use crate::teach::notation::names::Numbering;
use crate::teach::notation::scheme::{Notation, Pending};
use crate::teach::notation::sketch::Sketcher;
use crate::term::{Kind, Origin, Program, Term};
use parts::Parts;

/// The contractions of a translation, at most `limit` of them.
pub fn reductions(translation: &Translation, limit: usize, width: usize) -> Vec<Section> {
    let mut program: Program = translation.program.clone();
    let notation = Notation { focus_redex: true, ..translation.notation() };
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
        (done == limit && done < total).then(|| format!("Stopped at {done} of {total}; explain --limit allows more.")),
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
    let source: &core::Program = &translation.forms.renamed(source);
    let facts: Parts = Parts::of(source);
    let nodes: &[&Expr] = &facts.nodes;
    let takes_step = |&index: &usize| style != Style::OnePass || facts.takes_step(nodes[index]);
    let parts: Vec<usize> = (0..nodes.len()).filter(takes_step).collect();
    let (no_forms, uses_marks) = (Forms::default(), uses_marks(source, translation));
    // A rule is about the core language, so only `one-pass`, which keeps their shape, shows derived forms.
    let forms: &Forms = translation.notation().forms.filter(|_| !translation.lambda).unwrap_or(&no_forms);
    let sketcher = Sketcher { vars: &source.vars, forms };
    let sketch = if translation.lambda { Sketcher::in_lambda_calculus } else { Sketcher::expr };
    let mut numbering = Numbering::default();
    let steps = (0..=parts.len().min(limit)).map(|done| {
        let mut partial: core::Program = source.clone();
        let operator: Option<Var> = (style == Style::OnePass).then(|| partial.vars.fresh("?", Role::Free));
        Wrapper { parts: &parts[done..], operator, index: 0 }.wrap(&mut partial.body);
        let (mut program, _) = explain::transform(&partial, style, sources);
        numbering.apply(&mut program, &|term| marked(term).is_some());
        let text = |index: usize| format!("⟦{}⟧", sketch(sketcher, nodes[index], width / 2));
        let finder = Finder { style, next: parts.get(done).copied(), text: &text };
        let code = explain::show(
            &program,
            Notation { pending: Some(&|term| finder.find(term)), ..translation.notation() },
            width,
        );
        let title: String = match done.checked_sub(1).map(|last| nodes[parts[last]]) {
            None => format!("{}: {}", style.name(), counted(parts.len(), "step")),
            Some(expr) => format!("{done}. {}", rules::rule(expr, style, &facts, uses_marks)),
        };
        let mut notes: Vec<String> = cut_note(done, parts.len(), limit);
        notes.extend(rules::departures(style, uses_marks).into_iter().filter(|_| done == 0));
        Section { title, code, notes }
    });
    steps.collect()
}

fn uses_marks(source: &core::Program, translation: &Translation) -> bool {
    let mut found: bool = translation.program.conts.len() > 1;
    let library = source.library.iter().map(|binding| &binding.init).filter(|_| translation.style == Style::OnePass);
    for root in library.chain([&source.body]) {
        root.for_each_node(|expr| found |= matches!(expr.kind, ExprKind::WithMark { .. } | ExprKind::LetMarks { .. }));
    }
    found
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
        let part: Option<u32> = Some(self.index as u32);
        expr.for_each_node(|_| self.index += 1);
        let span = expr.span;
        let body: Expr = std::mem::replace(expr, Expr { kind: ExprKind::Begin(Vec::new()), span });
        let lambda =
            Lambda { name: None, clauses: vec![Clause { formals: Formals::default(), body }], is_let: false, part };
        let kind = ExprKind::Lambda(Box::new(lambda));
        expr.kind = match self.operator {
            Some(var) => ExprKind::Call(Box::new(Expr { kind: ExprKind::Var(var), span }), vec![Expr { kind, span }]),
            None => kind,
        };
    }
}

/// The part that a marked lambda stands for.
fn marked(term: &Term) -> Option<usize> {
    if let Some(Origin::Part(index)) = term.origin() { Some(index as usize) } else { None }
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
