//! Rewrites, term to term: a file for each, under a comment that gives it as `before => after`.
//!
//! `pipeline` has the order in which they run. Each keeps operands in their order and tail calls in tail position,
//! and takes time and memory that are linear in the term.

mod eta;
mod invariant;
mod lift;
mod local;
mod outline;
mod peel;
mod places;
mod prune;
mod records;
pub mod reduce;
mod returns;
mod simplify;
mod specialise;
mod split;
mod stamps;
mod tidy;

pub use eta::eta;
pub use lift::{Closing, lift};
pub use outline::outline;
pub use peel::peel;
pub use prune::prune;
pub use records::hoist_records;
pub use returns::drop_captures;
pub use simplify::simplify;
pub use specialise::specialise;
pub use split::split;
pub use stamps::drop_stamps;
#[cfg(test)]
pub use tidy::tidy;
