//! Arithmetic and comparison on unboxed integers, floats and characters.
//!
//! ```text
//! (+ x 1)  =>  x + 1                                              x is an integer, or no number at all
//!          =>  case x of Int n => Int (n + 1) | _ => add at x one   x is likely to be one
//! ```

use super::reps::{Operand, Value, impossible};
use super::{Lowering, Site, reps};
use crate::analysis::Rep;
use crate::core::types::Types as T;
use crate::ml::build::{call, case, if_else, infix, int, name};
use crate::ml::{Expr, Op, Pattern};
use num_traits::{Signed, ToPrimitive, Zero};

/// An operation on unboxed operands: the conditions under which it is right, and its result.
struct Fast {
    conditions: Vec<Expr>,
    result: Value,
}

fn always(expr: Expr, rep: Rep) -> Option<Fast> {
    Some(Fast { conditions: vec![], result: Value::new(expr, rep) })
}

fn comparison(name: &str) -> Option<Op> {
    match name.strip_prefix("char").and_then(|rest| rest.strip_suffix('?')).unwrap_or(name) {
        "=" | "zero?" => Some(Op::Equal),
        "<" | "negative?" => Some(Op::Less),
        ">" | "positive?" => Some(Op::Greater),
        "<=" => Some(Op::LessEqual),
        ">=" => Some(Op::GreaterEqual),
        _ => None,
    }
}

fn on_integers(site: &Site, numbers: &[Expr]) -> Option<Fast> {
    let op = |op: Op, left: &Expr, right: &Expr| infix(op, left.clone(), right.clone());
    let zero = int(0);
    match (site.prim.name, numbers) {
        ("+", [a, b]) => always(op(Op::Add, a, b), Rep::Int),
        ("-", [a, b]) => always(op(Op::Sub, a, b), Rep::Int),
        ("-", [a]) => always(op(Op::Sub, &zero, a), Rep::Int),
        ("*", [a, b]) => always(op(Op::Mul, a, b), Rep::Int),
        ("square", [a]) => always(op(Op::Mul, a, a), Rep::Int),
        ("exact" | "floor" | "ceiling" | "round" | "truncate", [a]) => always(a.clone(), Rep::Int),
        ("abs", [a]) => always(if_else(op(Op::Less, a, &zero), op(Op::Sub, &zero, a), a.clone()), Rep::Int),
        ("min", [a, b]) => always(if_else(op(Op::Less, a, b), a.clone(), b.clone()), Rep::Int),
        ("max", [a, b]) => always(if_else(op(Op::Less, a, b), b.clone(), a.clone()), Rep::Int),
        ("even?", [a]) => always(op(Op::Equal, &op(Op::Mod, a, &int(2)), &zero), Rep::Bool),
        ("odd?", [a]) => always(op(Op::Equal, &op(Op::Mod, a, &int(2)), &int(1)), Rep::Bool),
        ("zero?" | "negative?" | "positive?", [a]) => always(op(comparison(site.prim.name)?, a, &zero), Rep::Bool),
        (name @ ("quotient" | "remainder" | "modulo" | "floor-quotient"), [a, b]) => {
            let mut conditions = vec![];
            if !matches!(b, Expr::Int(divisor) if divisor.is_positive()) {
                conditions.push(op(Op::Greater, b, &zero));
            }
            // ML's division floors, which is to truncate only from zero up.
            if matches!(name, "quotient" | "remainder") && site.operands[0].types().meets(T::NEGATIVE) {
                conditions.push(op(Op::GreaterEqual, a, &zero));
            }
            let operator = if name.ends_with("quotient") { Op::Div } else { Op::Mod };
            Some(Fast { conditions, result: Value::new(op(operator, a, b), Rep::Int) })
        }
        (name, [a, b]) if !name.starts_with("char") => always(op(comparison(name)?, a, b), Rep::Bool),
        _ => None,
    }
}

fn on_reals(site: &Site, numbers: &[Expr]) -> Option<Fast> {
    let (function, arguments, rep) = match (site.prim.name, numbers) {
        ("inexact", [a]) => return always(a.clone(), Rep::Real),
        ("+", [a, b]) => ("real_add", vec![a, b], Rep::Real),
        ("-", [a, b]) => ("real_sub", vec![a, b], Rep::Real),
        ("*", [a, b]) => ("real_mul", vec![a, b], Rep::Real),
        // To divide by an exact zero is an error.
        ("/", [a, b])
            if !site.operands[1].types().meets(T::INT)
                || matches!(&site.operands[1].atom, Expr::Int(n) if !n.is_zero()) =>
        {
            ("real_div", vec![a, b], Rep::Real)
        }
        ("-", [a]) => ("real_neg", vec![a], Rep::Real),
        ("square", [a]) => ("real_mul", vec![a, a], Rep::Real),
        ("abs", [a]) => ("real_abs", vec![a], Rep::Real),
        ("sin", [a]) => ("real_sin", vec![a], Rep::Real),
        ("cos", [a]) => ("real_cos", vec![a], Rep::Real),
        ("sqrt", [a]) if site.facts.flow.types(site.term).is_only(T::REAL) => ("real_sqrt", vec![a], Rep::Real),
        ("=", [a, b]) => ("real_equal", vec![a, b], Rep::Bool),
        ("<", [a, b]) => ("real_less", vec![a, b], Rep::Bool),
        (">", [a, b]) => ("real_less", vec![b, a], Rep::Bool),
        ("<=", [a, b]) => ("real_less_equal", vec![a, b], Rep::Bool),
        (">=", [a, b]) => ("real_less_equal", vec![b, a], Rep::Bool),
        _ => return None,
    };
    always(call(function, arguments.into_iter().cloned().collect()), rep)
}

fn on_characters(site: &Site, codes: &[Expr]) -> Option<Fast> {
    match (site.prim.name, codes) {
        ("char->integer", [code]) => always(code.clone(), Rep::Int),
        (name, [a, b]) if name.starts_with("char") => always(infix(comparison(name)?, a.clone(), b.clone()), Rep::Bool),
        _ => None,
    }
}

/// An integer constant that a float holds exactly.
fn small_constant(operand: &Operand) -> Option<f64> {
    if let Expr::Int(value) = &operand.atom {
        value.to_i32().filter(|_| operand.rep == Rep::Int).map(f64::from)
    } else {
        None
    }
}

type Operation = fn(&Site, &[Expr]) -> Option<Fast>;

impl Lowering<'_> {
    pub(super) fn number(&mut self, site: &Site) -> Option<Value> {
        let numeric = |operand: &Operand| operand.types() & T::NUMBER;
        let all = |holds: &dyn Fn(&Operand) -> bool| site.operands.iter().all(holds);
        // An exact integer is made inexact for arithmetic, but has to be compared exactly.
        let rounds = site.prim.result != T::BOOLEAN;
        let is_real = |operand: &Operand| {
            numeric(operand).meets(T::REAL)
                || small_constant(operand).is_some()
                || rounds && numeric(operand).is_only(T::INT)
        };
        // What `read` gives may be a float, but that is no reason to link floating point into a program.
        let uses_floats = site.prim.name == "inexact" || !all(&|operand| !operand.types().meets(T::OWN_REAL));
        let ways: [(bool, Rep, Operation); 3] = [
            (all(&|operand| operand.types().meets(T::CHAR)), Rep::Char, on_characters),
            (uses_floats && all(&is_real), Rep::Real, on_reals),
            (all(&|operand| operand.types().meets(T::INT)), Rep::Int, on_integers),
        ];
        let atoms: Vec<Expr> = site.operands.iter().map(|operand| operand.atom.clone()).collect();
        let applies =
            |&(possible, _, operation): &(bool, Rep, Operation)| possible && operation(site, &atoms).is_some();
        let ways: Vec<(Rep, Operation)> =
            ways.into_iter().filter(applies).map(|(_, rep, operation)| (rep, operation)).collect();
        let is_sure = all(&|operand| operand.rep != Rep::Boxed || numeric(operand).within(T::INT));
        (!ways.is_empty() && (is_sure || !self.cold)).then(|| self.first_that_fits(site, &ways))
    }

    /// The call by the first way whose type the operands have, and otherwise by the runtime.
    fn first_that_fits(&mut self, site: &Site, ways: &[(Rep, Operation)]) -> Value {
        let Some((&(rep, operation), others)) = ways.split_first() else { return self.general(site) };
        let mut tests: Vec<(Expr, Pattern)> = vec![];
        let numbers: Vec<Expr> =
            site.operands.iter().map(|operand| self.unboxed_operand(site, operand, rep, &mut tests)).collect();
        let Some(Fast { conditions, result }) = operation(site, &numbers) else { return self.general(site) };
        if tests.is_empty() && conditions.is_empty() {
            return result;
        }
        let rep = if tests.is_empty() || result.rep == Rep::Bool { result.rep } else { Rep::Boxed };
        let otherwise = |this: &mut Self, ways: &[(Rep, Operation)]| {
            this.block(|this| {
                let value = this.first_that_fits(site, ways);
                this.convert(value, rep)
            })
        };
        let mut expr = self.convert(result, rep);
        if let Some(condition) = conditions.into_iter().reduce(|first, second| infix(Op::AndAlso, first, second)) {
            expr = if_else(condition, expr, otherwise(self, &[]));
        }
        // Only if the first operand is not of this type can both be of another.
        for (position, (subject, pattern)) in tests.into_iter().enumerate().rev() {
            let fallback = otherwise(self, if position == 0 { others } else { &[] });
            expr = case(subject, vec![(pattern, expr), (Pattern::Wildcard, fallback)]);
        }
        Value::new(expr, rep)
    }

    fn unboxed_operand(&mut self, site: &Site, operand: &Operand, rep: Rep, tests: &mut Vec<(Expr, Pattern)>) -> Expr {
        let usable = operand.types() & if rep == Rep::Char { T::CHAR } else { T::NUMBER };
        let certain =
            |this: &mut Self, rep: Rep| {
                this.unbox(operand.value(), rep, |this| {
                    if usable == operand.types() { impossible() } else { this.failure(site) }
                })
            };
        match (rep, small_constant(operand)) {
            (Rep::Real, Some(value)) => self.context.real(value),
            (Rep::Real, None) if usable.within(T::INT) => {
                let converted = call("real_native", vec![call("float_of_int", vec![certain(self, Rep::Int)])]);
                self.atom(Value::new(converted, Rep::Real)).expr
            }
            (Rep::Real, None) if usable.within(T::REAL) => certain(self, rep),
            (Rep::Int | Rep::Char, _) if usable.within(T::INT | T::CHAR) => certain(self, rep),
            _ => self.speculate(operand, &name(reps::constructor(rep).unwrap_or("Int")), 1, tests),
        }
    }
}
