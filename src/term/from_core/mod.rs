//! Core to terms in direct style: says how each variable is bound.
//!
//! ```text
//! (let ((x e)) body)            => Let, or Fix if e is a lambda
//! (letrec bindings body)        => Fix, Let and Cells (see `letrec`)
//! (car e)                       => PrimCall
//! (call/cc (lambda (k) body))   => Escape
//! (wcm v body)                  => marks := (%mark flag marks key v); flag := #t; body
//! ```
//!
//! The flag and the marks of Germane and McCarthy's transform are two variables here. A call that is
//! not in tail position clears the flag, and puts both back when it returns, as often as it returns.

mod letrec;
mod reentry;

use super::build::{self as t, Binder, Binders};
use super::tree::{Kind, Origin, Program, Term};
use super::variables::{Extent, Storage, Variables};
use crate::core::{self, Binding, Expr, ExprKind, Prim, Role, Var};
use crate::deep::deep;
use crate::reader::DatumKind;
use crate::span::{Inlinings, Span};
use letrec::{Init, Order};
use reentry::Reentry;
use rustc_hash::FxHashMap;

pub fn from_core(program: &core::Program) -> Program {
    let mut variables = Variables::new(program.vars.clone());
    let reentry = Reentry::of(program);
    let span = Span::default();
    let mut binders = Binders::default();
    let mut register = |name: &str, initial: Term| {
        let var = variables.fresh(name, Role::Library);
        variables.declare_storage(var, Storage::Location);
        variables.declare_extent(var, Extent::Definition);
        binders.push(Binder::Let(Some(var), initial), span);
        var
    };
    let registers = reentry.uses_marks.then(|| Registers {
        flag: register("flag", t::boolean(false, span)),
        marks: register("marks", t::datum(DatumKind::List(vec![], None), span)),
    });
    let mut pass = Conversion {
        variables,
        reentry,
        registers,
        lambdas: 0,
        captures: 0,
        places: FxHashMap::default(),
        references: vec![],
        ready: FxHashMap::default(),
    };
    pass.letrec(&program.library, Order::Library, Extent::Definition, span, &mut binders);
    let mut body: &Expr = &program.body;
    if let ExprKind::LetrecStar(definitions, rest) = &body.kind
        && program.has_definitions
    {
        pass.letrec(definitions, Order::Sequential, Extent::Definition, body.span, &mut binders);
        body = rest;
    }
    let mut term = binders.around(pass.expr(body, true));
    pass.resolve(&mut term);
    Program { vars: pass.variables, conts: vec![], body: term, script: program.script, inlinings: Inlinings::default() }
}

#[derive(Clone, Copy)]
struct Registers {
    flag: Var,
    marks: Var,
}

struct Conversion {
    variables: Variables,
    reentry: Reentry,
    registers: Option<Registers>,
    /// How many lambdas are around the expression in hand.
    lambdas: usize,
    /// How many calls that may capture a continuation come before it, in the same procedure.
    captures: usize,
    /// For the variables of each `letrec` whose inits are in hand: its depth, and their position.
    places: FxHashMap<Var, (usize, usize)>,
    /// For each such `letrec`, the positions of the variables that its current init names.
    references: Vec<Vec<usize>>,
    /// For a procedure that may be named too early, the cell that is set once it is defined.
    ready: FxHashMap<Var, Var>,
}

impl Conversion {
    /// The extent of a variable that is bound here: `if_once`, if this code runs at most once.
    fn extent(&self, if_once: Extent) -> Extent {
        if self.lambdas == 0 && self.captures == 0 { if_once } else { Extent::Repeated }
    }

    fn refer(&mut self, var: Var) {
        if let Some(&(depth, position)) = self.places.get(&var) {
            self.references[depth].push(position);
        }
    }

    fn operand(&mut self, expr: &Expr) -> Term {
        self.expr(expr, false)
    }

    fn operands(&mut self, exprs: &[Expr]) -> Vec<Term> {
        exprs.iter().map(|expr| self.operand(expr)).collect()
    }

    /// `tail` says whether `expr` has the continuation of the current frame of marks.
    fn expr(&mut self, expr: &Expr, tail: bool) -> Term {
        let span = expr.span;
        let mut binders = Binders::default();
        let result = deep(|| match &expr.kind {
            ExprKind::Constant(constant) => Term::new(Kind::Constant(constant.clone()), span),
            ExprKind::Primitive(prim) => Term::new(Kind::Primitive(*prim), span),
            ExprKind::Var(var) => {
                self.refer(*var);
                t::var(*var, span)
            }
            ExprKind::Set(var, value) => {
                self.refer(*var);
                t::set(*var, self.operand(value), span)
            }
            ExprKind::If(test, yes, no) => {
                t::if_else(self.operand(test), self.expr(yes, tail), self.expr(no, tail), span)
            }
            ExprKind::Begin(parts) => {
                let Some((last, effects)) = parts.split_last() else { return t::unspecified(span) };
                effects.iter().for_each(|part| binders.effect(self.operand(part)));
                self.expr(last, tail)
            }
            ExprKind::Lambda(lambda) => self.lambda(lambda, span),
            ExprKind::Call(operator, operands) => self.call(operator, operands, tail, span, &mut binders),
            ExprKind::Letrec(bindings, body) => {
                self.letrec(bindings, Order::Together, Extent::Once, span, &mut binders);
                self.expr(body, tail)
            }
            ExprKind::LetrecStar(bindings, body) => {
                self.letrec(bindings, Order::Sequential, Extent::Once, span, &mut binders);
                self.expr(body, tail)
            }
            ExprKind::WithMark { key, mark, body } => {
                let marked = self.with_mark(key.as_deref(), mark, body, span);
                self.in_frame(marked, tail)
            }
            ExprKind::LetMarks { flag, marks, body } => {
                let mut reads = Binders::default();
                if let Some(registers) = self.registers {
                    reads.push(Binder::Let(Some(*flag), t::get(registers.flag, span)), span);
                    reads.push(Binder::Let(Some(*marks), t::get(registers.marks, span)), span);
                }
                let body = reads.around(self.expr(body, true));
                self.in_frame(body, tail)
            }
        });
        binders.around(result)
    }

    fn lambda(&mut self, lambda: &core::Lambda, span: Span) -> Term {
        let captures = self.captures;
        self.lambdas += 1;
        let clauses = (lambda.clauses.iter())
            .map(|core::Clause { formals, body }| {
                t::clause(formals.required.clone(), formals.rest, self.expr(body, true))
            })
            .collect();
        self.lambdas -= 1;
        self.captures = captures;
        t::lambda_for(lambda.part.map_or(Origin::Source, Origin::Part), lambda.name.clone(), clauses, span)
    }

    fn call(&mut self, operator: &Expr, operands: &[Expr], tail: bool, span: Span, binders: &mut Binders) -> Term {
        let call = match (&operator.kind, operands) {
            (ExprKind::Primitive(prim), _) if !prim.is_control() && prim.accepts(operands.len()) => {
                return Term::new(Kind::PrimCall(*prim, self.operands(operands)), span);
            }
            (ExprKind::Lambda(lambda), _) if lambda.is_let && has_parameters(lambda, operands.len()) => {
                let core::Clause { formals, body } = &lambda.clauses[0];
                let inits = self.operands(operands);
                for &var in &formals.required {
                    self.variables.declare_extent(var, self.extent(Extent::Once));
                }
                binders.together(formals.required.iter().copied().zip(inits), span, &mut self.variables);
                return self.expr(body, tail);
            }
            (ExprKind::Primitive(Prim::CallCc), [receiver]) => {
                let receiver = self.operand(receiver);
                t::escape(receiver, span, &mut self.variables)
            }
            _ => t::call(self.operand(operator), self.operands(operands), span),
        };
        self.captures += usize::from(self.reentry.may_capture(operator));
        self.in_frame(call, tail)
    }

    fn letrec(&mut self, bindings: &[Binding], order: Order, extent: Extent, span: Span, binders: &mut Binders) {
        let (depth, extent, captures) = (self.references.len(), self.extent(extent), self.captures);
        self.references.push(vec![]);
        for (position, binding) in bindings.iter().enumerate() {
            if let Some(var) = binding.var {
                self.places.insert(var, (depth, position));
                self.variables.declare_extent(var, extent);
            }
        }
        let mut inits = vec![];
        for Binding { var, init } in bindings {
            let before = self.captures;
            let term = self.operand(init);
            if order == Order::Library {
                self.captures = captures;
            }
            let references = std::mem::take(&mut self.references[depth]);
            inits.push(Init { var: *var, term, references, captures: self.captures > before });
        }
        self.references.pop();
        for var in bindings.iter().filter_map(|binding| binding.var) {
            self.places.remove(&var);
        }
        self.ready.extend(letrec::arrange(inits, order, span, binders, &mut self.variables));
    }

    fn with_mark(&mut self, key: Option<&Expr>, mark: &Expr, body: &Expr, span: Span) -> Term {
        let mut binders = Binders::default();
        let key = key.map_or_else(|| t::unspecified(span), |key| self.operand(key));
        let mark = self.operand(mark);
        if let Some(Registers { flag, marks }) = self.registers {
            let [key, mark] = [key, mark].map(|term| binders.name(term, &mut self.variables));
            let marked = t::prim_call(Prim::Mark, vec![t::get(flag, span), t::get(marks, span), key, mark], span);
            binders.effect(t::set(marks, marked, span));
            binders.effect(t::set(flag, t::boolean(true, span), span));
        }
        binders.around(self.expr(body, true))
    }

    /// Gives `term` a frame of marks of its own, unless it is in tail position.
    fn in_frame(&mut self, term: Term, tail: bool) -> Term {
        let Some(Registers { flag, marks }) = self.registers.filter(|_| !tail) else { return term };
        let span = term.span;
        let mut binders = Binders::default();
        let saved = [flag, marks].map(|register| (register, binders.atom(t::get(register, span), &mut self.variables)));
        binders.effect(t::set(flag, t::boolean(false, span), span));
        let result = binders.atom(term, &mut self.variables);
        saved.into_iter().for_each(|(register, value)| binders.effect(t::set(register, value, span)));
        binders.around(result)
    }

    /// Now that every binding is settled: reads locations with `Get`, checks procedures that may not be
    /// defined yet, and moves binding forms out of operators, so that a named `let` is a known call.
    fn resolve(&mut self, term: &mut Term) {
        deep(|| term.each_child_mut(|child| self.resolve(child)));
        let span = term.span;
        let mut binders = Binders::default();
        match &mut term.kind {
            Kind::Var(var) if self.variables.has_location(*var) => term.kind = Kind::Get(*var),
            Kind::Var(var) => self.ready.get(var).into_iter().for_each(|&ready| binders.effect(t::get(ready, span))),
            Kind::Call { operator, .. } => **operator = binders.peel(operator.take()),
            _ => {}
        }
        *term = binders.around(term.take());
    }
}

fn has_parameters(lambda: &core::Lambda, count: usize) -> bool {
    matches!(&lambda.clauses[..], [only] if only.formals.rest.is_none() && only.formals.required.len() == count)
}
