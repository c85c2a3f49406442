//! Going through the parts of an expression.

use super::{Expr, ExprKind};

/// The body of both `for_each_child`s, which differ only in how they borrow.
macro_rules! each_child {
    ($kind:expr, $visit:ident, $iter:ident $(, $mutable:tt)?) => {
        match $kind {
            ExprKind::Constant(_) | ExprKind::Var(_) | ExprKind::Primitive(_) => {}
            ExprKind::If(test, consequent, alternative) => {
                $visit(test);
                $visit(consequent);
                $visit(alternative);
            }
            ExprKind::Call(operator, operands) => {
                $visit(operator);
                operands.$iter().for_each($visit);
            }
            ExprKind::Begin(expressions) => expressions.$iter().for_each($visit),
            ExprKind::Lambda(lambda) => lambda.clauses.$iter().for_each(|clause| $visit(&$($mutable)? clause.body)),
            ExprKind::Set(_, inner) | ExprKind::LetMarks { body: inner, .. } => $visit(inner),
            ExprKind::Letrec(bindings, body) | ExprKind::LetrecStar(bindings, body) => {
                bindings.$iter().for_each(|binding| $visit(&$($mutable)? binding.init));
                $visit(body);
            }
            ExprKind::WithMark { key, mark, body } => {
                key.$iter().for_each(|key| $visit(key));
                $visit(mark);
                $visit(body);
            }
        }
    };
}

impl Expr {
    /// Visits the expressions directly inside this one, from left to right.
    pub fn for_each_child<'e>(&'e self, mut visit: impl FnMut(&'e Expr)) {
        each_child!(&self.kind, visit, iter)
    }

    pub fn for_each_child_mut(&mut self, mut visit: impl FnMut(&mut Expr)) {
        each_child!(&mut self.kind, visit, iter_mut, mut)
    }

    /// Visits this expression and every one inside it, from left to right and each before its parts.
    pub fn for_each_node<'e>(&'e self, mut visit: impl FnMut(&'e Expr)) {
        let mut stack: Vec<&Expr> = vec![self];
        while let Some(expr) = stack.pop() {
            visit(expr);
            let first: usize = stack.len();
            expr.for_each_child(|child| stack.push(child));
            stack[first..].reverse();
        }
    }
}
