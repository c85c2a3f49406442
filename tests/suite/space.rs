//! Safety for space: what a program can no longer reach does not count against its memory.

use crate::support::{BINARY, Backend, Ran, Sandbox, brack, in_parallel, project};
use std::process::Command;

const STREAMS: &str = "
(define (from n) (delay (cons n (from (+ n 1)))))
(define (rest s) (cdr (force s)))
(define (skip s n) (if (= n 0) s (skip (rest s) (- n 1))))
(define (nth s n) (car (force (skip s n))))
(define (count-down n) (if (= n 0) (delay 0) (delay-force (count-down (- n 1)))))
(define (traverse s n) (delay-force (if (= n 0) s (traverse (rest s) (- n 1)))))
(define (keep wanted? s)
  (delay-force (let ((cell (force s)))
                 (if (wanted? (car cell)) (delay (cons (car cell) (keep wanted? (cdr cell)))) (keep wanted? (cdr cell))))))
(define (lazy-nth s n)
  (delay-force (let ((cell (force s))) (if (= n 0) (delay (car cell)) (lazy-nth (cdr cell) (- n 1))))))
(define (length-of s n) (if (= n 0) 0 (+ (nth s 0) (length-of (rest s) (- n 1)))))
(define (make-numbers n) (if (= n 0) '() (cons n (make-numbers (- n 1)))))
(define (sum-of-lengths depth)
  (if (= depth 0) 0 (let* ((all (make-numbers 2000)) (first (nth (from 0) 0)) (size (length all)))
                      (+ first size (sum-of-lengths (- depth 1))))))
(define again #f)
(define (pause) (if (procedure? again) (again 0)) (call/cc (lambda (k) (set! again k) 0)))
(define n (read))";

/// Each gives `n`, and would keep some tens of bytes for each of `n` turns if it leaked.
const WALKS: &[&str] = &[
    // The seven tests of SRFI 45, with an end to each loop.
    "(+ n (force (count-down n)))",
    "(let ((s (count-down n))) (force s) (+ n (force s)))",
    "(car (force (traverse (from 0) n)))",
    "(let ((s (traverse (from 0) n))) (force s) (car (force s)))",
    "(car (force (keep (lambda (i) (= i n)) (from 0))))",
    "(force (lazy-nth (from 0) n))",
    "(let ((step (quotient n 4))) (force (lazy-nth (keep (lambda (i) (= 0 (modulo i step))) (from 0)) 4)))",
    // The head is in a variable that is dead: an argument, a local, one of a closure, or one that a function names.
    "(nth (from 0) n)",
    "(let ((s (from 0))) (force s) (+ 0 (nth s n)))",
    "(let ((s (from 0))) (force s) (+ (if (even? n) (begin (skip s 1) (nth s n)) (length-of s 3)) (- n n)))",
    "(let ((s (from 0))) (force s) (let ((zero (pause))) (set! again #f) (+ zero (nth s n))))",
    "(let* ((s (from 0)) (walk (lambda () (+ (nth s n) (- n n))))) ((car (reverse (list 0 walk)))))",
    "(let () (define s (from 0)) (define (peek i) (if (= i 0) (car (force s)) (peek (- i 1)))) (peek 1) (nth s n))",
    "(guard (e (#f 0)) (let ((s (from 0))) (force s) (+ 0 (nth s n))))",
    // Each frame of a recursion has had a list.
    "(+ n (- (sum-of-lengths 1000) 2000000))",
];

/// A body so long that it is cut into pieces, with so many variables that they travel in tuples.
fn long_body() -> String {
    let each = |item: &dyn Fn(usize) -> String| (0..60).map(item).collect::<String>();
    let (bindings, sum) = (each(&|i| format!("(x{i} (list (nth s {})))", i % 2)), each(&|i| format!("(car x{i})")));
    let filler: String = each(&|i| format!("(set! again (+ (nth (from {i}) 1) (nth (from 1) {i})))")).repeat(8);
    format!("(let* ((s (from 0)) {bindings}) {filler} (let ((last (nth s n))) {filler} (- (+ last {sum}) 30)))")
}

/// Runs each of `walks`, at the top level of one program, in `megabytes` of heap.
fn check_walks(walks: &[&str], backends: &[Backend], turns: usize, megabytes: &str) {
    let forms: String = walks.iter().map(|walk| format!("\n(write {walk}) (newline)")).collect();
    let jobs: Vec<(Backend, &str)> = Backend::present(backends)
        .into_iter()
        .flat_map(|backend| [(backend, "one-pass"), (backend, "selective")])
        .collect();
    let failures: Vec<String> = in_parallel(&jobs, |&(backend, style)| {
        let sandbox = Sandbox::new();
        let mut command: Command = brack(&["run", "--backend", backend.name(), "--cps", style, "--heap", megabytes]);
        let ran: Ran =
            sandbox.run(command.arg(sandbox.write("walks.scm", STREAMS.to_owned() + &forms)), turns.to_string());
        let is_right: bool = ran.status == 0 && ran.stdout == format!("{turns}\n").repeat(walks.len());
        if is_right { Ok(()) } else { Err(format!("{backend:?}, {style}: {ran:?}")) }
    });
    assert!(failures.is_empty(), "{failures:#?}");
}

#[test]
fn a_stream_is_walked_in_bounded_space() {
    check_walks(WALKS, &[Backend::Embedded], 40_000, "1");
    check_walks(WALKS, &Backend::NATIVE, 1_000_000, "32");
}

#[test]
fn a_long_body_lets_go_of_its_variables() {
    check_walks(&[&long_body()], &[Backend::Embedded], 100_000, "4");
    check_walks(&[&long_body()], &Backend::NATIVE, 1_000_000, "32");
}

/// Runs `source` in a heap of 100 MB, and gives the peak of its memory in MB, beyond what an empty program takes.
fn with_peak(source: &str) -> (Ran, u32) {
    let sandbox = Sandbox::new();
    sandbox.run(Command::new("cc").args(["-o", "meter"]).arg(project("scripts/meter.c")), "").success();
    let measure = |source: &str| {
        let mut meter = Command::new(sandbox.path("meter"));
        let ran: Ran = sandbox.run(meter.args(["peak", BINARY, "run", "--heap", "100", "-e", source]), "");
        (ran, sandbox.read("peak").split_whitespace().nth(1).unwrap().parse::<u32>().unwrap() / 1024)
    };
    let (ran, peak) = measure(source);
    (ran, peak.saturating_sub(measure("1").1))
}

#[test]
fn the_evaluator_takes_at_most_half_as_much_again_as_its_heap() {
    let deep = "(define (deep n) (if (= n 0) 0 (+ 1 (deep (- n 1)))))";
    let grow = "(define (grow l) (grow (cons (list (length (list l l))) l)))";
    let vectors = "(do ((i 0 (+ i 1))) ((= i 5) 'done) (display (vector-ref (make-vector 11000000 i) i)))";
    for (source, status) in [
        (format!("{grow} (grow '())"), 70),
        (format!("{deep} {grow} (grow (deep 2500000))"), 70),
        (vectors.to_owned(), 0),
    ] {
        let (ran, peak) = with_peak(&source);
        assert!(ran.status == status && (80..=150).contains(&peak), "{source}: {peak} MB, {ran:?}");
    }
}
