//! Poly/ML, through its `polyc` script.

use super::memory::{LAUNCHER_MEMORY, Memory};
use super::workspace::{Step, Workspace};
use super::{Cc, PROGRAM, ToolError, locate, version};
use std::path::PathBuf;

const C_LAUNCHER: &str = include_str!("polyml_launcher.c");
const HEAP_SIZING: &str = include_str!("polyml_heap.c");
const INTEGERS: &str = include_str!("polyml_integers.c");
const BASIS: &str = include_str!("polyml_basis.sml");
const ML_LAUNCHER: &str = include_str!("polyml_launcher.sml");

/// The release whose insides [`INTEGERS`] and [`BASIS`] rely on. Any other goes without them.
const KNOWN_RELEASE: &str = "Poly/ML 5.7.1 Release    RTS version: X86_64-5.7.1";

const HOW_TO_INSTALL: &str = "hint: on Debian or Ubuntu, `apt install polyml libpolyml-dev g++`";

pub struct PolyMl {
    polyc: PathBuf,
    cc: Cc,
}

impl PolyMl {
    pub fn find() -> Result<PolyMl, ToolError> {
        let missing = || ToolError(format!("cannot find Poly/ML's `polyc` on the PATH\n{HOW_TO_INSTALL}"));
        Ok(PolyMl { polyc: locate("polyc").ok_or_else(missing)?, cc: Cc::find()? })
    }

    fn version(&self) -> Result<String, ToolError> {
        version(&self.polyc.with_file_name("poly"), "-v")
    }

    /// Builds a text that defines `main`.
    pub fn build(&self, workspace: &Workspace, text: &str, memory: Memory) -> Result<(), ToolError> {
        workspace.write("program.sml", text)?;
        let is_known: bool = self.version().is_ok_and(|version| version.starts_with(KNOWN_RELEASE));
        let [basis, integers] = if is_known { [BASIS, INTEGERS] } else { ["", ""] };
        workspace.write("launcher.sml", [basis, ML_LAUNCHER].concat())?;
        let c_parts: [&str; 5] = [&memory.definitions(), LAUNCHER_MEMORY, HEAP_SIZING, integers, C_LAUNCHER];
        workspace.write("launcher.c", c_parts.concat())?;
        let polyc = |product: &str, arguments: &[&str], doing: &str| {
            workspace.make(product, &Step { program: &self.polyc, arguments, filter: None, environment: &[], doing })
        };
        polyc("program.o", &["-c", "-o", "program.o", "launcher.sml"], "compiling with Poly/ML")?;
        // polyc links one object only. With our `main` in that object, it takes none from its library.
        self.cc.make(workspace, "whole.o", &["-r", "-nostdlib", "-fPIC", "launcher.c", "program.o"])?;
        polyc(PROGRAM, &["-o", PROGRAM, "whole.o"], "linking")
            .map_err(|ToolError(cause)| ToolError(format!("{cause}\n{HOW_TO_INSTALL} installs all that it links")))
    }

    /// Lines for `doctor`, after a trial build.
    pub fn describe(&self) -> Result<Vec<String>, ToolError> {
        self.build(&Workspace::for_trial()?, "fun main () = ();\n", Memory::default())?;
        Ok(vec![
            self.polyc.display().to_string(),
            format!("version: {}", self.version()?),
            "floating point: native".to_owned(),
            "memory: grows at need, up to --heap and --stack".to_owned(),
        ])
    }
}
