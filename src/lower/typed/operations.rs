//! Calls of primitives, each by its operation.

use super::Lowering;
use super::reps::{Operand, Value, impossible, negate, never_returning};
use crate::core::Prim;
use crate::core::primitives::Objects;
use crate::core::types::Types;
use crate::lower::primitives;
use crate::ml::Expr;
use crate::ml::build::{call, con, if_else, int, name};
use crate::represent::Rep;
use crate::span::Span;
use crate::typed::{self, Holder, Operation};

/// A call of a primitive whose operands are evaluated. One that is to be coerced is still in the form that it came in.
pub(super) struct Site {
    pub prim: Prim,
    pub span: Span,
    pub operands: Vec<Operand>,
}

impl Site {
    /// The operands of a call that has two.
    pub fn both(&self) -> [&Operand; 2] {
        [&self.operands[0], &self.operands[1]]
    }
}

impl Lowering<'_> {
    pub(super) fn operate(
        &mut self,
        expr: &typed::Expr,
        prim: Prim,
        operation: &Operation,
        operands: &[typed::Expr],
    ) -> Expr {
        if let Operation::Not = operation {
            return negate(self.expr(&operands[0]));
        }
        let site = &Site { prim, span: expr.span, operands: operands.iter().map(|it| self.operand(it)).collect() };
        let values = || site.operands.iter().map(Operand::value);
        match *operation {
            Operation::Runtime if prim.result.is_empty() => never_returning(self.general(site).expr),
            Operation::Runtime | Operation::Not => self.general(site).expr,
            Operation::Known(truth) => Expr::Bool(truth),
            Operation::Test(position, ref test) => self.test(&site.operands[position], test),
            Operation::SameTruth => {
                let [left, right] = site.both().map(|operand| self.convert(operand.value(), Rep::Bool));
                if_else(left, right.clone(), negate(right))
            }
            Operation::SameData(id) => self.same_data(id, site.both()),
            Operation::SameObject(ref tags) => self.same_object(site, tags),
            Operation::SameAtom { basic, only } => self.same_atom(site, basic, only),
            Operation::Numbers(ref ways) => self.first_that_fits(site, ways, expr.rep),
            Operation::Build(id) => self.build_structure(id, values().collect()).expr,
            Operation::Field { id, position, stored } => self.access(site, id, position, stored),
            Operation::Width(id) => {
                self.open_structure(site, site.operands[0].value(), site.operands[0].types, id);
                int(self.forms.structures[id].fields.len())
            }
            Operation::Cons(pairs) => {
                let [car, cdr] = site.both().map(Operand::value);
                self.pair(Holder::Layout(pairs), car, cdr).expr
            }
            Operation::List(holder) => {
                let list: Value =
                    values().rfold(Value::boxed(con("Null", vec![])), |rest, item| self.pair(holder, item, rest));
                self.convert(list, expr.rep)
            }
            Operation::LongList(holder) => {
                let items = Expr::List(self.all_boxed(&site.operands));
                self.list_of(holder, items).expr
            }
            Operation::Select { ref steps, reused } => self.select(site, steps, reused),
            Operation::SetPart(part, pairs) => self.set_part(site, part, pairs),
            Operation::Length { proper, holder } => self.length(site, proper, holder),
            Operation::Vector(elements) => self.vector(site, elements),
            Operation::FilledVector(elements) => self.filled_vector(site, elements),
            Operation::Size(sequence) => self.size(site, sequence),
            Operation::Item(sequence, bounds) => self.item(site, sequence, bounds, expr.rep),
            Operation::Values => con("Values", vec![Expr::List(self.all_boxed(&site.operands))]),
            Operation::ValueAt(position) => match self.opened(&site.operands[0].atom, &name("Values")) {
                Some(mut items) => items.swap_remove(position),
                None => self.general(site).expr,
            },
            Operation::ValuesList(holder) => {
                let items: Expr = call("values_items", self.all_boxed(&site.operands));
                self.list_of(holder, items).expr
            }
            Operation::SharedName => {
                call("shared_symbol_string", vec![self.context.at(site.span), self.boxed(site.operands[0].value())])
            }
        }
    }

    pub(super) fn all_boxed(&mut self, operands: &[Operand]) -> Vec<Expr> {
        operands.iter().map(|operand| self.boxed(operand.value())).collect()
    }

    /// The call as the runtime makes it.
    pub(super) fn general(&mut self, site: &Site) -> Value {
        let arguments = site.operands.iter().map(|operand| self.for_runtime(operand)).collect();
        Value::of_primitive(site.prim, primitives::call(site.prim, self.context.at(site.span), arguments))
    }

    /// For where the call is sure to fail: the runtime reports its error.
    pub(super) fn failure(&mut self, site: &Site) -> Expr {
        let first: Expr = self.for_runtime(&site.operands[0]);
        self.failure_on(site, first)
    }

    /// As [`Lowering::failure`], with this in place of the first operand.
    pub(super) fn failure_on(&mut self, site: &Site, first: Expr) -> Expr {
        // What was to be stored is in no message, and boxing it could bring in code that nothing else needs.
        let stored: Option<usize> = match site.prim.objects {
            Objects::Stores(_) => Some(site.operands.len() - 1),
            Objects::StoresField => Some(3),
            _ => None,
        };
        let argument = |(position, operand): (usize, &Operand)| {
            if stored == Some(position) { con("Unspecified", vec![]) } else { self.for_runtime(operand) }
        };
        let arguments = [first].into_iter().chain(site.operands.iter().enumerate().skip(1).map(argument)).collect();
        never_returning(primitives::call(site.prim, self.context.at(site.span), arguments))
    }

    /// What to do if a value of the types `own` turns out not to have one of `wanted`.
    pub(super) fn misfit(&mut self, site: &Site, own: Types, wanted: Types) -> Expr {
        if own.within(wanted) { impossible() } else { self.failure(site) }
    }

    /// The operand as `rep`, which is to be one of these types.
    pub(super) fn unboxed(&mut self, site: &Site, operand: &Operand, rep: Rep, wanted: Types) -> Expr {
        self.unbox(operand.value(), rep, |this| this.misfit(site, operand.types, wanted))
    }
}
