//! The CakeML compiler. Its releases differ, and are told apart by what they can do.

use super::memory::Memory;
use super::workspace::{Finished, Step, Workspace};
use super::{Cc, PROGRAM, ToolError, environment, locate};
use crate::ml;
use std::fs;
use std::path::{Path, PathBuf};

const LAUNCHER: &str = include_str!("cake_launcher.c");

/// Most of `cake`'s time goes on allocating registers, which is quadratic in the size of a function. So it is told
/// to cut expressions at this size.
const CUT_EXPRESSIONS: &str = "--exp_cut=400";

/// For a text of more bytes than this, it is told to allocate by linear scan, which is several times quicker and
/// gives code that is about a fifth slower.
const LARGE_TEXT: usize = 400_000;
const LINEAR_SCAN: &str = "--reg_alg=4";

const WHERE_TO_GET: &str = "\
hint: download it from https://github.com/CakeML/cakeml/releases, and name it with --cake or CAKE
hint: or use Poly/ML, with --backend polyml";

/// What the command line says of where things are.
#[derive(Clone, Debug, Default)]
pub struct CakePaths {
    pub cake: Option<PathBuf>,
    pub basis_ffi: Option<PathBuf>,
}

pub struct Cake {
    path: PathBuf,
    basis_path: PathBuf,
    basis: Vec<u8>,
    cc: Cc,
}

impl Cake {
    /// Takes `--cake`, or else `CAKE`, or else `cake` on the PATH.
    pub fn find(paths: &CakePaths) -> Result<Cake, ToolError> {
        let named: Option<PathBuf> = paths.cake.clone().or_else(|| environment("CAKE").map(PathBuf::from));
        let path: PathBuf = match named {
            Some(named) => locate(Path::new(".").join(&named))
                .or_else(|| locate(named.join("cake")))
                .or_else(|| locate(&named))
                .ok_or_else(|| format!("cannot find the CakeML compiler: {} is not an executable", named.display())),
            None => locate("cake").ok_or_else(|| "cannot find the CakeML compiler `cake` on the PATH".to_owned()),
        }
        .map_err(|cause| ToolError(format!("{cause}\n{WHERE_TO_GET}")))?;
        let basis_path: PathBuf = paths.basis_ffi.clone().unwrap_or_else(|| basis_beside(&path));
        let basis: Vec<u8> = fs::read(&basis_path).map_err(|cause| {
            let hint: &str = "hint: it comes with cake; name it with --basis-ffi";
            ToolError(format!("cannot read {}: {cause}\n{hint}", basis_path.display()))
        })?;
        Ok(Cake { path, basis_path, basis, cc: Cc::find()? })
    }

    /// Whether `basis_ffi.c` makes the heap when the program starts. Otherwise `cake` fixes its size.
    fn sizes_heap_at_run_time(&self) -> bool {
        String::from_utf8_lossy(&self.basis).contains("CML_HEAP_SIZE")
    }

    fn has_double(&self) -> Result<bool, ToolError> {
        Ok(Workspace::ask(&self.path, &["--types"])?.contains("Double."))
    }

    pub fn build(&self, workspace: &Workspace, text: &str, needs: ml::Needs, memory: Memory) -> Result<(), ToolError> {
        let stand_in: bool = needs.double && !self.has_double()?;
        workspace.write("program.cml", [if stand_in { ml::DOUBLE_STAND_IN } else { "" }, text].concat())?;
        let memory: Memory = if needs.paced { memory.for_paced() } else { memory };
        self.compile(workspace, text.len(), memory)?;
        self.link(workspace, needs.c_file || stand_in, memory)
    }

    fn compile(&self, workspace: &Workspace, text_size: usize, memory: Memory) -> Result<(), ToolError> {
        let sizes: [String; 2] =
            [format!("--heap_size={}", memory.cake_heap()), format!("--stack_size={}", memory.stack())];
        let mut arguments: Vec<&str> = vec![CUT_EXPRESSIONS];
        arguments.extend((text_size > LARGE_TEXT).then_some(LINEAR_SCAN));
        if !self.sizes_heap_at_run_time() {
            arguments.extend(sizes.iter().map(String::as_str));
        }
        let filter = Some(("program.cml", "program.S"));
        let step = Step { program: &self.path, arguments: &arguments, filter, doing: "compiling with cake" };
        let finished: Finished = workspace.attempt(&step)?;
        // Some releases report an error and still end with status 0.
        if finished.status.success() && workspace.has("program.S") && !finished.words.contains("### ERROR") {
            return Ok(());
        }
        let ToolError(mut message) = finished.failure();
        if matches!(finished.status.code(), Some(1 | 2)) && !finished.words.contains("ERROR") {
            message.push_str("\nhint: cake itself may have run out of memory; --backend polyml takes larger programs");
        }
        Err(ToolError(message))
    }

    fn link(&self, workspace: &Workspace, c_file: bool, memory: Memory) -> Result<(), ToolError> {
        let settings: String = format!(
            "#define HEAP_MB \"{}\"\n#define STACK_MB \"{}\"\n#define SIZES_AT_RUN_TIME {}\n",
            memory.cake_heap(),
            memory.stack(),
            u8::from(self.sizes_heap_at_run_time())
        );
        workspace.write("basis_ffi.c", &self.basis)?;
        workspace.write("launcher.c", settings + LAUNCHER)?;
        let mut arguments: Vec<&str> = vec!["launcher.c"];
        if c_file {
            workspace.write("brack_ffi.c", ml::C_FILE)?;
            arguments.push("brack_ffi.c");
        }
        if !self.sizes_heap_at_run_time() {
            arguments.push("-no-pie");
        }
        // Last, so that a heap of over 2 GB in its data puts nothing else out of a 32-bit offset's reach.
        arguments.extend(["program.S", "-lm"]);
        self.cc.make(workspace, PROGRAM, &arguments)
    }

    /// Lines for `doctor`, after a trial build.
    pub fn describe(&self) -> Result<Vec<String>, ToolError> {
        let trial = Workspace::for_trial()?;
        self.build(
            &trial,
            "val _ = ();\n",
            ml::Needs { c_file: false, double: false, paced: false },
            Memory::default(),
        )?;
        let version: String = Workspace::ask(&self.path, &["--version"])?;
        let details = version.lines().filter(|line| line.starts_with("CakeML:") || line.ends_with("UTC"));
        let floats: &str = if self.has_double()? { "native" } else { "through our slower stand-in for Double" };
        let sizes: &str = if self.sizes_heap_at_run_time() {
            "set by --heap and --stack; CML_HEAP_SIZE and CML_STACK_SIZE override them at run time"
        } else {
            "fixed by --heap and --stack"
        };
        Ok(vec![
            format!("{}, with {}", self.path.display(), self.basis_path.display()),
            format!("version: {}", details.collect::<Vec<&str>>().join(", ")),
            format!("floating point: {floats}"),
            format!("memory: {sizes}"),
        ])
    }
}

/// Looks beside `cake`, and beside what it links to.
fn basis_beside(cake: &Path) -> PathBuf {
    let beside: PathBuf = cake.with_file_name("basis_ffi.c");
    match fs::canonicalize(cake) {
        Ok(real) if !beside.exists() => real.with_file_name("basis_ffi.c"),
        _ => beside,
    }
}
