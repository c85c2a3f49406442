//! The runtime's source, embedded in the binary, and parsed a declaration at a time as the linker reaches it.

use super::locals::Locals;
use crate::ml::syntax::{self, Chunk};
use crate::ml::{BUILT_IN_CONSTRUCTORS, Decl, RUNTIME_IDS};
use rustc_hash::FxHashMap;
use std::cell::{OnceCell, RefCell};

/// The path and text of `prelude.sml` and of each `src/runtime/*.sml`.
const FILES: &[(&str, &str)] = &include!(concat!(env!("OUT_DIR"), "/runtime_files.rs"));

pub struct Runtime {
    /// The prelude's declarations, then those of the other files by name.
    pub chunks: Vec<Chunk<'static>>,
    parsed: Vec<OnceCell<Decl>>,
    /// The chunk that declares each variable.
    pub variables: FxHashMap<&'static str, usize>,
    /// The chunks that declare a datatype or an exception.
    pub types: Vec<usize>,
    arities: FxHashMap<String, usize>,
    locals: RefCell<Locals>,
}

thread_local! {
    /// One for each thread, because trees share their parts through `Rc`.
    pub static RUNTIME: Runtime = Runtime::new(FILES);
}

impl Runtime {
    /// From the name and text of each file.
    pub fn new(files: &[(&'static str, &'static str)]) -> Runtime {
        let chunks: Vec<Chunk> = files.iter().flat_map(|(file, text)| syntax::split(file, text)).collect();
        let (types, values): (Vec<usize>, Vec<usize>) =
            (0..chunks.len()).partition(|&index| matches!(chunks[index].keyword, "datatype" | "exception"));
        let mut runtime: Runtime = Runtime {
            parsed: vec![OnceCell::new(); chunks.len()],
            variables: values.into_iter().map(|index| (chunks[index].name, index)).collect(),
            chunks,
            types,
            arities: FxHashMap::default(),
            locals: RefCell::new(Locals::from(RUNTIME_IDS)),
        };
        runtime.arities = (runtime.types.iter())
            .flat_map(|&index| runtime.decl(index).constructors())
            .map(|constructor| (constructor.name.text.to_string(), constructor.fields.len()))
            .chain(BUILT_IN_CONSTRUCTORS.map(|(name, arity)| (name.to_string(), arity)))
            .collect();
        runtime
    }

    pub fn parse(&self, index: usize) -> Result<Decl, String> {
        syntax::parse(&self.chunks[index], &|constructor| self.arities.get(constructor).copied())
    }

    pub fn decl(&self, index: usize) -> &Decl {
        self.parsed[index].get_or_init(|| {
            let mut decl: Decl = self.parse(index).unwrap_or_else(|error| panic!("the runtime is not ML: {error}"));
            self.locals.borrow_mut().top_level(&mut decl);
            decl
        })
    }
}
