//! The term language: an untyped lambda calculus that stands between the core language and ML.
//!
//! One tree serves every [`Stage`], from direct style to CPS. [`validate`] says what holds of it at each.

pub mod build;
mod from_core;
mod tree;
mod validate;
mod variables;
mod walk;

pub use from_core::from_core;
pub use tree::*;
pub use validate::{Stage, validate};
pub use variables::{Extent, Storage, Variables};
