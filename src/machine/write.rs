//! The written form of the machine's values, with labels on cycles.

use super::errors::{Outcome, Stop};
use super::state::{Control, Ending, Loc, Stored, Value};
use super::{Machine, Memory};
use crate::reader::{Datum, DatumKind};
use crate::span::Span;
use rustc_hash::FxHashMap;

/// Shared structure is written out in full, so a small value can have a text of any length. This is the longest.
const MOST_BYTES: usize = 1 << 26;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Notation {
    Display,
    Write,
    /// With labels for all that is shared.
    Shared,
    /// With no labels.
    Simple,
}

/// What is still to be written.
enum Task<'m, 'p> {
    Value(&'m Value<'p>),
    /// What follows an item of a list.
    Tail(&'m Value<'p>),
    Text(&'static str),
}

impl<'p> Machine<'p> {
    /// As `write` shows the value.
    pub fn written(&self, value: &Value<'p>) -> String {
        self.abridged(value, MOST_BYTES)
    }

    /// As `write` shows the value, but ending in `…` if that takes more than about `most` bytes.
    pub fn abridged(&self, value: &Value<'p>, most: usize) -> String {
        self.render(value, Notation::Write, most).unwrap_or_else(|start| start + "…")
    }

    pub(super) fn displayed(&self, value: &Value<'p>) -> String {
        self.render(value, Notation::Display, MOST_BYTES).unwrap_or_else(|start| start + "…")
    }

    /// Writes `args[0]` to the port `args[1]`, or to the current one.
    pub(super) fn print_to(&mut self, who: &str, args: &[Value<'p>], notation: Notation) -> Outcome<'p> {
        let text: String = self.render(&args[0], notation, MOST_BYTES).map_err(|_| Stop::Lacks(too_long()))?;
        if args.len() > 1 || self.runtime.has_ports {
            return self.write_to_port(who, text, args);
        }
        self.output += &text;
        Ok(Value::Unspecified)
    }

    /// Writes the value of a script, or each of its values.
    pub(super) fn print_result(&mut self, result: &Value<'p>) {
        for value in self.values_of(result).iter().filter(|value| !matches!(value, Value::Unspecified)) {
            match self.render(value, Notation::Write, MOST_BYTES) {
                Ok(text) => self.output += &(text + "\n"),
                Err(_) => self.control = Control::Halted(Ending::Lacks(too_long())),
            }
        }
    }

    /// The whole text, or as an error its start.
    fn render(&self, root: &Value<'p>, notation: Notation, most: usize) -> Result<String, String> {
        let is_error: bool = matches!(self.memory.follow(root), Some(Stored::Error(_)));
        let notation: Notation = if is_error { Notation::Write } else { notation };
        let mut labels: FxHashMap<Loc, Option<usize>> = self.labelled(root, notation, most);
        let (mut text, mut numbered) = (String::new(), 0);
        let mut tasks: Vec<Task> = vec![Task::Value(root)];
        while let Some(task) = tasks.pop() {
            if text.len() > most {
                return Err(text);
            }
            match task {
                Task::Text(piece) => text += piece,
                Task::Tail(Value::Null) => text += ")",
                Task::Tail(rest) => match (rest, self.memory.pair(rest)) {
                    (Value::Pointer(loc), Some((car, cdr))) if !labels.contains_key(loc) => {
                        tasks.extend([Task::Tail(cdr), Task::Value(car), Task::Text(" ")]);
                    }
                    _ => tasks.extend([Task::Text(")"), Task::Value(rest), Task::Text(" . ")]),
                },
                Task::Value(Value::Pointer(loc)) => {
                    match labels.get_mut(loc) {
                        Some(Some(label)) => {
                            text += &format!("#{label}#");
                            continue;
                        }
                        Some(label) => {
                            text += &format!("#{numbered}=");
                            *label = Some(numbered);
                            numbered += 1;
                        }
                        None => {}
                    }
                    text += &open(&self.memory, *loc, notation, text.is_empty(), &mut tasks);
                }
                Task::Value(atom) => text += &atom_text(atom, notation),
            }
        }
        Ok(text)
    }

    /// The objects that a walk from `root` comes back to while it is inside them, among the first `most` it meets.
    /// For `write-shared`, all the pairs and vectors that it comes back to.
    fn labelled(&self, root: &Value<'p>, notation: Notation, most: usize) -> FxHashMap<Loc, Option<usize>> {
        let mut found: FxHashMap<Loc, Option<usize>> = FxHashMap::default();
        if notation == Notation::Simple {
            return found;
        }
        let mut inside: FxHashMap<Loc, bool> = FxHashMap::default();
        let mut work: Vec<(&Value<'p>, bool)> = vec![(root, true)];
        while let Some((value, entering)) = work.pop().filter(|_| inside.len() <= most) {
            let &Value::Pointer(loc) = value else { continue };
            let stored: &Stored<'p> = &self.memory.store[loc];
            if entering && let Some(&still_inside) = inside.get(&loc) {
                let is_shared: bool = notation == Notation::Shared
                    && matches!(stored, Stored::Pair(..) | Stored::Vector(_))
                    && stored.parts().next().is_some();
                found.extend((still_inside || is_shared).then_some((loc, None)));
                continue;
            }
            inside.insert(loc, entering);
            let shows_parts: bool = matches!(stored, Stored::Pair(..) | Stored::Vector(_))
                || matches!(stored, Stored::Error(_)) && value.eqv(root);
            if entering {
                work.push((value, false));
                work.extend(stored.parts().rev().filter(|_| shows_parts).map(|part| (part, true)));
            }
        }
        found
    }
}

fn too_long() -> String {
    format!("room to write over {MOST_BYTES} bytes at once")
}

/// The start of an object's text; the rest goes on `tasks`. An error object shows its irritants only `alone`.
fn open<'m, 'p>(
    memory: &'m Memory<'p>,
    loc: Loc,
    notation: Notation,
    alone: bool,
    tasks: &mut Vec<Task<'m, 'p>>,
) -> String {
    let spaced = |items: &'m [Value<'p>]| items.iter().rev().flat_map(|item| [Task::Value(item), Task::Text(" ")]);
    match &memory.store[loc] {
        Stored::Pair(car, cdr) => {
            tasks.extend([Task::Tail(cdr), Task::Value(car)]);
            "(".to_owned()
        }
        Stored::Vector(items) => {
            tasks.push(Task::Text(")"));
            tasks.extend(spaced(items).take((2 * items.len()).saturating_sub(1)));
            "#(".to_owned()
        }
        Stored::Error(error) => {
            tasks.push(Task::Text(">"));
            tasks.extend(spaced(&error.irritants).filter(|_| alone));
            format!("#<error {}", error.message)
        }
        Stored::String(text) if notation == Notation::Display => text.to_string(),
        Stored::String(text) => literal(DatumKind::String(text.clone())),
        Stored::Bytevector(bytes) => literal(DatumKind::Bytevector(bytes.to_vec())),
        Stored::Record(of, _) if let Stored::RecordType(name) = &memory.store[*of] => format!("#<record {name}>"),
        Stored::RecordType(name) => format!("#<record-type {name}>"),
        Stored::Values(_) => "#<values>".to_owned(),
        Stored::Record(..) | Stored::Variable(..) => "#<object>".to_owned(),
    }
}

fn atom_text(atom: &Value, notation: Notation) -> String {
    match atom {
        Value::Null => "()".to_owned(),
        Value::Unspecified => "#<unspecified>".to_owned(),
        Value::Eof => "#<eof>".to_owned(),
        Value::Boolean(value) => literal(DatumKind::Boolean(*value)),
        Value::Integer(value) => value.to_string(),
        Value::Number(text) => text.to_string(),
        Value::Port { is_input, .. } => format!("#<{}-port>", if *is_input { "input" } else { "output" }),
        Value::Char(value) if notation == Notation::Display => value.to_string(),
        Value::Char(value) => literal(DatumKind::Char(*value)),
        Value::Symbol(name) if notation == Notation::Display => name.to_string(),
        Value::Symbol(name) => {
            let text: String = literal(DatumKind::Symbol(name.clone()));
            if text == **name && is_doubtful(name) { format!("|{}|", name.replace('\\', "\\\\")) } else { text }
        }
        _ => "#<procedure>".to_owned(),
    }
}

/// A name that our reader takes without bars but another might not, such as `1+`. The runtime gives it bars.
fn is_doubtful(name: &str) -> bool {
    let unsigned: &str = name.strip_prefix(['+', '-']).unwrap_or(name);
    let is_signed = |start: &str| unsigned.len() < name.len() && unsigned.to_ascii_lowercase().starts_with(start);
    unsigned.strip_prefix('.').unwrap_or(unsigned).starts_with(|first: char| first.is_ascii_digit())
        || is_signed("inf.")
        || is_signed("nan.")
        || name.contains(['\'', ',', '`', '\\', '{', '}'])
}

fn literal(kind: DatumKind) -> String {
    Datum { kind, span: Span::default() }.to_string()
}
