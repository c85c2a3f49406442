//! What passes between the machine and `src/runtime/machine.sml`: items, each a letter and some bytes.

/// An argument, by its position. Only in a reply.
pub const ARGUMENT: u8 = b'a';
pub const BYTES: u8 = b'b';
/// By its code point.
pub const CHAR: u8 = b'c';
/// A new pair or vector, as `write-shared` writes it. Only in a reply.
pub const DATUM: u8 = b'd';
pub const EOF: u8 = b'e';
pub const FALSE: u8 = b'f';
/// Only in a reply: a request has an integer as a `NUMBER`.
pub const INTEGER: u8 = b'i';
pub const NULL: u8 = b'l';
pub const NUMBER: u8 = b'n';
/// An object that the runtime may complain of, but not look into. Only in a request.
pub const OPAQUE: u8 = b'o';
/// By its number. In a reply, only an input port.
pub const PORT: u8 = b'p';
pub const OUTPUT_PORT: u8 = b'q';
pub const STRING: u8 = b's';
pub const TRUE: u8 = b't';
pub const UNSPECIFIED: u8 = b'u';
pub const SYMBOL: u8 = b'y';
/// The kind of an error. The failing procedure's name, the message and the irritants follow.
pub const ERROR: u8 = b'!';
/// The end of a request.
pub const END: u8 = b'.';

pub struct Item {
    pub letter: u8,
    pub bytes: Vec<u8>,
}

impl Item {
    pub fn new(letter: u8, bytes: impl Into<Vec<u8>>) -> Item {
        Item { letter, bytes: bytes.into() }
    }

    pub fn text(&self) -> std::borrow::Cow<'_, str> {
        String::from_utf8_lossy(&self.bytes)
    }

    pub fn write(&self, message: &mut Vec<u8>) {
        message.push(self.letter);
        message.extend((self.bytes.len() as u32).to_be_bytes());
        message.extend(&self.bytes);
    }

    pub fn read_all(mut message: &[u8]) -> Vec<Item> {
        let next = || {
            let (&[letter, size @ ..], rest) = message.split_first_chunk::<5>()?;
            let (bytes, rest) = rest.split_at_checked(u32::from_be_bytes(size) as usize)?;
            message = rest;
            Some(Item::new(letter, bytes))
        };
        std::iter::from_fn(next).collect()
    }
}
