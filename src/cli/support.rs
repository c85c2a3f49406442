//! `support`: prints the two files that the plain pipeline into `cake` needs for some programs.

use super::{Failure, output};
use crate::ml;

const EXAMPLES: &str = "\
Examples:
  brack-to-cake support c > brack_ffi.c
  (brack-to-cake support double; brack-to-cake prog.scm) | cake > prog.S
  cc -no-pie -o prog basis_ffi.c brack_ffi.c prog.S -lm";

#[derive(Clone, Copy, clap::ValueEnum)]
enum File {
    /// The C file: clock, environment, file deletion and floating point
    C,
    /// A Double structure for a cake that has none; it needs the C file
    Double,
}

/// Print a file that some programs need when you run cake yourself
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Support {
    /// The file to print
    file: File,
}

impl Support {
    pub fn execute(self) -> Result<(), Failure> {
        output::print(match self.file {
            File::C => ml::C_FILE,
            File::Double => ml::DOUBLE_STAND_IN,
        })
    }
}
