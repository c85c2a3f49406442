//! `--emit cps`: a whole program in Scheme notation, after the helper definitions that it needs to run elsewhere.

use super::notation::code::{Class, Look};
use super::notation::layout::{Node, Shape, lay_out};
use super::notation::names::Numbering;
use super::notation::scheme::{self, Notation, Written};
use crate::cps::Style;
use crate::term::Program;
use std::collections::BTreeSet;

/// Definitions with an empty line between them, each after those that must have been evaluated before it.
const COMMON: &str = include_str!("helpers/common.scm");
const R7RS: &str = include_str!("helpers/r7rs.scm");
const ALL_IN_CPS: &str = include_str!("helpers/all_in_cps.scm");
const MIXED: &str = include_str!("helpers/mixed.scm");

/// What we take from `(rnrs)`, because Guile does not have it without an import.
const FROM_R6RS: &str = "define-record-type exact inexact infinite? char-foldcase string-foldcase eof-object \
    flush-output-port textual-port? binary-port? bytevector? make-bytevector bytevector-length bytevector-u8-ref \
    bytevector-u8-set! u8-list->bytevector string->utf8 utf8->string bitwise-and bitwise-ior bitwise-xor \
    bitwise-bit-count equal-hash";

pub fn scheme_program(mut program: Program, style: Style, width: usize) -> String {
    Numbering::default().apply(&mut program, &|_| false);
    let mixed: bool = style == Style::Selective;
    let Written { parameters, body, globals, constants } =
        scheme::write(&program, Notation { mixed, runnable: true, ..Notation::default() });
    let atom = |text: &str| Node::atom(text, Look { class: Class::Plain, ..Look::default() });
    let header = Node::list(Shape::Fill, std::iter::once(atom("program")).chain(parameters).collect(), Look::default());
    let items: Vec<Node> = [atom("define"), header].into_iter().chain(body).collect();
    let definition: String =
        lay_out(&[Node::list(Shape::Form { head: 2, indent: 2 }, items, Look::default())], width).text();

    let extra: String = format!(
        ";; How many arguments a procedure takes for its continuation.\n(define passed {})",
        program.conts.len().max(1)
    );
    let mut helpers = Helpers::new(&[&extra, COMMON, R7RS, if mixed { MIXED } else { ALL_IN_CPS }]);
    globals.iter().for_each(|name| helpers.need(name));
    let show: &str = if helpers.needed.contains("values") { "show-values" } else { "show" };
    let finish: &str = if program.script { show } else { "ignore" };
    helpers.need(finish);
    let start: String = match program.conts.len() {
        0 => format!("({finish} (program))"),
        1 => format!("(program {finish})"),
        _ => format!("(program {finish} #f '())"),
    };
    let start: String = if helpers.needed.contains("restart") {
        helpers.need("run");
        format!("(run (lambda () {start}))")
    } else {
        start
    };
    let title =
        format!(";; CPS in the {} style. Run it with `guile FILE` or `chezscheme --script FILE`.", style.name());
    let parts: Vec<String> =
        std::iter::once(title).chain(helpers.definitions()).chain(constants).chain([definition, start]).collect();
    parts.join("\n\n") + "\n"
}

struct Helpers<'a> {
    /// Each definition, after the names that it defines.
    known: Vec<(Vec<&'a str>, &'a str)>,
    needed: BTreeSet<String>,
}

fn words(definition: &str) -> impl Iterator<Item = &str> {
    let code = definition.lines().filter(|line| !line.starts_with(';'));
    code.flat_map(|line| line.split([' ', '(', ')'])).filter(|word| !word.is_empty())
}

impl<'a> Helpers<'a> {
    fn new(files: &[&'a str]) -> Helpers<'a> {
        let definitions = files.iter().flat_map(|file| file.trim().split("\n\n"));
        let names = |definition: &'a str| match words(definition).next() {
            Some("define-record-type") => words(definition).filter(|word| word.contains("object")).collect(),
            _ => words(definition).skip(1).take(1).collect(),
        };
        let known = definitions.map(|definition| (names(definition), definition)).collect();
        Helpers { known, needed: BTreeSet::new() }
    }

    fn find(&self, name: &str) -> Option<&'a str> {
        self.known.iter().find(|(names, _)| names.contains(&name)).map(|(_, definition)| *definition)
    }

    /// The primitive that `name` is the CPS version of, unless a helper defines it.
    fn wrapped<'n>(&self, name: &'n str) -> Option<&'n str> {
        name.strip_suffix('&').filter(|_| self.find(name).is_none())
    }

    fn need(&mut self, name: &str) {
        if self.needed.insert(name.to_owned()) {
            self.find(name).into_iter().flat_map(words).for_each(|word| self.need(word));
            self.wrapped(name).into_iter().flat_map(|direct| ["cps", direct]).for_each(|word| self.need(word));
        }
    }

    fn definitions(&self) -> Vec<String> {
        let imports: Vec<&str> = FROM_R6RS
            .split_whitespace()
            .filter(|name| self.needed.contains(*name) && self.find(name).is_none())
            .collect();
        let import = (!imports.is_empty()).then(|| format!("(import (only (rnrs) {}))", imports.join(" ")));
        let prefixed: Vec<&str> = self.needed.iter().filter_map(|name| name.strip_prefix("r6:")).collect();
        let prefixed =
            (!prefixed.is_empty()).then(|| format!("(import (prefix (only (rnrs) {}) r6:))", prefixed.join(" ")));
        let used = self.known.iter().filter(|(names, _)| names.iter().any(|name| self.needed.contains(*name)));
        let wrappers =
            self.needed.iter().filter_map(|name| Some(format!("(define {name} (cps {}))", self.wrapped(name)?)));
        let wrappers: Option<String> = wrappers.reduce(|above, line| format!("{above}\n{line}"));
        import
            .into_iter()
            .chain(prefixed)
            .chain(used.map(|(_, definition)| (*definition).to_owned()))
            .chain(wrappers)
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::{ALL_IN_CPS, COMMON, Helpers, MIXED};
    use crate::core::{Prim, primitives};

    /// No other Scheme has the primitives whose names start with `%`. Only `check` uses `%restore-error`.
    #[test]
    fn each_primitive_of_our_own_has_a_helper() {
        let helpers = Helpers::new(&[COMMON, ALL_IN_CPS, MIXED]);
        let own = primitives::all()
            .filter(|&prim| prim != Prim::RestoreError)
            .map(|prim| prim.name)
            .filter(|name| name.starts_with('%'));
        assert_eq!(own.filter(|name| helpers.find(name).is_none()).collect::<Vec<&str>>(), [""; 0]);
    }
}
