//! Programs with their expected output, run in every style on every back end.

use super::{Backend, Ran, STYLES, announce, setting};
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

/// ML compilers are hungry: however many tests run at once, only this many programs do.
const WORKERS: usize = 2;

/// The status of a program that dies of an uncaught error.
const DIED: i32 = 70;

pub struct Case {
    pub path: PathBuf,
    pub stdin: Vec<u8>,
    pub stdout: String,
    /// If the program must die: lines that its standard error contains.
    pub error: Option<String>,
}

impl Case {
    /// A program that reads nothing and succeeds.
    pub fn new(path: PathBuf, stdout: &str) -> Case {
        Case { path, stdin: Vec::new(), stdout: stdout.to_owned(), error: None }
    }

    /// NAME.scm with its NAME.out, NAME.in and NAME.err. Without .out and .err it is no program of its own.
    pub fn load(path: &Path) -> Option<Case> {
        let [stdout, error] = ["out", "err"].map(|extension| fs::read_to_string(path.with_extension(extension)).ok());
        (stdout.is_some() || error.is_some()).then(|| Case {
            path: path.to_path_buf(),
            stdin: fs::read(path.with_extension("in")).unwrap_or_default(),
            stdout: stdout.unwrap_or_default(),
            error,
        })
    }

    fn judge(&self, ran: &Ran) -> Result<(), String> {
        let status: i32 = if self.error.is_some() { DIED } else { 0 };
        let missing = self.error.iter().flat_map(|error| error.lines()).find(|line| !ran.stderr.contains(line));
        let fault: String = if ran.stdout != self.stdout {
            first_difference(&self.stdout, &ran.stdout)
        } else if ran.status != status {
            format!("expected status {status}")
        } else if let Some(line) = missing {
            format!("standard error lacks {line:?}")
        } else {
            return Ok(());
        };
        Err(format!("{fault}\nstatus {}; standard error: {}", ran.status, ran.stderr))
    }
}

fn first_difference(expected: &str, got: &str) -> String {
    let same = expected.split('\n').zip(got.split('\n')).take_while(|(one, other)| one == other).count();
    let [expected, got] = [expected, got].map(|text| text.split('\n').nth(same));
    format!("line {} of the output:\n  expected {expected:?}\n  got      {got:?}", same + 1)
}

/// Runs each case in each style on those of `backends` that are present, and fails with all that differ.
pub fn check_cases(cases: &[Case], styles: &[&str], backends: &[Backend]) {
    let allows = |variable: &str, test: &dyn Fn(&str) -> bool| {
        setting(variable).is_none_or(|items| items.iter().any(|item| test(item)))
    };
    let cases = cases.iter().filter(|case| allows("BRACK_ONLY", &|part| case.path.to_string_lossy().contains(part)));
    let styles = styles.iter().copied().filter(|style| allows("BRACK_STYLES", &|name| name == *style));
    let (cases, styles): (Vec<&Case>, Vec<&str>) = (cases.collect(), styles.collect());
    assert!(styles.iter().all(|style| STYLES.contains(style)));
    let mut failures: Vec<String> = Vec::new();
    let mut summary: Vec<String> = Vec::new();
    for backend in Backend::present(backends) {
        // SML/NJ only shows that the text is portable, so its programs take the styles in turn.
        let in_turn = |index: usize, turn: usize| backend != Backend::SmlNj || index % styles.len() == turn;
        let mut jobs: Vec<(&Case, &str)> = Vec::new();
        for (index, case) in cases.iter().enumerate() {
            let turns = styles.iter().enumerate().filter(|(turn, _)| in_turn(index, *turn));
            jobs.extend(turns.map(|(_, style)| (*case, *style)));
        }
        let failed: Vec<String> = in_parallel(&jobs, |(case, style)| {
            let verdict = backend.run(&case.path, style, &case.stdin).and_then(|ran| case.judge(&ran));
            verdict.map_err(|why| format!("{} in {style} on {}: {why:.2000}", case.path.display(), backend.name()))
        });
        summary.push(format!("{} of {} on {}", jobs.len() - failed.len(), jobs.len(), backend.name()));
        failures.extend(failed);
    }
    announce(&format!("{}: runs that passed: {}", std::thread::current().name().unwrap_or(""), summary.join(", ")));
    assert!(failures.is_empty(), "{} runs failed:\n\n{}", failures.len(), failures.join("\n\n"));
}

/// Does heavy jobs, a few at a time, and gives the errors.
pub fn in_parallel<T: Sync>(jobs: &[T], work: impl Fn(&T) -> Result<(), String> + Sync) -> Vec<String> {
    static TURN: Mutex<()> = Mutex::new(());
    let _turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
    let queue = Mutex::new(jobs.iter());
    let next = || queue.lock().unwrap().next();
    let worker = || std::iter::from_fn(next).filter_map(|job| work(job).err()).collect::<Vec<String>>();
    std::thread::scope(|scope| {
        [(); WORKERS].map(|()| scope.spawn(worker)).into_iter().flat_map(|thread| thread.join().unwrap()).collect()
    })
}
