//! The standard libraries: what they export, and what a program test cannot show of the runtime.

use crate::programs::scheme_files;
use crate::support::{Backend, Ran, STYLES, Sandbox, brack, project};
use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

pub fn words(text: &str) -> BTreeSet<String> {
    let code = text.lines().filter(|line| !line.trim_start().starts_with(';'));
    let separates = |c: char| c.is_whitespace() || "()'".contains(c);
    code.flat_map(|line| line.split(separates)).filter(|word| !word.is_empty()).map(str::to_owned).collect()
}

/// The exports of a library that has one `export`.
pub fn exports(library: &str) -> BTreeSet<String> {
    let text: String = fs::read_to_string(project(&format!("src/stdlib/{}.sld", library.replace(' ', "/")))).unwrap();
    let specs: &str = text.split_once("(export").unwrap().1.split("\n  (").next().unwrap();
    let mut parts = specs.split("(rename ");
    let plain: BTreeSet<String> = words(parts.next().unwrap());
    plain.into_iter().chain(parts.flat_map(|part| words(part.split_once(char::is_whitespace).unwrap().1))).collect()
}

/// Each library of the report, with its names.
fn report() -> Vec<(String, BTreeSet<String>)> {
    let text: String = fs::read_to_string(project("tests/data/r7rs-exports.txt")).unwrap();
    let sections = text.split("\n\n(").skip(1).map(|section| section.split_once(')').unwrap());
    sections.map(|(library, names)| (library.to_owned(), words(names))).collect()
}

/// The names of the libraries under a directory of `src/stdlib`.
pub fn libraries(directory: &Path, prefix: &str) -> Vec<String> {
    let entries = fs::read_dir(directory).unwrap().map(|entry| entry.unwrap().path());
    let names = |path: PathBuf| -> Vec<String> {
        let name: String = format!("{prefix} {}", path.file_stem().unwrap().display());
        let is_library: bool = path.extension().is_some_and(|extension| extension == "sld");
        if path.is_dir() { libraries(&path, &name) } else { Vec::from_iter(is_library.then_some(name)) }
    };
    entries.flat_map(names).collect()
}

#[test]
fn each_library_exports_what_the_report_lists() {
    let listed: Vec<(String, BTreeSet<String>)> = report();
    assert_eq!(listed.len(), 16);
    assert_eq!(libraries(&project("src/stdlib/scheme"), "scheme").len(), 16);
    for (library, names) in listed {
        assert_eq!(exports(&library), names, "({library})");
        assert!(exports("brack script").is_superset(&names), "a script lacks names of ({library})");
    }
}

/// Two bindings of one name would be refused.
#[test]
fn all_libraries_can_be_imported_together() {
    let mut names: Vec<String> = ["rnrs", "srfi 157", "brack marks", "brack script"].map(str::to_owned).into();
    names.extend(libraries(&project("src/stdlib/scheme"), "scheme"));
    names.extend(libraries(&project("src/stdlib/rnrs"), "rnrs"));
    let only = |name: &String| -> String {
        let listed: Vec<String> =
            if name == "brack marks" { vec!["ccm".into()] } else { Vec::from_iter(exports(name)) };
        format!("(only ({name}) {})", listed.join(" "))
    };
    let program: String = format!("(import {}) (display 'all)", names.iter().map(only).collect::<String>());
    assert_eq!(Sandbox::new().brack(&["run", "-e", &program]).success(), "all");
}

#[test]
fn the_test_programs_mention_every_standard_name() {
    let texts = scheme_files(&project("tests")).into_iter().map(|file| fs::read(file).unwrap());
    let mut mentioned: BTreeSet<String> = texts.flat_map(|text| words(&String::from_utf8_lossy(&text))).collect();
    mentioned.extend(words(include_str!("library.rs")));
    let missing: Vec<String> = exports("brack script").difference(&mentioned).cloned().collect();
    assert!(missing.is_empty(), "no test uses {missing:?}");
}

#[test]
fn the_keywords_that_no_program_test_spells_out_work_when_imported() {
    let sandbox = Sandbox::new();
    sandbox.write("part.scm", "'Part");
    let run = |body: &str| sandbox.brack(&["run", "-e", &format!("(import (scheme base) (scheme write)) {body}")]);
    let parts: &str =
        r#"(write (quasiquote (0 (unquote-splicing (list (include "part.scm") (include-ci "part.scm"))))))"#;
    assert_eq!(run(parts).success(), "(0 Part part)");
    run(r#"(syntax-error "not this way")"#).fails(1, &["not this way"]);
}

#[test]
fn every_feature_satisfies_cond_expand() {
    let sandbox = Sandbox::new();
    let features: String = sandbox.brack(&["run", "-e", "(features)"]).success();
    let test: String = format!("(cond-expand ({} 'yes) (else 'no))", features.replacen('(', "(and ", 1));
    assert_eq!(sandbox.brack(&["run", "-e", &test]).success(), "yes\n");
}

#[test]
fn every_way_out_flushes_output_and_gives_its_status() {
    let endings: [(&str, i32, &str); 7] = [
        ("(if #f #f)", 0, "out after"),
        ("(exit)", 0, "out after"),
        ("(exit #f)", 1, "out after"),
        ("(exit 42)", 42, "out after"),
        ("(emergency-exit)", 0, "out"),
        ("(emergency-exit 3)", 3, "out"),
        ("(raise 'oops)", 70, "out"),
    ];
    for (ending, status, stdout) in endings {
        let sandbox = Sandbox::new();
        let program: String = format!(
            r#"(write 'kept (open-output-file "file")) (display "out") (display "err" (current-error-port))
               (dynamic-wind list (lambda () {ending}) (lambda () (display " after")))"#
        );
        let ran: Ran = sandbox.brack(&["run", "-e", &program]);
        assert_eq!((ran.status, &*ran.stdout, &*sandbox.read("file")), (status, stdout, "kept"), "{ending}");
        assert!(ran.stderr.starts_with("err"), "{ran:?}");
    }
}

#[test]
fn output_longer_than_the_buffer_arrives_whole() {
    let program: &str =
        r"(display 1) (display (make-string 20000 #\λ)) (write-u8 50) (display (make-string 20000 #\a))";
    let expected: String = format!("1{}2{}", "λ".repeat(20000), "a".repeat(20000));
    assert!(Sandbox::new().brack(&["run", "-e", program]).success() == expected);
}

#[test]
fn a_program_that_asks_for_no_floating_point_needs_only_cake() {
    let program: PathBuf = project("tests/programs/library/soft-floats.scm");
    for style in STYLES {
        let ran: Ran = Sandbox::new().run(brack(&["--cps", style]).arg(&program), "");
        assert_eq!(ran.stderr, "");
        assert!(!ran.success().contains("Double."));
    }
}

/// Rust is the peer: it writes the shortest digits too, and reads with correct rounding.
#[test]
fn random_doubles_are_read_exactly_and_written_shortest() {
    let mut random = fastrand::Rng::with_seed(7);
    let powers_of_two = (1..2047).step_by(41).map(|exponent: u64| exponent << 52);
    let bits = (0..300).map(|_| random.u64(1..0x7FF << 52)).chain(powers_of_two).chain(1..10);
    let doubles: Vec<f64> = bits.map(f64::from_bits).collect();
    let input: String = doubles.iter().map(|x| format!("{x:.25e}\n")).collect();
    let sandbox = Sandbox::new();
    let program = sandbox.write("echo.scm", "(do ((x (read) (read))) ((eof-object? x)) (write x) (newline))");
    let digits = |text: &str| text.split('e').next().unwrap().replace('.', "").trim_matches('0').to_owned();
    for backend in Backend::present(&Backend::ALL) {
        let output: String = backend.run(&program, "one-pass", input.as_bytes()).unwrap().success();
        assert_eq!(output.lines().count(), doubles.len());
        for (line, x) in output.lines().zip(&doubles) {
            assert_eq!((line.parse::<f64>().unwrap(), digits(line)), (*x, digits(&format!("{x:e}"))), "{backend:?}");
        }
    }
}
