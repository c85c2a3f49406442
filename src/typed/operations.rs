//! The ways in which a call of a primitive is made.
//!
//! What an operation stores is an operand of exactly the type of its place. Any other operand is boxed, or is in the
//! form that the operation works on. Whatever is rare or an error goes to the runtime's function for the primitive.

use crate::core::primitives::Part;
use crate::core::types::Types;
use crate::represent::{Elements, Forms, PairLayout, Rep, StructureId};

pub enum Operation {
    /// By the runtime's function.
    Runtime,
    /// A predicate whose result is known.
    Known(bool),
    Not,
    /// Of the operand at this position.
    Test(usize, Test),
    /// `eqv?` of two booleans.
    SameTruth,
    /// `eqv?` of two values in the datatype of a structure.
    SameData(StructureId),
    /// `eqv?` of two boxed values that are likely to have one of these tags, each of which comes with an identity.
    SameObject(Vec<Tag>),
    /// `eqv?` of two values that are likely to be symbols, integers or characters. If `only`, no others can be the same.
    SameAtom {
        basic: Basic,
        only: bool,
    },
    /// By the first way that fits the operands.
    Numbers(Vec<Way>),
    /// An object of a structure, from its fields.
    Build(StructureId),
    /// Reads a field of the first operand; or sets it, if there is an operand to store.
    Field {
        id: StructureId,
        position: usize,
        stored: Option<usize>,
    },
    /// The length of a vector that has a structure.
    Width(StructureId),
    Cons(Pairs),
    /// A short list, of the operands.
    List(Holder),
    /// A longer one, of boxed operands.
    LongList(Holder),
    /// `car`, `cdr` or a composition of them. If `reused`, the first pair is taken apart elsewhere too.
    Select {
        steps: Vec<Step>,
        reused: bool,
    },
    SetPart(Part, Pairs),
    /// `length`. If `proper`, the operand is sure to be a list.
    Length {
        proper: bool,
        holder: Holder,
    },
    /// A vector of the operands.
    Vector(Elements),
    /// From a size and an item.
    FilledVector(Elements),
    Size(Sequence),
    /// Reads an item of the first operand, or sets it if there are three.
    Item(Sequence, Bounds),
    Values,
    /// One of several values.
    ValueAt(usize),
    /// Several values as a list.
    ValuesList(Holder),
    /// The name of a symbol, in a program that changes none.
    SharedName,
}

/// What the pairs of a list are built as.
#[derive(Clone, Copy)]
pub enum Holder {
    Structure(StructureId),
    Layout(Pairs),
}

impl Holder {
    /// The type of a list of any length.
    pub fn list_rep(self, forms: &Forms) -> Rep {
        match self {
            Holder::Structure(id) if forms.structures[id].companions.is_some_and(|it| it.meets(Types::NULL)) => {
                Rep::Data(id)
            }
            _ => Rep::Boxed,
        }
    }

    pub fn part_rep(self, part: Part, forms: &Forms) -> Rep {
        if let Holder::Structure(id) = self { forms.fields(id)[usize::from(part == Part::Cdr)] } else { Rep::Boxed }
    }

    /// The type of one pair.
    pub fn pair_rep(self, forms: &Forms) -> Rep {
        if let Holder::Structure(id) = self { forms.object(id) } else { Rep::Boxed }
    }
}

/// Pairs in one of the runtime's constructors.
#[derive(Clone, Copy)]
pub struct Pairs {
    pub layout: PairLayout,
    /// No pair is in another layout, as cyclic data that were read or quoted may be.
    pub uniform: bool,
}

/// Goes to a part of a value of these types.
#[derive(Clone, Copy)]
pub struct Step {
    pub part: Part,
    pub types: Types,
    pub holder: Holder,
}

/// Something with items, which is an ML array under a constructor.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sequence {
    Vector(Elements),
    String,
    Bytevector,
}

impl Sequence {
    pub fn item_rep(self, forms: &Forms) -> Rep {
        match self {
            Sequence::Vector(elements) => forms.element(elements),
            Sequence::String => Rep::Char,
            Sequence::Bytevector => Rep::Int,
        }
    }
}

/// Who checks an index.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Bounds {
    /// We do, to report it with its place.
    Checked,
    /// As `Checked`, and a later access with the same index may rely on that.
    Remembered,
    /// Only ML does, inside a `Watch`.
    Watched,
}

pub enum Test {
    /// Whether a value in the datatype of a structure has one of these types.
    Data(StructureId, Types),
    /// Whether a boxed value has one of these tags; or if not `wanted`, none of them.
    Tags { tags: Vec<Tag>, wanted: bool },
}

/// A constructor of `value`.
#[derive(Clone, Copy)]
pub enum Tag {
    Basic(Basic),
    Pair(PairLayout),
    Structure(StructureId),
    Array(Elements),
}

/// A type that has one constructor in every program.
#[derive(Clone, Copy)]
pub struct Basic {
    pub types: Types,
    pub constructor: &'static str,
    pub fields: usize,
}

impl Basic {
    /// Those that are among `types`.
    pub fn among(types: Types) -> impl Iterator<Item = Basic> {
        let all: [(Types, &str, usize); 13] = [
            (Types::NULL, "Null", 0),
            (Types::FALSE, "SFalse", 0),
            (Types::TRUE, "STrue", 0),
            (Types::UNSPECIFIED, "Unspecified", 0),
            (Types::EOF, "Eof", 0),
            (Types::SYMBOL, "Symbol", 2),
            (Types::INT, "Int", 1),
            (Types::CHAR, "Char", 1),
            (Types::REAL, "Real", 1),
            (Types::STRING, "String", 2),
            (Types::BYTEVECTOR, "Bytevector", 1),
            (Types::RATIO, "Ratio", 2),
            (Types::COMPLEX, "Complex", 2),
        ];
        let all = all.into_iter().map(|(types, constructor, fields)| Basic { types, constructor, fields });
        all.filter(move |basic| basic.types.meets(types))
    }
}

/// What a `Match` looks for.
#[derive(Clone, Copy)]
pub enum Opening {
    /// An object of a structure, in a datatype, where the subject can otherwise only be this companion.
    Data(StructureId, Types),
    Tag(Tag),
    Pair(Pairs),
    /// This many values, other than one.
    Values(usize),
}

/// How to compute with operands that are all unboxed as `rep`.
pub struct Way {
    pub rep: Rep,
    pub operands: Vec<Taken>,
    /// The result is right only if these hold.
    pub conditions: Vec<Formula>,
    pub formula: Formula,
    pub result: Rep,
}

/// How an operand gets into the form of a [`Way`].
#[derive(Clone, Copy, PartialEq)]
pub enum Taken {
    /// It has that type, or the call fails.
    Sure,
    /// If it has another type, another way is tried.
    Guessed,
    /// It is an integer, or the call fails. It is made a float.
    Floated,
    /// It is an integer constant, and this is the float.
    Constant(f64),
}

/// A computation on unboxed numbers and characters.
#[derive(Clone, PartialEq)]
pub enum Formula {
    Operand(usize),
    Integer(i64),
    /// On integers, or on the codes of characters.
    Infix(Operator, Box<[Formula; 2]>),
    /// A function of the runtime or of the platform layer, which takes operands in one form and gives one in another.
    Function {
        name: &'static str,
        from: Rep,
        to: Rep,
        operands: Vec<Formula>,
    },
    If(Box<[Formula; 3]>),
}

impl Formula {
    pub const ZERO: Formula = Formula::Integer(0);

    pub fn infix(self, op: Operator, right: Formula) -> Formula {
        Formula::Infix(op, Box::new([self, right]))
    }

    pub fn negated(self) -> Formula {
        Formula::ZERO.infix(Operator::Sub, self)
    }

    pub fn if_less(left: &Formula, right: &Formula, yes: Formula, no: Formula) -> Formula {
        Formula::If(Box::new([left.clone().infix(Operator::Less, right.clone()), yes, no]))
    }
}

/// `Div` and `Mod` floor, and their second operand is positive.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operator {
    Add,
    Sub,
    Mul,
    Div,
    Mod,
    Equal,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
}

impl Operator {
    pub fn compares(self) -> bool {
        !matches!(self, Operator::Add | Operator::Sub | Operator::Mul | Operator::Div | Operator::Mod)
    }
}
