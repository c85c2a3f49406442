//! The form of an answer: every call is a tail call, and every way through a procedure uses its continuation.
//!
//! A call is *serious* unless it is of a standard procedure, or of one of the answer's that makes no serious call.

use super::pairing::{Pairing, Procedure, arity, procedures, record_procedures};
use super::{Finding, Text};
use crate::core::types::Types;
use crate::core::{Clause, Constant, Expr, ExprKind, Lambda, Prim, Program, Role, Var};
use crate::deep::deep;
use crate::diagnostic::{Diagnostic, Severity, quoted};
use crate::span::Span;
use crate::teach::Forms;
use crate::teach::derive::last_parts;
use crate::teach::notation::sketch::let_clause;
use rustc_hash::FxHashSet;

/// Library procedures that call the argument at this position, and wait for it to return.
const HIGHER_ORDER: [(&str, usize); 19] = [
    ("map", 0),
    ("for-each", 0),
    ("vector-map", 0),
    ("vector-for-each", 0),
    ("string-map", 0),
    ("string-for-each", 0),
    ("filter", 0),
    ("remove", 0),
    ("fold", 0),
    ("fold-left", 0),
    ("fold-right", 0),
    ("reduce", 0),
    ("append-map", 0),
    ("any", 0),
    ("every", 0),
    ("call-with-values", 0),
    ("dynamic-wind", 1),
    ("with-exception-handler", 1),
    ("guard", 1),
];

pub fn findings(source: Text<'_>, answer: Text<'_>, pairing: &Pairing<'_>) -> Vec<Finding> {
    let all: Vec<Procedure> = procedures(answer);
    let converted: Vec<Var> = pairing.pairs.iter().filter_map(|pair| Some(pair.converted()?.var)).collect();
    let mut shape = Shape {
        program: answer.program,
        forms: Forms::of(answer.program, answer.sources),
        simple: record_procedures(answer.program).collect(),
        may_escape: captures(source),
        live: Vec::new(),
        findings: Vec::new(),
    };
    let helpers: Vec<&Procedure> = all.iter().filter(|one| !converted.contains(&one.var)).collect();
    while let Some(next) = helpers.iter().find(|one| !shape.simple.contains(&one.var) && shape.is_simple(one.lambda)) {
        shape.simple.insert(next.var);
    }
    // What the converted procedures do not reach is no part of the answer, and nor is a copy of the source.
    let is_copy = |one: &&Procedure| {
        pairing.pairs.iter().any(|pair| pair.source.name == one.name && arity(&pair.source) == arity(one))
    };
    let copies: Vec<Var> =
        all.iter().filter(is_copy).map(|one| one.var).filter(|var| !converted.contains(var)).collect();
    let (mut reached, mut done): (Vec<Var>, usize) = (converted, 0);
    while let Some(procedure) = reached.get(done).and_then(|var| all.iter().find(|one| one.var == *var)) {
        procedure.init.for_each_node(|expr| match expr.kind {
            ExprKind::Var(var) if !reached.contains(&var) && all.iter().any(|one| one.var == var) => reached.push(var),
            _ => {}
        });
        if !shape.simple.contains(&procedure.var) && !copies.contains(&procedure.var) {
            shape.procedure(procedure.lambda, true);
        }
        done += 1;
    }
    shape.findings
}

/// Whether the source has `call/cc` or a handler, whose CPS is right to ignore a continuation.
fn captures(Text { program, .. }: Text<'_>) -> bool {
    let mut found: bool = false;
    for root in program.library.iter().map(|binding| &binding.init).chain([&program.body]) {
        root.for_each_node(|expr| found |= matches!(expr.kind, ExprKind::Primitive(Prim::CallCc)));
    }
    found
}

struct Shape<'p> {
    program: &'p Program,
    forms: Forms,
    /// The answer's procedures that may be called as primitives are.
    simple: FxHashSet<Var>,
    may_escape: bool,
    /// The present procedure's continuation, and then the variables that hold it.
    live: Vec<Var>,
    findings: Vec<Finding>,
}

impl<'p> Shape<'p> {
    fn note(&mut self, kind: &'static str, diagnostic: Diagnostic) {
        if !self.findings.iter().any(|one| one.kind == kind && one.diagnostic.span == diagnostic.span) {
            self.findings.push(Finding { kind, diagnostic });
        }
    }

    fn library_name(&self, operator: &Expr) -> Option<&str> {
        match operator.kind {
            ExprKind::Primitive(prim) => Some(prim.name),
            ExprKind::Var(var) if self.program.vars[var].role == Role::Library => {
                Some(self.forms.name(&self.program.vars, var))
            }
            _ => None,
        }
    }

    /// Whether the value of `expr` is a procedure that returns without a serious call.
    fn is_direct(&self, expr: &Expr) -> bool {
        match &expr.kind {
            ExprKind::Lambda(lambda) => self.is_simple(lambda),
            ExprKind::Var(var) if self.simple.contains(var) => true,
            _ => self.library_name(expr).is_some_and(|name| name != "call/cc"),
        }
    }

    fn is_simple(&self, lambda: &Lambda) -> bool {
        let mut is_simple: bool = true;
        for clause in &lambda.clauses {
            clause.body.for_each_node(|expr| is_simple &= !self.is_serious(expr));
        }
        is_simple
    }

    /// The procedure that a call gives to the library, to be called in direct style.
    fn given<'e>(&self, operator: &Expr, operands: &'e [Expr]) -> Option<&'e Expr> {
        let name: &str = self.library_name(operator)?;
        operands.get(HIGHER_ORDER.iter().find(|(own, _)| *own == name)?.1)
    }

    fn is_serious(&self, expr: &Expr) -> bool {
        let ExprKind::Call(operator, operands) = &expr.kind else { return false };
        match (&operator.kind, operands.first()) {
            (ExprKind::Lambda(_), _) => false,
            (ExprKind::Primitive(Prim::Apply), Some(first)) => {
                !matches!(first.kind, ExprKind::Lambda(_)) && !self.is_direct(first)
            }
            _ => !self.is_direct(operator),
        }
    }

    fn mentions_continuation(&self, root: &Expr) -> bool {
        let mut found: bool = false;
        root.for_each_node(|expr| found |= matches!(expr.kind, ExprKind::Var(var) if self.live.contains(&var)));
        found
    }

    fn continuation(&self) -> String {
        let name = |var: &Var| format!("the continuation {}", quoted(&self.program.vars[*var].name));
        self.live.first().map_or_else(|| "the continuation".to_owned(), name)
    }

    /// A lambda whose last parameter `is_own` continuation, or else may be.
    fn procedure(&mut self, lambda: &'p Lambda, is_own: bool) {
        for Clause { formals, body } in &lambda.clauses {
            let outer: Vec<Var> = self.live.clone();
            self.live.truncate(if is_own { 0 } else { outer.len() });
            self.live.extend(formals.vars().last());
            self.tail(body);
            self.live = outer;
        }
    }

    /// The initial value of a variable, which holds the continuation if it names that.
    fn binding(&mut self, var: Option<Var>, init: &'p Expr) {
        self.live.extend(var.filter(|_| self.mentions_continuation(init)));
        match &init.kind {
            ExprKind::Lambda(_) if var.is_some_and(|var| self.simple.contains(&var)) => {}
            ExprKind::Lambda(lambda) => self.procedure(lambda, false),
            _ => self.operand(init),
        }
    }

    /// Looks at all of `expr` but the parts that have its continuation, and gives those.
    fn first_parts(&mut self, expr: &'p Expr) -> Vec<&'p Expr> {
        let mut bindings: Vec<(Option<Var>, &Expr)> = Vec::new();
        let mut last: Vec<&Expr> = last_parts(expr);
        match &expr.kind {
            ExprKind::Letrec(all, _) | ExprKind::LetrecStar(all, _) => {
                bindings.extend(all.iter().map(|one| (one.var, &one.init)))
            }
            ExprKind::Call(operator, operands) => match (&operator.kind, let_clause(operator), &operands[..]) {
                (_, Some(clause), _) => bindings.extend(clause.formals.vars().map(Some).zip(operands)),
                (ExprKind::Lambda(lambda), ..) => {
                    let message: &str = "this is an administrative redex";
                    let hint: &str = "put the argument in place of the parameter, or name it with `let`";
                    self.note("redex", Diagnostic::warning(expr.span, message).with_hint(hint));
                    bindings.extend(
                        lambda.clauses.iter().take(1).flat_map(|one| one.formals.vars().map(Some).zip(operands)),
                    );
                    last.extend(lambda.clauses.iter().map(|clause| &clause.body));
                }
                // What `let-values` becomes.
                (ExprKind::Primitive(Prim::Apply), _, [Expr { kind: ExprKind::Lambda(lambda), .. }, values]) => {
                    self.operand(values);
                    last.extend(lambda.clauses.iter().map(|clause| &clause.body));
                }
                _ => self.call(expr, operator, operands),
            },
            _ => expr.for_each_child(|part| {
                if !last.iter().any(|one| std::ptr::eq(*one, part)) {
                    self.operand(part);
                }
            }),
        }
        for &(var, init) in &bindings {
            let is_simple: bool = matches!(&init.kind, ExprKind::Lambda(lambda) if self.is_simple(lambda));
            self.simple.extend(var.filter(|_| is_simple && self.is_only_called(var, expr)));
            self.live.extend(var.filter(|_| self.mentions_continuation(init)));
        }
        bindings.into_iter().for_each(|(var, init)| self.binding(var, init));
        last
    }

    /// Whether `scope` never passes the variable to a serious call, as it would a continuation.
    fn is_only_called(&self, var: Option<Var>, scope: &Expr) -> bool {
        let mut is_passed: bool = false;
        scope.for_each_node(|expr| {
            if let ExprKind::Call(_, operands) = &expr.kind {
                let is_last = |last: &Expr| matches!(last.kind, ExprKind::Var(own) if Some(own) == var);
                is_passed |= operands.last().is_some_and(is_last) && self.is_serious(expr);
            }
        });
        !is_passed
    }

    fn call(&mut self, expr: &'p Expr, operator: &'p Expr, operands: &'p [Expr]) {
        let given: Option<&Expr> = self.given(operator, operands);
        let name: String = quoted(self.library_name(operator).unwrap_or(""));
        if given.is_some_and(|procedure| !self.is_direct(procedure)) {
            let message: String =
                format!("{name} waits for the procedure that it calls, so that call is not in tail position");
            let hint: String = format!("write a version of {name} that takes a continuation");
            self.note("not-tail", Diagnostic::error(expr.span, message).with_hint(hint));
        } else if self.library_name(operator) == Some("call/cc") {
            let hint: &str = "the continuation is in a variable already: pass on a procedure that calls it";
            self.note("call/cc", Diagnostic::error(expr.span, "CPS has no need of `call/cc`").with_hint(hint));
        }
        let is_to_continuation: bool =
            matches!(operator.kind, ExprKind::Var(var) if self.live.contains(&var)) && operands.len() == 1;
        self.operand(operator);
        for (index, operand) in operands.iter().enumerate() {
            match &operand.kind {
                _ if given.is_some_and(|given| std::ptr::eq(given, operand))
                    && matches!(operand.kind, ExprKind::Lambda(_)) => {}
                ExprKind::Lambda(lambda)
                    if index + 1 == operands.len() && self.is_serious(expr) && !is_to_continuation =>
                {
                    self.eta(lambda, operand.span);
                    lambda.clauses.iter().for_each(|clause| self.tail(&clause.body));
                }
                _ => self.operand(operand),
            }
        }
    }

    /// `(lambda (v) (k v))`
    fn eta(&mut self, lambda: &Lambda, span: Span) {
        if let [Clause { formals, body: Expr { kind: ExprKind::Call(operator, operands), .. } }] = &lambda.clauses[..]
            && let (&[own], ExprKind::Var(k), [Expr { kind: ExprKind::Var(passed), .. }]) =
                (&formals.required[..], &operator.kind, &operands[..])
            && own == *passed
            && self.live.contains(k)
        {
            let hint: String =
                format!("pass {} itself, so that a tail call takes no space", quoted(&self.program.vars[*k].name));
            self.note("redex", Diagnostic::warning(span, "this continuation only passes its value on").with_hint(hint));
        }
    }

    /// An expression whose value is waited for.
    fn operand(&mut self, expr: &'p Expr) {
        if let ExprKind::Lambda(lambda) = &expr.kind {
            return self.procedure(lambda, lambda.clauses.iter().all(|clause| clause.formals.required.len() > 1));
        }
        if self.is_serious(expr) {
            let hint: &str = "make this call first, and move what waits for its value into its continuation";
            self.note("not-tail", Diagnostic::error(expr.span, "this call is not in tail position").with_hint(hint));
        }
        deep(|| self.first_parts(expr).into_iter().for_each(|part| self.operand(part)));
    }

    fn tail(&mut self, expr: &'p Expr) {
        if let ExprKind::Lambda(_) = expr.kind {
            self.operand(expr);
            return self.ending(expr);
        }
        let count: usize = self.live.len();
        let last: Vec<&Expr> = deep(|| self.first_parts(expr));
        if last.is_empty() {
            self.ending(expr);
        }
        last.into_iter().for_each(|part| deep(|| self.tail(part)));
        self.live.truncate(count);
    }

    /// The last thing that a procedure does.
    fn ending(&mut self, expr: &'p Expr) {
        let k: String = self.continuation();
        let operator: Option<&Expr> = if let ExprKind::Call(operator, _) = &expr.kind { Some(operator) } else { None };
        let never_returns = |operator: &Expr| {
            matches!(operator.kind, ExprKind::Primitive(prim) if prim.result == Types::NEVER)
                || self.library_name(operator) == Some("exit")
        };
        // A fault inside it is the one to mend first.
        let mut faults = self.findings.iter().map(|one| &one.diagnostic).filter(|one| one.severity == Severity::Error);
        let inner: bool = faults.any(|one| expr.span.start <= one.span.start && one.span.end <= expr.span.end);
        if operator.is_some_and(never_returns) || inner && (self.is_serious(expr) || self.mentions_continuation(expr)) {
            return;
        }
        let diagnostic: Diagnostic = match &expr.kind {
            ExprKind::Constant(Constant::Unspecified) => {
                Diagnostic::error(expr.span, format!("if no test here is true, {k} is dropped"))
                    .with_hint("add an `else`, or a second arm, that calls it")
            }
            _ if !self.is_serious(expr) => {
                Diagnostic::error(expr.span, format!("this value is returned, and {k} is dropped"))
                    .with_hint("pass the value to the continuation")
            }
            _ if self.mentions_continuation(expr) => return,
            _ if self.may_escape => Diagnostic::warning(expr.span, format!("this call drops {k}"))
                .with_hint("that is right only where the source throws"),
            _ => Diagnostic::error(expr.span, format!("this call drops {k}"))
                .with_hint("pass it on, or pass a continuation that calls it"),
        };
        self.note("dropped", diagnostic);
    }
}
