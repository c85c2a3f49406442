//! From a term in selective CPS and its plan to a typed program: gives each variable a home and a form, each call its
//! kind of callee and each primitive its operation, and puts a coercion wherever two forms meet.

mod calls;
mod numbers;
mod objects;
mod predicates;
mod procedures;

use super::operations::{Holder, Operation, Pairs};
use super::tree::{Binding, Continuation, Expr, Home, Kind, Program, Variable, can_coerce, constant_rep};
use crate::analysis::flow::{Shape, Sort};
use crate::core::types::Types;
use crate::core::{Constant, Prim, Role, Var, Vars};
use crate::deep::deep;
use crate::represent::{Forms, Plan, Rep};
use crate::span::{Sources, Span};
use crate::term::{self, Storage, Term, Variables};
use rustc_hash::{FxHashMap, FxHashSet};

pub fn choose(program: &term::Program, plan: &Plan, sources: &Sources) -> Program {
    let (vars, variables, forms) = (Vars::clone(&program.vars), &program.vars, &plan.forms);
    let (reps, placeless) = Default::default();
    let mut chooser = Chooser { vars, variables, plan, forms, sources, reps, placeless, cold: false };
    let main: Expr = chooser.main(program);
    Program { vars: chooser.vars, main, loops: vec![] }
}

struct Chooser<'a> {
    vars: Vars,
    variables: &'a Variables,
    plan: &'a Plan,
    forms: &'a Forms,
    sources: &'a Sources,
    /// The type of each variable so far, and of what each continuation takes.
    reps: FxHashMap<Var, Rep>,
    /// The functions whose code has no place in the user's source.
    placeless: FxHashSet<Var>,
    /// The code in hand is in a cold function.
    cold: bool,
}

/// A call of a primitive, with its operands in the forms in which they come.
struct Site<'t> {
    term: &'t Term,
    prim: Prim,
    terms: &'t [Term],
    operands: Vec<Expr>,
}

impl Site<'_> {
    /// Brings the operand at `position` into this form.
    fn coerce(&mut self, position: usize, rep: Rep) {
        let operand: &mut Expr = &mut self.operands[position];
        *operand = coerce(std::mem::replace(operand, plain(Kind::Unreachable, rep)), rep);
    }

    fn coerce_all(&mut self, rep: Rep) {
        (0..self.operands.len()).for_each(|position| self.coerce(position, rep));
    }
}

/// An expression that stands for no term.
fn plain(kind: Kind, rep: Rep) -> Expr {
    Expr { kind, rep, types: Types::ANY, span: Span::default() }
}

fn block(bindings: Vec<Binding>, body: Expr) -> Expr {
    let (rep, types, span) = (body.rep, body.types, body.span);
    if bindings.is_empty() { body } else { Expr { kind: Kind::Block(bindings, Box::new(body)), rep, types, span } }
}

fn coerce(expr: Expr, rep: Rep) -> Expr {
    let (types, span) = (expr.types, expr.span);
    match expr.rep {
        own if own == rep => expr,
        own if can_coerce(own, rep) => Expr { kind: Kind::Coerce(Box::new(expr)), rep, types, span },
        // Only code that never runs has a value of one type where another is wanted.
        _ => never(vec![expr], rep),
    }
}

/// Evaluates the operands, one of which never returns.
fn never(operands: Vec<Expr>, rep: Rep) -> Expr {
    let effects = operands.into_iter().map(|operand| Binding::Effect(coerce(operand, Rep::Unit)));
    block(effects.collect(), Expr { types: Types::NEVER, ..plain(Kind::Unreachable, rep) })
}

impl Chooser<'_> {
    fn shape(&self, term: &Term) -> Shape {
        self.plan.flow.term(term)
    }

    /// The expression for `term`.
    fn node(&self, term: &Term, kind: Kind, rep: Rep) -> Expr {
        Expr { kind, rep, types: self.shape(term).types, span: term.span }
    }

    fn fresh(&mut self, hint: &str) -> Var {
        self.vars.fresh(hint, Role::Temporary)
    }

    fn main(&mut self, program: &term::Program) -> Expr {
        let finish = |value: Expr| {
            if program.script { plain(Kind::Print(Box::new(value)), Rep::Unit) } else { coerce(value, Rep::Unit) }
        };
        let Some(&k) = program.conts.first() else {
            return finish(self.expr(&program.body, if program.script { Rep::Boxed } else { Rep::Unit }));
        };
        let value: Var = self.fresh("v");
        let last: Expr = finish(plain(Kind::Var(value), Rep::Boxed));
        self.reps.insert(k, Rep::Boxed);
        let last = Continuation::Code((value, Rep::Boxed), Box::new(last), Span::default());
        block(vec![Binding::Continuation(k, last)], self.expr(&program.body, Rep::Unit))
    }

    /// `term` as `want`. A term in CPS is wanted as `Unit`.
    fn expr(&mut self, term: &Term, want: Rep) -> Expr {
        self.after_bindings(term, vec![], |this, term| this.body(term, want))
    }

    /// As [`Chooser::expr`], for a term that is no binding form.
    fn body(&mut self, term: &Term, want: Rep) -> Expr {
        match &term.kind {
            term::Kind::If(test, yes, no) => {
                self.after_bindings(test, vec![], |this, test| this.branch(term, test, [yes, no], want))
            }
            term::Kind::Escape(k, body) => self.escape(term, *k, body, want),
            _ => coerce(self.value(term), want),
        }
    }

    /// `term` in the form in which it comes.
    fn value(&mut self, term: &Term) -> Expr {
        self.after_bindings(term, vec![], |this, term| match &term.kind {
            term::Kind::Constant(constant) => this.constant(constant, term),
            term::Kind::Var(var) | term::Kind::Get(var) => this.node(term, Kind::Var(*var), this.reps[var]),
            term::Kind::Set(var, value) => {
                let value: Expr = this.expr(value, this.reps[var]);
                this.node(term, Kind::Set(*var, Box::new(value)), Rep::Unit)
            }
            term::Kind::Primitive(prim) => {
                let procedure: Expr = plain(Kind::Primitive(*prim), Rep::Boxed);
                this.node(term, Kind::Named(prim.name.into(), Box::new(procedure)), Rep::Boxed)
            }
            term::Kind::Lambda(_) => this.closure(term),
            term::Kind::Reify(_) | term::Kind::Admin(..) => {
                unreachable!("the one-pass transform binds these, or passes them to a call")
            }
            term::Kind::Call { operator, conts, operands } => this.call(term, operator, conts.first(), operands),
            term::Kind::PrimCall(prim, operands) => {
                let site: Site = this.site(term, *prim, operands);
                this.primitive(site)
            }
            term::Kind::Jump(k, operands) => {
                let k: Var = k.as_var().expect("the one-pass transform jumps only to variables");
                let value: Expr = this.expr(&operands[0], this.reps[&k]);
                this.node(term, Kind::Jump(k, Box::new(value)), Rep::Unit)
            }
            _ => this.body(term, this.forms.stored(this.shape(term))),
        })
    }

    /// As [`Chooser::value`], in a form that can be named.
    fn operand(&mut self, term: &Term) -> Expr {
        let value: Expr = self.value(term);
        let value: Expr = if value.rep == Rep::Unit { coerce(value, Rep::Boxed) } else { value };
        Expr { types: self.shape(term).types, ..value }
    }

    fn pairs(&self, shape: Shape) -> Pairs {
        Pairs { layout: self.forms.layouts.pair(shape), uniform: self.forms.layouts.is_uniform(shape) }
    }

    fn holder(&self, shape: Shape) -> Holder {
        self.forms.structures.among(shape, Sort::Pair).map_or(Holder::Layout(self.pairs(shape)), Holder::Structure)
    }

    fn constant(&self, constant: &Constant, term: &Term) -> Expr {
        let shape: Shape = self.shape(term);
        let holder: Holder = match self.holder(shape) {
            Holder::Layout(pairs) => {
                Holder::Layout(Pairs { layout: self.forms.layouts.quoted(shape, &self.plan.flow), ..pairs })
            }
            structure => structure,
        };
        self.node(term, Kind::Constant(constant.clone(), holder), constant_rep(term.as_datum(), holder, self.forms))
    }

    /// A block of `bindings`, the binding forms at the head of `term`, and what `finish` makes of their body.
    fn after_bindings(
        &mut self,
        mut term: &Term,
        mut bindings: Vec<Binding>,
        finish: impl FnOnce(&mut Self, &Term) -> Expr,
    ) -> Expr {
        deep(|| {
            loop {
                term = match &term.kind {
                    term::Kind::Let(var, init, body) => {
                        let binding: Binding = match var {
                            Some(var) => self.define(*var, init),
                            None => Binding::Effect(self.expr(init, Rep::Unit)),
                        };
                        bindings.push(binding);
                        body
                    }
                    term::Kind::Fix(functions, body) => {
                        bindings.push(self.functions(functions));
                        body
                    }
                    term::Kind::Cells(vars, body) => {
                        bindings.extend(vars.iter().map(|&var| self.declare(var, self.home(var), None)));
                        body
                    }
                    _ => return block(bindings, finish(self, term)),
                };
            }
        })
    }

    fn define(&mut self, var: Var, init: &Term) -> Binding {
        let value: Expr = match &init.kind {
            term::Kind::Admin(..) => {
                let rep: Rep = self.plan.delivered(init, true);
                let k: Continuation = self.continuation_at(Span::default(), init, rep);
                self.reps.insert(var, rep);
                return Binding::Continuation(var, k);
            }
            _ if self.variables.is_static(var, init) => {
                let value: Expr = self.value(init);
                let is_boxed: bool = !init.clauses().is_empty() && self.plan.held(var) != value.rep;
                return self.declare(var, Home::Static, Some(if is_boxed { coerce(value, Rep::Boxed) } else { value }));
            }
            term::Kind::Reify(k) => self.capture(init, k, var),
            term::Kind::If(..) => self.expr(init, self.plan.held(var)),
            _ => self.operand(init),
        };
        self.bind(var, value)
    }

    fn home(&self, var: Var) -> Home {
        match (self.variables.storage(var), self.variables.is_global(var)) {
            (Storage::Value, false) => Home::Local,
            (Storage::Value, true) => Home::Global,
            (storage, global) => Home::Cell { global, checked: storage == Storage::Checked },
        }
    }

    /// A local variable takes the form of its value, and a ref holds the one that the plan has for it.
    fn bind(&mut self, var: Var, value: Expr) -> Binding {
        let home: Home = self.home(var);
        self.declare(var, home, Some(if home == Home::Local { value } else { coerce(value, self.plan.held(var)) }))
    }

    fn declare(&mut self, var: Var, home: Home, init: Option<Expr>) -> Binding {
        let rep: Rep = init.as_ref().map_or(self.plan.held(var), |init| init.rep);
        self.reps.insert(var, rep);
        Binding::Variable(Variable { var, rep, home }, init)
    }

    fn site<'t>(&mut self, term: &'t Term, prim: Prim, terms: &'t [Term]) -> Site<'t> {
        let operand = |term: &Term| if prim == Prim::Not { self.expr(term, Rep::Truth) } else { self.operand(term) };
        Site { term, prim, terms, operands: terms.iter().map(operand).collect() }
    }

    /// The call with its common case inline, if it has one.
    fn primitive(&mut self, mut site: Site) -> Expr {
        let mut before: Vec<Binding> = vec![];
        let inline: Option<(Operation, Rep)> = match site.prim {
            Prim::Not => Some((Operation::Not, Rep::Bool)),
            // The types of an operand that has no value say nothing to go by.
            _ if site.operands.iter().any(|operand| operand.types.is_empty()) => None,
            prim => (self.predicate(&site).map(|test| (test, Rep::Bool)).or_else(|| self.selection(&site)))
                .or_else(|| self.number(prim.number_case()?, &site))
                .or_else(|| self.object(prim.object_case()?, &mut site, &mut before)),
        };
        let general: Rep = if site.prim.result == Types::BOOLEAN { Rep::Bool } else { Rep::Boxed };
        let (operation, rep) = inline.unwrap_or((Operation::Runtime, general));
        block(before, self.node(site.term, Kind::Operate(site.prim, operation, site.operands), rep))
    }
}
