//! The constraints of calls of primitives.

use super::constraints::Constraints;
use super::solver::{Action, Class, Field, MANY, Node, SHORT, Shape, Sort};
use crate::core::Prim;
use crate::core::primitives::{Built, Objects, Part, Typing};
use crate::core::types::Types;
use crate::reader::{DatumKind, Number};
use crate::term::{Kind, Term};
use num_traits::{Signed, ToPrimitive};

/// The index that `term` is, if it is a constant whose item has a field of its own.
pub fn short_index(term: &Term) -> Option<usize> {
    term.as_integer()?.to_usize().filter(|&index| index < SHORT)
}

/// The length of the vector that is built from these operands, if it is a constant and each item has a field of its own.
pub fn short_length(built: Built, operands: &[Term]) -> Option<usize> {
    let length = if built == Built::Vector { operands.len() } else { operands[0].as_integer()?.to_usize()? };
    (1..=SHORT).contains(&length).then_some(length)
}

/// Whether the value of `term` is a whole number, though it may be inexact.
fn is_rounded(term: &Term) -> bool {
    matches!(term.kind, Kind::PrimCall(Prim::Floor | Prim::Ceiling | Prim::Round | Prim::Truncate, _))
}

impl Constraints<'_> {
    pub fn primitive(&mut self, node: Node, prim: Prim, operands: &[Term]) {
        if prim.typing == Typing::SquareRoot && self.is_not_negative(&operands[0], 6) {
            self.square_root(node, operands[0].label);
        } else if prim.typing == Typing::Exact && is_rounded(&operands[0]) {
            let integer = self.solver().source(Shape::of(Types::INT));
            self.gated(operands[0].label, integer, node);
        } else {
            self.by_objects(node, prim, operands);
        }
        for (position, operand) in operands.iter().enumerate() {
            if prim.can_fail() {
                let harmless = match prim.objects {
                    Objects::Selects(_) | Objects::Measures => prim.accepted(position),
                    Objects::Stores(_) if position + 1 == operands.len() => Types::ANY,
                    Objects::Builds(Built::FilledVector) if position == 1 => Types::ANY,
                    Objects::StoresField if position == 3 => Types::ANY,
                    _ => Types::NEVER,
                };
                self.offends(operand.label, harmless);
            }
            self.narrow(operand, prim.accepted(position));
        }
    }

    /// `(apply prim list)`, where `items` holds the items of the list.
    pub fn applied_primitive(&mut self, node: Node, prim: Prim, items: Node) {
        match prim.objects {
            Objects::Builds(Built::Vector) => {
                let class = self.allocate(node, Sort::Vector);
                self.fill(class, Field::Element, items);
            }
            Objects::Builds(Built::Values) => {
                let class = self.allocate(node, Sort::Values);
                self.fill(class, Field::Uncounted, self.always);
                (0..=MANY).for_each(|position| self.fill(class, Field::Position(position), items));
                self.solver().connect(items, node);
            }
            _ => {
                self.offends(items, Types::NEVER);
                self.opaque(node, prim, &[items, items]);
                if prim.min == 0 {
                    self.opaque(node, prim, &[]);
                }
            }
        }
    }

    /// A primitive whose result is none of the program's own objects, unless the runtime kept it.
    fn opaque(&mut self, node: Node, prim: Prim, operands: &[Node]) {
        let runtime = self.flow.runtime;
        if matches!(prim.objects, Objects::Keeps | Objects::Marks | Objects::Raises) {
            let keeper = if prim.objects == Objects::Raises { runtime.raised } else { runtime.kept };
            operands.iter().for_each(|&operand| self.gated(self.live, operand, keeper));
            if prim.result.meets(Types::PAIR) {
                for field in [Field::Car, Field::Cdr] {
                    self.store(self.live, runtime.data, Sort::Pair, field, runtime.kept);
                }
            }
        }
        let objects = prim.result & (Types::PAIR | Types::VECTOR);
        if objects.is_empty() {
            let inputs = operands.iter().map(|&operand| (operand, Types::ANY)).collect();
            self.solver().when(inputs, Action::Compute(prim, node));
        } else {
            self.solver().add(node, Shape::of(prim.result - objects - Types::OWN_REAL - Types::NAME));
            let objects = if prim.objects == Objects::Reads { objects - Types::BUILT } else { objects };
            self.solver().filter(runtime.data, node, objects);
        }
    }

    /// The rule for each thing that a primitive can do with objects.
    fn by_objects(&mut self, node: Node, prim: Prim, operands: &[Term]) {
        let operand = |position: usize| operands[position].label;
        let (live, handler) = (self.live, self.flow.runtime.handler);
        match prim.objects {
            Objects::Builds(built) => self.build(node, built, operands),
            Objects::Selects(steps) => {
                let last = steps.iter().fold(operand(0), |pair, &step| {
                    let part = self.solver().node();
                    self.offends(pair, Types::PAIR);
                    self.load(pair, Sort::Pair, step.into(), part);
                    part
                });
                self.solver().connect(last, node);
            }
            Objects::Fetches(part) => {
                self.load(operand(0), Sort::having(part), part.into(), node);
                match short_index(&operands[1]) {
                    Some(index) => self.load(operand(0), Sort::Vector, Field::Item(index), node),
                    None => self.store(live, operand(0), Sort::Vector, Field::Indexed, self.always),
                }
            }
            Objects::Stores(Part::Element) if let Some(index) = short_index(&operands[1]) => {
                let (indexed, gate) = (self.solver().node(), self.solver().node());
                self.store(live, operand(0), Sort::Vector, Field::Item(index), operand(2));
                self.load(operand(0), Sort::Vector, Field::Indexed, indexed);
                self.gated(live, indexed, gate);
                self.store(gate, operand(0), Sort::Vector, Field::Element, operand(2));
            }
            Objects::Stores(part) => {
                self.store(live, operand(0), Sort::having(part), part.into(), operand(operands.len() - 1));
            }
            Objects::FetchesValue => self.take_values(operand(0), [operands[1].as_position()], node),
            Objects::FetchesValues => {
                let items = self.new_list(node);
                self.take_values(operand(0), 0..=MANY, items);
            }
            Objects::FetchesField => {
                let field = self.record_field(&operands[1], operands[2].as_position());
                self.solver().connect(field, node);
            }
            Objects::StoresField => {
                let field = self.record_field(&operands[1], operands[2].as_position());
                self.gated(live, operand(3), field);
            }
            Objects::GetsHandler => self.solver().connect(handler, node),
            Objects::SetsHandler => self.gated(live, operand(0), handler),
            Objects::Looks
            | Objects::Measures
            | Objects::Prints
            | Objects::Labels
            | Objects::Identity
            | Objects::Equality
            | Objects::Keeps
            | Objects::Raises
            | Objects::Marks
            | Objects::Reads
            | Objects::ChangesString => {
                return self.opaque(node, prim, &Vec::from_iter(operands.iter().map(|operand| operand.label)));
            }
            Objects::Calls => unreachable!("no `PrimCall` is of a control primitive"),
        }
        if prim.result == Types::UNSPECIFIED {
            self.solver().add(node, Shape::of(Types::UNSPECIFIED));
        }
    }

    fn build(&mut self, node: Node, built: Built, operands: &[Term]) {
        let operand = |position: usize| operands[position].label;
        match built {
            Built::Pair => {
                let class = self.allocate(node, Sort::Pair);
                self.fill(class, Field::Car, operand(0));
                self.fill(class, Field::Cdr, operand(1));
            }
            Built::List if operands.is_empty() => self.solver().add(node, Shape::of(Types::NULL)),
            Built::List => {
                let list = self.solver().node();
                let items = self.new_list(list);
                operands.iter().for_each(|item| self.solver().connect(item.label, items));
                self.solver().filter(list, node, Types::PAIR);
            }
            Built::Vector => {
                let class = self.allocate(node, Sort::Vector);
                let is_short = short_length(built, operands).is_some();
                for (index, item) in operands.iter().enumerate() {
                    self.fill_vector(class, is_short.then_some(index), item.label);
                }
            }
            Built::FilledVector => {
                let class = self.allocate(node, Sort::Vector);
                let zero = || self.solver().source(Shape::of(Types::NATURAL));
                let item = operands.get(1).map_or_else(zero, |item| item.label);
                match short_length(built, operands) {
                    Some(length) => (0..length).for_each(|index| self.fill_vector(class, Some(index), item)),
                    None => self.fill_vector(class, None, item),
                }
            }
            Built::Values if operands.len() == 1 => self.solver().connect(operand(0), node),
            Built::Values => {
                let class = self.allocate(node, Sort::Values);
                (0..operands.len()).for_each(|position| self.fill(class, Field::position(position), operand(position)));
            }
            Built::Record => {
                self.allocate(node, Sort::Record);
                for position in 1..operands.len() {
                    let field = self.record_field(&operands[0], position - 1);
                    self.gated(self.live, operand(position), field);
                }
            }
        }
    }

    fn fill_vector(&mut self, class: Class, index: Option<usize>, item: Node) {
        let Some(index) = index else { return self.fill(class, Field::Element, item) };
        self.fill(class, Field::Item(index), item);
        let [indexed, element] = [Field::Indexed, Field::Element].map(|field| self.solver().field(class, field));
        self.gated(indexed, item, element);
    }

    fn take_values(&mut self, values: Node, positions: impl IntoIterator<Item = usize>, to: Node) {
        // Several values can stand where one should, even inside others.
        self.solver().filter(values, to, Types::ANY - Types::VALUES);
        positions.into_iter().for_each(|position| self.load(values, Sort::Values, Field::position(position), to));
    }

    fn record_field(&mut self, record_type: &Term, position: usize) -> Node {
        let Some(var) = record_type.named_var() else { return self.flow.runtime.outside };
        let flow = &mut self.flow;
        *flow.record_fields.entry((var, position)).or_insert_with(|| flow.solver.node())
    }

    /// Whether `term` is a sum or product of squares and the like, unless it is complex.
    pub fn is_not_negative(&self, term: &Term, levels: u32) -> bool {
        match &term.kind {
            Kind::Var(var) => self.not_negative.contains(var),
            Kind::Constant(_) => match term.as_datum() {
                Some(DatumKind::Number(Number::Integer(value))) => !value.is_negative(),
                Some(DatumKind::Number(Number::Real(value))) => *value >= 0.0,
                _ => false,
            },
            Kind::PrimCall(prim, operands) => match (prim, &operands[..]) {
                (Prim::Multiply, [left, right]) if left.as_var().is_some() && left.as_var() == right.as_var() => true,
                (Prim::Square, [_]) => true,
                (Prim::Add | Prim::Multiply, _) => {
                    levels > 0 && operands.iter().all(|operand| self.is_not_negative(operand, levels - 1))
                }
                _ => false,
            },
            _ => false,
        }
    }

    /// The root of an inexact real that is not negative is one too. Operands that are inexact reals can
    /// only have come of complex ones if the analysis has given up, and allows any number.
    fn square_root(&mut self, node: Node, operand: Node) {
        let any = self.solver().source(Shape::of(Types::NUMBER));
        self.solver().filter(operand, node, Types::REAL);
        self.solver().when(vec![(operand, Types::NUMBER - Types::REAL)], Action::Connect(any, node));
    }
}
