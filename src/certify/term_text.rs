//! A term, in direct style or from the one-pass transform, as a `term` of `proofs/Term.v`.

use super::levels::Levels;
use super::{Piece, Writer};
use crate::core::Var;
use crate::deep::deep;
use crate::reader::{Datum, DatumKind, Number};
use crate::term::{Clause, Kind, Lambda, Program, Term, Variables};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// Longer integers are numbered like other quoted data.
const MOST_BITS: u64 = 64;

pub struct TermText<'a> {
    writer: &'a mut Writer,
    levels: Levels<Var>,
    /// The number of each quoted datum, by its address. A program and its transform share these.
    quoted: FxHashMap<*const Datum, u32>,
    /// The program in hand has a continuation, and so must each of its procedures.
    in_cps: bool,
}

impl<'a> TermText<'a> {
    pub fn new(writer: &'a mut Writer) -> TermText<'a> {
        TermText { writer, levels: Levels::new(), quoted: FxHashMap::default(), in_cps: false }
    }

    pub fn program(&mut self, program: &Program) -> Piece {
        self.in_cps = !program.conts.is_empty();
        self.under(program.conts.iter().copied().map(Some), &program.body, &program.vars)
    }

    fn under(&mut self, binders: impl IntoIterator<Item = Option<Var>>, body: &Term, vars: &Variables) -> Piece {
        let depth: usize = self.levels.depth();
        binders.into_iter().for_each(|binder| self.levels.bind(binder));
        let body: Piece = self.term(body, vars);
        self.levels.leave(depth);
        body
    }

    fn term(&mut self, term: &Term, vars: &Variables) -> Piece {
        deep(|| self.node(term, vars)).map_or_else(Piece::unknown, |(head, fields)| self.writer.node(head, fields))
    }

    /// The constructor and the fields, if Term.v has this form.
    fn node(&mut self, term: &Term, vars: &Variables) -> Option<(&'static str, Vec<Piece>)> {
        let located = |var: Option<Var>| Piece::word(var.is_some_and(|var| vars.has_location(var)));
        Some(match &term.kind {
            Kind::Constant(constant) => {
                ("Constant", vec![self.writer.constant(constant, |datum| number(&mut self.quoted, datum))])
            }
            Kind::Primitive(prim) => ("Constant", vec![self.writer.primitive(*prim)]),
            Kind::Var(var) => ("Var", vec![self.level(*var)?]),
            Kind::Get(var) => ("Get", vec![self.level(*var)?, self.writer.text(&*vars[*var].name)]),
            Kind::Lambda(lambda) => ("Lambda", self.lambda(lambda, vars)?),
            Kind::Set(var, value) => {
                let level: Piece = self.level(*var)?;
                ("Op", vec![self.writer.node("Put", [level]), self.terms([&**value], vars)])
            }
            Kind::PrimCall(prim, operands) => {
                let name: Piece = self.writer.text(prim.name);
                ("Op", vec![self.writer.node("PrimCall", [name]), self.terms(operands, vars)])
            }
            Kind::Call { operator, conts, operands } => {
                let parts: Piece = self.terms([&**operator].into_iter().chain(operands), vars);
                match &conts[..] {
                    [] => ("Op", vec![Piece::word("Call"), parts]),
                    [k] => ("CallWith", vec![self.term(k, vars), parts]),
                    _ => return None,
                }
            }
            Kind::If(test, yes, no) => ("If", [test, yes, no].map(|part| self.term(part, vars)).into()),
            Kind::Let(var, k, body) if matches!(k.kind, Kind::Admin(..)) => {
                ("Join", vec![self.term(k, vars), self.under([*var], body, vars)])
            }
            Kind::Let(var, init, body) => {
                ("Let", vec![located(*var), self.term(init, vars), self.under([*var], body, vars)])
            }
            Kind::Fix(bindings, body) => {
                let depth: usize = self.levels.depth();
                bindings.iter().for_each(|(var, _)| self.levels.bind(Some(*var)));
                let fields = vec![self.terms(bindings.iter().map(|(_, lambda)| lambda), vars), self.term(body, vars)];
                self.levels.leave(depth);
                ("Fix", fields)
            }
            Kind::Cells(cells, body) => {
                ("Cells", vec![self.writer.level(cells.len()), self.under(cells.iter().copied().map(Some), body, vars)])
            }
            Kind::Escape(var, body) => ("Escape", vec![located(Some(*var)), self.under([Some(*var)], body, vars)]),
            Kind::Admin(params, body) => {
                let &[param] = &params[..] else { return None };
                ("Admin", vec![located(Some(param)), self.under([Some(param)], body, vars)])
            }
            Kind::Jump(k, values) => {
                let [value] = &values[..] else { return None };
                ("Jump", vec![self.level(k.as_var()?)?, self.term(value, vars)])
            }
            Kind::Reify(k) => ("Reify", vec![self.level(k.as_var()?)?]),
        })
    }

    fn terms<'t>(&mut self, terms: impl IntoIterator<Item = &'t Term>, vars: &Variables) -> Piece {
        let items: Vec<Piece> = terms.into_iter().map(|term| self.term(term, vars)).collect();
        self.writer.list(items)
    }

    fn lambda(&mut self, lambda: &Lambda, vars: &Variables) -> Option<Vec<Piece>> {
        let conts: usize = usize::from(self.in_cps);
        lambda.clauses.iter().all(|clause| clause.conts.len() == conts).then(|| {
            let clauses: Vec<Piece> = lambda.clauses.iter().map(|clause| self.clause(clause, vars)).collect();
            let name: Piece = self.writer.text(lambda.name.as_deref().unwrap_or(""));
            vec![name, Piece::word(self.in_cps), self.writer.list(clauses)]
        })
    }

    fn clause(&mut self, clause: &Clause, vars: &Variables) -> Piece {
        let located = |&var: &Var| Piece::word(vars.has_location(var));
        let positional: Piece = self.writer.list(clause.formals.required.iter().map(located).collect());
        let remaining: Piece = self.writer.option("located", clause.formals.rest.as_ref().map(located));
        let params: Piece = self.writer.node("Params", [positional, remaining]);
        let binders = clause.conts.iter().copied().chain(clause.formals.vars()).map(Some);
        let fields: [Piece; 2] = [self.writer.shared('m', params), self.under(binders, &clause.body, vars)];
        self.writer.node("pair", fields)
    }

    fn level(&mut self, var: Var) -> Option<Piece> {
        self.levels.of(&var).map(|level| self.writer.level(level))
    }
}

/// The number of a datum, unless it is short enough to be written out.
fn number(quoted: &mut FxHashMap<*const Datum, u32>, datum: &Rc<Datum>) -> Option<u32> {
    match &datum.kind {
        DatumKind::Boolean(_) | DatumKind::Char(_) => None,
        DatumKind::Number(Number::Integer(value)) if value.bits() <= MOST_BITS => None,
        DatumKind::List(items, _) if items.is_empty() => None,
        _ => {
            let next: u32 = quoted.len() as u32;
            Some(*quoted.entry(Rc::as_ptr(datum)).or_insert(next))
        }
    }
}
