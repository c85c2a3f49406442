//! Programs that are large but within the limits, and programs that go past each.

use super::{Files, expanded, translate, with_large_stack};
use crate::core::print;
use crate::limits;

fn numbered(count: usize, each: impl Fn(usize) -> String) -> String {
    (0..count).map(each).collect::<Vec<String>>().join("\n")
}

fn nest(open: &str, inside: &str, close: &str, depth: usize) -> String {
    format!("{}{inside}{}", open.repeat(depth), close.repeat(depth))
}

/// Anything quadratic in these would pass the limit on steps, or print far more than it read.
#[test]
fn long_and_deep_programs_are_accepted() {
    let recursive: &str = "(define-syntax all (syntax-rules () ((_) #t) ((_ a b ...) (if a (all b ...) #f))))";
    let programs: [String; 11] = [
        numbered(20_000, |n| format!("(define (f{n} x) (when x (f{} x)))", n / 2)),
        format!("(lambda () {})", "(f 1) ".repeat(20_000)),
        format!("'({})", "1 ".repeat(500_000)),
        format!("(cond {})", numbered(5_000, |n| format!("((f {n}) {n})"))),
        format!("(case x {})", numbered(5_000, |n| format!("(({n} a{n}) {n})"))),
        format!("(let* ({}) (and {1}) (or {1}))", "(x (+ x 1)) ".repeat(5_000), "(f x) ".repeat(5_000)),
        format!("{recursive} (all {})", "x ".repeat(20_000)),
        nest("(+ 1 ", "1", ")", 20_000),
        nest("(let ((x x)) ", "x", ")", 10_000),
        nest("(lambda () (define x 1) (do () (x) ", "x", "))", 10_000),
        format!("`{}", nest("(a ", ",x", ")", 20_000)),
    ];
    with_large_stack(|| {
        for source in programs {
            assert!(print::program(&expanded(&source), 80).len() < 200 * source.len());
        }
    });
}

#[test]
fn each_limit_has_its_message() {
    let with_macro = |rules: &str, body: &str| format!("(define-syntax m (syntax-rules () {rules}))\n{body}");
    let doubling = |result: &str| {
        with_macro(
            &format!("((_ () x) {result}) ((_ (n) x) (m n (begin x x)))"),
            &format!("(m {} 1)", nest("(", "", ")", 40)),
        )
    };
    let libraries: String = numbered(300, |n| format!("(define-library (l {n}) (import (l {})))", n + 1));
    let programs: [String; 13] = [
        " ".repeat(limits::SOURCE_BYTES + 1),
        "()\n".repeat(limits::DATA + 1),
        "(\n".repeat(limits::NESTING + 1),
        "#e1e1000000000".to_owned(),
        "#e1e-1000000000".to_owned(),
        with_macro("((_) (m))", "(m)"),
        with_macro("((_ x ...) (m x ... x ...))", "(m 1)"),
        with_macro("((_ x) (f (m x)))", "(m 1)"),
        doubling("x"),
        doubling("'x"),
        "(include \"empty.scm\")\n".repeat(limits::FILES + 1),
        "(include \"down/again.scm\")".to_owned(),
        libraries,
    ];
    let files: Files = &[("empty.scm", ""), ("again.scm", "(include \"down/again.scm\")")];
    with_large_stack(|| {
        let message = |source: &String| translate(source.as_bytes(), files, true).1.replace("down/", "");
        insta::assert_snapshot!(programs.iter().map(message).collect::<Vec<String>>().join("\n"));
    });
}
