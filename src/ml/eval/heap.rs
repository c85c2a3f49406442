//! The evaluator's values, and the heap that holds them.

use super::buffer::{self, Buffer};
use num_bigint::{BigInt, Sign};
use num_traits::ToPrimitive;

/// One word. Its low bits say what it is: `1` a small integer, `10` a constructor without fields, `00` the place
/// of an object in the heap.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Value(u64);

/// What tells constructors apart. Those of a program follow the ones here.
pub type Tag = u32;

pub mod tag {
    use super::Tag;
    /// Also `()`.
    pub const TUPLE: Tag = 0;
    pub const FALSE: Tag = 1;
    pub const TRUE: Tag = 2;
    pub const NIL: Tag = 3;
    pub const CONS: Tag = 4;
    pub const DIV: Tag = 5;
    pub const SUBSCRIPT: Tag = 6;
    pub const BIND: Tag = 7;
    pub const CHR: Tag = 8;
    pub const FIRST_FREE: Tag = 9;
}

impl Value {
    pub const UNIT: Value = Value::constant(tag::TUPLE);
    pub const NIL: Value = Value::constant(tag::NIL);
    pub const TRUE: Value = Value::constant(tag::TRUE);

    pub const fn constant(tag: Tag) -> Value {
        Value((tag as u64) << 2 | 2)
    }

    pub fn boolean(value: bool) -> Value {
        Value::constant(tag::FALSE + Tag::from(value))
    }

    /// `None` if the number takes more than 63 bits.
    pub fn small(number: i64) -> Option<Value> {
        number.checked_mul(2).map(|double| Value(double as u64 | 1))
    }

    pub fn count(count: usize) -> Value {
        Value((count as u64) << 1 | 1)
    }

    pub fn as_small(self) -> Option<i64> {
        (self.0 & 1 == 1).then_some(self.0 as i64 >> 1)
    }

    /// Small integers are in the order of their words.
    pub fn word(self) -> i64 {
        self.0 as i64
    }

    /// Whether both are small integers.
    pub fn is_small_with(self, other: Value) -> bool {
        self.0 & other.0 & 1 == 1
    }

    /// Adds half of `twice`, which is even. This and the next two give `None` unless all three numbers are small.
    pub fn offset_small(self, twice: i64) -> Option<Value> {
        self.word().checked_add(twice).filter(|_| self.is_small_with(self)).map(|word| Value(word as u64))
    }

    pub fn add_small(self, other: Value) -> Option<Value> {
        self.offset_small(other.word() & !1).filter(|_| self.is_small_with(other))
    }

    pub fn subtract_small(self, other: Value) -> Option<Value> {
        self.word().checked_sub(other.word() & !1).filter(|_| self.is_small_with(other)).map(|word| Value(word as u64))
    }

    pub fn is_object(self) -> bool {
        self.0 & 3 == 0
    }

    pub(super) fn at(place: usize) -> Value {
        Value((place as u64) << 2)
    }

    pub fn place(self) -> usize {
        (self.0 >> 2) as usize
    }
}

/// What an object is. The fields of those from `Text` on are raw words and not values.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// A constructor or a tuple.
    Block = 1,
    /// A `ref` or an array.
    Cells,
    /// Its tag is the number of its function, and its fields are the free variables.
    Closure,
    /// A closure, then too few arguments for it.
    Partial,
    /// The tag of this and of `Bytes` is the number of unused bytes at the end.
    Text,
    Bytes,
    Real,
    /// An integer that is not small. Its tag is 1 if it is negative.
    Big,
}

/// An object is a header and then its fields. The header has the kind in its low 4 bits, the tag in the next 28, and
/// the number of fields in the rest.
pub struct Heap {
    words: Buffer<u64>,
}

const KIND_BITS: u32 = 4;
const KIND_MASK: u64 = (1 << KIND_BITS) - 1;

fn shape(kind: Kind, tag: Tag) -> u32 {
    tag << KIND_BITS | kind as u32
}

fn header(kind: Kind, tag: Tag, length: usize) -> u64 {
    (length as u64) << 32 | u64::from(shape(kind, tag))
}

impl Heap {
    pub fn new() -> Heap {
        Heap { words: buffer::new() }
    }

    /// In words.
    pub fn size(&self) -> usize {
        self.words.len()
    }

    /// Whether the system grants room for this many more words.
    pub fn reserve(&mut self, words: usize) -> bool {
        self.words.try_reserve(words).or_else(|_| self.words.try_reserve_exact(words)).is_ok()
    }

    /// Gives the system back all the room that is beyond this size.
    pub fn release(&mut self, size: usize) {
        self.words.shrink_to(size);
    }

    /// Starts an object. The caller then pushes exactly `length` fields.
    #[inline]
    pub fn start(&mut self, kind: Kind, tag: Tag, length: usize) -> Value {
        let object: Value = Value::at(self.words.len());
        self.words.push(header(kind, tag, length));
        object
    }

    #[inline]
    pub fn push(&mut self, field: Value) {
        self.words.push(field.0);
    }

    pub fn object(&mut self, kind: Kind, tag: Tag, fields: &[Value]) -> Value {
        let object: Value = self.start(kind, tag, fields.len());
        self.words.extend(fields.iter().map(|field| field.0));
        object
    }

    /// As [`Heap::object`], with one test for room.
    #[inline(always)]
    pub fn small_object<const N: usize>(&mut self, kind: Kind, tag: Tag, fields: [Value; N]) -> Value {
        let (object, mut words): (Value, [u64; 3]) = (Value::at(self.words.len()), [header(kind, tag, N); 3]);
        words[1..=N].copy_from_slice(&fields.map(|field| field.0));
        self.words.extend_from_slice(&words[..=N]);
        object
    }

    pub fn array(&mut self, length: usize, fill: Value) -> Value {
        let object: Value = self.start(Kind::Cells, 0, length);
        self.words.resize(self.words.len() + length, fill.0);
        object
    }

    /// Text or bytes, all zero.
    pub fn zeros(&mut self, kind: Kind, length: usize) -> Value {
        let words: usize = length.div_ceil(8);
        let object: Value = self.start(kind, (8 * words - length) as Tag, words);
        self.words.resize(self.words.len() + words, 0);
        object
    }

    pub fn text(&mut self, bytes: &[u8]) -> Value {
        let object: Value = self.zeros(Kind::Text, bytes.len());
        self.bytes_mut(object).copy_from_slice(bytes);
        object
    }

    pub fn real(&mut self, number: f64) -> Value {
        self.small_object(Kind::Real, 0, [Value(number.to_bits())])
    }

    pub fn integer(&mut self, number: &BigInt) -> Value {
        number.to_i64().and_then(Value::small).unwrap_or_else(|| {
            let object: Value =
                self.start(Kind::Big, Tag::from(number.sign() == Sign::Minus), number.iter_u64_digits().len());
            self.words.extend(number.iter_u64_digits());
            object
        })
    }

    pub fn list(&mut self, items: &[Value]) -> Value {
        items.iter().rfold(Value::NIL, |tail, &head| self.object(Kind::Block, tag::CONS, &[head, tail]))
    }

    #[inline]
    pub fn is(&self, value: Value, kind: Kind) -> bool {
        value.is_object() && self.words[value.place()] & KIND_MASK == kind as u64
    }

    #[inline]
    pub fn is_block(&self, value: Value, tag: Tag) -> bool {
        value.is_object() && self.words[value.place()] as u32 == shape(Kind::Block, tag)
    }

    #[inline]
    pub fn tag(&self, value: Value) -> Tag {
        if value.is_object() { self.words[value.place()] as u32 >> KIND_BITS } else { (value.0 >> 2) as Tag }
    }

    #[inline]
    pub fn length(&self, object: Value) -> usize {
        (self.words[object.place()] >> 32) as usize
    }

    /// `None` unless `index` is that of an element of `array`.
    #[inline]
    pub fn index(&self, array: Value, index: Value) -> Option<usize> {
        index.as_small().map(|index| index as usize).filter(|&index| index < self.length(array))
    }

    #[inline]
    pub fn field(&self, object: Value, index: usize) -> Value {
        Value(self.words[object.place() + 1 + index])
    }

    #[inline]
    pub fn set_field(&mut self, object: Value, index: usize, value: Value) {
        self.words[object.place() + 1 + index] = value.0;
    }

    fn raw(&self, object: Value) -> &[u64] {
        &self.words[object.place() + 1..][..self.length(object)]
    }

    pub fn bytes(&self, object: Value) -> &[u8] {
        &bytemuck::cast_slice(self.raw(object))[..8 * self.length(object) - self.tag(object) as usize]
    }

    pub fn bytes_mut(&mut self, object: Value) -> &mut [u8] {
        let length: usize = self.bytes(object).len();
        &mut bytemuck::cast_slice_mut(&mut self.words[object.place() + 1..])[..length]
    }

    pub fn as_real(&self, object: Value) -> f64 {
        f64::from_bits(self.field(object, 0).0)
    }

    pub fn as_integer(&self, value: Value) -> BigInt {
        value.as_small().map(BigInt::from).unwrap_or_else(|| {
            let halves: Vec<u32> =
                self.raw(value).iter().flat_map(|&word| [word as u32, (word >> 32) as u32]).collect();
            BigInt::new(if self.tag(value) == 1 { Sign::Minus } else { Sign::Plus }, halves)
        })
    }

    pub fn items(&self, list: Value) -> impl Iterator<Item = Value> {
        let cell = |list: Value| list.is_object().then_some(list);
        std::iter::successors(cell(list), move |&pair| cell(self.field(pair, 1))).map(|pair| self.field(pair, 0))
    }

    /// ML's `=`: by structure, but by identity on what is mutable.
    pub fn equal(&self, left: Value, right: Value) -> bool {
        if self.is(left, Kind::Cells) {
            return left == right;
        }
        let mut pending: Vec<(Value, Value)> = Vec::new();
        let mut next: Option<(Value, Value)> = Some((left, right));
        while let Some((left, right)) = next {
            if left != right {
                if !left.is_object() || !right.is_object() || self.words[left.place()] != self.words[right.place()] {
                    return false;
                } else if self.is(left, Kind::Block) {
                    pending.extend(
                        (0..self.length(left)).map(|index| (self.field(left, index), self.field(right, index))),
                    );
                } else if !(self.is(left, Kind::Text) || self.is(left, Kind::Big)) || self.raw(left) != self.raw(right)
                {
                    return false;
                }
            }
            next = pending.pop();
        }
        true
    }

    /// Whether the fields of `object` are values, and not raw words.
    #[inline]
    pub(super) fn has_values(&self, object: Value) -> bool {
        self.words[object.place()] & KIND_MASK < Kind::Text as u64
    }

    /// Moves an object down to `to`, with `forward` applied to each value in it, and gives its size in words.
    #[inline]
    pub(super) fn slide(&mut self, object: Value, to: usize, forward: impl Fn(Value) -> Value) -> usize {
        let (from, size): (usize, usize) = (object.place(), 1 + self.length(object));
        if self.has_values(object) {
            self.words[to] = self.words[from];
            (1..size).for_each(|at| self.words[to + at] = forward(Value(self.words[from + at])).0);
        } else if to != from {
            self.words.copy_within(from..from + size, to);
        }
        size
    }

    pub(super) fn truncate(&mut self, size: usize) {
        self.words.truncate(size);
    }
}
