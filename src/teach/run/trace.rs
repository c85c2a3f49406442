//! Steps of the machine as lines of text or of JSON.

use super::follow::Beside;
use super::moves::Move;
use super::steps::{Phase, Step};
use super::view::Cell;
use crate::cps::Style;
use crate::teach::notation::code::{Class, Code, counted};
use crate::teach::terminal::Terminal;
use serde_json::{Value, json};
use unicode_width::UnicodeWidthStr;

/// The columns of the number and of the rule, each with its gap.
const NUMBER: usize = 6;
const RULE: usize = 13;

/// How wide the control and each frame are in JSON.
pub const JSON_WIDTH: usize = 120;

/// The most frames that are shown beside their closures.
const MOST_ROWS: usize = 8;

/// A closure and its frames have one of these colours.
const COLOURS: [&str; 6] = ["34", "32", "35", "33", "36", "31"];

/// How wide the control is on a terminal, and each frame at most.
pub fn column_width(terminal: Terminal) -> usize {
    (terminal.width.saturating_sub(NUMBER + RULE) * 9 / 20).max(24)
}

/// How wide a frame and a closure are, when they stand side by side.
pub fn widths_beside(terminal: Terminal) -> (usize, usize) {
    let room: usize = terminal.width.saturating_sub(NUMBER + 3);
    ((room * 7 / 20).max(24), (room * 13 / 20).saturating_sub(12).max(24))
}

pub fn heading_beside(style: Style, terminal: Terminal) -> String {
    let width: usize = widths_beside(terminal).0;
    terminal.paint(&format!("step  {:width$} │ {}", "source", style.name()), "1") + "\n"
}

/// `what` names the second column.
pub fn heading(what: &str, terminal: Terminal) -> String {
    let width: usize = column_width(terminal);
    terminal.paint(&format!("step  {:RULE$}{:width$}  continuation", what, "control"), "1") + "\n"
}

fn control(step: &Step) -> String {
    match step.phase {
        Phase::Return | Phase::Halt => format!("=> {}", step.control),
        _ => step.control.clone(),
    }
}

/// `name` is that of the rule, or of the event.
pub fn text(step: &Step, name: &str, terminal: Terminal) -> String {
    let width: usize = column_width(terminal);
    let control: String = control(step);
    let gap: String = " ".repeat(width.saturating_sub(control.width()));
    let context: String = step.stack.context(terminal.width.saturating_sub(NUMBER + RULE + width + 6));
    let context: String = terminal.in_class(&context, Class::Continuation);
    format!("{:>4}  {name:<12} {control}{gap}  {context}\n{}", step.number, effects(step, NUMBER + RULE + 2, terminal))
}

/// A move in words, and then the source's frames beside the translation's closures.
pub fn text_beside(Move { words, step, beside, .. }: &Move, terminal: Terminal) -> String {
    let width: usize = widths_beside(terminal).0;
    let row = |left: &str, right: &str, codes: &str| {
        let gap: String = match width.checked_sub(left.width()) {
            Some(gap) => " ".repeat(gap),
            None => format!("\n{}", " ".repeat(NUMBER + width)),
        };
        let line: String =
            format!("{:NUMBER$}{}{gap} │ {}", "", terminal.paint(left, codes), terminal.paint(right, codes));
        line.trim_end().to_owned() + "\n"
    };
    let words: String =
        Code::paragraph(words, terminal.width - NUMBER).text().replace('\n', &format!("\n{:NUMBER$}", ""));
    let mut text: String = format!("\n{:>4}  {words}\n", step.number);
    let state: Option<&Beside> = beside.first().and_then(|(_, state)| state.as_ref());
    text += &row(&control(step), state.map_or("(not at the same place)", |state| &state.control), "1");
    let closures: &[super::Closure] = state.map_or(&[], |state| &state.closures);
    let naming = |index: usize, name: &str| format!("{}{name} =", if index == 0 { "" } else { "where " });
    for (position, frame) in step.stack.frames.iter().enumerate().take(MOST_ROWS) {
        let found = closures.iter().enumerate().find(|(_, closure)| closure.frames.contains(&position));
        let right: String = match found {
            Some((index, one)) if one.frames.start == position => format!("{} {}", naming(index, &one.name), one.text),
            Some(_) => "  (the same closure)".to_owned(),
            None => String::new(),
        };
        let codes: &str = found.map_or("", |(index, _)| COLOURS[(closures.len() - 1 - index) % COLOURS.len()]);
        text += &row(&format!("{}[]{}", frame.before, frame.after), &right, codes);
    }
    let end =
        state.and_then(|state| state.end.as_ref()).map(|(name, end)| format!("{} {end}", naming(closures.len(), name)));
    text += &match step.stack.frames.len().saturating_sub(MOST_ROWS) + step.stack.more {
        _ if step.phase == Phase::Halt => String::new(),
        0 => row("the end of the program", &end.unwrap_or_default(), "2"),
        more => row(&format!("… and {}", counted(more, "more frame")), "…", "2"),
    };
    text + &effects(step, NUMBER, terminal)
}

fn effects(step: &Step, indent: usize, terminal: Terminal) -> String {
    let mut text = String::new();
    let effects = &step.effects;
    let changes = effects.store.iter().map(|cell| format!("store: {}", cell_text(cell)));
    let more = (effects.more_changes > 0).then(|| format!("store: {}", counted(effects.more_changes, "more change")));
    let captures = effects.captured.iter().map(|(number, _)| format!("captures continuation {number}"));
    let throw = effects.thrown.map(|number| format!("throws to continuation {number}"));
    let output = (!effects.output.is_empty()).then(|| format!("output: {:?}", effects.output));
    for note in changes.chain(more).chain(captures).chain(throw).chain(output) {
        text.push_str(&format!("{}{}\n", " ".repeat(indent), terminal.paint(&note, "2")));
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

pub fn json_of_move(Move { event, words, step, beside }: &Move) -> Value {
    let mut object: Value = json(step);
    (object["event"], object["words"]) = (event.name().into(), words.as_str().into());
    let closure = |one: &super::Closure| json!({ "name": one.name, "code": one.text, "frames": Vec::from_iter(one.frames.clone()) });
    for (_, state) in beside {
        object["frames"] = step.stack.frames.iter().map(|frame| format!("{}[]{}", frame.before, frame.after)).collect();
        object["cps"] = state.as_ref().map_or(Value::Null, |Beside { control, words, closures, end }| {
            json!({ "control": control, "words": words, "closures": closures.iter().map(closure).collect::<Value>(), "end": end.as_ref().map(|(_, end)| end) })
        });
    }
    object
}

pub fn json(step: &Step) -> Value {
    let cell = |cell: &Cell| json!({ "location": cell.location, "name": cell.name, "value": cell.value });
    json!({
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
    })
}
