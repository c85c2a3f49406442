//! The types that `-O` declares, and the conversions between them and `value`.
//!
//! ```text
//! datatype tree = Vector_tree of int * tree * tree | Null_tree    and in `value`:  Boxed_tree of tree
//! fun box_tree x = case x of Null_tree => Null | _ => Boxed_tree x
//! fun unbox_tree v = case v of Boxed_tree x => x | Null => Null_tree | _ => raise Impossible
//! ```
//!
//! Everything is declared for every type, and the linker drops what is not used.

use super::Lowering;
use super::reps::{self, Value, impossible};
use crate::analysis::flow::{Class, Sort};
use crate::core::types::Types;
use crate::lower::Context;
use crate::ml::build::{app, case, con, con_pattern, name, named_type, parameters, var};
use crate::ml::{self, Constructor, Decl, Expr, Function, Name, Pattern, Type};
use crate::represent::{COMPANIONS, Elements, Forms, Rep, Signature, StructureId};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// The names of what is declared for a structure.
#[derive(Clone)]
pub(super) struct StructureNames {
    pub constructor: Name,
    pub datatype: Option<Datatype>,
}

/// The names that come with a datatype.
#[derive(Clone)]
pub(super) struct Datatype {
    name: Rc<str>,
    /// The constructors without fields.
    pub companions: Vec<(Types, Name)>,
    /// The constructor of `value` that holds an object of the structure. It never holds a companion.
    pub boxed: Name,
    boxer: Name,
    unboxer: Name,
    /// The functions that `helpers` declares.
    pub length: Name,
    pub list: Name,
}

pub(super) struct Declared {
    structures: Vec<StructureNames>,
    /// The constructor of `value` for each class of arrays or of functions that has a type of its own.
    boxes: FxHashMap<Class, Name>,
}

/// The runtime's constructor for one of [`COMPANIONS`].
pub(super) fn companion_constructor(types: Types) -> &'static str {
    if types == Types::NULL { "Null" } else { "SFalse" }
}

pub(super) fn constant_pattern(constructor: &Name) -> Pattern {
    Pattern::Con(constructor.clone(), vec![])
}

impl Declared {
    pub fn new(forms: &Forms, context: &mut Context) -> Declared {
        let names = |id: StructureId| {
            let structure = &forms.structures[id];
            let mut named = |prefix: &str| context.fresh(&format!("{prefix}-{}", structure.name));
            let constructor = named(match structure.sort {
                Sort::Pair => "Cons",
                Sort::Vector => "Vector",
                Sort::Values => "Values",
                _ => "Record",
            });
            let datatype = structure.companions.map(|_| {
                let companions = COMPANIONS.into_iter().filter(|companion| companion.meets(structure.constants()));
                let companions = companions.map(|it| (it, named(if it == Types::NULL { "Null" } else { "False" })));
                Datatype {
                    // The printer makes an identifier of this, without the spaces that keep it apart from others.
                    name: format!("{}{}", structure.name, " ".repeat(id.0 + 1)).into(),
                    companions: companions.collect(),
                    boxed: named("Boxed"),
                    boxer: named("box"),
                    unboxer: named("unbox"),
                    length: named("length"),
                    list: named("list"),
                }
            });
            StructureNames { constructor, datatype }
        };
        let structures = forms.structures.ids().map(names).collect();
        let arrays = forms.arrays.keys().map(|&class| (class, "Array"));
        let boxes = arrays.chain(forms.signatures.keys().map(|&class| (class, "Closure")));
        Declared { structures, boxes: boxes.map(|(class, hint)| (class, context.fresh(hint))).collect() }
    }
}

impl Lowering<'_> {
    pub(super) fn names(&self, id: StructureId) -> &StructureNames {
        &self.declared.structures[id.0]
    }

    /// That of a structure which is some value's [`Rep::Data`].
    pub(super) fn datatype(&self, id: StructureId) -> Datatype {
        self.names(id).datatype.clone().expect("the plan holds a structure unboxed only if it has a datatype")
    }

    /// The constructor of `value` that holds a value of this form, unless that takes more than a constructor.
    pub(super) fn box_constructor(&self, rep: Rep) -> Option<Name> {
        match rep {
            Rep::Signed(class) | Rep::Array(Elements::Of(class)) => Some(self.declared.boxes[&class].clone()),
            _ => reps::constructor(rep).map(name),
        }
    }

    /// The constructor of `value` that a boxed object of a structure has, with its number of fields.
    pub(super) fn outer_constructor(&self, id: StructureId) -> (Name, usize) {
        match self.names(id) {
            StructureNames { datatype: Some(datatype), .. } => (datatype.boxed.clone(), 1),
            StructureNames { constructor, .. } => (constructor.clone(), self.forms.fields(id).len()),
        }
    }

    /// Whether the first field of this constructor of `value` is all of a symbol, or of an object of a datatype.
    pub(super) fn is_box(&self, constructor: &Name) -> bool {
        let mut datatypes = self.declared.structures.iter().filter_map(|names| names.datatype.as_ref());
        *constructor == name("Symbol") || datatypes.any(|datatype| datatype.boxed == *constructor)
    }

    pub(super) fn ml_type(&self, rep: Rep) -> Type {
        let plain = |name: &str| named_type(name, vec![]);
        let arrow = |from: Type, to: Type| Type::Function(Box::new(from), Box::new(to));
        let function = |Signature { params, result, cps }: &Signature| {
            let result: Type = self.ml_type(*result);
            let (k, result) = if *cps { (Some(arrow(result, plain("unit"))), plain("unit")) } else { (None, result) };
            let mut params: Vec<Type> = params.iter().map(|&param| self.ml_type(param)).chain(k).collect();
            params.extend(params.is_empty().then(|| plain("unit")));
            params.into_iter().rfold(result, |to, from| arrow(from, to))
        };
        match rep {
            Rep::Boxed => plain("value"),
            Rep::Int | Rep::Char | Rep::Symbol => plain("int"),
            Rep::Real => plain("real"),
            Rep::Bool | Rep::Truth => plain("bool"),
            Rep::Unit => plain("unit"),
            Rep::Data(id) => Type::Named(self.datatype(id).name, vec![]),
            Rep::Array(Elements::Values) => named_type("array", vec![plain("value")]),
            Rep::Array(elements) => named_type("array", vec![self.ml_type(self.forms.element(elements))]),
            Rep::Exit => named_type("ref", vec![plain("value")]),
            Rep::Signed(class) => function(&self.forms.signatures[&class]),
            Rep::Function(arity) => function(&Signature::boxed(arity, false)),
            Rep::CpsFunction(arity) => function(&Signature::boxed(arity, true)),
            Rep::Continuation { of_int } => arrow(plain(if of_int { "int" } else { "value" }), plain("unit")),
        }
    }

    pub(super) fn box_data(&mut self, id: StructureId, data: Expr) -> Expr {
        let Datatype { companions, boxed, boxer, .. } = self.datatype(id);
        let is_object = matches!(&data, Expr::Con(constructor, _) if *constructor == self.names(id).constructor);
        match &data {
            _ if is_object || self.forms.structures[id].companions == Some(Types::NEVER) => {
                Expr::Con(boxed, vec![data])
            }
            Expr::Con(constructor, _) if let Some((types, _)) = companions.iter().find(|it| it.1 == *constructor) => {
                con(companion_constructor(*types), vec![])
            }
            _ => app(Expr::Var(boxer), vec![data]),
        }
    }

    /// `value` in the datatype of a structure, which the flow analysis has shown to have it.
    pub(super) fn convert_to_data(&mut self, value: Value, id: StructureId) -> Expr {
        let Datatype { companions, boxed: wrapper, unboxer, .. } = self.datatype(id);
        let companion = |types: Types| {
            let found = companions.iter().find(|(own, _)| *own == types);
            found.map_or_else(impossible, |(_, constructor)| Expr::Con(constructor.clone(), vec![]))
        };
        if let Rep::Data(other) = value.rep {
            let arm = |(types, constructor): (Types, Name)| (constant_pattern(&constructor), companion(types));
            let arms = self.datatype(other).companions.into_iter().map(arm);
            return case(value.expr, arms.chain([(Pattern::Wildcard, impossible())]).collect());
        }
        match self.boxed(value) {
            Expr::Con(constant, _)
                if let Some(&it) = COMPANIONS.iter().find(|it| constant == name(companion_constructor(**it))) =>
            {
                companion(it)
            }
            boxed if let Some(mut fields) = self.opened(&boxed, &wrapper) => fields.remove(0),
            boxed => app(Expr::Var(unboxer), vec![boxed]),
        }
    }

    /// Whether `data` has one of `types`. An object of the structure is taken to have the types of its sort.
    pub(super) fn has_types(&self, data: Expr, id: StructureId, types: Types) -> Expr {
        let of_objects: bool = types.meets(self.forms.structures[id].sort.types());
        let others = self.datatype(id).companions.into_iter().filter(|(own, _)| own.meets(types) != of_objects);
        reps::matches(data, others.map(|(_, constructor)| constant_pattern(&constructor)).collect(), !of_objects)
    }

    pub(super) fn declare_function(&mut self, name: Name, params: Vec<Name>, body: Expr) {
        self.context.declare(Decl::Fun(vec![Function { name, params: parameters(params), body }]));
    }

    /// Declares the datatypes with their functions, and returns the constructors that `value` gains.
    pub(super) fn declare_types(&mut self) -> Vec<Constructor> {
        let forms: &Forms = self.forms;
        let mut added: Vec<Constructor> = vec![];
        for id in forms.structures.ids() {
            let field = |(&rep, &located): (&Rep, &bool)| {
                if located { named_type("ref", vec![self.ml_type(rep)]) } else { self.ml_type(rep) }
            };
            let fields = forms.fields(id).iter().zip(&forms.structures[id].located).map(field).collect();
            let StructureNames { constructor, datatype } = self.names(id).clone();
            let object = Constructor { name: constructor, fields };
            let Some(datatype) = datatype else {
                added.push(object);
                continue;
            };
            let companions =
                datatype.companions.iter().map(|(_, name)| Constructor { name: name.clone(), fields: vec![] });
            let constructors = [object].into_iter().chain(companions).collect();
            self.context.declare(Decl::Datatype(vec![ml::Datatype { name: datatype.name.clone(), constructors }]));
            added.push(Constructor { name: datatype.boxed.clone(), fields: vec![self.ml_type(Rep::Data(id))] });
            self.declare_conversions(datatype);
            self.declare_helpers(id);
        }
        let arrays = forms.arrays.keys().map(|&class| (class, Rep::Array(Elements::Of(class))));
        for (class, rep) in arrays.chain(forms.signatures.keys().map(|&class| (class, Rep::Signed(class)))) {
            added.push(Constructor { name: self.declared.boxes[&class].clone(), fields: vec![self.ml_type(rep)] });
        }
        added
    }

    fn declare_conversions(&mut self, Datatype { companions, boxed, boxer, unboxer, .. }: Datatype) {
        let [data, value, inner] = ["x", "v", "x"].map(|hint| self.context.fresh(hint));
        let mut boxing: Vec<(Pattern, Expr)> = vec![];
        let mut unboxing = vec![(Pattern::Con(boxed.clone(), vec![Pattern::Var(inner.clone())]), var(&inner))];
        for (types, own) in companions {
            boxing.push((constant_pattern(&own), con(companion_constructor(types), vec![])));
            unboxing.push((con_pattern(companion_constructor(types), vec![]), Expr::Con(own, vec![])));
        }
        boxing.push((Pattern::Wildcard, Expr::Con(boxed, vec![var(&data)])));
        unboxing.push((Pattern::Wildcard, impossible()));
        self.declare_function(boxer, vec![data.clone()], case(var(&data), boxing));
        self.declare_function(unboxer, vec![value.clone()], case(var(&value), unboxing));
    }
}
