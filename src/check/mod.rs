//! Tests that one program means the same on the CESK machine and in every style.

mod observation;
mod relation;
mod simulation;

pub use observation::{DIED, Observation};

use crate::cps::{self, Style};
use crate::machine::{Machine, World};
use crate::ml::eval::Outcome;
use crate::span::Sources;
use crate::{core, lower, ml, pipeline, term};
use observation::{Replay, arguments};
use simulation::{BadStep, Coverage};
use std::fmt;
use std::io::Read;

/// A run of the ML evaluator may make this many calls for each step that the machine may take, and some to spare.
const CALLS_PER_STEP: u64 = 20;
const SPARE_CALLS: u64 = 1_000_000;

/// What the machine may ask of the runtime, for each step that it may take and to spare: see [`World::budget`].
const BYTES_PER_STEP: u64 = 1;
const SPARE_BYTES: u64 = 1_000_000;

pub struct Checker<'p> {
    pub program: &'p core::Program,
    pub sources: &'p Sources,
    /// The most steps of the machine.
    pub steps: u64,
    pub styles: Vec<Style>,
    /// How many steps to check against Theorem 5.1; by default, as many as take a few seconds.
    pub sample: Option<u64>,
    /// The rest of the `brack` compiler, for the whole program and for the states of the machine.
    pub lower_brack: fn(term::Program, &Sources) -> ml::Program,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Agree,
    Differ,
    /// A limit ended a run.
    Inconclusive,
}

pub struct Report {
    pub steps: u64,
    /// The machine's run, or what the machine lacks.
    pub machine: Result<Observation, String>,
    /// Absent unless the machine's run ended, and did not read the clock.
    pub simulation: Option<Result<Coverage, Box<BadStep>>>,
    /// Empty if the step limit ended the machine's run.
    pub styles: Vec<(Style, Observation)>,
}

impl<'p> Checker<'p> {
    pub fn new(program: &'p core::Program, sources: &'p Sources, steps: u64) -> Checker<'p> {
        let lower_brack = |program: term::Program, sources: &Sources| lower::naive::lower(&program, sources);
        Checker { program, sources, steps, styles: Style::ALL.into(), sample: None, lower_brack }
    }

    /// Every run that reads its standard input sees the same `stdin`.
    pub fn check(&self, stdin: &mut dyn Read) -> Report {
        let mut stdin: Replay = Replay::new(stdin);
        let (steps, machine, is_repeatable) = self.run_machine(&mut stdin);
        if machine.as_ref().is_ok_and(Observation::was_cut) {
            return Report { steps, machine, simulation: None, styles: Vec::new() };
        }
        let styles = self.styles.iter().map(|&style| (style, self.run(style, stdin.rewound()))).collect();
        let simulation = (machine.is_ok() && is_repeatable).then(|| self.simulate(steps, stdin.seen()));
        Report { steps, simulation, machine, styles }
    }

    /// The number of steps, the run, and whether another run would be the same.
    pub fn run_machine(&self, stdin: &mut dyn Read) -> (u64, Result<Observation, String>, bool) {
        let mut machine: Machine = self.machine(stdin);
        let steps: u64 = (0..self.steps).take_while(|_| machine.step().is_some()).count() as u64;
        let (output, errors) = (machine.take_output(), machine.take_errors());
        let run: Result<Observation, String> = Observation::of_machine(&machine, &output, &errors, self.sources);
        // The styles can still be compared with each other, as they are when the runtime's budget ends the run.
        if machine.ending().is_none() && machine.has_used_runtime() {
            return (steps, Err(format!("time for over {steps} steps")), false);
        }
        (steps, run, !machine.has_read_clock())
    }

    fn machine<'m>(&self, stdin: impl Read + 'm) -> Machine<'m>
    where
        'p: 'm,
    {
        let budget: u64 = self.steps.saturating_mul(BYTES_PER_STEP).saturating_add(SPARE_BYTES);
        Machine::in_world(self.program, World { stdin: Box::new(stdin), args: arguments(self.sources), budget })
    }

    pub fn run(&self, style: Style, stdin: &mut dyn Read) -> Observation {
        let platform = ml::Platform::Embedded;
        let linked: ml::Linked = match style {
            Style::Brack => {
                pipeline::link((self.lower_brack)(cps::brack::transform(self.program), self.sources), platform)
            }
            _ => pipeline::compile(self.program, self.sources, style, platform),
        };
        Observation::of_ml(&linked, Vec::new(), stdin, self.calls(), self.sources)
    }

    fn calls(&self) -> u64 {
        self.steps.saturating_mul(CALLS_PER_STEP).saturating_add(SPARE_CALLS)
    }
}

impl Report {
    /// The run that the others are compared with: the machine's, or else that of the first style that ended.
    pub fn reference(&self) -> Option<(&str, &Observation)> {
        let styles = self.styles.iter().map(|(style, run)| (style.name(), run));
        self.machine.iter().map(|run| ("machine", run)).chain(styles).find(|(_, run)| !run.was_cut())
    }

    pub fn first_wrong_style(&self) -> Option<&(Style, Observation)> {
        let (_, reference) = self.reference()?;
        let is_wrong = |run: &Observation| matches!(run.end, Outcome::Stuck(_)) || !run.was_cut() && run != reference;
        self.styles.iter().find(|(_, run)| is_wrong(run))
    }

    pub fn verdict(&self) -> Verdict {
        if matches!(self.simulation, Some(Err(_))) || self.first_wrong_style().is_some() {
            Verdict::Differ
        } else if self.styles.is_empty() || self.styles.iter().any(|(_, run)| run.was_cut()) {
            Verdict::Inconclusive
        } else {
            Verdict::Agree
        }
    }

    fn write_simulation(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match &self.simulation {
            None => Ok(()),
            Some(Ok(Coverage { checked, .. })) if *checked == self.steps => {
                writeln!(out, "Theorem 5.1: holds at each of the {checked} steps")
            }
            Some(Ok(Coverage { checked, skipped })) => {
                write!(out, "Theorem 5.1: holds at a sample of {checked} of the {} steps, evenly spaced", self.steps)?;
                if *skipped > 0 {
                    write!(out, "; at {skipped} more the state was too large to check, or had a port")?;
                }
                writeln!(out)
            }
            Some(Err(step)) => {
                writeln!(out, "Theorem 5.1: fails at step {}, by the rule `{}`:", step.number, step.rule.name())?;
                writeln!(out, "  {}", step.rule.transition())?;
                writeln!(
                    out,
                    "{}",
                    Observation::contrast([("from before it", &step.before), ("from after it", &step.after)])
                )
            }
        }
    }

    fn write_styles(&self, out: &mut fmt::Formatter) -> fmt::Result {
        if let (Some(reference), Some((style, run))) = (self.reference(), self.first_wrong_style()) {
            writeln!(out, "{}: not the same as {}:", style.name(), reference.0)?;
            return writeln!(out, "{}", Observation::contrast([reference, (style.name(), run)]));
        }
        self.styles.iter().try_for_each(|(style, run)| {
            writeln!(out, "{}: writes {} bytes, and ends with {}", style.name(), run.output.len(), run.ending())
        })
    }
}

impl fmt::Display for Report {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let (steps, styles) = (self.steps, self.styles.len());
        match &self.machine {
            Ok(run) => writeln!(
                out,
                "machine: takes {steps} steps, writes {} bytes, and ends with {}",
                run.output.len(),
                run.ending()
            )?,
            Err(what) => writeln!(out, "machine: lacks {what}, so the styles are compared only with each other")?,
        }
        self.write_simulation(out)?;
        self.write_styles(out)?;
        let claim: &str = "(a test of one program, not a proof)";
        match (self.verdict(), &self.simulation) {
            (Verdict::Agree, Some(Ok(Coverage { checked, .. }))) => {
                writeln!(out, "the machine and {styles} styles agree, with {checked} of {steps} steps checked {claim}")
            }
            (Verdict::Agree, _) => writeln!(out, "{styles} styles agree with each other, with 0 steps checked {claim}"),
            (Verdict::Differ, Some(Err(step))) => writeln!(out, "the meanings differ, first at step {}", step.number),
            (Verdict::Differ, _) => writeln!(out, "the meanings differ"),
            (Verdict::Inconclusive, _) => {
                writeln!(out, "inconclusive: a limit ended a run; --steps N raises the step limit")
            }
        }
    }
}
