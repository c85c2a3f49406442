//! ML: the tree that generated code and the runtime share, and all that is done with it.

pub mod build;
mod tree;

pub use tree::*;
