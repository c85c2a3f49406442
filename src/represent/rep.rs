//! The forms that a value can take in ML.

use crate::analysis::flow::Class;

/// The ML type in which a value is held.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Rep {
    /// The runtime's `value`.
    Boxed,
    Int,
    Real,
    /// Its code point.
    Char,
    /// Its number.
    Symbol,
    Bool,
    /// The array of a vector.
    Array(Elements),
    /// The datatype that a structure has to itself.
    Data(StructureId),
    /// The ML function of the closures of a class that has a signature.
    Signed(Class),
    /// The ML function of a direct closure of this many boxed arguments.
    Function(usize),
    /// Likewise, in CPS.
    CpsFunction(usize),
    /// The ML function of a captured continuation, which takes an `int` or a `value`.
    Continuation {
        of_int: bool,
    },
    /// The ref that stands for one entry to an escape.
    Exit,
    /// No value, or one that is dropped: `unit`.
    Unit,
    /// Only whether it is true: `bool`.
    Truth,
}

/// A position in the plan's table of structures.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct StructureId(pub usize);

/// A closure without a signature takes its arguments as a list if it has more than this.
pub const MOST_ARGUMENTS: usize = 4;

/// What the vectors of a class hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Elements {
    Values,
    Ints,
    Reals,
    /// Any other form, which the plan has for this class.
    Of(Class),
}

/// Which of the runtime's constructors a pair is built with.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum PairLayout {
    /// Both fields can be set.
    #[default]
    Pair,
    /// The car is never set.
    Link,
    /// Never set, and on no cycle that is walked. It has a number for its identity.
    Numbered,
    /// Never set, never compared, and on no cycle.
    Cons,
}

/// A procedure that can reach a call.
#[derive(Clone, Debug, PartialEq)]
pub enum Member {
    /// `arity` is `None` unless it takes one fixed number of arguments. `placeless` says that its code has no place
    /// in the user's source.
    Closure { arity: Option<usize>, cps: bool, placeless: bool },
    /// A closure of a class that has a signature.
    Signed { class: Class, placeless: bool },
    /// One that is captured, and takes its value in this form.
    Continuation(Rep),
    /// A continuation that is only ever an escape.
    Exit,
}

impl Member {
    pub fn is_closure(&self) -> bool {
        matches!(self, Member::Closure { .. } | Member::Signed { .. })
    }

    pub fn is_placeless(&self) -> bool {
        matches!(self, Member::Closure { placeless: true, .. } | Member::Signed { placeless: true, .. })
    }

    /// Its form without its constructor, if it has one.
    pub fn rep(&self) -> Rep {
        match *self {
            Member::Closure { arity: Some(arity @ ..=MOST_ARGUMENTS), cps: false, .. } => Rep::Function(arity),
            Member::Closure { arity: Some(arity @ ..=MOST_ARGUMENTS), cps: true, .. } => Rep::CpsFunction(arity),
            Member::Signed { class, .. } => Rep::Signed(class),
            Member::Continuation(rep) => Rep::Continuation { of_int: rep == Rep::Int },
            Member::Exit => Rep::Exit,
            Member::Closure { .. } => Rep::Boxed,
        }
    }
}
