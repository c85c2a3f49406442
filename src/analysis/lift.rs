//! Decides which functions and variables live at the top level, and closes functions so that more can.
//!
//! ```text
//! fix loop = λi. … n … (loop j) in (loop 0)  =>  fix loop = λi n'. … n' … (loop j n') in (loop 0 n)
//! ```
//!
//! A closed function is marked `global` but stays where it is; lowering moves it. A top-level definition
//! that a function names becomes global too.

use super::terms as t;
use super::variables::Variables;
use crate::core::{Role, Var};
use crate::cps::{Kind, Term};
use crate::deep::deep;
use rustc_hash::{FxHashMap, FxHashSet};

/// `cake` passes about this many arguments in registers.
const MOST_PARAMETERS: usize = 8;
/// Functions nested deeper than this stay as they are, which keeps the pass linear.
const DEEPEST: usize = 24;
/// In nodes, with the code that it is in scope for.
const LARGEST_LOOP: usize = 400;

/// With more top-level variables than this, all are global: too many would be live at once in the main program.
const MOST_TOP_LOCALS: usize = 40;

/// Without `add_parameters`, only what is closed already is lifted.
pub fn lift(term: &mut Term, variables: &mut Variables, add_parameters: bool) {
    let mut top: Vec<Var> = vec![];
    term.walk(&mut |term| {
        top.extend(term.binders().into_iter().filter(|&var| variables[var].top && !variables[var].function))
    });
    for &var in &top {
        variables[var].global = top.len() > MOST_TOP_LOCALS || variables[var].mutable;
    }
    Lift {
        variables,
        add_parameters,
        extra: FxHashMap::default(),
        renaming: FxHashMap::default(),
        computed: FxHashSet::default(),
        depth: 0,
    }
    .term(term);
}

struct Lift<'a> {
    variables: &'a mut Variables,
    add_parameters: bool,
    /// The variables that each call of a lifted function has to pass on.
    extra: FxHashMap<Var, Vec<Var>>,
    /// The parameters that stand for those in the function in hand.
    renaming: FxHashMap<Var, Var>,
    /// Top-level variables whose values are computed, and so are kept in refs.
    computed: FxHashSet<Var>,
    depth: usize,
}

impl Lift<'_> {
    fn renamed(&self, var: Var) -> Var {
        self.renaming.get(&var).copied().filter(|_| !self.variables[var].global).unwrap_or(var)
    }

    fn term(&mut self, term: &mut Term) {
        let span = term.span;
        deep(|| match &mut term.kind {
            Kind::Var(var) => *var = self.renamed(*var),
            Kind::Call { operator, operands, .. } => {
                let extra = operator.as_var().and_then(|function| self.extra.get(&function));
                operands.extend(extra.into_iter().flatten().map(|&var| t::var(var, span)));
                term.each_child_mut(|child| self.term(child));
            }
            Kind::Fix(bindings, body) => {
                self.fix(bindings);
                self.term(body);
                if self.add_parameters && self.depth > 0 {
                    self.pass_globals(term);
                }
            }
            Kind::Let(Some(var), init, _)
                if self.variables[*var].top && !init.is_atom() && init.clauses().is_empty() =>
            {
                self.computed.insert(*var);
                term.each_child_mut(|child| self.term(child));
            }
            Kind::Lambda(_) => {
                if self.depth == 0 {
                    self.locals(term.free_vars());
                }
                self.depth += 1;
                term.each_child_mut(|child| self.term(child));
                self.depth -= 1;
            }
            _ => term.each_child_mut(|child| self.term(child)),
        });
    }

    /// What a function with these free variables needs from around it. Top-level definitions among them
    /// become global.
    fn locals(&mut self, free: Vec<Var>) -> Vec<Var> {
        let (mut seen, mut locals) = (FxHashSet::default(), vec![]);
        for var in free {
            let traits = &mut self.variables[var];
            traits.global |= traits.top && !traits.function;
            let needed = self.extra.get(&var).map_or(std::slice::from_ref(&var), Vec::as_slice);
            let is_local = |var: &&Var| !self.variables[**var].global && self.variables.vars[**var].role != Role::Free;
            locals.extend(needed.iter().filter(is_local).filter(|var| seen.insert(**var)));
        }
        locals
    }

    /// The parameters to add to a group, if that closes it.
    fn closing(&mut self, bindings: &[(Var, Term)]) -> Option<Vec<Var>> {
        let own: FxHashSet<Var> = bindings.iter().map(|(var, _)| *var).collect();
        let free = bindings.iter().flat_map(|(_, lambda)| lambda.free_vars()).filter(|var| !own.contains(var));
        let mut locals = self.locals(free.collect());
        if !self.add_parameters {
            return locals.is_empty().then_some(locals);
        }
        let arities =
            bindings.iter().flat_map(|(_, lambda)| lambda.clauses()).map(|clause| clause.formals.required.len());
        let room = MOST_PARAMETERS.saturating_sub(arities.max().unwrap_or(0));
        let fits = |locals: &[Var], variables: &Variables| {
            let passable =
                |&var: &Var| !(variables[var].mutable || variables[var].function || variables[var].record_type);
            locals.len() <= room && locals.iter().all(passable)
        };
        if !fits(&locals, self.variables) {
            for &var in &locals {
                let traits = &mut self.variables[var];
                traits.global |= traits.once && !traits.function;
            }
            locals.retain(|&var| !self.variables[var].global);
        }
        fits(&locals, self.variables).then_some(locals)
    }

    /// Gives an innermost loop the globals that it reads as parameters, which are quicker to get at.
    fn pass_globals(&mut self, fix: &mut Term) {
        let is_small = fix.size_within(LARGEST_LOOP).is_some();
        let Kind::Fix(bindings, _) = &mut fix.kind else { return };
        let [(function, lambda)] = &mut bindings[..] else { return };
        let (function, mut lambdas) = (*function, 0);
        if !is_small || !self.variables[function].recursive {
            return;
        }
        lambda.walk(&mut |term| lambdas += term.clauses().len());
        let room = MOST_PARAMETERS.saturating_sub(lambda.clauses()[0].formals.required.len());
        let is_passable = |var: &Var| {
            self.computed.contains(var) && !self.variables[*var].mutable && !self.variables[*var].record_type
        };
        let globals: Vec<Var> = lambda.free_vars().into_iter().filter(is_passable).take(room).collect();
        if lambdas > 1 || globals.is_empty() {
            return;
        }
        let params: Vec<Var> = globals.iter().map(|&var| self.variables.namesake(var)).collect();
        lambda.clauses_mut()[0].formals.required.extend(&params);
        fix.walk_mut(&mut |term| {
            if let Kind::Call { operator, operands, .. } = &mut term.kind
                && operator.as_var() == Some(function)
            {
                operands.extend(globals.iter().map(|&var| t::var(var, operator.span)));
            }
        });
        if let Kind::Fix(bindings, _) = &mut fix.kind {
            bindings[0].1.rename(&globals.into_iter().zip(params).collect());
        }
    }

    fn fix(&mut self, bindings: &mut [(Var, Term)]) {
        let closing = if self.depth < DEEPEST { self.closing(bindings) } else { None };
        if let Some(extra) = &closing {
            for (var, _) in bindings.iter() {
                self.variables[*var].global = true;
                self.extra.insert(*var, extra.clone());
            }
        }
        self.depth += 1;
        for clause in bindings.iter_mut().flat_map(|(_, lambda)| lambda.clauses_mut()) {
            let mut outer = vec![];
            for &var in closing.iter().flatten() {
                let param = self.variables.namesake(var);
                self.variables[param].saved_handler = self.variables[var].saved_handler;
                clause.formals.required.push(param);
                outer.push((var, self.renamed(var)));
                self.renaming.insert(var, param);
            }
            self.term(&mut clause.body);
            self.renaming.extend(outer);
        }
        self.depth -= 1;
    }
}
