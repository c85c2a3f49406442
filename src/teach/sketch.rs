//! Core expressions on one line, with as much detail as fits: `(if (< n 2) n (+ (fib …) (fib …)))`.

use super::code::printable;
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

#[derive(Clone, Copy)]
pub struct Sketcher<'p> {
    pub vars: &'p Vars,
}

impl<'p> Sketcher<'p> {
    pub fn expr(self, expr: &'p Expr, width: usize) -> String {
        self.text(&Sketch::Expr(expr), width)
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
            ExprKind::If(test, yes, no) => Sketch::form("if", [test, yes, no].map(|part| Sketch::Expr(part))),
            ExprKind::Call(operator, operands) => match let_clause(operator) {
                Some(clause) => self.let_form(clause, all(operands)),
                None => Sketch::list(std::iter::once(Sketch::Expr(operator)).chain(all(operands))),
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
        Sketch::Word(symbol(&self.vars[var].name))
    }

    pub fn formals(self, formals: &Formals) -> Sketch<'p> {
        let required = formals.required.iter().map(|&var| self.var(var));
        match formals.rest {
            Some(rest) if formals.required.is_empty() => self.var(rest),
            rest => Sketch::list(required.chain(rest.into_iter().flat_map(|rest| [Sketch::word("."), self.var(rest)]))),
        }
    }

    pub fn let_form(self, clause: &'p Clause, inits: impl Iterator<Item = Sketch<'p>>) -> Sketch<'p> {
        let bindings = clause.formals.vars().zip(inits).map(|(var, init)| self.binding(Some(var), init));
        Sketch::form("let", [Sketch::list(bindings), Sketch::Expr(&clause.body)])
    }

    /// An expression between definitions has `_` for its variable.
    pub fn binding(self, var: Option<Var>, init: Sketch<'p>) -> Sketch<'p> {
        Sketch::List(vec![var.map_or_else(|| Sketch::word("_"), |var| self.var(var)), init])
    }

    pub fn bindings(self, bindings: &'p [Binding]) -> impl Iterator<Item = Sketch<'p>> {
        bindings.iter().map(move |Binding { var, init }| self.binding(*var, Sketch::Expr(init)))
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
