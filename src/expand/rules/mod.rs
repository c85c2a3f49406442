//! `syntax-rules`: defining a macro, and rewriting a use of it.

mod pattern;
mod template;

use super::forms::Form;
use super::keywords::Keyword;
use super::names::{Env, Ident, Meaning};
use super::syntax::{Kind, Syntax};
use super::{Expander, Fallible};
use crate::deep::deep;
use crate::diagnostic::{Diagnostic, quoted};
use pattern::{Match, Pattern, Variables};
use rustc_hash::FxHashSet;
use std::rc::Rc;
use template::Template;

pub struct Macro<'a> {
    /// Where it was defined, which is where its free names are looked up.
    pub env: Env,
    /// Its `syntax-rules` form.
    pub spec: Syntax<'a>,
    rules: Vec<Rule<'a>>,
}

struct Rule<'a> {
    /// The pattern as it was written.
    written: Syntax<'a>,
    /// For what follows the keyword.
    pattern: Pattern<'a>,
    variables: usize,
    template: Template<'a>,
}

/// The identifiers that are special in the rules of one `syntax-rules`.
struct Specials {
    /// Unless it is `...`.
    ellipsis: Option<Ident>,
    literals: FxHashSet<Ident>,
    /// Whether the pattern of the rule at hand has three dots, or is itself at hand.
    pattern_has_dots: bool,
}

impl<'a> Expander<'a, '_> {
    /// What a keyword that `definition` binds to `spec` means; `spec` stands in `env`.
    pub fn transformer(&mut self, definition: Form<'a>, spec: Syntax<'a>, env: Env) -> Fallible<Meaning> {
        let here: Env = std::mem::replace(&mut self.names.env, env);
        let meaning: Fallible<Meaning> =
            self.expand_head(spec, Self::operator_meaning).and_then(|(whole, keyword)| match keyword {
                Some(keyword @ Keyword::SyntaxRules) => self.syntax_rules(Form { keyword, whole }),
                Some(keyword @ Keyword::SyntaxError) => Err(self.syntax_error(Form { keyword, whole })?),
                _ => (whole.ident().map(|other| self.find_or_assume(other)).transpose()?.flatten())
                    .map(|found| found.meaning)
                    .filter(|meaning| meaning.is_syntax())
                    .ok_or_else(|| self.malformed(definition, spec, &self.not_syntax_rules(whole))),
            });
        self.names.env = here;
        meaning
    }

    /// What is wrong with `spec` as a transformer. It names the dialect, if it is of one.
    fn not_syntax_rules(&self, spec: Syntax<'a>) -> String {
        let dialect: &str = match self.head_spelling(spec) {
            Some("lambda" | "λ") => "syntax-case",
            Some(name) if name.ends_with("-transformer") || name == "identifier-syntax" => name,
            _ => return "macros are written with `syntax-rules`, and this is not one".to_owned(),
        };
        format!("macros in the style of {} are not supported, only those of `syntax-rules`", quoted(dialect))
    }

    fn syntax_rules(&mut self, form: Form<'a>) -> Fallible<Meaning> {
        let ellipsis: Option<Ident> = form.whole.items().nth(1).and_then(|second| second.ident());
        let (literals, written): (Syntax, Vec<Syntax>) = match ellipsis {
            Some(_) => self.at_least(form).map(|([_, literals], rules)| (literals, rules))?,
            None => self.at_least(form).map(|([literals], rules)| (literals, rules))?,
        };
        let literals = self.list(form, literals)?.into_iter().map(|literal| self.identifier(form, literal));
        let mut specials = Specials { ellipsis, literals: literals.collect::<Fallible<_>>()?, pattern_has_dots: true };
        let rules: Vec<Rule> =
            written.into_iter().map(|rule| self.rule(form, rule, &mut specials)).collect::<Fallible<_>>()?;
        self.macros.push(Rc::new(Macro { env: self.names.env, spec: form.whole, rules }));
        Ok(Meaning::Macro(self.macros.len() - 1))
    }

    fn rule(&mut self, form: Form<'a>, rule: Syntax<'a>, specials: &mut Specials) -> Fallible<Rule<'a>> {
        let [written, template] = self.list(form, rule)?[..] else {
            return Err(self.malformed(form, rule, "a rule is a list of a pattern and one template"));
        };
        let Some((_keyword, operands)) = written.pair() else {
            return Err(self.malformed(form, written, "a pattern is a list that starts with `_` or the keyword"));
        };
        let mut variables: Variables = Variables::default();
        specials.pattern_has_dots = true;
        let pattern: Pattern = self.pattern(operands, specials, &mut variables)?;
        specials.pattern_has_dots = self.has_dots(operands);
        Ok(Rule {
            written,
            pattern,
            variables: variables.count(),
            template: self.template(template, specials, &variables)?,
        })
    }

    fn is_ellipsis(&self, form: Syntax<'a>, specials: &Specials) -> bool {
        form.ident().is_some_and(|ident| {
            !specials.literals.contains(&ident)
                && specials.ellipsis.map_or_else(
                    || self.is_special(form, Keyword::Ellipsis, specials.pattern_has_dots),
                    |custom| custom == ident,
                )
        })
    }

    /// Whether `form` is `...` or `_`. Their names serve without being imported, unless they are imported under
    /// others. After an import with a prefix, they still serve in a rule whose pattern has them.
    fn is_special(&self, form: Syntax<'a>, keyword: Keyword, is_in_pattern: bool) -> bool {
        let is_given_up = |ident: Ident| {
            let other: Option<&Ident> = self.names[self.names.origin(ident).0].renamed.get(keyword.name());
            other.is_some_and(|&other| !(is_in_pattern && self.names.name(other).ends_with(keyword.name())))
        };
        self.is(form, keyword)
            && !form.ident().is_some_and(|ident| self.names.meaning(ident).is_none() && is_given_up(ident))
    }

    /// For a pattern that has been accepted, and so has no cycle.
    fn has_dots(&self, pattern: Syntax<'a>) -> bool {
        deep(|| match pattern.kind {
            Kind::Pair { .. } => pattern.items().any(|item| self.has_dots(item)),
            Kind::Vector(items) => self.has_dots(items),
            _ => self.spelling(pattern) == Some(Keyword::Ellipsis.name()),
        })
    }

    /// Rewrites `form` by the first rule of the macro that fits it.
    pub fn use_macro(&mut self, index: usize, form: Syntax<'a>) -> Fallible<Syntax<'a>> {
        let definition: Rc<Macro> = self.macros[index].clone();
        for rule in &definition.rules {
            self.step(1 + rule.variables / 4, form)?;
            let mut matches: Vec<Match> = vec![Match::One(form); rule.variables];
            if self.fits(&rule.pattern, form.after(1), definition.env, &mut matches)? {
                return self.instantiate_template(&rule.template, &matches, definition.env, form);
            }
        }
        Err(self.no_rule_fits(index, form))
    }

    fn no_rule_fits(&self, index: usize, form: Syntax<'a>) -> Diagnostic {
        const SHOWN: usize = 6;
        // The helpers of a standard macro are not the user's concern.
        let (form, index): (Syntax, usize) = match form.site.map(|site| (site, self.head_meaning(site))) {
            Some((site, Some(Meaning::Macro(outer)))) if site.span == form.span => (site, outer),
            _ => (form, index),
        };
        let name: String = quoted(self.head_spelling(form).unwrap_or_default());
        let error: Diagnostic = self.error(form, format!("this use of {name} matches none of its patterns"));
        let rules: &[Rule] = &self.macros[index].rules;
        let mut lines: Vec<String> = vec![format!("{name} takes the form{}", if rules.len() == 1 { "" } else { "s" })];
        for rule in rules.iter().take(SHOWN) {
            let words: Vec<&str> = self.sources.text(rule.written.span).split_whitespace().take(40).collect();
            lines.push(format!(
                "  {}",
                words.join(" ").chars().filter(|c| !c.is_control()).take(120).collect::<String>()
            ));
        }
        lines.extend((rules.len() > SHOWN).then(|| format!("  and {} more", rules.len() - SHOWN)));
        if rules.is_empty() { error } else { error.with_hint(lines.join("\n")) }
    }

    /// The error that a `syntax-error` asks for.
    pub fn syntax_error(&mut self, form: Form<'a>) -> Fallible<Diagnostic> {
        let ([text], irritants) = self.at_least(form)?;
        let text: &str = text.string().ok_or_else(|| self.malformed(form, text, "expected a string here"))?;
        let mut message: String = text.to_owned();
        for irritant in irritants {
            message = message + " " + &quoted(&self.datum(irritant)?.to_string());
        }
        Ok(self.error(form.whole, message))
    }
}
