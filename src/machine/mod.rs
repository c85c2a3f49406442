//! The CESK machine of the BRACK paper's section 3: the meaning of a core program, one named step at a time.
//!
//! It shares nothing with the transforms but the core tree. Library procedures that are written in Scheme run on
//! it as any other code does, and the primitives that it does not define are the runtime's. No operation recurses on
//! data or on the continuation.

mod arena;
mod constants;
mod errors;
mod memory;
mod numbers;
mod primitives;
mod rule;
mod runtime;
mod state;
mod step;
mod write;

pub use memory::Memory;
pub use rule::Rule;
pub use runtime::{World, read_datum};
pub use state::*;

use crate::core::{Expr, Program};
use crate::reader::Datum;
use crate::span::Span;
use memory::Root;
use runtime::Runtime;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// A state `⟨σ, E[c]⟩` of a run of one program.
pub struct Machine<'p> {
    program: &'p Program,
    control: Control<'p>,
    context: Context,
    memory: Memory<'p>,
    /// The library's definitions.
    library: Env,
    /// The object that each quoted datum has become.
    constants: FxHashMap<*const Datum, Value<'p>>,
    /// What `(%handler)` gives, and the procedure that a raise calls.
    handler: Value<'p>,
    on_error: Option<Value<'p>>,
    /// The user's latest call or failed reference, and the name of what that called.
    place: Span,
    callee: Option<Rc<str>>,
    serials: u64,
    output: String,
    runtime: Runtime<'p>,
}

impl<'p> Machine<'p> {
    /// The state that is about to evaluate the program's body. The library's definitions are already made.
    pub fn new(program: &'p Program) -> Machine<'p> {
        Machine::in_world(program, World::default())
    }

    /// As [`Machine::new`], for a program that has input or arguments.
    pub fn in_world(program: &'p Program, world: World<'p>) -> Machine<'p> {
        let mut memory: Memory<'p> = Memory::default();
        let library: Env = memory.scopes.add(Scope { bindings: Vec::new(), outer: None, library: true });
        let mut machine = Machine {
            program,
            control: Control::Return(Value::Unspecified),
            context: None,
            memory,
            library,
            constants: FxHashMap::default(),
            handler: Value::Boolean(false),
            on_error: None,
            place: Span::default(),
            callee: None,
            serials: 0,
            output: String::new(),
            runtime: Runtime::default(),
        };
        machine.runtime.world = world;
        machine.library = machine.black_holes(&program.library, library);
        for binding in &program.library {
            machine.control = Control::Eval(&binding.init, machine.library);
            while machine.advance().is_some() {}
            let Some(Ending::Value(value)) = machine.ending().cloned() else { return machine };
            machine.assign(binding.var, machine.library, value);
        }
        let user: Scope = Scope { bindings: Vec::new(), outer: Some(machine.library), library: false };
        machine.control = Control::Eval(&program.body, machine.memory.scopes.add(user));
        machine.memory.changes.clear();
        machine
    }

    /// Makes one transition and names it, or gives `None` if the machine has halted.
    pub fn step(&mut self) -> Option<Rule> {
        let rule: Rule = self.advance()?;
        if self.program.script
            && let Some(Ending::Value(value)) = self.ending().cloned()
        {
            self.print_result(&value);
        }
        Some(rule)
    }

    fn advance(&mut self) -> Option<Rule> {
        if self.ending().is_some() {
            return None;
        }
        self.memory.changes.clear();
        if self.memory.is_full() {
            self.memory.collect(self.roots());
        }
        let control: Control<'p> = std::mem::replace(&mut self.control, Control::Return(Value::Unspecified));
        let (rule, control) = self.transition(control);
        self.control = control;
        Some(rule)
    }

    /// `c`
    pub fn control(&self) -> &Control<'p> {
        &self.control
    }

    /// `E`
    pub fn context(&self) -> Context {
        self.context
    }

    /// The frames of `E`, innermost first.
    pub fn frames(&self) -> impl Iterator<Item = &Frame<'p>> {
        self.memory.frames_of(self.context)
    }

    /// The number of frames in `E`.
    pub fn depth(&self) -> usize {
        self.frames().next().map_or(0, |frame| frame.depth)
    }

    /// `σ`, the environments and frames, and the locations that the last step changed.
    pub fn memory(&self) -> &Memory<'p> {
        &self.memory
    }

    /// Whether `env` is that of code in the standard library.
    pub fn in_library(&self, env: Env) -> bool {
        self.memory.scopes[env].library
    }

    pub fn ending(&self) -> Option<&Ending<'p>> {
        match &self.control {
            Control::Halted(ending) => Some(ending),
            _ => None,
        }
    }

    /// What the program has written since the last call of this.
    pub fn take_output(&mut self) -> String {
        std::mem::take(&mut self.output)
    }

    /// The object that a quoted datum is, once it has been evaluated.
    pub fn quoted(&self, datum: &Rc<Datum>) -> Option<&Value<'p>> {
        self.constants.get(&Rc::as_ptr(datum))
    }

    /// What `(%handler)` gives, and the procedure that a raise calls, if there is one.
    pub fn handlers(&self) -> (&Value<'p>, Option<&Value<'p>>) {
        (&self.handler, self.on_error.as_ref())
    }

    fn serial(&mut self) -> u64 {
        self.serials += 1;
        self.serials
    }

    /// Remembers, for messages, where the user's code last was.
    fn note_place(&mut self, expr: &Expr, env: Env, operator: Option<&Value<'p>>) {
        if !self.in_library(env) && expr.span != Span::default() {
            self.place = expr.span;
            self.callee = match operator {
                Some(Value::Proc { lambda, .. }) => lambda.name.clone(),
                _ => None,
            };
        }
    }

    fn roots(&self) -> Vec<Root> {
        let mut roots: Vec<Root> = vec![Root::Context(self.context), Root::Env(self.library)];
        let mut values: Vec<&Value<'p>> =
            self.constants.values().chain(&self.on_error).chain([&self.handler]).collect();
        match &self.control {
            Control::Eval(_, env) => roots.push(Root::Env(*env)),
            Control::Return(value) | Control::Raise(value) => values.push(value),
            Control::Call(operator, args) => values.extend(args.iter().chain([operator])),
            Control::Halted(_) => {}
        }
        roots.extend(values.into_iter().filter_map(Root::of));
        roots
    }
}
