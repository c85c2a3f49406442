//! Drops the code that the flow analysis found no way into.
//!
//! ```text
//! if test yes no   => test; yes      if test is never false
//! (* a b); rest    => rest           if a and b are numbers
//! ```

use super::tidy::tidy;
use crate::analysis::flow::Flow;
use crate::core::Prim;
use crate::core::types::Types;
use crate::deep::deep;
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
        // The error of a call that fits no clause lists the numbers of arguments that they take.
        let keeps_clauses: bool = flow.is_miscalled(term);
        if let Kind::Lambda(lambda) = &mut term.kind {
            let idle = lambda.clauses.iter_mut().zip(&entered).filter(|(_, entered)| !**entered);
            idle.for_each(|(clause, _)| clause.body = t::unspecified(span));
            let first: usize = entered.iter().position(|&entered| entered).unwrap_or(0);
            let mut kept = entered.iter().enumerate().map(|(index, &entered)| entered || index == first);
            lambda.clauses.retain(|_| keeps_clauses || kept.next() == Some(true));
        }
    });
    tidy(&mut program.body, &program.vars);
    program.body.walk_mut(&mut |term| {
        while let Kind::Let(None, effect, rest) = &mut term.kind
            && is_idle_arithmetic(effect, flow)
        {
            *term = rest.take();
        }
    });
}

/// Whether `term` is a number that is made of constants and variables by operations that cannot fail.
fn is_idle_arithmetic(term: &Term, flow: &Flow) -> bool {
    match &term.kind {
        Kind::PrimCall(Prim::Add | Prim::Subtract | Prim::Multiply | Prim::Square, operands) => {
            deep(|| operands.iter().all(|operand| is_idle_arithmetic(operand, flow)))
        }
        Kind::Constant(_) | Kind::Var(_) => flow.types(term).is_only(Types::NUMBER),
        _ => false,
    }
}
