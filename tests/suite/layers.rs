//! Imports go one way: each module of the crate names only those before it in these lists.

use crate::support::project;
use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

const TOP_LEVEL: &str = "deep graph span diagnostic limits reader core expand term analysis optimise represent cps \
    typed ml lower machine pipeline api check certify teach toolchain cli testing fuzzing";

const WITHIN_ML: &str = "tree walk build operators syntax platform linked typing order link reshape print eval tests";

/// What `ml` exports under a name that is not that of the part which defines it.
const FROM_ML: [(&str, &str); 5] = [
    ("Platform", "platform"),
    ("Linked", "linked"),
    ("Needs", "linked"),
    ("type_errors", "typing"),
    ("PrintOptions", "print"),
];

fn rust_files(path: &Path) -> Vec<PathBuf> {
    match fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| rust_files(&entry.unwrap().path())).collect(),
        Err(_) => Vec::from_iter(path.extension().is_some_and(|extension| extension == "rs").then(|| path.into())),
    }
}

/// The names that directly follow `prefix` in the code of `text`, alone or in braces.
fn names_after(text: &str, prefix: &str) -> BTreeSet<String> {
    let code: String = text.lines().filter(|line| !line.trim_start().starts_with("//")).collect();
    let word = |text: &str| text.trim_start().chars().take_while(|&c| c.is_alphanumeric() || c == '_').collect();
    let mut names: BTreeSet<String> = BTreeSet::new();
    for rest in code.split(prefix).skip(1) {
        names.insert(word(rest));
        let mut depth: usize = 0;
        for (at, next) in rest.char_indices() {
            depth = depth + usize::from(next == '{') - usize::from(next == '}' && depth > 0);
            match (depth, next) {
                (0, _) => break,
                (1, '{' | ',') => _ = names.insert(word(&rest[at + 1..])),
                _ => {}
            }
        }
    }
    names
}

/// Each place where a module under `directory`, whose path is `prefix`, names one that comes later in `order`.
fn backward_imports(directory: &str, prefix: &str, order: &str) -> Vec<String> {
    let (root, order): (PathBuf, Vec<&str>) = (project(directory), order.split_whitespace().collect());
    let mut faults: Vec<String> = Vec::new();
    for file in rust_files(&root) {
        let path: PathBuf = file.strip_prefix(&root).unwrap().with_extension("");
        let parts: Vec<&str> = path.iter().map(|part| part.to_str().unwrap()).filter(|part| *part != "mod").collect();
        let Some(&module) = parts.first().filter(|module| !["lib", "main"].contains(module)) else { continue };
        let own: usize =
            order.iter().position(|name| *name == module).unwrap_or_else(|| panic!("{module} is unlisted"));
        let text: String = fs::read_to_string(&file).unwrap();
        let relative: BTreeSet<String> = names_after(&text, &format!("use {}", "super::".repeat(parts.len())));
        for name in names_after(&text, prefix).union(&relative) {
            let name: &str = FROM_ML.iter().find(|(export, _)| export == name).map_or(name, |(_, part)| part);
            if order[own + 1..].contains(&name) {
                faults.push(format!("{} imports {name}", path.display()));
            }
        }
    }
    faults
}

#[test]
fn modules_import_only_from_those_before_them() {
    assert_eq!(backward_imports("src", "crate::", TOP_LEVEL), [""; 0]);
    assert_eq!(backward_imports("src/ml", "crate::ml::", WITHIN_ML), [""; 0]);
}

#[test]
fn an_import_from_a_later_module_is_found() {
    let faults: Vec<String> =
        backward_imports("src", "crate::", &TOP_LEVEL.replace("analysis optimise", "optimise analysis"));
    assert!(faults.contains(&"optimise/prune imports analysis".to_owned()), "{faults:?}");
}
