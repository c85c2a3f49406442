//! Which calls may return more than once, judged from the text alone.
//!
//! `letrec` has to know before any flow analysis can run: a variable whose init can be re-entered is
//! assigned again, and so needs a location.

use crate::core::{Binding, Expr, ExprKind, Prim, Program, Var, Vars};
use crate::deep::deep;
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Debug, Default)]
pub struct Reentry {
    names_call_cc: bool,
    /// Whether the program sets or reads continuation marks.
    pub uses_marks: bool,
    /// Defined procedures that call only primitives and each other.
    harmless: FxHashSet<Var>,
    /// For each operator, the defined procedures that call it. `None` is any that is not a variable.
    callers: FxHashMap<Option<Var>, Vec<Var>>,
}

enum Operator {
    Harmless,
    Named(Var),
    Unknown,
}

fn classify(operator: &Expr) -> Operator {
    match &operator.kind {
        ExprKind::Primitive(prim) if !prim.is_control() => Operator::Harmless,
        ExprKind::Lambda(lambda) if lambda.is_let => Operator::Harmless,
        ExprKind::Var(var) => Operator::Named(*var),
        ExprKind::Letrec(_, body) | ExprKind::LetrecStar(_, body) => match body.kind {
            ExprKind::Var(var) => Operator::Named(var),
            _ => Operator::Unknown,
        },
        _ => Operator::Unknown,
    }
}

impl Reentry {
    pub fn of(program: &Program) -> Reentry {
        let mut reentry = Reentry::default();
        reentry.bindings(&program.library, None, &program.vars);
        reentry.expr(&program.body, None, &program.vars);
        let is_harmless = |callee: &Option<Var>| callee.is_some_and(|var| reentry.harmless.contains(&var));
        let mut pending: Vec<Option<Var>> = reentry.callers.keys().copied().filter(|key| !is_harmless(key)).collect();
        while let Some(callee) = pending.pop() {
            for caller in reentry.callers.remove(&callee).unwrap_or_default() {
                if reentry.harmless.remove(&caller) {
                    pending.push(Some(caller));
                }
            }
        }
        reentry
    }

    /// Whether a call of `operator` may capture its continuation.
    pub fn may_capture(&self, operator: &Expr) -> bool {
        self.names_call_cc
            && match classify(operator) {
                Operator::Harmless => false,
                Operator::Named(var) => !self.harmless.contains(&var),
                Operator::Unknown => true,
            }
    }

    fn bindings(&mut self, bindings: &[Binding], within: Option<Var>, vars: &Vars) {
        for Binding { var, init } in bindings {
            match (var, &init.kind) {
                (Some(var), ExprKind::Lambda(lambda)) if !vars[*var].assigned => {
                    self.harmless.insert(*var);
                    lambda.clauses.iter().for_each(|clause| self.expr(&clause.body, Some(*var), vars));
                }
                _ => self.expr(init, within, vars),
            }
        }
    }

    /// `within` is the defined procedure whose call evaluates `expr`.
    fn expr(&mut self, expr: &Expr, within: Option<Var>, vars: &Vars) {
        deep(|| match &expr.kind {
            ExprKind::Primitive(prim) => self.names_call_cc |= *prim == Prim::CallCc,
            ExprKind::Call(operator, _) => {
                match classify(operator) {
                    Operator::Harmless => {}
                    Operator::Named(callee) => self.callers.entry(Some(callee)).or_default().extend(within),
                    Operator::Unknown => self.callers.entry(None).or_default().extend(within),
                }
                expr.for_each_child(|part| self.expr(part, within, vars));
            }
            ExprKind::Lambda(lambda) => {
                let within = within.filter(|_| lambda.is_let);
                lambda.clauses.iter().for_each(|clause| self.expr(&clause.body, within, vars));
            }
            ExprKind::Letrec(bindings, body) | ExprKind::LetrecStar(bindings, body) => {
                self.bindings(bindings, within, vars);
                self.expr(body, within, vars);
            }
            _ => {
                self.uses_marks |= matches!(expr.kind, ExprKind::WithMark { .. } | ExprKind::LetMarks { .. });
                expr.for_each_child(|part| self.expr(part, within, vars));
            }
        });
    }
}
