//! The store, environments and frames, and the collector that frees those which the state no longer reaches.

use super::arena::Arena;
use super::state::{Context, Done, Env, Frame, FrameKind, Loc, Scope, Stored, Value, kind};
use crate::core::Var;

/// Nothing is collected, so no location's number is used twice, before this many allocations.
const FIRST_COLLECTION: usize = 200_000;

#[derive(Default)]
pub struct Memory<'p> {
    pub store: Arena<kind::Store, Stored<'p>>,
    pub scopes: Arena<kind::Scope, Scope>,
    pub frames: Arena<kind::Frame, Frame<'p>>,
    operands: Arena<kind::Operand, (Value<'p>, Done)>,
    /// The locations that the present step has made or changed.
    pub changes: Vec<Loc>,
    /// Words allocated since the last collection, roughly, and the number of things that it left.
    allocated: usize,
    survivors: usize,
}

/// Something for the collector to keep.
pub enum Root {
    Loc(Loc),
    Env(Env),
    Context(Context),
    Done(Done),
}

impl Root {
    pub fn of(value: &Value) -> Option<Root> {
        match *value {
            Value::Proc { env, .. } => Some(Root::Env(env)),
            Value::Throw { context, .. } => Some(Root::Context(context)),
            Value::Pointer(loc) => Some(Root::Loc(loc)),
            _ => None,
        }
    }
}

impl<'p> Memory<'p> {
    pub fn allocate(&mut self, stored: Stored<'p>) -> Loc {
        self.allocated += match &stored {
            Stored::Vector(items) => 1 + items.len(),
            Stored::String(text) => 1 + text.len() / 32,
            Stored::Bytevector(bytes) => 1 + bytes.len() / 32,
            Stored::Variable(_, Some(Value::Integer(value))) => 1 + value.bits() as usize / 256,
            _ => 1,
        };
        let loc: Loc = self.store.add(stored);
        self.changes.push(loc);
        loc
    }

    pub fn object(&mut self, stored: Stored<'p>) -> Value<'p> {
        Value::Pointer(self.allocate(stored))
    }

    pub fn change(&mut self, loc: Loc) -> &mut Stored<'p> {
        self.changes.push(loc);
        &mut self.store[loc]
    }

    /// What `value` points to, if it is a pointer.
    pub fn follow(&self, value: &Value<'p>) -> Option<&Stored<'p>> {
        match value {
            Value::Pointer(loc) => Some(&self.store[*loc]),
            _ => None,
        }
    }

    pub fn pair(&self, value: &Value<'p>) -> Option<(&Value<'p>, &Value<'p>)> {
        match self.follow(value)? {
            Stored::Pair(car, cdr) => Some((car, cdr)),
            _ => None,
        }
    }

    /// The paper's `alloc_list`.
    pub fn list(&mut self, items: Vec<Value<'p>>) -> Value<'p> {
        items.into_iter().rfold(Value::Null, |rest, item| self.object(Stored::Pair(item, rest)))
    }

    /// The items of a proper list.
    pub fn items(&self, list: &Value<'p>) -> Option<Vec<Value<'p>>> {
        let mut items: Vec<Value<'p>> = Vec::new();
        let (mut rest, mut milestone) = (list, list);
        while let Some((car, cdr)) = self.pair(rest) {
            items.push(car.clone());
            rest = cdr;
            if rest.eqv(milestone) {
                return None;
            }
            if items.len().is_power_of_two() {
                milestone = rest;
            }
        }
        matches!(rest, Value::Null).then_some(items)
    }

    /// `ρ{x ↦ ℓ, ...}` with a fresh `ℓ` for each variable.
    pub fn extend(&mut self, outer: Env, values: impl Iterator<Item = (Var, Option<Value<'p>>)>) -> Env {
        let mut bindings: Vec<(Var, Loc)> =
            values.map(|(var, value)| (var, self.allocate(Stored::Variable(var, value)))).collect();
        if bindings.is_empty() {
            return outer;
        }
        bindings.sort_unstable();
        self.scopes.add(Scope { bindings, outer: Some(outer), library: self.scopes[outer].library })
    }

    /// The scopes of `env`, innermost first.
    pub fn scopes_of(&self, env: Env) -> impl Iterator<Item = &Scope> {
        std::iter::successors(Some(&self.scopes[env]), |scope| Some(&self.scopes[scope.outer?]))
    }

    /// `ρ(x)`
    pub fn lookup(&self, env: Env, var: Var) -> Option<Loc> {
        self.scopes_of(env).find_map(|scope| {
            let index: usize = scope.bindings.binary_search_by_key(&var, |binding| binding.0).ok()?;
            Some(scope.bindings[index].1)
        })
    }

    pub fn push_frame(&mut self, frame: Frame<'p>) -> Context {
        self.allocated += 1;
        Some(self.frames.add(frame))
    }

    /// The frames of `context`, innermost first.
    pub fn frames_of(&self, context: Context) -> impl Iterator<Item = &Frame<'p>> {
        std::iter::successors(context.map(|id| &self.frames[id]), |frame| Some(&self.frames[frame.outer?]))
    }

    pub fn and_then(&mut self, done: Done, value: Value<'p>) -> Done {
        Some(self.operands.add((value, done)))
    }

    /// The values to the left of a hole, in order.
    pub fn values(&self, done: Done) -> Vec<Value<'p>> {
        let cells = std::iter::successors(done.map(|id| &self.operands[id]), |cell| Some(&self.operands[cell.1?]));
        let mut values: Vec<Value<'p>> = cells.map(|cell| cell.0.clone()).collect();
        values.reverse();
        values
    }

    /// The `v` of a frame `(v [] ...)`.
    pub fn operator(&self, frame: &Frame<'p>) -> Option<&Value<'p>> {
        let FrameKind::Hole { position: 1, done: Some(id) } = frame.kind else { return None };
        Some(&self.operands[id].0)
    }

    pub(super) fn is_full(&self) -> bool {
        self.allocated > FIRST_COLLECTION.max(self.survivors)
    }

    pub(super) fn collect(&mut self, mut work: Vec<Root>) {
        while let Some(root) = work.pop() {
            self.trace(root, &mut work);
        }
        self.survivors = self.store.sweep() + self.scopes.sweep() + self.frames.sweep() + self.operands.sweep();
        self.allocated = 0;
    }

    fn trace(&mut self, root: Root, work: &mut Vec<Root>) {
        match root {
            Root::Loc(loc) if self.store.mark(loc) => {
                let stored: &Stored<'p> = &self.store[loc];
                work.extend(stored.parts().filter_map(Root::of));
                if let Stored::Record(record_type, _) = stored {
                    work.push(Root::Loc(*record_type));
                }
            }
            Root::Env(env) if self.scopes.mark(env) => {
                let scope: &Scope = &self.scopes[env];
                work.extend(
                    scope.bindings.iter().map(|binding| Root::Loc(binding.1)).chain(scope.outer.map(Root::Env)),
                );
            }
            Root::Context(Some(id)) if self.frames.mark(id) => {
                let frame: &Frame<'p> = &self.frames[id];
                work.extend([Root::Context(frame.outer), Root::Env(frame.env)]);
                match &frame.kind {
                    FrameKind::Hole { done, .. } => work.push(Root::Done(*done)),
                    FrameKind::Marks(marks) => {
                        work.extend(marks.iter().flat_map(|(key, mark)| [key, mark]).filter_map(Root::of));
                    }
                }
            }
            Root::Done(Some(id)) if self.operands.mark(id) => {
                let (value, earlier) = &self.operands[id];
                work.extend(Root::of(value).into_iter().chain([Root::Done(*earlier)]));
            }
            _ => {}
        }
    }
}

impl<'p> Stored<'p> {
    /// The values directly inside.
    pub fn parts(&self) -> impl DoubleEndedIterator<Item = &Value<'p>> {
        let (first, others): (Option<&Value<'p>>, &[Value<'p>]) = match self {
            Stored::Variable(_, value) => (value.as_ref(), &[]),
            Stored::Pair(car, cdr) => (Some(car), std::slice::from_ref(cdr)),
            Stored::Vector(items) | Stored::Values(items) | Stored::Record(_, items) => (None, items),
            Stored::Error(error) => (None, &error.irritants),
            Stored::String(_) | Stored::Bytevector(_) | Stored::RecordType(_) => (None, &[]),
        };
        first.into_iter().chain(others)
    }

    /// Sets a field of a pair, a vector or a record.
    pub fn set(&mut self, field: usize, value: Value<'p>) {
        match self {
            Stored::Pair(car, _) if field == 0 => *car = value,
            Stored::Pair(_, cdr) => *cdr = value,
            Stored::Vector(items) | Stored::Record(_, items) => items[field] = value,
            _ => unreachable!("nothing else has fields"),
        }
    }
}
