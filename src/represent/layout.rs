//! How objects are laid out: with a location for a field only if something sets it, and with an identity
//! only if something can tell two of them apart.

use super::irritants::irritants;
use super::names::named_classes;
use super::objects::{holders, is_chain, reachable, recursive_groups};
use super::rep::PairLayout;
use crate::analysis::flow::{Class, Field, Flow, Shape, Sort};
use crate::core::primitives::{Objects, Part};
use crate::core::types::Types;
use crate::core::{Constant, Prim};
use crate::reader::{Datum, DatumKind};
use crate::term::{Kind, Origin, Program, Term};
use rustc_hash::FxHashSet;

#[derive(Debug, Default)]
pub struct Layouts {
    car_set: FxHashSet<Class>,
    /// The cdr, or an element, is set.
    changed: FxHashSet<Class>,
    identified: FxHashSet<Class>,
    /// `write` leaves marks in its objects.
    marked: FxHashSet<Class>,
    /// Some of its objects are built, or must be recognised, by code that knows only the general layout.
    foreign: FxHashSet<Class>,
    /// Its procedures carry their names, if they have any.
    named: FxHashSet<Class>,
    /// `eq?` or the like compares its objects. Others are `identified` only for the runtime's walks.
    compared: FxHashSet<Class>,
    /// The runtime builds its objects, leaves marks in them or is much quicker on its own constructors.
    general: FxHashSet<Class>,
    /// `equal?` may walk its objects.
    equated: FxHashSet<Class>,
    /// A string that `symbol->string` gave may be changed, or told from another by its identity.
    pub has_fresh_names: bool,
    /// The program installs a handler, and so can get at an error.
    pub handles_errors: bool,
    /// The layout in which the runtime builds pairs.
    pub of_runtime: PairLayout,
}

impl Layouts {
    pub fn of(program: &Program, flow: &Flow) -> Layouts {
        let irritants: Vec<Shape> = irritants(&program.body, flow);
        let mut layouts = Layouts { named: named_classes(&program.body, &irritants, flow), ..Layouts::default() };
        let (mut printed, mut labelled, mut compared, mut kept) = (vec![], vec![], vec![], irritants.clone());
        let mut procedures_compared: Vec<(Class, Class)> = vec![];
        let mut primitives: FxHashSet<Class> = FxHashSet::default();
        printed.extend(program.script.then(|| flow.term(&program.body)));
        layouts.general.extend(flow.runtime_data().class(Sort::Pair));
        layouts.foreign.extend(flow.runtime_data().class(Sort::Vector));
        program.body.walk(&mut |term| match &term.kind {
            Kind::Constant(Constant::Datum(datum)) => {
                let has_labels = has_labels(datum);
                if !is_flat_list(datum) {
                    layouts.general.extend(quoted_pairs(flow.term(term), flow).class(Sort::Pair));
                }
                for (sort, class) in reachable(flow, vec![flow.term(term)], 2) {
                    if sort == Sort::Vector && has_vector(datum) || sort == Sort::Pair && has_labels {
                        layouts.foreign.insert(class);
                    }
                }
            }
            Kind::Call { operands, .. } if operands.first().is_some_and(|callee| callee.is_primitive(Prim::Vector)) => {
                layouts.foreign.extend(flow.term(term).class(Sort::Vector));
            }
            Kind::Primitive(Prim::OnError) => layouts.handles_errors = true,
            Kind::Lambda(lambda) if matches!(lambda.origin, Origin::Primitive(_)) => {
                primitives.extend(flow.term(term).class(Sort::Procedure));
            }
            Kind::PrimCall(prim, operands) => {
                let shape = |position: usize| flow.term(&operands[position]);
                let is_name = |position: usize| shape(position).types.meets(Types::NAME);
                match prim.objects {
                    Objects::Stores(Part::Car) => layouts.car_set.extend(shape(0).class(Sort::Pair)),
                    Objects::Stores(part) => layouts.changed.extend(shape(0).class(Sort::having(part))),
                    Objects::Identity => {
                        let shared = Sort::ALL
                            .map(|sort| shape(0).class(sort).filter(|&class| shape(1).class(sort) == Some(class)));
                        layouts.identified.extend(shared.into_iter().flatten());
                        layouts.has_fresh_names |= is_name(0) && is_name(1);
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
                        layouts.has_fresh_names |= is_name(2);
                        layouts.identified.extend(Sort::ALL.into_iter().filter_map(|sort| shape(2).class(sort)))
                    }
                    Objects::ChangesString => layouts.has_fresh_names |= is_name(0),
                    Objects::Reads => layouts.foreign.extend(flow.runtime_data().class(Sort::Pair)),
                    Objects::Labels => labelled.push(shape(0)),
                    Objects::Prints => printed.extend((0..operands.len()).map(shape)),
                    // A message that is no string is displayed whole.
                    Objects::Keeps | Objects::Raises => {
                        printed.extend((0..operands.len()).take(usize::from(*prim == Prim::Error)).map(shape));
                        kept.extend((0..operands.len()).map(shape));
                    }
                    Objects::Looks
                    | Objects::Measures
                    | Objects::Builds(_)
                    | Objects::Selects(_)
                    | Objects::Fetches(_)
                    | Objects::FetchesField
                    | Objects::StoresField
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
        let operands: Vec<Shape> = compared.concat();
        let equated: Vec<(Sort, Class)> = reachable(flow, operands.clone(), usize::MAX);
        let opaque = equated.iter().filter(|(sort, _)| matches!(sort, Sort::Procedure | Sort::Record));
        layouts.identified.extend(opaque.map(|(_, class)| class));
        layouts.equated = equated.into_iter().map(|(_, class)| class).collect();
        for (sort, class) in reachable(flow, labelled, usize::MAX) {
            match sort {
                Sort::Pair => {
                    layouts.identified.insert(class);
                    layouts.marked.insert(class)
                }
                Sort::Vector => layouts.foreign.insert(class),
                _ => continue,
            };
            layouts.general.insert(class);
        }
        // Without a handler, nothing but the report of an error shows what it holds. That finds cycles by `eqv?`.
        layouts.identified.extend(layouts.cyclic(flow, kept.clone()));
        layouts.compared = layouts.identified.clone();
        printed.extend(kept.into_iter().filter(|_| layouts.handles_errors));
        layouts.marked.extend(layouts.cyclic(flow, printed));
        // `equal?` needs no mark in a pair that has a number.
        let walked: Vec<Class> = layouts.cyclic(flow, operands.clone());
        for &class in layouts.marked.iter().chain(&walked) {
            layouts.general.insert(class);
            layouts.identified.insert(class);
        }
        let changed: FxHashSet<Class> = holders(flow, operands, |class| layouts.is_changed(class));
        layouts.identify_sharing(flow, &compared, &changed);
        layouts.of_runtime = layouts.pair(flow.runtime_data());
        layouts
    }

    fn is_changed(&self, class: Class) -> bool {
        self.car_set.contains(&class) || self.changed.contains(&class)
    }

    /// The classes that can be on a cycle. `write` and `equal?` have to know their objects again.
    fn cyclic(&self, flow: &Flow, walked: Vec<Shape>) -> Vec<Class> {
        let mut groups = recursive_groups(flow, walked);
        groups.retain(|group| group.iter().any(|&(_, class)| self.is_changed(class)));
        groups.into_iter().flatten().map(|(_, class)| class).collect()
    }

    /// `equal?` takes linear time only if it knows what is shared. That does not matter if one side is as it was
    /// quoted or read and the other is not, because the walk is then no longer than that text; nor for a list of
    /// small things, in which nothing large can be shared.
    /// The classes in `changed` hold, at some depth, an object that is set.
    fn identify_sharing(&mut self, flow: &Flow, compared: &[[Shape; 2]], changed: &FxHashSet<Class>) {
        let is_text = |shape: Shape| {
            !shape.types.meets(Types::BUILT)
                && !Sort::ALL.iter().any(|&sort| shape.class(sort).is_some_and(|class| changed.contains(&class)))
        };
        let has_parts = |shape: Shape| shape.types.meets(Types::PAIR | Types::VECTOR);
        let tangled = compared
            .iter()
            .filter(|&&[left, right]| has_parts(left) && has_parts(right) && is_text(left) == is_text(right));
        let tangled: Vec<Shape> = tangled.flatten().copied().collect();
        let walked = reachable(flow, tangled.clone(), usize::MAX).into_iter();
        self.general.extend(walked.filter(|(sort, _)| *sort != Sort::Record).map(|(_, class)| class));
        let groups = recursive_groups(flow, tangled.into_iter().filter(|&shape| !is_chain(flow, shape)).collect());
        self.identified
            .extend(groups.into_iter().flatten().filter(|(sort, _)| *sort == Sort::Pair).map(|(_, class)| class));
    }

    /// The layout in which pairs that reach `shape` are built.
    pub fn pair(&self, shape: Shape) -> PairLayout {
        match shape.class(Sort::Pair) {
            Some(class) if self.car_set.contains(&class) => PairLayout::Pair,
            Some(class) if self.changed.contains(&class) || self.marked.contains(&class) => PairLayout::Link,
            Some(class) if self.identified.contains(&class) => PairLayout::Numbered,
            Some(_) => PairLayout::Cons,
            None => PairLayout::Pair,
        }
    }

    /// The layout of the pairs in a quoted datum, which may be a vector.
    pub fn quoted(&self, shape: Shape, flow: &Flow) -> PairLayout {
        self.pair(quoted_pairs(shape, flow))
    }

    /// Whether all the pairs that reach `shape` have that layout. Cyclic data that are read or quoted do not.
    pub fn is_uniform(&self, shape: Shape) -> bool {
        self.pair(shape) == PairLayout::Pair && shape.class(Sort::Pair).is_some()
            || shape.class(Sort::Pair).is_some_and(|class| !self.foreign.contains(&class))
    }

    /// Whether the runtime builds some of the objects of a class, in its own layout.
    pub(super) fn is_foreign(&self, class: Class) -> bool {
        self.foreign.contains(&class)
    }

    /// Whether the pairs or vectors of a class are free to have a constructor that the runtime does not know.
    pub(super) fn can_be_typed(&self, class: Class) -> bool {
        !self.foreign.contains(&class) && !self.general.contains(&class)
    }

    pub(super) fn is_equated(&self, class: Class) -> bool {
        self.equated.contains(&class)
    }

    pub fn is_compared(&self, class: Class) -> bool {
        self.compared.contains(&class)
    }

    /// Whether the car, and the cdr, of some pair of a class is set.
    pub(super) fn set_parts(&self, class: Class) -> [bool; 2] {
        [self.car_set.contains(&class), self.changed.contains(&class)]
    }

    pub fn has_names(&self, shape: Shape) -> bool {
        shape.class(Sort::Procedure).is_some_and(|class| self.named.contains(&class))
    }

    pub fn has_identity(&self, shape: Shape, sort: Sort) -> bool {
        shape.class(sort).is_some_and(|class| self.identified.contains(&class))
    }
}

/// Where the pairs of a quoted datum are, all in one class.
fn quoted_pairs(datum: Shape, flow: &Flow) -> Shape {
    datum.class(Sort::Vector).map_or(datum, |class| flow.field(class, Field::Element))
}

/// Whether it is a proper list with no pair or vector among its items.
fn is_flat_list(datum: &Datum) -> bool {
    let is_atom = |item: &Datum| match &item.kind {
        DatumKind::List(items, _) => items.is_empty(),
        kind => !matches!(kind, DatumKind::Vector(_) | DatumKind::Labelled(..) | DatumKind::Reference(_)),
    };
    matches!(&datum.kind, DatumKind::List(items, None) if items.iter().all(is_atom))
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
