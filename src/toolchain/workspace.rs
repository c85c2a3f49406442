//! The temporary directory in which tools run, with a time limit and a line of progress.

use super::ToolError;
use super::cleanup::{Child, Scratch};
use super::memory::address_space_megabytes;
use std::fs::{self, File};
use std::io::{self, IsTerminal, Write};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

/// The limit for a question to a tool, or a trial program.
const QUESTION_TIMEOUT: Duration = Duration::from_secs(120);

/// How many of a failed tool's last lines are shown.
const LINES_SHOWN: usize = 40;

pub struct Workspace {
    scratch: Scratch,
    timeout: Duration,
}

/// One run of a tool. Files are named within the workspace.
pub struct Step<'a> {
    pub program: &'a Path,
    pub arguments: &'a [&'a str],
    /// The files for standard input and standard output, if the tool is a filter.
    pub filter: Option<(&'a str, &'a str)>,
    /// Variables to set for it.
    pub environment: &'a [(&'a str, String)],
    /// What the line of progress says.
    pub doing: &'a str,
}

/// How a tool ended, and what it said.
pub struct Finished {
    name: String,
    pub status: ExitStatus,
    pub words: String,
}

impl Finished {
    /// The error that shows the tool's own words.
    pub fn failure(&self) -> ToolError {
        let lines: Vec<&str> = self.words.trim().lines().collect();
        let shown: String =
            lines[lines.len().saturating_sub(LINES_SHOWN)..].iter().map(|line| format!("\n  | {line}")).collect();
        let said: &str = if lines.is_empty() { " and said nothing" } else { " and said:" };
        let limit = address_space_megabytes().map(|most| format!("\nhint: `ulimit -v` allows it only {most} MB"));
        ToolError(format!("{} failed ({}){said}{shown}{}", self.name, self.status, limit.unwrap_or_default()))
    }
}

impl Workspace {
    pub fn new(timeout: Duration) -> Result<Workspace, ToolError> {
        let parent: PathBuf = std::env::temp_dir();
        let scratch = Scratch::inside(&parent).map_err(|cause| {
            let hint: &str = "hint: set TMPDIR to a directory that you can write in";
            ToolError(format!("cannot make a temporary directory in {}: {cause}\n{hint}", parent.display()))
        })?;
        Ok(Workspace { scratch, timeout })
    }

    pub fn for_trial() -> Result<Workspace, ToolError> {
        Workspace::new(QUESTION_TIMEOUT)
    }

    /// All that a tool says when given these arguments and no input, whatever its status.
    pub fn ask(program: &Path, arguments: &[&str]) -> Result<String, ToolError> {
        Ok(Workspace::for_trial()?
            .attempt(&Step { program, arguments, filter: None, environment: &[], doing: "asking a tool" })?
            .words)
    }

    pub fn file(&self, name: &str) -> PathBuf {
        self.scratch.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> Result<(), ToolError> {
        let path: PathBuf = self.file(name);
        fs::write(&path, contents).map_err(|cause| ToolError(format!("cannot write {}: {cause}", path.display())))
    }

    /// Runs a tool that must end with status 0 and make the file `product`.
    pub fn make(&self, product: &str, step: &Step<'_>) -> Result<(), ToolError> {
        let mut finished: Finished = self.attempt(step)?;
        // On a busy machine polyc has been seen to fail without a word, and then to succeed on the same text.
        if !finished.status.success() && finished.words.is_empty() {
            finished = self.attempt(step)?;
        }
        if finished.status.success() && self.has(product) { Ok(()) } else { Err(finished.failure()) }
    }

    /// Whether the file is there, and not empty.
    pub fn has(&self, name: &str) -> bool {
        fs::metadata(self.file(name)).is_ok_and(|file| file.len() > 0)
    }

    /// Runs a tool to its end, which may be a failure.
    pub fn attempt(&self, step: &Step<'_>) -> Result<Finished, ToolError> {
        let name: String = step.program.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let log: PathBuf = self.file("last-tool.log");
        let cannot_run = |cause: io::Error| ToolError(format!("cannot run {}: {cause}", step.program.display()));
        let mut child: Child = self.start(step, &log).map_err(cannot_run)?;
        let mut progress = Progress::new(step.doing);
        loop {
            if let Some(status) = child.try_wait().map_err(cannot_run)? {
                let words: String = String::from_utf8_lossy(&fs::read(&log).unwrap_or_default()).into_owned();
                return Ok(Finished { name, status, words });
            }
            if progress.tick() > self.timeout {
                let seconds: u64 = self.timeout.as_secs();
                return Err(ToolError(format!(
                    "{name} did not finish in {seconds} s\nhint: --tool-timeout allows more"
                )));
            }
            std::thread::sleep(Duration::from_millis(5));
        }
    }

    fn start(&self, step: &Step<'_>, log: &Path) -> io::Result<Child> {
        let log = File::create(log)?;
        let (stdin, stdout): (Stdio, File) = match step.filter {
            Some((input, output)) => (File::open(self.file(input))?.into(), File::create(self.file(output))?),
            None => (Stdio::null(), log.try_clone()?),
        };
        let mut command = Command::new(step.program);
        command.args(step.arguments).stdin(stdin).stdout(stdout).stderr(log);
        // These are meant for the user's executables, but `cake` is one too.
        command.env_remove("CML_HEAP_SIZE").env_remove("CML_STACK_SIZE").envs(step.environment.iter().cloned());
        // Its own children and temporary files must go when ours do.
        command.current_dir(self.scratch.path()).env("TMPDIR", ".").process_group(0);
        Child::spawn(&mut command)
    }

    pub fn copy_to(&self, directory: &Path) -> Result<(), ToolError> {
        let copy = || -> io::Result<()> {
            fs::create_dir_all(directory)?;
            fs::read_dir(self.scratch.path())?.try_for_each(|entry| {
                let entry: fs::DirEntry = entry?;
                fs::copy(entry.path(), directory.join(entry.file_name())).map(drop)
            })
        };
        copy().map_err(|cause| ToolError(format!("cannot keep the files in {}: {cause}", directory.display())))
    }
}

/// A line on the terminal that counts the seconds of a long step, and is wiped at its end.
struct Progress<'a> {
    doing: &'a str,
    started: Instant,
    seconds_shown: u64,
}

impl<'a> Progress<'a> {
    fn new(doing: &'a str) -> Progress<'a> {
        Progress { doing, started: Instant::now(), seconds_shown: 0 }
    }

    /// Brings the line up to date, and gives the time so far.
    fn tick(&mut self) -> Duration {
        let elapsed: Duration = self.started.elapsed();
        if elapsed.as_secs() > self.seconds_shown && io::stderr().is_terminal() {
            self.seconds_shown = elapsed.as_secs();
            let _ = write!(io::stderr(), "\r{} ... {} s", self.doing, self.seconds_shown);
        }
        elapsed
    }
}

impl Drop for Progress<'_> {
    fn drop(&mut self) {
        if self.seconds_shown > 0 {
            let _ = write!(io::stderr(), "\r\x1b[K");
        }
    }
}
