//! Prints a linked program as CakeML or as Standard ML.

mod decls;
mod exprs;
mod names;

use super::platform::Layer;
use super::{Linked, Platform, typing};
use num_bigint::BigInt;
use pretty::{Arena, DocAllocator, DocBuilder};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::Cell;
use std::rc::Rc;

const WIDTH: usize = 100;
/// No line is indented further, so that the text is linear in the program.
const DEEPEST_INDENT: isize = 40;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Entry {
    /// The text runs when it is loaded: by `cake`, `poly --script` or `sml`.
    Run,
    /// The text defines `main`, for `polyc`.
    Main,
}

#[derive(Clone, Copy, Debug)]
pub struct PrintOptions {
    /// Whether to print the runtime as well as the generated code.
    pub prelude: bool,
    pub entry: Entry,
}

type Doc<'a> = DocBuilder<'a, Arena<'a>>;

struct Printer<'a> {
    arena: &'a Arena<'a>,
    linked: &'a Linked,
    /// The dialect: CakeML, or else Standard ML.
    cake: bool,
    layer: &'static Layer,
    type_names: &'a FxHashMap<Rc<str>, Rc<str>>,
    /// The addresses of the integer literals that need their type written.
    loose_literals: &'a FxHashSet<*const BigInt>,
    indent: Cell<isize>,
}

/// A program linked for the evaluator is printed as Standard ML.
pub fn print(mut linked: Linked, options: &PrintOptions) -> String {
    let cake: bool = linked.target == Platform::CakeMl;
    // Naming changes no literal's address.
    let loose_literals: FxHashSet<*const BigInt> =
        if cake { FxHashSet::default() } else { typing::loose_literals(&linked) };
    let type_names: FxHashMap<Rc<str>, Rc<str>> = names::assign(&mut linked);
    let mut paragraphs: Vec<String> = Vec::new();
    if options.prelude {
        if !cake {
            paragraphs.push("(* Every integer is unbounded. *)\nopen IntInf;".into());
        }
        for chunk in linked.platform_chunks() {
            paragraphs.push(chunk.comment.into_iter().chain([chunk.text]).collect::<Vec<&str>>().join("\n") + ";");
        }
    }
    let items = linked.types.iter().chain(&linked.values).filter(|item| options.prelude || item.generated);
    // `None` is the main expression. Each declaration has its own arena, so only one document is held at a time.
    for item in items.map(Some).chain([None]) {
        let arena: Arena = Arena::new();
        let printer: Printer = Printer {
            arena: &arena,
            linked: &linked,
            cake,
            layer: linked.layer(),
            type_names: &type_names,
            loose_literals: &loose_literals,
            indent: Cell::new(0),
        };
        let doc: Doc =
            item.map_or_else(|| printer.main(options.entry), |item| printer.decl(&item.decl, !item.generated));
        paragraphs.push(doc.append(";").pretty(WIDTH).to_string());
    }
    join(&paragraphs)
}

/// Puts a blank line between paragraphs, unless both are a single line.
fn join(paragraphs: &[String]) -> String {
    let mut text: String = String::new();
    for (index, paragraph) in paragraphs.iter().enumerate() {
        let is_tight: bool =
            paragraphs.get(index + 1).is_none_or(|next| !next.contains('\n') && !paragraph.contains('\n'));
        text.extend([paragraph.as_str(), if is_tight { "\n" } else { "\n\n" }]);
    }
    text
}

impl<'a> Printer<'a> {
    fn text(&self, text: &'a str) -> Doc<'a> {
        self.arena.text(text)
    }

    /// The spelling in CakeML or the one in Standard ML.
    fn either(&self, cake: &'a str, sml: &'a str) -> Doc<'a> {
        self.text(if self.cake { cake } else { sml })
    }

    fn line(&self) -> Doc<'a> {
        self.arena.line()
    }

    fn nest(&self, by: isize, inner: impl FnOnce() -> Doc<'a>) -> Doc<'a> {
        let outer: isize = self.indent.get();
        let by: isize = by.min(DEEPEST_INDENT - outer);
        self.indent.set(outer + by);
        let doc: Doc = inner().nest(by);
        self.indent.set(outer);
        doc
    }

    /// `inner` after a space, or indented on a line of its own.
    fn below(&self, by: isize, inner: impl FnOnce() -> Doc<'a>) -> Doc<'a> {
        self.nest(by, || self.line().append(inner()))
    }

    /// A space, or a new line that starts two columns in, under the bars of the lines after it.
    fn first_alternative(&self) -> Doc<'a> {
        self.line().append(self.text("  ").flat_alt(self.arena.nil()))
    }

    /// Items with commas between, as many on a line as fit.
    fn commas(&self, items: impl Iterator<Item = Doc<'a>>) -> Doc<'a> {
        let item =
            |(index, item)| if index == 0 { item } else { self.text(",").append(self.line().append(item).group()) };
        self.nest(1, || self.arena.concat(items.enumerate().map(item)))
    }
}

fn parens_if(needed: bool, doc: Doc<'_>) -> Doc<'_> {
    if needed { doc.parens() } else { doc }
}
