//! Holds `-O` to the cost of `one-pass`: a program may not take far more work or far more memory when it is optimised.

use crate::cps::Style;
use crate::ml::Platform;
use crate::ml::eval::{self, Cost, Host, Limits, Outcome};
use crate::pipeline;
use crate::testing::script::Script;

/// With so little memory the collector runs often, and so sees the peak.
const LIMITS: Limits = Limits { steps: Some(5_000_000), memory: 4 << 20 };

/// `-O` may do this many times the work of `one-pass` and hold half as many times the memory, and this much more.
const FACTOR: u64 = 3;
const SPARE_WORK: u64 = 20_000;
const SPARE_BYTES: u64 = 40_000;

fn measure(script: &Script, style: Style) -> (Outcome, Cost) {
    let linked = pipeline::compile(&script.program, &script.sources, style, Platform::Embedded);
    let (mut stdin, mut stdout, mut stderr) = (std::io::empty(), std::io::sink(), std::io::sink());
    let mut host = Host { stdin: &mut stdin, stdout: &mut stdout, stderr: &mut stderr, args: Vec::new() };
    let run: eval::Run = eval::watch(&linked, &mut host, LIMITS, &|_| String::new());
    (run.outcome, run.cost)
}

/// Calls, and words allocated, which stand for the time that a copy or a large number takes.
fn work(cost: Cost) -> u64 {
    cost.calls + cost.allocated / 8
}

/// Says how `costly` costs far more than `plain`, if it does.
pub fn excess(script: &Script, plain: Style, costly: Style) -> Option<String> {
    let (Outcome::Exit(_), expected) = measure(script, plain) else { return None };
    let (outcome, cost) = measure(script, costly);
    // A run that needs no collection has no peak, but cannot have held more than a collection would have allowed.
    let peak: u64 = (expected.peak as u64).max(expected.allocated.min(LIMITS.memory as u64 / 64));
    let is_dear: bool = !matches!(outcome, Outcome::Exit(_))
        || work(cost) > FACTOR * work(expected) + SPARE_WORK
        || cost.peak as u64 > FACTOR * peak / 2 + SPARE_BYTES;
    is_dear.then(|| format!("{}: {expected:?}\n{}: {cost:?}, and ends with {outcome:?}", plain.name(), costly.name()))
}

/// `brack` is never optimised, so it serves as a fault.
#[test]
fn a_style_that_costs_far_more_is_found() {
    let script: Script = Script::open("(define (f n) (if (= n 0) 0 (+ 1 (f (- n 1))))) (f 5000)");
    assert!(excess(&script, Style::Selective, Style::Brack).is_some());
    assert_eq!(excess(&script, Style::OnePass, Style::Selective), None);
}

#[test]
fn the_optimiser_does_no_work_that_it_throws_away() {
    for text in [
        // A large integer is not converted to a float unless the other operand is one.
        "(define table (vector 1 2 3 .5))
         (do ((i 0 (+ i 1)) (weight 1 (* weight 16)) (sum 0 (+ sum (* weight (vector-ref table (modulo i 3))))))
             ((= i 300) (modulo sum 7)))",
        // A vector of unboxed items is not copied to be compared, or to have an error reported.
        "(define items (list (make-vector 20000 0) \"a\"))
         (do ((i 0 (+ i 1))) ((= i 200)) (member \"a\" items))",
        "(define v (make-vector 20000 0))
         (do ((i 1 (+ i 1))) ((= i 200)) (guard (e (#t 0)) (vector-set! v (- i) (vector-ref v (- i)))))",
    ] {
        assert_eq!(excess(&Script::open(text), Style::OnePass, Style::Selective), None, "{text}");
    }
}
