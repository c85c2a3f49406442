//! The integration tests, in one binary so that they link once. `support` says how to narrow a run.

mod certify;
mod check;
mod cli;
mod eval;
mod executables;
mod explain;
mod grade;
mod layers;
mod library;
mod limits;
mod manual;
mod optimiser;
mod page;
mod programs;
mod prompts;
mod repl;
mod runtime_errors;
mod scripts;
mod serve;
mod space;
mod srfi;
mod support;
mod toolchain;
mod trace;
mod unicode_tables;
