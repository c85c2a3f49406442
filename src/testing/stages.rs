//! Shows that the checker of terms can fail: each case breaks one invariant, and sees it named.

use super::script::Script;
use crate::core::{Prim, Var};
use crate::cps::Style;
use crate::optimise::{self, Closing};
use crate::pipeline;
use crate::term::build as t;
use crate::term::{Kind, Program, Stage, Term, from_core, validate};

fn direct(text: &str) -> Program {
    from_core(&Script::open(text).program)
}

fn in_style(text: &str, style: Style) -> Program {
    let Script { program, sources } = Script::open(text);
    pipeline::transform(&program, style, &sources).program
}

fn named(program: &Program, name: &str) -> Var {
    program.vars.all().filter(|&var| &*program.vars[var].name == name).last().unwrap()
}

/// The program with `change` made to each node, outermost first.
fn changed(mut program: Program, mut change: impl FnMut(&mut Term)) -> Program {
    program.body.walk_mut(&mut change);
    program
}

#[track_caller]
fn assert_fault(program: &Program, stage: Stage, expected: &str) {
    let fault: String = validate(program, stage).expect_err(expected);
    assert!(fault.contains(expected), "{fault}");
}

#[test]
fn faults_of_scope_and_storage_are_found() {
    let mut twice: Program = direct("(lambda (x) x)");
    twice.body = t::prim_call(Prim::Cons, vec![twice.body.clone(), twice.body.clone()], twice.body.span);
    assert_fault(&twice, Stage::Direct, "`x` is bound twice");

    let mut unbound: Program = direct("(lambda (x) x)");
    unbound.body = unbound.body.clauses_mut()[0].body.take();
    assert_fault(&unbound, Stage::Direct, "`x` is not in scope");

    let swap = |term: &mut Term| match term.kind {
        Kind::Get(var) => term.kind = Kind::Var(var),
        Kind::Var(var) => term.kind = Kind::Get(var),
        _ => {}
    };
    assert_fault(&changed(direct("(lambda (x) (set! x 1) x)"), swap), Stage::Direct, "is read by `Var`");
    assert_fault(&changed(direct("(lambda (x) x)"), swap), Stage::Direct, "`x` has no location");

    let starve = |term: &mut Term| {
        if let Kind::PrimCall(_, operands) = &mut term.kind {
            operands.clear();
        }
    };
    assert_fault(&changed(direct("(car x)"), starve), Stage::Direct, "`PrimCall`");
}

#[test]
fn a_term_of_one_stage_is_refused_at_another() {
    assert_fault(&direct("(define (f) 1) (g f)"), Stage::Split, "`f` is a function, but is used as a value");
    assert_fault(&direct("(define (f) 1) (f 1)"), Stage::Split, "a call of it does not fit");
    assert_fault(&direct("(define (f . x) 1) (f)"), Stage::Split, "has no fixed arity");
    assert_fault(&direct("(f car)"), Stage::Saturated, "a primitive is used as a value");
    assert_fault(&direct("(f)"), Stage::OnePass, "left in direct style");
    assert_fault(&in_style("(f)", Style::OnePass), Stage::Split, "a continuation in direct style");
    assert_fault(&in_style("(f)", Style::Plotkin), Stage::OnePass, "administrative redex");
    assert_fault(&in_style("(define (f) 1) (f)", Style::OnePass), Stage::Naive, "there is a `Fix`");
}

#[test]
fn code_in_cps_may_not_return() {
    let returning = |term: &mut Term| {
        if let Kind::Jump(_, operands) = &mut term.kind {
            *term = operands.remove(0);
        }
    };
    assert_fault(&changed(in_style("1", Style::OnePass), returning), Stage::OnePass, "returns a value");

    let mut program: Program = in_style("(f)", Style::OnePass);
    program.body = t::if_else(program.body.clone(), program.body.clone(), program.body.clone(), program.body.span);
    assert_fault(&program, Stage::OnePass, "not in tail position");
}

#[test]
fn a_global_function_must_be_closed() {
    let mut program: Program = direct("(lambda (x) (define (f) x) (f))");
    optimise::split(&mut program);
    optimise::lift(&mut program, Closing::AsWritten);
    assert_eq!(validate(&program, Stage::Split), Ok(()));
    let function: Var = named(&program, "f");
    program.vars.make_global(function);
    assert_fault(&program, Stage::Split, "`x` is local, but a global function names it");
}

#[cfg(debug_assertions)]
#[test]
#[should_panic(expected = "the pass `careless` broke the term at the stage Direct: `x` is not in scope")]
fn the_pass_that_breaks_a_term_is_named() {
    pipeline::pass("careless", Stage::Direct, &mut direct("(lambda (x) x)"), |program| {
        program.body = program.body.clauses_mut()[0].body.take();
    });
}
