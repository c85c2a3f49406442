//! Conditionals, type tests and equivalence.

use super::{Chooser, Site, block, coerce};
use crate::analysis::flow::{Shape, Sort};
use crate::core::Prim;
use crate::core::types::Types as T;
use crate::reader::DatumKind;
use crate::represent::{COMPANIONS, PairLayout, Rep, StructureId};
use crate::term::{self, Term};
use crate::typed::{Basic, Binding, Expr, Kind, Opening, Operation, Tag, Test};

/// The types of which `equal?` is `eqv?`, and whose values are told apart by a tag and a number.
const SIMPLE: T = T::NULL.or(T::BOOLEAN).or(T::UNSPECIFIED).or(T::EOF).or(T::INT).or(T::CHAR).or(T::SYMBOL);

fn has_fields(tag: &Tag) -> bool {
    !matches!(tag, Tag::Basic(Basic { fields: 0, .. }))
}

impl Chooser<'_> {
    /// The tags of the boxed values of `shape` that have one of `types`.
    fn tags(&self, shape: Shape, types: T) -> Option<Vec<Tag>> {
        let (types, forms) = (shape.types & types, self.forms);
        let mut tags: Vec<Tag> = Basic::among(types).map(Tag::Basic).collect();
        for sort in [Sort::Pair, Sort::Vector].into_iter().filter(|sort| types.meets(sort.types())) {
            if let Some(id) = forms.structures.among(shape, sort) {
                tags.push(Tag::Structure(id));
            } else if sort == Sort::Pair {
                tags.push(Tag::Pair(forms.layouts.pair(shape)));
                tags.extend((!forms.layouts.is_uniform(shape)).then_some(Tag::Pair(PairLayout::Pair)));
            } else {
                tags.push(Tag::Array(forms.elements(shape)));
            }
        }
        types.within(T::DATUM | T::UNSPECIFIED | T::EOF).then_some(tags)
    }

    /// The ways to make the type test of `site` by tags, the quickest first. Each says whether its tags are wanted.
    fn tag_tests(&self, site: &Site) -> Vec<(Vec<Tag>, bool)> {
        let operand: &Expr = &site.operands[0];
        let Some((always, sometimes)) = site.prim.tested().filter(|_| operand.rep == Rep::Boxed) else { return vec![] };
        if site.prim == Prim::IsRecord {
            let record: Option<StructureId> = self.forms.structures.of_record_type(&site.terms[1]);
            return record.map(|id| (vec![Tag::Structure(id)], true)).into_iter().collect();
        }
        let sides = [(always, true), (T::ANY - always, false)].into_iter();
        let sides = sides.filter(|_| (operand.types & sometimes).within(always));
        let test = |(types, wanted): (T, bool)| Some((self.tags(self.shape(&site.terms[0]), types)?, wanted));
        let mut tests: Vec<(Vec<Tag>, bool)> = sides.filter_map(test).collect();
        // A constructor without fields is known by one word, and any other by its header.
        tests.sort_by_key(|(tags, _)| tags.len() + 2 * tags.iter().filter(|tag| has_fields(tag)).count());
        tests
    }

    /// For a type test of a value in a datatype: its structure, and the types of which the test is true.
    fn data_test(&self, site: &Site) -> Option<(StructureId, T)> {
        let (Rep::Data(id), (always, sometimes)) = (site.operands.first()?.rep, site.prim.tested()?) else {
            return None;
        };
        if site.prim == Prim::IsRecord {
            let is_own: bool = self.forms.structures.of_record_type(&site.terms[1]) == Some(id);
            return Some((id, if is_own { T::RECORD } else { T::NEVER }));
        }
        (site.operands[0].types & sometimes).within(always).then_some((id, always))
    }

    /// The match that tests whether `data` has one of `types`, and whether it does if it matches. There is one only if
    /// the test parts the objects from the one companion that `data` can be.
    fn data_opening(&self, data: &Expr, types: T) -> Option<(Opening, bool)> {
        let Rep::Data(id) = data.rep else { return None };
        let structure = &self.forms.structures[id];
        let of_objects: bool = types.meets(structure.sort.types());
        let possible = Vec::from_iter(COMPANIONS.into_iter().filter(|it| it.meets(data.types & structure.constants())));
        matches!(possible[..], [only] if only.meets(types) != of_objects)
            .then(|| (Opening::Data(id, possible[0]), of_objects))
    }

    /// As [`Chooser::data_opening`], for any type test whose arm may use the fields.
    fn opening(&self, site: &Site) -> Option<(Opening, bool)> {
        let (operand, shape, is_null) = (&site.operands[0], self.shape(&site.terms[0]), site.prim == Prim::IsNull);
        if let Some((_, types)) = self.data_test(site) {
            return self.data_opening(operand, types);
        }
        let is_list_test: bool = site.prim == Prim::IsPair || is_null && operand.types.within(T::LIST);
        let is_general: bool = self.forms.structures.among(shape, Sort::Pair).is_none();
        if is_list_test && is_general && operand.rep == Rep::Boxed && operand.types.meets(T::PAIR) {
            let (accesses, pairs) =
                (site.terms[0].as_var().map_or(0, |var| self.plan.demands.accesses(var)), self.pairs(shape));
            return (accesses > u32::from(is_null && !pairs.uniform)).then_some((Opening::Pair(pairs), !is_null));
        }
        self.tag_tests(site).into_iter().find_map(|(tags, wanted)| match tags[..] {
            [only] if wanted && has_fields(&only) => Some((Opening::Tag(only), true)),
            _ => None,
        })
    }

    /// The conditional `term`, whose test is no binding form.
    pub(super) fn branch(&mut self, term: &Term, test: &Term, arms: [&Term; 2], want: Rep) -> Expr {
        let (subject, opening): (Expr, Option<(Opening, bool)>) = match &test.kind {
            term::Kind::PrimCall(prim, operands) if prim.tested().is_some() && *prim != Prim::Not => {
                let mut site: Site = self.site(test, *prim, operands);
                match self.opening(&site) {
                    Some(opening) => (site.operands.swap_remove(0), Some(opening)),
                    None => (self.primitive(site), None),
                }
            }
            // Values have a structure only if there are always as many as are asked for.
            term::Kind::PrimCall(Prim::HasValues, operands)
                if self.forms.structures.among(self.shape(&operands[0]), Sort::Values).is_some() =>
            {
                let values = Binding::Effect(self.expr(&operands[0], Rep::Unit));
                return block(vec![values], self.expr(arms[0], want));
            }
            term::Kind::PrimCall(Prim::HasValues, operands) if operands[1].as_position() != 1 => {
                (self.expr(&operands[0], Rep::Boxed), Some((Opening::Values(operands[1].as_position()), true)))
            }
            term::Kind::Var(_) => {
                let operand: Expr = self.operand(test);
                let opening = self.data_opening(&operand, T::ANY - T::FALSE);
                (operand, opening)
            }
            _ => (self.expr(test, Rep::Truth), None),
        };
        let [yes, no] = arms.map(|arm| self.expr(arm, want));
        let kind: Kind = match opening {
            Some((opening, true)) => Kind::Match(opening, Box::new([subject, yes, no])),
            Some((opening, false)) => Kind::Match(opening, Box::new([subject, no, yes])),
            None => Kind::If(Box::new([coerce(subject, Rep::Truth), yes, no])),
        };
        self.node(term, kind, want)
    }

    /// A call whose result the flow analysis knows, or a type test.
    pub(super) fn predicate(&self, site: &Site) -> Option<Operation> {
        Some(match self.shape(site.term).types {
            known @ (T::TRUE | T::FALSE) if !site.prim.can_fail() => Operation::Known(known == T::TRUE),
            _ if site.prim.tested().is_none() => return None,
            _ if let Some((id, types)) = self.data_test(site) => Operation::Test(0, Test::Data(id, types)),
            _ => {
                let (tags, wanted) = self.tag_tests(site).into_iter().next()?;
                Operation::Test(0, Test::Tags { tags, wanted })
            }
        })
    }

    pub(super) fn equivalence(&self, site: &mut Site) -> Option<Operation> {
        for (constant, other) in [(1, 0), (0, 1)] {
            let types: T = match site.terms[constant].as_datum() {
                Some(DatumKind::List(items, _)) if items.is_empty() => T::NULL,
                Some(DatumKind::Boolean(true)) => T::TRUE,
                Some(DatumKind::Boolean(false)) => T::FALSE,
                _ => continue,
            };
            if let Rep::Data(id) = site.operands[other].rep {
                return Some(Operation::Test(other, Test::Data(id, types)));
            }
            site.coerce(other, Rep::Boxed);
            return Some(Operation::Test(
                other,
                Test::Tags { tags: Basic::among(types).map(Tag::Basic).collect(), wanted: true },
            ));
        }
        if site.operands.iter().all(|operand| operand.types.within(T::BOOLEAN)) {
            site.coerce_all(Rep::Bool);
            return Some(Operation::SameTruth);
        }
        let (structures, by_contents) = (&self.forms.structures, site.prim == Prim::Equal);
        let [left, right] = &site.operands[..] else { return None };
        if let Rep::Data(id) = left.rep
            && right.rep == left.rep
            && (!by_contents || structures[id].sort == Sort::Record)
        {
            return Some(Operation::SameData(id));
        }
        let shared: T = left.types & right.types;
        let atoms: Option<Basic> = Basic::among(shared & (T::SYMBOL | T::INT | T::CHAR)).next();
        let shapes: [Shape; 2] = [0, 1].map(|position| self.shape(&site.terms[position]));
        let sorts = [Sort::Record, Sort::Vector, Sort::Pair].into_iter();
        let objects: Vec<Tag> = sorts.filter_map(|sort| self.identity_tag(shapes, sort)).collect();
        if !(by_contents || self.cold || objects.is_empty()) {
            let basics = Basic::among(shared & T::NULL).chain(atoms).map(Tag::Basic);
            return Some(Operation::SameObject(basics.chain(objects).collect()));
        }
        let basic: Basic = atoms.filter(|_| !by_contents || shared.within(SIMPLE))?;
        Some(Operation::SameAtom { basic, only: shared.within(basic.types) })
    }

    /// The tag of the objects of `sort` that can reach both places, if they are of one class and have an identity.
    fn identity_tag(&self, [left, right]: [Shape; 2], sort: Sort) -> Option<Tag> {
        left.class(sort).filter(|&class| right.class(sort) == Some(class))?;
        match (self.forms.structures.among(left, sort), sort) {
            (Some(id), _) => self.forms.structures[id].has_identity.then_some(Tag::Structure(id)),
            (None, Sort::Pair) => {
                Some(self.forms.layouts.pair(left)).filter(|&it| it != PairLayout::Cons).map(Tag::Pair)
            }
            (None, Sort::Vector) => Some(Tag::Array(self.forms.elements(left))),
            (None, _) => None,
        }
    }
}
