//! `cond-expand`: the forms of the first clause whose requirement holds.

use super::forms::Form;
use super::library_names::LibraryName;
use super::syntax::Syntax;
use super::{Expander, Fallible};

/// The features of this implementation, besides `srfi-N` for each standard `(srfi N)`. `(features)` returns all.
pub const FEATURES: &[&str] =
    &["r7rs", "exact-closed", "exact-complex", "ieee-float", "full-unicode", "ratios", "brack-to-cake"];

impl<'a> Expander<'a, '_> {
    pub fn cond_expand(&mut self, form: Form<'a>) -> Fallible<Vec<Syntax<'a>>> {
        for clause in self.operands(form)? {
            let mut items: Vec<Syntax> = self.list(form, clause)?;
            if items.is_empty() {
                return Err(self.malformed(form, clause, "this clause is empty"));
            }
            let requirement: Syntax = items.remove(0);
            if self.spelling(requirement) == Some("else") || self.holds(form, requirement)? {
                return Ok(items);
            }
        }
        Ok(Vec::new())
    }

    fn holds(&mut self, form: Form<'a>, requirement: Syntax<'a>) -> Fallible<bool> {
        if let Some(feature) = self.spelling(requirement) {
            let srfi = feature.strip_prefix("srfi-").map(|number| LibraryName(vec!["srfi".into(), number.into()]));
            return Ok(FEATURES.contains(&feature) || srfi.is_some_and(|library| library.has_standard_file()));
        }
        let items: Vec<Syntax> = self.list(form, requirement)?;
        self.nested(requirement, |this| match (this.head_spelling(requirement), &items[..]) {
            (Some("library"), [_, name]) => this.library_exists(name),
            (Some("not"), [_, inner]) => Ok(!this.holds(form, inner)?),
            (Some(connective @ ("and" | "or")), [_, inner @ ..]) => {
                let decisive: bool = connective == "or";
                for requirement in inner {
                    if this.holds(form, requirement)? == decisive {
                        return Ok(decisive);
                    }
                }
                Ok(!decisive)
            }
            _ => Err(this.malformed(form, requirement, "expected a feature, or `library`, `and`, `or` or `not`")),
        })
    }
}
