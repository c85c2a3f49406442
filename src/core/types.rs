//! Sets of run-time types.

use std::ops::{BitAnd, BitOr, Sub};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Types(u32);

impl Types {
    /// No value: the type of what never returns.
    pub const NEVER: Types = Types(0);
    /// Exact integers from 0 up.
    pub const NATURAL: Types = Types(1);
    /// Exact integers below 0.
    pub const NEGATIVE: Types = Types(1 << 19);
    /// Floats. The two bits stand for the same values, and tell the optimiser how likely they are.
    pub const REAL: Types = Self::OWN_REAL.or(Types(1 << 1));
    /// Floats that come of the program's own floating point, as against those that `read` might give.
    pub const OWN_REAL: Types = Types(1 << 20);
    pub const RATIO: Types = Types(1 << 2);
    pub const COMPLEX: Types = Types(1 << 3);
    pub const TRUE: Types = Types(1 << 4);
    pub const FALSE: Types = Types(1 << 5);
    pub const NULL: Types = Types(1 << 6);
    pub const UNSPECIFIED: Types = Types(1 << 7);
    pub const EOF: Types = Types(1 << 8);
    pub const CHAR: Types = Types(1 << 9);
    pub const SYMBOL: Types = Types(1 << 10);
    pub const STRING: Types = Types(1 << 11).or(Self::NAME);
    /// Strings that may be what `symbol->string` gave, as against all others.
    pub const NAME: Types = Types(1 << 23);
    pub const BYTEVECTOR: Types = Types(1 << 12);
    /// Pairs and vectors have two bits each, of which the second is [`Types::BUILT`].
    pub const PAIR: Types = Types(1 << 13 | 1 << 21);
    pub const VECTOR: Types = Types(1 << 14 | 1 << 22);
    /// Pairs and vectors that the program may have built, as against those that are just as `read` gave them or as
    /// the source quotes them.
    pub const BUILT: Types = Types(1 << 21 | 1 << 22);
    pub const PROCEDURE: Types = Types(1 << 15);
    pub const RECORD: Types = Types(1 << 16);
    /// Zero values, or two or more, on their way to `call-with-values`.
    pub const VALUES: Types = Types(1 << 17);
    /// Ports, error objects and record types.
    pub const OTHER: Types = Types(1 << 18);

    pub const INT: Types = Self::NATURAL.or(Self::NEGATIVE);
    pub const EXACT: Types = Self::INT.or(Self::RATIO);
    pub const BOOLEAN: Types = Self::TRUE.or(Self::FALSE);
    pub const NUMBER: Types = Self::INT.or(Self::REAL).or(Self::RATIO).or(Self::COMPLEX);
    pub const LIST: Types = Self::PAIR.or(Self::NULL);
    /// All that has a written form which `read` accepts.
    pub const DATUM: Types = Self::NUMBER
        .or(Self::BOOLEAN)
        .or(Self::LIST)
        .or(Self::CHAR)
        .or(Self::SYMBOL)
        .or(Self::STRING)
        .or(Self::BYTEVECTOR)
        .or(Self::VECTOR);
    pub const ANY: Types = Types((1 << 24) - 1);

    pub const fn or(self, other: Types) -> Types {
        Types(self.0 | other.0)
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    /// Whether some type is in both.
    pub fn meets(self, other: Types) -> bool {
        self.0 & other.0 != 0
    }

    /// Whether there is a value, and it has one of the types of `other`.
    pub fn is_only(self, other: Types) -> bool {
        !self.is_empty() && self.within(other)
    }

    /// The kind of all these values, if it is one that `-O` can hold without a box, other than the booleans.
    pub fn unboxable(self) -> Option<Types> {
        let kinds = [Self::INT, Self::REAL, Self::CHAR, Self::SYMBOL, Self::VECTOR, Self::PROCEDURE];
        kinds.into_iter().find(|&kind| self.is_only(kind))
    }

    pub fn within(self, other: Types) -> bool {
        self.0 & !other.0 == 0
    }
}

impl BitOr for Types {
    type Output = Types;
    fn bitor(self, other: Types) -> Types {
        self.or(other)
    }
}

impl BitAnd for Types {
    type Output = Types;
    fn bitand(self, other: Types) -> Types {
        Types(self.0 & other.0)
    }
}

impl Sub for Types {
    type Output = Types;
    fn sub(self, other: Types) -> Types {
        Types(self.0 & !other.0)
    }
}
