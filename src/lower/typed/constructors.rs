//! The constructors that `-O` adds to the runtime's `value`, and the runtime's hooks for them.

use super::closures::{MOST_ARGUMENTS, closure_constructor};
use super::reps::{self, ml_type};
use super::{Lowering, Site};
use crate::analysis::{Elements, Facts, Rep};
use crate::core::Var;
use crate::cps::{Kind, Term};
use crate::datum::DatumKind;
use crate::ml::build::{call, case, con, con_pattern, infix, lambda, name, named_type, parameters, string};
use crate::ml::{Constructor, Decl, Expr, Function, Name, Op, Pattern, Type};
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

fn arrow(from: Type, to: Type) -> Type {
    Type::Function(Box::new(from), Box::new(to))
}

fn procedure_constructors() -> Vec<Constructor> {
    let [value, unit] = [Rep::Boxed, Rep::Unit].map(ml_type);
    let continuation = arrow(value.clone(), unit.clone());
    let constructor = |text: &str, fields: Vec<Type>| Constructor { name: name(text), fields };
    let mut constructors = vec![];
    for cps in [false, true] {
        for arity in (0..=MOST_ARGUMENTS).map(Some).chain([None]) {
            let mut params =
                arity.map_or(vec![named_type("list", vec![value.clone()])], |count| vec![value.clone(); count]);
            params.extend(if cps { Some(continuation.clone()) } else { params.is_empty().then(|| unit.clone()) });
            let result = if cps { unit.clone() } else { value.clone() };
            let code = params.into_iter().rfold(result, |to, from| arrow(from, to));
            constructors.push(constructor(&closure_constructor(arity, cps), vec![code]));
        }
    }
    constructors.push(constructor("Cont", vec![continuation]));
    constructors.push(constructor("Exit", vec![named_type("ref", vec![value.clone()])]));
    constructors.push(constructor("Stamped", vec![ml_type(Rep::Int), value]));
    constructors
}

fn any_of(constructor: &Constructor) -> Pattern {
    Pattern::Con(constructor.name.clone(), vec![Pattern::Wildcard; constructor.fields.len()])
}

impl Lowering<'_> {
    /// Gives the record type that `init` makes a constructor, if the plan has a layout for it.
    pub(super) fn name_record_type(&mut self, var: Var, init: &Term) {
        let Some((facts, layout)) = self.facts().and_then(|facts| Some((facts, facts.layouts.records.get(&var)?)))
        else {
            return;
        };
        let Some(DatumKind::Symbol(type_name)) =
            init.as_call_of("%record-type").and_then(|operands| operands[0].as_datum())
        else {
            return;
        };
        let field = |(position, &located): (usize, &bool)| {
            let rep = if position < layout.fields {
                facts.tightest(facts.flow.record_field(var, position))
            } else {
                Rep::Unit
            };
            (if matches!(rep, Rep::Array(_)) { Rep::Boxed } else { rep }, located)
        };
        let fields = layout.located.iter().enumerate().map(field).collect();
        let name = self.context.fresh(&format!("Record-{type_name}"));
        self.constructors.records.insert(var, Record { name, fields, type_name: type_name.clone() });
    }

    /// The constructor for the record type that is the operand at `position`, if it has one.
    pub(super) fn record_constructor(&self, site: &Site, position: usize) -> Option<Record> {
        let Kind::PrimCall(_, operands) = &site.term.kind else { return None };
        self.constructors.records.get(&operands[position].as_var()?).cloned()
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
        let vectors = [Elements::Ints, Elements::Reals].map(|elements| {
            let rep = Rep::Array(elements);
            (
                Constructor { name: name(reps::constructor(rep).unwrap_or_default()), fields: vec![ml_type(rep)] },
                elements,
            )
        });
        let procedures = procedure_constructors();

        let is_procedure = procedures.iter().map(|procedure| (any_of(procedure), Expr::Bool(true)));
        self.hook("other_is_procedure", is_procedure.collect(), |_| Expr::Bool(false));
        let texts = records.iter().zip(&record_constructors);
        let texts = texts
            .map(|(record, constructor)| (any_of(constructor), string(&format!("#<record {}>", record.type_name))));
        self.hook("other_text", texts.collect(), |_| string("#<object>"));
        let views = vectors.iter().map(|(vector, elements)| self.view(vector, *elements)).collect();
        self.hook("other_view", views, |value| value);

        let vectors = vectors.map(|(vector, _)| vector);
        let located = records.iter().map(|record| record.fields.iter().position(|&(_, located)| located));
        let identities =
            record_constructors.iter().zip(located).filter_map(|(record, position)| Some((record, position?)));
        let stamped = procedures.last().into_iter().chain(&vectors).map(|constructor| (constructor, 0));
        self.identity_hook(identities.chain(stamped));
        self.runtime_pairs(facts);
        record_constructors.into_iter().chain(procedures).chain(vectors).collect()
    }

    fn replace(&mut self, function: &str, params: Vec<Name>, body: Expr) {
        self.context.declare(Decl::Fun(vec![Function { name: name(function), params: parameters(params), body }]));
    }

    fn hook(&mut self, function: &str, mut arms: Vec<(Pattern, Expr)>, otherwise: impl FnOnce(Expr) -> Expr) {
        let value = self.context.fresh("v");
        arms.push((Pattern::Wildcard, otherwise(Expr::Var(value.clone()))));
        self.replace(function, vec![value.clone()], case(Expr::Var(value), arms));
    }

    fn view(&mut self, vector: &Constructor, elements: Elements) -> (Pattern, Expr) {
        let [array, index] = ["array", "i"].map(|hint| self.context.fresh(hint));
        let element = call("array_get", vec![Expr::Var(array.clone()), Expr::Var(index.clone())]);
        let boxed = con(reps::constructor(reps::element_rep(elements)).unwrap_or_default(), vec![element]);
        let copy = call(
            "boxed_vector",
            vec![call("array_length", vec![Expr::Var(array.clone())]), lambda(vec![index], boxed)],
        );
        (con_pattern(&vector.name.text, vec![Pattern::Var(array)]), copy)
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

    /// The pairs that the runtime builds are of one class, and take its layout.
    fn runtime_pairs(&mut self, facts: &Facts) {
        let [a, d] = ["a", "d"].map(|hint| self.context.fresh(hint));
        let pair = facts.layouts.pair(facts.flow.runtime_data()).build(Expr::Var(a.clone()), Expr::Var(d.clone()));
        self.replace("cons", vec![a, d], pair);
    }
}
