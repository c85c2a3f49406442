//! Pairs in each of their layouts.

use crate::ml::Expr;
use crate::ml::build::{con, new_ref};
use crate::represent::PairLayout;

impl PairLayout {
    pub fn constructor(self) -> &'static str {
        match self {
            PairLayout::Pair => "Pair",
            PairLayout::Link => "Link",
            PairLayout::Cons => "Cons",
        }
    }

    pub fn build(self, car: Expr, cdr: Expr) -> Expr {
        match self {
            PairLayout::Pair => con("Pair", vec![new_ref(car), new_ref(cdr)]),
            PairLayout::Link => con("Link", vec![car, new_ref(cdr)]),
            PairLayout::Cons => con("Cons", vec![car, cdr]),
        }
    }
}
