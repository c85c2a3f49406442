//! What the user wrote where the core language has something else: derived forms, and names of the library.

use super::sketch::let_clause;
use crate::core::{Constant, Expr, ExprKind, Prim, Program, Role, Var, Vars};
use crate::span::{Sources, Span};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use std::rc::Rc;

/// Library procedures that stand for a form or a procedure of another name.
const STAND_INS: [(&str, &str); 3] =
    [("raise-non-continuable", "raise"), ("capture-and-restore", "call/cc"), ("call-guarded", "guard")];

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Form {
    /// The `if` for a clause of the `cond` at this place.
    Cond(Span),
    /// The `let` of a `case`, whose variable the clauses only compare.
    Case(Var),
    /// The `if` for a clause of a `case`, and the data of that clause.
    CaseClause(Var, Vec<String>),
    LetStar,
    /// The call that a `guard` becomes, and its lambdas.
    Guard,
}

/// A transform keeps the place of each expression, so this serves for its terms too.
#[derive(Default)]
pub struct Forms {
    by_span: FxHashMap<Span, Form>,
    names: FxHashMap<Var, Rc<str>>,
    /// The library procedures that only a macro names, each with that macro.
    pub introduced: BTreeMap<Rc<str>, String>,
}

/// The name by which the user knows a procedure of the library.
pub fn known_as(name: &str) -> Option<&'static str> {
    STAND_INS.iter().find(|(own, _)| *own == name).map(|(_, known)| *known)
}

/// The first word of a form.
fn keyword(text: &str) -> Option<&str> {
    text.strip_prefix(['(', '['])?.split(|c: char| c.is_whitespace() || "()[]".contains(c)).next()
}

impl Forms {
    pub fn of(program: &Program, sources: &Sources) -> Forms {
        let mut forms = Forms::default();
        for var in program.library.iter().filter_map(|binding| binding.var) {
            forms.names.extend(known_as(&program.vars[var].name).map(|name| (var, Rc::from(name))));
        }
        program.body.for_each_node(|expr| {
            if sources.is_user(expr.span) {
                forms.note(expr, &program.vars, sources);
            }
        });
        forms
    }

    fn note(&mut self, expr: &Expr, vars: &Vars, sources: &Sources) {
        let text: &str = sources.text(expr.span);
        match (&expr.kind, keyword(text)) {
            (ExprKind::Var(var), None) if vars[*var].role == Role::Library && !text.starts_with(['`', ',', '|']) => {
                self.names.entry(*var).or_insert_with(|| text.into());
            }
            (ExprKind::Var(var), Some(form)) if vars[*var].role == Role::Library => {
                self.introduced.insert(self.name(vars, *var).into(), form.to_owned());
            }
            (ExprKind::If(..), Some("cond")) if !self.by_span.contains_key(&expr.span) => self.note_cond(expr, sources),
            (ExprKind::Call(operator, _), Some("case")) => {
                let_clause(operator)
                    .into_iter()
                    .for_each(|only| self.note_case(expr.span, &only.formals.required, &only.body));
            }
            (ExprKind::Call(..), Some("let*")) => _ = self.by_span.insert(expr.span, Form::LetStar),
            (ExprKind::Call(..), Some("guard")) => _ = self.by_span.insert(expr.span, Form::Guard),
            _ => {}
        }
    }

    /// A later clause is an `if` whose test stands directly after its bracket.
    fn note_cond(&mut self, whole: &Expr, sources: &Sources) {
        let mut rest: &Expr = whole;
        while let ExprKind::If(test, _, no) = &rest.kind {
            let lead: Option<&str> =
                sources.text(rest.span).get(1..test.span.start.saturating_sub(rest.span.start) as usize);
            if !std::ptr::eq(rest, whole) && !lead.is_some_and(|lead| lead.trim().is_empty()) {
                break;
            }
            self.by_span.insert(rest.span, Form::Cond(whole.span));
            rest = no;
        }
    }

    fn note_case(&mut self, whole: Span, vars: &[Var], body: &Expr) {
        let &[key] = vars else { return };
        let (mut rest, mut compared, mut named): (&Expr, usize, usize) = (body, 0, 0);
        while let ExprKind::If(test, _, no) = &rest.kind {
            let mut data: Vec<String> = Vec::new();
            test.for_each_node(|part| data.extend(compared_with(part, key)));
            if data.is_empty() {
                break;
            }
            compared += data.len();
            self.by_span.insert(rest.span, Form::CaseClause(key, data));
            rest = no;
        }
        body.for_each_node(|part| named += usize::from(matches!(part.kind, ExprKind::Var(var) if var == key)));
        if named == compared {
            self.by_span.insert(whole, Form::Case(key));
        }
    }

    pub fn at(&self, span: Span) -> Option<&Form> {
        self.by_span.get(&span)
    }

    /// Whether the `if` at `next` is a later clause of the same `cond` or `case` as the one at `first`.
    pub fn continues(&self, first: Span, next: Span) -> bool {
        match (self.at(first), self.at(next)) {
            (Some(Form::Cond(one)), Some(Form::Cond(other))) => one == other,
            (Some(Form::CaseClause(one, _)), Some(Form::CaseClause(other, _))) => one == other,
            _ => false,
        }
    }

    /// The name by which the user knows a variable.
    pub fn name<'a>(&'a self, vars: &'a Vars, var: Var) -> &'a str {
        self.names.get(&var).unwrap_or(&vars[var].name)
    }

    /// The program with the user's names for the library's variables.
    pub fn renamed(&self, program: &Program) -> Program {
        let mut program: Program = program.clone();
        self.names.iter().for_each(|(var, name)| program.vars[*var].name = name.clone());
        program
    }
}

/// The `datum` of `(eqv? key 'datum)`.
fn compared_with(expr: &Expr, key: Var) -> Option<String> {
    let ExprKind::Call(operator, operands) = &expr.kind else { return None };
    match (&operator.kind, &operands.first()?.kind, &operands.get(1)?.kind) {
        (ExprKind::Primitive(Prim::Eqv), ExprKind::Var(var), ExprKind::Constant(Constant::Datum(datum))) => {
            (*var == key).then(|| datum.to_string())
        }
        _ => None,
    }
}
