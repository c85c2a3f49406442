//! Finding and driving the tools that make ML text into an executable: `cake`, `cc` and `polyc`. Also Coq.
//!
//! Tools run in a directory of their own and are given only fixed file names, because `polyc` is a
//! shell script. No name that a user chose reaches one.

mod cake;
mod cc;
mod cleanup;
mod coq;
mod memory;
mod polyml;
mod workspace;

pub use cake::{Cake, CakePaths};
pub use cc::Cc;
pub use cleanup::Scratch;
pub use coq::{Coq, Judgement, Prover};
pub use memory::{MOST_MEGABYTES, Memory};
pub use polyml::PolyMl;

use crate::ml;
use cleanup::Child;
use std::ffi::{OsStr, OsString};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus};
use std::time::Duration;
use workspace::Workspace;

/// The name of the executable in a workspace.
const PROGRAM: &str = "program";

/// A tool is missing or has failed: the message, with its hints.
#[derive(Debug)]
pub struct ToolError(pub String);

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
pub enum Backend {
    /// The CakeML compiler, with cc to link
    Cake,
    /// Poly/ML
    Polyml,
}

pub struct Settings {
    pub cake: CakePaths,
    pub memory: Memory,
    /// Where to copy the intermediate files.
    pub keep: Option<PathBuf>,
    /// For each run of a tool.
    pub timeout: Duration,
}

enum Tool {
    Cake(Cake),
    PolyMl(PolyMl),
}

/// A back end whose tools have all been found.
pub struct Compiler {
    tool: Tool,
    settings: Settings,
}

impl Compiler {
    pub fn find(backend: Backend, settings: Settings) -> Result<Compiler, ToolError> {
        let tool: Tool = match backend {
            Backend::Cake => Tool::Cake(Cake::find(&settings.cake)?),
            Backend::Polyml => Tool::PolyMl(PolyMl::find()?),
        };
        Ok(Compiler { tool, settings })
    }

    /// What a program must be linked for.
    pub fn platform(&self) -> ml::Platform {
        match self.tool {
            Tool::Cake(_) => ml::Platform::CakeMl,
            Tool::PolyMl(_) => ml::Platform::Sml,
        }
    }

    pub fn build(&self, linked: ml::Linked) -> Result<Executable, ToolError> {
        let (needs, long_texts): (ml::Needs, Vec<u8>) = (linked.needs(), linked.long_texts().to_vec());
        let entry: ml::Entry = if matches!(self.tool, Tool::Cake(_)) { ml::Entry::Run } else { ml::Entry::Main };
        let text: String = ml::print(linked, &ml::PrintOptions { prelude: true, entry });
        let workspace = Workspace::new(self.settings.timeout)?;
        let built: Result<(), ToolError> = match &self.tool {
            Tool::Cake(cake) => cake.build(&workspace, &text, &long_texts, needs, self.settings.memory),
            Tool::PolyMl(poly) => poly.build(&workspace, &text, self.settings.memory),
        };
        let hint: String = match &self.settings.keep {
            Some(directory) => {
                workspace.copy_to(directory)?;
                format!("the files are in {}", directory.display())
            }
            None => "--keep DIR keeps the files that the tools were given".to_owned(),
        };
        built.map_err(|ToolError(cause)| ToolError(format!("{cause}\nhint: {hint}")))?;
        Ok(Executable(workspace))
    }
}

/// A built program. Its file lasts as long as this does.
pub struct Executable(Workspace);

impl Executable {
    pub fn path(&self) -> PathBuf {
        self.0.file(PROGRAM)
    }

    /// Runs it on this process's standard streams. The first of `arguments` is its name.
    pub fn run(&self, arguments: &[OsString]) -> Result<ExitStatus, ToolError> {
        let mut command = Command::new(self.path());
        if let Some((name, rest)) = arguments.split_first() {
            command.arg0(name).args(rest);
        }
        let status = Child::spawn(&mut command).and_then(|mut child| child.wait());
        status.map_err(|cause| ToolError(format!("cannot run {}: {cause}", self.path().display())))
    }
}

/// The value of an environment variable that is set and not empty.
fn environment(name: &str) -> Option<OsString> {
    std::env::var_os(name).filter(|value| !value.is_empty())
}

/// The absolute path of an executable, given as a path or as a name on the PATH.
fn locate(program: impl AsRef<OsStr>) -> Option<PathBuf> {
    std::path::absolute(which::which(program).ok()?).ok()
}

/// The first line that a tool prints when asked for its version.
fn version(program: &Path, flag: &str) -> Result<String, ToolError> {
    Ok(Workspace::ask(program, &[flag])?.lines().next().unwrap_or("version unknown").to_owned())
}
