//! Where `load` looks, `--deny-warnings`, and that every name of our own that a script assumes is tested.

use crate::library::words;
use crate::programs::scheme_files;
use crate::support::{Ran, Sandbox, project};
use std::collections::BTreeSet;
use std::fs;

#[test]
fn load_looks_beside_the_file_then_here_then_under_each_directory_then_beside_the_program() {
    let sandbox = Sandbox::new();
    sandbox.write("program/main.scm", r#"(load "parts/outer.scm")"#);
    sandbox.write("program/parts/outer.scm", r#"(load "inner.scm") 'not-written"#);
    for directory in ["program", "extra", ".", "program/parts"] {
        sandbox.write(&format!("{directory}/inner.scm"), format!("(display {directory:?})"));
        assert_eq!(sandbox.brack(&["run", "-I", "extra", "program/main.scm"]).success(), directory);
    }
}

#[test]
fn errors_name_the_loaded_file_and_an_output_does_not_replace_it() {
    let sandbox = Sandbox::new();
    sandbox.write("bad.scm", "\n(if)");
    sandbox.brack(&["-e", r#"(load "bad.scm")"#]).fails(1, &["bad.scm:2:1"]);
    sandbox.write("parts/fails.scm", "\n(define (f x) (car x))\n(define (g) (h))");
    for style in ["one-pass", "selective"] {
        let run = |call: &str| sandbox.brack(&["run", "--cps", style, "-e", &format!("(load \"parts/fails\") {call}")]);
        run("(f 1)").fails(70, &["Error: parts/fails.scm:2: car: "]);
        run("(g)").fails(70, &["Error: parts/fails.scm:3: unbound variable: h"]);
    }
    sandbox.write("good.scm", "1");
    assert_ne!(sandbox.brack(&["-e", r#"(load "good.scm")"#, "-o", "good.scm"]).status, 0);
    assert_eq!(sandbox.read("good.scm"), "1");
}

#[test]
fn deny_warnings_makes_each_kind_of_warning_an_error() {
    let sandbox = Sandbox::new();
    for (source, message) in [("(define (f) (g))", "`g` is not defined"), ("(lambda () (car))", "`car` takes 1")] {
        let ran: Ran = sandbox.brack(&["-e", source]);
        assert!(ran.status == 0 && ran.stderr.contains(&format!("warning: {message}")), "{ran:?}");
        for command in [&[][..], &["run"], &["check"]] {
            let ran: Ran = sandbox.brack(&[command, &["--deny-warnings", "-e", source]].concat());
            ran.fails(1, &[&format!("error: {message}"), "--deny-warnings"]);
        }
    }
    assert_eq!(sandbox.brack(&["run", "--deny-warnings", "-e", "1"]).success(), "1\n");
}

#[test]
fn printing_and_random_integers_need_no_floating_point() {
    let text: String = Sandbox::new().brack(&["-e", r#"(printf "~a~%" (random 6)) (pretty-print 1)"#]).success();
    assert!(!text.contains("Double."));
}

#[test]
fn the_test_programs_mention_every_assumed_name() {
    let texts = scheme_files(&project("tests")).into_iter().map(|file| fs::read(file).unwrap());
    let mentioned: BTreeSet<String> = texts.flat_map(|text| words(&String::from_utf8_lossy(&text))).collect();
    let index: String = fs::read_to_string(project("src/stdlib/brack/assumed.sld")).unwrap();
    let names = index.split("(only (").skip(1).flat_map(|set| words(set.split_once(')').unwrap().1));
    let missing: Vec<String> = names.filter(|name| !mentioned.contains(name)).collect();
    assert!(missing.is_empty(), "no test uses {missing:?}");
}
