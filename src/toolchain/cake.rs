//! The CakeML compiler. Its releases differ, and are told apart by what they can do.

use super::memory::{LAUNCHER_MEMORY, Memory, USUAL_MEGABYTES, address_space_megabytes, machine_megabytes};
use super::workspace::{Finished, Step, Workspace};
use super::{Cc, PROGRAM, ToolError, environment, locate};
use crate::ml;
use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};

const LAUNCHER: &str = include_str!("cake_launcher.c");

/// Most of `cake`'s time goes on allocating registers, which is quadratic in the size of a function. So it is told
/// to cut expressions at this size. Its quicker allocator, by linear scan, gives code that takes half as long again.
const CUT_EXPRESSIONS: &str = "--exp_cut=400";

const WHERE_TO_GET: &str = "\
hint: download it from https://github.com/CakeML/cakeml/releases, and name it with --cake or CAKE
hint: or use Poly/ML, with --backend polyml";

const ONLY_X86_64: &str = "\
executables from cake are built only for x86-64, and this C compiler is for another processor
hint: use Poly/ML, with --backend polyml; or name a C compiler for x86-64 in CC";

/// The start-up code of release v969 passes these three addresses, of a heap and a stack in its own data. Each comes
/// with the instruction that takes the address from the launcher instead.
const FIXED_ADDRESSES: [(&str, &str); 3] = [
    ("movabs  $cake_heap, %rsi", "movq    cdecl(launcher_heap)(%rip), %rsi"),
    ("movabs  $cake_stack, %rdx", "movq    cdecl(launcher_stack)(%rip), %rdx"),
    ("movabs  $cake_end, %rcx", "movq    cdecl(launcher_end)(%rip), %rcx"),
];

/// Who makes the heap and the stack of an executable.
#[derive(Clone, Copy, PartialEq, Eq)]
enum MemoryFrom {
    Basis = 1,
    Launcher = 2,
    /// In a release that we know neither way to change.
    Assembly = 3,
}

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
        let cc: Cc = Cc::find()?;
        if cc.is_for_another_processor()? {
            return Err(ToolError(ONLY_X86_64.to_owned()));
        }
        Ok(Cake { path, basis_path, basis, cc })
    }

    /// Whether `basis_ffi.c` makes the heap when the program starts, as it does for `cake` itself.
    fn sizes_heap_at_run_time(&self) -> bool {
        String::from_utf8_lossy(&self.basis).contains("CML_HEAP_SIZE")
    }

    /// Whether it has all that we use of `Double`. Releases from before August 2024 have a part of it, or none.
    fn has_double(&self) -> Result<bool, ToolError> {
        let step = Step {
            program: &self.path,
            arguments: &["--types"],
            filter: None,
            environment: &Cake::own_memory(USUAL_MEGABYTES),
            doing: "asking cake",
        };
        let types: String = Workspace::for_trial()?.attempt(&step)?.words;
        Ok(ml::double_functions().all(|name| types.contains(&format!("{name}:"))))
    }

    /// The environment that gives `cake` itself this heap, or as much of it as `ulimit -v` leaves room for.
    fn own_memory(heap: u32) -> [(&'static str, String); 2] {
        let most: u32 = address_space_megabytes().unwrap_or(u32::MAX);
        [
            ("CML_HEAP_SIZE", heap.min(most / 3 * 2).to_string()),
            ("CML_STACK_SIZE", USUAL_MEGABYTES.min(most / 6).to_string()),
        ]
    }

    pub fn build(
        &self,
        workspace: &Workspace,
        text: &str,
        long_texts: &[u8],
        needs: ml::Needs,
        memory: Memory,
    ) -> Result<(), ToolError> {
        let stand_in: bool = needs.double && !self.has_double()?;
        workspace.write("program.cml", [if stand_in { ml::DOUBLE_STAND_IN } else { "" }, text].concat())?;
        self.compile(workspace, memory)?;
        let memory_from: MemoryFrom = self.free_memory(workspace)?;
        let (heap, stack): (u32, u32) = memory.or_usual();
        let memory: Memory =
            if memory_from == MemoryFrom::Assembly { Memory { heap: Some(heap), stack: Some(stack) } } else { memory };
        let settings: String =
            format!("#define PACED {}\n#define MEMORY_FROM {}\n", u8::from(needs.paced), memory_from as u8);
        workspace.write(
            "launcher.c",
            [&memory.definitions(), &settings, &c_array(long_texts), LAUNCHER_MEMORY, LAUNCHER].concat(),
        )?;
        self.link(workspace, needs.c_file || stand_in)
    }

    fn compile(&self, workspace: &Workspace, memory: Memory) -> Result<(), ToolError> {
        let (heap, stack): (u32, u32) = memory.or_usual();
        let sizes: [String; 2] = [format!("--heap_size={heap}"), format!("--stack_size={stack}")];
        let mut arguments: Vec<&str> = vec![CUT_EXPRESSIONS];
        if !self.sizes_heap_at_run_time() {
            arguments.extend(sizes.iter().map(String::as_str));
        }
        let attempt = |own_heap: u32| {
            let (filter, environment) = (Some(("program.cml", "program.S")), &Cake::own_memory(own_heap));
            workspace.attempt(&Step {
                program: &self.path,
                arguments: &arguments,
                filter,
                environment,
                doing: "compiling with cake",
            })
        };
        let ran_out =
            |finished: &Finished| matches!(finished.status.code(), Some(1 | 2)) && !finished.words.contains("ERROR");
        let mut finished: Finished = attempt(USUAL_MEGABYTES)?;
        if ran_out(&finished) && self.sizes_heap_at_run_time() && machine_megabytes() / 2 > USUAL_MEGABYTES {
            finished = attempt(machine_megabytes() / 2)?;
        }
        // Some releases report an error and still end with status 0.
        if finished.status.success() && workspace.has("program.S") && !finished.words.contains("### ERROR") {
            return Ok(());
        }
        let ToolError(mut message) = finished.failure();
        if ran_out(&finished) {
            message.push_str("\nhint: cake itself may have run out of memory; --backend polyml takes larger programs");
        } else if finished.status.code().is_none() && address_space_megabytes().is_some() {
            message.push_str("\nhint: an old cake needs over 2 GB to start; --backend polyml needs far less");
        }
        Err(ToolError(message))
    }

    /// Has the sizes of the heap and the stack chosen when the program starts. For that, an old release's start-up code
    /// is changed; the code that `cake` has compiled is not.
    fn free_memory(&self, workspace: &Workspace) -> Result<MemoryFrom, ToolError> {
        if self.sizes_heap_at_run_time() {
            return Ok(MemoryFrom::Basis);
        }
        let assembly: String = fs::read_to_string(workspace.file("program.S")).unwrap_or_default();
        let (start_up, compiled): (&str, &str) = assembly.split_at(assembly.find("\ncake_main:").unwrap_or(0));
        if !FIXED_ADDRESSES.iter().all(|(fixed, _)| start_up.contains(fixed)) {
            return Ok(MemoryFrom::Assembly);
        }
        let kept = start_up.split_inclusive('\n').filter(|line| !line.trim_start().starts_with(".space 1024 * 1024"));
        let start_up: String =
            FIXED_ADDRESSES.iter().fold(kept.collect(), |text: String, (fixed, free)| text.replace(fixed, free));
        workspace.write("program.S", start_up + compiled).map(|()| MemoryFrom::Launcher)
    }

    fn link(&self, workspace: &Workspace, c_file: bool) -> Result<(), ToolError> {
        workspace.write("basis_ffi.c", &self.basis)?;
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
        self.build(&trial, "val _ = ();\n", &[], ml::Needs::default(), Memory::default())?;
        let version: String = Workspace::ask(&self.path, &["--version"])?;
        let details = version.lines().filter(|line| line.starts_with("CakeML:") || line.ends_with("UTC"));
        let floats: &str = if self.has_double()? { "native" } else { "through our slower stand-in for Double" };
        let is_freed = fs::read_to_string(trial.file("program.S")).is_ok_and(|text| text.contains("launcher_heap"));
        let sizes: &str = if self.sizes_heap_at_run_time() || is_freed {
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

/// The definition in C of `long_texts`.
fn c_array(bytes: &[u8]) -> String {
    let mut text: String = "static const char long_texts[] = \"\"".to_owned();
    for line in bytes.chunks(1000) {
        text.push_str("\n\"");
        for &byte in line {
            match byte {
                b' '..=b'~' if !b"\"\\?".contains(&byte) => text.push(char::from(byte)),
                _ => _ = write!(text, "\\{byte:03o}"),
            }
        }
        text.push('"');
    }
    text + ";\n"
}

/// Looks beside `cake`, and beside what it links to.
fn basis_beside(cake: &Path) -> PathBuf {
    let beside: PathBuf = cake.with_file_name("basis_ffi.c");
    match fs::canonicalize(cake) {
        Ok(real) if !beside.exists() => real.with_file_name("basis_ffi.c"),
        _ => beside,
    }
}
