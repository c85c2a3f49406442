//! The back ends, and the way from a Scheme file to its output on each.

use super::{Ran, Sandbox, brack, not_run, setting};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Backend {
    Embedded,
    PolyMl,
    SmlNj,
    Cake,
}

impl Backend {
    pub const ALL: [Backend; 4] = [Backend::Embedded, Backend::PolyMl, Backend::SmlNj, Backend::Cake];

    /// Those that `build` can use.
    pub const NATIVE: [Backend; 2] = [Backend::PolyMl, Backend::Cake];

    pub fn name(self) -> &'static str {
        match self {
            Backend::Embedded => "embedded",
            Backend::PolyMl => "polyml",
            Backend::SmlNj => "smlnj",
            Backend::Cake => "cake",
        }
    }

    /// Those of `wanted` that can run here. Each of the others is reported as not run.
    pub fn present(wanted: &[Backend]) -> Vec<Backend> {
        wanted.iter().copied().filter(|backend| backend.is_present()).collect()
    }

    fn is_present(self) -> bool {
        let chosen: bool = setting("BRACK_BACKENDS").is_none_or(|names| names.iter().any(|name| name == self.name()));
        let installed: bool = self.tool().is_some();
        if !(chosen && installed) {
            not_run(self.name(), if chosen { "it is not installed" } else { "BRACK_BACKENDS leaves it out" });
        }
        chosen && installed
    }

    /// The executable that stands for it.
    pub fn tool(self) -> Option<PathBuf> {
        match self {
            Backend::Embedded => Some(super::BINARY.into()),
            Backend::PolyMl => which::which("poly").ok(),
            Backend::SmlNj => which::which("sml").ok(),
            Backend::Cake => {
                let name = std::env::var_os("CAKE").filter(|name| !name.is_empty()).unwrap_or("cake".into());
                fs::canonicalize(which::which(name).ok()?).ok()
            }
        }
    }

    /// Runs a program in a directory of its own. An error is a step before the run that failed.
    pub fn run(self, program: &Path, style: &str, stdin: &[u8]) -> Result<Ran, String> {
        let sandbox = Sandbox::new();
        let step = |command: &mut Command, stdin: &str| -> Result<Ran, String> {
            let ran: Ran = sandbox.run(command, stdin);
            if ran.status == 0 { Ok(ran) } else { Err(format!("{command:?}: status {}\n{}", ran.status, ran.stderr)) }
        };
        let translate = |target: &str| step(brack(&["--target", target, "--cps", style]).arg(program), "");
        let tool: PathBuf = self.tool().unwrap();
        let mut command = Command::new(&tool);
        match self {
            Backend::Embedded => command.args(["run", "--cps", style]).arg(program),
            Backend::PolyMl => command.arg("--script").arg(sandbox.write("program.sml", translate("sml")?.stdout)),
            Backend::SmlNj => {
                sandbox.write("program.sml", translate("sml")?.stdout);
                let ran: Ran = sandbox.run(command.arg(sandbox.write("quietly.sml", SMLNJ_DRIVER)), stdin);
                let (_, stdout) = ran.stdout.split_once(SMLNJ_START).ok_or_else(|| format!("{ran:#?}"))?;
                return Ok(Ran { stdout: stdout.to_owned(), ..ran });
            }
            Backend::Cake => {
                let translated: Ran = translate("cakeml")?;
                if translated.stderr.contains("brack-to-cake support") {
                    step(brack(&["build", "--cps", style, "-o", "program", "--cake"]).arg(&tool).arg(program), "")?;
                } else {
                    // The plain pipeline: no flags, and the stock basis_ffi.c alone.
                    let compiled: Ran = step(&mut command, &translated.stdout)?;
                    if !compiled.stderr.is_empty() {
                        return Err(format!("cake said: {}", compiled.stderr));
                    }
                    sandbox.write("program.S", compiled.stdout);
                    let mut cc = Command::new("cc");
                    cc.args(["-no-pie", "-o", "program", "program.S"]).arg(tool.with_file_name("basis_ffi.c"));
                    step(cc.arg("-lm"), "")?;
                }
                command = Command::new(sandbox.path("program"));
                &mut command
            }
        };
        Ok(sandbox.run(&mut command, stdin))
    }
}

/// SML/NJ greets on standard output; the program's own output starts after this line.
const SMLNJ_START: &str = "the program starts\n";

/// Keeps the compiler's chatter off standard output, and shows it if the program does not compile.
const SMLNJ_DRIVER: &str = r#"
val () =
  let val said : string list ref = ref []
      fun complain () = TextIO.output (TextIO.stdErr, String.concat (rev (!said)))
  in Control.Print.out := {say = fn text => said := text :: !said, flush = fn () => ()};
     Control.Print.printDepth := 0;
     print "the program starts\n";
     use "program.sml" handle _ => complain ();
     OS.Process.exit OS.Process.failure
  end;
"#;
