//! The C compiler, which assembles and links.

use super::workspace::{Step, Workspace};
use super::{ToolError, environment, locate, version};
use std::ffi::OsString;
use std::path::PathBuf;

pub struct Cc {
    path: PathBuf,
    /// The words after the first in a `CC` such as `gcc -m64`.
    leading: Vec<String>,
}

impl Cc {
    /// Takes `CC`, or else `cc` on the PATH.
    pub fn find() -> Result<Cc, ToolError> {
        let setting: OsString = environment("CC").unwrap_or_else(|| "cc".into());
        if let Some(path) = locate(&setting) {
            return Ok(Cc { path, leading: Vec::new() });
        }
        let setting = setting.to_string_lossy();
        let mut words = setting.split_whitespace();
        let path: PathBuf = words.next().and_then(locate).ok_or_else(|| {
            ToolError(format!(
                "cannot find the C compiler `{setting}`\nhint: install one (on Debian, `apt install gcc`), or name it in CC"
            ))
        })?;
        Ok(Cc { path, leading: words.map(str::to_owned).collect() })
    }

    pub fn make(&self, workspace: &Workspace, product: &str, arguments: &[&str]) -> Result<(), ToolError> {
        let leading = self.leading.iter().map(String::as_str);
        let arguments: Vec<&str> = leading.chain(["-O2", "-o", product]).chain(arguments.iter().copied()).collect();
        let step =
            Step { program: &self.path, arguments: &arguments, filter: None, environment: &[], doing: "linking" };
        workspace.make(product, &step)
    }

    /// Whether it says that it compiles for a processor other than x86-64.
    pub fn is_for_another_processor(&self) -> Result<bool, ToolError> {
        let leading = self.leading.iter().map(String::as_str);
        let arguments: Vec<&str> = leading.chain(["-dM", "-E", "-x", "c", "-"]).collect();
        let macros: String = Workspace::ask(&self.path, &arguments)?;
        Ok(macros.contains("#define ") && !macros.contains("#define __x86_64__ "))
    }

    pub fn describe(&self) -> Result<Vec<String>, ToolError> {
        Ok(vec![self.path.display().to_string(), version(&self.path, "--version")?])
    }
}
