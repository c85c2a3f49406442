//! Drops a `call/cc` whose continuation is only ever called where a plain return would do the same.
//!
//! ```text
//! (call/cc (λk. fix loop = λi. if (found? i) (k i) (loop (+ i 1)) in (loop 0)))
//!   => fix loop = λi. if (found? i) i (loop (+ i 1)) in (loop 0)
//! (call/cc (λk. (search tree k)))  =>  (search tree (λv. v))
//! ```
//!
//! Each use of `k` must be in a call that already has the continuation of the `call/cc`. That call either gives `k` one
//! value, or passes it to a parameter of a function, of which the same must then hold.

use crate::analysis::Functions;
use crate::core::Var;
use crate::deep::deep;
use crate::term::build::{self as t, Binder};
use crate::term::{Kind, Program, Term, Variables};
use rustc_hash::{FxHashMap, FxHashSet};

/// The most uses and calls that are looked at for one `call/cc`.
const MOST_STEPS: usize = 400;

/// What a term is in tail position of: a function, or the `call/cc` that binds this variable. `None` is for neither.
type Root = Option<Var>;

/// A call that gives a variable one value, or that passes it to a function.
#[derive(Clone, Copy)]
struct Use {
    root: Root,
    /// The parameter that it is passed to; `None` if it is itself called.
    parameter: Option<Var>,
}

struct Survey<'a> {
    functions: &'a Functions,
    /// The variables that `call/cc` binds.
    continuations: Vec<Var>,
    /// The root that each of those, and each parameter of a function, belongs to.
    homes: FxHashMap<Var, Var>,
    /// From where each root is entered.
    entries: FxHashMap<Var, Vec<Root>>,
    uses: FxHashMap<Var, Vec<Use>>,
    /// The variables that are used in any other way.
    loose: FxHashSet<Var>,
}

pub fn drop_captures(program: &mut Program) {
    let Program { body, vars: variables, .. } = program;
    let (continuations, homes, entries, uses, loose) = Default::default();
    let mut survey = Survey { functions: &Functions::of(body), continuations, homes, entries, uses, loose };
    survey.visit(body, None);
    let dropped: FxHashSet<Var> = survey.continuations.iter().copied().filter(|&k| survey.only_returns(k)).collect();
    body.walk_mut(&mut |term| rewrite(term, &dropped, variables));
}

impl Survey<'_> {
    fn visit(&mut self, term: &Term, root: Root) {
        deep(|| match &term.kind {
            Kind::If(test, yes, no) => {
                self.visit(test, None);
                [yes, no].into_iter().for_each(|arm| self.visit(arm, root));
            }
            Kind::Let(_, init, body) => {
                self.visit(init, None);
                self.visit(body, root);
            }
            Kind::Cells(_, body) => self.visit(body, root),
            Kind::Fix(bindings, body) => {
                for (function, lambda) in bindings {
                    let clause = &lambda.clauses()[0];
                    self.homes.extend(clause.formals.vars().map(|parameter| (parameter, *function)));
                    self.visit(&clause.body, Some(*function));
                }
                self.visit(body, root);
            }
            Kind::Escape(k, body) => {
                self.continuations.push(*k);
                self.homes.insert(*k, *k);
                self.entries.insert(*k, vec![root]);
                self.visit(body, Some(*k));
            }
            Kind::Call { operator, operands, .. } => self.call(operator, operands, root),
            _ => {
                self.loose.extend(term.named_var());
                term.each_child(|child| self.visit(child, None));
            }
        })
    }

    fn call(&mut self, operator: &Term, operands: &[Term], root: Root) {
        match operator.as_var() {
            Some(function) if self.functions.contains(function) => self.entries.entry(function).or_default().push(root),
            Some(var) if operands.len() == 1 => self.uses.entry(var).or_default().push(Use { root, parameter: None }),
            _ => self.visit(operator, None),
        }
        for (position, operand) in operands.iter().enumerate() {
            match (operand.as_var(), self.functions.parameters(operator).get(position)) {
                (Some(var), Some(&to)) => self.uses.entry(var).or_default().push(Use { root, parameter: Some(to) }),
                _ => self.visit(operand, None),
            }
        }
    }

    fn only_returns(&self, k: Var) -> bool {
        let (mut seen, mut pending, mut steps) = (FxHashSet::from_iter([k]), vec![k], MOST_STEPS);
        while let Some(var) = pending.pop() {
            let uses: &[Use] = self.uses.get(&var).map_or(&[], Vec::as_slice);
            if self.loose.contains(&var) || uses.len() > steps {
                return false;
            }
            if !self.all_return_to(self.homes[&var], uses.iter().map(|it| it.root).collect(), &mut steps) {
                return false;
            }
            pending.extend(uses.iter().filter_map(|it| it.parameter).filter(|&parameter| seen.insert(parameter)));
        }
        true
    }

    /// Whether these roots, which are inside `home`, are entered only by tail calls from it.
    fn all_return_to(&self, home: Var, mut pending: Vec<Root>, steps: &mut usize) -> bool {
        let mut seen: FxHashSet<Var> = FxHashSet::from_iter([home]);
        while let Some(root) = pending.pop() {
            let Some(root) = root else { return false };
            let entries: &[Root] = self.entries.get(&root).filter(|_| seen.insert(root)).map_or(&[], Vec::as_slice);
            let Some(left) = steps.checked_sub(1 + entries.len()) else { return false };
            *steps = left;
            pending.extend(entries);
        }
        true
    }
}

fn rewrite(term: &mut Term, dropped: &FxHashSet<Var>, variables: &mut Variables) {
    while let Kind::Escape(k, body) = &mut term.kind
        && dropped.contains(k)
    {
        *term = body.take();
    }
    let (span, is_dropped) = (term.span, |term: &Term| term.as_var().is_some_and(|var| dropped.contains(&var)));
    if is_dropped(term) {
        let value: Var = variables.temporary();
        *term = t::lambda(None, vec![t::clause(vec![value], None, t::var(value, span))], span);
    } else if let Kind::Call { operator, operands, .. } = &mut term.kind
        && is_dropped(operator)
    {
        // In tail position, the operand could put another `call/cc` on a loop of tail calls, and so in CPS.
        let value: Var = variables.temporary();
        *term = Binder::Let(Some(value), operands.remove(0)).around(t::var(value, span), span);
    }
}
