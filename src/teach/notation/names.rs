//! Names for variables on the page: the source's own wherever they are unambiguous.

use super::portable::is_identifier;
use crate::core::{Role, Var, Vars};
use crate::deep::deep;
use crate::reader::{Datum, DatumKind};
use crate::span::Span;
use crate::term::{Kind, Program, Term, Variables};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// Numbers the variables that a transform made, `t1`, `k1` and so on, in the order in which they are written.
///
/// A number goes with the place in the source that gave rise to its variable. So it stays the same through the
/// steps of a derivation, each of which is a new run of the transform.
#[derive(Clone, Default)]
pub struct Numbering {
    given: FxHashMap<(Span, Rc<str>, usize), Rc<str>>,
    counts: FxHashMap<Rc<str>, usize>,
}

impl Numbering {
    /// Renames in place, but not within a term of which `hidden` is true.
    pub fn apply(&mut self, program: &mut Program, hidden: &dyn Fn(&Term) -> bool) {
        let vars: &mut Variables = &mut program.vars;
        let mut written: Vec<Binder> = Vec::new();
        collect_binders(&program.body, &|_| false, &mut written);
        let free = vars.all().filter(|&var| vars[var].role == Role::Free);
        let sourced = written.iter().map(|binder| binder.var).chain(free).filter(|&var| !is_made(vars[var].role));
        let taken: FxHashSet<Rc<str>> = sourced.map(|var| vars[var].name.clone()).collect();
        let mut binders: Vec<Binder> = Vec::new();
        binders.extend(program.conts.iter().map(|&var| Binder { var, span: Span::default(), is_parameter: true }));
        collect_binders(&program.body, hidden, &mut binders);
        let mut seen: FxHashMap<(Span, Rc<str>), usize> = FxHashMap::default();
        for Binder { var, span, is_parameter } in binders {
            let base: Rc<str> = vars[var].name.clone();
            // Every procedure calls its own continuation `k`, unless the source has that name.
            if !is_made(vars[var].role) || (is_parameter && !taken.contains(&base)) {
                continue;
            }
            let occurrence: &mut usize = seen.entry((span, base.clone())).or_default();
            *occurrence += 1;
            let count: &mut usize = self.counts.entry(base.clone()).or_default();
            let next = || loop {
                *count += 1;
                let name: Rc<str> = format!("{base}{count}").into();
                if !taken.contains(&name) {
                    break name;
                }
            };
            vars.rename(var, self.given.entry((span, base.clone(), *occurrence)).or_insert_with(next).clone());
        }
    }
}

fn is_made(role: Role) -> bool {
    matches!(role, Role::Temporary | Role::Continuation | Role::Marks)
}

struct Binder {
    var: Var,
    span: Span,
    /// It holds the continuation of a procedure or of the program.
    is_parameter: bool,
}

fn collect_binders(term: &Term, hidden: &dyn Fn(&Term) -> bool, binders: &mut Vec<Binder>) {
    if hidden(term) {
        return;
    }
    let mut add = |vars: &[Var], is_parameter: bool| {
        binders.extend(vars.iter().map(|&var| Binder { var, span: term.span, is_parameter }));
    };
    match &term.kind {
        Kind::Lambda(lambda) => lambda.clauses.iter().for_each(|clause| {
            add(&Vec::from_iter(clause.formals.vars()), false);
            add(&clause.conts, true);
        }),
        Kind::Let(Some(var), ..) | Kind::Escape(var, _) => add(&[*var], false),
        Kind::Fix(bindings, _) => bindings.iter().for_each(|(var, _)| add(&[*var], false)),
        Kind::Cells(vars, _) | Kind::Admin(vars, _) => add(vars, false),
        _ => {}
    }
    deep(|| term.each_child(|child| collect_binders(child, hidden, binders)));
}

/// Follows scopes as a term is written, and renames a variable whose name would hide another that is used.
/// Such a name has been written by then, so after [`Scopes::renamed_any`] the term must be written again.
pub struct Scopes<'v> {
    vars: &'v Vars,
    visible: FxHashMap<&'v str, Vec<Var>>,
    renamed: FxHashMap<Var, String>,
    counts: FxHashMap<&'v str, usize>,
    taken: FxHashSet<&'v str>,
    /// Whether a name can be written as it is.
    is_plain: fn(&str) -> bool,
}

impl<'v> Scopes<'v> {
    /// Schemes differ in how they read a name that needs bars, and a `portable` text has only names that all read.
    pub fn new(vars: &'v Vars, portable: bool) -> Scopes<'v> {
        let taken: FxHashSet<&str> = (0..vars.count() as u32).map(|index| &*vars[Var(index)].name).collect();
        Scopes {
            vars,
            visible: FxHashMap::default(),
            renamed: FxHashMap::default(),
            counts: FxHashMap::default(),
            taken,
            is_plain: if portable { is_identifier } else { |name| symbol(name) == name },
        }
    }

    pub fn renamed_any(&self) -> bool {
        !self.renamed.is_empty()
    }

    /// Starts the scope of variables that are bound together.
    pub fn enter(&mut self, group: &[Var]) {
        let mut names: FxHashSet<&str> = FxHashSet::default();
        for &var in group {
            let name: &'v str = &self.vars[var].name;
            if !names.insert(name) || !(self.is_plain)(name) {
                self.rename(var);
            }
            if !self.renamed.contains_key(&var) {
                self.visible.entry(name).or_default().push(var);
            }
        }
    }

    pub fn leave(&mut self, group: &[Var]) {
        for var in group.iter().rev() {
            self.visible.get_mut(&*self.vars[*var].name).and_then(|stack| stack.pop_if(|top| top == var));
        }
    }

    /// The name to write for `var`, here.
    pub fn name(&mut self, var: Var) -> String {
        if let Some(name) = self.renamed.get(&var) {
            return name.clone();
        }
        self.uncover(&self.vars[var].name, Some(var));
        symbol(&self.vars[var].name)
    }

    /// Makes `name` mean `var`, or if that is not in scope, what it means outside the program.
    pub fn uncover(&mut self, name: &str, var: Option<Var>) {
        while let Some(hiding) = self.visible.get_mut(name).and_then(|stack| stack.pop_if(|top| Some(*top) != var)) {
            self.rename(hiding);
        }
    }

    fn rename(&mut self, var: Var) {
        let name: &'v str = &self.vars[var].name;
        let base: &'v str = if (self.is_plain)(name) && !name.starts_with(['+', '-', '.']) { name } else { "x" };
        let count: &mut usize = self.counts.entry(base).or_insert(1);
        while !self.renamed.contains_key(&var) {
            *count += 1;
            let candidate: String = format!("{base}_{count}");
            if !self.taken.contains(candidate.as_str()) {
                self.renamed.insert(var, candidate);
            }
        }
    }
}

/// A name as `write` gives it.
pub fn symbol(name: &str) -> String {
    Datum { kind: DatumKind::Symbol(name.into()), span: Span::default() }.to_string()
}
