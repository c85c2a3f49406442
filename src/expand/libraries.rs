//! Libraries: where they are found, and `define-library`.
//!
//! A library is expanded when it is first imported. The forms of a user's library become top-level forms of
//! the program, ahead of those that import it. The definitions of a standard library go to the linker.

use super::build::At;
use super::definitions::Scan;
use super::files::{Located, looked_for};
use super::forms::Form;
use super::hints::nearest;
use super::keywords::Keyword;
pub use super::library_names::LibraryName;
use super::link::Global;
use super::names::{Ident, Meaning, ModuleId, Names};
use super::syntax::{Kind, Syntax};
use super::{Expander, Fallible, evaluation};
use crate::core::{Binding, Expr, primitives};
use crate::diagnostic::Diagnostic;
use crate::limits;
use crate::reader::{DatumKind, Number};
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::rc::Rc;

pub type Exports = Rc<Vec<(Ident, Meaning)>>;

pub struct Libraries<'a> {
    /// The `define-library` of each library that has been seen.
    declared: BTreeMap<LibraryName, Syntax<'a>>,
    loaded: BTreeMap<LibraryName, Exports>,
    /// The standard libraries that are loaded. They import one another, whatever the user declares.
    standard: BTreeMap<LibraryName, Exports>,
    /// The names for which the user has no file.
    absent: BTreeSet<LibraryName>,
    /// The chain of imports of the user's libraries that is being followed.
    loading: Vec<LibraryName>,
}

impl Libraries<'_> {
    /// The standard libraries that are loaded.
    pub fn standard_names(&self) -> impl Iterator<Item = LibraryName> {
        self.standard.keys().cloned()
    }

    /// With `(brack primitives)`, which also fills the module that `names` starts in.
    pub fn new(names: &mut Names) -> Self {
        let keywords =
            Keyword::ALL.iter().filter(|keyword| !matches!(keyword, Keyword::Import | Keyword::DefineLibrary));
        let exports: Vec<(Ident, Meaning)> = (keywords.map(|&keyword| (keyword.name(), Meaning::Keyword(keyword))))
            .chain(primitives::all().map(|prim| (prim.name, Meaning::Primitive(prim))))
            .chain(evaluation::NAMES.map(|name| (name, Meaning::Evaluation(name))))
            .map(|(name, meaning)| (names.intern(name), meaning))
            .collect();
        names.module().imports.extend(exports.iter().copied());
        let standard = BTreeMap::from([(LibraryName::from_path("brack/primitives"), Rc::new(exports))]);
        Libraries {
            declared: BTreeMap::new(),
            loaded: BTreeMap::new(),
            standard,
            absent: BTreeSet::new(),
            loading: Vec::new(),
        }
    }
}

impl<'a> Expander<'a, '_> {
    /// The name that `form` spells. A last part that is a list is a version of R6RS, and is ignored.
    pub fn library_name(&mut self, form: Syntax<'a>) -> Fallible<LibraryName> {
        self.step(form.length() * limits::STEPS_TO_BUILD, form)?;
        let versioned: bool = form.items().skip(1).last().is_some_and(|last| last.is_list());
        let part = |item: Syntax<'a>| match item.kind {
            Kind::Literal(DatumKind::Number(Number::Integer(number))) => {
                u64::try_from(number).ok().map(|n| n.to_string())
            }
            _ => self.spelling(item).map(str::to_owned),
        };
        match form.items().take(form.length() - usize::from(versioned)).map(part).collect::<Option<Vec<String>>>() {
            Some(parts) if form.is_list() && !parts.is_empty() => Ok(LibraryName(parts)),
            _ => Err(self
                .error(form, "this is not the name of a library")
                .with_hint("a name is a list of identifiers and natural numbers, such as `(scheme base)`")),
        }
    }

    pub fn declare_library(&mut self, whole: Syntax<'a>) -> Fallible<()> {
        let ([name], _) = self.at_least(Form { keyword: Keyword::DefineLibrary, whole })?;
        let library: LibraryName = self.library_name(name)?;
        let first: Syntax = self.libraries.declared.entry(library.clone()).or_insert(whole);
        if std::ptr::eq(first, whole) {
            return Ok(());
        }
        Err(self
            .error(name, format!("the library {library} is defined twice"))
            .with_related(first.span, "first defined here"))
    }

    pub fn library_exists(&mut self, form: Syntax<'a>) -> Fallible<bool> {
        let name: LibraryName = self.library_name(form)?;
        if self.libraries.declared.contains_key(&name) || self.standard_library(&name)?.is_some() {
            return Ok(true);
        }
        for own in std::iter::once(name.clone()).chain(name.numbered()) {
            if self.libraries.declared.contains_key(&own) || self.locate(&self.library_paths(&own), form)?.is_some() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn library_paths(&self, name: &LibraryName) -> Vec<PathBuf> {
        name.path().map_or_else(Vec::new, |path| self.candidates(&path, None))
    }

    /// What the library named by `form` exports to the present module.
    ///
    /// A library of the user's comes before a standard one, except for the standard libraries themselves. So does the
    /// user's `(srfi 1)` for `(srfi :1)`. While it is being expanded its name means the standard one, to build on.
    pub fn library(&mut self, form: Syntax<'a>) -> Fallible<Exports> {
        let name: LibraryName = self.library_name(form)?;
        if !self.names.in_standard_module() {
            for own in std::iter::once(name.clone()).chain(name.numbered()) {
                let builds_on_ours: bool =
                    self.libraries.loading.last() == Some(&own) && own.standard().has_standard_file();
                if !builds_on_ours && self.is_users(&own, form)? {
                    return self.user_library(own, form);
                }
            }
        }
        match self.standard_library(&name)? {
            Some(exports) => Ok(self.visible(exports)),
            None => Err(self.missing_library(&name, form)),
        }
    }

    /// Only the standard library sees names that start with `%`.
    pub fn visible(&self, exports: Exports) -> Exports {
        if self.names.in_standard_module() {
            return exports;
        }
        Rc::new(exports.iter().copied().filter(|(ident, _)| !self.names.name(*ident).starts_with('%')).collect())
    }

    fn missing_library(&self, name: &LibraryName, wanted_by: Syntax<'a>) -> Diagnostic {
        let paths: Vec<PathBuf> = self.library_paths(name);
        let known = self.libraries.declared.keys().cloned().chain(LibraryName::public());
        let known: Vec<String> = known.map(|name| name.to_string()).collect();
        let error: Diagnostic = self.error(wanted_by, format!("cannot find the library {name}"));
        match nearest(&name.to_string(), known.iter().map(String::as_str), 2) {
            Some(near) if name.0[0] != "srfi" => {
                error.with_hint(format!("did you mean {near}?\n{}", looked_for(&paths)))
            }
            _ if paths.is_empty() => error,
            _ => error.with_hint(looked_for(&paths)),
        }
    }

    /// Whether the user has a library of this name. If it is in a file, this declares it.
    fn is_users(&mut self, name: &LibraryName, wanted_by: Syntax<'a>) -> Fallible<bool> {
        if self.libraries.declared.contains_key(name) {
            return Ok(true);
        }
        if name.is_reserved() || self.libraries.absent.contains(name) {
            return Ok(false);
        }
        let Some(file) = self.locate(&self.library_paths(name), wanted_by)? else {
            self.libraries.absent.insert(name.clone());
            return Ok(false);
        };
        let file_name: String = file.name();
        for form in self.read_library(file)? {
            if self.head_spelling(form) != Some("define-library") {
                return Err(self
                    .error(form, "a library file holds only `define-library` forms")
                    .with_hint(format!("write {}", Keyword::DefineLibrary.usage())));
            }
            self.declare_library(form)?;
        }
        if !self.libraries.declared.contains_key(name) {
            return Err(self.error(wanted_by, format!("{file_name} does not define the library {name}")));
        }
        Ok(true)
    }

    fn user_library(&mut self, name: LibraryName, wanted_by: Syntax<'a>) -> Fallible<Exports> {
        if let Some(exports) = self.libraries.loaded.get(&name) {
            return Ok(exports.clone());
        }
        if let Some(start) = self.libraries.loading.iter().position(|outer| *outer == name) {
            let cycle: Vec<String> = self.libraries.loading[start..].iter().map(LibraryName::to_string).collect();
            let error: Diagnostic = self.error(wanted_by, format!("the library {name} imports itself"));
            return Err(error.with_hint(format!("the cycle is {} -> {name}", cycle.join(" -> "))));
        }
        if self.libraries.loading.len() >= limits::FILE_CHAIN {
            let what: &str = "libraries import one another too deeply";
            return Err(limits::exceeded(wanted_by.span, what, limits::FILE_CHAIN, "libraries"));
        }
        self.libraries.loading.push(name.clone());
        let exports: Exports =
            self.nested(wanted_by, |this| this.instantiate(this.libraries.declared[&name], false))?;
        self.libraries.loading.pop();
        self.libraries.loaded.insert(name, exports.clone());
        Ok(exports)
    }

    pub fn standard_library(&mut self, name: &LibraryName) -> Fallible<Option<Exports>> {
        let name: &LibraryName = &name.standard();
        if let Some(exports) = self.libraries.standard.get(name) {
            return Ok(Some(exports.clone()));
        }
        let Some(file) = name.path().and_then(|path| Located::standard(&path)) else { return Ok(None) };
        let Some(&definition) = self.read_library(file)?.first() else { return Ok(None) };
        // With no exports until it is loaded, so that a cycle in the standard library shows as unbound names.
        self.libraries.standard.insert(name.clone(), Exports::default());
        let exports: Exports = self.instantiate(definition, true)?;
        self.libraries.standard.insert(name.clone(), exports.clone());
        Ok(Some(exports))
    }

    /// A procedure of `(scheme base)` that the expansion of `form` calls, whatever the name means there.
    pub fn base_procedure(&mut self, name: &str, form: Syntax<'a>) -> Fallible<Expr> {
        let exports: Exports = self.standard_library(&LibraryName::from_path("scheme/base"))?.unwrap_or_default();
        let ident: Ident = self.names.intern(name);
        let global: Option<Global> =
            exports.iter().find(|(export, _)| *export == ident).and_then(|(_, meaning)| Global::of(*meaning));
        let global: Global = global.ok_or_else(|| self.error(form, format!("the standard library lacks `{name}`")))?;
        Ok(At(form.span).expr(global.reference()))
    }

    /// Expands the libraries that nothing imports, only for their errors.
    pub fn check_unused_libraries(&mut self) -> Fallible<()> {
        for (name, form) in self.libraries.declared.clone() {
            self.user_library(name, form)?;
        }
        Ok(())
    }

    fn instantiate(&mut self, whole: Syntax<'a>, standard: bool) -> Fallible<Exports> {
        let module: ModuleId = self.names.add_module(standard);
        self.in_module(module, |this| {
            let form = Form { keyword: Keyword::DefineLibrary, whole };
            let (specs, body) = this.declarations(form)?;
            let scan: Scan = this.scan(body)?;
            if standard {
                this.names.module().position = usize::MAX;
                if !scan.items.into_iter().all(|item| this.linker.defer(module, item)) {
                    return Err(this.error(whole, "a standard library may hold only definitions"));
                }
            } else {
                let bindings: Vec<Binding> = this.user_module(scan)?;
                this.user_libraries.extend(bindings);
            }
            this.exports(form, &specs)
        })
    }

    /// Obeys the imports of a `define-library`, and gives what it says to export and the forms of its body.
    fn declarations(&mut self, form: Form<'a>) -> Fallible<(Vec<Syntax<'a>>, Vec<Syntax<'a>>)> {
        let (mut specs, mut body): (Vec<Syntax>, Vec<Syntax>) = Default::default();
        let ([_name], mut declarations) = self.at_least(form)?;
        declarations.reverse();
        while let Some(whole) = declarations.pop() {
            self.grow(1, whole)?;
            let part = |keyword: Keyword| Form { keyword, whole };
            match self.head_spelling(whole) {
                Some("export") => specs.extend(self.operands(part(Keyword::DefineLibrary))?),
                Some("import") => self.import(part(Keyword::Import))?,
                Some("begin") => body.extend(self.operands(part(Keyword::Begin))?),
                Some("include") => body.extend(self.include(part(Keyword::Include))?),
                Some("include-ci") => body.extend(self.include(part(Keyword::IncludeCi))?),
                Some("include-library-declarations") => {
                    declarations.extend(self.include(part(Keyword::Include))?.into_iter().rev())
                }
                Some("cond-expand") => {
                    declarations.extend(self.cond_expand(part(Keyword::CondExpand))?.into_iter().rev())
                }
                _ => return Err(self.malformed(form, whole, "this is no declaration; code goes inside `(begin ...)`")),
            }
        }
        Ok((specs, body))
    }

    fn exports(&mut self, form: Form<'a>, specs: &[Syntax<'a>]) -> Fallible<Exports> {
        let mut exports: Vec<(Ident, Meaning)> = Vec::with_capacity(specs.len());
        let mut seen: FxHashMap<Ident, Meaning> = FxHashMap::default();
        for &spec in specs {
            let (inner, outer): (Syntax, Syntax) = match spec.ident() {
                Some(_) => (spec, spec),
                None => match self.list(form, spec)?[..] {
                    [_, inner, outer] if self.head_spelling(spec) == Some("rename") => (inner, outer),
                    _ => return Err(self.malformed(form, spec, "an export is a name or `(rename inner outer)`")),
                },
            };
            let (ident, name): (Ident, Ident) =
                (self.identifier(form, inner)?, self.names.symbol(self.identifier(form, outer)?));
            let Some(meaning) = self.names.meaning(ident) else {
                let error: Diagnostic =
                    self.error(inner, format!("{} is exported, but neither defined nor imported", self.shown(ident)));
                let error: Diagnostic = Diagnostic {
                    hint: self.near_name(ident).map(|near| format!("did you mean {}?", self.shown(near))),
                    ..error
                };
                self.report(error)?;
                continue;
            };
            match seen.insert(name, meaning) {
                None => exports.push((name, meaning)),
                Some(other) if other == meaning => {}
                Some(_) => return Err(self.error(outer, format!("{} is exported twice", self.shown(name)))),
            }
        }
        Ok(Rc::new(exports))
    }
}
