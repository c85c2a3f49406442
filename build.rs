//! Lists the files of the runtime, the standard library and the proofs for the compiler to embed, so that a new file
//! needs no entry here, and the functions of the runtime for the table of primitives to name.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

/// The files in `directory` that have this extension, in order.
fn files_in(directory: &str, extension: &str) -> io::Result<Vec<PathBuf>> {
    let mut paths: Vec<PathBuf> = fs::read_dir(directory)?.map(|entry| Ok(entry?.path())).collect::<io::Result<_>>()?;
    paths.retain(|path| path.extension().is_some_and(|found| found == extension));
    paths.sort();
    Ok(paths)
}

/// The files in `directory` and in all the directories under it.
fn files_under(directory: &Path) -> io::Result<Vec<PathBuf>> {
    let mut paths: Vec<PathBuf> = Vec::new();
    for entry in fs::read_dir(directory)? {
        let path: PathBuf = entry?.path();
        paths.extend(if path.is_dir() { files_under(&path)? } else { vec![path] });
    }
    paths.retain(|path| path.extension().is_some_and(|found| found == "sld" || found == "scm"));
    paths.sort();
    Ok(paths)
}

/// Writes, to `name` in the output directory, a Rust array of each file's path and text.
fn embed(name: &str, paths: &[PathBuf]) -> io::Result<()> {
    let entry =
        |path: &PathBuf| format!("({path:?}, include_str!(concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/\", {path:?}))),");
    write_output(name, &format!("[{}]", paths.iter().map(entry).collect::<String>()))
}

/// Writes, to `name` in the output directory, a Rust constant for each top-level function of these ML files.
fn name_functions(name: &str, paths: &[PathBuf]) -> io::Result<()> {
    let mut constants: String = String::new();
    for path in paths {
        let text: String = fs::read_to_string(path)?;
        let functions = text.lines().filter_map(|line| line.strip_prefix("fun ")?.split(' ').next());
        for function in functions.filter(|function| !function.contains('\'')) {
            constants += &format!("pub const r#{function}: &str = {function:?};\n");
        }
    }
    write_output(name, &constants)
}

fn write_output(name: &str, text: &str) -> io::Result<()> {
    let directory = env::var_os("OUT_DIR").ok_or_else(|| io::Error::other("cargo did not set OUT_DIR"))?;
    fs::write(Path::new(&directory).join(name), text)
}

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=src/stdlib");
    embed("stdlib_files.rs", &files_under(Path::new("src/stdlib"))?)?;
    println!("cargo::rerun-if-changed=proofs");
    embed("proof_files.rs", &files_in("proofs", "v")?)?;
    println!("cargo::rerun-if-changed=src/runtime");
    println!("cargo::rerun-if-changed=prelude.sml");
    let runtime: Vec<PathBuf> = [files_in(".", "sml")?, files_in("src/runtime", "sml")?].concat();
    embed("runtime_files.rs", &runtime)?;
    name_functions("runtime_names.rs", &runtime)
}
