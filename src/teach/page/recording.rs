//! The run on the page, recorded twice: by moves, with every translation beside it, and rule by rule.

use super::{Table, range};
use crate::machine::{Ending, Machine, World};
use crate::span::Sources;
use crate::teach::Forms;
use crate::teach::notation::code::counted;
use crate::teach::report::Report;
use crate::teach::run::trace::{cell_text, phase_name};
use crate::teach::run::{Beside, Closure, Executable, FrameView, Move, Moves, Stack, Step, Steps};
use serde_json::{Value, json};

/// In characters.
const FRAME_WIDTH: usize = 44;
const CLOSURE_WIDTH: usize = 60;

/// The most that the page keeps of what one step wrote, in characters.
const MOST_OUTPUT: usize = 2000;

/// Each step that is allowed may take this many transitions of the machine, on average.
const TRANSITIONS_PER_STEP: u64 = 100;
const SPARE_TRANSITIONS: u64 = 100_000;

pub fn run(report: &Report<'_>, limit: usize) -> Value {
    let Report { source, sources, .. } = *report;
    let forms: Forms = Forms::of(source, sources);
    let executables: Vec<Executable> =
        report.translations.iter().map(|one| Executable::new(source, one, sources)).collect();
    let most_transitions: u64 = limit as u64 * TRANSITIONS_PER_STEP + SPARE_TRANSITIONS;
    let mut recorder = Recorder::default();

    let mut moves =
        Moves::new((source, sources, &forms), &executables, World::default(), (FRAME_WIDTH, CLOSURE_WIDTH), false);
    let allowed =
        moves.by_ref().take(limit.saturating_add(1)).take_while(|next| next.step.transitions <= most_transitions);
    let recorded: Vec<Value> = allowed.map(|next| recorder.of_move(&next)).collect();
    let coarse: Value = recorder.finish(recorded, moves.machine(), sources);

    let mut steps = Steps::new(source, &forms, World::default(), FRAME_WIDTH, false);
    let allowed = steps.by_ref().take(limit.saturating_add(1)).take_while(|step| step.transitions <= most_transitions);
    let recorded: Vec<Value> = allowed.map(|step| recorder.of_step(&step)).collect();
    let fine: Value = recorder.finish(recorded, steps.machine(), sources);
    json!({ "coarse": coarse, "fine": fine, "frames": recorder.frames.all, "texts": recorder.texts.all })
}

#[derive(Default)]
struct Recorder {
    frames: Table,
    /// Sentences, rules and closures.
    texts: Table,
    captures: Vec<Value>,
}

impl Recorder {
    fn stack(&mut self, stack: &Stack) -> Value {
        let frame =
            |FrameView { before, after, span }: &FrameView| self.frames.number(json!([before, after, range(*span)]));
        json!({ "frames": stack.frames.iter().map(frame).collect::<Value>(), "more": stack.more })
    }

    fn of_step(&mut self, step: &Step) -> Value {
        let effects = &step.effects;
        for (_, stack) in &effects.captured {
            let stack: Value = self.stack(stack);
            self.captures.push(json!({ "step": step.number, "stack": stack }));
        }
        let more = (effects.more_changes > 0).then(|| counted(effects.more_changes, "more change"));
        let mut written = effects.output.chars().chain(effects.errors.chars());
        let output: String = written.by_ref().take(MOST_OUTPUT).collect();
        json!({
            "transitions": step.transitions,
            "rule": step.rule,
            "transition": self.texts.number(step.transition.into()),
            "phase": phase_name(step.phase),
            "control": step.control,
            "range": range(step.span),
            "stack": self.stack(&step.stack),
            "variables": step.variables.iter().map(cell_text).collect::<Value>(),
            "store": effects.store.iter().map(cell_text).chain(more).collect::<Value>(),
            "output": output + if written.next().is_some() { "…" } else { "" },
            "thrown": effects.thrown,
            "left": effects.thrown.map(|_| self.stack(&effects.left)),
        })
    }

    fn of_move(&mut self, Move { event, words, step, beside }: &Move) -> Value {
        let mut object: Value = self.of_step(step);
        (object["event"], object["words"]) = (event.name().into(), words.as_str().into());
        object["beside"] = beside.iter().map(|(_, state)| state.as_ref().map(|state| self.of_state(state))).collect();
        object
    }

    /// The control, the sentence, the end, and for each closure its text and the start and end of its frames.
    fn of_state(&mut self, Beside { control, words, closures, end }: &Beside) -> Value {
        let closure = |Closure { name, text, span, frames }: &Closure| {
            [self.texts.number(json!([name, text, range(*span)])), frames.start, frames.end]
        };
        let closures: Value = closures.iter().flat_map(closure).collect();
        json!([control, self.texts.number(words.as_str().into()), self.texts.number(json!(end)), closures])
    }

    fn finish(&mut self, steps: Vec<Value>, machine: &Machine<'_>, sources: &Sources) -> Value {
        let has_ended: bool = steps.last().is_some_and(|last| last["phase"] == "halt");
        let ending: Option<String> = match machine.ending().filter(|_| has_ended) {
            None => Some(format!("The run is cut at {}.", counted(steps.len() - 1, "step"))),
            Some(Ending::Lacks(what)) => Some(format!("The run ends early: the machine lacks {what}.")),
            Some(Ending::Uncaught(object)) => {
                Some(format!("The run ends in an error. {}", machine.report(object, sources)))
            }
            Some(Ending::Value(_) | Ending::Exit(_)) => None,
        };
        json!({ "steps": steps, "captures": std::mem::take(&mut self.captures), "ending": ending })
    }
}
