//! `eval` and `load`. A program that reaches them is large, so these stand apart from tests/programs, and only the
//! embedded evaluator runs each in every style.

use crate::programs::scheme_files;
use crate::support::{Backend, Case, Ran, STYLES, Sandbox, brack, check_cases, project, run};
use std::fs;
use std::path::PathBuf;

/// The programs under `literal` quote all that they evaluate, and those under `open` read it.
fn cases(directory: &str) -> Vec<Case> {
    let files: Vec<PathBuf> = scheme_files(&project("tests/eval").join(directory));
    assert!(!files.is_empty());
    files.iter().map(|file| Case::load(file).unwrap()).collect()
}

#[test]
fn quoted_forms_are_evaluated() {
    check_cases(&cases("literal"), &STYLES, &[Backend::Embedded]);
    check_cases(&cases("literal"), &["selective"], &Backend::NATIVE);
}

#[test]
fn forms_that_are_read_are_evaluated() {
    check_cases(&cases("open"), &["one-pass", "selective"], &[Backend::Embedded]);
}

#[test]
#[ignore = "takes minutes"]
fn eval_works_in_every_style_on_every_back_end() {
    check_cases(&cases(""), &STYLES, &Backend::ALL);
}

/// Holds the expander in Scheme to the one in Rust. The REPL evaluates each form of a file as it comes.
#[test]
fn both_expanders_pass_the_tests_of_syntax() {
    let directory: PathBuf = project("tests/programs/syntax");
    let cases: Vec<Case> = scheme_files(&directory).iter().filter_map(|file| Case::load(file)).collect();
    assert!(cases.len() >= 6);
    // One test needs `...` to be unbound, and at the prompt it never is.
    for case in cases.into_iter().filter(|case| !case.path.ends_with("unbound-ellipsis-is-plain.scm")) {
        let mut text: String = fs::read_to_string(&case.path).unwrap();
        // Unlike a translated file, a REPL writes every value, and cannot know of a definition that is yet to come.
        text = text.replace("\n'a-program-does-not-write-its-value", "");
        text = text.replace("(define (check) (assert #f))", "(define assert #f) (define (check) (assert #f))");
        let ran: Ran = run(brack(&["repl"]).current_dir(&directory), text);
        assert_eq!((ran.stdout, ran.stderr), (case.stdout, String::new()), "{}", case.path.display());
    }
}

#[test]
fn a_program_links_only_what_it_can_name() {
    let core = |program: &str| Sandbox::new().brack(&["--emit", "core", "-e", program]).success();
    assert!(!core("(define (unused x) (eval x)) 1").contains("run-forms"));
    let quoted: String = core("(eval '(vector-map - #(1)))");
    assert!(quoted.contains("run-forms") && quoted.contains("vector-map") && !quoted.contains("string-map"));
    let read: String = core("(eval (read) (environment '(scheme cxr)))");
    assert!(read.contains("cadadr") && !read.contains("string-map"));
}

#[test]
fn a_name_that_evaluated_code_cannot_define_is_still_an_error() {
    Sandbox::new().brack(&["-e", "(eval '(define a 1)) (list a bee)"]).fails(1, &["`bee` is not defined"]);
}

#[test]
fn evaluated_tail_calls_run_in_constant_space() {
    let program: &str = "
        (define (compiled n) (eval `(down ,n)))
        (eval '(define (down n)
                 (cond ((= n 0) 'done)
                       ((= 0 (modulo n 20)) (compiled (- n 1)))
                       (else (let ((m (- n 1))) (and #t (or #f (when #t (case 1 ((1) (apply down (list m))))))))))))
        (compiled 50000)";
    for style in ["one-pass", "selective"] {
        assert_eq!(Sandbox::new().brack(&["run", "--cps", style, "--heap", "1", "-e", program]).success(), "done\n");
    }
}

#[test]
fn an_expansion_that_never_ends_is_an_error() {
    let program: &str = "(eval '(letrec-syntax ((m (syntax-rules () ((_) (m))))) (m)))";
    Sandbox::new().brack(&["run", "-e", program]).fails(70, &["never ends"]);
}
