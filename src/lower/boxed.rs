//! The terms of `one-pass` to ML. Every value is boxed, and every primitive is a call of the runtime.
//!
//! ```text
//! (f k x)  =>  f x k                 f a function
//!          =>  call_at at f [x] k    any other
//! ```

use super::arguments::{Arm, match_arguments, with_name};
use super::block::{Step, close, conditional, is_repeatable};
use super::{Context, Lowered, Places, primitives};
use crate::analysis::Functions;
use crate::core::types::Types;
use crate::core::{Var, Vars};
use crate::deep::deep;
use crate::ml::build::{app, call, con, deref, global, infix, lambda, named_type, new_ref, parameters, unit, val, var};
use crate::ml::{Decl, Expr, Function, Name, Op, Pattern};
use crate::represent::PairLayout;
use crate::span::{Sources, Span};
use crate::term::{Clause, Kind, Program, Storage, Term, Variables};
use rustc_hash::{FxHashMap, FxHashSet};

pub fn lower(program: &Program, sources: &Sources, places: Places) -> Lowered {
    let context: Context = Context::new(Vars::clone(&program.vars), sources, places);
    let (functions, (steps, atoms, placeless)) = (Functions::of(&program.body), Default::default());
    let mut lowering = Lowering { context, variables: &program.vars, functions, steps, atoms, placeless };
    let main: Expr = lowering.block(|this| {
        let value: Name = this.context.fresh("v");
        let last: Expr = if program.script { call("print_result", vec![var(&value)]) } else { unit() };
        this.steps.push(Step::Decl(val(this.context.name(program.conts[0]), lambda(vec![value], last))));
        this.expr(&program.body, Use::Effect)
    });
    lowering.context.into_lowered(main)
}

/// What an ML expression stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Use {
    /// A `value`.
    Value,
    /// A `bool`.
    Truth,
    /// A `unit`, as all code in CPS is.
    Effect,
}

struct Lowering<'a> {
    context: Context<'a>,
    variables: &'a Variables,
    functions: Functions,
    /// Of the block in hand.
    steps: Vec<Step>,
    /// What stands for each variable that is not in a ref.
    atoms: FxHashMap<Var, Expr>,
    /// The functions whose code has no place in the user's source, and so reports its errors at its caller's.
    placeless: FxHashSet<Var>,
}

impl Lowering<'_> {
    /// The expression that `finish` returns, after the steps that it adds.
    fn block(&mut self, finish: impl FnOnce(&mut Self) -> Expr) -> Expr {
        let outer: Vec<Step> = std::mem::take(&mut self.steps);
        let last: Expr = finish(self);
        close(std::mem::replace(&mut self.steps, outer), last)
    }

    /// `term` for this use, after what this adds to the block.
    fn expr(&mut self, term: &Term, want: Use) -> Expr {
        let term: &Term = self.bindings(term);
        let (expr, own): (Expr, Use) = deep(|| match &term.kind {
            Kind::Constant(constant) => (self.context.constant(constant, PairLayout::Pair), Use::Value),
            Kind::Var(var) | Kind::Get(var) => (self.read(*var, term.span), Use::Value),
            Kind::Set(cell, value) => {
                (infix(Op::Assign, Expr::Var(self.context.name(*cell)), self.expr(value, Use::Value)), Use::Effect)
            }
            Kind::Primitive(prim) => (with_name(prim.name, self.context.primitive(*prim)), Use::Value),
            Kind::Lambda(_) => (self.closure(term), Use::Value),
            Kind::Reify(k) => (con("Throw", vec![new_ref(self.continuation(k, Span::default()))]), Use::Value),
            Kind::Call { operator, conts, operands } => {
                (self.call(term.span, operator, &conts[0], operands), Use::Effect)
            }
            Kind::PrimCall(prim, operands) => {
                let arguments: Vec<Expr> = self.arguments(operands.iter().collect());
                let own: Use = if prim.result == Types::BOOLEAN { Use::Truth } else { Use::Value };
                (primitives::call(*prim, self.context.at(term.span), arguments), own)
            }
            Kind::Jump(k, operands) => {
                (app(self.continuation(k, Span::default()), vec![self.expr(&operands[0], Use::Value)]), Use::Effect)
            }
            Kind::If(test, yes, no) => {
                let test: Expr = self.expr(test, Use::Truth);
                let [yes, no] = [yes, no].map(|arm| self.block(|this| this.expr(arm, want)));
                (conditional(test, yes, no), want)
            }
            _ => unreachable!("`one-pass` leaves no escape, and only names or passes a continuation"),
        });
        match (own, want, expr) {
            (_, _, expr) if own == want => expr,
            (_, Use::Effect, expr) | (Use::Effect, _, expr) => {
                self.steps.extend(Step::effect(expr));
                match want {
                    Use::Value => con("Unspecified", vec![]),
                    Use::Truth => Expr::Bool(true),
                    Use::Effect => unit(),
                }
            }
            (Use::Truth, _, expr) => call("of_bool", vec![expr]),
            (_, _, Expr::Con(constant, fields)) if fields.is_empty() => Expr::Bool(&*constant.text != "SFalse"),
            (_, _, expr) => call("is_true", vec![expr]),
        }
    }

    fn read(&mut self, variable: Var, span: Span) -> Expr {
        let name: Name = self.context.name(variable);
        match self.atoms.get(&variable) {
            Some(atom) => atom.clone(),
            None if self.variables.storage(variable) == Storage::Checked => self.context.checked_read(name, span),
            None => deref(Expr::Var(name)),
        }
    }

    /// Adds the binding forms at the head of `term` to the block, and returns their body.
    fn bindings<'t>(&mut self, mut term: &'t Term) -> &'t Term {
        loop {
            match &term.kind {
                Kind::Let(Some(variable), init, _) => deep(|| self.define(*variable, init)),
                Kind::Let(None, init, _) => {
                    let effect: Expr = self.expr(init, Use::Effect);
                    self.steps.extend(Step::effect(effect));
                }
                Kind::Fix(bindings, _) => self.fix(bindings),
                Kind::Cells(cells, _) => cells.iter().for_each(|&cell| self.new_cell(cell, None)),
                _ => return term,
            }
            term.each_child(|child| term = child);
        }
    }

    fn define(&mut self, variable: Var, init: &Term) {
        let name: Name = self.context.name(variable);
        if let Kind::Admin(..) = init.kind {
            let code: Expr = self.continuation(init, Span::default());
            return self.steps.push(Step::Decl(val(name, code)));
        }
        let value: Expr = self.expr(init, Use::Value);
        if self.variables.is_static(variable, init) {
            self.atoms.insert(variable, var(&name));
            self.context.declare(val(name, value));
        } else {
            self.bind(variable, value);
        }
    }

    /// `value` as an atom, bound to `name` if it is not one.
    fn named(&mut self, value: Expr, name: impl FnOnce(&mut Context) -> Name) -> Expr {
        if is_repeatable(&value) {
            return value;
        }
        let name: Name = name(&mut self.context);
        self.steps.push(Step::Decl(val(name.clone(), value)));
        Expr::Var(name)
    }

    fn needs_cell(&self, variable: Var) -> bool {
        self.variables.has_location(variable) || self.variables.is_global(variable)
    }

    fn bind(&mut self, variable: Var, value: Expr) {
        if self.needs_cell(variable) {
            return self.new_cell(variable, Some(value));
        }
        let atom: Expr = self.named(value, |context| context.name(variable));
        self.atoms.insert(variable, atom);
    }

    fn new_cell(&mut self, variable: Var, contents: Option<Expr>) {
        let (name, blank): (Name, Expr) = (self.context.name(variable), con("Undefined", vec![]));
        if self.variables.is_global(variable) {
            self.steps.extend(contents.and_then(|contents| Step::effect(infix(Op::Assign, var(&name), contents))));
            let annotation = named_type("ref", vec![named_type("value", vec![])]);
            self.context.declare(Decl::Val(Pattern::Var(name), Some(annotation), new_ref(blank)));
        } else {
            self.steps.push(Step::Decl(val(name, new_ref(contents.unwrap_or(blank)))));
        }
    }

    /// Binds a variable to a parameter of an ML function, and returns the parameter.
    fn parameter(&mut self, variable: Var) -> Name {
        let own: Name = self.context.name(variable);
        let name: Name = if self.needs_cell(variable) { self.context.fresh(&own.text) } else { own };
        self.bind(variable, var(&name));
        name
    }

    /// A clause, whose continuation is to be called `k`.
    fn clause(&mut self, Clause { conts, formals, body }: &Clause, k: &Name) -> Arm {
        let (mut required, rest) = (vec![], formals.rest.map(|_| self.context.fresh("rest")));
        self.atoms.insert(conts[0], var(k));
        let body: Expr = self.block(|this| {
            required.extend(formals.required.iter().map(|&param| this.parameter(param)));
            formals
                .rest
                .iter()
                .zip(&rest)
                .for_each(|(&list, items)| this.bind(list, call("alloc_list", vec![var(items)])));
            this.expr(body, Use::Effect)
        });
        Arm { required, rest, body }
    }

    fn fix(&mut self, bindings: &[(Var, Term)]) {
        let placeless = bindings.iter().filter(|(_, lambda)| lambda.is_placeless(self.context.sources));
        self.placeless.extend(placeless.map(|(function, _)| *function));
        let function = |(function, lambda): &(Var, Term)| {
            let k: Name = self.context.name(lambda.clauses()[0].conts[0]);
            let Arm { required, body, .. } = self.clause(&lambda.clauses()[0], &k);
            Function { name: self.context.name(*function), params: parameters([required, vec![k]].concat()), body }
        };
        let group = Decl::Fun(bindings.iter().map(function).collect());
        if self.variables.is_global(bindings[0].0) {
            self.context.declare(group)
        } else {
            self.steps.push(Step::Decl(group))
        }
    }

    fn closure(&mut self, term: &Term) -> Expr {
        let ([list, k], name) = (["ts", "k"].map(|hint| self.context.fresh(hint)), term.lambda_name());
        let arms: Vec<Arm> = term.enterable_clauses().into_iter().map(|clause| self.clause(clause, &k)).collect();
        let body: Expr = match_arguments(name.as_deref(), &list, arms);
        name.into_iter().fold(con("Proc", vec![new_ref(lambda(vec![k, list], body))]), |it, name| with_name(&name, it))
    }

    /// A variable that holds a continuation, or a new one that waits for the call at `span`.
    fn continuation(&mut self, k: &Term, span: Span) -> Expr {
        let Kind::Admin(params, body) = &k.kind else {
            let k: Var = k.as_var().expect("a continuation is a variable or an administrative lambda");
            return self.atoms.get(&k).cloned().unwrap_or_else(|| Expr::Var(self.context.name(k)));
        };
        let mut param: Vec<Name> = vec![];
        let body: Expr = self.block(|this| {
            param.push(this.parameter(params[0]));
            this.expr(body, Use::Effect)
        });
        self.context.placed(span, lambda(param, body))
    }

    /// The operands of a call, evaluated left to right. All but the last that takes any work are named, so
    /// it does not matter in which order ML evaluates the results.
    fn arguments(&mut self, operands: Vec<&Term>) -> Vec<Expr> {
        let is_ready = |term: &&Term| term.as_var().map_or(term.is_atom(), |it| self.atoms.contains_key(&it));
        let last: usize = operands.iter().rposition(|term| !is_ready(term)).unwrap_or(0);
        let argument = |(position, term): (usize, &Term)| {
            let value: Expr = self.expr(term, Use::Value);
            if position < last { self.named(value, |context| context.fresh("t")) } else { value }
        };
        operands.into_iter().enumerate().map(argument).collect()
    }

    fn call(&mut self, span: Span, operator: &Term, k: &Term, operands: &[Term]) -> Expr {
        let Some(function) = operator.as_var().filter(|&it| self.functions.contains(it)) else {
            let mut items: Vec<Expr> = self.arguments([operator].into_iter().chain(operands).collect());
            let (callee, k) = (items.remove(0), self.continuation(k, k.span));
            return match self.context.known_place(span) {
                Some(at) => call("call_at", vec![at, callee, Expr::List(items), k]),
                None => call("apply", vec![k, callee, Expr::List(items)]),
            };
        };
        let mut arguments: Vec<Expr> = self.arguments(operands.iter().collect());
        if let Some(at) = self.placeless.contains(&function).then(|| self.context.known_place(span)).flatten() {
            arguments =
                arguments.into_iter().map(|argument| self.named(argument, |context| context.fresh("t"))).collect();
            self.steps.extend(Step::effect(infix(Op::Assign, global("caller"), at)));
        }
        arguments.push(self.continuation(k, k.span));
        self.context.placed(span, app(Expr::Var(self.context.name(function)), arguments))
    }
}
