//! Runs random programs outside this process: as executables from a real back end, and on Chez Scheme.

use crate::check::DIED;
use crate::check::Observation;
use crate::cps::Style;
use crate::ml::eval::Outcome;
use crate::pipeline;
use crate::testing::script::Script;
use crate::toolchain::{Backend, CakePaths, Compiler, Memory, Settings};
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::time::Duration;

/// The compiler, or why there is none.
pub fn compiler(backend: Backend) -> Result<Compiler, String> {
    let memory = Memory { heap: Some(64), stack: Some(64) };
    let cake = CakePaths { cake: None, basis_ffi: None };
    Compiler::find(backend, Settings { cake, memory, keep: None, timeout: Duration::from_secs(900) })
        .map_err(|error| error.0)
}

fn run(program: impl AsRef<OsStr>, args: &[&OsStr]) -> Output {
    Command::new("timeout").arg("60").arg(program).args(args).output().expect("timeout is installed")
}

pub fn native(script: &Script, style: Style, compiler: &Compiler) -> Observation {
    let linked = pipeline::compile_executable(&script.program, &script.sources, style, compiler.platform());
    match compiler.build(linked) {
        Ok(executable) => {
            let Output { status, stdout, stderr } = run(executable.path(), &[]);
            let end =
                status.code().map_or_else(|| Outcome::Stuck(status.to_string()), |code| Outcome::Exit(code as u8));
            Observation::new(stdout, &stderr, end, &script.sources)
        }
        Err(error) => Observation { output: Vec::new(), errors: String::new(), end: Outcome::Stuck(error.0) },
    }
}

pub fn chez() -> Result<PathBuf, String> {
    ["chezscheme", "chez", "scheme"].iter().find_map(|name| which::which(name).ok()).ok_or("it is not installed".into())
}

/// What each program writes on Chez, and whether it ends in an error. The words of errors are not compared.
pub fn peer(programs: &[&str], chez: &Path) -> Vec<Observation> {
    let directory = tempfile::tempdir().unwrap();
    let (driver, batch) = (directory.path().join("peer.ss"), directory.path().join("programs"));
    std::fs::write(&driver, include_str!("peer.ss")).unwrap();
    std::fs::write(&batch, programs.iter().map(|text| format!("({text})\n")).collect::<String>()).unwrap();
    let output: Output = run(chez, &["--script".as_ref(), driver.as_ref(), batch.as_ref()]);
    let mut fields = output.stdout.split(|&byte| byte == 0);
    let mut next = || {
        let (written, end) = match (fields.next(), fields.next()) {
            (Some(written), Some(b"value")) => (written, Outcome::Exit(0)),
            (Some(written), Some(b"error")) => (written, Outcome::Exit(DIED)),
            _ => (&[][..], Outcome::Stuck(String::from_utf8_lossy(&output.stderr).into_owned())),
        };
        Observation { output: written.into(), errors: String::new(), end }
    };
    programs.iter().map(|_| next()).collect()
}
