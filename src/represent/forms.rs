//! The ML type of each place, from the values that can reach it.
//!
//! A place that holds values of one kind has that kind's own type. The types of arrays and of functions are made of
//! those of their parts, so unlike datatypes they cannot be recursive: a part that nests too deeply is boxed.

use super::layout::Layouts;
use super::rep::{Elements, Member, Rep, StructureId};
use super::structures::Structures;
use crate::analysis::flow::{Class, Field, Flow, MANY, Shape, Sort};
use crate::core::types::Types;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;

/// How many arrays and functions a part of one may have inside each other.
const DEEPEST: usize = 2;

/// The most classes of vectors, and of closures, that get types of their own, since `cake` takes time for each.
const MOST_CLASSES: usize = 60;

/// How the closures of a class are called, if they all take the same number of arguments and always get that many.
#[derive(Clone, Debug, PartialEq)]
pub struct Signature {
    pub params: Vec<Rep>,
    /// What they return, or pass to their continuation.
    pub result: Rep,
    pub cps: bool,
}

impl Signature {
    pub fn boxed(arity: usize, cps: bool) -> Signature {
        Signature { params: vec![Rep::Boxed; arity], result: Rep::Boxed, cps }
    }
}

pub struct Forms {
    pub layouts: Layouts,
    pub structures: Structures,
    /// For each structure, the form of each field.
    fields: Vec<Vec<Rep>>,
    /// The classes of vectors that do not hold `value`s.
    elements: FxHashMap<Class, Elements>,
    /// The form of the elements, for [`Elements::Of`].
    pub arrays: BTreeMap<Class, Rep>,
    pub signatures: BTreeMap<Class, Signature>,
    members: FxHashMap<Class, Vec<Member>>,
}

impl Forms {
    /// The runtime calls the procedures of the classes in `hooks`.
    pub fn new(
        flow: &Flow,
        layouts: Layouts,
        structures: Structures,
        members: FxHashMap<Class, Vec<Member>>,
        hooks: &FxHashSet<Class>,
    ) -> Forms {
        let (fields, elements, arrays, signatures) = Default::default();
        let mut forms = Forms { layouts, structures, fields, elements, arrays, signatures, members };
        let shapes = flow.shapes().iter().filter(|&&shape| forms.structures.among(shape, Sort::Vector).is_none());
        let vectors: FxHashSet<Class> = shapes.filter_map(|shape| shape.class(Sort::Vector)).collect();
        for class in flow.classes() {
            if vectors.contains(&class) {
                forms.choose_elements(class, flow);
            } else if !hooks.contains(&class) {
                forms.choose_signature(class, flow);
            }
        }
        forms.fill_in(flow);
        forms
    }

    /// Whether a place for the values of `shape` may have a type other than `value`.
    fn is_unmixed(&self, shape: Shape) -> bool {
        shape.types.is_only(Types::BOOLEAN)
            || shape.types.unboxable().is_some()
            || self.structures.datatype_of(shape).is_some()
    }

    fn choose_elements(&mut self, class: Class, flow: &Flow) {
        let all: Shape = flow.elements(class);
        let is_free = self.layouts.can_be_typed(class) && !self.layouts.is_equated(class);
        let elements = match all.types {
            _ if self.layouts.is_foreign(class) => return,
            types if types.is_only(Types::INT) => Elements::Ints,
            types if types.is_only(Types::REAL) => Elements::Reals,
            types if types.within(Types::BOOLEAN) => return,
            _ if is_free && self.is_unmixed(all) && self.arrays.len() < MOST_CLASSES => {
                self.arrays.insert(class, Rep::Boxed);
                Elements::Of(class)
            }
            _ => return,
        };
        self.elements.insert(class, elements);
    }

    fn choose_signature(&mut self, class: Class, flow: &Flow) {
        let Some([Member::Closure { arity: Some(arity), cps, placeless }]) =
            self.members.get(&class).map(Vec::as_slice)
        else {
            return;
        };
        let (arity, cps, placeless) = (*arity, *cps, *placeless);
        let parts = (0..arity).map(Field::position).chain([Field::Result]);
        let gains = arity > super::MOST_ARGUMENTS || parts.into_iter().any(|it| self.is_unmixed(flow.field(class, it)));
        let fits = arity < MANY && (0..=MANY).all(|count| flow.is_called(class, count) == (count == arity));
        if fits && gains && self.signatures.len() < MOST_CLASSES {
            self.signatures.insert(class, Signature::boxed(arity, cps));
            self.members.insert(class, vec![Member::Signed { class, placeless }]);
        }
    }

    /// Gives each part of a structure, an array or a function its form, now that all three are known.
    fn fill_in(&mut self, flow: &Flow) {
        for id in self.structures.ids() {
            let structure = &self.structures[id];
            let mut reps: Vec<Rep> = structure.fields.iter().map(|&shape| self.stored(shape)).collect();
            reps.extend(structure.has_identity.then_some(Rep::Int));
            self.fields.push(reps);
        }
        let part = |shape: Shape| if self.nests_within(shape, DEEPEST, flow) { self.stored(shape) } else { Rep::Boxed };
        let arrays = self.arrays.keys().map(|&class| (class, part(flow.elements(class)))).collect();
        let signature = |(&class, &Signature { ref params, cps, .. }): (&Class, &Signature)| {
            let params = (0..params.len()).map(|position| part(flow.field(class, Field::Position(position)))).collect();
            let result: Rep = part(flow.field(class, Field::Result));
            (class, Signature { params, result: if cps { passed(result) } else { result }, cps })
        };
        (self.arrays, self.signatures) = (arrays, self.signatures.iter().map(signature).collect());
    }

    fn nests_within(&self, shape: Shape, levels: usize, flow: &Flow) -> bool {
        let holds = |part: Shape| levels > 0 && self.nests_within(part, levels - 1, flow);
        match self.stored(shape) {
            Rep::Array(Elements::Of(class)) => holds(flow.elements(class)),
            Rep::Signed(class) => flow.fields(class).all(|(_, part)| holds(part)),
            _ => true,
        }
    }

    /// The unboxed form that all the values of `shape` have, if there is one.
    pub fn tightest(&self, shape: Shape) -> Rep {
        match shape.types {
            types if types.is_only(Types::INT) => Rep::Int,
            types if types.is_only(Types::BOOLEAN) => Rep::Bool,
            types if types.is_only(Types::REAL) => Rep::Real,
            Types::CHAR => Rep::Char,
            Types::SYMBOL => Rep::Symbol,
            _ if let Some(id) = self.structures.datatype_of(shape) => Rep::Data(id),
            types if types.is_only(Types::VECTOR) && self.structures.among(shape, Sort::Vector).is_none() => {
                Rep::Array(self.elements(shape))
            }
            Types::PROCEDURE
                if !self.layouts.has_identity(shape, Sort::Procedure) && !self.layouts.has_names(shape) =>
            {
                match self.members(shape) {
                    [only] => only.rep(),
                    _ => Rep::Boxed,
                }
            }
            _ => Rep::Boxed,
        }
    }

    /// The form in which a field, an element or an argument of a closure holds the values of `shape`. What the runtime
    /// also builds or calls stays boxed, as it mostly comes and goes.
    pub fn stored(&self, shape: Shape) -> Rep {
        match self.tightest(shape) {
            Rep::Function(_) | Rep::CpsFunction(_) | Rep::Continuation { .. } | Rep::Exit => Rep::Boxed,
            Rep::Array(_) if shape.class(Sort::Vector).is_none_or(|it| self.layouts.is_foreign(it)) => Rep::Boxed,
            rep => rep,
        }
    }

    pub fn fields(&self, id: StructureId) -> &[Rep] {
        &self.fields[id.0]
    }

    /// The form of a new object of a structure.
    pub fn object(&self, id: StructureId) -> Rep {
        if self.structures[id].companions.is_some() { Rep::Data(id) } else { Rep::Boxed }
    }

    /// How a closure in this form is called, if it is a bare ML function.
    pub fn signature(&self, rep: Rep) -> Option<Signature> {
        match rep {
            Rep::Signed(class) => Some(self.signatures[&class].clone()),
            Rep::Function(arity) => Some(Signature::boxed(arity, false)),
            Rep::CpsFunction(arity) => Some(Signature::boxed(arity, true)),
            _ => None,
        }
    }

    /// What the vectors that reach `shape` hold, if they have no structure.
    pub fn elements(&self, shape: Shape) -> Elements {
        shape.class(Sort::Vector).and_then(|class| self.elements.get(&class).copied()).unwrap_or(Elements::Values)
    }

    pub fn element(&self, elements: Elements) -> Rep {
        match elements {
            Elements::Values => Rep::Boxed,
            Elements::Ints => Rep::Int,
            Elements::Reals => Rep::Real,
            Elements::Of(class) => self.arrays[&class],
        }
    }

    pub fn members(&self, shape: Shape) -> &[Member] {
        shape.class(Sort::Procedure).and_then(|class| self.members.get(&class)).map_or(&[], Vec::as_slice)
    }

    /// The class of the closures that reach `shape`, if it has a signature.
    pub fn signed(&self, shape: Shape) -> Option<Class> {
        shape.class(Sort::Procedure).filter(|class| self.signatures.contains_key(class))
    }
}

/// The form in which a value that could be held as `rep` is passed to a continuation.
pub(super) fn passed(rep: Rep) -> Rep {
    if matches!(rep, Rep::Int | Rep::Symbol | Rep::Data(_)) { rep } else { Rep::Boxed }
}
