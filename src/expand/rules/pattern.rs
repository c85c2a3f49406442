//! The patterns of `syntax-rules`: compiled once, and matched against each use.

use super::Specials;
use crate::expand::keywords::Keyword;
use crate::expand::names::{Env, Ident};
use crate::expand::syntax::{Kind, Syntax};
use crate::expand::{Expander, Fallible};
use crate::limits::STEPS_TO_BUILD;
use crate::reader::DatumKind;
use rustc_hash::FxHashMap;
use std::ops::Range;
use std::rc::Rc;

pub enum Pattern<'a> {
    Anything,
    Variable(usize),
    Literal(Ident),
    Datum(&'a DatumKind),
    Null,
    List(Box<ListPattern<'a>>),
    Vector(Box<Pattern<'a>>),
}

/// `(before ... repeated <ellipsis> after ... . tail)`
pub struct ListPattern<'a> {
    before: Vec<Pattern<'a>>,
    /// With the variables that are in it.
    repeated: Option<(Pattern<'a>, Range<usize>)>,
    after: Vec<Pattern<'a>>,
    tail: Pattern<'a>,
}

/// What a pattern variable has matched.
#[derive(Clone)]
pub enum Match<'a> {
    One(Syntax<'a>),
    Many(Rc<Vec<Match<'a>>>),
    /// Each item of this list. A recursive macro passes on its `rest ...` so, without a copy.
    Items(Syntax<'a>),
}

/// One ellipsis of a pattern.
pub struct Repetition {
    /// The ellipsis around this one.
    pub outer: Option<Rc<Repetition>>,
}

/// The variables of one pattern.
#[derive(Default)]
pub struct Variables {
    /// The number of each, and the innermost ellipsis that it is under.
    known: FxHashMap<Ident, (usize, Option<Rc<Repetition>>)>,
    /// The innermost ellipsis around what is being compiled.
    under: Option<Rc<Repetition>>,
}

impl Variables {
    pub fn count(&self) -> usize {
        self.known.len()
    }

    pub fn get(&self, ident: Ident) -> Option<(usize, Option<Rc<Repetition>>)> {
        self.known.get(&ident).cloned()
    }
}

impl<'a> Expander<'a, '_> {
    pub(super) fn pattern(
        &mut self,
        form: Syntax<'a>,
        specials: &Specials,
        variables: &mut Variables,
    ) -> Fallible<Pattern<'a>> {
        self.step(2 * STEPS_TO_BUILD, form)?;
        self.nested(form, |this| match form.kind {
            Kind::Identifier(ident) if specials.literals.contains(&ident) => Ok(Pattern::Literal(ident)),
            Kind::Identifier(_) if this.is_ellipsis(form, specials) => Err(this
                .error(form, "this ellipsis is out of place")
                .with_hint("a list in a pattern can have one, after an item")),
            Kind::Identifier(_) if this.is_special(form, Keyword::Underscore, true) => Ok(Pattern::Anything),
            Kind::Identifier(ident) => {
                let number: usize = variables.count();
                match variables.known.insert(ident, (number, variables.under.clone())) {
                    None => Ok(Pattern::Variable(number)),
                    Some(_) => Err(this.error(form, format!("{} appears twice in this pattern", this.shown(ident)))),
                }
            }
            Kind::Literal(datum) => Ok(Pattern::Datum(datum)),
            Kind::Null => Ok(Pattern::Null),
            Kind::Pair { .. } => Ok(Pattern::List(Box::new(this.list_pattern(form, specials, variables)?))),
            Kind::Vector(items) => Ok(Pattern::Vector(Box::new(this.pattern(items, specials, variables)?))),
            Kind::Cycle(_) => Err(this.error(form, "a pattern cannot be circular")),
        })
    }

    fn list_pattern(
        &mut self,
        form: Syntax<'a>,
        specials: &Specials,
        variables: &mut Variables,
    ) -> Fallible<ListPattern<'a>> {
        let mut list = ListPattern { before: Vec::new(), repeated: None, after: Vec::new(), tail: Pattern::Null };
        let mut items = form.items().peekable();
        while let Some(item) = items.next() {
            if list.repeated.is_some() {
                list.after.push(self.pattern(item, specials, variables)?);
            } else if items.next_if(|next| self.is_ellipsis(next, specials)).is_some() {
                let (first, outer): (usize, Option<Rc<Repetition>>) = (variables.count(), variables.under.take());
                variables.under = Some(Rc::new(Repetition { outer: outer.clone() }));
                list.repeated = Some((self.pattern(item, specials, variables)?, first..variables.count()));
                variables.under = outer;
            } else {
                list.before.push(self.pattern(item, specials, variables)?);
            }
        }
        list.tail = self.pattern(form.after(form.length()), specials, variables)?;
        Ok(list)
    }

    /// Whether `form` matches `pattern`, of a macro defined in `env`; if so, `matches` has its variables.
    pub(super) fn fits(
        &mut self,
        pattern: &Pattern<'a>,
        form: Syntax<'a>,
        env: Env,
        matches: &mut [Match<'a>],
    ) -> Fallible<bool> {
        self.step(1, form)?;
        Ok(match (pattern, form.kind) {
            (Pattern::Anything, _) | (Pattern::Null, Kind::Null) => true,
            (Pattern::Variable(number), _) => {
                matches[*number] = Match::One(form);
                true
            }
            (Pattern::Literal(literal), Kind::Identifier(ident)) => self.names.same_binding(ident, *literal, env),
            (Pattern::Datum(expected), Kind::Literal(datum)) => {
                self.step(datum.weight(), form)?;
                same_literal(expected, datum)
            }
            (Pattern::List(list), _) => self.nested(form, |this| this.list_fits(list, form, env, matches))?,
            (Pattern::Vector(pattern), Kind::Vector(items)) => self.fits(pattern, items, env, matches)?,
            _ => false,
        })
    }

    fn list_fits(
        &mut self,
        list: &ListPattern<'a>,
        form: Syntax<'a>,
        env: Env,
        matches: &mut [Match<'a>],
    ) -> Fallible<bool> {
        let closed: bool = matches!(list.tail, Pattern::Null);
        let Some(spare) = form.length().checked_sub(list.before.len() + list.after.len()) else { return Ok(false) };
        if closed && (!form.is_list() || (spare > 0 && list.repeated.is_none())) {
            return Ok(false);
        }
        let Some(mut rest) = self.each_fits(&list.before, form, env, matches)? else { return Ok(false) };
        match &list.repeated {
            None => {}
            Some((Pattern::Variable(number), _)) if closed && list.after.is_empty() => {
                matches[*number] = Match::Items(rest);
                return Ok(true);
            }
            Some((pattern, variables)) => {
                let mut columns: Vec<Vec<Match>> = vec![Vec::new(); variables.len()];
                self.step(STEPS_TO_BUILD * variables.len(), form)?;
                for item in rest.items().take(spare) {
                    if !self.fits(pattern, item, env, matches)? {
                        return Ok(false);
                    }
                    self.step(variables.len(), item)?;
                    columns
                        .iter_mut()
                        .zip(&matches[variables.clone()])
                        .for_each(|(column, one)| column.push(one.clone()));
                }
                matches[variables.clone()]
                    .iter_mut()
                    .zip(columns)
                    .for_each(|(all, column)| *all = Match::Many(Rc::new(column)));
                rest = rest.after(spare);
            }
        }
        match self.each_fits(&list.after, rest, env, matches)? {
            Some(tail) => self.fits(&list.tail, tail, env, matches),
            None => Ok(false),
        }
    }

    /// Matches the first items of `list` against `patterns`, and gives the rest of it.
    fn each_fits(
        &mut self,
        patterns: &[Pattern<'a>],
        list: Syntax<'a>,
        env: Env,
        matches: &mut [Match<'a>],
    ) -> Fallible<Option<Syntax<'a>>> {
        for (pattern, item) in patterns.iter().zip(list.items()) {
            if !self.fits(pattern, item, env, matches)? {
                return Ok(None);
            }
        }
        Ok(Some(list.after(patterns.len())))
    }
}

fn same_literal(one: &DatumKind, other: &DatumKind) -> bool {
    match (one, other) {
        (DatumKind::Boolean(one), DatumKind::Boolean(other)) => one == other,
        (DatumKind::Number(one), DatumKind::Number(other)) => one == other,
        (DatumKind::Char(one), DatumKind::Char(other)) => one == other,
        (DatumKind::String(one), DatumKind::String(other)) => one == other,
        (DatumKind::Bytevector(one), DatumKind::Bytevector(other)) => one == other,
        _ => false,
    }
}
