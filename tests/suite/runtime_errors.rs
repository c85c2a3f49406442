//! An uncaught error names the procedure, the offending value and the user's line, on every back end.

use crate::support::{Backend, Ran, Sandbox, brack, in_parallel};

/// Each fault, and what its message must hold besides its place.
const FAULTS: &[(&str, &[&str])] = &[
    ("(car five)", &["car", "5"]),
    ("(+ 1 'apple)", &["+", "apple"]),
    ("(vector-ref (vector 1 2) 17)", &["vector-ref", "17"]),
    ("(quotient five 0)", &["quotient", "zero"]),
    ("(five 1)", &["procedure", "5"]),
    ("(string-length 'pear)", &["string-length", "pear"]),
    ("(length five)", &["length", "5"]),
    ("(map car (list five))", &["car", "5"]),
    ("(error \"no such account:\" 'bob 42)", &["no such account:", "bob", "42"]),
    ("(cadr (cons 1 five))", &["cadr", "5"]),
    ("(apply twice (list 1 2 five))", &["twice", "arguments", "3"]),
    ("((car (list twice)))", &["twice", "arguments", "0"]),
    ("(raise 'ball)", &["ball"]),
    ("(letrec ((early late) (late 1)) early)", &["late"]),
];

/// The line of the first fault in the program.
const FIRST_LINE: usize = 5;

/// One program with a fault on each line, so that a back end compiles once. Its input chooses the fault.
fn program() -> String {
    let clauses: String = FAULTS.iter().enumerate().map(|(n, (fault, _))| format!("\n  (({n}) {fault})")).collect();
    format!(
        "(define five 5) (define (twice x) (* 2 x))\n(display \"before\")\n(define choice (read))\n(case choice{clauses})\n"
    )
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
            let message: Option<&str> = ran.stderr.rsplit_once(&place).map(|(_, message)| message);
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
