//! Cuts a top-level declaration into pieces that are small enough and shallow enough.
//!
//! `fn x => BODY  =>  fn x => piece`, where `piece` is a variable that stands for `BODY`
//!
//! The cuts are chosen from the leaves up, so that inner loops stay whole.

use super::Fresh;
use crate::deep::deep;
use crate::ml::{Decl, Expr, Name, Op, build};

/// Longer lists, sequences and `let`s are nested, so that they can be cut.
const LONGEST_ROW: usize = 32;
/// A piece of fewer nodes would be no smaller than its call.
const SMALLEST_PIECE: usize = 12;

#[derive(Clone, Copy)]
pub struct Bounds {
    /// A declaration of no more nodes is not cut for its size.
    pub whole: usize,
    /// The most nodes in a piece of one that is.
    pub size: usize,
    /// The most [`weight`] in the body of a local function, beyond a fair share for its size.
    pub weight: Option<usize>,
    /// Whether literals and lists cost more than their nodes do.
    pub data_is_dear: bool,
}

impl Bounds {
    /// The size of `expr`, in which the body of a local function counts for little.
    fn size_apart(self, expr: &Expr) -> usize {
        let mut named = local_functions(expr).into_iter();
        let mut total: usize = self.own_size(expr);
        expr.children(|child| {
            total += if named.next() == Some(true) { SMALLEST_PIECE } else { self.size_apart(child) }
        });
        total
    }

    /// As how many nodes this one counts, without those inside it.
    fn own_size(self, expr: &Expr) -> usize {
        match expr {
            Expr::String(bytes) if self.data_is_dear => 1 + bytes.len() / 2,
            Expr::Int(value) if self.data_is_dear => 1 + 4 * (value.bits() / 29) as usize,
            // The items of a list are all live at once, which is what register allocation finds hardest.
            Expr::Infix(Op::Cons, ..) if self.data_is_dear => 6,
            _ => 1,
        }
    }
}

#[derive(Clone, Copy)]
pub struct Cost {
    size: usize,
    weight: usize,
}

const CALL: Cost = Cost { size: 4, weight: 4 };

/// Which of the first children of `expr` are bodies of local functions.
fn local_functions(expr: &Expr) -> Vec<bool> {
    let of_decl = |decl: &Decl| if let Decl::Fun(group) = decl { vec![true; group.len()] } else { vec![false] };
    if let Expr::Let(decls, _) = expr { decls.iter().flat_map(of_decl).collect() } else { vec![] }
}

/// As [`local_functions`], for closures too. `cake` takes `fn a => fn b => e` for one function.
fn function_bodies(expr: &Expr) -> Vec<bool> {
    if let Expr::Fn(_, body) = expr { vec![!matches!(**body, Expr::Fn(..))] } else { local_functions(expr) }
}

/// The number of nodes, each doubled for every function around it: how many visits `cake` makes.
pub fn weight(expr: &Expr) -> usize {
    let mut bodies = function_bodies(expr).into_iter();
    let mut total: usize = 1;
    expr.children(|child| {
        total = total.saturating_add(weight(child).saturating_mul(if bodies.next() == Some(true) { 2 } else { 1 }))
    });
    total
}

pub struct Cutter<'a> {
    pub bounds: Bounds,
    /// The most nodes in a piece of the function in hand.
    pub size: usize,
    pub fresh: &'a mut Fresh,
    /// What the pieces are named after.
    pub stem: &'a str,
    pub pieces: Vec<(Name, Expr)>,
}

impl Cutter<'_> {
    /// The body of a declaration or of a local function, which is cut for its size only if it is more than a whole.
    pub fn function(&mut self, body: &mut Expr) -> Cost {
        let is_whole: bool = self.bounds.size_apart(body) <= self.bounds.whole;
        let outer: usize = std::mem::replace(&mut self.size, if is_whole { usize::MAX } else { self.bounds.size });
        let cost: Cost = self.expr(body);
        self.size = outer;
        cost
    }

    fn cut(&mut self, expr: &mut Expr) -> Cost {
        let name: Name = self.fresh.global(self.stem);
        self.pieces.push((name.clone(), std::mem::replace(expr, Expr::Var(name))));
        CALL
    }

    fn expr(&mut self, expr: &mut Expr) -> Cost {
        if self.size != usize::MAX {
            nest_row(expr);
        }
        let (bodies, is_let): (Vec<bool>, bool) = (function_bodies(expr), matches!(expr, Expr::Let(..)));
        let mut costs: Vec<Cost> = Vec::new();
        expr.children_mut(|child| {
            let is_named: bool = is_let && bodies.get(costs.len()) == Some(&true);
            let mut cost: Cost = if is_named { self.function(child) } else { self.expr(child) };
            if let Some(limit) = self.bounds.weight.filter(|_| bodies.get(costs.len()) == Some(&true)) {
                if cost.weight > limit + 16 * cost.size {
                    cost = self.cut(child);
                }
                cost.weight *= 2;
            }
            // A local function is compiled by itself. To move its body would turn its calls of others into unknown calls.
            cost.size = if is_named { cost.size.min(SMALLEST_PIECE - 1) } else { cost.size };
            costs.push(cost);
        });
        let too_large: usize = self.largest_to_cut(&costs);
        let mut total: Cost = Cost { size: self.bounds.own_size(expr), weight: 1 };
        let mut costs = costs.into_iter();
        expr.children_mut(|child| {
            let mut cost: Cost = costs.next().unwrap_or(CALL);
            if cost.size >= too_large {
                cost = self.cut_inside_function(child);
            }
            total = Cost { size: total.size + cost.size, weight: total.weight + cost.weight };
        });
        total
    }

    /// A function stays where it is, and only its body moves: `val f = fn …` must remain a value.
    fn cut_inside_function(&mut self, expr: &mut Expr) -> Cost {
        match expr {
            Expr::Fn(_, body) => deep(|| self.cut_inside_function(body)),
            _ => self.cut(expr),
        }
    }

    /// The size from which children must be cut off, for their parent to be small enough.
    fn largest_to_cut(&self, costs: &[Cost]) -> usize {
        let mut total: usize = costs.iter().map(|cost| cost.size).sum();
        let mut threshold: usize = usize::MAX;
        if total > self.size {
            let mut sizes: Vec<usize> = costs.iter().map(|cost| cost.size).collect();
            sizes.sort_unstable();
            while let Some(size) = sizes.pop().filter(|&size| total > self.size && size >= SMALLEST_PIECE) {
                (total, threshold) = (total - size + CALL.size, size);
            }
        }
        threshold
    }
}

/// Splits off the end of `row` in stretches, until it is short; `join` puts a stretch before what follows it.
fn fold_row<T>(row: &mut Vec<T>, mut rest: Expr, join: impl Fn(Vec<T>, Expr) -> Expr) -> Expr {
    while !row.is_empty() {
        rest = join(row.split_off((row.len() - 1) / LONGEST_ROW * LONGEST_ROW), rest);
    }
    rest
}

/// `let a b c d in e end  =>  let a b in let c d in e end end`, and the like for lists and sequences.
fn nest_row(expr: &mut Expr) {
    *expr = match expr {
        Expr::Let(decls, body) if decls.len() > LONGEST_ROW => fold_row(decls, body.take(), build::let_in),
        Expr::Seq(items) if items.len() > LONGEST_ROW + 1 => {
            let last: Expr = items.pop().unwrap_or_else(build::unit);
            fold_row(items, last, |stretch, rest| Expr::Seq(stretch.into_iter().chain([rest]).collect()))
        }
        Expr::List(items) if items.len() > LONGEST_ROW => {
            items.drain(..).rfold(Expr::List(vec![]), |tail, head| build::infix(Op::Cons, head, tail))
        }
        _ => return,
    }
}
