//! Vectors that are arrays, strings and bytevectors.

use super::Lowering;
use super::operations::Site;
use super::reps::{Operand, Value};
use crate::core::types::Types as T;
use crate::ml::build::{call, deref, if_else, infix, int, let_in, name, string, val};
use crate::ml::{Expr, Name, Op};
use crate::represent::{Elements, Rep};
use crate::typed::{Bounds, Loop, Sequence};

/// A longer vector is built by a loop of the runtime.
const LONGEST_INLINE: usize = 6;

/// The most lines that the report of an index in a loop lists.
const MOST_LINES: usize = 8;

/// Calls the function of the platform layer that does this to the array of a sequence.
fn on_array(sequence: Sequence, action: &str, arguments: Vec<Expr>) -> Expr {
    call(&format!("{}_{action}", if let Sequence::Vector(_) = sequence { "array" } else { "bytes" }), arguments)
}

impl Lowering<'_> {
    fn element(&mut self, item: &Operand, elements: Elements) -> Expr {
        self.convert(item.value(), self.forms.element(elements))
    }

    pub(super) fn filled_vector(&mut self, site: &Site, elements: Elements) -> Expr {
        let (size, at, who) = (&site.operands[0], self.context.at(site.span), string(site.prim.name));
        let size: Expr = match size.rep {
            Rep::Int => call("checked_size", vec![at, who, size.atom.clone()]),
            _ => call("size_of", vec![at, who, self.boxed(size.value())]),
        };
        call("array_make", vec![size, self.element(&site.operands[1], elements)])
    }

    pub(super) fn vector(&mut self, site: &Site, elements: Elements) -> Expr {
        let items: &[Operand] = &site.operands;
        match items.len() {
            0 => call("array_empty", vec![]),
            // A list of the items would cost more than the vector.
            1..=LONGEST_INLINE => {
                let first: Expr = call("array_make", vec![int(items.len()), self.element(&items[0], elements)]);
                let array: Expr = self.atom(Value::new(first, Rep::Array(elements))).expr;
                for (index, item) in items.iter().enumerate().skip(1) {
                    let store: Expr = call("array_set", vec![array.clone(), int(index), self.element(item, elements)]);
                    self.effect(store);
                }
                array
            }
            _ => call(
                "array_from_list",
                vec![Expr::List(items.iter().map(|item| self.element(item, elements)).collect())],
            ),
        }
    }

    /// The fields of the constructor of the first operand, of which the first is its array.
    fn open_sequence(&mut self, site: &Site, sequence: Sequence) -> Vec<Expr> {
        let object: &Operand = &site.operands[0];
        let (constructor, count): (Name, usize) = match sequence {
            Sequence::Vector(elements) => return vec![self.unboxed(site, object, Rep::Array(elements), T::VECTOR)],
            Sequence::String => (name("String"), 2),
            Sequence::Bytevector => (name("Bytevector"), 1),
        };
        self.open(object.atom.clone(), &constructor, count, |this| {
            this.misfit(site, object.types, site.prim.accepted(0))
        })
    }

    pub(super) fn size(&mut self, site: &Site, sequence: Sequence) -> Expr {
        on_array(sequence, "length", vec![self.open_sequence(site, sequence).remove(0)])
    }

    /// The integer that `operand` is, with the conditions for it to be from 0 up to `limit`.
    fn below(&mut self, site: &Site, operand: &Operand, limit: Expr) -> (Expr, Vec<Expr>) {
        let number: Expr = self.unboxed(site, operand, Rep::Int, T::INT);
        let from_zero = operand.types.meets(T::NEGATIVE).then(|| infix(Op::LessEqual, int(0), number.clone()));
        (number.clone(), from_zero.into_iter().chain([infix(Op::Less, number, limit)]).collect())
    }

    /// Reads an item, which has the type `rep`, or stores one.
    pub(super) fn item(&mut self, site: &Site, sequence: Sequence, bounds: Bounds, rep: Rep) -> Expr {
        let parts: Vec<Expr> = self.open_sequence(site, sequence);
        let array: &Expr = &parts[0];
        let (index, mut conditions) =
            self.below(site, &site.operands[1], on_array(sequence, "length", vec![array.clone()]));
        if bounds == Bounds::Watched || self.is_in_range(array, &index) {
            conditions.clear();
        }
        let stored: Option<Expr> = site.operands.get(2).map(|value| match sequence {
            Sequence::Vector(elements) => self.element(value, elements),
            Sequence::String => self.unboxed(site, value, Rep::Char, T::CHAR),
            Sequence::Bytevector => {
                let (byte, is_byte) = self.below(site, value, int(256));
                conditions.extend(is_byte);
                byte
            }
        });
        let action: &str = if stored.is_some() { "set" } else { "get" };
        let arguments: Vec<Expr> = [array.clone(), index.clone()].into_iter().chain(stored).collect();
        let access: Expr = match &parts[..] {
            [_, wide] => self.string_access(wide.clone(), arguments),
            _ => on_array(sequence, action, arguments),
        };
        let Some(holds) = conditions.into_iter().reduce(|first, second| infix(Op::AndAlso, first, second)) else {
            return access;
        };
        let checked: Expr = if_else(holds, access, self.failure(site));
        if bounds != Bounds::Remembered {
            return checked;
        }
        // The access is made here and now, so that what follows may rely on its check.
        let made: Expr = self.atom(Value::new(checked, rep)).expr;
        self.learn_range(array, &index);
        made
    }

    /// Declares the function that reports an index which ML has found to be out of range in a loop.
    pub(super) fn declare_reporter(&mut self, Loop { accesses }: &Loop) -> Name {
        let (mut names, mut places): (Vec<&str>, Vec<Expr>) = Default::default();
        let mut last_line: Option<(u32, usize)> = None;
        for &(prim, span) in accesses {
            names.extend((!names.contains(&prim.name)).then_some(prim.name));
            let line: (u32, usize) = (span.file, self.context.sources.line(span));
            places.extend(self.context.known_place(span).filter(|_| last_line.replace(line) != Some(line)));
        }
        let (reporter, more): (Name, bool) = (self.context.fresh("out_of_range"), places.len() > MOST_LINES);
        places.truncate(MOST_LINES);
        let report: Expr = call("lost_index", vec![string(&names.join(" or ")), Expr::List(places), Expr::Bool(more)]);
        self.declare_function(reporter.clone(), vec![], report);
        reporter
    }

    /// Given the bytes of a string, an index and perhaps a code to store. `src/runtime/strings.sml` has the layout.
    fn string_access(&mut self, wide: Expr, arguments: Vec<Expr>) -> Expr {
        let is_ascii = |code: &Expr| infix(Op::Less, code.clone(), int(128));
        if let [bytes, index, code] = &arguments[..] {
            let other: Expr = call("set_code", vec![bytes.clone(), wide, index.clone(), code.clone()]);
            return if_else(is_ascii(code), call("bytes_set", arguments), other);
        }
        let byte: Name = self.context.fresh("byte");
        let (own, other) = (Expr::Var(byte.clone()), call("array_get", vec![deref(wide), arguments[1].clone()]));
        let_in(vec![val(byte, call("bytes_get", arguments))], if_else(is_ascii(&own), own, other))
    }
}
