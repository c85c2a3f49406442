//! Runs a test program on each target that is installed, by the plain pipeline.

use crate::ml::eval::{self, Host, Limits, Outcome};
use crate::ml::{C_FILE, DOUBLE_STAND_IN, Entry, Linked, Needs, Platform, PrintOptions, print, reshape, type_errors};
use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use tempfile::TempDir;

pub const INPUT: &[u8] = b"input";

pub fn text(linked: &Linked) -> String {
    print(reshaped(linked), &PrintOptions { prelude: true, entry: Entry::Run })
}

/// As the pipeline leaves it.
fn reshaped(linked: &Linked) -> Linked {
    let mut linked: Linked = linked.clone();
    reshape(&mut linked);
    if linked.is_closed() {
        assert_eq!(type_errors(&linked), [""; 0]);
    }
    linked
}

pub fn evaluate(linked: &Linked, limits: Limits) -> (Outcome, String) {
    let mut stdout: Vec<u8> = Vec::new();
    let mut host: Host =
        Host { stdin: &mut { INPUT }, stdout: &mut stdout, stderr: &mut Vec::new(), args: vec![b"test".into()] };
    (eval::run(&reshaped(linked), &mut host, limits), String::from_utf8_lossy(&stdout).into_owned())
}

/// Says so, past the capture of test output, if the tool is absent.
fn find(name: &str) -> Option<PathBuf> {
    let chosen = std::env::var_os("CAKE").filter(|_| name == "cake");
    let found: Option<PathBuf> =
        which::which(chosen.unwrap_or(name.into())).map(|path| path.canonicalize().unwrap_or(path)).ok();
    if found.is_none() {
        writeln!(std::io::stderr(), "not run: {name} is not installed").unwrap();
    }
    found
}

fn run(directory: &Path, program: impl AsRef<Path>, args: &[&str], stdin: &[u8]) -> String {
    std::fs::write(directory.join("stdin"), stdin).unwrap();
    // A compiler that has gone exponential fails the test by using up its processor time.
    let mut command: Command = Command::new("sh");
    command
        .args(["-c", "ulimit -t 60; exec \"$@\"", "sh"])
        .arg(program.as_ref())
        .args(args)
        .current_dir(directory)
        .env("BRACK_TEST", "a=b");
    let output: Output = command.stdin(File::open(directory.join("stdin")).unwrap()).output().unwrap();
    let stdout: String = String::from_utf8_lossy(&output.stdout).into_owned();
    assert!(output.status.success(), "{:?}: {stdout}{}", program.as_ref(), String::from_utf8_lossy(&output.stderr));
    stdout
}

fn on_cake(linked: &Linked, directory: &Path) -> Option<String> {
    let cake: PathBuf = find("cake")?;
    let Needs { c_file, double, .. } = linked.needs();
    let stand_in: bool = double && !run(directory, &cake, &["--types"], b"").contains("Double.");
    let source: String = [if stand_in { DOUBLE_STAND_IN } else { "" }, &text(linked)].concat();
    std::fs::write(directory.join("test.S"), run(directory, &cake, &[], source.as_bytes())).unwrap();
    std::fs::write(directory.join("ours.c"), if c_file || stand_in { C_FILE } else { "" }).unwrap();
    let basis: PathBuf = cake.with_file_name("basis_ffi.c");
    run(directory, "cc", &["-no-pie", "-o", "test", "test.S", "ours.c", basis.to_str()?, "-lm"], b"");
    Some(run(directory, directory.join("test"), &[], INPUT))
}

/// Asserts that the program prints `expected` on `cake`, Poly/ML and SML/NJ.
pub fn assert_compiled_output(link: impl Fn(Platform) -> Linked, expected: &str) {
    let directory: TempDir = TempDir::new().unwrap();
    let directory: &Path = directory.path();
    std::fs::write(directory.join("test.sml"), text(&link(Platform::Sml))).unwrap();
    if let Some(poly) = find("poly") {
        assert_eq!(run(directory, poly, &["--script", "test.sml"], INPUT), expected, "on Poly/ML");
    }
    if find("sml").is_some() {
        // SML/NJ reports each declaration on the standard output, and the program's own lines come last.
        let output: String = run(directory, "sml", &["test.sml"], INPUT);
        let is_clean: bool = !output.contains("wrong: ") && !output.contains("Warning: match");
        assert!(is_clean && output.ends_with(expected), "on SML/NJ: {output}");
    }
    if let Some(output) = on_cake(&link(Platform::CakeMl), directory) {
        assert_eq!(output, expected, "on cake");
    }
}

/// Asserts that the program prints `expected` on the evaluator as well.
pub fn assert_output(link: impl Fn(Platform) -> Linked, expected: &str) {
    assert_eq!(evaluate(&link(Platform::Embedded), Limits::default()), (Outcome::Exit(0), expected.into()));
    assert_compiled_output(link, expected);
}
