//! Tests of the ML stage, on programs that are written in the runtime's subset of Standard ML.

mod evaluating;
mod linking;
mod printing;
mod reshaping;
mod running;
mod targets;

use super::link::{Runtime, link_with};
use super::{Expr, Linked, Platform, Program, build};

fn program(main: Expr) -> Program {
    Program { decls: vec![], constructors: vec![], main }
}

/// A program that runs the function `test` of its runtime, and prints `done`.
fn run_test() -> Program {
    program(build::call("main_of", vec![build::global("test")]))
}

/// Links `program` with `source` and `checks.sml` as its runtime.
fn link_to(source: &str, program: Program, target: Platform) -> Linked {
    let runtime: Runtime =
        Runtime::new(&[("checks.sml", include_str!("checks.sml")), ("test.sml", source.to_owned().leak())]);
    link_with(&runtime, program, target)
}

fn link_test(source: &str, target: Platform) -> Linked {
    link_to(source, run_test(), target)
}
