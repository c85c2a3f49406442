//! From facts to a plan: how each object is laid out, what is held unboxed, and what takes a continuation.

mod forms;
mod irritants;
mod layout;
mod names;
mod objects;
mod plan;
mod rep;
mod structures;

pub use forms::{Forms, Signature};
pub use layout::Layouts;
pub use plan::Plan;
pub use rep::{Elements, MOST_ARGUMENTS, Member, PairLayout, Rep, StructureId};
pub use structures::{COMPANIONS, Structures};
