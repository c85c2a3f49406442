//! Values in each of their forms, and the conversions between those.

use super::Lowering;
use crate::core::Prim;
use crate::core::types::Types;
use crate::lower::block::is_repeatable;
pub(super) use crate::lower::block::never_returning;
use crate::ml::build::{self, case, con, con_pattern, if_else, name, unit};
use crate::ml::{Expr, Name, Pattern};
use crate::represent::{Elements, Rep};
use crate::typed::{self, Kind};

pub(super) struct Value {
    pub expr: Expr,
    pub rep: Rep,
}

impl Value {
    pub fn new(expr: Expr, rep: Rep) -> Value {
        Value { expr, rep }
    }

    pub fn boxed(expr: Expr) -> Value {
        Value::new(expr, Rep::Boxed)
    }

    /// What the runtime's function for `prim` returns.
    pub fn of_primitive(prim: Prim, expr: Expr) -> Value {
        Value::new(expr, if prim.result == Types::BOOLEAN { Rep::Bool } else { Rep::Boxed })
    }
}

/// A value that is already computed, so that its expression can be used any number of times.
#[derive(Clone)]
pub(super) struct Operand {
    pub atom: Expr,
    pub rep: Rep,
    pub types: Types,
}

impl Operand {
    pub fn value(&self) -> Value {
        Value::new(self.atom.clone(), self.rep)
    }
}

/// The runtime's constructor that boxes a value of this form, if it has one.
pub(super) fn constructor(rep: Rep) -> Option<&'static str> {
    match rep {
        Rep::Int => Some("Int"),
        Rep::Real => Some("Real"),
        Rep::Char => Some("Char"),
        Rep::Array(Elements::Values) => Some("Vector"),
        Rep::Array(Elements::Ints) => Some("IntVector"),
        Rep::Array(Elements::Reals) => Some("RealVector"),
        Rep::Function(arity) => Some(["Fn0", "Fn1", "Fn2", "Fn3", "Fn4"][arity]),
        Rep::CpsFunction(arity) => Some(["Cps0", "Cps1", "Cps2", "Cps3", "Cps4"][arity]),
        Rep::Continuation { of_int } => Some(if of_int { "IntCont" } else { "Cont" }),
        Rep::Exit => Some("Exit"),
        Rep::Boxed | Rep::Symbol | Rep::Bool | Rep::Unit | Rep::Truth => None,
        Rep::Data(_) | Rep::Signed(_) | Rep::Array(Elements::Of(_)) => None,
    }
}

/// The runtime's constructor whose first field is a value of this form, with its number of fields.
pub(super) fn container(rep: Rep) -> Option<(Name, usize)> {
    if rep == Rep::Symbol { Some((name("Symbol"), 2)) } else { constructor(rep).map(|it| (name(it), 1)) }
}

pub(super) fn impossible() -> Expr {
    Expr::Raise(Box::new(con("Impossible", vec![])))
}

/// Whether `subject` matches one of `patterns`, or if not `wanted`, none of them.
pub(super) fn matches(subject: Expr, patterns: Vec<Pattern>, wanted: bool) -> Expr {
    let arms = patterns.into_iter().map(|pattern| (pattern, Expr::Bool(wanted)));
    case(subject, arms.chain([(Pattern::Wildcard, Expr::Bool(!wanted))]).collect())
}

pub(super) fn negate(test: Expr) -> Expr {
    match test {
        Expr::Bool(truth) => Expr::Bool(!truth),
        Expr::Case(subject, arms) if arms.iter().all(|(_, arm)| matches!(arm, Expr::Bool(_))) => {
            Expr::Case(subject, arms.into_iter().map(|(pattern, arm)| (pattern, negate(arm))).collect())
        }
        test => if_else(test, Expr::Bool(false), Expr::Bool(true)),
    }
}

impl Lowering<'_> {
    /// `value` as an atom, bound to the name that `name` gives if it is not one.
    pub(super) fn named(&mut self, value: Value, name: impl FnOnce(&mut Self) -> Name) -> Value {
        if value.rep == Rep::Unit {
            self.effect(value.expr);
            return Value::new(unit(), Rep::Unit);
        }
        if is_repeatable(&value.expr) {
            return value;
        }
        let name = name(self);
        self.declare_local(build::val(name.clone(), value.expr));
        Value::new(Expr::Var(name), value.rep)
    }

    pub(super) fn atom(&mut self, value: Value) -> Value {
        self.named(value, |this| this.context.fresh("t"))
    }

    /// Evaluates `expr`, but leaves any coercion of it to whoever uses it, who may not need it.
    pub(super) fn operand(&mut self, expr: &typed::Expr) -> Operand {
        let value: Value = self.value(if expr.uncoerced().rep == Rep::Unit { expr } else { expr.uncoerced() });
        let Value { expr: atom, rep } = self.atom(value);
        Operand { atom, rep, types: expr.types }
    }

    /// The operands of a call, evaluated left to right. All but the last that takes any work are named, so
    /// it does not matter in which order ML evaluates the results. If `all`, that one is named too.
    pub(super) fn arguments(&mut self, operands: &[typed::Expr], all: bool) -> Vec<Expr> {
        let takes_work =
            |operand: &typed::Expr| !matches!(operand.kind, Kind::Var(var) if !self.homes.contains_key(&var));
        let last: usize = if all { operands.len() } else { operands.iter().rposition(takes_work).unwrap_or(0) };
        let argument = |(position, operand): (usize, &typed::Expr)| {
            let value: Value = self.value(operand);
            if position < last { self.atom(value).expr } else { value.expr }
        };
        operands.iter().enumerate().map(argument).collect()
    }

    /// Adds nothing to the block, so the result can stand in any arm.
    pub(super) fn boxed(&mut self, Value { expr, rep }: Value) -> Expr {
        match (constructor(rep), expr) {
            (Some(constructor), Expr::Int(number)) => {
                let constant = con(constructor, vec![Expr::Int(number.clone())]);
                let hint = format!("{}_{number}", constructor.to_lowercase());
                let context = &mut self.context;
                Expr::Var(
                    self.boxed_constants
                        .entry((constructor, number))
                        .or_insert_with(|| context.define(&hint, constant))
                        .clone(),
                )
            }
            (Some(constructor), expr) => con(constructor, vec![expr]),
            (None, expr) if rep == Rep::Boxed => expr,
            (None, expr) if let Some(boxed) = self.source_of(&expr) => boxed,
            (None, expr) if rep == Rep::Symbol => self.context.symbol_numbered(expr),
            (None, expr) if let Rep::Data(id) = rep => self.box_data(id, expr),
            (None, expr) if let Some(constructor) = self.box_constructor(rep) => Expr::Con(constructor, vec![expr]),
            (None, Expr::Bool(truth)) => con(if truth { "STrue" } else { "SFalse" }, vec![]),
            (None, expr) => if_else(expr, con("STrue", vec![]), con("SFalse", vec![])),
        }
    }

    /// A boxed operand for a call that is seldom made, and so is worth no declaration of a constant.
    pub(super) fn for_runtime(&mut self, operand: &Operand) -> Expr {
        match (constructor(operand.rep), &operand.atom) {
            (Some(constructor), Expr::Int(_)) => con(constructor, vec![operand.atom.clone()]),
            _ => self.boxed(operand.value()),
        }
    }

    /// If `want` is not boxed, the flow analysis has shown that the value is of that type.
    pub(super) fn convert(&mut self, value: Value, want: Rep) -> Expr {
        match (value.rep, want) {
            (have, want) if have == want || matches!(value.expr, Expr::Raise(_)) => value.expr,
            (Rep::Bool, Rep::Truth) => value.expr,
            (_, Rep::Unit) => {
                self.effect(value.expr);
                unit()
            }
            (Rep::Unit, _) => {
                self.effect(value.expr);
                self.convert(Value::boxed(con("Unspecified", vec![])), want)
            }
            (_, Rep::Boxed) => self.boxed(value),
            (Rep::Boxed, Rep::Truth | Rep::Bool) => match value.expr {
                Expr::Con(constructor, fields) if fields.is_empty() => Expr::Bool(&*constructor.text != "SFalse"),
                expr => matches(expr, vec![con_pattern("SFalse", vec![])], false),
            },
            (Rep::Data(id), Rep::Truth | Rep::Bool) => self.has_types(value.expr, id, Types::ANY - Types::FALSE),
            (Rep::Boxed | Rep::Bool | Rep::Data(_), Rep::Data(id)) => self.convert_to_data(value, id),
            (_, Rep::Truth) => {
                self.convert(value, Rep::Unit);
                Expr::Bool(true)
            }
            (Rep::Boxed, _) => self.unbox(value, want, |_| impossible()),
            // Only code that never runs has a value of one type where another is wanted.
            _ => {
                self.convert(value, Rep::Unit);
                impossible()
            }
        }
    }

    /// The value as `rep`, or `otherwise`, which never returns.
    pub(super) fn unbox(&mut self, value: Value, rep: Rep, otherwise: impl FnOnce(&mut Self) -> Expr) -> Expr {
        if value.rep == rep {
            return value.expr;
        }
        let subject = self.boxed(value);
        let (constructor, count): (Name, usize) =
            container(rep).unwrap_or_else(|| (self.box_constructor(rep).unwrap_or_else(|| name("Int")), 1));
        self.open(subject, &constructor, count, otherwise).remove(0)
    }
}
