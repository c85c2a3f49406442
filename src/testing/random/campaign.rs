//! Runs ranges of random programs, counts how they end, and shrinks each one on which two runs differ.

use super::{Language, cost, outside, program, shrink};
use crate::check::Observation;
use crate::check::{Checker, Report, Verdict};
use crate::cps::Style;
use crate::ml::eval::Outcome;
use crate::testing::script::Script;
use crate::toolchain::Compiler;
use std::fmt;
use std::io::empty;
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

/// A campaign stops at this many finds, which most likely have one cause.
const MOST_FINDS: usize = 8;

/// One program in this many is checked in full: in every style, and against Theorem 5.1 at some of its steps.
const FULL_CHECKS: u64 = 10;
const SIMULATED_STEPS: u64 = 12;

/// How many smaller programs are tried for a find, where a try is quick and where it starts a compiler.
const QUICK_ATTEMPTS: usize = 4000;
const SLOW_ATTEMPTS: usize = 150;

/// The styles of successive batches for a real back end, with the number of programs in each. The optimiser has the
/// most to get wrong, and the text of the naive styles is long.
const BATCHES: [(Style, usize); 8] = [
    (Style::Selective, 8),
    (Style::Brack, 4),
    (Style::Plotkin, 3),
    (Style::OnePass, 15),
    (Style::Selective, 15),
    (Style::Selective, 15),
    (Style::Selective, 20),
    (Style::Selective, 20),
];

const PEER_BATCH: usize = 100;

#[derive(Default)]
pub struct Tally {
    pub programs: u64,
    /// By how their runs end. The others reach the step limit.
    pub values: u64,
    pub errors: u64,
    /// The number that the machine ran to the end, and of the steps at which Theorem 5.1 was tested.
    pub on_machine: u64,
    pub simulated: u64,
    pub finds: usize,
}

impl Tally {
    fn count(&mut self, run: Option<&Observation>) {
        self.programs += 1;
        match run.map(|run| &run.end) {
            Some(Outcome::Exit(0)) => self.values += 1,
            Some(Outcome::Exit(_)) => self.errors += 1,
            _ => {}
        }
    }

    /// Shrinks a program on which `difference` has something to say, and prints it under that as a comment.
    fn add_find(&mut self, origin: &str, text: &str, attempts: usize, difference: impl Fn(&str) -> Option<String>) {
        let small: String = shrink(text, attempts, |candidate| difference(candidate).is_some());
        let (text, said) = difference(&small).map_or_else(|| (text, difference(text)), |said| (&small, Some(said)));
        let said: String = said.unwrap_or_default().lines().take(20).map(|line| format!("; {line}\n")).collect();
        println!("; FOUND with {origin}\n{said}{text}");
        self.finds += 1;
    }

    fn goes_on(&self) -> bool {
        self.finds < MOST_FINDS
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let share = |count: u64| 100.0 * count as f64 / self.programs.max(1) as f64;
        let (values, errors) = (share(self.values), share(self.errors));
        write!(out, "{} programs, {values:.1}% end in a value and {errors:.1}% in an error", self.programs)?;
        if self.on_machine > 0 {
            write!(out, "; {} ran on the machine, with {} steps simulated", self.on_machine, self.simulated)?;
        }
        write!(out, "; {} finds", self.finds)
    }
}

/// One program in four keeps to the paper's language.
pub fn mixed(seed: u64) -> String {
    program(seed, if seed.is_multiple_of(4) { Language::Paper } else { Language::Wide })
}

/// The styles in which the program of a seed is run. The optimiser has the most to get wrong, so it gets them all.
fn styles(seed: u64) -> Vec<Style> {
    if seed.is_multiple_of(FULL_CHECKS) {
        Style::ALL.into()
    } else {
        vec![Style::ALL[seed as usize % 3], Style::Selective]
    }
}

/// The report on a program, with a panic of the compiler as an error. `None` if the text is not a program.
fn check(text: &str, seed: u64, sample: u64) -> Option<Result<Report, String>> {
    let script: Script = Script::closed(text).ok()?;
    let checker = Checker { styles: styles(seed), ..script.checker(sample) };
    Some(catching(|| checker.check(&mut empty())))
}

/// What `work` gives, or the message of its panic.
fn catching<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|panic| {
        let message = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        format!("panic: {}", message.unwrap_or_default())
    })
}

/// What is wrong. An earlier style makes more calls, so one that does not end when the first does is in a loop.
fn complaint(checked: &Result<Report, String>) -> Option<String> {
    let Ok(report) = checked else { return checked.as_ref().err().cloned() };
    let first_ended: bool = report.styles.first().is_some_and(|(_, run)| !run.was_cut());
    let is_wrong: bool = match report.verdict() {
        Verdict::Agree => false,
        Verdict::Differ => true,
        Verdict::Inconclusive => first_ended,
    };
    is_wrong.then(|| report.to_string())
}

/// Checks each program on the machine and on the embedded evaluator.
pub fn embedded(seeds: Range<u64>) -> Tally {
    let mut tally: Tally = Tally::default();
    for seed in seeds {
        let (text, sample) = (mixed(seed), if seed.is_multiple_of(FULL_CHECKS) { SIMULATED_STEPS } else { 0 });
        let checked =
            check(&text, seed, sample).unwrap_or_else(|| panic!("{text}\n{}", Script::closed(&text).err().unwrap()));
        tally.count(checked.as_ref().ok().and_then(Report::reference).map(|reference| reference.1));
        if let Ok(Report { simulation: Some(Ok(coverage)), .. }) = &checked {
            tally.on_machine += 1;
            tally.simulated += coverage.checked;
        }
        if complaint(&checked).is_some() {
            // Shrinking is far quicker without the simulation, if the styles alone show the fault.
            let sample: u64 = if check(&text, seed, 0).as_ref().and_then(complaint).is_some() { 0 } else { sample };
            tally.add_find(&format!("seed {seed}"), &text, QUICK_ATTEMPTS, |text| {
                complaint(&check(text, seed, sample)?)
            });
        }
        if !tally.goes_on() {
            break;
        }
    }
    tally
}

/// Compares the meaning and the cost of each program under `-O` with those under `one-pass`.
pub fn optimised(seeds: Range<u64>) -> Tally {
    let compare = |text: &str| {
        let script: Script = Script::closed(text).ok()?;
        Some(catching(|| cost::compare(&script, Style::OnePass, Style::Selective)))
    };
    let difference =
        |compared: Result<(Observation, Option<String>), String>| compared.map_or_else(Some, |both| both.1);
    let mut tally: Tally = Tally::default();
    for seed in seeds {
        let text: String = program(seed, Language::Wide);
        let compared = compare(&text).unwrap_or_else(|| panic!("{text}\n{}", Script::closed(&text).err().unwrap()));
        tally.count(compared.as_ref().ok().map(|both| &both.0));
        if difference(compared).is_some() {
            tally.add_find(&format!("wide seed {seed}"), &text, QUICK_ATTEMPTS, |text| difference(compare(text)?));
        }
        if !tally.goes_on() {
            break;
        }
    }
    tally
}

/// What the program does in the `brack` style on the embedded evaluator, if it is a program and it ends.
fn expected(text: &str) -> Option<Observation> {
    let script: Script = Script::closed(text).ok()?;
    Some(script.checker(0).run(Style::Brack, &mut empty())).filter(|run| !run.was_cut())
}

/// Runs `count` programs that end, from this seed on, through a real back end. They are joined into batches, in
/// which the last, and no other, ends in an error.
pub fn native(first: u64, count: u64, compiler: &Compiler) -> Tally {
    let mut tally: Tally = Tally::default();
    let mut programs =
        (first..).map(|seed| (seed, mixed(seed))).filter_map(|(seed, text)| Some((seed, expected(&text)?, text)));
    for (style, size) in BATCHES.into_iter().cycle() {
        let size: usize = size.min((count - tally.programs) as usize);
        // Shrinking is slow here, so the first find ends the run.
        if size == 0 || tally.finds > 0 {
            break;
        }
        let mut batch: Vec<(u64, Observation, String)> = Vec::new();
        while batch.len() < size {
            let (seed, run, text) = programs.next().expect("seeds do not run out");
            if (run.end == Outcome::Exit(0)) == (batch.len() + 1 < size) {
                tally.count(Some(&run));
                batch.push((seed, run, text));
            }
        }
        let difference = |text: &str| {
            let (embedded, native) = (expected(text)?, outside::native(&Script::closed(text).ok()?, style, compiler));
            let native: Observation = cost::with_lost_index(native, &embedded);
            (embedded != native).then(|| Observation::contrast([("embedded", &embedded), (style.name(), &native)]))
        };
        // One that has an import would otherwise take the names of a script from those before it.
        let texts = batch.iter().map(|(.., text)| text.as_str());
        let joined: String = std::iter::once("(import (brack script))\n").chain(texts).collect();
        assert!(expected(&joined).is_some(), "the batch from seed {} does not end", batch[0].0);
        if difference(&joined).is_some() {
            match batch.iter().find(|(.., text)| difference(text).is_some()) {
                Some((seed, _, text)) => tally.add_find(&format!("seed {seed}"), text, SLOW_ATTEMPTS, difference),
                None => {
                    tally.add_find(&format!("the batch from seed {}", batch[0].0), &joined, SLOW_ATTEMPTS, difference)
                }
            }
        }
    }
    tally
}

/// Compares portable programs, optimised and on the embedded evaluator, with Chez Scheme.
pub fn against_chez(seeds: Range<u64>, chez: &Path) -> Tally {
    let ours = |text: &str| {
        let run: Observation = Script::closed(text).ok()?.checker(0).run(Style::Selective, &mut empty());
        (!run.was_cut()).then(|| Observation { errors: String::new(), ..run })
    };
    let mut tally: Tally = Tally::default();
    for seeds in Vec::from_iter(seeds).chunks(PEER_BATCH) {
        let programs = seeds.iter().map(|&seed| (seed, program(seed, Language::Portable)));
        let batch: Vec<(u64, Observation, String)> =
            programs.filter_map(|(seed, text)| Some((seed, ours(&text)?, text))).collect();
        let texts: Vec<&str> = batch.iter().map(|(.., text)| text.as_str()).collect();
        for ((seed, run, text), theirs) in batch.iter().zip(outside::peer(&texts, chez)) {
            tally.count(Some(run));
            if *run != theirs && tally.goes_on() {
                // A smaller program must end as this one does, or it would soon do what R7RS leaves open.
                tally.add_find(&format!("portable seed {seed}"), text, SLOW_ATTEMPTS, |text| {
                    let text: String = format!("{text} (newline)");
                    let (small, peer) = (ours(&text)?, outside::peer(&[&text], chez).remove(0));
                    let differs: bool = small != peer && (&small.end, &peer.end) == (&run.end, &theirs.end);
                    differs.then(|| Observation::contrast([("ours", &small), ("Chez", &peer)]))
                });
            }
        }
    }
    tally
}
