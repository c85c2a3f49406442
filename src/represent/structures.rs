//! Which objects get an ML constructor of their own, and which of those a datatype of their own too.
//!
//! A *structure* is such a constructor: for a record type, for a class of short vectors that are indexed only by
//! constants, for a class of pairs, or for one of several values that are always so many. It is a constructor of
//! `value` if its objects are kept among other values. Otherwise it has a datatype, in which it is the only constructor
//! with fields:
//!
//! ```text
//! (vector key left right), or '()  =>  datatype tree = Vector_tree of int * tree * tree | Null_tree
//! ```

use super::layout::Layouts;
use super::objects::objects;
use super::rep::StructureId;
use crate::analysis::Functions;
use crate::analysis::flow::{Class, Field, Flow, MANY, Shape, Sort, short_index, short_length};
use crate::core::primitives::{Built, Objects, Part};
use crate::core::types::Types;
use crate::core::{Prim, Role, Var};
use crate::graph;
use crate::reader::DatumKind;
use crate::term::{Kind, Program, Term};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;
use std::rc::Rc;

/// A wider record stays an array, because the pattern for a constructor lists every field at each access.
const MOST_FIELDS: usize = 32;

/// The most structures for pairs and vectors, since `cake` takes time for each.
const MOST_CLASSES: usize = 80;

/// The values without fields that a structure's datatype can have beside it.
pub const COMPANIONS: [Types; 2] = [Types::NULL, Types::FALSE];

const ANY_COMPANION: Types = COMPANIONS[0].or(COMPANIONS[1]);

#[derive(Debug)]
pub struct Structure {
    pub sort: Sort,
    /// That of the record type, or of a variable that holds the objects.
    pub name: Rc<str>,
    pub fields: Vec<Shape>,
    /// Whether each field is a location.
    pub located: Vec<bool>,
    /// The objects are compared, so each has a number of its own in one more field, which `located` counts.
    pub has_identity: bool,
    /// If it has a datatype, those of [`COMPANIONS`] that are in it.
    pub companions: Option<Types>,
}

impl Structure {
    /// The companions that have a constructor in its datatype. There is always one, for a cell that has no value yet.
    pub fn constants(&self) -> Types {
        self.companions.filter(|types| !types.is_empty()).unwrap_or(Types::NULL)
    }
}

#[derive(Debug, Default)]
pub struct Structures {
    all: Vec<Structure>,
    /// A class of records is here only if they are all of one type.
    by_class: FxHashMap<Class, StructureId>,
    by_record_type: FxHashMap<Var, StructureId>,
}

/// Stands for any record type that is not named by a variable.
const COMPUTED_TYPE: Var = Var(u32::MAX);

/// What can get a structure.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Owner {
    Record(Var),
    Class(Class),
}

/// What the program does with the objects of one owner.
#[derive(Default)]
struct Usage {
    /// The number of fields that each place builds them with, or `None` if that is not a constant.
    lengths: Vec<Option<usize>>,
    /// The classes in which they are built.
    classes: Vec<(Sort, Class)>,
    set: FxHashSet<usize>,
    accesses: usize,
    /// One more than the highest index of an access; `usize::MAX` if one is not a constant.
    reach: usize,
    /// A parameter that also takes other values is taken apart as one of these.
    is_mixed: bool,
}

/// Whether all the values of `shape` that are not companions are of `sort`.
fn is_unmixed(shape: Shape, sort: Sort) -> bool {
    shape.types.within(sort.types() | ANY_COMPANION)
}

fn usages(program: &Program, functions: &Functions, flow: &Flow) -> BTreeMap<Owner, Usage> {
    let parameters: FxHashSet<Var> = functions.iter().flat_map(|(_, params)| params).copied().collect();
    let mut usages: BTreeMap<Owner, Usage> = BTreeMap::new();
    program.body.walk(&mut |term| {
        let Kind::PrimCall(prim, operands) = &term.kind else { return };
        let record = |position: usize| Some(Owner::Record(operands[position].named_var().unwrap_or(COMPUTED_TYPE)));
        let class = |term: &Term, sort: Sort| flow.term(term).class(sort).map(Owner::Class);
        let mut build = |owner: Option<Owner>, sort: Sort, length: Option<usize>| {
            let Some(owner) = owner else { return };
            let usage: &mut Usage = usages.entry(owner).or_default();
            usage.lengths.push(length);
            usage.classes.extend(flow.term(term).class(sort).map(|class| (sort, class)));
        };
        let (owner, sort, index): (Option<Owner>, Sort, Option<usize>) = match prim.objects {
            Objects::Builds(Built::Record) => {
                let is_made_once = operands[0].as_var().is_some_and(|var| program.vars.is_bound_once(var));
                return build(record(0), Sort::Record, is_made_once.then_some(operands.len() - 1));
            }
            Objects::Builds(built @ (Built::Vector | Built::FilledVector)) => {
                return build(class(term, Sort::Vector), Sort::Vector, short_length(built, operands));
            }
            Objects::Builds(Built::Values) if operands.len() != 1 => {
                let length: Option<usize> = (2..=MANY).contains(&operands.len()).then_some(operands.len());
                return build(class(term, Sort::Values), Sort::Values, length);
            }
            // To ask for a number of values counts as building that many, so that all must agree.
            _ if *prim == Prim::HasValues => {
                let Some(owner) = class(&operands[0], Sort::Values) else { return };
                let is_sure: bool = flow.types(&operands[0]) == Types::VALUES;
                let usage: &mut Usage = usages.entry(owner).or_default();
                usage.accesses += 1;
                return usage.lengths.push(is_sure.then(|| operands[1].as_position()));
            }
            Objects::Fetches(_) | Objects::Stores(Part::Element) => {
                (class(&operands[0], Sort::Vector), Sort::Vector, short_index(&operands[1]))
            }
            Objects::FetchesField | Objects::StoresField => (record(1), Sort::Record, Some(operands[2].as_position())),
            Objects::Selects(_) | Objects::Stores(_) => (class(&operands[0], Sort::Pair), Sort::Pair, Some(0)),
            _ => return,
        };
        let Some(owner) = owner else { return };
        let usage: &mut Usage = usages.entry(owner).or_default();
        usage.accesses += 1;
        usage.reach = usage.reach.max(index.map_or(usize::MAX, |index| index + 1));
        usage.set.extend(index.filter(|_| matches!(prim.objects, Objects::Stores(_) | Objects::StoresField)));
        let parameter = operands[0].named_var().filter(|var| parameters.contains(var));
        usage.is_mixed |= parameter.is_some_and(|var| !is_unmixed(flow.var(var), sort));
        usage.classes.extend(flow.term(&operands[0]).class(sort).filter(|_| sort == Sort::Pair).map(|it| (sort, it)));
    });
    usages
}

/// The classes of pairs on a loop of cdrs through several classes, one of which is set. No one datatype would let
/// `length` find a cycle there.
fn on_mixed_cdr_loops(flow: &Flow, layouts: &Layouts) -> FxHashSet<Class> {
    let classes: Vec<Class> = flow.classes().collect();
    let index = |class: Class| classes.binary_search(&class).ok();
    let cdr = |&class: &Class| Vec::from_iter(flow.field(class, Field::Cdr).class(Sort::Pair).and_then(index));
    let mut loops: Vec<Vec<usize>> = graph::components(&Vec::from_iter(classes.iter().map(cdr)));
    loops.retain(|members| members.len() > 1 && members.iter().any(|&at| layouts.set_parts(classes[at])[1]));
    loops.into_iter().flatten().map(|at| classes[at]).collect()
}

/// The classes of which an object can be inside another, each with whether it is there among values of other kinds,
/// as in an S-expression.
fn recursive_classes(flow: &Flow, usages: &BTreeMap<Owner, Usage>) -> FxHashMap<Class, bool> {
    let classes: Vec<Class> = flow.classes().collect();
    let index = |class: Class| classes.binary_search(&class).ok();
    let is_part = |field: Field| matches!(field, Field::Car | Field::Cdr | Field::Element | Field::Item(_));
    let parts = |&class: &Class| flow.fields(class).filter(|(field, _)| is_part(*field)).map(|(_, it)| it).collect();
    let mut parts: Vec<Vec<Shape>> = classes.iter().map(parts).collect();
    for (owner, usage) in usages {
        let (&Owner::Record(var), Some(&Some(length))) = (owner, usage.lengths.first()) else { continue };
        for at in usage.classes.iter().filter_map(|&(_, class)| index(class)).collect::<FxHashSet<usize>>() {
            parts[at].extend((0..length.min(MOST_FIELDS)).map(|position| flow.record_field(var, position)));
        }
    }
    let inside =
        |shapes: &Vec<Shape>| shapes.iter().flat_map(|&it| objects(it)).filter_map(|(_, it)| index(it)).collect();
    let mut found: FxHashMap<Class, bool> = FxHashMap::default();
    for group in graph::components(&Vec::from_iter(parts.iter().map(inside))) {
        for &shape in group.iter().flat_map(|&at| &parts[at]) {
            let is_member =
                |&(_, class): &(Sort, Class)| index(class).is_some_and(|at| group.binary_search(&at).is_ok());
            for (sort, class) in objects(shape).filter(is_member) {
                *found.entry(class).or_default() |= !is_unmixed(shape, sort);
            }
        }
    }
    found
}

/// The names of the record types, and for each class that of the first variable of the source that holds it.
fn names(program: &Program, flow: &Flow) -> BTreeMap<Owner, Rc<str>> {
    let mut names: BTreeMap<Owner, Rc<str>> = BTreeMap::new();
    program.body.walk(&mut |term| {
        if let Kind::Let(Some(var), init, _) = &term.kind
            && let Some([name]) = init.as_call_of(Prim::RecordType)
            && let Some(DatumKind::Symbol(name)) = name.as_datum()
        {
            names.insert(Owner::Record(*var), name.clone());
        }
    });
    for var in program.vars.all().filter(|&var| program.vars[var].role == Role::Source) {
        for (_, class) in objects(flow.var(var)) {
            names.entry(Owner::Class(class)).or_insert_with(|| program.vars[var].name.clone());
        }
    }
    names
}

impl Structures {
    pub fn of(program: &Program, functions: &Functions, flow: &Flow, layouts: &Layouts) -> Structures {
        let usages: BTreeMap<Owner, Usage> = usages(program, functions, flow);
        let (recursive, names) = (recursive_classes(flow, &usages), names(program, flow));
        let unmeasurable: FxHashSet<Class> = on_mixed_cdr_loops(flow, layouts);
        let mut builders: FxHashMap<Class, FxHashSet<Var>> = FxHashMap::default();
        for (owner, usage) in &usages {
            let Owner::Record(var) = *owner else { continue };
            usage.classes.iter().for_each(|&(_, class)| _ = builders.entry(class).or_default().insert(var));
        }
        // Those that matter most come first, in case there are too many.
        let mut owners: Vec<(Owner, &Usage)> = usages.iter().map(|(owner, usage)| (*owner, usage)).collect();
        owners.sort_by_key(|&(owner, usage)| match owner {
            Owner::Class(class) => (1 + u8::from(!recursive.contains_key(&class)), usize::MAX - usage.accesses),
            Owner::Record(_) => (0, 0),
        });

        let mut structures = Structures::default();
        for (owner, usage) in owners {
            let Some(&(sort, _)) = usage.classes.first() else { continue };
            let classes = || usage.classes.iter().map(|&(_, class)| class);
            let is_alone = |class: Class| builders.get(&class).is_none_or(|types| types.len() == 1);
            let is_apart = !usage.is_mixed && classes().all(|it| is_alone(it) && recursive.get(&it) != Some(&true));
            let length = usage.lengths.first().copied().flatten();
            let length = length.filter(|_| usage.lengths.iter().all(|other| *other == length));
            let is_set = |length: usize| (0..length).map(|index| usage.set.contains(&index)).collect();
            let (fields, mut located): (Vec<Shape>, Vec<bool>) = match (owner, length) {
                (Owner::Record(var), Some(length @ ..=MOST_FIELDS)) if names.contains_key(&owner) => {
                    ((0..length).map(|position| flow.record_field(var, position)).collect(), is_set(length))
                }
                (Owner::Class(class), _) if !layouts.can_be_typed(class) => continue,
                _ if structures.all.len() - structures.by_record_type.len() == MOST_CLASSES => continue,
                (Owner::Class(class), Some(length)) if sort == Sort::Values => {
                    if usage.accesses == 0 || !flow.field(class, Field::Uncounted).types.is_empty() {
                        continue;
                    }
                    ((0..length).map(|position| flow.field(class, Field::Position(position))).collect(), is_set(length))
                }
                (Owner::Class(class), Some(length)) if usage.reach <= length => {
                    ((0..length).map(|index| flow.field(class, Field::Item(index))).collect(), is_set(length))
                }
                (Owner::Class(class), _) if sort == Sort::Pair && is_apart && !unmeasurable.contains(&class) => (
                    [Field::Car, Field::Cdr].map(|part| flow.field(class, part)).into(),
                    layouts.set_parts(class).into(),
                ),
                _ => continue,
            };
            let has_identity: bool = sort != Sort::Values && classes().any(|class| layouts.is_compared(class));
            located.extend(has_identity.then_some(false));
            let id = StructureId(structures.all.len());
            structures.by_class.extend(classes().filter(|&class| is_alone(class)).map(|class| (class, id)));
            if let Owner::Record(var) = owner {
                structures.by_record_type.insert(var, id);
            }
            let name: Rc<str> = names.get(&owner).cloned().unwrap_or_else(|| "items".into());
            structures.all.push(Structure {
                sort,
                name,
                fields,
                located,
                has_identity,
                companions: is_apart.then_some(Types::NEVER),
            });
        }
        structures.find_companions(flow);
        structures
    }

    fn find_companions(&mut self, flow: &Flow) {
        for &shape in flow.shapes() {
            if let Some(id) = self.unmixed(shape)
                && let Some(companions) = &mut self.all[id.0].companions
            {
                *companions = *companions | (shape.types & ANY_COMPANION);
            }
        }
    }

    fn unmixed(&self, shape: Shape) -> Option<StructureId> {
        objects(shape).next().filter(|&(sort, _)| is_unmixed(shape, sort)).and_then(|(sort, _)| self.among(shape, sort))
    }

    /// The structure whose datatype has all the values of `shape`.
    pub fn datatype_of(&self, shape: Shape) -> Option<StructureId> {
        self.unmixed(shape).filter(|&id| self[id].companions.is_some())
    }

    /// The structure of all the objects of `sort` that reach `shape`.
    pub fn among(&self, shape: Shape, sort: Sort) -> Option<StructureId> {
        self.by_class.get(&shape.class(sort)?).copied()
    }

    /// That of the record type which `term` names.
    pub fn of_record_type(&self, term: &Term) -> Option<StructureId> {
        self.by_record_type.get(&term.as_var()?).copied()
    }

    pub fn ids(&self) -> impl Iterator<Item = StructureId> + use<> {
        (0..self.all.len()).map(StructureId)
    }
}

impl std::ops::Index<StructureId> for Structures {
    type Output = Structure;
    fn index(&self, id: StructureId) -> &Structure {
        &self.all[id.0]
    }
}
