//! The command line: inputs, outputs, statuses and help. Nothing here needs an ML compiler.

use crate::support::{BINARY, Ran, Sandbox, brack, project, run};
use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::process::Command;

const PAPER: &str = "(+ (call/cc (lambda (a) (+ (a 1) 2))) 3)";

#[test]
fn the_program_comes_from_a_file_standard_input_or_an_argument() {
    let sandbox = Sandbox::new();
    sandbox.write("paper.scm", PAPER);
    assert_eq!(sandbox.brack(&["run", "paper.scm"]).success(), "4\n");
    assert_eq!(sandbox.brack(&["run", "-e", PAPER]).success(), "4\n");
    assert_eq!(sandbox.brack(&["run", "-e", "-5"]).success(), "-5\n");
    assert_eq!(run(&mut brack(&["run", "-"]), PAPER).success(), "4\n");
    assert_eq!(run(&mut brack(&["-"]), PAPER).success(), run(&mut brack(&[]), PAPER).success());
    assert_eq!(run(&mut brack(&["run", "-"]), "").success(), "");
}

#[test]
fn the_defaults_are_cakeml_and_one_pass() {
    let text = |options: &[&str]| run(&mut brack(options), PAPER).success();
    assert_eq!(text(&[]), text(&["--target", "cakeml", "--cps", "one-pass", "--emit", "ml"]));
    assert_eq!(text(&["-O"]), text(&["--cps", "selective"]));
    assert_ne!(text(&[]), text(&["--target", "sml"]));
    assert_ne!(text(&["--cps", "plotkin"]), text(&["--cps", "brack"]));
    assert!(text(&[]).contains("datatype value"));
    assert!(!text(&["--no-prelude"]).contains("datatype value"));
}

#[test]
fn emit_core_gives_a_program_without_macros() {
    let core: String = run(&mut brack(&["--emit", "core"]), "(cond ((null? '()) 1) (else 2))").success();
    assert!(core.contains("(if ") && !core.contains("cond"), "{core}");
}

#[test]
fn recursive_fibonacci_is_short_enough_to_read() {
    let text: String = run(brack(&[]).arg(project("examples/fib.scm")), "").success();
    assert!(text.lines().count() < 400, "{} lines", text.lines().count());
}

#[test]
fn each_kind_of_failure_has_its_status() {
    let sandbox = Sandbox::new();
    sandbox.write("bad.scm", "(define x 1)\n(display nowhere)");
    sandbox.brack(&["bad.scm"]).fails(1, &["bad.scm:2:10", "nowhere"]);
    sandbox.brack(&["absent.scm"]).fails(1, &["cannot read absent.scm"]);
    sandbox.brack(&["."]).fails(1, &["cannot read ."]);
    sandbox.brack(&["biuld"]).fails(1, &["brack-to-cake build"]);
    sandbox.brack(&["--frobnicate"]).fails(2, &["--frobnicate"]);
    sandbox.brack(&["-O", "--cps", "brack", "bad.scm"]).fails(2, &["-O"]);
    sandbox.brack(&["bad.scm", "-e", "1"]).fails(2, &["not both"]);
    sandbox.brack(&["build", "-e", "1", "--heap", "0"]).fails(2, &["--heap"]);
    sandbox.brack(&["run", "-e", "(car 5)"]).fails(70, &["car", "5"]);
    sandbox.brack(&["run", "-e", "(exit 9)"]).fails(9, &[]);
}

#[test]
fn a_warning_does_not_stop_the_program() {
    let ran: Ran = run(&mut brack(&["run", "-"]), "(define (f x) x) (define (never) (f 1 2)) 7");
    ran.fails(0, &["warning"]);
    assert_eq!(ran.stdout, "7\n");
}

#[test]
fn colour_follows_the_environment() {
    let is_coloured = |variables: &[(&str, &str)]| {
        run(brack(&["-e", "nowhere"]).envs(variables.iter().copied()), "").stderr.contains('\x1b')
    };
    assert!(!is_coloured(&[]));
    assert!(is_coloured(&[("CLICOLOR_FORCE", "1")]));
    assert!(!is_coloured(&[("CLICOLOR_FORCE", "1"), ("NO_COLOR", "1")]));
}

#[test]
fn arguments_reach_the_program() {
    let sandbox = Sandbox::new();
    sandbox.write("echo.scm", "(command-line)");
    assert_eq!(sandbox.brack(&["run", "echo.scm", "--", "-O", "é b"]).success(), "(\"echo.scm\" \"-O\" \"é b\")\n");
    assert_eq!(sandbox.brack(&["run", "-e", "(cdr (command-line))", "--", "a", "b"]).success(), "(\"a\" \"b\")\n");
}

#[test]
fn libraries_are_found_through_include_directories() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "lib/my/answer.sld",
        "(define-library (my answer) (import (scheme base)) (export x) (begin (define x 42)))",
    );
    sandbox.write("main.scm", "(import (scheme write) (my answer)) (display x)");
    sandbox.brack(&["run", "main.scm"]).fails(1, &["my answer"]);
    assert_eq!(sandbox.brack(&["run", "main.scm", "-I", "lib"]).success(), "42");
    sandbox.brack(&["main.scm", "-I", "lib", "-o", "lib/my/answer.sld"]).fails(2, &["overwrite"]);
}

#[test]
fn awkward_paths_work() {
    let sandbox = Sandbox::new();
    for name in ["my café.scm", "-dash.scm", "$(touch x) *) \"q\".scm"] {
        sandbox.write(name, PAPER);
        assert_eq!(sandbox.brack(&["run", "--", name]).success(), "4\n");
        let output: String = format!("{name}.cml");
        sandbox.brack(&["-o", &output, "--", name]).success();
        assert_eq!(sandbox.read(&output), sandbox.brack(&["--", name]).success());
    }
}

#[test]
fn output_is_replaced_whole_or_not_at_all() {
    let sandbox = Sandbox::new();
    let output = sandbox.write("out.cml", "old");
    fs::set_permissions(&output, fs::Permissions::from_mode(0o640)).unwrap();
    symlink("out.cml", sandbox.path("link")).unwrap();
    sandbox.brack(&["-e", "(", "-o", "out.cml"]).fails(1, &[]);
    assert_eq!(sandbox.read("out.cml"), "old");
    sandbox.brack(&["-e", "1", "-o", "link"]).success();
    assert_eq!(sandbox.read("out.cml"), sandbox.brack(&["-e", "1"]).success());
    assert_eq!(fs::metadata(&output).unwrap().permissions().mode() & 0o777, 0o640);
    sandbox.brack(&["-e", "1", "-o", "absent/out.cml"]).fails(1, &["cannot write absent/out.cml"]);
    sandbox.brack(&["-e", "1", "-o", "."]).fails(1, &["cannot write ."]);
    assert_eq!(sandbox.list("."), ["link", "out.cml"]);
}

#[test]
fn output_never_overwrites_the_source() {
    let sandbox = Sandbox::new();
    let source = sandbox.write("prog", PAPER);
    symlink("prog", sandbox.path("soft")).unwrap();
    fs::hard_link(source, sandbox.path("hard")).unwrap();
    for output in ["prog", "./prog", "soft", "hard"] {
        sandbox.brack(&["prog", "-o", output]).fails(2, &["overwrite"]);
    }
    sandbox.brack(&["build", "prog"]).fails(2, &["overwrite"]);
    sandbox.run(Command::new("sh").args(["-c", "\"$0\" -o prog < prog", BINARY]), "").fails(2, &["overwrite"]);
    assert_eq!(sandbox.read("prog"), PAPER);
}

#[test]
fn a_closed_pipe_is_quiet() {
    let long: String = format!("'({})", "12345 ".repeat(15_000));
    for arguments in [["--emit=ml", "-e", &long], ["run", "-e", "(let loop () (display \"yes\") (loop))"]] {
        let ran: Ran = run(Command::new("sh").args(["-c", "\"$0\" \"$@\" | head -c 3", BINARY]).args(arguments), "");
        assert_eq!((ran.stdout.len(), ran.stderr.as_str()), (3, ""));
    }
}

#[test]
fn the_translator_says_when_the_c_file_is_needed() {
    assert_eq!(run(&mut brack(&["-e", "(+ 1 (read))"]), "").stderr, "");
    run(&mut brack(&["-e", "(current-jiffy)"]), "").fails(0, &["brack-to-cake support c"]);
    run(&mut brack(&["-e", "(* 1.5 (read))"]), "").fails(0, &["brack-to-cake support double"]);
    assert_eq!(run(&mut brack(&["--target", "sml", "-e", "(current-jiffy)"]), "").stderr, "");
}

#[test]
fn help_version_completions_and_manual() {
    let text = |arguments: &[&str]| run(&mut brack(arguments), "").success();
    assert_eq!(text(&["--version"]), format!("brack-to-cake {}\n", env!("CARGO_PKG_VERSION")));
    assert!(text(&["--help"]).contains("Examples:"));
    for shell in ["bash", "zsh", "fish"] {
        assert!(text(&["completions", shell]).contains("basis-ffi"));
    }
    let page: String = text(&["man"]);
    assert!(page.contains(".TH brack-to-cake 1") && page.contains(".SH BUILD") && page.contains("basis\\-ffi"));
}

#[test]
fn the_reference_names_every_command_and_option() {
    let reference: String = ["commands", "teaching"]
        .iter()
        .filter_map(|page| fs::read_to_string(project(&format!("docs/{page}.md"))).ok())
        .collect();
    let page: String = run(&mut brack(&["man"]), "").success().replace("\\-", "-");
    let options = page.split("\\fB").filter_map(|rest| rest.split_once("\\fR")).map(|(name, _)| name);
    let missing: Vec<&str> =
        options.filter(|name| !reference.contains(name.trim_start_matches("brack-to-cake ").trim())).collect();
    assert!(missing.is_empty(), "{missing:?}");
}
