//! Pairs, vectors, strings, bytevectors, records and multiple values, in the layouts that the plan gives them.

use super::{Chooser, Site, plain};
use crate::analysis::flow::{Shape, Sort};
use crate::core::Var;
use crate::core::primitives::{ObjectCase, Part};
use crate::core::types::Types as T;
use crate::represent::{Elements, Rep, StructureId};
use crate::term::build;
use crate::typed::{Binding, Bounds, Expr, Holder, Home, Kind, Operation, Sequence, Step};

/// A longer list is built by a loop.
const LONGEST_INLINE_LIST: usize = 6;

impl Chooser<'_> {
    /// The operation of each primitive and its type, if it has one for these operands. Only then may this change the
    /// operands, or add to the bindings that come `before` them.
    pub(super) fn object(
        &mut self,
        object: ObjectCase,
        site: &mut Site,
        before: &mut Vec<Binding>,
    ) -> Option<(Operation, Rep)> {
        use ObjectCase::*;
        let (forms, structures, terms) = (self.forms, &self.forms.structures, site.terms);
        let (own, given): (Shape, Shape) =
            (self.shape(site.term), terms.first().map(|it| self.shape(it)).unwrap_or_default());
        let (holder, elements): (Holder, Elements) = (self.holder(own), forms.elements(own));
        if object == MakeVector && terms.len() == 1 {
            site.operands.push(Expr { types: T::NATURAL, ..self.value(&build::integer(0, site.term.span)) });
        }
        Some(match object {
            Eq | Eqv | Equal => (self.equivalence(site)?, Rep::Bool),
            Length => {
                (Operation::Length { proper: self.is_proper(&site.operands[0]), holder: self.holder(given) }, Rep::Int)
            }
            Cons => match holder {
                Holder::Structure(id) => self.build(site, id),
                Holder::Layout(pairs) => boxing(site, Operation::Cons(pairs), Rep::Boxed),
            },
            List if terms.len() <= LONGEST_INLINE_LIST => {
                site.coerce_all(holder.part_rep(Part::Car, forms));
                (Operation::List(holder), holder.pair_rep(forms))
            }
            List => boxing(site, Operation::LongList(holder), holder.list_rep(forms)),
            SetCar | SetCdr if let Some(id) = structures.among(given, Sort::Pair) => {
                self.field(site, id, usize::from(object == SetCdr), Some(1))
            }
            SetCar | SetCdr => {
                given.class(Sort::Pair)?;
                site.coerce(1, Rep::Boxed);
                (Operation::SetPart(if object == SetCar { Part::Car } else { Part::Cdr }, self.pairs(given)), Rep::Unit)
            }
            Values if terms.len() == 1 => return None,
            Values if let Some(id) = structures.among(own, Sort::Values) => self.build(site, id),
            ValuesRef if let Some(id) = structures.among(given, Sort::Values) => {
                self.field(site, id, terms[1].as_position(), None)
            }
            Values => boxing(site, Operation::Values, Rep::Boxed),
            ValuesRef => (Operation::ValueAt(terms[1].as_position()), Rep::Boxed),
            ValuesToList => boxing(site, Operation::ValuesList(holder), holder.list_rep(forms)),
            SymbolToString if forms.layouts.has_fresh_names => return None,
            SymbolToString => (Operation::SharedName, Rep::Boxed),
            Vector if let Some(id) = structures.among(own, Sort::Vector) => self.build(site, id),
            Vector => {
                site.coerce_all(forms.element(elements));
                (Operation::Vector(elements), Rep::Array(elements))
            }
            MakeVector if let Some(id) = structures.among(own, Sort::Vector) => {
                let (fill, var): (Expr, Var) = (site.operands.swap_remove(1), self.fresh("t"));
                let read = |_| Expr { types: fill.types, ..plain(Kind::Var(var), fill.rep) };
                site.operands = (0..terms[0].as_position()).map(read).collect();
                before.push(self.declare(var, Home::Local, Some(fill)));
                self.build(site, id)
            }
            MakeVector => {
                site.coerce(1, forms.element(elements));
                (Operation::FilledVector(elements), Rep::Array(elements))
            }
            VectorLength if let Some(id) = structures.among(given, Sort::Vector) => (Operation::Width(id), Rep::Int),
            VectorRef | VectorSet if let Some(id) = structures.among(given, Sort::Vector) => {
                self.field(site, id, terms[1].as_position(), (object == VectorSet).then_some(2))
            }
            VectorLength | VectorRef | VectorSet => self.sequence(site, Sequence::Vector(forms.elements(given)))?,
            StringLength | StringRef | StringSet => self.sequence(site, Sequence::String)?,
            BytevectorLength | BytevectorRef | BytevectorSet => self.sequence(site, Sequence::Bytevector)?,
            Record => {
                let id: StructureId = structures.of_record_type(&terms[0])?;
                site.operands.remove(0);
                self.build(site, id)
            }
            RecordRef | RecordSet => {
                let id: StructureId = structures.of_record_type(&terms[1])?;
                self.field(site, id, terms[2].as_position(), (object == RecordSet).then_some(3))
            }
        })
    }

    fn build(&self, site: &mut Site, id: StructureId) -> (Operation, Rep) {
        (0..site.operands.len()).for_each(|position| site.coerce(position, self.forms.fields(id)[position]));
        (Operation::Build(id), self.forms.object(id))
    }

    fn field(&self, site: &mut Site, id: StructureId, position: usize, stored: Option<usize>) -> (Operation, Rep) {
        let rep: Rep = self.forms.fields(id)[position];
        stored.into_iter().for_each(|stored| site.coerce(stored, rep));
        (Operation::Field { id, position, stored }, if stored.is_some() { Rep::Unit } else { rep })
    }

    /// With one operand, the length of a sequence; with an index, an item; and with a value too, a store.
    fn sequence(&self, site: &mut Site, sequence: Sequence) -> Option<(Operation, Rep)> {
        let can_succeed = |(position, operand): (usize, &Expr)| operand.types.meets(site.prim.accepted(position));
        site.operands.iter().enumerate().all(can_succeed).then_some(())?;
        let [object, index, stored @ ..] = site.terms else { return Some((Operation::Size(sequence), Rep::Int)) };
        let is_again =
            object.as_var().zip(index.as_var()).is_some_and(|(it, at)| self.plan.demands.is_indexed_again(it, at));
        let item: Rep = sequence.item_rep(self.forms);
        if let (Sequence::Vector(_), [_]) = (sequence, stored) {
            site.coerce(2, item);
        }
        let bounds: Bounds = if is_again { Bounds::Remembered } else { Bounds::Checked };
        Some((Operation::Item(sequence, bounds), if stored.is_empty() { item } else { Rep::Unit }))
    }

    /// Whether `list` is in a datatype whose values all end in `'()`.
    fn is_proper(&self, list: &Expr) -> bool {
        let Rep::Data(id) = list.rep else { return false };
        let structure = &self.forms.structures[id];
        let ends: bool = structure.sort == Sort::Pair && self.forms.fields(id)[1] == list.rep && !structure.located[1];
        ends && (list.types | structure.fields[1].types).within(T::LIST)
    }

    /// `car`, `cdr`, or a composition of them.
    pub(super) fn selection(&self, site: &Site) -> Option<(Operation, Rep)> {
        let (path, mut shape) = (site.prim.path()?, self.shape(&site.terms[0]));
        let (mut steps, mut can_succeed): (Vec<Step>, bool) = (vec![], true);
        for &part in path {
            steps.push(Step { part, types: shape.types, holder: self.holder(shape) });
            let Some(class) = shape.class(Sort::Pair) else {
                can_succeed = false;
                break;
            };
            shape = self.plan.flow.field(class, part.into());
        }
        (can_succeed || steps.iter().any(|step| matches!(step.holder, Holder::Structure(_)))).then_some(())?;
        let reused: bool = site.terms[0].as_var().is_some_and(|var| self.plan.demands.accesses(var) > 1);
        let rep: Rep = steps.last().map(|last| last.holder.part_rep(last.part, self.forms))?;
        Some((Operation::Select { steps, reused }, rep))
    }
}

/// An operation that takes all its operands boxed.
fn boxing(site: &mut Site, operation: Operation, rep: Rep) -> (Operation, Rep) {
    site.coerce_all(Rep::Boxed);
    (operation, rep)
}
