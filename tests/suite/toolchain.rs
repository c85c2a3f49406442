//! `build`, `doctor` and `run` with outside tools: the real ones, and scripts that misbehave on purpose.

use crate::support::{BINARY, Backend, Ran, Sandbox, Started, brack, find_tool, project};
use std::process::Command;
use std::time::Duration;

/// `build` in a sandbox whose `cake` is this script, and whose temporary files go to its `tmp`.
fn build_with_fake_cake(sandbox: &Sandbox, script: &str) -> Command {
    sandbox.write("fake/basis_ffi.c", "");
    sandbox.write("tmp/.keep", "");
    let mut command: Command = brack(&["build", "-e", "1", "-o", "program"]);
    command.env("CAKE", sandbox.script("fake/cake", script)).env("TMPDIR", sandbox.path("tmp"));
    command.env("SANDBOX", sandbox.root()).current_dir(sandbox.root());
    command
}

#[test]
fn a_missing_tool_says_what_to_do() {
    let sandbox = Sandbox::new();
    let bare = |arguments: &[&str]| sandbox.run(brack(arguments).env("PATH", "").env_remove("CAKE"), "");
    bare(&["build", "-e", "1"]).fails(3, &["github.com/CakeML/cakeml/releases", "--backend polyml"]);
    bare(&["run", "-e", "1", "--backend", "cake", "--cake", "absent"]).fails(3, &["absent is not an executable"]);
    bare(&["build", "-e", "1", "--backend", "polyml"]).fails(3, &["polyc", "apt install"]);
    sandbox.script("alone/cake", "");
    bare(&["build", "-e", "1", "--cake", "alone/cake"]).fails(3, &["basis_ffi.c", "--basis-ffi"]);
    assert_eq!(bare(&["run", "-e", "1"]).success(), "1\n");
    let report: String = bare(&["doctor"]).success();
    assert!(["embedded: ready", "cake: not usable", "polyml: not usable"].iter().all(|line| report.contains(line)));
}

#[test]
fn a_failing_tool_is_quoted() {
    for (script, words) in [
        ("echo '### ERROR: type error' >&2; echo text", "### ERROR: type error"),
        ("echo 'bad day' >&2; exit 5", "bad day"),
        ("exit 1", "run out of memory"),
        ("echo 'this is no assembly'", "program.S"),
    ] {
        let sandbox = Sandbox::new();
        let mut command: Command = build_with_fake_cake(&sandbox, script);
        sandbox.run(&mut command, "").fails(3, &[words, "--keep DIR"]);
        assert_eq!(sandbox.list("."), ["fake", "tmp"]);
        assert_eq!(sandbox.list("tmp"), [".keep"]);
        sandbox.run(command.args(["--keep", "kept"]), "").fails(3, &["the files are in kept"]);
        assert!(sandbox.read("kept/program.cml").contains("datatype"));
    }
}

/// A tool with a child of its own, which writes its process id once it runs.
const HANGS: &str = "sleep 600 & echo $! > \"$SANDBOX/draft\"; mv \"$SANDBOX/draft\" \"$SANDBOX/pid\"; wait";

fn eventually(what: &str, holds: impl Fn() -> bool) {
    let waits = (0..6000).take_while(|_| !holds()).map(|_| std::thread::sleep(Duration::from_millis(10)));
    assert!(waits.count() < 6000, "it never came to be that {what}");
}

fn assert_nothing_is_left(sandbox: &Sandbox) {
    assert_eq!(sandbox.list("tmp"), [".keep"]);
    let pid: String = sandbox.read("pid");
    eventually("the tool's child is dead", || {
        let state: String = sandbox.run(Command::new("ps").args(["-o", "stat=", "-p", pid.trim()]), "").stdout;
        state.trim().is_empty() || state.trim().starts_with('Z')
    });
}

#[test]
fn a_signal_leaves_no_child_and_no_temporary_files() {
    for signal in [libc::SIGINT, libc::SIGTERM] {
        let sandbox = Sandbox::new();
        let mut command: Command = build_with_fake_cake(&sandbox, HANGS);
        // A shell starts background jobs with SIGINT ignored, and the command would respect that.
        // SAFETY: `signal` may be called between fork and exec.
        unsafe {
            std::os::unix::process::CommandExt::pre_exec(&mut command, move || {
                libc::signal(signal, libc::SIG_DFL);
                Ok(())
            })
        };
        let build = Started::new(&mut command, "");
        eventually("the tool runs", || sandbox.path("pid").exists());
        build.signal(signal);
        build.finish().fails(128 + signal, &[]);
        assert_nothing_is_left(&sandbox);
    }
}

#[test]
fn a_tool_that_hangs_is_stopped() {
    let sandbox = Sandbox::new();
    let ran: Ran = sandbox.run(build_with_fake_cake(&sandbox, HANGS).args(["--tool-timeout", "2"]), "");
    ran.fails(3, &["cake did not finish in 2 s"]);
    assert_nothing_is_left(&sandbox);
}

/// A stand-in for the kind of release whose `basis_ffi.c` makes the heap: its program shows the size.
#[test]
fn a_heap_made_at_run_time_has_its_size_built_in() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "program.c",
        "#include <stdio.h>\nextern char *cml_heap, *cml_stack; void cml_exit(int);\n\
         void cml_main(void) { printf(\"%d\", (int)((cml_stack - cml_heap) >> 20)); cml_exit(1); }",
    );
    let script = "echo \"$@\" > \"$SANDBOX/flags\"; cc -S -o - \"$SANDBOX/program.c\"";
    let mut command: Command = build_with_fake_cake(&sandbox, script);
    sandbox.write(
        "fake/basis_ffi.c",
        "#include <stdlib.h>\nchar *cml_heap, *cml_stack; void cml_main(void); void cml_exit(int n) { exit(n); }\n\
         int main(void) { long size = atol(getenv(\"CML_HEAP_SIZE\")) << 20;\n\
         cml_heap = malloc(size); cml_stack = cml_heap + size; cml_main(); }",
    );
    sandbox.run(command.args(["--heap", "48"]), "").success();
    assert!(!sandbox.read("flags").contains("--heap_size"));
    let mut program = Command::new(sandbox.path("program"));
    let ran: Ran = sandbox.run(program.env_remove("CML_HEAP_SIZE"), "");
    ran.fails(70, &["heap of 48 MB"]);
    assert_eq!(ran.stdout, "48");
    assert_eq!(sandbox.run(program.env("CML_HEAP_SIZE", "7"), "").stdout, "7");
}

#[test]
fn cake_is_not_given_the_heap_size_of_programs_and_gets_more_if_it_runs_out() {
    let sandbox = Sandbox::new();
    let mut command: Command = build_with_fake_cake(&sandbox, "echo $CML_HEAP_SIZE >> \"$SANDBOX/sizes\"; exit 1");
    sandbox.write("fake/basis_ffi.c", "CML_HEAP_SIZE");
    sandbox.run(command.env("CML_HEAP_SIZE", "7"), "").fails(3, &["run out of memory"]);
    let sizes: Vec<u32> = sandbox.read("sizes").lines().map(|size| size.parse().unwrap()).collect();
    assert!(matches!(sizes[..], [1024, larger] if larger > 1024), "{sizes:?}");
}

#[test]
fn a_double_that_lacks_a_function_is_replaced() {
    let early: &str = "fromWord toWord + - * / < <= = ~ abs sqrt";
    for (names, is_replaced) in [(early.to_owned(), true), (format!("{early} fromInt toInt floor pow exp ln"), false)] {
        let sandbox = Sandbox::new();
        sandbox.write("types", names.split(' ').map(|name| format!("Double.{name}: a type\n")).collect::<String>());
        let mut command: Command = build_with_fake_cake(&sandbox, "cat \"$SANDBOX/types\"; exit 5");
        sandbox.run(command.args(["-e", "(* 1.5 (read))", "--keep", "kept"]), "").fails(3, &["cake failed"]);
        assert_eq!(sandbox.read("kept/program.cml").contains("structure Double"), is_replaced);
    }
}

/// Current releases drop a direct call of the collector, as pure.
#[test]
fn the_collector_is_called_through_a_ref() {
    let sandbox = Sandbox::new();
    let mut command: Command = build_with_fake_cake(&sandbox, "exit 5");
    command.args(["-e", "(let loop ((x '())) (write x) (loop (list 1 (read))))", "--keep", "kept"]);
    sandbox.run(&mut command, "").fails(3, &["cake failed"]);
    let text: String = sandbox.read("kept/program.cml");
    assert_eq!((text.matches("Runtime.fullGC").count(), text.matches("Ref Runtime.fullGC").count()), (1, 1));
}

#[test]
fn cake_is_refused_for_another_processor() {
    let sandbox = Sandbox::new();
    let mut command: Command = build_with_fake_cake(&sandbox, "exit 5");
    command.env("CC", sandbox.script("fake/cc", "echo '#define __aarch64__ 1'"));
    sandbox.run(&mut command, "").fails(3, &["only for x86-64", "--backend polyml"]);
}

/// Does what its input says.
const OBEDIENT: &str = "
(define (deep n) (+ 1 (deep (+ n 1))))
(define (hoard items) (if (null? items) 0 (hoard (cons items items))))
(case (read)
  ((arguments) (cdr (command-line)))
  ((exit) (display \"bye\") (exit (read)))
  ((recurse) (deep 0))
  ((hoard) (hoard (list 1))))";

#[test]
fn executables_keep_their_arguments_and_explain_exhaustion() {
    for backend in Backend::present(&Backend::NATIVE) {
        let sandbox = Sandbox::new();
        let name: &str = "-my café $(touch x);'";
        let source: String = format!("{name}.scm");
        sandbox.write(&source, OBEDIENT);
        sandbox.write("tmp dir/.keep", "");
        let mut build: Command = brack(&["build", "--backend", backend.name(), "--heap", "32", "--stack", "8"]);
        sandbox.run(build.args(["--", &source]).env("TMPDIR", sandbox.path("tmp dir")), "").success();
        assert_eq!(sandbox.list("."), [name, &source, "tmp dir"]);
        assert_eq!(sandbox.list("tmp dir"), [".keep"]);
        let ask = |order: &str| {
            sandbox.run(Command::new(sandbox.path(name)).args(["--debug", "-H", "", "--maxheap", "é"]), order)
        };
        assert_eq!(ask("arguments").success(), "(\"--debug\" \"-H\" \"\" \"--maxheap\" \"é\")\n");
        for status in [1, 2] {
            let ran: Ran = ask(&format!("exit {status}"));
            assert_eq!((ran.status, ran.stdout.as_str(), ran.stderr.as_str()), (status, "bye", ""));
        }
        let full_heap: &str = if backend == Backend::Cake { "heap of 32 MB" } else { "out of store" };
        ask("recurse").fails(70, &["out of memory", "stack"]);
        ask("hoard").fails(70, &["out of memory", full_heap]);
    }
}

#[test]
fn run_passes_on_input_arguments_and_status() {
    for backend in Backend::present(&[Backend::Embedded, Backend::PolyMl, Backend::Cake]) {
        let source = "(write (list (* 1.5 (read)) (cdr (command-line)) (> (current-jiffy) -1))) (exit 7)";
        let ran: Ran =
            Sandbox::new().run(&mut brack(&["run", "--backend", backend.name(), "-e", source, "--", "-x"]), "3");
        assert_eq!((ran.status, ran.stdout.as_str(), ran.stderr.as_str()), (7, "(4.5 (\"-x\") #t)", ""));
    }
}

#[test]
fn the_embedded_evaluator_explains_exhaustion() {
    for order in ["recurse", "hoard"] {
        Sandbox::new().run(&mut brack(&["run", "--heap", "16", "-e", OBEDIENT]), order).fails(70, &["out of memory"]);
    }
}

#[test]
fn doctor_finds_the_back_ends() {
    let report: String = Sandbox::new().brack(&["doctor"]).success();
    for backend in Backend::present(&[Backend::Embedded, Backend::PolyMl, Backend::Cake]) {
        assert!(report.contains(&format!("{}: ready", backend.name())), "{report}");
    }
}

#[test]
fn the_scripts_work() {
    let sandbox = Sandbox::new();
    for backend in Backend::present(&[Backend::Cake]) {
        sandbox.write("float.scm", "(list (* 1.5 (read)) (> (current-jiffy) -1))");
        let mut script = Command::new(project("scripts/compile-with-cake.sh"));
        script.args(["float.scm", "float"]).env("BRACK_TO_CAKE", BINARY).env("CAKE", backend.tool().unwrap());
        sandbox.run(&mut script, "").success();
        assert_eq!(sandbox.run(&mut Command::new(sandbox.path("float")), "3").success(), "(4.5 #t)\n");
    }
    let Some(python) = find_tool(&["python3"]) else { return };
    for backend in Backend::present(&[Backend::PolyMl]) {
        sandbox.write("set/right.scm", "(import (scheme base) (scheme read) (scheme write)) (write (* 2 (read)))");
        sandbox.write("set/right.in", "21");
        let mut script = Command::new(&python);
        script.arg("-B").arg(project("scripts/benchmark.py")).args(["--compiler", BINARY, "--directory", "set"]);
        script.args(["--backend", backend.name(), "--styles", "selective", "--peers", "", "--chart", "chart.svg"]);
        sandbox.write("set/right.out", "42");
        assert!(sandbox.run(&mut script, "").success().contains("| right |"));
        assert!(sandbox.read("chart.svg").contains("right"));
        sandbox.write("set/right.out", "43");
        sandbox.run(&mut script, "").fails(1, &["wrong answer"]);
    }
}
