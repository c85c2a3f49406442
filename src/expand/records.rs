//! `define-record-type`: definitions of small procedures over the primitives for records.
//!
//! `(define-record-type point (make x) point? (x get put))` =>
//!
//! ```text
//! (define type (%record-type 'point))
//! (define (make x) (%record type x))
//! (define (point? object) (%record? object type))
//! (define (get record) (%record-ref record type 0 'get))
//! (define (put record value) (%record-set! record type 0 value 'put))
//! ```

use super::build::At;
use super::definitions::{Destination, Init, Item};
use super::forms::Form;
use super::names::{Ident, Meaning};
use super::syntax::{Kind, Syntax};
use super::{Expander, Fallible};
use crate::core::{Expr, Prim, Role, Var};
use crate::reader::DatumKind;
use crate::span::Span;
use rustc_hash::FxHashMap;

struct Record<'a> {
    form: Form<'a>,
    /// The variable that holds the type.
    descriptor: Var,
    /// The name of each field, in order.
    fields: Vec<Syntax<'a>>,
    indices: FxHashMap<Ident, usize>,
}

impl<'a> Expander<'a, '_> {
    pub fn define_record_type(&mut self, form: Form<'a>, items: &mut Vec<Item<'a>>) -> Fallible<()> {
        if self.is_r6rs_record_type(form) {
            return self.define_r6rs_record_type(form, items);
        }
        let ([name, constructor, predicate], specs) = self.at_least(form)?;
        let at: At = At(form.whole.span);
        let ident: Ident = self.identifier(form, name)?;
        let descriptor: Var = self.hidden_definition(&self.names.name(ident).clone(), name)?;
        let init: Init = Init::Expanded(at.primitive(Prim::RecordType, vec![self.constant(name)?]));
        items.push(Item { target: Destination::Define(descriptor), init });
        let constructor_name: Syntax = constructor.pair().map_or(constructor, |(name, _)| name);
        if constructor_name.ident() != Some(ident) {
            self.define_as(form, name, Meaning::RecordType(descriptor))?;
        }

        let mut record = Record { form, descriptor, fields: Vec::new(), indices: FxHashMap::default() };
        let mut procedures: Vec<(Syntax, Expr)> = Vec::new();
        for spec in specs {
            self.field(&mut record, spec, &mut procedures)?;
        }
        let mut first: Vec<(Syntax, Expr)> = Vec::new();
        if !is_false(constructor) {
            first.push((constructor_name, self.constructor(&record, constructor)?));
        }
        if !is_false(predicate) {
            let object: Var = self.temporary("object", predicate)?;
            first.push((
                predicate,
                at.lambda(vec![object], at.primitive(Prim::IsRecord, vec![at.var(object), at.var(descriptor)])),
            ));
        }
        for (name, procedure) in first.into_iter().chain(procedures) {
            self.grow(8, name)?;
            items.push(Item { target: self.define_variable(form, name)?, init: Init::Expanded(procedure) });
        }
        Ok(())
    }

    /// Adds the field of `spec` to `record`, and its accessor and modifier to `procedures`.
    fn field(
        &mut self,
        record: &mut Record<'a>,
        spec: Syntax<'a>,
        procedures: &mut Vec<(Syntax<'a>, Expr)>,
    ) -> Fallible<()> {
        let form: Form = record.form;
        let parts: Vec<Syntax> = if spec.ident().is_some() { vec![spec] } else { self.list(form, spec)? };
        self.no_more(form, parts.get(3..).unwrap_or_default())?;
        let (field, index): (Syntax, usize) = (parts.first().copied().unwrap_or(spec), record.fields.len());
        if record.indices.insert(self.identifier(form, field)?, index).is_some() {
            return Err(self.malformed(form, field, "there is already a field of this name"));
        }
        record.fields.push(field);
        let at: At = At(spec.span);
        for (&name, primitive) in parts[1..].iter().zip([Prim::RecordRef, Prim::RecordSet]) {
            let mut parameters: Vec<Var> = vec![self.temporary("record", name)?];
            let mut operands: Vec<Expr> = vec![at.var(parameters[0]), at.var(record.descriptor), at.index(index)];
            if primitive == Prim::RecordSet {
                parameters.push(self.temporary("value", name)?);
                operands.push(at.var(parameters[1]));
            }
            operands.push(self.constant(name)?);
            // With no place of its own, an access that fails is reported where it is called.
            procedures.push((name, at.lambda(parameters, At(Span::default()).primitive(primitive, operands))));
        }
        Ok(())
    }

    /// For `(name field ...)`, or for a bare name, which takes every field.
    fn constructor(&mut self, record: &Record<'a>, spec: Syntax<'a>) -> Fallible<Expr> {
        let (form, at): (Form, At) = (record.form, At(spec.span));
        let given: Vec<Syntax> =
            if spec.pair().is_some() { self.list(form, spec)?.split_off(1) } else { record.fields.clone() };
        self.grow(record.fields.len(), spec)?;
        let mut values: Vec<Option<Var>> = vec![None; record.fields.len()];
        let mut parameters: Vec<Var> = Vec::new();
        for field in given {
            let ident: Ident = self.identifier(form, field)?;
            let Some(&index) = record.indices.get(&ident) else {
                return Err(self.malformed(form, field, &format!("{} is not one of the fields", self.shown(ident))));
            };
            let parameter: Var = self.variable(ident, field, Role::Source)?;
            if values[index].replace(parameter).is_some() {
                return Err(self.malformed(form, field, "the constructor takes this field twice"));
            }
            parameters.push(parameter);
        }
        let values = values.into_iter().map(|value| value.map_or_else(|| at.unspecified(), |var| at.var(var)));
        Ok(at.lambda(
            parameters,
            at.primitive(Prim::Record, std::iter::once(at.var(record.descriptor)).chain(values).collect()),
        ))
    }
}

fn is_false(form: Syntax) -> bool {
    matches!(form.kind, Kind::Literal(DatumKind::Boolean(false)))
}
