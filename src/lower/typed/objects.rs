//! Pairs, vectors, strings, bytevectors and records, in the layouts that the plan gives them.

use super::block::pattern;
use super::reps::{self, Operand, Value, impossible};
use super::{Lowering, Site};
use crate::analysis::flow::{Field, Shape, Sort, typing};
use crate::analysis::{Facts, Rep};
use crate::core::types::Types as T;
use crate::lower::PairLayout;
use crate::ml::build::{call, case, con, deref, if_else, infix, int, name, new_ref, string, unit};
use crate::ml::{Expr, Op, Pattern};

/// A longer list is built by a loop of the runtime.
const LONGEST_INLINE_LIST: usize = 6;

/// The car or the cdr, given the field of the constructor.
fn part(layout: PairLayout, is_car: bool, mut fields: Vec<Expr>) -> Expr {
    let field = fields.swap_remove(usize::from(!is_car));
    if layout == PairLayout::Pair || layout == PairLayout::Link && !is_car { deref(field) } else { field }
}

/// Something with elements: how to get its ML array, and the functions for that.
struct Sequence {
    constructor: &'static str,
    types: T,
    /// `array` or `bytes`.
    functions: &'static str,
    element: Rep,
}

impl Lowering<'_> {
    pub(super) fn object(&mut self, site: &Site) -> Option<Value> {
        let own = site.facts.flow.term(site.term);
        let layout = site.facts.layouts.pair(own);
        let items = |this: &mut Self| site.operands.iter().map(|item| this.boxed(item.value())).collect::<Vec<Expr>>();
        Some(match (site.prim.name, &site.operands[..]) {
            ("cons", [car, cdr]) => Value::boxed(layout.build(self.boxed(car.value()), self.boxed(cdr.value()))),
            ("list", operands) if operands.len() <= LONGEST_INLINE_LIST => {
                Value::boxed(items(self).into_iter().rfold(con("Null", vec![]), |cdr, car| layout.build(car, cdr)))
            }
            ("list", _) => {
                let items = Expr::List(items(self));
                Value::boxed(self.list_of(own, items))
            }
            ("values", operands) if operands.len() != 1 => Value::boxed(con("Values", vec![Expr::List(items(self))])),
            ("%values-ref", [values, _]) => {
                Value::boxed(self.opened(&values.atom, &name("Values"))?.swap_remove(site.terms()[1].as_position()))
            }
            ("symbol->string", [symbol]) if !site.facts.layouts.changes_strings => Value::boxed(call(
                "shared_symbol_string",
                vec![self.context.at(site.term.span), self.boxed(symbol.value())],
            )),
            ("%values->list", _) => {
                let items = call("values_items", items(self));
                Value::boxed(self.list_of(own, items))
            }
            ("set-car!" | "set-cdr!", [pair, value]) => self.set_part(site, pair, value)?,
            ("vector" | "make-vector", _) => self.new_vector(site, own),
            ("%record" | "%record-ref" | "%record-set!", _) => self.record(site)?,
            (_, [pair]) if typing::path(site.prim).is_some() => self.path(site, pair)?,
            _ => self.sequence(site)?,
        })
    }

    /// What to do if `operand` turns out not to have one of `types`.
    fn misfit(&mut self, site: &Site, shape: Shape, types: T) -> Expr {
        if shape.types.within(types) { impossible() } else { self.failure(site) }
    }

    fn path(&mut self, site: &Site, pair: &Operand) -> Option<Value> {
        let (layouts, mut shape) = (&site.facts.layouts, pair.shape);
        let mut steps: Vec<(Shape, bool)> = vec![];
        for is_car in typing::path(site.prim)? {
            steps.push((shape, is_car));
            shape = site.facts.flow.field(shape.class(Sort::Pair)?, if is_car { Field::Car } else { Field::Cdr });
        }
        let mut subject = self.boxed(pair.value());
        let mut tests: Vec<(Expr, Pattern)> = vec![];
        // To bring a pair into its layout takes a second test, which pays only if its fields are used again.
        let mut reused = site.terms()[0].as_var().is_some_and(|var| site.facts.accesses(var) > 1);
        for (shape, is_car) in steps {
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
            subject = part(layout, is_car, fields);
        }
        Some(Value::boxed(tests.into_iter().rfold(subject, |matched, (subject, pattern)| {
            case(subject, vec![(pattern, matched), (Pattern::Wildcard, self.general(site).expr)])
        })))
    }

    /// `pair` in the layout of its class. Cyclic data that were read or quoted come in the general layout;
    /// the copy that this makes of such a pair serves only to get at its fields.
    pub(super) fn in_layout(&mut self, pair: Expr, shape: Shape, facts: &Facts) -> Expr {
        if facts.layouts.is_uniform(shape) {
            return pair;
        }
        let (general, layout) = (name("Pair"), facts.layouts.pair(shape));
        let (fields, other) = (self.field_names(&pair, &general, 2), self.context.fresh("other"));
        let [car, cdr] = [0, 1].map(|position| Expr::Var(fields[position].clone()));
        let copy =
            con(layout.constructor(), vec![deref(car), if layout == PairLayout::Cons { deref(cdr) } else { cdr }]);
        case(pair, vec![(pattern(&general, &fields), copy), (Pattern::Var(other.clone()), Expr::Var(other))])
    }

    fn open_pair(&mut self, site: &Site, pair: Expr, shape: Shape) -> Vec<Expr> {
        let constructor = name(site.facts.layouts.pair(shape).constructor());
        let subject = self.in_layout(pair.clone(), shape, site.facts);
        self.open_as(&pair, subject, &constructor, 2, |this| this.misfit(site, shape, T::PAIR))
    }

    fn set_part(&mut self, site: &Site, pair: &Operand, value: &Operand) -> Option<Value> {
        pair.shape.class(Sort::Pair)?;
        let subject = self.boxed(pair.value());
        let mut fields = self.open_pair(site, subject, pair.shape);
        let cell = fields.swap_remove(usize::from(site.prim.name == "set-cdr!"));
        Some(Value::new(infix(Op::Assign, cell, self.boxed(value.value())), Rep::Unit))
    }

    fn new_vector(&mut self, site: &Site, shape: Shape) -> Value {
        let elements = site.facts.layouts.elements(shape, &site.facts.flow);
        let element = |this: &mut Self, value: Value| this.convert(value, reps::element_rep(elements));
        let array = match (site.prim.name, &site.operands[..]) {
            ("make-vector", [size, fill @ ..]) => {
                let size = vec![self.context.at(site.term.span), string("make-vector"), self.boxed(size.value())];
                let fill = element(self, fill.first().map_or(Value::new(int(0), Rep::Int), Operand::value));
                call("array_make", vec![call("size_of", size), fill])
            }
            (_, []) => call("array_empty", vec![]),
            (_, items) => call(
                "array_from_list",
                vec![Expr::List(items.iter().map(|item| element(self, item.value())).collect())],
            ),
        };
        Value::new(array, Rep::Array(elements))
    }

    /// The length, or an element, of a vector, string or bytevector.
    fn sequence(&mut self, site: &Site) -> Option<Value> {
        let (kind, action) =
            site.prim.name.rsplit_once('-').filter(|(_, action)| matches!(*action, "length" | "ref" | "set!"))?;
        let object = &site.operands[0];
        let elements = site.facts.layouts.elements(object.shape, &site.facts.flow);
        let Sequence { constructor, types, functions, element } = match kind {
            "vector" => Sequence {
                constructor: reps::constructor(Rep::Array(elements))?,
                types: T::VECTOR,
                functions: "array",
                element: reps::element_rep(elements),
            },
            "string" => Sequence { constructor: "String", types: T::STRING, functions: "array", element: Rep::Char },
            "bytevector" | "bytevector-u8" => {
                Sequence { constructor: "Bytevector", types: T::BYTEVECTOR, functions: "bytes", element: Rep::Int }
            }
            _ => return None,
        };
        let can_succeed =
            |(position, operand): (usize, &Operand)| operand.types().meets(typing::accepted(site.prim, position));
        if !site.operands.iter().enumerate().all(can_succeed) {
            return None;
        }
        let array = match object.rep {
            Rep::Array(_) => object.atom.clone(),
            _ => self
                .open(object.atom.clone(), &name(constructor), 1, |this| this.misfit(site, object.shape, types))
                .remove(0),
        };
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
        arguments.extend(site.operands.get(2).map(|value| match kind {
            "vector" => self.convert(value.value(), element),
            "string" => self.unbox(value.value(), Rep::Char, |this| this.misfit(site, value.shape, T::CHAR)),
            _ => below(self, value, int(256)),
        }));
        let in_range = conditions.into_iter().reduce(|first, second| infix(Op::AndAlso, first, second))?;
        let (action, rep) = if action == "ref" { ("get", element) } else { ("set", Rep::Unit) };
        Some(Value::new(if_else(in_range, function(action, arguments), self.failure(site)), rep))
    }

    fn record(&mut self, site: &Site) -> Option<Value> {
        let record = self.record_constructor(site, usize::from(site.prim.name != "%record"))?;
        if site.prim.name == "%record" {
            let field = |(position, &(rep, located)): (usize, &(Rep, bool))| {
                let contents =
                    site.operands.get(position + 1).map_or_else(unit, |operand| self.convert(operand.value(), rep));
                if located { new_ref(contents) } else { contents }
            };
            return Some(Value::boxed(Expr::Con(record.name, record.fields.iter().enumerate().map(field).collect())));
        }
        let (subject, position) = (self.boxed(site.operands[0].value()), site.terms()[2].as_position());
        let field =
            self.open(subject, &record.name, record.fields.len(), |this| this.failure(site)).swap_remove(position);
        let (rep, located) = record.fields[position];
        Some(match site.prim.name {
            "%record-ref" => Value::new(if located { deref(field) } else { field }, rep),
            _ => Value::new(infix(Op::Assign, field, self.convert(site.operands[3].value(), rep)), Rep::Unit),
        })
    }
}
