//! The typed language, which stands between the plan of `-O` and ML.
//!
//! `choose` makes a typed program of a term and its plan. All that is left for the lowering is to write it down, so
//! that never asks the flow analysis anything.

mod bounds;
mod check;
mod choose;
mod operations;
mod signs;
mod tree;
mod walk;

pub use bounds::leave_bounds_to_ml;
pub use check::check;
pub use choose::choose;
pub use operations::*;
pub use signs::set_signs_apart;
pub use tree::*;
