//! The symbols that a program can make, and so the only names that the code it evaluates can use.
//!
//! They are those of its quoted data, unless it reaches `read` or `string->symbol`. So `(eval '(+ 1 2))` links `+`, and
//! no other procedure.

use crate::core::{Constant, Expr, ExprKind};
use crate::reader::{Datum, DatumKind};
use rustc_hash::FxHashSet;
use std::rc::Rc;

pub struct Vocabulary {
    symbols: FxHashSet<Rc<str>>,
    /// It can make any symbol.
    pub is_open: bool,
}

impl Vocabulary {
    pub fn of(code: &[&Expr]) -> Vocabulary {
        let mut vocabulary = Vocabulary { symbols: FxHashSet::default(), is_open: false };
        for expr in code {
            for_each_datum(expr, |datum| {
                if let DatumKind::Symbol(name) = &datum.kind {
                    vocabulary.add(name);
                }
            });
        }
        vocabulary
    }

    pub fn add(&mut self, name: &Rc<str>) {
        self.symbols.insert(name.clone());
    }

    pub fn size(&self) -> usize {
        if self.is_open { usize::MAX } else { self.symbols.len() }
    }

    pub fn has(&self, name: &str) -> bool {
        self.is_open || self.symbols.contains(name)
    }

    /// Whether code can use what a library exports as `name`, be it only after a `prefix`.
    pub fn can_import(&self, name: &str) -> bool {
        self.has(name) || self.has("prefix") && self.symbols.iter().any(|symbol| symbol.ends_with(name))
    }
}

/// Visits each constant in `expr`, and every datum inside it.
pub fn for_each_datum<'e>(expr: &'e Expr, mut visit: impl FnMut(&'e Datum)) {
    expr.for_each_node(|expr| {
        let ExprKind::Constant(Constant::Datum(constant)) = &expr.kind else { return };
        let mut pending: Vec<&Datum> = vec![constant];
        while let Some(datum) = pending.pop() {
            visit(datum);
            match &datum.kind {
                DatumKind::List(items, tail) => pending.extend(items.iter().chain(tail.as_deref())),
                DatumKind::Vector(items) => pending.extend(items),
                DatumKind::Labelled(_, inner) => pending.push(inner),
                _ => {}
            }
        }
    });
}
