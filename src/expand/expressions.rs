//! Expressions: variables, calls and the forms of the core language, and the dispatch to all others.

use super::build::At;
use super::forms::Form;
use super::keywords::Keyword;
use super::names::{Found, Ident, Meaning};
use super::syntax::{Kind, Syntax};
use super::{Expander, Fallible};
use crate::core::{Clause, Expr, ExprKind, Formals, Role, Var};
use crate::diagnostic::Diagnostic;

impl<'a> Expander<'a, '_> {
    pub fn expression(&mut self, form: Syntax<'a>) -> Fallible<Expr> {
        self.grow(1, form)?;
        self.nested(form, |this| match this.expand_head(form, Self::operator_meaning)? {
            (whole, Some(keyword)) => Self::expander_for(keyword)(this, Form { keyword, whole }),
            (form, None) if form.pair().is_some() => this.call(form),
            (form, None) => this.atom(form),
        })
    }

    pub fn expressions(&mut self, forms: &[Syntax<'a>]) -> Fallible<Vec<Expr>> {
        let mut expressions: Vec<Expr> = Vec::with_capacity(forms.len());
        for form in forms {
            expressions.push(self.expression(form)?);
        }
        Ok(expressions)
    }

    /// `forms` in sequence; they are a `part` of `form` that may not be empty.
    pub fn sequence(&mut self, form: Form<'a>, part: Syntax<'a>, forms: &[Syntax<'a>]) -> Fallible<Expr> {
        if forms.is_empty() {
            return Err(self.malformed(form, part, "this needs at least one expression"));
        }
        Ok(At(part.span).sequence(self.expressions(forms)?))
    }

    /// Rewrites `form` until it is not the use of a macro; gives the result, and the keyword it starts with.
    /// `head` tells what a form starts with.
    #[inline(never)]
    pub fn expand_head(
        &mut self,
        mut form: Syntax<'a>,
        head: fn(&mut Self, Syntax<'a>) -> Fallible<Option<Meaning>>,
    ) -> Fallible<(Syntax<'a>, Option<Keyword>)> {
        loop {
            match head(self, form)? {
                Some(Meaning::Macro(index)) => form = self.use_macro(index, form)?,
                Some(Meaning::Keyword(keyword)) => return Ok((form, Some(keyword))),
                _ => return Ok((form, None)),
            }
        }
    }

    fn expander_for(keyword: Keyword) -> fn(&mut Self, Form<'a>) -> Fallible<Expr> {
        match keyword {
            Keyword::Quote => Self::quote,
            Keyword::Quasiquote => Self::quasiquote,
            Keyword::Lambda => Self::lambda,
            Keyword::CaseLambda => Self::case_lambda,
            Keyword::If => Self::conditional,
            Keyword::Set => Self::assignment,
            Keyword::Begin | Keyword::Include | Keyword::IncludeCi | Keyword::CondExpand => Self::begin,
            Keyword::Wcm | Keyword::WithMark => Self::with_mark,
            Keyword::LetMarks => Self::let_marks,
            Keyword::IfReached => Self::if_reached,
            Keyword::Let => Self::let_form,
            Keyword::LetStar => Self::let_star,
            Keyword::Letrec | Keyword::LetrecStar => Self::letrec,
            Keyword::LetValues | Keyword::LetStarValues => Self::let_values,
            Keyword::LetSyntax | Keyword::LetrecSyntax => Self::let_syntax,
            Keyword::Cond => Self::cond,
            Keyword::Case => Self::case,
            Keyword::And => Self::and,
            Keyword::Or => Self::or,
            Keyword::SyntaxError => |this, form| Err(this.syntax_error(form)?),
            _ => |this, form| Err(this.misplaced(form)),
        }
    }

    #[inline(never)]
    fn atom(&mut self, form: Syntax<'a>) -> Fallible<Expr> {
        match form.kind {
            Kind::Identifier(ident) => self.reference(ident, form),
            Kind::Null => Err(self.error(form, "`()` is not an expression").with_hint("the empty list is written '()")),
            Kind::Cycle(_) => Err(self.error(form, "code cannot be circular").with_hint("only quoted data can")),
            _ => self.constant(form),
        }
    }

    fn reference(&mut self, ident: Ident, form: Syntax<'a>) -> Fallible<Expr> {
        let Some(found) = self.find_variable(ident)? else {
            return Ok(At(form.span).var(self.unbound(ident, form)?));
        };
        if let Some(var) = self.stand_in(found, form)? {
            return Ok(At(form.span).var(var));
        }
        Ok(At(form.span).expr(match found.meaning {
            Meaning::Variable(var) | Meaning::RecordType(var) => ExprKind::Var(var),
            Meaning::Primitive(prim) => ExprKind::Primitive(prim),
            Meaning::Evaluation(name) => ExprKind::Var(self.mention_evaluation(name, form)?),
            Meaning::Keyword(keyword) => {
                let error: Diagnostic = self.error(form, format!("{} is syntax, and has no value", self.shown(ident)));
                return Err(error.with_hint(format!("write {}", keyword.usage())));
            }
            Meaning::Macro(_) => {
                let error: Diagnostic = self.error(form, format!("{} is a macro, and has no value", self.shown(ident)));
                return Err(error.with_hint("to pass it around, wrap a use of it in a `lambda`"));
            }
        }))
    }

    #[inline(never)]
    fn call(&mut self, form: Syntax<'a>) -> Fallible<Expr> {
        if !form.is_list() {
            return Err(self
                .error(form, "a call cannot have a dot in it")
                .with_hint("to make a pair, quote it or use `cons`"));
        }
        let items: Vec<Syntax> = form.items().collect();
        let operator: Expr = self.expression(items[0])?;
        // The operands of a misspelt `define` are not expressions, and would only add false errors.
        let operands: &[Syntax] = if self.unbound.is_mistaken_syntax(&operator) { &[] } else { &items[1..] };
        // An error in a call that a template made is reported at the use of the macro.
        Ok(At(form.site.unwrap_or(form).span).call(operator, self.expressions(operands)?))
    }

    fn lambda(&mut self, form: Form<'a>) -> Fallible<Expr> {
        let ([formals], body) = self.at_least(form)?;
        Ok(At(form.whole.span).procedure(vec![self.clause(form, formals, body)?]))
    }

    fn case_lambda(&mut self, form: Form<'a>) -> Fallible<Expr> {
        let mut clauses: Vec<Clause> = Vec::new();
        for clause in self.operands(form)? {
            let parts: Vec<Syntax> = self.list(form, clause)?;
            let (formals, body) =
                parts.split_first().ok_or_else(|| self.malformed(form, clause, "this clause is empty"))?;
            clauses.push(self.clause(form, formals, body.to_vec())?);
        }
        Ok(At(form.whole.span).procedure(clauses))
    }

    fn clause(&mut self, form: Form<'a>, formals: Syntax<'a>, body: Vec<Syntax<'a>>) -> Fallible<Clause> {
        self.unbound.procedures += 1;
        let clause: Fallible<Clause> = self.scoped(|this| {
            let formals: Formals = this.formals(formals, |this, name| this.bind_variable(form, name))?;
            Ok(Clause { formals, body: this.body(form, body)? })
        });
        self.unbound.procedures -= 1;
        clause
    }

    /// `(a b)`, `(a b . rest)` or `rest`, with the variable that `make` gives for each name.
    pub fn formals(
        &mut self,
        formals: Syntax<'a>,
        mut make: impl FnMut(&mut Self, Syntax<'a>) -> Fallible<Var>,
    ) -> Fallible<Formals> {
        let required: Vec<Var> = formals.items().map(|name| make(self, name)).collect::<Fallible<_>>()?;
        let rest: Option<Var> = if formals.is_list() { None } else { Some(make(self, formals.after(required.len()))?) };
        Ok(Formals { required, rest })
    }

    fn conditional(&mut self, form: Form<'a>) -> Fallible<Expr> {
        let ([test, consequent], alternative) = self.at_least(form)?;
        self.no_more(form, alternative.get(1..).unwrap_or_default())?;
        let at: At = At(form.whole.span);
        Ok(at.branch(
            self.expression(test)?,
            self.expression(consequent)?,
            at.sequence(self.expressions(&alternative)?),
        ))
    }

    fn assignment(&mut self, form: Form<'a>) -> Fallible<Expr> {
        let [name, value] = self.exactly(form)?;
        let var: Var = self.assignable(self.identifier(form, name)?, name)?;
        if self.vars[var].role == Role::Free && !self.options.allow_free {
            // A mention of what is unbound has the place of the name.
            return Ok(At(name.span).set(var, self.expression(value)?));
        }
        self.note_assignment(var);
        Ok(At(form.whole.span).set(var, self.expression(value)?))
    }

    fn assignable(&mut self, ident: Ident, name: Syntax<'a>) -> Fallible<Var> {
        let Some(found) = self.find_variable(ident)? else { return self.unbound(ident, name) };
        match (self.stand_in(found, name)?, found) {
            (Some(var), _) | (None, Found { meaning: Meaning::Variable(var), .. }) => Ok(var),
            _ => Err(self
                .error(name, format!("{} is not a variable, so it cannot be assigned", self.shown(ident)))
                .with_hint("`define` can give the name a new meaning")),
        }
    }

    fn begin(&mut self, form: Form<'a>) -> Fallible<Expr> {
        let forms: Vec<Syntax> = self.spliced(form)?;
        match form.keyword {
            Keyword::Begin => self.sequence(form, form.whole, &forms),
            _ => Ok(At(form.whole.span).sequence(self.expressions(&forms)?)),
        }
    }

    /// The forms that a `begin`, an `include` or a `cond-expand` stands for.
    pub fn spliced(&mut self, form: Form<'a>) -> Fallible<Vec<Syntax<'a>>> {
        match form.keyword {
            Keyword::Include | Keyword::IncludeCi => self.include(form),
            Keyword::CondExpand => self.cond_expand(form),
            _ => self.operands(form),
        }
    }

    fn with_mark(&mut self, form: Form<'a>) -> Fallible<Expr> {
        let (key, mark, body): (Option<Box<Expr>>, Syntax, Syntax) = if form.keyword == Keyword::Wcm {
            let [mark, body] = self.exactly(form)?;
            (None, mark, body)
        } else {
            let [key, mark, body] = self.exactly(form)?;
            (Some(Box::new(self.expression(key)?)), mark, body)
        };
        let (mark, body) = (Box::new(self.expression(mark)?), Box::new(self.expression(body)?));
        Ok(At(form.whole.span).expr(ExprKind::WithMark { key, mark, body }))
    }

    fn let_marks(&mut self, form: Form<'a>) -> Fallible<Expr> {
        let ([formals], body) = self.at_least(form)?;
        let Clause { formals: Formals { required, .. }, body } = self.clause(form, formals, body)?;
        let [flag, marks] = required[..] else { return Err(self.malformed(form, formals, "expected two names")) };
        Ok(At(form.whole.span).expr(ExprKind::LetMarks { flag, marks, body: Box::new(body) }))
    }

    /// The error for a form that is no expression.
    pub fn misplaced(&self, form: Form<'a>) -> Diagnostic {
        let hint: String = match form.keyword {
            Keyword::Define | Keyword::DefineValues | Keyword::DefineRecordType | Keyword::DefineSyntax => {
                "a definition belongs at the top level or directly in a body; `(let () ...)` makes a body".to_owned()
            }
            Keyword::Import | Keyword::UseModules | Keyword::DefineLibrary => {
                "it belongs at the top level of the program".to_owned()
            }
            keyword => format!("write {}", keyword.usage()),
        };
        self.error(form.whole, format!("`{}` cannot stand where an expression is expected", form.keyword.name()))
            .with_hint(hint)
    }
}
