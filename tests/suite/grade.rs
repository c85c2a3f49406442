//! `grade`, on the tutorial's exercises and on the mistakes that students make in them.

use crate::support::{Ran, Sandbox, project};
use serde_json::{Value, json};
use std::fs;

fn grade(source: &str, answer: &str, options: &[&str]) -> Ran {
    let sandbox = Sandbox::new();
    sandbox.write("source.scm", source);
    sandbox.write("answer.scm", answer);
    sandbox.brack(&[&["grade", "source.scm", "answer.scm"], options].concat())
}

/// The report, whose status agrees with it.
fn report(source: &str, answer: &str) -> Value {
    let ran: Ran = grade(source, answer, &["--format", "json"]);
    let report: Value = serde_json::from_str(&ran.stdout).unwrap_or_else(|_| panic!("{ran:?}"));
    assert_eq!(ran.status, i32::from(report["right"] == false), "{ran:?}");
    report
}

/// The kind and the excerpt of each finding.
fn findings(report: &Value) -> Vec<String> {
    let all = report["findings"].as_array().unwrap().iter();
    all.map(|one| format!("{}: {}", one["kind"].as_str().unwrap(), one["excerpt"].as_str().unwrap())).collect()
}

fn exercise(name: &str) -> (String, String) {
    let read = |folder: &str| fs::read_to_string(project(&format!("{folder}/{name}.scm"))).unwrap();
    (read("exercises"), read("exercises/answers"))
}

/// The report on an exercise's answer with one mistake in it.
fn mistaken(name: &str, right: &str, wrong: &str) -> Value {
    let (source, answer) = exercise(name);
    assert!(answer.contains(right));
    report(&source, &answer.replace(right, wrong))
}

#[test]
fn each_exercise_has_a_right_answer_and_is_not_its_own() {
    for (name, calls) in [("1-sum", 2), ("2-fib", 3), ("3-keep", 3), ("4-compose", 4), ("5-product", 2)] {
        let (source, answer) = exercise(name);
        assert_eq!(
            report(&source, &answer),
            json!({ "right": true, "findings": [], "calls": calls, "difference": null })
        );
        assert_eq!(report(&source, &source)["findings"][0]["kind"], "parameters");
    }
    let (source, answer) = exercise("1-sum");
    assert!(grade(&source, &answer, &[]).success().contains("a test, not a proof"));
}

#[test]
fn calls_that_are_not_in_tail_position_are_pointed_at() {
    let (source, _) = exercise("1-sum");
    let wrapped: Value = report(&source, &format!("{source} (define (sum& items k) (k (sum items)))"));
    assert_eq!(findings(&wrapped), ["not-tail: (sum items)"]);
    assert_eq!((&wrapped["right"], &wrapped["difference"]), (&json!(false), &Value::Null));
    assert_eq!(findings(&mistaken("2-fib", "(k (+ a b))", "(+ a (k b))")), ["not-tail: (k b)"]);
    assert_eq!(findings(&mistaken("3-keep", "(k '())", "(k (map wanted? items))")), ["not-tail: (map wanted? items)"]);
    let text: Ran = grade(&source, "(define (sum items k)\n  (k (+ 1 (sum items k))))", &[]);
    assert!(text.stdout.contains("answer.scm:2:11") && text.stdout.contains("^^^^^^^^^^^^^"), "{text:?}");
}

#[test]
fn continuations_that_are_dropped_are_pointed_at() {
    let returned: Value = mistaken("1-sum", "(k 0)", "0");
    assert_eq!(findings(&returned), ["dropped: 0"]);
    assert_eq!((&returned["findings"][0]["line"], &returned["findings"][0]["column"]), (&json!(3), &json!(7)));
    assert_eq!(returned["difference"]["answer"], "returns 0 without calling its continuation");
    assert_eq!(findings(&mistaken("2-fib", "(k (+ a b))", "(+ a b)")), ["dropped: (+ a b)"]);
    assert_eq!(
        findings(&mistaken("3-keep", "(cdr items) k)", "(cdr items) values)")),
        ["dropped: (keep wanted? (cdr items) values)"]
    );
    assert_eq!(findings(&mistaken("4-compose", "(k2 x)", "(k x)")), ["dropped: (k x)"]);
}

#[test]
fn redexes_are_noted_and_are_no_fault() {
    let redex: Value = mistaken("1-sum", "(k 0)", "((lambda (v) (k v)) 0)");
    let eta: Value = mistaken("3-keep", "(cdr items) k)", "(cdr items) (lambda (v) (k v)))");
    assert_eq!(
        [findings(&redex), findings(&eta)].concat(),
        ["redex: ((lambda (v) (k v)) 0)", "redex: (lambda (v) (k v))"]
    );
    assert!(redex["right"] == true && eta["right"] == true);
}

#[test]
fn the_first_call_that_differs_is_shown() {
    let difference =
        |call: &str, source: &str, answer: &str| json!({ "call": call, "source": source, "answer": answer });
    assert_eq!(
        mistaken("2-fib", "(+ a b)", "(+ a b b)")["difference"],
        difference("(fib 10)", "gives 55", "gives 341")
    );
    assert_eq!(
        mistaken("1-sum", "(sum (cdr items)", "(sum items")["difference"],
        difference("(sum '(1 2 3))", "gives 6", "does not finish")
    );
    assert_eq!(
        mistaken("5-product", "(return 0)", "(k 0)")["difference"],
        difference("(product '(2 3 0 4))", "gives 0", "writes \"**\"")
    );
    assert_eq!(
        mistaken("4-compose", "(g x (lambda (y) (f y", "(f x (lambda (y) (g y")["difference"]["call"],
        "((compose #<procedure> #<procedure>) '(1 2 3))"
    );
}

#[test]
fn other_right_ways_to_write_it_are_right() {
    let source: &str = "(import (scheme base) (scheme write))
        (define-record-type box (make-box item) box? (item unbox))
        (define (square x) (* x x))
        (define (apply f box) (if (box? box) (+ 1 (if (odd? (unbox box)) (f (square (unbox box))) 0)) (error \"no box\")))
        (define small (make-box 3))
        (define result (apply (lambda (n) (* 2 n)) small))
        (display (apply - (make-box result)))
        (apply - 5)";
    let answer: &str = "(define-record-type box (make-box item) box? (item unbox))
        (define (square x) (* x x))
        (define (apply/k f box k)
          (let ((join (lambda (v) (k (+ 1 v)))))
            (cond ((not (box? box)) (error \"no box\"))
                  ((odd? (unbox box)) (f (square (unbox box)) join))
                  (else (let count ((n 3)) (if (= n 0) (join n) (count (- n 1))))))))
        (display (apply/k (lambda (x k) (k x)) (make-box 1) (lambda (x) x)))";
    assert_eq!(report(source, answer), json!({ "right": true, "findings": [], "calls": 3, "difference": null }));
}

#[test]
fn a_broken_answer_is_wrong_and_a_broken_source_is_no_exercise() {
    let (source, answer) = exercise("1-sum");
    assert_eq!(findings(&report(&source, "(define (sum items k)")), ["syntax: ("]);
    assert_eq!(findings(&report(&source, "")), ["missing: "]);
    assert_eq!(mistaken("1-sum", "(cdr items)", "(cdr itmes)")["findings"][0]["kind"], "undefined");
    assert_eq!(report(&source, &format!("(include \"source.scm\") {answer}"))["findings"][0]["kind"], "syntax");
    grade("(define (sum items)", &answer, &[]).fails(2, &["source.scm:1"]);
    grade("(define (sum items) 0)", &answer, &[]).fails(2, &["calls none"]);
    grade("(define (sum items) (sum items)) (sum 1)", &answer, &["--steps", "1000"]).fails(2, &["does not finish"]);
}
