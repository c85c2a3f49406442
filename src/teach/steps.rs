//! A run of the machine as steps to show. Work inside the standard library is one step, unless it is asked for.

use super::view::{Cell, MOST_FRAMES, Stack, Viewer};
use crate::core::Program;
use crate::machine::{Context, Control, Env, Machine, Rule, Stored, Value};
use crate::span::Span;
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

/// What happened on the way to a state.
#[derive(Debug, Default)]
pub struct Effects {
    pub store: Vec<Cell>,
    /// Changes beyond those in `store`.
    pub more_changes: usize,
    pub output: String,
    /// Continuations captured, by their numbers, which start from 1.
    pub captured: Vec<(usize, Stack)>,
    /// The number of the last continuation thrown to.
    pub thrown: Option<usize>,
}

pub struct Steps<'p> {
    machine: Machine<'p>,
    viewer: Viewer<'p>,
    show_library: bool,
    count: usize,
    span: Span,
    /// The number of the latest capture of each continuation.
    captures: FxHashMap<Context, usize>,
}

impl<'p> Steps<'p> {
    /// `width` is that of the control, and of each frame.
    pub fn new(program: &'p Program, width: usize, show_library: bool) -> Steps<'p> {
        let (machine, viewer) = (Machine::new(program), Viewer::new(program, width, show_library));
        Steps { machine, viewer, show_library, count: 0, span: program.body.span, captures: FxHashMap::default() }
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

    fn is_hidden(&self, env: Env) -> bool {
        !self.show_library && self.machine.in_library(env)
    }

    /// Whether the next transition is the library's.
    fn is_in_library(&self) -> bool {
        self.machine.ending().is_none() && self.env().is_some_and(|env| self.is_hidden(env))
    }

    fn advance(&mut self, effects: &mut Effects) -> Option<Rule> {
        let in_library: bool = self.is_in_library();
        if let (Control::Return(_), Some(frame)) = (self.machine.control(), self.machine.frames().next()) {
            self.span = if in_library { self.span } else { frame.expr.span };
        }
        let rule: Rule = self.machine.step()?;
        match (rule, self.machine.control()) {
            (Rule::CallCC, Control::Call(_, operands)) if let [Value::Throw { serial, context }] = operands[..] => {
                let number: usize = self.viewer.continuations.len() + 1;
                self.viewer.continuations.insert(serial, number);
                self.captures.insert(context, number);
                effects.captured.push((number, self.viewer.stack(&self.machine)));
            }
            (Rule::Throw, _) => effects.thrown = self.captures.get(&self.machine.context()).copied(),
            (_, Control::Eval(expr, env)) if !self.is_hidden(*env) => self.span = expr.span,
            _ => {}
        }
        self.note_changes(effects);
        effects.output.push_str(&self.machine.take_output());
        Some(rule)
    }

    fn note_changes(&self, effects: &mut Effects) {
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
        }
        Some(("library", "A library procedure runs until it returns, or calls one of the program's own"))
    }
}

impl Iterator for Steps<'_> {
    type Item = Step;

    fn next(&mut self) -> Option<Step> {
        let mut effects = Effects::default();
        let (rule, transition) = match self.count {
            0 => ("start", "The whole program, in the empty continuation"),
            _ => self.transition(&mut effects)?,
        };
        self.count += 1;
        let machine: &Machine = &self.machine;
        let phase: Phase = match machine.control() {
            Control::Eval(..) => Phase::Evaluate,
            Control::Return(_) => Phase::Return,
            Control::Call(..) => Phase::Call,
            Control::Raise(_) => Phase::Raise,
            Control::Halted(_) => Phase::Halt,
        };
        Some(Step {
            number: self.count - 1,
            rule,
            transition,
            phase,
            control: self.viewer.control(machine),
            span: self.span,
            stack: self.viewer.stack(machine),
            depth: machine.depth(),
            variables: self.visible_env().map(|env| self.viewer.variables(machine, env)).unwrap_or_default(),
            effects,
        })
    }
}
