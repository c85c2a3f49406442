//! Which variables are taken apart, and so are worth holding unboxed.

use super::flow::{Field, Flow, Sort, typing};
use super::variables::Variables;
use crate::core::Var;
use crate::core::types::Types;
use crate::cps::{Kind, Term};
use rustc_hash::FxHashMap;

/// The parameters of each function.
pub fn parameters(term: &Term) -> FxHashMap<Var, &[Var]> {
    let mut parameters = FxHashMap::default();
    term.walk(&mut |term| {
        if let Kind::Fix(bindings, _) = &term.kind {
            parameters.extend(bindings.iter().map(|(var, lambda)| (*var, &lambda.clauses()[0].formals.required[..])));
        }
    });
    parameters
}

/// Whether this operand of `call` is what a new vector is filled with, whose later elements are floats.
pub fn fills_floats(call: &Term, position: usize, flow: &Flow) -> bool {
    let class =
        flow.term(call).class(Sort::Vector).filter(|_| position == 1 && call.as_call_of("make-vector").is_some());
    class.is_some_and(|class| flow.field(class, Field::Element).types.meets(Types::OWN_REAL))
}

/// For each variable, the types as which a primitive uses it, itself or after it is passed to a function.
pub fn demands(term: &Term, flow: &Flow, variables: &Variables) -> Vec<Types> {
    let parameters = parameters(term);
    let mut demands = vec![Types::NEVER; variables.vars.count()];
    let mut passed_as: FxHashMap<Var, Vec<Var>> = FxHashMap::default();
    let mut pending: Vec<(Var, Types)> = vec![];
    term.walk(&mut |term| match &term.kind {
        Kind::PrimCall(prim, operands) => {
            for (position, operand) in operands.iter().enumerate() {
                let accepted = match prim.name {
                    _ if fills_floats(term, position, flow) => Types::NUMBER,
                    "inexact" | "sqrt" | "sin" | "cos" | "exp" => Types::NUMBER,
                    "eq?" | "eqv?" | "equal?" if operands.iter().any(|other| other.as_integer().is_some()) => {
                        Types::NUMBER
                    }
                    _ => typing::accepted(prim, position),
                };
                pending.extend(operand.named_var().filter(|_| accepted != Types::ANY).map(|var| (var, accepted)));
            }
        }
        Kind::Call { operator, operands, .. } => {
            let params = operator.as_var().and_then(|function| parameters.get(&function));
            pending.extend(operator.named_var().map(|var| (var, Types::PROCEDURE)));
            for (param, operand) in params.copied().unwrap_or_default().iter().zip(operands) {
                passed_as.entry(*param).or_default().extend(operand.named_var());
                if let Kind::PrimCall(prim, _) = operand.kind
                    && typing::is_arithmetic(prim)
                {
                    pending.push((*param, prim.result & Types::NUMBER));
                }
            }
        }
        _ => {}
    });
    while let Some((var, types)) = pending.pop() {
        let demand = &mut demands[var.0 as usize];
        if !types.within(*demand) {
            *demand = *demand | types;
            pending.extend(passed_as.get(&var).into_iter().flatten().map(|&source| (source, types)));
        }
    }
    demands
}

/// For each variable, the number of places that take it apart as a pair.
pub fn accesses(term: &Term) -> FxHashMap<Var, u32> {
    let mut accesses: FxHashMap<Var, u32> = FxHashMap::default();
    term.walk(&mut |term| {
        if let Kind::PrimCall(prim, operands) = &term.kind
            && typing::accepted(prim, 0) == Types::PAIR
            && let Some(var) = operands[0].as_var()
        {
            *accesses.entry(var).or_default() += 1;
        }
    });
    accesses
}
