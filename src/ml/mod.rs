//! ML: the tree that generated code and the runtime share, and all that is done with it.
//!
//! Each part imports only from those before it: `tree`, `walk`, `build`, `operators`, `syntax`, `platform`, `linked`,
//! `typing`, `order`, `link`, `reshape`, `print`, `eval`.

pub mod build;
pub mod eval;
mod link;
mod linked;
mod operators;
mod order;
mod platform;
mod print;
mod reshape;
mod syntax;
#[cfg(test)]
mod tests;
mod tree;
mod typing;
mod walk;

pub use link::{link, runtime_function};
pub use linked::{Linked, Needs};
pub use platform::{C_FILE, DOUBLE_STAND_IN, Platform, double_functions};
pub use print::{Entry, PrintOptions, print};
pub use reshape::reshape;
pub use tree::*;
pub use typing::errors as type_errors;
