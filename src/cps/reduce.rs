//! Contracts administrative redexes, term to term, and compares terms up to renaming.
//!
//! ```text
//! (λt. M) A                        =>  M{t := A}
//! let k = λt. M in ... k A ...     =>  ... M{t := A} ...      if that is the only use of k
//! ```
//!
//! Here `λ` is an administrative lambda. A contraction substitutes only a constant, a variable that cannot change,
//! or a lambda that is used once. Any other argument is bound by a `let` where it stood, so no effect moves and no
//! code is copied or lost. In particular a continuation that both arms of an `if` use stays a join point.

use super::{Kind, Program, Term};
use crate::core::{Constant, Var};
use crate::datum::DatumKind;
use crate::deep::deep;
use crate::span::Span;
use rustc_hash::FxHashMap;
use std::mem::{discriminant, replace};
use std::rc::Rc;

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
            Some(value) if is_trivial(value) => *term = value.clone(),
            Some(_) => *term = self.values.remove(&var).unwrap_or_else(hole),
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
        *term = match replace(term, hole()).kind {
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
            if is_trivial(&arg) || (is_lambda && self.census.used_once(param)) {
                self.values.insert(param, arg);
                return body;
            }
            let span: Span = arg.span;
            Term::new(Kind::Let(Some(param), Box::new(arg), Box::new(body)), span)
        })
    }
}

fn is_trivial(term: &Term) -> bool {
    matches!(term.kind, Kind::Constant(_) | Kind::Var(_) | Kind::Primitive(_))
}

fn hole() -> Term {
    Term::new(Kind::Constant(Constant::Unspecified), Span::default())
}

/// Whether two translations of one core program are the same but for the names of bound variables.
pub fn alpha_equivalent(left: &Program, right: &Program) -> bool {
    let mut renaming: Renaming = Renaming::default();
    renaming.bind(&left.conts, &right.conts) && renaming.same(&left.body, &right.body)
}

/// The bound variables of the left term and of the right, numbered in the order of their binders.
#[derive(Default)]
struct Renaming([FxHashMap<Var, usize>; 2]);

impl Renaming {
    fn bind(&mut self, left: &[Var], right: &[Var]) -> bool {
        for (numbers, vars) in self.0.iter_mut().zip([left, right]) {
            for &var in vars {
                numbers.insert(var, numbers.len());
            }
        }
        left.len() == right.len()
    }

    fn same_var(&self, left: Var, right: Var) -> bool {
        match (self.0[0].get(&left), self.0[1].get(&right)) {
            (None, None) => left == right,
            (left, right) => left == right,
        }
    }

    fn same(&mut self, left: &Term, right: &Term) -> bool {
        let [lefts, rights] = [left, right].map(|term| {
            let mut children: Vec<&Term> = Vec::new();
            term.each_child(|child| children.push(child));
            children
        });
        self.same_node(&left.kind, &right.kind)
            && lefts.len() == rights.len()
            && deep(|| lefts.into_iter().zip(rights).all(|(left, right)| self.same(left, right)))
    }

    /// Compares all but the children, and pairs off the variables that the nodes bind.
    fn same_node(&mut self, left: &Kind, right: &Kind) -> bool {
        match (left, right) {
            (Kind::Constant(Constant::Datum(a)), Kind::Constant(Constant::Datum(b))) => match (&a.kind, &b.kind) {
                (DatumKind::Boolean(a), DatumKind::Boolean(b)) => a == b,
                _ => Rc::ptr_eq(a, b),
            },
            (Kind::Constant(a), Kind::Constant(b)) => discriminant(a) == discriminant(b),
            (Kind::Var(a), Kind::Var(b)) | (Kind::Get(a), Kind::Get(b)) | (Kind::Set(a, _), Kind::Set(b, _)) => {
                self.same_var(*a, *b)
            }
            (Kind::Primitive(a), Kind::Primitive(b)) | (Kind::PrimCall(a, _), Kind::PrimCall(b, _)) => a == b,
            (Kind::Lambda(a), Kind::Lambda(b)) => a.clauses.iter().zip(&b.clauses).all(|(a, b)| {
                self.bind(&a.conts, &b.conts)
                    && self.bind(&a.formals.required, &b.formals.required)
                    && self.bind(a.formals.rest.as_slice(), b.formals.rest.as_slice())
            }),
            (Kind::Call { conts: a, .. }, Kind::Call { conts: b, .. }) => a.len() == b.len(),
            (Kind::Let(a, ..), Kind::Let(b, ..)) => self.bind(a.as_slice(), b.as_slice()),
            (Kind::Fix(a, _), Kind::Fix(b, _)) => a.iter().zip(b).all(|(a, b)| self.bind(&[a.0], &[b.0])),
            (Kind::Cells(a, _), Kind::Cells(b, _)) | (Kind::Admin(a, _), Kind::Admin(b, _)) => self.bind(a, b),
            (Kind::Escape(a, _), Kind::Escape(b, _)) => self.bind(&[*a], &[*b]),
            _ => discriminant(left) == discriminant(right),
        }
    }
}
