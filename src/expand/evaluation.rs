//! `eval` and its kin, as the user's code mentions them. `reflect` gives them their environments.
//!
//! They are written in Scheme, in `(brack eval)`, which is read only for a program that may call one. Until that is
//! known, each stands as a free variable.

use super::build::At;
use super::libraries::Exports;
use super::library_names::LibraryName;
use super::link::Global;
use super::names::{Meaning, ModuleId};
use super::syntax::Syntax;
use super::vocabulary::{Vocabulary, for_each_datum};
use super::{Expander, Fallible};
use crate::core::{Binding, Constant, Expr, ExprKind, Prim, Role, Var};
use crate::deep::deep;
use crate::diagnostic::Diagnostic;
use crate::reader::{Datum, DatumKind};
use crate::span::Span;
use rustc_hash::{FxHashMap, FxHashSet};

/// What `(brack eval)` exports.
pub const NAMES: [&str; 8] = [
    "eval",
    "load",
    "environment",
    "interaction-environment",
    "scheme-report-environment",
    "null-environment",
    "system-global-environment",
    "user-initial-environment",
];

#[derive(Default)]
pub struct Evaluation<'a> {
    /// The free variable that stands for each of [`NAMES`] that the user's code mentions.
    mentioned: FxHashMap<&'static str, Var>,
    /// The libraries that the user's code imports, each with the form that names it.
    pub imported: Vec<(Syntax<'a>, Exports)>,
    /// Set once the program's own file is expanded.
    pub scene: Option<Scene<'a>>,
}

/// What evaluated code might ask for.
pub struct Scene<'a> {
    /// The program's own file.
    pub main: ModuleId,
    /// The libraries that its quoted data name.
    pub named: Vec<(Syntax<'a>, Exports)>,
    pub imported: Vec<(Syntax<'a>, Exports)>,
    /// It gives `environment` something other than literals.
    pub computes_imports: bool,
}

impl Evaluation<'_> {
    pub fn is_mentioned(&self) -> bool {
        !self.mentioned.is_empty()
    }
}

impl<'a> Expander<'a, '_> {
    /// The variable for one of [`NAMES`], which `form` mentions.
    pub fn mention_evaluation(&mut self, name: &'static str, form: Syntax<'a>) -> Fallible<Var> {
        if !self.evaluation.mentioned.contains_key(name) {
            let ident = self.names.intern(name);
            let var: Var = self.variable(ident, form, Role::Free)?;
            self.evaluation.mentioned.insert(name, var);
        }
        Ok(self.evaluation.mentioned[name])
    }

    /// What the library at `path` exports as `name`, if anything.
    pub fn standard_export(&mut self, path: &str, name: &str) -> Fallible<Option<Meaning>> {
        let exports: Exports = self.standard_library(&LibraryName::from_path(path))?.unwrap_or_default();
        let ident = self.names.intern(name);
        Ok(exports.iter().find(|(export, _)| *export == ident).map(|(_, meaning)| *meaning))
    }

    pub fn standard_variable(&mut self, path: &str, name: &str) -> Fallible<Var> {
        match self.standard_export(path, name)? {
            Some(Meaning::Variable(var)) => Ok(var),
            _ => Err(Diagnostic::error(Span::default(), format!("the standard library lacks `{name}`"))),
        }
    }

    /// Imports, as if into the present module but binding nothing, the libraries that the program may ask for at run
    /// time. `main` is the code of that module.
    pub fn set_scene(&mut self, main: &[Binding]) -> Fallible<()> {
        let imported: Vec<(Syntax, Exports)> = self.evaluation.imported.clone();
        let mut scene = Scene { main: self.names.env.module, named: Vec::new(), imported, computes_imports: false };
        if !self.evaluation.is_mentioned() {
            self.evaluation.scene = Some(scene);
            return Ok(());
        }
        let mut seen: FxHashSet<String> = FxHashSet::default();
        let (mut names, mut searched): (Vec<Datum>, usize) = (self.libraries_named_in(main, &mut scene), 0);
        // A library that is found may name others.
        while searched < self.user_libraries.len() || !names.is_empty() {
            names.extend(self.libraries_named_in(&self.user_libraries[searched..], &mut scene));
            searched = self.user_libraries.len();
            let new: Vec<Datum> = names.drain(..).filter(|name| seen.insert(name.to_string())).collect();
            for form in self.forest.plant(new, &mut self.names) {
                if self.library_name(form).is_ok() && self.library_exists(form)? {
                    scene.named.push((form, self.library(form)?));
                }
            }
        }
        self.evaluation.scene = Some(scene);
        Ok(())
    }

    /// The quoted data that stand where the name of a library would, or that start as a standard one's does.
    fn libraries_named_in(&self, code: &[Binding], scene: &mut Scene) -> Vec<Datum> {
        let is_environment = |expr: &Expr| matches!(expr.kind, ExprKind::Var(var) if self.evaluation.mentioned.get("environment") == Some(&var));
        let mut sets: Vec<&Datum> = Vec::new();
        // Each mention of `environment` counts one up, and each call of it with literals one down.
        let mut other_uses: isize = 0;
        for Binding { init, .. } in code {
            init.for_each_node(|expr| match &expr.kind {
                ExprKind::Call(operator, operands) if is_environment(operator) => {
                    sets.extend(operands.iter().filter_map(literal));
                    other_uses -= isize::from(operands.iter().all(|operand| literal(operand).is_some()));
                }
                _ => other_uses += isize::from(is_environment(expr)),
            });
            for_each_datum(init, |datum| match head_and_rest(datum) {
                Some(("scheme" | "srfi" | "rnrs", _)) => sets.push(datum),
                Some(("import" | "library", rest)) => sets.extend(rest),
                _ => {}
            });
        }
        scene.computes_imports |= other_uses > 0;
        sets.into_iter().map(library_of).filter(|name| head_and_rest(name).is_some()).cloned().collect()
    }

    /// Replaces the free variables: by those of `(brack eval)` if the program may call one, and otherwise by nothing.
    pub fn settle_evaluation(&mut self, top_level: &mut [Binding]) -> Fallible<()> {
        if !self.evaluation.is_mentioned() {
            return Ok(());
        }
        let mentioned: FxHashMap<&str, Var> = std::mem::take(&mut self.evaluation.mentioned);
        let used: FxHashSet<Var> = used_variables(top_level);
        let is_used: bool = mentioned.values().any(|var| used.contains(var));
        let mut replacements: FxHashMap<Var, ExprKind> = FxHashMap::default();
        for name in NAMES {
            let Some(&var) = mentioned.get(name) else { continue };
            let replacement: ExprKind = match is_used {
                true => ExprKind::Var(self.standard_variable("brack/eval", name)?),
                false => ExprKind::Constant(Constant::Unspecified),
            };
            replacements.insert(var, replacement);
        }
        for Binding { init, .. } in top_level.iter_mut() {
            replace(init, &mut |expr| {
                if let ExprKind::Var(var) = expr.kind
                    && let Some(replacement) = replacements.get(&var)
                {
                    expr.kind = replacement.clone();
                }
            });
        }
        if is_used { self.leave_to_run_time(top_level) } else { Ok(()) }
    }

    /// Makes each name that a script leaves unbound, and that evaluated code might define, a variable of the
    /// interaction environment.
    ///
    /// `name` => `(interaction-ref 'name)`, and `(set! name value)` => `(interaction-set! 'name value)`
    fn leave_to_run_time(&mut self, top_level: &mut [Binding]) -> Fallible<()> {
        let code: Vec<&Expr> = top_level.iter().map(|binding| &binding.init).collect();
        let reached: FxHashSet<Global> = self.reached_by_users(&code)?;
        let mut vocabulary: Vocabulary = Vocabulary::of(&code);
        vocabulary.is_open = reached.contains(&Global::Primitive(Prim::Read));
        let left: FxHashSet<Var> = self.unbound.forgive(|var| vocabulary.has(&self.vars[var].name));
        let getter: Var = self.standard_variable("brack/eval/linked", "interaction-ref")?;
        let setter: Var = self.standard_variable("brack/eval/linked", "interaction-set!")?;
        for Binding { init, .. } in top_level {
            replace(init, &mut |expr| {
                let at: At = At(expr.span);
                let name = |var: &Var| at.datum(DatumKind::Symbol(self.vars[*var].name.clone()));
                *expr = match &mut expr.kind {
                    ExprKind::Var(var) if left.contains(var) => at.call(at.var(getter), vec![name(var)]),
                    ExprKind::Set(var, value) if left.contains(var) => {
                        at.call(at.var(setter), vec![name(var), std::mem::replace(value, at.unspecified())])
                    }
                    _ => return,
                };
            });
        }
        Ok(())
    }

    /// What `code` reaches of the standard library, leaving out how the evaluator itself makes up names.
    pub fn reached_by_users(&mut self, code: &[&Expr]) -> Fallible<FxHashSet<Global>> {
        let intern: Var = self.standard_variable("brack/eval/scopes", "intern")?;
        self.reached_without(code, intern)
    }
}

/// The variables that are mentioned other than in top-level procedures that nothing uses.
fn used_variables(top_level: &[Binding]) -> FxHashSet<Var> {
    let (mut dormant, mut running): (FxHashMap<Var, &Expr>, Vec<&Expr>) = Default::default();
    for Binding { var, init } in top_level {
        match (var, &init.kind) {
            (Some(var), ExprKind::Lambda(_)) => drop(dormant.insert(*var, init)),
            _ => running.push(init),
        }
    }
    let mut used: FxHashSet<Var> = FxHashSet::default();
    while let Some(expr) = running.pop() {
        if let ExprKind::Var(var) = expr.kind {
            used.insert(var);
            running.extend(dormant.remove(&var));
        }
        expr.for_each_child(|child| running.push(child));
    }
    used
}

fn replace(expr: &mut Expr, change: &mut impl FnMut(&mut Expr)) {
    change(expr);
    deep(|| expr.for_each_child_mut(|child| replace(child, change)));
}

fn literal(expr: &Expr) -> Option<&Datum> {
    if let ExprKind::Constant(Constant::Datum(datum)) = &expr.kind { Some(datum) } else { None }
}

/// The first item of a list, if that is a symbol, and the others.
fn head_and_rest(datum: &Datum) -> Option<(&str, &[Datum])> {
    let DatumKind::List(items, None) = &datum.kind else { return None };
    let (Datum { kind: DatumKind::Symbol(head), .. }, rest) = items.split_first()? else { return None };
    Some((head, rest))
}

/// `(prefix (only (a b) c) d)` => `(a b)`
fn library_of(mut set: &Datum) -> &Datum {
    while let Some(("only" | "except" | "prefix" | "rename" | "for", [inner, ..])) = head_and_rest(set)
        && head_and_rest(inner).is_some()
    {
        set = inner;
    }
    set
}
