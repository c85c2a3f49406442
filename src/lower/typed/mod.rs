//! One-pass terms to ML, led by the plan.
//!
//! Without facts (`one-pass`) every value is boxed and every primitive is a call of the runtime. With
//! them (`selective`) values are held as the plan says, and the common case of a primitive is inline. The
//! rare case is always the runtime's own function, so that errors and odd arguments have one definition.

mod block;
mod calls;
mod closures;
mod datatypes;
mod helpers;
mod hooks;
mod numbers;
mod objects;
mod predicates;
mod reps;
mod structures;

use super::{Context, Lowered, Places, primitives};
use crate::analysis::flow::{Shape, Sort};
use crate::core::primitives::Objects;
use crate::core::types::Types;
use crate::core::{Constant, Prim, Var, Vars};
use crate::deep::deep;
use crate::ml::build::{self, call, case, con, con_pattern, deref, infix, int, lambda, new_ref, string};
use crate::ml::{self, Decl, Expr, Name, Op, Pattern};
use crate::reader::{Datum, DatumKind, Number};
use crate::represent::{Facts, PairLayout, Plan, Rep};
use crate::span::{Sources, Span};
use crate::term::{Kind, Program, Storage, Term, Variables};
use block::Blocks;
use datatypes::Declared;
use reps::{Operand, Value};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

pub fn lower(program: &Program, plan: &Plan, sources: &Sources, places: Places) -> Lowered {
    let mut context: Context = Context::new(Vars::clone(&program.vars), sources, places);
    let declared = plan.facts.as_ref().map(|facts| Declared::new(&facts.forms, &mut context)).unwrap_or_default();
    let mut lowering = Lowering {
        context,
        variables: &program.vars,
        plan,
        places: FxHashMap::default(),
        blocks: Blocks::default(),
        declared,
        typed_constants: FxHashMap::default(),
        placeless: FxHashSet::default(),
        cold: false,
        rare_arms: FxHashSet::default(),
        boxed_constants: FxHashMap::default(),
    };
    let main = lowering.block(|this| this.main(program));
    let constructors = lowering.declare_types();
    lowering.extend_runtime();
    let spans: Vec<Span> = lowering.context.spans.clone().unwrap_or_default();
    let program = lowering.context.finish(call("run_main", vec![lambda(vec![], main)]));
    Lowered { program: ml::Program { constructors, ..program }, rare_arms: lowering.rare_arms, spans }
}

/// Where a variable's value is.
#[derive(Clone)]
enum Place {
    Atom(Expr, Rep),
    /// In a ref.
    Cell(Name, Rep),
    /// It is a continuation, which takes its value in this form.
    Continuation(Name, Rep),
}

struct Lowering<'a> {
    context: Context<'a>,
    variables: &'a Variables,
    plan: &'a Plan,
    places: FxHashMap<Var, Place>,
    blocks: Blocks,
    declared: Declared,
    /// The quoted lists that are in a datatype, by the address of their datum.
    typed_constants: FxHashMap<*const Datum, Name>,
    /// The functions whose code has no place in the user's source, and so reports its errors at its caller's.
    placeless: FxHashSet<Var>,
    /// The code in hand is in a cold function.
    cold: bool,
    rare_arms: FxHashSet<Name>,
    /// Boxed integers and characters, which are built once, by constructor and number.
    boxed_constants: FxHashMap<(&'static str, num_bigint::BigInt), Name>,
}

impl<'a> Lowering<'a> {
    fn facts(&self) -> Option<&'a Facts> {
        self.plan.facts.as_ref()
    }

    fn shape(&self, term: &Term) -> Shape {
        self.facts().map_or(Shape::of(Types::ANY), |facts| facts.flow.term(term))
    }

    fn main(&mut self, program: &Program) -> Expr {
        let finish = |value: Expr| call("print_result", vec![value]);
        match program.conts[..] {
            [] if program.script => finish(self.expr(&program.body, Rep::Boxed)),
            [] => self.expr(&program.body, Rep::Unit),
            [k, ..] => {
                let (name, value) = (self.context.name(k), self.context.fresh("v"));
                let last = if program.script { finish(Expr::Var(value.clone())) } else { build::unit() };
                self.declare_local(build::val(name.clone(), lambda(vec![value], last)));
                self.places.insert(k, Place::Continuation(name, Rep::Boxed));
                self.expr(&program.body, Rep::Unit)
            }
        }
    }

    /// `term` as `want`, after what this adds to the current block. A term in CPS is wanted as `Unit`.
    fn expr(&mut self, term: &Term, want: Rep) -> Expr {
        let term = self.bindings(term);
        deep(|| match &term.kind {
            Kind::If(test, yes, no) => self.branch(test, yes, no, want),
            Kind::Escape(k, body) => self.escape(*k, body, want),
            _ => {
                let value = self.value(term);
                self.convert(value, want)
            }
        })
    }

    /// `term` in the form in which it comes. The result has to be used before anything else is lowered.
    fn value(&mut self, term: &Term) -> Value {
        let term = self.bindings(term);
        deep(|| match &term.kind {
            Kind::Constant(constant) => self.constant(constant, term),
            Kind::Var(var) | Kind::Get(var) => self.read(*var, term.span),
            Kind::Set(var, value) => self.assign(*var, value),
            Kind::Primitive(prim) => Value::boxed(closures::with_name(prim.name, self.context.primitive(*prim))),
            Kind::Lambda(_) => self.closure(term),
            Kind::Reify(_) | Kind::Admin(..) => {
                unreachable!("the one-pass transform binds these, or passes them to a call")
            }
            Kind::Call { operator, conts, operands } => self.call(term, operator, conts.first(), operands),
            Kind::PrimCall(prim, operands) => self.primitive(term, *prim, operands),
            Kind::Jump(k, operands) => {
                let (k, rep) = self.continuation_name(k);
                Value::new(build::app(k, vec![self.expr(&operands[0], rep)]), Rep::Unit)
            }
            _ => {
                let rep = self.join_rep(term);
                Value::new(self.expr(term, rep), rep)
            }
        })
    }

    /// The form in which the arms of `term` deliver its value.
    fn join_rep(&self, term: &Term) -> Rep {
        self.facts().map_or(Rep::Boxed, |facts| facts.forms.stored(facts.flow.term(term)))
    }

    fn constant(&mut self, constant: &Constant, term: &Term) -> Value {
        let layout = self
            .facts()
            .map_or(PairLayout::Pair, |facts| facts.forms.layouts.quoted(facts.flow.term(term), &facts.flow));
        match term.as_datum().filter(|_| self.facts().is_some()) {
            Some(DatumKind::Number(Number::Integer(value))) => Value::new(int(value.clone()), Rep::Int),
            Some(DatumKind::Number(Number::Real(value))) => Value::new(self.context.real(*value), Rep::Real),
            Some(DatumKind::Char(value)) => Value::new(int(u32::from(*value)), Rep::Char),
            Some(DatumKind::Boolean(value)) => Value::new(Expr::Bool(*value), Rep::Bool),
            Some(DatumKind::List(..))
                if let Constant::Datum(datum) = constant
                    && let Some(id) = self.forms().structures.among(self.shape(term), Sort::Pair) =>
            {
                let items: Expr = call("items_of_conses", vec![self.context.constant(constant, PairLayout::Cons)]);
                let Value { expr, rep } = self.typed_list(id, items);
                let declared = self.typed_constants.entry(Rc::as_ptr(datum));
                Value::new(Expr::Var(declared.or_insert_with(|| self.context.define("quoted", expr)).clone()), rep)
            }
            _ => Value::boxed(self.context.constant(constant, layout)),
        }
    }

    fn read(&mut self, var: Var, span: Span) -> Value {
        match self.places.get(&var).cloned() {
            Some(Place::Atom(atom, rep)) => Value::new(atom, rep),
            Some(Place::Cell(cell, _)) if self.variables.storage(var) == Storage::Checked => {
                let value = self.context.fresh("v");
                let missing = call("uninitialised", vec![self.context.at(span), string(&cell.text)]);
                let arms =
                    vec![(con_pattern("Undefined", vec![]), missing), (Pattern::Var(value.clone()), Expr::Var(value))];
                Value::boxed(case(deref(Expr::Var(cell)), arms))
            }
            Some(Place::Cell(cell, rep)) if self.variables.has_location(var) => Value::new(deref(Expr::Var(cell)), rep),
            Some(Place::Cell(cell, rep)) => Value::new(self.contents(cell), rep),
            _ => Value::boxed(Expr::Var(self.context.name(var))),
        }
    }

    fn assign(&mut self, var: Var, value: &Term) -> Value {
        let value = self.expr(value, self.plan.held(var));
        Value::new(infix(Op::Assign, Expr::Var(self.context.name(var)), value), Rep::Unit)
    }

    /// Adds the binding forms at the head of `term` to the current block, and returns their body.
    fn bindings<'t>(&mut self, mut term: &'t Term) -> &'t Term {
        loop {
            term = match &term.kind {
                Kind::Let(Some(var), init, body) => {
                    deep(|| self.define(*var, init));
                    body
                }
                Kind::Let(None, init, body) => {
                    let effect = self.expr(init, Rep::Unit);
                    self.effect(effect);
                    body
                }
                Kind::Fix(bindings, body) => {
                    self.functions(bindings);
                    body
                }
                Kind::Cells(vars, body) => {
                    vars.iter().for_each(|&var| self.new_cell(var, None));
                    body
                }
                _ => return term,
            };
        }
    }

    fn define(&mut self, var: Var, init: &Term) {
        let (name, variables) = (self.context.name(var), self.variables);
        let is_closed = |lambda: &Term| lambda.free_vars().into_iter().all(|free| variables.is_global(free));
        let value = match &init.kind {
            Kind::Admin(..) => {
                let rep = self.facts().map_or(Rep::Boxed, |facts| facts.delivered(init, true));
                let code = self.continuation_at(Span::default(), init, rep);
                self.declare_local(build::val(name.clone(), code));
                self.places.insert(var, Place::Continuation(name, rep));
                return;
            }
            Kind::Constant(_) | Kind::Lambda(_) | Kind::Primitive(_)
                if variables.is_global(var) && !variables.has_location(var) && is_closed(init) =>
            {
                let value = self.value(init);
                let is_boxed = matches!(init.kind, Kind::Lambda(_)) && self.plan.held(var) != value.rep;
                let Value { expr, rep } = if is_boxed { Value::boxed(self.boxed(value)) } else { value };
                self.context.declare(build::val(name.clone(), expr));
                self.places.insert(var, Place::Atom(Expr::Var(name), rep));
                return;
            }
            // A record type that is made once is data like any other constant, and need not be kept in a ref.
            Kind::PrimCall(Prim::RecordType, name_of_type)
                if variables.is_global(var) && !variables.has_location(var) =>
            {
                let operands = vec![self.expr(&name_of_type[0], Rep::Boxed)];
                self.context.declare(build::val(name.clone(), primitives::call(Prim::RecordType, int(0), operands)));
                self.places.insert(var, Place::Atom(Expr::Var(name), Rep::Boxed));
                return;
            }
            Kind::Reify(k) => self.reify(init, k, var),
            Kind::If(..) => Value::new(self.expr(init, self.plan.held(var)), self.plan.held(var)),
            _ => self.value(init),
        };
        self.bind(var, value);
    }

    fn needs_cell(&self, var: Var) -> bool {
        self.variables.has_location(var) || self.variables.is_global(var)
    }

    fn bind(&mut self, var: Var, value: Value) {
        if self.needs_cell(var) {
            let contents = self.convert(value, self.plan.held(var));
            self.new_cell(var, Some(contents));
        } else {
            let name = self.context.name(var);
            let Value { expr, rep } = self.named(value, |_| name);
            self.places.insert(var, Place::Atom(expr, rep));
        }
    }

    /// Binds `var` to a parameter of an ML function, and returns the parameter.
    fn parameter(&mut self, var: Var, rep: Rep) -> Name {
        let own = self.context.name(var);
        let name = if self.needs_cell(var) { self.context.fresh(&own.text) } else { own };
        self.bind(var, Value::new(Expr::Var(name.clone()), rep));
        name
    }

    fn new_cell(&mut self, var: Var, contents: Option<Expr>) {
        let (name, rep) = (self.context.name(var), self.plan.held(var));
        if self.variables.is_global(var) {
            let (ty, blank) = (build::named_type("ref", vec![self.ml_type(rep)]), self.blank(rep));
            self.context.declare(Decl::Val(Pattern::Var(name.clone()), Some(ty), new_ref(blank)));
            contents.into_iter().for_each(|contents| self.effect(infix(Op::Assign, Expr::Var(name.clone()), contents)));
        } else {
            let contents = contents.unwrap_or_else(|| self.blank(rep));
            self.declare_local(build::val(name.clone(), new_ref(contents)));
        }
        self.places.insert(var, Place::Cell(name, rep));
    }

    /// What a cell holds before its variable has a value.
    fn blank(&mut self, rep: Rep) -> Expr {
        match rep {
            Rep::Int | Rep::Char => int(0),
            Rep::Real => call("real_from_int", vec![int(0)]),
            Rep::Bool | Rep::Truth => Expr::Bool(false),
            Rep::Array(_) => call("array_empty", vec![]),
            Rep::Data(id) => Expr::Con(self.datatype(id).companions.remove(0).1, vec![]),
            Rep::Function(_) | Rep::CpsFunction(_) | Rep::Signed(_) | Rep::Continuation { .. } => {
                build::global("impossible")
            }
            Rep::Exit => new_ref(con("Undefined", vec![])),
            Rep::Boxed | Rep::Unit => con("Undefined", vec![]),
        }
    }

    fn primitive(&mut self, term: &Term, prim: Prim, operands: &[Term]) -> Value {
        let Some(facts) = self.facts() else {
            let arguments = self.arguments(operands.iter().map(|operand| (operand, Rep::Boxed)));
            return Value::of_primitive(prim, primitives::call(prim, self.context.at(term.span), arguments));
        };
        if prim == Prim::Not {
            return Value::new(reps::negate(self.expr(&operands[0], Rep::Truth)), Rep::Bool);
        }
        let site = self.site(term, prim, operands, facts);
        self.inline(&site)
    }

    fn site<'s>(&mut self, term: &'s Term, prim: Prim, operands: &[Term], facts: &'s Facts) -> Site<'s> {
        Site { term, prim, facts, operands: operands.iter().map(|operand| self.operand(operand)).collect() }
    }

    /// The call with its common case inline, if it has one.
    fn inline(&mut self, site: &Site) -> Value {
        // The types of an operand that has no value say nothing to go by.
        let reached = site.operands.iter().all(|operand| !operand.types().is_empty());
        let inline = reached.then(|| {
            (self.predicate(site).or_else(|| self.selection(site)))
                .or_else(|| self.number(site.prim.number_case()?, site))
                .or_else(|| self.object(site.prim.object_case()?, site))
        });
        inline.flatten().unwrap_or_else(|| self.general(site))
    }

    /// The call as the runtime makes it.
    fn general(&mut self, site: &Site) -> Value {
        let arguments = site.operands.iter().map(|operand| self.for_runtime(operand)).collect();
        Value::of_primitive(site.prim, primitives::call(site.prim, self.context.at(site.term.span), arguments))
    }

    /// For where the call is sure to fail: the runtime reports its error. The `raise` is never reached, but
    /// tells the ML compiler that nothing has to be kept across the call.
    fn failure(&mut self, site: &Site) -> Expr {
        let first: Expr = self.for_runtime(&site.operands[0]);
        self.failure_on(site, first)
    }

    /// As [`Lowering::failure`], with this in place of the first operand.
    fn failure_on(&mut self, site: &Site, first: Expr) -> Expr {
        // What was to be stored is in no message, and boxing it could bring in code that nothing else needs.
        let stored: Option<usize> = match site.prim.objects {
            Objects::Stores(_) => Some(site.operands.len() - 1),
            Objects::StoresField => Some(3),
            _ => None,
        };
        let argument = |(position, operand): (usize, &Operand)| {
            if stored == Some(position) { con("Unspecified", vec![]) } else { self.for_runtime(operand) }
        };
        let arguments = [first].into_iter().chain(site.operands.iter().enumerate().skip(1).map(argument)).collect();
        let failing: Expr = primitives::call(site.prim, self.context.at(site.term.span), arguments);
        Expr::Raise(Box::new(call("impossible", vec![failing])))
    }
}

/// A call of a primitive whose operands are evaluated.
struct Site<'s> {
    term: &'s Term,
    prim: Prim,
    facts: &'s Facts,
    operands: Vec<Operand>,
}

impl<'s> Site<'s> {
    fn terms(&self) -> &'s [Term] {
        if let Kind::PrimCall(_, operands) = &self.term.kind { operands } else { &[] }
    }
}
