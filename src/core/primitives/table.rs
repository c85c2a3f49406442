//! The table of primitives.

use super::Effect::{self, Any, Checked, Pure, Stateful};
use super::Flow::{self, Identifies, Keeps, Prints, Special};
use super::Primitive;
use crate::core::types::Types as T;

/// A primitive of exactly `count` arguments.
const fn row(name: &'static str, ml: &'static str, count: usize, result: T, effect: Effect) -> Primitive {
    Primitive { name, ml, min: count, max: Some(count), shortcut: None, result, effect, flow: Flow::Looks }
}

impl Primitive {
    const fn or_more(self) -> Primitive {
        Primitive { max: None, ..self }
    }

    const fn up_to(self, max: usize) -> Primitive {
        Primitive { max: Some(max), ..self }
    }

    const fn with(self, count: usize, ml: &'static str) -> Primitive {
        Primitive { shortcut: Some((count, ml)), ..self }
    }

    const fn flow(self, flow: Flow) -> Primitive {
        Primitive { flow, ..self }
    }
}

#[rustfmt::skip]
pub static TABLE: &[Primitive] = &[
    // Control
    row("call/cc", "", 1, T::ANY, Any).flow(Special),
    row("apply", "", 2, T::ANY, Any).or_more().flow(Special),
    row("%on-error!", "", 1, T::UNSPECIFIED, Any).flow(Special),
    row("%handler", "get_handler", 0, T::ANY, Stateful).flow(Special),
    row("%set-handler!", "set_handler", 1, T::UNSPECIFIED, Stateful).flow(Special),
    row("values", "values", 0, T::ANY, Pure).or_more().flow(Special),
    row("%values->list", "values_to_list", 1, T::LIST, Stateful).flow(Special),
    row("%values-count", "values_count", 1, T::INT, Pure),
    row("%values-ref", "values_ref", 2, T::ANY, Pure).flow(Special),
    row("raise", "raise_value", 1, T::NEVER, Any).flow(Keeps),
    row("error", "raise_error", 1, T::NEVER, Any).or_more().flow(Keeps),
    row("%uncaught", "uncaught", 1, T::NEVER, Stateful).flow(Prints),
    row("%wrong-type", "library_wrong_type", 3, T::NEVER, Any).flow(Keeps),
    row("%exit", "exit_with", 1, T::NEVER, Any),
    // Marks
    row("%mark", "add_mark", 4, T::PAIR, Stateful).flow(Keeps),
    // Equivalence
    row("eq?", "eqv", 2, T::BOOLEAN, Pure).flow(Special),
    row("eqv?", "eqv", 2, T::BOOLEAN, Pure).flow(Special),
    row("equal?", "equal", 2, T::BOOLEAN, Stateful).flow(Special),
    row("not", "is_false", 1, T::BOOLEAN, Pure),
    // Pairs
    row("cons", "cons", 2, T::PAIR, Stateful).flow(Special),
    row("list", "alloc_list", 0, T::LIST, Stateful).or_more().flow(Special),
    row("car", "car", 1, T::ANY, Any).flow(Special),
    row("cdr", "cdr", 1, T::ANY, Any).flow(Special),
    row("cadr", "cadr", 1, T::ANY, Any).flow(Special),
    row("set-car!", "set_car", 2, T::UNSPECIFIED, Any).flow(Special),
    row("set-cdr!", "set_cdr", 2, T::UNSPECIFIED, Any).flow(Special),
    row("pair?", "is_pair", 1, T::BOOLEAN, Pure),
    row("null?", "is_null", 1, T::BOOLEAN, Pure),
    // Vectors
    row("vector", "vector", 0, T::VECTOR, Stateful).or_more().flow(Special),
    row("make-vector", "make_vector", 1, T::VECTOR, Any).up_to(2).flow(Special),
    row("vector-length", "vector_length", 1, T::INT, Checked),
    row("vector-ref", "vector_ref", 2, T::ANY, Any).flow(Special),
    row("vector-set!", "vector_set", 3, T::UNSPECIFIED, Any).flow(Special),
    // Records
    row("%record-type", "record_type", 1, T::OTHER, Stateful),
    row("%record", "record", 1, T::RECORD, Stateful).or_more().flow(Special),
    row("%record?", "is_record", 2, T::BOOLEAN, Pure),
    row("%record-ref", "record_ref", 4, T::ANY, Any).flow(Special),
    row("%record-set!", "record_set", 5, T::UNSPECIFIED, Any).flow(Special),
    // Numbers
    row("+", "add_all", 0, T::NUMBER, Checked).or_more().with(2, "add"),
    row("-", "sub_all", 1, T::NUMBER, Checked).or_more().with(2, "sub"),
    row("*", "mul_all", 0, T::NUMBER, Checked).or_more().with(2, "mul"),
    row("<", "less_all", 1, T::BOOLEAN, Checked).or_more().with(2, "less"),
    // Output
    row("write", "write", 1, T::UNSPECIFIED, Any).up_to(2).flow(Prints),
    row("write-shared", "write_shared", 1, T::UNSPECIFIED, Any).up_to(2).flow(Identifies),
];
