//! `check` and `run --backend machine`, and the shape of what the two naive styles write.

use crate::programs::scheme_files;
use crate::support::{Case, Ran, brack, in_parallel, project, run};
use std::fs;

const PAPER: &str = "(+ (call/cc (lambda (a) (+ (a 1) 2))) 3)";

fn check(text: &str, options: &[&str], stdin: &str) -> Ran {
    run(brack(&["check", "-e", text]).args(options), stdin)
}

fn on_machine(text: &str) -> Ran {
    run(&mut brack(&["run", "--backend", "machine", "-e", text]), "")
}

fn last_line(text: &str) -> &str {
    text.lines().last().unwrap_or_default()
}

#[test]
fn the_machine_runs_the_examples_and_every_style_agrees_with_it() {
    for name in ["choose", "escape", "fib-tail", "lists", "marks", "same-fringe"] {
        let file = project(&format!("examples/{name}.scm"));
        let written: String = run(brack(&["run", "--backend", "machine"]).arg(&file), "").success();
        assert_eq!(written, fs::read_to_string(file.with_extension("out")).unwrap(), "{name}");
    }
    let report: String = run(brack(&["check"]).arg(project("examples/choose.scm")), "").success();
    assert!(last_line(&report).starts_with("the machine and 4 styles agree"), "{report}");
}

#[test]
fn the_machine_gives_the_status_of_an_error_or_an_exit_and_names_what_it_lacks() {
    on_machine("(car 5)").fails(70, &["Error: <expr>:1: car: expected a pair, got 5"]);
    on_machine("(exit 7)").fails(7, &[]);
    on_machine("(open-output-file \"a\")").fails(1, &["the machine lacks", "`open-output-file`"]);
}

#[test]
fn a_short_run_is_checked_at_every_step_and_a_long_one_at_a_stated_sample() {
    let short: String = check(PAPER, &[], "").success();
    assert!(last_line(&short).contains("agree, with 21 of 21 steps checked"), "{short}");
    assert!(last_line(&short).contains("not a proof"), "{short}");
    let long: String = check("(do ((i 0 (+ i 1))) ((= i 20000) i))", &[], "").success();
    assert!(long.contains("holds at a sample of") && last_line(&long).contains("agree"), "{long}");
}

#[test]
fn runs_that_end_in_the_same_error_agree() {
    for text in ["(display 1) (car 5)", "((lambda (x) x))", "(letrec ((a b) (b 1)) a)", "(raise 'up)", "(exit 3)"] {
        assert!(last_line(&check(text, &[], "").success()).starts_with("the machine and 4 styles agree"), "{text}");
    }
}

/// The machine has primitives and a printer of its own, which the random programs do not try in full.
#[test]
fn the_machine_and_the_runtime_agree_on_odd_values_and_errors() {
    let text: &str = r#"
        (define-record-type point (make-point x) point? (x point-x))
        (define-syntax try
          (syntax-rules () ((_ e ...) (begin (begin (display (guard (x (#t x)) (write e))) (newline)) ...))))
        (try '(|a b| || + ... 1+ |1| +a -.5x +inf.x |#a| |a'b| "a\n\\\x7;λ" #\space #\x0 #\λ #\x80)
             (error "a" "b" 1) (error 'who "a" 1) (error (list 1 "a") 2) (list (values 1 2) (eof-object) car)
             (- 'a 1 2) (< 1 'a 'b) (< 'a) (+ 'a) (min 'a 1) (gcd 4 'a) (modulo 'a 0) (quotient 1 0)
             (list (gcd) (lcm) (gcd -4) (lcm -4 6) (expt 2 100) (/ 6 -3) (round 3) (exact? 1)) (exact 'a) (exact? 'a)
             (symbol=? 'a 'a 'b) (symbol=? 'a 1) (boolean=? #t #t) (let ((x (values 1 2))) (eq? x x))
             (vector-ref (vector 1) 1) (make-vector -1) (apply + 1 2) (apply apply '()) (list-tail '(1) 3)
             (make-point 1) (point-x 5) (length '#0=(1 . #0#)) (caddr '(1 2)))"#;
    let report: String = check(text, &[], "").success();
    assert!(last_line(&report).starts_with("the machine and 4 styles agree"), "{report}");
}

#[test]
fn programs_with_strings_floats_ports_and_input_are_checked_on_the_machine() {
    let short: String = check("(string-append \"x = \" (number->string (sqrt (/ 9 4.))))", &[], "").success();
    assert!(short.contains("holds at each of the") && short.contains("the machine and 4 styles agree"), "{short}");
    let text: &str = "(define s (make-string 2 #\\a)) (define b (bytevector 1 2))
        (string-set! s 0 #\\b) (bytevector-u8-set! b 0 9) (write (list s b (* 1.5 (read))))
        (display 'oops (current-error-port))
        (let ((port (open-output-string)))
          (parameterize ((current-output-port port)) (write-shared (let ((x (list 1))) (list x x))))
          (get-output-string port))";
    let report: String = check(text, &[], "4").success();
    assert!(last_line(&report).starts_with("the machine and 4 styles agree"), "{report}");
}

/// These programs try every procedure of R7RS-small, and their output is from the report or from another Scheme.
#[test]
fn the_machine_runs_the_programs_that_test_the_library() {
    let files = scheme_files(&project("tests/programs/library"));
    let cases: Vec<Case> = files.iter().filter_map(|file| Case::load(file)).collect();
    let failures: Vec<String> = in_parallel(&cases, |case| {
        let ran: Ran = run(brack(&["run", "--backend", "machine"]).arg(&case.path), &case.stdin);
        let needs_files: bool = ran.stderr.contains("the machine lacks the procedure") && ran.stderr.contains("file");
        let right: bool = if needs_files { case.stdout.starts_with(&ran.stdout) } else { ran.stdout == case.stdout };
        right.then_some(()).ok_or_else(|| format!("{}: {ran:#?}", case.path.display()))
    });
    assert!(cases.len() >= 5 && failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn outside_the_machines_language_the_styles_are_compared_on_the_same_input() {
    let report: String = check("(file-exists? \"absent\") (* 1.5 (read))", &[], "4").success();
    assert!(report.contains("machine: lacks") && report.contains("only with each other"), "{report}");
    assert_eq!(report.matches("writes 4 bytes, and ends with a value").count(), 4, "{report}");
    assert!(last_line(&report).starts_with("4 styles agree"), "{report}");
}

#[test]
fn the_step_limit_is_inconclusive() {
    for text in ["(let loop () (loop))", "(let loop ((x 1.5)) (loop x))"] {
        let ran: Ran = check(text, &["--steps", "1000"], "");
        assert_eq!(ran.status, 4, "{ran:?}");
        assert!(last_line(&ran.stdout).starts_with("inconclusive") && !ran.stdout.contains("agree"), "{ran:?}");
    }
}

/// The clock is the one thing that a correct compiler shows differently to each run.
#[test]
fn a_difference_names_the_first_style_and_gives_status_1() {
    let ran: Ran = check("(current-jiffy)", &[], "");
    assert_eq!(ran.status, 1, "{ran:?}");
    assert!(ran.stdout.contains("plotkin: not the same as machine") && !ran.stdout.contains("agree"), "{ran:?}");
}

#[test]
fn the_naive_styles_read_like_their_papers() {
    let text = |style: &str, program: &str| run(&mut brack(&["--no-prelude", "--cps", style]), program).success();
    let brack: String = text("brack", "(lambda (x . rest) (set! x (x rest)))");
    for piece in ["Proc (Ref", "val x = Ref t", "alloc_list ts", "apply k", "x := t"] {
        assert!(brack.contains(piece), "{piece}: {brack}");
    }
    assert!(text("plotkin", "(wcm 1 (car '(2)))").contains("fn k1 => fn flag1 => fn marks1 =>"));
    assert!(!text("plotkin", "(car '(2))").contains("marks"));
}
