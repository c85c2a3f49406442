//! Teaches the runtime the constructors that `-O` adds to `value`, by adding arms to its functions.
//!
//! ```text
//! fun is_pair v = case v of Pair _ => true | … | _ => false
//!   => fun is_pair v = case v of Pair _ => true | … | Boxed_items _ => true | _ => false
//! ```
//!
//! The linker drops an arm whose constructor nothing builds, so an object that is never boxed costs nothing here.

use super::Lowering;
use super::reps::Value;
use crate::analysis::flow::{Class, Sort};
use crate::ml::build::{call, case, global, if_else, infix, int, name, string};
use crate::ml::{self, Decl, Expr, Function, Name, Op, Pattern};
use crate::represent::{Elements, Forms, Rep, StructureId};
use crate::typed::Tag;
use std::collections::BTreeMap;

/// A function of the runtime, and the arms that it gains.
struct Extension {
    function: Function,
    /// The position of the parameter that the arms match.
    subject: usize,
    arms: Vec<(Pattern, Expr)>,
}

#[derive(Default)]
struct Extensions(BTreeMap<&'static str, Extension>);

fn parameter(function: &Function, position: usize) -> Expr {
    let Pattern::Var(param) = &function.params[position] else { unreachable!("a hook names its parameters") };
    Expr::Var(param.clone())
}

impl Extensions {
    /// `arm` is given a way to name each parameter of the function.
    fn add(&mut self, function: &'static str, pattern: &Pattern, arm: impl FnOnce(&dyn Fn(usize) -> Expr) -> Expr) {
        let extension: &mut Extension = self.0.entry(function).or_insert_with(|| Extension {
            function: ml::runtime_function(function).expect("a hook is a function of the runtime"),
            subject: if function == "print_value" { 2 } else { 0 },
            arms: vec![],
        });
        let body: Expr = arm(&|position| parameter(&extension.function, position));
        extension.arms.push((pattern.clone(), body));
    }

    fn add_printing(&mut self, pattern: &Pattern) {
        self.add("print_value", pattern, |param| call("print_graph", (0..3).map(param).collect()));
    }

    fn add_vector(&mut self, pattern: &Pattern, length: Expr) {
        self.add_printing(pattern);
        self.add("is_vector", pattern, |_| Expr::Bool(true));
        self.add("vector_size", pattern, |_| length.clone());
        self.add("other_stamp", pattern, |_| length);
    }
}

impl Extension {
    fn finish(self) -> Function {
        let Extension { mut function, subject, mut arms } = self;
        match &mut function.body {
            // An object that `eqv` is given is likely to be one of those that the program compares.
            Expr::Case(_, own) if &*function.name.text == "eqv" => _ = own.splice(0..0, arms),
            Expr::Case(_, own) => _ = own.splice(own.len() - 1..own.len() - 1, arms),
            otherwise => {
                arms.push((Pattern::Wildcard, otherwise.take()));
                function.body = case(parameter(&function, subject), arms);
            }
        }
        function
    }
}

impl Lowering<'_> {
    pub(super) fn extend_runtime(&mut self) {
        let forms: &Forms = self.forms;
        let mut extensions = Extensions::default();
        forms.structures.ids().for_each(|id| self.extend_for_structure(id, &mut extensions));
        for &class in forms.arrays.keys() {
            self.extend_for_array(class, &mut extensions);
        }
        for &class in forms.signatures.keys() {
            let closure: Pattern = self.box_pattern(Rep::Signed(class), Pattern::Wildcard);
            extensions.add("is_optimised_procedure", &closure, |_| Expr::Bool(true));
        }
        for extension in extensions.0.into_values() {
            self.context.declare(Decl::Fun(vec![extension.finish()]));
        }
        // The pairs that the runtime builds are of one class, and take its layout.
        let [a, d] = ["a", "d"].map(|hint| self.context.fresh(hint));
        let layout = forms.layouts.of_runtime;
        self.declare_function(name("cons"), vec![a.clone(), d.clone()], layout.build(Expr::Var(a), Expr::Var(d)));
    }

    fn box_pattern(&self, rep: Rep, contents: Pattern) -> Pattern {
        Pattern::Con(self.box_constructor(rep).expect("arrays and functions have constructors"), vec![contents])
    }

    fn extend_for_array(&mut self, class: Class, extensions: &mut Extensions) {
        let elements = Elements::Of(class);
        let x: Name = self.context.fresh("x");
        let (array, x): (Pattern, Expr) =
            (self.box_pattern(Rep::Array(elements), Pattern::Var(x.clone())), Expr::Var(x));
        extensions.add_vector(&array, call("array_length", vec![x.clone()]));
        extensions.add("vector_item", &array, |param| {
            self.boxed(Value::new(call("array_get", vec![x.clone(), param(1)]), self.forms.element(elements)))
        });
        if self.forms.layouts.is_compared(class) {
            self.extend_eqv(Tag::Array(elements), extensions);
        }
    }

    fn extend_for_structure(&mut self, id: StructureId, extensions: &mut Extensions) {
        let (structure, names) = (&self.forms.structures[id], self.names(id).clone());
        let fields: Vec<Name> = structure.located.iter().map(|_| self.context.fresh("field")).collect();
        let (outer, count) = self.outer_constructor(id);
        let any = Pattern::Con(outer.clone(), vec![Pattern::Wildcard; count]);
        let boxed =
            |object: Pattern| if names.datatype.is_some() { Pattern::Con(outer.clone(), vec![object]) } else { object };
        let field = |this: &mut Self, position: usize| {
            let value: Value = this.field_value(id, position, Expr::Var(fields[position].clone()));
            (boxed(this.field_pattern(id, position, &fields[position])), this.boxed(value))
        };
        let x: Name = self.context.fresh("x");
        let all = Pattern::Con(names.constructor.clone(), fields.iter().cloned().map(Pattern::Var).collect());
        let items = |this: &mut Self| (0..structure.fields.len()).map(|position| field(this, position).1).collect();
        match structure.sort {
            Sort::Values => {
                extensions.add("other_text", &any, |_| string("#<values>"));
                extensions.add("values_items", &boxed(all), |_| Expr::List(items(self)));
                extensions.add("print_result", &any, |param| {
                    call("each", vec![global("print_result"), call("values_items", vec![param(0)])])
                });
            }
            Sort::Pair => {
                extensions.add_printing(&any);
                extensions.add("is_pair", &any, |_| Expr::Bool(true));
                for (position, function) in ["pair_car", "pair_cdr"].into_iter().enumerate() {
                    let (pattern, part) = field(self, position);
                    extensions.add(function, &pattern, |_| part);
                }
                extensions.add("proper_items", &boxed(all), |_| {
                    let [car, cdr] = [0, 1].map(|position| field(self, position).1);
                    infix(Op::Cons, car, call("proper_items", vec![cdr]))
                });
                for function in ["quick_measure", "measure"] {
                    let list = Value::new(Expr::Var(x.clone()), Rep::Data(id));
                    extensions.add(function, &boxed(Pattern::Var(x.clone())), |param| self.measure(list, param(1)));
                }
            }
            Sort::Vector => {
                extensions.add_vector(&any, int(structure.fields.len()));
                let mut items: Vec<Expr> = items(self);
                let last: Expr = items.pop().expect("a short vector is not empty");
                extensions.add("vector_item", &boxed(all), |param| {
                    let pick = |rest, (index, item): (usize, Expr)| {
                        if_else(infix(Op::Equal, param(1), int(index)), item, rest)
                    };
                    items.into_iter().enumerate().rfold(last, pick)
                });
            }
            _ => {
                extensions.add("other_text", &any, |_| string(&format!("#<record {}>", structure.name)));
                // Only a program whose records all end with a stamp reaches this; see `runtime/hashing.sml`.
                let is_stamp = |&at: &usize| self.forms.fields(id)[at] == Rep::Int && !structure.located[at];
                if let Some(at) = (0..structure.fields.len()).rfind(is_stamp) {
                    let stamped: Pattern = boxed(self.field_pattern(id, at, &fields[at]));
                    extensions.add("other_stamp", &stamped, |_| Expr::Var(fields[at].clone()));
                }
            }
        }
        if structure.has_identity {
            self.extend_eqv(Tag::Structure(id), extensions);
        }
    }

    fn extend_eqv(&mut self, tag: Tag, extensions: &mut Extensions) {
        let other: Expr = parameter(&ml::runtime_function("eqv").expect("it is a hook"), 1);
        let (pattern, same) = self.sameness_arm(tag, other);
        extensions.add("eqv", &pattern, |_| same);
    }
}
