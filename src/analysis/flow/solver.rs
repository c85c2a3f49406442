//! Solves flow constraints in near-linear time.
//!
//! Types flow along edges, one way. Objects are put in *classes*: a node holds at most one class of each
//! sort, and two that meet in a node become one. So a node changes a bounded number of times, however
//! large the program, and all the objects that can reach one place share one layout.

use crate::core::Prim;
use crate::core::primitives::Part;
use crate::core::types::Types;

pub type Node = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Class(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    Pair,
    Vector,
    Procedure,
    Values,
    Record,
}

impl Sort {
    pub const ALL: [Sort; 5] = [Sort::Pair, Sort::Vector, Sort::Procedure, Sort::Values, Sort::Record];

    /// The sort of object that has this part.
    pub fn having(part: Part) -> Sort {
        if part == Part::Element { Sort::Vector } else { Sort::Pair }
    }

    pub fn types(self) -> Types {
        match self {
            Sort::Pair => Types::PAIR,
            Sort::Vector => Types::VECTOR,
            Sort::Procedure => Types::PROCEDURE,
            Sort::Values => Types::VALUES,
            Sort::Record => Types::RECORD,
        }
    }
}

/// Positions and counts from this one up are not told apart.
pub const MANY: usize = 8;

/// So many of the first items of a vector are told apart.
pub const SHORT: usize = 12;

/// A part of the objects of a class.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Field {
    Car,
    Cdr,
    /// What a vector may hold at any index. Unless the class is `Indexed`, this leaves out its `Item`s.
    Element,
    /// What is put in a vector at this constant index, which is below [`SHORT`].
    Item(usize),
    /// Not empty if a vector is read at an index that is no such constant.
    Indexed,
    /// Not empty if the runtime may build several values of the class, of any number.
    Uncounted,
    /// An argument of a procedure, or one of several values.
    Position(usize),
    /// Not empty if the procedure is called with this many arguments.
    Called(usize),
    Result,
}

impl Field {
    pub fn position(index: usize) -> Field {
        Field::Position(index.min(MANY))
    }

    pub fn called(count: usize) -> Field {
        Field::Called(count.min(MANY))
    }
}

impl From<Part> for Field {
    fn from(part: Part) -> Field {
        match part {
            Part::Car => Field::Car,
            Part::Cdr => Field::Cdr,
            Part::Element => Field::Element,
        }
    }
}

/// The values that can reach a node.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Shape {
    pub types: Types,
    classes: [Option<Class>; 5],
}

impl Shape {
    pub fn of(types: Types) -> Shape {
        Shape { types, ..Shape::default() }
    }

    pub fn with(mut self, sort: Sort, class: Class) -> Shape {
        self.types = self.types | sort.types();
        self.classes[sort as usize] = Some(class);
        self
    }

    /// Those of its values that have none of `types`.
    pub fn without(self, types: Types) -> Shape {
        let types = self.types - types;
        Shape { types, classes: Sort::ALL.map(|sort| self.class(sort).filter(|_| types.meets(sort.types()))) }
    }

    /// The values of both, unless they have objects of one sort in different classes.
    pub fn join(self, other: Shape) -> Option<Shape> {
        let classes = Sort::ALL.map(|sort| self.class(sort).or(other.class(sort)));
        let agrees = |sort: Sort| other.class(sort).is_none_or(|class| classes[sort as usize] == Some(class));
        Sort::ALL.into_iter().all(agrees).then_some(Shape { types: self.types | other.types, classes })
    }

    pub fn class(&self, sort: Sort) -> Option<Class> {
        self.classes[sort as usize]
    }
}

/// What a rule waits for is in its `inputs`; all but `Compute` then act once.
pub enum Action {
    Connect(Node, Node),
    /// From a field of the first input's class.
    Load(Sort, Field, Node),
    /// To a field of the first input's class.
    Store(Sort, Field, Node),
    /// The types of a primitive's result, from those of its operands.
    Compute(Prim, Node),
}

struct Rule {
    inputs: Vec<(Node, Types)>,
    action: Action,
    /// How many of the inputs are known to have a value of their types.
    ready: usize,
    done: bool,
}

#[derive(Default)]
pub struct Solver {
    shapes: Vec<Shape>,
    edges: Vec<Vec<(Node, Types)>>,
    watchers: Vec<Vec<usize>>,
    rules: Vec<Rule>,
    parents: Vec<Class>,
    fields: Vec<Vec<(Field, Node)>>,
    changed: Vec<Node>,
    new_edges: Vec<(Node, Node, Types)>,
}

impl Solver {
    pub fn node(&mut self) -> Node {
        self.shapes.push(Shape::default());
        self.edges.push(vec![]);
        self.watchers.push(vec![]);
        self.shapes.len() as Node - 1
    }

    pub fn source(&mut self, shape: Shape) -> Node {
        let node = self.node();
        self.add(node, shape);
        node
    }

    pub fn class(&mut self) -> Class {
        let class = Class(self.parents.len() as u32);
        self.parents.push(class);
        self.fields.push(vec![]);
        class
    }

    pub fn classes(&self) -> impl Iterator<Item = Class> + '_ {
        self.parents.iter().enumerate().filter(|(index, parent)| parent.0 as usize == *index).map(|(_, root)| *root)
    }

    /// Once solved, every class points straight at its representative.
    pub fn representative(&self, class: Class) -> Class {
        self.parents[class.0 as usize]
    }

    pub fn shape(&self, node: Node) -> Shape {
        self.shapes[node as usize]
    }

    pub fn shapes(&self) -> &[Shape] {
        &self.shapes
    }

    pub fn fields(&self, class: Class) -> &[(Field, Node)] {
        &self.fields[class.0 as usize]
    }

    fn find(&mut self, mut class: Class) -> Class {
        while self.parents[class.0 as usize] != class {
            let grandparent = self.parents[self.parents[class.0 as usize].0 as usize];
            self.parents[class.0 as usize] = grandparent;
            class = grandparent;
        }
        class
    }

    pub fn field(&mut self, class: Class, field: Field) -> Node {
        let root = self.find(class).0 as usize;
        if let Some(&(_, node)) = self.fields[root].iter().find(|(other, _)| *other == field) {
            return node;
        }
        let node = self.node();
        self.fields[root].push((field, node));
        node
    }

    fn unite(&mut self, first: Class, second: Class) {
        let (first, second) = (self.find(first), self.find(second));
        if first == second {
            return;
        }
        let (root, other) = (first.min(second), first.max(second));
        self.parents[other.0 as usize] = root;
        for (field, node) in std::mem::take(&mut self.fields[other.0 as usize]) {
            let shared = self.field(root, field);
            self.connect(node, shared);
            self.connect(shared, node);
        }
    }

    pub fn connect(&mut self, from: Node, to: Node) {
        self.filter(from, to, Types::ANY);
    }

    /// An edge that only values of these types pass.
    pub fn filter(&mut self, from: Node, to: Node, types: Types) {
        self.edges[from as usize].push((to, types));
        if !self.shapes[from as usize].types.is_empty() {
            self.new_edges.push((from, to, types));
        }
    }

    pub fn add(&mut self, node: Node, shape: Shape) {
        let before = self.shapes[node as usize];
        let mut after = Shape { types: before.types | shape.types, ..before };
        for sort in Sort::ALL.into_iter().filter(|sort| shape.types.meets(sort.types())) {
            match (before.class(sort), shape.class(sort)) {
                (Some(held), Some(new)) => self.unite(held, new),
                (None, new) => after.classes[sort as usize] = new,
                (Some(_), None) => {}
            }
        }
        if after != before {
            self.shapes[node as usize] = after;
            self.changed.push(node);
        }
    }

    fn pass(&mut self, from: Node, to: Node, types: Types) {
        let shape = self.shapes[from as usize];
        self.add(to, Shape { types: shape.types & types, ..shape });
    }

    /// Acts once each input has a value of the types beside it.
    pub fn when(&mut self, inputs: Vec<(Node, Types)>, action: Action) {
        let rule = self.rules.len();
        inputs.iter().for_each(|&(node, _)| self.watchers[node as usize].push(rule));
        self.rules.push(Rule { inputs, action, ready: 0, done: false });
        self.fire(rule);
    }

    fn fire(&mut self, index: usize) {
        let rule = &mut self.rules[index];
        let shapes = &self.shapes;
        while rule.inputs.get(rule.ready).is_some_and(|&(node, types)| shapes[node as usize].types.meets(types)) {
            rule.ready += 1;
        }
        if rule.done || rule.ready < rule.inputs.len() {
            return;
        }
        rule.done = !matches!(rule.action, Action::Compute(..));
        let class = |sort: Sort| shapes[rule.inputs[0].0 as usize].class(sort);
        match rule.action {
            Action::Connect(from, to) => self.connect(from, to),
            Action::Load(sort, field, node) | Action::Store(sort, field, node) => {
                let loads = matches!(rule.action, Action::Load(..));
                let Some(class) = class(sort) else { return };
                let field = self.field(class, field);
                if loads { self.connect(field, node) } else { self.connect(node, field) }
            }
            Action::Compute(prim, result) => {
                let operands: Vec<Types> = rule.inputs.iter().map(|&(node, _)| shapes[node as usize].types).collect();
                self.add(result, Shape::of(super::typing::result(prim, &operands)));
            }
        }
    }

    pub fn solve(&mut self) {
        loop {
            if let Some((from, to, types)) = self.new_edges.pop() {
                self.pass(from, to, types);
            } else if let Some(node) = self.changed.pop() {
                for edge in 0..self.edges[node as usize].len() {
                    let (to, types) = self.edges[node as usize][edge];
                    self.pass(node, to, types);
                }
                for watcher in 0..self.watchers[node as usize].len() {
                    self.fire(self.watchers[node as usize][watcher]);
                }
            } else {
                break;
            }
        }
        for class in 0..self.parents.len() {
            self.parents[class] = self.find(Class(class as u32));
        }
        for class in self.shapes.iter_mut().flat_map(|shape| &mut shape.classes).flatten() {
            *class = self.parents[class.0 as usize];
        }
        (self.edges, self.watchers, self.rules) = Default::default();
    }
}
