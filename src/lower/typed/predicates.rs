//! Matches, type tests and equivalence.

use super::Lowering;
use super::block::pattern;
use super::datatypes::constant_pattern;
use super::operations::Site;
use super::reps::{self, Operand, Value, impossible, matches};
use crate::core::types::Types as T;
use crate::ml::build::{case, infix, int, name};
use crate::ml::{Expr, Name, Op, Pattern};
use crate::reader::DatumKind;
use crate::represent::{Rep, StructureId};
use crate::typed::{self, Opening, Tag, Test};

/// The types that one constructor builds whatever the program, and its number of fields.
const CONSTRUCTORS: [(T, &str, usize); 13] = [
    (T::NULL, "Null", 0),
    (T::FALSE, "SFalse", 0),
    (T::TRUE, "STrue", 0),
    (T::UNSPECIFIED, "Unspecified", 0),
    (T::EOF, "Eof", 0),
    (T::INT, "Int", 1),
    (T::REAL, "Real", 1),
    (T::CHAR, "Char", 1),
    (T::SYMBOL, "Symbol", 2),
    (T::STRING, "String", 2),
    (T::BYTEVECTOR, "Bytevector", 1),
    (T::RATIO, "Ratio", 2),
    (T::COMPLEX, "Complex", 2),
];

impl Lowering<'_> {
    /// With its number of fields.
    fn constructor(&self, tag: Tag) -> (Name, usize) {
        match tag {
            Tag::Basic(types) => {
                let found = CONSTRUCTORS.iter().find(|(built, ..)| *built == types);
                found
                    .map(|&(_, constructor, count)| (name(constructor), count))
                    .expect("a basic type has a constructor")
            }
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

    pub(super) fn same_atom(&mut self, site: &Site, operands: &[typed::Expr], types: T, only: bool) -> Expr {
        let (constructor, count) = self.constructor(Tag::Basic(types));
        for (constant, other) in [(1, &site.operands[0]), (0, &site.operands[1])] {
            let number: u32 = match operands[constant].as_datum() {
                Some(DatumKind::Symbol(text)) => self.context.symbol_id(text),
                Some(DatumKind::Char(code)) => u32::from(*code),
                _ => continue,
            };
            if other.rep == Rep::Boxed {
                return infix(Op::Equal, self.number_in(&other.atom, &constructor, count), int(number));
            }
        }
        let otherwise: Expr = if only { Expr::Bool(false) } else { self.general(site).expr };
        let mut tests: Vec<(Expr, Pattern)> = vec![];
        let [left, right] = [0, 1].map(|position| match operands[position].as_datum() {
            Some(DatumKind::Symbol(text)) => int(self.context.symbol_id(text)),
            _ => self.speculate(&site.operands[position], &constructor, count, &mut tests),
        });
        // Once the first is known to be of this type, the second has to be too.
        let mut fallbacks = [otherwise, Expr::Bool(false)].into_iter().take(tests.len()).rev();
        tests.into_iter().rfold(infix(Op::Equal, left, right), |matched, (subject, pattern)| {
            case(subject, vec![(pattern, matched), (Pattern::Wildcard, fallbacks.next().unwrap_or(Expr::Bool(false)))])
        })
    }

    pub(super) fn same_object(&mut self, site: &Site, id: StructureId) -> Expr {
        let [left, right] = [0, 1].map(|position| self.boxed(site.operands[position].value()));
        let same = self.identity_arm(id, right).expect("objects that are compared have an identity");
        case(left, vec![same, (Pattern::Wildcard, self.general(site).expr)])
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
        if reps::constructor(operand.rep) == Some(&constructor.text) {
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
