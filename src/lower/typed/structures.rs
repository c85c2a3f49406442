//! Building, testing and taking apart the objects that have a constructor of their own.
//!
//! ```text
//! (if (null? x) y (car x))  =>  case x of Cons_x (a, d) => a | Null_x => y
//! (vector-ref t 1)          =>  case t of Vector_t (k, l, r) => l | Null_t => raise impossible (vector_ref at Null …)
//! ```
//!
//! A match on a datatype names each companion and has no `_`. Its object is then what is left, which `cake` need not
//! test for.

use super::block::pattern;
use super::datatypes::{companion_constructor, constant_pattern};
use super::reps::{Operand, Value, impossible};
use super::{Lowering, Site};
use crate::analysis::flow::{Shape, Sort};
use crate::core::Prim;
use crate::core::primitives::Part;
use crate::core::types::Types as T;
use crate::ml::build::{call, case, con, deref, if_else, infix, int, name, new_ref, string};
use crate::ml::{Expr, Name, Op, Pattern};
use crate::represent::{Rep, StructureId};
use crate::term::Term;

impl Lowering<'_> {
    /// What a field holds, given the expression that its pattern binds.
    pub(super) fn field_value(&self, id: StructureId, position: usize, field: Expr) -> Value {
        let contents: Expr = if self.forms().structures[id].located[position] { deref(field) } else { field };
        Value::new(contents, self.forms().fields(id)[position])
    }

    /// A new object. Only the last of `values` may take any work.
    pub(super) fn build_structure(&mut self, id: StructureId, values: Vec<Value>) -> Value {
        let (forms, mut values) = (self.forms(), values.into_iter());
        let field = |(&rep, &located): (&Rep, &bool)| {
            let contents: Expr =
                values.next().map_or_else(|| call("new_identity", vec![]), |value| self.convert(value, rep));
            if located { new_ref(contents) } else { contents }
        };
        let fields: Vec<Expr> = forms.fields(id).iter().zip(&forms.structures[id].located).map(field).collect();
        let rep: Rep = if self.names(id).datatype.is_some() { Rep::Data(id) } else { Rep::Boxed };
        Value::new(Expr::Con(self.names(id).constructor.clone(), fields), rep)
    }

    /// The fields of `object`, as a pattern binds them. If it is anything else, the call of `site` fails on it.
    pub(super) fn open_structure(&mut self, site: &Site, object: Value, types: T, id: StructureId) -> Vec<Expr> {
        let (constructor, count) = (self.names(id).constructor.clone(), self.forms().fields(id).len());
        let sort: Sort = self.forms().structures[id].sort;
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

    /// Reads a field of the first operand, or sets it if there is a `new` value.
    pub(super) fn access(&mut self, site: &Site, id: StructureId, position: usize, new: Option<&Operand>) -> Value {
        let object: &Operand = &site.operands[0];
        let field: Expr = self.open_structure(site, object.value(), object.types(), id).swap_remove(position);
        let Some(new) = new else { return self.field_value(id, position, field) };
        Value::new(infix(Op::Assign, field, self.convert(new.value(), self.forms().fields(id)[position])), Rep::Unit)
    }

    /// `car`, `cdr` or a composition of them, if it goes through a structure.
    pub(super) fn select_through_structures(&mut self, site: &Site, path: &[Part]) -> Option<Value> {
        let (flow, forms) = (&site.facts.flow, self.forms());
        let next = |shape: Shape, part: Part| Some(flow.field(shape.class(Sort::Pair)?, part.into()));
        let shapes = path.iter().scan(Some(site.operands[0].shape), |shape, &part| {
            std::mem::replace(shape, shape.and_then(|shape| next(shape, part)))
        });
        let shapes: Vec<Shape> = shapes.collect();
        shapes.iter().find_map(|&shape| forms.structures.among(shape, Sort::Pair))?;
        let step = |pair: Value, (&part, shape): (&Part, Shape)| {
            let position: usize = usize::from(part == Part::Cdr);
            if let Some(id) = forms.structures.among(shape, Sort::Pair) {
                let field: Expr = self.open_structure(site, pair, shape.types, id).swap_remove(position);
                return self.field_value(id, position, field);
            }
            let boxed: Expr = self.boxed(pair);
            let (subject, layout) = (self.atom(Value::boxed(boxed)).expr, forms.layouts.pair(shape));
            if !forms.layouts.is_uniform(shape) {
                let arguments: Vec<Expr> = vec![self.context.at(site.term.span), string(site.prim.name), subject];
                return Value::boxed(call(["car_in", "cdr_in"][position], arguments));
            }
            let misfit = |this: &mut Self| this.failure_on(site, subject.clone());
            Value::boxed(layout.part(part, self.open(subject.clone(), &name(layout.constructor()), 2, misfit)))
        };
        Some(path.iter().zip(shapes).fold(site.operands[0].value(), step))
    }

    /// `length`, with an unboxed result.
    pub(super) fn length(&mut self, site: &Site) -> Value {
        let list: &Operand = &site.operands[0];
        let Rep::Data(id) = list.rep else {
            let arguments: Vec<Expr> =
                vec![self.context.at(site.term.span), string("length"), self.boxed(list.value())];
            return Value::new(call("length_of", arguments), Rep::Int);
        };
        let length: Value = Value::new(self.measure(list.value(), int(0)), Rep::Int);
        let (structure, is_list) = (&self.forms().structures[id], |types: T| types.within(T::LIST));
        let ends: bool =
            structure.sort == Sort::Pair && self.forms().fields(id)[1] == list.rep && !structure.located[1];
        if ends && is_list(list.types()) && is_list(structure.fields[1].types) {
            return length;
        }
        let length: Expr = self.atom(length).expr;
        Value::new(if_else(infix(Op::Less, length.clone(), int(0)), self.failure(site), length), Rep::Int)
    }

    /// For a type test of a value in a datatype: its structure, and the types of which the test is true.
    pub(super) fn data_test(&self, site: &Site) -> Option<(StructureId, T)> {
        let (Rep::Data(id), (always, sometimes)) = (site.operands.first()?.rep, site.prim.tested()?) else {
            return None;
        };
        if site.prim == Prim::IsRecord {
            let is_own: bool = self.forms().structures.of_record_type(&site.terms()[1]) == Some(id);
            return Some((id, if is_own { T::RECORD } else { T::NEVER }));
        }
        (site.operands[0].types() & sometimes).within(always).then_some((id, always))
    }

    /// The first of `arms` if `data` has one of `types`, and otherwise the second, by a match that binds the fields. This
    /// is done only if the test parts the objects from the one companion that `data` can be.
    pub(super) fn branch_on_data(&mut self, data: &Operand, types: T, arms: [&Term; 2], want: Rep) -> Option<Expr> {
        let Rep::Data(id) = data.rep else { return None };
        let companions: Vec<(T, Name)> = self.datatype(id).companions;
        let of_objects: bool = types.meets(self.forms().structures[id].sort.types());
        let possible: Vec<T> = companions.iter().map(|(own, _)| *own).filter(|own| own.meets(data.types())).collect();
        if !matches!(possible[..], [only] if only.meets(types) != of_objects) {
            return None;
        }
        let constructor: Name = self.names(id).constructor.clone();
        let fields: Vec<Name> = self.field_names(&data.atom, &constructor, self.forms().fields(id).len());
        let matched: Expr = self.block(|this| {
            this.learn(&data.atom, &constructor, &fields);
            this.expr(arms[usize::from(!of_objects)], want)
        });
        let mut cases: Vec<(Pattern, Expr)> = vec![(pattern(&constructor, &fields), matched)];
        for (own, constructor) in companions {
            let other = |this: &mut Self| this.expr(arms[usize::from(of_objects)], want);
            cases.push((
                constant_pattern(&constructor),
                if own == possible[0] { self.block(other) } else { impossible() },
            ));
        }
        Some(case(data.atom.clone(), cases))
    }
}
