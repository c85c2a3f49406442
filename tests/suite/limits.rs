//! Programs that are large in the ways that trouble `cake`, and loops that must run in constant space.

use crate::support::{Backend, Case, Ran, STYLES, Sandbox, check_cases, in_parallel};
use std::process::Command;

#[test]
fn long_bodies_conds_and_lists_compile() {
    let sandbox = Sandbox::new();
    let each = |count: usize, item: &dyn Fn(usize) -> String| (1..=count).map(item).collect::<Vec<String>>().join("\n");
    let calls: String = each(200, &|n| format!("(add! {n})"));
    let body = format!("(define sum 0) (define (add! n) (set! sum (+ sum n))) (define (all) {calls} sum) (all)");
    let clauses: String = each(200, &|n| format!("((is? x {n}) {})", n * n));
    let cond =
        format!("(define (is? a b) (= a b)) (define (f x) (cond {clauses} (else 'none))) (map f '(1 137 200 201))");
    let items: String = each(2000, &|n| if n % 2 == 0 { n.to_string() } else { format!("s{n}") });
    let list = format!("(define items '({items})) (list (length items) (car items) (list-ref items 1999))");
    let cases = [
        Case::new(sandbox.write("long-body.scm", body), "20100\n"),
        Case::new(sandbox.write("long-cond.scm", cond), "(1 18769 40000 none)\n"),
        Case::new(sandbox.write("long-list.scm", list), "(2000 s1 2000)\n"),
    ];
    check_cases(&cases, &STYLES, &Backend::ALL);
}

/// A loop through each tail context. They take their number of turns from the input.
const TAIL_LOOPS: &str = "
(define turns (read))
(define (through-arrow n) (cond ((= n 0) 'arrow) ((- n 1) => through-arrow)))
(define (through-apply n) (if (= n 0) 'apply (apply through-apply (list (- n 1)))))
(define (through-call/cc n) (if (= n 0) 'call/cc (call/cc (lambda (k) (through-call/cc (- n 1))))))
(define (through-values n) (if (= n 0) 'values (call-with-values (lambda () (- n 1)) through-values)))
(define (through-forms n)
  (case n
    ((0) 'forms)
    (else (and #t (or #f (when #t (unless #f (let* ((m (- n 1))) (do () (#t (through-forms m)))))))))))
(define (chain n) (if (= n 0) (delay 'delay-force) (delay-force (chain (- n 1)))))
(list (through-arrow turns) (through-apply turns) (through-call/cc turns) (through-values turns)
      (through-forms turns) (force (chain turns)))";

/// Marks change how the whole program is transformed, so this loop stands alone.
const MARK_LOOP: &str = "(define (loop n) (if (= n 0) (ccm) (wcm n (loop (- n 1))))) (loop (read))";

/// Runs the loops with this much heap, and as much stack.
fn check_tail_loops(turns: u64, megabytes: &str, backends: &[Backend]) {
    let loops = [(TAIL_LOOPS, "(arrow apply call/cc values forms delay-force)\n"), (MARK_LOOP, "(1)\n")];
    let mut jobs: Vec<(Backend, &str, &str, &str)> = Vec::new();
    for backend in Backend::present(backends) {
        jobs.extend(STYLES.iter().flat_map(|style| loops.map(|(source, result)| (backend, *style, source, result))));
    }
    let failures: Vec<String> = in_parallel(&jobs, |&(backend, style, source, result)| {
        let mut command: Command = crate::support::brack(&["run", "--backend", backend.name(), "--cps", style]);
        command.args(["--heap", megabytes, "--stack", megabytes, "-e", source]);
        let ran: Ran = Sandbox::new().run(&mut command, turns.to_string());
        if ran.status == 0 && ran.stdout == result { Ok(()) } else { Err(format!("{backend:?}, {style}: {ran:?}")) }
    });
    assert!(failures.is_empty(), "{failures:#?}");
}

/// A word kept for each turn would be more than the heap or the stack holds.
#[test]
fn tail_contexts_run_in_constant_space() {
    check_tail_loops(300_000, "2", &[Backend::Embedded]);
    check_tail_loops(3_000_000, "16", &Backend::NATIVE);
}

#[test]
#[ignore = "takes many minutes; run it with `cargo test -- --ignored`"]
fn a_hundred_million_turns_fit_in_64_megabytes() {
    check_tail_loops(100_000_000, "64", &Backend::NATIVE);
}
