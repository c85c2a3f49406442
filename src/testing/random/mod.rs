//! Random programs, for tests only: a few hundred in every run, and many more from scripts/campaign.sh.

mod campaign;
mod cost;
mod generate;
mod grammar;
mod outside;
mod shrink;

pub use campaign::mixed;
pub use generate::{Language, program};
pub use shrink::shrink;

use crate::deep::with_large_stack;
use crate::toolchain::Backend;
use campaign::Tally;
use std::collections::BTreeSet;
use std::io::Write;
use std::sync::Mutex;

/// Runs a campaign on `place`, or says that its tool is not there. That fails if `BRACK_REQUIRE` names the place.
fn run(place: &str, first: u64, count: u64) -> Option<Tally> {
    let native = |backend: Backend| outside::compiler(backend).map(|tool| campaign::native(first, count, &tool));
    let tally = with_large_stack(|| match place {
        "embedded" => Ok(campaign::embedded(first..first + count)),
        "optimised" => Ok(campaign::optimised(first..first + count)),
        "cake" => native(Backend::Cake),
        "polyml" => native(Backend::Polyml),
        "chez" => outside::chez().map(|chez| campaign::against_chez(first..first + count, &chez)),
        _ => panic!("{place} is not one of embedded, optimised, cake, polyml and chez"),
    });
    // Standard error itself, because the test runner hides what a test that passes prints.
    let say = |line: String| std::io::stderr().write_all(format!("\n{line}\n").as_bytes()).unwrap();
    match tally.unwrap() {
        Ok(tally) => {
            say(format!("{place}, from seed {first}: {tally}"));
            assert_eq!(tally.finds, 0, "the finds are on standard output");
            Some(tally)
        }
        Err(why) => {
            let required: String = std::env::var("BRACK_REQUIRE").unwrap_or_default();
            assert!(!required.split(',').any(|name| name == place), "{place} is required by BRACK_REQUIRE: {why}");
            say(format!("NOT RUN on {place} ({}): random programs", why.lines().next().unwrap_or_default()));
            None
        }
    }
}

#[test]
fn random_programs_mean_the_same_on_the_machine_and_in_the_styles() {
    let tally: Tally = run("embedded", 0, 300).unwrap();
    assert!(tally.values > 225 && tally.errors > 5 && tally.on_machine > 150 && tally.simulated > 150, "{tally}");
}

#[test]
fn random_programs_cost_no_more_when_they_are_optimised() {
    let tally: Tally = run("optimised", 0, 300).unwrap();
    assert!(tally.values > 225, "{tally}");
}

#[test]
fn random_programs_mean_the_same_on_chez_scheme() {
    run("chez", 0, 100);
}

#[test]
fn random_programs_mean_the_same_on_the_real_back_ends() {
    run("polyml", 0, 30);
    run("cake", 0, 8);
}

#[test]
fn a_seed_gives_one_program() {
    assert_eq!(program(7, Language::Wide), program(7, Language::Wide));
    assert_ne!(program(7, Language::Wide), program(8, Language::Wide));
}

#[test]
fn shrinking_keeps_only_what_fails() {
    let text: &str = "(define (f x) (if x (list 1 (car bad) 3) 2)) (write (f 1))";
    assert_eq!(shrink(text, 1000, |candidate| candidate.contains("(car bad)")), "(car bad)\n");
}

#[test]
#[ignore = "scripts/campaign.sh runs it, with CAMPAIGN set to PLACE:COUNT:FIRST_SEED"]
fn long_campaign() {
    let setting: String = std::env::var("CAMPAIGN").expect("CAMPAIGN is set");
    let [place, count, first] = setting.split(':').collect::<Vec<&str>>()[..] else { panic!("bad CAMPAIGN {setting}") };
    let (count, first) = (count.parse().expect("a count"), first.parse().expect("a seed"));
    if place == "print" {
        return (first..first + count).for_each(|seed| println!("; seed {seed}\n{}", campaign::mixed(seed)));
    }
    // A panic of the compiler comes again with each try at shrinking its program, so it is shown only once.
    let shown: Mutex<BTreeSet<String>> = Mutex::default();
    std::panic::set_hook(Box::new(move |panic| {
        if shown.lock().unwrap().insert(format!("{:?}", panic.location())) {
            eprintln!("{panic}");
        }
    }));
    assert!(run(place, first, count).is_some(), "{place} was not run");
}
