//! Gives a function a fast copy for the types that its numeric arguments are likely to have.
//!
//! ```text
//! fix fib = λn. … (fib (- n 1)) … in (fib (read))
//!   => fix fib = …, fib' = … in let x = (read) in if (exact-integer? x) (fib' x) (fib x)
//! ```
//!
//! Every call gets that test, those inside the copies too. The flow analysis then runs again: it finds
//! that the copy sees only integers, so that its own tests always pass, and `prune` drops them.

use super::demand;
use super::flow::{Flow, typing};
use super::terms::{self as t, Binders};
use super::variables::Variables;
use crate::core::Var;
use crate::core::types::Types;
use crate::cps::{Kind, Term};
use crate::deep::deep;
use petgraph::unionfind::UnionFind;
use rustc_hash::{FxHashMap, FxHashSet};

/// Sizes in nodes: of a function that may be copied, and of all the copies in a program.
const LARGEST: usize = 700;
const GROWTH: usize = 6000;

/// For each parameter of a function, the test that the fast copy needs it to pass, if any.
type Guards = Vec<Option<&'static str>>;

/// Says whether it changed anything.
pub fn specialise(term: &mut Term, flow: &Flow, variables: &mut Variables) -> bool {
    let guards = guess(term, flow, variables);
    let mut pass = Specialise { variables, guards, fast: FxHashMap::default(), growth: GROWTH };
    pass.term(term, true);
    !pass.fast.is_empty()
}

/// Numbers that meet in arithmetic form a family, and are likely to be of one type.
fn guess(term: &Term, flow: &Flow, variables: &Variables) -> FxHashMap<Var, Guards> {
    let (parameters, demands) = (demand::parameters(term), demand::demands(term, variables));
    let first_label = variables.vars.count();
    let mut last_label = 0;
    term.walk(&mut |term| last_label = last_label.max(term.label as usize));
    let mut families: UnionFind<usize> = UnionFind::new(first_label + last_label + 1);
    let member = |term: &Term| term.named_var().map_or(first_label + term.label as usize, |var| var.0 as usize);
    let is_real = |types: Types| types.meets(Types::REAL) && !types.meets(Types::INT);
    let (mut reals, mut integers, mut joined) = (vec![], vec![], vec![]);
    term.walk(&mut |term| match &term.kind {
        Kind::PrimCall(prim, operands) if typing::is_arithmetic(prim) => {
            for operand in operands.iter().filter(|operand| !flow.types(operand).within(Types::INT)) {
                joined.push((member(term), member(operand)));
                reals.extend(is_real(flow.types(operand)).then(|| member(operand)));
            }
            integers.extend(matches!(prim.name, "quotient" | "remainder" | "modulo").then(|| member(term)));
        }
        Kind::PrimCall(prim, operands) => {
            let indices = (0..operands.len()).filter(|&position| typing::accepted(prim, position) == Types::NATURAL);
            integers.extend(indices.map(|position| member(&operands[position])));
        }
        Kind::Let(Some(var), init, _) => joined.push((var.0 as usize, member(init))),
        Kind::Call { operator, operands, .. } => {
            let params = operator.as_var().and_then(|function| parameters.get(&function));
            for (param, operand) in params.copied().unwrap_or_default().iter().zip(operands) {
                joined.push((param.0 as usize, member(operand)));
                reals.extend(is_real(flow.types(operand)).then(|| member(operand)));
            }
        }
        _ => {}
    });
    for (first, second) in joined {
        families.union(first, second);
    }
    let [reals, integers] = [reals, integers]
        .map(|members| members.into_iter().map(|member| families.find_mut(member)).collect::<FxHashSet<usize>>());

    let mut guard = |param: &Var| {
        let (family, types) = (families.find_mut(param.0 as usize), flow.var(*param).types);
        let real = is_real(types) || reals.contains(&family) && !integers.contains(&family);
        let (likely, test) = if real { (Types::REAL, "%flonum?") } else { (Types::INT, "exact-integer?") };
        let numeric = demands[param.0 as usize].meets(Types::NUMBER) && !variables[*param].mutable;
        // Where arithmetic cannot go on with any other type, one test at the use does as well.
        (numeric && types.meets(likely) && types.meets(Types::NUMBER - likely)).then_some(test)
    };
    let guards =
        parameters.into_iter().map(|(function, params)| (function, params.iter().map(&mut guard).collect::<Guards>()));
    guards.filter(|(_, guards)| guards.iter().any(Option::is_some)).collect()
}

struct Specialise<'a> {
    variables: &'a mut Variables,
    guards: FxHashMap<Var, Guards>,
    fast: FxHashMap<Var, Var>,
    growth: usize,
}

impl Specialise<'_> {
    /// Functions inside a slow original are not `hot`, and get no copies of their own.
    fn term(&mut self, term: &mut Term, hot: bool) {
        deep(|| match &mut term.kind {
            Kind::Fix(bindings, body) => {
                if hot {
                    let copies: Vec<(Var, Term)> =
                        bindings.iter().filter_map(|(var, lambda)| self.copy(*var, lambda)).collect();
                    bindings.extend(copies);
                }
                for (var, lambda) in bindings {
                    self.term(lambda, hot && !self.fast.contains_key(var));
                }
                self.term(body, hot);
            }
            _ => {
                term.each_child_mut(|child| self.term(child, hot));
                self.dispatch(term);
            }
        });
    }

    fn copy(&mut self, function: Var, lambda: &Term) -> Option<(Var, Term)> {
        let guards = self.guards.get(&function)?;
        self.growth -= lambda.size_within(LARGEST.min(self.growth))?;
        let kind = if guards.contains(&Some("%flonum?")) { "real" } else { "int" };
        let (copy, renaming) = lambda.copy(self.variables);
        for (old, new) in renaming {
            if let Some(guards) = self.guards.get(&old).cloned() {
                self.guards.insert(new, guards);
            }
        }
        let fast = self.variables.twin(function);
        self.variables.vars[fast].name = format!("{}-{kind}", self.variables.vars[function].name).into();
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
        let tests = self.guards[&slow]
            .iter()
            .zip(&atoms)
            .filter_map(|(guard, atom)| Some(t::prim_call((*guard)?, vec![atom.clone()], span)));
        *term = binders.around(tests.rfold(call(fast), |passed, test| t::if_else(test, passed, call(slow), span)));
    }
}
