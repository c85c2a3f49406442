//! Guesses at what was meant by a name that nothing binds.

use super::libraries::{Exports, LibraryName};
use super::names::{Ident, Meaning};
use super::{Expander, Fallible};
use crate::diagnostic::quoted;

/// Syntax of other dialects, whose it is, and what to write instead.
const FOREIGN: &[(&[&str], &str)] = &[
    (&["defun", "defn", "defvar"], "write `(define (name parameter ...) body ...)`"),
    (
        &["define-macro", "defmacro", "syntax-case", "with-syntax", "datum->syntax", "extend-syntax"],
        "macros that run code are not supported; write macros with `define-syntax` and `syntax-rules`",
    ),
    (&["define-struct", "struct", "define-structure", "define-record"], "write `define-record-type`"),
    (&["define-datatype", "cases", "record-case"], "write `define-record-type`, or take lists apart with `match`"),
    (&["define*", "lambda*"], "write `case-lambda` for a procedure with optional arguments"),
    (
        &["require", "require-extension", "use"],
        "write `(import (library name))` for a library, or `(load \"file\")` for a file",
    ),
    (
        &["library", "module", "define-module", "provide"],
        "the modules of other dialects are not supported; write a library with `define-library`",
    ),
];

/// What was probably meant.
#[derive(Clone, Default)]
pub struct Guess {
    pub hint: Option<String>,
    pub is_syntax: bool,
}

impl Guess {
    fn new(hint: impl Into<String>, is_syntax: bool) -> Fallible<Guess> {
        Ok(Guess { hint: Some(hint.into()), is_syntax })
    }
}

impl<'a> Expander<'a, '_> {
    pub fn guess(&mut self, ident: Ident) -> Fallible<Guess> {
        let name: String = self.names.name(ident).to_string();
        let symbol: Ident = self.names.symbol(ident);
        if symbol != ident && self.names.meaning(symbol).is_some() {
            return Guess::new(
                "a name in a template means what it meant where the macro was defined; pass it in",
                false,
            );
        }
        if let Some((_, advice)) = FOREIGN.iter().find(|(names, _)| names.contains(&name.as_str())) {
            return Guess::new(*advice, true);
        }
        if self.find_or_assume(ident)?.is_some() {
            return Guess::new("the macro of this name has no value", false);
        }
        if let Some((library, meaning)) = self.exporter(&name, LibraryName::public())? {
            return Guess::new(
                format!("the library {library} exports it: add `(import {library})`"),
                meaning.is_syntax(),
            );
        }
        if let Some(meaning) = self.assumed_meaning(symbol)? {
            return Guess::new(
                "a script has this name; `(import (chezscheme))` gives a program all such",
                meaning.is_syntax(),
            );
        }
        let lower: String = name.to_lowercase();
        if lower != name {
            let symbol: Ident = self.names.intern(&lower);
            let in_scope: Option<Meaning> = self.find_or_assume(symbol)?.map(|found| found.meaning);
            if let Some(meaning) =
                in_scope.or(self.exporter(&lower, LibraryName::public())?.map(|(_, meaning)| meaning))
            {
                let advice: &str = "or put `#!fold-case` at the top of the file";
                return Guess::new(
                    format!("names are case-sensitive: write {}, {advice}", quoted(&lower)),
                    meaning.is_syntax(),
                );
            }
        }
        if name.contains(['\u{2010}', '\u{2011}', '\u{2012}', '\u{2013}', '\u{2014}', '\u{2212}']) {
            return Guess::new("it has a typographic dash, which slides and word processors put in; type `-`", false);
        }
        let Some(near) = self.near_name(ident) else { return Ok(Guess::default()) };
        let is_syntax: bool = self.find_or_assume(near)?.is_some_and(|found| found.meaning.is_syntax());
        Guess::new(format!("did you mean {}?", self.shown(near)), is_syntax)
    }

    /// The first of these standard libraries that exports `name`.
    pub fn exporter(&mut self, name: &str, libraries: Vec<LibraryName>) -> Fallible<Option<(LibraryName, Meaning)>> {
        if self.names.in_standard_module() {
            return Ok(None);
        }
        for library in libraries {
            let exports: Exports = self.standard_library(&library)?.unwrap_or_default();
            if let Some((_, meaning)) =
                self.visible(exports).iter().find(|(ident, _)| &**self.names.name(*ident) == name)
            {
                return Ok(Some((library, *meaning)));
            }
        }
        Ok(None)
    }

    /// The name in scope that is spelt most like `ident`; or failing one as near, an assumed name.
    pub fn near_name(&self, ident: Ident) -> Option<Ident> {
        /// A hint is not worth a long search.
        const MOST: usize = 50_000;
        let name: &str = self.names.name(ident);
        let index = self.assumed.as_ref().filter(|_| self.names[self.names.env.module].assumes);
        let assumed =
            self.names.symbols().take(MOST).filter(|symbol| index.is_some_and(|all| all.contains_key(symbol)));
        let in_scope = self.names.symbols().take(MOST).filter(|symbol| self.names.meaning(*symbol).is_some());
        let tolerance: usize = (name.chars().count() / 3).min(3);
        let candidates = assumed.chain(in_scope).map(|symbol| &**self.names.name(symbol));
        self.names.symbol_named(nearest(name, candidates, tolerance)?)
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
