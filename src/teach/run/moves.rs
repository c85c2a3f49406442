//! A run in steps of the size that a person takes: calls, returns, captures, throws and raises, each in plain words.

use super::chain::{Left, receiver};
use super::executable::{Executable, Key};
use super::follow::{Beside, Follower, Goal, Target};
use super::steps::{Effects, Step, Steps};
use crate::core::{Clause, Expr, ExprKind, Lambda, Program};
use crate::cps::Style;
use crate::machine::{Control, Ending, Env, FrameKind, Machine, Rule, World};
use crate::span::{Sources, Span};
use crate::teach::notation::forms::{Form, Forms};
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::io::{self, Read};
use std::rc::Rc;

/// A library procedure that runs for longer than this shows as more than one move, so that a limit on moves holds.
const LONGEST_MOVE: u64 = 100_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    Start,
    Call,
    TailCall,
    Return,
    Capture,
    Throw,
    Raise,
    Library,
    End,
}

impl Event {
    pub fn name(self) -> &'static str {
        match self {
            Event::Start => "start",
            Event::Call => "call",
            Event::TailCall => "tail-call",
            Event::Return => "return",
            Event::Capture => "capture",
            Event::Throw => "throw",
            Event::Raise => "raise",
            Event::Library => "library",
            Event::End => "end",
        }
    }
}

pub struct Move {
    pub event: Event,
    pub words: String,
    /// The last rule of the move, and the state that it led to; but the control of a call is the call.
    pub step: Step,
    /// For each translation, its state; `None` if it is not at the same place.
    pub beside: Vec<(Style, Option<Beside>)>,
}

/// A call whose value a frame is waiting for.
struct Waiting {
    call: String,
    span: Span,
    /// For each translation.
    targets: Vec<Option<Target>>,
}

/// A move that has been recognised, and is still to be described.
struct Found {
    event: Event,
    goal: Option<Goal>,
    /// The call, if a frame is now waiting for its value.
    call: Option<String>,
}

pub struct Moves<'p> {
    steps: Steps<'p>,
    forms: &'p Forms,
    followers: Vec<Follower<'p>>,
    /// The lambda, its place and its clause, for the body of each procedure.
    procedures: FxHashMap<*const Expr, (&'p Lambda, Span, &'p Clause)>,
    /// The call for which the innermost frame waits, but for frames of marks.
    waiting: Option<Rc<Waiting>>,
    /// By the slot of each frame, what `waiting` was when it was pushed. So a throw finds it as it was captured.
    suspended: Vec<Option<Rc<Waiting>>>,
    /// The serial number of the newest frame.
    newest: u64,
    /// The call that was made last, and whether the library made it.
    caller: Option<(&'p Expr, bool)>,
    /// The user's latest call.
    place: Span,
    /// The transitions that the source had made when the translations last caught up.
    followed: u64,
    count: usize,
}

/// The source's input, which is kept so that the translations can read it too.
struct Recorded<'p> {
    source: Option<Box<dyn Read + 'p>>,
    seen: Rc<RefCell<Vec<u8>>>,
    position: usize,
}

impl Read for Recorded<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let Some(source) = &mut self.source else {
            let count: usize = (&self.seen.borrow()[self.position..]).read(buffer)?;
            self.position += count;
            return Ok(count);
        };
        let count: usize = source.read(buffer)?;
        self.seen.borrow_mut().extend(&buffer[..count]);
        Ok(count)
    }
}

impl<'p> Moves<'p> {
    /// `widths` are those of a frame and of a closure.
    pub fn new(
        (program, sources, forms): (&'p Program, &'p Sources, &'p Forms),
        translations: &'p [Executable],
        world: World<'p>,
        widths: (usize, usize),
        show_library: bool,
    ) -> Moves<'p> {
        let (seen, World { stdin, args, budget }) = (Rc::<RefCell<Vec<u8>>>::default(), world);
        let world = |source: Option<Box<dyn Read + 'p>>| World {
            stdin: Box::new(Recorded { source, seen: seen.clone(), position: 0 }),
            args: args.clone(),
            budget,
        };
        let mut procedures: FxHashMap<*const Expr, (&Lambda, Span, &Clause)> = FxHashMap::default();
        for root in program.library.iter().map(|binding| &binding.init).chain([&program.body]) {
            root.for_each_node(|expr| match &expr.kind {
                ExprKind::Lambda(lambda) if !lambda.is_let => procedures.extend(
                    lambda.clauses.iter().map(|one| (std::ptr::from_ref(&one.body), (&**lambda, expr.span, one))),
                ),
                _ => {}
            });
        }
        Moves {
            steps: Steps::new(program, forms, world(Some(stdin)), widths.0, show_library),
            forms,
            followers: translations.iter().map(|one| Follower::new(one, sources, world(None), widths.1)).collect(),
            procedures,
            waiting: None,
            suspended: Vec::new(),
            newest: 0,
            caller: None,
            place: program.body.span,
            followed: 0,
            count: 0,
        }
    }

    pub fn machine(&self) -> &Machine<'p> {
        self.steps.machine()
    }

    /// The slot and the serial number of the innermost frame, unless that is one of marks.
    fn top(&self) -> Option<(usize, u64)> {
        let frame = self.machine().frames().next().filter(|frame| !matches!(frame.kind, FrameKind::Marks(_)))?;
        Some((self.machine().context()?.number() as usize, frame.serial))
    }

    /// Makes one transition, and says if it ends a move.
    fn advance(&mut self, effects: &mut Effects) -> Option<(Rule, Option<Found>)> {
        if let (Control::Return(_), Some(frame)) =
            (self.steps.machine().control(), self.steps.machine().frames().next())
            && matches!(frame.expr.kind, ExprKind::Call(..))
        {
            let in_library: bool = self.steps.is_hidden(frame.env);
            self.place = if in_library { self.place } else { frame.expr.span };
            self.caller = Some((frame.expr, in_library));
        }
        if let (Control::Return(_), Some((slot, _))) = (self.machine().control(), self.top()) {
            self.waiting = self.suspended.get(slot).cloned().flatten();
        }
        let rule: Rule = self.steps.advance(effects)?;
        match self.top() {
            _ if rule == Rule::Throw => self.waiting = None,
            Some((slot, serial)) if serial > self.newest => {
                self.suspended.resize(self.suspended.len().max(slot + 1), None);
                (self.suspended[slot], self.newest) = (self.waiting.take(), serial);
            }
            _ => {}
        }
        if matches!(rule, Rule::Assign | Rule::Define) {
            self.steps.note_changes(effects);
            // That a procedure has been defined is no news.
            effects.store.retain(|cell| cell.name.as_ref().is_none_or(|name| cell.value != format!("#<{name}>")));
        }
        if rule == Rule::Handle {
            self.caller = None;
        }
        let simple = |event: Event, goal: Goal| Some(Found { event, goal: Some(goal), call: None });
        let has_marks: bool = self.machine().frames().next().is_some_and(|top| matches!(top.kind, FrameKind::Marks(_)));
        let found: Option<Found> = match (rule, self.machine().control()) {
            (_, Control::Halted(_)) => simple(Event::End, Goal::End),
            (_, Control::Raise(_)) => simple(Event::Raise, Goal::Raise),
            (Rule::Throw, _) => simple(Event::Throw, Goal::Throw),
            (Rule::CallCC, _) => Some(Found {
                event: Event::Capture,
                goal: Some(Goal::Capture(self.steps.viewer.continuations.len())),
                call: Some(self.captor()).filter(|name| name == "call/cc"),
            }),
            (Rule::Procedure, &Control::Eval(body, env)) => self.entered(body, env),
            (_, Control::Return(_)) if !has_marks && self.waiting.is_some() => {
                Some(Found { event: Event::Return, goal: None, call: None })
            }
            _ => None,
        };
        Some((rule, found))
    }

    /// The name by which the user knows what is capturing or throwing.
    fn captor(&self) -> String {
        self.caller.and_then(|(call, _)| self.steps.viewer.owner(call)).unwrap_or("call/cc").to_owned()
    }

    /// The call that has come to `body`, unless it is no call for the user.
    fn entered(&self, body: &'p Expr, env: Env) -> Option<Found> {
        let (viewer, machine) = (&self.steps.viewer, self.machine());
        let &(lambda, span, clause) = self.procedures.get(&std::ptr::from_ref(body))?;
        let is_receiver = |(call, _): (&Expr, bool)| receiver(call).is_some_and(|own| std::ptr::eq(own, clause));
        let is_hidden: bool = self.steps.is_hidden(env)
            && (self.caller.is_none_or(|(_, in_library)| in_library) || viewer.owner(body) == Some("call/cc"));
        if is_hidden || self.caller.is_some_and(is_receiver) {
            return None;
        }
        let key: Key = (span, clause.formals.vars().next());
        let event: Event = if self.waiting.is_some() { Event::TailCall } else { Event::Call };
        Some(Found { event, goal: Some(Goal::Call(key)), call: Some(viewer.call(machine, lambda, clause, env)) })
    }

    fn words(&self, found: &Found, step: &Step) -> String {
        let control: &str = &step.control;
        let frame: Option<String> = step.stack.frames.first().map(|frame| format!("{}[]{}", frame.before, frame.after));
        let of_guard: Option<bool> = match found.goal {
            Some(Goal::Call((span, first))) => {
                matches!(self.forms.at(span), Some(Form::Guard)).then_some(first.is_some())
            }
            _ => None,
        };
        match (found.event, frame) {
            _ if of_guard == Some(true) => "guard tries its clauses on what was raised.".to_owned(),
            (Event::TailCall, _) if of_guard.is_some() => "guard runs the clause that fits.".to_owned(),
            _ if of_guard.is_some() => "guard runs its body, with a handler in place.".to_owned(),
            _ if control.starts_with("(guard #<") => {
                "Enter a guard, whose clauses and body are two procedures.".to_owned()
            }
            (Event::Start, _) => "The program starts, and nothing is waiting for its value.".to_owned(),
            (Event::Call, Some(frame)) => format!("Call {control}, while {frame} waits for its value."),
            (Event::Call, None) => format!("Call {control}. Its value will be the program's."),
            (Event::TailCall, _) => format!("Tail call {control}: nothing is left to do here, so no frame is added."),
            (Event::Return, frame) => {
                let call: &str = self.waiting.as_ref().map_or("The call", |waiting| &waiting.call);
                format!("{call} returns {control} to {}.", frame.as_deref().unwrap_or("the end of the program"))
            }
            (Event::Capture, _) => {
                format!(
                    "{} captures the stack as continuation {}.",
                    self.captor(),
                    self.steps.viewer.continuations.len()
                )
            }
            (Event::Throw, _) => {
                let number: String = step.effects.thrown.map(|number| format!(" {number}")).unwrap_or_default();
                format!("Throw {control} to continuation{number}: its frames take the place of the stack.")
            }
            (Event::Raise, _) => format!("{control} does not return: it looks for a handler."),
            (Event::Library, _) => "A library procedure is still at work.".to_owned(),
            (Event::End, _) => match self.machine().ending() {
                Some(Ending::Value(_)) if control == "unspecified" => "The program ends.".to_owned(),
                Some(Ending::Value(_)) => format!("The program ends with {control}."),
                Some(Ending::Uncaught(_)) => "There is no handler, so the program ends in an error.".to_owned(),
                _ => format!("The program stops: {control}."),
            },
        }
    }

    /// Brings each translation to the same move.
    fn catch_up(&mut self, found: &Found, step: &Step) -> Vec<(Style, Option<Beside>)> {
        if self.followers.is_empty() || found.event == Event::Library {
            return self.followers.iter().map(|follower| (follower.style(), None)).collect();
        }
        let left = Left { holes: self.steps.viewer.holes(self.steps.machine()), stack: step.stack.clone() };
        let targets: Vec<Option<Target>> = self.waiting.as_ref().map(|call| call.targets.clone()).unwrap_or_default();
        let transitions: u64 = step.transitions - std::mem::replace(&mut self.followed, step.transitions);
        let follow = |(index, follower): (usize, &mut Follower<'p>)| {
            let goal: Option<Goal> = found.goal.or_else(|| targets[index].map(Goal::Return));
            (follower.style(), follower.follow(goal, transitions, &left))
        };
        self.followers.iter_mut().enumerate().map(follow).collect()
    }
}

impl Iterator for Moves<'_> {
    type Item = Move;

    fn next(&mut self) -> Option<Move> {
        let mut effects = Effects::default();
        let (mut rule, mut found) =
            (None, (self.count == 0).then_some(Found { event: Event::Start, goal: Some(Goal::Start), call: None }));
        for _ in 0..LONGEST_MOVE {
            if found.is_some() {
                break;
            }
            (rule, found) = self.advance(&mut effects).map(|(rule, found)| (Some(rule), found))?;
        }
        let found: Found = found.unwrap_or(Found { event: Event::Library, goal: None, call: None });
        if matches!(found.event, Event::Call | Event::TailCall) {
            self.steps.viewer.enter_library(&self.steps.machine);
        }
        let mut step: Step = self.steps.describe(rule.map(|rule| (rule.name(), rule.transition())), effects);
        step.number = self.count;
        self.count += 1;
        step.span = self.waiting.as_ref().filter(|_| found.event == Event::Return).map_or(self.place, |call| call.span);
        match found.event {
            Event::Call | Event::TailCall => step.as_call(found.call.clone().unwrap_or_default()),
            Event::Start => step.control = "the whole program".to_owned(),
            Event::Capture => step.as_call(format!("({} …)", self.captor())),
            _ => {}
        }
        let (words, beside) = (self.words(&found, &step), self.catch_up(&found, &step));
        if let Some(call) = found.call {
            let targets: Vec<Option<Target>> = self.followers.iter().map(|follower| follower.target).collect();
            self.waiting = Some(Rc::new(Waiting { call, span: self.place, targets }));
        }
        Some(Move { event: found.event, words, step, beside })
    }
}
