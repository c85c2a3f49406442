//! Pairs in each of their layouts.

use crate::core::primitives::Part;
use crate::ml::Expr;
use crate::ml::build::{call, con, deref, new_ref};
use crate::represent::PairLayout;

impl PairLayout {
    pub fn constructor(self) -> &'static str {
        match self {
            PairLayout::Pair => "Pair",
            PairLayout::Link => "Link",
            PairLayout::Numbered => "Numbered",
            PairLayout::Cons => "Cons",
        }
    }

    /// The number of fields of its constructor.
    pub fn width(self) -> usize {
        2 + usize::from(self == PairLayout::Numbered)
    }

    /// The car or the cdr, given the fields of the constructor.
    pub fn part(self, part: Part, mut fields: Vec<Expr>) -> Expr {
        let field: Expr = fields.swap_remove(usize::from(part == Part::Cdr));
        if self == PairLayout::Pair || self == PairLayout::Link && part == Part::Cdr { deref(field) } else { field }
    }

    pub fn build(self, car: Expr, cdr: Expr) -> Expr {
        match self {
            PairLayout::Pair => con("Pair", vec![new_ref(car), new_ref(cdr)]),
            PairLayout::Link => con("Link", vec![car, new_ref(cdr)]),
            PairLayout::Numbered => con("Numbered", vec![car, cdr, call("new_identity", vec![])]),
            PairLayout::Cons => con("Cons", vec![car, cdr]),
        }
    }
}
