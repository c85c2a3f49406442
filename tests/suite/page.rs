//! The HTML page, in headless Chromium. `page.js` beside this file acts as the user, and makes the checks.

use crate::explain::HOSTILE;
use crate::support::{Sandbox, find_tool};
use std::process::Command;

/// Opens the page of `source`, runs one scenario of `page.js` in it, and gives its verdict.
fn check(scenario: &str, source: &str, options: &[&str]) {
    let sandbox = Sandbox::new();
    sandbox.write("lesson.scm", source);
    sandbox.brack(&[&["explain", "lesson.scm", "--html", "page.html"], options].concat()).success();
    let page: String = sandbox.read("page.html");
    assert!(page.contains("default-src 'none'") && !page.contains("http:") && !page.contains("https:"));
    let Some(chromium) = find_tool(&["chromium", "chromium-browser", "google-chrome"]) else { return };
    let driver: String = format!("<script type=\"module\">{}\nplay(\"{scenario}\");</script>", include_str!("page.js"));
    let path = sandbox.write("driven.html", page + &driver);
    let mut command = Command::new(chromium);
    command.args(["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"]);
    command.args(["--disable-background-networking", "--disable-component-update", "--window-size=1280,800"]);
    // SAFETY: this only reads the process's identity. Chromium will not start as root with its sandbox on.
    if unsafe { libc::geteuid() } == 0 {
        command.arg("--no-sandbox");
    }
    command.arg(format!("--user-data-dir={}", sandbox.path("profile").display())).arg("--dump-dom").arg(path);
    let document: String = sandbox.run(&mut command, "").success();
    let verdict = document.split_once("data-verdict=\"").and_then(|(_, rest)| rest.split('"').next());
    assert_eq!(verdict, Some("passed"));
}

#[test]
fn pointing_and_the_style_switch_work_by_mouse_and_by_keyboard() {
    check("pointing", "(+ 1 (f 2) (g \"é\" 3))", &[]);
}

#[test]
fn the_stepper_shows_a_capture_and_a_throw() {
    check("stepping", "(+ (call/cc (lambda (a) (+ (a 1) 2))) 3)", &[]);
}

#[test]
fn the_program_stays_text() {
    check("hostile", HOSTILE, &[]);
}

#[test]
fn a_long_run_is_cut_and_says_so() {
    check("cut", "(let loop () (+ 1 (loop)))", &["--limit", "900"]);
}
