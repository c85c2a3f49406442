//! The ML tree: Figure 4 of the BRACK paper, grown to what the runtime uses.
//!
//! CakeML evaluates operands right to left and Standard ML left to right, so no tree may depend on
//! the order of operands: effects are put in order by `let` and `;`.

use num_bigint::BigInt;
use std::rc::Rc;

/// A variable, constructor or exception.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Name {
    /// Any text if `id` is not 0: the printer makes an identifier of it.
    pub text: Rc<str>,
    /// 0 for a name of the runtime, which is printed as it is and may shadow another. Generated code
    /// binds each other name at one place.
    pub id: u32,
}

/// The first id of the runtime's local variables, above any that a transform gives out.
pub(super) const RUNTIME_IDS: u32 = 2 << 30;
/// The first id of the generated code's local variables.
pub(super) const PROGRAM_IDS: u32 = 3 << 30;

impl Name {
    /// Whether, in a linked program, the name is bound inside a top-level declaration.
    pub(super) fn is_local(&self) -> bool {
        self.id >= RUNTIME_IDS
    }
}

/// Generated code, before it is linked with the runtime.
#[derive(Clone, Debug)]
pub struct Program {
    /// In any order, and with any `Fun` groups: the linker sorts and regroups them. One with the name of
    /// a declaration of the runtime takes its place. A `Val` here builds data and has no other effect.
    pub decls: Vec<Decl>,
    /// Further constructors of the runtime's `value` datatype.
    pub constructors: Vec<Constructor>,
    /// Runs the program, and ends the process.
    pub main: Expr,
}

#[derive(Clone, Debug)]
pub enum Decl {
    Val(Pattern, Option<Type>, Expr),
    Fun(Vec<Function>),
    /// Only at the top level: datatypes that may refer to each other.
    Datatype(Vec<Datatype>),
    /// Only at the top level.
    Exception(Constructor),
}

/// `fun name params = body`, curried.
#[derive(Clone, Debug)]
pub struct Function {
    pub name: Name,
    /// At least one, each a variable, `_` or `()`.
    pub params: Vec<Pattern>,
    pub body: Expr,
}

#[derive(Clone, Debug)]
pub struct Datatype {
    pub name: Rc<str>,
    pub constructors: Vec<Constructor>,
}

#[derive(Clone, Debug)]
pub struct Constructor {
    pub name: Name,
    pub fields: Vec<Type>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Type {
    /// `int`, `value`, `real`, or with an argument `value ref`, `int array`, `value list`.
    Named(Rc<str>, Vec<Type>),
    Tuple(Vec<Type>),
    Function(Box<Type>, Box<Type>),
}

#[derive(Clone, Debug)]
pub enum Expr {
    Var(Name),
    /// Unbounded in every dialect.
    Int(BigInt),
    /// Any bytes.
    String(Rc<[u8]>),
    Bool(bool),
    /// With all its fields. `SOME` and `NONE` are spelled as in Standard ML.
    Con(Name, Vec<Expr>),
    /// `()` if empty.
    Tuple(Vec<Expr>),
    List(Vec<Expr>),
    /// `fn a => fn b => body`, with parameters as in [`Function`].
    Fn(Vec<Pattern>, Box<Expr>),
    /// `f a b`
    App(Box<Expr>, Vec<Expr>),
    Infix(Op, Box<Expr>, Box<Expr>),
    Ref(Box<Expr>),
    Deref(Box<Expr>),
    Let(Vec<Decl>, Box<Expr>),
    /// `(a; b; c)`
    Seq(Vec<Expr>),
    If(Box<Expr>, Box<Expr>, Box<Expr>),
    Case(Box<Expr>, Vec<(Pattern, Expr)>),
    Raise(Box<Expr>),
    Handle(Box<Expr>, Vec<(Pattern, Expr)>),
}

/// Arithmetic and order are on `int`; `Div` and `Mod` floor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Op {
    Add,
    Sub,
    Mul,
    Div,
    Mod,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    /// On integers, booleans and strings; identity on refs and arrays.
    Equal,
    NotEqual,
    AndAlso,
    OrElse,
    /// `::`
    Cons,
    /// `^`
    Concat,
    /// `:=`
    Assign,
}

#[derive(Clone, Debug)]
pub enum Pattern {
    Wildcard,
    Var(Name),
    Int(BigInt),
    String(Rc<[u8]>),
    Bool(bool),
    /// With a pattern for each field.
    Con(Name, Vec<Pattern>),
    Tuple(Vec<Pattern>),
    List(Vec<Pattern>),
    Cons(Box<Pattern>, Box<Pattern>),
}

/// The constructors and exceptions that both dialects have, with the number of their fields.
pub(super) const BUILT_IN_CONSTRUCTORS: [(&str, usize); 6] =
    [("SOME", 1), ("NONE", 0), ("Bind", 0), ("Chr", 0), ("Div", 0), ("Subscript", 0)];
