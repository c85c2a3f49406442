//! Rewrites the shapes on which a target takes exponential or quadratic time. Small programs stay as they are.
//!
//! Large or deeply nested declarations are cut into pieces (`cut`), which become top-level functions (`close`).
//! For `cake`, large literals are first taken out (`literals`), and afterwards large recursive groups are opened
//! (`groups`) and large last arms are guarded (`last_arms`); an executable also counts in line (`identities`), has
//! its local functions at the top level (`lift`), and makes fewer tests (`branches`, `layouts`). For Poly/ML, functions in
//! constructors are hidden from its inliner (`opaque`), and afterwards variables are kept from outliving their last use
//! (`release`).

mod branches;
mod close;
mod cut;
mod groups;
mod identities;
mod last_arms;
mod layouts;
mod lift;
mod literals;
mod opaque;
mod release;

use super::link::Locals;
use super::linked::Item;
use super::{Decl, Expr, Function, Linked, Name, Pattern, Platform, RUNTIME_IDS, order};
use cut::{Bounds, Cutter};

/// `cake` calls a function of more parameters through closures.
const MOST_PARAMETERS: usize = 10;

fn bounds(target: Platform) -> Bounds {
    match target {
        // Its register allocation is quadratic in a function, and one pass is exponential in the nesting.
        Platform::CakeMl => Bounds { whole: 1500, size: 400, weight: Some(8000), data_is_dear: true },
        // Poly/ML is cubic in a nest of functions whose variables all stay live.
        Platform::Sml => Bounds { whole: 3000, size: 600, weight: Some(8000), data_is_dear: false },
        // Flat closures are quadratic in such a nest.
        Platform::Embedded => Bounds { whole: 10_000, size: 1000, weight: None, data_is_dear: false },
    }
}

/// Whether all the nesting in the program costs `cake` less than about a second.
fn is_light(linked: &Linked) -> bool {
    const LIGHT: usize = 300_000;
    let mut total: usize = cut::weight(&linked.main);
    linked.values.iter().for_each(|item| item.decl.bodies(|body| total = total.saturating_add(cut::weight(body))));
    total <= LIGHT
}

/// A supply of names. Top-level ones count down from the first local one, far above those of the transforms.
struct Fresh {
    next_local: u32,
    last_global: u32,
}

impl Fresh {
    fn local(&mut self, text: &str) -> Name {
        self.next_local += 1;
        Name { text: text.into(), id: self.next_local - 1 }
    }

    /// `expr`, with new names for the variables that it binds.
    fn copy(&mut self, expr: &Expr) -> Expr {
        let (mut locals, mut copy): (Locals, Expr) = (Locals::from(self.next_local), expr.clone());
        locals.expr(&mut copy);
        self.next_local = locals.next_id;
        copy
    }

    fn global(&mut self, text: &str) -> Name {
        self.last_global -= 1;
        Name { text: text.into(), id: self.last_global }
    }
}

/// To be called once for a program.
pub fn reshape(linked: &mut Linked) {
    let mut fresh: Fresh = Fresh { next_local: linked.next_id, last_global: RUNTIME_IDS };
    if linked.launched {
        identities::inline(linked, &mut fresh);
        lift::lift(linked, &mut fresh);
        branches::thread(linked, &mut fresh);
        layouts::open_once(linked, &mut fresh);
    }
    let mut bounds: Bounds = bounds(linked.target);
    bounds.weight = bounds.weight.filter(|_| !is_light(linked));
    match linked.target {
        Platform::CakeMl => literals::hoist(linked, &mut fresh),
        Platform::Sml => opaque::hide(linked),
        Platform::Embedded => {}
    }
    for Item { mut decl, generated } in std::mem::take(&mut linked.values) {
        let mut parts: Vec<Function> = Vec::new();
        let mut stem: &str = "value";
        match &mut decl {
            Decl::Fun(functions) => {
                for Function { name, params, body } in functions {
                    parts.extend(split(&name.text, params, body, bounds, &mut fresh));
                }
            }
            Decl::Val(pattern, _, value) => {
                pattern.variables(&mut |name| stem = &name.text);
                parts = split(stem, &[], value, bounds, &mut fresh);
            }
            Decl::Datatype(_) | Decl::Exception(_) => {}
        }
        if parts.is_empty() {
            linked.values.push(Item { decl, generated });
        } else {
            linked.values.extend(sorted([decl, Decl::Fun(parts)], generated));
        }
    }
    let parts: Vec<Function> = split("main", &[], &mut linked.main, bounds, &mut fresh);
    linked.values.extend(sorted([Decl::Fun(parts)], true));
    if linked.target == Platform::CakeMl {
        groups::open(linked, &mut fresh);

        linked.values.iter_mut().for_each(|item| item.decl.bodies_mut(|body| _ = last_arms::guard(body, &mut fresh)));
        last_arms::guard(&mut linked.main, &mut fresh);
    }
    if linked.target == Platform::Sml {
        release::release(linked, &mut fresh);
    }
    linked.next_id = fresh.next_local;
}

/// Moves parts of `body` to new top-level functions, until it and they are within `bounds`.
fn split(name: &str, params: &[Pattern], body: &mut Expr, bounds: Bounds, fresh: &mut Fresh) -> Vec<Function> {
    let mut cutter: Cutter =
        Cutter { bounds, size: bounds.size, fresh, stem: &format!("{name}_part"), pieces: Vec::new() };
    cutter.function(body);
    let pieces: Vec<(Name, Expr)> = cutter.pieces;
    if pieces.is_empty() { Vec::new() } else { close::close(params, body, pieces, fresh) }
}

/// These declarations in an order that ML accepts, in the smallest groups.
fn sorted(decls: impl IntoIterator<Item = Decl>, generated: bool) -> Vec<Item> {
    let items = decls.into_iter().flat_map(order::ungroup).map(|decl| Item { decl, generated });
    order::values(items.collect(), &mut Vec::new())
}
