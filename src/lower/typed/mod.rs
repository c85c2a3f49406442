//! The typed language to ML. All that there is to choose has been chosen; this writes it down, and leaves out a
//! test that its block has made already.
//!
//! The rare case of an operation is always the runtime's own function, so that errors and odd arguments have one
//! definition.

mod block;
mod calls;
mod closures;
mod datatypes;
mod helpers;
mod hooks;
mod numbers;
mod operations;
mod pairs;
mod predicates;
mod reps;
mod sequences;
mod structures;

use super::arguments::with_name;
use super::block::conditional;
use super::{Context, Lowered, Places};
use crate::core::{Constant, Var};
use crate::deep::deep;
use crate::ml::build::{self, app, call, con, deref, infix, int, new_ref, val, var};
use crate::ml::{self, Decl, Expr, Name, Op, Pattern};
use crate::reader::{Datum, DatumKind, Number};
use crate::represent::{Forms, PairLayout, Rep};
use crate::span::{Sources, Span};
use crate::typed::{self, Binding, Holder, Home, Kind, Program, Variable};
use block::Blocks;
use datatypes::Declared;
use reps::{Value, impossible};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

pub fn lower(program: &Program, forms: &Forms, sources: &Sources, places: Places) -> Lowered {
    let mut context: Context = Context::new(program.vars.clone(), sources, places);
    let mut lowering = Lowering {
        declared: Declared::new(forms, &mut context),
        context,
        forms,
        atoms: FxHashMap::default(),
        homes: FxHashMap::default(),
        blocks: Blocks::default(),
        reporters: vec![],
        typed_constants: FxHashMap::default(),
        rare_arms: FxHashSet::default(),
        boxed_constants: FxHashMap::default(),
    };
    lowering.reporters = program.loops.iter().map(|each| lowering.declare_reporter(each)).collect();
    let main: Expr = lowering.block(|this| this.expr(&program.main));
    let constructors = lowering.declare_types();
    lowering.extend_runtime();
    let Lowered { program, spans, .. } = lowering.context.into_lowered(main);
    Lowered { program: ml::Program { constructors, ..program }, rare_arms: lowering.rare_arms, spans }
}

struct Lowering<'a> {
    context: Context<'a>,
    forms: &'a Forms,
    /// What stands for a variable that is in no ref, unless that is its own name.
    atoms: FxHashMap<Var, Expr>,
    /// The variables that are in refs.
    homes: FxHashMap<Var, Home>,
    blocks: Blocks,
    declared: Declared,
    /// For each of the program's loops, the function that reports an index which is out of range in it.
    reporters: Vec<Name>,
    /// The quoted lists that are in a datatype, by the address of their datum.
    typed_constants: FxHashMap<*const Datum, Name>,
    rare_arms: FxHashSet<Name>,
    /// Boxed integers and characters, which are built once, by constructor and number.
    boxed_constants: FxHashMap<(&'static str, num_bigint::BigInt), Name>,
}

impl Lowering<'_> {
    /// The ML for `expr`, after what this adds to the current block. It has to be used before anything else is lowered.
    fn expr(&mut self, expr: &typed::Expr) -> Expr {
        deep(|| match &expr.kind {
            Kind::Constant(constant, holder) => self.constant(expr, constant, *holder),
            Kind::Var(variable) => self.read(*variable, expr.span),
            Kind::Set(cell, value) => infix(Op::Assign, Expr::Var(self.context.name(*cell)), self.expr(value)),
            Kind::Coerce(inner) => {
                let value: Value = self.value(inner);
                self.convert(value, expr.rep)
            }
            Kind::Block(bindings, body) => {
                bindings.iter().for_each(|binding| self.binding(binding));
                self.expr(body)
            }
            Kind::If(parts) => {
                let test: Expr = self.expr(&parts[0]);
                conditional(test, self.arm(&parts[1]), self.arm(&parts[2]))
            }
            Kind::Match(opening, parts) => self.open_or_else(*opening, parts),
            Kind::Operate(prim, operation, operands) => self.operate(expr, *prim, operation, operands),
            Kind::Call(call) => self.call(expr.span, call, None),
            Kind::Watch(entered, inner) => {
                let Kind::Call(call) = &inner.kind else { unreachable!("only a call is watched") };
                self.call(inner.span, call, Some(*entered))
            }
            Kind::Closure(code) => self.closure(code),
            Kind::Clauses(name, clauses) => self.clauses(name.as_deref(), clauses),
            Kind::Primitive(prim) => self.context.primitive(*prim),
            Kind::Named(name, procedure) => with_name(name, self.expr(procedure)),
            Kind::Stamped(Some(prim), procedure) => con("Stamped", vec![int(-1 - *prim as i64), self.expr(procedure)]),
            Kind::Stamped(None, procedure) => call("stamp", vec![self.expr(procedure)]),
            Kind::Jump(k, value) => app(self.read(*k, expr.span), vec![self.expr(value)]),
            Kind::Capture(k) => self.continuation(k),
            Kind::Escape(exit, body) => self.escape(*exit, body),
            Kind::Print(value) => call("print_result", vec![self.expr(value)]),
            Kind::Unreachable => impossible(),
        })
    }

    fn value(&mut self, expr: &typed::Expr) -> Value {
        Value::new(self.expr(expr), expr.rep)
    }

    /// `expr` as a block of its own.
    fn arm(&mut self, expr: &typed::Expr) -> Expr {
        self.block(|this| this.expr(expr))
    }

    fn constant(&mut self, expr: &typed::Expr, constant: &Constant, holder: Holder) -> Expr {
        match (expr.as_datum(), holder, constant) {
            (Some(DatumKind::Number(Number::Integer(value))), ..) => int(value.clone()),
            (Some(DatumKind::Number(Number::Real(value))), ..) => self.context.real(*value),
            (Some(DatumKind::Char(value)), ..) => int(u32::from(*value)),
            (Some(DatumKind::Symbol(text)), ..) => int(self.context.symbol_id(text)),
            (Some(DatumKind::Boolean(value)), ..) => Expr::Bool(*value),
            (_, Holder::Structure(_), Constant::Datum(datum)) => {
                let items: Expr = call("items_of_conses", vec![self.context.constant(constant, PairLayout::Cons)]);
                let list: Expr = self.list_of(holder, items).expr;
                var(self
                    .typed_constants
                    .entry(Rc::as_ptr(datum))
                    .or_insert_with(|| self.context.define("quoted", list)))
            }
            (_, Holder::Layout(pairs), _) => self.context.constant(constant, pairs.layout),
            (_, _, Constant::Unspecified) => con("Unspecified", vec![]),
        }
    }

    fn read(&mut self, variable: Var, span: Span) -> Expr {
        let name: Name = self.context.name(variable);
        match self.homes.get(&variable) {
            Some(Home::Cell { checked: true, .. }) => self.context.checked_read(name, span),
            Some(Home::Cell { .. }) => deref(Expr::Var(name)),
            Some(_) => self.contents(name),
            None => self.atoms.get(&variable).cloned().unwrap_or(Expr::Var(name)),
        }
    }

    fn binding(&mut self, binding: &Binding) {
        match binding {
            Binding::Variable(variable, init) => {
                let init: Option<Expr> = init.as_ref().map(|init| self.expr(init));
                self.bind(*variable, init);
            }
            Binding::Effect(effect) => {
                let effect: Expr = self.expr(effect);
                self.effect(effect);
            }
            Binding::Functions { functions, global } => {
                let group = Decl::Fun(functions.iter().map(|(name, code)| self.function(*name, code)).collect());
                if *global { self.context.declare(group) } else { self.declare_local(group) }
            }
            Binding::Continuation(name, k) => {
                let code: Expr = self.continuation(k);
                self.declare_local(val(self.context.name(*name), code));
            }
        }
    }

    fn bind(&mut self, Variable { var: variable, rep, home }: Variable, init: Option<Expr>) {
        let name: Name = self.context.name(variable);
        match (home, init) {
            (Home::Local, Some(init)) => {
                let atom: Expr = self.named(Value::new(init, rep), |_| name).expr;
                self.atoms.insert(variable, atom);
                return;
            }
            (Home::Static, Some(init)) => return self.context.declare(val(name, init)),
            (Home::Global | Home::Cell { global: true, .. }, init) => {
                init.into_iter().for_each(|init| self.effect(infix(Op::Assign, var(&name), init)));
                let (annotation, blank) = (build::named_type("ref", vec![self.ml_type(rep)]), self.blank(rep));
                self.context.declare(Decl::Val(Pattern::Var(name), Some(annotation), new_ref(blank)));
            }
            (_, init) => {
                let contents: Expr = init.unwrap_or_else(|| self.blank(rep));
                self.declare_local(val(name, new_ref(contents)));
            }
        }
        self.homes.insert(variable, home);
    }

    /// What a cell holds before its variable has a value.
    fn blank(&mut self, rep: Rep) -> Expr {
        match rep {
            Rep::Int | Rep::Char | Rep::Symbol => int(0),
            Rep::Real => call("real_from_int", vec![int(0)]),
            Rep::Bool | Rep::Truth => Expr::Bool(false),
            Rep::Array(_) => call("array_empty", vec![]),
            Rep::Data(id) => Expr::Con(self.datatype(id).companions.remove(0).1, vec![]),
            Rep::Function(_) | Rep::CpsFunction(_) | Rep::Signed(_) | Rep::Continuation { .. } => {
                build::global("impossible")
            }
            Rep::Exit => new_ref(con("Undefined", vec![])),
            Rep::Boxed | Rep::Unit => con("Undefined", vec![]),
        }
    }
}
