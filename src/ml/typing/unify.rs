//! Types with unknowns, and their unification.

use crate::deep::deep;
use crate::ml::{Type, build};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// An index into [`Terms`].
pub type Term = usize;

pub const ARROW: &str = "->";
pub const TUPLE: &str = "*";

#[derive(Clone)]
enum Node {
    /// A `fixed` one stands for the same type at every use: it is never generalised.
    Unknown {
        fixed: bool,
    },
    Same(Term),
    /// It is `closed` once it is known to hold nothing that could be generalised.
    Apply {
        name: Rc<str>,
        args: Rc<[Term]>,
        closed: bool,
    },
}

#[derive(Default)]
pub struct Terms {
    nodes: Vec<Node>,
}

impl Terms {
    fn add(&mut self, node: Node) -> Term {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    pub fn count(&self) -> usize {
        self.nodes.len()
    }

    pub fn unknown(&mut self) -> Term {
        self.add(Node::Unknown { fixed: false })
    }

    pub fn apply(&mut self, name: &str, args: &[Term]) -> Term {
        self.add(Node::Apply { name: name.into(), args: args.into(), closed: false })
    }

    /// The type of a curried function.
    pub fn arrows(&mut self, params: &[Term], result: Term) -> Term {
        params.iter().rfold(result, |result, &param| self.apply(ARROW, &[param, result]))
    }

    fn find(&mut self, mut term: Term) -> Term {
        while let Node::Same(next) = self.nodes[term] {
            if let Node::Same(after) = self.nodes[next] {
                self.nodes[term] = Node::Same(after);
            }
            term = next;
        }
        term
    }

    pub fn is_unknown(&mut self, term: Term) -> bool {
        let term: Term = self.find(term);
        matches!(self.nodes[term], Node::Unknown { .. })
    }

    /// Makes the two types equal, if they can be. It may make a type contain itself: see `has_cycle`.
    pub fn unify(&mut self, left: Term, right: Term) -> bool {
        let (left, right): (Term, Term) = (self.find(left), self.find(right));
        match (self.nodes[left].clone(), self.nodes[right].clone()) {
            _ if left == right => true,
            (Node::Apply { name, args, .. }, Node::Apply { name: other, args: others, .. }) => {
                name == other && args.len() == others.len() && {
                    self.nodes[left.max(right)] = Node::Same(left.min(right));
                    deep(|| args.iter().zip(&*others).all(|(&left, &right)| self.unify(left, right)))
                }
            }
            (Node::Unknown { fixed }, _) => {
                self.nodes[left] = Node::Same(right);
                if fixed {
                    self.fix(right);
                }
                true
            }
            _ => self.unify(right, left),
        }
    }

    /// Keeps the unknowns of `term` from being generalised. True if that changes any.
    pub fn fix(&mut self, term: Term) -> bool {
        let term: Term = self.find(term);
        match &mut self.nodes[term] {
            Node::Unknown { fixed } => !std::mem::replace(fixed, true),
            Node::Apply { args, closed: closed @ false, .. } => {
                *closed = true;
                let args: Rc<[Term]> = args.clone();
                deep(|| args.iter().filter(|&&arg| self.fix(arg)).count() > 0)
            }
            _ => false,
        }
    }

    /// A copy of `term` with new unknowns in place of those that are not fixed.
    pub fn instance(&mut self, term: Term, copies: &mut FxHashMap<Term, Term>) -> Term {
        let term: Term = self.find(term);
        if let Some(&copy) = copies.get(&term) {
            return copy;
        }
        let copy: Term = match self.nodes[term].clone() {
            Node::Unknown { fixed: false } => self.unknown(),
            Node::Apply { name, args, closed: false } => {
                copies.insert(term, term);
                let new: Rc<[Term]> = deep(|| args.iter().map(|&arg| self.instance(arg, copies)).collect());
                if args.iter().zip(&*new).all(|(&old, &new)| self.find(old) == new) {
                    self.nodes[term] = Node::Apply { name, args, closed: true };
                    return term;
                }
                self.add(Node::Apply { name, args: new, closed: false })
            }
            _ => return term,
        };
        copies.insert(term, copy);
        copy
    }

    /// Whether a type made since there were `first` terms contains itself.
    pub fn has_cycle(&mut self, first: Term) -> bool {
        let mut finished: Vec<Option<bool>> = vec![None; self.count() - first];
        (first..self.count()).any(|term| self.reaches_itself(term, first, &mut finished))
    }

    fn reaches_itself(&mut self, term: Term, first: Term, finished: &mut [Option<bool>]) -> bool {
        let term: Term = self.find(term);
        let (Some(index), Node::Apply { args, .. }) = (term.checked_sub(first), &self.nodes[term]) else {
            return false;
        };
        if let Some(done) = finished[index] {
            return !done;
        }
        finished[index] = Some(false);
        let args: Rc<[Term]> = args.clone();
        let found: bool = deep(|| args.iter().any(|&arg| self.reaches_itself(arg, first, finished)));
        finished[index] = Some(true);
        found
    }

    /// The type, with `unit` for what is unknown; `None` if it has more than `budget` parts.
    pub fn spell_out(&mut self, term: Term, budget: &mut usize) -> Option<Type> {
        *budget = budget.checked_sub(1)?;
        let term: Term = self.find(term);
        let Node::Apply { name, args, .. } = self.nodes[term].clone() else { return Some(Type::Tuple(vec![])) };
        let mut args: Vec<Type> = deep(|| args.iter().map(|&arg| self.spell_out(arg, budget)).collect::<Option<_>>())?;
        Some(match &*name {
            TUPLE => Type::Tuple(args),
            ARROW => Type::Function(Box::new(args.remove(0)), Box::new(args.remove(0))),
            _ => build::named_type(&name, args),
        })
    }

    /// For a message.
    pub fn show(&mut self, term: Term, depth: usize) -> String {
        let term: Term = self.find(term);
        let (Node::Apply { name, args, .. }, 1..) = (self.nodes[term].clone(), depth) else { return "_".into() };
        let args: Vec<String> = args.iter().map(|&arg| self.show(arg, depth - 1)).collect();
        match &*name {
            TUPLE | ARROW => format!("({})", args.join(&format!(" {name} "))),
            _ => args.into_iter().map(|arg| arg + " ").chain([name.to_string()]).collect(),
        }
    }
}
