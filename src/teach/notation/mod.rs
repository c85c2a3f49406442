//! Programs as text: terms and core expressions in Scheme or in the λ-calculus, laid out in lines.
//!
//! ```text
//! terms ─ scheme (with sugar, or portable) ─ node ─ (lambda) ─ layout ─ code
//! core ─ sketch ─ one line
//! ```

pub mod code;
pub mod forms;
pub mod glossary;
pub mod lambda;
pub mod layout;
pub mod names;
pub mod portable;
pub mod scheme;
pub mod sketch;
mod sugar;
