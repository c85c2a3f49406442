//! The ways in which a command fails, each with its exit status.

use super::output;
use crate::toolchain::ToolError;
use std::io;
use std::process::ExitCode;

#[derive(Debug)]
pub enum Failure {
    /// Errors in the source, already rendered.
    Source(String),
    /// A file that cannot be read or written.
    File(String),
    /// Arguments that make no sense together.
    Usage(String),
    /// A tool is missing, or failed.
    Tool(String),
    /// All has been said; only this status is left to give.
    Status(u8),
}

impl Failure {
    /// Says on standard error what went wrong.
    pub fn report(self) -> ExitCode {
        let status: u8 = match &self {
            Failure::Source(_) | Failure::File(_) => 1,
            Failure::Usage(_) => 2,
            Failure::Tool(_) => 3,
            Failure::Status(status) => *status,
        };
        match self {
            Failure::Source(rendered) => output::say(&rendered),
            Failure::File(message) | Failure::Usage(message) | Failure::Tool(message) => output::error(&message),
            Failure::Status(_) => {}
        }
        ExitCode::from(status)
    }

    /// Ends as a program with this status did.
    pub fn unless_zero(status: u8) -> Result<(), Failure> {
        if status == 0 { Ok(()) } else { Err(Failure::Status(status)) }
    }

    /// After a failed write to standard output. A reader that has seen enough is no error.
    pub fn of_stdout(cause: io::Error) -> Failure {
        match cause.kind() {
            io::ErrorKind::BrokenPipe => Failure::Status(0),
            _ => Failure::File(format!("cannot write to standard output: {cause}")),
        }
    }
}

impl From<ToolError> for Failure {
    fn from(error: ToolError) -> Failure {
        Failure::Tool(error.0)
    }
}
