//! Contracts administrative redexes, term to term.
//!
//! ```text
//! (λt. M) A                        =>  M{t := A}
//! let k = λt. M in ... k A ...     =>  ... M{t := A} ...      if that is the only use of k
//! ```
//!
//! Here `λ` is an administrative lambda. A contraction substitutes only a constant, a variable that cannot change,
//! or a lambda that is used once. Any other argument is bound by a `let` where it stood, so no effect moves and no
//! code is copied or lost. In particular a continuation that both arms of an `if` use stays a join point.

use crate::core::Var;
use crate::deep::deep;
use crate::span::Span;
use crate::term::{Kind, Term};
use rustc_hash::FxHashMap;

/// The administrative redexes of `term`, outermost and leftmost first. Each is a `Jump` or a `Let`.
pub fn redexes(term: &Term) -> Vec<&Term> {
    fn collect<'t>(term: &'t Term, census: &Census, found: &mut Vec<&'t Term>) {
        found.extend(census.is_redex(term).then_some(term));
        deep(|| term.each_child(|child| collect(child, census, found)));
    }
    let mut found: Vec<&Term> = Vec::new();
    collect(term, &Census::of(term), &mut found);
    found
}

/// Contracts the first of [`redexes`] and gives its span, or `None` if `term` is in normal form.
pub fn step(term: &mut Term) -> Option<Span> {
    let span: Span = redexes(term).first()?.span;
    contract(term, 1);
    Some(span)
}

/// Contracts to normal form, in linear time, and gives the number of times that [`step`] would have.
pub fn normalise(term: &mut Term) -> usize {
    std::iter::repeat_with(|| contract(term, usize::MAX)).take_while(|&count| count > 0).sum()
}

/// The number of contractions from `term` to its normal form.
pub fn count(term: &Term) -> usize {
    normalise(&mut term.clone())
}

/// How often each variable is used.
#[derive(Default)]
struct Census {
    uses: FxHashMap<Var, usize>,
    jumps: FxHashMap<Var, usize>,
}

impl Census {
    fn of(term: &Term) -> Census {
        let mut census: Census = Census::default();
        census.add(term);
        census
    }

    fn add(&mut self, term: &Term) {
        match &term.kind {
            Kind::Var(var) => *self.uses.entry(*var).or_default() += 1,
            Kind::Jump(target, _) if let Kind::Var(k) = target.kind => *self.jumps.entry(k).or_default() += 1,
            _ => {}
        }
        deep(|| term.each_child(|child| self.add(child)));
    }

    fn used_once(&self, var: Var) -> bool {
        self.uses.get(&var) == Some(&1)
    }

    fn is_redex(&self, term: &Term) -> bool {
        match &term.kind {
            Kind::Jump(target, _) => matches!(target.kind, Kind::Admin(..)),
            Kind::Let(Some(k), init, _) => {
                matches!(init.kind, Kind::Admin(..)) && self.used_once(*k) && self.jumps.contains_key(k)
            }
            _ => false,
        }
    }
}

fn contract(term: &mut Term, limit: usize) -> usize {
    let census: Census = Census::of(term);
    let mut pass = Pass { census, values: FxHashMap::default(), targets: FxHashMap::default(), fuel: limit };
    pass.visit(term);
    limit - pass.fuel
}

/// One walk down a term. Substitutions wait in tables until the walk meets their variables.
struct Pass {
    census: Census,
    values: FxHashMap<Var, Term>,
    /// The continuations of contracted `let`s, on their way to their one jump.
    targets: FxHashMap<Var, Term>,
    fuel: usize,
}

impl Pass {
    fn visit(&mut self, term: &mut Term) {
        self.substitute(term);
        while self.contract_here(term) {
            self.substitute(term);
        }
        deep(|| term.each_child_mut(|child| self.visit(child)));
    }

    fn substitute(&mut self, term: &mut Term) {
        let Kind::Var(var) = term.kind else { return };
        match self.values.get(&var) {
            Some(value) if value.is_atom() => *term = value.clone(),
            Some(_) => *term = self.values.remove(&var).unwrap_or_else(|| term.take()),
            None => {}
        }
    }

    fn contract_here(&mut self, term: &mut Term) -> bool {
        let mut paid_for: bool = false;
        if let Kind::Jump(target, _) = &mut term.kind {
            self.substitute(target);
            if let Kind::Var(k) = target.kind
                && let Some(continuation) = self.targets.remove(&k)
            {
                (**target, paid_for) = (continuation, true);
            }
        }
        if !paid_for {
            if self.fuel == 0 || !self.census.is_redex(term) {
                return false;
            }
            self.fuel -= 1;
        }
        *term = match term.take().kind {
            Kind::Let(Some(k), continuation, body) => {
                self.targets.insert(k, *continuation);
                *body
            }
            Kind::Jump(target, args) => self.beta(*target, args),
            _ => unreachable!("a redex is a let or a jump"),
        };
        true
    }

    fn beta(&mut self, lambda: Term, args: Vec<Term>) -> Term {
        let Kind::Admin(params, body) = lambda.kind else { unreachable!("a redex jumps to a lambda") };
        params.into_iter().zip(args).rfold(*body, |body, (param, mut arg)| {
            self.substitute(&mut arg);
            let is_lambda: bool = matches!(arg.kind, Kind::Admin(..) | Kind::Lambda(_));
            if arg.is_atom() || (is_lambda && self.census.used_once(param)) {
                self.values.insert(param, arg);
                return body;
            }
            let span: Span = arg.span;
            Term::new(Kind::Let(Some(param), Box::new(arg), Box::new(body)), span)
        })
    }
}
