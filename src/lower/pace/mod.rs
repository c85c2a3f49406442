//! Makes a program's loops ask, now and then, whether it is time to collect garbage. ML to ML.
//!
//! CakeML's heap has a fixed size, and its collector runs only when that is used up. A heap large enough
//! for any program would so be touched from end to end by a small one, which costs seconds and gigabytes.
//! Collecting early keeps a program in the part of the heap that it needs; `brack_ffi.c` decides when.
//!
//! ```text
//! fun loop i = if i = 0 then () else (… Cons (a, d) …)
//!   => fun loop i = if i = 0 then () else (tick; … Cons (a, d) …)
//! tick = let val n = !fuel in if n = 0 then refuel () else fuel := n - 1 end
//! ```
//!
//! Only paths that allocate get a tick. A missed one costs memory, and nothing else.
//!
//! A *walk* along live data has no tick for its own small objects: its caller ticks for them all. It does tick before a
//! *bulky* call, which is one that can allocate any amount; and so does a recursion that makes one on its way back.
//! Ticks for bulky calls have a counter of their own, which is soon used up.

mod recursions;

use super::Lowered;
use crate::core::Prim;
use crate::core::primitives::{self, Objects};
use crate::core::types::Types;
use crate::deep::deep;
use crate::graph;
use crate::ml::build::{call, deref, global, if_else, infix, int, let_in, name, val};
use crate::ml::{Decl, Expr, Function, Name, Op, Pattern, Program};
use recursions::{walks_data, works_on_return};
use rustc_hash::{FxHashMap, FxHashSet};

/// Functions of the runtime, besides tests and accessors, that allocate nothing or never return.
const QUIET: [&str; 28] = [
    "symbol_numbered",
    "is_alphabetic_code",
    "is_numeric_code",
    "is_whitespace_code",
    "is_upper_case_code",
    "is_lower_case_code",
    "upcase_code",
    "downcase_code",
    "set_code",
    "measure_pairs",
    "measure_links",
    "quick_measure",
    "impossible",
    "array_get",
    "array_set",
    "array_length",
    "bytes_get",
    "bytes_set",
    "bytes_length",
    "real_less",
    "real_less_equal",
    "real_equal",
    "is_true",
    "of_bool",
    "uninitialised",
    "arity_error",
    "escape",
    "call_at",
];

pub fn pace(lowered: &mut Lowered) {
    let Lowered { program, rare_arms, .. } = lowered;
    let quiet = primitives::all().filter(|prim| prim.result.within(Types::BOOLEAN) || prim.path().is_some());
    let quiet = quiet.filter(|prim| prim.objects != Objects::Equality);
    let bulky = primitives::all().filter(|prim| prim.result.is_only(Types::STRING | Types::VECTOR | Types::BYTEVECTOR));
    let functions = |prim: Prim| [prim.ml, prim.shortcut.map_or("", |(_, function)| function)];
    let mut pass = Pace {
        rare_arms,
        quiet: quiet.flat_map(functions).chain(QUIET).collect(),
        ticking: FxHashSet::default(),
        allocating: FxHashSet::default(),
        bulky: bulky.flat_map(functions).chain(["array_make"]).map(name).collect(),
        walks: FxHashSet::default(),
    };
    pass.classify(program);
    program.decls.iter_mut().for_each(|decl| pass.decl(decl));
    pass.expr(&mut program.main);
}

struct Pace<'a> {
    rare_arms: &'a FxHashSet<Name>,
    quiet: FxHashSet<&'static str>,
    /// Recursive functions, which tick for themselves.
    ticking: FxHashSet<Name>,
    /// Other functions that allocate, for which their callers tick.
    allocating: FxHashSet<Name>,
    /// Those of them, and of the runtime's, that can allocate any amount in one call.
    bulky: FxHashSet<Name>,
    walks: FxHashSet<Name>,
}

fn tick(is_for_bulk: bool) -> Expr {
    let (counter, refuel): (&str, &str) = if is_for_bulk { ("bulk_fuel", "refuel_bulk") } else { ("fuel", "refuel") };
    // Each mention of a global costs `cake` a look-up.
    let (fuel, left) = (|| global("fuel_cell"), || global("fuel_left"));
    let spend = infix(Op::Assign, fuel(), infix(Op::Sub, left(), int(1)));
    let_in(
        vec![val(name("fuel_cell"), global(counter)), val(name("fuel_left"), deref(fuel()))],
        if_else(infix(Op::Equal, left(), int(0)), call(refuel, vec![]), spend),
    )
}

impl Pace<'_> {
    /// Whether `holds` of some part of `expr` that is evaluated with it, other than in a rare arm or to fail.
    fn any_part(&self, expr: &Expr, holds: &mut impl FnMut(&Expr) -> bool) -> bool {
        holds(expr)
            || deep(|| match expr {
                Expr::Fn(..) => false,
                Expr::Raise(inner) if inner.callee().is_some() => false,
                Expr::Case(subject, arms) => {
                    self.any_part(subject, holds)
                        || arms.iter().any(|(pattern, arm)| !self.is_rare(pattern) && self.any_part(arm, holds))
                }
                Expr::Let(decls, body) => {
                    decls.iter().any(|decl| matches!(decl, Decl::Val(_, _, value) if self.any_part(value, holds)))
                        || self.any_part(body, holds)
                }
                _ => {
                    let mut found = false;
                    expr.children(|child| found = found || self.any_part(child, holds));
                    found
                }
            })
    }

    fn is_rare(&self, pattern: &Pattern) -> bool {
        let mut rare = false;
        pattern.variables(&mut |name| rare |= self.rare_arms.contains(name));
        rare
    }

    fn classify(&mut self, program: &Program) {
        let mut functions: Vec<&Function> = vec![];
        let mut decls: Vec<&Decl> = program.decls.iter().collect();
        let mut bodies: Vec<&Expr> = vec![&program.main];
        program.decls.iter().for_each(|decl| decl.bodies(|body| bodies.push(body)));
        for body in bodies {
            body.descendants(&mut |expr| {
                if let Expr::Let(local, _) = expr {
                    decls.extend(local);
                }
            });
        }
        for decl in decls {
            if let Decl::Fun(group) = decl {
                functions.extend(group.iter().filter(|function| function.name.id != 0));
            }
        }
        let index: FxHashMap<&Name, usize> =
            functions.iter().enumerate().map(|(at, function)| (&function.name, at)).collect();
        let calls = |function: &&Function| {
            let mut callees = vec![];
            function.body.descendants(&mut |expr| callees.extend(expr.callee().and_then(|name| index.get(name))));
            callees
        };
        let calls: Vec<Vec<usize>> = functions.iter().map(calls).collect();
        for component in graph::components(&calls) {
            let is_recursive = component.len() > 1 || calls[component[0]].contains(&component[0]);
            let (walkers, others): (Vec<usize>, Vec<usize>) =
                component.iter().partition(|&&at| !is_recursive || walks_data(functions[at]));
            // Walkers that call each other are no longer bounded by the data.
            let unbounded = others.is_empty() && walkers.len() > 1;
            for (members, ticks) in [(others, true), (walkers, unbounded)] {
                for function in members.into_iter().map(|at| functions[at]) {
                    if ticks {
                        self.ticking.insert(function.name.clone());
                    } else if self.allocates(&function.body) {
                        let calls_bulky = self.has_bulky_call(&function.body);
                        self.allocating.insert(function.name.clone());
                        self.bulky.extend((is_recursive || calls_bulky).then(|| function.name.clone()));
                        self.walks.extend(is_recursive.then(|| function.name.clone()));
                    }
                }
            }
        }
    }

    fn allocates(&self, expr: &Expr) -> bool {
        self.any_part(expr, &mut |part| match part {
            Expr::Con(_, items) | Expr::Tuple(items) | Expr::List(items) => !items.is_empty(),
            Expr::Fn(..) | Expr::Ref(_) => true,
            Expr::Let(decls, _) => decls.iter().any(|decl| matches!(decl, Decl::Fun(_))),
            // The way in which integers get large quickly.
            Expr::Infix(Op::Mul, left, right) => ![left, right].iter().any(|factor| matches!(***factor, Expr::Int(_))),
            _ => part.callee().is_some_and(|name| {
                if name.id == 0 { !self.quiet.contains(&*name.text) } else { self.allocating.contains(name) }
            }),
        })
    }

    fn decl(&self, decl: &mut Decl) {
        decl.bodies_mut(|body| self.expr(body));
        if let Decl::Fun(functions) = decl {
            for function in functions {
                let is_ticking: bool = self.ticking.contains(&function.name);
                let guards_bulk: bool = self.walks.contains(&function.name) || is_ticking && works_on_return(function);
                if is_ticking {
                    self.place(&mut function.body);
                }
                if guards_bulk {
                    self.place_before_bulk(&mut function.body, &function.name);
                }
            }
        }
    }

    fn is_bulky(&self, expr: &Expr) -> bool {
        expr.callee().is_some_and(|name| self.bulky.contains(name))
    }

    fn has_bulky_call(&self, expr: &Expr) -> bool {
        self.any_part(expr, &mut |part| self.is_bulky(part))
    }

    /// Puts a tick between the operands of each bulky call and the call itself, unless that is of `own`.
    fn place_before_bulk(&self, expr: &mut Expr, own: &Name) {
        match expr {
            Expr::Fn(..) | Expr::Raise(_) => return,
            Expr::Let(decls, body) => {
                let values = decls.iter_mut().filter(|decl| matches!(decl, Decl::Val(..)));
                values.for_each(|decl| decl.bodies_mut(|value| deep(|| self.place_before_bulk(value, own))));
                deep(|| self.place_before_bulk(body, own));
            }
            _ => expr.children_mut(|child| self.place_before_bulk(child, own)),
        }
        if self.is_bulky(expr) && expr.callee() != Some(own) {
            let mut decls: Vec<Decl> = vec![];
            expr.children_mut(|operand| {
                if !operand.is_atom() {
                    let held: Name = name(&format!("fuel_operand{}", decls.len()));
                    decls.push(val(held.clone(), std::mem::replace(operand, Expr::Var(held))));
                }
            });
            decls.push(Decl::Val(Pattern::Wildcard, None, tick(true)));
            *expr = let_in(decls, expr.take());
        }
    }

    fn expr(&self, expr: &mut Expr) {
        deep(|| match expr {
            Expr::Let(decls, body) => {
                decls.iter_mut().for_each(|decl| self.decl(decl));
                self.expr(body);
            }
            // Any closure may be part of a loop, which is seen to already if it calls a function that ticks.
            Expr::Fn(_, body) => {
                self.expr(body);
                if !self.any_part(body, &mut |part| part.callee().is_some_and(|name| self.ticking.contains(name))) {
                    self.place(body);
                }
            }
            _ => expr.children_mut(|child| self.expr(child)),
        });
    }

    fn is_quiet_or_conditional(&self, decl: &Decl) -> bool {
        match decl {
            Decl::Val(_, _, Expr::If(test, ..)) => !self.allocates(test),
            Decl::Val(_, _, value) => !self.allocates(value),
            _ => false,
        }
    }

    /// Puts a tick on each path through `expr` that allocates.
    fn place(&self, expr: &mut Expr) {
        let ticks_here = deep(|| match expr {
            Expr::If(test, yes, no) if !self.allocates(test) => {
                [yes, no].into_iter().for_each(|arm| self.place(arm));
                false
            }
            Expr::Case(subject, arms) if !self.allocates(subject) => {
                arms.iter_mut().for_each(|(_, arm)| self.place(arm));
                false
            }
            Expr::Let(decls, body) if decls.iter().all(|decl| self.is_quiet_or_conditional(decl)) => {
                decls.iter_mut().for_each(|decl| decl.bodies_mut(|value| self.place(value)));
                self.place(body);
                false
            }
            _ => self.allocates(expr),
        });
        if ticks_here {
            let tick: Expr = tick(self.has_bulky_call(expr));
            *expr = let_in(vec![Decl::Val(Pattern::Wildcard, None, tick)], expr.take());
        }
    }
}
