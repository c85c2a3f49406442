//! An uncaught error names the procedure, the offending value and the user's line, on every back end.

use crate::support::{Backend, Ran, Sandbox, brack, in_parallel};

/// Each fault, and what its message must hold besides its place.
const FAULTS: &[(&str, &[&str])] = &[
    ("(car five)", &["car", "5"]),
    ("(+ 1 'apple)", &["+", "apple"]),
    ("(vector-ref (vector 1 2) 17)", &["vector-ref", "17", "the length is 2"]),
    ("(quotient five 0)", &["quotient", "zero"]),
    ("(five 1)", &["procedure", "5"]),
    ("(string-length 'pear)", &["string-length", "pear"]),
    ("(length five)", &["length", "5"]),
    ("(map car (list five))", &["car", "5"]),
    ("(error \"no such account:\" 'bob 42)", &["no such account:", "bob", "42"]),
    ("(cadr (cons 1 five))", &["cadr", "5"]),
    ("(apply twice (list 1 2 five))", &["twice", "arguments: 3", "twice takes 1 argument"]),
    ("((car (list twice)))", &["twice", "arguments: 0", "twice takes 1 argument"]),
    ("(raise 'ball)", &["ball"]),
    ("(letrec ((early late) (late 1)) early)", &["late"]),
    // The fault is in code that stands on the first line.
    ("(point-x five)", &["point-x", "5"]),
    ("(map point-x (list five))", &["point-x", "5"]),
    ("((pick 2) five)", &["point-x", "5"]),
    ("(first-of five)", &["car", "5"]),
    ("((pick 0) five)", &["car", "5"]),
    ("((pick 3) five)", &["reverse", "5"]),
    ("((pick 0) five five)", &["car", "car takes 1 argument"]),
    ("((pick 4) five)", &["either takes 0 or 2 or more arguments"]),
    ("(apply (pick 1) '())", &["twice takes 1 argument"]),
    ("(string-ref (make-string five) five)", &["string-ref", "the length is 5"]),
    ("(bytevector-u8-ref (bytevector 1 2 3) five)", &["the length is 3"]),
    ("(substring \"abc\" 1 five)", &["substring", "the length is 3"]),
    ("(list-ref '(a b c d) 9)", &["list-ref", "9", "the length is 4"]),
    ("(+ 1 twice)", &["#<procedure twice>"]),
    ("(length (vector (pick 0) (pick 3)))", &["#(#<procedure car> #<procedure reverse>)"]),
    ("(error \"not data:\" (pick 1))", &["not data: #<procedure twice>"]),
    ("(vector-ref (iota 100000) 1)", &["vector-ref", "(0 1 2 3 ", "..."]),
    ("(apply error \"many:\" (iota 100000))", &["many: 0 1 2 3 ", "..."]),
    ("(string-length (do ((i 0 (+ i 1)) (t 0 (cons t t))) ((= i 100) t)))", &["((((", "..."]),
];

const DEFINITIONS: &str = "(define five 5) (define (twice x) (* 2 x)) (define-record-type point (point x) #f (x point-x)) \
    (define-syntax first-of (syntax-rules () ((_ l) (car l)))) (define either (case-lambda (() 0) ((a b . c) a))) \
    (define procedures (vector car twice point-x reverse either)) (define (pick n) (vector-ref procedures n))";

/// The line of the first fault in the program.
const FIRST_LINE: usize = 5;

/// One program with a fault on each line, so that a back end compiles once. Its input chooses the fault.
fn program() -> String {
    let clauses: String = FAULTS.iter().enumerate().map(|(n, (fault, _))| format!("\n  (({n}) {fault})")).collect();
    format!("{DEFINITIONS}\n(display \"before\")\n(define choice (read))\n(case choice{clauses})\n")
}

#[test]
fn uncaught_errors_say_what_and_where() {
    let backends: Vec<Backend> = Backend::present(&[Backend::Embedded, Backend::PolyMl, Backend::Cake]);
    let jobs: Vec<(Backend, &str)> =
        backends.into_iter().flat_map(|backend| [(backend, "one-pass"), (backend, "selective")]).collect();
    let failures: Vec<String> = in_parallel(&jobs, |&(backend, style)| {
        let sandbox = Sandbox::new();
        sandbox.write("faults.scm", program());
        let mut command = brack(&["run", "faults.scm", "--cps", style]);
        if backend != Backend::Embedded {
            sandbox.brack(&["build", "faults.scm", "--cps", style, "--backend", backend.name()]).success();
            command = std::process::Command::new(sandbox.path("faults"));
        }
        let mut wrong: Vec<String> = Vec::new();
        for (choice, (fault, words)) in FAULTS.iter().enumerate() {
            let ran: Ran = sandbox.run(&mut command, choice.to_string());
            let place: String = format!("faults.scm:{}:", FIRST_LINE + choice);
            let message: Option<&str> = ran.stderr.strip_prefix("Error: ").and_then(|rest| rest.strip_prefix(&place));
            let message: Option<&str> =
                message.and_then(|rest| rest.split("-->").next()).filter(|text| text.len() < 1000);
            let complete: bool = message.is_some_and(|message| words.iter().all(|word| message.contains(word)));
            if !(complete && ran.status == 70 && ran.stdout == "before") {
                wrong.push(format!("{fault} in {style} on {backend:?}: {ran:?}"));
            }
        }
        if wrong.is_empty() { Ok(()) } else { Err(wrong.join("\n")) }
    });
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn an_arity_error_names_the_procedure() {
    for style in ["one-pass", "selective"] {
        let source = "(define (greet name) name)\n(define (call f) (f 1 2))\n(call greet)";
        Sandbox::new().brack(&["run", "--cps", style, "-e", source]).fails(70, &["greet", "<expr>:"]);
    }
}

/// What the default `run` says on standard error.
fn report(options: &[&str], source: &str) -> String {
    let sandbox = Sandbox::new();
    sandbox.write("a.scm", source);
    let ran: Ran = sandbox.brack(&[&["run", "a.scm"], options].concat());
    assert_eq!(ran.status, 70, "{ran:?}");
    ran.stderr
}

const SUMS: &str = "\
(define (second l) (car (cdr l)))
(define (sum rows)
  (if (null? rows) 0 (+ (second (car rows)) (sum (cdr rows)))))
(define (show rows) (display (sum rows)) (newline))
(show '((1 2) (3 4) (5)))
(newline)";

/// `-O` inlines `second` and `show`. With the `call/cc`, it keeps the waiting calls in continuations.
#[test]
fn run_shows_the_source_and_the_waiting_calls() {
    let expected = "\
Error: a.scm:1: car: expected a pair, got ()
 --> a.scm:1:20
  |
1 | (define (second l) (car (cdr l)))
  |                    ^^^^^^^^^^^^^
waiting calls, innermost first:
  a.scm:3: `(second (car rows))` in `sum`
  a.scm:3: `(sum (cdr rows))` in `sum`, 2 times
  a.scm:4: `(sum rows)` in `show`
  a.scm:5: `(show '((1 2) (3 4) (5)))`
";
    let capturing: String = SUMS.replace("(null? rows) 0", "(null? rows) (call/cc (lambda (k) (set! kept k) 0))");
    assert_eq!(report(&[], SUMS), expected);
    assert_eq!(report(&["--cps", "one-pass"], SUMS), expected);
    assert_eq!(report(&[], &format!("{capturing} (define kept #f) (kept 1)")), expected);
}

#[test]
fn an_endless_recursion_is_named_and_a_deep_one_works() {
    let source = "(define (half n) (quotient n 2))\n(define (fact n)\n  (+ (half n) (fact (- n 1))))\n(fact 5)";
    for style in ["selective", "one-pass"] {
        let report: String = report(&["--heap", "20", "--cps", style], source);
        assert!(
            report.contains("the recursion in `fact` is") && report.contains("a.scm:3: `(fact (- n 1))`"),
            "{report}"
        );
    }
    let deep = "(define (count n) (if (= n 0) '() (cons n (count (- n 1))))) (length (count 10000000))";
    assert_eq!(Sandbox::new().brack(&["run", "-e", deep]).success(), "10000000\n");
}
