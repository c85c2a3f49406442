//! Runs a translation beside its source: at each move of the source, on to the same move of the translation.

use super::chain::{Chains, Closure, Left};
use super::executable::{Executable, Key, Site};
use super::view::{VALUE_WIDTH, datum_text, wrapped_continuation};
use crate::core::{Role, Var};
use crate::cps::Style;
use crate::machine::{Control, Ending, Env, Machine, Stored, Value, World};
use crate::span::Sources;
use crate::teach::notation::sketch::clipped;
use rustc_hash::FxHashMap;

/// The most transitions that a translation may take for each of the source's, and some for its library.
const SLOWNESS: u64 = 200;
const SPARE_TRANSITIONS: u64 = 500_000;

/// Where a call gives its value, by serial number: to a continuation, or in direct style to a frame.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Target {
    Closure(u64),
    Frame(u64),
}

/// What the source has just done.
#[derive(Clone, Copy)]
pub enum Goal {
    Start,
    Call(Key),
    Return(Target),
    /// With the number of the continuation.
    Capture(usize),
    Throw,
    Raise,
    End,
}

/// The state of a translation, at a move of the source.
#[derive(Debug)]
pub struct Beside {
    pub control: String,
    pub words: String,
    /// `k`, then the continuation that it holds, and so on.
    pub closures: Vec<Closure>,
    /// The name and the meaning of what the last closure holds, if there is a continuation.
    pub end: Option<(String, &'static str)>,
}

pub struct Follower<'p> {
    executable: &'p Executable,
    sources: &'p Sources,
    machine: Machine<'p>,
    chains: Chains<'p>,
    /// The continuation of the code in CPS that ran last. The machine holds it too, so it is not collected.
    k: Option<Value<'p>>,
    /// The continuation that has just been called, if that was the goal.
    called: Option<Value<'p>>,
    /// The number of each captured continuation, by the serial number of its procedure.
    continuations: FxHashMap<u64, usize>,
    /// The value with which the program's own continuation was called.
    result: Option<String>,
    is_lost: bool,
    /// Where the call or the capture that was last found gives its value.
    pub target: Option<Target>,
}

fn serial(value: &Value) -> Option<u64> {
    if let Value::Proc { serial, .. } = value { Some(*serial) } else { None }
}

impl<'p> Follower<'p> {
    pub fn new(executable: &'p Executable, sources: &'p Sources, world: World<'p>, width: usize) -> Follower<'p> {
        Follower {
            executable,
            sources,
            machine: Machine::in_world(&executable.program, world),
            chains: Chains::new(executable, sources, width),
            k: None,
            called: None,
            continuations: FxHashMap::default(),
            result: None,
            is_lost: false,
            target: None,
        }
    }

    /// Goes on to `goal`, which took the source so many transitions. `None` if the two runs have parted.
    pub fn follow(&mut self, goal: Option<Goal>, transitions: u64, left: &Left<'p>) -> Option<Beside> {
        let before: Option<u64> = self.k.as_ref().and_then(serial);
        let found = goal.filter(|_| !self.is_lost).and_then(|goal| self.seek(goal, transitions, before));
        self.is_lost = found.is_none();
        drop((self.machine.take_output(), self.machine.take_errors()));
        let (control, words) = found?;
        let words: String = words
            .replace(" k ", &format!(" {} ", self.executable.k()))
            .replace(" k.", &format!(" {}.", self.executable.k()));
        let k: Option<Value<'p>> = self.called.take().or(self.k.clone()).filter(|_| !matches!(goal, Some(Goal::End)));
        let Follower { machine, chains, continuations, executable, sources, .. } = self;
        let words_for = Words { machine, continuations, executable, sources };
        let (closures, end) = chains.of(machine, k, left, &|var, env| words_for.variable(var, env));
        Some(Beside { control, words, closures, end })
    }

    /// The control at `goal`, and a sentence about it.
    fn seek(&mut self, goal: Goal, transitions: u64, before: Option<u64>) -> Option<(String, String)> {
        if let Goal::Start = goal {
            return Some(self.start());
        }
        let mut callee: Option<Value<'p>> = None;
        for _ in 0..transitions * SLOWNESS + SPARE_TRANSITIONS {
            if self.result.is_some() || self.machine.ending().is_some() {
                return matches!(goal, Goal::End).then(|| self.end());
            }
            // A continuation is entered when its one operand has a value.
            if let (Control::Return(_), Some(frame)) = (self.machine.control(), self.machine.frames().next()) {
                callee = self.machine.memory().operator(frame).cloned();
            }
            self.machine.step();
            let found: Option<(String, String)> = match (self.machine.control(), goal) {
                (&Control::Eval(expr, env), _) => match self.executable.sites.get(&std::ptr::from_ref(expr)) {
                    Some(site) => self.arrive(site, env, goal, callee.take(), before),
                    None => None,
                },
                (Control::Return(value), Goal::Return(target)) if self.frame() == target => {
                    Some((self.words().value(value), "It is in direct style, so it returns as the source does.".into()))
                }
                (Control::Raise(object), Goal::Raise) => {
                    let words: &str = "No continuation is called: the present handler is, if there is one.";
                    Some((format!("(raise {})", self.words().value(object)), words.to_owned()))
                }
                _ => None,
            };
            if found.is_some() {
                return found;
            }
        }
        None
    }

    fn start(&mut self) -> (String, String) {
        let Some(&k) = self.executable.terms.conts.first() else {
            return ("the whole program".into(), "All of it is in direct style, so there is no k.".into());
        };
        while self.k.is_none() && self.machine.step().is_some() {
            if let &Control::Eval(_, env) = self.machine.control() {
                self.k = self.words().lookup(k, env).cloned();
            }
        }
        ("the whole program".into(), "Its continuation k ends the run.".into())
    }

    fn end(&self) -> (String, String) {
        match (&self.result, self.machine.ending()) {
            (Some(value), _) => (value.clone(), "The program's own k has been called.".into()),
            (_, Some(Ending::Value(value))) => (self.words().value(value), "The program has returned.".into()),
            _ => ("the end".into(), "It stops in the same way, and its own k is never called.".into()),
        }
    }

    fn frame(&self) -> Target {
        Target::Frame(self.machine.frames().next().map_or(0, |frame| frame.serial))
    }

    fn words(&self) -> Words<'_, 'p> {
        let Follower { machine, continuations, executable, sources, .. } = self;
        Words { machine, continuations, executable, sources }
    }

    /// Keeps track of `k` at every site, and describes the one that is the goal.
    fn arrive(
        &mut self,
        site: &Site,
        env: Env,
        goal: Goal,
        callee: Option<Value<'p>>,
        before: Option<u64>,
    ) -> Option<(String, String)> {
        let closure = |this: &Self, k: Var| this.words().lookup(k, env).filter(|k| serial(k).is_some()).cloned();
        let text = |this: &Self, var: Var| this.words().lookup(var, env).map(|value| this.words().value(value));
        match (site, goal) {
            (Site::Procedure { key, name, formals, conts }, _) => {
                let k: Option<Value<'p>> = conts.first().and_then(|&k| closure(self, k));
                self.k = k.clone().or(self.k.take());
                if !matches!(goal, Goal::Call(wanted) if Some(wanted) == *key) {
                    return None;
                }
                self.target = Some(k.as_ref().and_then(serial).map_or(self.frame(), Target::Closure));
                let words: Words = self.words();
                let rest = formals.rest.and_then(|rest| self.machine.memory().items(words.lookup(rest, env)?));
                let arguments = (formals.required.iter().filter_map(|&var| text(self, var)))
                    .chain(rest.iter().flatten().map(|value| words.value(value)))
                    .take(8)
                    .chain(k.is_some().then(|| self.executable.k().to_owned()))
                    .chain(conts.iter().skip(1).filter_map(|&var| text(self, var)));
                let control: Vec<String> = [clipped(name, VALUE_WIDTH)].into_iter().chain(arguments).collect();
                let sentence: &str = match k.as_ref().and_then(serial) {
                    None => "It is in direct style, so it uses the stack and takes no k.",
                    same if same == before => "It is passed the same k.",
                    _ => "What is left to do is passed along as the closure k.",
                };
                Some((format!("({})", control.join(" ")), sentence.to_owned()))
            }
            (Site::Primitive(k), _) => {
                self.k = closure(self, *k).or(self.k.take());
                None
            }
            (Site::Continuation { parameter: value, .. } | Site::Halt(value), _) => {
                let is_goal: bool = matches!(goal, Goal::Return(Target::Closure(wanted)) if callee.as_ref().and_then(serial) == Some(wanted));
                if let Site::Halt(_) = site {
                    self.result = text(self, *value);
                }
                // The machine no longer holds the closure, but it holds its environment and so all that is shown.
                self.called = callee.filter(|_| is_goal);
                self.k = match site {
                    Site::Continuation { outer, .. } => outer.and_then(|k| closure(self, k)),
                    _ => None,
                };
                let value: String = text(self, *value).filter(|_| is_goal)?;
                Some((
                    format!("({} {value})", self.executable.k()),
                    "Nothing returns: k is called with the value.".into(),
                ))
            }
            (Site::Capture(k), Goal::Capture(number)) => {
                let k: Option<Value<'p>> = closure(self, *k);
                self.target = k.as_ref().and_then(serial).map(Target::Closure).or_else(|| {
                    // The frames above that of `let/ec` are those that make its procedure.
                    Some(Target::Frame(self.machine.frames().nth(1).map_or(0, |frame| frame.serial)))
                });
                self.k = k.clone().or(self.k.take());
                self.machine.step();
                if let Control::Return(procedure) = self.machine.control() {
                    self.continuations.extend(serial(procedure).map(|serial| (serial, number)));
                }
                Some(match k {
                    Some(_) => (
                        format!("(throw-to {})", self.executable.k()),
                        "Nothing is copied: the continuation is in k already.".into(),
                    ),
                    None => ("(let/ec …)".into(), "It is only an escape, so it marks a place on the stack.".into()),
                })
            }
            (Site::Throw(k, values), Goal::Throw) => {
                let words: Words = self.words();
                let values: Vec<Value<'p>> = self.machine.memory().items(words.lookup(*values, env)?)?;
                let values: String = values.iter().take(8).map(|value| format!(" {}", words.value(value))).collect();
                let Some(k) = closure(self, *k) else {
                    return Some((format!("(escape{values})"), "The stack is cut back to the let/ec.".into()));
                };
                self.k = Some(k);
                Some((
                    format!("({}{values})", self.executable.k()),
                    "The present k is ignored, and the captured one is called.".into(),
                ))
            }
            _ => None,
        }
    }

    pub fn style(&self) -> Style {
        self.executable.style
    }
}

/// The values of a translation in words.
struct Words<'a, 'p> {
    machine: &'a Machine<'p>,
    continuations: &'a FxHashMap<u64, usize>,
    executable: &'p Executable,
    sources: &'p Sources,
}

impl<'a, 'p> Words<'a, 'p> {
    fn lookup(&self, var: Var, env: Env) -> Option<&'a Value<'p>> {
        match &self.machine.memory().store[self.machine.memory().lookup(env, var)?] {
            Stored::Variable(_, value) => value.as_ref(),
            _ => None,
        }
    }

    fn value(&self, value: &Value<'p>) -> String {
        let Value::Proc { lambda, env, serial } = value else { return datum_text(self.machine, value) };
        let name: &str = lambda.name.as_deref().unwrap_or("#<procedure>");
        let is_library = |clause: &crate::core::Clause| !self.sources.is_user(clause.body.span);
        let wrapped = (name.starts_with("#<") && lambda.clauses.iter().all(is_library))
            .then(|| wrapped_continuation(self.machine, *env, self.continuations));
        match self.continuations.get(serial).copied().or(wrapped.flatten()) {
            Some(number) => format!("#<continuation {number}>"),
            None => clipped(name, VALUE_WIDTH),
        }
    }

    /// What to write for a variable inside a closure, unless its name says more.
    fn variable(&self, var: Var, env: Env) -> Option<String> {
        let (info, value) = (&self.executable.terms.vars[var], self.lookup(var, env)?);
        let text: String = self.value(value);
        let keeps_name: bool = match info.role {
            Role::Temporary => false,
            Role::Continuation => value.is_procedure(),
            Role::Source => info.assigned || value.is_procedure() || text.len() > 20,
            Role::Library | Role::Free | Role::Marks => true,
        };
        (!keeps_name).then_some(text)
    }
}
