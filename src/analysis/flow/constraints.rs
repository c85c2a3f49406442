//! The constraints of each kind of term. It must have been through `split` and `eta`.

use super::solver::{Action, Class, Field, MANY, Node, Shape, Solver, Sort};
use super::{Flow, Runtime};
use crate::core::types::Types;
use crate::core::{Constant, Prim, Role, Var};
use crate::deep::deep;
use crate::reader::{Datum, DatumKind, Number};
use crate::term::{Kind, Term, Variables};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

pub(super) struct Constraints<'a> {
    pub flow: Flow,
    variables: &'a Variables,
    /// Has a value if the term in hand can be reached.
    pub live: Node,
    /// Always has a value.
    pub always: Node,
    /// Whether the program can get the offending argument of a primitive out of its error.
    pub sees_offenders: bool,
    /// Variables whose value cannot be a negative number, though it may be inexact.
    pub not_negative: FxHashSet<Var>,
    functions: FxHashMap<Var, (&'a Term, Node)>,
    constants: FxHashMap<*const Datum, Shape>,
    /// The node of each variable that the code so far has narrowed, and how to undo that.
    narrowed: FxHashMap<Var, Node>,
    undo: Vec<(Var, Node)>,
}

pub(super) fn generate(term: &Term, variables: &Variables) -> Flow {
    let (mut labels, mut sees_offenders) = (1, false);
    term.walk(&mut |term| {
        labels = labels.max(term.label + 1);
        sees_offenders |= term.as_call_of(Prim::ErrorObjectIrritants).is_some();
    });
    let mut solver = Solver::default();
    let var_count = variables.count();
    for _ in 0..labels as usize + var_count {
        solver.node();
    }
    let always = solver.source(Shape::of(Types::TRUE));
    let runtime = runtime(&mut solver);
    let (record_fields, entered) = Default::default();
    let mut constraints = Constraints {
        flow: Flow { solver, first_var: labels, var_count, runtime, record_fields, entered },
        variables,
        live: always,
        always,
        sees_offenders,
        not_negative: FxHashSet::default(),
        functions: FxHashMap::default(),
        constants: FxHashMap::default(),
        narrowed: FxHashMap::default(),
        undo: vec![],
    };
    constraints.term(term);
    constraints.flow
}

/// A node whose pairs and vectors hold what it holds.
fn closed_data(solver: &mut Solver, types: Types) -> Node {
    let (pairs, vectors) = (solver.class(), solver.class());
    let node = solver.source(Shape::of(types).with(Sort::Pair, pairs).with(Sort::Vector, vectors));
    for (class, field) in [(pairs, Field::Car), (pairs, Field::Cdr), (vectors, Field::Element)] {
        let field = solver.field(class, field);
        solver.connect(node, field);
    }
    node
}

fn runtime(solver: &mut Solver) -> Runtime {
    let data = closed_data(solver, Types::DATUM - Types::OWN_REAL - Types::NAME);
    let outside = closed_data(solver, Types::ANY);
    let procedures = solver.class();
    solver.add(outside, Shape::default().with(Sort::Procedure, procedures));
    let result = solver.field(procedures, Field::Result);
    solver.connect(outside, result);
    for position in 0..=MANY {
        let argument = solver.field(procedures, Field::Position(position));
        solver.connect(argument, outside);
    }
    let [raised, handler] = [Types::OTHER, Types::FALSE].map(|types| solver.source(Shape::of(types)));
    Runtime { data, kept: solver.node(), raised, handler, outside }
}

impl<'a> Constraints<'a> {
    pub fn solver(&mut self) -> &mut Solver {
        &mut self.flow.solver
    }

    fn var(&self, var: Var) -> Node {
        match self.narrowed.get(&var) {
            Some(&node) => node,
            None if self.variables[var].role == Role::Free => self.flow.runtime.outside,
            None => self.flow.first_var + var.0,
        }
    }

    /// From here on, `term` has one of these types, if it is a variable.
    pub fn narrow(&mut self, term: &Term, types: Types) {
        let Some(var) = term.as_var().filter(|_| types != Types::ANY) else { return };
        let (before, after) = (self.var(var), self.solver().node());
        self.solver().filter(before, after, types);
        self.narrowed.insert(var, after);
        self.undo.push((var, before));
    }

    /// Narrows variables by what follows from `test` having come out as `truth`.
    fn assume(&mut self, test: &Term, truth: bool, levels: u32) {
        match &test.kind {
            Kind::Var(_) => self.narrow(test, if truth { Types::ANY - Types::FALSE } else { Types::FALSE }),
            Kind::If(first, yes, no) if levels > 0 => {
                for (taken, skipped, way) in [(yes, no, true), (no, yes, false)] {
                    if skipped.as_truth() == Some(!truth) {
                        self.assume(first, way, levels - 1);
                        self.assume(taken, truth, levels - 1);
                    }
                }
            }
            Kind::PrimCall(Prim::Not, operands) if levels > 0 => {
                self.assume(&operands[0], !truth, levels - 1);
            }
            Kind::PrimCall(prim, operands) => {
                let bound = operands.get(1).and_then(Term::as_integer).filter(|_| operands.len() == 2);
                let from_zero_up = bound.is_some_and(|bound| bound.sign() != num_bigint::Sign::Minus);
                match (prim.tested(), prim, truth) {
                    (Some((_, sometimes)), _, true) => self.narrow(&operands[0], sometimes),
                    (Some((always, _)), _, false) => self.narrow(&operands[0], Types::ANY - always),
                    (_, Prim::Greater | Prim::GreaterEqual, true) | (_, Prim::Less | Prim::LessEqual, false)
                        if from_zero_up =>
                    {
                        self.narrow(&operands[0], Types::ANY - Types::NEGATIVE);
                    }
                    _ => {}
                }
            }
            _ => {}
        }
    }

    /// Visits code that runs only if `live` has a value, and forgets what it narrows.
    fn under(&mut self, live: Node, visit: impl FnOnce(&mut Self)) {
        let (outer, mark) = (std::mem::replace(&mut self.live, live), self.undo.len());
        visit(self);
        self.live = outer;
        self.narrowed.extend(self.undo.drain(mark..).rev());
    }

    /// A node that has a value once the term in hand is reached and all of `terms` have values.
    pub fn after(&mut self, terms: &[Term]) -> Node {
        let inputs = terms.iter().map(|term| term.label).chain([self.live]).map(|node| (node, Types::ANY)).collect();
        let (always, reached) = (self.always, self.solver().node());
        self.solver().when(inputs, Action::Connect(always, reached));
        reached
    }

    /// Connects two nodes once `gate` has a value.
    pub fn gated(&mut self, gate: Node, from: Node, to: Node) {
        self.solver().when(vec![(gate, Types::ANY)], Action::Connect(from, to));
    }

    pub fn load(&mut self, object: Node, sort: Sort, field: Field, to: Node) {
        self.solver().when(vec![(object, sort.types())], Action::Load(sort, field, to));
    }

    pub fn store(&mut self, gate: Node, object: Node, sort: Sort, field: Field, from: Node) {
        self.solver().when(vec![(object, sort.types()), (gate, Types::ANY)], Action::Store(sort, field, from));
    }

    /// Makes `node` hold a new class of objects.
    pub fn allocate(&mut self, node: Node, sort: Sort) -> Class {
        let class = self.solver().class();
        self.solver().add(node, Shape::default().with(sort, class));
        class
    }

    pub fn fill(&mut self, class: Class, field: Field, from: Node) {
        let field = self.solver().field(class, field);
        self.solver().connect(from, field);
    }

    /// Makes `node` hold new lists of any length, and returns the node of their items.
    pub fn new_list(&mut self, node: Node) -> Node {
        let class = self.allocate(node, Sort::Pair);
        self.solver().add(node, Shape::of(Types::NULL));
        self.fill(class, Field::Cdr, node);
        self.solver().field(class, Field::Car)
    }

    fn term(&mut self, term: &'a Term) {
        let node = term.label;
        deep(|| match &term.kind {
            Kind::Constant(Constant::Unspecified) => self.solver().add(node, Shape::of(Types::UNSPECIFIED)),
            Kind::Constant(Constant::Datum(datum)) => {
                let shape = self.constant(datum);
                self.solver().add(node, shape);
            }
            Kind::Var(var) | Kind::Get(var) => {
                let var = self.var(*var);
                self.solver().connect(var, node);
            }
            Kind::Set(var, value) => {
                self.term(value);
                self.gated(self.live, value.label, self.var(*var));
                self.solver().add(node, Shape::of(Types::UNSPECIFIED));
            }
            Kind::Lambda(_) => self.closure(term),
            Kind::Call { operator, operands, .. } => self.call(node, operator, operands),
            Kind::PrimCall(prim, operands) => {
                operands.iter().for_each(|operand| self.term(operand));
                self.primitive(node, *prim, operands);
            }
            Kind::If(test, yes, no) => {
                self.term(test);
                for (arm, truth, types) in [(yes, true, Types::ANY - Types::FALSE), (no, false, Types::FALSE)] {
                    let (inputs, always) = (vec![(test.label, types), (self.live, Types::ANY)], self.always);
                    let taken = self.solver().node();
                    self.solver().when(inputs, Action::Connect(always, taken));
                    self.under(taken, |this| {
                        this.assume(test, truth, 6);
                        this.term(arm);
                    });
                    self.gated(taken, arm.label, node);
                }
            }
            Kind::Let(var, init, body) => {
                self.term(init);
                if let Some(var) = *var {
                    let bound = self.var(var);
                    self.solver().connect(init.label, bound);
                    if !self.variables.has_location(var) && self.is_not_negative(init, 6) {
                        self.not_negative.insert(var);
                    }
                }
                self.pass_on(body, node);
            }
            Kind::Fix(bindings, body) => {
                for (var, lambda) in bindings {
                    let entered = self.solver().node();
                    self.flow.entered.insert(lambda.label, vec![entered]);
                    self.functions.insert(*var, (lambda, entered));
                }
                for (var, lambda) in bindings {
                    self.under(self.functions[var].1, |this| this.term(&lambda.clauses()[0].body));
                }
                self.pass_on(body, node);
            }
            Kind::Cells(_, body) => self.pass_on(body, node),
            Kind::Escape(k, body) => {
                self.continuation(self.var(*k), node);
                self.under(self.live, |this| this.pass_on(body, node));
            }
            Kind::Primitive(_) | Kind::Admin(..) | Kind::Jump(..) | Kind::Reify(_) => {}
        });
    }

    fn pass_on(&mut self, body: &'a Term, to: Node) {
        self.term(body);
        self.solver().connect(body.label, to);
    }

    /// A quoted datum has one class of pairs and one of vectors, however it nests.
    fn constant(&mut self, datum: &Rc<Datum>) -> Shape {
        let own = datum_types(datum);
        if !own.meets(Types::PAIR | Types::VECTOR) {
            return Shape::of(own);
        }
        if let Some(&shape) = self.constants.get(&Rc::as_ptr(datum)) {
            return shape;
        }
        let (mut cars, mut cdrs, mut elements) = (Types::NEVER, Types::NEVER, Types::NEVER);
        let (mut pending, mut shares): (Vec<&Datum>, bool) = (vec![datum], false);
        while let Some(datum) = pending.pop() {
            match &datum.kind {
                DatumKind::List(items, tail) if !items.is_empty() => {
                    cars = items.iter().fold(cars, |types, item| types | datum_types(item));
                    cdrs = cdrs | tail.as_deref().map_or(Types::NULL, datum_types);
                    cdrs = if items.len() > 1 { cdrs | Types::PAIR } else { cdrs };
                    pending.extend(items.iter().chain(tail.as_deref()));
                }
                DatumKind::Vector(items) => {
                    elements = items.iter().fold(elements, |types, item| types | datum_types(item));
                    pending.extend(items);
                }
                DatumKind::Labelled(_, inner) => {
                    shares = true;
                    pending.push(inner);
                }
                _ => {}
            }
        }
        let (pairs, vectors) = (self.solver().class(), self.solver().class());
        let shape = |types: Types| {
            let classes = [(Sort::Pair, pairs), (Sort::Vector, vectors)].into_iter();
            let mut shape = classes
                .filter(|(sort, _)| types.meets(sort.types()))
                .fold(Shape::of(types), |shape, (sort, class)| shape.with(sort, class));
            // With labels, it may be as tangled as anything that the program builds.
            shape.types = if shares { types } else { types - Types::BUILT };
            shape
        };
        for (class, field, types) in
            [(pairs, Field::Car, cars), (pairs, Field::Cdr, cdrs), (vectors, Field::Element, elements)]
        {
            let field = self.solver().field(class, field);
            self.solver().add(field, shape(types));
        }
        self.constants.insert(Rc::as_ptr(datum), shape(own));
        shape(own)
    }

    fn closure(&mut self, lambda: &'a Term) {
        let class = self.allocate(lambda.label, Sort::Procedure);
        let result = self.solver().field(class, Field::Result);
        let mut entries = vec![];
        for (index, clause) in lambda.clauses().iter().enumerate() {
            let (formals, entered) = (&clause.formals, self.solver().node());
            let required = formals.required.len();
            let is_first_fit =
                |count: usize| lambda.clauses().iter().position(|other| other.formals.accepts(count)) == Some(index);
            let takes_many = formals.rest.is_some() || required >= MANY;
            for count in (0..MANY).filter(|&count| is_first_fit(count)).chain(takes_many.then_some(MANY)) {
                let called = self.solver().field(class, Field::Called(count));
                self.solver().connect(called, entered);
            }
            let mut receivers: Vec<(usize, Node)> =
                formals.required.iter().map(|&param| self.var(param)).enumerate().collect();
            if let Some(rest) = formals.rest {
                let items = self.new_list(self.var(rest));
                receivers.extend((required.min(MANY)..=MANY).map(|position| (position, items)));
            }
            for (position, receiver) in receivers {
                let argument = self.solver().field(class, Field::position(position));
                self.gated(entered, argument, receiver);
            }
            self.under(entered, |this| this.term(&clause.body));
            self.gated(entered, clause.body.label, result);
            entries.push(entered);
        }
        self.flow.entered.insert(lambda.label, entries);
    }

    /// Makes `k` a procedure whose arguments become the value of `result`.
    fn continuation(&mut self, k: Node, result: Node) {
        let class = self.allocate(k, Sort::Procedure);
        self.solver().field(class, Field::Result);
        let several = self.solver().node();
        let values = self.allocate(several, Sort::Values);
        self.fill(values, Field::Uncounted, self.always);
        for count in 0..=MANY {
            let called = self.solver().field(class, Field::Called(count));
            let first = self.solver().field(class, Field::Position(0));
            self.gated(called, if count == 1 { first } else { several }, result);
            let (argument, value) = (
                self.solver().field(class, Field::Position(count)),
                self.solver().field(values, Field::Position(count)),
            );
            self.solver().when(vec![(result, Types::VALUES)], Action::Connect(argument, value));
        }
    }

    fn call(&mut self, node: Node, operator: &'a Term, operands: &'a [Term]) {
        self.term(operator);
        operands.iter().for_each(|operand| self.term(operand));
        if operator.is_primitive(Prim::Apply) {
            return self.apply(node, operands);
        }
        let reached = self.after(operands);
        if operator.is_primitive(Prim::OnError) {
            let ignored = self.solver().node();
            self.invoke(reached, operands[0].label, &[self.flow.runtime.raised], ignored);
            self.solver().add(node, Shape::of(Types::UNSPECIFIED));
        } else if let Some(&(lambda, entered)) = operator.as_var().and_then(|var| self.functions.get(&var)) {
            let clause = &lambda.clauses()[0];
            self.solver().connect(reached, entered);
            for (&param, operand) in clause.formals.required.iter().zip(operands) {
                self.gated(reached, operand.label, self.flow.first_var + param.0);
            }
            self.gated(reached, clause.body.label, node);
        } else {
            let arguments: Vec<Node> = operands.iter().map(|operand| operand.label).collect();
            self.invoke(reached, operator.label, &arguments, node);
        }
    }

    fn invoke(&mut self, reached: Node, callee: Node, arguments: &[Node], result: Node) {
        self.offends(callee, Types::PROCEDURE);
        self.store(reached, callee, Sort::Procedure, Field::called(arguments.len()), self.always);
        for (position, &argument) in arguments.iter().enumerate() {
            self.store(reached, callee, Sort::Procedure, Field::position(position), argument);
        }
        self.load(callee, Sort::Procedure, Field::Result, result);
    }

    fn apply(&mut self, node: Node, operands: &[Term]) {
        let [callee, first @ .., list] = operands else { return };
        let (spine, items) = (self.solver().node(), self.solver().node());
        first.iter().for_each(|argument| self.solver().connect(argument.label, items));
        self.solver().connect(list.label, spine);
        self.load(spine, Sort::Pair, Field::Cdr, spine);
        self.load(spine, Sort::Pair, Field::Car, items);
        self.offends(list.label, Types::NULL);
        if let Kind::Primitive(prim) = callee.kind {
            return self.applied_primitive(node, prim, items);
        }
        self.offends(callee.label, Types::PROCEDURE);
        for count in 0..=MANY {
            self.store(self.live, callee.label, Sort::Procedure, Field::Called(count), self.always);
            self.store(self.live, callee.label, Sort::Procedure, Field::Position(count), items);
        }
        self.load(callee.label, Sort::Procedure, Field::Result, node);
    }

    /// Values of `node` that are not of the types `harmless` may end up in an error object.
    pub fn offends(&mut self, node: Node, harmless: Types) {
        if self.sees_offenders {
            let kept = self.flow.runtime.kept;
            self.solver().filter(node, kept, Types::ANY - harmless);
        }
    }
}

fn datum_types(datum: &Datum) -> Types {
    match &datum.kind {
        DatumKind::Boolean(true) => Types::TRUE,
        DatumKind::Boolean(false) => Types::FALSE,
        DatumKind::Number(Number::Integer(value)) if value.sign() == num_bigint::Sign::Minus => Types::NEGATIVE,
        DatumKind::Number(Number::Integer(_)) => Types::NATURAL,
        DatumKind::Number(Number::Ratio(_)) => Types::RATIO,
        DatumKind::Number(Number::Real(_)) => Types::REAL,
        DatumKind::Number(Number::Complex(..)) => Types::COMPLEX,
        DatumKind::Char(_) => Types::CHAR,
        DatumKind::String(_) => Types::STRING - Types::NAME,
        DatumKind::Symbol(_) => Types::SYMBOL,
        DatumKind::List(items, _) if items.is_empty() => Types::NULL,
        DatumKind::List(..) => Types::PAIR,
        DatumKind::Vector(_) => Types::VECTOR,
        DatumKind::Bytevector(_) => Types::BYTEVECTOR,
        DatumKind::Labelled(_, inner) => deep(|| datum_types(inner)),
        DatumKind::Reference(_) => Types::DATUM,
    }
}
