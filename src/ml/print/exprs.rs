//! Documents for expressions.
//!
//! A continuation's body is not indented, nor is anything on the way to one, so a chain of them reads down the page:
//!
//! ```sml
//! f x (fn a =>
//! let val b = a + 1 in
//! g b (fn c =>
//! k c) end)
//! ```

use super::decls::Binding;
use super::{Doc, Printer};
use crate::deep::deep;
use crate::ml::platform::Direct;
use crate::ml::{Decl, Expr, Op, Pattern};
use pretty::DocAllocator;

/// Where an expression stands, from the place that needs the fewest parentheses to the one that needs the most.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Place {
    Free,
    /// Before a `|`, which a match at its end would take for its own.
    Arm,
    /// Beside an operator: only those of at least this level go bare.
    Operand(u8),
    Applied,
    Atom,
}

/// Past this indentation, a branch that goes on into a continuation is no longer indented.
const DEEPEST_TAIL: isize = 20;

/// Whether `expr` soon goes on into a continuation.
pub fn continues(expr: &Expr) -> bool {
    fn within(steps: usize, expr: &Expr) -> bool {
        let is_lambda = |expr: &Expr| matches!(expr, Expr::Fn(..));
        let next = |expr: &Expr| steps > 0 && within(steps - 1, expr);
        match expr {
            Expr::App(function, args) => is_lambda(function) || args.iter().any(is_lambda),
            Expr::Let(decls, body) => {
                decls.iter().rev().take(2).any(|decl| matches!(decl, Decl::Val(_, _, value) if is_lambda(value)))
                    || next(body)
            }
            Expr::Seq(items) => items.last().is_some_and(next),
            Expr::If(_, yes, no) => next(no) || next(yes),
            Expr::Case(_, arms) => arms.iter().take(2).any(|(_, body)| next(body)),
            _ => false,
        }
    }
    within(3, expr)
}

/// The most demanding place in which `expr` needs no parentheses.
fn tolerates(expr: &Expr) -> Place {
    match expr {
        Expr::Fn(..) | Expr::Case(..) | Expr::Handle(..) => Place::Free,
        Expr::If(..) | Expr::Raise(_) => Place::Arm,
        Expr::Infix(op, ..) => Place::Operand(op.level()),
        Expr::Con(_, fields) if !fields.is_empty() => Place::Applied,
        Expr::App(..) | Expr::Ref(_) | Expr::Deref(_) | Expr::Let(..) => Place::Applied,
        _ => Place::Atom,
    }
}

/// Whether `expr` is a function, perhaps inside a constructor or a `ref`.
fn wraps_lambda(expr: &Expr) -> bool {
    match expr {
        Expr::Con(_, fields) => {
            matches!(fields.last(), Some(inner @ (Expr::Fn(..) | Expr::Ref(_))) if wraps_lambda(inner))
        }
        Expr::Ref(inner) => matches!(**inner, Expr::Fn(..)),
        _ => matches!(expr, Expr::Fn(..)),
    }
}

impl<'a> Printer<'a> {
    pub fn expr(&self, expr: &'a Expr, place: Place) -> Doc<'a> {
        deep(|| match expr {
            _ if place <= tolerates(expr) => self.bare(expr, place),
            Expr::Case(..) | Expr::If(..) if !continues(expr) => self.nest(1, || self.bare(expr, Place::Free)).parens(),
            _ => self.bare(expr, Place::Free).parens(),
        })
    }

    fn bare(&self, expr: &'a Expr, place: Place) -> Doc<'a> {
        let commas = |items: &'a [Expr]| self.commas(items.iter().map(|item| self.expr(item, Place::Free)));
        match expr {
            Expr::Var(name) => self.direct(expr).map_or_else(|| self.text(&name.text), |direct| self.eta(direct)),
            Expr::Int(value) => self.integer(value),
            Expr::String(bytes) => self.string(bytes),
            Expr::Bool(value) => self.boolean(*value),
            Expr::Con(name, fields) if self.cake || fields.len() < 2 => {
                self.apply(self.constructor_name(name), fields, false)
            }
            Expr::Con(name, fields) => self.constructor_name(name).append(" ").append(commas(fields).parens()),
            Expr::Tuple(items) => commas(items).parens(),
            Expr::List(items) => commas(items).brackets(),
            Expr::Fn(params, body) => self.lambda(params, body, false),
            Expr::App(function, args) => self.call(function, args),
            Expr::Infix(op, left, right) => self.infix(*op, left, right),
            Expr::Ref(value) => self.apply(self.either("Ref", "ref"), std::slice::from_ref(value), false),
            Expr::Deref(cell) => self.text("!").append(self.expr(cell, Place::Atom)),
            Expr::Let(decls, body) => self.let_in(decls, body),
            Expr::Seq(items) => self.nest(isize::from(!continues(expr)), || self.sequence(items)).parens().group(),
            Expr::If(..) => self.conditional(expr, place),
            Expr::Case(subject, arms) => {
                let subject: Doc = self.nest(4, || self.expr(subject, Place::Operand(0)));
                self.text("case ").append(subject).append(" of").append(self.arms(arms)).group()
            }
            Expr::Raise(exception) => self.text("raise ").append(self.expr(exception, Place::Applied)),
            Expr::Handle(body, arms) => {
                let handler: Doc = self.text("handle").append(self.nest(2, || self.arms(arms))).group();
                self.expr(body, Place::Applied).append(self.line()).append(handler).group()
            }
        }
    }

    /// The last part of an expression, on a line of its own if need be, and with `flush` not indented.
    fn tail(&self, by: isize, flush: bool, expr: &'a Expr, place: Place) -> Doc<'a> {
        let is_stuck: bool = self.indent.get() >= DEEPEST_TAIL && continues(expr);
        self.below(if flush || is_stuck { 0 } else { by }, || self.expr(expr, place))
    }

    pub fn lambda(&self, params: &'a [Pattern], body: &'a Expr, flush: bool) -> Doc<'a> {
        let heads =
            params.iter().map(|param| self.text("fn ").append(self.pattern(param, Binding::Atom)).append(" =>"));
        self.arena.intersperse(heads, " ").append(self.tail(2, flush, body, Place::Free)).group()
    }

    /// With `flush`, an argument that is a function is laid out as a continuation.
    fn apply(&self, function: Doc<'a>, args: &'a [Expr], flush: bool) -> Doc<'a> {
        let argument = |arg: &'a Expr| match arg {
            Expr::Fn(params, body) => self.text(" ").append(self.lambda(params, body, flush).parens()),
            _ if wraps_lambda(arg) => self.text(" ").append(self.expr(arg, Place::Atom)),
            _ => self.below(2, || self.expr(arg, Place::Atom)).group(),
        };
        function.append(self.arena.concat(args.iter().map(argument)))
    }

    fn call(&self, function: &'a Expr, args: &'a [Expr]) -> Doc<'a> {
        match (function, self.direct(function).filter(|direct| direct.params.len() <= args.len())) {
            (_, Some(direct)) => {
                let word = |(at, word): (usize, &&'a str)| match direct.params.iter().position(|param| param == word) {
                    Some(index) if direct.is_in_tuple(at) => self.expr(&args[index], Place::Operand(0)),
                    Some(index) => self.expr(&args[index], Place::Atom),
                    None if *word == " " => self.arena.softline(),
                    None => self.text(word),
                };
                self.apply(
                    self.nest(2, || self.arena.concat(direct.body.iter().enumerate().map(word))),
                    &args[direct.params.len()..],
                    true,
                )
            }
            (Expr::Fn(params, body), _) => self.apply(self.lambda(params, body, true).parens(), args, true),
            (Expr::App(..), _) => self.apply(self.expr(function, Place::Applied), args, true),
            _ => self.apply(self.expr(function, Place::Atom), args, true),
        }
    }

    fn direct(&self, function: &Expr) -> Option<&'static Direct> {
        let Expr::Var(name) = function else { return None };
        self.layer.direct.get(&*name.text).filter(|_| name.id == 0 && self.linked.platform.contains(&name.text))
    }

    /// A direct function of the platform, as a value.
    fn eta(&self, direct: &Direct) -> Doc<'a> {
        let heads: String = direct.params.iter().map(|param| format!("fn {param} => ")).collect();
        self.arena.text(format!("({heads}{})", direct.body.concat()))
    }

    fn infix(&self, op: Op, left: &'a Expr, right: &'a Expr) -> Doc<'a> {
        let associates: bool = matches!(op, Op::AndAlso | Op::OrElse);
        let left: Doc = self.expr(left, Place::Operand(op.level() + u8::from(op.groups_right())));
        let place: Place = Place::Operand(op.level() + u8::from(!op.groups_right() && !associates));
        let right: Doc = match op {
            Op::Assign if wraps_lambda(right) => self.text(" ").append(self.expr(right, place)),
            _ => self.tail(2, associates || op.groups_right(), right, place).group(),
        };
        left.append(" ").append(op.spelling()).append(right)
    }

    fn sequence(&self, items: &'a [Expr]) -> Doc<'a> {
        self.arena
            .intersperse(items.iter().map(|item| self.expr(item, Place::Free)), self.text(";").append(self.line()))
    }

    fn let_in(&self, decls: &'a [Decl], body: &'a Expr) -> Doc<'a> {
        let inside = || if let Expr::Seq(items) = body { self.sequence(items) } else { self.expr(body, Place::Free) };
        let goes_on = |decl: &Decl| matches!(decl, Decl::Val(_, _, Expr::Fn(_, rest)) if continues(rest));

        let lines = || self.arena.intersperse(decls.iter().map(|decl| self.decl(decl, false)), self.arena.hardline());
        let is_one_val: bool = matches!(decls, [Decl::Val(..)]);
        let head: Doc = match is_one_val || decls.iter().any(goes_on) {
            true => self.text("let ").append(lines()),
            false => self.text("let").append(self.below(2, lines)),
        };
        if continues(body) && is_one_val {
            return head.append(" in").append(self.below(0, inside)).append(" end").group();
        }
        let rest: Doc = match continues(body) {
            true => self.text("in").append(self.below(0, inside)).append(" end"),
            false => self.text("in").append(self.below(2, inside)).append(self.line()).append("end"),
        };
        head.append(self.line()).append(rest.group()).group()
    }

    /// An `if` with all its `else if`s.
    fn conditional(&self, mut expr: &'a Expr, place: Place) -> Doc<'a> {
        let mut clauses: Vec<Doc> = Vec::new();
        while let Expr::If(test, yes, no) = expr {
            let keyword: &str = if clauses.is_empty() { "if " } else { "else if " };
            let test: Doc = self.nest(4, || self.expr(test, Place::Operand(0)));
            let yes: Doc =
                self.tail(2, false, yes, if matches!(**yes, Expr::If(..)) { Place::Applied } else { Place::Free });
            clauses.push(self.text(keyword).append(test).append(" then").append(yes).group());
            expr = no;
        }
        clauses.push(self.text("else").append(self.tail(2, false, expr, place)).group());
        self.arena.intersperse(clauses, self.line()).group()
    }

    fn arms(&self, arms: &'a [(Pattern, Expr)]) -> Doc<'a> {
        let arm = |(index, (pattern, body)): (usize, &'a (Pattern, Expr))| {
            let place: Place = if index + 1 == arms.len() { Place::Free } else { Place::Arm };
            let bar: Doc = match index {
                0 if arms.len() == 1 => self.text(" "),
                0 => self.first_alternative(),
                _ => self.line().append("| "),
            };
            let body: Doc =
                self.tail(if arms.len() == 1 { 2 } else { 4 }, arms.len() == 1 && continues(body), body, place);
            bar.append(self.pattern(pattern, Binding::Loose).append(" =>").append(body).group())
        };
        self.arena.concat(arms.iter().enumerate().map(arm))
    }
}
