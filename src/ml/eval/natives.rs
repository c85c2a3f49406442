//! The infix operators and the platform layer, as the evaluator does them.

use super::Host;
use super::heap::{Heap, Kind, Value, tag};
use super::system::System;
use crate::ml::Op;
use crate::ml::platform::Native;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{ToPrimitive, Zero};
use std::cmp::Ordering;
use std::ops::Range;

/// Why an operation gave no value.
#[derive(Clone, Copy)]
pub enum Interrupt {
    Raise(Value),
    Exit(u8),
    OutOfMemory,
    /// It can be tried again once a collection has made room for this many words.
    NeedsRoom(usize),
    /// The program is about to report an error at this place, and wants the text for it.
    Report(u32),
}

const SUBSCRIPT: Interrupt = Interrupt::Raise(Value::constant(tag::SUBSCRIPT));

/// All that operations can change.
pub struct World<'a, 'b> {
    pub heap: Heap,
    /// The most words that the program may keep.
    pub limit: usize,
    /// The size of the heap at which it is next collected.
    pub threshold: usize,
    pub system: System<'a, 'b>,
}

#[inline(always)]
fn holds(op: Op, ordering: Ordering) -> bool {
    match op {
        Op::Less => ordering.is_lt(),
        Op::LessEqual => ordering.is_le(),
        Op::Greater => ordering.is_gt(),
        Op::GreaterEqual => ordering.is_ge(),
        Op::Equal => ordering.is_eq(),
        _ => ordering.is_ne(),
    }
}

#[inline(always)]
pub fn compare_small(op: Op, left: Value, right: Value) -> Option<bool> {
    Some(holds(op, left.as_small()?.cmp(&right.as_small()?)))
}

#[inline(always)]
fn arithmetic_small(op: Op, left: Value, right: Value) -> Option<Value> {
    let (left, right): (i64, i64) = (left.as_small()?, right.as_small()?);
    Value::small(match op {
        Op::Add => left + right,
        Op::Sub => left - right,
        Op::Mul => left.checked_mul(right)?,
        Op::Div if right != 0 => Integer::div_floor(&left, &right),
        Op::Mod if right != 0 => left.mod_floor(&right),
        _ => return None,
    })
}

fn natural(value: Value) -> Result<usize, Interrupt> {
    value.as_small().and_then(|number| usize::try_from(number).ok()).ok_or(SUBSCRIPT)
}

fn index(value: Value, length: usize) -> Result<usize, Interrupt> {
    natural(value).and_then(|index| if index < length { Ok(index) } else { Err(SUBSCRIPT) })
}

fn range(start: Value, count: Value, length: usize) -> Result<Range<usize>, Interrupt> {
    let start: usize = natural(start)?;
    let end: usize = start + natural(count)?;
    if end <= length { Ok(start..end) } else { Err(SUBSCRIPT) }
}

fn low_byte(value: Value) -> u8 {
    value.as_small().unwrap_or_default() as u8
}

/// A count or a file's number, or -1 for a failure.
fn count_or_failure(count: Option<usize>) -> Value {
    count.map(Value::count).or(Value::small(-1)).unwrap_or(Value::UNIT)
}

impl<'a, 'b> World<'a, 'b> {
    pub fn new(heap: Heap, host: &'a mut Host<'b>, limit: usize) -> World<'a, 'b> {
        World { heap, limit, threshold: 0, system: System::new(host) }
    }

    /// Makes room for one object of this many words.
    fn room(&mut self, words: usize) -> Result<(), Interrupt> {
        if words <= self.limit && self.heap.reserve(words + 1) { Ok(()) } else { Err(Interrupt::OutOfMemory) }
    }

    /// A size that is given for a new array.
    fn size(&mut self, value: Value, per_word: usize) -> Result<usize, Interrupt> {
        let size: usize = if value.is_object() && self.heap.tag(value) == 0 { usize::MAX } else { natural(value)? };
        let words: usize = size / per_word;
        if words <= self.limit && self.heap.size() + words > self.threshold {
            return Err(Interrupt::NeedsRoom(words));
        }
        self.room(words).map(|()| size)
    }

    pub fn compare(&self, op: Op, left: Value, right: Value) -> bool {
        match op {
            Op::Equal | Op::NotEqual => self.heap.equal(left, right) == (op == Op::Equal),
            _ => holds(op, self.heap.as_integer(left).cmp(&self.heap.as_integer(right))),
        }
    }

    #[inline(always)]
    pub fn infix(&mut self, op: Op, left: Value, right: Value) -> Result<Value, Interrupt> {
        match op {
            Op::Add | Op::Sub | Op::Mul | Op::Div | Op::Mod => {
                arithmetic_small(op, left, right).map_or_else(|| self.arithmetic(op, left, right), Ok)
            }
            Op::Assign => {
                self.heap.set_field(left, 0, right);
                Ok(Value::UNIT)
            }
            Op::Concat => self.concat(&[left, right]),
            _ => Ok(Value::boolean(compare_small(op, left, right).unwrap_or_else(|| self.compare(op, left, right)))),
        }
    }

    fn arithmetic(&mut self, op: Op, left: Value, right: Value) -> Result<Value, Interrupt> {
        let (left, right): (BigInt, BigInt) = (self.heap.as_integer(left), self.heap.as_integer(right));
        self.room(((left.bits() + right.bits()) / 64) as usize + 1)?;
        let result: BigInt = match op {
            Op::Add => left + right,
            Op::Sub => left - right,
            Op::Mul => left * right,
            _ if right.is_zero() => return Err(Interrupt::Raise(Value::constant(tag::DIV))),
            Op::Div => left.div_floor(&right),
            _ => left.mod_floor(&right),
        };
        Ok(self.heap.integer(&result))
    }

    fn concat(&mut self, texts: &[Value]) -> Result<Value, Interrupt> {
        self.room(texts.iter().map(|&text| self.heap.length(text)).sum())?;
        let bytes: Vec<u8> = texts.iter().map(|&text| self.heap.bytes(text)).collect::<Vec<&[u8]>>().concat();
        Ok(self.heap.text(&bytes))
    }

    fn slice(&self, of: Value, start: Value, count: Value) -> Result<&[u8], Interrupt> {
        let bytes: &[u8] = self.heap.bytes(of);
        Ok(&bytes[range(start, count, bytes.len())?])
    }

    fn texts(&mut self, texts: &[Vec<u8>]) -> Value {
        let items: Vec<Value> = texts.iter().map(|text| self.heap.text(text)).collect();
        self.heap.list(&items)
    }

    pub fn native(&mut self, native: Native, &[a, b, c, d, e]: &[Value; 5]) -> Result<Value, Interrupt> {
        use Native as N;
        let heap: &mut Heap = &mut self.heap;
        Ok(match native {
            N::Not => Value::boolean(a != Value::TRUE),
            N::Negate => self.infix(Op::Sub, Value::count(0), a)?,
            N::ArrayMake => self.size(a, 1).map(|length| self.heap.array(length, b))?,
            N::ArrayEmpty => heap.array(0, Value::UNIT),
            N::ArrayFromList => heap.object(Kind::Cells, 0, &heap.items(a).collect::<Vec<Value>>()),
            N::ArrayLength => Value::count(heap.length(a)),
            N::ArrayGet => heap.field(a, index(b, heap.length(a))?),
            N::ArraySet => {
                heap.set_field(a, index(b, heap.length(a))?, c);
                Value::UNIT
            }
            N::BytesMake => {
                let bytes: Value = self.size(a, 8).map(|length| self.heap.zeros(Kind::Bytes, length))?;
                self.heap.bytes_mut(bytes).fill(low_byte(b));
                bytes
            }
            N::BytesLength | N::TextLength => Value::count(heap.bytes(a).len()),
            N::BytesGet | N::TextGet => Value::count(heap.bytes(a)[index(b, heap.bytes(a).len())?].into()),
            N::BytesSet => {
                let bytes: &mut [u8] = heap.bytes_mut(a);
                bytes[index(b, bytes.len())?] = low_byte(c);
                Value::UNIT
            }
            N::BytesCopy | N::TextToBytes => {
                let source: Vec<u8> = self.slice(a, b, c)?.to_vec();
                let target: &mut [u8] = self.heap.bytes_mut(d);
                let place: Range<usize> = range(e, c, target.len())?;
                target[place].copy_from_slice(&source);
                Value::UNIT
            }
            N::BytesToText | N::TextSub => self.slice(a, b, c).map(<[u8]>::to_vec).map(|part| self.heap.text(&part))?,
            N::TextOfByte => heap.text(&[index(a, 256).or(Err(Interrupt::Raise(Value::constant(tag::CHR))))? as u8]),
            N::TextConcat => self.concat(&self.heap.items(a).collect::<Vec<Value>>())?,
            N::TextLess => Value::boolean(heap.bytes(a) < heap.bytes(b)),
            N::IntText => heap.text(heap.as_integer(a).to_string().as_bytes()),
            N::IntShiftDown => self.arithmetic(Op::Div, a, c)?,
            N::WordAnd => {
                Value::small(a.as_small().ok_or(SUBSCRIPT)? & b.as_small().ok_or(SUBSCRIPT)?).ok_or(SUBSCRIPT)?
            }
            N::SysRead => {
                let buffer: &mut [u8] = heap.bytes_mut(b);
                let place: Range<usize> = range(Value::count(0), c, buffer.len())?;
                count_or_failure(self.system.read(natural(a)?, &mut buffer[place]))
            }
            N::SysWrite => {
                let bytes: &[u8] = heap.bytes(b);
                Value::boolean(self.system.write(natural(a)?, &bytes[range(c, d, bytes.len())?]))
            }
            N::SysKeep => Value::boolean(self.system.keep(natural(a)?, heap.bytes(b))),
            N::SysFlush => Value::boolean(self.system.write(natural(a)?, &[])),
            // All output is kept, and the host buffers it as suits its streams.
            N::SysIsTerminal => Value::boolean(false),
            N::SysOpenIn | N::SysOpenOut => count_or_failure(self.system.open(heap.bytes(a), native == N::SysOpenOut)),
            N::SysClose => {
                self.system.close(natural(a)?);
                Value::UNIT
            }
            N::SysExit => return Err(Interrupt::Exit(low_byte(a))),
            N::SysArguments => self.texts(&self.system.arguments()),
            N::SysEnvironment => self.texts(&System::environment()),
            // This heap grows and is collected as it goes, so there is no hurry to be asked again.
            N::SysPace => heap.integer(&u32::MAX.into()),
            N::SysMicroseconds => heap.integer(&System::microseconds().into()),
            N::SysDelete => Value::boolean(System::delete(heap.bytes(a))),
            N::Placed => b,
            N::ReportPlace => return Err(Interrupt::Report(natural(a)? as u32)),
            N::RealHardware => a,
            N::RealFromBits => heap.real(f64::from_bits(heap.as_integer(a).to_u64().unwrap_or_default())),
            N::RealToBits => heap.integer(&heap.as_real(a).to_bits().into()),
            N::RealFromInt => heap.real(a.as_small().unwrap_or_default() as f64),
            N::RealToInt => heap.integer(&(heap.as_real(a) as i64).into()),
            N::RealLess => Value::boolean(heap.as_real(a) < heap.as_real(b)),
            N::RealLessEqual => Value::boolean(heap.as_real(a) <= heap.as_real(b)),
            N::RealEqual => Value::boolean(heap.as_real(a) == heap.as_real(b)),
            N::RealAdd => heap.real(heap.as_real(a) + heap.as_real(b)),
            N::RealSub => heap.real(heap.as_real(a) - heap.as_real(b)),
            N::RealMul => heap.real(heap.as_real(a) * heap.as_real(b)),
            N::RealDiv => heap.real(heap.as_real(a) / heap.as_real(b)),
            N::RealPow => heap.real(heap.as_real(a).powf(heap.as_real(b))),
            N::RealAtan2 => heap.real(heap.as_real(a).atan2(heap.as_real(b))),
            N::RealNeg => heap.real(-heap.as_real(a)),
            N::RealAbs => heap.real(heap.as_real(a).abs()),
            N::RealSqrt => heap.real(heap.as_real(a).sqrt()),
            N::RealFloor => heap.real(heap.as_real(a).floor()),
            N::RealExp => heap.real(heap.as_real(a).exp()),
            N::RealLog => heap.real(heap.as_real(a).ln()),
            N::RealSin => heap.real(heap.as_real(a).sin()),
            N::RealCos => heap.real(heap.as_real(a).cos()),
            N::RealTan => heap.real(heap.as_real(a).tan()),
            N::RealAsin => heap.real(heap.as_real(a).asin()),
            N::RealAcos => heap.real(heap.as_real(a).acos()),
            N::RealAtan => heap.real(heap.as_real(a).atan()),
        })
    }
}
