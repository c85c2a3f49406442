//! Code that only tests use, and the tests that need more than one layer of the compiler.

mod certificates;
mod coq;
mod coq_machine;
mod faults;
mod machine;
mod notation;
mod pacing;
mod properties;
mod random;
mod renaming;
mod rewrites;
mod script;
mod stages;
mod typed;
