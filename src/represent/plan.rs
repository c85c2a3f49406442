//! The plan: what the one-pass transform and the lowering to ML are to do with each procedure and value.

use super::layout::Layouts;
use super::rep::{Member, Rep};
use crate::analysis::flow::{Class, Flow, Shape, Sort};
use crate::analysis::{CallGraph, Callee, Control, Demands, Functions};
use crate::core::types::Types;
use crate::core::{Role, Var};
use crate::graph;
use crate::span::{Sources, Span};
use crate::term::{Storage, Term, Variables};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

pub struct Plan {
    pub functions: Functions,
    /// Without these, every procedure takes a continuation and every value is boxed.
    pub facts: Option<Facts>,
}

pub struct Facts {
    pub flow: Flow,
    pub demands: Demands,
    pub layouts: Layouts,
    /// The labels of the lambdas that take a continuation, of the calls that pass one, and of the
    /// `Escape`s that capture one.
    in_cps: FxHashSet<u32>,
    /// Parameters and locations that are not boxed.
    held: FxHashMap<Var, Rep>,
    results: FxHashMap<Var, Rep>,
    members: FxHashMap<Class, Vec<Member>>,
    reasons: Vec<Reason>,
}

/// Why a procedure stays in CPS.
#[derive(Clone, Debug)]
pub struct Reason {
    pub name: Option<Rc<str>>,
    /// The procedure.
    pub span: Span,
    /// Its call that captures a continuation, or leads to one that does.
    pub call: Span,
}

impl Plan {
    /// Whether a lambda takes a continuation, a call passes one, or an `Escape` captures one.
    pub fn is_cps(&self, term: &Term) -> bool {
        self.facts.as_ref().is_none_or(|facts| facts.in_cps.contains(&term.label))
    }

    /// How a parameter or a location holds its value.
    pub fn held(&self, var: Var) -> Rep {
        self.facts.as_ref().and_then(|facts| facts.held.get(&var).copied()).unwrap_or(Rep::Boxed)
    }

    /// What a function returns, or passes to its continuation.
    pub fn result(&self, function: Var) -> Rep {
        self.facts.as_ref().and_then(|facts| facts.results.get(&function).copied()).unwrap_or(Rep::Boxed)
    }

    /// The user's procedures that `selective` leaves in CPS, in source order.
    pub fn reasons(&self) -> &[Reason] {
        self.facts.as_ref().map_or(&[], |facts| &facts.reasons)
    }
}

impl Facts {
    pub fn new(
        variables: &Variables,
        flow: Flow,
        demands: Demands,
        layouts: Layouts,
        graph: &CallGraph,
        control: &Control,
        sources: &Sources,
    ) -> Facts {
        let (in_cps, held, results, members, reasons) = Default::default();
        let mut facts = Facts { flow, demands, layouts, in_cps, held, results, members, reasons };
        facts.record_control(graph, control, variables, sources);
        facts.choose_results(graph, control);
        facts.choose_holders(variables);
        facts
    }

    /// The unboxed form that all the values of `shape` have, if there is one.
    pub fn tightest(&self, shape: Shape) -> Rep {
        match shape.types {
            types if types.is_only(Types::INT) => Rep::Int,
            types if types.is_only(Types::BOOLEAN) => Rep::Bool,
            types if types.is_only(Types::REAL) => Rep::Real,
            Types::CHAR => Rep::Char,
            types if types.is_only(Types::VECTOR) => Rep::Array(self.layouts.elements(shape, &self.flow)),
            Types::PROCEDURE
                if !self.layouts.has_identity(shape, Sort::Procedure) && !self.layouts.has_names(shape) =>
            {
                match self.members(shape) {
                    [only] => only.rep(),
                    _ => Rep::Boxed,
                }
            }
            _ => Rep::Boxed,
        }
    }

    /// The form in which the value of `term` is returned, or if `cps` passed to a continuation. Those have
    /// only two forms, so that capturing one needs no wrapper.
    pub fn delivered(&self, term: &Term, cps: bool) -> Rep {
        let rep = self.tightest(self.flow.term(term));
        if cps && rep != Rep::Int { Rep::Boxed } else { rep }
    }

    pub fn members(&self, shape: Shape) -> &[Member] {
        shape.class(Sort::Procedure).and_then(|class| self.members.get(&class)).map_or(&[], Vec::as_slice)
    }

    fn record_control(&mut self, graph: &CallGraph, control: &Control, variables: &Variables, sources: &Sources) {
        for (node, callee) in graph.nodes.iter().enumerate() {
            let cps = control.is_cps(node);
            let (shape, member) = match *callee {
                Callee::Escape(k, term) if cps => (self.flow.var(k), Member::Continuation(self.delivered(term, true))),
                Callee::Escape(k, _) => (self.flow.var(k), Member::Exit),
                Callee::Closure(lambda) => {
                    let arity = match lambda.clauses() {
                        [only] if only.formals.rest.is_none() => Some(only.formals.required.len()),
                        _ => None,
                    };
                    (self.flow.term(lambda), Member::Closure { arity, cps, placeless: lambda.is_placeless(sources) })
                }
                _ => (Shape::default(), Member::Exit),
            };
            if let Some(class) = shape.class(Sort::Procedure) {
                self.members.entry(class).or_default().push(member);
            }
            if let (Callee::Function(_, lambda) | Callee::Closure(lambda), Some(call)) = (callee, control.reason(node))
            {
                self.in_cps.insert(lambda.label);
                let is_library = matches!(callee, Callee::Function(var, _) if variables[*var].role == Role::Library);
                if sources.is_user(lambda.span) && !is_library {
                    self.reasons.push(Reason { name: lambda.lambda_name(), span: lambda.span, call });
                }
            }
        }
        // A function comes before the closure that wraps it.
        self.reasons.sort_by_key(|reason| (reason.span.file, reason.span.start));
        self.reasons.dedup_by_key(|reason| reason.span);
        self.members.values_mut().for_each(summarise);
        // Code that is in CPS anyway throws by a tail call, which is quicker than an exception.
        let throws = |node: usize| {
            let Callee::Class(class) = graph.nodes[node] else { return false };
            self.members
                .get(&class)
                .is_some_and(|members| members.iter().any(|member| matches!(member, Member::Continuation(_))))
        };
        for (_, calls) in graph.calls.iter().enumerate().filter(|(node, _)| control.is_cps(*node)) {
            let serious = calls.iter().filter(|call| call.label != 0 && (control.is_cps(call.to) || throws(call.to)));
            self.in_cps.extend(serious.map(|call| call.label));
        }
    }

    /// A call stays a tail call only if caller and callee return the same form. That matters only around a
    /// loop of tail calls, so each such loop has one form, and it is boxed if a closure is on the loop.
    fn choose_results(&mut self, graph: &CallGraph, control: &Control) {
        for component in graph::components(&graph.successors(true)) {
            let mut reps = component.iter().map(|&node| match graph.nodes[node] {
                Callee::Function(_, lambda) => self.delivered(&lambda.clauses()[0].body, control.is_cps(node)),
                Callee::Escape(_, term) => self.delivered(term, control.is_cps(node)),
                _ => Rep::Boxed,
            });
            let Some(rep) = reps.next().filter(|&first| reps.all(|rep| rep == first)) else { continue };
            for node in component {
                if let Callee::Function(var, _) = graph.nodes[node] {
                    self.results.insert(var, rep);
                }
            }
        }
    }

    fn choose_holders(&mut self, variables: &Variables) {
        for var in variables.all().filter(|&var| variables.storage(var) != Storage::Checked) {
            let shape = self.flow.var(var);
            let rep = self.tightest(shape);
            if rep == Rep::Bool || rep != Rep::Boxed && self.demands.types(var).meets(shape.types) {
                self.held.insert(var, rep);
            }
        }
    }
}

/// Keeps one member of each form, which is placeless if any of that form is.
fn summarise(members: &mut Vec<Member>) {
    let mut forms: Vec<Member> = vec![];
    for member in members.drain(..) {
        let same_form = forms.iter_mut().find(|form| match (&**form, &member) {
            (Member::Closure { arity, cps, .. }, Member::Closure { arity: other, cps: other_cps, .. }) => {
                (arity, cps) == (other, other_cps)
            }
            (form, member) => form == member,
        });
        match same_form {
            Some(Member::Closure { placeless, .. }) => {
                *placeless |= matches!(member, Member::Closure { placeless: true, .. })
            }
            Some(_) => {}
            None => forms.push(member),
        }
    }
    *members = forms;
}
