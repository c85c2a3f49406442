//! The shapes of `one-pass` and `-O` output. That they give the right results is tested in `programs/optimiser`.

use crate::support::{brack, project};
use assert_cmd::Command;
use std::time::Duration;

fn translate(options: &[&str], source: &str) -> String {
    let mut command = Command::from_std(brack(options));
    let translated = command.arg("-").write_stdin(source).timeout(Duration::from_secs(60)).assert().success();
    String::from_utf8(translated.get_output().stdout.clone()).unwrap()
}

/// The CakeML of `source` without the runtime, on one line.
fn code(style: &str, source: &str) -> String {
    let text = translate(&["--cps", style, "--no-prelude"], source);
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// The declaration of one function in that text.
fn function<'a>(code: &'a str, name: &str) -> &'a str {
    let start = ["fun", "and"].iter().find_map(|keyword| code.find(&format!("{keyword} {name} ")));
    let rest = &code[start.unwrap_or_else(|| panic!("no function {name} in {code}"))..];
    &rest[..[";", " and "].iter().filter_map(|end| rest.find(end)).min().unwrap()]
}

#[track_caller]
fn assert_shape(code: &str, present: &[&str], absent: &[&str]) {
    present.iter().for_each(|part| assert!(code.contains(part), "no `{part}` in {code}"));
    absent.iter().for_each(|part| assert!(!code.contains(part), "`{part}` in {code}"));
}

const FIB: &str = "(define (fib n) (if (< n 2) n (+ (fib (- n 1)) (fib (- n 2)))))";
const KEEP: &str = "(define kept #f) (define (keep) (call/cc (lambda (k) (set! kept k) 1)))";

#[test]
fn one_pass_calls_known_procedures_and_primitives_directly() {
    let code = code("one-pass", &format!("{FIB} (fib 20)"));
    assert_shape(function(&code, "fib"), &["fun fib n k", "k (add"], &["apply", "Ref", "Proc"]);
}

#[test]
fn one_pass_names_the_continuation_of_an_if_and_does_not_copy_it() {
    let code = code("one-pass", "(define (g x) x) (define (f x) (cons 'marker (if x (g 1) (g 2)))) (f #t)");
    assert_eq!(function(&code, "f").matches("marker").count(), 1, "{code}");
}

#[test]
fn fibonacci_with_its_prelude_is_short() {
    let text = translate(&[], &std::fs::read_to_string(project("examples/fib.scm")).unwrap());
    assert!(text.lines().count() < 400, "{} lines", text.lines().count());
}

#[test]
fn an_argument_from_read_gets_an_unboxed_copy_that_needs_no_floats() {
    let source = format!("{FIB} (fib (read))");
    assert_shape(function(&code("selective", &source), "fib_step_int"), &["n - 1", " < 2"], &["Int", "case", "fn"]);
    assert_shape(&translate(&["-O"], &source), &[], &["Double"]);
}

#[test]
fn floats_are_unboxed_around_a_loop() {
    let code = code("selective", "(define (sum i s) (if (< i 0.) s (sum (- i 1.) (+ s i)))) (sum 10. 0.)");
    assert_shape(function(&code, "sum"), &["Double.+"], &["Real", "case"]);
}

#[test]
fn only_procedures_that_can_capture_take_a_continuation() {
    let program = format!(
        "{FIB} {KEEP} (define (again n) (if (= n 0) 0 (+ (keep) (again (- n 1)))))
         (list (again 3) (fib 9) (map fib '(1 2)) (map again '(1 2)) (kept 1))"
    );
    let code = code("selective", &program);
    assert_shape(&code, &["fun fib n =", "fun again n k =", "items =", "items k ="], &[]);
}

#[test]
fn escapes_and_guard_are_exceptions() {
    for program in [
        "(define (find l) (call/cc (lambda (k) (for-each (lambda (x) (if x (k x))) l) #f))) (find (read))",
        "(guard (e ((symbol? e) e)) (+ 1 (guard (e ((string? e) 0)) (raise (read)))))",
    ] {
        assert_shape(&code("selective", program), &["handle Escape"], &["Cont", "Cps"]);
    }
}

#[test]
fn a_continuation_that_is_only_called_in_place_of_a_return_is_not_captured() {
    let program = "(define (find l) (call/cc (lambda (k) (do ((l l (cdr l))) ((car l) (k (cdr l))))))) (find (read))";
    assert_shape(&code("selective", program), &[], &["handle", "Cont", "Exit"]);
}

#[test]
fn a_loop_of_tail_calls_through_call_cc_stays_in_cps() {
    let program = "(define (loop n) (call/cc (lambda (k) (if (= n 0) (+ 1 (k 0)) (loop (- n 1)))))) (loop 9)";
    assert_shape(&code("selective", program), &["fun loop n k"], &["handle"]);
}

#[test]
fn pairs_have_only_the_locations_that_are_needed() {
    let build = "(define (build n) (if (= n 0) '() (cons n (build (- n 1)))))";
    for (uses, layout) in [
        ("(car (build 3))", " n t end"),
        ("(let ((l (build 3))) (eq? l (cdr l)))", " n t (new_identity ())"),
        ("(let ((l (build 3))) (set-cdr! l '()) (car l))", " n (Ref t)"),
        ("(let ((l (build 3))) (set-car! l 0) (car l))", " (Ref n) t"),
        // Pairs that meet a nested constant, or that `equal?` compares, have the runtime's constructors.
        ("(let ((l (build 3))) (eq? l (cdr (if (read) l '(1 (2))))))", "Numbered (Int n)"),
        ("(equal? (build 3) (build 4))", "Cons (Int n)"),
        ("(let* ((v (vector 0)) (l (cons v (build 3)))) (vector-set! v 0 l) (equal? l (cdr l)))", "Numbered (Int n)"),
        // `write` leaves its marks in what may be cyclic, and `read` builds the runtime's own pairs.
        ("(let ((l (build 3))) (set-cdr! l '()) l)", "Link (Int n) (Ref"),
        ("(let ((l (build 3))) (set-car! l l) l)", "Pair (Ref"),
        ("(let ((other (list 1))) (set-car! other 0) (display other) (if (read) (read) (build 3)))", "Cons (Int n)"),
    ] {
        assert_shape(function(&code("selective", &format!("{build} {uses}")), "build"), &[layout], &[]);
    }
}

#[test]
fn calls_with_many_operands_make_no_list() {
    let source = "(define (walk n) (if (<= 1 n 9) (max (walk (+ n 1)) (min n 4 7) 2) 0)) (walk 1)";
    assert_shape(function(&code("selective", source), "walk"), &["1 <= n", "n <= 9"], &["_all", "Int"]);
}

#[test]
fn a_class_of_objects_has_its_own_type() {
    let total = "(define (total l) (if (null? l) 0 (+ (car l) (total (cdr l)))))";
    let upto = "(define (upto n) (if (= n 0) '() (cons n (upto (- n 1)))))";
    let list = code("selective", &format!("{total} {upto} (total (upto 9))"));
    assert_shape(&list, &["datatype l = Cons_l int l | Null_l;"], &[]);
    assert_shape(function(&list, "total"), &["| Null_l => 0"], &["Int", "_ =>", "raise"]);

    let tree = "(define (depth t) (if t (+ 1 (depth (vector-ref t 1))) 0))
                (define (grow n) (if (= n 0) #f (vector #\\a (grow (- n 1)) 1.5))) (depth (grow 9))";
    assert_shape(&code("selective", tree), &["datatype t = Vector_t int t real | False_t;"], &["Array"]);

    let closures = "(define (count n k) (if (= n 0) (k 0) (count (- n 1) (lambda (sum) (k (+ sum n))))))
                    (count 9 (lambda (sum) (* sum 2)))";
    assert_shape(function(&code("selective", closures), "count"), &["fun count n k", "sum + n"], &["Int", "Fn1"]);
}

#[test]
fn a_place_that_holds_only_symbols_holds_their_numbers() {
    let program = "(define (flips n side) (if (= n 0) '() (cons side (flips (- n 1) (if (eq? side 'up) 'down 'up)))))
                   (length (flips 9 'up))";
    assert_shape(function(&code("selective", program), "flips"), &["side = "], &["Symbol", "sym_"]);
}

#[test]
fn a_definition_is_checked_only_if_it_can_be_read_too_early() {
    let (table, call) = ("(define table (vector (lambda () late) 1))", "((vector-ref table (read)))");
    assert_shape(&code("selective", &format!("{table} (define late (read)) {call}")), &[], &["uninitialised"]);
    assert_shape(&code("selective", &format!("{table} {call} (define late (read))")), &["uninitialised"], &[]);
}

#[test]
fn an_index_is_checked_once() {
    let program = "(define (bump! v i) (vector-set! v i (+ (vector-ref v i) 1)) (if (> i 0) (bump! v (- i 1))))
                   (bump! (make-vector 50 0) 49)";
    assert_eq!(code("selective", program).matches("Array.length").count(), 1);
}

#[test]
fn a_record_type_is_a_constructor() {
    let program = "(define-record-type point (point x y) point? (x x-of) (y y-of set-y!))
                   (let ((p (point 1 2))) (set-y! p (x-of p)) (y-of p))";
    assert_shape(&code("selective", program), &["Record_point 1 (Ref 2)"], &["array"]);
}

const SAMPLES: &[&str] = &[
    "0",
    "3",
    "-7",
    "100000000000000000000",
    "-7/2",
    "2.0",
    "-0.5",
    "+nan.0",
    "1+2i",
    "#\\a",
    "#f",
    "'()",
    "'x",
    "(string #\\b)",
    "(list 1 (list 2))",
    "(vector 1)",
    "(vector 0.5)",
    "(bytevector 1)",
    "car",
];

/// The primitives that `-O` has a typing rule or an inline case for, by their number of arguments.
const INLINED: [&str; 3] = [
    "+ - * / < = min max abs square zero? positive? negative? odd? even? exact inexact floor ceiling round truncate
     sqrt exp sin cos atan gcd lcm not null? pair? list? boolean? symbol? char? string? vector? bytevector? procedure?
     eof-object? exact-integer? number? real? rational? integer? length vector-length string-length bytevector-length
     char->integer integer->char char-alphabetic? char-numeric? char-whitespace? char-upper-case? char-lower-case?
     char-upcase char-downcase char=? symbol->string car cdr cadr caadr",
    "+ - * / = < >= min max quotient remainder modulo floor-quotient gcd eqv? equal? char=? char<? vector-ref
     string-ref bytevector-u8-ref set-car! set-cdr!",
    "+ < char<? vector-set! string-set! bytevector-u8-set!",
];

/// `-O` knows the exact type of a literal, and acts on it. The runtime's functions are the reference.
#[test]
fn inline_primitives_agree_with_the_runtime_on_every_type() {
    let mut calls = vec![];
    for (extra, names) in INLINED.iter().enumerate() {
        for name in names.split_whitespace() {
            for first in SAMPLES {
                let others: Vec<String> = match extra {
                    0 => vec![String::new()],
                    1 => SAMPLES.iter().map(|second| second.to_string()).collect(),
                    _ => ["0 3", "0 #\\c", "-1 'x", "0 256", "#\\a 1", "0 0.5"].map(String::from).to_vec(),
                };
                calls.extend(others.into_iter().map(|others| format!("({name} {first} {others})")));
            }
        }
    }
    // The type test shows what the analysis takes the result to be.
    let line =
        |call: &String| format!("(show (guard (e (#t 'error)) (let ((x {call})) (if (exact-integer? x) (- x) x))))\n");
    let program = format!("(define (show x) (write x) (newline))\n{}", calls.iter().map(line).collect::<String>());
    let [expected, actual] = ["one-pass", "selective"].map(|style| translate(&["run", "--cps", style], &program));
    assert_eq!([expected.lines().count(), actual.lines().count()], [calls.len(); 2]);
    let results = calls.iter().zip(expected.lines().zip(actual.lines()));
    let differences: Vec<_> = results.filter(|(_, (expected, actual))| expected != actual).collect();
    assert!(differences.is_empty(), "{differences:?}");
}

/// Quadratic time would be far past the time-out.
#[test]
fn nested_redexes_are_translated_in_linear_time() {
    let depth: usize = 10_000;
    let in_body = format!("(let ((x (read))) {}x{})", "((lambda (x) ".repeat(depth), ") (cdr x))".repeat(depth));
    let curried = format!(
        "(let ((x (read))) {}x{})",
        "(((lambda (y) (lambda (x) ".repeat(depth / 2),
        ")) 0) (cdr x))".repeat(depth / 2)
    );
    for source in [in_body, curried] {
        assert!(translate(&["-O", "--emit", "cps"], &source).matches("(cdr ").count() >= depth / 2);
    }
}

#[test]
fn the_text_for_a_wide_record_is_linear() {
    let each = |item: fn(usize) -> String| (0..300).map(item).collect::<Vec<String>>().join(" ");
    let (fields, getters) = (each(|i| format!("(f{i} get{i})")), each(|i| format!("get{i}")));
    let source = format!(
        "(define-record-type wide make #f {fields}) (map (lambda (get) (get (apply make (iota 300)))) (list {getters}))"
    );
    let [plain, optimised] = ["one-pass", "selective"].map(|style| translate(&["--cps", style], &source).len());
    assert!(optimised < 2 * plain, "{optimised} against {plain}");
}

#[test]
fn several_values_and_local_records_have_types_of_their_own() {
    let values = "(define (split n) (if (< n 2) (values n #t) (let-values (((m odd) (split (- n 1)))) (values (+ m 1) (not odd)))))
                  (let-values (((m odd) (split 9))) (if odd m 0))";
    assert_shape(function(&code("selective", values), "split"), &["Values_"], &["Int", "STrue", "["]);
    let records = "(define (count n)
                     (define-record-type link (make next) link? (next next))
                     (define (walk chain) (if (link? chain) (+ 1 (walk (next chain))) 0))
                     (do ((i 0 (+ i 1)) (chain #f (make chain))) ((= i n) (walk chain))))
                   (map count '(1 2))";
    assert_shape(&code("selective", records), &["Record_link"], &["record ["]);
}

#[test]
fn the_tests_of_a_case_look_at_a_symbol_once() {
    let source =
        "(define (kind x) (case (car x) ((if) 1) ((let do) 2) ((quote) 3) (else (kind (cdr x))))) (kind (read))";
    assert_eq!(function(&code("selective", source), "kind").matches("Symbol").count(), 1);
}

#[test]
fn lists_of_two_types_do_not_meet_in_append() {
    let source = "(define (up n) (if (= n 0) '() (append (up (- n 1)) (list n))))
                  (define (text n) (if (= n 0) '() (append (text (- n 1)) (list #\\a))))
                  (+ (car (up 3)) (char->integer (car (text 3))))";
    assert_shape(&code("selective", source), &[], &["Cons (Int", "Cons int_", "Cons char_"]);
}
