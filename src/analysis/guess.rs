//! Guesses the types of the numeric arguments, and of the keys of searches, that the flow analysis could not pin down.

use super::demand::{self, Demands};
use super::flow::Flow;
use super::functions::Functions;
use super::uses::Uses;
use crate::core::primitives::{Numbers, Typing};
use crate::core::types::Types;
use crate::core::{Prim, Var};
use crate::term::{Kind, Program, Term};
use petgraph::unionfind::UnionFind;
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Clone)]
pub struct Guess {
    /// For each parameter, the test that its argument is likely to pass, if any.
    pub guards: Vec<Option<Prim>>,
    /// Some call may well fail a test, as where a sum of floats starts from an exact 0.
    pub mixed: bool,
}

/// By function. One with no guard at all is left out.
pub type Guesses = FxHashMap<Var, Guess>;

/// In nodes.
const LARGEST_SEARCH: usize = 80;

/// The most searches that are copied for symbols.
const MOST_SEARCHES: usize = 16;

pub fn guess(program: &Program, flow: &Flow) -> Guesses {
    let mut guesses: Guesses = guess_numbers(program, flow);
    let mut searches: Vec<(Var, Guess)> = vec![];
    program.body.walk(&mut |term| {
        let Kind::Fix(bindings, _) = &term.kind else { return };
        let others = bindings.iter().filter(|(function, _)| !guesses.contains_key(function));
        searches.extend(others.filter_map(|(function, lambda)| Some((*function, guess_key(*function, lambda, flow)?))));
    });
    guesses.extend(searches.into_iter().take(MOST_SEARCHES));
    guesses
}

/// A small loop that compares one of its arguments with thing after thing is likely to be looking for a symbol.
fn guess_key(function: Var, lambda: &Term, flow: &Flow) -> Option<Guess> {
    lambda.size_within(LARGEST_SEARCH)?;
    let params: &[Var] = &lambda.clauses()[0].formals.required;
    let (mut compared, mut turns): (Vec<Var>, Vec<&[Term]>) = Default::default();
    lambda.walk(&mut |term| match &term.kind {
        Kind::PrimCall(prim, operands) if prim.typing == Typing::Equivalence => {
            let may_be_symbol = |it: &Term| it.as_datum().is_none() && flow.types(it).meets(Types::SYMBOL);
            compared.extend(operands.iter().filter(|_| operands.iter().all(may_be_symbol)).filter_map(Term::as_var));
        }
        Kind::Call { operator, operands, .. } if operator.as_var() == Some(function) => turns.push(operands),
        _ => {}
    });
    let is_key = |&(position, &param): &(usize, &Var)| {
        let stays: bool = !turns.is_empty() && turns.iter().all(|operands| operands[position].as_var() == Some(param));
        stays && compared.contains(&param) && flow.var(param).types != Types::SYMBOL
    };
    let (key, _) = params.iter().enumerate().find(is_key)?;
    Some(Guess { guards: (0..params.len()).map(|it| (it == key).then_some(Prim::IsSymbol)).collect(), mixed: true })
}

/// Numbers that meet in arithmetic form a family, and are likely to be of one type.
fn guess_numbers(program: &Program, flow: &Flow) -> Guesses {
    let Program { body: term, vars: variables, .. } = program;
    let (functions, uses) = (Functions::of(term), Uses::of(term));
    let demands = Demands::of(program, &functions, flow);
    let first_label = variables.count();
    let mut families: UnionFind<usize> = UnionFind::new(first_label + flow.labels());
    let member = |term: &Term| term.named_var().map_or(first_label + term.label as usize, |var| var.0 as usize);
    let (mut reals, mut integers, mut joined) = (vec![], vec![], vec![]);
    let mut passed: FxHashMap<Var, Vec<Types>> = FxHashMap::default();
    term.walk(&mut |term| match &term.kind {
        Kind::PrimCall(prim, operands) if prim.is_arithmetic() => {
            for operand in operands.iter().filter(|operand| !flow.types(operand).within(Types::INT)) {
                joined.push((member(term), member(operand)));
                reals.extend(flow.types(operand).meets(Types::OWN_REAL).then(|| member(operand)));
            }
            integers.extend((prim.numbers == Numbers::Division).then(|| member(term)));
        }
        Kind::PrimCall(prim, operands) => {
            reals.extend(operands.get(1).filter(|_| demand::fills_floats(term, 1, flow)).map(member));
            let indices = (0..operands.len()).filter(|&position| prim.accepted(position) == Types::NATURAL);
            integers.extend(indices.map(|position| member(&operands[position])));
        }
        Kind::Let(Some(var), init, _) => joined.push((var.0 as usize, member(init))),
        Kind::Call { operator, operands, .. } => {
            for (param, operand) in functions.parameters(operator).iter().zip(operands) {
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
        let (likely, test) = if real { (Types::REAL, Prim::IsFlonum) } else { (Types::INT, Prim::IsExactInteger) };
        let numeric = demands.types(param).meets(Types::NUMBER) && !variables.has_location(param);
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
    let guesses = functions.iter().map(|(function, params)| {
        let (guards, misses): (Vec<Option<Prim>>, Vec<bool>) =
            params.iter().map(|&param| guess(param, uses.get(function).recursive)).unzip();
        (function, Guess { guards, mixed: misses.contains(&true) })
    });
    guesses.filter(|(_, guess)| guess.guards.iter().any(Option::is_some)).collect()
}
