//! Decides which functions and variables live at the top level, and closes functions so that more can.
//!
//! ```text
//! fix loop = λi. … n … (loop j) in (loop 0)  =>  fix loop = λi n'. … n' … (loop j n') in (loop 0 n)
//! ```
//!
//! A closed function is declared global but stays where it is; lowering moves it. A top-level definition
//! that a function names becomes global too.

use crate::core::{Prim, Role, Var};
use crate::deep::deep;
use crate::term::build as t;
use crate::term::{Extent, Kind, Program, Term, Variables};
use rustc_hash::{FxHashMap, FxHashSet};

/// `cake` passes about this many arguments in registers.
const MOST_PARAMETERS: usize = 8;
/// Functions nested deeper than this stay as they are, which keeps the pass linear.
const DEEPEST: usize = 24;
/// In nodes, with the code that it is in scope for.
const LARGEST_LOOP: usize = 400;

/// With more top-level variables than this, all are global: too many would be live at once in the main program.
const MOST_TOP_LOCALS: usize = 40;

/// Which functions are lifted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Closing {
    /// Those that are closed already.
    AsWritten,
    /// Also those that a few more parameters close.
    AddParameters,
}

pub fn lift(program: &mut Program, closing: Closing) {
    let Program { body, vars: variables, .. } = program;
    let (mut functions, mut record_types, mut top) = (FxHashSet::default(), FxHashSet::default(), vec![]);
    let mut lasting = FxHashSet::default();
    body.walk(&mut |term| match &term.kind {
        Kind::Fix(..) => term.each_binder(|var| _ = functions.insert(var)),
        kind => {
            term.each_binder(|var| top.extend((variables.extent(var) == Extent::Definition).then_some(var)));
            if let Kind::Let(Some(var), init, _) = kind {
                let is_type = init.as_call_of(Prim::RecordType).is_some();
                record_types.extend(is_type.then_some(*var));
                let is_small = is_type || matches!(init.kind, Kind::Constant(_));
                lasting.extend((is_small && !variables.has_location(*var)).then_some(*var));
            }
        }
    });
    for &var in &top {
        if top.len() > MOST_TOP_LOCALS || variables.has_location(var) {
            variables.make_global(var);
        }
    }
    Lift {
        variables,
        add_parameters: closing == Closing::AddParameters,
        functions,
        record_types,
        lasting,
        extra: FxHashMap::default(),
        renaming: FxHashMap::default(),
        computed: FxHashSet::default(),
        depth: 0,
    }
    .term(body);
}

struct Lift<'a> {
    variables: &'a mut Variables,
    add_parameters: bool,
    functions: FxHashSet<Var>,
    /// Such a variable stands for its type in the flow analysis, so no parameter can stand for it.
    record_types: FxHashSet<Var>,
    /// The local variables that hold no data of the run. Only those may become global, since a global is never cleared.
    lasting: FxHashSet<Var>,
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
        self.renaming.get(&var).copied().filter(|_| !self.variables.is_global(var)).unwrap_or(var)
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
                if self.variables.extent(*var) == Extent::Definition
                    && !init.is_atom()
                    && init.clauses().is_empty() =>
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
            if self.variables.extent(var) == Extent::Definition && !self.functions.contains(&var) {
                self.variables.make_global(var);
            }
            let needed = self.extra.get(&var).map_or(std::slice::from_ref(&var), Vec::as_slice);
            let is_local = |var: &&Var| !self.variables.is_global(**var) && self.variables[**var].role != Role::Free;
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
        let fits =
            |locals: &[Var], this: &Self| locals.len() <= room && locals.iter().all(|&var| this.is_passable(var));
        if !fits(&locals, self) {
            for &var in &locals {
                if self.variables.is_bound_once(var) && self.lasting.contains(&var) {
                    self.variables.make_global(var);
                }
            }
            locals.retain(|&var| !self.variables.is_global(var));
        }
        fits(&locals, self).then_some(locals)
    }

    /// Whether a parameter can stand for `var`.
    fn is_passable(&self, var: Var) -> bool {
        !(self.variables.has_location(var) || self.functions.contains(&var) || self.record_types.contains(&var))
    }

    /// Gives an innermost loop the globals that it reads as parameters, which are quicker to get at.
    fn pass_globals(&mut self, fix: &mut Term) {
        let is_small = fix.size_within(LARGEST_LOOP).is_some();
        let Kind::Fix(bindings, _) = &mut fix.kind else { return };
        let [(function, lambda)] = &mut bindings[..] else { return };
        let (function, mut lambdas) = (*function, 0);
        let free: Vec<Var> = if is_small { lambda.free_vars() } else { vec![] };
        if !free.contains(&function) {
            return;
        }
        lambda.walk(&mut |term| lambdas += term.clauses().len());
        let room = MOST_PARAMETERS.saturating_sub(lambda.clauses()[0].formals.required.len());
        let is_wanted = |var: &Var| self.computed.contains(var) && self.is_passable(*var);
        let globals: Vec<Var> = free.into_iter().filter(is_wanted).take(room).collect();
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
                self.variables.make_global(*var);
                self.extra.insert(*var, extra.clone());
            }
        }
        self.depth += 1;
        for clause in bindings.iter_mut().flat_map(|(_, lambda)| lambda.clauses_mut()) {
            let mut outer = vec![];
            for &var in closing.iter().flatten() {
                let param = self.variables.namesake(var);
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
