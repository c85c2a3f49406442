//! The menu of examples on the live page.

use serde_json::{Value, json};

macro_rules! example {
    ($name:literal) => {
        include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/examples/", $name, ".scm"))
    };
}

const LESSONS: [(&str, &str); 11] = [
    ("Factorial", "(define (fact n)\n  (if (= n 0)\n      1\n      (* n (fact (- n 1)))))\n\n(fact 3)\n"),
    ("A call with free variables", "(+ 1 (f 2))\n"),
    ("Tail calls", example!("fib-tail")),
    ("Tree recursion", example!("fib")),
    ("Lists", example!("lists")),
    ("An escape", example!("escape")),
    ("Fibonacci with call/cc", example!("fib-callcc")),
    ("Backtracking", example!("choose")),
    ("Coroutines", example!("same-fringe")),
    ("Records and errors", example!("bank")),
    ("Continuation marks", example!("marks")),
];

/// Each title, with its program.
pub fn all() -> Value {
    json!(LESSONS)
}
