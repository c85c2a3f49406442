//! Gives a function a fast copy for the types that its arguments are likely to have.
//!
//! ```text
//! fix fib = λn. … (fib (- n 1)) … in (fib (read))
//!   => fix fib = …, fib' = … in let x = (read) in if (exact-integer? x) (fib' x) (fib x)
//! ```
//!
//! Every call gets that test, those inside the copies too. The flow analysis then runs again: it finds
//! that the copy sees only integers, so that its own tests always pass, and `prune` drops them.
//!
//! The original is not expected to run, so it is *cold*: it calls only cold code, and functions that it
//! shares with the rest get a cold twin. Its odd types then stay out of the lists, closures and
//! continuations that the fast copy uses.

use crate::analysis::{Guess, Guesses};
use crate::core::{Prim, Var};
use crate::deep::deep;
use crate::term::build::{self as t, Binders};
use crate::term::{Kind, Program, Term, Variables};
use rustc_hash::{FxHashMap, FxHashSet};

/// Sizes in nodes: of a function that may be copied, of all the fast copies, and of all the cold twins.
const LARGEST: usize = 700;
const GROWTH: usize = 4000;
const COLD_GROWTH: usize = 1000;

/// Says whether it changed anything.
pub fn specialise(program: &mut Program, guesses: Guesses) -> bool {
    let Program { body: term, vars: variables, .. } = program;
    let mut pass = Specialise { variables, guesses, fast: FxHashMap::default(), cold: vec![], growth: GROWTH };
    pass.term(term);
    pass.isolate(term);
    !pass.fast.is_empty()
}

struct Specialise<'a> {
    variables: &'a mut Variables,
    guesses: Guesses,
    fast: FxHashMap<Var, Var>,
    cold: Vec<Var>,
    growth: usize,
}

impl Specialise<'_> {
    fn term(&mut self, term: &mut Term) {
        deep(|| match &mut term.kind {
            Kind::Fix(bindings, body) => {
                let copies: Vec<(Var, Term)> =
                    bindings.iter().filter_map(|(var, lambda)| self.copy(*var, lambda)).collect();
                bindings.extend(copies);
                for (var, lambda) in bindings {
                    if self.fast.contains_key(var) && !self.guesses[var].mixed {
                        chill(lambda);
                        self.cold.push(*var);
                    } else {
                        self.term(lambda);
                    }
                }
                self.term(body);
            }
            _ => {
                term.each_child_mut(|child| self.term(child));
                self.dispatch(term);
            }
        });
    }

    fn copy(&mut self, function: Var, lambda: &Term) -> Option<(Var, Term)> {
        let guess: &Guess = self.guesses.get(&function)?;
        self.growth -= lambda.size_within(LARGEST.min(self.growth))?;
        let names: [(Prim, &str); 2] = [(Prim::IsFlonum, "real"), (Prim::IsSymbol, "symbol")];
        let kind: &str = names.iter().find(|(test, _)| guess.guards.contains(&Some(*test))).map_or("int", |it| it.1);
        let (copy, renaming) = lambda.copy(self.variables);
        for (old, new) in renaming {
            if let Some(guess) = self.guesses.get(&old).cloned() {
                self.guesses.insert(new, guess);
            }
        }
        let fast = self.variables.variant(function, kind);
        self.fast.insert(function, fast);
        Some((fast, copy))
    }

    fn dispatch(&mut self, term: &mut Term) {
        let span = term.span;
        let Kind::Call { operator, operands, .. } = &mut term.kind else { return };
        let Some((&slow, &fast)) = operator.as_var().and_then(|function| self.fast.get_key_value(&function)) else {
            return;
        };
        let mut binders = Binders::default();
        let atoms: Vec<Term> = operands.drain(..).map(|operand| binders.atom(operand, self.variables)).collect();
        let call = |function: Var| t::call(t::var(function, span), atoms.clone(), span);
        let guards = self.guesses[&slow].guards.iter().zip(&atoms);
        let tests = guards.filter_map(|(guard, atom)| Some(t::prim_call((*guard)?, vec![atom.clone()], span)));
        *term = binders.around(tests.rfold(call(fast), |passed, test| t::if_else(test, passed, call(slow), span)));
    }

    /// Makes the twins, for each cold function whose callees all fit in what is left of the budget.
    fn isolate(&mut self, program: &mut Term) {
        let mut lambdas: FxHashMap<Var, &Term> = FxHashMap::default();
        program.walk(&mut |term| {
            if let Kind::Fix(bindings, _) = &term.kind {
                lambdas.extend(bindings.iter().map(|(var, lambda)| (*var, lambda)));
            }
        });
        // Cold code goes to the twin of a function, and to the original of a fast copy.
        let mut twins: FxHashMap<Var, Var> = self.cold.iter().map(|slow| (self.fast[slow], *slow)).collect();
        let mut budget = COLD_GROWTH;
        let mut copies: FxHashMap<Var, (Var, Term)> = FxHashMap::default();
        for root in self.cold.clone() {
            let is_cold =
                |var: &Var| lambdas.get(var).is_some_and(|lambda| lambda.is_cold()) || twins.contains_key(var);
            let Some((shared, size)) = callees(root, &lambdas, is_cold, budget) else { continue };
            budget -= size;
            for function in shared {
                let twin = self.variables.variant(function, "any");
                let (mut copy, _) = lambdas[&function].copy(self.variables);
                chill(&mut copy);
                twins.insert(function, twin);
                copies.insert(function, (twin, copy));
            }
        }
        program.walk_mut(&mut |term| {
            let Kind::Fix(bindings, _) = &mut term.kind else { return };
            let added: Vec<(Var, Term)> = bindings.iter().filter_map(|(var, _)| copies.remove(var)).collect();
            bindings.extend(added);
            bindings.iter_mut().filter(|(_, lambda)| lambda.is_cold()).for_each(|(_, lambda)| {
                let free = lambda.free_vars().into_iter().filter_map(|var| Some((var, *twins.get(&var)?)));
                lambda.rename(&free.collect());
            });
        });
    }
}

fn chill(function: &mut Term) {
    if let Kind::Lambda(lambda) = &mut function.kind {
        lambda.cold = true;
    }
}

/// The functions that `root` reaches and that are not cold, with their size, if that is within `budget`.
fn callees(
    root: Var,
    lambdas: &FxHashMap<Var, &Term>,
    is_cold: impl Fn(&Var) -> bool,
    budget: usize,
) -> Option<(Vec<Var>, usize)> {
    let (mut seen, mut found, mut size, mut pending) = (FxHashSet::default(), vec![], 0, vec![root]);
    while let Some(function) = pending.pop() {
        for callee in lambdas[&function].free_vars().into_iter().filter(|var| !is_cold(var) && seen.insert(*var)) {
            if let Some(lambda) = lambdas.get(&callee) {
                size += lambda.size_within(budget.checked_sub(size).filter(|&left| left > 0)?)?;
                found.push(callee);
                pending.push(callee);
            }
        }
    }
    Some((found, size))
}
