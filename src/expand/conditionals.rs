//! `cond`, `case`, `and` and `or`: each becomes a chain of `if`s, by a loop and so in linear time.

use super::build::At;
use super::forms::Form;
use super::keywords::Keyword;
use super::syntax::Syntax;
use super::{Expander, Fallible};
use crate::core::{Expr, ExprKind, Prim, Var};

/// One link of a chain: `(let ((var value)) (if test consequent ...))`, where the `let` may be absent.
struct Link {
    at: At,
    saved: Option<(Var, Expr)>,
    test: Expr,
    consequent: Expr,
}

fn chain(links: Vec<Link>, last: Expr) -> Expr {
    links.into_iter().rfold(last, |alternative, Link { at, saved, test, consequent }| {
        let (vars, values): (Vec<Var>, Vec<Expr>) = saved.into_iter().unzip();
        at.bind(vars, values, at.branch(test, consequent, alternative))
    })
}

impl<'a> Expander<'a, '_> {
    /// `(and a b ...)` => `(if a (and b ...) #f)`
    pub fn and(&mut self, form: Form<'a>) -> Fallible<Expr> {
        let at: At = At(form.whole.span);
        let operands: Vec<Syntax> = self.operands(form)?;
        let mut tests: Vec<Expr> = self.expressions(&operands)?;
        let last: Expr = tests.pop().unwrap_or_else(|| at.boolean(true));
        Ok(tests.into_iter().rfold(last, |rest, test| at.branch(test, rest, at.boolean(false))))
    }

    /// `(or a b ...)` => `(let ((value a)) (if value value (or b ...)))`
    pub fn or(&mut self, form: Form<'a>) -> Fallible<Expr> {
        let at: At = At(form.whole.span);
        let operands: Vec<Syntax> = self.operands(form)?;
        let Some((last, tests)) = operands.split_last() else { return Ok(at.boolean(false)) };
        let mut links: Vec<Link> = Vec::new();
        for test in tests {
            links.push(self.keep_value(at, test, None)?);
        }
        Ok(chain(links, self.expression(last)?))
    }

    /// `(cond (test e ...) more ...)` => `(if test (begin e ...) (cond more ...))`
    pub fn cond(&mut self, form: Form<'a>) -> Fallible<Expr> {
        let clauses: Vec<Syntax> = self.operands(form)?;
        let mut links: Vec<Link> = Vec::new();
        for (index, clause) in clauses.iter().enumerate() {
            let at: At = At(if index == 0 { form.whole.span } else { clause.span });
            let (test, results) = self.split_clause(form, clause, index + 1 == clauses.len())?;
            let Some(test) = test else { return Ok(chain(links, self.sequence(form, clause, &results)?)) };
            links.push(match self.receiver(form, &results)? {
                None if !results.is_empty() => {
                    let test: Expr = self.expression(test)?;
                    Link { at, saved: None, test, consequent: self.sequence(form, clause, &results)? }
                }
                receiver => self.keep_value(at, test, receiver)?,
            });
        }
        Ok(chain(links, At(form.whole.span).unspecified()))
    }

    /// `(case e ((a b) r) more ...)` => `(let ((key e)) (if (if (eqv? key 'a) #t (eqv? key 'b)) r ...))`
    pub fn case(&mut self, form: Form<'a>) -> Fallible<Expr> {
        let ([subject], clauses) = self.at_least(form)?;
        let (key, value): (Var, Expr) = (self.temporary("key", subject)?, self.expression(subject)?);
        let mut links: Vec<Link> = Vec::new();
        let mut last: Expr = At(form.whole.span).unspecified();
        for (index, clause) in clauses.iter().enumerate() {
            let at: At = At(clause.span);
            let (data, results) = self.split_clause(form, clause, index + 1 == clauses.len())?;
            let consequent: Expr = match self.receiver(form, &results)? {
                Some(receiver) => at.call(self.expression(receiver)?, vec![at.var(key)]),
                None => self.sequence(form, clause, &results)?,
            };
            match data {
                Some(data) => links.push(Link { at, saved: None, test: self.is_one_of(form, key, data)?, consequent }),
                None => last = consequent,
            }
        }
        Ok(At(form.whole.span).bind(vec![key], vec![value], chain(links, last)))
    }

    fn is_one_of(&mut self, form: Form<'a>, key: Var, data: Syntax<'a>) -> Fallible<Expr> {
        let mut tests: Vec<Expr> = Vec::new();
        for datum in self.list(form, data)? {
            self.grow(4, datum)?;
            tests.push(At(datum.span).primitive(Prim::Eqv, vec![At(datum.span).var(key), self.constant(datum)?]));
        }
        let at: At = At(data.span);
        let last: Expr = tests.pop().unwrap_or_else(|| at.boolean(false));
        Ok(tests.into_iter().rfold(last, |rest, test| at.branch(test, at.boolean(true), rest)))
    }

    /// A link whose result is the value of its test, or what `receiver` makes of that.
    fn keep_value(&mut self, at: At, test: Syntax<'a>, receiver: Option<Syntax<'a>>) -> Fallible<Link> {
        let value: Expr = self.expression(test)?;
        if let (ExprKind::Var(_), None) = (&value.kind, receiver) {
            return Ok(Link { at, saved: None, test: value.clone(), consequent: value });
        }
        self.grow(4, test)?;
        let var: Var = self.temporary("value", test)?;
        let kept: Expr = At(test.span).var(var);
        let consequent: Expr = match receiver {
            Some(receiver) => At(receiver.span).call(self.expression(receiver)?, vec![kept.clone()]),
            None => kept.clone(),
        };
        Ok(Link { at, saved: Some((var, value)), test: kept, consequent })
    }

    /// The first item of a clause, unless it is `else`, and the others.
    fn split_clause(
        &mut self,
        form: Form<'a>,
        clause: Syntax<'a>,
        last: bool,
    ) -> Fallible<(Option<Syntax<'a>>, Vec<Syntax<'a>>)> {
        let mut items: Vec<Syntax> = self.list(form, clause)?;
        if items.is_empty() {
            return Err(self.malformed(form, clause, "this clause is empty"));
        }
        let first: Syntax = items.remove(0);
        match (self.is(first, Keyword::Else), last) {
            (true, false) => Err(self.malformed(form, clause, "the `else` clause must be the last")),
            (otherwise, _) => Ok(((!otherwise).then_some(first), items)),
        }
    }

    /// The `f` of `=> f`.
    fn receiver(&self, form: Form<'a>, results: &[Syntax<'a>]) -> Fallible<Option<Syntax<'a>>> {
        match results {
            [arrow, receiver] if self.is(arrow, Keyword::Arrow) => Ok(Some(receiver)),
            [arrow, ..] if self.is(arrow, Keyword::Arrow) => {
                Err(self.malformed(form, arrow, "`=>` is followed by exactly one expression"))
            }
            _ => Ok(None),
        }
    }
}
