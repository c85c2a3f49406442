//! Keeps negative integers away from ML's products and quotients.
//!
//! ```text
//! a * b    =>  if a < 0 then 0 - (0 - a) * b else a * b               only `a` may be negative
//! a mod b  =>  if a < 0 then b - 1 - (~1 - a) mod b else a mod b      `b` is positive
//! ```
//!
//! The code from `cake` adds and compares small integers of either sign in line. But it multiplies and divides only
//! natural numbers so, and leaves a negative one to its routines for large integers, which take dozens of times as long.

use super::operations::{Formula, Operation, Operator as Op};
use super::tree::{Expr, Kind, Program};
use crate::core::types::Types;
use crate::deep::deep;
use crate::represent::Rep;

pub fn set_signs_apart(program: &mut Program) {
    visit(&mut program.main);
}

fn visit(expr: &mut Expr) {
    if let Kind::Operate(_, Operation::Numbers(ways), operands) = &mut expr.kind {
        ways.iter_mut().for_each(|way| guard(&mut way.formula, operands));
    }
    expr.children_mut().into_iter().for_each(|(_, child)| deep(|| visit(child)));
}

/// A formula that starts with a test has seen to its signs already.
fn guard(formula: &mut Formula, operands: &[Expr]) {
    let Formula::Infix(op, parts) = formula else { return };
    parts.iter_mut().for_each(|part| guard(part, operands));
    let (op, [a, b]): (Op, [Formula; 2]) = (*op, (**parts).clone());
    let is_signed = |part: &Formula| matches!(part, Formula::Operand(at) if operands[*at].types.meets(Types::NEGATIVE));
    let complement = |n: Formula| Formula::Integer(-1).infix(Op::Sub, n);
    let plain: Formula = formula.clone();
    let if_negative = |n: &Formula, yes: Formula, no: Formula| Formula::if_less(n, &Formula::ZERO, yes, no);
    *formula = match (op, is_signed(&a), is_signed(&b)) {
        (Op::Mul, true, true) => {
            let operands: Vec<Formula> = vec![a.clone(), b.clone()];
            let signed = Formula::Function { name: "signed_product", from: Rep::Int, to: Rep::Int, operands };
            if_negative(&a, signed.clone(), if a == b { plain } else { if_negative(&b, signed, plain) })
        }
        (Op::Mul, true, false) => if_negative(&a, a.clone().negated().infix(op, b).negated(), plain),
        (Op::Mul, false, true) => if_negative(&b, a.infix(op, b.clone().negated()).negated(), plain),
        (Op::Div, true, _) => if_negative(&a, complement(complement(a.clone()).infix(op, b)), plain),
        (Op::Mod, true, _) => {
            let last: Formula = b.clone().infix(Op::Sub, Formula::Integer(1));
            if_negative(&a, last.infix(Op::Sub, complement(a.clone()).infix(op, b)), plain)
        }
        _ => plain,
    };
}
