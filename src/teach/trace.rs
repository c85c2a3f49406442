//! Steps of the machine as lines of text or of JSON.

use super::code::{Class, counted};
use super::steps::{Phase, Step};
use super::terminal::Terminal;
use super::view::Cell;
use serde_json::{Value, json};
use unicode_width::UnicodeWidthStr;

/// The columns of the number and of the rule, each with its gap.
const NUMBER: usize = 6;
const RULE: usize = 13;

/// How wide the control and each frame are in JSON.
pub const JSON_WIDTH: usize = 120;

/// How wide the control is on a terminal, and each frame at most.
pub fn column_width(terminal: Terminal) -> usize {
    (terminal.width.saturating_sub(NUMBER + RULE) * 9 / 20).max(24)
}

pub fn heading(terminal: Terminal) -> String {
    let width: usize = column_width(terminal);
    terminal.paint(&format!("step  {:RULE$}{:width$}  continuation", "rule", "control"), "1") + "\n"
}

pub fn text(step: &Step, terminal: Terminal) -> String {
    let width: usize = column_width(terminal);
    let control: String = match step.phase {
        Phase::Return | Phase::Halt => format!("=> {}", step.control),
        _ => step.control.clone(),
    };
    let gap: String = " ".repeat(width.saturating_sub(control.width()));
    let context: String = step.stack.context(terminal.width.saturating_sub(NUMBER + RULE + width + 6));
    let context: String = terminal.in_class(&context, Class::Continuation);
    let mut text = format!("{:>4}  {:<12} {control}{gap}  {context}\n", step.number, step.rule);
    let effects = &step.effects;
    let changes = effects.store.iter().map(|cell| format!("store: {}", cell_text(cell)));
    let more = (effects.more_changes > 0).then(|| format!("store: {}", counted(effects.more_changes, "more change")));
    let captures = effects.captured.iter().map(|(number, _)| format!("captures continuation {number}"));
    let throw = effects.thrown.map(|number| format!("throws to continuation {number}"));
    let output = (!effects.output.is_empty()).then(|| format!("output: {:?}", effects.output));
    for note in changes.chain(more).chain(captures).chain(throw).chain(output) {
        text.push_str(&format!("{}{}\n", " ".repeat(NUMBER + RULE + 2), terminal.paint(&note, "2")));
    }
    text
}

/// `n@4 = 3`, or for an object `@5 = '(1 2)`.
pub fn cell_text(cell: &Cell) -> String {
    format!("{}@{} = {}", cell.name.as_deref().unwrap_or(""), cell.location, cell.value)
}

pub fn phase_name(phase: Phase) -> &'static str {
    match phase {
        Phase::Evaluate => "evaluate",
        Phase::Return => "return",
        Phase::Call => "call",
        Phase::Raise => "raise",
        Phase::Halt => "halt",
    }
}

pub fn json(step: &Step) -> String {
    let cell = |cell: &Cell| json!({ "location": cell.location, "name": cell.name, "value": cell.value });
    let object: Value = json!({
        "step": step.number,
        "rule": step.rule,
        "phase": phase_name(step.phase),
        "control": step.control,
        "continuation": step.stack.context(usize::MAX),
        "depth": step.depth,
        "store": step.effects.store.iter().map(cell).collect::<Value>(),
        "more_changes": step.effects.more_changes,
        "captured": step.effects.captured.iter().map(|(number, _)| *number).collect::<Value>(),
        "thrown": step.effects.thrown,
        "output": step.effects.output,
    });
    format!("{object}\n")
}
