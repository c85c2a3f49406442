//! Child processes and temporary directories that do not outlive this process, even when a signal ends it.

use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};
use signal_hook::iterator::Signals;
use std::path::{Path, PathBuf};
use std::process::{self, Command, ExitStatus};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};
use std::time::Duration;
use std::{fs, io, thread};

/// What a signal would leave behind.
struct Live {
    children: Vec<libc::pid_t>,
    directories: Vec<PathBuf>,
}

static LIVE: Mutex<Live> = Mutex::new(Live { children: Vec::new(), directories: Vec::new() });

/// Things are made and registered under this lock, and the thread that cleans up never gives it back.
fn live() -> MutexGuard<'static, Live> {
    static WATCHING: Once = Once::new();
    WATCHING.call_once(watch_signals);
    LIVE.lock().unwrap_or_else(PoisonError::into_inner)
}

fn watch_signals() {
    let fatal = [SIGHUP, SIGINT, SIGQUIT, SIGTERM].into_iter().filter(|&signal| !is_ignored(signal));
    let Ok(mut signals) = Signals::new(fatal) else { return };
    thread::spawn(move || {
        let Some(signal) = signals.forever().next() else { return };
        let live = live();
        for &child in &live.children {
            kill(child);
            // SAFETY: a null pointer asks for no status.
            unsafe { libc::waitpid(child, std::ptr::null_mut(), 0) };
        }
        live.directories.iter().for_each(|directory| remove(directory));
        let _ = signal_hook::low_level::emulate_default_handler(signal);
        process::exit(128 + signal);
    });
}

/// Under `nohup`, say, a signal must stay ignored.
fn is_ignored(signal: libc::c_int) -> bool {
    // SAFETY: all zeros is a valid `sigaction`, and a null action only reads the present one.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action) == 0 && action.sa_sigaction == libc::SIG_IGN
    }
}

/// Kills a child, and its process group if it leads one.
fn kill(child: libc::pid_t) {
    // SAFETY: these take no pointers.
    unsafe {
        libc::killpg(child, libc::SIGKILL);
        libc::kill(child, libc::SIGKILL);
    }
}

/// Tries more than once, because a process that is still dying may add a file.
fn remove(directory: &Path) {
    for _ in 0..20 {
        if fs::remove_dir_all(directory).is_ok() || !directory.exists() {
            return;
        }
        thread::sleep(Duration::from_millis(10));
    }
}

/// A temporary directory.
pub struct Scratch(PathBuf);

impl Scratch {
    pub fn inside(parent: &Path) -> io::Result<Scratch> {
        let mut live = live();
        let path: PathBuf = tempfile::Builder::new().prefix(".brack-to-cake-").tempdir_in(parent)?.keep();
        live.directories.push(path.clone());
        Ok(Scratch(path))
    }

    pub fn path(&self) -> &Path {
        &self.0
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        let mut live = live();
        remove(&self.0);
        live.directories.retain(|directory| *directory != self.0);
    }
}

/// A process that is killed when this is dropped.
pub struct Child(process::Child);

impl Child {
    pub fn spawn(command: &mut Command) -> io::Result<Child> {
        let mut live = live();
        let child = Child(command.spawn()?);
        live.children.push(child.id());
        Ok(child)
    }

    pub fn wait(&mut self) -> io::Result<ExitStatus> {
        self.0.wait()
    }

    pub fn try_wait(&mut self) -> io::Result<Option<ExitStatus>> {
        self.0.try_wait()
    }

    fn id(&self) -> libc::pid_t {
        self.0.id() as libc::pid_t
    }
}

impl Drop for Child {
    fn drop(&mut self) {
        let mut live = live();
        if let Ok(None) = self.0.try_wait() {
            kill(self.id());
            let _ = self.0.wait();
        }
        live.children.retain(|&child| child != self.id());
    }
}
