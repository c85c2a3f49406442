//! `import`, with `only`, `except`, `prefix` and `rename`.

use super::forms::Form;
use super::hints::nearest;
use super::keywords::Keyword;
use super::libraries::Exports;
use super::names::{Ident, Meaning};
use super::syntax::Syntax;
use super::{Expander, Fallible};
use crate::core::Role;
use crate::diagnostic::{Diagnostic, Severity, quoted};
use crate::limits;
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

impl<'a> Expander<'a, '_> {
    pub fn import(&mut self, form: Form<'a>) -> Fallible<()> {
        for set in self.operands(form)? {
            if self.is_chez_scheme(set)? {
                self.import_script_names()?;
            } else {
                let exports: Exports = self.import_set(form, set)?;
                self.add_imports(&exports, set)?;
            }
        }
        Ok(())
    }

    /// Binds the names that `set` gives.
    pub fn add_imports(&mut self, exports: &Exports, set: Syntax<'a>) -> Fallible<()> {
        self.names.module().imports.reserve(exports.len());
        for &(ident, meaning) in exports.iter() {
            if let Meaning::Keyword(keyword @ (Keyword::Ellipsis | Keyword::Underscore)) = meaning
                && **self.names.name(ident) != *keyword.name()
            {
                self.names.module().renamed.insert(keyword.name(), ident);
            }
            if let Some(earlier) = self.names.module().imports.insert(ident, meaning)
                && earlier != meaning
            {
                self.settle_clash(ident, earlier, meaning, set)?;
            }
        }
        Ok(())
    }

    /// `set` has imported `ident` anew. A user's library wins over a standard one, as a definition would.
    fn settle_clash(&mut self, ident: Ident, earlier: Meaning, later: Meaning, set: Syntax<'a>) -> Fallible<()> {
        let clash: Diagnostic = self
            .error(set, format!("{} is imported twice, with different meanings", self.shown(ident)))
            .with_hint("leave one out with `(except library name)`, or use `rename` or `prefix`");
        let winner: Meaning = match (self.is_standard(earlier), self.is_standard(later)) {
            (true, true) => return Ok(()),
            (false, false) => return Err(clash),
            (true, false) => later,
            (false, true) => earlier,
        };
        self.names.module().imports.insert(ident, winner);
        if self.diagnostics.len() < limits::MESSAGES {
            let message: String = format!("{}; the standard one is hidden", clash.message);
            self.diagnostics.push(Diagnostic { severity: Severity::Warning, message, ..clash });
        }
        Ok(())
    }

    pub fn is_standard(&self, meaning: Meaning) -> bool {
        match meaning {
            Meaning::Variable(var) | Meaning::RecordType(var) => self.vars[var].role == Role::Library,
            Meaning::Macro(index) => self.names[self.macros[index].env.module].standard,
            Meaning::Primitive(_) | Meaning::Keyword(_) | Meaning::Evaluation(_) => true,
        }
    }

    fn import_set(&mut self, form: Form<'a>, set: Syntax<'a>) -> Fallible<Exports> {
        if self.is_chez_scheme(set)? {
            return self.all_script_names();
        }
        let items: Vec<Syntax> = self.list(form, set)?;
        let exports: Exports = match (self.head_spelling(set), &items[..]) {
            (Some(operator @ ("only" | "except" | "prefix" | "rename" | "for")), [_, inner, operands @ ..])
                if inner.pair().is_some() =>
            {
                let operator: String = operator.to_owned();
                let exports: Exports = self.nested(set, |this| this.import_set(form, inner))?;
                Rc::new(match (operator.as_str(), operands) {
                    ("only" | "except", _) => self.select(form, &exports, operands, operator == "only")?,
                    ("rename", _) => self.rename(form, &exports, operands)?,
                    ("prefix", [prefix]) => self.prefix(form, &exports, prefix)?,
                    ("prefix", _) => {
                        return Err(self.malformed(form, set, "`prefix` takes an import set and one name"));
                    }
                    // R6RS's phases mean nothing to `syntax-rules`.
                    _ => exports.to_vec(),
                })
            }
            _ => {
                let exports: Exports = self.library(set)?;
                self.evaluation.imported.extend((!self.names.in_standard_module()).then(|| (set, exports.clone())));
                exports
            }
        };
        self.step(exports.len(), set).map(|()| exports)
    }

    fn select(
        &self,
        form: Form<'a>,
        exports: &Exports,
        names: &[Syntax<'a>],
        keep: bool,
    ) -> Fallible<Vec<(Ident, Meaning)>> {
        let chosen: FxHashSet<Ident> = self.members(form, exports, names)?.into_iter().collect();
        Ok(exports.iter().copied().filter(|(ident, _)| chosen.contains(ident) == keep).collect())
    }

    fn rename(&mut self, form: Form<'a>, exports: &Exports, pairs: &[Syntax<'a>]) -> Fallible<Vec<(Ident, Meaning)>> {
        let (mut old, mut new): (Vec<Syntax>, Vec<Ident>) = Default::default();
        for pair in pairs {
            let [from, to] = self.list(form, pair)?[..] else {
                return Err(self.malformed(form, pair, "`rename` takes pairs of an old name and a new one"));
            };
            old.push(from);
            new.push(self.names.symbol(self.identifier(form, to)?));
        }
        let mut renamed: FxHashMap<Ident, Vec<Ident>> = FxHashMap::default();
        for (from, to) in self.members(form, exports, &old)?.into_iter().zip(new) {
            renamed.entry(from).or_default().push(to);
        }
        let mut result: Vec<(Ident, Meaning)> = Vec::new();
        for &(ident, meaning) in exports.iter() {
            result
                .extend(renamed.remove(&ident).unwrap_or_else(|| vec![ident]).into_iter().map(|name| (name, meaning)));
        }
        Ok(result)
    }

    fn prefix(&mut self, form: Form<'a>, exports: &Exports, prefix: Syntax<'a>) -> Fallible<Vec<(Ident, Meaning)>> {
        let start: Rc<str> = self.names.name(self.identifier(form, prefix)?).clone();
        let mut result: Vec<(Ident, Meaning)> = Vec::new();
        for &(ident, meaning) in exports.iter() {
            let name: String = format!("{start}{}", self.names.name(ident));
            self.grow(1 + name.len() / limits::BYTES_PER_DATUM, prefix)?;
            result.push((self.names.intern(&name), meaning));
        }
        Ok(result)
    }

    /// The symbols of `names`, each of which must be among `exports`.
    fn members(&self, form: Form<'a>, exports: &Exports, names: &[Syntax<'a>]) -> Fallible<Vec<Ident>> {
        let exported: FxHashSet<Ident> = exports.iter().map(|(ident, _)| *ident).collect();
        let member = |name: &Syntax<'a>| {
            let ident: Ident = self.names.symbol(self.identifier(form, name)?);
            if exported.contains(&ident) {
                return Ok(ident);
            }
            let near: Option<&str> =
                nearest(self.names.name(ident), exports.iter().map(|(ident, _)| &**self.names.name(*ident)), 2);
            let error: Diagnostic =
                self.error(name, format!("{} is not among the names imported here", self.shown(ident)));
            Err(Diagnostic { hint: near.map(|near| format!("did you mean {}?", quoted(near))), ..error })
        };
        names.iter().map(member).collect()
    }
}
