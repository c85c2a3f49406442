//! Which procedures need a continuation.
//!
//! An `Escape` is an ML exception handler if its procedure cannot be called after it has returned, and if
//! no loop of tail calls goes through it. Any other captures its continuation, so it and all that can call
//! it are in CPS. Throwing to a continuation needs none: direct code raises an exception to do it.

use super::calls::{CallGraph, Callee};
use super::flow::{Class, Flow, Shape, Sort};
use super::functions::Functions;
use super::handlers::saved_handlers;
use crate::core::Var;
use crate::graph;
use crate::span::Span;
use crate::term::Program;
use rustc_hash::{FxHashMap, FxHashSet};

/// Which nodes of the call graph are in CPS.
pub struct Control(Vec<Option<Span>>);

impl Control {
    pub fn of(program: &Program, functions: &Functions, graph: &CallGraph, flow: &Flow) -> Control {
        Control(reasons(program, functions, graph, flow))
    }

    /// If `node` is in CPS, the call that is the reason.
    pub fn reason(&self, node: usize) -> Option<Span> {
        self.0[node]
    }

    pub fn is_cps(&self, node: usize) -> bool {
        self.0[node].is_some()
    }
}

fn reasons(program: &Program, functions: &Functions, graph: &CallGraph, flow: &Flow) -> Vec<Option<Span>> {
    let escapes = graph.nodes.iter().any(|node| matches!(node, Callee::Escape(..)));
    let saved: Option<FxHashSet<Var>> = escapes.then(|| saved_handlers(&program.body, functions, &program.vars));
    let mut on_tail_loop = vec![false; graph.nodes.len()];
    for component in graph::components(&graph.successors(true)).into_iter().filter(|component| component.len() > 1) {
        component.into_iter().for_each(|node| on_tail_loop[node] = true);
    }
    let mut callers: Vec<Vec<(usize, Span)>> = vec![vec![]; graph.nodes.len()];
    for (from, calls) in graph.calls.iter().enumerate() {
        calls.iter().for_each(|call| callers[call.to].push((from, call.span)));
    }
    let solve = |outliving: Vec<Shape>| {
        // Only an escape asks what outlives it.
        let outliving =
            saved.as_ref().map(|saved| reachable_procedures(graph, flow, saved, outliving)).unwrap_or_default();
        let captures = |(node, callee): (usize, &Callee)| match *callee {
            Callee::Escape(k, term) => {
                let outlives = flow.var(k).class(Sort::Procedure).is_some_and(|class| outliving.contains(&class));
                (outlives || on_tail_loop[node]).then_some(term.span)
            }
            Callee::Class(class) => (flow.outside().class(Sort::Procedure) == Some(class)).then(Span::default),
            _ => None,
        };
        spread(graph.nodes.iter().enumerate().map(captures).collect(), &callers)
    };

    let assigned = program.vars.all().filter(|&var| program.vars.has_location(var));
    let mut outliving = flow.stored();
    outliving.extend(assigned.map(|var| flow.var(var)));
    outliving.extend(
        graph
            .nodes
            .iter()
            .filter_map(|node| if let Callee::Escape(_, term) = node { Some(flow.term(term)) } else { None }),
    );
    let reasons = solve(outliving.clone());
    if graph.error_hooks.iter().all(|&hook| reasons[hook].is_none()) {
        return reasons;
    }
    // A handler in CPS runs only after the ML stack, with its exception handlers, is gone.
    outliving.push(flow.handler());
    solve(outliving)
}

/// Passes the need on to callers, nearest first, so that each reason leads towards a capture.
fn spread(mut reasons: Vec<Option<Span>>, callers: &[Vec<(usize, Span)>]) -> Vec<Option<Span>> {
    let mut pending: std::collections::VecDeque<usize> =
        (0..reasons.len()).filter(|&node| reasons[node].is_some()).collect();
    while let Some(node) = pending.pop_front() {
        for &(caller, span) in &callers[node] {
            if reasons[caller].is_none() {
                reasons[caller] = Some(span);
                pending.push_back(caller);
            }
        }
    }
    reasons
}

/// The classes of the procedures in `roots`, and of those that their closures hold.
fn reachable_procedures(
    graph: &CallGraph,
    flow: &Flow,
    saved_handlers: &FxHashSet<Var>,
    roots: Vec<Shape>,
) -> FxHashSet<Class> {
    let mut found = FxHashSet::default();
    let mut members: FxHashMap<Class, Vec<usize>> = graph
        .classes
        .iter()
        .map(|(&class, &node)| (class, graph.calls[node].iter().map(|call| call.to).collect()))
        .collect();
    let mut classes: Vec<Class> = roots.iter().filter_map(|shape| shape.class(Sort::Procedure)).collect();
    let (mut visited, mut lambdas) = (FxHashSet::default(), vec![]);
    loop {
        if let Some(class) = classes.pop() {
            found.insert(class);
            lambdas.extend(members.remove(&class).unwrap_or_default());
        } else if let Some(node) = lambdas.pop() {
            let (Callee::Function(_, lambda) | Callee::Closure(lambda)) = graph.nodes[node] else { continue };
            // Whoever puts a saved handler back is inside its extent, or has re-entered it in CPS.
            for var in lambda.free_vars().into_iter().filter(|var| !saved_handlers.contains(var)) {
                lambdas.extend(graph.functions.get(&var).filter(|&&function| visited.insert(function)));
                classes.extend(flow.var(var).class(Sort::Procedure));
            }
        } else {
            return found;
        }
    }
}
