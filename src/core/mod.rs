//! The core language: what is left of Scheme once macros and libraries are gone.

pub mod primitives;
pub mod print;
mod tree;
pub mod types;
mod vars;
mod walk;

pub use primitives::Prim;
pub use tree::*;
pub use vars::*;
