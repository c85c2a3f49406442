//! Reads the subset of Standard ML in which the runtime is written: text to the ML tree.

mod parse;
mod split;

pub use parse::{parse, parse_type};
pub use split::{Chunk, is_letter, split};
