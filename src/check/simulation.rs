//! Theorem 5.1 of the BRACK paper, tested on one run: the ML configurations that are related to the states before
//! and after a step evaluate alike.

use super::Checker;
use super::observation::Observation;
use super::relation::{MOST_NODES, related};
use crate::machine::{Machine, Rule};
use crate::{ml, pipeline};

/// The work that a sample should take, in steps. A check compiles a state, and then evaluates the rest of the run.
const EFFORT: u64 = 20_000_000;
const STEPS_PER_NODE: u64 = 100;
const FEWEST_CHECKS: u64 = 4;
const MOST_CHECKS: u64 = 400;

/// The steps of a run that were found to keep its meaning.
#[derive(Debug)]
pub struct Coverage {
    pub checked: u64,
    /// Steps of the sample whose states could not be mapped, or whose evaluation a limit ended.
    pub skipped: u64,
}

/// A step that changes the meaning of the state.
#[derive(Debug)]
pub struct BadStep {
    /// From 1.
    pub number: u64,
    pub rule: Rule,
    pub before: Observation,
    pub after: Observation,
}

/// The machine, and all that it has written.
struct Run<'p> {
    machine: Machine<'p>,
    stdin: &'p [u8],
    output: String,
    errors: String,
    steps: u64,
    last_rule: Rule,
}

impl Checker<'_> {
    /// How many steps of a run of this length can be checked in a few seconds, going by the size of three states.
    fn affordable(&self, length: u64, stdin: &[u8]) -> u64 {
        let mut run: Run = self.start(stdin);
        let sizes = [0, length / 2, length - length / 8 - 1].map(|state| {
            run.go_to(state);
            related(self.program, &run.machine).map_or(MOST_NODES, |program| program.body.size()) as u64
        });
        let cost: u64 = length + STEPS_PER_NODE * sizes.into_iter().max().unwrap_or_default();
        (EFFORT / cost).clamp(FEWEST_CHECKS, MOST_CHECKS)
    }

    /// Checks evenly spaced steps of a run of `length` steps, the first and the last among them.
    pub(super) fn simulate(&self, length: u64, stdin: &[u8]) -> Result<Coverage, Box<BadStep>> {
        let count: u64 = self.sample.unwrap_or_else(|| self.affordable(length, stdin)).min(length);
        let mut coverage = Coverage { checked: 0, skipped: 0 };
        let mut run: Run = self.start(stdin);
        let mut latest: Option<(u64, Observation)> = None;
        for index in 0..count {
            let from: u64 = (u128::from(index) * u128::from(length - 1) / u128::from((count - 1).max(1))) as u64;
            for state in [from, from + 1] {
                if latest.as_ref().is_some_and(|(known, _)| *known == state) {
                    continue;
                }
                let Some(meaning) = self.meaning_at(&mut run, state) else { break };
                match latest.replace((state, meaning.clone())) {
                    Some(earlier) if earlier.1 != meaning => return Err(self.bisect(earlier, (state, meaning), stdin)),
                    _ => {}
                }
            }
            let is_checked: bool = latest.as_ref().is_some_and(|(known, _)| *known == from + 1);
            *(if is_checked { &mut coverage.checked } else { &mut coverage.skipped }) += 1;
        }
        Ok(coverage)
    }

    /// Narrows two states that evaluate differently down to neighbours.
    fn bisect(&self, mut early: (u64, Observation), mut late: (u64, Observation), stdin: &[u8]) -> Box<BadStep> {
        while late.0 > early.0 + 1 {
            let middle: u64 = early.0.midpoint(late.0);
            match self.meaning_at(&mut self.start(stdin), middle) {
                Some(meaning) if meaning != early.1 => late = (middle, meaning),
                _ => early.0 = middle,
            }
        }
        let mut run: Run = self.start(stdin);
        run.go_to(late.0);
        Box::new(BadStep { number: late.0, rule: run.last_rule, before: early.1, after: late.1 })
    }

    fn start<'r>(&'r self, stdin: &'r [u8]) -> Run<'r> {
        Run {
            machine: self.machine(stdin),
            stdin,
            output: String::new(),
            errors: String::new(),
            steps: 0,
            last_rule: Rule::Halt,
        }
    }

    /// What the state after this many steps evaluates to in ML, with the output so far. A final state is its result.
    fn meaning_at(&self, run: &mut Run, state: u64) -> Option<Observation> {
        run.go_to(state);
        if run.machine.ending().is_some() {
            return Observation::of_machine(&run.machine, &run.output, &run.errors, self.sources).ok();
        }
        let lowered: ml::Program = (self.lower_brack)(related(self.program, &run.machine)?, self.sources);
        let linked: ml::Linked = pipeline::link(lowered, ml::Platform::Embedded);
        let output: Vec<u8> = run.output.clone().into();
        Some(Observation::of_ml(&linked, output, &mut { run.stdin }, self.calls(), self.sources))
            .filter(|meaning| !meaning.was_cut())
    }
}

impl Run<'_> {
    fn go_to(&mut self, state: u64) {
        while self.steps < state
            && let Some(rule) = self.machine.step()
        {
            (self.steps, self.last_rule) = (self.steps + 1, rule);
        }
        self.output += &self.machine.take_output();
        self.errors += &self.machine.take_errors();
    }
}
