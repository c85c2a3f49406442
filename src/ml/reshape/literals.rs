//! Builds each large literal once, in top-level declarations of its own.
//!
//! The old `cake` makes code for every byte of a string and every 28 bits of an integer, and takes quadratic time in
//! such code: minutes for a string of 10 KB, or for a few hundred integers of 64 bits.
//!
//! ```text
//! 18446744073709551616  =>  large      val large = int_of_digits "18446744073709551616"
//! "long … text"         =>  text2      val text = "long …"   val text1 = " text"   val text2 = text_concat [text, text1]
//! ```

use super::Fresh;
use crate::ml::link::Item;
use crate::ml::{Expr, Linked, Name, Op, build, platform};
use num_bigint::{BigInt, Sign};
use rustc_hash::FxHashMap;

const MOST_BITS: u64 = 56;
const MOST_BYTES: usize = 200;

struct Hoister<'a> {
    fresh: &'a mut Fresh,
    /// The program so far.
    linked: &'a mut Linked,
    /// Whether the declaration at hand is the program's and not the runtime's.
    generated: bool,
    integers: FxHashMap<BigInt, Expr>,
}

pub fn hoist(linked: &mut Linked, fresh: &mut Fresh) {
    let (items, mut main): (Vec<Item>, Expr) = (std::mem::take(&mut linked.values), linked.main.take());
    let mut hoister: Hoister = Hoister { fresh, linked, generated: false, integers: FxHashMap::default() };
    for mut item in items {
        hoister.generated = item.generated;
        item.decl.bodies_mut(|body| hoister.expr(body));
        hoister.linked.values.push(item);
    }
    hoister.generated = true;
    hoister.expr(&mut main);
    linked.main = main;
}

impl Hoister<'_> {
    fn expr(&mut self, expr: &mut Expr) {
        match expr {
            Expr::Int(value) if value.bits() > MOST_BITS => *expr = self.integer(value),
            Expr::String(bytes) if bytes.len() > MOST_BYTES => *expr = self.text(&String::from_utf8_lossy(bytes)),
            _ => expr.children_mut(|child| self.expr(child)),
        }
    }

    fn declare(&mut self, stem: &str, value: Expr) -> Expr {
        let name: Name = self.fresh.global(stem);
        self.linked.values.push(Item { decl: build::val(name.clone(), value), generated: self.generated });
        Expr::Var(name)
    }

    fn call_platform(&mut self, function: &str, argument: Expr) -> Expr {
        self.linked.platform.insert(function.into());
        build::call(function, vec![argument])
    }

    fn integer(&mut self, value: &BigInt) -> Expr {
        if !self.integers.contains_key(value) {
            let mut digits: Expr = build::string(&value.magnitude().to_string());
            self.expr(&mut digits);
            let size: Expr = self.call_platform(platform::INT_OF_DIGITS, digits);
            let signed: Expr =
                if value.sign() == Sign::Minus { build::infix(Op::Sub, build::int(0), size) } else { size };
            let variable: Expr = self.declare("large", signed);
            self.integers.insert(value.clone(), variable);
        }
        self.integers[value].clone()
    }

    /// For CakeML, the linker has left only strings that are UTF-8, and so must their parts be.
    fn text(&mut self, mut text: &str) -> Expr {
        let mut parts: Vec<Expr> = Vec::new();
        while !text.is_empty() {
            let part: &str;
            (part, text) = text.split_at(text.floor_char_boundary(MOST_BYTES));
            parts.push(self.declare("text", build::string(part)));
        }
        let whole: Expr = self.call_platform("text_concat", Expr::List(parts));
        self.declare("text", whole)
    }
}
