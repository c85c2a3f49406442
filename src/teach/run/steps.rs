//! A run of the machine as steps to show. Work inside the standard library is one step, unless it is asked for.

use super::view::{Cell, MOST_FRAMES, Stack, Viewer};
use crate::core::Program;
use crate::machine::{Context, Control, Env, Machine, Rule, Stored, Value, World};
use crate::span::Span;
use crate::teach::notation::forms::Forms;
use rustc_hash::FxHashMap;

/// A library procedure that runs for longer than this shows as more than one step, so that a limit on steps holds.
const LONGEST_LIBRARY_STEP: usize = 10_000;

/// The most changes to the store that one step lists.
const MOST_CHANGES: usize = 8;

/// What the machine is about to do with its control.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Phase {
    Evaluate,
    Return,
    Call,
    Raise,
    Halt,
}

/// A rule, and the state that it led to.
#[derive(Debug)]
pub struct Step {
    pub number: usize,
    /// How many transitions the machine has made.
    pub transitions: u64,
    pub rule: &'static str,
    /// The rule's left and right sides, or words to that effect.
    pub transition: &'static str,
    pub phase: Phase,
    pub control: String,
    /// The expression that is being evaluated, or that has just given its value.
    pub span: Span,
    pub stack: Stack,
    /// The number of frames in the machine's continuation.
    pub depth: usize,
    pub variables: Vec<Cell>,
    pub effects: Effects,
}

impl Step {
    /// Shows the call that led to this state in place of the state's own control.
    pub(super) fn as_call(&mut self, call: String) {
        (self.phase, self.control) = (Phase::Call, call);
    }
}

/// What happened on the way to a state.
#[derive(Debug, Default)]
pub struct Effects {
    pub store: Vec<Cell>,
    /// Changes beyond those in `store`.
    pub more_changes: usize,
    pub output: String,
    /// What it wrote to its error port.
    pub errors: String,
    /// Continuations captured, by their numbers, which start from 1.
    pub captured: Vec<(usize, Stack)>,
    /// The number of the last continuation thrown to.
    pub thrown: Option<usize>,
    /// The continuation that this throw left.
    pub left: Stack,
}

pub struct Steps<'p> {
    pub(super) machine: Machine<'p>,
    pub(super) viewer: Viewer<'p>,
    show_library: bool,
    count: usize,
    transitions: u64,
    span: Span,
    /// The number of the latest capture of each continuation.
    captures: FxHashMap<Context, usize>,
}

impl<'p> Steps<'p> {
    /// `width` is that of the control, and of each frame.
    pub fn new(
        program: &'p Program,
        forms: &'p Forms,
        world: World<'p>,
        width: usize,
        show_library: bool,
    ) -> Steps<'p> {
        let (machine, viewer) = (Machine::in_world(program, world), Viewer::new(program, forms, width, show_library));
        Steps {
            machine,
            viewer,
            show_library,
            count: 0,
            transitions: 0,
            span: program.body.span,
            captures: FxHashMap::default(),
        }
    }

    pub fn machine(&self) -> &Machine<'p> {
        &self.machine
    }

    /// The environment of the code that runs next.
    fn env(&self) -> Option<Env> {
        match self.machine.control() {
            Control::Eval(_, env) => Some(*env),
            _ => self.machine.frames().next().map(|frame| frame.env),
        }
    }

    /// The nearest environment that is not the library's.
    fn visible_env(&self) -> Option<Env> {
        let outer = self.machine.frames().take(MOST_FRAMES).map(|frame| frame.env);
        self.env().into_iter().chain(outer).find(|&env| !self.machine.in_library(env))
    }

    pub(super) fn is_hidden(&self, env: Env) -> bool {
        !self.show_library && self.machine.in_library(env)
    }

    /// Whether the next transition is the library's.
    fn is_in_library(&self) -> bool {
        self.machine.ending().is_none() && self.env().is_some_and(|env| self.is_hidden(env))
    }

    pub(super) fn advance(&mut self, effects: &mut Effects) -> Option<Rule> {
        let in_library: bool = self.is_in_library();
        if let (Control::Return(_), Some(frame)) = (self.machine.control(), self.machine.frames().next()) {
            self.span = if in_library { self.span } else { frame.expr.span };
        }
        let before: Context = self.machine.context();
        let rule: Rule = self.machine.step()?;
        self.transitions += 1;
        match (rule, self.machine.control()) {
            (Rule::CallCC, Control::Call(_, operands)) if let [Value::Throw { serial, context }] = operands[..] => {
                let number: usize = self.viewer.continuations.len() + 1;
                self.viewer.continuations.insert(serial, number);
                self.captures.insert(context, number);
                effects.captured.push((number, self.viewer.stack(&self.machine, context)));
            }
            (Rule::Throw, _) => {
                effects.thrown = self.captures.get(&self.machine.context()).copied();
                effects.left = self.viewer.stack(&self.machine, before);
            }
            (_, Control::Eval(expr, env)) if !self.is_hidden(*env) => self.span = expr.span,
            _ => {}
        }
        effects.output.push_str(&self.machine.take_output());
        effects.errors.push_str(&self.machine.take_errors());
        Some(rule)
    }

    pub(super) fn note_changes(&self, effects: &mut Effects) {
        for &location in &self.machine.memory().changes {
            if let Stored::Variable(var, _) = self.machine.memory().store[location]
                && self.viewer.hides(var)
            {
                continue;
            }
            effects.store.retain(|cell| cell.location != location.number());
            if effects.store.len() < MOST_CHANGES {
                effects.store.push(self.viewer.cell(&self.machine, location));
            } else {
                effects.more_changes += 1;
            }
        }
    }

    /// Makes the transitions of one step, and names it.
    fn transition(&mut self, effects: &mut Effects) -> Option<(&'static str, &'static str)> {
        let was_in_library: bool = self.is_in_library();
        let rule: Rule = self.advance(effects)?;
        self.note_changes(effects);
        let enters: bool = self.is_in_library() && matches!(self.machine.control(), Control::Eval(..));
        if !was_in_library && !enters {
            return Some((rule.name(), rule.transition()));
        }
        if !was_in_library {
            self.viewer.enter_library(&self.machine);
        }
        for _ in 0..LONGEST_LIBRARY_STEP {
            if !self.is_in_library() {
                break;
            }
            self.advance(effects);
            self.note_changes(effects);
        }
        Some(("library", "A library procedure runs until it returns, or calls one of the program's own"))
    }

    /// The present state, after a rule with this name and transition, or at the start.
    pub(super) fn describe(&mut self, rule: Option<(&'static str, &'static str)>, effects: Effects) -> Step {
        let (rule, transition) = rule.unwrap_or(("start", "The whole program, in the empty continuation"));
        self.count += 1;
        let machine: &Machine = &self.machine;
        let phase: Phase = match machine.control() {
            Control::Eval(..) => Phase::Evaluate,
            Control::Return(_) => Phase::Return,
            Control::Call(..) => Phase::Call,
            Control::Raise(_) => Phase::Raise,
            Control::Halted(_) => Phase::Halt,
        };
        Step {
            number: self.count - 1,
            transitions: self.transitions,
            rule,
            transition,
            phase,
            control: self.viewer.control(machine),
            span: self.span,
            stack: self.viewer.stack(machine, machine.context()),
            depth: machine.depth(),
            variables: self.visible_env().map(|env| self.viewer.variables(machine, env)).unwrap_or_default(),
            effects,
        }
    }
}

impl Iterator for Steps<'_> {
    type Item = Step;

    fn next(&mut self) -> Option<Step> {
        let mut effects = Effects::default();
        let rule = if self.count == 0 { None } else { Some(self.transition(&mut effects)?) };
        Some(self.describe(rule, effects))
    }
}
