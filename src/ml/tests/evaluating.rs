//! What only the evaluator does: its limits and its collector.

use super::link_test;
use super::targets::evaluate;
use crate::ml::Platform;
use crate::ml::eval::{Limits, Outcome};

/// Runs in 8 MB.
fn run(source: &str) -> (Outcome, String) {
    evaluate(&link_test(source, Platform::Embedded), Limits { steps: Some(30_000_000), memory: 8 << 20 })
}

#[test]
fn operands_are_evaluated_right_to_left() {
    let source: &str = r#"
fun n text = (say text; 1)
fun test () = ((say "c"; fn a => fn b => a) (n "b") (n "a"); (n "e", n "d"); n "g" + n "f"; [n "i", n "h"]; ())"#;
    assert_eq!(run(source).1, "abcdefghidone\n");
}

#[test]
fn cyclic_garbage_is_collected_and_live_data_kept() {
    let source: &str = r#"
datatype ring = End | Ring of ring ref * string * int
fun churn n kept =
  if n = 0 then kept
  else
    let val cell = ref End
        fun ping i = if i = 0 then n else pong (i - 1)
        and pong i = ping i
    in cell := Ring (cell, int_text n, ping 1 * 100000000000000000000); churn (n - 1) (if n = 999999 then !cell else kept) end
fun test () =
  case churn 1000000 End of
    Ring (cell, "999999", 99999900000000000000000000) => (case !cell of Ring (same, _, _) => check "cycle" (same = cell))"#;
    assert_eq!(run(source), (Outcome::Exit(0), "done\n".into()));
}

#[test]
fn runaway_programs_end() {
    for source in [
        "fun down n = 1 + down n\nfun test () = down 0",
        "fun down () = down () handle Div => ()\nfun test () = down ()",
        "fun grow items = grow (1 :: items)\nfun test () = grow []",
        "fun grow k = grow (fn x => k (x + 1))\nfun test () = grow (fn x => x)",
        "fun grow text = grow (text ^ text)\nfun test () = grow \"x\"",
        "fun test () = array_make 1000000000000 0",
        "fun test () = bytes_make 1000000000000000000000000 0",
    ] {
        assert_eq!(run(source).0, Outcome::OutOfMemory, "{source}");
    }
    assert_eq!(run("fun test () = test ()").0, Outcome::OutOfSteps);
}

#[test]
fn a_long_chain_of_closures_needs_no_rust_stack() {
    let source: &str = r#"
fun chain n k = if n = 0 then k 0 else chain (n - 1) (fn x => k (x + 1))
fun test () = chain 1000000 (fn x => check "length" (x = 1000000))"#;
    assert_eq!(
        evaluate(&link_test(source, Platform::Embedded), Limits::default()),
        (Outcome::Exit(0), "done\n".into())
    );
}

#[test]
fn ends_are_told_apart() {
    assert_eq!(run("fun test () = sys_exit 70").0, Outcome::Exit(70));
    assert_eq!(run("exception Oops\nfun test () = raise Oops").0, Outcome::Stuck("uncaught exception Oops".into()));
    assert_eq!(run("fun test () = missing ()").0, Outcome::Stuck("missing is not declared".into()));
}
