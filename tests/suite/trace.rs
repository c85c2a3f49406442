//! `trace`. The expected steps follow from the rules in section 3 of the BRACK paper.

use crate::support::{BINARY, Ran, STYLES, brack, in_parallel, project, run};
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

const FACT: &str = "(define (fact n) (if (= n 0) 1 (* n (fact (- n 1))))) (fact 3)";

/// One key of each step.
fn column(steps: &[Value], key: &str) -> Vec<String> {
    steps.iter().map(|step| step.pointer(key).unwrap().as_str().unwrap().to_owned()).collect()
}

#[test]
fn coarse_steps_are_calls_returns_captures_and_throws() {
    let fact: Vec<Value> = steps(FACT, &["--coarse"]);
    assert_eq!(column(&fact, "/event").join(" "), "start call call call call return return return return end");
    assert_eq!(column(&fact, "/control")[1..].join(" "), "(fact 3) (fact 2) (fact 1) (fact 0) 1 1 2 6 6");
    assert_eq!(fact[7]["words"], "(fact 2) returns 2 to (* 3 []).");
    let looped: Vec<Value> =
        steps("(let loop ((n 2)) (if (> n 0) (loop (- n 1)) (call/cc (lambda (k) (k 1)))))", &["--coarse"]);
    assert_eq!(column(&looped, "/event").join(" "), "start call tail-call tail-call capture throw end");
}

#[test]
fn the_stack_has_become_the_closure_k() {
    let deepest: &Value = &steps(&FACT.replace("(fact 3)", "(+ 1 (* 5 (fact 2)))"), &["--cps", "one-pass"])[3];
    assert_eq!((&deepest["control"], &deepest["cps"]["control"]), (&json!("(fact 0)"), &json!("(fact 0 k)")));
    assert_eq!(deepest["frames"], json!(["(* 1 [])", "(* 2 [])", "(* 5 [])", "(+ 1 [])"]));
    let closures = json!([
        { "name": "k", "code": "(lambda (v1) (k (* 1 v1)))", "frames": [0] },
        { "name": "k", "code": "(lambda (v1) (k (* 2 v1)))", "frames": [1] },
        { "name": "k", "code": "(lambda (v2) (k (+ 1 (* 5 v2))))", "frames": [2, 3] },
    ]);
    assert_eq!(deepest["cps"]["closures"], closures);
}

/// The translation really runs, so this compares two runs at every call and return.
#[test]
fn every_translation_keeps_step_with_its_source() {
    let files: [&str; 7] = [
        "examples/bank.scm",
        "examples/choose.scm",
        "examples/marks.scm",
        "examples/same-fringe.scm",
        "tests/programs/paper/continuations.scm",
        "tests/programs/paper/errors.scm",
        "tests/programs/library/control.scm",
    ];
    let jobs: Vec<(&str, &str)> = files.iter().flat_map(|&file| STYLES.map(|style| (file, style))).collect();
    let failures: Vec<String> = in_parallel(&jobs, |&(file, style)| {
        let ran: Ran =
            run(brack(&["trace", "--format", "json", "--steps", "250", "--cps", style]).arg(project(file)), "");
        let steps: Vec<Value> = ran.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
        let is_right = |step: &Value| {
            let (cps, value) = (&step["cps"], step["control"].as_str().unwrap());
            let Some(control) = cps["control"].as_str() else { return false };
            let is_datum: bool = step["event"] == "return" && value.starts_with(|c: char| c.is_numeric() || c == '\'');
            let frames = step["frames"].as_array().unwrap().iter().map(|frame| frame.as_str().unwrap());
            let closures = cps["closures"].as_array().unwrap();
            let is_matched =
                |at: usize| closures.iter().any(|one| one["frames"].as_array().unwrap().contains(&json!(at)));
            let is_whole: bool =
                style != "selective" && cps["end"] == "the end of the program" && step["event"] != "raise";
            (!is_datum || control == value || control.ends_with(&format!(" {value})")))
                && (!is_whole || frames.enumerate().all(|(at, frame)| is_matched(at) || frame.starts_with("(wcm ")))
        };
        match steps.iter().find(|step| !is_right(step)) {
            None if steps.len() > 20 => Ok(()),
            wrong => Err(format!("{file} in {style}: {wrong:?} {}", ran.stderr)),
        }
    });
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn both_programs_read_the_same_input() {
    let mut command =
        brack(&["trace", "--format", "json", "--cps", "brack", "-e", "(define (f x) (sqrt x)) (f (read))"]);
    let lines: String = run(&mut command, "2.25").success();
    assert!(lines.contains("\"(f 2.25 k)\"") && lines.contains("\"(k 1.5)\""), "{lines}");
}

#[test]
fn steps_show_what_the_user_wrote() {
    let source: &str = "(define (f x) x) (define c #f)
        (dynamic-wind list (lambda () (call/cc (lambda (k) (set! c k)))) list)
        (let* ((a (f 1)) (b 2)) (cond ((f #f) 1) (else (case (f a) ((1) (guard (e (#t e)) (raise b)))))))";
    for options in [&[][..], &["--cps", "one-pass"]] {
        let text: String = Value::from(steps(source, options)).to_string();
        for own in ["(let* ((a []) (b 2))", "(cond ([] 1)", "(case []", "(guard … [])", "#<continuation 1>"] {
            assert!(text.contains(own), "no {own} in {text}");
        }
        assert!(
            ["capture-and-restore", "call-guarded", "non-continuable"].iter().all(|name| !text.contains(name)),
            "{text}"
        );
    }
}
