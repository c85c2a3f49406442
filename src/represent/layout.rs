//! How objects are laid out: with a location for a field only if something sets it, and with an identity
//! only if something can tell two of them apart.

use super::names::named_classes;
use super::objects::{holders, reachable, recursive_groups};
use super::rep::{Elements, PairLayout};
use crate::analysis::flow::{Class, Field, Flow, Shape, Sort};
use crate::core::primitives::{Built, Objects, Part};
use crate::core::types::Types;
use crate::core::{Constant, Prim, Var};
use crate::reader::{Datum, DatumKind};
use crate::term::{Kind, Origin, Program, Term};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;

/// A wider record stays an array, because the pattern for a constructor lists every field at each access.
const MOST_FIELDS: usize = 32;

/// A record type that is made once, and so can be an ML constructor.
#[derive(Clone, Debug, Default)]
pub struct RecordLayout {
    pub fields: usize,
    /// Whether each field is a location. If the records have an identity, there is one that is, which may
    /// be beyond those of the type.
    pub located: Vec<bool>,
}

#[derive(Debug, Default)]
pub struct Layouts {
    car_set: FxHashSet<Class>,
    /// The cdr, or an element, is set.
    changed: FxHashSet<Class>,
    identified: FxHashSet<Class>,
    /// Some of its objects are built, or must be recognised, by code that knows only the general layout.
    foreign: FxHashSet<Class>,
    /// Its procedures carry their names, if they have any.
    named: FxHashSet<Class>,
    pub records: BTreeMap<Var, RecordLayout>,
    pub changes_strings: bool,
}

impl Layouts {
    pub fn of(program: &Program, flow: &Flow) -> Layouts {
        let mut layouts = Layouts { named: named_classes(&program.body, flow), ..Layouts::default() };
        let (mut printed, mut labelled, mut compared) = (vec![], vec![], vec![]);
        let mut procedures_compared: Vec<(Class, Class)> = vec![];
        let mut primitives: FxHashSet<Class> = FxHashSet::default();
        let mut records: FxHashMap<Var, Vec<&Term>> = FxHashMap::default();
        let mut set_fields: FxHashSet<(Var, usize)> = FxHashSet::default();
        printed.extend(program.script.then(|| flow.term(&program.body)));
        layouts.foreign.extend(flow.runtime_data().class(Sort::Vector));
        program.body.walk(&mut |term| match &term.kind {
            Kind::Constant(Constant::Datum(datum)) => {
                let has_labels = has_labels(datum);
                for (sort, class) in reachable(flow, vec![flow.term(term)], 2) {
                    if sort == Sort::Vector && has_vector(datum) || sort == Sort::Pair && has_labels {
                        layouts.foreign.insert(class);
                    }
                }
            }
            Kind::Call { operands, .. } if operands.first().is_some_and(|callee| callee.is_primitive(Prim::Vector)) => {
                layouts.foreign.extend(flow.term(term).class(Sort::Vector));
            }
            Kind::Lambda(lambda) if matches!(lambda.origin, Origin::Primitive(_)) => {
                primitives.extend(flow.term(term).class(Sort::Procedure));
            }
            Kind::PrimCall(prim, operands) => {
                let shape = |position: usize| flow.term(&operands[position]);
                let record_type =
                    |position: usize| operands[position].as_var().filter(|&var| program.vars.is_bound_once(var));
                match prim.objects {
                    Objects::Stores(Part::Car) => layouts.car_set.extend(shape(0).class(Sort::Pair)),
                    Objects::Stores(part) => layouts.changed.extend(shape(0).class(Sort::having(part))),
                    Objects::Identity => {
                        let shared = Sort::ALL
                            .map(|sort| shape(0).class(sort).filter(|&class| shape(1).class(sort) == Some(class)));
                        layouts.identified.extend(shared.into_iter().flatten());
                        procedures_compared
                            .extend(shape(0).class(Sort::Procedure).zip(shape(1).class(Sort::Procedure)));
                    }
                    Objects::Equality => {
                        let is_plain = |term: &Term| {
                            matches!(term.kind, Kind::Constant(_)) && !flow.types(term).meets(Types::BUILT)
                        };
                        if !operands.iter().any(is_plain) {
                            compared.push([shape(0), shape(1)]);
                        }
                    }
                    Objects::Marks => {
                        layouts.identified.extend(Sort::ALL.into_iter().filter_map(|sort| shape(2).class(sort)))
                    }
                    Objects::ChangesString => layouts.changes_strings = true,
                    Objects::Reads => layouts.foreign.extend(flow.runtime_data().class(Sort::Pair)),
                    Objects::Builds(Built::Record) => {
                        record_type(0).into_iter().for_each(|var| records.entry(var).or_default().push(term))
                    }
                    Objects::StoresField => {
                        set_fields.extend(record_type(1).map(|var| (var, operands[2].as_position())))
                    }
                    Objects::Labels => labelled.push(shape(0)),
                    Objects::Prints | Objects::Keeps | Objects::Raises => {
                        printed.extend((0..operands.len()).map(shape))
                    }
                    Objects::Looks
                    | Objects::Measures
                    | Objects::Builds(_)
                    | Objects::Selects(_)
                    | Objects::Fetches(_)
                    | Objects::FetchesField
                    | Objects::FetchesValue
                    | Objects::FetchesValues
                    | Objects::GetsHandler
                    | Objects::SetsHandler
                    | Objects::Calls => {}
                }
            }
            _ => {}
        });
        // Two lambdas of one primitive are `eq?`, though they may be in different classes.
        procedures_compared.retain(|(left, right)| primitives.contains(left) && primitives.contains(right));
        layouts.identified.extend(procedures_compared.into_iter().flat_map(|(left, right)| [left, right]));
        // `equal?` compares procedures and records by identity, and `write-shared` all else.
        let opaque = |(sort, _): &(Sort, Class)| matches!(sort, Sort::Procedure | Sort::Record);
        let by_equal = reachable(flow, compared.concat(), usize::MAX).into_iter().filter(opaque);
        layouts.identified.extend(by_equal.map(|(_, class)| class));
        for (sort, class) in reachable(flow, labelled, usize::MAX) {
            match sort {
                Sort::Pair => layouts.identified.extend([class]),
                Sort::Vector => layouts.foreign.extend([class]),
                _ => {}
            }
        }
        layouts.identify_cycles(flow, [printed, compared.concat()].concat());
        layouts.identify_sharing(flow, &compared);

        for (var, builders) in records {
            let Kind::PrimCall(_, operands) = &builders[0].kind else { continue };
            if operands.len() - 1 > MOST_FIELDS {
                continue;
            }
            let mut located: Vec<bool> =
                (0..operands.len() - 1).map(|position| set_fields.contains(&(var, position))).collect();
            let identified = builders.iter().any(|builder| layouts.has_identity(flow.term(builder), Sort::Record));
            if identified && !located.contains(&true) {
                located.push(true);
            }
            layouts.records.insert(var, RecordLayout { fields: operands.len() - 1, located });
        }
        layouts
    }

    fn is_changed(&self, class: Class) -> bool {
        self.car_set.contains(&class) || self.changed.contains(&class)
    }

    /// `write` and `equal?` know a cycle by meeting an object again, so all that can be on one need an identity.
    fn identify_cycles(&mut self, flow: &Flow, walked: Vec<Shape>) {
        for group in recursive_groups(flow, walked) {
            if group.iter().any(|&(_, class)| self.is_changed(class)) {
                self.identified.extend(group.into_iter().map(|(_, class)| class));
            }
        }
    }

    /// `equal?` takes linear time only if it knows what is shared. That does not matter if one side is as it was
    /// quoted or read and the other is not, because the walk is then no longer than that text.
    fn identify_sharing(&mut self, flow: &Flow, compared: &[[Shape; 2]]) {
        let changed: FxHashSet<Class> = holders(flow, compared.concat(), |class| self.is_changed(class));
        let is_text = |shape: Shape| {
            !shape.types.meets(Types::BUILT)
                && !Sort::ALL.iter().any(|&sort| shape.class(sort).is_some_and(|class| changed.contains(&class)))
        };
        let has_parts = |shape: Shape| shape.types.meets(Types::PAIR | Types::VECTOR);
        let tangled = compared
            .iter()
            .filter(|&&[left, right]| has_parts(left) && has_parts(right) && is_text(left) == is_text(right));
        let groups = recursive_groups(flow, tangled.flatten().copied().collect());
        self.identified
            .extend(groups.into_iter().flatten().filter(|(sort, _)| *sort == Sort::Pair).map(|(_, class)| class));
    }

    /// The layout in which pairs that reach `shape` are built.
    pub fn pair(&self, shape: Shape) -> PairLayout {
        match shape.class(Sort::Pair) {
            Some(class) if self.car_set.contains(&class) => PairLayout::Pair,
            Some(class) if self.changed.contains(&class) || self.identified.contains(&class) => PairLayout::Link,
            Some(_) => PairLayout::Cons,
            None => PairLayout::Pair,
        }
    }

    /// The layout of the pairs in a quoted datum, which may be a vector.
    pub fn quoted(&self, shape: Shape, flow: &Flow) -> PairLayout {
        self.pair(shape.class(Sort::Vector).map_or(shape, |class| flow.field(class, Field::Element)))
    }

    /// Whether all the pairs that reach `shape` have that layout. Cyclic data that are read or quoted do not.
    pub fn is_uniform(&self, shape: Shape) -> bool {
        self.pair(shape) == PairLayout::Pair && shape.class(Sort::Pair).is_some()
            || shape.class(Sort::Pair).is_some_and(|class| !self.foreign.contains(&class))
    }

    pub fn elements(&self, shape: Shape, flow: &Flow) -> Elements {
        let class = shape.class(Sort::Vector).filter(|class| !self.foreign.contains(class));
        match class.map(|class| flow.field(class, Field::Element).types) {
            Some(types) if types.is_only(Types::INT) => Elements::Ints,
            Some(types) if types.is_only(Types::REAL) => Elements::Reals,
            _ => Elements::Values,
        }
    }

    pub fn has_names(&self, shape: Shape) -> bool {
        shape.class(Sort::Procedure).is_some_and(|class| self.named.contains(&class))
    }

    pub fn has_identity(&self, shape: Shape, sort: Sort) -> bool {
        shape.class(sort).is_some_and(|class| self.identified.contains(&class))
    }
}

fn has_labels(datum: &Datum) -> bool {
    contains(datum, |kind| matches!(kind, DatumKind::Labelled(..)))
}

fn has_vector(datum: &Datum) -> bool {
    contains(datum, |kind| matches!(kind, DatumKind::Vector(_)))
}

fn contains(datum: &Datum, wanted: fn(&DatumKind) -> bool) -> bool {
    let mut pending = vec![datum];
    while let Some(datum) = pending.pop() {
        match &datum.kind {
            kind if wanted(kind) => return true,
            DatumKind::List(items, tail) => pending.extend(items.iter().chain(tail.as_deref())),
            DatumKind::Vector(items) => pending.extend(items),
            DatumKind::Labelled(_, inner) => pending.push(inner),
            _ => {}
        }
    }
    false
}
