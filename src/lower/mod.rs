//! Lowering: terms to ML. This file has what every lowering needs: names, places and top-level declarations.

mod arguments;
mod block;
pub mod boxed;
mod constants;
pub mod naive;
mod pace;
mod packed;
mod pairs;
mod primitives;
pub mod typed;

pub use constants::Statics;
pub use pace::pace;

use crate::core::{Prim, Role, Var, Vars};
use crate::ml::build::{call, case, con_pattern, deref, int, lambda, name, parameters, string, val, var};
use crate::ml::{self, Decl, Expr, Function, Name, Pattern};
use crate::span::{Sources, Span};
use block::never_returning;
use num_traits::Zero;
use rustc_hash::{FxHashMap, FxHashSet};

/// A place is its line, plus this for each file that comes before its own in `source_files`.
const LINES_PER_FILE: usize = 10_000_000;

/// What a place, the number that the runtime is given for an error, stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Places {
    /// A file and a line, which the runtime can print by itself.
    Lines,
    /// For an executable from `cake`. As `Lines`, but under `-O` an index that is out of range in a loop may have only
    /// the lines of that loop.
    LinesOrLoops,
    /// An entry in a table of spans that stays with us. Each call has its place too. Only the evaluator can run this.
    Traced,
}

/// A program in ML, and what later passes need to know of it.
pub struct Lowered {
    pub program: ml::Program,
    /// The `case` arms that are seldom taken, each by a variable that its pattern binds.
    pub rare_arms: FxHashSet<Name>,
    /// With [`Places::Traced`], the span of each place, from place 1 on.
    pub spans: Vec<Span>,
}

impl From<ml::Program> for Lowered {
    fn from(program: ml::Program) -> Lowered {
        Lowered { program, rare_arms: FxHashSet::default(), spans: Vec::new() }
    }
}

/// The parts of an ML program that are not its main expression.
pub struct Context<'a> {
    pub vars: Vars,
    sources: &'a Sources,
    /// For each file, its index among those that the user wrote.
    user_files: Vec<Option<usize>>,
    /// With [`Places::Traced`], the span of each place so far.
    spans: Option<Vec<Span>>,
    decls: Vec<Decl>,
    constants: constants::Pool,
    /// The declarations of the primitives that are used as values.
    procedures: FxHashMap<Prim, Name>,
}

impl<'a> Context<'a> {
    pub fn new(vars: Vars, sources: &'a Sources, places: Places) -> Context<'a> {
        let mut indices = 0..;
        let user_files: Vec<Option<usize>> =
            sources.files().iter().map(|file| if file.standard { None } else { indices.next() }).collect();
        let constants = constants::Pool::default();
        let spans: Option<Vec<Span>> = (places == Places::Traced).then(Vec::new);
        Context { vars, sources, user_files, spans, decls: Vec::new(), constants, procedures: FxHashMap::default() }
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
    pub fn at(&mut self, span: Span) -> Expr {
        if let Some(spans) = self.spans.as_mut().filter(|_| self.sources.is_user(span)) {
            spans.extend((spans.last() != Some(&span)).then_some(span));
            return int(spans.len());
        }
        let file: Option<usize> = (span.file as usize).checked_sub(1).and_then(|file| *self.user_files.get(file)?);
        let line: usize = self.sources.line(span);
        int(file.filter(|_| line < LINES_PER_FILE).map_or(0, |file| line + LINES_PER_FILE * file))
    }

    /// A call or a continuation, with its place if places are traced.
    pub fn placed(&mut self, span: Span, expr: Expr) -> Expr {
        if self.spans.is_some() { call("placed", vec![self.at(span), expr]) } else { expr }
    }

    /// A read of a cell that may have no value yet.
    fn checked_read(&mut self, cell: Name, span: Span) -> Expr {
        let value: Name = self.fresh("v");
        let missing: Expr = never_returning(call("uninitialised", vec![self.at(span), string(&cell.text)]));
        case(
            deref(var(&cell)),
            vec![(con_pattern("Undefined", vec![]), missing), (Pattern::Var(value.clone()), var(&value))],
        )
    }

    /// The place of a call, for a callee that has none of its own, if the user wrote the call.
    fn known_place(&mut self, span: Span) -> Option<Expr> {
        Some(self.at(span)).filter(|at| !matches!(at, Expr::Int(place) if place.is_zero()))
    }

    /// The program that runs `main`.
    fn into_lowered(self, main: Expr) -> Lowered {
        let spans: Vec<Span> = self.spans.clone().unwrap_or_default();
        Lowered { spans, ..Lowered::from(self.finish(call("run_main", vec![lambda(vec![], main)]))) }
    }

    pub fn finish(mut self, main: Expr) -> ml::Program {
        if self.spans.is_some() {
            let at: Name = self.fresh("at");
            let body: Expr = call("report_place", vec![Expr::Var(at.clone())]);
            self.declare(Decl::Fun(vec![Function { name: name("place_text"), params: parameters(vec![at]), body }]));
        }
        let files = self.sources.files().iter().filter(|file| !file.standard);
        self.declare(val(name("source_files"), Expr::List(files.map(|file| string(&file.name)).collect())));
        self.declare_static_symbols();
        self.declare_packing();
        ml::Program { decls: self.decls, constructors: Vec::new(), main }
    }
}
