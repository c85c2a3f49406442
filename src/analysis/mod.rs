//! Facts about a term in direct style. Each analysis reads the term, changes nothing, and returns its own table.

mod calls;
mod control;
mod defined;
mod demand;
pub mod flow;
mod functions;
mod guess;
mod handlers;
mod uses;

pub use calls::{CallGraph, Callee};
pub use control::Control;
pub use defined::defined_in_time;
pub use demand::Demands;
pub use functions::Functions;
pub use guess::{Guess, Guesses, guess};
pub use uses::Uses;
