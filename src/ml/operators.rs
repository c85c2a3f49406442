//! How the infix operators are written. Both dialects agree.

use super::Op;

/// Each operator, its spelling, and how tightly it binds.
const OPERATORS: [(Op, &str, u8); 16] = [
    (Op::OrElse, "orelse", 1),
    (Op::AndAlso, "andalso", 2),
    (Op::Assign, ":=", 3),
    (Op::Equal, "=", 4),
    (Op::NotEqual, "<>", 4),
    (Op::Less, "<", 4),
    (Op::LessEqual, "<=", 4),
    (Op::Greater, ">", 4),
    (Op::GreaterEqual, ">=", 4),
    (Op::Cons, "::", 5),
    (Op::Add, "+", 6),
    (Op::Sub, "-", 6),
    (Op::Concat, "^", 6),
    (Op::Mul, "*", 7),
    (Op::Div, "div", 7),
    (Op::Mod, "mod", 7),
];

impl Op {
    fn row(self) -> (Op, &'static str, u8) {
        OPERATORS.into_iter().find(|row| row.0 == self).expect("every operator has a row")
    }

    pub(super) fn spelled(text: &str) -> Option<Op> {
        OPERATORS.into_iter().find(|row| row.1 == text).map(|row| row.0)
    }

    pub(super) fn spelling(self) -> &'static str {
        self.row().1
    }

    pub(super) fn level(self) -> u8 {
        self.row().2
    }

    pub(super) fn groups_right(self) -> bool {
        self == Op::Cons
    }
}
