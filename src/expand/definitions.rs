//! Definitions, and the bodies that hold them.
//!
//! A body is expanded in two rounds, so that a procedure can use what is defined after it. The first
//! expands each form just far enough to see what it defines; the second expands the values.
//!
//! `(define x a) b (define y c) d` => `(letrec* ((x a) (_ b) (y c)) d)`

use super::build::{At, named};
use super::forms::Form;
use super::keywords::Keyword;
use super::names::Meaning;
use super::syntax::{Kind, Syntax};
use super::{Expander, Fallible};
use crate::core::{Binding, Expr, ExprKind, Formals, Prim, Var};
use crate::span::Span;

/// A form of a body after the first round.
pub struct Item<'a> {
    pub target: Destination,
    pub init: Init<'a>,
}

/// What becomes of the value of an [`Item`].
#[derive(Clone, Copy)]
pub enum Destination {
    Discard,
    Define(Var),
    /// A second definition at the top level is an assignment.
    Assign(Var),
}

pub enum Init<'a> {
    Form(Syntax<'a>),
    Expanded(Expr),
    /// The values of the expression, matched to the formals and packed again, one for each name.
    Values(Form<'a>, Syntax<'a>, Syntax<'a>),
}

/// The result of the first round.
#[derive(Default)]
pub struct Scan<'a> {
    pub items: Vec<Item<'a>>,
    /// The last form, if it is a definition, or a `load`, which has no value either.
    pub last_definition: Option<Syntax<'a>>,
}

impl<'a> Expander<'a, '_> {
    /// The body of `form`, in a scope of its own.
    pub fn body(&mut self, form: Form<'a>, forms: Vec<Syntax<'a>>) -> Fallible<Expr> {
        self.scoped(|this| {
            let items: Vec<Item> = this.scan_body(form, forms)?;
            let mut bindings: Vec<Binding> = Vec::with_capacity(items.len());
            for item in items {
                bindings.push(this.binding(item)?);
            }
            Ok(letrec_star(bindings, form.whole.span))
        })
    }

    #[inline(never)]
    fn scan_body(&mut self, form: Form<'a>, forms: Vec<Syntax<'a>>) -> Fallible<Vec<Item<'a>>> {
        match self.scan(forms)? {
            Scan { last_definition: Some(last), .. } => Err(self
                .error(last, "a body cannot end with a definition")
                .with_related(form.whole.site.unwrap_or(form.whole).span.part(0, 1), "the body of this form")
                .with_hint("add an expression to give its value, or look for a `)` that is missing or misplaced")),
            Scan { items, .. } if items.is_empty() => {
                Err(self.error(form.whole, "the body needs at least one expression"))
            }
            Scan { items, .. } => Ok(items),
        }
    }

    /// The first round: binds what `forms` define, in the innermost scope or at the top level.
    pub fn scan(&mut self, mut forms: Vec<Syntax<'a>>) -> Fallible<Scan<'a>> {
        let top_level: bool = self.names.env.depth == 0;
        let mut scan: Scan = Scan::default();
        let mut last_load: Option<Syntax> = None;
        forms.reverse();
        while let Some(next) = forms.pop() {
            self.grow(1, next)?;
            if top_level {
                self.names.module().position = scan.items.len();
            }
            let (whole, keyword) = self.expand_head(next, Self::declaration_meaning)?;
            if top_level && let Some(loaded) = self.load(whole)? {
                last_load = last_load.or(forms.is_empty().then_some(whole));
                forms.extend(loaded.into_iter().rev());
                continue;
            }
            let form = Form { keyword: keyword.unwrap_or(Keyword::Quote), whole };
            match form.keyword {
                Keyword::Begin | Keyword::Include | Keyword::IncludeCi | Keyword::CondExpand => {
                    let inner: Vec<Syntax> = self.spliced(form)?;
                    forms.extend(inner.into_iter().rev());
                    continue;
                }
                Keyword::Define => scan.items.push(self.define(form)?),
                Keyword::DefineValues => self.define_values(form, &mut scan.items)?,
                Keyword::DefineRecordType => self.define_record_type(form, &mut scan.items)?,
                Keyword::DefineSyntax => self.define_syntax(form)?,
                Keyword::Import if top_level => self.import(form)?,
                Keyword::UseModules if top_level => self.use_modules(form)?,
                Keyword::DefineLibrary if top_level => self.declare_library(whole)?,
                Keyword::SyntaxError => return Err(self.syntax_error(form)?),
                _ => {
                    scan.items.push(Item { target: Destination::Discard, init: Init::Form(whole) });
                    scan.last_definition = None;
                    continue;
                }
            }
            scan.last_definition = Some(whole);
        }
        Ok(Scan { last_definition: last_load.or(scan.last_definition), ..scan })
    }

    /// The second round, for one item.
    pub fn binding(&mut self, Item { target, init }: Item<'a>) -> Fallible<Binding> {
        let init: Expr = match init {
            Init::Form(form) => self.expression(form)?,
            Init::Expanded(expr) => expr,
            Init::Values(form, formals, producer) => self.repacked(form, formals, producer)?,
        };
        Ok(match target {
            Destination::Discard => Binding { var: None, init },
            Destination::Define(var) => Binding { var: Some(var), init: named(&self.vars[var].name, init) },
            Destination::Assign(var) => {
                Binding { var: None, init: At(init.span).set(var, named(&self.vars[var].name, init)) }
            }
        })
    }

    /// Binds `name`, a part of the definition `form`, as a variable.
    pub fn define_variable(&mut self, form: Form<'a>, name: Syntax<'a>) -> Fallible<Destination> {
        match self.names.env.depth {
            0 => self.define_at_top_level(self.identifier(form, name)?, name),
            _ => self.bind_variable(form, name).map(Destination::Define),
        }
    }

    /// Binds `name`, a part of the definition `form`, as something other than a variable.
    pub fn define_as(&mut self, form: Form<'a>, name: Syntax<'a>, meaning: Meaning) -> Fallible<()> {
        match self.names.env.depth {
            0 => self.define_in_module(self.identifier(form, name)?, meaning),
            _ => self.bind(form, name, meaning),
        }
    }

    /// `(define (f . formals) . body)` => `(define f (lambda formals . body))`, also when `f` is itself a list
    fn define(&mut self, form: Form<'a>) -> Fallible<Item<'a>> {
        let ([mut header], rest) = self.at_least(form)?;
        let (span, site) = (form.whole.span, form.whole.site);
        if header.pair().is_none() {
            self.no_more(form, rest.get(1..).unwrap_or_default())?;
        }
        let mut value: Syntax = form.whole.after(2);
        while let Some((inner, formals)) = header.pair() {
            self.grow(1, header)?;
            let keyword: Syntax = self.forest.node(Kind::Identifier(self.lambda), span, site);
            let lambda: Syntax = self.forest.list(&[keyword, formals], value, span, site);
            value = self.forest.list(&[lambda], self.forest.node(Kind::Null, span, site), span, site);
            header = inner;
        }
        let init: Init =
            value.pair().map_or_else(|| Init::Expanded(At(span).unspecified()), |(value, _)| Init::Form(value));
        Ok(Item { target: self.define_variable(form, header)?, init })
    }

    /// `(define-values (a b) e)` => `(define all (let-values (((a b) e)) (values a b)))`
    /// `(define a (%values-ref all 0)) (define b (%values-ref all 1))`
    fn define_values(&mut self, form: Form<'a>, items: &mut Vec<Item<'a>>) -> Fallible<()> {
        let [formals, producer] = self.exactly(form)?;
        let at: At = At(form.whole.span);
        let all: Var = self.hidden_definition("all-values", form.whole)?;
        items.push(Item { target: Destination::Define(all), init: Init::Values(form, formals, producer) });
        let rest: Option<Syntax> = (!formals.is_list()).then(|| formals.after(formals.length()));
        for (index, name) in formals.items().chain(rest).enumerate() {
            self.grow(4, name)?;
            let value: Expr = at.primitive(Prim::ValuesRef, vec![at.var(all), at.index(index)]);
            items.push(Item { target: self.define_variable(form, name)?, init: Init::Expanded(value) });
        }
        Ok(())
    }

    #[inline(never)]
    fn repacked(&mut self, form: Form<'a>, formals: Syntax<'a>, producer: Syntax<'a>) -> Fallible<Expr> {
        let at: At = At(form.whole.span);
        let formals: Formals =
            self.scoped(|this| this.formals(formals, |this, name| this.bind_variable(form, name)))?;
        let packed: Expr = at.primitive(Prim::Values, formals.vars().map(|var| at.var(var)).collect());
        Ok(at.receive(formals, self.expression(producer)?, packed))
    }

    fn define_syntax(&mut self, form: Form<'a>) -> Fallible<()> {
        if let Some(header) = form.whole.items().nth(1).filter(|header| header.pair().is_some()) {
            return Err(self.malformed(
                form,
                header,
                "a macro with a parameter is in the style of `syntax-case`, which is not supported",
            ));
        }
        let [name, transformer] = self.exactly(form)?;
        self.identifier(form, name)?;
        let meaning: Meaning = self.transformer(form, transformer, self.names.env)?;
        self.define_as(form, name, meaning)
    }
}

/// The expression for a body: what comes after its last definition is the body of the `letrec*`.
pub fn letrec_star(mut bindings: Vec<Binding>, span: Span) -> Expr {
    let defined: usize = bindings.iter().rposition(|binding| binding.var.is_some()).map_or(0, |last| last + 1);
    let body: Expr = At(span).sequence(bindings.drain(defined..).map(|binding| binding.init).collect());
    if bindings.is_empty() { body } else { At(span).expr(ExprKind::LetrecStar(bindings, Box::new(body))) }
}
