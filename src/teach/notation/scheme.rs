//! Terms in Scheme notation. A continuation is the last argument, and `+&` is the CPS version of `+`.
//!
//! The few forms that Scheme lacks, such as `cells` and `throw-to`, are defined in `helpers/`.

use super::code::{Class, Look};
use super::forms::Forms;
use super::layout::{Node, Shape};
use super::names::Scopes;
use super::portable::{self, Portable};
use crate::core::{self, Constant, Formals, Role, Var, Vars};
use crate::deep::deep;
use crate::optimise::reduce;
use crate::reader::Datum;
use crate::span::Span;
use crate::term::{Clause, Kind, Lambda, Origin, Program, Term};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;
use std::rc::Rc;

/// Source that a derivation has yet to translate, and the term that stands for it.
pub struct Pending<'t> {
    pub text: String,
    pub is_next: bool,
    /// What stands between it and its continuation, if anything does.
    pub operator: Option<&'static str>,
    pub continuation: Option<&'t Term>,
}

pub type FindPending<'a> = dyn Fn(&Term) -> Option<Pending<'_>> + 'a;

#[derive(Clone, Copy, Default)]
pub struct Notation<'a> {
    /// Some procedures are in direct style.
    pub mixed: bool,
    /// Spell out what another Scheme needs: the order of evaluation, and which procedures take a continuation.
    pub runnable: bool,
    /// Write the binding forms at the head of the program as top-level definitions.
    pub defines: bool,
    /// Put the lambda of the first administrative redex in focus.
    pub focus_redex: bool,
    pub pending: Option<&'a FindPending<'a>>,
    /// Write what the user wrote, where a term still has its shape.
    pub forms: Option<&'a Forms>,
    /// The text is to become λ-calculus, which has no derived forms.
    pub lambda: bool,
}

pub struct Written {
    /// The names of the program's own `conts`.
    pub parameters: Vec<Node>,
    pub body: Vec<Node>,
    /// The keywords, primitives and helpers that it names.
    pub globals: BTreeSet<String>,
    /// In a text that is runnable: the definitions of the constants that other Schemes cannot read.
    pub constants: Vec<String>,
}

pub fn write(program: &Program, notation: Notation<'_>) -> Written {
    let mut writer = Writer::new(&program.body, &program.vars, notation);
    let whole = |writer: &mut Writer| {
        writer
            .scoped(&program.conts, |this| (this.vars(&program.conts, Span::default()), this.top_level(&program.body)))
    };
    let first = whole(&mut writer);
    let (parameters, body) = if writer.scopes.renamed_any() { whole(&mut writer) } else { first };
    Written { parameters, body, globals: writer.globals, constants: writer.constants }
}

/// One term of a program.
pub fn part(term: &Term, vars: &Vars, notation: Notation<'_>) -> Node {
    Writer::new(term, vars, notation).term(term)
}

/// Whether `term` starts by binding or doing something that is no continuation.
fn is_definition(term: &Term) -> bool {
    match &term.kind {
        Kind::Let(_, init, _) => !matches!(init.kind, Kind::Admin(..)),
        kind => matches!(kind, Kind::Fix(..)),
    }
}

fn applied_lambda(redex: &Term) -> Option<&Term> {
    match &redex.kind {
        Kind::Jump(lambda, _) | Kind::Let(_, lambda, _) => Some(lambda),
        _ => None,
    }
}

pub(super) struct Writer<'a> {
    vars: &'a Vars,
    pub notation: Notation<'a>,
    pub scopes: Scopes<'a>,
    redexes: FxHashSet<*const Term>,
    focus: Option<&'a Term>,
    /// Bound by a `Fix`, and so only ever called, in the way that they expect.
    functions: FxHashSet<Var>,
    globals: BTreeSet<String>,
    /// How many terms that may have an effect have been written.
    effects: usize,
    constants: Vec<String>,
    constant_names: FxHashMap<*const Datum, String>,
}

pub(super) fn look(class: Class, span: Span) -> Look {
    Look { class, span, focus: false }
}

pub(super) fn list(shape: Shape, items: impl IntoIterator<Item = Node>, span: Span) -> Node {
    Node::list(shape, items.into_iter().collect(), look(Class::Plain, span))
}

pub(super) const BLOCK: Shape = Shape::Form { head: 2, indent: 2 };

impl<'a> Writer<'a> {
    fn new(term: &'a Term, vars: &'a Vars, notation: Notation<'a>) -> Writer<'a> {
        let redexes: Vec<&Term> = reduce::redexes(term);
        Writer {
            vars,
            notation,
            scopes: Scopes::new(vars, notation.runnable),
            focus: redexes.first().filter(|_| notation.focus_redex).and_then(|redex| applied_lambda(redex)),
            redexes: redexes.into_iter().map(std::ptr::from_ref).collect(),
            functions: FxHashSet::default(),
            globals: BTreeSet::new(),
            effects: 0,
            constants: Vec::new(),
            constant_names: FxHashMap::default(),
        }
    }

    fn global(&mut self, name: &str, class: Class, span: Span) -> Node {
        self.scopes.uncover(name, None);
        if !self.globals.contains(name) {
            self.globals.insert(name.to_owned());
        }
        Node::atom(name, look(class, span))
    }

    pub fn keyword(&mut self, name: &str, span: Span) -> Node {
        self.global(name, Class::Keyword, span)
    }

    pub fn form(&mut self, keyword: &str, shape: Shape, parts: impl IntoIterator<Item = Node>, span: Span) -> Node {
        list(shape, std::iter::once(self.keyword(keyword, span)).chain(parts), span)
    }

    pub fn var(&mut self, var: Var, span: Span) -> Node {
        let class: Class = if matches!(self.vars[var].role, Role::Continuation | Role::Marks) {
            Class::Continuation
        } else {
            Class::Plain
        };
        let mut node: Node = Node::atom(self.scopes.name(var), look(class, span));
        node.var = Some(var);
        node
    }

    fn vars(&mut self, vars: &[Var], span: Span) -> Vec<Node> {
        vars.iter().map(|&var| self.var(var, span)).collect()
    }

    fn scoped<T>(&mut self, group: &[Var], inside: impl FnOnce(&mut Self) -> T) -> T {
        self.scopes.enter(group);
        let result: T = inside(self);
        self.scopes.leave(group);
        result
    }

    fn top_level(&mut self, mut term: &Term) -> Vec<Node> {
        let mut definitions: Vec<(Option<Var>, Option<&Term>)> = Vec::new();
        loop {
            match &term.kind {
                Kind::Fix(bindings, body) if self.notation.defines => {
                    definitions.extend(bindings.iter().map(|(var, lambda)| (Some(*var), Some(lambda))));
                    term = body;
                }
                Kind::Let(var, init, body) if self.notation.defines && is_definition(term) => {
                    definitions.push((*var, Some(init)));
                    term = body;
                }
                Kind::Cells(vars, body) if self.notation.defines && is_definition(body) => {
                    definitions.extend(vars.iter().map(|var| (Some(*var), None)));
                    term = body;
                }
                _ => break,
            }
        }
        // The transform has put each definition before its uses; the reader expects the order of the source.
        let place = |span: Span| (span.file, span.start);
        definitions
            .sort_by_key(|(var, init)| init.map(|init| init.span).or(var.map(|var| self.vars[var].span)).map(place));
        let vars: Vec<Var> = definitions.iter().filter_map(|(var, _)| *var).collect();
        self.scoped(&vars, |this| {
            let mut forms: Vec<Node> = definitions.iter().map(|(var, init)| this.definition(*var, *init)).collect();
            forms.extend(this.body(term));
            forms
        })
    }

    /// With no variable, an expression between definitions; with no init, a cell.
    fn definition(&mut self, var: Option<Var>, init: Option<&Term>) -> Node {
        let span: Span = init.map(|init| init.span).unwrap_or_default();
        let name: Option<Node> = var.map(|var| self.var(var, span));
        let parts: Vec<Node> = match (name, init) {
            (None, Some(init)) => return self.term(init),
            (name, None) => name.into_iter().chain([self.keyword("uninitialised", span)]).collect(),
            (Some(name), Some(init)) => match init.clauses() {
                [only] if only.formals.rest.is_none() => self.clause(Some(name), only, false, span),
                _ => vec![name, self.term(init)],
            },
        };
        self.form("define", BLOCK, parts, span)
    }

    /// The forms of a body, in which a sequence needs no `begin`.
    pub fn body(&mut self, mut term: &Term) -> Vec<Node> {
        let mut forms: Vec<Node> = Vec::new();
        while let Kind::Let(None, first, rest) = &term.kind {
            forms.push(self.term(first));
            term = rest;
        }
        forms.push(self.term(term));
        forms
    }

    pub fn term(&mut self, term: &Term) -> Node {
        if let Some(pending) = self.notation.pending.and_then(|find| find(term)) {
            return deep(|| self.pending(pending, term.span));
        }
        let mut node: Node = deep(|| self.sugared(term).unwrap_or_else(|| self.by_kind(term)));
        node.look.focus = self.focus.is_some_and(|focus| std::ptr::eq(focus, term));
        node
    }

    fn pending(&mut self, pending: Pending<'_>, span: Span) -> Node {
        let source = Node::atom(pending.text, Look { class: Class::Pending, span, focus: pending.is_next });
        let Some(continuation) = pending.continuation else { return source };
        let operator = pending.operator.map(|text| Node::atom(text, look(Class::Pending, span)));
        list(Shape::Call, std::iter::once(source).chain(operator).chain([self.term(continuation)]), span)
    }

    fn by_kind(&mut self, term: &Term) -> Node {
        let span: Span = term.span;
        let is_redex: bool = self.redexes.contains(&std::ptr::from_ref(term));
        self.effects += usize::from(match &term.kind {
            Kind::PrimCall(prim, _) => prim.depends_on_order(),
            kind => matches!(kind, Kind::Call { .. } | Kind::Set(..)),
        });
        let mut node: Node = match &term.kind {
            Kind::Constant(Constant::Unspecified) => self.global("unspecified", Class::Plain, span),
            Kind::Constant(Constant::Datum(datum)) => self.constant(datum, span),
            Kind::Var(var) | Kind::Get(var) => self.var(*var, span),
            Kind::Set(var, value) => {
                let parts: [Node; 2] = [self.var(*var, span), self.term(value)];
                self.form("set!", Shape::Call, parts, span)
            }
            Kind::Primitive(prim) => self.primitive(prim.name, !self.notation.mixed, span),
            Kind::Lambda(lambda) => match lambda.origin {
                Origin::Primitive(prim) if !prim.is_control() => self.primitive(prim.name, false, span),
                _ => self.closure(lambda, span),
            },
            Kind::Call { operator, conts, operands } => self.call(operator, conts, operands, span),
            Kind::PrimCall(prim, operands) => {
                let operator: Node = self.primitive(prim.name, false, span);
                self.application(vec![operator], operands.iter(), span)
            }
            Kind::If(test, yes, no) => {
                let parts: [Node; 3] = [test, yes, no].map(|part| self.term(part));
                self.form("if", Shape::Form { head: 2, indent: 4 }, parts, span)
            }
            Kind::Let(None, ..) => {
                let forms: Vec<Node> = self.body(term);
                self.form("begin", Shape::Form { head: 1, indent: 2 }, forms, span)
            }
            Kind::Let(Some(var), init, body) => {
                let init: Node = self.term(init);
                self.binder("let", &[*var], body, span, |this| {
                    list(Shape::Column, [list(Shape::Call, [this.var(*var, span), init], span)], span)
                })
            }
            Kind::Fix(bindings, body) => self.fix(bindings, body, span),
            Kind::Cells(vars, body) => {
                self.binder("cells", vars, body, span, |this| list(Shape::Fill, this.vars(vars, span), span))
            }
            Kind::Escape(var, body) => self.binder("let/ec", &[*var], body, span, |this| this.var(*var, span)),
            Kind::Admin(vars, body) => {
                let (parameters, body) = self.scoped(vars, |this| (this.vars(vars, span), this.body(body)));
                let parts = std::iter::once(list(Shape::Fill, parameters, span)).chain(body);
                let mut lambda: Node = self.form("lambda", Shape::Lambda, parts, span);
                lambda.recolour(Class::Continuation);
                lambda
            }
            Kind::Jump(target, operands) => {
                let mut operator: Node = self.term(target);
                if is_redex {
                    operator.recolour(Class::Redex);
                }
                self.application(vec![operator], operands.iter(), span)
            }
            Kind::Reify(continuation) => {
                let continuation: Node = self.term(continuation);
                self.form("throw-to", Shape::Call, [continuation], span)
            }
        };
        if is_redex {
            node.recolour(Class::Redex);
        }
        node
    }

    fn constant(&mut self, datum: &Rc<Datum>, span: Span) -> Node {
        self.scopes.uncover("quote", None);
        let text: String = match self.notation.runnable.then(|| portable::constant(datum)) {
            None => core::print::constant(datum),
            Some(Portable::Literal(text)) => text,
            Some(Portable::Built(value)) => {
                let name: &mut String = self.constant_names.entry(Rc::as_ptr(datum)).or_insert_with(|| {
                    let name: String = format!("%constant-{}", self.constants.len() + 1);
                    self.constants.push(format!("(define {name} {value})"));
                    name
                });
                self.scopes.uncover(name, None);
                name.clone()
            }
        };
        Node::atom(text, look(Class::Plain, span))
    }

    fn primitive(&mut self, name: &str, in_cps: bool, span: Span) -> Node {
        self.global(&format!("{name}{}", if in_cps { "&" } else { "" }), Class::Plain, span)
    }

    /// `(keyword header body ...)`. One binding form directly inside another is not indented.
    fn binder(
        &mut self,
        keyword: &str,
        vars: &[Var],
        body: &Term,
        span: Span,
        header: impl FnOnce(&mut Self) -> Node,
    ) -> Node {
        let (header, forms) = self.scoped(vars, |this| (header(this), this.body(body)));
        let continues: bool = matches!(body.kind, Kind::Let(Some(_), ..) | Kind::Fix(..) | Kind::Cells(..));
        let shape: Shape = if continues { Shape::Form { head: 2, indent: 0 } } else { BLOCK };
        self.form(keyword, shape, std::iter::once(header).chain(forms), span)
    }

    fn fix(&mut self, bindings: &[(Var, Term)], body: &Term, span: Span) -> Node {
        let vars: Vec<Var> = bindings.iter().map(|(var, _)| *var).collect();
        self.functions.extend(&vars);
        self.binder("letrec", &vars, body, span, |this| {
            let pairs = bindings.iter().map(|(var, function)| {
                let value: Node = match &function.kind {
                    Kind::Lambda(lambda) => this.lambda(lambda, function.span),
                    _ => this.term(function),
                };
                list(Shape::Call, [this.var(*var, function.span), value], function.span)
            });
            list(Shape::Column, pairs, span)
        })
    }

    /// Whether calls must find out, as they run, if their procedure takes a continuation.
    fn dispatches(&self) -> bool {
        self.notation.mixed && self.notation.runnable
    }

    fn closure(&mut self, lambda: &Lambda, span: Span) -> Node {
        let node: Node = self.lambda(lambda, span);
        let in_cps: bool = lambda.clauses.iter().any(|clause| !clause.conts.is_empty());
        if in_cps && self.dispatches() { self.form("in-cps", Shape::Call, [node], span) } else { node }
    }

    fn lambda(&mut self, lambda: &Lambda, span: Span) -> Node {
        // A rest parameter would swallow the continuation, so `lambda/rest` lists that apart.
        let apart: bool = lambda.clauses.iter().any(|clause| clause.formals.rest.is_some() && !clause.conts.is_empty());
        let mut clauses: Vec<Vec<Node>> =
            lambda.clauses.iter().map(|clause| self.clause(None, clause, apart, span)).collect();
        if let Some(only) = clauses.pop_if(|_| lambda.clauses.len() == 1 && !apart) {
            return self.form("lambda", Shape::Lambda, only, span);
        }
        let shape = Shape::Form { head: 1 + usize::from(apart), indent: 1 };
        let clauses = clauses.into_iter().map(|parts| list(shape, parts, span));
        self.form(if apart { "lambda/rest" } else { "case-lambda" }, Shape::Form { head: 1, indent: 2 }, clauses, span)
    }

    /// The parameters, after `name` in a definition, and the body.
    fn clause(&mut self, name: Option<Node>, clause: &Clause, apart: bool, span: Span) -> Vec<Node> {
        let Clause { conts, formals: formals @ Formals { required, rest }, body } = clause;
        let all: Vec<Var> = formals.vars().chain(conts.iter().copied()).collect();
        self.scoped(&all, |this| {
            let (mut names, mut conts) = (Vec::from_iter(name), this.vars(conts, span));
            names.extend(this.vars(required, span));
            if !apart {
                names.append(&mut conts);
            }
            let formals: Node = match rest.map(|rest| this.var(rest, span)) {
                Some(rest) if names.is_empty() => rest,
                Some(rest) => list(Shape::Fill, names.into_iter().chain([Node::atom(".", rest.look), rest]), span),
                None => list(Shape::Fill, names, span),
            };
            let conts: Option<Node> = apart.then(|| list(Shape::Fill, conts, span));
            std::iter::once(formals).chain(conts).chain(this.body(body)).collect()
        })
    }

    fn call(&mut self, operator: &Term, conts: &[Term], operands: &[Term], span: Span) -> Node {
        let arguments = operands.iter().chain(conts);
        let head: Vec<Node> = match operator.kind {
            Kind::Primitive(prim) => vec![self.primitive(prim.name, !conts.is_empty(), operator.span)],
            Kind::Var(var) if self.functions.contains(&var) => vec![self.var(var, operator.span)],
            _ => {
                let head = (self.dispatches() && !conts.is_empty()).then(|| self.keyword("call", span));
                return self.application(Vec::from_iter(head), std::iter::once(operator).chain(arguments), span);
            }
        };
        self.application(head, arguments, span)
    }

    /// `items` followed by `parts`. Other Schemes evaluate those in any order, unless told.
    fn application<'t>(&mut self, mut items: Vec<Node>, parts: impl Iterator<Item = &'t Term>, span: Span) -> Node {
        let (mut computed, mut effectful): (usize, bool) = (0, false);
        for part in parts {
            let before: usize = self.effects;
            items.push(self.term(part));
            if !matches!(
                part.kind,
                Kind::Constant(_) | Kind::Var(_) | Kind::Primitive(_) | Kind::Lambda(_) | Kind::Admin(..)
            ) {
                computed += 1;
                effectful |= self.effects > before;
            }
        }
        if self.notation.runnable && effectful && computed > 1 {
            items.insert(0, self.keyword("in-order", span));
        }
        list(Shape::Call, items, span)
    }
}
