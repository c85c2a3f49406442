//! Tests of the machine by itself. `check` compares it with the compiled styles.

use crate::machine::{Ending, Machine, Rule, Stored};
use crate::testing::script::Script;
use std::collections::BTreeSet;

fn rules(machine: &mut Machine) -> Vec<Rule> {
    std::iter::from_fn(|| machine.step()).collect()
}

/// What the program writes, then its error or what the machine lacks.
fn run(text: &str) -> String {
    let script: Script = Script::open(text);
    let mut machine: Machine = Machine::new(&script.program);
    while machine.step().is_some() {}
    let output: String = machine.take_output();
    match machine.ending() {
        Some(Ending::Uncaught(object)) => output + &machine.report(object, &script.sources),
        Some(Ending::Lacks(what)) => format!("{output}lacks {what}"),
        _ => output,
    }
}

#[test]
fn the_papers_example_takes_its_rules_in_order() {
    let script: Script = Script::open("(+ (call/cc (lambda (a) (+ (a 1) 2))) 3)");
    let mut machine: Machine = Machine::new(&script.program);
    let names: Vec<&str> = rules(&mut machine).into_iter().map(Rule::name).collect();
    let expected: &str = "call constant operand call constant operand lambda call/cc procedure \
        call constant operand call variable operand constant throw operand constant primitive halt";
    assert_eq!(names.join(" "), expected);
    assert_eq!(machine.take_output(), "4\n");
}

#[test]
fn every_rule_is_taken() {
    let texts: [&str; 7] = [
        "(define x 1) (begin (set! x (if x 2 3)) (if #f 1 (apply + (list x))))",
        "(letrec ((a 1) (b 2)) (wcm 1 (with-continuation-mark a b (ccm))))",
        "(letrec ((a b) (b 1)) a)",
        "(guard (e (#t 0)) (car 5)) (guard (e (#t 0)) (5)) ((lambda (x) x))",
        "(call/cc (lambda (k) (k 1)))",
        "(exit 3)",
        "(open-input-file \"absent\")",
    ];
    let taken: BTreeSet<Rule> =
        texts.iter().flat_map(|text| rules(&mut Machine::new(&Script::open(text).program))).collect();
    assert_eq!(taken, Rule::ALL.iter().copied().collect());
}

#[test]
fn letrec_assigns_after_all_its_inits_and_letrec_star_after_each() {
    let reenter = |keyword: &str| {
        run(&format!(
            "(define k #f) (define n 0)
             ({keyword} ((x 1) (y (call/cc (lambda (c) (set! k c) 0))))
               (display x) (set! x 2) (set! n (+ n 1)) (if (< n 2) (k 0)))"
        ))
    };
    assert_eq!((reenter("letrec"), reenter("letrec*")), ("11".to_owned(), "12".to_owned()));
}

#[test]
fn a_mark_in_tail_position_replaces_the_frames_mark() {
    assert_eq!(run("(wcm 1 (wcm 2 (ccm)))"), "(2)\n");
    assert_eq!(run("(wcm 1 (car (list (wcm 2 (ccm)))))"), "(2 1)\n");
}

#[test]
fn errors_give_the_place_the_procedure_and_the_value() {
    assert_eq!(run("(display 1)\n(car 5)"), "1Error: test.scm:2: car: expected a pair, got 5\n");
    assert_eq!(run("(raise (list 'a \"b\"))"), "Error: test.scm:1: uncaught exception: (a \"b\")\n");
}

#[test]
fn what_the_machine_lacks_is_named() {
    assert_eq!(run("(display 1) (delete-file \"a\")"), "1lacks the procedure `delete-file`");
    assert!(run("(call-with-input-file \"a\" read)").ends_with("which `call-with-input-file` needs"));
}

#[test]
fn the_runtimes_primitives_keep_identity_and_change_their_arguments() {
    assert_eq!(run("(list (/ 7 2) 1.5 (sqrt 16) (number->string 255 16))"), "(7/2 1.5 4 \"ff\")\n");
    assert_eq!(run("(define s (make-string 2 #\\a)) (define l (list s)) (string-set! s 0 #\\λ) l"), "(\"λa\")\n");
    let caught: &str =
        "(define x (list 1)) (guard (e (#t (eq? x (car (error-object-irritants e))))) (string-length x))";
    assert_eq!(run(caught), "#t\n");
    assert_eq!(run("(read (open-input-string \"#0=(1.50 \\\"a\\\" . #0#)\"))"), "#0=(1.5 \"a\" . #0#)\n");
}

#[test]
fn cycles_are_written_with_labels_and_compared() {
    assert_eq!(run("(define p (list 1 2)) (set-cdr! (cdr p) p) p"), "#0=(1 2 . #0#)\n");
    assert_eq!(run("(list (equal? '#0=(1 . #0#) '#1=(1 1 . #1#)) (list? '#2=(1 . #2#)))"), "(#t #f)\n");
    assert_eq!(run("(let ((p (list 1))) (list p p '#0=#(a #0#)))"), "((1) (1) #0=#(a #0#))\n");
}

#[test]
fn a_step_reports_the_locations_that_it_changed() {
    let script: Script = Script::open("((lambda (x) (set! x 2)) 1)");
    let mut machine: Machine = Machine::new(&script.program);
    let mut changes: Vec<(Rule, String)> = Vec::new();
    while let Some(rule) = machine.step() {
        for &loc in &machine.memory().changes {
            let Stored::Variable(_, Some(value)) = &machine.memory().store[loc] else { panic!("{loc:?}") };
            changes.push((rule, machine.written(value)));
        }
    }
    assert_eq!(changes, [(Rule::Procedure, "1".to_owned()), (Rule::Assign, "2".to_owned())]);
}

/// The test's thread has a stack of 2 MB.
#[test]
fn deep_continuations_and_data_take_no_rust_stack() {
    let text: &str = "(define (nest n) (if (= n 0) '() (list (nest (- n 1)))))
                      (define a (nest 100000))
                      (write (equal? a (nest 100000))) a";
    assert_eq!(run(text), format!("#t{}(){}\n", "(".repeat(100_000), ")".repeat(100_000)));
}

#[test]
fn a_loop_that_makes_cyclic_garbage_runs_in_bounded_memory() {
    let script: Script = Script::open(
        "(let loop ((i 0) (kept '(a)))
           (define (self) self)
           (if (< i 300000) (wcm i (call/cc (lambda (k) (loop (+ i 1) (list (car kept)))))) (cons kept (ccm))))",
    );
    let mut machine: Machine = Machine::new(&script.program);
    while machine.step().is_some() {}
    assert_eq!(machine.take_output(), "((a) 299999)\n");
    assert!(machine.memory().store.peak() + machine.memory().frames.peak() < 300_000);
}
