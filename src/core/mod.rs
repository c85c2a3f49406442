//! The core language: what is left of Scheme once macros and libraries are gone.

pub mod primitives;
mod tree;
pub mod types;
mod vars;

pub use primitives::Prim;
pub use tree::*;
pub use vars::*;
