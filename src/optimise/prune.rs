//! Drops the code that the flow analysis found no way into.
//!
//! ```text
//! if test yes no   => test; yes      if test is never false
//! ```

use super::tidy::tidy;
use crate::analysis::flow::{Field, Flow, MANY, Sort};
use crate::core::types::Types;
use crate::term::build::{self as t, Binder};
use crate::term::{Kind, Program, Term};

pub fn prune(program: &mut Program, flow: &Flow) {
    program.body.walk_mut(&mut |term| {
        let span = term.span;
        if let Kind::If(test, yes, no) = &mut term.kind {
            let taken = match flow.types(test) {
                Types::FALSE => no,
                types if !types.meets(Types::FALSE) => yes,
                _ => return,
            };
            // A test with no value never returns, and nothing that follows it counts.
            let rest = if flow.types(test).is_empty() { t::unspecified(span) } else { taken.take() };
            let label = term.label;
            *term = Term { label, ..Binder::Let(None, test.take()).around(rest, span) };
        }
        let entered: Vec<bool> = (0..term.clauses().len()).map(|index| flow.is_entered(term, index)).collect();
        let keeps_clauses: bool = is_miscalled(term, flow);
        if let Kind::Lambda(lambda) = &mut term.kind {
            let idle = lambda.clauses.iter_mut().zip(&entered).filter(|(_, entered)| !**entered);
            idle.for_each(|(clause, _)| clause.body = t::unspecified(span));
            let first: usize = entered.iter().position(|&entered| entered).unwrap_or(0);
            let mut kept = entered.iter().enumerate().map(|(index, &entered)| entered || index == first);
            lambda.clauses.retain(|_| keeps_clauses || kept.next() == Some(true));
        }
    });
    tidy(&mut program.body, &program.vars);
}

/// Whether `term` is a lambda that may get a number of arguments which none of its clauses takes. The error then lists
/// the numbers that they do take.
fn is_miscalled(term: &Term, flow: &Flow) -> bool {
    let Some(class) = term.origin().and(flow.term(term).class(Sort::Procedure)) else { return false };
    let takes = |count: usize| {
        let mut formals = term.clauses().iter().map(|clause| &clause.formals);
        formals.any(|formals| formals.accepts(count) && (count < MANY || formals.rest.is_some()))
    };
    (0..=MANY).any(|count| !flow.field(class, Field::Called(count)).types.is_empty() && !takes(count))
}
