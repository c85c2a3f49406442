//! The results of the papers on CPS, as properties of our transforms.

use super::random::{Language, program};
use super::renaming::alpha_equivalent;
use super::script::Script;
use crate::check::Checker;
use crate::cps::Style;
use crate::deep::with_large_stack;
use crate::optimise::reduce;
use crate::pipeline;
use crate::term::{Kind, Program, Term};
use fastrand::Rng;

fn transform(script: &Script, style: Style) -> Program {
    pipeline::transform(&script.program, style, &script.sources).program
}

fn random_scripts(count: u64) -> impl Iterator<Item = (Script, String)> {
    let texts = (0..count).map(|seed| program(seed, [Language::Paper, Language::Wide][seed as usize % 2]));
    texts.map(|text| (Script::open(&text), text))
}

/// A term of the pure lambda calculus, with n-ary functions, over the free variables `a` and `b`.
fn lambda_term(rng: &mut Rng, scope: &mut Vec<String>, depth: usize) -> String {
    match if depth == 0 { 0 } else { rng.usize(..6) } {
        0 => scope[rng.usize(..scope.len())].clone(),
        1 | 2 => {
            let outer: usize = scope.len();
            scope.extend((outer..outer + rng.usize(..3)).map(|index| format!("x{index}")));
            let body: String = lambda_term(rng, scope, depth - 1);
            format!("(lambda ({}) {body})", scope.split_off(outer).join(" "))
        }
        _ => {
            let parts: Vec<String> = (0..rng.usize(1..4)).map(|_| lambda_term(rng, scope, depth - 1)).collect();
            format!("({})", parts.join(" "))
        }
    }
}

/// Dargaye and Leroy, section 2.
#[test]
fn an_application_has_four_two_and_no_administrative_redexes() {
    let script: Script = Script::open("(x y)");
    let counts =
        [Style::Plotkin, Style::Brack, Style::OnePass].map(|style| reduce::count(&transform(&script, style).body));
    assert_eq!(counts, [4, 2, 0]);
}

/// Dargaye and Leroy, Lemma 6.
#[test]
fn the_normal_form_of_plotkin_is_one_pass_on_pure_lambda_terms() {
    for seed in 0..300 {
        let text: String = lambda_term(&mut Rng::with_seed(seed), &mut vec!["a".into(), "b".into()], 5);
        let script: Script = Script::open(&text);
        let (mut plotkin, one_pass) = (transform(&script, Style::Plotkin), transform(&script, Style::OnePass));
        let had_redexes: bool = !reduce::redexes(&plotkin.body).is_empty();
        assert_eq!(alpha_equivalent(&plotkin, &one_pass), !had_redexes, "{text}");
        reduce::normalise(&mut plotkin.body);
        assert!(alpha_equivalent(&plotkin, &one_pass), "{text}");
    }
}

#[test]
fn renaming_tells_variables_apart() {
    let term = |text: &str| transform(&Script::open(text), Style::Brack);
    assert!(alpha_equivalent(&term("(lambda (x y) x)"), &term("(lambda (a b) a)")));
    assert!(!alpha_equivalent(&term("(lambda (x y) x)"), &term("(lambda (x y) y)")));
    assert!(!alpha_equivalent(&term("(lambda (x . y) x)"), &term("(lambda (x y) x)")));
}

#[test]
fn one_pass_output_has_no_administrative_redex() {
    for (script, text) in random_scripts(200) {
        assert_eq!(reduce::count(&transform(&script, Style::OnePass).body), 0, "{text}");
        assert!(reduce::count(&transform(&script, Style::Plotkin).body) > 0, "{text}");
    }
}

/// A transform that copied a continuation into both arms of an `if` would double with each level of these.
#[test]
fn one_pass_output_grows_linearly() {
    let shapes: [(&str, &str); 6] = [
        ("(f (if a (g 1) 2) ", ")"),
        ("(if ", " (f 1) (g 2))"),
        ("(begin (if (f) (g) (h)) ", ")"),
        ("(let ((x (if a (f) 0))) ", ")"),
        ("(+ (cond ((f) 1) (a (g)) (else 3)) ", ")"),
        ("(and (or (f) (g)) ", ")"),
    ];
    for (before, after) in shapes {
        let nodes = |levels: usize| {
            let text: String = format!("{}(f){}", before.repeat(levels), after.repeat(levels));
            with_large_stack(|| transform(&Script::open(&text), Style::OnePass).body.size()).unwrap()
        };
        let (ten, twenty, thousand) = (nodes(10), nodes(20), nodes(1000));
        assert!(twenty > ten && thousand - ten == 99 * (twenty - ten), "{before}: {ten}, {twenty}, {thousand}");
    }
    for (script, text) in random_scripts(100) {
        // Each node of the source has a bounded number of nodes in `brack`.
        let [one_pass, brack] = [Style::OnePass, Style::Brack].map(|style| transform(&script, style).body.size());
        assert!(one_pass <= 2 * brack, "{one_pass} against {brack}: {text}");
    }
}

#[test]
fn contracting_one_redex_at_a_time_reaches_the_normal_form_in_the_counted_steps() {
    for (script, text) in random_scripts(60).filter(|(_, text)| text.len() < 900) {
        for style in [Style::Plotkin, Style::Brack] {
            let (mut stepped, mut normal) = (transform(&script, style), transform(&script, style));
            let steps: usize = std::iter::from_fn(|| reduce::step(&mut stepped.body)).count();
            assert_eq!(steps, reduce::normalise(&mut normal.body), "{text}");
            assert!(alpha_equivalent(&stepped, &normal), "{text}");
        }
    }
}

#[test]
fn contraction_keeps_the_meaning() {
    let lower_brack = |mut program: Program, sources: &crate::span::Sources| {
        reduce::normalise(&mut program.body);
        crate::lower::naive::lower(&program, sources)
    };
    for (script, text) in random_scripts(100) {
        let run = |checker: Checker| checker.run(Style::Brack, &mut std::io::empty());
        let (plain, reduced) = (run(script.checker(0)), run(Checker { lower_brack, ..script.checker(0) }));
        assert!(plain.was_cut() || plain == reduced, "{text}");
    }
}

#[test]
fn a_continuation_of_both_arms_stays_a_join_point() {
    fn calls(term: &Term) -> usize {
        let mut count: usize = usize::from(matches!(term.kind, Kind::Call { .. }));
        term.each_child(|child| count += calls(child));
        count
    }
    let mut program: Program = transform(&Script::open("(f (if a b c))"), Style::Plotkin);
    reduce::normalise(&mut program.body);
    assert!(matches!(program.body.kind, Kind::Let(Some(_), ..)));
    assert_eq!(calls(&program.body), 1);
}
