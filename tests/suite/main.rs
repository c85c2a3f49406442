//! The integration tests, in one binary so that they link once. `support` says how to narrow a run.

mod check;
mod cli;
mod library;
mod explain;
mod limits;
mod optimiser;
mod manual;
mod page;
mod programs;
mod runtime_errors;
mod support;
mod toolchain;
mod unicode_tables;
mod trace;
