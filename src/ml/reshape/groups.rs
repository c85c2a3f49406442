//! Opens large recursive groups, on which `cake` takes quadratic time.
//!
//! The functions are put in blocks, callees first, and the few calls of a later block go through a ref:
//!
//! ```text
//! fun f x = g x and g x = f x  =>  val g_cell : t = Ref (fn _ => raise Bind)
//!                                  fun f x = (!g_cell) x   fun g x = f x   val () = g_cell := g
//! ```

use super::{Fresh, sorted};
use crate::deep::deep;
use crate::ml::build::unreachable;
use crate::ml::linked::Item;
use crate::ml::{Decl, Expr, Function, Linked, Name, Op, Pattern, Type, build, platform, typing};
use rustc_hash::{FxHashMap, FxHashSet};

/// A group of no more functions is left whole.
const LARGEST_GROUP: usize = 64;
const BLOCK: usize = 32;

/// Leaves the program as it is if a function that would go in a ref is used at several types.
pub fn open(linked: &mut Linked, fresh: &mut Fresh) {
    let plans: Vec<Option<Vec<Vec<Name>>>> = (linked.values.iter())
        .map(|item| match &item.decl {
            Decl::Fun(functions) if functions.len() > LARGEST_GROUP => Some(forward_calls(functions)),
            _ => None,
        })
        .collect();
    let called: FxHashSet<Name> = plans.iter().flatten().flatten().flatten().cloned().collect();
    if called.is_empty() {
        return;
    }
    let Some(types) = typing::monomorphic_types(linked, &called) else { return };
    for of in types.values() {
        of.names(&mut |name| linked.platform.extend(platform::TYPES.contains(&&**name).then(|| name.clone())));
    }
    for (item, plan) in std::mem::take(&mut linked.values).into_iter().zip(plans) {
        match (item, plan) {
            (Item { decl: Decl::Fun(functions), generated }, Some(plan)) => {
                linked.values.extend(through_cells(functions, &plan, &types, generated, fresh))
            }
            (item, _) => linked.values.push(item),
        }
    }
}

/// For each function, those in later blocks that it uses.
fn forward_calls(functions: &[Function]) -> Vec<Vec<Name>> {
    fn visit(node: usize, calls: &[Vec<usize>], blocks: &mut [Option<usize>], finished: &mut usize) {
        if blocks[node].is_none() {
            blocks[node] = Some(0);
            calls[node].iter().for_each(|&callee| deep(|| visit(callee, calls, blocks, finished)));
            blocks[node] = Some(*finished / BLOCK);
            *finished += 1;
        }
    }
    let index: FxHashMap<&Name, usize> = functions.iter().map(|function| &function.name).zip(0..).collect();
    let mut calls: Vec<Vec<usize>> = vec![Vec::new(); functions.len()];
    for (function, calls) in functions.iter().zip(&mut calls) {
        function.body.globals(&mut |name| calls.extend(index.get(name)));
    }
    let mut blocks: Vec<Option<usize>> = vec![None; functions.len()];
    visit(0, &calls, &mut blocks, &mut 0);
    let forward = |(callees, block): (&Vec<usize>, &Option<usize>)| {
        callees
            .iter()
            .filter(|&&callee| blocks[callee] > *block)
            .map(|&callee| functions[callee].name.clone())
            .collect()
    };
    calls.iter().zip(&blocks).map(forward).collect()
}

fn through_cells(
    mut functions: Vec<Function>,
    plan: &[Vec<Name>],
    types: &FxHashMap<Name, Type>,
    generated: bool,
    fresh: &mut Fresh,
) -> Vec<Item> {
    let mut cells: FxHashMap<&Name, Expr> = FxHashMap::default();
    let (mut before, mut after): (Vec<Item>, Vec<Item>) = Default::default();
    for (function, callees) in functions.iter_mut().zip(plan) {
        let mut calls: FxHashMap<&Name, Expr> = FxHashMap::default();
        for callee in callees {
            let cell: &Expr = cells.entry(callee).or_insert_with(|| {
                let cell: Name = fresh.global(&format!("{}_cell", callee.text));
                let annotation: Type = build::named_type("ref", vec![types[callee].clone()]);
                let empty: Expr = build::new_ref(Expr::Fn(vec![Pattern::Wildcard], Box::new(unreachable())));
                before.push(Item { decl: Decl::Val(Pattern::Var(cell.clone()), Some(annotation), empty), generated });
                let fill: Expr = build::infix(Op::Assign, Expr::Var(cell.clone()), Expr::Var(callee.clone()));
                after.push(Item { decl: Decl::Val(Pattern::Tuple(vec![]), None, fill), generated });
                Expr::Var(cell)
            });
            calls.insert(callee, build::deref(cell.clone()));
        }
        function.body.replace_globals(&mut |name| calls.get(name).cloned());
    }
    before.into_iter().chain(sorted([Decl::Fun(functions)], generated)).chain(after).collect()
}
