//! The call graph, as the flow analysis found it.

use super::flow::{Class, Flow, Sort};
use crate::core::{Prim, Var};
use crate::deep::deep;
use crate::span::Span;
use crate::term::{Kind, Term};
use rustc_hash::FxHashMap;

/// Something that calls or is called.
#[derive(Clone, Copy)]
pub enum Callee<'a> {
    Program,
    Function(Var, &'a Term),
    /// A lambda that is a value.
    Closure(&'a Term),
    /// The body of an `Escape`.
    Escape(Var, &'a Term),
    /// Stands between the calls whose operator is of this class and its closures.
    Class(Class),
}

#[derive(Clone, Copy)]
pub struct Call {
    pub to: usize,
    pub tail: bool,
    /// The label of the call; 0 from a class to its closures.
    pub label: u32,
    pub span: Span,
}

/// The program is node 0.
pub struct CallGraph<'a> {
    pub nodes: Vec<Callee<'a>>,
    pub calls: Vec<Vec<Call>>,
    pub functions: FxHashMap<Var, usize>,
    pub classes: FxHashMap<Class, usize>,
    /// The classes of the procedures that the runtime calls on an error.
    pub error_hooks: Vec<usize>,
}

impl<'a> CallGraph<'a> {
    pub fn of(program: &'a Term, flow: &Flow) -> CallGraph<'a> {
        let (functions, classes) = Default::default();
        let mut graph = CallGraph { nodes: vec![], calls: vec![], functions, classes, error_hooks: vec![] };
        let root = graph.add(Callee::Program);
        graph.term(program, root, true, flow);
        graph
    }

    /// For each node, those that it calls; only in tail position if `tail`.
    pub fn successors(&self, tail: bool) -> Vec<Vec<usize>> {
        self.calls
            .iter()
            .map(|calls| calls.iter().filter(|call| call.tail || !tail).map(|call| call.to).collect())
            .collect()
    }

    fn add(&mut self, node: Callee<'a>) -> usize {
        self.nodes.push(node);
        self.calls.push(vec![]);
        self.nodes.len() - 1
    }

    fn class(&mut self, procedure: &Term, flow: &Flow) -> Option<usize> {
        let class = flow.term(procedure).class(Sort::Procedure)?;
        if !self.classes.contains_key(&class) {
            let node = self.add(Callee::Class(class));
            self.classes.insert(class, node);
        }
        Some(self.classes[&class])
    }

    fn term(&mut self, term: &'a Term, from: usize, tail: bool, flow: &Flow) {
        let call = |to: usize, tail: bool| Call { to, tail, label: term.label, span: term.span };
        deep(|| match &term.kind {
            Kind::Lambda(lambda) => {
                let closure = self.add(Callee::Closure(term));
                if let Some(class) = self.class(term, flow) {
                    self.calls[class].push(Call { label: 0, ..call(closure, true) });
                }
                lambda.clauses.iter().for_each(|clause| self.term(&clause.body, closure, true, flow));
            }
            Kind::Fix(bindings, body) => {
                for (var, lambda) in bindings {
                    let function = self.add(Callee::Function(*var, lambda));
                    self.functions.insert(*var, function);
                }
                for (var, lambda) in bindings {
                    self.term(&lambda.clauses()[0].body, self.functions[var], true, flow);
                }
                self.term(body, from, tail, flow);
            }
            Kind::Escape(k, body) => {
                let escape = self.add(Callee::Escape(*k, term));
                self.calls[from].push(call(escape, tail));
                self.term(body, escape, true, flow);
            }
            Kind::Call { operator, operands, .. } => {
                term.each_child(|child| self.term(child, from, false, flow));
                let installs = operator.is_primitive(Prim::OnError);
                let callee = match operator.kind {
                    Kind::Var(var) if let Some(&function) = self.functions.get(&var) => Some(function),
                    Kind::Primitive(_) => self.class(&operands[0], flow),
                    _ => self.class(operator, flow),
                };
                self.error_hooks.extend(callee.filter(|_| installs));
                self.calls[from].extend(callee.map(|callee| call(callee, tail && !installs)));
            }
            Kind::If(test, yes, no) => {
                for (part, tail) in [(test, false), (yes, tail), (no, tail)] {
                    self.term(part, from, tail, flow);
                }
            }
            Kind::Let(_, init, body) => {
                self.term(init, from, false, flow);
                self.term(body, from, tail, flow);
            }
            Kind::Cells(_, body) => self.term(body, from, tail, flow),
            _ => term.each_child(|child| self.term(child, from, false, flow)),
        });
    }
}
