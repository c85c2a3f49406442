//! A snapshot of every message about the source, but for those about limits.

use super::{Files, translate};

const FILES: Files = &[
    ("one.scm", "(include \"two.scm\")"),
    ("two.scm", "(include \"one.scm\")"),
    ("again.scm", "(load \"again.scm\")"),
    ("code.sld", "(define x 1)"),
    ("other.sld", "(define-library (another))"),
];

/// What is said about each of `sources`, of which each must get a message.
fn messages<S: AsRef<[u8]>>(sources: &[S]) -> String {
    let message = |source: &S| {
        let (_, message) = translate(source.as_ref(), FILES, false);
        assert!(!message.is_empty(), "no message for {}", String::from_utf8_lossy(source.as_ref()));
        message
    };
    sources.iter().map(message).collect::<Vec<String>>().join(&format!("{}\n", "-".repeat(40)))
}

#[test]
fn brackets() {
    let shown: String = messages(&[
        "(define (f x)\n  (+ x 1)\n\n(define (g y)\n  y)\n",
        "(define (f x)\n  (let ((y 1)\n    (+ x y)))\n\n(f 1)\n",
        "(display (+ 1 2",
        "(define (f x)\n  x))",
        "(let ([x 1)) x)",
        "(a . b c)",
        "(f ')",
        "#u8(1 256)",
        "'(#1# #1=a)",
        "'#1=#1#",
        "'#99999999999=a",
    ]);
    insta::assert_snapshot!(shown);
}

#[test]
fn tokens() {
    let shown: String = messages(&[
        "(display \"hello)\n(newline)",
        "#| a #| b |#",
        "'|a b",
        "\"C:\\docs\"",
        "\"\\x41\"",
        "#\\xD800",
        "#\\spcae",
        "#\\Space",
        "#b102",
        "1/0",
        "#e+inf.0",
        "#'x",
        "(f #:key 1)",
        "#!eof",
        "#<procedure>",
        "{+ 1 2}",
    ]);
    insta::assert_snapshot!(shown);
}

#[test]
fn files_as_people_type_them() {
    let texts = [
        "(display \u{201C}hello\u{201D})",
        "(display \"hello\u{201D})",
        "(display \u{2018}a)",
        "(+\u{A0}1 2)",
        "(+\u{2003}1 2)",
        "(car\u{200B} x)",
        "1\n\u{FEFF}2",
        "\u{FF08}f)",
        "(\u{2013} 2 1)",
        "(DEFINE (SQUARE X) (* X X))",
        "#lang racket\n1",
        "#reader(lib \"htdp-beginner-reader.ss\" \"lang\")",
        "1\n#!/bin/sh",
        "\x7fELF\x02",
    ];
    let bytes: [&[u8]; 2] = [b"1\n(display \"caf\xe9\")", b"\xff\xfea\0b"];
    let shown: String = messages(&[&texts.map(str::as_bytes)[..], &bytes].concat());
    insta::assert_snapshot!(shown);
}

#[test]
fn unbound_names() {
    let shown: String = messages(&[
        "(define (area radius)\n  (* pi raduis raduis))\n(dispaly (area 2))\n(set! total 1)",
        "(import (scheme base))\n(display (char-upcase #\\a))",
        "(import (scheme write))\n(define (f x) x)",
        "(defin (f x) x)",
        "(defun f (x) x)",
        "(define-syntax get (syntax-rules () ((_) it)))\n(let ((it 1))\n  (get))",
        "(import (scheme base))\n(printf \"a\")",
        "(prinft \"a\")",
    ]);
    insta::assert_snapshot!(shown);
}

#[test]
fn scripts_and_other_dialects() {
    let shown: String = messages(&[
        "(load \"missing\")",
        "(load \"again.scm\")",
        "(define-macro (swap! a b) `(set! ,a ,b))",
        "(define-syntax m (er-macro-transformer (lambda (form rename compare) 1)))",
        "(define-syntax (m form) (syntax-case form () ((_) (syntax 1))))",
        "(module main scheme (provide f))",
        "(use-modules (ice-9 threads))",
        "(match 1 ((... a) a))\n(match 1 ((f ,x) x))\n(match 1 (x))",
    ]);
    insta::assert_snapshot!(shown);
}

#[test]
fn only_so_many_are_shown() {
    let source: String = (0..100).map(|n| format!("name-{n}\n")).collect();
    let text: String = messages(&[source]);
    assert_eq!(text.matches("is not defined").count(), crate::limits::MESSAGES);
    insta::assert_snapshot!(text.lines().last().unwrap(), @"error: only the first 20 messages are shown");
}

#[test]
fn places_that_are_far_apart_or_on_a_very_long_line() {
    let shown: String = messages(&[
        format!("(define (f) 1){}(f 2)", "\n".repeat(100_000)),
        format!("\"{}\" unbound", "é".repeat(1_000_000)),
    ]);
    insta::assert_snapshot!(shown);
}

#[test]
fn malformed_forms() {
    let shown: String = messages(&[
        "(if 1)\n(if 1 2 3 4)\n(if . 1)",
        "(lambda (x 1) x)\n(lambda (x x) x)\n(lambda (x))",
        "(define (f)\n  (define x 1))",
        "(define x 1 2)",
        "(if 1 (define x 1))\n(let () (import (scheme base)) 1)\n(list ,1)",
        "(let (x 1) x)\n(let 5 1)\n(case-lambda ())",
        "(cond (else 1) (2 3))\n(cond (1 => car cdr))\n(cond ())\n(case 1 ((1)))",
        "(list if when ())\n(set! if 1)\n(car . 1)",
        "`,@'(1)\n#0=(car #0#)",
        "(define-record-type point (make x y) point? (x get-x))",
        "(define-record-type point (make x x) point? (x get-x))",
        "(define-record-type point (make x) point? (x get-x) (x again))",
        "(define-record-type point (fields x (mutable y get-y)))",
        "(define-record-type point (fields x) (feilds y))",
        "(define-record-type (point make) (fields x))",
        "(define-record-type spot (parent point))",
        "(define-record-type point (sealed #t)) (define-record-type spot (parent point))",
    ]);
    insta::assert_snapshot!(shown);
}

#[test]
fn macros() {
    let defining = |rules: &str, rest: &str| format!("(define-syntax m\n  (syntax-rules () {rules}))\n{rest}");
    let shown: String = messages(&[
        defining("((_ a) a) ((_ a b c) b)", "(m 1 2)"),
        defining("((_ a) (let ((a)) a))", "(m x)"),
        defining("((_ a) (syntax-error \"expected a pair, got\" a))", "(m (1 2))"),
        defining("((_ (a ...) (b ...)) '((a b) ...))", "(m (1 2) (3))"),
        defining("((_ a a) a)", ""),
        defining("((_ a ... b ...) 1)", ""),
        defining("((_ a ...) a)", ""),
        defining("((_ a) (a ...))", ""),
        defining("((_ a) ...)", ""),
        defining("((_ a))", ""),
        defining("(_ 1)", ""),
        defining("((_ #0=(#0#)) 1)", ""),
        "(define-syntax m (lambda (x) x))".to_owned(),
        "(do ((i 0 1 2)) (#t))".to_owned(),
        "(guard (e (else 1) (2 3) 4) 1)".to_owned(),
    ]);
    insta::assert_snapshot!(shown);
}

#[test]
fn libraries_and_files() {
    let exporting = |name: &str| {
        format!("(define-library ({name}) (export car) (import (only (scheme base) define)) (begin (define car 1)))\n")
    };
    let shown: String = messages(&[
        "(import (scheme bsae))",
        "(import (srfi 999))",
        "(import (scheme \"base\"))",
        "(import (only (scheme base) lenght))",
        "(import (prefix (scheme base)))",
        "(import (rename (scheme base) (car)))",
        "(import (code))",
        "(import (other))",
        "(define-library (a) (import (b)))\n(define-library (b) (import (a)))\n(import (a))",
        "(define-library (a))\n(define-library (a))",
        "(define-library (a) (define x 1))",
        "(define-library (a)\n  (export cuont)\n  (import (scheme base))\n  (begin (define count 1)))",
        "(define-library (a) (export (car cdr)))",
        "(define-library (a) (import (scheme base)) (export car (rename cdr car)))",
        &(exporting("a") + &exporting("b") + "(import (a) (b))"),
        &(exporting("a") + "(import (scheme base) (a))"),
        "(include \"missing.scm\")",
        "(include \"locked.scm\")",
        "(include one.scm)",
        "(include \"one.scm\")",
        "(cond-expand ((either a b) 1))",
    ]);
    insta::assert_snapshot!(shown);
}

#[test]
fn calls_that_must_fail() {
    let source: &str = "(define (f x . more) x)\n(f)\n(car 1 2)\n(make-parameter)\n((lambda () 1) 2)\n\
        (let loop ((i 0)) (loop))\n(define g (case-lambda ((a) 1) ((a b c) 3) ((a b c d e) 5) ((a b c d) 4)))\n(g)";
    assert!(translate(source.as_bytes(), FILES, false).0.is_some());
    let shown: String = messages(&[source]);
    insta::assert_snapshot!(shown);
    assert_eq!(translate(b"(define (f) 1) (set! f car) (f '(1))", FILES, false).1, "");
}
