//! The constructors that `-O` adds to the runtime's `value` for record types, and the runtime's hooks for them.

use super::reps::{ml_type, scalar};
use super::{Lowering, Site};
use crate::core::Var;
use crate::ml::build::{case, infix, int, name, named_type, parameters, string};
use crate::ml::{Constructor, Decl, Expr, Function, Name, Op, Pattern};
use crate::reader::DatumKind;
use crate::represent::{Facts, Rep};
use crate::term::Term;
use std::collections::BTreeMap;
use std::rc::Rc;

/// The constructor of one record type.
#[derive(Clone)]
pub(super) struct Record {
    pub name: Name,
    /// The form of each field, and whether it is in a ref.
    pub fields: Vec<(Rep, bool)>,
    type_name: Rc<str>,
}

#[derive(Default)]
pub(super) struct Constructors {
    records: BTreeMap<Var, Record>,
}

fn any_of(constructor: &Constructor) -> Pattern {
    Pattern::Con(constructor.name.clone(), vec![Pattern::Wildcard; constructor.fields.len()])
}

impl Lowering<'_> {
    /// Gives the record type in `var` a constructor, if the plan has a layout for it.
    pub(super) fn name_record_type(&mut self, var: Var, type_name: &Term) {
        let Some((facts, layout)) = self.facts().and_then(|facts| Some((facts, facts.layouts.records.get(&var)?)))
        else {
            return;
        };
        let Some(DatumKind::Symbol(type_name)) = type_name.as_datum() else { return };
        let field = |(position, &located): (usize, &bool)| {
            let rep = if position < layout.fields {
                facts.tightest(facts.flow.record_field(var, position))
            } else {
                Rep::Unit
            };
            (scalar(rep), located)
        };
        let fields = layout.located.iter().enumerate().map(field).collect();
        let name = self.context.fresh(&format!("Record-{type_name}"));
        self.constructors.records.insert(var, Record { name, fields, type_name: type_name.clone() });
    }

    /// The constructor for the record type that is the operand at `position`, if it has one.
    pub(super) fn record_constructor(&self, site: &Site, position: usize) -> Option<Record> {
        self.constructors.records.get(&site.terms()[position].as_var()?).cloned()
    }

    /// Declares the hooks, and returns the constructors. The linker drops those that nothing builds.
    pub(super) fn extend_runtime(&mut self) -> Vec<Constructor> {
        let Some(facts) = self.facts() else { return vec![] };
        let records: Vec<Record> = self.constructors.records.values().cloned().collect();
        let field_type =
            |&(rep, located): &(Rep, bool)| if located { named_type("ref", vec![ml_type(rep)]) } else { ml_type(rep) };
        let record_constructors: Vec<Constructor> = records
            .iter()
            .map(|record| Constructor {
                name: record.name.clone(),
                fields: record.fields.iter().map(field_type).collect(),
            })
            .collect();
        let texts = records.iter().zip(&record_constructors);
        let texts = texts
            .map(|(record, constructor)| (any_of(constructor), string(&format!("#<record {}>", record.type_name))));
        let (value, arms) =
            (self.context.fresh("v"), texts.chain([(Pattern::Wildcard, string("#<object>"))]).collect());
        self.replace("other_text", vec![value.clone()], case(Expr::Var(value), arms));

        let located = records.iter().map(|record| record.fields.iter().position(|&(_, located)| located));
        self.identity_hook(
            record_constructors.iter().zip(located).filter_map(|(record, position)| Some((record, position?))),
        );
        self.runtime_pairs(facts);
        self.stamp_hook(&records);
        record_constructors
    }

    fn replace(&mut self, function: &str, params: Vec<Name>, body: Expr) {
        self.context.declare(Decl::Fun(vec![Function { name: name(function), params: parameters(params), body }]));
    }

    /// `other_eqv`, given each constructor that has an identity and the field that holds it.
    fn identity_hook<'c>(&mut self, identities: impl Iterator<Item = (&'c Constructor, usize)>) {
        let [a, b] = ["a", "b"].map(|hint| self.context.fresh(hint));
        let mut arms = vec![];
        for (constructor, position) in identities {
            let [x, y] = ["x", "y"].map(|hint| self.context.fresh(hint));
            let naming = |field: &Name| {
                let mut fields = vec![Pattern::Wildcard; constructor.fields.len()];
                fields[position] = Pattern::Var(field.clone());
                Pattern::Con(constructor.name.clone(), fields)
            };
            let same = infix(Op::Equal, Expr::Var(x.clone()), Expr::Var(y.clone()));
            arms.push((
                naming(&x),
                case(Expr::Var(b.clone()), vec![(naming(&y), same), (Pattern::Wildcard, Expr::Bool(false))]),
            ));
        }
        arms.push((Pattern::Wildcard, Expr::Bool(false)));
        self.replace("other_eqv", vec![a.clone(), b], case(Expr::Var(a), arms));
    }

    /// `other_stamp`. Only a program whose records all end with a stamp reaches it; see `runtime/hashing.sml`.
    fn stamp_hook(&mut self, records: &[Record]) {
        let [value, stamp] = ["v", "stamp"].map(|hint| self.context.fresh(hint));
        let arm = |record: &Record| {
            let position: usize = record.fields.iter().rposition(|&field| field == (Rep::Int, false))?;
            let mut fields: Vec<Pattern> = vec![Pattern::Wildcard; record.fields.len()];
            fields[position] = Pattern::Var(stamp.clone());
            Some((Pattern::Con(record.name.clone(), fields), Expr::Var(stamp.clone())))
        };
        let arms: Vec<(Pattern, Expr)> = records.iter().filter_map(arm).chain([(Pattern::Wildcard, int(0))]).collect();
        self.replace("other_stamp", vec![value.clone()], case(Expr::Var(value), arms));
    }

    /// The pairs that the runtime builds are of one class, and take its layout.
    fn runtime_pairs(&mut self, facts: &Facts) {
        let [a, d] = ["a", "d"].map(|hint| self.context.fresh(hint));
        let pair = facts.layouts.pair(facts.flow.runtime_data()).build(Expr::Var(a.clone()), Expr::Var(d.clone()));
        self.replace("cons", vec![a, d], pair);
    }
}
