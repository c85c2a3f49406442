//! The columns of the table of primitives: all that the passes know of one. The optimiser trusts each of them.

use crate::core::types::Types;

/// One row of the table.
///
/// Its ML function takes the place of the call (an `int`) if the primitive can fail. Then it takes its
/// arguments: curried if their number is fixed (`()` if that is 0), and otherwise as one list. It returns
/// an ML `bool` if `result` is exactly [`Types::BOOLEAN`], and otherwise a `value`.
#[derive(Debug)]
pub struct Primitive {
    /// Its name in Scheme. Only the standard library sees names that start with `%`.
    pub name: &'static str,
    /// The runtime's function; empty for a control primitive.
    pub ml: &'static str,
    pub min: usize,
    pub max: Option<usize>,
    /// For a primitive without a fixed number of arguments, a curried function for a common number.
    pub shortcut: Option<(usize, &'static str)>,
    /// Every type that it can return. Pairs and vectors in the result are new and hold only data,
    /// unless `objects` says otherwise.
    pub result: Types,
    pub effect: Effect,
    /// The types that the first operands have if a call returns, and those that each of the others has.
    pub(super) first_operands: &'static [Types],
    pub(super) other_operands: Types,
    pub typing: Typing,
    pub numbers: Numbers,
    pub objects: Objects,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    /// Cannot fail, changes nothing, and reads nothing that can change.
    Pure,
    /// As `Pure`, but fails on bad arguments.
    Checked,
    /// Makes an object or reads state, but changes nothing and cannot fail: a call can be dropped, but not moved.
    Droppable,
    /// May read or change state, and cannot fail.
    Stateful,
    /// May read or change state, and can fail.
    Any,
}

/// How the types of the operands narrow the type of the result. The rules for numbers hold only if no operand is
/// complex.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Typing {
    /// They do not.
    Fixed,
    /// A type test of the first operand: it is always true of some types, and can be true of some.
    Tests { always: Types, sometimes: Types },
    /// It is false of two values that have no type in common.
    Equivalence,
    /// Exact integers give one of these types, fractions give an exact number, and any float gives a float.
    Gives(Types),
    /// As `Gives`, with an integer that is negative only if some operand is.
    SignOfAny,
    /// As `Gives`, with an integer that is negative only if the operand at this position is.
    SignOf(usize),
    /// As `Gives`, with an integer, if the base is exact and the power is a natural number.
    Power,
    /// It gives an exact number, which for an exact integer is one too.
    Exact,
    /// It gives a float.
    Inexact,
    /// It gives a float for a float that is not negative, and may give one for an exact number.
    SquareRoot,
    /// It gives the name of a symbol, which no other primitive does.
    Name,
}

/// What a primitive says about where numbers are worth unboxing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Numbers {
    /// Nothing.
    Boxed,
    /// It is quick on unboxed numbers, takes nothing else, and its operands and result are likely to be of one type.
    Arithmetic,
    /// As `Arithmetic`, and that type is likely to be the integers.
    Division,
    /// It is quick on an unboxed number, but its result says nothing of the operand's type.
    Converts,
    /// It brings numbers of any type into the program, so its result is worth testing once, where it enters.
    Input,
}

/// What a primitive does with the pairs, vectors, records and procedures that it is given.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Objects {
    /// At most looks at them.
    Looks,
    /// As `Looks`, and never fails on an operand of the type that it accepts.
    Measures,
    /// Prints them, with labels for cycles.
    Prints,
    /// Prints them, with labels for all that is shared.
    Labels,
    /// Compares its two operands by identity.
    Identity,
    /// Compares its two operands by their contents.
    Equality,
    /// Keeps them, or gives back, perhaps inside a list, what such a primitive kept.
    Keeps,
    /// Hands its operand to the current exception handler.
    Raises,
    /// As `Keeps`, and compares its third operand, the key of a continuation mark, by identity.
    Marks,
    /// Makes data that may be cyclic.
    Reads,
    ChangesString,
    /// Makes an object that holds its operands.
    Builds(Built),
    /// Goes from a pair through these parts, first step first.
    Selects(&'static [Part]),
    /// Gives this part of its first operand.
    Fetches(Part),
    /// Puts its last operand in this part of its first.
    Stores(Part),
    /// `(_ record type position who)`
    FetchesField,
    /// `(_ record type position value who)`
    StoresField,
    /// `(_ values position)`
    FetchesValue,
    /// Gives several values as a list.
    FetchesValues,
    /// Gives the current exception handler.
    GetsHandler,
    /// Installs an exception handler. Code that puts back one that `GetsHandler` gave must be inside the extent in
    /// which that one was current, or have re-entered it through a continuation.
    SetsHandler,
    /// Calls a procedure or captures a continuation, so that each transform has a rule for it.
    Calls,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Built {
    Pair,
    List,
    Vector,
    /// From a size and an optional item.
    FilledVector,
    Values,
    /// From its type and its fields.
    Record,
}

/// A part of a pair or of a vector.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    Car,
    Cdr,
    Element,
}

impl Primitive {
    pub fn accepts(&self, count: usize) -> bool {
        count >= self.min && self.max.is_none_or(|max| count <= max)
    }

    /// The types that the operand at `position` has if the call returns.
    pub fn accepted(&self, position: usize) -> Types {
        self.first_operands.get(position).copied().unwrap_or(self.other_operands)
    }

    pub fn can_fail(&self) -> bool {
        matches!(self.effect, Effect::Checked | Effect::Any)
    }

    /// Whether a call whose value is not wanted can be left out.
    pub fn can_be_dropped(&self) -> bool {
        matches!(self.effect, Effect::Pure | Effect::Droppable)
    }

    /// Whether it matters in which order a call and others are made.
    pub fn depends_on_order(&self) -> bool {
        !matches!(self.effect, Effect::Pure | Effect::Checked)
    }

    /// `call/cc`, `apply` and the like, which need their continuation or call a procedure.
    pub fn is_control(&self) -> bool {
        self.objects == Objects::Calls
    }

    pub const fn is_arithmetic(&self) -> bool {
        matches!(self.numbers, Numbers::Arithmetic | Numbers::Division)
    }

    /// For a type test: the types of which it is always true, and those of which it can be.
    pub fn tested(&self) -> Option<(Types, Types)> {
        if let Typing::Tests { always, sometimes } = self.typing { Some((always, sometimes)) } else { None }
    }

    /// The steps of `car`, `cdr` or one of their compositions.
    pub fn path(&self) -> Option<&'static [Part]> {
        if let Objects::Selects(steps) = self.objects { Some(steps) } else { None }
    }
}
