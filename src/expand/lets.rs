//! `let` in all its kinds. Those that stand for a nest of bindings are expanded by a loop, in linear time.

use super::build::{At, named};
use super::forms::Form;
use super::keywords::Keyword;
use super::names::{Env, Meaning};
use super::syntax::Syntax;
use super::{Expander, Fallible};
use crate::core::{Binding, Expr, ExprKind, Formals, Var};

/// What is bound, and what it is bound to.
type Pairs<'a> = Vec<(Syntax<'a>, Syntax<'a>)>;

impl<'a> Expander<'a, '_> {
    /// `(let ((x e) ...) body)` => `((lambda (x ...) body) e ...)`
    pub fn let_form(&mut self, form: Form<'a>) -> Fallible<Expr> {
        if form.whole.items().nth(1).is_some_and(|second| second.ident().is_some()) {
            return self.named_let(form);
        }
        let (pairs, body) = self.bindings_and_body(form)?;
        let inits: Vec<Expr> = self.inits(&pairs)?;
        self.scoped(|this| Ok(At(form.whole.span).bind(this.bind_all(form, &pairs)?, inits, this.body(form, body)?)))
    }

    /// `(let f ((x e) ...) body)` => `(letrec ((f (lambda (x ...) body))) (f e ...))`, with `f` unseen by `e`
    #[inline(never)]
    fn named_let(&mut self, form: Form<'a>) -> Fallible<Expr> {
        let at: At = At(form.whole.span);
        let ([name, bindings], body) = self.at_least(form)?;
        let pairs: Pairs = self.pairs(form, bindings)?;
        let inits: Vec<Expr> = self.inits(&pairs)?;
        self.scoped(|this| {
            let var: Var = this.bind_variable(form, name)?;
            this.names.open_scope();
            let procedure: Expr = at.lambda(this.bind_all(form, &pairs)?, this.body(form, body)?);
            let binding = Binding { var: Some(var), init: named(&this.vars[var].name, procedure) };
            Ok(at.expr(ExprKind::Letrec(vec![binding], Box::new(at.call(At(name.span).var(var), inits)))))
        })
    }

    /// `(let* ((x e) more ...) body)` => `(let ((x e)) (let* (more ...) body))`
    pub fn let_star(&mut self, form: Form<'a>) -> Fallible<Expr> {
        let (pairs, body) = self.bindings_and_body(form)?;
        self.scoped(|this| {
            let mut steps: Vec<(Vec<Var>, Vec<Expr>)> = Vec::new();
            for pair in pairs.chunks(1) {
                let init: Vec<Expr> = this.inits(pair)?;
                this.names.open_scope();
                steps.push((this.bind_all(form, pair)?, init));
            }
            let body: Expr = this.body(form, body)?;
            Ok(steps.into_iter().rfold(body, |body, (var, init)| At(form.whole.span).bind(var, init, body)))
        })
    }

    pub fn letrec(&mut self, form: Form<'a>) -> Fallible<Expr> {
        let (pairs, body) = self.bindings_and_body(form)?;
        self.scoped(|this| {
            let vars = this.bind_all(form, &pairs)?.into_iter().map(Some);
            let bindings: Vec<Binding> =
                vars.zip(this.inits(&pairs)?).map(|(var, init)| Binding { var, init }).collect();
            let body: Expr = this.body(form, body)?;
            Ok(match form.keyword {
                _ if bindings.is_empty() => body,
                Keyword::Letrec => At(form.whole.span).expr(ExprKind::Letrec(bindings, Box::new(body))),
                _ => At(form.whole.span).expr(ExprKind::LetrecStar(bindings, Box::new(body))),
            })
        })
    }

    /// `(let-values ((formals e) more ...) body)` => `(apply (lambda formals ...) (%values->list e))`
    ///
    /// The two kinds nest alike. They differ in whether `e` sees the names before it.
    pub fn let_values(&mut self, form: Form<'a>) -> Fallible<Expr> {
        let (pairs, body) = self.bindings_and_body(form)?;
        let group_size: usize = if form.keyword == Keyword::LetValues { pairs.len().max(1) } else { 1 };
        self.scoped(|this| {
            let mut steps: Vec<(Formals, Expr)> = Vec::new();
            for group in pairs.chunks(group_size) {
                let producers: Vec<Expr> = this.inits(group)?;
                this.names.open_scope();
                for ((formals, _), producer) in group.iter().zip(producers) {
                    steps.push((this.formals(formals, |this, name| this.bind_variable(form, name))?, producer));
                }
            }
            let body: Expr = this.body(form, body)?;
            Ok(steps
                .into_iter()
                .rfold(body, |body, (formals, producer)| At(producer.span).receive(formals, producer, body)))
        })
    }

    pub fn let_syntax(&mut self, form: Form<'a>) -> Fallible<Expr> {
        let (pairs, body) = self.bindings_and_body(form)?;
        let outside: Env = self.names.env;
        self.scoped(|this| {
            let env: Env = if form.keyword == Keyword::LetSyntax { outside } else { this.names.env };
            let mut meanings: Vec<Meaning> = Vec::new();
            for (_, transformer) in &pairs {
                meanings.push(this.transformer(form, transformer, env)?);
            }
            for ((name, _), meaning) in pairs.iter().zip(meanings) {
                this.bind(form, name, meaning)?;
            }
            this.body(form, body)
        })
    }

    fn bindings_and_body(&mut self, form: Form<'a>) -> Fallible<(Pairs<'a>, Vec<Syntax<'a>>)> {
        let ([bindings], body) = self.at_least(form)?;
        Ok((self.pairs(form, bindings)?, body))
    }

    fn pairs(&mut self, form: Form<'a>, bindings: Syntax<'a>) -> Fallible<Pairs<'a>> {
        let pair = |binding: Syntax<'a>| match binding.items().take(3).collect::<Vec<Syntax>>()[..] {
            [bound, init] if binding.is_list() => Ok((bound, init)),
            _ => Err(binding),
        };
        let pairs: Result<Pairs, Syntax> = self.list(form, bindings)?.into_iter().map(pair).collect();
        pairs.map_err(|binding| self.malformed(form, binding, "each binding is a list of a name and one value"))
    }

    fn inits(&mut self, pairs: &[(Syntax<'a>, Syntax<'a>)]) -> Fallible<Vec<Expr>> {
        let mut inits: Vec<Expr> = Vec::with_capacity(pairs.len());
        for (bound, init) in pairs {
            let init: Expr = self.expression(init)?;
            inits.push(match bound.ident() {
                Some(ident) => named(self.names.name(ident), init),
                None => init,
            });
        }
        Ok(inits)
    }

    fn bind_all(&mut self, form: Form<'a>, pairs: &[(Syntax<'a>, Syntax<'a>)]) -> Fallible<Vec<Var>> {
        pairs.iter().map(|(name, _)| self.bind_variable(form, name)).collect()
    }
}
