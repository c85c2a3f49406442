//! The garbage collector. It marks what is live, and slides that down in place, so it needs no second heap.
//!
//! Every word of a live object has its bit set. The new place of an object is then the number of bits before its own.

use super::buffer::{self, Buffer};
use super::heap::{Heap, Value};

/// Keeps only what `roots` reach, and updates them. `None` if the system grants no room to do so.
pub fn collect(heap: &mut Heap, roots: &mut [Value]) -> Option<()> {
    let mut marks: Marks = Marks::new(heap.size())?;
    let mut pending: Buffer<u32> = buffer::new();
    for &root in roots.iter() {
        marks.visit(root, heap, &mut pending)?;
        while let Some(place) = pending.pop() {
            let object: Value = Value::at(place as usize);
            // The last field of a list's cell is its tail, which is best left until its head is done.
            (0..heap.length(object))
                .rev()
                .try_for_each(|at| marks.visit(heap.field(object, at), heap, &mut pending))?;
        }
    }
    marks.count();
    roots.iter_mut().for_each(|root| *root = marks.forward(*root));
    let (mut from, mut to): (usize, usize) = (0, 0);
    while let Some(place) = marks.next(from) {
        let size: usize = heap.slide(Value::at(place), to, |value| marks.forward(value));
        (from, to) = (place + size, to + size);
    }
    heap.truncate(to);
    Some(())
}

/// The bits for 64 words of the heap, and how many are set before them.
#[derive(Clone, Copy, Default)]
struct Stretch {
    bits: u64,
    before: usize,
}

struct Marks(Buffer<Stretch>);

impl Marks {
    fn new(words: usize) -> Option<Marks> {
        let mut stretches: Buffer<Stretch> = buffer::new();
        stretches.try_reserve_exact(words / 64 + 1).ok()?;
        stretches.resize(words / 64 + 1, Stretch::default());
        Some(Marks(stretches))
    }

    /// Marks `value` if it is an object that has no mark yet, and adds it to `pending` if it may hold others.
    #[inline(always)]
    fn visit(&mut self, value: Value, heap: &Heap, pending: &mut Buffer<u32>) -> Option<()> {
        let mut place: usize = value.place();
        if !value.is_object() || self.0[place / 64].bits >> (place % 64) & 1 == 1 {
            return Some(());
        }
        if heap.has_values(value) {
            pending.try_reserve(1).ok()?;
            pending.push(place as u32);
        }
        let end: usize = place + 1 + heap.length(value);
        while place < end {
            let count: usize = (end - place).min(64 - place % 64);
            self.0[place / 64].bits |= u64::MAX >> (64 - count) << (place % 64);
            place += count;
        }
        Some(())
    }

    fn count(&mut self) {
        let mut total: usize = 0;
        for stretch in &mut self.0 {
            stretch.before = total;
            total += stretch.bits.count_ones() as usize;
        }
    }

    #[inline(always)]
    fn forward(&self, value: Value) -> Value {
        if !value.is_object() {
            return value;
        }
        let Stretch { bits, before } = self.0[value.place() / 64];
        Value::at(before + (bits & !(u64::MAX << (value.place() % 64))).count_ones() as usize)
    }

    /// The first marked word at or after `place`.
    #[inline(always)]
    fn next(&self, mut place: usize) -> Option<usize> {
        loop {
            match self.0.get(place / 64)?.bits >> (place % 64) {
                0 => place = (place / 64 + 1) * 64,
                bits => return Some(place + bits.trailing_zeros() as usize),
            }
        }
    }
}
