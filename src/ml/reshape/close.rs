//! Makes a top-level function of each piece that was cut from a declaration.
//!
//! ```text
//! … piece …  =>  … piece a b …      fun piece a b = BODY
//! ```
//!
//! Where a piece has many free variables, passing them one by one down a chain of pieces would take quadratic text.
//! They travel in tuples instead, and those in tuples of tuples, so that any is a logarithmic number of steps away:
//!
//! ```text
//! … piece …  =>  … piece older (a, b, c) …      fun piece older saved = let val (_, b, _) = saved in BODY end
//! ```

use super::Fresh;
use crate::deep::deep;
use crate::ml::{Decl, Expr, Function, Name, Pattern, build};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// `cake` calls a function of more parameters through closures.
const MOST_PARAMETERS: usize = 10;
/// The most free variables that a piece is given one by one.
const MOST_LOOSE: usize = 20;
/// How many tuples go into a tuple of the next level.
const FAN_OUT: usize = 4;

/// Pieces are numbered in the order of the text, so those inside one follow it.
struct Piece {
    name: Name,
    body: Expr,
    children: Vec<usize>,
    /// One past the last piece inside it.
    end: usize,
    /// The local variables that its own text binds, and those that it only uses.
    bound: Vec<Name>,
    used: Vec<Name>,
    /// Its free variables, those of the pieces inside it included, unless they are too many.
    free: Option<Vec<Name>>,
}

/// A tuple of saved variables, or at a higher level of such tuples.
#[derive(Clone)]
struct Bundle {
    name: Name,
    level: usize,
}

/// The tuple that holds a variable, and all of its members.
type Home = (Name, Rc<[Name]>);

struct Closer<'a> {
    fresh: &'a mut Fresh,
    pieces: Vec<Piece>,
    /// The pieces that use each variable, in order.
    users: FxHashMap<u32, Vec<usize>>,
    /// For the piece at hand, the last of each is the home of that variable.
    homes: FxHashMap<u32, Vec<Home>>,
    functions: Vec<Function>,
}

/// Puts calls for `pieces` in `body`, under `params`, and gives the functions that they call.
pub fn close(params: &[Pattern], body: &mut Expr, pieces: Vec<(Name, Expr)>, fresh: &mut Fresh) -> Vec<Function> {
    let mut closer: Closer = Closer {
        fresh,
        pieces: Vec::new(),
        users: FxHashMap::default(),
        homes: FxHashMap::default(),
        functions: Vec::new(),
    };
    closer.survey(build::name(""), body.take(), &mut pieces.into_iter().collect());
    params.iter().for_each(|param| param.variables(&mut |name| closer.pieces[0].bound.push(name.clone())));
    *body = closer.finish(0, &[], &[]);
    closer.functions
}

/// Visits the variables that this one node binds.
fn binders<'a>(expr: &'a Expr, visit: &mut impl FnMut(&'a Name)) {
    match expr {
        Expr::Fn(params, _) => params.iter().for_each(|param| param.variables(visit)),
        Expr::Case(_, arms) | Expr::Handle(_, arms) => arms.iter().for_each(|(pattern, _)| pattern.variables(visit)),
        Expr::Let(decls, _) => {
            for decl in decls {
                decl.variables(visit);
                if let Decl::Fun(functions) = decl {
                    functions.iter().flat_map(|function| &function.params).for_each(|param| param.variables(visit));
                }
            }
        }
        _ => {}
    }
}

fn variables(names: &[Name]) -> Vec<Expr> {
    names.iter().cloned().map(Expr::Var).collect()
}

impl Closer<'_> {
    /// Numbers a piece and those inside it, and gives its free variables.
    fn survey(&mut self, name: Name, body: Expr, cut: &mut FxHashMap<Name, Expr>) -> FxHashSet<Name> {
        let index: usize = self.pieces.len();
        let (mut bound, mut used, mut inner): (Vec<Name>, Vec<Name>, Vec<(Name, Expr)>) = Default::default();
        body.descendants(&mut |expr| match expr {
            Expr::Var(name) if name.is_local() => used.push(name.clone()),
            Expr::Var(name) => inner.extend(cut.remove_entry(name)),
            _ => binders(expr, &mut |name| bound.push(name.clone())),
        });
        let mut seen: FxHashSet<u32> = bound.iter().map(|name| name.id).collect();
        used.retain(|name| seen.insert(name.id));
        used.iter().for_each(|name| self.users.entry(name.id).or_default().push(index));
        let mut free: FxHashSet<Name> = used.iter().cloned().collect();
        self.pieces.push(Piece { name, body, children: Vec::new(), end: 0, bound, used, free: None });
        for (name, body) in inner {
            let child: usize = self.pieces.len();
            self.pieces[index].children.push(child);
            let mut more: FxHashSet<Name> = deep(|| self.survey(name, body, cut));
            if more.len() > free.len() {
                std::mem::swap(&mut more, &mut free);
            }
            free.extend(more);
        }
        self.pieces[index].end = self.pieces.len();
        let piece: &mut Piece = &mut self.pieces[index];
        piece.bound.iter().for_each(|name| _ = free.remove(name));
        if free.len() <= MOST_LOOSE {
            free.shrink_to_fit();
            piece.free.insert(free.iter().cloned().collect()).sort_unstable_by_key(|name| name.id);
        }
        free
    }

    fn is_used_within(&self, name: &Name, piece: usize) -> bool {
        let users: &[usize] = self.users.get(&name.id).map_or(&[], Vec::as_slice);
        users.get(users.partition_point(|&user| user < piece)).is_some_and(|&user| user < self.pieces[piece].end)
    }

    /// The body of a piece that is given these variables and bundles.
    fn finish(&mut self, index: usize, loose: &[Name], bundles: &[Bundle]) -> Expr {
        let piece: &Piece = &self.pieces[index];
        let held: Vec<Name> = [loose, &piece.bound].concat();
        let passed_on = piece.children.iter().flat_map(|&child| self.pieces[child].free.iter().flatten());
        let at_hand = held.iter().chain(bundles.iter().map(|bundle| &bundle.name));
        let unpacking: Vec<Decl> =
            self.unpack(piece.used.iter().chain(passed_on), at_hand.map(|name| name.id).collect());
        let mut calls: FxHashMap<Name, Expr> = FxHashMap::default();
        for child in piece.children.clone() {
            calls.insert(self.pieces[child].name.clone(), deep(|| self.call(child, &held, bundles)));
        }
        let mut body: Expr = self.pieces[index].body.take();
        body.replace_globals(&mut |name| calls.remove(name));
        build::let_in(unpacking, body)
    }

    /// Declarations that take the `wanted` variables out of the tuples that are `at_hand`.
    fn unpack<'n>(&'n self, wanted: impl Iterator<Item = &'n Name>, mut at_hand: FxHashSet<u32>) -> Vec<Decl> {
        let given: FxHashSet<u32> = at_hand.clone();
        let mut opened: Vec<&Home> = Vec::new();
        for mut name in wanted {
            while at_hand.insert(name.id)
                && let Some(home) = self.homes.get(&name.id).and_then(|homes| homes.last())
            {
                opened.push(home);
                name = &home.0;
            }
        }
        // A tuple is younger than its members.
        opened.sort_unstable_by_key(|(tuple, _)| std::cmp::Reverse(tuple.id));
        opened.dedup_by_key(|(tuple, _)| tuple.id);
        let field = |member: &Name| match at_hand.contains(&member.id) && !given.contains(&member.id) {
            true => Pattern::Var(member.clone()),
            false => Pattern::Wildcard,
        };
        let open = |(tuple, members): &Home| {
            let mut fields: Vec<Pattern> = members.iter().map(field).collect();
            let pattern: Pattern = if fields.len() == 1 { fields.remove(0) } else { Pattern::Tuple(fields) };
            Decl::Val(pattern, None, Expr::Var(tuple.clone()))
        };
        opened.into_iter().map(open).collect()
    }

    /// Makes the function for a piece, and gives its call from a parent that has these variables and bundles.
    fn call(&mut self, index: usize, held: &[Name], bundles: &[Bundle]) -> Expr {
        let position: usize = self.functions.len();
        let name: Name = self.pieces[index].name.clone();
        self.functions.push(Function { name: name.clone(), params: Vec::new(), body: build::unit() });
        let mut packed: Vec<Home> = Vec::new();
        let (mut params, mut body): (Vec<Name>, Expr) = match self.pieces[index].free.clone() {
            Some(free) => (free.clone(), self.finish(index, &free, &[])),
            None => {
                let saved: Vec<Name> = held.iter().filter(|name| self.is_used_within(name, index)).cloned().collect();
                let bundles: Vec<Bundle> = self.pack(&saved, bundles.to_vec(), &mut packed);
                let body: Expr = self.finish(index, &[], &bundles);
                for member in packed.iter().flat_map(|(_, members)| members.iter()) {
                    self.homes.get_mut(&member.id).and_then(Vec::pop);
                }
                (bundles.into_iter().map(|bundle| bundle.name).collect(), body)
            }
        };
        let mut args: Vec<Expr> = variables(&params);
        if params.len() > MOST_PARAMETERS {
            let rest: Vec<Name> = params.split_off(MOST_PARAMETERS - 1);
            let others: Name = self.fresh.local("others");
            args.splice(MOST_PARAMETERS - 1.., [Expr::Tuple(variables(&rest))]);
            let pattern: Pattern = Pattern::Tuple(rest.into_iter().map(Pattern::Var).collect());
            body = build::let_in(vec![Decl::Val(pattern, None, Expr::Var(others.clone()))], body);
            params.push(others);
        }
        self.functions[position] = Function { name: name.clone(), params: build::parameters(params), body };
        let build_tuple = |(tuple, members): Home| match &*members {
            [only] => build::val(tuple, Expr::Var(only.clone())),
            _ => build::val(tuple, Expr::Tuple(variables(&members))),
        };
        build::let_in(packed.into_iter().map(build_tuple).collect(), build::app(Expr::Var(name), args))
    }

    /// Adds `saved` to `bundles`, as one adds to a counter, and notes in `packed` the tuples that this makes.
    fn pack(&mut self, saved: &[Name], mut bundles: Vec<Bundle>, packed: &mut Vec<Home>) -> Vec<Bundle> {
        for stretch in saved.chunks(MOST_LOOSE) {
            let (mut members, mut level): (Rc<[Name]>, usize) = (stretch.into(), 0);
            loop {
                let home: Home = (self.fresh.local("saved"), members);
                home.1.iter().for_each(|member| self.homes.entry(member.id).or_default().push(home.clone()));
                bundles.push(Bundle { name: home.0.clone(), level });
                packed.push(home);
                let Some(first) = bundles.len().checked_sub(FAN_OUT).filter(|&first| bundles[first].level == level)
                else {
                    break;
                };
                (members, level) = (bundles.drain(first..).map(|bundle| bundle.name).collect(), level + 1);
            }
        }
        bundles
    }
}
