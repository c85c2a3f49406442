//! What the tests share: running the command, the back ends, and programs with their expected output.
//!
//! These variables narrow or tighten a run. Each is a list with commas.
//!
//! | Variable | Effect |
//! | --- | --- |
//! | `BRACK_REQUIRE` | Back ends and other tools whose absence is a failure |
//! | `BRACK_BACKENDS` | The only back ends to try: `embedded`, `polyml`, `smlnj`, `cake` |
//! | `BRACK_STYLES` | The only styles to try |
//! | `BRACK_ONLY` | The only programs to run: those whose path contains one of these |

mod backend;
mod browser;
mod case;
mod process;

pub use backend::Backend;
pub use browser::Browser;
pub use case::{Case, check_cases, in_parallel};
pub use process::{Ran, Sandbox, Started, run};

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Command;

pub const STYLES: [&str; 4] = ["plotkin", "brack", "one-pass", "selective"];

pub const BINARY: &str = env!("CARGO_BIN_EXE_brack-to-cake");

/// The command under test, with these arguments.
pub fn brack(arguments: &[&str]) -> Command {
    let mut command = Command::new(BINARY);
    command.args(arguments).env_remove("CLICOLOR_FORCE").env_remove("NO_COLOR").env_remove("COLUMNS");
    command
}

/// A path within the project.
pub fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The items of one of the variables above, if it is set.
pub fn setting(name: &str) -> Option<Vec<String>> {
    let value: String = std::env::var(name).ok().filter(|value| !value.is_empty())?;
    Some(value.split(',').map(|item| item.trim().to_owned()).collect())
}

/// Writes past the test runner's capture, so that it shows although the test passes.
pub fn announce(line: &str) {
    std::io::stderr().write_all(format!("\n{line}\n").as_bytes()).unwrap();
}

/// Says that the present test leaves out what needs `tool`, or fails if that is required.
pub fn not_run(tool: &str, why: &str) {
    let required: bool = setting("BRACK_REQUIRE").is_some_and(|tools| tools.iter().any(|name| name == tool));
    assert!(!required, "{tool} is required by BRACK_REQUIRE, but {why}");
    announce(&format!("NOT RUN on {tool} ({why}): {}", std::thread::current().name().unwrap_or("a test")));
}

/// Finds a tool on the PATH under one of its names, or reports it, under the first, as not run.
pub fn find_tool(names: &[&str]) -> Option<PathBuf> {
    let found: Option<PathBuf> = names.iter().find_map(|name| which::which(name).ok());
    if found.is_none() {
        not_run(names[0], "it is not installed");
    }
    found
}
