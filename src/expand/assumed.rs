//! The names that a script assumes: those of other Schemes, which it may use where nothing binds them.
//!
//! They are a last resort, and no part of any scope. So they cannot change what a script's own names mean, and a
//! library is read only for a script that uses one of its names. `stdlib/brack/assumed.sld` is the index.

use super::files::Located;
use super::forms::Form;
use super::libraries::{Exports, LibraryName};
use super::names::{Found, Ident, Meaning};
use super::syntax::Syntax;
use super::{Expander, Fallible};
use crate::diagnostic::{Diagnostic, quoted};
use crate::span::Span;
use rustc_hash::FxHashMap;
use std::path::Path;
use std::rc::Rc;

/// The modules `(ice-9 name)` of Guile whose commonest names a script has anyway.
const GUILE_MODULES: &[&str] =
    &["control", "curried-definitions", "format", "match", "pretty-print", "rdelim", "receive", "syncase"];

/// Each assumed name, and the form that names its library.
pub type Index<'a> = Rc<FxHashMap<Ident, Syntax<'a>>>;

impl<'a> Expander<'a, '_> {
    /// Gives the present module all that a script sees. What it has imported already stays as it is.
    pub fn import_script_names(&mut self) -> Fallible<()> {
        let exports: Exports = self.script_library()?;
        let module = self.names.module();
        module.assumes = true;
        module.imports.reserve(exports.len());
        for &(ident, meaning) in exports.iter() {
            module.imports.entry(ident).or_insert(meaning);
        }
        Ok(())
    }

    pub fn script_library(&mut self) -> Fallible<Exports> {
        let exports: Option<Exports> = self.standard_library(&LibraryName::from_path("brack/script"))?;
        Ok(self.visible(exports.ok_or_else(|| missing("script"))?))
    }

    pub fn assumed_names(&mut self) -> Fallible<Index<'a>> {
        if let Some(index) = &self.assumed {
            return Ok(index.clone());
        }
        let file: Located = Located::standard(Path::new("brack/assumed.sld")).ok_or_else(|| missing("assumed"))?;
        let mut index: FxHashMap<Ident, Syntax> = FxHashMap::default();
        for import in self.read_library(file)?.into_iter().flat_map(|library| library.items().skip(2)) {
            for (library, names) in import.items().skip(1).filter_map(|only| only.after(1).pair()) {
                index.extend(names.items().filter_map(|name| Some((name.ident()?, library))));
            }
        }
        Ok(self.assumed.insert(Rc::new(index)).clone())
    }

    /// What `symbol` means to a script that does not bind it.
    pub fn assumed_meaning(&mut self, symbol: Ident) -> Fallible<Option<Meaning>> {
        let Some(&library) = self.assumed_names()?.get(&symbol) else { return Ok(None) };
        let name: LibraryName = self.library_name(library)?;
        let exports: Exports = self.standard_library(&name)?.unwrap_or_default();
        Ok(exports.iter().find(|(export, _)| *export == symbol).map(|(_, meaning)| *meaning))
    }

    /// What `ident` means at the present place, be it only an assumed name.
    pub fn find_or_assume(&mut self, ident: Ident) -> Fallible<Option<Found>> {
        if let Some(found) = self.names.find(ident, self.names.env) {
            return Ok(Some(found));
        }
        let (module, symbol) = self.names.origin(ident);
        if !self.names[module].assumes {
            return Ok(None);
        }
        Ok(self.assumed_meaning(symbol)?.map(|meaning| Found { meaning, borrowed: Some((module, symbol)) }))
    }

    /// The same where a variable is expected: a script that takes `time` for one does not mean the macro.
    pub fn find_variable(&mut self, ident: Ident) -> Fallible<Option<Found>> {
        let found: Option<Found> = self.find_or_assume(ident)?;
        Ok(found.filter(|found| !found.meaning.is_syntax() || self.names.meaning(ident).is_some()))
    }

    /// What the identifier that `form` starts with means, be it only an assumed name.
    pub fn operator_meaning(&mut self, form: Syntax<'a>) -> Fallible<Option<Meaning>> {
        let Some(ident) = form.pair().and_then(|(head, _)| head.ident()) else { return Ok(None) };
        Ok(self.find_or_assume(ident)?.map(|found| found.meaning))
    }

    /// The same in the first round of a body. A later form may yet define the name, so it is assumed only if the
    /// second round would be too late for it, as it is for a form that defines names itself.
    pub fn declaration_meaning(&mut self, form: Syntax<'a>) -> Fallible<Option<Meaning>> {
        let declares = |name: &str| name.starts_with("define-") || matches!(name, "use-modules" | "load-relative");
        if self.head_spelling(form).is_some_and(declares) {
            self.operator_meaning(form)
        } else {
            Ok(self.head_meaning(form))
        }
    }

    /// Whether `set` is `(chezscheme)`, and the user has no library of that name.
    pub fn is_chez_scheme(&mut self, set: Syntax<'a>) -> Fallible<bool> {
        Ok(set.length() == 1 && self.head_spelling(set) == Some("chezscheme") && !self.library_exists(set)?)
    }

    /// Every name that a script can use, for an import set that picks among them.
    pub fn all_script_names(&mut self) -> Fallible<Exports> {
        let mut exports: Vec<(Ident, Meaning)> = self.script_library()?.to_vec();
        let mut symbols: Vec<Ident> = self.assumed_names()?.keys().copied().collect();
        symbols.sort_by_key(|symbol| self.names.name(*symbol).clone());
        for symbol in symbols {
            exports.extend(self.assumed_meaning(symbol)?.map(|meaning| (symbol, meaning)));
        }
        Ok(Rc::new(exports))
    }

    /// `(use-modules (srfi srfi-1) (rnrs lists))` => `(import (srfi 1) (rnrs lists))`
    pub fn use_modules(&mut self, form: Form<'a>) -> Fallible<()> {
        for module in self.operands(form)? {
            let parts: Option<Vec<&str>> = module.items().map(|part| self.spelling(part)).collect();
            let path: Option<String> = match parts.as_deref() {
                Some(["ice-9", name]) if GUILE_MODULES.contains(name) => continue,
                Some(["srfi", name]) => name.strip_prefix("srfi-").map(|number| format!("srfi/{number}")),
                Some(parts @ ["rnrs" | "scheme", ..]) => Some(parts.join("/")),
                _ => None,
            };
            let library = path.map(|path| self.standard_library(&LibraryName::from_path(&path))).transpose()?;
            let Some(exports) = library.flatten() else {
                let message: String =
                    format!("Guile's module {} is not here", quoted(&self.datum(module)?.to_string()));
                return Err(self.error(module, message).with_hint(format!(
                    "`use-modules` takes `(srfi srfi-N)`, `(rnrs ...)`, and of `ice-9` only {}\n\
                     write a library of your own with `define-library`, or `load` its file",
                    GUILE_MODULES.join(", ")
                )));
            };
            self.add_imports(&self.visible(exports), module)?;
        }
        Ok(())
    }
}

fn missing(library: &str) -> Diagnostic {
    Diagnostic::error(Span::default(), format!("the standard library lacks (brack {library})"))
}
