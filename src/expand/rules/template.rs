//! The templates of `syntax-rules`: compiled once, and filled in for each use.

use super::Specials;
use super::pattern::{Match, Repetition, Variables};
use crate::diagnostic::Diagnostic;
use crate::expand::names::{Env, Ident};
use crate::expand::syntax::{Kind, Syntax};
use crate::expand::{Expander, Fallible};
use crate::limits::STEPS_TO_BUILD;
use crate::span::Span;
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

pub struct Template<'a> {
    root: Part<'a>,
    /// For each occurrence of a pattern variable, the number of the variable.
    occurrences: Vec<usize>,
    /// The identifiers that each use renames.
    identifiers: Vec<Ident>,
}

enum Part<'a> {
    /// With its index in [`Template::occurrences`].
    Variable(usize),
    /// With its index in [`Template::identifiers`].
    Identifier(usize, Span),
    /// A literal, the empty list, or data with a label.
    Verbatim(Syntax<'a>),
    List(Vec<Part<'a>>, Box<Part<'a>>, Span),
    Vector(Box<Part<'a>>, Span),
    /// A part and its ellipsis, with the occurrences that the ellipsis steps through.
    Repeat(Box<Part<'a>>, Vec<usize>),
}

/// An occurrence of a pattern variable that still needs an ellipsis.
struct Pending<'a> {
    occurrence: usize,
    form: Syntax<'a>,
    /// The innermost ellipsis of the pattern that the template has yet to answer.
    under: Rc<Repetition>,
}

struct Compiling<'a, 'c> {
    specials: &'c Specials,
    variables: &'c Variables,
    occurrences: Vec<usize>,
    identifiers: Vec<Ident>,
    indices: FxHashMap<Ident, usize>,
    pending: Vec<Pending<'a>>,
}

/// One use of a template.
struct Filling<'a> {
    /// What each occurrence stands for at the present turn of the ellipses around it.
    current: Vec<Match<'a>>,
    renamed: Vec<Ident>,
    /// The use of the macro.
    form: Syntax<'a>,
    /// A standard macro's template is no place to send a user to, so what it makes is placed at the use.
    standard: bool,
}

impl<'a> Filling<'a> {
    fn place(&self, written: Span) -> (Span, Option<Syntax<'a>>) {
        (if self.standard { self.form.span } else { written }, Some(self.form.site.unwrap_or(self.form)))
    }
}

impl<'a> Expander<'a, '_> {
    pub(super) fn template(
        &mut self,
        form: Syntax<'a>,
        specials: &Specials,
        variables: &Variables,
    ) -> Fallible<Template<'a>> {
        let (occurrences, identifiers, indices, pending) = Default::default();
        let mut state = Compiling { specials, variables, occurrences, identifiers, indices, pending };
        let root: Part = self.part(form, false, &mut state)?;
        if let Some(Pending { form, .. }) = state.pending.first() {
            return Err(self
                .error(form, "this pattern variable is followed by too few ellipses")
                .with_hint("it needs as many in the template as it has in the pattern"));
        }
        Ok(Template { root, occurrences: state.occurrences, identifiers: state.identifiers })
    }

    /// Inside `(... template)` the template is `escaped`, and an ellipsis is an ordinary identifier.
    fn part(&mut self, form: Syntax<'a>, escaped: bool, state: &mut Compiling<'a, '_>) -> Fallible<Part<'a>> {
        self.step(2 * STEPS_TO_BUILD, form)?;
        let is_ellipsis = |this: &Self, form: Syntax<'a>| !escaped && this.is_ellipsis(form, state.specials);
        match form.kind {
            Kind::Identifier(_) if is_ellipsis(self, form) => Err(self
                .error(form, "this ellipsis follows nothing")
                .with_hint("to put an ellipsis into the expansion, write `(... ...)`")),
            Kind::Identifier(ident) => Ok(state.identifier(ident, form)),
            Kind::Pair { car, cdr, length: 2, proper: true } if is_ellipsis(self, car) => {
                self.part(cdr.pair().map_or(cdr, |(inner, _)| inner), true, state)
            }
            _ if form.labelled.get() => Ok(Part::Verbatim(form)),
            Kind::Pair { .. } => self.nested(form, |this| this.list_part(form, escaped, state)),
            Kind::Vector(items) => {
                Ok(Part::Vector(Box::new(self.nested(form, |this| this.list_part(items, escaped, state))?), form.span))
            }
            Kind::Literal(_) | Kind::Null | Kind::Cycle(_) => Ok(Part::Verbatim(form)),
        }
    }

    fn list_part(&mut self, form: Syntax<'a>, escaped: bool, state: &mut Compiling<'a, '_>) -> Fallible<Part<'a>> {
        let mut parts: Vec<Part> = Vec::new();
        let mut items = form.items().peekable();
        while let Some(item) = items.next() {
            let first: usize = state.pending.len();
            let mut part: Part = self.part(item, escaped, state)?;
            while let Some(ellipsis) = items.next_if(|next| !escaped && self.is_ellipsis(next, state.specials)) {
                self.step(STEPS_TO_BUILD * (state.pending.len() - first), ellipsis)?;
                let drivers: Vec<usize> = state.answer_ellipsis(first);
                if drivers.is_empty() {
                    return Err(self
                        .error(ellipsis, "this ellipsis has nothing to repeat")
                        .with_hint("what comes before it must hold a variable that has an ellipsis in the pattern"));
                }
                part = Part::Repeat(Box::new(part), drivers);
            }
            parts.push(part);
        }
        Ok(Part::List(parts, Box::new(self.part(form.after(form.length()), escaped, state)?), form.span))
    }

    /// The expansion of `form`, a use of a macro defined in `env`.
    pub(super) fn instantiate_template(
        &mut self,
        template: &Template<'a>,
        matches: &[Match<'a>],
        env: Env,
        form: Syntax<'a>,
    ) -> Fallible<Syntax<'a>> {
        self.step(template.occurrences.len() + 2 * STEPS_TO_BUILD * template.identifiers.len(), form)?;
        let mut filling = Filling {
            current: template.occurrences.iter().map(|&variable| matches[variable].clone()).collect(),
            renamed: template.identifiers.iter().map(|&ident| self.names.rename(ident, env)).collect(),
            form,
            standard: self.names[env.module].standard,
        };
        self.fill(&template.root, &mut filling)
    }

    fn fill(&mut self, part: &Part<'a>, filling: &mut Filling<'a>) -> Fallible<Syntax<'a>> {
        let (kind, written): (Kind, Span) = match part {
            Part::Variable(occurrence) => match filling.current[*occurrence] {
                Match::One(form) => return Ok(form),
                _ => unreachable!("a template is checked to have an ellipsis for each of the pattern's"),
            },
            Part::Identifier(index, span) => (Kind::Identifier(filling.renamed[*index]), *span),
            // A labelled datum must stay the object that it is.
            Part::Verbatim(form) if form.labelled.get() => return Ok(form),
            Part::Verbatim(form) => (form.kind, form.span),
            Part::List(parts, tail, span) => {
                return self.nested(filling.form, |this| this.fill_list(parts, tail, *span, filling));
            }
            Part::Vector(items, span) => (Kind::Vector(self.fill(items, filling)?), *span),
            Part::Repeat(..) => unreachable!("an ellipsis is only ever an item of a list"),
        };
        self.step(STEPS_TO_BUILD, filling.form)?;
        let (span, site) = filling.place(written);
        Ok(self.forest.node(kind, span, site))
    }

    fn fill_list(
        &mut self,
        parts: &[Part<'a>],
        tail: &Part<'a>,
        written: Span,
        filling: &mut Filling<'a>,
    ) -> Fallible<Syntax<'a>> {
        let mut tail: Syntax = self.fill(tail, filling)?;
        let mut parts: &[Part] = parts;
        if let [before @ .., Part::Repeat(last, _)] = parts
            && let Part::Variable(occurrence) = **last
            && let Match::Items(list) = filling.current[occurrence]
            && tail.is_null()
        {
            (parts, tail) = (before, list);
        }
        let mut items: Vec<Syntax> = Vec::with_capacity(parts.len());
        for part in parts {
            self.fill_items(part, filling, &mut items)?;
        }
        let (span, site) = filling.place(written);
        if items.is_empty() && (tail.is_null() || tail.pair().is_some()) {
            // Nothing is added to the shared list, but the result is a form in its own place.
            self.step(STEPS_TO_BUILD, filling.form)?;
            return Ok(self.forest.node(tail.kind, span, site));
        }
        Ok(self.forest.list(&items, tail, span, site))
    }

    /// Adds to `items` the one form that `part` makes, or all those that its ellipsis does.
    fn fill_items(&mut self, part: &Part<'a>, filling: &mut Filling<'a>, items: &mut Vec<Syntax<'a>>) -> Fallible<()> {
        let Part::Repeat(inner, drivers) = part else {
            self.step(STEPS_TO_BUILD, filling.form)?;
            items.push(self.fill(part, filling)?);
            return Ok(());
        };
        let whole: Vec<Match> = drivers.iter().map(|&driver| filling.current[driver].clone()).collect();
        let columns: Vec<Rc<Vec<Match>>> = whole.iter().map(turns).collect();
        let count: usize = columns[0].len();
        self.step(columns.iter().map(|column| 1 + column.len()).sum(), filling.form)?;
        if let Some(other) = columns.iter().find(|column| column.len() != count) {
            return Err(self.unequal_lengths(filling.form, count, other.len()));
        }
        for turn in 0..count {
            drivers.iter().zip(&columns).for_each(|(&driver, column)| filling.current[driver] = column[turn].clone());
            self.nested(filling.form, |this| this.fill_items(inner, filling, items))?;
        }
        drivers.iter().zip(whole).for_each(|(&driver, all)| filling.current[driver] = all);
        Ok(())
    }

    fn unequal_lengths(&self, form: Syntax<'a>, one: usize, other: usize) -> Diagnostic {
        self.error(
            form,
            format!("the macro repeats two sequences together, but here their lengths are {one} and {other}"),
        )
    }
}

impl<'a> Compiling<'a, '_> {
    fn identifier(&mut self, ident: Ident, form: Syntax<'a>) -> Part<'a> {
        let Some((variable, under)) = self.variables.get(ident) else {
            let index: usize = *self.indices.entry(ident).or_insert_with(|| {
                self.identifiers.push(ident);
                self.identifiers.len() - 1
            });
            return Part::Identifier(index, form.span);
        };
        let occurrence: usize = self.occurrences.len();
        self.occurrences.push(variable);
        self.pending.extend(under.map(|under| Pending { occurrence, form, under }));
        Part::Variable(occurrence)
    }

    /// Chooses which of the pending occurrences from `first` on an ellipsis steps through.
    ///
    /// That is all of them, but for one whose ellipsis in the pattern is around that of another. So with
    /// the pattern `((a b ...) ...)`, the inner ellipsis of `((a b) ...) ...` steps through `b` alone.
    fn answer_ellipsis(&mut self, first: usize) -> Vec<usize> {
        let inside: Vec<Pending> = self.pending.split_off(first);
        let mut around: FxHashSet<*const Repetition> = FxHashSet::default();
        for pending in &inside {
            let mut outer: Option<&Rc<Repetition>> = pending.under.outer.as_ref();
            while let Some(repetition) = outer.filter(|repetition| around.insert(Rc::as_ptr(repetition))) {
                outer = repetition.outer.as_ref();
            }
        }
        let mut drivers: Vec<usize> = Vec::new();
        for pending in inside {
            if around.contains(&Rc::as_ptr(&pending.under)) {
                self.pending.push(pending);
            } else {
                drivers.push(pending.occurrence);
                self.pending.extend(pending.under.outer.clone().map(|under| Pending { under, ..pending }));
            }
        }
        drivers
    }
}

/// What a variable stands for at each turn of an ellipsis.
fn turns<'a>(all: &Match<'a>) -> Rc<Vec<Match<'a>>> {
    match all {
        Match::Many(turns) => turns.clone(),
        Match::Items(list) => Rc::new(list.items().map(Match::One).collect()),
        Match::One(_) => unreachable!("an ellipsis steps only through variables that are under one"),
    }
}
