//! Core expressions on one line, with as much detail as fits: `(if (< n 2) n (+ (fib …) (fib …)))`.

use super::code::{Look, printable};
use super::forms::{Form, Forms};
use super::lambda;
use super::layout::{Node, Shape};
use super::names::symbol;
use crate::core::{self, Binding, Clause, Constant, Expr, ExprKind, Formals, Var, Vars};
use unicode_width::UnicodeWidthStr;

/// More items than this in one list, or levels than this, are never shown.
const MOST_ITEMS: usize = 12;
const MOST_LEVELS: usize = 8;

/// Stands for the hole in the text of a sketch. No other control character can be there.
pub const HOLE: char = '\0';

/// An S-expression whose expressions are opened only when they are written.
pub enum Sketch<'p> {
    Word(String),
    Expr(&'p Expr),
    List(Vec<Sketch<'p>>),
    Hole,
}

impl<'p> Sketch<'p> {
    pub fn word(text: &str) -> Sketch<'p> {
        Sketch::Word(text.to_owned())
    }

    /// The first few of `items`.
    pub fn list(items: impl IntoIterator<Item = Sketch<'p>>) -> Sketch<'p> {
        let mut items: Vec<Sketch> = items.into_iter().take(MOST_ITEMS + 1).collect();
        if items.len() > MOST_ITEMS {
            items[MOST_ITEMS] = Sketch::word("…");
        }
        Sketch::List(items)
    }

    pub fn form(keyword: &str, items: impl IntoIterator<Item = Sketch<'p>>) -> Sketch<'p> {
        Sketch::list(std::iter::once(Sketch::word(keyword)).chain(items))
    }
}

/// The clause of a call's operator, if the user wrote the call as a `let`.
pub fn let_clause(operator: &Expr) -> Option<&Clause> {
    match &operator.kind {
        ExprKind::Lambda(lambda) if lambda.is_let => lambda.clauses.first().filter(|only| only.formals.rest.is_none()),
        _ => None,
    }
}

/// Whether a `letrec*` is the definitions of the program, which no one form stands for.
pub fn is_top_level(expr: &Expr) -> bool {
    expr.span.start == expr.span.end
}

#[derive(Clone, Copy)]
pub struct Sketcher<'p> {
    pub vars: &'p Vars,
    pub forms: &'p Forms,
}

impl<'p> Sketcher<'p> {
    pub fn expr(self, expr: &'p Expr, width: usize) -> String {
        self.text(&Sketch::Expr(expr), width)
    }

    /// As [`Sketcher::expr`], in the λ-calculus.
    pub fn in_lambda_calculus(self, expr: &'p Expr, width: usize) -> String {
        let attempt = |levels: usize| {
            let fits: bool = levels == 1 || self.write(&Sketch::Expr(expr), levels, 2 * width, &mut String::new());
            fits.then(|| lambda::expression(self.node(Sketch::Expr(expr), levels)).abridged(usize::MAX, &|_| None))
        };
        (1..=MOST_LEVELS)
            .rev()
            .find_map(|levels| attempt(levels).filter(|text| levels == 1 || text.width() <= width))
            .unwrap_or_default()
    }

    fn node(self, sketch: Sketch<'p>, levels: usize) -> Node {
        match sketch {
            Sketch::Expr(expr) => match self.open(expr) {
                Sketch::List(_) if levels == 0 => Node::atom("…", Look::default()),
                opened => self.node(opened, levels.saturating_sub(1)),
            },
            Sketch::List(items) => {
                let is_form: bool = matches!(items.first(), Some(Sketch::Word(word))
                    if ["lambda", "let", "letrec", "if", "begin", "set!", "define"].contains(&word.as_str()));
                let items = items.into_iter().map(|item| self.node(item, levels));
                Node::list(if is_form { Shape::Lambda } else { Shape::Call }, items.collect(), Look::default())
            }
            Sketch::Word(word) => Node::atom(word, Look::default()),
            Sketch::Hole => Node::atom("[]", Look::default()),
        }
    }

    /// The most detailed text within `width`, or else the least detailed.
    pub fn text(self, sketch: &Sketch<'p>, width: usize) -> String {
        let attempt = |levels: usize, width: usize| {
            let mut text = String::new();
            self.write(sketch, levels, width, &mut text).then_some(text)
        };
        let least: usize = usize::from(matches!(sketch, Sketch::Expr(_)));
        let fitting = (least..=MOST_LEVELS).rev().find_map(|levels| attempt(levels, width));
        fitting.or_else(|| attempt(least, usize::MAX)).unwrap_or_default()
    }

    /// Gives up, with `false`, as soon as the text is too wide.
    fn write(self, sketch: &Sketch<'p>, levels: usize, width: usize, text: &mut String) -> bool {
        match sketch {
            Sketch::Word(word) => text.push_str(&clipped(word, 60)),
            Sketch::Hole => text.push(HOLE),
            Sketch::Expr(expr) => match self.open(expr) {
                Sketch::List(_) if levels == 0 => text.push('…'),
                opened => return self.write(&opened, levels.saturating_sub(1), width, text),
            },
            Sketch::List(items) => {
                text.push('(');
                for (index, item) in items.iter().enumerate() {
                    text.push_str(if index > 0 { " " } else { "" });
                    if !self.write(item, levels, width, text) {
                        return false;
                    }
                }
                text.push(')');
            }
        }
        text.width() <= width
    }

    fn open(self, expr: &'p Expr) -> Sketch<'p> {
        let all = |exprs: &'p [Expr]| exprs.iter().map(Sketch::Expr);
        match &expr.kind {
            ExprKind::Constant(Constant::Unspecified) => Sketch::word("unspecified"),
            ExprKind::Constant(Constant::Datum(datum)) => Sketch::Word(core::print::constant(datum)),
            ExprKind::Var(var) => self.var(*var),
            ExprKind::Primitive(prim) => Sketch::word(prim.name),
            ExprKind::If(test, ..) => self.conditional(expr, Sketch::Expr(test)),
            ExprKind::Call(operator, operands) => match let_clause(operator) {
                Some(clause) => self.let_form(expr, clause, all(operands)),
                None => self
                    .guard(expr, operands)
                    .unwrap_or_else(|| Sketch::list(std::iter::once(Sketch::Expr(operator)).chain(all(operands)))),
            },
            ExprKind::Begin(exprs) => Sketch::form("begin", all(exprs)),
            ExprKind::Lambda(lambda) => {
                let parts = |clause: &'p Clause| [self.formals(&clause.formals), Sketch::Expr(&clause.body)];
                match &lambda.clauses[..] {
                    [only] => Sketch::form("lambda", parts(only)),
                    clauses => Sketch::form("case-lambda", clauses.iter().map(|clause| Sketch::list(parts(clause)))),
                }
            }
            ExprKind::Set(var, value) => Sketch::form("set!", [self.var(*var), Sketch::Expr(value)]),
            ExprKind::Letrec(bindings, body) => self.letrec("letrec", self.bindings(bindings), body),
            ExprKind::LetrecStar(bindings, body) if is_top_level(expr) => {
                self.top_level(bindings, Sketch::Expr(&bindings[0].init), body)
            }
            ExprKind::LetrecStar(bindings, body) => self.letrec("letrec*", self.bindings(bindings), body),
            ExprKind::WithMark { key, mark, body } => {
                let parts = key.iter().chain([mark, body]).map(|part| Sketch::Expr(part));
                Sketch::form(mark_keyword(key.is_some()), parts)
            }
            ExprKind::LetMarks { flag, marks, body } => {
                Sketch::form("%let-marks", [Sketch::list([self.var(*flag), self.var(*marks)]), Sketch::Expr(body)])
            }
        }
    }

    pub fn var(self, var: Var) -> Sketch<'p> {
        Sketch::Word(symbol(self.forms.name(self.vars, var)))
    }

    pub fn formals(self, formals: &Formals) -> Sketch<'p> {
        let required = formals.required.iter().map(|&var| self.var(var));
        match formals.rest {
            Some(rest) if formals.required.is_empty() => self.var(rest),
            rest => Sketch::list(required.chain(rest.into_iter().flat_map(|rest| [Sketch::word("."), self.var(rest)]))),
        }
    }

    /// An `if` with this for its test, or the `cond` or the `case` that it is the rest of.
    pub fn conditional(self, expr: &'p Expr, test: Sketch<'p>) -> Sketch<'p> {
        match (&expr.kind, self.forms.at(expr.span), &test) {
            (_, Some(Form::Cond(_)), _) => Sketch::form("cond", self.clauses(expr, Some(test))),
            (_, Some(Form::CaseClause(key, _)), Sketch::Expr(_)) => self.case(self.var(*key), expr),
            (ExprKind::If(_, yes, no), ..) => Sketch::form("if", [test, Sketch::Expr(yes), Sketch::Expr(no)]),
            _ => test,
        }
    }

    fn case(self, subject: Sketch<'p>, first: &'p Expr) -> Sketch<'p> {
        Sketch::form("case", std::iter::once(subject).chain(self.clauses(first, None)))
    }

    /// The first two clauses for a chain of `if`s.
    fn clauses(self, first: &'p Expr, mut first_test: Option<Sketch<'p>>) -> Vec<Sketch<'p>> {
        let (mut clauses, mut rest): (Vec<Sketch>, &Expr) = (Vec::new(), first);
        while let ExprKind::If(test, yes, no) = &rest.kind
            && self.forms.continues(first.span, rest.span)
            && clauses.len() < 2
        {
            let head: Sketch = match self.forms.at(rest.span) {
                Some(Form::CaseClause(_, data)) => Sketch::list(data.iter().map(|datum| Sketch::word(datum))),
                _ => first_test.take().unwrap_or(Sketch::Expr(test)),
            };
            clauses.push(Sketch::List(vec![head, Sketch::Expr(yes)]));
            rest = no;
        }
        clauses.extend(match rest.kind {
            ExprKind::Constant(Constant::Unspecified) => None,
            _ if clauses.len() == 2 => Some(Sketch::word("…")),
            _ => Some(Sketch::form("else", [Sketch::Expr(rest)])),
        });
        clauses
    }

    /// `(guard (e …) body)`, if `expr` is the call that this becomes.
    fn guard(self, expr: &'p Expr, operands: &'p [Expr]) -> Option<Sketch<'p>> {
        let (Some(Form::Guard), [tests, body]) = (self.forms.at(expr.span), operands) else { return None };
        let (ExprKind::Lambda(tests), ExprKind::Lambda(body)) = (&tests.kind, &body.kind) else { return None };
        let clauses = Sketch::List(vec![self.var(tests.clauses.first()?.formals.vars().next()?), Sketch::word("…")]);
        Some(Sketch::form("guard", [clauses, Sketch::Expr(&body.clauses.first()?.body)]))
    }

    /// The call `expr` of a lambda with this clause, as the `let`, the `let*` or the `case` that it was.
    pub fn let_form(
        self,
        expr: &'p Expr,
        clause: &'p Clause,
        mut inits: impl Iterator<Item = Sketch<'p>>,
    ) -> Sketch<'p> {
        let form: Option<&Form> = self.forms.at(expr.span);
        if let Some(Form::Case(_)) = form {
            return self.case(inits.next().unwrap_or(Sketch::Hole), &clause.body);
        }
        let first = clause.formals.vars().zip(inits).take(MOST_ITEMS + 1);
        let mut bindings: Vec<Sketch> = first.map(|(var, init)| self.binding(Some(var), init)).collect();
        let mut body: &Expr = &clause.body;
        while let (Some(Form::LetStar), ExprKind::Call(operator, operands)) = (form, &body.kind)
            && let Some(next) = let_clause(operator).filter(|_| body.span == expr.span && bindings.len() < MOST_ITEMS)
        {
            bindings.extend(
                next.formals.vars().zip(operands).map(|(var, init)| self.binding(Some(var), Sketch::Expr(init))),
            );
            body = &next.body;
        }
        Sketch::form(
            if form == Some(&Form::LetStar) { "let*" } else { "let" },
            [Sketch::list(bindings), Sketch::Expr(body)],
        )
    }

    /// An expression between definitions has `_` for its variable.
    pub fn binding(self, var: Option<Var>, init: Sketch<'p>) -> Sketch<'p> {
        Sketch::List(vec![var.map_or_else(|| Sketch::word("_"), |var| self.var(var)), init])
    }

    pub fn bindings(self, bindings: &'p [Binding]) -> impl Iterator<Item = Sketch<'p>> {
        bindings.iter().map(move |Binding { var, init }| self.binding(*var, Sketch::Expr(init)))
    }

    /// The forms of a program from the first of `bindings` on, with `first` for the value of that.
    pub fn top_level(self, bindings: &'p [Binding], first: Sketch<'p>, body: &'p Expr) -> Sketch<'p> {
        let form = |binding: &Binding, value: Sketch<'p>| match binding.var {
            Some(var) => Sketch::form("define", [self.var(var), value]),
            None => value,
        };
        let next: Sketch = bindings.get(1).map_or(Sketch::Expr(body), |next| form(next, Sketch::Expr(&next.init)));
        let more: Option<Sketch> = (bindings.len() > 1).then(|| Sketch::word("…"));
        Sketch::form("begin", [form(&bindings[0], first), next].into_iter().chain(more))
    }

    pub fn letrec(self, keyword: &str, bindings: impl Iterator<Item = Sketch<'p>>, body: &'p Expr) -> Sketch<'p> {
        Sketch::form(keyword, [Sketch::list(bindings), Sketch::Expr(body)])
    }
}

pub fn mark_keyword(keyed: bool) -> &'static str {
    if keyed { "with-continuation-mark" } else { "wcm" }
}

/// At most `most` characters, all of them printable.
pub fn clipped(text: &str, most: usize) -> String {
    match text.char_indices().nth(most) {
        Some((end, _)) => printable(&text[..end]) + "…",
        None => printable(text),
    }
}
