//! The constraints of calls of primitives.

use super::constraints::Constraints;
use super::solver::{Action, Field, MANY, Node, Shape, Sort};
use super::typing;
use crate::core::Prim;
use crate::core::primitives::Flow;
use crate::core::types::Types;
use crate::cps::{Kind, Term};
use crate::datum::{DatumKind, Number};
use num_traits::{Signed, ToPrimitive};

impl Term {
    /// The value of an operand that says which field, or which of several values.
    pub fn as_position(&self) -> usize {
        self.as_integer().and_then(ToPrimitive::to_usize).unwrap_or(0)
    }
}

impl Constraints<'_> {
    pub fn primitive(&mut self, node: Node, prim: Prim, operands: &[Term]) {
        let nodes: Vec<Node> = operands.iter().map(|operand| operand.label).collect();
        if prim.name == "sqrt" && self.is_not_negative(&operands[0], 6) {
            self.square_root(node, nodes[0]);
        } else if prim.flow != Flow::Special || !self.moves_objects(node, prim, operands) {
            self.opaque(node, prim, &nodes);
        }
        for (position, operand) in operands.iter().enumerate() {
            if prim.can_fail() {
                let harmless = match (prim.name, position) {
                    _ if typing::path(prim).is_some() => Types::PAIR,
                    ("vector-length", _) => Types::VECTOR,
                    ("set-car!" | "set-cdr!" | "make-vector", 1) | ("vector-set!", 2) | ("%record-set!", 3) => {
                        Types::ANY
                    }
                    _ => Types::NEVER,
                };
                self.offends(operand.label, harmless);
            }
            self.narrow(operand, typing::accepted(prim, position));
        }
    }

    /// `(apply prim list)`, where `items` holds the items of the list.
    pub fn applied_primitive(&mut self, node: Node, prim: Prim, items: Node) {
        match prim.name {
            "vector" => {
                let class = self.allocate(node, Sort::Vector);
                self.fill(class, Field::Element, items);
            }
            "values" => {
                let class = self.allocate(node, Sort::Values);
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

    /// A primitive that the table says all about.
    fn opaque(&mut self, node: Node, prim: Prim, operands: &[Node]) {
        let runtime = self.flow.runtime;
        if prim.flow == Flow::Keeps {
            let keeper = if prim.name == "raise" { runtime.raised } else { runtime.kept };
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
            self.solver().add(node, Shape::of(prim.result - objects - Types::OWN_REAL));
            self.solver().filter(runtime.data, node, objects);
        }
    }

    /// The rules of the primitives that store or fetch objects; `false` for any other.
    fn moves_objects(&mut self, node: Node, prim: Prim, operands: &[Term]) -> bool {
        let operand = |position: usize| operands[position].label;
        if let Some(steps) = typing::path(prim) {
            let last = steps.fold(operand(0), |pair, is_car| {
                let part = self.solver().node();
                self.offends(pair, Types::PAIR);
                self.load(pair, Sort::Pair, if is_car { Field::Car } else { Field::Cdr }, part);
                part
            });
            self.solver().connect(last, node);
            return true;
        }
        let (live, handler) = (self.live, self.flow.runtime.handler);
        match prim.name {
            "cons" => {
                let class = self.allocate(node, Sort::Pair);
                self.fill(class, Field::Car, operand(0));
                self.fill(class, Field::Cdr, operand(1));
            }
            "list" if operands.is_empty() => self.solver().add(node, Shape::of(Types::NULL)),
            "list" => {
                let list = self.solver().node();
                let items = self.new_list(list);
                operands.iter().for_each(|item| self.solver().connect(item.label, items));
                self.solver().filter(list, node, Types::PAIR);
            }
            "vector" | "make-vector" => {
                let class = self.allocate(node, Sort::Vector);
                let items = if prim.name == "vector" { operands } else { &operands[1..] };
                items.iter().for_each(|item| self.fill(class, Field::Element, item.label));
                if prim.name == "make-vector" && items.is_empty() {
                    let zero = self.solver().source(Shape::of(Types::NATURAL));
                    self.fill(class, Field::Element, zero);
                }
            }
            "values" if operands.len() == 1 => self.solver().connect(operand(0), node),
            "values" => {
                let class = self.allocate(node, Sort::Values);
                (0..operands.len()).for_each(|position| self.fill(class, Field::position(position), operand(position)));
            }
            "%values-ref" => self.take_values(operand(0), [operands[1].as_position()], node),
            "%values->list" => {
                let items = self.new_list(node);
                self.take_values(operand(0), 0..=MANY, items);
            }
            "vector-ref" => self.load(operand(0), Sort::Vector, Field::Element, node),
            "vector-set!" => self.store(live, operand(0), Sort::Vector, Field::Element, operand(2)),
            "set-car!" => self.store(live, operand(0), Sort::Pair, Field::Car, operand(1)),
            "set-cdr!" => self.store(live, operand(0), Sort::Pair, Field::Cdr, operand(1)),
            "%handler" => self.solver().connect(handler, node),
            "%set-handler!" => self.gated(live, operand(0), handler),
            "%record" => {
                self.allocate(node, Sort::Record);
                for position in 1..operands.len() {
                    let field = self.record_field(&operands[0], position - 1);
                    self.gated(live, operand(position), field);
                }
            }
            "%record-ref" => {
                let field = self.record_field(&operands[1], operands[2].as_position());
                self.solver().connect(field, node);
            }
            "%record-set!" => {
                let field = self.record_field(&operands[1], operands[2].as_position());
                self.gated(live, operand(3), field);
            }
            _ => return false,
        }
        if prim.result == Types::UNSPECIFIED {
            self.solver().add(node, Shape::of(Types::UNSPECIFIED));
        }
        true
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
            Kind::PrimCall(prim, operands) => match (prim.name, &operands[..]) {
                ("*", [left, right]) if left.as_var().is_some() && left.as_var() == right.as_var() => true,
                ("square", [_]) => true,
                ("+" | "*", _) => {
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
