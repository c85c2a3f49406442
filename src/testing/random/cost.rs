//! Holds `-O` to the meaning and the cost of `one-pass`: it may not take far more work or far more memory.

use crate::check::Observation;
use crate::cps::Style;
use crate::lower::Places;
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

/// The run of an executable, with the report of `expected` if that has an index which its own has lost.
pub fn with_lost_index(run: Observation, expected: &Observation) -> Observation {
    let has_index = |run: &Observation| run.errors.contains("index out of range:");
    let is_lost: bool = run.errors.contains("index out of range") && !has_index(&run) && has_index(expected);
    if is_lost { Observation { errors: expected.errors.clone(), ..run } } else { run }
}

/// The program is lowered as for an executable.
fn measure(script: &Script, style: Style) -> (Observation, Cost) {
    let transformed = pipeline::transform(&script.program, style, &script.sources);
    let linked = pipeline::link(
        pipeline::lower(&transformed, &script.sources, Places::LinesOrLoops).program,
        Platform::Embedded,
    );
    let (mut stdin, mut stdout, mut stderr) = (std::io::empty(), Vec::new(), Vec::new());
    let mut host = Host { stdin: &mut stdin, stdout: &mut stdout, stderr: &mut stderr, args: Vec::new() };
    let run: eval::Run = eval::watch(&linked, &mut host, LIMITS, &|_| String::new());
    (Observation::new(stdout, &stderr, run.outcome, &script.sources), run.cost)
}

/// Calls, and words allocated, which stand for the time that a copy or a large number takes.
fn work(cost: Cost) -> u64 {
    cost.calls + cost.allocated / 8
}

/// Gives the run in the style `plain`; and if that ends, says how the run in `other` differs or costs far more.
pub fn compare(script: &Script, plain: Style, other: Style) -> (Observation, Option<String>) {
    let (expected, allowed) = measure(script, plain);
    if expected.was_cut() {
        return (expected, None);
    }
    let (run, cost) = measure(script, other);
    let run: Observation = with_lost_index(run, &expected);
    // A run that needs no collection has no peak, but cannot have held more than a collection would have allowed.
    let peak: u64 = (allowed.peak as u64).max(allowed.allocated.min(LIMITS.memory as u64 / 64));
    let is_dear: bool =
        work(cost) > FACTOR * work(allowed) + SPARE_WORK || cost.peak as u64 > FACTOR * peak / 2 + SPARE_BYTES;
    let difference: Option<String> = if run != expected || matches!(run.end, Outcome::Stuck(_)) {
        Some(Observation::contrast([(plain.name(), &expected), (other.name(), &run)]))
    } else {
        is_dear.then(|| format!("{}: {allowed:?}\n{}: {cost:?}", plain.name(), other.name()))
    };
    (expected, difference)
}

#[test]
fn pairs_of_unlike_layouts_cost_little_more_to_compare() {
    let script: Script = Script::open("(let* ((p (cons 2 0)) (q (cons 2 p))) (set-cdr! p q) (equal? p q))");
    assert_eq!(compare(&script, Style::OnePass, Style::Selective).1, None);
}

/// `brack` is never optimised, so it serves as a fault.
#[test]
fn a_style_that_costs_far_more_is_found() {
    let script: Script = Script::open("(define (f n) (if (= n 0) 0 (+ 1 (f (- n 1))))) (f 5000)");
    assert!(compare(&script, Style::Selective, Style::Brack).1.is_some());
    assert_eq!(compare(&script, Style::OnePass, Style::Selective).1, None);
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
        // equal? knows what is shared, though the pairs have nothing to leave a mark in.
        "(define (tower n) (if (= n 0) '() (let ((below (tower (- n 1)))) (cons below below))))
         (equal? (tower 200) (tower 200))",
        "(define (row n item) (if (= n 0) '() (cons item (row (- n 1) item))))
         (equal? (row 900 (row 900 'a)) (row 900 (row 900 'a)))",
        "(define v (make-vector 20000 0))
         (do ((i 1 (+ i 1))) ((= i 200)) (guard (e (#t 0)) (vector-set! v (- i) (vector-ref v (- i)))))",
    ] {
        assert_eq!(compare(&Script::open(text), Style::OnePass, Style::Selective).1, None, "{text}");
    }
}
