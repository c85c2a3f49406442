//! A run to look at: the source on the CESK machine, and its translation beside it.
//!
//! ```text
//! source ─ machine ─ view ─ steps ─ moves ─┬─ trace
//! translation ─ executable ─ follow ─┘     └─ page
//! ```

mod chain;
mod executable;
mod follow;
mod moves;
mod steps;
pub mod trace;
mod view;

pub use chain::Closure;
pub use executable::Executable;
pub use follow::Beside;
pub use moves::{Move, Moves};
pub use steps::{Step, Steps};
pub use view::{FrameView, Stack};
