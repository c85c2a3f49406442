//! Builds literals once, in top-level declarations of their own.
//!
//! The old `cake` makes code for every byte of a string and every 28 bits of an integer, copies it wherever it
//! inlines, and allocates its registers in quadratic time. So large literals always move, and in a large program all
//! strings do. That code also makes a new string each time that it runs. So in an executable that `build` makes all
//! strings move, and but for the shortest they are not in the CakeML at all.
//!
//! ```text
//! "a pair"              =>  text_a_pair   val text_a_pair = "a pair"
//! "long … text"         =>  text_long     val stretch = "long …"  val stretch1 = " text"
//!                                         val text_long = text_concat [stretch, stretch1]
//! 18446744073709551616  =>  large         val large = int_of_digits "18446744073709551616"
//! ```

use super::Fresh;
use crate::ml::linked::Item;
use crate::ml::{Decl, Expr, Linked, Name, Op, Pattern, build, platform};
use num_bigint::{BigInt, Sign};
use rustc_hash::FxHashMap;
use std::rc::Rc;

const MOST_BITS: u64 = 56;
/// The code for a larger integer multiplies each time that it runs. An executable is for speed, and not to be read.
const MOST_BITS_IF_LAUNCHED: u64 = 28;
const MOST_BYTES: usize = 200;
/// The bytes in each part of a longer string.
const STRETCH: usize = 64;
/// A string of no more bytes costs less than a call that makes it.
const FEW_BYTES: usize = 2;
/// The most strings that one expression joins.
const MOST_PARTS: usize = 32;
/// A program of no more nodes keeps its short strings in place, where they read best.
const SMALL_PROGRAM: usize = 3000;
/// How many characters of a string go into its name.
const QUOTED: usize = 24;

struct Hoister<'a> {
    fresh: &'a mut Fresh,
    /// The program so far.
    linked: &'a mut Linked,
    /// Whether the declaration at hand is the program's and not the runtime's.
    generated: bool,
    /// Whether its short strings stay.
    is_small: bool,
    /// The variable for each integer and string, apart for the runtime and the program.
    integers: FxHashMap<(BigInt, bool), Expr>,
    texts: FxHashMap<(Rc<[u8]>, bool), Expr>,
}

pub fn hoist(linked: &mut Linked, fresh: &mut Fresh) {
    let (mut total, mut of_runtime): (usize, usize) = (0, 0);
    linked.expressions(|_| total += 1);
    for item in linked.values.iter().filter(|item| !item.generated) {
        item.decl.bodies(|body| body.descendants(&mut |_| of_runtime += 1));
    }
    let mut items: Vec<Item> = std::mem::take(&mut linked.values);
    items.push(Item { decl: Decl::Val(Pattern::Wildcard, None, linked.main.take()), generated: true });
    let (integers, texts) = Default::default();
    let mut hoister: Hoister = Hoister { fresh, linked, generated: false, is_small: true, integers, texts };
    for mut item in items {
        hoister.generated = item.generated;
        hoister.is_small =
            !hoister.linked.launched && total - if item.generated { of_runtime } else { 0 } <= SMALL_PROGRAM;
        if !matches!(&item.decl, Decl::Val(Pattern::Var(_), _, Expr::String(bytes)) if bytes.len() <= MOST_BYTES) {
            item.decl.bodies_mut(|body| hoister.expr(body));
        }
        hoister.linked.values.push(item);
    }
    if let Some(Item { decl: Decl::Val(_, _, main), .. }) = linked.values.pop() {
        linked.main = main;
    }
}

impl Hoister<'_> {
    fn expr(&mut self, expr: &mut Expr) {
        let most_bits: u64 = if self.linked.launched { MOST_BITS_IF_LAUNCHED } else { MOST_BITS };
        match expr {
            Expr::Int(value) if value.bits() > most_bits => *expr = self.integer(value),
            Expr::String(bytes) if bytes.len() > MOST_BYTES || !self.is_small => *expr = self.text(bytes),
            _ => expr.children_mut(|child| self.expr(child)),
        }
    }

    fn declare(&mut self, stem: &str, value: Expr) -> Expr {
        let name: Name = self.fresh.global(stem);
        self.linked.values.push(Item { decl: build::val(name.clone(), value), generated: self.generated });
        Expr::Var(name)
    }

    fn call_platform(&mut self, function: &str, arguments: Vec<Expr>) -> Expr {
        self.linked.platform.insert(function.into());
        build::call(function, arguments)
    }

    fn integer(&mut self, value: &BigInt) -> Expr {
        let key: (BigInt, bool) = (value.clone(), self.generated);
        if !self.integers.contains_key(&key) {
            let digits: Expr = self.short_parts(&value.magnitude().to_string());
            let size: Expr = self.call_platform(platform::INT_OF_DIGITS, vec![digits]);
            let signed: Expr =
                if value.sign() == Sign::Minus { build::infix(Op::Sub, build::int(0), size) } else { size };
            let variable: Expr = self.declare("large", signed);
            self.integers.insert(key.clone(), variable);
        }
        self.integers[&key].clone()
    }

    /// For CakeML, the linker has left only strings that are UTF-8.
    fn text(&mut self, bytes: &Rc<[u8]>) -> Expr {
        let key: (Rc<[u8]>, bool) = (bytes.clone(), self.generated);
        if !self.texts.contains_key(&key) {
            let text: &str = &String::from_utf8_lossy(bytes);
            let value: Expr = self.short_parts(text);
            let variable: Expr = self.declare(&format!("text {} ", &text[..text.floor_char_boundary(QUOTED)]), value);
            self.texts.insert(key.clone(), variable);
        }
        self.texts[&key].clone()
    }

    /// An expression for `text` that has no long literal.
    fn short_parts(&mut self, mut text: &str) -> Expr {
        if self.linked.launched && text.len() > FEW_BYTES {
            let place: Vec<Expr> = vec![build::int(self.linked.long_texts.len()), build::int(text.len())];
            self.linked.long_texts.extend(text.as_bytes());
            return self.call_platform(platform::LAUNCHER_TEXT, place);
        }
        if text.len() <= MOST_BYTES {
            return build::string(text);
        }
        let mut parts: Vec<Expr> = Vec::new();
        while !text.is_empty() {
            let part: &str;
            (part, text) = text.split_at(text.floor_char_boundary(STRETCH));
            parts.push(self.declare("stretch", build::string(part)));
        }
        while parts.len() > MOST_PARTS {
            let join = |run: &[Expr]| {
                let joined: Expr = self.call_platform("text_concat", vec![Expr::List(run.to_vec())]);
                self.declare("stretches", joined)
            };
            parts = parts.chunks(MOST_PARTS).map(join).collect();
        }
        self.call_platform("text_concat", vec![Expr::List(parts)])
    }
}
