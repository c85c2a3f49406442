//! Shows that the checks can fail: each test plants a fault in the `brack` compiler, and sees it caught.

use super::random::{Language, program, shrink};
use super::script::Script;
use crate::check::{Checker, Report, Verdict};
use crate::core::{Prim, Var};
use crate::cps::Style;
use crate::deep::deep;
use crate::lower;
use crate::machine::Rule;
use crate::ml::build::{call, name, parameters};
use crate::ml::{self, Decl, Expr, Function};
use crate::span::Sources;
use crate::term::build::{boolean, unspecified};
use crate::term::{Kind, Program, Term};
use rustc_hash::FxHashMap;
use std::mem::{replace, swap};

type Fault = fn(Program, &Sources) -> ml::Program;

/// A fault, and a program that shows it.
type Planted = (Fault, &'static str);

const RIGHT_TO_LEFT: Planted = (right_to_left, "(cons (display 1) (display 2))");
const LETREC_AS_LETREC_STAR: Planted = (letrec_as_letrec_star, "(letrec ((x 1) (y (+ x 1))) y)");
const THROW_KEEPS_CONTINUATION: Planted = (throw_keeps_continuation, "(+ (call/cc (lambda (a) (+ (a 1) 2))) 3)");
const MARK_NOT_REPLACED: Planted = (mark_not_replaced, "(wcm 1 (wcm 2 (ccm)))");

pub const PLANTED: [Planted; 4] = [RIGHT_TO_LEFT, LETREC_AS_LETREC_STAR, THROW_KEEPS_CONTINUATION, MARK_NOT_REPLACED];

/// Visits every node, innermost first.
fn rewrite(term: &mut Term, change: &mut impl FnMut(&mut Term)) {
    deep(|| term.each_child_mut(|child| rewrite(child, change)));
    change(term);
}

/// The parts of `let k = λt. rest in first`.
fn frame(term: &mut Term) -> Option<(&mut Var, &mut Var, &mut Term, &mut Term)> {
    let Kind::Let(Some(k), closure, first) = &mut term.kind else { return None };
    let Kind::Admin(params, rest) = &mut closure.kind else { return None };
    Some((k, &mut params[0], rest, first))
}

/// Evaluates the last two operands of a call in the wrong order.
fn right_to_left(mut program: Program, sources: &Sources) -> ml::Program {
    rewrite(&mut program.body, &mut |term| {
        if let Some((k1, t1, rest, first)) = frame(term)
            && let Some((k2, t2, Term { kind: Kind::Call { operands, .. }, .. }, second)) = frame(rest)
            && matches!(operands[..], [.., Term { kind: Kind::Var(before_last), .. }, _] if before_last == *t1)
        {
            swap(k1, k2);
            swap(t1, t2);
            swap(first, second);
        }
    });
    lower::naive::lower(&program, sources)
}

/// Assigns each variable of a `letrec` as soon as its init has a value, and not after the last.
fn letrec_as_letrec_star(mut program: Program, sources: &Sources) -> ml::Program {
    let mut assignments: FxHashMap<Var, Term> = FxHashMap::default();
    let mut temporaries: Vec<Var> = Vec::new();
    rewrite(&mut program.body, &mut |term| temporaries.extend(frame(term).map(|(_, t, ..)| *t)));
    rewrite(&mut program.body, &mut |term| {
        let nothing: Term = unspecified(term.span);
        if let Kind::Set(_, value) = &term.kind
            && let Kind::Var(t) = value.kind
            && temporaries.contains(&t)
        {
            assignments.insert(t, replace(term, nothing));
        } else if let Some((_, t, rest, _)) = frame(term)
            && let Some(assignment) = assignments.remove(t)
        {
            rest.kind = Kind::Let(None, Box::new(assignment), Box::new(replace(rest, nothing)));
        }
    });
    lower::naive::lower(&program, sources)
}

/// Calls through `fun faulty k f ts = case f of Throw _ => k (values ts) | _ => apply k f ts`.
fn throw_keeps_continuation(program: Program, sources: &Sources) -> ml::Program {
    use ml::build::{case, con_pattern, global};
    let mut lowered: ml::Program = lower::naive::lower(&program, sources);
    let redirect = |expr: &mut Expr| {
        fn visit(expr: &mut Expr) {
            if matches!(expr, Expr::Var(function) if *function == name("apply")) {
                *expr = global("faulty");
            }
            deep(|| expr.children_mut(visit));
        }
        visit(expr);
    };
    redirect(&mut lowered.main);
    let throw =
        (con_pattern("Throw", vec![ml::Pattern::Wildcard]), call("k", vec![call("values", vec![global("ts")])]));
    let other = (ml::Pattern::Wildcard, call("apply", ["k", "f", "ts"].map(global).into()));
    let params = parameters(["k", "f", "ts"].map(name).into());
    let body: Expr = case(global("f"), vec![throw, other]);
    lowered.decls.push(Decl::Fun(vec![Function { name: name("faulty"), params, body }]));
    lowered
}

/// Gives `%mark` a false flag, so a mark in tail position gets a frame of its own.
fn mark_not_replaced(mut program: Program, sources: &Sources) -> ml::Program {
    rewrite(&mut program.body, &mut |term| {
        if let Kind::PrimCall(Prim::Mark, args) = &mut term.kind {
            args[0] = boolean(false, term.span);
        }
    });
    lower::naive::lower(&program, sources)
}

fn check(text: &str, fault: Fault, sample: u64) -> Option<Report> {
    let script: Script = Script::closed(text).ok()?;
    Some(Checker { lower_brack: fault, ..script.checker(sample) }.check(&mut std::io::empty()))
}

/// The comparison of styles blames `brack`, and the simulation a step by `rule`, whether or not its sample has that
/// step. Random programs find the fault too, and the one that does shrinks.
fn assert_caught((fault, text): Planted, rule: Rule) {
    assert_eq!(Script::open(text).checker(u64::MAX).check(&mut std::io::empty()).verdict(), Verdict::Agree);
    for sample in [u64::MAX, 2] {
        let report: Report = check(text, fault, sample).unwrap();
        assert_eq!(report.verdict(), Verdict::Differ);
        assert_eq!(report.first_wrong_style().map(|wrong| wrong.0), Some(Style::Brack));
        assert!(matches!(&report.simulation, Some(Err(step)) if step.rule == rule), "{report}");
        let shown: String = report.to_string();
        assert!(shown.contains("brack: not the same as machine") && shown.contains(rule.name()), "{shown}");
        assert!(!shown.contains("agree"), "{shown}");
    }
    let differs = |text: &str| {
        Script::closed(text).is_ok_and(|script| {
            let checker = Checker { lower_brack: fault, ..script.checker(0) };
            let (machine, brack) =
                (checker.run_machine(&mut std::io::empty()).1, checker.run(Style::Brack, &mut std::io::empty()));
            machine.is_ok_and(|machine| !machine.was_cut() && machine != brack)
        })
    };
    let found: String = (0..1000).map(|seed| program(seed, Language::Paper)).find(|text| differs(text)).unwrap();
    let small: String = shrink(&found, 400, differs);
    assert!(small.len() < found.len() && differs(&small), "{found}\n{small}");
}

#[test]
fn operands_from_right_to_left_are_caught() {
    assert_caught(RIGHT_TO_LEFT, Rule::Operand);
}

#[test]
fn letrec_as_letrec_star_is_caught() {
    assert_caught(LETREC_AS_LETREC_STAR, Rule::LetrecNext);
}

#[test]
fn a_throw_that_keeps_the_callers_continuation_is_caught() {
    assert_caught(THROW_KEEPS_CONTINUATION, Rule::Throw);
}

#[test]
fn a_mark_that_is_not_replaced_is_caught() {
    assert_caught(MARK_NOT_REPLACED, Rule::Remark);
}
