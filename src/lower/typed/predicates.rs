//! Matches, type tests and equivalence.

use super::Lowering;
use super::block::pattern;
use super::datatypes::constant_pattern;
use super::operations::Site;
use super::reps::{self, Operand, Value, impossible, matches};
use crate::ml::build::{case, con_pattern, infix, name, var};
use crate::ml::{Expr, Name, Op, Pattern};
use crate::represent::{Rep, StructureId};
use crate::typed::{self, Basic, Opening, Tag, Test};

impl Lowering<'_> {
    /// With its number of fields.
    fn constructor(&self, tag: Tag) -> (Name, usize) {
        match tag {
            Tag::Basic(Basic { constructor, fields, .. }) => (name(constructor), fields),
            Tag::Pair(layout) => (name(layout.constructor()), 2),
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

    /// `eqv?` of two boxed values, inline for objects of a structure, and first for symbols if `or_symbols`.
    pub(super) fn same_object(&mut self, site: &Site, id: StructureId, or_symbols: bool) -> Expr {
        let [left, right] = site.both().map(|operand| self.boxed(operand.value()));
        let symbols: Option<(Pattern, Expr)> = or_symbols.then(|| {
            let [x, y] = ["x", "y"].map(|hint| self.context.fresh(hint));
            let symbol = |id: &Name| con_pattern("Symbol", vec![Pattern::Var(id.clone()), Pattern::Wildcard]);
            let arms = vec![(symbol(&y), infix(Op::Equal, var(&x), var(&y))), (Pattern::Wildcard, Expr::Bool(false))];
            (symbol(&x), case(right.clone(), arms))
        });
        let objects = self.identity_arm(id, right).expect("objects that are compared have an identity");
        case(left, symbols.into_iter().chain([objects, (Pattern::Wildcard, self.general(site).expr)]).collect())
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
        let own: Option<&str> =
            if operand.rep == Rep::Symbol { Some("Symbol") } else { reps::constructor(operand.rep) };
        if own == Some(&constructor.text) {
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
