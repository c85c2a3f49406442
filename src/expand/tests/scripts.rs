//! What a script assumes, what `load` leaves of a second definition, and when an unbound name is an error.

use super::{Files, translate, user_text};
use crate::core::Program;
use crate::expand::syntax::Forest;
use crate::expand::{Expander, Options, expand};
use crate::span::Sources;
use std::io::ErrorKind;
use std::path::Path;

/// The program that loads `file` as "f.scm", on one line.
#[track_caller]
fn loading(file: &str, source: &str) -> String {
    let files: Files = &[("f.scm", file)];
    let (program, messages): (Option<Program>, String) = translate(source.as_bytes(), files, false);
    user_text(&program.unwrap_or_else(|| panic!("{messages}")))
}

/// The first line of each message.
fn headlines(source: &str) -> Vec<String> {
    let (_, messages) = translate(source.as_bytes(), &[], false);
    messages.lines().filter(|line| line.starts_with(['e', 'w'])).map(str::to_owned).collect()
}

fn with_no_files<T>(work: impl FnOnce(&Options) -> T) -> T {
    let read_file = |_: &Path| Err(ErrorKind::NotFound.into());
    work(&Options { directory: None, include_dirs: Vec::new(), allow_free: false, read_file: &read_file })
}

#[test]
fn a_library_of_assumed_names_is_read_only_for_a_script_that_uses_it() {
    let read = |source: &str| {
        let mut sources: Sources = Sources::default();
        with_no_files(|options| expand("test.scm", source.as_bytes(), options, &mut sources)).unwrap();
        let names = sources.files().iter().filter_map(|file| file.name.strip_prefix("<standard>/brack/"));
        names.filter(|name| name.starts_with("script/") || *name == "assumed.sld").collect::<Vec<&str>>().join(" ")
    };
    assert_eq!(read("(define (f) (sort (g))) (define (g) 1) (define (sort x) x) (f)"), "");
    assert_eq!(read("(printf \"~a\" 1)"), "assumed.sld script/format.sld");
}

#[test]
fn no_assumed_name_is_hidden_by_one_that_a_script_imports() {
    with_no_files(|options| {
        let (forest, mut sources): (Forest, Sources) = Default::default();
        let mut expander: Expander = Expander::new(&forest, options, &mut sources);
        let all = expander.all_script_names().unwrap();
        let mut names: Vec<&str> = all.iter().map(|(ident, _)| &**expander.names.name(*ident)).collect();
        names.sort_unstable();
        assert!(names.contains(&"printf"));
        assert_eq!(names.windows(2).find(|pair| pair[0] == pair[1]), None);
    });
}

#[test]
fn a_second_load_assigns_only_what_it_must() {
    let twice: &str = r#"(load "f.scm") (load "./f.scm") (f)"#;
    let used_between: &str = r#"(load "f.scm") (f) (load "./f.scm") (f)"#;
    assert_eq!(loading("(define n 1) (define (f) n)", twice), "(define n 1) (define (f) n) (f)");
    assert_eq!(loading("(define (f) (let ((x 1)) x))", used_between), "(define (f) (let ((x 1)) x)) (f) (f)");
    assert_eq!(loading("(define (f) 1)", r#"(load "f.scm") (define (f) 2) (f)"#), "(define (f) 2) (f)");
    for file in ["(define (f) '(1))", "(define (f) (set! f car))", "(define f (begin (newline) list))"] {
        assert!(loading(file, used_between).contains(") (f) (set! f "), "{file}");
    }
    let macro_changes: &str = r#"(define-syntax m (syntax-rules () ((_) 1))) (load "f.scm") (f)
                                 (define-syntax m (syntax-rules () ((_) 2))) (load "f.scm") (f)"#;
    assert_eq!(loading("(define (f) (m))", macro_changes), "(define (f) 1) (f) (set! f (lambda () 2)) (f)");
}

#[test]
fn an_unbound_name_is_an_error_only_where_the_rules_say() {
    let (error, warning): (&str, &str) = ("error: `x` is not defined", "warning: `x` is not defined");
    for (source, in_script, in_program) in [
        ("x", error, error),
        ("(define unused (let ((y 1)) (x y)))", error, error),
        ("(let loop () (set! x 1))", error, error),
        ("(define (f) x) x", error, error),
        ("(define (f) x)", warning, warning),
        ("(define (f) (g)) (define (g) (f) (set! x 1))", warning, warning),
        ("(define table (list (lambda () x)))", warning, warning),
        ("(define (f) 1) (define (f) x)", warning, warning),
        ("(define (f) x) (define (g) (f)) (g)", warning, error),
        ("(define (f) x) (define unused (f))", warning, error),
        ("(define (f) x) (define (g) x) (list g)", warning, error),
        ("(map (lambda (y) x) '())", warning, error),
    ] {
        assert_eq!(headlines(source), [in_script], "{source}");
        assert_eq!(headlines(&format!("(import (scheme base)) {source}")), [in_program], "{source}");
    }
    let library: &str = "(define-library (a) (export f) (import (scheme base)) (begin (define (f) x)))";
    assert_eq!(headlines(library), [warning]);
    assert_eq!(headlines(&format!("{library} (import (a))")), [warning]);
    assert_eq!(headlines(&format!("{library} (import (a)) (f)")), [error]);
    assert_eq!(headlines("(define (f) (list time))"), ["warning: `time` is not defined"]);
}

#[test]
fn a_program_with_imports_assumes_nothing() {
    assert_eq!(headlines("(import (scheme base)) (printf \"\")"), ["error: `printf` is not defined"]);
}

#[test]
fn many_warnings_become_one_list() {
    let names: Vec<String> = (0..500).map(|n| format!("name-{n}")).collect();
    let lines: Vec<String> = headlines(&format!("(define (f) {})", names.join(" ")));
    assert_eq!(lines.len(), 5);
    assert!(lines[4].starts_with("warning: 496 more names are not defined: `name-4`, `name-5`, "));
    assert!(lines[4].ends_with("`name-23`, ..."));
}
