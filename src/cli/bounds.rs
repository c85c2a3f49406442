//! Refuses a program whose explanation would be too long to read, and take minutes and gigabytes to make.

use super::{Failure, output};
use crate::core::{Constant, ExprKind, Program};
use crate::diagnostic::{self, Diagnostic};
use crate::limits;
use crate::span::{Sources, Span};
use crate::teach::Detail;

/// A transform takes no more steps than this for each expression.
const STEPS_PER_EXPRESSION: usize = 3;

pub fn check_explainable(program: &Program, detail: Detail, sources: &Sources) -> Result<(), Failure> {
    let mut size: usize = 0;
    program.body.for_each_node(|expr| match &expr.kind {
        ExprKind::Constant(Constant::Datum(datum)) => size += 1 + datum.to_string().len() / 8,
        _ => size += 1,
    });
    let steps: usize = match detail {
        Detail::Result => 0,
        Detail::Steps(most) | Detail::Reductions(most) => most.min(STEPS_PER_EXPRESSION * size),
    };
    let refusal: Diagnostic = if size > limits::EXPLAINED_SIZE {
        limits::exceeded(Span::default(), "this program is too large to explain", limits::EXPLAINED_SIZE, "expressions")
            .with_hint("explain a part of it; or see its whole translation with `brack-to-cake --emit cps`")
    } else if size * steps > limits::EXPLAINED_STEPS {
        let what: &str = "this program is too large to show again at each step";
        limits::exceeded(Span::default(), what, limits::EXPLAINED_STEPS, "expressions for all steps together")
            .with_hint(format!("explain a part of it, or give `--limit {}`", limits::EXPLAINED_STEPS / size))
    } else {
        return Ok(());
    };
    Err(Failure::Source(diagnostic::render(&[refusal], sources, output::wants_colour(&std::io::stderr()))))
}
