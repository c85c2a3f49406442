//! Pairs and lists, in the runtime's constructors or in structures.

use super::Lowering;
use super::block::pattern;
use super::operations::Site;
use super::reps::{Operand, Value};
use crate::core::primitives::Part;
use crate::core::types::Types as T;
use crate::ml::build::{app, call, case, con, deref, if_else, infix, int, name, string, var};
use crate::ml::{Expr, Name, Op, Pattern};
use crate::represent::{PairLayout, Rep};
use crate::typed::{Holder, Pairs, Step};

impl Lowering<'_> {
    pub(super) fn pair(&mut self, holder: Holder, car: Value, cdr: Value) -> Value {
        match holder {
            Holder::Structure(id) => self.build_structure(id, vec![car, cdr]),
            Holder::Layout(pairs) => Value::boxed(pairs.layout.build(self.boxed(car), self.boxed(cdr))),
        }
    }

    /// A new Scheme list of the `value`s in an ML list.
    pub(super) fn list_of(&self, holder: Holder, items: Expr) -> Value {
        let function: Name = match holder {
            Holder::Structure(id) => self.datatype(id).list,
            Holder::Layout(pairs) => name(match pairs.layout {
                PairLayout::Pair => "list_of_pairs",
                PairLayout::Link => "list_of_links",
                PairLayout::Numbered => "list_of_numbered",
                PairLayout::Cons => "list_of_conses",
            }),
        };
        Value::new(app(Expr::Var(function), vec![items]), holder.list_rep(self.forms))
    }

    /// `car`, `cdr`, or a composition of them.
    pub(super) fn select(&mut self, site: &Site, steps: &[Step], mut reused: bool) -> Expr {
        let general = |step: &Step| if let Holder::Layout(pairs) = step.holder { Some(pairs) } else { None };
        let Some(layouts) = steps.iter().map(general).collect::<Option<Vec<Pairs>>>() else {
            return steps.iter().fold(site.operands[0].value(), |pair, step| self.step(site, pair, step)).expr;
        };
        let mut subject: Expr = self.boxed(site.operands[0].value());
        let mut tests: Vec<(Expr, Pattern)> = vec![];
        for (step, pairs) in steps.iter().zip(layouts) {
            let constructor: Name = name(pairs.layout.constructor());
            let is_open: bool = self.opened(&subject, &constructor).is_some();
            // To bring a pair into its layout takes a second test, which pays only if its fields are used again.
            if !(pairs.uniform || reused || is_open) && steps.len() == 1 {
                return self.part_in_either_layout(site, subject, step.part, pairs.layout);
            }
            let fields: Vec<Expr> = if tests.is_empty() && (std::mem::take(&mut reused) || is_open || pairs.uniform) {
                self.open_pair(site, subject, step.types, pairs)
            } else {
                let fields: Vec<Name> = self.field_names(&subject, &constructor, pairs.layout.width());
                tests.push((subject, pattern(&constructor, &fields)));
                fields.iter().map(var).collect()
            };
            subject = pairs.layout.part(step.part, fields);
        }
        tests.into_iter().rfold(subject, |matched, (subject, pattern)| {
            case(subject, vec![(pattern, matched), (Pattern::Wildcard, self.general(site).expr)])
        })
    }

    /// A part of a pair that is likely to have `layout`, but may have the general one.
    fn part_in_either_layout(&mut self, site: &Site, pair: Expr, part: Part, layout: PairLayout) -> Expr {
        let arm = |layout: PairLayout| {
            let constructor: Name = name(layout.constructor());
            let fields: Vec<Name> = self.field_names(&pair, &constructor, layout.width());
            (pattern(&constructor, &fields), layout.part(part, fields.iter().map(var).collect()))
        };
        let mut arms: Vec<(Pattern, Expr)> = [layout, PairLayout::Pair].map(arm).into();
        arms.push((Pattern::Wildcard, self.failure(site)));
        case(pair, arms)
    }

    /// One step of a selection that goes through a structure.
    fn step(&mut self, site: &Site, pair: Value, &Step { part, types, holder }: &Step) -> Value {
        let position: usize = usize::from(part == Part::Cdr);
        let Pairs { layout, uniform } = match holder {
            Holder::Layout(pairs) => pairs,
            Holder::Structure(id) => {
                let field: Expr = self.open_structure(site, pair, types, id).swap_remove(position);
                return self.field_value(id, position, field);
            }
        };
        let boxed: Expr = self.boxed(pair);
        let subject: Expr = self.atom(Value::boxed(boxed)).expr;
        if !uniform {
            let arguments: Vec<Expr> = vec![self.context.at(site.span), string(site.prim.name), subject];
            return Value::boxed(call(["car_in", "cdr_in"][position], arguments));
        }
        let misfit = |this: &mut Self| this.failure_on(site, subject.clone());
        Value::boxed(layout.part(part, self.open(subject.clone(), &name(layout.constructor()), layout.width(), misfit)))
    }

    /// `pair` in the layout of its class. Cyclic data that were read or quoted come in the general layout;
    /// the copy that this makes of such a pair serves only to get at its fields.
    pub(super) fn in_layout(&mut self, pair: Expr, Pairs { layout, uniform }: Pairs) -> Expr {
        if uniform {
            return pair;
        }
        let general: Name = name("Pair");
        let (fields, other) = (self.field_names(&pair, &general, 2), self.context.fresh("other"));
        self.rare_arms.insert(fields[0].clone());
        let [car, cdr] = [0, 1].map(|position| var(&fields[position]));
        let parts = [deref(car), if layout == PairLayout::Link { cdr } else { deref(cdr) }, int(0)];
        let copy: Expr = con(layout.constructor(), parts.into_iter().take(layout.width()).collect());
        case(pair, vec![(pattern(&general, &fields), copy), (Pattern::Var(other.clone()), Expr::Var(other))])
    }

    fn open_pair(&mut self, site: &Site, pair: Expr, types: T, pairs: Pairs) -> Vec<Expr> {
        let subject: Expr = self.in_layout(pair.clone(), pairs);
        self.open_among(&pair, subject, &name(pairs.layout.constructor()), pairs.layout.width(), |this| {
            vec![(Pattern::Wildcard, this.misfit(site, types, T::PAIR))]
        })
    }

    pub(super) fn set_part(&mut self, site: &Site, part: Part, pairs: Pairs) -> Expr {
        let (pair, value): (&Operand, &Operand) = (&site.operands[0], &site.operands[1]);
        let subject: Expr = self.boxed(pair.value());
        let cell: Expr = self.open_pair(site, subject, pair.types, pairs).swap_remove(usize::from(part == Part::Cdr));
        infix(Op::Assign, cell, self.boxed(value.value()))
    }

    /// `length`, with an unboxed result.
    pub(super) fn length(&mut self, site: &Site, proper: bool, holder: Holder) -> Expr {
        let list: Value = site.operands[0].value();
        let measure: &str = match holder {
            Holder::Layout(Pairs { layout: PairLayout::Pair, .. }) => "measure_pairs",
            Holder::Layout(Pairs { layout: PairLayout::Link, .. }) => "measure_links",
            _ => "quick_measure",
        };
        let length: Expr = match list.rep {
            Rep::Data(_) => self.measure(list, int(0)),
            _ => call(measure, vec![self.boxed(list), int(0)]),
        };
        if proper {
            return length;
        }
        let length: Expr = self.atom(Value::new(length, Rep::Int)).expr;
        if_else(infix(Op::Less, length.clone(), int(0)), self.failure(site), length)
    }
}
