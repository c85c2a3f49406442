//! What `run` adds to the report of an error: an excerpt of the source, and the calls that were waiting.

use crate::core::{ExprKind, Program, Role};
use crate::diagnostic::{self, quoted};
use crate::ml::eval::Trace;
use crate::pipeline::Traced;
use crate::span::{Sources, Span};
use rustc_hash::{FxHashMap, FxHashSet};

/// The most lines for waiting calls.
const SHOWN: usize = 10;
/// With this many calls waiting when memory runs out, a recursion is the likely cause.
const DEEP: usize = 1000;

pub struct Backtrace<'a> {
    pub program: &'a Program,
    pub sources: &'a Sources,
    pub traced: &'a Traced,
}

impl Backtrace<'_> {
    fn span(&self, place: u32) -> Option<Span> {
        self.traced.spans.get((place as usize).checked_sub(1)?).copied()
    }

    /// `FILE:LINE: `, with which every back end starts a report.
    pub fn prefix(&self, place: u32) -> String {
        self.span(place).map(|span| format!("{}: ", self.line(span))).unwrap_or_default()
    }

    fn line(&self, span: Span) -> String {
        format!("{}:{}", self.sources.file(span).map_or("", |file| &file.name), self.sources.line(span))
    }

    /// The excerpt and the list of calls, if there is anything to say.
    pub fn show(&self, trace: &Trace, colour: bool) -> Option<String> {
        let mut calls: Vec<Span> = self.calls(trace);
        let culprit: Span = self.span(trace.place).or(calls.first().copied())?;
        // The call that failed is not waiting for anything.
        if trace.place != 0 && calls.first() == Some(&original(culprit)) {
            calls.remove(0);
        }
        let mut text: String = diagnostic::excerpt_alone(culprit, self.sources, colour);
        let runs: Vec<&[Span]> = calls.chunk_by(|one, next| one == next).collect();
        text.extend((!runs.is_empty()).then_some("\nwaiting calls, innermost first:"));
        let unlisted: usize = trace.depth - trace.innermost.len();
        for (index, run) in runs.iter().enumerate().take(SHOWN) {
            let call: Vec<&str> = self.sources.text(run[0]).split_whitespace().take(40).collect();
            text += &format!("\n  {}: {}", self.line(run[0]), quoted(&call.join(" ")));
            text.extend(self.procedure_around(run[0]).map(|name| format!(" in {name}")));
            match run.len() {
                1 => {}
                count if index + 1 == runs.len() && unlisted > 0 => text += &format!(", {count} times or more"),
                count => text += &format!(", {count} times"),
            }
        }
        let more: usize = unlisted + runs.iter().skip(SHOWN).map(|run| run.len()).sum::<usize>();
        text.extend((more > 0).then(|| format!("\n  and {more} more")));
        Some(text)
    }

    /// Names the procedure in which most of the innermost calls wait, if very many do.
    pub fn recursion(&self, trace: &Trace) -> Option<String> {
        let mut counts: FxHashMap<Span, usize> = FxHashMap::default();
        self.calls(trace).into_iter().for_each(|call| *counts.entry(call).or_default() += 1);
        let (commonest, _) = counts.into_iter().max_by_key(|&(call, count)| (count, call.file, call.start))?;
        let name: String = self.procedure_around(commonest).filter(|_| trace.depth >= DEEP)?;
        Some(format!("the recursion in {name} is {} calls deep: see whether it ever ends", trace.depth))
    }

    /// The waiting calls, innermost first, with those that the optimiser has inlined.
    fn calls(&self, trace: &Trace) -> Vec<Span> {
        let inlined = |span: Span| self.traced.inlinings.calls(span).take(SHOWN + 1);
        let mut frames: Vec<Span> = trace.innermost.iter().filter_map(|&place| self.span(place)).collect();
        let failed: Option<Span> = self.span(trace.place).filter(|&span| frames.first() != Some(&span));
        frames.splice(..0, failed);
        let calls = frames.into_iter().flat_map(|span| std::iter::once(span).chain(inlined(span)));
        let mut calls: Vec<Span> = calls.filter(|&span| self.sources.is_user(span)).map(original).collect();
        // The copy of a library procedure has the place of its call throughout, and makes calls of its own.
        let library: FxHashSet<Span> = self.library_calls();
        calls.dedup_by(|outer, inner| outer == inner && library.contains(inner));
        calls
    }

    /// The places of the user's calls of library procedures.
    fn library_calls(&self) -> FxHashSet<Span> {
        let mut calls: FxHashSet<Span> = FxHashSet::default();
        self.program.body.for_each_node(|expr| {
            if let ExprKind::Call(operator, _) = &expr.kind
                && matches!(operator.kind, ExprKind::Var(var) if self.program.vars[var].role == Role::Library)
            {
                calls.insert(expr.span);
            }
        });
        calls
    }

    /// The name of the innermost procedure that has one and holds `span`.
    fn procedure_around(&self, span: Span) -> Option<String> {
        let mut found: Option<&str> = None;
        self.program.body.for_each_node(|expr| {
            if let ExprKind::Lambda(lambda) = &expr.kind
                && expr.span != span
                && expr.span.file == span.file
                && (expr.span.start..expr.span.end).contains(&span.start)
            {
                found = lambda.name.as_deref().or(found);
            }
        });
        found.map(quoted)
    }
}

fn original(span: Span) -> Span {
    Span { inlined: 0, ..span }
}
