//! A core program as a `program` of `proofs/Core.v`.

use super::{Piece, Writer};
use crate::core::{Binding, Clause, Expr, ExprKind, Program, Var, Vars};
use crate::deep::deep;
use crate::reader::Datum;
use std::rc::Rc;

pub struct CoreText<'a> {
    pub writer: &'a mut Writer,
    pub vars: &'a Vars,
    /// The number of each datum that is built before the program starts.
    pub number: &'a mut dyn FnMut(&Rc<Datum>) -> Option<u32>,
}

impl CoreText<'_> {
    pub fn program(&mut self, program: &Program) -> Piece {
        let result: Piece = Piece::word(if program.script { "Printed" } else { "Dropped" });
        let fields: [Piece; 3] = [self.bindings(&program.library), self.expr(&program.body), result];
        self.writer.node("Program", fields)
    }

    fn expr(&mut self, expr: &Expr) -> Piece {
        let (head, fields): (&str, Vec<Piece>) = deep(|| match &expr.kind {
            ExprKind::Constant(constant) => ("Constant", vec![self.writer.constant(constant, &mut *self.number)]),
            ExprKind::Primitive(prim) => ("Constant", vec![self.writer.primitive(*prim)]),
            ExprKind::Var(var) => ("Var", vec![self.var(*var)]),
            ExprKind::If(test, yes, no) => ("If", vec![self.expr(test), self.expr(yes), self.expr(no)]),
            ExprKind::Call(operator, operands) => ("Call", vec![self.expr(operator), self.exprs(operands)]),
            ExprKind::Begin(exprs) => {
                let (effects, last) = exprs.split_at(exprs.len() - 1);
                ("Begin", vec![self.exprs(effects), self.expr(&last[0])])
            }
            ExprKind::Lambda(lambda) => {
                let clauses: Vec<Piece> = lambda.clauses.iter().map(|clause| self.clause(clause)).collect();
                ("Lambda", vec![self.writer.text(lambda.name.as_deref().unwrap_or("")), self.writer.list(clauses)])
            }
            ExprKind::Set(var, value) => ("Assign", vec![self.var(*var), self.expr(value)]),
            ExprKind::Letrec(bindings, body) => ("Letrec", vec![self.bindings(bindings), self.expr(body)]),
            ExprKind::LetrecStar(bindings, body) => ("LetrecStar", vec![self.bindings(bindings), self.expr(body)]),
            ExprKind::WithMark { key, mark, body } => {
                let key: Option<Piece> = key.as_ref().map(|key| self.expr(key));
                ("WithMark", vec![self.writer.option("expr", key), self.expr(mark), self.expr(body)])
            }
            ExprKind::LetMarks { flag, marks, body } => {
                ("LetMarks", vec![self.var(*flag), self.var(*marks), self.expr(body)])
            }
        });
        self.writer.node(head, fields)
    }

    fn exprs(&mut self, exprs: &[Expr]) -> Piece {
        let items: Vec<Piece> = exprs.iter().map(|expr| self.expr(expr)).collect();
        self.writer.list(items)
    }

    fn clause(&mut self, clause: &Clause) -> Piece {
        let required: Vec<Piece> = clause.formals.required.iter().map(|&var| self.var(var)).collect();
        let formals: [Piece; 2] = [self.writer.list(required), self.optional_var(clause.formals.rest)];
        let fields: [Piece; 2] = [self.writer.node("Formals", formals), self.expr(&clause.body)];
        self.writer.node("pair", fields)
    }

    fn bindings(&mut self, bindings: &[Binding]) -> Piece {
        let items = bindings.iter().map(|binding| {
            let fields: [Piece; 2] = [self.optional_var(binding.var), self.expr(&binding.init)];
            self.writer.node("pair", fields)
        });
        let items: Vec<Piece> = items.collect();
        self.writer.list(items)
    }

    fn var(&mut self, var: Var) -> Piece {
        let spelling: Piece = self.writer.text(&*self.vars[var].name);
        let named: Piece = self.writer.node("Named", [Piece::natural(var.0), spelling]);
        self.writer.shared('v', named)
    }

    fn optional_var(&mut self, var: Option<Var>) -> Piece {
        let var: Option<Piece> = var.map(|var| self.var(var));
        self.writer.option("var", var)
    }
}
