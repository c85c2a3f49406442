//! `cond`, `case` and `let*` as themselves, where a term still has their shape; and calls that never return.

use super::code::Class;
use super::forms::Form;
use super::layout::{Node, Shape};
use super::scheme::{BLOCK, Writer, list, look};
use crate::core::types::Types;
use crate::core::{Constant, Var};
use crate::span::Span;
use crate::term::{Kind, Term};

impl Writer<'_> {
    /// The term as the user would write it, if that is not as the term stands.
    pub(super) fn sugared(&mut self, term: &Term) -> Option<Node> {
        let span: Span = term.span;
        match (&term.kind, self.notation.forms?.at(span)) {
            // `(k (raise x))` would suggest that `raise` returns.
            (Kind::Jump(k, values), _)
                if let (Some(_), [value]) = (k.as_var(), &values[..])
                    && matches!(value.kind, Kind::PrimCall(prim, _) if prim.result == Types::NEVER) =>
            {
                Some(self.term(value))
            }
            _ if self.notation.lambda => None,
            (Kind::If(..), Some(Form::Cond(_))) => {
                let clauses: Vec<Node> = self.clauses(term);
                Some(self.form("cond", Shape::Call, clauses, span))
            }
            (Kind::If(..), Some(&Form::CaseClause(key, _))) => {
                let subject: Node = self.var(key, span);
                Some(self.case(subject, term))
            }
            (Kind::Let(Some(var), subject, body), Some(Form::Case(key))) if var == key && self.is_whole_case(body) => {
                let subject: Node = self.term(subject);
                Some(self.case(subject, body))
            }
            (Kind::Let(Some(_), ..), Some(Form::LetStar)) => self.let_star(term),
            _ => None,
        }
    }

    /// Whether `term` is the clauses of a `case`, so that nothing else names its key.
    fn is_whole_case(&self, term: &Term) -> bool {
        let form: Option<&Form> = self.notation.forms.and_then(|forms| forms.at(term.span));
        matches!((&term.kind, form), (Kind::If(..), Some(Form::CaseClause(..)))) && self.notation.pending.is_none()
    }

    fn case(&mut self, subject: Node, first: &Term) -> Node {
        let clauses: Vec<Node> = self.clauses(first);
        self.form("case", BLOCK, std::iter::once(subject).chain(clauses), first.span)
    }

    /// The clauses for a chain of `if`s.
    fn clauses(&mut self, first: &Term) -> Vec<Node> {
        let Some(forms) = self.notation.forms else { return Vec::new() };
        let shape = Shape::Form { head: 1, indent: 1 };
        let (mut clauses, mut rest): (Vec<Node>, &Term) = (Vec::new(), first);
        while let Kind::If(test, yes, no) = &rest.kind
            && forms.continues(first.span, rest.span)
        {
            let head: Node = match forms.at(rest.span) {
                Some(Form::CaseClause(_, data)) => {
                    list(Shape::Fill, data.iter().map(|one| Node::atom(one, look(Class::Plain, test.span))), test.span)
                }
                _ => self.term(test),
            };
            clauses.push(list(shape, std::iter::once(head).chain(self.body(yes)), rest.span));
            rest = no;
        }
        if !matches!(rest.kind, Kind::Constant(Constant::Unspecified)) {
            let head: Node = self.keyword("else", rest.span);
            clauses.push(list(shape, std::iter::once(head).chain(self.body(rest)), rest.span));
        }
        clauses
    }

    fn let_star(&mut self, first: &Term) -> Option<Node> {
        let (mut bindings, mut rest): (Vec<(Var, &Term)>, &Term) = (Vec::new(), first);
        while let Kind::Let(Some(var), init, body) = &rest.kind
            && rest.span == first.span
        {
            bindings.push((*var, init));
            rest = body;
        }
        if bindings.len() < 2 {
            return None;
        }
        let span: Span = first.span;
        let keyword: Node = self.keyword("let*", span);
        let mut pairs: Vec<Node> = Vec::new();
        for &(var, init) in &bindings {
            let init: Node = self.term(init);
            self.scopes.enter(&[var]);
            pairs.push(list(Shape::Call, [self.var(var, span), init], span));
        }
        let body: Vec<Node> = self.body(rest);
        bindings.iter().rev().for_each(|&(var, _)| self.scopes.leave(&[var]));
        Some(list(BLOCK, [keyword, list(Shape::Column, pairs, span)].into_iter().chain(body), span))
    }
}
