//! Taking forms apart, saying what is wrong with them, and keeping the work within the limits.

use super::keywords::Keyword;
use super::names::{Env, Ident, Meaning, ModuleId};
use super::syntax::Syntax;
use super::{Expander, Fallible};
use crate::core::{Role, Var, VarInfo};
use crate::deep::deep;
use crate::diagnostic::{Diagnostic, quoted};
use crate::limits;
use crate::span::Span;

/// What the expansion has used up so far.
#[derive(Default)]
pub struct Budget {
    steps: usize,
    size: usize,
    nesting: usize,
    /// The latest use of a macro to have been accounted for. Its operands are not marked as being inside it.
    last_site: Option<Span>,
    /// A limit has been passed, so there is no going on with the next form.
    pub exhausted: bool,
}

/// A list that starts with a built-in keyword.
#[derive(Clone, Copy)]
pub struct Form<'a> {
    pub keyword: Keyword,
    pub whole: Syntax<'a>,
}

impl<'a> Expander<'a, '_> {
    /// An error in `form`. If a macro made the form, the error is at the user's use of a macro.
    pub fn error(&self, form: Syntax<'a>, message: impl Into<String>) -> Diagnostic {
        match form.site {
            Some(site) if site.span != form.span => {
                Diagnostic::error(site.span, message).with_related(form.span, "the macro's template puts it in")
            }
            _ => Diagnostic::error(form.span, message),
        }
    }

    /// An error in `part` of `form`, with a reminder of how the form is written.
    pub fn malformed(&self, form: Form<'a>, part: Syntax<'a>, problem: &str) -> Diagnostic {
        self.error(part, format!("malformed `{}`: {problem}", form.keyword.name()))
            .with_hint(format!("write {}", form.keyword.usage()))
    }

    /// The name of `ident`, as a message quotes it.
    pub fn shown(&self, ident: Ident) -> String {
        quoted(self.names.name(ident))
    }

    /// The items of `part` of `form`, which must be a proper list.
    pub fn list(&mut self, form: Form<'a>, part: Syntax<'a>) -> Fallible<Vec<Syntax<'a>>> {
        if !part.is_list() {
            let problem: &str =
                if part.pair().is_some() { "this list has a dot in it" } else { "expected a list here" };
            return Err(self.malformed(form, part, problem));
        }
        self.step(part.length(), form.whole)?;
        Ok(part.items().collect())
    }

    /// Everything after the keyword.
    pub fn operands(&mut self, form: Form<'a>) -> Fallible<Vec<Syntax<'a>>> {
        let mut items: Vec<Syntax> = self.list(form, form.whole)?;
        items.remove(0);
        Ok(items)
    }

    /// The first `N` operands, and the rest.
    pub fn at_least<const N: usize>(&mut self, form: Form<'a>) -> Fallible<([Syntax<'a>; N], Vec<Syntax<'a>>)> {
        let mut operands: Vec<Syntax> = self.operands(form)?;
        let first: [Syntax; N] =
            *operands.first_chunk().ok_or_else(|| self.malformed(form, form.whole, "it has too few parts"))?;
        operands.drain(..N);
        Ok((first, operands))
    }

    /// The operands, of which there must be `N`.
    pub fn exactly<const N: usize>(&mut self, form: Form<'a>) -> Fallible<[Syntax<'a>; N]> {
        let (operands, rest) = self.at_least(form)?;
        self.no_more(form, &rest).map(|()| operands)
    }

    pub fn no_more(&self, form: Form<'a>, rest: &[Syntax<'a>]) -> Fallible<()> {
        rest.first().map_or(Ok(()), |extra| Err(self.malformed(form, extra, "this is one part too many")))
    }

    pub fn identifier(&self, form: Form<'a>, part: Syntax<'a>) -> Fallible<Ident> {
        part.ident().ok_or_else(|| self.malformed(form, part, "expected a name here"))
    }

    /// The spelling of `form`, if it is an identifier.
    pub fn spelling(&self, form: Syntax<'a>) -> Option<&str> {
        form.ident().map(|ident| &**self.names.name(ident))
    }

    /// The spelling of the identifier that `form` starts with.
    pub fn head_spelling(&self, form: Syntax<'a>) -> Option<&str> {
        form.pair().and_then(|(head, _)| self.spelling(head))
    }

    /// What the identifier that `form` starts with means.
    pub fn head_meaning(&self, form: Syntax<'a>) -> Option<Meaning> {
        self.names.meaning(form.pair()?.0.ident()?)
    }

    /// Whether `form` is an auxiliary keyword such as `else`. It need not have been imported.
    pub fn is(&self, form: Syntax<'a>, keyword: Keyword) -> bool {
        form.ident().is_some_and(|ident| match self.names.meaning(ident) {
            Some(meaning) => meaning == Meaning::Keyword(keyword),
            None => &**self.names.name(ident) == keyword.name(),
        })
    }

    /// A new variable, spelt like `ident` and placed at `form`, that no identifier means yet.
    pub fn variable(&mut self, ident: Ident, form: Syntax<'a>, role: Role) -> Fallible<Var> {
        self.grow(1, form)?;
        Ok(self.vars.add(VarInfo { name: self.names.name(ident).clone(), span: form.span, role, assigned: false }))
    }

    /// A variable that an expansion needs for itself.
    pub fn temporary(&mut self, name: &str, form: Syntax<'a>) -> Fallible<Var> {
        let ident: Ident = self.names.intern(name);
        self.variable(ident, form, Role::Source)
    }

    /// Binds the identifier `name`, a part of `form`, to a new variable in the innermost scope.
    pub fn bind_variable(&mut self, form: Form<'a>, name: Syntax<'a>) -> Fallible<Var> {
        let var: Var = self.variable(self.identifier(form, name)?, name, Role::Source)?;
        self.bind(form, name, Meaning::Variable(var)).map(|()| var)
    }

    pub fn bind(&mut self, form: Form<'a>, name: Syntax<'a>, meaning: Meaning) -> Fallible<()> {
        let ident: Ident = self.identifier(form, name)?;
        if self.names.bind(ident, meaning) {
            return Ok(());
        }
        let error: Diagnostic = self.error(name, format!("{} is bound twice in one scope", self.shown(ident)));
        Err(match self.names.meaning(ident) {
            Some(Meaning::Variable(first)) if self.vars[first].span != name.span => {
                error.with_related(self.vars[first].span, "first bound here")
            }
            _ => error,
        })
    }

    /// Runs `inside` in a new scope, and closes that and any that `inside` left open.
    pub fn scoped<T>(&mut self, inside: impl FnOnce(&mut Self) -> Fallible<T>) -> Fallible<T> {
        let depth: u32 = self.names.env.depth;
        self.names.open_scope();
        let result: Fallible<T> = inside(self);
        self.names.close_scopes(depth);
        result
    }

    /// Runs `inside` at the top level of `module`.
    pub fn in_module<T>(&mut self, module: ModuleId, inside: impl FnOnce(&mut Self) -> Fallible<T>) -> Fallible<T> {
        let outer: Env = std::mem::replace(&mut self.names.env, Env { module, depth: 0 });
        let result: Fallible<T> = inside(self);
        self.names.env = outer;
        result
    }

    /// Runs `inside`, which goes down into `form`. Every recursion of the expander passes through here.
    pub fn nested<T>(&mut self, form: Syntax<'a>, inside: impl FnOnce(&mut Self) -> Fallible<T>) -> Fallible<T> {
        if self.budget.nesting >= limits::EXPANDED_NESTING {
            return Err(self.refuse(form, "the expansion is nested too deeply", limits::EXPANDED_NESTING, "levels"));
        }
        self.budget.nesting += 1;
        let result: Fallible<T> = deep(|| inside(self));
        self.budget.nesting -= 1;
        result
    }

    /// Accounts for the forms of so many data of the source, which take memory as those of a template do.
    pub fn count_source(&mut self, data: usize) {
        self.budget.steps += 2 * limits::STEPS_TO_BUILD * data;
    }

    /// Accounts for work done on `form`.
    pub fn step(&mut self, steps: usize, form: Syntax<'a>) -> Fallible<()> {
        self.budget.steps += steps + self.names.hops.take();
        self.budget.last_site = form.site.map(|site| site.span).or(self.budget.last_site);
        if self.budget.steps > limits::MACRO_STEPS {
            return Err(self.refuse(form, "macro expansion takes too long", limits::MACRO_STEPS, "steps"));
        }
        Ok(())
    }

    /// Accounts for nodes of the core program that come from `form`.
    pub fn grow(&mut self, nodes: usize, form: Syntax<'a>) -> Fallible<()> {
        self.budget.size += nodes;
        if self.budget.size > limits::PROGRAM_SIZE {
            return Err(self.refuse(form, "the expanded program is too large", limits::PROGRAM_SIZE, "nodes"));
        }
        self.step(0, form)
    }

    #[cold]
    fn refuse(&mut self, form: Syntax<'a>, what: &str, limit: usize, unit: &str) -> Diagnostic {
        self.budget.exhausted = true;
        let around: Option<Span> = self.budget.last_site.filter(|site| site.contains(form.span));
        let site: Option<Span> = form.site.map(|site| site.span).or(around);
        let error: Diagnostic = limits::exceeded(site.unwrap_or(form.span), what, limit, unit);
        match site {
            Some(_) => error.with_hint("look for a macro that uses itself without end, or that doubles its input"),
            None => error,
        }
    }
}
