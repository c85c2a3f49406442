//! Identifiers and what they mean: the whole of hygiene.
//!
//! Each use of a macro renames the identifiers of its template. A renamed identifier is new, so binding it
//! captures nothing of the user's; where nothing has bound it, it means what the original meant where the
//! macro was defined. That place is always a scope that is still open, or the top level of a module. So
//! every identifier keeps a stack of its own local bindings, and look-up never walks a chain of scopes.

use super::keywords::Keyword;
use crate::core::{Prim, Var};
use rustc_hash::FxHashMap;
use std::cell::Cell;
use std::ops::Index;
use std::rc::Rc;

/// A symbol, or one renaming of another identifier.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Ident(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ModuleId(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Meaning {
    Variable(Var),
    /// The name of a record type: a variable that cannot be assigned.
    RecordType(Var),
    Primitive(Prim),
    Keyword(Keyword),
    /// With its index among the expander's macros.
    Macro(usize),
    /// `eval` or one of its kin, whose library is read only if it is used. `scan` obeys a `load` at the top level.
    Evaluation(&'static str),
}

impl Meaning {
    pub fn is_syntax(self) -> bool {
        matches!(self, Meaning::Keyword(_) | Meaning::Macro(_))
    }
}

/// A place in the program: a module, and how many of the open scopes are around it.
#[derive(Clone, Copy, Debug)]
pub struct Env {
    pub module: ModuleId,
    pub depth: u32,
}

/// The outcome of a look-up.
#[derive(Clone, Copy)]
pub struct Found {
    pub meaning: Meaning,
    /// If the name is imported from the standard library by the user: into which module, and as what.
    pub borrowed: Option<(ModuleId, Ident)>,
}

/// The top level of a program or library.
#[derive(Default)]
pub struct Module {
    pub standard: bool,
    /// It is a file without imports.
    pub is_script: bool,
    /// A name that it does not bind may be one of those in `assumed`.
    pub assumes: bool,
    pub imports: FxHashMap<Ident, Meaning>,
    /// `...` and `_`, if they are imported under another name, with that name.
    pub renamed: FxHashMap<&'static str, Ident>,
    /// The successive meanings of each defined name, with the top-level form from which each holds.
    definitions: FxHashMap<Ident, Vec<(usize, Meaning)>>,
    /// The top-level form that is being expanded.
    pub position: usize,
}

impl Module {
    pub fn define(&mut self, ident: Ident, meaning: Meaning) {
        self.definitions.entry(ident).or_default().push((self.position, meaning));
    }

    pub fn last_definition(&self, ident: Ident) -> Option<Meaning> {
        self.definitions.get(&ident)?.last().map(|(_, meaning)| *meaning)
    }

    /// A definition holds from its form on. It also holds before, unless the name is imported and one of
    /// the two meanings is syntax: `(if a b c) (define if list)` starts with a conditional.
    fn definition(&self, ident: Ident) -> Option<Meaning> {
        let versions: &[(usize, Meaning)] = self.definitions.get(&ident)?;
        let reached: usize = versions.partition_point(|(from, _)| *from <= self.position);
        let (_, meaning) = versions[reached.saturating_sub(1)];
        let too_early = || self.imports.get(&ident).is_some_and(|import| import.is_syntax() || meaning.is_syntax());
        (reached > 0 || !too_early()).then_some(meaning)
    }
}

struct Entry {
    symbol: Ident,
    name: Rc<str>,
    /// The identifier of a template that this one renames, and where that macro was defined.
    renames: Option<(Ident, Env)>,
    /// Its bindings in the open scopes, outermost first, each with the depth of its scope.
    locals: Vec<(u32, Meaning)>,
}

pub struct Names {
    entries: Vec<Entry>,
    symbols: FxHashMap<Rc<str>, Ident>,
    modules: Vec<Module>,
    /// What each open scope binds.
    scopes: Vec<Vec<Ident>>,
    /// Where the form being expanded stands.
    pub env: Env,
    /// Renamings that look-ups have followed; macros that define macros make long chains of them.
    pub hops: Cell<usize>,
}

impl Names {
    /// Starts in an empty standard module.
    pub fn new() -> Names {
        Names {
            entries: Vec::new(),
            symbols: FxHashMap::default(),
            modules: vec![Module { standard: true, ..Module::default() }],
            scopes: Vec::new(),
            env: Env { module: ModuleId(0), depth: 0 },
            hops: Cell::new(0),
        }
    }

    pub fn intern(&mut self, name: &str) -> Ident {
        self.symbol_named(name).unwrap_or_else(|| {
            let (symbol, name): (Ident, Rc<str>) = (Ident(self.entries.len() as u32), name.into());
            self.symbols.insert(name.clone(), symbol);
            self.entries.push(Entry { symbol, name, renames: None, locals: Vec::new() });
            symbol
        })
    }

    pub fn symbol_named(&self, name: &str) -> Option<Ident> {
        self.symbols.get(name).copied()
    }

    /// Every symbol seen so far, oldest first.
    pub fn symbols(&self) -> impl Iterator<Item = Ident> {
        self.entries.iter().filter(|entry| entry.renames.is_none()).map(|entry| entry.symbol)
    }

    /// A new identifier that, until something binds it, means what `ident` means in `env`.
    pub fn rename(&mut self, ident: Ident, env: Env) -> Ident {
        let Entry { symbol, name, .. } = self.entry(ident);
        self.entries.push(Entry {
            symbol: *symbol,
            name: name.clone(),
            renames: Some((ident, env)),
            locals: Vec::new(),
        });
        Ident(self.entries.len() as u32 - 1)
    }

    fn entry(&self, ident: Ident) -> &Entry {
        &self.entries[ident.0 as usize]
    }

    pub fn name(&self, ident: Ident) -> &Rc<str> {
        &self.entry(ident).name
    }

    /// The identifier with every renaming undone.
    pub fn symbol(&self, ident: Ident) -> Ident {
        self.entry(ident).symbol
    }

    pub fn add_module(&mut self, standard: bool) -> ModuleId {
        self.modules.push(Module { standard, ..Module::default() });
        ModuleId(self.modules.len() as u32 - 1)
    }

    /// The module being expanded.
    pub fn module(&mut self) -> &mut Module {
        &mut self.modules[self.env.module.0 as usize]
    }

    pub fn in_standard_module(&self) -> bool {
        self[self.env.module].standard
    }

    pub fn open_scope(&mut self) {
        self.scopes.push(Vec::new());
        self.env.depth += 1;
    }

    /// Closes scopes until `depth` are left around the present place.
    pub fn close_scopes(&mut self, depth: u32) {
        while self.env.depth > depth {
            self.env.depth -= 1;
            for ident in self.scopes.pop().unwrap_or_default() {
                self.entries[ident.0 as usize].locals.pop();
            }
        }
    }

    /// Binds `ident` in the innermost scope; false if that scope binds it already.
    pub fn bind(&mut self, ident: Ident, meaning: Meaning) -> bool {
        let locals: &mut Vec<(u32, Meaning)> = &mut self.entries[ident.0 as usize].locals;
        if locals.last().is_some_and(|(depth, _)| *depth == self.env.depth) {
            return false;
        }
        locals.reserve_exact(usize::from(locals.capacity() == 0));
        locals.push((self.env.depth, meaning));
        self.scopes.last_mut().into_iter().for_each(|scope| scope.push(ident));
        true
    }

    pub fn find(&self, mut ident: Ident, mut env: Env) -> Option<Found> {
        loop {
            let (entry, module): (&Entry, &Module) = (self.entry(ident), &self[env.module]);
            let visible: usize = entry.locals.partition_point(|(depth, _)| *depth <= env.depth);
            let local: Option<Meaning> = entry.locals[..visible].last().map(|(_, meaning)| *meaning);
            if let Some(meaning) = local.or_else(|| module.definition(ident)) {
                return Some(Found { meaning, borrowed: None });
            }
            let Some(original) = entry.renames else {
                let borrowed: Option<(ModuleId, Ident)> = (!module.standard).then_some((env.module, ident));
                return module.imports.get(&ident).map(|&meaning| Found { meaning, borrowed });
            };
            self.hops.set(self.hops.get() + 1);
            (ident, env) = original;
        }
    }

    /// The symbol that `ident` renames, and the module in which that was written.
    pub fn origin(&self, mut ident: Ident) -> (ModuleId, Ident) {
        let mut module: ModuleId = self.env.module;
        while let Some((original, env)) = self.entry(ident).renames {
            (ident, module) = (original, env.module);
        }
        (module, ident)
    }

    /// What `ident` means at the present place.
    pub fn meaning(&self, ident: Ident) -> Option<Meaning> {
        self.find(ident, self.env).map(|found| found.meaning)
    }

    /// Whether `ident` here and `other` in `env` have one binding, or have none and are spelt alike.
    pub fn same_binding(&self, ident: Ident, other: Ident, env: Env) -> bool {
        let meaning: Option<Meaning> = self.meaning(ident);
        meaning == self.find(other, env).map(|found| found.meaning)
            && (meaning.is_some() || self.symbol(ident) == self.symbol(other))
    }
}

impl Index<ModuleId> for Names {
    type Output = Module;
    fn index(&self, module: ModuleId) -> &Module {
        &self.modules[module.0 as usize]
    }
}
