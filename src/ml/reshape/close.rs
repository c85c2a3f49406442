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
//!
//! A tuple must not keep a variable alive past its last use. So each piece starts by making, for each piece inside it,
//! tuples of just the variables that are still to be used there.

use super::{Fresh, MOST_PARAMETERS};
use crate::deep::deep;
use crate::ml::{Decl, Expr, Function, Name, Pattern, build};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// The most free variables that a piece is given one by one.
const MOST_LOOSE: usize = 20;
/// How many variables go into one tuple.
const LEAF: usize = 8;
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
    /// How many uses there are in it and in the pieces inside it.
    weight: usize,
    /// Its free variables, those of the pieces inside it included, unless they are too many.
    free: Option<Vec<Name>>,
}

/// What a piece with many free variables gets of the tuples that its parent was given.
#[derive(Default)]
struct Heritage {
    /// Tuples all of whose variables it uses. One of level 0 holds variables, and any other holds tuples.
    bundles: Vec<Name>,
    /// The variables that it uses of the other tuples.
    rest: Vec<Name>,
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
    /// The level of each tuple.
    levels: FxHashMap<u32, usize>,
    functions: Vec<Function>,
}

/// Puts calls for `pieces` in `body`, under `params`, and gives the functions that they call.
pub fn close(params: &[Pattern], body: &mut Expr, pieces: Vec<(Name, Expr)>, fresh: &mut Fresh) -> Vec<Function> {
    let mut closer: Closer = Closer {
        fresh,
        pieces: Vec::new(),
        users: FxHashMap::default(),
        homes: FxHashMap::default(),
        levels: FxHashMap::default(),
        functions: Vec::new(),
    };
    closer.survey(build::name(""), body.take(), &mut pieces.into_iter().collect());
    params.iter().for_each(|param| param.variables(&mut |name| closer.pieces[0].bound.push(name.clone())));
    *body = closer.finish(0, &[], &[]);
    closer.functions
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
            _ => expr.binders(&mut |name| bound.push(name.clone())),
        });
        let mut seen: FxHashSet<u32> = bound.iter().map(|name| name.id).collect();
        used.retain(|name| seen.insert(name.id));
        used.iter().for_each(|name| self.users.entry(name.id).or_default().push(index));
        let mut free: FxHashSet<Name> = used.iter().cloned().collect();
        self.pieces.push(Piece {
            name,
            body,
            children: Vec::new(),
            end: 0,
            weight: used.len(),
            bound,
            used,
            free: None,
        });
        for (name, body) in inner {
            let child: usize = self.pieces.len();
            self.pieces[index].children.push(child);
            let mut more: FxHashSet<Name> = deep(|| self.survey(name, body, cut));
            self.pieces[index].weight += self.pieces[child].weight;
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
    fn finish(&mut self, index: usize, loose: &[Name], bundles: &[Name]) -> Expr {
        let piece: &Piece = &self.pieces[index];
        let held: Vec<Name> = [loose, &piece.bound].concat();
        let wide = piece.children.iter().copied().filter(|&child| self.pieces[child].free.is_none());
        let heaviest: Option<usize> = wide.max_by_key(|&child| self.pieces[child].weight);
        let heritage = |&child: &usize| match &self.pieces[child].free {
            _ if bundles.is_empty() => Heritage::default(),
            Some(free) => Heritage { bundles: Vec::new(), rest: free.clone() },
            None if heaviest == Some(child) => self.survivors(index, child, bundles),
            None => Heritage { bundles: Vec::new(), rest: self.saved_uses(child..self.pieces[child].end) },
        };
        let children: Vec<(usize, Heritage)> = piece.children.iter().map(|child| (*child, heritage(child))).collect();
        let passed_on = children.iter().flat_map(|(_, heritage)| heritage.bundles.iter().chain(&heritage.rest));
        let at_hand = held.iter().chain(bundles).map(|name| name.id).collect();
        let mut start: Vec<Decl> = self.unpack(piece.used.iter().chain(passed_on), at_hand);
        let mut calls: FxHashMap<Name, Expr> = FxHashMap::default();
        for (child, heritage) in children {
            calls.insert(self.pieces[child].name.clone(), deep(|| self.call(child, &held, heritage, &mut start)));
        }
        let mut body: Expr = self.pieces[index].body.take();
        body.replace_globals(&mut |name| calls.remove(name));
        build::let_in(start, body)
    }

    fn home(&self, name: &Name) -> Option<&Home> {
        self.homes.get(&name.id)?.last()
    }

    /// The variables that these pieces use and that are in tuples.
    fn saved_uses(&self, pieces: impl Iterator<Item = usize>) -> Vec<Name> {
        let mut seen: FxHashSet<u32> = FxHashSet::default();
        let used = pieces.flat_map(|piece| &self.pieces[piece].used);
        used.filter(|name| self.home(name).is_some() && seen.insert(name.id)).cloned().collect()
    }

    /// Takes out of `bundles` the variables that `parent` needs and `child` does not. To look only at the other pieces
    /// keeps the work near to linear, if `child` is the heaviest.
    fn survivors(&self, parent: usize, child: usize, bundles: &[Name]) -> Heritage {
        let others = (parent..child).chain(self.pieces[child].end..self.pieces[parent].end);
        let mut gone: FxHashSet<u32> = FxHashSet::default();
        let mut opened: Vec<&Home> = Vec::new();
        for dead in self.saved_uses(others).iter().filter(|name| !self.is_used_within(name, child)) {
            let mut name: &Name = dead;
            while gone.insert(name.id)
                && let Some(home) = self.home(name).filter(|_| !bundles.contains(name))
            {
                opened.extend((!gone.contains(&home.0.id)).then_some(home));
                name = &home.0;
            }
        }
        let left = bundles.iter().chain(opened.into_iter().flat_map(|(_, members)| members.iter()));
        let left = left.filter(|name| !gone.contains(&name.id)).cloned();
        let (bundles, rest) = left.partition(|name| self.levels.contains_key(&name.id));
        Heritage { bundles, rest }
    }

    /// Declarations that take the `wanted` variables out of the tuples that are `at_hand`.
    fn unpack<'n>(&'n self, wanted: impl Iterator<Item = &'n Name>, mut at_hand: FxHashSet<u32>) -> Vec<Decl> {
        let given: FxHashSet<u32> = at_hand.clone();
        let mut opened: Vec<&Home> = Vec::new();
        for mut name in wanted {
            while at_hand.insert(name.id)
                && let Some(home) = self.home(name)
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

    /// Makes the function for a piece, and gives its call from a parent that has the variables `held`. Adds to `start`
    /// what the parent has to do as soon as it begins.
    fn call(&mut self, index: usize, held: &[Name], heritage: Heritage, start: &mut Vec<Decl>) -> Expr {
        let position: usize = self.functions.len();
        let name: Name = self.pieces[index].name.clone();
        self.functions.push(Function { name: name.clone(), params: Vec::new(), body: build::unit() });
        let (mut early, mut late): (Vec<Home>, Vec<Home>) = Default::default();
        let (mut params, mut body): (Vec<Name>, Expr) = match self.pieces[index].free.clone() {
            Some(free) => (free.clone(), self.finish(index, &free, &[])),
            None => {
                let saved: Vec<Name> = held.iter().filter(|name| self.is_used_within(name, index)).cloned().collect();
                let bundles: Vec<Name> = self.pack(&heritage.rest, heritage.bundles, &mut early);
                let bundles: Vec<Name> = self.pack(&saved, bundles, &mut late);
                let body: Expr = self.finish(index, &[], &bundles);
                for member in early.iter().chain(&late).flat_map(|(_, members)| members.iter()) {
                    self.homes.get_mut(&member.id).and_then(Vec::pop);
                }
                (bundles, body)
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
        start.extend(early.into_iter().map(build_tuple));
        build::let_in(late.into_iter().map(build_tuple).collect(), build::app(Expr::Var(name), args))
    }

    /// Adds `saved` to `bundles`, as one adds to a counter, and notes in `packed` the tuples that this makes.
    fn pack(&mut self, saved: &[Name], mut bundles: Vec<Name>, packed: &mut Vec<Home>) -> Vec<Name> {
        bundles.extend(saved.chunks(LEAF).map(|members| self.bundle(members.into(), 0, packed)));
        let (mut kept, mut level): (Vec<Name>, usize) = (Vec::new(), 0);
        while !bundles.is_empty() {
            let row: Vec<Name> = bundles.extract_if(.., |bundle| self.levels[&bundle.id] == level).collect();
            let groups = row.chunks_exact(FAN_OUT);
            kept.extend_from_slice(groups.remainder());
            level += 1;
            bundles.extend(groups.map(|members| self.bundle(members.into(), level, packed)));
        }
        kept
    }

    fn bundle(&mut self, members: Rc<[Name]>, level: usize, packed: &mut Vec<Home>) -> Name {
        let home: Home = (self.fresh.local("saved"), members);
        home.1.iter().for_each(|member| self.homes.entry(member.id).or_default().push(home.clone()));
        self.levels.insert(home.0.id, level);
        packed.push(home.clone());
        home.0
    }
}
