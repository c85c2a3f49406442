//! Groups of options that several commands share.

use crate::cps::Style;
use crate::toolchain::{self, CakePaths, Memory};
use clap::{ValueHint, value_parser};
use std::path::PathBuf;
use std::time::Duration;

#[derive(clap::Args)]
pub struct StyleOptions {
    /// The CPS transform [default: selective for build and run, otherwise one-pass]
    #[arg(long, value_name = "STYLE")]
    cps: Option<Style>,
    /// Optimise: the same as --cps selective
    #[arg(short = 'O', conflicts_with = "cps")]
    optimise: bool,
}

impl StyleOptions {
    /// The style that the user asked for, if any.
    pub fn chosen(&self) -> Option<Style> {
        self.cps.or(self.optimise.then_some(Style::Selective))
    }
}

#[derive(clap::Args)]
pub struct CakeOptions {
    /// The CakeML compiler [default: $CAKE, or cake on the PATH]
    #[arg(long, value_name = "FILE", value_hint = ValueHint::ExecutablePath)]
    cake: Option<PathBuf>,
    /// CakeML's basis_ffi.c [default: the one beside cake]
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    basis_ffi: Option<PathBuf>,
}

impl CakeOptions {
    pub fn paths(&self) -> CakePaths {
        CakePaths { cake: self.cake.clone(), basis_ffi: self.basis_ffi.clone() }
    }
}

#[derive(clap::Args)]
pub struct ToolOptions {
    /// The most heap that the program may use, in megabytes
    #[arg(long, value_name = "MB", value_parser = value_parser!(u32).range(1..=toolchain::MOST_MEGABYTES))]
    pub heap: Option<u32>,
    /// The most stack that the executable may use, in megabytes
    #[arg(long, value_name = "MB", value_parser = value_parser!(u32).range(1..=toolchain::MOST_MEGABYTES))]
    stack: Option<u32>,
    /// Keep the ML text, the C files and the tools' output in DIR
    #[arg(long, value_name = "DIR", allow_hyphen_values = true, value_hint = ValueHint::DirPath)]
    keep: Option<PathBuf>,
    /// Give up on cake, cc or polyc after this long
    #[arg(long, value_name = "SECONDS", default_value_t = 1800, value_parser = value_parser!(u32).range(1..))]
    tool_timeout: u32,
    #[command(flatten)]
    cake: CakeOptions,
}

impl ToolOptions {
    pub fn settings(&self) -> toolchain::Settings {
        toolchain::Settings {
            cake: self.cake.paths(),
            memory: Memory { heap: self.heap, stack: self.stack },
            keep: self.keep.clone(),
            timeout: Duration::from_secs(self.tool_timeout.into()),
        }
    }
}
