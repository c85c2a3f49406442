//! A continuation as the closures that it is, each matched to the frames of the source that it stands for.
//!
//! In `plotkin` and `brack` there is a closure for each frame. In `one-pass` there is one for each call that is
//! waiting, and it stands for the frames from that call out to the body of its procedure, or to a join.

use super::executable::{Executable, Site};
use super::view::Stack;
use crate::core::{Expr, ExprKind, Prim, Var};
use crate::cps::Style;
use crate::machine::{Env, Machine, Stored, Value};
use crate::span::{Sources, Span};
use crate::teach::derive::last_parts;
use crate::teach::notation::layout::Node;
use crate::teach::notation::scheme::{self, Notation};
use crate::term::{Kind, Term};
use rustc_hash::{FxHashMap, FxHashSet};
use std::ops::Range;

/// A frame of the source.
pub struct Hole<'p> {
    pub expr: &'p Expr,
    /// The part that is being evaluated; a frame of marks has none.
    pub part: Option<&'p Expr>,
    /// Its position in the stack that is shown.
    pub shown: usize,
}

/// The source's continuation.
pub struct Left<'p> {
    pub holes: Vec<Hole<'p>>,
    pub stack: Stack,
}

#[derive(Debug)]
pub struct Closure {
    /// The variable by which the closure before it, or the call, names it.
    pub name: String,
    /// Its code, with the values of its variables in their places.
    pub text: String,
    pub span: Span,
    /// The positions in the source's stack that it stands for.
    pub frames: Range<usize>,
}

/// What a part of an expression can end with.
#[derive(Default)]
struct Ends {
    spans: FxHashSet<Span>,
    exprs: FxHashSet<*const Expr>,
}

pub struct Chains<'p> {
    executable: &'p Executable,
    sources: &'p Sources,
    width: usize,
    terms: FxHashMap<u32, &'p Term>,
    nodes: FxHashMap<u32, Node>,
    ends: FxHashMap<*const Expr, Ends>,
}

impl<'p> Chains<'p> {
    pub fn new(executable: &'p Executable, sources: &'p Sources, width: usize) -> Chains<'p> {
        let mut terms: FxHashMap<u32, &Term> = FxHashMap::default();
        let all: &'p Term = &executable.terms.body;
        all.walk(&mut |term| terms.extend(matches!(term.kind, Kind::Admin(..)).then_some((term.label, term))));
        Chains { executable, sources, width, terms, nodes: FxHashMap::default(), ends: FxHashMap::default() }
    }

    /// The closures of `k` as far as the source's frames are shown, and what the last of them holds.
    pub fn of(
        &mut self,
        machine: &Machine<'p>,
        mut k: Option<Value<'p>>,
        left: &Left<'p>,
        variable: &dyn Fn(Var, Env) -> Option<String>,
    ) -> (Vec<Closure>, Option<(String, &'static str)>) {
        let mut closures: Vec<Closure> = Vec::new();
        let (mut name, mut next, mut in_library): (String, usize, bool) = (self.executable.k().to_owned(), 0, false);
        let end: &'static str = loop {
            let Some(Value::Proc { lambda, env, .. }) = k else { return (closures, None) };
            let (label, outer): (u32, Option<Var>) = match self.executable.site_of(lambda) {
                Some(Site::Continuation { label, outer, .. }) => (*label, *outer),
                Some(Site::Halt(_)) => break "the end of the program",
                _ => break "nothing: the handler of a raise must not return",
            };
            let span: Span = self.terms[&label].span;
            let is_join: bool = outer.is_some_and(|outer| self.executable.joins.contains(&outer));
            let Some(holes) = self.holes(&left.holes, next, span, is_join) else { break "…" };
            next = holes.end;
            let frames: Range<usize> = left.holes[holes.start].shown..left.holes[holes.end - 1].shown + 1;
            if let Some(last) = closures.last_mut().filter(|_| !self.is_naive()) {
                last.frames.end = last.frames.end.max(frames.start);
            }
            let is_library: bool = !self.sources.is_user(span);
            let own: String = match outer.filter(|_| !is_library) {
                Some(outer) => self.executable.terms.vars[outer].name.to_string(),
                None => self.executable.k().to_owned(),
            };
            let name: String = std::mem::replace(&mut name, own);
            match closures.last_mut() {
                Some(last) if is_library && in_library => last.frames.end = frames.end,
                _ if is_library => {
                    let frame = &left.stack.frames[frames.start];
                    let text: String = format!("(lambda (v) {}v {}{})", frame.before, self.executable.k(), frame.after);
                    closures.push(Closure { name, text, span, frames });
                }
                _ => {
                    let text: String = self.text(label, &|var| variable(var, env));
                    closures.push(Closure { name, text, span, frames });
                }
            }
            in_library = is_library;
            k = match outer
                .and_then(|outer| machine.memory().lookup(env, outer))
                .map(|loc| &machine.memory().store[loc])
            {
                Some(Stored::Variable(_, value)) => value.clone(),
                _ => None,
            };
        };
        (closures, Some((name, end)))
    }

    fn is_naive(&self) -> bool {
        matches!(self.executable.style, Style::Plotkin | Style::Brack)
    }

    fn text(&mut self, label: u32, variable: &dyn Fn(Var) -> Option<String>) -> String {
        let Executable { terms, forms, style, .. } = self.executable;
        let forms = Some(&**forms).filter(|_| !self.is_naive());
        let notation = Notation { mixed: *style == Style::Selective, forms, ..Notation::default() };
        let node: &Node =
            self.nodes.entry(label).or_insert_with(|| scheme::part(self.terms[&label], &terms.vars, notation));
        node.abridged(self.width, variable)
    }

    /// The frames, from `next` on, for the closure that was made at `span`. If what it holds `is_join`, the closure
    /// that follows takes over within the same procedure.
    fn holes(&mut self, holes: &[Hole<'p>], next: usize, span: Span, is_join: bool) -> Option<Range<usize>> {
        let is_naive: bool = self.is_naive();
        let mut fits =
            |hole: &Hole<'p>| hole.part.is_some_and(|part| is_naive || self.ends(part).spans.contains(&span));
        let start: usize = next + holes[next..].iter().position(&mut fits)?;
        let mut end: usize = start + 1;
        while !is_naive
            && !is_join
            && let Some(outer) = holes.get(end)
            && self.ends(outer.part.unwrap_or(outer.expr)).exprs.contains(&std::ptr::from_ref(holes[end - 1].expr))
        {
            end += 1;
        }
        Some(start..end)
    }

    fn ends(&mut self, part: &'p Expr) -> &Ends {
        self.ends.entry(std::ptr::from_ref(part)).or_insert_with(|| {
            let (mut ends, mut work): (Ends, Vec<&Expr>) = (Ends::default(), vec![part]);
            while let Some(expr) = work.pop() {
                ends.spans.insert(expr.span);
                ends.exprs.insert(expr);
                work.extend(last_parts(expr).into_iter().chain(receiver(expr).map(|lambda| &lambda.body)));
            }
            ends
        })
    }
}

/// The clause of the lambda in `(call/cc (lambda (k) body))`, which the transforms do not count as a procedure.
pub fn receiver(expr: &Expr) -> Option<&crate::core::Clause> {
    let ExprKind::Call(operator, operands) = &expr.kind else { return None };
    match (&operator.kind, &operands.first()?.kind) {
        (ExprKind::Primitive(Prim::CallCc), ExprKind::Lambda(lambda)) => lambda.clauses.first(),
        _ => None,
    }
}
