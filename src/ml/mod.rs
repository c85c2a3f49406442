//! ML: the tree that generated code and the runtime share, and all that is done with it.

pub mod build;
mod check;
pub mod eval;
mod link;
mod operators;
mod platform;
mod print;
mod reshape;
mod syntax;
#[cfg(test)]
mod tests;
mod tree;
mod walk;

pub use link::{Linked, Needs, Target, link};
pub use platform::{C_FILE, DOUBLE_STAND_IN};
pub use print::{Entry, PrintOptions, print};
pub use tree::*;
