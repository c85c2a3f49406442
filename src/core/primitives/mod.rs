//! Primitives: the procedures that the runtime, and not the Scheme library, defines.

mod table;

use super::types::Types;
use rustc_hash::FxHashMap;
use std::sync::LazyLock;

pub type Prim = &'static Primitive;

/// One row of the table.
///
/// Its ML function takes the place of the call (an `int`) if the primitive can fail. Then it takes its
/// arguments: curried if their number is fixed (`()` if that is 0), and otherwise as one list. It returns
/// an ML `bool` if `result` is exactly [`Types::BOOLEAN`], and otherwise a `value`.
#[derive(Debug)]
pub struct Primitive {
    /// Its name in Scheme. Only the standard library sees names that start with `%`.
    pub name: &'static str,
    /// The runtime's function; empty for a control primitive, which the transforms know by name.
    pub ml: &'static str,
    pub min: usize,
    pub max: Option<usize>,
    /// For a primitive without a fixed number of arguments, a curried function for a common number.
    pub shortcut: Option<(usize, &'static str)>,
    /// Every type that it can return. Pairs and vectors in the result are new and hold only data,
    /// unless `flow` says otherwise.
    pub result: Types,
    pub effect: Effect,
    pub flow: Flow,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    /// Cannot fail, changes nothing, and reads nothing that can change.
    Pure,
    /// As `Pure`, but fails on bad arguments.
    Checked,
    /// Reads or changes state, and cannot fail.
    Stateful,
    /// Reads or changes state, and can fail.
    Any,
}

/// What a primitive does with the pairs, vectors, records and procedures that it is given.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flow {
    /// At most looks at them.
    Looks,
    /// Prints them, with labels for cycles.
    Prints,
    /// Depends on their identity, at any depth.
    Identifies,
    /// Keeps them, or gives back, perhaps inside a list, what such a primitive kept.
    Keeps,
    /// The flow analysis has a rule for it, by name.
    Special,
}

impl Primitive {
    pub fn accepts(&self, count: usize) -> bool {
        count >= self.min && self.max.is_none_or(|max| count <= max)
    }

    pub fn can_fail(&self) -> bool {
        matches!(self.effect, Effect::Checked | Effect::Any)
    }

    /// `call/cc`, `apply` and the like, which need their continuation or call a procedure.
    pub fn is_control(&self) -> bool {
        self.ml.is_empty()
    }
}

impl PartialEq for Primitive {
    fn eq(&self, other: &Primitive) -> bool {
        std::ptr::eq(self, other)
    }
}

pub fn all() -> impl Iterator<Item = Prim> {
    table::TABLE.iter()
}

pub fn find(name: &str) -> Option<Prim> {
    static BY_NAME: LazyLock<FxHashMap<&'static str, Prim>> =
        LazyLock::new(|| all().map(|prim| (prim.name, prim)).collect());
    BY_NAME.get(name).copied()
}

/// A primitive that the compiler itself names.
pub fn named(name: &str) -> Prim {
    find(name).unwrap_or_else(|| unreachable!("{name} is not in the table of primitives"))
}
