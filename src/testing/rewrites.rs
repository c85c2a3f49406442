//! A snapshot of each rewrite, as `before => after`. Free variables stand for code that is not known.

use super::notation::show;
use super::script::Script;
use crate::analysis::flow::Flow;
use crate::analysis::guess;
use crate::optimise::{self, Closing, reduce};
use crate::pipeline::pass;
use crate::span::Sources;
use crate::term::{Program, Stage, from_core};
use crate::{cps, pipeline};
use insta::assert_snapshot;

type Step = fn(&mut Program, &Sources);

/// What `rewrite` makes of each text, once `prepare` has run on it.
fn rewritten(texts: &[&str], prepare: Step, stage: Stage, rewrite: Step) -> String {
    let one = |text: &&str| {
        let Script { program, sources } = Script::open(text);
        let mut program: Program = from_core(&program);
        prepare(&mut program, &sources);
        let before: String = show(&program);
        pass("under test", stage, &mut program, |program| rewrite(program, &sources));
        let after: String = show(&program);
        assert_ne!(before, after, "{text}");
        format!("{before}\n=>\n{after}\n")
    };
    texts.iter().map(one).collect::<Vec<String>>().join("\n")
}

fn direct(texts: &[&str], rewrite: Step) -> String {
    rewritten(texts, |_, _| (), Stage::Direct, rewrite)
}

fn saturate(program: &mut Program, _: &Sources) {
    optimise::split(program);
    optimise::eta(program);
    program.body.number();
}

#[test]
fn conversion_from_core() {
    let texts = [
        "(let ((x (f)) (g (lambda () 1))) (set! x (car x)) (g))",
        "(lambda () (letrec* ((a (lambda () (b))) (c (a)) (b (lambda () 1))) c))",
        "(call/cc (lambda (k) (k 1)))",
        "(wcm 1 (f))",
    ];
    let one = |text: &str| format!("{text}\n=>\n{}\n", show(&from_core(&Script::open(text).program)));
    assert_snapshot!(texts.map(one).join("\n"));
}

#[test]
fn tidy() {
    let texts = ["(let ((x (cons 1 2)) (y (car z))) 3)", "(letrec ((f (lambda () (f))) (g (lambda () 1))) (g))"];
    assert_snapshot!(direct(&texts, |program, _| optimise::tidy(&mut program.body, &program.vars)));
}

#[test]
fn simplify() {
    let texts =
        ["(let ((x y)) (f x x))", "((lambda (x) (f x x)) (g))", "(define (twice x) (* 2 x)) (f (twice a) (twice b))"];
    assert_snapshot!(direct(&texts, optimise::simplify));
}

#[test]
fn local() {
    let texts = [
        "(if (not (f)) 1 2)",
        "(if (or (f) (g)) 1 2)",
        "(if (cond ((f) #t) ((g) #f) (else (error \"neither\"))) (f 1 2 3 4 5 6 7) (g 1 2 3 4 5 6 7))",
        "(+ 1 (- 2) (values x))",
        "(call/cc (lambda (k) (if (f) (k 1) 2)))",
        "(let-values (((a b) (values (f) (g)))) (cons a b))",
        "(let-values (((a b) (f))) (cons a b))",
    ];
    assert_snapshot!(direct(&texts, optimise::simplify));
}

#[test]
fn invariant() {
    let text = "(define (each f l) (if (null? l) 0 (begin (f (car l)) (each f (cdr l))))) (export each)";
    assert_snapshot!(direct(&[text], optimise::simplify));
}

#[test]
fn hoist_records() {
    let text = "(lambda (x) (define-record-type box (make a) box? (a get)) (f (make 1) (box? x) (get x)))";
    assert_snapshot!(rewritten(&[text], optimise::simplify, Stage::Direct, |program, _| optimise::hoist_records(
        program
    )));
}

#[test]
fn peel() {
    let text = "(define (fib n) (if (< n 2) n (+ (fib (- n 1)) (fib (- n 2))))) (fib 9)";
    assert_snapshot!(direct(&[text], |program, _| optimise::peel(program)));
}

#[test]
fn outline() {
    assert_snapshot!(direct(&["(let ((n (read))) (f n))"], |program, _| optimise::outline(program)));
}

#[test]
fn split() {
    let texts = ["(define (f x . rest) rest) (g (f 1 2) f)", "(define (f) (g f)) (f)"];
    assert_snapshot!(rewritten(&texts, |_, _| (), Stage::Split, |program, _| optimise::split(program)));
}

#[test]
fn eta() {
    let texts = ["(f car)", "(f +)"];
    let split: Step = |program, _| optimise::split(program);
    assert_snapshot!(rewritten(&texts, split, Stage::Saturated, |program, _| optimise::eta(program)));
}

#[test]
fn drop_captures() {
    let texts = [
        "(call/cc (lambda (k) (let loop ((i 0)) (if (f i) (k (g i)) (loop (+ i 1))))))",
        "(define (search i found) (if (f i) (found i) (search (+ i 1) found))) (g (call/cc (lambda (k) (search 0 k))))",
    ];
    assert_snapshot!(rewritten(&texts, saturate, Stage::Saturated, |program, _| optimise::drop_captures(program)));
}

#[test]
fn lift() {
    let texts = [
        "(lambda (n) (let loop ((i 0)) (if (= i n) i (loop (+ i 1)))))",
        "(define limit (f)) (lambda () (let loop ((i 0)) (if (= i limit) i (loop (+ i 1)))))",
    ];
    let lift: Step = |program, _| optimise::lift(program, Closing::AddParameters);
    assert_snapshot!(rewritten(&texts, saturate, Stage::Saturated, lift));
}

#[test]
fn prune() {
    let texts = [
        "(define (first x) (if (pair? x) (car x) (f))) (first (cons 1 2))",
        "(let ((n (length (f))) (other (g))) (* n n) (* n other) n)",
    ];
    let prune: Step = |program, _| optimise::prune(program, &Flow::of(program));
    assert_snapshot!(rewritten(&texts, saturate, Stage::Saturated, prune));
}

#[test]
fn specialise() {
    let texts = [
        "(define (down n) (if (= n 0) 'done (down (- n 1)))) (down (read))",
        "(define (find key l) (if (eq? key (car l)) l (find key (cdr l)))) (find (read) (read))",
    ];
    let specialise: Step = |program, _| assert!(optimise::specialise(program, guess(program, &Flow::of(program))));
    assert_snapshot!(rewritten(&texts, saturate, Stage::Saturated, specialise));
}

#[test]
fn drop_stamps() {
    let text = "(import (scheme base) (srfi 69))
                (define-record-type key (key) key?) (define-record-type other (other) other?)
                (list (hash-by-identity (key)) (other))";
    let prepare: Step = |program, sources| {
        optimise::simplify(program, sources);
        saturate(program, sources);
    };
    let drop: Step = |program, _| optimise::drop_stamps(program, &Flow::of(program));
    assert_snapshot!(rewritten(&[text], prepare, Stage::Saturated, drop));
}

#[test]
fn reduce() {
    let Script { program, sources } = Script::open("(x y)");
    let mut program: Program = pipeline::transform(&program, cps::Style::Plotkin, &sources).program;
    let before: String = show(&program);
    pass("reduce", Stage::Naive, &mut program, |program| reduce::normalise(&mut program.body));
    assert_snapshot!(format!("{before}\n=>\n{}", show(&program)));
}
