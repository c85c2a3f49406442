//! The top level of a program or library, where a name can be defined again, as at a REPL.
//!
//! `(define x 1) (define x 2)` => `(define x 1) (set! x 2)`
//!
//! A definition of an imported name makes a new variable, and leaves the library's own uses alone. Only if
//! the variable might be used before its definition has run does it start with the imported value:
//!
//! `(define old car) (define (car p) ...)` => `(define car' car) (define old car') (set! car' (lambda (p) ...))`

use super::build::At;
use super::definitions::{Destination, Scan};
use super::forms::Form;
use super::keywords::Keyword;
use super::libraries::LibraryName;
use super::link::Global;
use super::names::{Ident, Meaning, ModuleId};
use super::redefinitions;
use super::syntax::Syntax;
use super::{Expander, Fallible};
use crate::core::{Binding, Expr, ExprKind, Role, Var};
use rustc_hash::{FxHashMap, FxHashSet};

/// What the `import`s of a file name.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Imports {
    Nothing,
    /// Such a file was written for a Scheme whose own names need no import.
    OnlySrfis,
    Others,
}

impl<'a> Expander<'a, '_> {
    /// Expands the program's own file. Gives the top-level forms of all the user's code, and whether it is a script.
    pub fn main_module(&mut self, forms: Vec<Syntax<'a>>) -> Fallible<(Vec<Binding>, bool)> {
        let imports: Imports = self.survey(&forms)?;
        let script: bool = imports == Imports::Nothing;
        let module: ModuleId = self.names.add_module(false);
        let bindings: Vec<Binding> = self.in_module(module, |this| {
            for keyword in [Keyword::Import, Keyword::DefineLibrary, Keyword::CondExpand] {
                let ident: Ident = this.names.intern(keyword.name());
                this.names.module().imports.insert(ident, Meaning::Keyword(keyword));
            }
            this.names.module().is_script = script;
            if imports != Imports::Others {
                this.import_script_names()?;
            }
            let scan: Scan = this.scan(forms)?;
            let no_value: Option<Syntax> = scan.last_definition;
            let mut bindings: Vec<Binding> = this.user_module(scan)?;
            bindings.extend(no_value.map(|last| Binding { var: None, init: At(last.span).unspecified() }));
            this.set_scene(&bindings).map(|()| bindings)
        })?;
        let mut all: Vec<Binding> = self.assigned_stand_ins();
        all.append(&mut self.user_libraries);
        all.extend(bindings);
        Ok((all, script))
    }

    /// Declares the libraries among `forms`, so that their order does not matter; tells what they import.
    fn survey(&mut self, forms: &[Syntax<'a>]) -> Fallible<Imports> {
        let mut imports: Imports = Imports::Nothing;
        for &whole in forms {
            self.step(1, whole)?;
            match self.head_spelling(whole) {
                Some("import") => {
                    let kind = |set: Syntax<'a>| match self.head_spelling(set) {
                        None | Some("quote") => Imports::Nothing,
                        Some("srfi") => Imports::OnlySrfis,
                        Some(_) => Imports::Others,
                    };
                    imports = whole.items().skip(1).map(kind).fold(imports, Imports::max);
                }
                Some("define-library") => self.declare_library(whole)?,
                Some("cond-expand") => {
                    // If it is malformed, the name may be the user's own; if not, the error comes again.
                    let chosen: Vec<Syntax> =
                        self.cond_expand(Form { keyword: Keyword::CondExpand, whole }).unwrap_or_default();
                    imports = imports.max(self.nested(whole, |this| this.survey(&chosen))?);
                }
                _ => {}
            }
        }
        Ok(imports)
    }

    /// The second round for a module of the user's. An error in one form does not hide those in the others.
    pub fn user_module(&mut self, scan: Scan<'a>) -> Fallible<Vec<Binding>> {
        let mut bindings: Vec<Binding> = Vec::with_capacity(scan.items.len());
        for (position, item) in scan.items.into_iter().enumerate() {
            self.names.module().position = position;
            match self.binding(item) {
                Ok(binding) => bindings.push(binding),
                Err(error) if self.budget.exhausted => return Err(error),
                Err(error) => self.report(error)?,
            }
        }
        self.names.module().position = usize::MAX;
        if self.files.loaded && !self.evaluation.is_mentioned() {
            bindings = redefinitions::drop_needless(bindings, &mut self.vars, self.sources);
        }
        if self.names.module().assumes {
            self.shadow_assumed_names(&bindings)?;
        }
        Ok(self.with_early_values(bindings))
    }

    pub fn define_at_top_level(&mut self, ident: Ident, name: Syntax<'a>) -> Fallible<Destination> {
        let earlier: Option<Meaning> = self.names.module().last_definition(ident);
        if let Some(Meaning::Variable(var)) = earlier {
            if self.names.in_standard_module() {
                return Err(self.error(name, format!("the standard library defines {} twice", self.shown(ident))));
            }
            self.note_assignment(var);
            return Ok(Destination::Assign(var));
        }
        let var: Var = self.variable(ident, name, self.role_of_definitions())?;
        if let Some(imported) = self.names.module().imports.get(&ident).copied().and_then(Global::of) {
            self.linker.shadows.insert(var, imported);
        }
        self.define_in_module(ident, Meaning::Variable(var)).map(|()| Destination::Define(var))
    }

    /// Gives `ident` its meaning at the top level.
    ///
    /// A name that R7RS does not have, such as `assert`, is the user's from the start: a program that defines
    /// it was written for a Scheme that lacks it.
    pub fn define_in_module(&mut self, ident: Ident, meaning: Meaning) -> Fallible<()> {
        if let Some(imported) = self.names.module().imports.get(&ident).copied()
            && imported.is_syntax() != meaning.is_syntax()
            && self.names.module().last_definition(ident).is_none()
            && self.is_standard(imported)
            && !self.is_of_r7rs(ident)?
        {
            self.names.module().imports.remove(&ident);
        }
        self.names.module().define(ident, meaning);
        Ok(())
    }

    fn is_of_r7rs(&mut self, ident: Ident) -> Fallible<bool> {
        let libraries: Vec<LibraryName> = LibraryName::public().into_iter().filter(LibraryName::is_of_r7rs).collect();
        Ok(self.exporter(&self.names.name(ident).clone(), libraries)?.is_some())
    }

    /// A variable that `form` defines beside those that it names.
    pub fn hidden_definition(&mut self, name: &str, form: Syntax<'a>) -> Fallible<Var> {
        let ident: Ident = self.names.intern(name);
        self.variable(ident, form, self.role_of_definitions())
    }

    fn role_of_definitions(&self) -> Role {
        if self.names.env.depth == 0 && self.names.in_standard_module() { Role::Library } else { Role::Source }
    }

    /// Takes a variable with an assumed name to shadow that, if it is used before its definition.
    ///
    /// Without `load`, only a use by the top level itself counts, so that a script does not pay for a library that it
    /// replaces. With it, the use and the definition may be in files that know nothing of each other.
    fn shadow_assumed_names(&mut self, bindings: &[Binding]) -> Fallible<()> {
        let early: FxHashSet<Var> =
            if self.files.loaded { used_before_definition(bindings) } else { named_before_definition(bindings) };
        for var in bindings.iter().filter_map(|binding| binding.var).filter(|var| early.contains(var)) {
            let symbol: Ident = self.names.intern(&self.vars[var].name);
            if self.names.meaning(symbol) == Some(Meaning::Variable(var))
                && let Some(assumed) = self.assumed_meaning(symbol)?.and_then(Global::of)
            {
                self.linker.shadows.entry(var).or_insert(assumed);
            }
        }
        Ok(())
    }

    /// Starts each variable that needs it with the value of the import that it shadows.
    fn with_early_values(&mut self, mut bindings: Vec<Binding>) -> Vec<Binding> {
        let shadowed = |binding: &Binding| binding.var.and_then(|var| self.linker.shadows.get(&var)).copied();
        if bindings.iter().all(|binding| shadowed(binding).is_none()) {
            return bindings;
        }
        let early: FxHashSet<Var> = used_before_definition(&bindings);
        let mut all: Vec<Binding> = Vec::new();
        for binding in &mut bindings {
            if let (Some(imported), Some(var)) = (shadowed(binding), binding.var.filter(|var| early.contains(var))) {
                let at: At = At(self.vars[var].span);
                self.vars[var].assigned = true;
                all.push(Binding { var: Some(var), init: at.expr(imported.reference()) });
                *binding =
                    Binding { var: None, init: at.set(var, std::mem::replace(&mut binding.init, at.unspecified())) };
            }
        }
        all.extend(bindings);
        all
    }
}

/// The variables that might be used before their definitions have run.
///
/// To define a procedure runs nothing. Any other form might use each variable that it mentions, and each
/// that a procedure so mentioned mentions in its turn.
fn used_before_definition(bindings: &[Binding]) -> FxHashSet<Var> {
    let mut dormant: FxHashMap<Var, &Expr> = FxHashMap::default();
    let (mut used, mut early): (FxHashSet<Var>, FxHashSet<Var>) = Default::default();
    for Binding { var, init } in bindings {
        let mut running: Vec<&Expr> = Vec::new();
        match (var, &init.kind) {
            (Some(var), ExprKind::Lambda(_)) if !used.contains(var) => drop(dormant.insert(*var, init)),
            _ => running.push(init),
        }
        while let Some(expr) = running.pop() {
            if let ExprKind::Var(mentioned) | ExprKind::Set(mentioned, _) = expr.kind {
                used.insert(mentioned);
                running.extend(dormant.remove(&mentioned));
            }
            expr.for_each_child(|child| running.push(child));
        }
        early.extend(var.filter(|var| used.contains(var)));
    }
    early
}

/// The variables that are mentioned, outside every procedure, before their definitions have run.
fn named_before_definition(bindings: &[Binding]) -> FxHashSet<Var> {
    let (mut named, mut early): (FxHashSet<Var>, FxHashSet<Var>) = Default::default();
    for Binding { var, init } in bindings {
        let mut running: Vec<&Expr> = vec![init];
        while let Some(expr) = running.pop() {
            match &expr.kind {
                ExprKind::Var(mentioned) => drop(named.insert(*mentioned)),
                ExprKind::Lambda(lambda) if !lambda.is_let => {}
                _ => expr.for_each_child(|child| running.push(child)),
            }
        }
        early.extend(var.filter(|var| named.contains(var)));
    }
    early
}
