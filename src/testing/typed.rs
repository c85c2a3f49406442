//! The checker of the typed language finds planted faults, and the passes for an executable keep a program's meaning.

use super::script::Script;
use crate::cps::Style;
use crate::lower::Places;
use crate::ml::Platform;
use crate::ml::eval::{self, Host, Limits, Outcome};
use crate::pipeline::{self, Made, Transformed};
use crate::represent::Rep;
use crate::typed::{Binding, Expr, Kind, Operation, check, choose};

const TREES: &str = "
    (define (grow n) (if (= n 0) #f (vector n (grow (- n 1)))))
    (define (sum chain) (if chain (+ (vector-ref chain 0) (sum (vector-ref chain 1))) 0))
    (define total 0)
    (set! total (sum (grow 9)))
    (list total)";

/// Applies `plant` to each expression in turn, until it says that it has changed one.
fn plant_in(expr: &mut Expr, plant: fn(&mut Expr) -> bool) -> bool {
    plant(expr) || expr.children_mut().into_iter().any(|(_, child)| plant_in(child, plant))
}

fn fault_after(plant: fn(&mut Expr) -> bool) -> String {
    let Script { program, sources } = Script::open(TREES);
    let Transformed { program, made: Made::ByPlan(plan) } = pipeline::transform(&program, Style::Selective, &sources)
    else {
        panic!("`selective` has a plan")
    };
    let mut typed = choose(&program, &plan, &sources);
    assert_eq!(check(&typed, &plan.forms), Ok(()));
    assert!(plant_in(&mut typed.main, plant));
    check(&typed, &plan.forms).unwrap_err()
}

#[test]
fn a_missing_coercion_is_found() {
    let fault = fault_after(|expr| match std::mem::replace(&mut expr.kind, Kind::Unreachable) {
        Kind::Coerce(inner) => {
            *expr = *inner;
            true
        }
        kind => {
            expr.kind = kind;
            false
        }
    });
    assert!(fault.contains("is wanted"), "{fault}");
}

#[test]
fn a_field_of_another_type_is_found() {
    let fault = fault_after(|expr| {
        let Kind::Operate(_, Operation::Field { position, .. }, _) = &mut expr.kind else { return false };
        *position = 1 - *position;
        true
    });
    assert!(fault.contains("Data") && fault.contains("Int"), "{fault}");
}

#[test]
fn a_function_that_is_called_at_another_type_is_found() {
    let fault = fault_after(|expr| {
        let Kind::Block(bindings, _) = &mut expr.kind else { return false };
        let Some(Binding::Functions { functions, .. }) =
            bindings.iter_mut().find(|it| matches!(it, Binding::Functions { .. }))
        else {
            return false;
        };
        let (var, code) = &mut functions[0];
        code.params.push((*var, Rep::Real));
        true
    });
    assert!(fault.starts_with("a call has"), "{fault}");
}

/// What the program writes to its output and to standard error, as an executable from `-O` would, in 4 MB.
fn as_executable(text: &str) -> (String, String) {
    let Script { program, sources } = Script::open(text);
    let lowered =
        pipeline::lower(&pipeline::transform(&program, Style::Selective, &sources), &sources, Places::LinesOrLoops);
    let (mut stdin, mut stdout, mut stderr) = (std::io::empty(), Vec::new(), Vec::new());
    let mut host = Host { stdin: &mut stdin, stdout: &mut stdout, stderr: &mut stderr, args: Vec::new() };
    let limits = Limits { steps: Some(50_000_000), memory: 4 << 20 };
    let end = eval::run(&pipeline::link(lowered.program, Platform::Embedded), &mut host, limits);
    assert_eq!(end, Outcome::Exit(if stderr.is_empty() { 0 } else { 70 }));
    (String::from_utf8(stdout).unwrap(), String::from_utf8(stderr).unwrap())
}

#[test]
fn signs_that_are_set_apart_give_the_same_results() {
    let (output, _) = as_executable(include_str!("../../tests/programs/optimiser/signs.scm"));
    assert_eq!(output, include_str!("../../tests/programs/optimiser/signs.out"));
}

const SUM: &str = "(define (sum v i)\n (if (= i 5) 0 (+ (vector-ref v i) (sum v (+ i 1)))))\n";

#[test]
fn a_loop_reports_its_access_and_its_line() {
    for start in ["0", "(- (string-length \"a\") 2)", "(expt 10 30)"] {
        let (_, report) = as_executable(&format!("{SUM} (sum (make-vector 4 1) {start})"));
        let expected = "Error: test.scm:2: vector-ref: index out of range\nnote: `brack-to-cake run` gives the index\n";
        assert_eq!(report, expected);
    }
}

#[test]
fn a_loop_with_several_accesses_lists_their_lines() {
    let (_, report) = as_executable(
        "(define (copy from to i)\n (let ((c (string-ref from i)))\n (vector-set! to i c) (copy from to (+ i 1))))
         (copy \"abc\" (make-vector 20 0) 0)",
    );
    assert!(report.starts_with("Error: test.scm:2: string-ref or vector-set!: index out of range\n"), "{report}");
    assert!(report.contains("the line is one of 2, 3;"), "{report}");
}

#[test]
fn the_index_is_given_outside_loops_and_where_it_can_be_caught() {
    let (_, report) = as_executable(&format!("{SUM} (define v (make-vector 50 1)) (vector-ref v (* 10 (sum v 0)))"));
    assert!(report.contains("index out of range: 50"), "{report}");
    let caught = as_executable(&format!("{SUM} (guard (e (#t (error-object-irritants e))) (sum (make-vector 4 1) 0))"));
    assert_eq!(caught, ("(4)\n".into(), String::new()));
}

#[test]
fn a_loop_that_is_entered_again_through_a_closure_runs_in_constant_space() {
    let (output, _) = as_executable(
        "(define v (make-vector 20 1))
         (define next #f)
         (define (scan i n) (if (= i 2) (next n) (scan (+ i (vector-ref v i)) n)))
         (set! next (lambda (n) (if (= n 0) 'done (scan 0 (- n 1)))))
         (next 1000000)",
    );
    assert_eq!(output, "done\n");
}
