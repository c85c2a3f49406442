//! Forms as macros see them: immutable pairs in an arena, so that a template shares what it passes on.

use super::names::{Ident, Names};
use crate::deep::deep;
use crate::reader::{Datum, DatumKind};
use crate::span::Span;
use rustc_hash::FxHashMap;
use std::cell::{Cell, OnceCell};
use typed_arena::Arena;

pub type Syntax<'a> = &'a Node<'a>;

pub struct Node<'a> {
    pub kind: Kind<'a>,
    pub span: Span,
    /// If a template made this, the outermost use of a macro that led to it.
    pub site: Option<Syntax<'a>>,
    /// It has a datum label, so it is one object wherever it appears in a constant.
    pub labelled: Cell<bool>,
}

#[derive(Clone, Copy)]
pub enum Kind<'a> {
    Identifier(Ident),
    /// A boolean, number, character, string or bytevector.
    Literal(&'a DatumKind),
    Null,
    Pair {
        car: Syntax<'a>,
        cdr: Syntax<'a>,
        /// How many pairs the chain has from here on.
        length: u32,
        /// The chain ends in `Null`.
        proper: bool,
    },
    /// With a list of its items.
    Vector(Syntax<'a>),
    /// A reference to a label from inside what it labels.
    Cycle(&'a OnceCell<Syntax<'a>>),
}

impl<'a> Node<'a> {
    pub fn ident(&self) -> Option<Ident> {
        match self.kind {
            Kind::Identifier(ident) => Some(ident),
            _ => None,
        }
    }

    pub fn string(&self) -> Option<&'a str> {
        match self.kind {
            Kind::Literal(DatumKind::String(text)) => Some(text),
            _ => None,
        }
    }

    /// The car and the cdr.
    pub fn pair(&self) -> Option<(Syntax<'a>, Syntax<'a>)> {
        match self.kind {
            Kind::Pair { car, cdr, .. } => Some((car, cdr)),
            _ => None,
        }
    }

    pub fn is_null(&self) -> bool {
        matches!(self.kind, Kind::Null)
    }

    pub fn is_list(&self) -> bool {
        matches!(self.kind, Kind::Null | Kind::Pair { proper: true, .. })
    }

    /// How many items there are, not counting a dotted tail.
    pub fn length(&self) -> usize {
        match self.kind {
            Kind::Pair { length, .. } => length as usize,
            _ => 0,
        }
    }

    /// This form, its cdr, and so on up to and including the first that is not a pair.
    pub fn tails(&'a self) -> impl Iterator<Item = Syntax<'a>> {
        std::iter::successors(Some(self), |tail| tail.pair().map(|(_, cdr)| cdr))
    }

    pub fn items(&'a self) -> impl Iterator<Item = Syntax<'a>> {
        self.tails().filter_map(|tail| tail.pair().map(|(car, _)| car))
    }

    /// What is left after `count` items, or after all of them if there are fewer.
    pub fn after(&'a self, count: usize) -> Syntax<'a> {
        self.tails().take(count.saturating_add(1)).last().unwrap_or(self)
    }
}

/// Owns every form of one expansion.
#[derive(Default)]
pub struct Forest<'a> {
    /// Blocks of a fixed size: one arena would double, and so reserve far more than the limits allow for.
    blocks: Arena<Arena<Node<'a>>>,
    last_block: Cell<Option<&'a Arena<Node<'a>>>>,
    literals: Arena<DatumKind>,
    labels: Arena<OnceCell<Syntax<'a>>>,
}

impl<'a> Forest<'a> {
    pub fn node(&'a self, kind: Kind<'a>, span: Span, site: Option<Syntax<'a>>) -> Syntax<'a> {
        const BLOCK: usize = 2048;
        let block: &Arena<Node> = match self.last_block.get() {
            Some(block) if block.len() < BLOCK => block,
            _ => self.blocks.alloc(Arena::with_capacity(BLOCK)),
        };
        self.last_block.set(Some(block));
        block.alloc(Node { kind, span, site, labelled: Cell::new(false) })
    }

    /// `(item ... . tail)`
    pub fn list(&'a self, items: &[Syntax<'a>], tail: Syntax<'a>, span: Span, site: Option<Syntax<'a>>) -> Syntax<'a> {
        items.iter().rev().fold(tail, |cdr, car| {
            self.node(Kind::Pair { car, cdr, length: cdr.length() as u32 + 1, proper: cdr.is_list() }, span, site)
        })
    }

    /// The forms for the data of a file.
    pub fn plant(&'a self, data: Vec<Datum>, names: &mut Names) -> Vec<Syntax<'a>> {
        Planting { forest: self, names, labels: FxHashMap::default() }.all(data)
    }
}

struct Planting<'a, 'n> {
    forest: &'a Forest<'a>,
    names: &'n mut Names,
    labels: FxHashMap<u32, &'a OnceCell<Syntax<'a>>>,
}

impl<'a> Planting<'a, '_> {
    fn all(&mut self, data: Vec<Datum>) -> Vec<Syntax<'a>> {
        deep(|| data.into_iter().map(|datum| self.one(datum)).collect())
    }

    fn one(&mut self, Datum { kind, span }: Datum) -> Syntax<'a> {
        let kind: Kind = match kind {
            DatumKind::Symbol(name) => Kind::Identifier(self.names.intern(&name)),
            DatumKind::List(items, _) if items.is_empty() => Kind::Null,
            DatumKind::List(items, tail) => return self.list(items, tail, span),
            DatumKind::Vector(items) => Kind::Vector(self.list(items, None, span)),
            DatumKind::Labelled(label, datum) => {
                let target: &OnceCell<Syntax> = self.forest.labels.alloc(OnceCell::new());
                self.labels.insert(label, target);
                let form: Syntax = deep(|| self.one(*datum));
                form.labelled.set(true);
                return target.get_or_init(|| form);
            }
            DatumKind::Reference(label) => match self.labels[&label].get() {
                Some(form) => return form,
                None => Kind::Cycle(self.labels[&label]),
            },
            literal => Kind::Literal(self.forest.literals.alloc(literal)),
        };
        self.forest.node(kind, span, None)
    }

    fn list(&mut self, items: Vec<Datum>, tail: Option<Box<Datum>>, span: Span) -> Syntax<'a> {
        let items: Vec<Syntax> = self.all(items);
        let tail: Syntax = match tail {
            Some(tail) => deep(|| self.one(*tail)),
            None => self.forest.node(Kind::Null, span, None),
        };
        self.forest.list(&items, tail, span, None)
    }
}
