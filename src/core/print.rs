//! The core tree as Scheme text, for people to read.

use super::{Binding, Clause, Constant, Expr, ExprKind, Formals, Program, Role, Var, Vars};
use crate::deep::deep;
use crate::reader::{Datum, DatumKind};
use pretty::{Arena, DocAllocator, DocBuilder};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// The keywords of the printed text, which no variable may be called.
const KEYWORDS: &str = "begin case-lambda define if lambda let letrec letrec* quote set! wcm with-continuation-mark";

/// Forms nested more deeply are indented no further, so that the text stays linear in the program.
const DEEPEST_INDENTED: usize = 40;

/// The program as top-level forms, in lines of at most `width` columns where that can be done.
///
/// Distinct variables get distinct names: the second `x` is `x_2`.
pub fn program(program: &Program, width: usize) -> String {
    let (definitions, last): (&[Binding], &Expr) = match &program.body.kind {
        ExprKind::LetrecStar(bindings, body) => (bindings, body),
        _ => (&[], &program.body),
    };
    let arena: Arena = Arena::new();
    let mut printer: Printer = Printer::new(&arena, program);
    // The user's definitions have first claim on their names.
    definitions.iter().filter_map(|binding| binding.var).for_each(|var| drop(printer.var(var)));
    let mut forms: Vec<Doc> = Vec::new();
    if !program.library.is_empty() {
        forms.push(arena.text(";; From the standard library"));
        forms.extend(program.library.iter().map(|binding| printer.definition(binding)));
        forms.push(arena.hardline().append(";; The program"));
    }
    forms.extend(definitions.iter().map(|binding| printer.definition(binding)));
    forms.extend(printer.sequence(last));
    forms.into_iter().map(|form| format!("{}\n", form.pretty(width))).collect()
}

type Doc<'d> = DocBuilder<'d, Arena<'d>>;

struct Printer<'d> {
    arena: &'d Arena<'d>,
    vars: &'d Vars,
    names: FxHashMap<Var, String>,
    taken: FxHashSet<Rc<str>>,
    /// The last suffix that was tried for each name.
    suffixes: FxHashMap<Rc<str>, usize>,
    depth: usize,
}

impl<'d> Printer<'d> {
    fn new(arena: &'d Arena<'d>, program: &'d Program) -> Printer<'d> {
        let taken: FxHashSet<Rc<str>> = KEYWORDS.split(' ').map(Rc::from).collect();
        let mut printer = Printer {
            arena,
            vars: &program.vars,
            names: FxHashMap::default(),
            taken,
            suffixes: FxHashMap::default(),
            depth: 0,
        };
        for root in program.library.iter().map(|binding| &binding.init).chain([&program.body]) {
            root.for_each_node(|expr| match expr.kind {
                ExprKind::Primitive(prim) => drop(printer.taken.insert(prim.name.into())),
                ExprKind::Var(var) if program.vars[var].role == Role::Free => drop(printer.var(var)),
                _ => {}
            });
        }
        printer
    }

    fn var(&mut self, var: Var) -> Doc<'d> {
        let spelt: &Rc<str> = &self.vars[var].name;
        let name: &String = self.names.entry(var).or_insert_with(|| {
            let mut name: Rc<str> = spelt.clone();
            while !self.taken.insert(name.clone()) {
                let suffix: &mut usize = self.suffixes.entry(spelt.clone()).or_insert(1);
                *suffix += 1;
                name = format!("{spelt}_{suffix}").into();
            }
            DatumKind::Symbol(name).to_string()
        });
        self.arena.text(name.clone())
    }

    fn indent(&self, columns: usize) -> isize {
        if self.depth < DEEPEST_INDENTED { columns as isize } else { 0 }
    }

    /// `(head item ...)`: on one line, or with each item on its own line and `indent` columns in.
    fn form(&self, head: Doc<'d>, items: Vec<Doc<'d>>, indent: usize) -> Doc<'d> {
        let items: Doc = self.arena.concat(items.into_iter().map(|item| self.arena.line().append(item)));
        self.aligned(head.append(items).nest(self.indent(indent)).parens()).group()
    }

    fn aligned(&self, doc: Doc<'d>) -> Doc<'d> {
        if self.depth < DEEPEST_INDENTED { doc.align() } else { doc }
    }

    /// `(keyword first body ...)`
    fn block(&self, keyword: &'static str, first: Doc<'d>, body: Vec<Doc<'d>>) -> Doc<'d> {
        self.form(self.arena.text(keyword).append(" ").append(first), body, 2)
    }

    fn column(&self, items: Vec<Doc<'d>>) -> Doc<'d> {
        self.aligned(self.arena.intersperse(items, self.arena.line())).group().parens()
    }

    fn expr(&mut self, expr: &Expr) -> Doc<'d> {
        self.depth += 1;
        let doc: Doc = deep(|| self.layout(expr));
        self.depth -= 1;
        doc
    }

    fn exprs<'e>(&mut self, exprs: impl IntoIterator<Item = &'e Expr>) -> Vec<Doc<'d>> {
        exprs.into_iter().map(|expr| self.expr(expr)).collect()
    }

    fn layout(&mut self, expr: &Expr) -> Doc<'d> {
        let arena: &Arena = self.arena;
        match &expr.kind {
            ExprKind::Constant(Constant::Unspecified) => arena.text("(if #f #f)"),
            ExprKind::Constant(Constant::Datum(datum)) => arena.text(constant(datum)),
            ExprKind::Var(var) => self.var(*var),
            ExprKind::Primitive(prim) => arena.text(prim.name),
            ExprKind::If(test, consequent, alternative) => {
                let one_armed: bool = matches!(alternative.kind, ExprKind::Constant(Constant::Unspecified));
                let head: Doc = arena.text("if ").append(self.expr(test));
                let arms: Vec<Doc> =
                    self.exprs([&**consequent, alternative].into_iter().take(if one_armed { 1 } else { 2 }));
                self.form(head, arms, 4)
            }
            ExprKind::Call(operator, operands) => self.call(operator, operands),
            ExprKind::Begin(expressions) => {
                let body: Vec<Doc> = self.exprs(expressions);
                self.form(arena.text("begin"), body, 2)
            }
            ExprKind::Lambda(lambda) => self.lambda(&lambda.clauses),
            ExprKind::Set(var, value) => {
                let (name, value) = (self.var(*var), self.expr(value));
                self.block("set!", name, vec![value])
            }
            ExprKind::LetrecStar(bindings, _) if bindings.iter().any(|binding| binding.var.is_none()) => {
                let body: Vec<Doc> = self.body(expr);
                self.block("let", arena.text("()"), body)
            }
            ExprKind::Letrec(bindings, body) | ExprKind::LetrecStar(bindings, body) => {
                let keyword: &str = if matches!(expr.kind, ExprKind::Letrec(..)) { "letrec" } else { "letrec*" };
                self.binder(keyword, bindings.iter().filter_map(|binding| Some((binding.var?, &binding.init))), body)
            }
            ExprKind::WithMark { key, mark, body } => {
                let first = self.exprs(key.as_deref().into_iter().chain([&**mark]));
                let (first, body) = (arena.intersperse(first, " "), self.expr(body));
                self.block(if key.is_some() { "with-continuation-mark" } else { "wcm" }, first, vec![body])
            }
            ExprKind::LetMarks { flag, marks, body } => {
                let names: Doc = self.formals(None, &Formals { required: vec![*flag, *marks], rest: None });
                let body: Vec<Doc> = self.body(body);
                self.block("%let-marks", names, body)
            }
        }
    }

    fn call(&mut self, operator: &Expr, operands: &[Expr]) -> Doc<'d> {
        if let ExprKind::Lambda(lambda) = &operator.kind
            && let (true, [Clause { formals, body }]) = (lambda.is_let, &lambda.clauses[..])
        {
            return self.binder("let", formals.vars().zip(operands), body);
        }
        let (head, operands) = (self.expr(operator), self.exprs(operands));
        if operands.is_empty() || !matches!(operator.kind, ExprKind::Var(_) | ExprKind::Primitive(_)) {
            return self.form(head, operands, 1);
        }
        head.append(" ").append(self.aligned(self.arena.intersperse(operands, self.arena.line()))).group().parens()
    }

    fn binder<'e>(
        &mut self,
        keyword: &'static str,
        bindings: impl Iterator<Item = (Var, &'e Expr)>,
        body: &Expr,
    ) -> Doc<'d> {
        let mut pairs: Vec<Doc> = Vec::new();
        for (var, init) in bindings {
            let (name, init) = (self.var(var), self.expr(init));
            pairs.push(self.form(name, vec![init], 1));
        }
        let body: Vec<Doc> = self.body(body);
        self.block(keyword, self.column(pairs), body)
    }

    fn lambda(&mut self, clauses: &[Clause]) -> Doc<'d> {
        let mut parts: Vec<(Doc, Vec<Doc>)> =
            clauses.iter().map(|clause| (self.formals(None, &clause.formals), self.body(&clause.body))).collect();
        if let Some((formals, body)) = parts.pop_if(|_| clauses.len() == 1) {
            return self.block("lambda", formals, body);
        }
        let clauses: Vec<Doc> = parts.into_iter().map(|(formals, body)| self.form(formals, body, 1)).collect();
        self.form(self.arena.text("case-lambda"), clauses, 2)
    }

    /// The parameters, after `name` if they are those of a definition.
    fn formals(&mut self, name: Option<Var>, formals: &Formals) -> Doc<'d> {
        let mut items: Vec<Doc> = name.iter().chain(&formals.required).map(|var| self.var(*var)).collect();
        match formals.rest {
            Some(rest) if items.is_empty() => return self.var(rest),
            Some(rest) => items.push(self.arena.text(". ").append(self.var(rest))),
            None => {}
        }
        self.column(items)
    }

    /// The forms of a body, in which a `letrec*` is definitions.
    fn body(&mut self, expr: &Expr) -> Vec<Doc<'d>> {
        let ExprKind::LetrecStar(bindings, last) = &expr.kind else { return self.sequence(expr) };
        self.depth += 1;
        let mut forms: Vec<Doc> = deep(|| bindings.iter().map(|binding| self.definition(binding)).collect());
        self.depth -= 1;
        forms.extend(self.sequence(last));
        forms
    }

    fn sequence(&mut self, expr: &Expr) -> Vec<Doc<'d>> {
        match &expr.kind {
            ExprKind::Begin(expressions) => self.exprs(expressions),
            _ => vec![self.expr(expr)],
        }
    }

    fn definition(&mut self, Binding { var, init }: &Binding) -> Doc<'d> {
        let (header, body): (Doc, Vec<Doc>) = match (var, &init.kind) {
            (None, _) => return self.expr(init),
            (Some(var), ExprKind::Lambda(lambda)) if lambda.clauses.len() == 1 => {
                (self.formals(Some(*var), &lambda.clauses[0].formals), self.body(&lambda.clauses[0].body))
            }
            (Some(var), _) => (self.var(*var), vec![self.expr(init)]),
        };
        self.block("define", header, body)
    }
}

/// A datum as an expression: quoted, unless it stands for itself.
pub fn constant(datum: &Datum) -> String {
    match datum.kind {
        DatumKind::Boolean(_) | DatumKind::Number(_) | DatumKind::Char(_) | DatumKind::String(_) => datum.to_string(),
        _ => format!("'{datum}"),
    }
}
