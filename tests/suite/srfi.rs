//! The SRFIs and `(rnrs)`: the names that they go by, and the libraries of the user's that replace them.
//! What their procedures do is tested in `tests/programs/srfi`.

use crate::library::{exports, libraries, words};
use crate::programs::scheme_files;
use crate::support::{Sandbox, project};
use std::collections::BTreeSet;
use std::fs;

fn srfis() -> Vec<String> {
    libraries(&project("src/stdlib/srfi"), "srfi")
}

fn run(sandbox: &Sandbox, program: &str) -> String {
    sandbox.brack(&["run", "-e", program]).success()
}

#[test]
fn the_test_programs_mention_every_exported_name() {
    let texts = scheme_files(&project("tests")).into_iter().map(|file| fs::read(file).unwrap());
    let mentioned: BTreeSet<String> = texts.flat_map(|text| words(&String::from_utf8_lossy(&text))).collect();
    let of_r7rs = libraries(&project("src/stdlib/scheme"), "scheme").into_iter().flat_map(|library| exports(&library));
    let covered: BTreeSet<String> = mentioned.into_iter().chain(of_r7rs).collect();
    for library in srfis().into_iter().chain(libraries(&project("src/stdlib/rnrs"), "rnrs")) {
        let missing: Vec<String> = exports(&library).difference(&covered).cloned().collect();
        assert!(missing.is_empty(), "no test uses {missing:?} of ({library})");
    }
}

#[test]
fn rnrs_has_the_names_of_its_parts() {
    let whole: BTreeSet<String> = exports("rnrs");
    for part in libraries(&project("src/stdlib/rnrs"), "rnrs").into_iter().filter(|part| part != "rnrs eval") {
        assert_eq!(exports(&part).difference(&whole).collect::<Vec<_>>(), [""; 0], "({part})");
    }
}

#[test]
fn each_srfi_is_a_feature_and_has_its_r6rs_names() {
    let sandbox = Sandbox::new();
    let features: BTreeSet<String> = words(&run(&sandbox, "(features)"));
    let mut requirements: String = String::new();
    for library in srfis() {
        let number: &str = library.strip_prefix("srfi ").unwrap();
        assert!(features.contains(&format!("srfi-{number}")), "(features) lacks SRFI {number}");
        requirements += &format!("(library ({library})) (library (srfi :{number})) (library (srfi :{number} name))");
    }
    let absent: &str = "(not (or srfi-999 srfi-1/folds (library (srfi :999)) (library (scheme ephemeron))))";
    assert_eq!(run(&sandbox, &format!("(cond-expand ((and {requirements} {absent}) 'yes) (else 'no))")), "yes\n");
}

#[test]
fn the_other_names_of_a_library_give_the_same_bindings() {
    let cases: [(&str, u32, &str); 13] = [
        ("scheme bitwise", 151, "bit-field"),
        ("scheme box", 111, "unbox"),
        ("scheme charset", 14, "char-set"),
        ("scheme comparator", 128, "=?"),
        ("scheme generator", 158, "gmap"),
        ("scheme hash-table", 125, "hash-table"),
        ("scheme list", 1, "fold"),
        ("scheme sort", 132, "list-sort"),
        ("scheme stream", 41, "stream-car"),
        ("scheme vector", 133, "vector-fold"),
        ("srfi :1", 1, "fold"),
        ("srfi :1 lists", 1, "fold"),
        ("srfi srfi-1", 1, "fold"),
    ];
    for (other, number, name) in cases {
        let imports: String = format!("(scheme base) (scheme write) (prefix ({other}) other-) (srfi {number})");
        assert_eq!(run(&Sandbox::new(), &format!("(import {imports}) (write (eq? {name} other-{name}))")), "#t");
    }
}

#[test]
fn a_users_library_wins_and_ours_go_on_using_one_another() {
    let sandbox = Sandbox::new();
    let library = |name: &str, import: &str, body: &str| {
        let text: String = format!("(define-library ({name}) (import (scheme base) {import}) {body})");
        sandbox.write(&format!("{}.sld", name.replace(' ', "/")), &text);
    };
    library("srfi 1", "", "(export any) (begin (define any 'mine))");
    library("srfi 8", "(srfi :8)", "(export receive extra) (begin (define extra 'more))");
    library("scheme sort", "", "(export list-sort) (begin (define list-sort 'own))");
    library("scheme write", "", "(export)");
    let program: &str = "(import (scheme base) (scheme write) (srfi 1) (prefix (srfi :1 lists) r6-) (srfi 8)
                                 (scheme sort) (only (rnrs lists) exists))
                         (write (list any r6-any (receive all extra all) list-sort (exists odd? '(1))))";
    assert_eq!(run(&sandbox, program), "(mine mine (more) own #t)");
}

#[test]
fn only_a_program_that_hashes_stamps_its_records() {
    let core = |body: &str| {
        let program: String = format!("(import (rnrs)) (define-record-type point (fields x)) (make-point 1) {body}");
        Sandbox::new().brack(&["--emit", "core", "-e", &program]).success()
    };
    assert!(!core("(list-sort < '())").contains("stamp"));
    assert!(core("(make-eq-hashtable)").contains("stamp"));
}
