//! Arithmetic and comparison on unboxed integers, floats and characters.
//!
//! ```text
//! (+ x 1)  =>  x + 1                                              x is an integer, or no number at all
//!          =>  case x of Int n => Int (n + 1) | _ => add at x one   x is likely to be one
//! ```

use super::Lowering;
use super::operations::Site;
use super::reps::{self, Operand, Value};
use crate::core::types::Types as T;
use crate::ml::build::{call, case, if_else, infix, int, name};
use crate::ml::{Expr, Op, Pattern};
use crate::represent::Rep;
use crate::typed::{Formula, Operator, Taken, Way};

fn operator(operator: Operator) -> Op {
    match operator {
        Operator::Add => Op::Add,
        Operator::Sub => Op::Sub,
        Operator::Mul => Op::Mul,
        Operator::Div => Op::Div,
        Operator::Mod => Op::Mod,
        Operator::Equal => Op::Equal,
        Operator::Less => Op::Less,
        Operator::LessEqual => Op::LessEqual,
        Operator::Greater => Op::Greater,
        Operator::GreaterEqual => Op::GreaterEqual,
    }
}

fn formula(of: &Formula, numbers: &[Expr]) -> Expr {
    let part = |part: &Formula| formula(part, numbers);
    match of {
        Formula::Operand(position) => numbers[*position].clone(),
        Formula::Integer(value) => int(*value),
        Formula::Infix(op, parts) => infix(operator(*op), part(&parts[0]), part(&parts[1])),
        Formula::Function { name, operands, .. } => call(name, operands.iter().map(part).collect()),
        Formula::If(parts) => if_else(part(&parts[0]), part(&parts[1]), part(&parts[2])),
    }
}

impl Lowering<'_> {
    /// The call as `rep`: by the first way whose type the operands have, and otherwise by the runtime.
    pub(super) fn first_that_fits(&mut self, site: &Site, ways: &[Way], rep: Rep) -> Expr {
        let Some((way, others)) = ways.split_first() else {
            let general: Value = self.general(site);
            return self.convert(general, rep);
        };
        let mut tests: Vec<(Expr, Pattern)> = vec![];
        let take = |(operand, &taken): (&Operand, &Taken)| self.take(site, operand, taken, way.rep, &mut tests);
        let numbers: Vec<Expr> = site.operands.iter().zip(&way.operands).map(take).collect();
        let otherwise = |this: &mut Self, ways: &[Way]| this.block(|this| this.first_that_fits(site, ways, rep));
        let mut expr: Expr = self.convert(Value::new(formula(&way.formula, &numbers), way.result), rep);
        let conditions = way.conditions.iter().map(|condition| formula(condition, &numbers));
        if let Some(condition) = conditions.reduce(|first, second| infix(Op::AndAlso, first, second)) {
            expr = if_else(condition, expr, otherwise(self, &[]));
        }
        // Only if the first operand is not of this type can both be of another.
        for (position, (subject, pattern)) in tests.into_iter().enumerate().rev() {
            let fallback: Expr = otherwise(self, if position == 0 { others } else { &[] });
            expr = case(subject, vec![(pattern, expr), (Pattern::Wildcard, fallback)]);
        }
        expr
    }

    fn take(
        &mut self,
        site: &Site,
        operand: &Operand,
        taken: Taken,
        rep: Rep,
        tests: &mut Vec<(Expr, Pattern)>,
    ) -> Expr {
        match taken {
            Taken::Constant(value) if site.prim.result == T::BOOLEAN => self.context.compared_real(value),
            Taken::Constant(value) => self.context.real(value),
            // This is not named, so it is computed only once the other operand has turned out to be a float.
            Taken::Floated => {
                call("real_native", vec![call("float_of_int", vec![self.unboxed(site, operand, Rep::Int, T::NUMBER)])])
            }
            Taken::Sure => self.unboxed(site, operand, rep, if rep == Rep::Char { T::CHAR } else { T::NUMBER }),
            Taken::Guessed => self.speculate(operand, &name(reps::constructor(rep).unwrap_or("Int")), 1, tests),
        }
    }
}
