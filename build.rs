//! Lists the files of the runtime and of the standard library for the compiler to embed, so that a new file needs no entry anywhere.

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
    let directory = env::var_os("OUT_DIR").ok_or_else(|| io::Error::other("cargo did not set OUT_DIR"))?;
    fs::write(Path::new(&directory).join(name), format!("[{}]", paths.iter().map(entry).collect::<String>()))
}

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=src/stdlib");
    embed("stdlib_files.rs", &files_under(Path::new("src/stdlib"))?)?;
    println!("cargo::rerun-if-changed=src/runtime");
    embed("runtime_files.rs", &[files_in(".", "sml")?, files_in("src/runtime", "sml")?].concat())
}
