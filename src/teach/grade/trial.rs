//! Runs the source's top level on the machine, over each version of its procedures, and compares what the calls give.

use super::pairing::Pairing;
use super::{Text, harness};
use crate::core::{Clause, Expr, ExprKind, Program};
use crate::diagnostic::Diagnostic;
use crate::machine::{Control, Ending, Machine, Stored, Value};
use crate::span::Sources;
use crate::teach::notation::sketch::clipped;
use rustc_hash::FxHashMap;

/// The answer may take this many steps for each of the source's, and some to spare.
const SLOWNESS: u64 = 50;
const SPARE_STEPS: u64 = 1_000_000;

/// A value or an output is compared up to so many bytes, and shown up to so many characters.
const MOST_COMPARED: usize = 1 << 20;
const MOST_SHOWN: usize = 200;

/// Expands the text of a program, and gives its warnings too.
pub type Expand<'a> = dyn Fn(&str) -> Result<(Program, Vec<Diagnostic>), Vec<Diagnostic>> + 'a;

/// The first call on which the two differ, and what each does, as in "the source gives 6".
pub struct Difference {
    pub call: String,
    /// As it follows the call in a sentence.
    pub place: String,
    pub source: String,
    pub answer: String,
}

#[derive(Clone, PartialEq, Eq)]
enum Event {
    /// The line of the source, and the call.
    Call(String, String),
    Gives(String),
    Writes(String),
    Drops(String),
    Fails(String),
    Ends,
    RunsOn,
}

impl Event {
    fn words(&self) -> String {
        let shown = |text: &str| clipped(text, MOST_SHOWN);
        match self {
            Event::Call(_, call) => format!("calls {}", shown(call)),
            Event::Gives(value) => format!("gives {}", shown(value)),
            Event::Writes(text) => format!("writes {}", shown(&format!("{text:?}"))),
            Event::Drops(value) => format!("returns {} without calling its continuation", shown(value)),
            Event::Fails(why) => format!("fails: {}", shown(why)),
            Event::Ends => "ends".to_owned(),
            Event::RunsOn => "does not finish".to_owned(),
        }
    }
}

/// The source's run.
pub struct Trial {
    events: Vec<Event>,
    steps: u64,
}

impl Trial {
    pub fn of_source(
        source: Text<'_>,
        pairing: &Pairing<'_>,
        expand: &Expand<'_>,
        limit: u64,
    ) -> Result<Trial, String> {
        let (program, _) = expand(&harness::program(source, None, pairing))
            .map_err(|errors| format!("the source's top level cannot be tried: {}", errors[0].message))?;
        let (events, steps, lacks) = run(&program, limit);
        match (lacks, events.last()) {
            (Some(what), _) => Err(format!("the source cannot be run: the machine lacks {what}")),
            (_, Some(Event::RunsOn)) => {
                Err(format!("the source does not finish in {limit} steps\nhint: --steps N allows more"))
            }
            _ if events.iter().any(|event| matches!(event, Event::Call(..))) => Ok(Trial { events, steps }),
            _ => Err("the source calls none of its procedures, so there is nothing to try the answer on\n\
                      hint: add calls such as (fact 5) after its definitions"
                .to_owned()),
        }
    }

    /// The number of calls on which the answer agrees, up to its first difference.
    pub fn compare(
        &self,
        source: Text<'_>,
        answer: Text<'_>,
        pairing: &Pairing<'_>,
        expand: &Expand<'_>,
    ) -> (usize, Option<Difference>) {
        let events: Vec<Event> = match expand(&harness::program(source, Some(answer), pairing)) {
            Ok((program, _)) => run(&program, self.steps * SLOWNESS + SPARE_STEPS).0,
            Err(errors) => vec![Event::Fails(errors[0].message.clone())],
        };
        let (mut open, mut agreed): (Vec<(&String, &String)>, usize) = (Vec::new(), 0);
        for (expected, got) in self.events.iter().zip(&events) {
            match expected {
                _ if expected != got => {
                    let (call, place): (String, String) = match open.last() {
                        Some((line, call)) => (clipped(call, MOST_SHOWN), format!(", on line {line} of the source")),
                        None => ("the top level".to_owned(), String::new()),
                    };
                    return (agreed, Some(Difference { call, place, source: expected.words(), answer: got.words() }));
                }
                Event::Call(line, call) => open.push((line, call)),
                Event::Gives(_) => agreed += usize::from(open.pop().is_some()),
                _ => {}
            }
        }
        // A call that raises or throws has agreed too.
        (agreed + open.len(), None)
    }
}

/// What a program of the harness does, the steps that it takes, and what the machine lacks for it.
fn run(program: &Program, limit: u64) -> (Vec<Event>, u64, Option<String>) {
    let mut watched: FxHashMap<*const Expr, (&str, &Clause)> = FxHashMap::default();
    program.body.for_each_node(|expr| {
        if let ExprKind::Lambda(lambda) = &expr.kind
            && let (Some(name), [clause]) =
                (lambda.name.as_ref().and_then(|name| name.strip_prefix("grade:")), &lambda.clauses[..])
        {
            watched.insert(&clause.body, (name, clause));
        }
    });
    let (mut machine, mut events, mut steps): (Machine, Vec<Event>, u64) = (Machine::new(program), Vec::new(), 0);
    let flush = |machine: &mut Machine, events: &mut Vec<Event>| {
        events.extend(Some(machine.take_output()).filter(|text| !text.is_empty()).map(Event::Writes));
    };
    while steps < limit && machine.step().is_some() {
        steps += 1;
        let &Control::Eval(expr, env) = machine.control() else { continue };
        let Some(&(name, clause)) = watched.get(&std::ptr::from_ref(expr)) else { continue };
        flush(&mut machine, &mut events);
        let argument = |var| match &machine.memory().store[machine.memory().lookup(env, var)?] {
            Stored::Variable(_, value) => value.clone(),
            _ => None,
        };
        let arguments: Vec<Value> = clause.formals.vars().filter_map(argument).collect();
        let written = |value| machine.abridged(value, MOST_COMPARED);
        match (name, &arguments[..]) {
            ("call", [line, name, list]) => events.push(Event::Call(written(line), call(&machine, name, list))),
            ("result", [value]) => events.push(Event::Gives(written(value))),
            ("dropped", [value]) => return ([events, vec![Event::Drops(written(value))]].concat(), steps, None),
            _ => {}
        }
    }
    let (end, lacks): (Event, Option<String>) = match machine.ending() {
        None => (Event::RunsOn, None),
        Some(Ending::Value(_) | Ending::Exit(0)) => (Event::Ends, None),
        Some(Ending::Exit(status)) => (Event::Fails(format!("it exits with status {status}")), None),
        Some(Ending::Uncaught(object)) => {
            let report: String = machine.report(object, &Sources::default());
            (Event::Fails(report.trim_start_matches("Error: ").trim_end().to_owned()), None)
        }
        Some(Ending::Lacks(what)) => (Event::Fails(format!("the machine lacks {what}")), Some(what.clone())),
    };
    if end != Event::RunsOn {
        flush(&mut machine, &mut events);
    }
    events.push(end);
    (events, steps, lacks)
}

/// A call as it would be written. The `name` of a procedure that a call gave is that call, as a list.
fn call<'p>(machine: &Machine<'p>, name: &Value<'p>, arguments: &Value<'p>) -> String {
    let operator: String = match machine.memory().pair(name) {
        Some((name, arguments)) => crate::deep::deep(|| call(machine, name, arguments)),
        None => machine.written(name),
    };
    let argument = |value: &Value<'p>| {
        let needs_quote: bool =
            matches!(value, Value::Null | Value::Symbol(_)) || machine.memory().pair(value).is_some();
        format!(" {}{}", if needs_quote { "'" } else { "" }, machine.abridged(value, MOST_COMPARED))
    };
    format!("({operator}{})", machine.memory().items(arguments).iter().flatten().map(argument).collect::<String>())
}
