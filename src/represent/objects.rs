//! The graph of which objects can be inside which, as `write` and `equal?` walk it.

use crate::analysis::flow::{Class, Field, Flow, Shape, Sort};
use crate::core::types::Types;
use crate::graph;
use rustc_hash::{FxHashMap, FxHashSet};

pub fn objects(shape: Shape) -> impl Iterator<Item = (Sort, Class)> {
    Sort::ALL.into_iter().filter_map(move |sort| Some((sort, shape.class(sort)?)))
}

/// The objects that `write` and `equal?` find directly inside one.
fn contents(flow: &Flow, (sort, class): (Sort, Class)) -> Vec<(Sort, Class)> {
    flow.fields(class).filter(|_| sort != Sort::Procedure).flat_map(|(_, shape)| objects(shape)).collect()
}

/// The objects of `roots`, and those inside them down to `levels` in all.
pub fn reachable(flow: &Flow, roots: Vec<Shape>, levels: usize) -> Vec<(Sort, Class)> {
    let (mut seen, mut found) = (FxHashSet::default(), vec![]);
    let mut level: Vec<(Sort, Class)> = roots.into_iter().flat_map(objects).collect();
    for _ in 0..levels {
        level.retain(|(_, class)| seen.insert(*class));
        if level.is_empty() {
            break;
        }
        found.extend(&level);
        level = level.into_iter().flat_map(|object| contents(flow, object)).collect();
    }
    found
}

/// The groups of classes, among those that `roots` reach, in which an object can be inside another of its group.
pub fn recursive_groups(flow: &Flow, roots: Vec<Shape>) -> Vec<Vec<(Sort, Class)>> {
    let objects = reachable(flow, roots, usize::MAX);
    let index: FxHashMap<Class, usize> = objects.iter().enumerate().map(|(at, (_, class))| (*class, at)).collect();
    let parts = |&object: &(Sort, Class)| contents(flow, object).iter().map(|(_, class)| index[class]).collect();
    let parts: Vec<Vec<usize>> = objects.iter().map(parts).collect();
    let groups =
        graph::components(&parts).into_iter().filter(|group| group.len() > 1 || parts[group[0]].contains(&group[0]));
    groups.map(|group| group.into_iter().map(|at| objects[at]).collect()).collect()
}

/// The classes, among those that `roots` reach, that are `wanted` or can hold, at any depth, one that is.
pub fn holders(flow: &Flow, roots: Vec<Shape>, wanted: impl Fn(Class) -> bool) -> FxHashSet<Class> {
    let (mut held_by, mut pending): (FxHashMap<Class, Vec<Class>>, Vec<Class>) = Default::default();
    for object @ (_, class) in reachable(flow, roots, usize::MAX) {
        contents(flow, object).into_iter().for_each(|(_, part)| held_by.entry(part).or_default().push(class));
        pending.extend(wanted(class).then_some(class));
    }
    let mut found = FxHashSet::default();
    while let Some(class) = pending.pop() {
        found.insert(class);
        pending.extend(held_by.remove(&class).unwrap_or_default());
    }
    found
}

/// Whether the only objects with parts in `shape` are pairs that go on along their cdrs, and whose cars are small.
pub fn is_chain(flow: &Flow, shape: Shape) -> bool {
    fn holds(flow: &Flow, shape: Shape, levels: u32, list: Option<Class>) -> bool {
        let pairs_hold = |class: Class| {
            let (car, cdr) = (flow.field(class, Field::Car), flow.field(class, Field::Cdr));
            let goes_on: bool = list == Some(class) && cdr.class(Sort::Pair) == list && !cdr.types.meets(Types::VECTOR);
            levels > 0 && holds(flow, car, levels - 1, None) && (goes_on || holds(flow, cdr, levels - 1, None))
        };
        !shape.types.meets(Types::VECTOR) && shape.class(Sort::Pair).is_none_or(pairs_hold)
    }
    holds(flow, shape, 3, shape.class(Sort::Pair))
}
