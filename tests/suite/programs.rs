//! Every program under tests/programs and examples, in every style, on every back end that is present.

use crate::support::{Backend, Case, STYLES, check_cases, project};
use std::fs;
use std::path::{Path, PathBuf};

/// The Scheme files under a directory, sorted.
pub fn scheme_files(directory: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<PathBuf> = fs::read_dir(directory).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    let files = paths.into_iter().flat_map(|path| if path.is_dir() { scheme_files(&path) } else { vec![path] });
    files.filter(|path| path.extension().is_some_and(|extension| extension == "scm")).collect()
}

#[test]
fn test_programs_give_their_expected_output() {
    let files: Vec<PathBuf> = scheme_files(&project("tests/programs"));
    let texts: Vec<String> = files
        .iter()
        .flat_map(|file| fs::read_dir(file.parent().unwrap()).unwrap())
        .map(|entry| entry.unwrap().path())
        .collect::<std::collections::BTreeSet<PathBuf>>()
        .into_iter()
        .filter_map(|path| fs::read_to_string(path).ok())
        .collect();
    let mut cases: Vec<Case> = Vec::new();
    for file in &files {
        let quoted: String = format!("{}\"", file.file_name().unwrap().display());
        match Case::load(file) {
            Some(case) => cases.push(case),
            None => assert!(
                texts.iter().any(|text| text.contains(&quoted)),
                "{} has no .out or .err file, and nothing includes it",
                file.display()
            ),
        }
    }
    assert!(!cases.is_empty());
    check_cases(&cases, &STYLES, &Backend::ALL);
}

#[test]
fn examples_give_their_expected_output() {
    let load = |file: &PathBuf| Case::load(file).unwrap_or_else(|| panic!("{} has no .out file", file.display()));
    let cases: Vec<Case> = scheme_files(&project("examples")).iter().map(load).collect();
    assert!(!cases.is_empty());
    check_cases(&cases, &STYLES, &Backend::ALL);
}
