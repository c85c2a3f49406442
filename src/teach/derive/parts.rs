//! What `one-pass` asks of each part of a program, which decides its rule and whether it takes a step.

use crate::core::{Expr, ExprKind, Prim, Program, Var};
use crate::teach::notation::sketch::let_clause;
use crate::term::{self, Variables};
use rustc_hash::FxHashSet;

type Set = FxHashSet<*const Expr>;

pub struct Parts<'p> {
    /// Every expression, each before its parts.
    pub nodes: Vec<&'p Expr>,
    /// Those that call a procedure other than a primitive.
    serious: Set,
    /// The program and the bodies of its procedures.
    bodies: Set,
    /// Those in tail position, and those whose continuation is a variable.
    tail: Set,
    named: Set,
    variables: Variables,
}

/// The parts of `expr` that have its continuation.
pub fn last_parts(expr: &Expr) -> Vec<&Expr> {
    match &expr.kind {
        ExprKind::If(_, yes, no) => vec![yes, no],
        ExprKind::Begin(exprs) => Vec::from_iter(exprs.last()),
        ExprKind::Call(operator, _) => Vec::from_iter(let_clause(operator).map(|clause| &clause.body)),
        ExprKind::Letrec(_, body)
        | ExprKind::LetrecStar(_, body)
        | ExprKind::WithMark { body, .. }
        | ExprKind::LetMarks { body, .. } => vec![body],
        _ => Vec::new(),
    }
}

impl<'p> Parts<'p> {
    pub fn of(program: &'p Program) -> Parts<'p> {
        let mut nodes: Vec<&Expr> = Vec::new();
        program.body.for_each_node(|expr| nodes.push(expr));
        let lambdas = nodes.iter().filter_map(|expr| match &expr.kind {
            ExprKind::Lambda(lambda) if !lambda.is_let => Some(lambda),
            _ => None,
        });
        let clauses = lambdas.flat_map(|lambda| &lambda.clauses).map(|clause| &clause.body);
        let bodies: Set = clauses.chain([&program.body]).map(std::ptr::from_ref).collect();
        let mut parts = Parts {
            serious: serious(&nodes),
            tail: bodies.clone(),
            named: bodies.clone(),
            bodies,
            variables: term::from_core(program).vars,
            nodes: Vec::new(),
        };
        for &expr in &nodes {
            let last: Vec<&Expr> = last_parts(expr);
            let is_mark: bool = matches!(expr.kind, ExprKind::WithMark { .. } | ExprKind::LetMarks { .. });
            let joins: bool = last.len() > 1 && last.iter().any(|arm| parts.is_serious(arm));
            let (is_tail, is_named) = (parts.is_tail(expr), parts.is_named(expr));
            let last = last.into_iter().map(std::ptr::from_ref);
            parts.tail.extend(last.clone().filter(|_| is_tail || is_mark));
            parts.named.extend(last.filter(|_| joins || is_named && (is_tail || !is_mark)));
        }
        Parts { nodes, ..parts }
    }

    pub fn is_serious(&self, expr: &Expr) -> bool {
        self.serious.contains(&std::ptr::from_ref(expr))
    }

    pub fn is_tail(&self, expr: &Expr) -> bool {
        self.tail.contains(&std::ptr::from_ref(expr))
    }

    pub fn is_named(&self, expr: &Expr) -> bool {
        self.named.contains(&std::ptr::from_ref(expr))
    }

    pub fn has_location(&self, var: Var) -> bool {
        self.variables.has_location(var)
    }

    /// Whether it makes no difference when it is evaluated.
    pub fn is_atom(&self, expr: &Expr) -> bool {
        match expr.kind {
            ExprKind::Var(var) => !self.has_location(var),
            ExprKind::Constant(_) | ExprKind::Primitive(_) | ExprKind::Lambda(_) => true,
            _ => false,
        }
    }

    /// Whether `call/cc` of this becomes a `let`.
    pub fn is_inlined(&self, receiver: &Expr) -> bool {
        let ExprKind::Lambda(lambda) = &receiver.kind else { return false };
        matches!(&lambda.clauses[..], [only]
            if matches!((&only.formals.required[..], only.formals.rest), (&[var], None) if !self.has_location(var)))
    }

    /// A trivial part stays as it is, unless the continuation goes inside it.
    pub fn takes_step(&self, expr: &Expr) -> bool {
        self.bodies.contains(&std::ptr::from_ref(expr))
            || self.is_serious(expr)
            || self.is_named(expr) && !last_parts(expr).is_empty()
    }
}

fn serious(nodes: &[&Expr]) -> Set {
    let mut serious: Set = Set::default();
    for &expr in nodes.iter().rev() {
        let has = |part: &Expr| serious.contains(&std::ptr::from_ref(part));
        let mut is_serious: bool = match &expr.kind {
            ExprKind::Lambda(_) => continue,
            ExprKind::Call(operator, operands) => match (&operator.kind, let_clause(operator)) {
                (_, Some(clause)) => has(&clause.body),
                (ExprKind::Primitive(prim), _) => is_called(*prim, operands.len()),
                _ => true,
            },
            _ => false,
        };
        expr.for_each_child(|part| is_serious |= has(part));
        serious.extend(is_serious.then_some(std::ptr::from_ref(expr)));
    }
    serious
}

/// Whether a call of a primitive is a call like any other.
fn is_called(prim: Prim, operands: usize) -> bool {
    prim.is_control() || !prim.accepts(operands)
}
