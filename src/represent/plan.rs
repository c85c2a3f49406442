//! The plan: what the one-pass transform and the choice of types are to do with each procedure and value.

use super::forms::{Forms, passed};
use super::layout::Layouts;
use super::rep::{Member, Rep};
use super::structures::Structures;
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
    pub flow: Flow,
    pub demands: Demands,
    pub forms: Forms,
    /// The labels of the lambdas that take a continuation, of the calls that pass one, and of the
    /// `Escape`s that capture one.
    in_cps: FxHashSet<u32>,
    /// Parameters and locations that are not boxed.
    held: FxHashMap<Var, Rep>,
    results: FxHashMap<Var, Rep>,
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
        self.in_cps.contains(&term.label)
    }

    /// How a parameter or a location holds its value.
    pub fn held(&self, var: Var) -> Rep {
        self.held.get(&var).copied().unwrap_or(Rep::Boxed)
    }

    /// What a function returns, or passes to its continuation.
    pub fn result(&self, function: Var) -> Rep {
        self.results.get(&function).copied().unwrap_or(Rep::Boxed)
    }

    /// The user's procedures that `selective` leaves in CPS, in source order.
    pub fn reasons(&self) -> &[Reason] {
        &self.reasons
    }

    pub fn new(
        variables: &Variables,
        functions: Functions,
        (flow, demands): (Flow, Demands),
        (layouts, structures): (Layouts, Structures),
        graph: &CallGraph,
        control: &Control,
        sources: &Sources,
    ) -> Plan {
        let is_hook = |&(_, node): &(&Class, &usize)| graph.error_hooks.contains(node);
        let hooks = graph.classes.iter().filter(is_hook).map(|(class, _)| *class);
        let hooks: FxHashSet<Class> = hooks.chain(flow.outside().class(Sort::Procedure)).collect();
        let forms = Forms::new(&flow, layouts, structures, members(&flow, graph, control, sources), &hooks);
        let (in_cps, held, results, reasons) = Default::default();
        let mut plan = Plan { functions, flow, demands, forms, in_cps, held, results, reasons };
        plan.record_control(graph, control, variables, sources);
        plan.choose_results(graph, control);
        plan.choose_holders(variables);
        plan
    }

    /// The form in which the value of `term` is returned, or if `cps` passed to a continuation.
    pub fn delivered(&self, term: &Term, cps: bool) -> Rep {
        let rep = self.forms.tightest(self.flow.term(term));
        if cps { passed(rep) } else { rep }
    }

    /// The form in which the continuation that the `Escape` `term` captures takes its value.
    pub fn thrown(&self, term: &Term) -> Rep {
        thrown(&self.flow, term)
    }

    fn record_control(&mut self, graph: &CallGraph, control: &Control, variables: &Variables, sources: &Sources) {
        for (node, callee) in graph.nodes.iter().enumerate() {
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
        // Code that is in CPS anyway throws by a tail call, which is quicker than an exception.
        let throws = |node: usize| {
            let Callee::Class(class) = graph.nodes[node] else { return false };
            let members = self.forms.members(Shape::default().with(Sort::Procedure, class));
            members.iter().any(|member| matches!(member, Member::Continuation(_)))
        };
        for (_, calls) in graph.calls.iter().enumerate().filter(|(node, _)| control.is_cps(*node)) {
            let serious = calls.iter().filter(|call| call.label != 0 && (control.is_cps(call.to) || throws(call.to)));
            self.in_cps.extend(serious.map(|call| call.label));
        }
    }

    /// A call stays a tail call only if caller and callee return the same form. That matters only around a
    /// loop of tail calls, so each such loop has one form. All the closures of a class are entered through its node.
    fn choose_results(&mut self, graph: &CallGraph, control: &Control) {
        for component in graph::components(&graph.successors(true)) {
            let nodes = component.iter().filter(|&&node| !matches!(graph.nodes[node], Callee::Closure(_)));
            let mut reps = nodes.map(|&node| match graph.nodes[node] {
                Callee::Function(_, lambda) => self.delivered(&lambda.clauses()[0].body, control.is_cps(node)),
                Callee::Escape(_, term) => self.delivered(term, control.is_cps(node)),
                Callee::Class(class) => self.forms.signatures.get(&class).map_or(Rep::Boxed, |it| it.result),
                Callee::Program | Callee::Closure(_) => Rep::Boxed,
            });
            let rep = reps.next().filter(|&first| reps.all(|rep| rep == first)).unwrap_or(Rep::Boxed);
            for node in component {
                match graph.nodes[node] {
                    Callee::Function(var, _) => self.results.extend([(var, rep)]),
                    Callee::Class(class) if let Some(signature) = self.forms.signatures.get_mut(&class) => {
                        signature.result = rep;
                    }
                    _ => {}
                }
            }
        }
    }

    fn choose_holders(&mut self, variables: &Variables) {
        for var in variables.all().filter(|&var| variables.storage(var) != Storage::Checked) {
            let shape = self.flow.var(var);
            let rep = self.forms.tightest(shape);
            if matches!(rep, Rep::Bool | Rep::Data(_))
                || rep != Rep::Boxed && self.demands.types(var).meets(shape.types)
            {
                self.held.insert(var, rep);
            }
        }
    }
}

/// A captured continuation has only two forms, for which the runtime has constructors.
fn thrown(flow: &Flow, escape: &Term) -> Rep {
    if flow.types(escape).is_only(Types::INT) { Rep::Int } else { Rep::Boxed }
}

/// The forms of procedure in each class.
fn members(flow: &Flow, graph: &CallGraph, control: &Control, sources: &Sources) -> FxHashMap<Class, Vec<Member>> {
    let mut members: FxHashMap<Class, Vec<Member>> = FxHashMap::default();
    for (node, callee) in graph.nodes.iter().enumerate() {
        let cps = control.is_cps(node);
        let (shape, member) = match *callee {
            Callee::Escape(k, term) if cps => (flow.var(k), Member::Continuation(thrown(flow, term))),
            Callee::Escape(k, _) => (flow.var(k), Member::Exit),
            Callee::Closure(lambda) => {
                let arity = match lambda.clauses() {
                    [only] if only.formals.rest.is_none() => Some(only.formals.required.len()),
                    _ => None,
                };
                (flow.term(lambda), Member::Closure { arity, cps, placeless: lambda.is_placeless(sources) })
            }
            _ => continue,
        };
        shape.class(Sort::Procedure).into_iter().for_each(|it| members.entry(it).or_default().push(member.clone()));
    }
    members.values_mut().for_each(summarise);
    members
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
