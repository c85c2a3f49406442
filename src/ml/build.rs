//! Short ways to build ML trees.

use super::{Decl, Expr, Name, Op, Pattern, Type};
use num_bigint::BigInt;

/// A name of the runtime.
pub fn name(text: &str) -> Name {
    Name { text: text.into(), id: 0 }
}

/// A variable of the runtime.
pub fn global(text: &str) -> Expr {
    Expr::Var(name(text))
}

pub fn var(name: &Name) -> Expr {
    Expr::Var(name.clone())
}

/// Calls a function of the runtime.
pub fn call(function: &str, args: Vec<Expr>) -> Expr {
    app(global(function), args)
}

/// Applies `function`, to `()` if there are no arguments.
pub fn app(function: Expr, args: Vec<Expr>) -> Expr {
    Expr::App(Box::new(function), if args.is_empty() { vec![unit()] } else { args })
}

/// A curried function, of `()` if there are no parameters.
pub fn lambda(params: Vec<Name>, body: Expr) -> Expr {
    Expr::Fn(parameters(params), Box::new(body))
}

pub fn parameters(params: Vec<Name>) -> Vec<Pattern> {
    if params.is_empty() { vec![Pattern::Tuple(vec![])] } else { params.into_iter().map(Pattern::Var).collect() }
}

pub fn con(constructor: &str, fields: Vec<Expr>) -> Expr {
    Expr::Con(name(constructor), fields)
}

pub fn con_pattern(constructor: &str, fields: Vec<Pattern>) -> Pattern {
    Pattern::Con(name(constructor), fields)
}

pub fn int(value: impl Into<BigInt>) -> Expr {
    Expr::Int(value.into())
}

pub fn string(text: &str) -> Expr {
    Expr::String(text.as_bytes().into())
}

pub fn unit() -> Expr {
    Expr::Tuple(vec![])
}

pub fn infix(op: Op, left: Expr, right: Expr) -> Expr {
    Expr::Infix(op, Box::new(left), Box::new(right))
}

pub fn new_ref(value: Expr) -> Expr {
    Expr::Ref(Box::new(value))
}

pub fn deref(cell: Expr) -> Expr {
    Expr::Deref(Box::new(cell))
}

pub fn if_else(test: Expr, yes: Expr, no: Expr) -> Expr {
    Expr::If(Box::new(test), Box::new(yes), Box::new(no))
}

pub fn case(subject: Expr, arms: Vec<(Pattern, Expr)>) -> Expr {
    Expr::Case(Box::new(subject), arms)
}

pub fn val(name: Name, value: Expr) -> Decl {
    Decl::Val(Pattern::Var(name), None, value)
}

/// `let decls in body end`, or just `body` if there are none.
pub fn let_in(decls: Vec<Decl>, body: Expr) -> Expr {
    if decls.is_empty() { body } else { Expr::Let(decls, Box::new(body)) }
}

pub fn named_type(name: &str, args: Vec<Type>) -> Type {
    Type::Named(name.into(), args)
}

/// Stands where control never arrives.
pub fn unreachable() -> Expr {
    Expr::Raise(Box::new(con("Bind", vec![])))
}
