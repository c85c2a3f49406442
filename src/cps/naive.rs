//! The vocabulary in which the rules of `plotkin` and `brack` are written.

use crate::core::{self, Binding, Expr, ExprKind, Prim, Role, Var};
use crate::span::{Inlinings, Span};
use crate::term::build::{self as t, unspecified, var};
use crate::term::{Clause, Kind, Lambda, Origin, Program, Storage, Term, Variables};

/// Whether the innermost frame of a continuation has a mark.
#[derive(Clone, Copy, Debug)]
pub enum Flag {
    Known(bool),
    Passed(Var),
}

/// What an expression is translated with respect to: `k`, and Germane and McCarthy's flag and marks if the
/// program uses marks.
#[derive(Clone, Copy, Debug)]
pub struct Cont {
    pub k: Var,
    pub marks: Option<(Flag, Var)>,
}

impl Cont {
    /// This continuation with one more frame, which has no mark yet.
    pub fn extended(self, k: Var) -> Cont {
        Cont { k, marks: self.marks.map(|(_, marks)| (Flag::Known(false), marks)) }
    }

    /// `flag marks`, or nothing.
    pub fn flag_and_marks(self, span: Span) -> Vec<Term> {
        let Some((flag, marks)) = self.marks else { return Vec::new() };
        let flag: Term = match flag {
            Flag::Known(value) => t::boolean(value, span),
            Flag::Passed(flag) => var(flag, span),
        };
        vec![flag, var(marks, span)]
    }

    /// `k flag marks`
    pub fn terms(self, span: Span) -> Vec<Term> {
        std::iter::once(var(self.k, span)).chain(self.flag_and_marks(span)).collect()
    }

    /// `k value`
    pub fn give(self, value: Term, span: Span) -> Term {
        Term::new(Kind::Jump(Box::new(var(self.k, span)), vec![value]), span)
    }

    /// `t k t1 ...`, for the values of an operator and its operands.
    pub fn call(self, values: &[Var], span: Span) -> Term {
        let operands: Vec<Term> = values[1..].iter().map(|&value| var(value, span)).collect();
        Term::new(Kind::Call { operator: Box::new(var(values[0], span)), conts: self.terms(span), operands }, span)
    }

    /// `let flag = flag; marks = marks in body`, where the names on the left are the program's own.
    pub fn reveal(self, names: [Var; 2], body: Term, span: Span) -> Term {
        let bindings = names.into_iter().zip(self.flag_and_marks(span));
        bindings.rfold(body, |body, (name, value)| bind(name, value, body, span))
    }
}

/// The administrative `λparams. body`
pub fn admin(params: Vec<Var>, body: Term, span: Span) -> Term {
    Term::new(Kind::Admin(params, Box::new(body)), span)
}

/// `let name = value in body`
pub fn bind(name: Var, value: Term, body: Term, span: Span) -> Term {
    Term::new(Kind::Let(Some(name), Box::new(value), Box::new(body)), span)
}

/// `x := t; rest`, or for an expression between definitions just `rest`.
pub fn assign(x: Option<Var>, t: Var, rest: Term, span: Span) -> Term {
    let Some(x) = x else { return rest };
    let set: Term = t::set(x, var(t, span), span);
    Term::new(Kind::Let(None, Box::new(set), Box::new(rest)), span)
}

/// `x1 := t1; ...; rest`
pub fn assign_all(bindings: &[Binding], values: &[Var], rest: Term, span: Span) -> Term {
    bindings.iter().zip(values).rfold(rest, |rest, (binding, &t)| assign(binding.var, t, rest, span))
}

/// `if t then yes else no`
pub fn branch(t: Var, yes: Term, no: Term, span: Span) -> Term {
    t::if_else(var(t, span), yes, no, span)
}

/// `let x1 = ref Undefined; ... in body`
pub fn cells<'e>(bindings: impl IntoIterator<Item = &'e Binding>, body: Term, span: Span) -> Term {
    let vars: Vec<Var> = bindings.into_iter().filter_map(|binding| binding.var).collect();
    if vars.is_empty() { body } else { Term::new(Kind::Cells(vars, Box::new(body)), span) }
}

/// One of the two transforms.
pub trait Rules {
    fn names(&mut self) -> &mut Names;

    /// The term that evaluates `expr` and passes its value to `k`.
    fn tail(&mut self, expr: &Expr, k: Cont) -> Term;

    /// `Ψ(A)`, for an atom: a constant, a variable or a lambda.
    fn atom(&mut self, expr: &Expr) -> Term {
        let kind: Kind = match &expr.kind {
            ExprKind::Constant(constant) => Kind::Constant(constant.clone()),
            ExprKind::Primitive(prim) => Kind::Primitive(*prim),
            ExprKind::Var(x) if self.names().vars.has_location(*x) => Kind::Get(*x),
            ExprKind::Var(x) => Kind::Var(*x),
            ExprKind::Lambda(lambda) => self.procedure(lambda),
            _ => unreachable!("the rules give only atoms to Ψ"),
        };
        Term::new(kind, expr.span)
    }

    /// `λk x .... [[body]] k`
    fn procedure(&mut self, lambda: &core::Lambda) -> Kind {
        let clauses = lambda.clauses.iter().map(|clause| {
            let (conts, k) = self.names().parameters();
            Clause { conts, formals: clause.formals.clone(), body: self.tail(&clause.body, k) }
        });
        Kind::Lambda(Box::new(Lambda {
            name: lambda.name.clone(),
            clauses: clauses.collect(),
            origin: lambda.part.map_or(Origin::Source, Origin::Part),
            cold: false,
        }))
    }
}

/// The variables of a program as a transform adds to them.
pub struct Names {
    pub vars: Variables,
    uses_marks: bool,
}

impl Names {
    /// Every variable of a `letrec` or a `letrec*` gets a location, as do those that are assigned.
    pub fn new(program: &core::Program) -> Names {
        let (mut vars, mut uses_marks) = (Variables::new(program.vars.clone()), false);
        let mut declare = |bindings: &[Binding]| {
            bindings.iter().filter_map(|binding| binding.var).for_each(|x| vars.declare_storage(x, Storage::Checked));
        };
        declare(&program.library);
        for root in program.library.iter().map(|binding| &binding.init).chain([&program.body]) {
            root.for_each_node(|expr| match &expr.kind {
                ExprKind::Letrec(bindings, _) | ExprKind::LetrecStar(bindings, _) => declare(bindings),
                ExprKind::WithMark { .. } | ExprKind::LetMarks { .. } => uses_marks = true,
                _ => {}
            });
        }
        Names { vars, uses_marks }
    }

    pub fn temporary(&mut self) -> Var {
        self.vars.temporary()
    }

    pub fn temporaries(&mut self, count: usize) -> Vec<Var> {
        (0..count).map(|_| self.temporary()).collect()
    }

    pub fn continuation(&mut self) -> Var {
        self.vars.fresh("k", Role::Continuation)
    }

    pub fn marks(&mut self) -> Var {
        self.vars.fresh("marks", Role::Marks)
    }

    /// Fresh parameters `k flag marks`, and the continuation that they stand for.
    pub fn parameters(&mut self) -> (Vec<Var>, Cont) {
        let k: Var = self.continuation();
        if !self.uses_marks {
            return (vec![k], Cont { k, marks: None });
        }
        let (flag, marks) = (self.vars.fresh("flag", Role::Continuation), self.marks());
        (vec![k, flag, marks], Cont { k, marks: Some((Flag::Passed(flag), marks)) })
    }

    /// `marks'` and `%mark flag marks key t`, for the values of an optional key and a mark; and `k true marks'`.
    pub fn marked(&mut self, k: Cont, values: &[Var], span: Span) -> (Var, Term, Cont) {
        let mut args: Vec<Term> = k.flag_and_marks(span);
        args.extend((values.len() == 1).then(|| unspecified(span)));
        args.extend(values.iter().map(|&value| var(value, span)));
        let marks: Var = self.marks();
        let value: Term = t::prim_call(Prim::Mark, args, span);
        (marks, value, Cont { k: k.k, marks: Some((Flag::Known(true), marks)) })
    }

    pub fn finish(self, conts: Vec<Var>, body: Term, script: bool) -> Program {
        Program { vars: self.vars, conts, body, script, inlinings: Inlinings::default() }
    }
}

/// A program as one `letrec*`: the library's definitions, then the user's, and what follows them.
pub fn definitions(program: &core::Program) -> (Vec<&Binding>, &Expr) {
    match &program.body.kind {
        ExprKind::LetrecStar(bindings, body) => (program.library.iter().chain(bindings).collect(), body),
        _ => (program.library.iter().collect(), &program.body),
    }
}
