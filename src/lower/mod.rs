//! Lowering: terms to ML. This file has what every lowering needs: names, places and top-level declarations.

mod constants;
pub mod naive;
mod pace;
mod pairs;
mod primitives;
pub mod typed;

pub use pace::pace;

use crate::core::{Prim, Role, Var, Vars};
use crate::ml::build::{int, name, string, val};
use crate::ml::{self, Decl, Expr, Name};
use crate::span::{Sources, Span};
use rustc_hash::{FxHashMap, FxHashSet};

/// A place is its line, plus this for each file that comes before its own in `source_files`.
const LINES_PER_FILE: usize = 10_000_000;

/// What `typed` makes of a program.
pub struct Lowered {
    pub program: ml::Program,
    /// The `case` arms that are seldom taken, each by a variable that its pattern binds.
    pub rare_arms: FxHashSet<Name>,
}

/// The parts of an ML program that are not its main expression.
pub struct Context<'a> {
    pub vars: Vars,
    sources: &'a Sources,
    /// For each file, its index among those that the user wrote.
    user_files: Vec<Option<usize>>,
    decls: Vec<Decl>,
    constants: constants::Pool,
    /// The declarations of the primitives that are used as values.
    procedures: FxHashMap<Prim, Name>,
}

impl<'a> Context<'a> {
    pub fn new(vars: Vars, sources: &'a Sources) -> Context<'a> {
        let mut indices = 0..;
        let user_files: Vec<Option<usize>> =
            sources.files().iter().map(|file| if file.standard { None } else { indices.next() }).collect();
        let constants = constants::Pool::default();
        Context { vars, sources, user_files, decls: Vec::new(), constants, procedures: FxHashMap::default() }
    }

    pub fn name(&self, var: Var) -> Name {
        Name { text: self.vars[var].name.clone(), id: var.0 + 1 }
    }

    pub fn fresh(&mut self, hint: &str) -> Name {
        let var: Var = self.vars.fresh(hint, Role::Temporary);
        self.name(var)
    }

    pub fn declare(&mut self, decl: Decl) {
        self.decls.push(decl);
    }

    /// Declares a new top-level `val`.
    fn define(&mut self, hint: &str, value: Expr) -> Name {
        let name: Name = self.fresh(hint);
        self.declare(val(name.clone(), value));
        name
    }

    /// The place that the runtime's error messages give for `span`: 0 unless the user wrote it.
    pub fn at(&self, span: Span) -> Expr {
        let file: Option<usize> = (span.file as usize).checked_sub(1).and_then(|file| *self.user_files.get(file)?);
        let line: usize = self.sources.line(span);
        int(file.filter(|_| line < LINES_PER_FILE).map_or(0, |file| line + LINES_PER_FILE * file))
    }

    pub fn finish(mut self, main: Expr) -> ml::Program {
        let files = self.sources.files().iter().filter(|file| !file.standard);
        self.declare(val(name("source_files"), Expr::List(files.map(|file| string(&file.name)).collect())));
        self.declare_static_symbols();
        ml::Program { decls: self.decls, constructors: Vec::new(), main }
    }
}
