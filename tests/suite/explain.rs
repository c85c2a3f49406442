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
fn a_translation_says_what_the_user_wrote() {
    let one_pass = |source: &str| code(&styles(source, &["--cps", "one-pass"])[0]);
    assert_eq!(
        one_pass("(cond ((null? x) 0) ((f x) (g x)) (else (raise 'no)))"),
        "(cond ((null? x) (k 0)) (else (f x (lambda (v1) (cond (v1 (g x k)) (else (raise 'no)))))))"
    );
    assert_eq!(one_pass("(case (car x) ((1 2) (f)) (else 3))"), "(case (car x) ((1 2) (f k)) (else (k 3)))");
    assert_eq!(one_pass("(let* ((a (car x)) (b (cdr a))) (f b))"), "(let* ((a (car x)) (b (cdr a))) (f b k))");
    let source: &str = "(define-record-type p (make x) p? (x p-x))
        (dynamic-wind f (lambda () (call/cc g)) f) (guard (e (#t 1)) (wcm 1 (f)))";
    let text: String = explain(source, &[]);
    assert!(!text.contains("capture-and-restore") && !text.contains("call-guarded"), "{text}");
    let notes: &str = text.split_once("\nnotes\n").unwrap().1;
    assert!(["guard is", "%record-ref", "(%mark"].iter().all(|name| notes.contains(name)), "{notes}");
}

#[test]
fn free_variables_are_listed_with_their_hints() {
    let text: String = explain("(lamda (x) (f x))", &[]);
    assert!(text.contains("Free variables: lamda, x, f\nlamda is not defined: did you mean `lambda`?"), "{text}");
    assert!(!explain("(lambda (x) (car x))", &[]).contains("Free"));
}

/// The four cases for a call are those of Danvy and Nielsen, in section 2 of Dargaye and Leroy.
#[test]
fn the_rule_with_a_step_is_the_one_that_was_applied() {
    let rule = |source: &str, style: &str, step: usize| {
        styles(source, &["--cps", style, "--steps"])[0]["steps"][step]["title"].as_str().unwrap().to_owned()
    };
    for (source, equation) in [
        ("(f x)", "⟦A B⟧ ▷ k = Ψ(A) Ψ(B) k"),
        ("((f) x)", "⟦P A⟧ ▷ k = ⟦P⟧ ▷ λp. p Ψ(A) k"),
        ("(f (g))", "⟦A P⟧ ▷ k = ⟦P⟧ ▷ λp. Ψ(A) p k"),
        ("((f) (g))", "⟦P Q⟧ ▷ k = ⟦P⟧ ▷ λp. ⟦Q⟧ ▷ λq. p q k"),
        ("(f (car x) (g))", "⟦A B P⟧ ▷ k = let b = Ψ(B) in ⟦P⟧ ▷ λp. Ψ(A) b p k"),
    ] {
        assert_eq!(rule(source, "one-pass", 1), format!("1. call: {equation}"));
    }
    assert_eq!(rule("(if x 1 2)", "one-pass", 1), "1. if: ⟦if A B C⟧ ▷ k = if Ψ(A) (k Ψ(B)) (k Ψ(C))");
    assert!(rule("(car (if x (f) 2))", "one-pass", 2).contains("▷ K = let j = K in if Ψ(A) (⟦P⟧ ▷ j) (j Ψ(B))"));
    assert_eq!(
        rule("(f (wcm 1 x))", "plotkin", 1),
        "1. call: ⟦f a⟧ = λk flag marks. ⟦f⟧ (λt. ⟦a⟧ (λu. t u k flag marks) #f marks) #f marks"
    );
    assert!(explain("(f x)", &["--steps", "--cps", "one-pass"]).contains("Danvy and Nielsen"));
    // Forms with the most parts that get a letter each, and with more.
    for count in [5, 6] {
        let (parts, pairs): (String, String) = (0..count).map(|at| ("(f) ".to_owned(), format!("(x{at} (f))"))).unzip();
        let long: String =
            format!("(f {parts}) (list {parts}) (if y (begin {parts} 1) 2) (let ({pairs}) 1) (letrec ({pairs}) (f))");
        for style in ["brack", "one-pass"] {
            assert!(!steps(&long, style, "--steps").last().unwrap().contains('⟦'));
        }
    }
}

/// The first is the example in section 2 of Dargaye and Leroy.
#[test]
fn the_lambda_notation_is_that_of_the_papers() {
    let written = |source: &str, style: &str| code(&styles(source, &["--cps", style, "--notation", "lambda"])[0]);
    assert_eq!(written("(x y)", "plotkin"), "(λk1. k1 x) (λt1. (λk2. k2 y) (λt2. t1 t2 k))");
    assert_eq!(
        written("(lambda (n) (if (= n 0) 1 (* n (f n))))", "one-pass"),
        "k (λn k. if n = 0 then k 1 else f n (λv1. k (n * v1)))"
    );
}

#[test]
fn a_latex_fragment_can_be_pasted_into_a_document() {
    let fragment: String =
        explain(HOSTILE, &["--format", "latex", "--fragment", "--notation", "lambda", "--steps", "--limit", "3"]);
    assert!(!fragment.contains("documentclass") && !fragment.contains("newcommand") && !fragment.contains('#'));
    run(&mut brack(&["explain", "-e", "1", "--fragment"]), "").fails(2, &["--format latex"]);
    let Some(pdflatex) = find_tool(&["pdflatex"]) else { return };
    let sandbox = Sandbox::new();
    sandbox.write(
        "slide.tex",
        format!("\\documentclass{{article}}\\usepackage{{color}}\\begin{{document}}\n{fragment}\\end{{document}}\n"),
    );
    let mut command = Command::new(&pdflatex);
    command.args(["-halt-on-error", "-no-shell-escape", "-interaction=nonstopmode", "slide.tex"]);
    assert!(sandbox.run(&mut command, "").success().contains("Output written on slide.pdf"));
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

/// Has constants for which R7RS and R6RS have no common syntax, and procedures that differ between them.
const NOT_R6RS: &str = r#"
(define (odd) '(|a b| || 1+ |\x7;| "\x1;" #u8(1 2) #(|.|) . |a'b|))
(define (|1+| @x) (+ @x 1))
(write (map char->integer (list #\escape #\null #\alarm #\delete #\x3bb #\x85)))
(write (map (lambda (at) (string-length (symbol->string (list-ref (odd) at)))) '(0 1 2 3)))
(write (list (eq? (odd) (odd)) (eq? (car (odd)) (string->symbol "a b")) (bytevector-u8-ref (list-ref (odd) 5) 1) (|1+| 1)))
(write (let ((s (string-copy "abcd" 1))) (string-copy! s 1 "xyz" 2) (string-fill! s #\- 2) s))
(write (utf8->string (bytevector-append (bytevector-copy #u8(0 65) 1) (string->utf8 "abc" 2))))
(write-string "abc" (current-output-port) 1)
(flush-output-port)
(newline)"#;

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
    cases.push(Case::new(
        sandbox.write("odd.scm", NOT_R6RS),
        "(27 0 7 127 955 133)(3 0 2 1)(#t #t 2 2)\"bz-\"\"Ac\"bc\n",
    ));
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
