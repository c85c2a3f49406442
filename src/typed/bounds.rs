//! Leaves the check of an index to ML alone, inside loops.
//!
//! ```text
//! fix sum = λi. … (check i, then read it) … (sum j) … in (sum 0)
//!   => fix sum = λi. … (read i) … (sum j) … in watch (sum 0)
//! ```
//!
//! ML checks every index, and raises an exception. Our own check only serves to report the index and its place, and
//! takes about as long again. So a *loop*, which is a group of functions that call each other with the helpers that
//! only they call, goes without it. Each call that enters the loop watches for that exception, and reports the places
//! that it may be from.
//!
//! A watched call is no tail call. So a loop that can end in a tail call of a closure, which might enter it again,
//! keeps its checks. The pass is not for a program that handles errors, which could look at the index.

use super::operations::{Bounds, Operation};
use super::tree::{Binding, Call, Callee, Expr, Kind, Loop, Program};
use super::walk::Position;
use crate::core::{Prim, Var};
use crate::deep::deep;
use crate::graph;
use crate::span::Span;
use rustc_hash::FxHashMap;

/// The node of all the code that is in no function in direct style.
const OUTSIDE: usize = 0;

#[derive(Clone, Default)]
struct Node {
    /// The functions that it calls, and whether by a tail call.
    calls: Vec<(usize, bool)>,
    /// It makes a tail call of a closure, or of a function that does.
    is_open: bool,
    accesses: Vec<(Prim, Span)>,
}

struct Survey {
    nodes: Vec<Node>,
    functions: FxHashMap<Var, usize>,
}

pub fn leave_bounds_to_ml(program: &mut Program) {
    let mut survey = Survey { nodes: vec![Node::default()], functions: FxHashMap::default() };
    survey.visit(&mut program.main, OUTSIDE, false);
    let loops: Vec<Option<usize>> = survey.find_loops(&mut program.loops);
    Rewrite { survey: &survey, loops: &loops, found: &program.loops }.visit(&mut program.main, OUTSIDE);
}

impl Survey {
    /// The node of an expression that is at `position` in one of `node`.
    fn inside(&self, position: Position, node: usize) -> usize {
        match position {
            Position::Operand | Position::Tail => node,
            Position::Function(var) => self.functions.get(&var).copied().unwrap_or(OUTSIDE),
            Position::Closure => OUTSIDE,
        }
    }

    fn callee(&self, call: &Call) -> Option<usize> {
        if let Callee::Function(var) = call.callee { self.functions.get(&var).copied() } else { None }
    }

    fn visit(&mut self, expr: &mut Expr, node: usize, is_tail: bool) {
        match &expr.kind {
            Kind::Block(bindings, _) => {
                for binding in bindings {
                    let Binding::Functions { functions, .. } = binding else { continue };
                    for (var, _) in functions.iter().filter(|(_, code)| code.k.is_none()) {
                        self.functions.insert(*var, self.nodes.len());
                        self.nodes.push(Node::default());
                    }
                }
            }
            Kind::Call(call) => match self.callee(call) {
                Some(callee) => self.nodes[node].calls.push((callee, is_tail)),
                None => self.nodes[node].is_open |= is_tail,
            },
            Kind::Operate(prim, Operation::Item(..), _) => self.nodes[node].accesses.push((*prim, expr.span)),
            _ => {}
        }
        for (position, child) in expr.children_mut() {
            let is_tail: bool = position != Position::Operand && (is_tail || position != Position::Tail);
            deep(|| self.visit(child, self.inside(position, node), is_tail));
        }
    }

    /// The loop that each node is in, as a position in `found`.
    fn find_loops(&mut self, found: &mut Vec<Loop>) -> Vec<Option<usize>> {
        let callees = |node: &Node| node.calls.iter().map(|&(callee, _)| callee).collect();
        let groups: Vec<Vec<usize>> = graph::components(&Vec::from_iter(self.nodes.iter().map(callees)));
        for group in &groups {
            let nodes = || group.iter().map(|&node| &self.nodes[node]);
            let leaves = |&(callee, is_tail): &(usize, bool)| is_tail && self.nodes[callee].is_open;
            let is_open: bool = nodes().any(|node| node.is_open || node.calls.iter().any(leaves));
            group.iter().for_each(|&node| self.nodes[node].is_open = is_open);
        }
        let mut loops: Vec<Option<usize>> = vec![None; self.nodes.len()];
        let mut called_from: Vec<Vec<Option<usize>>> = vec![vec![]; self.nodes.len()];
        for group in groups.iter().rev() {
            let (first, callers) = (&self.nodes[group[0]], &called_from[group[0]]);
            let own: Option<usize> = if group.len() > 1 || first.calls.iter().any(|&(callee, _)| callee == group[0]) {
                found.extend((!first.is_open).then(|| Loop { accesses: vec![] }));
                (!first.is_open).then(|| found.len() - 1)
            } else {
                callers.first().copied().flatten().filter(|&only| callers.iter().all(|&other| other == Some(only)))
            };
            for &node in group {
                loops[node] = own;
                own.into_iter().for_each(|own| found[own].accesses.extend(&self.nodes[node].accesses));
                self.nodes[node].calls.iter().for_each(|&(callee, _)| called_from[callee].push(own));
            }
        }
        found.iter_mut().for_each(|each| each.accesses.sort_by_key(|(_, span)| (span.file, span.start)));
        loops
    }
}

struct Rewrite<'a> {
    survey: &'a Survey,
    loops: &'a [Option<usize>],
    found: &'a [Loop],
}

impl Rewrite<'_> {
    fn visit(&self, expr: &mut Expr, node: usize) {
        for (position, child) in expr.children_mut() {
            deep(|| self.visit(child, self.survey.inside(position, node)));
        }
        match &mut expr.kind {
            Kind::Operate(_, Operation::Item(_, bounds), _) if self.loops[node].is_some() => *bounds = Bounds::Watched,
            Kind::Call(call)
                if let Some(entered) = self.survey.callee(call).and_then(|callee| self.loops[callee])
                    && self.loops[node] != Some(entered)
                    && !self.found[entered].accesses.is_empty() =>
            {
                let call = Expr { kind: std::mem::replace(&mut expr.kind, Kind::Unreachable), ..*expr };
                expr.kind = Kind::Watch(entered, Box::new(call));
            }
            _ => {}
        }
    }
}
