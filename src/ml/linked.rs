//! A linked program: what the linker makes, and all that comes after it works on.

use super::platform::{Layer, Platform};
use super::syntax::Chunk;
use super::tree::{Decl, Expr};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;
use std::rc::Rc;

/// What a CakeML program needs besides `cake` and its `basis_ffi.c`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Needs {
    /// [`C_FILE`](super::C_FILE), on either release.
    pub c_file: bool,
    /// The `Double` structure; on an old `cake`, [`DOUBLE_STAND_IN`](super::DOUBLE_STAND_IN) and the C file.
    pub double: bool,
    /// It collects its garbage early, and so can have a large heap at no cost.
    pub paced: bool,
}

/// A top-level declaration.
#[derive(Clone, Debug)]
pub(super) struct Item {
    pub decl: Decl,
    /// Whether it is the program's and not the runtime's.
    pub generated: bool,
}

/// A whole program, closed but for the platform layer.
///
/// No two local variables of a declaration have the same id, and only `case` has patterns that can fail.
#[derive(Clone, Debug)]
pub struct Linked {
    pub(super) target: Platform,
    /// Datatypes, then exceptions, each after those that it needs.
    pub(super) types: Vec<Item>,
    /// Each after those that it needs.
    pub(super) values: Vec<Item>,
    pub(super) main: Expr,
    /// The runtime's comments, by the name of what they describe.
    pub(super) comments: FxHashMap<&'static str, &'static str>,
    /// The functions and types of the platform layer that it uses.
    pub(super) platform: BTreeSet<Rc<str>>,
    /// Whether `real` is `int`.
    pub(super) soft_floats: bool,
    /// Whether it is CakeML that will be linked with the launcher of `build`.
    pub(super) launched: bool,
    /// If so, its long strings, one after another.
    pub(super) long_texts: Vec<u8>,
    /// An id above those of all local variables.
    pub(super) next_id: u32,
    /// Why the program is not ML, which is a bug in a transform or in the runtime.
    pub(super) faults: Vec<String>,
}

impl Linked {
    pub fn needs(&self) -> Needs {
        if self.target != Platform::CakeMl {
            return Needs::default();
        }
        let used: Vec<Chunk> = self.platform_chunks();
        let calls = |function: &str| used.iter().any(|chunk| chunk.text.contains(function));
        Needs { c_file: calls("#(brack_"), double: !self.soft_floats, paced: calls("#(brack_pace)") }
    }

    /// This program, to leave its output and its long strings to the launcher that `build` links CakeML with.
    pub fn for_launcher(self) -> Linked {
        Linked { launched: self.target == Platform::CakeMl, ..self }
    }

    /// The bytes that the launcher must hold for it.
    pub fn long_texts(&self) -> &[u8] {
        &self.long_texts
    }

    /// Whether nothing is undeclared, and no value depends on itself.
    pub fn is_closed(&self) -> bool {
        self.faults.is_empty()
    }

    pub(super) fn layer(&self) -> &'static Layer {
        if self.launched { Layer::launched() } else { Layer::of(self.target) }
    }

    /// The declarations of the platform layer that it needs, in order.
    pub(super) fn platform_chunks(&self) -> Vec<Chunk<'static>> {
        self.layer().needed_for(self.platform.iter().map(|name| &**name).collect(), self.soft_floats)
    }

    /// Visits every expression, outermost first.
    pub(super) fn expressions<'a>(&'a self, mut visit: impl FnMut(&'a Expr)) {
        self.values.iter().for_each(|item| item.decl.bodies(|body| body.descendants(&mut visit)));
        self.main.descendants(&mut visit);
    }
}
