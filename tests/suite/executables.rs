//! How a running program meets its surroundings: terminals, pipes, limits on memory, and the encodings of its data.

use crate::support::{BINARY, Backend, Ran, Sandbox, brack, project};
use std::fs::File;
use std::io::Read;
use std::os::fd::{AsRawFd, FromRawFd};
use std::process::{Command, Stdio};
use std::ptr::null_mut;

/// Does what the file `order` says.
const OBEDIENT: &str = r#"
(define (deep n) (+ 1 (deep (+ n 1))))
(define (hoard items) (if (null? items) 0 (hoard (cons items items))))
(define order (read-char (open-input-file "order")))
(write-string "logged" (open-output-file "log"))
(display "working...") (newline (current-output-port)) (display "half")
(case order
  ((#\s) (let loop () (loop)))
  ((#\y) (let loop () (display "yes\n") (loop)))
  ((#\r) (deep 0))
  ((#\h) (hoard (list 1))))"#;

/// Runs a command of the shell, in which `$0` is the command under test.
fn shell(sandbox: &Sandbox, line: &str) -> Ran {
    sandbox.run(Command::new("sh").args(["-c", line, BINARY]), "")
}

/// Whether `text` comes to a terminal while the command is still running.
fn shows_on_a_terminal(sandbox: &Sandbox, line: &str, text: &str) -> bool {
    let (mut screen, mut terminal) = (0, 0);
    // SAFETY: `openpty` fills in two new descriptors, which nothing else owns.
    let (mut screen, terminal) = unsafe {
        assert_eq!(libc::openpty(&mut screen, &mut terminal, null_mut(), null_mut(), null_mut()), 0);
        (File::from_raw_fd(screen), File::from_raw_fd(terminal))
    };
    let mut command = Command::new("sh");
    command.args(["-c", &format!("exec {line}"), BINARY]).current_dir(sandbox.root());
    let mut child = command.stdin(Stdio::null()).stdout(terminal).spawn().unwrap();
    let (mut shown, mut buffer) = (String::new(), [0; 4096]);
    let mut watched = libc::pollfd { fd: screen.as_raw_fd(), events: libc::POLLIN, revents: 0 };
    // SAFETY: the pointer is to one `pollfd`.
    while !shown.contains(text) && unsafe { libc::poll(&mut watched, 1, 120_000) } == 1 {
        let size = screen.read(&mut buffer).unwrap();
        shown += &String::from_utf8_lossy(&buffer[..size]);
    }
    let was_running = child.try_wait().unwrap().is_none();
    child.kill().unwrap();
    child.wait().unwrap();
    was_running && shown.contains(text)
}

fn check_terminal_and_pipe(sandbox: &Sandbox, line: &str) {
    sandbox.write("order", "spin");
    assert!(shows_on_a_terminal(sandbox, line, "working...\r\n"), "{line}");
    sandbox.write("order", "yes");
    let ran = shell(sandbox, &format!("({line}; echo $? >&2) | grep -m 1 -c yes$"));
    assert_eq!((ran.stdout.as_str(), ran.stderr.as_str()), ("1\n", "141\n"), "{line}");
}

fn check_full_memory(sandbox: &Sandbox, line: &str, words: &[&str]) {
    for order in ["recurse", "hoard"] {
        sandbox.write("order", order);
        let ran = shell(sandbox, line);
        ran.fails(70, words);
        assert!(ran.stdout.starts_with("working...\nhalf") && sandbox.read("log") == "logged", "{line}: {ran:?}");
    }
}

#[test]
fn run_shows_its_output_however_it_ends() {
    let sandbox = Sandbox::new();
    sandbox.write("program.scm", OBEDIENT);
    check_terminal_and_pipe(&sandbox, "\"$0\" run program.scm");
    check_full_memory(&sandbox, "\"$0\" run --heap 16 program.scm", &["Error: "]);
    let spin = r#""$0" run --backend machine -e '(display "working...") (newline) (let loop () (loop))'"#;
    assert!(shows_on_a_terminal(&sandbox, spin, "working...\r\n"));
    sandbox.write("order", "yes");
    shell(&sandbox, "\"$0\" run program.scm > /dev/full").fails(70, &["cannot write to standard output"]);
}

#[test]
fn executables_fit_the_memory_that_there_is_and_show_their_output() {
    for backend in Backend::present(&Backend::NATIVE) {
        let sandbox = Sandbox::new();
        sandbox.write("program.scm", OBEDIENT);
        sandbox.brack(&["build", "--backend", backend.name(), "program.scm"]).success();
        check_terminal_and_pipe(&sandbox, "./program");
        shell(&sandbox, "./program > /dev/full").fails(70, &["cannot write to standard output"]);
        check_full_memory(&sandbox, "ulimit -v 100000; ./program", &["out of memory"]);
        sandbox.write("order", "end");
        for kilobytes in [6_000_000, 1_000_000, 100_000] {
            assert_eq!(shell(&sandbox, &format!("ulimit -v {kilobytes}; ./program")).success(), "working...\nhalf");
        }
        let too_little = if backend == Backend::Cake { 6_000 } else { 30_000 };
        shell(&sandbox, &format!("ulimit -v {too_little}; ./program")).fails(70, &["MB more to start", "ulimit -v"]);
        if backend == Backend::Cake {
            sandbox.write("order", "hoard");
            shell(&sandbox, "CML_HEAP_SIZE=9 ./program").fails(70, &["heap of 9 MB"]);
            shell(&sandbox, "CML_HEAP_SIZE=1G ./program").fails(70, &["CML_HEAP_SIZE must be a number"]);
        }
    }
}

#[test]
fn translated_text_minds_terminals_and_pipes() {
    for backend in Backend::present(&[Backend::PolyMl, Backend::SmlNj, Backend::Cake]) {
        let sandbox = Sandbox::new();
        sandbox.write("program.scm", OBEDIENT);
        sandbox.brack(&["--target", "sml", "program.scm", "-o", "program.sml"]).success();
        let line = match backend {
            Backend::PolyMl => "poly --script program.sml",
            Backend::SmlNj => "sml program.sml",
            _ => {
                let mut script = Command::new(project("scripts/compile-with-cake.sh"));
                script.args(["program.scm", "program"]).env("BRACK_TO_CAKE", BINARY);
                sandbox.run(script.env("CAKE", backend.tool().unwrap()), "").success();
                "./program"
            }
        };
        check_terminal_and_pipe(&sandbox, line);
    }
}

/// The files stand in for those of Linux's control groups, in either version.
#[test]
fn a_launcher_finds_the_limit_of_its_container() {
    let sandbox = Sandbox::new();
    sandbox.write("main.c", "int main(void) { printf(\"%zu\", physical_memory()); }");
    let mut cc = Command::new("cc");
    cc.args(["-DGROUPS_FILE=\"groups\"", "-DGROUPS_ROOT=\"root\"", "main.c", "-include"]);
    sandbox.run(cc.arg(project("src/toolchain/launcher_memory.c")), "").success();
    sandbox.write("root/outer/memory.max", (300 << 20).to_string());
    sandbox.write("root/outer/inner/memory.max", "max");
    sandbox.write("root/memory/memory.limit_in_bytes", (200 << 20).to_string());
    for (groups, megabytes) in [("0::/outer/inner\n", "300"), ("5:cpu:/\n4:memory:/hidden\n", "200")] {
        sandbox.write("groups", groups);
        assert_eq!(shell(&sandbox, "./a.out").success(), megabytes);
    }
}

#[test]
fn an_executable_reports_a_bad_index_in_a_loop() {
    let sandbox = Sandbox::new();
    sandbox.write("sum.scm", "(define v (make-vector 20 1))\n(do ((i 0 (+ i 1))) (#f)\n  (display (vector-ref v i)))");
    for backend in Backend::present(&[Backend::Cake, Backend::PolyMl]) {
        sandbox.brack(&["build", "--backend", backend.name(), "sum.scm", "-o", "sum"]).success();
        let ran = shell(&sandbox, "./sum");
        ran.fails(70, &["sum.scm:3: vector-ref: index out of range"]);
        assert_eq!(ran.stdout.trim_end(), "1".repeat(20));
    }
}

#[test]
fn commands_finish_or_refuse_under_a_limit_on_memory() {
    let sandbox = Sandbox::new();
    sandbox.write("atoms.scm", format!("(length '({}))", "1 ".repeat(1_490_000)));
    let ran = shell(&sandbox, "ulimit -v 1000000; \"$0\" run atoms.scm");
    assert!(
        ran.stdout == "1490000\n" || (ran.status == 1 && ran.stderr.starts_with("error: out of memory")),
        "{ran:?}"
    );
    for command in ["-o out.cml", "check", "explain", "trace"] {
        let ran = shell(&sandbox, &format!("ulimit -v 500000; \"$0\" {command} atoms.scm"));
        assert!(ran.status == 1 && ran.stderr.starts_with("error: out of memory"), "{command}: {ran:?}");
    }
    assert_eq!(sandbox.list("."), ["atoms.scm"]);
    let hoard = "(let loop ((items '())) (if (eq? items 1) 0 (loop (cons (make-vector 1000 0) items))))";
    shell(&sandbox, &format!("ulimit -v 500000; \"$0\" run -e \"{hoard}\"")).fails(70, &["out of memory", "ulimit"]);
}

#[test]
fn explain_refuses_what_is_too_large_to_read() {
    let sandbox = Sandbox::new();
    let nest = |depth: usize| format!("{}1{}", "(+ 1 ".repeat(depth), ")".repeat(depth));
    sandbox.write("deep.scm", nest(24_000));
    sandbox.brack(&["explain", "deep.scm"]).fails(1, &["too large to explain", "limit is"]);
    sandbox.write("deep.scm", nest(1000));
    for detail in ["--steps", "--reduce"] {
        sandbox.brack(&["explain", detail, "deep.scm"]).fails(1, &["--limit"]);
        sandbox.brack(&["explain", detail, "--limit", "2", "deep.scm"]).success();
        sandbox.brack(&["explain", detail, "--limit", "100000", "-e", &nest(2)]).success();
    }
}

/// For each file: its first datum, the number and the sum of the characters after that, and its first byte. Then the
/// first datum of standard input.
const DECODER: &str = r#"
(define (rest port count sum)
  (let ((c (read-char port))) (if (eof-object? c) (list count sum) (rest port (+ count 1) (+ sum (char->integer c))))))
(do ((n 0 (+ n 1))) ((= n 9))
  (let* ((name (string-append "data/" (number->string n))) (port (open-input-file name)))
    (guard (fault (#t (display (error-object-message fault))))
      (let ((first (read port))) (write (cons first (rest port 0 0)))))
    (write (read-u8 (open-binary-input-file name)))
    (newline)))
(write (read))"#;

#[test]
fn textual_input_follows_a_byte_order_mark() {
    // Long enough for pairs of surrogates, and sequences of UTF-8, to straddle buffers.
    let rest = format!(" {}", "é😀€\u{FEFF}\n😀".repeat(5000));
    let text = format!("\u{FEFF}(λ 1){rest}");
    let wide = |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect::<Vec<u8>>();
    let whole = format!("((λ 1) {} {})", rest.chars().count(), rest.chars().map(u64::from).sum::<u64>());
    let files: [(Vec<u8>, String); 9] = [
        (text.clone().into(), format!("{whole}239")),
        (wide(&text, u16::to_le_bytes), format!("{whole}255")),
        (wide(&text, u16::to_be_bytes), format!("{whole}254")),
        (b"\xEF\xBB\xBF".into(), "(#<eof> 0 0)239".into()),
        (b"\xEF\xBB".into(), "(\u{FFFD}\u{FFFD} 0 0)239".into()),
        (b"\xFF\xFEa\0 \0\0\xDC\0\xD8b\0c".into(), format!("(a 5 {})255", 32 + 98 + 3 * 0xFFFD)),
        (b"\xFF\xFE\0\0a\0\0\0".into(), "the input is UTF-32".into()),
        (wide("(a b)", u16::to_le_bytes), "if it is UTF-16".into()),
        (wide("12 3", u16::to_le_bytes), "if it is UTF-16".into()),
    ];
    let sandbox = Sandbox::new();
    for (n, (bytes, _)) in files.iter().enumerate() {
        sandbox.write(&format!("data/{n}"), bytes);
    }
    let source = DECODER.replace("data/", &format!("{}/", sandbox.path("data").display()));
    let program = sandbox.write("decoder.scm", source);
    for backend in Backend::present(&Backend::ALL) {
        let output = backend.run(&program, "selective", &wide("\u{FEFF}end", u16::to_le_bytes)).unwrap().success();
        assert_eq!((output.lines().count(), output.lines().last()), (10, Some("end")), "{backend:?}: {output}");
        for (line, (_, expected)) in output.lines().zip(&files) {
            assert!(line.contains(expected), "{backend:?}: {line} is not {expected}");
        }
    }
    assert_eq!(sandbox.run(&mut brack(&["run", "-e", "(read-u8)"]), &text).success(), "239\n");
    let trickle = r#"(printf '\357'; sleep 1; printf '\273\277a') | "$0" run -e '(read-line)'"#;
    assert_eq!(shell(&sandbox, trickle).success(), "\"a\"\n");
}
