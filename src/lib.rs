//! Compiles R7RS Scheme through continuation-passing style to CakeML or Standard ML.
//!
//! Most people want the `brack-to-cake` command. The library offers its translator as one function:
//!
//! ```
//! use brack_to_cake::{Options, Style, Target, translate};
//!
//! let mut options = Options::default();
//! options.target = Target::Sml;
//! options.style = Style::Brack;
//! let translation = translate("(define (twice x) (* 2 x)) (twice 21)", &options)?;
//! assert!(translation.text.contains("twice"));
//! # Ok::<(), brack_to_cake::Error>(())
//! ```

#![warn(missing_docs)]

mod analysis;
mod api;
mod certify;
mod check;
mod cli;
mod core;
mod cps;
mod deep;
mod diagnostic;
mod expand;
#[cfg(fuzzing)]
pub mod fuzzing;
mod graph;
mod limits;
mod lower;
mod machine;
mod ml;
mod optimise;
mod pipeline;
mod reader;
mod represent;
mod span;
mod teach;
mod term;
#[cfg(test)]
mod testing;
mod toolchain;
mod typed;

pub use api::{Error, Options, Target, Translation, translate};
#[doc(hidden)]
pub use cli::{Allocator, command_line};
pub use cps::Style;
