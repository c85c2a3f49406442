//! Showing the transforms and the machine at work: `--emit cps`, `explain`, `trace`, the page and `grade`.
//!
//! | Place | Its job |
//! | --- | --- |
//! | `notation/` | Terms and core expressions as text |
//! | `runnable` | `--emit cps`, with the definitions in `helpers/` |
//! | `explain`, `free`, `derive/` | A translation, the free variables, and derivations |
//! | `report`, `terminal`, `latex` | The output of `explain` |
//! | `run/` | A run of the source, and of a translation beside it |
//! | `page/` | The page, static or live |
//! | `grade/` | Checking CPS that a student wrote |

mod derive;
mod explain;
mod free;
pub mod grade;
mod latex;
mod notation;
pub mod page;
mod report;
mod run;
mod runnable;
mod terminal;

pub use explain::Translation;
pub use free::free_variables;
pub use notation::forms::Forms;
pub use report::{Detail, Report};
pub use run::{Executable, Moves, Step, Steps, trace};
pub use runnable::scheme_program;
pub use terminal::Terminal;

/// Code under a title, with sentences below it.
struct Section {
    title: String,
    code: notation::code::Code,
    notes: Vec<String>,
}
