//! Each program that the server is given is handled by a process of its own, which sets its own limits.

use crate::cli::{Failure, memory, output};
use crate::teach::page;
use std::io::{self, Read, Write};
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, Output, Stdio};
use std::time::Duration;

/// Of address space, which counts stacks that are reserved and never used.
const MOST_MEMORY: u64 = 2 << 30;
const MOST_ANSWER_BYTES: u64 = 64 << 20;

/// The page's data for a program, or a sentence on why there is none.
pub fn ask(text: &[u8], timeout: Duration) -> Result<Vec<u8>, String> {
    let broken = |cause: io::Error| format!("The server cannot run its worker: {cause}.");
    let mut command = Command::new(std::env::current_exe().map_err(broken)?);
    command.args(["serve", "--worker", "--timeout", &timeout.as_secs().to_string()]).env_clear().current_dir("/");
    let mut child: Child =
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().map_err(broken)?;
    // A worker reads all its input before it writes. If it dies first, its status says why.
    child.stdin.take().map(|mut stdin| stdin.write_all(text));
    let mut answer: Vec<u8> = Vec::new();
    child.stdout.take().map(|stdout| stdout.take(MOST_ANSWER_BYTES).read_to_end(&mut answer));
    let Output { status, stderr, .. } = child.wait_with_output().map_err(broken)?;
    match status.signal() {
        _ if answer.len() as u64 == MOST_ANSWER_BYTES => Err("There is too much to show of this program.".to_owned()),
        _ if status.success() => Ok(answer),
        Some(libc::SIGALRM) => Err(format!("This program takes too long: the limit is {} s.", timeout.as_secs())),
        signal if signal.is_some() || stderr == memory::MESSAGE.as_bytes() => {
            Err(format!("This program needs too much memory: the limit is {} GB.", MOST_MEMORY >> 30))
        }
        _ => Err("brack-to-cake has failed on this program, which is a bug of ours.".to_owned()),
    }
}

/// Answers for the program on standard input. It ends in time even if the server has gone.
pub fn work(timeout: Duration) -> Result<(), Failure> {
    // No program names a file here, and with no descriptor to spare nothing could open one.
    let limits = [(libc::RLIMIT_AS, MOST_MEMORY), (libc::RLIMIT_CORE, 0), (libc::RLIMIT_NOFILE, 3)];
    // SAFETY: these change only this process's own limits, timer and action for a signal, and install no handler.
    unsafe {
        for (resource, most) in limits {
            libc::setrlimit(resource, &libc::rlimit { rlim_cur: most, rlim_max: most });
        }
        libc::signal(libc::SIGALRM, libc::SIG_DFL);
        libc::alarm(timeout.as_secs() as libc::c_uint);
    }
    let mut text: Vec<u8> = Vec::new();
    io::stdin().read_to_end(&mut text).map_err(|cause| Failure::File(format!("cannot read the program: {cause}")))?;
    output::print(page::answer(&text))
}
