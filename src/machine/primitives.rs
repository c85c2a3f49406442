//! The machine's own primitives, but for arithmetic. Each is called with a number of arguments that it accepts.

use super::Machine;
use super::errors::{Outcome, Stop};
use super::state::{Fault, Loc, Stored, Value};
use super::write::Notation;
use crate::core::Prim;
use crate::core::primitives::Part;
use num_integer::Integer;
use num_traits::ToPrimitive;
use rustc_hash::FxHashSet;
use std::ops::Range;
use std::rc::Rc;

/// The machine makes no longer vector.
const MOST_ITEMS: usize = 1 << 24;

impl<'p> Machine<'p> {
    pub(super) fn primitive(&mut self, prim: Prim, args: Vec<Value<'p>>) -> Outcome<'p> {
        let name: &str = prim.name;
        if let [value] = args.as_slice()
            && let Some(answer) = self.test(prim, value)
        {
            return Ok(Value::Boolean(answer));
        }
        match (prim, args.as_slice()) {
            // Several values are not an object, and have no identity.
            (Prim::Eq | Prim::Eqv | Prim::Equal, [a, _])
                if matches!(self.memory.follow(a), Some(Stored::Values(_))) =>
            {
                Ok(Value::Boolean(false))
            }
            (Prim::BooleanEqual | Prim::SymbolEqual, _) => {
                let (test, expected) = if prim == Prim::BooleanEqual {
                    (Prim::IsBoolean, "a boolean")
                } else {
                    (Prim::IsSymbol, "a symbol")
                };
                match args.iter().find(|arg| self.test(test, arg) != Some(true)) {
                    Some(other) => Err(self.wrong_type(name, expected, other)),
                    None => Ok(Value::Boolean(args.iter().all(|arg| arg.eqv(&args[0])))),
                }
            }
            (Prim::Eq | Prim::Eqv, [a, b]) => Ok(Value::Boolean(a.eqv(b))),
            (Prim::Equal, [a, b]) => Ok(Value::Boolean(self.equal(a, b))),
            (Prim::Cons, [car, cdr]) => Ok(self.memory.object(Stored::Pair(car.clone(), cdr.clone()))),
            (Prim::List, _) => Ok(self.memory.list(args)),
            (Prim::Length, [list]) => Ok(Value::integer(self.list_items(name, list)?.len())),
            (Prim::SetCar | Prim::SetCdr, [pair, value]) => match pair {
                Value::Pointer(loc) if self.memory.pair(pair).is_some() => {
                    Ok(self.set(*loc, usize::from(prim == Prim::SetCdr), value))
                }
                _ => Err(self.wrong_type(name, "a pair", pair)),
            },
            (_, [value]) if let Some(path) = prim.path() => self.select(name, path, value),
            (Prim::EofObject, []) => Ok(Value::Eof),
            (Prim::Values, _) => Ok(self.values(args)),
            (Prim::ValuesToList, [value]) => Ok(self.memory.list(self.values_of(value))),
            (Prim::HasValues, [value, count]) => {
                Ok(Value::Boolean(count.eqv(&Value::integer(self.values_of(value).len()))))
            }
            (Prim::ValuesRef, [value, index]) => {
                let values: Vec<Value<'p>> = self.values_of(value);
                Ok(values[self.index(name, index, 0..values.len())?].clone())
            }
            (Prim::Mark, [flag, marks, key, mark]) => self.add_mark(flag, marks, key, mark),
            (Prim::Display, _) => self.print_to(name, &args, Notation::Display),
            (Prim::Write, _) => self.print_to(name, &args, Notation::Write),
            (Prim::WriteShared, _) => self.print_to(name, &args, Notation::Shared),
            (Prim::WriteSimple, _) => self.print_to(name, &args, Notation::Simple),
            (Prim::WriteChar, [Value::Char(_)]) => self.print_to(name, &args, Notation::Display),
            (Prim::WriteString, [value]) if self.text(value).is_some() => self.print_to(name, &args, Notation::Display),
            (Prim::Newline, []) => self.print_to(name, &[Value::Char('\n')], Notation::Display),
            // The library makes a string as a token, and that alone should not start the runtime.
            (Prim::String, [Value::Char(only)]) => Ok(self.memory.object(Stored::String(only.to_string().into()))),
            (Prim::Vector | Prim::MakeVector | Prim::VectorLength | Prim::VectorRef | Prim::VectorSet, _) => {
                self.vector_primitive(prim, args)
            }
            (Prim::RecordType | Prim::Record | Prim::IsRecord | Prim::RecordRef | Prim::RecordSet, _) => {
                self.record_primitive(prim, &args)
            }
            _ => self.control_primitive(prim, &args),
        }
    }

    /// A predicate that takes any value.
    fn test(&self, prim: Prim, value: &Value<'p>) -> Option<bool> {
        let stored: Option<&Stored<'p>> = self.memory.follow(value);
        Some(match prim {
            Prim::Not => !value.is_true(),
            Prim::IsNull => matches!(value, Value::Null),
            Prim::IsEofObject => matches!(value, Value::Eof),
            Prim::IsBytevector => matches!(stored, Some(Stored::Bytevector(_))),
            Prim::IsPort => matches!(value, Value::Port { .. }),
            Prim::IsFileError => matches!(stored, Some(Stored::Error(error)) if error.fault == Fault::File),
            Prim::IsReadError => matches!(stored, Some(Stored::Error(error)) if error.fault == Fault::Read),
            Prim::IsNumber | Prim::IsComplex => matches!(value, Value::Integer(_) | Value::Number(_)),
            Prim::IsExactInteger => matches!(value, Value::Integer(_)),
            Prim::IsReal | Prim::IsRational | Prim::IsInteger | Prim::IsFlonum => match value {
                Value::Number(_) => return None,
                _ => matches!(value, Value::Integer(_)) && prim != Prim::IsFlonum,
            },
            Prim::IsBoolean => matches!(value, Value::Boolean(_)),
            Prim::IsSymbol => matches!(value, Value::Symbol(_)),
            Prim::IsChar => matches!(value, Value::Char(_)),
            Prim::IsProcedure => value.is_procedure(),
            Prim::IsPair => matches!(stored, Some(Stored::Pair(..))),
            Prim::IsList => self.memory.items(value).is_some(),
            Prim::IsVector => matches!(stored, Some(Stored::Vector(_))),
            Prim::IsString => matches!(stored, Some(Stored::String(_))),
            Prim::IsErrorObject => matches!(stored, Some(Stored::Error(_))),
            _ => return None,
        })
    }

    /// Errors, handlers and `exit`.
    fn control_primitive(&mut self, prim: Prim, args: &[Value<'p>]) -> Outcome<'p> {
        let name: &str = prim.name;
        match (prim, args) {
            (Prim::Raise, [object]) => Err(Stop::Raise(object.clone())),
            (Prim::Error, [who @ (Value::Symbol(_) | Value::Boolean(false)), message, irritants @ ..])
                if let Some(message) = self.text(message) =>
            {
                let who: String = if who.is_true() { self.displayed(who) } else { String::new() };
                Err(self.fail(&who, &message, irritants.to_vec()))
            }
            (Prim::Error, [message, irritants @ ..]) => {
                Err(self.fail("", &self.displayed(message), irritants.to_vec()))
            }
            (Prim::WrongType, [who, expected, value]) => {
                Err(self.wrong_type(&self.displayed(who), &self.displayed(expected), value))
            }
            (Prim::BadIndex, [who, index, _]) => {
                Err(self.fail(&self.displayed(who), "index out of range:", vec![index.clone()]))
            }
            (Prim::CheckRange, [who, start, end, size]) => {
                let (who, size) = (self.displayed(who), self.index(name, size, 0..usize::MAX)?);
                let start: usize = self.index(&who, start, 0..size + 1)?;
                self.index(&who, end, start..size + 1).map(|_| Value::Unspecified)
            }
            (Prim::ErrorObjectMessage | Prim::ErrorObjectIrritants, [value]) => {
                match self.memory.follow(value).cloned() {
                    Some(Stored::Error(error)) if prim == Prim::ErrorObjectMessage => {
                        Ok(self.memory.object(Stored::String(error.message)))
                    }
                    Some(Stored::Error(error)) => Ok(self.memory.list(error.irritants)),
                    _ => Err(self.wrong_type(name, "an error object", value)),
                }
            }
            (Prim::Uncaught, [object]) => Err(Stop::Uncaught(object.clone())),
            (Prim::Handler, []) => Ok(self.handler.clone()),
            (Prim::SetHandler, [handler]) => {
                self.handler = handler.clone();
                Ok(Value::Unspecified)
            }
            (Prim::OnError, [procedure]) => {
                self.on_error = Some(procedure.clone());
                Ok(Value::Unspecified)
            }
            (Prim::Exit, [Value::Integer(status)]) => {
                Err(Stop::Exit(status.mod_floor(&256.into()).to_u8().unwrap_or(1)))
            }
            (Prim::Exit, [status]) => Err(Stop::Exit(u8::from(!status.is_true()))),
            _ => self.arithmetic(prim, args),
        }
    }

    fn vector_primitive(&mut self, prim: Prim, args: Vec<Value<'p>>) -> Outcome<'p> {
        let name: &str = prim.name;
        match (prim, args.as_slice()) {
            (Prim::Vector, _) => Ok(self.memory.object(Stored::Vector(args))),
            (Prim::MakeVector, [size, fill @ ..]) => {
                let count: usize = self.in_range(name, size, 0..1 << 32, "size out of range:")?;
                if count > MOST_ITEMS {
                    return Err(Stop::Lacks(format!("room for a vector of over {MOST_ITEMS} items")));
                }
                let fill: Value<'p> = fill.first().cloned().unwrap_or_else(|| Value::integer(0));
                Ok(self.memory.object(Stored::Vector(vec![fill; count])))
            }
            (Prim::VectorLength | Prim::VectorRef | Prim::VectorSet, [vector, others @ ..]) => {
                let (&Value::Pointer(loc), Some(Stored::Vector(items))) = (vector, self.memory.follow(vector)) else {
                    return Err(self.wrong_type(name, "a vector", vector));
                };
                let size: usize = items.len();
                let Some(index) = others.first() else { return Ok(Value::integer(size)) };
                let index: usize = self.index(name, index, 0..size)?;
                Ok(self.access(loc, index, others.get(1)))
            }
            _ => Err(self.lacks(name)),
        }
    }

    fn record_primitive(&mut self, prim: Prim, args: &[Value<'p>]) -> Outcome<'p> {
        let name: &str = prim.name;
        let record_of = |value: &Value<'p>, of: Loc| match (value, self.memory.follow(value)) {
            (&Value::Pointer(loc), Some(Stored::Record(own, fields))) if *own == of => Some((loc, fields.len())),
            _ => None,
        };
        match (prim, args) {
            (Prim::RecordType, [Value::Symbol(name)]) => Ok(self.memory.object(Stored::RecordType(name.clone()))),
            (Prim::Record, [Value::Pointer(of), fields @ ..]) => {
                Ok(self.memory.object(Stored::Record(*of, fields.into())))
            }
            (Prim::IsRecord, [value, Value::Pointer(of)]) => Ok(Value::Boolean(record_of(value, *of).is_some())),
            (_, [value, Value::Pointer(of), index, new @ .., who]) => {
                match (record_of(value, *of), &self.memory.store[*of]) {
                    (Some((loc, size)), _) => {
                        let index: usize = self.index(name, index, 0..size)?;
                        Ok(self.access(loc, index, new.first()))
                    }
                    (None, Stored::RecordType(of)) => {
                        Err(self.wrong_type(&self.displayed(who), &format!("a record of type {of}"), value))
                    }
                    _ => Err(self.lacks(name)),
                }
            }
            _ => Err(self.lacks(name)),
        }
    }

    /// Only a translation calls `%mark`: the source's marks are in its frames.
    fn add_mark(&mut self, flag: &Value<'p>, marks: &Value<'p>, key: &Value<'p>, mark: &Value<'p>) -> Outcome<'p> {
        let (frame, outer): (Value<'p>, Value<'p>) = match self.memory.pair(marks).filter(|_| flag.is_true()) {
            Some((frame, outer)) => (frame.clone(), outer.clone()),
            None => (Value::Null, marks.clone()),
        };
        let mut entries: Vec<Value<'p>> = self.list_items("%mark", &frame)?;
        entries.retain(|entry| self.memory.pair(entry).is_none_or(|(other, _)| !other.eqv(key)));
        entries.push(self.memory.object(Stored::Pair(key.clone(), mark.clone())));
        let frame: Value<'p> = self.memory.list(entries);
        Ok(self.memory.object(Stored::Pair(frame, outer)))
    }

    /// Reads a field, or sets it if there is a `new` value.
    fn access(&mut self, loc: Loc, field: usize, new: Option<&Value<'p>>) -> Value<'p> {
        match new {
            Some(new) => self.set(loc, field, new),
            None => self.memory.store[loc].parts().nth(field).cloned().unwrap_or(Value::Unspecified),
        }
    }

    fn set(&mut self, loc: Loc, field: usize, value: &Value<'p>) -> Value<'p> {
        self.memory.change(loc).set(field, value.clone());
        Value::Unspecified
    }

    /// `car`, `cdr` or a composition of them.
    fn select(&mut self, name: &str, path: &[Part], value: &Value<'p>) -> Outcome<'p> {
        path.iter().try_fold(value.clone(), |value, &part| match self.memory.pair(&value) {
            Some((car, cdr)) => Ok(if part == Part::Car { car.clone() } else { cdr.clone() }),
            None => Err(self.wrong_type(name, "a pair", &value)),
        })
    }

    fn index(&mut self, who: &str, value: &Value<'p>, range: Range<usize>) -> Outcome<'p, usize> {
        self.in_range(who, value, range, "index out of range:")
    }

    fn in_range(&mut self, who: &str, value: &Value<'p>, range: Range<usize>, complaint: &str) -> Outcome<'p, usize> {
        let Value::Integer(integer) = value else { return Err(self.wrong_type(who, "an exact integer", value)) };
        let found: Option<usize> = integer.to_usize().filter(|found| range.contains(found));
        found.ok_or_else(|| self.fail(who, complaint, vec![value.clone()]))
    }

    fn list_items(&mut self, who: &str, list: &Value<'p>) -> Outcome<'p, Vec<Value<'p>>> {
        self.memory.items(list).ok_or_else(|| self.wrong_type(who, "a list", list))
    }

    /// The arguments of `apply`, with the items of the last in its place.
    pub(super) fn spread(&mut self, mut args: Vec<Value<'p>>) -> Outcome<'p, Vec<Value<'p>>> {
        let last: Value<'p> = args.pop().unwrap_or(Value::Null);
        args.extend(self.list_items("apply", &last)?);
        Ok(args)
    }

    pub(super) fn values(&mut self, values: Vec<Value<'p>>) -> Value<'p> {
        match <[Value<'p>; 1]>::try_from(values) {
            Ok([only]) => only,
            Err(values) => self.memory.object(Stored::Values(values)),
        }
    }

    pub(super) fn values_of(&self, value: &Value<'p>) -> Vec<Value<'p>> {
        match self.memory.follow(value) {
            Some(Stored::Values(values)) => values.clone(),
            _ => vec![value.clone()],
        }
    }

    fn text(&self, value: &Value<'p>) -> Option<Rc<str>> {
        match self.memory.follow(value)? {
            Stored::String(text) => Some(text.clone()),
            _ => None,
        }
    }

    /// Takes two objects to be equal once it has begun to compare them, so it ends on cycles.
    fn equal(&self, left: &Value<'p>, right: &Value<'p>) -> bool {
        let mut begun: FxHashSet<(Loc, Loc)> = FxHashSet::default();
        let mut work: Vec<(&Value<'p>, &Value<'p>)> = vec![(left, right)];
        while let Some((left, right)) = work.pop() {
            match (left, right) {
                _ if left.eqv(right) => {}
                (&Value::Pointer(a), &Value::Pointer(b)) if !begun.insert((a, b)) => {}
                _ => match (self.memory.follow(left), self.memory.follow(right)) {
                    (Some(Stored::Pair(a, b)), Some(Stored::Pair(c, d))) => work.extend([(b, d), (a, c)]),
                    (Some(Stored::Vector(a)), Some(Stored::Vector(b))) if a.len() == b.len() => {
                        work.extend(a.iter().zip(b))
                    }
                    (Some(Stored::String(a)), Some(Stored::String(b))) if a == b => {}
                    (Some(Stored::Bytevector(a)), Some(Stored::Bytevector(b))) if a == b => {}
                    _ => return false,
                },
            }
        }
        true
    }
}
