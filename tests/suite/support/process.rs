//! Running a process with a time limit, and a directory to run it in.

use std::fs::{self, File};
use std::io::{Read, Seek, Write};
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::{Path, PathBuf};
use std::process::{Child, Command};
use std::time::{Duration, Instant};

/// Only to end a hang: far above what any test needs on a busy machine.
const TIME_LIMIT: Duration = Duration::from_secs(300);

/// Ends a loop that prints before it fills the disk.
const MOST_OUTPUT: u64 = 256 * 1024 * 1024;

/// A process that has ended. A signal counts as 128 and its number, as in a shell.
#[derive(Debug)]
pub struct Ran {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Ran {
    /// Asserts status 0, and gives standard output.
    #[track_caller]
    pub fn success(self) -> String {
        assert_eq!(self.status, 0, "{self:#?}");
        self.stdout
    }

    /// Asserts the status, and that standard error has all of `words`.
    #[track_caller]
    pub fn fails(&self, status: i32, words: &[&str]) {
        assert_eq!(self.status, status, "{self:#?}");
        for word in words {
            assert!(self.stderr.contains(word), "no {word:?} in {self:#?}");
        }
    }
}

/// Runs a command to its end, with `stdin` as its input.
pub fn run(command: &mut Command, stdin: impl AsRef<[u8]>) -> Ran {
    Started::new(command, stdin).finish()
}

/// A running process, in a group of its own.
pub struct Started {
    child: Child,
    stdout: File,
    stderr: File,
}

impl Started {
    pub fn new(command: &mut Command, stdin: impl AsRef<[u8]>) -> Started {
        let [mut input, stdout, stderr] = [(); 3].map(|()| tempfile::tempfile().unwrap());
        input.write_all(stdin.as_ref()).unwrap();
        input.rewind().unwrap();
        command.stdin(input).stdout(stdout.try_clone().unwrap()).stderr(stderr.try_clone().unwrap()).process_group(0);
        let child: Child = command.spawn().unwrap_or_else(|cause| panic!("cannot run {command:?}: {cause}"));
        Started { child, stdout, stderr }
    }

    pub fn signal(&self, signal: libc::c_int) {
        // SAFETY: this takes no pointers, and the group is our child's.
        unsafe { libc::killpg(self.child.id() as libc::pid_t, signal) };
    }

    pub fn finish(mut self) -> Ran {
        let started = Instant::now();
        let mut stopped: &str = "";
        let status = loop {
            if let Some(status) = self.child.try_wait().unwrap() {
                break status;
            }
            if started.elapsed() > TIME_LIMIT || self.stdout.metadata().unwrap().len() > MOST_OUTPUT {
                self.signal(if stopped.is_empty() { libc::SIGTERM } else { libc::SIGKILL });
                stopped = "\n(stopped by the test: too much time or output)";
                std::thread::sleep(Duration::from_secs(1));
            }
            std::thread::sleep(Duration::from_millis(2));
        };
        Ran {
            status: status.code().or(status.signal().map(|signal| 128 + signal)).unwrap(),
            stdout: contents(self.stdout),
            stderr: contents(self.stderr) + stopped,
        }
    }
}

fn contents(mut file: File) -> String {
    let mut bytes: Vec<u8> = Vec::new();
    file.rewind().unwrap();
    file.read_to_end(&mut bytes).unwrap();
    String::from_utf8_lossy(&bytes).into_owned()
}

/// A temporary directory for commands to run in.
pub struct Sandbox(tempfile::TempDir);

impl Sandbox {
    pub fn new() -> Sandbox {
        Sandbox(tempfile::tempdir().unwrap())
    }

    pub fn root(&self) -> &Path {
        self.0.path()
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.root().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> PathBuf {
        let path: PathBuf = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, contents).unwrap();
        path
    }

    /// Writes a shell script. A child writes it, since a file that this process has open while another
    /// thread forks cannot be executed.
    pub fn script(&self, name: &str, body: &str) -> PathBuf {
        let path: PathBuf = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        run(Command::new("tee").arg(&path), format!("#!/bin/sh\n{body}\n")).success();
        fs::set_permissions(&path, fs::Permissions::from_mode(0o755)).unwrap();
        path
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_else(|cause| panic!("cannot read {name}: {cause}"))
    }

    /// The names in one of its directories, sorted.
    pub fn list(&self, directory: &str) -> Vec<String> {
        let entries = fs::read_dir(self.path(directory)).unwrap();
        let mut names: Vec<String> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    pub fn run(&self, command: &mut Command, stdin: impl AsRef<[u8]>) -> Ran {
        run(command.current_dir(self.root()), stdin)
    }

    /// Runs the command under test here, with no input.
    pub fn brack(&self, arguments: &[&str]) -> Ran {
        self.run(&mut super::brack(arguments), "")
    }
}
