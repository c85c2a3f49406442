//! Constants to ML. Small atoms stand inline; anything else is a top-level `val`, so it is built once.
//!
//! ```text
//! 5         =>  Int 5
//! '(1 2 3)  =>  val quoted = prepend [Int 1, Int 2, Int 3] Null
//! ```
//!
//! `cake` is slow on one huge expression, so data are cut into declarations of bounded size. It is slow on many
//! declarations too, so large data, and the floats of a program that has many, are packed into text.

use super::Context;
use super::packed::{Maker, Packer, Text};
use crate::core::{Constant, Prim};
use crate::deep::deep;
use crate::ml::build::{app, call, case, con, global, infix, int, lambda, name, named_type, new_ref, string, val};
use crate::ml::{Decl, Expr, Function, Name, Op, Pattern, Type};
use crate::reader::{Datum, DatumKind, Number};
use crate::represent::PairLayout;
use num_traits::ToPrimitive;
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// The number of atoms above which a part of a datum gets a declaration of its own.
const CHUNK: usize = 64;

/// What one more level of nesting weighs, in atoms.
const NESTING: usize = 3;

/// A list or vector of more atoms is packed.
const LARGE_DATUM: usize = 100;

/// Once a program has spelt out this many atoms, so is any of more than [`TINY_DATUM`].
const MOST_SPELT: usize = 400;
const TINY_DATUM: usize = 6;

/// The floats that get a declaration each. Any others are in one array.
const MOST_FLOATS: usize = 100;

/// Integers of more bits are built at run time by `cake`'s code.
const SMALL_BITS: u64 = 60;

/// What has been declared so far.
#[derive(Default)]
pub(super) struct Pool {
    /// By address. Holding the datum keeps that address its own.
    data: FxHashMap<*const Datum, (Rc<Datum>, Name)>,
    symbols: Vec<Rc<str>>,
    symbol_ids: FxHashMap<Rc<str>, u32>,
    symbol_values: FxHashMap<Rc<str>, Name>,
    reals: FxHashMap<u64, Expr>,
    compared_reals: FxHashMap<u64, Name>,
    /// The array of floats, and what it holds.
    floats: Option<(Name, Vec<f64>)>,
    /// The array of what builds packed data, and what it holds.
    makers: Option<(Name, Vec<Maker>)>,
    /// The atoms of the lists and vectors that are not packed.
    spelt: usize,
    prepends: FxHashMap<PairLayout, Name>,
}

/// The names of the top-level declarations that hold a program's quoted data, and its primitives as values.
pub struct Statics {
    pool: Pool,
    procedures: FxHashMap<Prim, Name>,
}

impl Statics {
    /// `None` for a datum that stands inline.
    pub fn of_datum(&self, datum: &Rc<Datum>) -> Option<&Name> {
        match &datum.kind {
            DatumKind::Symbol(text) => self.pool.symbol_values.get(text),
            _ => self.pool.data.get(&Rc::as_ptr(datum)).map(|(_, name)| name),
        }
    }

    pub fn data(&self) -> impl Iterator<Item = &Name> {
        self.pool.data.values().map(|(_, name)| name).chain(self.pool.symbol_values.values())
    }

    pub fn primitives(&self) -> impl Iterator<Item = (&Name, Prim)> {
        self.procedures.iter().map(|(&prim, name)| (name, prim))
    }
}

impl Context<'_> {
    pub(super) fn into_statics(self) -> Statics {
        Statics { pool: self.constants, procedures: self.procedures }
    }

    /// The constant as a `value`. Its pairs have `layout`, unless it has a cycle.
    pub fn constant(&mut self, constant: &Constant, layout: PairLayout) -> Expr {
        let Constant::Datum(datum) = constant else { return con("Unspecified", vec![]) };
        if let DatumKind::Symbol(text) = &datum.kind {
            return self.symbol(text);
        }
        if let Some((_, name)) = self.constants.data.get(&Rc::as_ptr(datum)) {
            return Expr::Var(name.clone());
        }
        let mut cyclic: FxHashSet<u32> = FxHashSet::default();
        find_cycles(datum, &mut FxHashSet::default(), &mut cyclic);
        let layout: PairLayout = if cyclic.is_empty() { layout } else { PairLayout::Pair };
        let size: usize = atoms(datum);
        let packs: bool = size > if self.constants.spelt > MOST_SPELT { TINY_DATUM } else { LARGE_DATUM };
        self.constants.spelt += if packs || size == 1 { 0 } else { size };
        let mut builder = Builder { context: self, layout, packs, cyclic, labels: FxHashMap::default() };
        let value: Expr = builder.datum(datum).expr;
        if stands_inline(datum)
            || (self.constants.floats.is_some() && matches!(datum.kind, DatumKind::Number(Number::Real(_))))
        {
            return value;
        }
        self.declare_datum(datum, value)
    }

    /// As [`Context::constant`], but a float always has a declaration, by which a certificate knows it.
    pub fn declared_constant(&mut self, constant: &Constant) -> Expr {
        match (self.constant(constant, PairLayout::Pair), constant) {
            (value, Constant::Datum(datum)) if matches!(datum.kind, DatumKind::Number(Number::Real(_))) => {
                self.declare_datum(datum, value)
            }
            (value, _) => value,
        }
    }

    fn declare_datum(&mut self, datum: &Rc<Datum>, value: Expr) -> Expr {
        let name: Name = match value {
            Expr::Var(name) => name,
            value => self.define("quoted", value),
        };
        self.constants.data.insert(Rc::as_ptr(datum), (datum.clone(), name.clone()));
        Expr::Var(name)
    }

    /// The number by which a symbol of the program's text is compared.
    pub fn symbol_id(&mut self, text: &str) -> u32 {
        let pool: &mut Pool = &mut self.constants;
        if let Some(&id) = pool.symbol_ids.get(text) {
            return id;
        }
        let (text, id): (Rc<str>, u32) = (text.into(), pool.symbols.len() as u32);
        pool.symbols.push(text.clone());
        pool.symbol_ids.insert(text, id);
        id
    }

    /// The symbol that has this number, as a `value`.
    pub fn symbol_numbered(&mut self, number: Expr) -> Expr {
        let id: Option<usize> = if let Expr::Int(id) = &number { id.to_usize() } else { None };
        match id.and_then(|id| self.constants.symbols.get(id).cloned()) {
            Some(text) => self.symbol(&text),
            None => call("symbol_numbered", vec![number]),
        }
    }

    /// An unboxed `real`. It is made from its bits, which every target reads alike.
    pub fn real(&mut self, value: f64) -> Expr {
        let bits: u64 = value.to_bits();
        if !self.constants.reals.contains_key(&bits) {
            let float: Expr = if self.constants.reals.len() < MOST_FLOATS {
                Expr::Var(self.define("float", call("real_native", vec![call("real_from_bits", vec![int(bits)])])))
            } else {
                let (array, mut floats) =
                    self.constants.floats.take().unwrap_or_else(|| (self.fresh("floats"), vec![]));
                let element: Expr = call("array_get", vec![Expr::Var(array.clone()), int(floats.len())]);
                floats.push(value);
                self.constants.floats = Some((array, floats));
                element
            };
            self.constants.reals.insert(bits, float);
        }
        self.constants.reals[&bits].clone()
    }

    /// The float that an exact constant is compared as. Unlike a literal, it does not ask for the machine's floats.
    pub fn compared_real(&mut self, value: f64) -> Expr {
        let bits: u64 = value.to_bits();
        if !self.constants.compared_reals.contains_key(&bits) {
            let float: Name = self.define("float", call("real_from_bits", vec![int(bits)]));
            self.constants.compared_reals.insert(bits, float);
        }
        Expr::Var(self.constants.compared_reals[&bits].clone())
    }

    /// Declares the arrays of floats and of makers, if the program has them.
    pub(super) fn declare_packing(&mut self) {
        if let Some((array, floats)) = self.constants.floats.take() {
            let mut text: Text = Text::default();
            text.natural(floats.len());
            floats.into_iter().for_each(|value| text.float(value));
            self.declare(val(array, call("unpack_floats", vec![Expr::String(text.0.into())])));
        }
        if let Some((array, makers)) = self.constants.makers.take() {
            let makers: Vec<Expr> = makers.into_iter().map(|maker| self.maker(maker)).collect();
            self.declare(val(array, call("array_from_list", vec![Expr::List(makers)])));
        }
    }

    fn maker(&mut self, maker: Maker) -> Expr {
        match maker {
            Maker::Named(function) => global(function),
            Maker::List(layout) => {
                let [car, cdr] = ["car", "cdr"].map(|hint| self.fresh(hint));
                let pair: Expr = layout.build(Expr::Var(car.clone()), Expr::Var(cdr.clone()));
                call("packed_list", vec![lambda(vec![car, cdr], pair)])
            }
        }
    }

    /// Each symbol is built once, because `cake` is slow on every byte of a string.
    fn symbol(&mut self, text: &Rc<str>) -> Expr {
        if !self.constants.symbol_values.contains_key(text) {
            let value: Expr = con("Symbol", vec![int(self.symbol_id(text)), string(text)]);
            let name: Name = self.define(&format!("sym_{text}"), value);
            self.constants.symbol_values.insert(text.clone(), name);
        }
        Expr::Var(self.constants.symbol_values[text].clone())
    }

    /// Tells `string->symbol` and `read` which symbols the program's text has.
    pub(super) fn declare_static_symbols(&mut self) {
        let symbols: Vec<Rc<str>> = self.constants.symbols.clone();
        let mut chunks: Vec<Expr> = Vec::new();
        for chunk in symbols.chunks(CHUNK) {
            let items = Expr::List(chunk.iter().map(|text| self.symbol(text)).collect());
            chunks.push(if symbols.len() > CHUNK { Expr::Var(self.define("symbols", items)) } else { items });
        }
        if !chunks.is_empty() {
            self.declare(val(name("static_symbols"), Expr::List(chunks)));
        }
    }

    fn number(&mut self, number: &Number) -> Expr {
        match number {
            Number::Integer(value) => con("Int", vec![int(value.clone())]),
            Number::Ratio(value) => con("Ratio", vec![int(value.numer().clone()), int(value.denom().clone())]),
            Number::Real(value) => con("Real", vec![self.real(*value)]),
            Number::Complex(real, imaginary) => con("Complex", vec![self.number(real), self.number(imaginary)]),
        }
    }

    /// `fun prepend items tail = case items of [] => tail | item :: rest => PAIR (item, prepend rest tail)`
    fn prepend(&mut self, layout: PairLayout) -> Expr {
        if !self.constants.prepends.contains_key(&layout) {
            let [name, items, tail, item, rest] =
                ["prepend", "items", "tail", "item", "rest"].map(|hint| self.fresh(hint));
            let var = |name: &Name| Expr::Var(name.clone());
            let pair: Expr = layout.build(var(&item), app(var(&name), vec![var(&rest), var(&tail)]));
            let more = Pattern::Cons(Box::new(Pattern::Var(item)), Box::new(Pattern::Var(rest)));
            let body: Expr = case(var(&items), vec![(Pattern::List(vec![]), var(&tail)), (more, pair)]);
            let params: Vec<Pattern> = vec![Pattern::Var(items), Pattern::Var(tail)];
            self.declare(Decl::Fun(vec![Function { name: name.clone(), params, body }]));
            self.constants.prepends.insert(layout, name);
        }
        Expr::Var(self.constants.prepends[&layout].clone())
    }
}

fn stands_inline(datum: &Datum) -> bool {
    match &datum.kind {
        DatumKind::Boolean(_) | DatumKind::Char(_) => true,
        DatumKind::Number(Number::Integer(value)) => value.bits() <= SMALL_BITS,
        DatumKind::List(items, _) => items.is_empty(),
        _ => false,
    }
}

/// The atoms and empty lists in a datum, and one for each level that holds nothing else.
fn atoms(datum: &Datum) -> usize {
    deep(|| match &datum.kind {
        DatumKind::List(items, tail) => {
            items.iter().chain(tail.as_deref()).map(atoms).sum::<usize>() + usize::from(items.len() <= 1)
        }
        DatumKind::Vector(items) => items.iter().map(atoms).sum::<usize>() + usize::from(items.len() <= 1),
        DatumKind::Labelled(_, inner) => atoms(inner),
        _ => 1,
    })
}

/// Collects the labels that are referred to from inside the datum that they label.
fn find_cycles(datum: &Datum, open: &mut FxHashSet<u32>, cyclic: &mut FxHashSet<u32>) {
    deep(|| match &datum.kind {
        DatumKind::List(items, tail) => {
            items.iter().chain(tail.as_deref()).for_each(|item| find_cycles(item, open, cyclic));
        }
        DatumKind::Vector(items) => items.iter().for_each(|item| find_cycles(item, open, cyclic)),
        DatumKind::Labelled(label, inner) => {
            open.insert(*label);
            find_cycles(inner, open, cyclic);
            open.remove(label);
        }
        DatumKind::Reference(label) if open.contains(label) => {
            cyclic.insert(*label);
        }
        _ => {}
    });
}

/// A part of a datum, and how much of it is not yet in a declaration.
struct Part {
    expr: Expr,
    weight: usize,
}

fn light(expr: Expr) -> Part {
    Part { expr, weight: 1 }
}

/// Builds one datum.
struct Builder<'b, 'a> {
    context: &'b mut Context<'a>,
    layout: PairLayout,
    /// Whether its lists and vectors are packed.
    packs: bool,
    cyclic: FxHashSet<u32>,
    labels: FxHashMap<u32, Name>,
}

impl Builder<'_, '_> {
    fn datum(&mut self, datum: &Datum) -> Part {
        deep(|| match &datum.kind {
            DatumKind::Boolean(value) => light(con(if *value { "STrue" } else { "SFalse" }, vec![])),
            DatumKind::Number(number) => light(self.context.number(number)),
            DatumKind::Char(value) => light(con("Char", vec![int(u32::from(*value))])),
            DatumKind::String(text) => light(call("text_to_string", vec![string(text)])),
            DatumKind::Symbol(text) => light(self.context.symbol(text)),
            DatumKind::Bytevector(bytes) => light(call("bytevector_of_text", vec![Expr::String(bytes[..].into())])),
            DatumKind::List(items, tail) => self.list(items, tail.as_deref()),
            DatumKind::Vector(items) => self.vector(items),
            DatumKind::Labelled(label, inner) if self.cyclic.contains(label) => self.knot(*label, inner),
            DatumKind::Labelled(label, inner) => {
                let value: Expr = self.datum(inner).expr;
                let name: Name = self.context.define("shared", value);
                self.labels.insert(*label, name.clone());
                light(Expr::Var(name))
            }
            DatumKind::Reference(label) => light(Expr::Var(self.labels[label].clone())),
        })
    }

    fn bounded(&mut self, expr: Expr, weight: usize) -> Part {
        if weight > CHUNK { light(Expr::Var(self.context.define("part", expr))) } else { Part { expr, weight } }
    }

    /// The items in runs that weigh about a chunk, each with its weight.
    fn runs<'d>(&mut self, items: impl IntoIterator<Item = &'d Datum>) -> Vec<(Vec<Expr>, usize)> {
        let mut runs: Vec<(Vec<Expr>, usize)> = Vec::new();
        for item in items {
            let part: Part = self.datum(item);
            match runs.last_mut() {
                Some((run, weight)) if *weight <= CHUNK => {
                    run.push(part.expr);
                    *weight += part.weight;
                }
                _ => runs.push((vec![part.expr], part.weight)),
            }
        }
        runs
    }

    fn list(&mut self, items: &[Datum], tail: Option<&Datum>) -> Part {
        if self.packs && !items.is_empty() {
            return self.packed(|packer| packer.list(items, tail));
        }
        let runs: Vec<(Vec<Expr>, usize)> = self.runs(items);
        let mut list: Part = tail.map_or_else(|| light(con("Null", vec![])), |tail| self.datum(tail));
        for (mut run, weight) in runs.into_iter().rev() {
            let expr: Expr = if run.len() == 1 {
                self.layout.build(run.remove(0), list.expr)
            } else {
                app(self.context.prepend(self.layout), vec![Expr::List(run), list.expr])
            };
            list = self.bounded(expr, weight + list.weight + NESTING);
        }
        list
    }

    fn vector(&mut self, items: &[Datum]) -> Part {
        if self.packs {
            return self.packed(|packer| packer.vector(items));
        }
        let Part { expr, weight } = self.ml_list(items);
        self.bounded(call("vector", vec![expr]), weight + NESTING)
    }

    fn packed<'d>(&mut self, pack: impl FnOnce(&mut Packer<'_, 'd>)) -> Part {
        let (array, mut makers) =
            self.context.constants.makers.take().unwrap_or_else(|| (self.context.fresh("makers"), Vec::new()));
        let mut packer: Packer = Packer::new(&mut makers, self.layout);
        pack(&mut packer);
        let Packer { text, parts, .. } = packer;
        self.context.constants.makers = Some((array.clone(), makers));
        let Part { expr: parts, weight } = self.ml_list(parts);
        self.bounded(
            call("unpack_constant", vec![Expr::Var(array), parts, Expr::String(text.0.into())]),
            weight + NESTING,
        )
    }

    fn ml_list<'d>(&mut self, items: impl IntoIterator<Item = &'d Datum>) -> Part {
        let mut runs: Vec<(Vec<Expr>, usize)> = self.runs(items);
        if runs.len() <= 1 {
            let (run, weight) = runs.pop().unwrap_or_default();
            return Part { expr: Expr::List(run), weight };
        }
        let mut all = Expr::List(vec![]);
        for (run, _) in runs.into_iter().rev() {
            let longer: Expr = run.into_iter().rfold(all, |rest, item| infix(Op::Cons, item, rest));
            all = Expr::Var(self.context.define("items", longer));
        }
        light(all)
    }

    /// A datum that contains itself: an empty pair or vector first, which is filled once its parts exist.
    fn knot(&mut self, label: u32, mut datum: &Datum) -> Part {
        let mut labels: Vec<u32> = vec![label];
        while let DatumKind::Labelled(label, inner) = &datum.kind {
            labels.push(*label);
            datum = inner;
        }
        let null = || con("Null", vec![]);
        let mut fills: Vec<Expr> = Vec::new();
        let shell: Name;
        match &datum.kind {
            DatumKind::List(items, tail) => {
                let [car, cdr] = ["car", "cdr"].map(|hint| self.typed(hint, "ref", new_ref(null())));
                shell = self.shell(&labels, con("Pair", vec![car.clone(), cdr.clone()]));
                fills.push(infix(Op::Assign, car, self.datum(&items[0]).expr));
                fills.push(infix(Op::Assign, cdr, self.list(&items[1..], tail.as_deref()).expr));
            }
            DatumKind::Vector(items) => {
                let array: Expr = self.typed("items", "array", call("array_make", vec![int(items.len()), null()]));
                shell = self.shell(&labels, con("Vector", vec![array.clone()]));
                fills.push(call("copy_elements", vec![self.vector(items).expr, array]));
            }
            _ => unreachable!("the reader refuses a label that stands only for itself"),
        }
        fills.push(Expr::Var(shell));
        light(Expr::Var(self.context.define("cyclic", Expr::Seq(fills))))
    }

    fn shell(&mut self, labels: &[u32], empty: Expr) -> Name {
        let name: Name = self.context.define("shell", empty);
        self.labels.extend(labels.iter().map(|&label| (label, name.clone())));
        name
    }

    /// Declares a `value ref` or a `value array`.
    fn typed(&mut self, hint: &str, container: &str, value: Expr) -> Expr {
        let name: Name = self.context.fresh(hint);
        let annotation: Type = named_type(container, vec![named_type("value", vec![])]);
        self.context.declare(Decl::Val(Pattern::Var(name.clone()), Some(annotation), value));
        Expr::Var(name)
    }
}
