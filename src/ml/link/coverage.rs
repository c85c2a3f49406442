//! Which arms of a match can be taken, by Maranget's test of usefulness.

use crate::deep::deep;
use crate::ml::{Datatype, Name, Pattern};
use num_bigint::BigInt;
use rustc_hash::{FxHashMap, FxHashSet};

/// What a pattern tests first.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Head<'a> {
    Con(&'a Name),
    Int(&'a BigInt),
    String(&'a [u8]),
    Bool(bool),
    Tuple,
    Nil,
    Cons,
}

#[derive(Clone, Copy)]
enum Cell<'a> {
    Any,
    Whole(&'a Pattern),
    /// What is left of a list pattern.
    Items(&'a [Pattern]),
}

/// Patterns that must all match, the last one first.
type Row<'a> = Vec<Cell<'a>>;

impl<'a> Cell<'a> {
    /// The head and its fields, unless the cell matches anything.
    fn open(self) -> Option<(Head<'a>, Row<'a>)> {
        let cells = |fields: &'a [Pattern]| fields.iter().map(Cell::Whole).collect();
        Some(match self {
            Cell::Any | Cell::Whole(Pattern::Wildcard | Pattern::Var(_)) => return None,
            Cell::Whole(Pattern::Int(value)) => (Head::Int(value), vec![]),
            Cell::Whole(Pattern::String(bytes)) => (Head::String(bytes), vec![]),
            Cell::Whole(Pattern::Bool(value)) => (Head::Bool(*value), vec![]),
            Cell::Whole(Pattern::Con(name, fields)) => (Head::Con(name), cells(fields)),
            Cell::Whole(Pattern::Tuple(fields)) => (Head::Tuple, cells(fields)),
            Cell::Whole(Pattern::Cons(head, tail)) => (Head::Cons, vec![Cell::Whole(tail), Cell::Whole(head)]),
            Cell::Whole(Pattern::List(items)) => return Cell::Items(items).open(),
            Cell::Items([]) => (Head::Nil, vec![]),
            Cell::Items([head, tail @ ..]) => (Head::Cons, vec![Cell::Items(tail), Cell::Whole(head)]),
        })
    }
}

/// Rows, sorted by the head of their last cell, which is replaced by its fields.
#[derive(Default)]
struct Matrix<'a> {
    by_head: FxHashMap<Head<'a>, (usize, Vec<Row<'a>>)>,
    /// The rows whose last cell matches anything, without it.
    rest: Vec<Row<'a>>,
}

impl<'a> Matrix<'a> {
    fn add(&mut self, mut row: Row<'a>) {
        match row.pop().and_then(Cell::open) {
            Some((head, fields)) => {
                self.by_head.entry(head).or_insert((fields.len(), vec![])).1.push([row, fields].concat())
            }
            None => self.rest.push(row),
        }
    }

    /// The rows that a value with this head can match.
    fn matching(&self, head: Head<'a>, arity: usize) -> Vec<Row<'a>> {
        let same = self.by_head.get(&head).into_iter().flat_map(|(_, rows)| rows.iter().cloned());
        same.chain(self.rest.iter().map(|row| padded(row, arity))).collect()
    }
}

fn padded<'a>(row: &[Cell<'a>], count: usize) -> Row<'a> {
    [row, &vec![Cell::Any; count]].concat()
}

pub struct Coverage {
    /// For each constructor, how many its datatype has.
    siblings: FxHashMap<Name, usize>,
}

impl Coverage {
    pub fn new(datatypes: &[Datatype], unbuilt: &FxHashSet<Name>) -> Coverage {
        let mut siblings: FxHashMap<Name, usize> =
            ["SOME", "NONE"].into_iter().map(|text| (crate::ml::build::name(text), 2)).collect();
        for datatype in datatypes {
            let built = datatype.constructors.iter().filter(|constructor| !unbuilt.contains(&constructor.name));
            let count: usize = built.clone().count();
            siblings.extend(built.map(|constructor| (constructor.name.clone(), count)));
        }
        Coverage { siblings }
    }

    /// Whether each pattern matches a value that none before it does, and whether together they match all.
    pub fn check<'a>(&self, patterns: impl Iterator<Item = &'a Pattern>) -> (Vec<bool>, bool) {
        let mut matrix: Matrix = Matrix::default();
        let mut useful: Vec<bool> = Vec::new();
        for pattern in patterns {
            useful.push(self.adds_to(&matrix, vec![Cell::Whole(pattern)]));
            matrix.add(vec![Cell::Whole(pattern)]);
        }
        (useful, !self.adds_to(&matrix, vec![Cell::Any]))
    }

    fn is_useful<'a>(&self, rows: Vec<Row<'a>>, row: Row<'a>) -> bool {
        if rows.is_empty() || row.is_empty() {
            return rows.is_empty();
        }
        let mut matrix: Matrix = Matrix::default();
        rows.into_iter().for_each(|row| matrix.add(row));
        deep(|| self.adds_to(&matrix, row))
    }

    fn adds_to<'a>(&self, matrix: &Matrix<'a>, mut row: Row<'a>) -> bool {
        if let Some((head, fields)) = row.pop().and_then(Cell::open) {
            return self.is_useful(matrix.matching(head, fields.len()), [row, fields].concat());
        }
        let possible: Option<usize> = matrix.by_head.keys().next().and_then(|head| match head {
            Head::Con(name) => self.siblings.get(name).copied(),
            Head::Int(_) | Head::String(_) => None,
            Head::Tuple => Some(1),
            Head::Bool(_) | Head::Nil | Head::Cons => Some(2),
        });
        if possible != Some(matrix.by_head.len()) {
            return self.is_useful(matrix.rest.clone(), row);
        }
        matrix
            .by_head
            .iter()
            .any(|(&head, &(arity, _))| self.is_useful(matrix.matching(head, arity), padded(&row, arity)))
    }
}
