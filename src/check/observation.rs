//! What can be seen of a run, and how to get it from the machine and from the ML evaluator.

use crate::machine::{Ending, Machine};
use crate::ml::Linked;
use crate::ml::eval::{self, Host, Limits, Outcome};
use crate::span::Sources;
use std::io::{self, Read};

/// The status of a program that dies of an uncaught error.
pub const DIED: u8 = 70;

/// How much of an output is shown on either side of the first difference.
const SHOWN: usize = 60;

/// How many characters, and how many words, of the report of an error are compared.
const COMPARED: usize = 120;
const COMPARED_WORDS: usize = 20;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Observation {
    /// With the value of a script at its end.
    pub output: Vec<u8>,
    /// Standard error, with only what every style says alike of the report of an uncaught error.
    pub errors: String,
    pub end: Outcome,
}

impl Observation {
    pub fn new(output: Vec<u8>, errors: &[u8], end: Outcome, sources: &Sources) -> Observation {
        let mut errors: String = String::from_utf8_lossy(errors).into_owned();
        if end == Outcome::Exit(DIED)
            && let Some(start) = errors.find("Error: ").map(|at| at + "Error: ".len())
        {
            let report: String = without_details(without_origin(&errors[start..], sources));
            errors.replace_range(start.., &report);
        }
        Observation { output, errors, end }
    }

    /// Of a machine that has halted and has written `output` and `errors`; or what it lacks.
    pub fn of_machine(machine: &Machine, output: &str, errors: &str, sources: &Sources) -> Result<Self, String> {
        let (report, end) = match machine.ending() {
            Some(Ending::Value(_)) => (String::new(), Outcome::Exit(0)),
            Some(Ending::Exit(status)) => (String::new(), Outcome::Exit(*status)),
            Some(Ending::Uncaught(object)) => (machine.report(object, sources), Outcome::Exit(DIED)),
            Some(Ending::Lacks(what)) => return Err(what.clone()),
            None => (String::new(), Outcome::OutOfSteps),
        };
        Ok(Observation::new(output.into(), (errors.to_owned() + &report).as_bytes(), end, sources))
    }

    /// Of a run on the embedded evaluator that goes on from `output`.
    pub fn of_ml(linked: &Linked, mut output: Vec<u8>, stdin: &mut dyn Read, calls: u64, sources: &Sources) -> Self {
        let mut errors: Vec<u8> = Vec::new();
        let mut host = Host { stdin, stdout: &mut output, stderr: &mut errors, args: arguments(sources) };
        let end: Outcome = eval::run(linked, &mut host, Limits { steps: Some(calls), ..Limits::default() });
        Observation::new(output, &errors, end, sources)
    }

    /// Whether a limit ended the run.
    pub fn was_cut(&self) -> bool {
        matches!(self.end, Outcome::OutOfSteps | Outcome::OutOfMemory)
    }

    /// How it ended, as in "the run ends with ...".
    pub fn ending(&self) -> String {
        match &self.end {
            Outcome::Exit(0) if self.errors.is_empty() => "a value".to_owned(),
            Outcome::Exit(status) if self.errors.is_empty() => format!("status {status}"),
            Outcome::Exit(status) => format!("status {status} and {:?}", excerpt(self.errors.trim_end().as_bytes(), 0)),
            Outcome::OutOfSteps => "the step limit".to_owned(),
            Outcome::OutOfMemory => "the memory limit".to_owned(),
            Outcome::Stuck(cause) => format!("the ML evaluator stuck ({cause})"),
        }
    }

    /// A line for each of two runs, around the place where their outputs part.
    pub fn contrast(runs: [(&str, &Observation); 2]) -> String {
        let same: usize = runs[0].1.output.iter().zip(&runs[1].1.output).take_while(|(a, b)| a == b).count();
        let width: usize = runs[0].0.len().max(runs[1].0.len());
        let line = |(name, run): (&str, &Observation)| {
            format!("  {name:width$}  writes {:?}, and ends with {}", excerpt(&run.output, same), run.ending())
        };
        runs.map(line).join("\n")
    }
}

/// The command line of every run: the program's name.
pub fn arguments(sources: &Sources) -> Vec<Vec<u8>> {
    sources.files().iter().take(1).map(|file| file.name.clone().into()).collect()
}

fn excerpt(text: &[u8], around: usize) -> String {
    let start: usize = around.saturating_sub(SHOWN);
    let end: usize = text.len().min(start + 2 * SHOWN);
    let dots = |cut: bool| if cut { "…" } else { "" };
    format!("{}{}{}", dots(start > 0), String::from_utf8_lossy(&text[start..end]), dots(end < text.len()))
}

/// `FILE:LINE: who: message` without its first two parts, either of which may be absent.
fn without_origin<'t>(report: &'t str, sources: &Sources) -> &'t str {
    let placeless = sources.files().iter().find_map(|file| {
        let (line, rest) = report.strip_prefix(file.name.as_str())?.strip_prefix(':')?.split_once(": ")?;
        line.parse::<u32>().is_ok().then_some(rest)
    });
    let report: &str = placeless.unwrap_or(report);
    report.split_once(": ").filter(|(who, _)| !who.contains(char::is_whitespace)).map_or(report, |(_, rest)| rest)
}

/// A report without its note and the names of procedures, and no longer than the part that is never cut short.
fn without_details(report: &str) -> String {
    let report: &str = report.split_once("\nnote: ").map_or(report, |(report, _)| report).trim_end();
    let mut parts = report.split("#<procedure");
    let first: String = parts.next().unwrap_or_default().to_owned();
    let nameless: String = parts.fold(first, |text, part| {
        // A name may hold `>`, but no space or bracket follows one that it holds.
        let is_end = |&(at, _): &(usize, &str)| part[at + 1..].chars().next().is_none_or(|next| " )>".contains(next));
        text + "#<procedure" + part.match_indices('>').find(is_end).map_or(">", |(at, _)| &part[at..])
    });
    let start: String = nameless.chars().take(COMPARED).collect();
    start.split(' ').take(COMPARED_WORDS).collect::<Vec<&str>>().join(" ")
}

/// Standard input for several runs: each gets all that earlier ones have read, and then reads on.
pub struct Replay<'a> {
    source: &'a mut dyn Read,
    seen: Vec<u8>,
    position: usize,
}

impl<'a> Replay<'a> {
    pub fn new(source: &'a mut dyn Read) -> Replay<'a> {
        Replay { source, seen: Vec::new(), position: 0 }
    }

    /// All that any run has read.
    pub fn seen(&self) -> &[u8] {
        &self.seen
    }

    pub fn rewound(&mut self) -> &mut Replay<'a> {
        self.position = 0;
        self
    }
}

impl Read for Replay<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.position == self.seen.len() {
            let count: usize = self.source.read(buffer)?;
            self.seen.extend(&buffer[..count]);
        }
        let count: usize = (&self.seen[self.position..]).read(buffer)?;
        self.position += count;
        Ok(count)
    }
}
