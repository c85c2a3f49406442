//! Guesses the types of the numeric arguments that the flow analysis could not pin down.

use super::demand;
use super::flow::{Flow, typing};
use super::variables::Variables;
use crate::core::Var;
use crate::core::types::Types;
use crate::cps::{Kind, Term};
use petgraph::unionfind::UnionFind;
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Clone)]
pub struct Guess {
    /// For each parameter, the test that its argument is likely to pass, if any.
    pub guards: Vec<Option<&'static str>>,
    /// Some call may well fail a test, as where a sum of floats starts from an exact 0.
    pub mixed: bool,
}

/// Numbers that meet in arithmetic form a family, and are likely to be of one type.
pub fn guess(term: &Term, flow: &Flow, variables: &Variables) -> FxHashMap<Var, Guess> {
    let (parameters, demands) = (demand::parameters(term), demand::demands(term, flow, variables));
    let first_label = variables.vars.count();
    let mut last_label = 0;
    term.walk(&mut |term| last_label = last_label.max(term.label as usize));
    let mut families: UnionFind<usize> = UnionFind::new(first_label + last_label + 1);
    let member = |term: &Term| term.named_var().map_or(first_label + term.label as usize, |var| var.0 as usize);
    let (mut reals, mut integers, mut joined) = (vec![], vec![], vec![]);
    let mut passed: FxHashMap<Var, Vec<Types>> = FxHashMap::default();
    term.walk(&mut |term| match &term.kind {
        Kind::PrimCall(prim, operands) if typing::is_arithmetic(prim) => {
            for operand in operands.iter().filter(|operand| !flow.types(operand).within(Types::INT)) {
                joined.push((member(term), member(operand)));
                reals.extend(flow.types(operand).meets(Types::OWN_REAL).then(|| member(operand)));
            }
            integers.extend(matches!(prim.name, "quotient" | "remainder" | "modulo").then(|| member(term)));
        }
        Kind::PrimCall(prim, operands) => {
            reals.extend(operands.get(1).filter(|_| demand::fills_floats(term, 1, flow)).map(member));
            let indices = (0..operands.len()).filter(|&position| typing::accepted(prim, position) == Types::NATURAL);
            integers.extend(indices.map(|position| member(&operands[position])));
        }
        Kind::Let(Some(var), init, _) => joined.push((var.0 as usize, member(init))),
        Kind::Call { operator, operands, .. } => {
            let params = operator.as_var().and_then(|function| parameters.get(&function));
            for (param, operand) in params.copied().unwrap_or_default().iter().zip(operands) {
                joined.push((param.0 as usize, member(operand)));
                passed.entry(*param).or_default().extend(Some(flow.types(operand)).filter(|types| !types.is_empty()));
                reals.extend(flow.types(operand).meets(Types::OWN_REAL).then(|| member(operand)));
            }
        }
        _ => {}
    });
    for (first, second) in joined {
        families.union(first, second);
    }
    let [reals, integers] = [reals, integers]
        .map(|members| members.into_iter().map(|member| families.find_mut(member)).collect::<FxHashSet<usize>>());

    let mut guess = |param: Var, recursive: bool| {
        let (family, types) = (families.find_mut(param.0 as usize), flow.var(param).types);
        let real = !types.meets(Types::INT) || reals.contains(&family) && !integers.contains(&family);
        let (likely, test) = if real { (Types::REAL, "%flonum?") } else { (Types::INT, "exact-integer?") };
        let numeric = demands[param.0 as usize].meets(Types::NUMBER) && !variables[param].mutable;
        if real && !reals.contains(&family) {
            return (None, false);
        }
        // If no other number can come, one test at the use does as well, except around a loop.
        let other_numbers = types.meets(Types::NUMBER - likely);
        let guard =
            (numeric && types.meets(likely) && (other_numbers || recursive && !types.within(likely))).then_some(test);
        let misses = passed.get(&param).into_iter().flatten().any(|types| !types.meets(likely));
        (
            guard,
            guard.is_some() && (misses || !other_numbers || types.meets(Types::OWN_REAL) && types.meets(Types::INT)),
        )
    };
    let guesses = parameters.into_iter().map(|(function, params)| {
        let (guards, misses): (Vec<Option<&'static str>>, Vec<bool>) =
            params.iter().map(|&param| guess(param, variables[function].recursive)).unzip();
        (function, Guess { guards, mixed: misses.contains(&true) })
    });
    guesses.filter(|(_, guess)| guess.guards.iter().any(Option::is_some)).collect()
}
