//! A translation as a core program, so that the same machine runs it, and each continuation is a real closure.
//!
//! ```text
//! (f a k)        =>  (f k a)                  so that a rest parameter cannot take k
//! +&             =>  (lambda (k . all) (k (apply + all)))
//! (throw-to j)   =>  (lambda (k . all) (j (apply values all)))
//! ```
//!
//! In `selective` a closure may be in either style, so each takes a `k`, which a direct call gives as `#f`.

use crate::core::{self, Binding, Clause, Constant, Expr, ExprKind, Formals, Prim, Role, Var, Vars};
use crate::cps::Style;
use crate::deep::deep;
use crate::reader::{Datum, DatumKind};
use crate::span::{Sources, Span};
use crate::teach::explain::Translation;
use crate::teach::notation::forms::{Forms, known_as};
use crate::term::{self, Kind, Origin, Term};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// Names a clause of a lambda in the source and in every translation: its place, and its first parameter.
pub type Key = (Span, Option<Var>);

/// What it means that the machine has come to an expression.
#[derive(Clone, Debug)]
pub enum Site {
    /// The body of a procedure. `conts` are its parameters for the continuation, if it has any.
    Procedure { key: Option<Key>, name: Rc<str>, formals: Formals, conts: Vec<Var> },
    /// The body of a primitive in CPS, with its continuation.
    Primitive(Var),
    /// The body of the continuation that is the term with this label, and the variable that it goes on with.
    Continuation { label: u32, parameter: Var, outer: Option<Var> },
    /// The procedure for the continuation in this variable is about to be made.
    Capture(Var),
    /// The body of that procedure, with the continuation and the list of values.
    Throw(Var, Var),
    /// The body of the program's own continuation.
    Halt(Var),
    /// The body of the continuation that a handler is given.
    Dead,
}

pub struct Executable {
    pub style: Style,
    pub program: core::Program,
    /// The translation with its library. Every term has a label of its own.
    pub terms: term::Program,
    pub sites: FxHashMap<*const Expr, Site>,
    pub forms: Rc<Forms>,
    /// The variables to which a `let` binds a continuation.
    pub joins: FxHashSet<Var>,
}

impl Executable {
    pub fn new(source: &core::Program, translation: &Translation, sources: &Sources) -> Executable {
        let mut terms: term::Program = translation.with_library(source, sources);
        terms.body.number();
        let mut builder = Builder {
            vars: Vars::clone(&terms.vars),
            mixed: translation.style == Style::Selective,
            passed: terms.conts.len().max(1),
            sites: FxHashMap::default(),
            functions: FxHashSet::default(),
            thunks: FxHashSet::default(),
            joins: FxHashSet::default(),
            wrappers: Vec::new(),
            k: terms.conts.first().copied(),
            marks: None,
        };
        builder.marks = (builder.passed > 1).then(|| builder.fresh());
        let body: Expr = builder.term(&terms.body);
        let value: Var = builder.fresh();
        let halt: Expr = builder.lambda("halt", vec![value], None, var(value), Some(Site::Halt(value)));
        let start: Vec<Expr> = [halt, boolean(false), null()].into_iter().take(terms.conts.len()).collect();
        let wrappers = builder.wrappers.into_iter().map(|(_, var, init)| Binding { var: Some(var), init });
        let library: Vec<Binding> =
            wrappers.chain(builder.marks.map(|var| Binding { var: Some(var), init: null() })).collect();
        let program = core::Program {
            vars: builder.vars,
            library,
            body: bind(terms.conts.clone(), start, body),
            script: false,
            has_definitions: false,
        };
        let (style, forms) = (translation.style, translation.forms.clone());
        Executable { style, program, terms, sites: builder.sites, forms, joins: builder.joins }
    }

    /// What to call the present continuation: `k`, unless the source has a variable of that name.
    pub fn k(&self) -> &'static str {
        if self.terms.conts.first().is_none_or(|&k| &*self.terms.vars[k].name == "k") { "k" } else { "κ" }
    }

    /// The site that is the body of a lambda.
    pub fn site_of(&self, lambda: &core::Lambda) -> Option<&Site> {
        self.sites.get(&std::ptr::from_ref(&lambda.clauses.first()?.body))
    }
}

fn expr(kind: ExprKind) -> Expr {
    Expr { kind, span: Span::default() }
}

fn var(var: Var) -> Expr {
    expr(ExprKind::Var(var))
}

fn primitive(prim: Prim) -> Expr {
    expr(ExprKind::Primitive(prim))
}

fn datum(kind: DatumKind) -> Expr {
    expr(ExprKind::Constant(Constant::Datum(Rc::new(Datum { kind, span: Span::default() }))))
}

fn boolean(value: bool) -> Expr {
    datum(DatumKind::Boolean(value))
}

fn null() -> Expr {
    datum(DatumKind::List(Vec::new(), None))
}

fn unspecified() -> Expr {
    expr(ExprKind::Constant(Constant::Unspecified))
}

fn call(operator: Expr, operands: impl IntoIterator<Item = Expr>) -> Expr {
    expr(ExprKind::Call(Box::new(operator), operands.into_iter().collect()))
}

fn apply(parts: impl IntoIterator<Item = Expr>) -> Expr {
    call(primitive(Prim::Apply), parts)
}

fn procedure(name: Option<Rc<str>>, clauses: Vec<Clause>) -> Expr {
    expr(ExprKind::Lambda(Box::new(core::Lambda { name, clauses, is_let: false, part: None })))
}

fn plain(required: Vec<Var>, body: Expr) -> Expr {
    procedure(None, vec![Clause { formals: Formals { required, rest: None }, body }])
}

fn bind(vars: Vec<Var>, inits: Vec<Expr>, body: Expr) -> Expr {
    call(plain(vars, body), inits)
}

/// `(if k (k value) value)`
fn give(k: Var, value: Expr) -> Expr {
    expr(ExprKind::If(Box::new(var(k)), Box::new(call(var(k), [value.clone()])), Box::new(value)))
}

struct Builder {
    vars: Vars,
    mixed: bool,
    /// How many arguments pass a continuation.
    passed: usize,
    /// By the address of an expression that is already in its box.
    sites: FxHashMap<*const Expr, Site>,
    /// Bound by a `Fix`, and so only ever called, in the way that they expect.
    functions: FxHashSet<Var>,
    /// The places of the functions that have no parameter. A closure at such a place only calls its function.
    thunks: FxHashSet<(Span, Option<Rc<str>>)>,
    joins: FxHashSet<Var>,
    /// The one procedure for each primitive that is a value.
    wrappers: Vec<(Prim, Var, Expr)>,
    /// The innermost variable that holds a continuation.
    k: Option<Var>,
    /// Holds the marks of the latest call of a primitive, for the handler of its error.
    marks: Option<Var>,
}

impl Builder {
    fn fresh(&mut self) -> Var {
        self.vars.fresh("t", Role::Temporary)
    }

    fn conts(&mut self) -> Vec<Var> {
        (0..self.passed).map(|_| self.fresh()).collect()
    }

    fn lambda(&mut self, name: &str, required: Vec<Var>, rest: Option<Var>, body: Expr, site: Option<Site>) -> Expr {
        let clauses: Vec<Clause> = vec![Clause { formals: Formals { required, rest }, body }];
        self.sites.extend(site.map(|site| (std::ptr::from_ref(&clauses[0].body), site)));
        procedure(Some(name.into()), clauses)
    }

    fn terms<'t>(&mut self, terms: impl IntoIterator<Item = &'t Term>) -> Vec<Expr> {
        terms.into_iter().map(|term| self.term(term)).collect()
    }

    /// Converts `term`, in which `k` holds the continuation.
    fn within(&mut self, k: Option<Var>, term: &Term) -> Expr {
        let outer: Option<Var> = std::mem::replace(&mut self.k, k);
        let converted: Expr = self.term(term);
        self.k = outer;
        converted
    }

    fn term(&mut self, term: &Term) -> Expr {
        let converted: Expr = deep(|| match &term.kind {
            Kind::Constant(constant) => expr(ExprKind::Constant(constant.clone())),
            Kind::Var(x) | Kind::Get(x) => var(*x),
            Kind::Set(x, value) => expr(ExprKind::Set(*x, Box::new(self.term(value)))),
            Kind::Primitive(prim) => self.wrapper(*prim),
            Kind::Lambda(lambda) => match lambda.origin {
                Origin::Primitive(prim) if !prim.is_control() => self.wrapper(prim),
                _ => self.procedure(lambda, term.span, false),
            },
            Kind::Call { operator, conts, operands } => {
                let is_known: bool = operator.as_var().is_some_and(|x| self.functions.contains(&x));
                let direct: Option<Expr> = (conts.is_empty() && !is_known).then(|| boolean(false));
                call(self.term(operator), direct.into_iter().chain(self.terms(conts.iter().chain(operands))))
            }
            Kind::PrimCall(prim, operands) => call(primitive(*prim), self.terms(operands)),
            Kind::If(test, yes, no) => {
                let [test, yes, no] = [test, yes, no].map(|part| Box::new(self.term(part)));
                expr(ExprKind::If(test, yes, no))
            }
            Kind::Let(None, first, rest) => expr(ExprKind::Begin(self.terms([&**first, rest]))),
            Kind::Let(Some(x), init, body) => {
                let is_join: bool = matches!(init.kind, Kind::Admin(..));
                self.joins.extend(is_join.then_some(*x));
                bind(vec![*x], vec![self.term(init)], self.within(if is_join { Some(*x) } else { self.k }, body))
            }
            Kind::Fix(bindings, body) => {
                self.functions.extend(bindings.iter().map(|(x, _)| *x));
                let function = |(x, function): &(Var, Term)| match &function.kind {
                    Kind::Lambda(lambda) => {
                        Binding { var: Some(*x), init: self.procedure(lambda, function.span, true) }
                    }
                    _ => Binding { var: Some(*x), init: self.term(function) },
                };
                let bindings: Vec<Binding> = bindings.iter().map(function).collect();
                expr(ExprKind::Letrec(bindings, Box::new(self.term(body))))
            }
            Kind::Cells(vars, body) => self.cells(vars, body),
            // Plotkin's abstraction over a continuation.
            Kind::Admin(vars, body) if self.vars[vars[0]].role == Role::Continuation => {
                plain(vars.clone(), self.within(Some(vars[0]), body))
            }
            Kind::Admin(vars, body) => {
                let site = Site::Continuation { label: term.label, parameter: vars[0], outer: self.k };
                let body: Expr = self.term(body);
                self.lambda("k", vars.clone(), None, body, Some(site))
            }
            Kind::Jump(target, operands) => call(self.term(target), self.terms(operands)),
            Kind::Reify(k) => {
                let k: Expr = self.term(k);
                call(self.reifier(), [k])
            }
            Kind::Escape(x, body) => {
                let k: Var = self.fresh();
                let escape: Expr = call(self.reifier(), [var(k)]);
                call(primitive(Prim::CallCc), [plain(vec![k], bind(vec![*x], vec![escape], self.term(body)))])
            }
        });
        Expr { span: term.span, ..converted }
    }

    /// Leaves a `letrec*` before it has assigned anything, with the body as a thunk, and calls that in tail position.
    fn cells(&mut self, vars: &[Var], body: &Term) -> Expr {
        let leave: Var = self.fresh();
        let first = Binding { var: None, init: call(var(leave), [plain(Vec::new(), self.term(body))]) };
        let cells = vars.iter().map(|&cell| Binding { var: Some(cell), init: unspecified() });
        let scope: Expr =
            expr(ExprKind::LetrecStar([first].into_iter().chain(cells).collect(), Box::new(unspecified())));
        call(call(primitive(Prim::CallCc), [plain(vec![leave], scope)]), [])
    }

    /// `throw-to`
    fn reifier(&mut self) -> Expr {
        let (k, values, ignored) = (self.fresh(), self.fresh(), self.conts());
        let throw: Expr = call(var(k), [apply([primitive(Prim::Values), var(values)])]);
        let thrower: Expr = self.lambda("continuation", ignored, Some(values), throw, Some(Site::Throw(k, values)));
        self.lambda("throw-to", vec![k], None, thrower, Some(Site::Capture(k)))
    }

    fn procedure(&mut self, lambda: &term::Lambda, span: Span, is_function: bool) -> Expr {
        let known: Option<Rc<str>> = lambda.name.as_deref().and_then(known_as).map(Rc::from);
        let name: Rc<str> = known.or(lambda.name.clone()).unwrap_or_else(|| {
            let all = lambda.clauses.iter().take(1).flat_map(|one| one.formals.vars().chain(one.conts.iter().copied()));
            format!("#<lambda ({})>", all.map(|x| &*self.vars[x].name).collect::<Vec<&str>>().join(" ")).into()
        });
        let itself: Var = self.fresh();
        let mut sites: Vec<Site> = Vec::new();
        let mut clauses: Vec<Clause> = Vec::new();
        let mut is_recursive: bool = false;
        for term::Clause { conts, formals, body } in &lambda.clauses {
            let first: Option<Var> = formals.vars().next();
            let place: (Span, Option<Rc<str>>) = (span, lambda.name.clone());
            let delegates: bool = first.is_none() && !is_function && self.thunks.contains(&place);
            self.thunks.extend((first.is_none() && is_function).then_some(place));
            let key: Option<Key> = (!delegates).then_some((span, first));
            let site = Site::Procedure { key, name: name.clone(), formals: formals.clone(), conts: conts.clone() };
            let (mut body, mut required) = (self.within(conts.first().copied(), body), conts.clone());
            if self.mixed && conts.is_empty() && !is_function {
                let k: Var = self.fresh();
                let own = [var(itself), boolean(false)].into_iter().chain(formals.required.iter().copied().map(var));
                let again: Expr = call(var(k), [apply(own.chain([formals.rest.map_or_else(null, var)]))]);
                let direct: Box<Expr> = Box::new(body);
                self.sites.insert(std::ptr::from_ref(&*direct), site);
                (body, required) = (expr(ExprKind::If(Box::new(var(k)), Box::new(again), direct)), vec![k]);
                is_recursive = true;
            } else {
                sites.push(site);
            }
            required.extend(&formals.required);
            clauses.push(Clause { formals: Formals { required, rest: formals.rest }, body });
        }
        self.sites.extend(clauses.iter().map(|clause| std::ptr::from_ref(&clause.body)).zip(sites));
        let init: Expr = procedure(Some(name), clauses);
        if is_recursive {
            expr(ExprKind::Letrec(vec![Binding { var: Some(itself), init }], Box::new(var(itself))))
        } else {
            init
        }
    }

    fn wrapper(&mut self, prim: Prim) -> Expr {
        if let Some((_, name, _)) = self.wrappers.iter().find(|(own, ..)| *own == prim) {
            return var(*name);
        }
        let (conts, first, rest) = (self.conts(), self.fresh(), self.fresh());
        let (k, passed) = (conts[0], conts.clone().into_iter().map(var));
        let (required, rest, body): (Option<Var>, Option<Var>, Expr) = match prim {
            Prim::CallCc => (Some(first), None, call(var(first), passed.chain([call(self.reifier(), [var(k)])]))),
            Prim::Apply => {
                let spread: Expr = apply([primitive(Prim::Apply), primitive(Prim::List), var(rest)]);
                (Some(first), Some(rest), apply([var(first)].into_iter().chain(passed).chain([spread])))
            }
            Prim::OnError => {
                let value: Var = self.fresh();
                let dead: Expr = self.lambda("dead", vec![value], None, var(value), Some(Site::Dead));
                let marks = self.marks.into_iter().flat_map(|marks| [boolean(false), var(marks)]);
                let hook: Expr =
                    plain(vec![rest], call(var(first), [dead].into_iter().chain(marks).chain([var(rest)])));
                let install: Expr = call(primitive(prim), [hook]);
                (Some(first), None, expr(ExprKind::Begin(vec![install, give(k, unspecified())])))
            }
            _ => {
                let result: Expr = give(k, apply([primitive(prim), var(rest)]));
                let note = self.marks.map(|marks| expr(ExprKind::Set(marks, Box::new(var(conts[2])))));
                (None, Some(rest), note.map_or(result.clone(), |note| expr(ExprKind::Begin(vec![note, result]))))
            }
        };
        let name: String = format!("{}{}", prim.name, if self.mixed { "" } else { "&" });
        let init: Expr =
            self.lambda(&name, conts.into_iter().chain(required).collect(), rest, body, Some(Site::Primitive(k)));
        let variable: Var = self.fresh();
        self.wrappers.push((prim, variable, init));
        var(variable)
    }
}
