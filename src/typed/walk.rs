//! Going through a typed expression.

use super::tree::{Binding, Continuation, Expr, Kind};
use crate::core::Var;

/// How an expression stands in the one around it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Position {
    /// It is evaluated, and then the outer one goes on.
    Operand,
    /// The outer one has its value.
    Tail,
    /// It is the body of this function.
    Function(Var),
    /// It is the body of a closure or of a continuation.
    Closure,
}

impl Continuation {
    fn body_mut(&mut self) -> Option<&mut Expr> {
        if let Continuation::Code(_, body, _) = self { Some(body) } else { None }
    }
}

impl Expr {
    /// The expressions directly inside this one.
    pub fn children_mut(&mut self) -> Vec<(Position, &mut Expr)> {
        use Position::{Closure, Function, Operand, Tail};
        match &mut self.kind {
            Kind::Constant(..) | Kind::Var(_) | Kind::Primitive(_) | Kind::Unreachable => vec![],
            Kind::Set(_, inner)
            | Kind::Coerce(inner)
            | Kind::Named(_, inner)
            | Kind::Stamped(_, inner)
            | Kind::Jump(_, inner)
            | Kind::Escape(_, inner)
            | Kind::Print(inner)
            | Kind::Watch(_, inner) => vec![(Operand, inner)],
            Kind::Block(bindings, body) => {
                let mut children: Vec<(Position, &mut Expr)> = vec![];
                for binding in bindings {
                    match binding {
                        Binding::Variable(_, init) => children.extend(init.as_mut().map(|init| (Operand, init))),
                        Binding::Effect(effect) => children.push((Operand, effect)),
                        Binding::Functions { functions, .. } => {
                            children.extend(functions.iter_mut().map(|(var, code)| (Function(*var), &mut code.body)))
                        }
                        Binding::Continuation(_, k) => children.extend(k.body_mut().map(|body| (Closure, body))),
                    }
                }
                children.push((Tail, body));
                children
            }
            Kind::If(parts) | Kind::Match(_, parts) => [Operand, Tail, Tail].into_iter().zip(&mut **parts).collect(),
            Kind::Operate(_, _, operands) => operands.iter_mut().map(|operand| (Operand, operand)).collect(),
            Kind::Call(call) => {
                let k = call.k.as_mut().and_then(Continuation::body_mut).map(|body| (Closure, body));
                call.operands.iter_mut().map(|operand| (Operand, operand)).chain(k).collect()
            }
            Kind::Closure(code) => vec![(Closure, &mut code.body)],
            Kind::Clauses(_, clauses) => clauses.iter_mut().map(|code| (Closure, &mut code.body)).collect(),
            Kind::Capture(k) => Vec::from_iter(k.body_mut().map(|body| (Closure, body))),
        }
    }
}
