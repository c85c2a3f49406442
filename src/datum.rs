//! Scheme data as the reader gives them, and as `quote` holds them.

use crate::span::Span;
use num_bigint::BigInt;
use num_rational::BigRational;
use std::rc::Rc;

#[derive(Clone, Debug)]
pub struct Datum {
    pub kind: DatumKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum DatumKind {
    Boolean(bool),
    Number(Number),
    Char(char),
    String(Rc<str>),
    Symbol(Rc<str>),
    /// `(a b)`, or with a tail `(a b . c)`. With no items it is the empty list, and has no tail.
    List(Vec<Datum>, Option<Box<Datum>>),
    Vector(Vec<Datum>),
    Bytevector(Vec<u8>),
    /// `#0=datum`
    Labelled(u32, Box<Datum>),
    /// `#0#`, whose label is earlier in the same outermost datum.
    Reference(u32),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Number {
    Integer(BigInt),
    /// In lowest terms, with a denominator above 1.
    Ratio(BigRational),
    Real(f64),
    /// Two parts that are not complex; the second is not an exact zero.
    Complex(Box<Number>, Box<Number>),
}
