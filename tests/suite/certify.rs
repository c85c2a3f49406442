//! `certify`, with the real Coq and with scripts that stand in for it.

use crate::programs::scheme_files;
use crate::support::{Case, Ran, Sandbox, announce, brack, find_tool, in_parallel, project, run};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

const PROVED: [&str; 3] = ["brack", "plotkin", "one-pass"];

/// `certify`, with the built proofs kept from one run of the tests to the next.
fn certify(arguments: &[&str]) -> Command {
    let mut command: Command = brack(&["certify"]);
    command.args(arguments).env("XDG_CACHE_HOME", env!("CARGO_TARGET_TMPDIR")).env_remove("COQC");
    command
}

fn assert_certified(jobs: &[(PathBuf, &str)]) {
    assert!(!jobs.is_empty());
    if find_tool(&["coqc"]).is_none() {
        return;
    }
    let failures: Vec<String> = in_parallel(jobs, |(file, style)| {
        let ran: Ran = run(certify(&["--cps", style]).arg(file), "");
        let certified: bool = ran.status == 0 && ran.stdout.starts_with(&format!("certified: the {style} transform"));
        if certified { Ok(()) } else { Err(format!("{} in {style}: {ran:?}", file.display())) }
    });
    announce(&format!("certificates that Coq accepted: {} of {}", jobs.len() - failures.len(), jobs.len()));
    assert!(failures.is_empty(), "{}", failures.join("\n\n"));
}

fn programs(directories: &[&str]) -> impl Iterator<Item = PathBuf> {
    directories.iter().flat_map(|directory| scheme_files(&project(directory))).filter(|file| Case::load(file).is_some())
}

#[test]
fn the_examples_are_certified_in_the_styles_in_turn() {
    assert_certified(&Vec::from_iter(programs(&["examples"]).zip(PROVED.into_iter().cycle())));
}

#[test]
#[ignore = "takes minutes"]
fn every_example_and_test_program_is_certified_in_every_proved_style() {
    let jobs = programs(&["examples", "tests/programs"]).flat_map(|file| PROVED.map(|style| (file.clone(), style)));
    assert_certified(&Vec::from_iter(jobs));
}

#[test]
fn a_kept_certificate_can_be_checked_again_and_holds_the_programs_text_only_as_data() {
    let Some(coqc) = find_tool(&["coqc"]) else { return };
    let sandbox = Sandbox::new();
    let name: &str = r#"|". Axiom wrong : False. (* λ\x0;\n|"#;
    let text: String = format!("(define ({name}) \"*) Abort.\") (define {0} 1) (list {0} {name})", "x".repeat(5000));
    sandbox.write("*) Abort. (*.scm", text);
    for style in ["one-pass", "brack"] {
        sandbox.run(&mut certify(&["*) Abort. (*.scm", "--cps", style, "--keep", "kept"]), "").success();
        let certificate: String = sandbox.read("kept/Certificate.v");
        assert!(certificate.contains("\"%22%2E%20Axiom%20wrong") && !certificate.contains("Abort"));
    }
    sandbox.write("kept/Ask.v", "From Brack Require Import Certificate. Print Assumptions certified.");
    let coq =
        |file: &str| run(Command::new(&coqc).args(["-Q", ".", "Brack", file]).current_dir(sandbox.path("kept")), "");
    coq("Certificate.v").success();
    assert_eq!(coq("Ask.v").success().trim(), "Closed under the global context");
}

/// A sandbox whose `coqc` builds any file of the proofs, and does `judge` with a certificate.
fn with_fake_coq(judge: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    let script: String = format!(
        "for file; do :; done
        case $file in --version) echo 'Coq, of a kind' ;; Certificate.v) {judge} ;; *) echo built > \"$file\"o ;; esac"
    );
    sandbox.script("coqc", &script);
    sandbox
}

fn with_cache(sandbox: &Sandbox, cache: &Path, arguments: &[&str]) -> Ran {
    let mut command: Command = brack(arguments);
    // Without a C compiler or `cake`, `doctor` has less to try.
    command.env("COQC", sandbox.path("coqc")).env("XDG_CACHE_HOME", cache).env("CC", "absent").env_remove("CAKE");
    sandbox.run(&mut command, "")
}

const ACCEPTS: &str = "echo checked > Certificate.vo";

#[test]
fn the_proofs_are_built_once_and_again_if_the_cache_is_damaged() {
    let sandbox: Sandbox = with_fake_coq(ACCEPTS);
    let command = |arguments: &[&str]| with_cache(&sandbox, &sandbox.path("cache"), arguments);
    let report: String = command(&["doctor"]).success();
    assert!(report.contains("coq: ready") && report.contains("not built yet"), "{report}");
    command(&["certify", "-e", "1"]).fails(0, &["building the proofs", "[1/", "Theorems.v"]);
    assert_eq!(command(&["certify", "-e", "1"]).stderr, "");
    assert!(command(&["doctor"]).success().contains("the proofs are built"));
    let cache: PathBuf = sandbox.path("cache/brack-to-cake").join(&sandbox.list("cache/brack-to-cake")[0]);
    fs::write(cache.join("Theorems.vo"), "cut short").unwrap();
    command(&["certify", "-e", "1"]).fails(0, &["building the proofs"]);
    assert_eq!(command(&["certify", "-e", "1"]).stderr, "");
}

#[test]
fn a_cache_that_cannot_be_written_costs_only_time() {
    let sandbox: Sandbox = with_fake_coq(ACCEPTS);
    let file: PathBuf = sandbox.write("file", "");
    with_cache(&sandbox, &file, &["certify", "-e", "1"]).fails(0, &["cannot keep the built proofs"]);
}

#[test]
fn the_status_tells_a_rejection_from_a_coq_that_failed() {
    for (judge, status, words) in [
        ("echo 'Error: not equal'; exit 1", 1, "Error: not equal"),
        ("echo 'Error: Stack overflow.'; exit 1", 3, "Stack overflow"),
        ("echo 'Anomaly'; exit 129", 3, "Anomaly"),
        ("exit 0", 3, "said nothing"),
        ("sleep 60", 3, "did not finish"),
    ] {
        let sandbox: Sandbox = with_fake_coq(judge);
        let timeout: &str = if judge.starts_with("sleep") { "2" } else { "100" };
        let arguments = ["certify", "-e", "1", "--keep", "kept", "--tool-timeout", timeout];
        let ran: Ran = with_cache(&sandbox, &sandbox.path("cache"), &arguments);
        ran.fails(status, &[words]);
        assert_eq!(ran.stdout.starts_with("rejected"), status == 1, "{ran:?}");
        assert!(!ran.stdout.contains("certified") && sandbox.read("kept/Certificate.v").contains("Theorem certified"));
    }
}

#[test]
fn what_cannot_be_certified_says_why() {
    run(certify(&["-e", "1"]).env("PATH", ""), "").fails(3, &["cannot find Coq", "apt install coq"]);
    run(&mut certify(&["-e", "1", "--cps", "selective"]), "").fails(2, &["brack, plotkin, one-pass"]);
    run(&mut certify(&["-e", "(unbound)"]), "").fails(1, &["unbound"]);
    let report: String = run(brack(&["doctor"]).env("PATH", "").env_remove("COQC").env_remove("CAKE"), "").success();
    assert!(report.contains("coq: not usable"), "{report}");
}
