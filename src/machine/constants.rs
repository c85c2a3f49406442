//! Quoted data to values. A datum becomes an object the first time that it is evaluated, and stays that object.

use super::Machine;
use super::errors::Outcome;
use super::state::{Loc, Stored, Value};
use crate::core::Constant;
use crate::reader::{Datum, DatumKind, Number};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// A part that is still to be built: the datum, and the object and field where it goes.
type Pending<'d> = (&'d Datum, Loc, usize);

impl<'p> Machine<'p> {
    pub(super) fn constant(&mut self, constant: &Constant) -> Outcome<'p> {
        let Constant::Datum(datum) = constant else { return Ok(Value::Unspecified) };
        if let Some(value) = self.quoted(datum) {
            return Ok(value.clone());
        }
        let value: Value<'p> = self.datum(datum)?;
        if matches!(value, Value::Pointer(_) | Value::Number(_)) {
            self.constants.insert(Rc::as_ptr(datum), value.clone());
        }
        Ok(value)
    }

    /// New objects for all of a datum.
    pub(super) fn datum(&mut self, datum: &Datum) -> Outcome<'p> {
        let mut labels: FxHashMap<u32, Value<'p>> = FxHashMap::default();
        let mut work: Vec<Pending> = Vec::new();
        let value: Value<'p> = self.shell(datum, &mut labels, &mut work)?;
        while let Some((part, loc, field)) = work.pop() {
            let part: Value<'p> = self.shell(part, &mut labels, &mut work)?;
            self.memory.store[loc].set(field, part);
        }
        Ok(value)
    }

    /// The datum with its items left empty. They go on `work`, the first on top, so a label comes before its uses.
    fn shell<'d>(
        &mut self,
        mut datum: &'d Datum,
        labels: &mut FxHashMap<u32, Value<'p>>,
        work: &mut Vec<Pending<'d>>,
    ) -> Outcome<'p> {
        let mut names: Vec<u32> = Vec::new();
        let value: Value<'p> = loop {
            break match &datum.kind {
                DatumKind::Labelled(label, inner) => {
                    names.push(*label);
                    datum = inner;
                    continue;
                }
                DatumKind::Reference(label) => labels[label].clone(),
                DatumKind::Boolean(value) => Value::Boolean(*value),
                DatumKind::Number(Number::Integer(value)) => Value::integer(value.clone()),
                DatumKind::Number(number) => self.number(number.to_string())?,
                DatumKind::Bytevector(bytes) => self.memory.object(Stored::Bytevector(bytes.as_slice().into())),
                DatumKind::Char(value) => Value::Char(*value),
                DatumKind::Symbol(name) => Value::Symbol(name.clone()),
                DatumKind::String(text) => self.memory.object(Stored::String(text.clone())),
                DatumKind::Vector(items) => {
                    let loc: Loc = self.memory.allocate(Stored::Vector(vec![Value::Null; items.len()]));
                    work.extend(items.iter().enumerate().rev().map(|(index, item)| (item, loc, index)));
                    Value::Pointer(loc)
                }
                DatumKind::List(items, tail) => {
                    let mut tail: Option<&Datum> = tail.as_deref();
                    items.iter().rfold(Value::Null, |rest, item| {
                        let loc: Loc = self.memory.allocate(Stored::Pair(Value::Null, rest));
                        work.extend(tail.take().map(|tail| (tail, loc, 1)).into_iter().chain([(item, loc, 0)]));
                        Value::Pointer(loc)
                    })
                }
            };
        };
        labels.extend(names.into_iter().map(|label| (label, value.clone())));
        Ok(value)
    }
}
