//! Compiles R7RS Scheme through continuation-passing style to CakeML or Standard ML.

mod core;
mod cps;
mod datum;
mod deep;
mod graph;
mod lower;
mod ml;
mod span;
