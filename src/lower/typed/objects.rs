//! Pairs, vectors, strings, bytevectors and records, in the layouts that the plan gives them.

use super::block::pattern;
use super::reps::{Operand, Value, impossible};
use super::{Lowering, Site};
use crate::analysis::flow::{Shape, Sort};
use crate::core::primitives::{ObjectCase, Part};
use crate::core::types::Types as T;
use crate::ml::build::{call, case, con, deref, if_else, infix, int, let_in, name, string, val};
use crate::ml::{Expr, Name, Op, Pattern};
use crate::represent::PairLayout;
use crate::represent::{Facts, Rep};

/// A longer list or vector is built by a loop of the runtime.
const LONGEST_INLINE_LIST: usize = 6;

/// Something with elements, which is an ML array under a constructor.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Sequence {
    Vector,
    String,
    Bytevector,
}

impl Lowering<'_> {
    /// The inline code of each primitive, if it has any for these operands.
    pub(super) fn object(&mut self, object: ObjectCase, site: &Site) -> Option<Value> {
        use ObjectCase::*;
        let (own, operands) = (site.facts.flow.term(site.term), &site.operands[..]);
        let layout = site.facts.forms.layouts.pair(own);
        let items = |this: &mut Self| operands.iter().map(|item| this.boxed(item.value())).collect::<Vec<Expr>>();
        if let Some(structured) = self.structured(object, site) {
            return Some(structured);
        }
        Some(match object {
            Eq | Eqv | Equal => Value::new(self.equivalence(site)?, Rep::Bool),
            Length => self.length(site),
            Cons => Value::boxed(layout.build(self.boxed(operands[0].value()), self.boxed(operands[1].value()))),
            List if operands.len() <= LONGEST_INLINE_LIST => {
                Value::boxed(items(self).into_iter().rfold(con("Null", vec![]), |cdr, car| layout.build(car, cdr)))
            }
            List => {
                let items = Expr::List(items(self));
                self.list_of(own, items)
            }
            SetCar => self.set_part(site, Part::Car)?,
            SetCdr => self.set_part(site, Part::Cdr)?,
            Values if operands.len() == 1 => return None,
            Values => Value::boxed(con("Values", vec![Expr::List(items(self))])),
            ValuesRef => Value::boxed(
                self.opened(&operands[0].atom, &name("Values"))?.swap_remove(site.terms()[1].as_position()),
            ),
            ValuesToList => {
                let items = call("values_items", items(self));
                self.list_of(own, items)
            }
            SymbolToString if site.facts.forms.layouts.changes_strings => return None,
            SymbolToString => Value::boxed(call(
                "shared_symbol_string",
                vec![self.context.at(site.term.span), self.boxed(operands[0].value())],
            )),
            Vector => self.new_vector(site, own, None, operands),
            MakeVector => self.new_vector(site, own, operands.first(), &operands[1..]),
            VectorLength | VectorRef | VectorSet => self.sequence(site, Sequence::Vector)?,
            StringLength | StringRef | StringSet => self.sequence(site, Sequence::String)?,
            BytevectorLength | BytevectorRef | BytevectorSet => self.sequence(site, Sequence::Bytevector)?,
            Record | RecordRef | RecordSet => return None,
        })
    }

    /// The code of a primitive that builds or takes apart an object which has a structure.
    fn structured(&mut self, object: ObjectCase, site: &Site) -> Option<Value> {
        use ObjectCase::*;
        let (structures, operands, terms) = (&self.forms().structures, &site.operands[..], site.terms());
        let built = |sort: Sort| structures.among(site.facts.flow.term(site.term), sort);
        let given = |sort: Sort| structures.among(operands[0].shape, sort);
        let values = |operands: &[Operand]| operands.iter().map(Operand::value).collect::<Vec<Value>>();
        Some(match object {
            Cons => self.build_structure(built(Sort::Pair)?, values(operands)),
            List if operands.len() <= LONGEST_INLINE_LIST => {
                let (id, empty) = (built(Sort::Pair)?, Value::boxed(con("Null", vec![])));
                operands.iter().rfold(empty, |rest, item| self.build_structure(id, vec![item.value(), rest]))
            }
            SetCar | SetCdr => self.access(site, given(Sort::Pair)?, usize::from(object == SetCdr), operands.get(1)),
            Vector => self.build_structure(built(Sort::Vector)?, values(operands)),
            MakeVector => {
                let fill = || operands.get(1).map_or(Value::new(int(0), Rep::Int), Operand::value);
                self.build_structure(built(Sort::Vector)?, (0..terms[0].as_position()).map(|_| fill()).collect())
            }
            VectorLength => {
                let id = given(Sort::Vector)?;
                self.open_structure(site, operands[0].value(), operands[0].types(), id);
                Value::new(int(structures[id].fields.len()), Rep::Int)
            }
            VectorRef | VectorSet => self.access(site, given(Sort::Vector)?, terms[1].as_position(), operands.get(2)),
            Record => self.build_structure(structures.of_record_type(&terms[0])?, values(&operands[1..])),
            RecordRef | RecordSet => {
                let new: Option<&Operand> = operands.get(3).filter(|_| object == RecordSet);
                self.access(site, structures.of_record_type(&terms[1])?, terms[2].as_position(), new)
            }
            _ => return None,
        })
    }

    /// What to do if `operand` turns out not to have one of `types`.
    fn misfit(&mut self, site: &Site, shape: Shape, types: T) -> Expr {
        if shape.types.within(types) { impossible() } else { self.failure(site) }
    }

    /// `car`, `cdr`, or a composition of them.
    pub(super) fn selection(&mut self, site: &Site) -> Option<Value> {
        let (path, pair) = (site.prim.path()?, &site.operands[0]);
        if let Some(selected) = self.select_through_structures(site, path) {
            return Some(selected);
        }
        let (layouts, mut shape) = (&site.facts.forms.layouts, pair.shape);
        let mut steps: Vec<(Shape, Part)> = vec![];
        for &part in path {
            steps.push((shape, part));
            shape = site.facts.flow.field(shape.class(Sort::Pair)?, part.into());
        }
        let mut subject = self.boxed(pair.value());
        let mut tests: Vec<(Expr, Pattern)> = vec![];
        // To bring a pair into its layout takes a second test, which pays only if its fields are used again.
        let mut reused = site.terms()[0].as_var().is_some_and(|var| site.facts.demands.accesses(var) > 1);
        for (shape, part) in steps {
            let layout = layouts.pair(shape);
            let constructor = name(layout.constructor());
            let is_open = self.opened(&subject, &constructor).is_some();
            let fields = if tests.is_empty() && (std::mem::take(&mut reused) || is_open || layouts.is_uniform(shape)) {
                self.open_pair(site, subject, shape)
            } else {
                let fields = self.field_names(&subject, &constructor, 2);
                tests.push((subject, pattern(&constructor, &fields)));
                fields.into_iter().map(Expr::Var).collect()
            };
            subject = layout.part(part, fields);
        }
        Some(Value::boxed(tests.into_iter().rfold(subject, |matched, (subject, pattern)| {
            case(subject, vec![(pattern, matched), (Pattern::Wildcard, self.general(site).expr)])
        })))
    }

    /// `pair` in the layout of its class. Cyclic data that were read or quoted come in the general layout;
    /// the copy that this makes of such a pair serves only to get at its fields.
    pub(super) fn in_layout(&mut self, pair: Expr, shape: Shape, facts: &Facts) -> Expr {
        if facts.forms.layouts.is_uniform(shape) {
            return pair;
        }
        let (general, layout) = (name("Pair"), facts.forms.layouts.pair(shape));
        let (fields, other) = (self.field_names(&pair, &general, 2), self.context.fresh("other"));
        self.rare_arms.insert(fields[0].clone());
        let [car, cdr] = [0, 1].map(|position| Expr::Var(fields[position].clone()));
        let copy =
            con(layout.constructor(), vec![deref(car), if layout == PairLayout::Cons { deref(cdr) } else { cdr }]);
        case(pair, vec![(pattern(&general, &fields), copy), (Pattern::Var(other.clone()), Expr::Var(other))])
    }

    fn open_pair(&mut self, site: &Site, pair: Expr, shape: Shape) -> Vec<Expr> {
        let constructor = name(site.facts.forms.layouts.pair(shape).constructor());
        let subject = self.in_layout(pair.clone(), shape, site.facts);
        self.open_among(&pair, subject, &constructor, 2, |this| {
            vec![(Pattern::Wildcard, this.misfit(site, shape, T::PAIR))]
        })
    }

    fn set_part(&mut self, site: &Site, part: Part) -> Option<Value> {
        let [pair, value] = &site.operands[..] else { return None };
        pair.shape.class(Sort::Pair)?;
        let subject = self.boxed(pair.value());
        let mut fields = self.open_pair(site, subject, pair.shape);
        let cell = fields.swap_remove(usize::from(part == Part::Cdr));
        Some(Value::new(infix(Op::Assign, cell, self.boxed(value.value())), Rep::Unit))
    }

    /// A vector of `size` copies of the one item, which is 0 if it is absent; or without a size, of the items.
    fn new_vector(&mut self, site: &Site, shape: Shape, size: Option<&Operand>, items: &[Operand]) -> Value {
        let elements = self.forms().elements(shape);
        let element = |this: &mut Self, value: Value| this.convert(value, this.forms().element(elements));
        let array = match size {
            Some(size) => {
                let size = vec![self.context.at(site.term.span), string(site.prim.name), self.boxed(size.value())];
                let fill = element(self, items.first().map_or(Value::new(int(0), Rep::Int), Operand::value));
                call("array_make", vec![call("size_of", size), fill])
            }
            None if items.is_empty() => call("array_empty", vec![]),
            // A list of the items would cost more than the vector.
            None if items.len() <= LONGEST_INLINE_LIST => {
                let first = call("array_make", vec![int(items.len()), element(self, items[0].value())]);
                let array: Expr = self.atom(Value::new(first, Rep::Array(elements))).expr;
                for (index, item) in items.iter().enumerate().skip(1) {
                    let store = call("array_set", vec![array.clone(), int(index), element(self, item.value())]);
                    self.effect(store);
                }
                array
            }
            None => call(
                "array_from_list",
                vec![Expr::List(items.iter().map(|item| element(self, item.value())).collect())],
            ),
        };
        Value::new(array, Rep::Array(elements))
    }

    /// With one operand, the length of a sequence; with an index, an element; and with a value too, a store.
    fn sequence(&mut self, site: &Site, sequence: Sequence) -> Option<Value> {
        let (object, types) = (&site.operands[0], site.prim.accepted(0));
        let elements = self.forms().elements(object.shape);
        let (constructor, functions, element) = match sequence {
            Sequence::Vector => (self.box_constructor(Rep::Array(elements))?, "array", self.forms().element(elements)),
            Sequence::String => (name("String"), "bytes", Rep::Char),
            Sequence::Bytevector => (name("Bytevector"), "bytes", Rep::Int),
        };
        let can_succeed = |(position, operand): (usize, &Operand)| operand.types().meets(site.prim.accepted(position));
        if !site.operands.iter().enumerate().all(can_succeed) {
            return None;
        }
        let count: usize = if sequence == Sequence::String { 2 } else { 1 };
        let parts: Vec<Expr> = match object.rep {
            Rep::Array(_) => vec![object.atom.clone()],
            _ => self.open(object.atom.clone(), &constructor, count, |this| this.misfit(site, object.shape, types)),
        };
        let array: Expr = parts[0].clone();
        let function = |action: &str, arguments: Vec<Expr>| call(&format!("{functions}_{action}"), arguments);
        let length = function("length", vec![array.clone()]);
        let Some(index) = site.operands.get(1) else { return Some(Value::new(length, Rep::Int)) };

        let mut conditions = vec![];
        let mut below = |this: &mut Self, operand: &Operand, limit: Expr| {
            let number = this.unbox(operand.value(), Rep::Int, |this| this.misfit(site, operand.shape, T::INT));
            conditions.extend(operand.types().meets(T::NEGATIVE).then(|| infix(Op::LessEqual, int(0), number.clone())));
            conditions.push(infix(Op::Less, number.clone(), limit));
            number
        };
        let mut arguments = vec![array, below(self, index, length)];
        let is_checked: bool = self.is_in_range(&arguments[0], &arguments[1]) && sequence != Sequence::Bytevector;
        arguments.extend(site.operands.get(2).map(|value| match sequence {
            Sequence::Vector => self.convert(value.value(), element),
            Sequence::String => self.unbox(value.value(), Rep::Char, |this| this.misfit(site, value.shape, T::CHAR)),
            Sequence::Bytevector => below(self, value, int(256)),
        }));
        let in_range = conditions.into_iter().reduce(|first, second| infix(Op::AndAlso, first, second))?;
        let (action, rep) = if site.operands.len() == 2 { ("get", element) } else { ("set", Rep::Unit) };
        let access: Expr = match &parts[..] {
            [_, wide] => self.string_access(wide.clone(), arguments.clone()),
            _ => function(action, arguments.clone()),
        };
        if is_checked {
            return Some(Value::new(access, rep));
        }
        // The access is made here and now, so that what follows may rely on its check.
        let checked = Value::new(if_else(in_range, access, self.failure(site)), rep);
        let checked: Value = if self.is_checked_again(site) { self.atom(checked) } else { return Some(checked) };
        self.learn_range(&arguments[0], &arguments[1]);
        Some(checked)
    }

    /// Whether it is worth remembering that the index of an access is in range.
    fn is_checked_again(&self, site: &Site) -> bool {
        let [sequence, index] = [0, 1].map(|position| site.terms()[position].as_var());
        sequence.zip(index).is_some_and(|(sequence, index)| site.facts.demands.is_indexed_again(sequence, index))
    }

    /// Given the bytes of a string, an index and perhaps a code to store. `src/runtime/strings.sml` has the layout.
    fn string_access(&mut self, wide: Expr, arguments: Vec<Expr>) -> Expr {
        let is_ascii = |code: &Expr| infix(Op::Less, code.clone(), int(128));
        if let [bytes, index, code] = &arguments[..] {
            let other: Expr = call("set_code", vec![bytes.clone(), wide, index.clone(), code.clone()]);
            return if_else(is_ascii(code), call("bytes_set", arguments), other);
        }
        let byte: Name = self.context.fresh("byte");
        let (own, other) = (Expr::Var(byte.clone()), call("array_get", vec![deref(wide), arguments[1].clone()]));
        let_in(vec![val(byte, call("bytes_get", arguments))], if_else(is_ascii(&own), own, other))
    }
}
