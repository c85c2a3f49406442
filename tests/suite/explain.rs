//! `explain`, and `--emit cps`.

use crate::programs::scheme_files;
use crate::support::{Case, Ran, STYLES, Sandbox, brack, find_tool, in_parallel, project, run};
use serde_json::Value;
use std::path::PathBuf;
use std::process::Command;

/// Has all that is special in HTML, in LaTeX or to a terminal, in a comment, a string, a symbol and a name.
pub const HOSTILE: &str = "; </script><!-- \\end{document} \x1b[2J ^^M %\n\
    (define (|</script><b id=injected>$_&#^~{| x) (call/cc (lambda (k) (set! x k) x)))\n\
    (|</script><b id=injected>$_&#^~{| 1)\n\
    (display \"<img src=x onerror=\\\"document.title='hacked'\\\"> \\\\input{/absent} } é λ 漢 \u{2028} þ\")";

fn explain(source: &str, options: &[&str]) -> String {
    run(brack(&["explain", "-e", source]).args(options), "").success()
}

fn styles(source: &str, options: &[&str]) -> Vec<Value> {
    let report: Value = serde_json::from_str(&explain(source, &[options, &["--format", "json"]].concat())).unwrap();
    report["styles"].as_array().unwrap().clone()
}

/// The code of a style or of a step, on one line.
fn code(object: &Value) -> String {
    object["code"].as_str().unwrap().split_whitespace().collect::<Vec<&str>>().join(" ")
}

fn steps(source: &str, style: &str, how: &str) -> Vec<String> {
    styles(source, &["--cps", style, how])[0]["steps"].as_array().unwrap().iter().map(code).collect()
}

/// The text with its numbered variables renumbered in the order in which they first appear.
fn up_to_renaming(code: &str) -> String {
    let mut seen: Vec<&str> = Vec::new();
    let words = code.split_inclusive([' ', '(', ')']).map(|word| {
        let name: &str = word.trim_end_matches([' ', '(', ')']);
        if !(name.starts_with(char::is_alphabetic) && name.ends_with(char::is_numeric)) {
            return word.to_owned();
        }
        seen.extend(Some(name).filter(|name| !seen.contains(name)));
        format!("#{}{}", seen.iter().position(|other| *other == name).unwrap(), &word[name.len()..])
    });
    words.collect()
}

#[test]
fn the_counts_and_contractions_are_those_of_dargaye_and_leroy() {
    let all: Vec<Value> = styles("(x y)", &[]);
    assert_eq!(all.iter().map(|style| style["name"].as_str().unwrap()).collect::<Vec<&str>>(), STYLES);
    assert_eq!(
        all.iter().map(|style| style["administrative_redexes"].as_u64().unwrap()).collect::<Vec<u64>>(),
        [4, 2, 0, 0]
    );
    assert_eq!(code(&all[2]), "(x y k)");
    assert_eq!(
        steps("(x y)", "plotkin", "--reduce"),
        [
            "((lambda (k1) (k1 x)) (lambda (t1) ((lambda (k2) (k2 y)) (lambda (t2) (t1 t2 k)))))",
            "((lambda (t1) ((lambda (k2) (k2 y)) (lambda (t2) (t1 t2 k)))) x)",
            "((lambda (k2) (k2 y)) (lambda (t2) (x t2 k)))",
            "((lambda (t2) (x t2 k)) y)",
            "(x y k)",
        ]
    );
}

#[test]
fn a_derivation_ends_in_the_translation() {
    assert_eq!(steps("(x y)", "plotkin", "--steps")[1], "(⟦x⟧ (lambda (t1) (⟦y⟧ (lambda (t2) (t1 t2 k)))))");
    let sources: [&str; 3] = [
        "(define (fact n) (if (= n 0) 1 (* n (fact (- n 1))))) (fact 5)",
        "(let ((a (f 1))) (set! a (call/cc (lambda (c) (g c a)))) (letrec ((b (h a))) (if (f b) a b)))",
        "(wcm (f 1) (map car (ccm)))",
    ];
    for (source, style) in sources.into_iter().flat_map(|source| STYLES.map(|style| (source, style))) {
        let derivation: Vec<String> = steps(source, style, "--steps");
        let (last, earlier) = derivation.split_last().unwrap();
        assert!(earlier.iter().all(|step| step.contains('⟦')), "{style}: {derivation:#?}");
        assert_eq!(up_to_renaming(last), up_to_renaming(&code(&styles(source, &["--cps", style])[0])));
    }
    assert!(explain(sources[0], &["--steps", "--limit", "3"]).contains("Stopped at 3 of"));
}

#[test]
fn selective_gives_its_reasons_and_no_style_shows_the_library() {
    let source = "(define saved #f)\n(define (plain x) (reverse x))\n\
        (define (capture) (call/cc (lambda (k) (set! saved k) 1)))\n\
        (define (caller) (+ 1 (capture)))\n(if (< (caller) 3) (saved 2) (plain '(1 2)))";
    let all: Vec<Value> = styles(source, &[]);
    let reasons: Vec<(&str, u64)> = (all[3]["in_cps"].as_array().unwrap().iter())
        .map(|reason| (reason["procedure"].as_str().unwrap(), reason["line"].as_u64().unwrap()))
        .collect();
    assert_eq!(reasons, [("capture", 3), ("caller", 4)]);
    assert!(explain(source, &["-O"]).contains("caller stays in CPS because of (capture) on line 4."));
    for style in &all {
        assert_eq!(code(style).matches("reverse").count(), 1, "{}", code(style));
    }
}

#[test]
fn text_fits_the_terminal_and_respects_no_color() {
    let text = |variables: &[(&str, &str)]| {
        run(brack(&["explain", "-e", "(f (g 1) (h 2))"]).envs(variables.iter().copied()), "").success()
    };
    for (columns, side_by_side) in [(60, 1), (110, 2), (220, 4)] {
        let shown: String = text(&[("COLUMNS", &columns.to_string())]);
        let titles: &str = shown.lines().find(|line| line.starts_with("plotkin")).unwrap();
        assert_eq!(titles.split('│').count(), side_by_side, "{shown}");
        assert!(shown.lines().all(|line| line.chars().count() <= columns), "{shown}");
    }
    assert!(text(&[("CLICOLOR_FORCE", "1")]).contains("\x1b[1;31mlambda"));
    assert!(!text(&[("CLICOLOR_FORCE", "1"), ("NO_COLOR", "1")]).contains('\x1b'));
    assert!(!explain(HOSTILE, &[]).contains('\x1b'));
}

#[test]
fn a_long_program_gives_output_in_proportion() {
    let source: String = format!("(begin {})", "(f (g x)) ".repeat(3000));
    for style in styles(&source, &[]) {
        assert!(style["code"].as_str().unwrap().len() < 200 * source.len());
    }
}

#[test]
fn latex_compiles_whatever_the_program_holds() {
    let Some(pdflatex) = find_tool(&["pdflatex"]) else { return };
    for options in [&[][..], &["--steps", "--cps", "one-pass"], &["--reduce", "--limit", "3"]] {
        let sandbox = Sandbox::new();
        sandbox.write("handout.tex", explain(HOSTILE, &[options, &["--format", "latex"]].concat()));
        let mut command = Command::new(&pdflatex);
        command.args(["-halt-on-error", "-no-shell-escape", "-interaction=nonstopmode", "handout.tex"]);
        assert!(sandbox.run(&mut command, "").success().contains("Output written on handout.pdf"));
    }
}

/// Rebinds the names that the CPS text and its helpers use, and has variables that only hygiene keeps apart.
const NAME_CLASHES: &str = "
(define-syntax both (syntax-rules () ((_ x e) (lambda (x t) (list t e)))))
(define (f k t1 k1 cells lambda . rest) (list k t1 k1 cells (or #f lambda) rest (call/cc (λ (show) (show k)))))
(define-syntax λ (syntax-rules () ((_ . all) (lambda . all))))
(let ((+& 1) (unspecified 2) (|a b| 3) (let 4) (throw-to 5) (quote -))
  (list (f (+ +& unspecified) |a b| let throw-to (quote 6) 7) ((both t t) 8 9) (map + `(1) `(2))))";

#[test]
fn emitted_cps_runs_in_other_schemes() {
    let sandbox = Sandbox::new();
    let mut files: Vec<PathBuf> = scheme_files(&project("tests/programs/paper"));
    files.extend(scheme_files(&project("examples")));
    // Interpreters are slow, and these two kinds would add time and nothing else.
    files.retain(|file| !file.ends_with("depth.scm") && !file.parent().unwrap().ends_with("benchmarks"));
    // Guile cannot read datum labels.
    files.retain(|file| !std::fs::read_to_string(file).unwrap().contains("#0="));
    let mut cases: Vec<Case> = files.iter().filter_map(|file| Case::load(file)).collect();
    cases.push(Case::new(sandbox.write("clashes.scm", NAME_CLASHES), "((3 3 4 5 -6 (7) 3) (9 8) (3))\n"));
    let guile = find_tool(&["guile", "guile-3.0"]).map(|guile| (guile, "--no-auto-compile"));
    let chez = find_tool(&["chezscheme", "chez"]).map(|chez| (chez, "--script"));
    let jobs: Vec<(&Case, &str)> = cases.iter().flat_map(|case| STYLES.map(|style| (case, style))).collect();
    let failures: Vec<String> = in_parallel(&jobs, |&(case, style)| {
        let sandbox = Sandbox::new();
        sandbox.run(brack(&["--emit", "cps", "--cps", style, "-o", "cps.scm"]).arg(&case.path), "").success();
        guile.iter().chain(&chez).try_for_each(|(scheme, flag)| {
            let ran: Ran = sandbox.run(Command::new(scheme).args([flag, "cps.scm"]), &case.stdin);
            let right: bool = ran.stdout == case.stdout && (ran.status == 0) == case.error.is_none();
            right
                .then_some(())
                .ok_or_else(|| format!("{} in {style} on {}: {ran:#?}", case.path.display(), scheme.display()))
        })
    });
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}
