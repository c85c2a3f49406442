//! Building and taking apart the objects that have a constructor of their own.
//!
//! ```text
//! (if (null? x) y (car x))  =>  case x of Cons_x (a, d) => a | Null_x => y
//! (vector-ref t 1)          =>  case t of Vector_t (k, l, r) => l | Null_t => raise impossible (vector_ref at Null …)
//! ```
//!
//! A match on a datatype names each companion and has no `_`. Its object is then what is left, which `cake` need not
//! test for.

use super::Lowering;
use super::datatypes::{companion_constructor, constant_pattern};
use super::operations::Site;
use super::reps::{Operand, Value, impossible};
use crate::analysis::flow::Sort;
use crate::core::types::Types as T;
use crate::ml::build::{call, con, deref, infix, new_ref};
use crate::ml::{Expr, Name, Op};
use crate::represent::{Rep, StructureId};

impl Lowering<'_> {
    /// What a field holds, given the expression that its pattern binds.
    pub(super) fn field_value(&self, id: StructureId, position: usize, field: Expr) -> Value {
        let contents: Expr = if self.forms.structures[id].located[position] { deref(field) } else { field };
        Value::new(contents, self.forms.fields(id)[position])
    }

    /// A new object. Only the last of `values` may take any work.
    pub(super) fn build_structure(&mut self, id: StructureId, values: Vec<Value>) -> Value {
        let (forms, mut values) = (self.forms, values.into_iter());
        let field = |(&rep, &located): (&Rep, &bool)| {
            let contents: Expr =
                values.next().map_or_else(|| call("new_identity", vec![]), |value| self.convert(value, rep));
            if located { new_ref(contents) } else { contents }
        };
        let fields: Vec<Expr> = forms.fields(id).iter().zip(&forms.structures[id].located).map(field).collect();
        Value::new(Expr::Con(self.names(id).constructor.clone(), fields), forms.object(id))
    }

    /// The fields of `object`, as a pattern binds them. If it is anything else, the call of `site` fails on it.
    pub(super) fn open_structure(&mut self, site: &Site, object: Value, types: T, id: StructureId) -> Vec<Expr> {
        let (constructor, count) = (self.names(id).constructor.clone(), self.forms.fields(id).len());
        let sort: Sort = self.forms.structures[id].sort;
        if object.rep == Rep::Data(id) {
            let subject: Expr = self.atom(object).expr;
            let others = |this: &mut Self| {
                let companions = this.datatype(id).companions.into_iter();
                let arm = |(own, constructor): (T, Name)| {
                    let offender: Expr = con(companion_constructor(own), vec![]);
                    (
                        constant_pattern(&constructor),
                        if types.meets(own) { this.failure_on(site, offender) } else { impossible() },
                    )
                };
                companions.map(arm).collect()
            };
            return self.open_among(&subject.clone(), subject, &constructor, count, others);
        }
        let boxed: Expr = self.boxed(object);
        let (subject, (outer, count)) = (self.atom(Value::boxed(boxed)).expr, self.outer_constructor(id));
        let is_sure: bool = sort != Sort::Record && types.within(sort.types());
        let misfit = |this: &mut Self| if is_sure { impossible() } else { this.failure_on(site, subject.clone()) };
        let mut fields: Vec<Expr> = self.open(subject.clone(), &outer, count, misfit);
        if outer == constructor {
            return fields;
        }
        self.open_structure(site, Value::new(fields.remove(0), Rep::Data(id)), sort.types(), id)
    }

    /// Reads a field of the first operand, or sets it to the operand at `stored`.
    pub(super) fn access(&mut self, site: &Site, id: StructureId, position: usize, stored: Option<usize>) -> Expr {
        let object: &Operand = &site.operands[0];
        let field: Expr = self.open_structure(site, object.value(), object.types, id).swap_remove(position);
        let Some(stored) = stored else { return self.field_value(id, position, field).expr };
        infix(Op::Assign, field, self.convert(site.operands[stored].value(), self.forms.fields(id)[position]))
    }
}
