//! What forms expand to, and what is linked in with them.

use super::{expanded, translate, user_text};
use crate::core::{Expr, ExprKind, Program, Var};
use crate::expand::features::FEATURES;
use crate::expand::files::standard_files;
use crate::expand::libraries::LibraryName;
use crate::expand::syntax::Forest;
use crate::expand::{Expander, Options};
use crate::span::Sources;
use std::io::ErrorKind;

#[track_caller]
fn assert_expands(source: &str, expected: &str) {
    assert_eq!(user_text(&expanded(source)), expected);
}

fn library_definition<'p>(program: &'p Program, name: &str) -> Option<&'p Expr> {
    let named = |var: Option<Var>| var.is_some_and(|var| &*program.vars[var].name == name);
    program.library.iter().find(|binding| named(binding.var)).map(|binding| &binding.init)
}

#[test]
fn derived_forms_expand_plainly() {
    assert_expands("(let loop ((i a)) (loop i))", "(letrec ((loop (lambda (i) (loop i)))) (loop a))");
    assert_expands("(let* ((x a) (x x)) x)", "(let ((x a)) (let ((x_2 x)) x_2))");
    assert_expands("(and a b c)", "(if a (if b c #f) #f)");
    assert_expands("(or a (f) c)", "(if a a (let ((value (f))) (if value value c)))");
    assert_expands("(cond (a b c) (d => e))", "(if a (begin b c) (let ((value d)) (if value (e value))))");
    assert_expands("(case a ((1 x) b) (else c))", "(let ((key a)) (if (if (eqv? key 1) #t (eqv? key 'x)) b c))");
    assert_expands(
        "(do ((i a (f i)) (j b)) (c) d)",
        "(letrec ((loop (lambda (i j) (if c (if #f #f) (begin d (loop (f i) j)))))) (loop a b))",
    );
    assert_expands("`(a ,b) `(,@a ,b c) `(a (b))", "(list 'a b) (append a (cons b '(c))) '(a (b))");
    assert_expands("(lambda () (define x a) b (define y c) d)", "(lambda () (define x a) b (define y c) d)");
}

#[test]
fn a_standard_name_is_assigned_only_if_it_might_be_used_early() {
    assert_expands(
        "(define (f) (square 2)) (define (square x) x) (f)",
        "(define (f) (square 2)) (define (square x) x) (f)",
    );
    assert_expands(
        "(define (f) (car a)) (f) (define (car x) x) (f)",
        "(define car_2 car) (define (f) (car_2 a)) (f) (set! car_2 (lambda (x) x)) (f)",
    );
    assert_expands("(car a) (set! car cdr)", "(define car_2 car) (car_2 a) (set! car_2 cdr)");
}

#[test]
fn only_what_is_reached_is_linked() {
    assert!(expanded("(call/cc (lambda (k) (+ 1 (k 2))))").library.is_empty());
    assert!(library_definition(&expanded("(call/cc f) (dynamic-wind a b c)"), "travel").is_some());
    assert!(library_definition(&expanded("(define (dynamic-wind) 1) (call/cc f)"), "travel").is_none());
    let clauses = |source: &str| match library_definition(&expanded(source), "make-parameter").map(|init| &init.kind) {
        Some(ExprKind::Lambda(lambda)) => lambda.clauses.len(),
        _ => 0,
    };
    assert_eq!(["1", "(make-parameter 1)", "(f make-parameter)"].map(clauses), [0, 1, 2]);
}

#[test]
fn constants_have_their_own_labels() {
    assert_expands("(f '#5=(a . #5#) '(#5# #5#))", "(f '#0=(a . #0#) '(#0=(a . #0#) #0#))");
}

#[test]
fn only_a_file_without_imports_is_a_script() {
    let sources = ["", "(import (scheme base))", "(cond-expand (r7rs (import (scheme base))))"];
    assert_eq!(sources.map(|source| expanded(source).script), [true, false, false]);
}

#[test]
fn cond_expand_and_the_features_procedure_agree() {
    let program: Program = expanded("(features)");
    let mut listed: Vec<String> = Vec::new();
    library_definition(&program, "features").unwrap().for_each_node(|expr| {
        if let ExprKind::Constant(crate::core::Constant::Datum(datum)) = &expr.kind {
            listed.push(datum.to_string());
        }
    });
    listed.retain(|feature| !feature.starts_with("srfi-"));
    assert_eq!(listed, FEATURES);
}

#[test]
fn libraries_and_included_files_are_found() {
    let files = [
        ("a/1.sld", "(define-library (a 1) (include-library-declarations \"declarations.scm\"))"),
        ("a/declarations.scm", "(export (rename x y)) (import (scheme base)) (include-ci \"body.scm\")"),
        ("a/body.scm", "(DEFINE X 'Five)"),
    ];
    let (program, messages) = translate(b"(import (prefix (a 1 (6)) p-)) p-y", &files, false);
    assert_eq!(program.as_ref().map(user_text).as_deref(), Some("(define x 'five) x"), "{messages}");
}

/// Definitions are expanded only when a program reaches them, so nothing else would find a slip in one.
#[test]
fn the_whole_standard_library_expands() {
    let read_file = |_: &std::path::Path| Err(ErrorKind::NotFound.into());
    let options = Options { directory: None, include_dirs: Vec::new(), allow_free: false, read_file: &read_file };
    let (forest, mut sources): (Forest, Sources) = Default::default();
    let mut expander: Expander = Expander::new(&forest, &options, &mut sources);
    for path in standard_files().filter_map(|(path, _)| path.strip_suffix(".sld")) {
        let outcome = expander.standard_library(&LibraryName::from_path(path));
        expander.diagnostics.extend(outcome.err());
    }
    let definitions: Vec<Var> = expander.linker.pending();
    assert!(!definitions.is_empty());
    for var in definitions {
        let outcome = expander.definition(var);
        expander.diagnostics.extend(outcome.err());
    }
    assert!(
        expander.diagnostics.is_empty(),
        "{}",
        crate::diagnostic::render(&expander.diagnostics, expander.sources, false)
    );
}
