//! Compiles R7RS Scheme through continuation-passing style to CakeML or Standard ML.

mod core;
mod cps;
mod datum;
mod deep;
mod diagnostic;
mod expand;
mod graph;
mod limits;
mod lower;
mod ml;
mod reader;
mod span;
