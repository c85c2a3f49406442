//! The linker: generated code and the runtime in, one closed program out, with only what it reaches.

mod coverage;
mod locals;
mod prune;
mod reach;
mod runtime;

pub(super) use locals::Locals;
pub(super) use runtime::{RUNTIME, Runtime};

use super::linked::{Item, Linked};
use super::platform::{self, Native, Platform};
use super::{Constructor, Datatype, Decl, Expr, Function, Name, PROGRAM_IDS, Program, order};
use coverage::Coverage;
use prune::Pruner;
use reach::{Library, Origin, Reached};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;
use std::rc::Rc;

pub fn link(program: Program, target: Platform) -> Linked {
    RUNTIME.with(|runtime| link_with(runtime, program, target))
}

/// The runtime's function of this name, as it is before linking.
pub fn runtime_function(name: &str) -> Option<Function> {
    RUNTIME.with(|runtime| match runtime.decl(*runtime.variables.get(name)?) {
        Decl::Fun(functions) => functions.iter().find(|function| *function.name.text == *name).cloned(),
        _ => None,
    })
}

pub(super) fn link_with(runtime: &Runtime, program: Program, target: Platform) -> Linked {
    let Program { decls, constructors, mut main } = program;
    let mut decls: Vec<Decl> = decls.into_iter().flat_map(order::ungroup).collect();
    let mut locals: Locals = Locals::from(PROGRAM_IDS);
    decls.iter_mut().for_each(|decl| locals.top_level(decl));
    locals.expr(&mut main);

    let types: Types = Types::gather(runtime, &decls, constructors);
    let mut variables: FxHashMap<&Name, usize> = FxHashMap::default();
    for (index, decl) in decls.iter().enumerate() {
        decl.variables(&mut |name| _ = variables.insert(name, index));
    }
    let library: Library = Library { runtime, decls: &decls, variables, constructors: types.constructors() };
    let reached: Reached = (reach::reach(&library, &main, target == Platform::CakeMl))
        .or_else(|| reach::reach(&library, &main, false))
        .expect("only a search with soft floats gives up");

    let pruner: Pruner =
        Pruner { reached: &reached, coverage: Coverage::new(&types.datatypes, &reached.unbuilt), target };
    let (mut values, mut comments) = reached_values(runtime, decls, &reached);
    values.iter_mut().for_each(|item| item.decl.bodies_mut(|body| pruner.expr(body)));
    pruner.expr(&mut main);
    let type_chunks = runtime.types.iter().map(|&index| &runtime.chunks[index]);
    comments.extend(type_chunks.filter_map(|chunk| Some((chunk.name, chunk.comment?))));

    let mut faults: Vec<String> = Vec::new();
    let mut linked: Linked = Linked {
        target,
        types: Vec::new(),
        values: order::values(values, &mut faults),
        main,
        comments,
        platform: BTreeSet::new(),
        soft_floats: reached.soft_twins.is_some(),
        launched: false,
        long_texts: Vec::new(),
        next_id: locals.next_id,
        faults,
    };
    types.keep_used(&mut linked, &reached.unbuilt);
    resolve_platform(&mut linked);
    linked
}

/// The reached declarations in the order of their sources, and the comments on those of the runtime.
fn reached_values(
    runtime: &Runtime,
    decls: Vec<Decl>,
    reached: &Reached,
) -> (Vec<Item>, FxHashMap<&'static str, &'static str>) {
    let mut values: Vec<Item> = Vec::new();
    let mut comments: FxHashMap<&str, &str> = FxHashMap::default();
    for (index, chunk) in runtime.chunks.iter().enumerate() {
        if reached.decls.contains(&Origin::Runtime(index)) {
            values.push(Item { decl: runtime.decl(index).clone(), generated: false });
            comments.extend(chunk.comment.map(|comment| (chunk.name, comment)));
        }
    }
    for (index, decl) in decls.into_iter().enumerate() {
        if reached.decls.contains(&Origin::Program(index)) {
            let mut is_hook: bool = false;
            decl.variables(&mut |name| is_hook |= name.id == 0 && runtime.variables.contains_key(&*name.text));
            let mut is_closed: bool = true;
            if is_hook {
                decl.bodies(|body| body.globals(&mut |name| is_closed &= name.id == 0));
            }
            values.push(Item { decl, generated: !(is_hook && is_closed) });
        }
    }
    (values, comments)
}

/// Notes the platform functions that are used, and any other name that nothing declares.
fn resolve_platform(linked: &mut Linked) {
    let mut declared: FxHashSet<&Name> = FxHashSet::default();
    linked.values.iter().for_each(|item| item.decl.variables(&mut |name| _ = declared.insert(name)));
    let mut free: Vec<Name> = Vec::new();
    linked.expressions(|expr| match expr {
        Expr::Var(name) if !name.is_local() && declared.insert(name) => free.push(name.clone()),
        _ => {}
    });
    for name in free {
        if Native::named(&name).is_some() || *name.text == *platform::UNESCAPE {
            linked.platform.insert(name.text);
        } else {
            linked.faults.push(format!("{} is not declared", name.text));
        }
    }
}

/// Every datatype and exception, of the runtime and of the program.
#[derive(Default)]
struct Types {
    datatypes: Vec<Datatype>,
    exceptions: Vec<Constructor>,
    /// The names of the program's own.
    generated: FxHashSet<Rc<str>>,
}

impl Types {
    fn gather(runtime: &Runtime, decls: &[Decl], extra: Vec<Constructor>) -> Types {
        let mut types: Types = Types::default();
        let of_runtime = runtime.types.iter().map(|&index| (runtime.decl(index), false));
        for (decl, generated) in of_runtime.chain(decls.iter().map(|decl| (decl, true))) {
            match decl {
                Decl::Datatype(datatypes) => {
                    types.datatypes.extend(datatypes.iter().cloned());
                    types
                        .generated
                        .extend(datatypes.iter().filter(|_| generated).map(|datatype| datatype.name.clone()));
                }
                Decl::Exception(exception) => {
                    types.exceptions.push(exception.clone());
                    types.generated.extend(generated.then(|| exception.name.text.clone()));
                }
                Decl::Val(..) | Decl::Fun(_) => {}
            }
        }
        // `cake` tests the first tags of each arity fastest, so these go before the rarely used constructors.
        if let Some(value) = types.datatypes.iter_mut().find(|datatype| &*datatype.name == "value") {
            let common = value.constructors.iter().position(|constructor| &*constructor.name.text == "Throw");
            let at: usize = common.map_or(value.constructors.len(), |last| last + 1);
            value.constructors.splice(at..at, extra);
        }
        types
    }

    fn constructors(&self) -> FxHashSet<Name> {
        let all = self.datatypes.iter().flat_map(|datatype| &datatype.constructors).chain(&self.exceptions);
        all.map(|constructor| constructor.name.clone()).collect()
    }

    /// Gives `linked` the constructors that are built, and the types that they and its annotations name.
    fn keep_used(mut self, linked: &mut Linked, unbuilt: &FxHashSet<Name>) {
        let mut named: FxHashSet<Rc<str>> = FxHashSet::default();
        let mut note = |name: &Rc<str>| _ = named.insert(name.clone());
        let mut annotation = |decl: &Decl| {
            if let Decl::Val(_, Some(annotation), _) = decl {
                annotation.names(&mut note)
            }
        };
        linked.values.iter().for_each(|item| annotation(&item.decl));
        linked.expressions(|expr| {
            if let Expr::Let(decls, _) = expr {
                decls.iter().for_each(&mut annotation)
            }
        });
        let is_built = |constructor: &Constructor| !unbuilt.contains(&constructor.name);
        self.exceptions.retain(is_built);
        let all = self.datatypes.iter().flat_map(|datatype| &datatype.constructors).chain(&self.exceptions);
        all.filter(|each| is_built(each)).flat_map(|each| &each.fields).for_each(|field| field.names(&mut note));

        self.datatypes.retain_mut(|datatype| {
            if datatype.constructors.iter().any(is_built) {
                datatype.constructors.retain(is_built);
                return true;
            }
            // A type that has no values still needs a constructor.
            datatype.constructors.truncate(1);
            datatype.constructors.iter_mut().for_each(|constructor| constructor.fields.clear());
            named.contains(&datatype.name)
        });
        linked.platform.extend(named.into_iter().filter(|name| platform::TYPES.contains(&&**name)));
        for group in order::datatypes(self.datatypes) {
            let generated: bool = group.iter().all(|datatype| self.generated.contains(&datatype.name));
            linked.types.push(Item { decl: Decl::Datatype(group), generated });
        }
        for exception in self.exceptions {
            let generated: bool = self.generated.contains(&exception.name.text);
            linked.types.push(Item { decl: Decl::Exception(exception), generated });
        }
    }
}
