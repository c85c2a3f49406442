//! `trace`. The expected steps follow from the rules in section 3 of the BRACK paper.

use crate::support::{BINARY, Ran, brack, run};
use serde_json::{Value, json};
use std::process::Command;

fn steps(source: &str, options: &[&str]) -> Vec<Value> {
    let lines: String = run(brack(&["trace", "--format", "json", "-e", source]).args(options), "").success();
    lines.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

fn with_rule<'s>(steps: &'s [Value], rule: &str) -> Vec<&'s Value> {
    steps.iter().filter(|step| step["rule"] == rule).collect()
}

#[test]
fn a_throw_replaces_the_continuation_with_the_captured_one() {
    let steps: Vec<Value> = steps("(+ (call/cc (lambda (a) (+ (a 1) 2))) 3)", &[]);
    let (capture, throw) = (with_rule(&steps, "call/cc")[0], with_rule(&steps, "throw")[0]);
    assert_eq!((&capture["continuation"], &capture["captured"]), (&json!("(+ [] 3)"), &json!([1])));
    let before: &Value = &steps[throw["step"].as_u64().unwrap() as usize - 1];
    assert_eq!(before["continuation"], "(+ (+ (#<continuation 1> []) 2) 3)");
    assert_eq!(
        (&throw["control"], &throw["continuation"], &throw["thrown"]),
        (&json!("1"), &json!("(+ [] 3)"), &json!(1))
    );
    let last: &Value = steps.last().unwrap();
    assert_eq!((&last["rule"], &last["control"], &last["continuation"]), (&json!("halt"), &json!("4"), &json!("[]")));
}

#[test]
fn a_step_lists_what_changed_in_the_store() {
    let steps: Vec<Value> = steps("(let ((x 1)) (set! x (cons x 2)) (display x))", &[]);
    let changes: Vec<&Value> = steps.iter().flat_map(|step| step["store"].as_array().unwrap()).collect();
    assert_eq!(changes.iter().map(|change| &change["value"]).collect::<Vec<&Value>>(), ["1", "'(1 . 2)", "'(1 . 2)"]);
    assert_eq!((&changes[0]["name"], &changes[0]["location"]), (&changes[2]["name"], &changes[2]["location"]));
    assert_eq!(steps.iter().map(|step| step["output"].as_str().unwrap()).collect::<String>(), "(1 . 2)");
}

#[test]
fn a_library_procedure_is_one_step_unless_asked_for() {
    let brief: Vec<Value> = steps("(reverse '(1 2 3))", &[]);
    assert_eq!(with_rule(&brief, "library").iter().map(|step| &step["control"]).collect::<Vec<&Value>>(), ["'(3 2 1)"]);
    let full: Vec<Value> = steps("(reverse '(1 2 3))", &["--library"]);
    assert!(with_rule(&full, "library").is_empty() && full.len() > 3 * brief.len());
    let mapped: Vec<Value> = steps("(map (lambda (x) (* x x)) '(1 2))", &[]);
    assert_eq!(mapped.iter().filter(|step| step["control"] == "(* x x)").count(), 2);
}

#[test]
fn an_endless_run_streams_and_can_be_cut() {
    for endless in
        ["(let loop ((n 0)) (+ 1 (loop n)))", "(define x (list 1)) (set-cdr! x x) (list-tail x 1000000000000)"]
    {
        assert_eq!(steps(endless, &["--steps", "200"]).len(), 200);
        let ran: Ran =
            run(Command::new("sh").args(["-c", "\"$0\" trace -e \"$1\" | head -n 300", BINARY, endless]), "");
        assert_eq!((ran.stdout.lines().count(), ran.stderr.as_str()), (300, ""));
    }
}

#[test]
fn a_run_that_fails_says_why() {
    run(&mut brack(&["trace", "-e", "(car 5)"]), "").fails(70, &["car", "5"]);
    let lacking: Ran = run(&mut brack(&["trace", "-e", "(open-input-file \"\")"]), "");
    assert!(lacking.status != 0 && lacking.stderr.contains("open-input-file"), "{lacking:?}");
}
