//! Large constants to text, from which `src/runtime/packed.sml` builds them when the program starts.
//!
//! A byte of a string costs an ML compiler far less than a node of an expression does.
//!
//! ```text
//! '(1 2 … 500)  =>  val makers = array_from_list [packed_list (fn a => fn d => Cons (a, d)), packed_integer, …]
//!                   val quoted = unpack_constant makers [] "0_D1214…"
//! ```

use crate::deep::deep;
use crate::reader::{Datum, DatumKind, Number};
use crate::represent::PairLayout;
use num_bigint::{BigInt, BigUint};

/// The most decimal places of a float that is packed as its digits. Ten to this power is a double, exactly.
const MOST_PLACES: u32 = 15;

/// What builds one kind of datum.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Maker {
    /// A function of the runtime.
    Named(&'static str),
    List(PairLayout),
}

#[derive(Default)]
pub struct Text(pub Vec<u8>);

impl Text {
    pub fn natural(&mut self, number: impl Into<BigUint>) {
        let digits: Vec<u8> = number.into().to_radix_be(32);
        let last: usize = digits.len() - 1;
        self.0.extend(digits.iter().enumerate().map(|(at, digit)| digit + if at == last { b'0' } else { b'P' }));
    }

    fn signed(&mut self, number: &BigInt) {
        let doubled: BigUint = number.magnitude() << 1;
        self.natural(if *number < BigInt::ZERO { doubled - 1u8 } else { doubled });
    }

    fn bytes(&mut self, bytes: &[u8]) {
        self.natural(bytes.len());
        self.0.extend(bytes);
    }

    pub fn float(&mut self, value: f64) {
        let as_decimal = |places: u32| {
            let scale: f64 = 10u64.pow(places) as f64;
            let digits: i64 = (value * scale).round() as i64;
            let is_exact: bool =
                digits.unsigned_abs() < 1 << 53 && (digits as f64 / scale).to_bits() == value.to_bits();
            is_exact.then_some((places, digits))
        };
        if let Some((places, digits)) = (0..=MOST_PLACES).find_map(as_decimal) {
            self.natural(places + 1);
            self.signed(&digits.into());
        } else {
            self.natural(0u8);
            self.natural(value.to_bits());
        }
    }
}

/// Packs one list or vector.
pub struct Packer<'m, 'd> {
    /// Those of the whole program, in the order of their indices.
    makers: &'m mut Vec<Maker>,
    layout: PairLayout,
    pub text: Text,
    /// The labelled data and the references to them, which are left to be built apart.
    pub parts: Vec<&'d Datum>,
}

impl<'m, 'd> Packer<'m, 'd> {
    pub fn new(makers: &'m mut Vec<Maker>, layout: PairLayout) -> Packer<'m, 'd> {
        Packer { makers, layout, text: Text::default(), parts: Vec::new() }
    }

    fn start(&mut self, maker: Maker) -> &mut Text {
        let index: usize = self.makers.iter().position(|known| *known == maker).unwrap_or(self.makers.len());
        self.makers.extend((index == self.makers.len()).then_some(maker));
        self.text.natural(index);
        &mut self.text
    }

    fn named(&mut self, function: &'static str) -> &mut Text {
        self.start(Maker::Named(function))
    }

    pub fn list(&mut self, items: &'d [Datum], tail: Option<&'d Datum>) {
        if !items.is_empty() {
            self.start(Maker::List(self.layout)).natural(items.len());
            items.iter().for_each(|item| self.datum(item));
        }
        match tail {
            Some(tail) => self.datum(tail),
            None => _ = self.named("packed_null"),
        }
    }

    pub fn vector(&mut self, items: &'d [Datum]) {
        self.named("packed_vector").natural(items.len());
        items.iter().for_each(|item| self.datum(item));
    }

    fn datum(&mut self, datum: &'d Datum) {
        deep(|| match &datum.kind {
            DatumKind::Boolean(value) => self.named("packed_boolean").natural(u8::from(*value)),
            DatumKind::Number(number) => self.number(number),
            DatumKind::Char(value) => self.named("packed_char").natural(u32::from(*value)),
            DatumKind::String(text) => self.named("packed_string").bytes(text.as_bytes()),
            DatumKind::Symbol(text) => self.named("packed_symbol").bytes(text.as_bytes()),
            DatumKind::Bytevector(bytes) => self.named("packed_bytevector").bytes(bytes),
            DatumKind::List(items, tail) => self.list(items, tail.as_deref()),
            DatumKind::Vector(items) => self.vector(items),
            DatumKind::Labelled(..) | DatumKind::Reference(_) => {
                let index: usize = self.parts.len();
                self.named("packed_part").natural(index);
                self.parts.push(datum);
            }
        })
    }

    fn number(&mut self, number: &Number) {
        match number {
            Number::Integer(value) => self.named("packed_integer").signed(value),
            Number::Ratio(value) => {
                self.named("packed_ratio").signed(value.numer());
                self.text.natural(value.denom().magnitude().clone());
            }
            Number::Real(value) => self.named("packed_real").float(*value),
            Number::Complex(real, imaginary) => {
                self.named("packed_complex");
                self.number(real);
                self.number(imaginary);
            }
        }
    }
}
