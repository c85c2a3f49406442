//! Short ways to build core expressions.

use crate::core::{Clause, Constant, Expr, ExprKind, Formals, Lambda, Prim, Var};
use crate::reader::{Datum, DatumKind, Number};
use crate::span::Span;
use std::rc::Rc;

/// Builds expressions that have this span.
#[derive(Clone, Copy)]
pub struct At(pub Span);

impl At {
    pub fn expr(self, kind: ExprKind) -> Expr {
        Expr { kind, span: self.0 }
    }

    pub fn unspecified(self) -> Expr {
        self.expr(ExprKind::Constant(Constant::Unspecified))
    }

    pub fn datum(self, kind: DatumKind) -> Expr {
        self.expr(ExprKind::Constant(Constant::Datum(Rc::new(Datum { kind, span: self.0 }))))
    }

    pub fn boolean(self, value: bool) -> Expr {
        self.datum(DatumKind::Boolean(value))
    }

    pub fn index(self, index: usize) -> Expr {
        self.datum(DatumKind::Number(Number::Integer(index.into())))
    }

    pub fn var(self, var: Var) -> Expr {
        self.expr(ExprKind::Var(var))
    }

    pub fn set(self, var: Var, value: Expr) -> Expr {
        self.expr(ExprKind::Set(var, Box::new(value)))
    }

    pub fn branch(self, test: Expr, consequent: Expr, alternative: Expr) -> Expr {
        self.expr(ExprKind::If(Box::new(test), Box::new(consequent), Box::new(alternative)))
    }

    pub fn call(self, operator: Expr, operands: Vec<Expr>) -> Expr {
        self.expr(ExprKind::Call(Box::new(operator), operands))
    }

    pub fn primitive(self, prim: Prim, operands: Vec<Expr>) -> Expr {
        self.call(self.expr(ExprKind::Primitive(prim)), operands)
    }

    /// `(begin expression ...)`, for any number of expressions.
    pub fn sequence(self, mut expressions: Vec<Expr>) -> Expr {
        match expressions.len() {
            0 => self.unspecified(),
            1 => expressions.remove(0),
            _ => self.expr(ExprKind::Begin(expressions)),
        }
    }

    pub fn procedure(self, clauses: Vec<Clause>) -> Expr {
        self.expr(ExprKind::Lambda(Box::new(Lambda { name: None, clauses, is_let: false, part: None })))
    }

    pub fn lambda(self, required: Vec<Var>, body: Expr) -> Expr {
        self.procedure(vec![Clause { formals: Formals { required, rest: None }, body }])
    }

    /// `(let ((var init) ...) body)` => `((lambda (var ...) body) init ...)`
    pub fn bind(self, required: Vec<Var>, inits: Vec<Expr>, body: Expr) -> Expr {
        if required.is_empty() {
            return body;
        }
        let clauses: Vec<Clause> = vec![Clause { formals: Formals { required, rest: None }, body }];
        self.call(
            self.expr(ExprKind::Lambda(Box::new(Lambda { name: None, clauses, is_let: true, part: None }))),
            inits,
        )
    }

    /// Evaluates `body` with `formals` bound to the values of `producer`.
    pub fn receive(self, formals: Formals, producer: Expr, body: Expr) -> Expr {
        let consumer: Expr = self.procedure(vec![Clause { formals, body }]);
        self.primitive(Prim::Apply, vec![consumer, self.primitive(Prim::ValuesToList, vec![producer])])
    }
}

/// Gives `init` the name of its variable, if it is a lambda.
pub fn named(name: &Rc<str>, mut init: Expr) -> Expr {
    if let ExprKind::Lambda(lambda) = &mut init.kind {
        lambda.name.get_or_insert_with(|| name.clone());
    }
    init
}
