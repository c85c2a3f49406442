//! Matches, type tests and equivalence.

use super::Lowering;
use super::block::pattern;
use super::datatypes::constant_pattern;
use super::operations::Site;
use super::reps::{self, Operand, Value, impossible, matches};
use crate::core::types::Types;
use crate::ml::build::{case, infix, name, var};
use crate::ml::{Expr, Name, Op, Pattern};
use crate::represent::Rep;
use crate::typed::{self, Basic, Opening, Tag, Test};

impl Lowering<'_> {
    /// With its number of fields.
    fn constructor(&self, tag: Tag) -> (Name, usize) {
        match tag {
            Tag::Basic(Basic { constructor, fields, .. }) => (name(constructor), fields),
            Tag::Pair(layout) => (name(layout.constructor()), layout.width()),
            Tag::Structure(id) => self.outer_constructor(id),
            Tag::Array(elements) => {
                (self.box_constructor(Rep::Array(elements)).expect("an array has a constructor"), 1)
            }
        }
    }

    /// A `Match`: a `case` whose first arm knows the fields of the subject.
    pub(super) fn open_or_else(&mut self, opening: Opening, [subject, yes, no]: &[typed::Expr; 3]) -> Expr {
        let subject: Value = self.value(subject);
        let key: Expr = self.atom(subject).expr;
        let (constructor, count): (Name, usize) = match opening {
            Opening::Data(id, _) => (self.names(id).constructor.clone(), self.forms.fields(id).len()),
            Opening::Tag(tag) => self.constructor(tag),
            Opening::Pair(pairs) => self.constructor(Tag::Pair(pairs.layout)),
            Opening::Values(count) => (name("Values"), count),
        };
        let fields: Vec<Name> = self.field_names(&key, &constructor, count);
        let matched: Expr = self.block(|this| {
            this.learn(&key, &constructor, &fields);
            this.expr(yes)
        });
        let mut arms: Vec<(Pattern, Expr)> = vec![match opening {
            Opening::Values(_) => (
                Pattern::Con(constructor, vec![Pattern::List(fields.into_iter().map(Pattern::Var).collect())]),
                matched,
            ),
            _ => (pattern(&constructor, &fields), matched),
        }];
        if let Opening::Data(id, other) = opening {
            for (own, companion) in self.datatype(id).companions {
                arms.push((constant_pattern(&companion), if own == other { self.arm(no) } else { impossible() }));
            }
        } else {
            arms.push((Pattern::Wildcard, self.arm(no)));
        }
        case(if let Opening::Pair(pairs) = opening { self.in_layout(key, pairs) } else { key }, arms)
    }

    pub(super) fn test(&mut self, operand: &Operand, test: &Test) -> Expr {
        match test {
            Test::Data(id, types) => self.has_types(operand.atom.clone(), *id, *types),
            Test::Tags { tags, wanted } => {
                let any =
                    |(constructor, count): (Name, usize)| Pattern::Con(constructor, vec![Pattern::Wildcard; count]);
                matches(
                    self.boxed(operand.value()),
                    tags.iter().map(|&tag| any(self.constructor(tag))).collect(),
                    *wanted,
                )
            }
        }
    }

    pub(super) fn same_atom(&mut self, site: &Site, basic: Basic, only: bool) -> Expr {
        let ((constructor, count), [left, right]) = (self.constructor(Tag::Basic(basic)), site.both());
        for (constant, other) in [(right, left), (left, right)] {
            if matches!((constant.rep, &constant.atom, other.rep), (Rep::Symbol | Rep::Char, Expr::Int(_), Rep::Boxed))
            {
                return infix(Op::Equal, self.number_in(&other.atom, &constructor, count), constant.atom.clone());
            }
        }
        let otherwise: Expr = if only { Expr::Bool(false) } else { self.general(site).expr };
        let mut tests: Vec<(Expr, Pattern)> = vec![];
        let [left, right] = [left, right].map(|operand| self.speculate(operand, &constructor, count, &mut tests));
        // Once the first is known to be of this type, the second has to be too.
        let mut fallbacks = [otherwise, Expr::Bool(false)].into_iter().take(tests.len()).rev();
        tests.into_iter().rfold(infix(Op::Equal, left, right), |matched, (subject, pattern)| {
            case(subject, vec![(pattern, matched), (Pattern::Wildcard, fallbacks.next().unwrap_or(Expr::Bool(false)))])
        })
    }

    /// `eqv?` of two boxed values, inline if the first has one of these tags.
    pub(super) fn same_object(&mut self, site: &Site, tags: &[Tag]) -> Expr {
        let [left, right] = site.both().map(|operand| self.boxed(operand.value()));
        if matches!((&left, &right), (Expr::Var(left), Expr::Var(right)) if left == right) {
            return Expr::Bool(true);
        }
        let mut arms: Vec<(Pattern, Expr)> = tags.iter().map(|&tag| self.sameness_arm(tag, right.clone())).collect();
        arms.push((Pattern::Wildcard, self.general(site).expr));
        case(left, arms)
    }

    /// The arm that compares a boxed value that has this tag with `other`.
    pub(super) fn sameness_arm(&mut self, tag: Tag, other: Expr) -> (Pattern, Expr) {
        let ((constructor, count), [x, y]) = (self.constructor(tag), ["x", "y"].map(|hint| self.context.fresh(hint)));
        if count == 0 {
            let constant: Pattern = pattern(&constructor, &[]);
            return (constant.clone(), matches(other, vec![constant], true));
        }
        let (position, same): (usize, Expr) = match tag {
            Tag::Structure(id) if self.names(id).datatype.is_some() => {
                let types: Types = self.forms.structures[id].sort.types();
                let object = |name: &Name| Operand { atom: var(name), rep: Rep::Data(id), types };
                (0, self.same_data(id, [&object(&x), &object(&y)]))
            }
            Tag::Structure(_) | Tag::Pair(_) => (count - 1, infix(Op::Equal, var(&x), var(&y))),
            Tag::Basic(_) | Tag::Array(_) => (0, infix(Op::Equal, var(&x), var(&y))),
        };
        let binding = |identity: Name| {
            let mut fields: Vec<Pattern> = vec![Pattern::Wildcard; count];
            fields[position] = Pattern::Var(identity);
            Pattern::Con(constructor.clone(), fields)
        };
        (binding(x), case(other, vec![(binding(y), same), (Pattern::Wildcard, Expr::Bool(false))]))
    }

    /// The first field of `operand`, supposing that `constructor` built it. What has to match for that is
    /// added to `tests`.
    pub(super) fn speculate(
        &mut self,
        operand: &Operand,
        constructor: &Name,
        count: usize,
        tests: &mut Vec<(Expr, Pattern)>,
    ) -> Expr {
        if reps::container(operand.rep).is_some_and(|(own, _)| own == *constructor) {
            return operand.atom.clone();
        }
        if let Some(mut fields) = self.opened(&operand.atom, constructor) {
            return fields.remove(0);
        }
        let field = self.field_names(&operand.atom, constructor, 1).remove(0);
        let mut fields = vec![Pattern::Wildcard; count];
        fields[0] = Pattern::Var(field.clone());
        tests.push((self.boxed(operand.value()), Pattern::Con(constructor.clone(), fields)));
        Expr::Var(field)
    }
}
