//! Puts top-level declarations in an order that ML accepts, in the smallest groups that it accepts.

use super::linked::Item;
use crate::deep::deep;
use crate::graph::components;
use crate::ml::{Datatype, Decl, Function, Name};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// The components of a graph, each after those that it needs, and otherwise in the order of their first nodes.
///
/// The components that hold or need a `late` node come after all others.
fn sorted_components(needs: &[Vec<usize>], late: impl Fn(usize) -> bool) -> Vec<Vec<usize>> {
    fn place(group: usize, needs: &[Vec<usize>], groups: &mut [Vec<usize>], placed: &mut Vec<Vec<usize>>) {
        let nodes: Vec<usize> = std::mem::take(&mut groups[group]);
        if !nodes.is_empty() {
            needs[group].iter().for_each(|&needed| deep(|| place(needed, needs, groups, placed)));
            placed.push(nodes);
        }
    }
    let mut groups: Vec<Vec<usize>> = components(needs);
    let mut group_of: Vec<usize> = vec![0; needs.len()];
    let mut group_needs: Vec<Vec<usize>> = Vec::new();
    let mut ranks: Vec<(bool, usize)> = Vec::new();
    for (group, nodes) in groups.iter().enumerate() {
        nodes.iter().for_each(|&node| group_of[node] = group);
        let targets = nodes.iter().flat_map(|&node| &needs[node]).map(|&node| group_of[node]);
        let mut needed: Vec<usize> = targets.filter(|&target| target != group).collect();
        needed.sort_unstable_by_key(|&target| ranks[target]);
        ranks.push((nodes.iter().any(|&node| late(node)) || needed.iter().any(|&target| ranks[target].0), nodes[0]));
        group_needs.push(needed);
    }
    let mut roots: Vec<usize> = (0..groups.len()).collect();
    roots.sort_unstable_by_key(|&group| ranks[group]);
    let mut placed: Vec<Vec<usize>> = Vec::new();
    roots.into_iter().for_each(|group| place(group, &group_needs, &mut groups, &mut placed));
    placed
}

/// Takes the items of each group out of `items`.
fn regroup<T>(items: Vec<T>, groups: Vec<Vec<usize>>) -> impl Iterator<Item = Vec<T>> {
    let mut items: Vec<Option<T>> = items.into_iter().map(Some).collect();
    groups.into_iter().map(move |group| group.into_iter().filter_map(|index| items[index].take()).collect())
}

pub fn datatypes(datatypes: Vec<Datatype>) -> impl Iterator<Item = Vec<Datatype>> {
    let index: FxHashMap<&Rc<str>, usize> = datatypes.iter().map(|datatype| &datatype.name).zip(0..).collect();
    let needs_of = |datatype: &Datatype| {
        let mut needs: Vec<usize> = Vec::new();
        let fields = datatype.constructors.iter().flat_map(|constructor| &constructor.fields);
        fields.for_each(|field| field.names(&mut |name| needs.extend(index.get(name))));
        needs
    };
    let needs: Vec<Vec<usize>> = datatypes.iter().map(needs_of).collect();
    let groups: Vec<Vec<usize>> = sorted_components(&needs, |_| false);
    regroup(datatypes, groups)
}

/// One declaration for each function of a group.
pub fn ungroup(decl: Decl) -> Vec<Decl> {
    match decl {
        Decl::Fun(functions) => functions.into_iter().map(|function| Decl::Fun(vec![function])).collect(),
        other => vec![other],
    }
}

/// Sorts `val`s and single `fun`s. A `val` that needs itself has no place: it is added to `faults`.
pub fn values(items: Vec<Item>, faults: &mut Vec<String>) -> Vec<Item> {
    let mut index: FxHashMap<&Name, usize> = FxHashMap::default();
    for (position, item) in items.iter().enumerate() {
        item.decl.variables(&mut |name| _ = index.insert(name, position));
    }
    let mut needs: Vec<Vec<usize>> = vec![Vec::new(); items.len()];
    for (item, needs) in items.iter().zip(&mut needs) {
        item.decl.bodies(|body| body.globals(&mut |name| needs.extend(index.get(name))));
        needs.sort_unstable();
        needs.dedup();
    }
    let groups: Vec<Vec<usize>> = sorted_components(&needs, |node| items[node].generated);
    for group in groups.iter().filter(|group| needs[group[0]].iter().any(|needed| group.contains(needed))) {
        for item in group.iter().map(|&node| &items[node]).filter(|item| matches!(item.decl, Decl::Val(..))) {
            item.decl.variables(&mut |name| faults.push(format!("val {} depends on itself", name.text)));
        }
    }
    let mut sorted: Vec<Item> = Vec::new();
    for group in regroup(items, groups) {
        let generated: bool = group.iter().any(|item| item.generated);
        let mut functions: Vec<Function> = Vec::new();
        for item in group {
            match item.decl {
                Decl::Fun(members) => functions.extend(members),
                _ => sorted.push(item),
            }
        }
        if !functions.is_empty() {
            sorted.push(Item { decl: Decl::Fun(functions), generated });
        }
    }
    sorted
}
