//! What is known of values within a block of ML.
//!
//! A tag test that cannot go on if it fails takes the rest of the block as its arm, so the fields that
//! it binds stay in scope, and no later use of the same value tests it again:
//!
//! ```text
//! (cons (cdr x) (car x))  =>  case x of Cons (a, d) => Cons (d, a) | _ => impossible (cdr at x)
//! ```

use super::Lowering;
use crate::lower::block::{Step, close};
use crate::ml::build::{case, deref, int, name, val};
use crate::ml::{Decl, Expr, Name, Pattern};
use rustc_hash::FxHashMap;

/// Tests nest no deeper than this, however long a body is.
const DEEPEST: usize = 48;

#[derive(Default)]
pub(super) struct Blocks {
    /// Of all the blocks that are open, outermost first.
    steps: Vec<Step>,
    matches: usize,
    /// The constructor and fields of boxed values, with the order in which they were learnt.
    opened: FxHashMap<Name, (Name, Vec<Name>)>,
    learnt: Vec<Name>,
    /// The latest arrays and indices that have passed a bounds check.
    in_range: Vec<(Name, Name)>,
    /// The latest values that have been compared with a constant: each with the constructor, and the number under it.
    numbers: Vec<(Name, Name, Name)>,
}

pub(super) fn pattern(constructor: &Name, fields: &[Name]) -> Pattern {
    Pattern::Con(constructor.clone(), fields.iter().cloned().map(Pattern::Var).collect())
}

impl Lowering<'_> {
    /// The expression that `finish` returns, inside all that it adds to the block.
    pub(super) fn block(&mut self, finish: impl FnOnce(&mut Self) -> Expr) -> Expr {
        let (start, matches, learnt) = (self.blocks.steps.len(), self.blocks.matches, self.blocks.learnt.len());
        let (ranges, numbers): (usize, usize) = (self.blocks.in_range.len(), self.blocks.numbers.len());
        let last: Expr = finish(self);
        self.blocks.in_range.truncate(ranges);
        self.blocks.numbers.truncate(numbers);
        for name in self.blocks.learnt.drain(learnt..) {
            self.blocks.opened.remove(&name);
        }
        self.blocks.matches = matches;
        close(self.blocks.steps.split_off(start), last)
    }

    /// A block that is the body of a function. It starts out knowing nothing, so its closure holds no fields.
    pub(super) fn body(&mut self, finish: impl FnOnce(&mut Self) -> Expr) -> Expr {
        let outer = std::mem::take(&mut self.blocks);
        let body = self.block(finish);
        self.blocks = outer;
        body
    }

    pub(super) fn declare_local(&mut self, decl: Decl) {
        self.blocks.steps.push(Step::Decl(decl));
    }

    pub(super) fn effect(&mut self, effect: Expr) {
        self.blocks.steps.extend(Step::effect(effect));
    }

    /// The fields of `subject`, if it is known to be built by `constructor`.
    pub(super) fn opened(&self, subject: &Expr, constructor: &Name) -> Option<Vec<Expr>> {
        let Expr::Var(name) = subject else { return None };
        let (_, fields) = self.blocks.opened.get(name).filter(|(known, _)| known == constructor)?;
        Some(fields.iter().cloned().map(Expr::Var).collect())
    }

    /// The boxed symbol or object of a datatype that the block has lately taken `unboxed` out of.
    pub(super) fn source_of(&self, unboxed: &Expr) -> Option<Expr> {
        let Expr::Var(unboxed) = unboxed else { return None };
        let is_source = |subject: &&Name| {
            self.blocks
                .opened
                .get(subject)
                .is_some_and(|(constructor, fields)| fields.first() == Some(unboxed) && self.is_box(constructor))
        };
        self.blocks.learnt.iter().rev().take(DEEPEST).find(is_source).cloned().map(Expr::Var)
    }

    /// What a ref holds that is not assigned again. A block reads it only once.
    pub(super) fn contents(&mut self, cell: Name) -> Expr {
        let (subject, constructor) = (Expr::Var(cell.clone()), name("ref"));
        if let Some(mut known) = self.opened(&subject, &constructor) {
            return known.remove(0);
        }
        let contents = self.context.fresh(&cell.text);
        self.learn(&subject, &constructor, std::slice::from_ref(&contents));
        self.declare_local(val(contents.clone(), deref(subject)));
        Expr::Var(contents)
    }

    /// Names for the fields of a constructor.
    pub(super) fn field_names(&mut self, subject: &Expr, constructor: &Name, count: usize) -> Vec<Name> {
        let hint = |position: usize| match (constructor.text.split('-').next(), subject) {
            (Some("Pair" | "Link" | "Numbered" | "Cons"), _) => ["a", "d", "identity"][position],
            (_, Expr::Var(name)) if count == 1 => &name.text,
            _ => "field",
        };
        (0..count).map(|position| self.context.fresh(hint(position))).collect()
    }

    pub(super) fn learn(&mut self, subject: &Expr, constructor: &Name, fields: &[Name]) {
        if let Expr::Var(name) = subject {
            self.blocks.opened.insert(name.clone(), (constructor.clone(), fields.to_vec()));
            self.blocks.learnt.push(name.clone());
        }
    }

    /// The number of a symbol or a character that `constructor` builds with `count` fields; ~1, which is that of no
    /// constant, if `subject` is something else. A block finds it once, for all the tests of a Scheme `case`.
    pub(super) fn number_in(&mut self, subject: &Expr, constructor: &Name, count: usize) -> Expr {
        if let Some(mut fields) = self.opened(subject, constructor) {
            return fields.remove(0);
        }
        let key: Option<&Name> = if let Expr::Var(name) = subject { Some(name) } else { None };
        let mut latest = self.blocks.numbers.iter().rev().take(DEEPEST);
        if let Some((.., number)) = latest.find(|known| (Some(&known.0), &known.1) == (key, constructor)) {
            return Expr::Var(number.clone());
        }
        let [field, number] = ["n", "n"].map(|hint| self.context.fresh(hint));
        let mut fields: Vec<Pattern> = vec![Pattern::Wildcard; count];
        fields[0] = Pattern::Var(field.clone());
        let arms = vec![(Pattern::Con(constructor.clone(), fields), Expr::Var(field)), (Pattern::Wildcard, int(-1))];
        self.declare_local(val(number.clone(), case(subject.clone(), arms)));
        self.blocks.numbers.extend(key.map(|key| (key.clone(), constructor.clone(), number.clone())));
        Expr::Var(number)
    }

    pub(super) fn learn_range(&mut self, array: &Expr, index: &Expr) {
        if let (Expr::Var(array), Expr::Var(index)) = (array, index) {
            self.blocks.in_range.push((array.clone(), index.clone()));
        }
    }

    pub(super) fn is_in_range(&self, array: &Expr, index: &Expr) -> bool {
        let (Expr::Var(array), Expr::Var(index)) = (array, index) else { return false };
        self.blocks.in_range.iter().rev().take(DEEPEST).any(|known| (&known.0, &known.1) == (array, index))
    }

    /// The `count` fields of `subject`. If `constructor` did not build it, `otherwise`, which never returns.
    pub(super) fn open(
        &mut self,
        subject: Expr,
        constructor: &Name,
        count: usize,
        otherwise: impl FnOnce(&mut Self) -> Expr,
    ) -> Vec<Expr> {
        let key = if let Expr::Var(_) = subject { subject.clone() } else { Expr::Tuple(vec![]) };
        self.open_among(&key, subject, constructor, count, |this| vec![(Pattern::Wildcard, otherwise(this))])
    }

    /// As [`Lowering::open`], where the fields of `subject` are also those of `key`, and `others` gives the other arms.
    pub(super) fn open_among(
        &mut self,
        key: &Expr,
        subject: Expr,
        constructor: &Name,
        count: usize,
        others: impl FnOnce(&mut Self) -> Vec<(Pattern, Expr)>,
    ) -> Vec<Expr> {
        if let Some(fields) = self.opened(key, constructor) {
            return fields;
        }
        let fields = self.field_names(&subject, constructor, count);
        let others = others(self);
        self.learn(key, constructor, &fields);
        if self.blocks.matches < DEEPEST {
            self.blocks.matches += 1;
            self.blocks.steps.push(Step::Match { subject, pattern: pattern(constructor, &fields), others });
        } else {
            let inner = self.field_names(&subject, constructor, count);
            let (bound, value) = match (&fields[..], &inner[..]) {
                ([field], [inner]) => (Pattern::Var(field.clone()), Expr::Var(inner.clone())),
                _ => (
                    Pattern::Tuple(fields.iter().cloned().map(Pattern::Var).collect()),
                    Expr::Tuple(inner.iter().cloned().map(Expr::Var).collect()),
                ),
            };
            let arms = [(pattern(constructor, &inner), value)].into_iter().chain(others).collect();
            self.declare_local(Decl::Val(bound, None, case(subject, arms)));
        }
        fields.into_iter().map(Expr::Var).collect()
    }
}
