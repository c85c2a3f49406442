//! The expander. Input: the bytes of a program. Output: a [`Program`] of the core language.
//!
//! The user's code is expanded first, and all of it. Of the standard library, definitions are only noted
//! when a library is imported; `link` expands those that the program turns out to reach.
//!
//! | Files | Their job |
//! | --- | --- |
//! | `syntax`, `names`, `forms` | Forms, hygiene, and taking forms apart within the limits |
//! | `expressions`, `lets`, `conditionals`, `quote` | Expressions |
//! | `definitions`, `records`, `r6rs_records`, `top_level` | Bodies, and the top level of a program or library |
//! | `rules` | `syntax-rules` |
//! | `libraries`, `library_names`, `imports`, `files`, `features` | Libraries, `include`, `load` and `cond-expand` |
//! | `assumed`, `redefinitions` | The names that a script may use unbound; the definitions that `load` repeats |
//! | `link` | The standard library, cut down to what is reached |
//! | `evaluation`, `vocabulary`, `reflect` | `eval` and its kin, and what they see of the program |
//! | `unbound`, `hints`, `arity` | Names that have no value, and calls that must fail |

mod arity;
mod assumed;
mod build;
mod conditionals;
mod definitions;
mod evaluation;
mod expressions;
mod features;
mod files;
mod forms;
mod hints;
mod imports;
mod keywords;
mod lets;
mod libraries;
mod library_names;
mod link;
mod names;
mod quote;
mod r6rs_records;
mod records;
mod redefinitions;
mod reflect;
mod rules;
mod syntax;
#[cfg(test)]
mod tests;
mod top_level;
mod unbound;
mod vocabulary;

use crate::core::{Binding, Expr, Program, Vars};
use crate::diagnostic::{Diagnostic, Severity};
use crate::limits;
use crate::span::{Sources, Span};
pub use files::standard_text;
pub use library_names::LibraryName;
use names::{Ident, Names};
use std::io;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use syntax::{Forest, Syntax};

pub struct Options<'a> {
    /// Where the program's file is: `include` and the search for libraries start there. Without it they
    /// start in the current directory.
    pub directory: Option<PathBuf>,
    /// Further places to search.
    pub include_dirs: Vec<PathBuf>,
    /// An unbound name becomes a free variable, and is no error.
    pub allow_free: bool,
    /// The expander's only way to the file system.
    pub read_file: &'a dyn Fn(&Path) -> io::Result<Vec<u8>>,
}

/// Expands the program in `bytes`, which messages call `name`, and adds every text that it reads to `sources`.
///
/// Gives the program and the warnings about it, or at least one error.
pub fn expand(
    name: &str,
    bytes: &[u8],
    options: &Options,
    sources: &mut Sources,
) -> Result<(Program, Vec<Diagnostic>), Vec<Diagnostic>> {
    let forest: Forest = Forest::default();
    let mut expander: Expander = Expander::new(&forest, options, sources);
    let outcome: Fallible<Program> = expander.program(name, bytes);
    let mut diagnostics: Vec<Diagnostic> = expander.diagnostics;
    match outcome {
        Ok(program) if diagnostics.iter().all(|diagnostic| diagnostic.severity == Severity::Warning) => {
            diagnostics.extend(arity::warnings(&program, expander.sources));
            Ok((program, in_order(diagnostics)))
        }
        _ => {
            diagnostics.extend(outcome.err());
            Err(in_order(diagnostics))
        }
    }
}

/// The first few in the order of the source, errors before warnings, and each only once. One with no place is last.
fn in_order(mut diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
    diagnostics
        .sort_by_key(|one| (one.severity == Severity::Warning, one.span.file == 0, one.span.file, one.span.start));
    diagnostics.dedup_by(|one, other| one.span == other.span && one.message == other.message);
    if let Some(&Diagnostic { severity, .. }) = diagnostics.get(limits::MESSAGES) {
        diagnostics.truncate(limits::MESSAGES);
        let message: String = format!("only the first {} messages are shown", limits::MESSAGES);
        diagnostics.push(Diagnostic { severity, ..Diagnostic::error(Span::default(), message) });
    }
    diagnostics
}

type Fallible<T> = Result<T, Diagnostic>;

struct Expander<'a, 'o> {
    forest: &'a Forest<'a>,
    options: &'o Options<'o>,
    sources: &'o mut Sources,
    names: Names,
    /// An identifier that means `lambda` wherever it stands.
    lambda: Ident,
    macros: Vec<Rc<rules::Macro<'a>>>,
    record_types: r6rs_records::RecordTypes<'a>,
    vars: Vars,
    files: files::Files,
    libraries: libraries::Libraries<'a>,
    linker: link::Linker<'a>,
    unbound: unbound::Unbound<'a>,
    /// Read when a script first uses a name that nothing binds.
    assumed: Option<assumed::Index<'a>>,
    evaluation: evaluation::Evaluation<'a>,
    budget: forms::Budget,
    /// The top-level forms of the user's libraries, in the order in which they run.
    user_libraries: Vec<Binding>,
    /// Warnings, and the errors after which expansion could go on.
    diagnostics: Vec<Diagnostic>,
}

impl<'a, 'o> Expander<'a, 'o> {
    fn new(forest: &'a Forest<'a>, options: &'o Options<'o>, sources: &'o mut Sources) -> Self {
        let mut names: Names = Names::new();
        let libraries: libraries::Libraries = libraries::Libraries::new(&mut names);
        let lambda: Ident = names.intern("lambda");
        Expander {
            forest,
            options,
            sources,
            lambda: names.rename(lambda, names.env),
            names,
            macros: Vec::new(),
            record_types: r6rs_records::RecordTypes::default(),
            vars: Vars::default(),
            files: files::Files::default(),
            libraries,
            linker: link::Linker::default(),
            unbound: unbound::Unbound::default(),
            assumed: None,
            evaluation: evaluation::Evaluation::default(),
            budget: forms::Budget::default(),
            user_libraries: Vec::new(),
            diagnostics: Vec::new(),
        }
    }

    fn program(&mut self, name: &str, bytes: &[u8]) -> Fallible<Program> {
        let forms: Vec<Syntax> = self.read_program(name, bytes)?;
        let (mut top_level, script) = self.main_module(forms)?;
        self.check_unused_libraries()?;
        self.settle_evaluation(&mut top_level)?;
        self.settle_unbound(&mut top_level)?;
        let calls: Vec<Expr> = self.reflect(&top_level)?;
        top_level.splice(..0, calls.into_iter().map(|init| Binding { var: None, init }));
        let has_definitions: bool = top_level.iter().any(|binding| binding.var.is_some());
        self.link(definitions::letrec_star(top_level, Span::start_of(1)), has_definitions, script)
    }
}
