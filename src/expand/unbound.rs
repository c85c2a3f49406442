//! Names that nothing binds: one error for each, with a guess at what was meant.

use super::libraries::{Exports, LibraryName};
use super::names::{Ident, Meaning};
use super::syntax::Syntax;
use super::{Expander, Fallible};
use crate::core::{Expr, ExprKind, Role, Var};
use crate::diagnostic::{Diagnostic, Severity, quoted};
use crate::limits;
use rustc_hash::{FxHashMap, FxHashSet};

/// Syntax of other dialects, and what to write instead.
const FOREIGN: &[(&[&str], &str)] = &[
    (&["defun", "defn", "defvar"], "write `(define (name parameter ...) body ...)`"),
    (
        &["define-macro", "defmacro", "syntax-case", "define-syntax-rule"],
        "write macros with `define-syntax` and `syntax-rules`",
    ),
    (&["define-struct", "struct", "define-structure"], "write `define-record-type`"),
    (&["require", "use", "use-modules"], "R7RS programs use `(import (library name))` and `(include \"file\")`"),
    (&["library", "module", "define-module"], "R7RS writes a library with `define-library`"),
    (&["λ"], "write `lambda`"),
];

#[derive(Default)]
pub struct Unbound {
    /// The free variable for each unbound symbol.
    vars: FxHashMap<Ident, Var>,
    /// Those that were probably meant to be keywords.
    syntax: FxHashSet<Var>,
}

impl Unbound {
    pub fn is_mistaken_syntax(&self, operator: &Expr) -> bool {
        matches!(operator.kind, ExprKind::Var(var) if self.syntax.contains(&var))
    }
}

impl<'a> Expander<'a, '_> {
    /// The free variable for `ident`. Its first use is an error, unless free variables are allowed.
    pub fn unbound(&mut self, ident: Ident, form: Syntax<'a>) -> Fallible<Var> {
        let symbol: Ident = self.names.symbol(ident);
        if let Some(var) = self.unbound.vars.get(&symbol) {
            return Ok(*var);
        }
        let var: Var = self.variable(symbol, form, Role::Free)?;
        self.unbound.vars.insert(symbol, var);
        if !self.options.allow_free {
            let (hint, is_syntax): (Option<String>, bool) =
                self.guess(ident)?.map_or((None, false), |(hint, is_syntax)| (Some(hint), is_syntax));
            self.unbound.syntax.extend(is_syntax.then_some(var));
            self.report(Diagnostic { hint, ..self.error(form, format!("{} is not defined", self.shown(ident))) })?;
        }
        Ok(var)
    }

    /// Notes an error and goes on, unless there are already more than will be shown.
    pub fn report(&mut self, error: Diagnostic) -> Fallible<()> {
        if self.diagnostics.iter().filter(|earlier| earlier.severity == Severity::Error).count() >= limits::MESSAGES {
            return Err(error);
        }
        self.diagnostics.push(error);
        Ok(())
    }

    /// A hint, and whether what was meant is syntax.
    fn guess(&mut self, ident: Ident) -> Fallible<Option<(String, bool)>> {
        let name: String = self.names.name(ident).to_string();
        let symbol: Ident = self.names.symbol(ident);
        if symbol != ident && self.names.meaning(symbol).is_some() {
            return Ok(Some((
                "a name in a template means what it meant where the macro was defined; pass it in".to_owned(),
                false,
            )));
        }
        if let Some((library, meaning)) = self.exporter(&name)? {
            return Ok(Some((
                format!("the library {library} exports it: add `(import {library})`"),
                meaning.is_syntax(),
            )));
        }
        let lower: String = name.to_lowercase();
        let in_scope: Option<Meaning> = self.names.symbol_named(&lower).and_then(|lower| self.names.meaning(lower));
        if let Some(meaning) = in_scope.or(self.exporter(&lower)?.map(|(_, meaning)| meaning)) {
            let hint: String = format!(
                "names are case-sensitive: write {}, or put `#!fold-case` at the top of the file",
                quoted(&lower)
            );
            return Ok(Some((hint, meaning.is_syntax())));
        }
        if let Some((_, advice)) = FOREIGN.iter().find(|(names, _)| names.contains(&name.as_str())) {
            return Ok(Some(((*advice).to_owned(), true)));
        }
        if name.contains(['\u{2010}', '\u{2011}', '\u{2012}', '\u{2013}', '\u{2014}', '\u{2212}']) {
            return Ok(Some((
                "it has a typographic dash, which slides and word processors put in; type `-`".to_owned(),
                false,
            )));
        }
        Ok(self.near_name(ident).map(|near| {
            (format!("did you mean {}?", self.shown(near)), self.names.meaning(near).is_some_and(Meaning::is_syntax))
        }))
    }

    /// The first standard library that exports `name`.
    pub fn exporter(&mut self, name: &str) -> Fallible<Option<(LibraryName, Meaning)>> {
        if self.names.in_standard_module() {
            return Ok(None);
        }
        for library in LibraryName::public() {
            let exports: Exports = self.standard_library(&library)?.unwrap_or_default();
            if let Some((_, meaning)) =
                self.visible(exports).iter().find(|(ident, _)| &**self.names.name(*ident) == name)
            {
                return Ok(Some((library, *meaning)));
            }
        }
        Ok(None)
    }

    /// The name in scope that is spelt most like `ident`.
    pub fn near_name(&self, ident: Ident) -> Option<Ident> {
        /// A hint is not worth a long search.
        const MOST: usize = 50_000;
        let name: &str = self.names.name(ident);
        let in_scope = self.names.symbols().take(MOST).filter(|symbol| self.names.meaning(*symbol).is_some());
        let tolerance: usize = (name.chars().count() / 3).min(3);
        self.names.symbol_named(nearest(name, in_scope.map(|symbol| &**self.names.name(symbol)), tolerance)?)
    }
}

/// The last of the candidates that are fewest edits from `name`, if that is at most `tolerance` edits.
pub fn nearest<'c>(name: &str, candidates: impl Iterator<Item = &'c str>, tolerance: usize) -> Option<&'c str> {
    /// Comparing is quadratic in the length of a name.
    const LONGEST: usize = 60;
    let alike = candidates.filter(|other| name.len() <= LONGEST && other.len().abs_diff(name.len()) <= tolerance);
    let distances = alike.map(|other| (strsim::osa_distance(name, other), other));
    distances
        .filter(|(distance, _)| *distance <= tolerance)
        .max_by_key(|(distance, _)| tolerance - distance)
        .map(|(_, other)| other)
}
