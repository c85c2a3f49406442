//! Where the ticks of an executable from `cake` are, by which it collects its garbage early.

use super::script::Script;
use crate::cps::Style;
use crate::ml::Platform;
use crate::pipeline;

/// The text of the function `name` in the executable, on one line.
fn function(name: &str, source: &str) -> String {
    let Script { program, sources } = Script::open(source);
    let text: String =
        pipeline::text(pipeline::compile_executable(&program, &sources, Style::Selective, Platform::CakeMl), false);
    let found: Option<&str> = text.split("fun ").find(|declaration| declaration.starts_with(&format!("{name} ")));
    found.unwrap_or_else(|| panic!("no {name} in {text}")).split_whitespace().collect::<Vec<&str>>().join(" ")
}

const UPTO: &str = "(define (upto n) (if (= n 0) '() (cons n (upto (- n 1)))))";

#[test]
fn a_walk_has_no_tick_for_small_objects() {
    assert!(function("upto", &format!("{UPTO} (upto 9)")).contains("refuel ()"));
    let list = format!("{UPTO} (define (copy l) (if (null? l) l (cons (car l) (copy (cdr l))))) (copy (upto 9))");
    assert!(!function("copy", &list).contains("fuel"));
}

#[test]
fn a_recursion_ticks_between_its_return_and_a_bulky_call() {
    for (source, bulky) in [
        ("(define (back l) (if (null? l) l (append (back (cdr l)) (list (car l))))) (back (upto 9))", "append_two"),
        ("(define (back n) (if (= n 0) \"\" (string-append (back (- n 1)) \"ab\"))) (back 9)", "append_two"),
    ] {
        let text: String = function("back", &format!("{UPTO} {source}"));
        let places: [Option<usize>; 3] = ["= back ", "refuel_bulk ()", bulky].map(|part| text.rfind(part));
        assert!(places[0].is_some() && places.is_sorted(), "{text}");
    }
}
