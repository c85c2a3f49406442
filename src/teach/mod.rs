//! Showing the transforms and the machine at work: `--emit cps`, `explain`, `trace` and the HTML page.
//!
//! ```text
//! terms ─ scheme ─ layout ─ code ─┬─ terminal, latex ─ report
//!                                 └─ page
//! machine ─ view ─ steps ─────────── trace, page
//! ```

mod code;
mod derive;
mod explain;
mod latex;
mod layout;
mod names;
mod page;
mod report;
mod runnable;
mod scheme;
mod sketch;
mod steps;
mod terminal;
pub mod trace;
mod view;

pub use explain::Translation;
pub use page::page;
pub use report::{Detail, Report};
pub use runnable::scheme_program;
pub use steps::Steps;
pub use terminal::Terminal;

/// Code under a title, with sentences below it.
struct Section {
    title: String,
    code: code::Code,
    notes: Vec<String>,
}
