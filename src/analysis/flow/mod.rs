//! The flow analysis: which types, procedures and objects can reach each term and each variable.
//!
//! `constraints` reads the program, `primitives` has the rules for primitives that move objects about,
//! `typing` those for the others, and `solver` finds the least solution. Code counts only once it is
//! found to be reachable, and a type test narrows its variable in each arm.

mod constraints;
mod primitives;
mod solver;
mod typing;

pub use primitives::{short_index, short_length};
pub use solver::{Class, Field, MANY, SHORT, Shape, Sort};

use crate::core::Var;
use crate::core::types::Types;
use crate::term::{Program, Term};
use rustc_hash::FxHashMap;
use solver::{Node, Solver};

/// The solution. A term's node is its label.
pub struct Flow {
    solver: Solver,
    first_var: Node,
    var_count: usize,
    /// Where the objects that the runtime holds come from and go.
    runtime: Runtime,
    /// By record type and position.
    record_fields: FxHashMap<(Var, usize), Node>,
    /// By label, whether each clause of a lambda can be entered.
    entered: FxHashMap<u32, Vec<Node>>,
}

#[derive(Clone, Copy, Default)]
struct Runtime {
    /// All that the runtime builds itself, as `read` does.
    data: Node,
    /// What error objects and marks hold.
    kept: Node,
    raised: Node,
    handler: Node,
    /// The value of a free variable.
    outside: Node,
}

impl Flow {
    /// The program must be saturated, and just labelled by [`Term::number`].
    pub fn of(program: &Program) -> Flow {
        let mut flow = constraints::generate(&program.body, &program.vars);
        flow.solver.solve();
        flow
    }

    /// A number above every label.
    pub fn labels(&self) -> usize {
        self.first_var as usize
    }

    /// A term that a later pass made, and gave no label, may have any value.
    pub fn term(&self, term: &Term) -> Shape {
        if term.label == 0 { Shape::of(Types::ANY) } else { self.solver.shape(term.label) }
    }

    pub fn types(&self, term: &Term) -> Types {
        self.term(term).types
    }

    pub fn var(&self, var: Var) -> Shape {
        if (var.0 as usize) < self.var_count {
            self.solver.shape(self.first_var + var.0)
        } else {
            Shape::of(Types::ANY)
        }
    }

    pub fn field(&self, class: Class, field: Field) -> Shape {
        self.fields(class).find(|(other, _)| *other == field).map(|(_, shape)| shape).unwrap_or_default()
    }

    pub fn fields(&self, class: Class) -> impl Iterator<Item = (Field, Shape)> + '_ {
        let fields = self.solver.fields(self.solver.representative(class));
        fields.iter().map(|&(field, node)| (field, self.solver.shape(node)))
    }

    /// All that the vectors of a class hold. If that is objects of several classes, it is any value.
    pub fn elements(&self, class: Class) -> Shape {
        let mut parts = self.fields(class).filter(|(field, _)| *field != Field::Indexed);
        parts.try_fold(Shape::default(), |all, (_, part)| all.join(part)).unwrap_or(Shape::of(Types::ANY))
    }

    /// Those of every term, variable and field.
    pub fn shapes(&self) -> &[Shape] {
        self.solver.shapes()
    }

    pub fn classes(&self) -> impl Iterator<Item = Class> + '_ {
        self.solver.classes()
    }

    pub fn record_field(&self, record_type: Var, position: usize) -> Shape {
        self.record_fields.get(&(record_type, position)).map(|&node| self.solver.shape(node)).unwrap_or_default()
    }

    /// Whether anything calls this clause of `lambda`.
    pub fn is_entered(&self, lambda: &Term, clause: usize) -> bool {
        self.entered.get(&lambda.label).is_some_and(|clauses| !self.solver.shape(clauses[clause]).types.is_empty())
    }

    /// Whether a procedure of the class may get this many arguments.
    pub fn is_called(&self, class: Class, count: usize) -> bool {
        !self.field(class, Field::Called(count)).types.is_empty()
    }

    /// Whether `term` is a lambda that may get a number of arguments which none of its clauses takes.
    pub fn is_miscalled(&self, term: &Term) -> bool {
        let Some(class) = term.origin().and(self.term(term).class(Sort::Procedure)) else { return false };
        let takes = |count: usize| {
            let mut formals = term.clauses().iter().map(|clause| &clause.formals);
            formals.any(|formals| formals.accepts(count) && (count < MANY || formals.rest.is_some()))
        };
        (0..=MANY).any(|count| self.is_called(class, count) && !takes(count))
    }

    pub fn runtime_data(&self) -> Shape {
        self.solver.shape(self.runtime.data)
    }

    pub fn handler(&self) -> Shape {
        self.solver.shape(self.runtime.handler)
    }

    pub fn outside(&self) -> Shape {
        self.solver.shape(self.runtime.outside)
    }

    /// All that is stored in an object or given to the runtime, but for the current handler.
    pub fn stored(&self) -> Vec<Shape> {
        let is_data = |class: &Class| !self.fields(*class).any(|(field, _)| field == Field::Result);
        let in_objects = self.classes().filter(is_data).flat_map(|class| self.fields(class).map(|(_, shape)| shape));
        let Runtime { kept, raised, outside, .. } = self.runtime;
        let nodes = self.record_fields.values().copied().chain([kept, raised, outside]);
        in_objects.chain(nodes.map(|node| self.solver.shape(node))).collect()
    }
}
