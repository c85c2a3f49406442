//! Which variables are taken apart or stored unboxed, and so are worth holding unboxed.

use super::flow::{Field, Flow, SHORT, Shape, Sort, short_index};
use super::functions::Functions;
use crate::core::Var;
use crate::core::primitives::{Built, Numbers, Objects, Part, Typing};
use crate::core::types::Types;
use crate::term::{Kind, Program, Term};
use rustc_hash::FxHashMap;

pub struct Demands {
    types: Vec<Types>,
    accesses: FxHashMap<Var, u32>,
    /// By a sequence and an index into it.
    indexings: FxHashMap<(Var, Var), u32>,
}

/// Whether this operand of `call` is what a new vector is filled with, whose later elements are floats.
pub(super) fn fills_floats(call: &Term, position: usize, flow: &Flow) -> bool {
    let fills = matches!(call.kind, Kind::PrimCall(prim, _) if prim.objects == Objects::Builds(Built::FilledVector));
    let class = flow.term(call).class(Sort::Vector).filter(|_| position == 1 && fills);
    class.is_some_and(|class| flow.fields(class).any(|(_, part)| part.types.meets(Types::OWN_REAL)))
}

/// All that the field holds in which `call` puts its operand at `position`, if it puts that anywhere.
fn destination(call: &Term, position: usize, flow: &Flow) -> Option<Shape> {
    let Kind::PrimCall(prim, operands) = &call.kind else { return None };
    let part = |object: &Term, sort: Sort, field: Field| Some(flow.field(flow.term(object).class(sort)?, field));
    let item = |vector: &Term, index: Option<usize>| match index {
        Some(index) => part(vector, Sort::Vector, Field::Item(index)),
        None => Some(flow.elements(flow.term(vector).class(Sort::Vector)?)),
    };
    match (prim.objects, position) {
        (Objects::Builds(Built::Pair), 0) | (Objects::Builds(Built::List), _) => part(call, Sort::Pair, Field::Car),
        (Objects::Builds(Built::Pair), _) => part(call, Sort::Pair, Field::Cdr),
        (Objects::Builds(Built::Vector), _) => item(call, (operands.len() <= SHORT).then_some(position)),
        (Objects::Builds(Built::Values), _) => part(call, Sort::Values, Field::position(position)),
        (Objects::Builds(Built::Record), 1..) => Some(flow.record_field(operands[0].named_var()?, position - 1)),
        (Objects::Stores(Part::Element), 2) => item(&operands[0], short_index(&operands[1])),
        (Objects::Stores(field @ (Part::Car | Part::Cdr)), 1) => part(&operands[0], Sort::Pair, field.into()),
        (Objects::StoresField, 3) => Some(flow.record_field(operands[1].named_var()?, operands[2].as_position())),
        _ => None,
    }
}

impl Demands {
    pub fn of(program: &Program, functions: &Functions, flow: &Flow) -> Demands {
        let (accesses, indexings) = Default::default();
        let mut demands = Demands { types: vec![Types::NEVER; program.vars.count()], accesses, indexings };
        let mut passed_as: FxHashMap<Var, Vec<Var>> = FxHashMap::default();
        let mut pending: Vec<(Var, Types)> = vec![];
        program.body.walk(&mut |term| match &term.kind {
            Kind::PrimCall(prim, operands) => {
                let has_integer = || operands.iter().any(|operand| operand.as_integer().is_some());
                let wants_numbers =
                    prim.numbers == Numbers::Converts || prim.typing == Typing::Equivalence && has_integer();
                for (position, operand) in operands.iter().enumerate() {
                    let is_number = wants_numbers || fills_floats(term, position, flow);
                    let accepted: Types = match prim.typing {
                        _ if is_number => Types::NUMBER,
                        Typing::Equivalence => Types::SYMBOL | Types::CHAR,
                        _ => prim.accepted(position),
                    };
                    pending.extend(
                        operand
                            .named_var()
                            .zip(destination(term, position, flow).and_then(|place| place.types.unboxable())),
                    );
                    pending.extend(operand.named_var().filter(|_| accepted != Types::ANY).map(|var| (var, accepted)));
                }
                if let [sequence, index, ..] = &operands[..]
                    && let Some(both) =
                        sequence.as_var().zip(index.as_var()).filter(|_| prim.accepted(1) == Types::NATURAL)
                {
                    *demands.indexings.entry(both).or_default() += 1;
                }
                if prim.accepted(0) == Types::PAIR
                    && let Some(var) = operands[0].as_var()
                {
                    *demands.accesses.entry(var).or_default() += 1;
                }
            }
            Kind::Call { operator, operands, .. } => {
                pending.extend(operator.named_var().map(|var| (var, Types::PROCEDURE)));
                for (position, operand) in operands.iter().enumerate() {
                    let callee = flow.term(operator).class(Sort::Procedure);
                    let argument =
                        callee.and_then(|class| flow.field(class, Field::position(position)).types.unboxable());
                    pending.extend(operand.named_var().zip(argument));
                }
                for (param, operand) in functions.parameters(operator).iter().zip(operands) {
                    passed_as.entry(*param).or_default().extend(operand.named_var());
                    if let Kind::PrimCall(prim, _) = operand.kind
                        && prim.is_arithmetic()
                    {
                        pending.push((*param, prim.result & Types::NUMBER));
                    }
                }
            }
            _ => {}
        });
        while let Some((var, types)) = pending.pop() {
            let demand = &mut demands.types[var.0 as usize];
            if !types.within(*demand) {
                *demand = *demand | types;
                pending.extend(passed_as.get(&var).into_iter().flatten().map(|&source| (source, types)));
            }
        }
        demands
    }

    /// The types as which a primitive uses `var`, itself or after it is passed to a function.
    pub fn types(&self, var: Var) -> Types {
        self.types[var.0 as usize]
    }

    /// Whether more than one place has this index into this sequence.
    pub fn is_indexed_again(&self, sequence: Var, index: Var) -> bool {
        self.indexings.get(&(sequence, index)).is_some_and(|&count| count > 1)
    }

    /// In how many places the pair in `var` is taken apart.
    pub fn accesses(&self, var: Var) -> u32 {
        self.accesses.get(&var).copied().unwrap_or(0)
    }
}
