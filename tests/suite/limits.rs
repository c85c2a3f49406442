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

/// The constants are compared with what `read` makes of the same text.
#[test]
fn large_constants_and_many_floats_keep_their_values() {
    let atoms = r#"#t #f 0 -1 31 -32 123456789012345678901234567890 -2/3 1.5 -0.0 0.1 1e300 5e-324 -inf.0 +nan.0 1+2.5i
        #\x0 #\λ "" "a\"\\%010\x0;λ(*??/" known |an other| () #() #u8(0 200 37) (a . b) #((1) (2 . #(3)))"#;
    let many = format!("{atoms} ").repeat(4);
    let floats: Vec<String> = (1..=130).map(|n| format!("{:?}", f64::from(n) / 7.0)).collect();
    let data = [
        format!("({many})"),
        format!("#0=({many} #1=(shared) #2=#(#1# #2# #0# {many}) . #0#)"),
        format!("{}{}", "(".repeat(3000), ")".repeat(3000)),
        format!("({})", floats.join(" ")),
    ];
    let source = format!(
        "(define (text x) (let ((port (open-output-string))) (write-shared x port) (get-output-string port)))
         (define (as-read? x) (string=? (text x) (text (read))))
         (define first '{})
         (list (as-read? first) (as-read? '{}) (as-read? '{}) (as-read? (list {}))
               (and (memq 'known first) #t) (eq? (list-ref first 21) (string->symbol \"an other\")))",
        data[0],
        data[1],
        data[2],
        floats.join(" ")
    );
    let sandbox = Sandbox::new();
    let mut case = Case::new(sandbox.write("constants.scm", source), "(#t #t #t #t #t #t)\n");
    case.stdin = data.join("\n").into();
    check_cases(&[case], &STYLES, &Backend::ALL);
}

#[test]
fn a_large_constant_is_little_text_and_builds() {
    let rows: String = (0..20_000).map(|n| format!("(key{n} {n}.25)")).collect();
    let sandbox = Sandbox::new();
    sandbox.write("table.scm", format!("(assq 'key19999 '({rows}))"));
    assert!(sandbox.brack(&["table.scm"]).success().len() < 2 * rows.len());
    for backend in Backend::present(&[Backend::Embedded, Backend::PolyMl, Backend::Cake]) {
        let output: String = sandbox.brack(&["run", "--backend", backend.name(), "table.scm"]).success();
        assert_eq!(output, "(key19999 19999.25)\n");
    }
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
