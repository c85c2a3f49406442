//! The notation in which the table of primitives is written.

use super::columns::{Effect, Numbers, Objects, Part, Primitive, Typing};
use crate::core::types::Types as T;

/// A constant for each function of the runtime, so that a row which names a missing one does not compile.
#[allow(dead_code, non_upper_case_globals)]
pub mod rt {
    include!(concat!(env!("OUT_DIR"), "/runtime_names.rs"));
}

/// Declares the primitives. Each row is `FAMILY Variant = columns;`, and its family says where `-O` finds inline
/// code for it:
///
/// - `number`: in the `match` on [`NumberCase`](super::NumberCase) in `lower/typed/numbers.rs`.
/// - `object`: in the `match` on [`ObjectCase`](super::ObjectCase) in `lower/typed/objects.rs`.
/// - `plain`: nowhere. The runtime's function is called, unless the columns alone say what the code is, as they
///   do for a type test and for a composition of `car` and `cdr`.
macro_rules! primitives {
    ($($(plain $plain:ident)? $(number $number:ident)? $(object $object:ident)? = $row:expr;)*) => {
        /// A procedure that the runtime, and not the Scheme library, defines. It dereferences to its row.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Prim { $($($plain,)? $($number,)? $($object,)?)* }

        /// The primitives that have inline code for unboxed numbers or characters.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum NumberCase { $($($number,)?)* }

        /// The primitives that have inline code for objects.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum ObjectCase { $($($object,)?)* }

        pub static ROWS: &[Primitive] = &[$($row),*];

        impl Prim {
            pub const ALL: &[Prim] = &[$($(Prim::$plain,)? $(Prim::$number,)? $(Prim::$object,)?)*];

            pub fn number_case(self) -> Option<NumberCase> {
                match self {
                    $($(Prim::$number => Some(NumberCase::$number),)?)*
                    _ => None,
                }
            }

            pub fn object_case(self) -> Option<ObjectCase> {
                match self {
                    $($(Prim::$object => Some(ObjectCase::$object),)?)*
                    _ => None,
                }
            }
        }
    };
}
pub(super) use primitives;

/// A primitive of exactly `count` arguments.
pub const fn row(name: &'static str, ml: &'static str, count: usize, result: T, effect: Effect) -> Primitive {
    Primitive {
        name,
        ml,
        min: count,
        max: Some(count),
        shortcut: None,
        result,
        effect,
        first_operands: &[],
        other_operands: T::ANY,
        typing: Typing::Fixed,
        numbers: Numbers::Boxed,
        objects: Objects::Looks,
    }
}

/// A primitive that calls a procedure, and so has no function in the runtime.
pub const fn control(name: &'static str, count: usize, result: T) -> Primitive {
    row(name, "", count, result, Effect::Any).objects(Objects::Calls)
}

/// A predicate that takes any object.
pub const fn test(name: &'static str, ml: &'static str) -> Primitive {
    row(name, ml, 1, T::BOOLEAN, Effect::Pure)
}

/// A comparison of any number of arguments, with `binary` for two.
pub const fn order(name: &'static str, ml: &'static str, binary: &'static str, effect: Effect) -> Primitive {
    row(name, ml, 1, T::BOOLEAN, effect).or_more().with(2, binary)
}

/// An operation on the bits of any number of exact integers, with `binary` for two.
pub const fn bitwise(name: &'static str, ml: &'static str, binary: &'static str) -> Primitive {
    let primitive = row(name, ml, 0, T::INT, Effect::Checked).or_more().with(2, binary);
    primitive.numbers(Numbers::Division).each(T::INT)
}

/// `car`, `cdr`, or a composition of them, first step first.
pub const fn selector(name: &'static str, ml: &'static str, steps: &'static [Part]) -> Primitive {
    row(name, ml, 1, T::ANY, Effect::Any).each(T::PAIR).objects(Objects::Selects(steps))
}

impl Primitive {
    pub(super) const fn or_more(self) -> Primitive {
        Primitive { max: None, ..self }
    }

    pub(super) const fn up_to(self, max: usize) -> Primitive {
        Primitive { max: Some(max), ..self }
    }

    pub(super) const fn with(self, count: usize, ml: &'static str) -> Primitive {
        Primitive { shortcut: Some((count, ml)), ..self }
    }

    pub(super) const fn accepting(self, first_operands: &'static [T]) -> Primitive {
        Primitive { first_operands, ..self }
    }

    pub(super) const fn each(self, other_operands: T) -> Primitive {
        Primitive { other_operands, ..self }
    }

    pub(super) const fn typed(self, typing: Typing) -> Primitive {
        Primitive { typing, ..self }
    }

    pub(super) const fn tests(self, always: T, sometimes: T) -> Primitive {
        self.typed(Typing::Tests { always, sometimes })
    }

    pub(super) const fn true_of(self, types: T) -> Primitive {
        self.tests(types, types)
    }

    pub(super) const fn numbers(self, numbers: Numbers) -> Primitive {
        let primitive = Primitive { numbers, ..self };
        if primitive.is_arithmetic() { primitive.each(T::NUMBER) } else { primitive }
    }

    pub(super) const fn objects(self, objects: Objects) -> Primitive {
        Primitive { objects, ..self }
    }
}
