//! Gives the copy of a procedure that is inlined the places at which its errors are to be reported.
//!
//! Code that has no place in the user's source, as library code has none, takes the place of the call. The user's own
//! code keeps its place, and remembers the call, which a report can then show as waiting.

use crate::deep::deep;
use crate::span::{Inlinings, Sources, Span};
use crate::term::{Kind, Term};
use rustc_hash::FxHashMap;

pub struct Mover<'a> {
    pub call: Span,
    pub sources: &'a Sources,
    pub inlinings: &'a mut Inlinings,
    /// The new key for each that the procedure has.
    pub keys: FxHashMap<u32, u32>,
}

impl Mover<'_> {
    /// For the body of the procedure.
    pub fn term(&mut self, term: &mut Term) {
        self.visit(term, true);
    }

    /// `is_waited_for` says whether `term` is outside every lambda, and so runs only while the call waits.
    fn visit(&mut self, term: &mut Term, is_waited_for: bool) {
        let key: u32 = term.span.inlined;
        if !self.sources.is_user(term.span) {
            term.span = if self.sources.is_user(self.call) { self.call } else { term.span };
        } else if is_waited_for {
            term.span.inlined = *self.keys.entry(key).or_insert_with(|| self.inlinings.add(key, self.call));
        }
        deep(|| match &mut term.kind {
            // A closure is called from elsewhere, and its errors belong there.
            Kind::Lambda(_) => {}
            Kind::Fix(bindings, body) => {
                bindings.iter_mut().for_each(|(_, lambda)| lambda.each_child_mut(|code| self.visit(code, false)));
                self.visit(body, is_waited_for);
            }
            _ => term.each_child_mut(|child| self.visit(child, is_waited_for)),
        });
    }
}
