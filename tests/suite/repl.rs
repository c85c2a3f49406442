//! `repl`, on a pipe and on a pseudo-terminal.

use crate::support::{Ran, Sandbox, brack};
use std::fs::File;
use std::io::{Read, Write};
use std::os::fd::{FromRawFd, OwnedFd};
use std::os::unix::process::CommandExt;
use std::process::{Child, Command};
use std::ptr::null_mut;
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

fn piped(sandbox: &Sandbox, input: &str) -> Ran {
    sandbox.run(&mut brack(&["repl", "--heap", "8", "-I", "libraries"]), input)
}

#[test]
fn a_pipe_gets_only_the_values() {
    let ran: Ran = piped(
        &Sandbox::new(),
        "(define (f) 1) (define (g)\n (f))\n(g) (define (f) \"two\") (g) (values 3 4) (display 5) 6
         (define k #f) (+ 1 (call/cc (lambda (c) (set! k c) 1))) 'between (k 10)
         (read-line)\nsome text\n(fold + 0 (iota 4)) (reset (+ 1 (shift k (k (k 1))))) (eval '(g))",
    );
    assert_eq!(ran.stderr, "");
    assert_eq!(ran.success(), "1\n\"two\"\n3\n4\n5\n6\n2\nbetween\n11\n\"some text\"\n6\n3\n\"two\"\n");
}

#[test]
fn definitions_survive_errors() {
    let ran: Ran = piped(
        &Sandbox::new(),
        "(define p (make-parameter 1)) (define (deep) (+ 1 (deep)))
         (parameterize ((p 2)) (car 5)) (p) (raise 'up) ) skipped\n (let ((x)) x) ,nonsense
         (parameterize ((p 3)) (deep)) (p)
         (define all '()) (let fill () (set! all (cons all all)) (fill)) (set! all 0) (exit 4) (p)",
    );
    let messages = ["car: expected a pair, got 5", "exception: up", "read:", "malformed", "nonsense", "out of memory"];
    ran.fails(4, &messages);
    assert_eq!((ran.stdout.as_str(), ran.stderr.matches("Error:").count()), ("1\n1\n", messages.len() + 1));
}

#[test]
fn libraries_and_files_are_found() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "libraries/my/lib.sld",
        "(define-library (my lib) (import (scheme base)) (export one) (include \"1.scm\"))",
    );
    sandbox.write("libraries/my/1.scm", "(define one 1)");
    sandbox.write("course/main.scm", "(load \"helper.scm\") (define three (+ two 1))");
    sandbox.write("course/helper.scm", "(define two 2)");
    let ran: Ran = piped(
        &sandbox,
        "(define (early) one) (import (my lib) (prefix (srfi 26) s:)) (early) (load \"course/main.scm\")
         ((s:cut + three <>) 1) (import (no such))",
    );
    ran.fails(0, &["cannot find the library (no such)"]);
    assert_eq!(ran.stdout, "1\n4\n");
}

#[test]
fn commands_show_what_explain_and_trace_would() {
    let sandbox = Sandbox::new();
    let square: &str = "(define (square x) (* x x))";
    let shown: String =
        piped(&sandbox, &format!("{square} (define other 1)\n,cps (square 2)\n,trace (square 2)")).success();
    let explained: String = sandbox.brack(&["explain", "-e", "(square 2)"]).success();
    let traced: String = sandbox.brack(&["trace", "-e", &format!("{square} (square 2)")]).success();
    assert_eq!(shown, explained + &traced);
    assert!(piped(&sandbox, ",help").success().contains(",trace EXPR"));
}

/// A REPL whose controlling terminal is ours.
struct Terminal {
    child: Child,
    keyboard: File,
    screen: Receiver<Vec<u8>>,
    unread: String,
}

impl Terminal {
    fn open(sandbox: &Sandbox) -> Terminal {
        let (mut ours, mut theirs): (libc::c_int, libc::c_int) = (0, 0);
        let mut size = libc::winsize { ws_row: 24, ws_col: 100, ws_xpixel: 0, ws_ypixel: 0 };
        // SAFETY: the pointers are to live values, and the two new descriptors are owned from here on.
        let (keyboard, theirs): (File, OwnedFd) = unsafe {
            assert_eq!(libc::openpty(&mut ours, &mut theirs, null_mut(), null_mut(), &raw mut size), 0);
            [ours, theirs].iter().for_each(|&file| _ = libc::fcntl(file, libc::F_SETFD, libc::FD_CLOEXEC));
            (File::from_raw_fd(ours), OwnedFd::from_raw_fd(theirs))
        };
        let mut command: Command = brack(&["repl"]);
        command.env("TERM", "xterm").env("XDG_STATE_HOME", sandbox.root());
        command.stdin(theirs.try_clone().unwrap()).stdout(theirs.try_clone().unwrap()).stderr(theirs);
        // SAFETY: both calls may be made between fork and exec.
        unsafe {
            command.pre_exec(|| {
                libc::setsid();
                libc::ioctl(0, libc::TIOCSCTTY as _, 0);
                Ok(())
            })
        };
        let (sender, screen) = channel();
        let mut output: File = keyboard.try_clone().unwrap();
        std::thread::spawn(move || {
            let mut buffer = [0; 4096];
            while let Ok(count @ 1..) = output.read(&mut buffer) {
                _ = sender.send(buffer[..count].to_vec());
            }
        });
        let mut terminal = Terminal { child: command.spawn().unwrap(), keyboard, screen, unread: String::new() };
        terminal.press("", &["> "]);
        terminal
    }

    /// Types `keys`, and waits for each of `shown` in turn.
    #[track_caller]
    fn press(&mut self, keys: &str, shown: &[&str]) {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
        for text in shown {
            while !self.unread.contains(text) {
                let Ok(bytes) = self.screen.recv_timeout(Duration::from_secs(120)) else {
                    panic!("after {keys:?} there is no {text:?} in {:?}", self.unread)
                };
                self.unread += &String::from_utf8_lossy(&bytes);
            }
            self.unread = self.unread.split_once(text).unwrap().1.to_owned();
        }
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}

#[test]
fn a_terminal_has_editing_history_completion_and_interrupts() {
    const UP: &str = "\x1b[A";
    const LEFT: &str = "\x1b[D";
    let sandbox = Sandbox::new();
    let mut terminal = Terminal::open(&sandbox);
    terminal.press("(define (triple-it x)\r  (* 3 x)) (+ 20 1)\r", &["\n21\r\n", "> "]);
    terminal.press("(triple-i\t (string-leng\t \"abcd\"))\r", &["\n12\r\n", "> "]);
    terminal.press(&format!("{UP}{LEFT}{LEFT}{LEFT}e\r"), &["\n15\r\n", "> "]);
    terminal.press("(car 1)\r", &["Error: car: expected a pair", "> "]);
    terminal.press("(unfinished \x03", &["\n", "> "]);

    // No handler catches Ctrl-C. It unwinds, and drops the rest of its line.
    let spin: &str = "(lambda () (display (* 11 11)) (flush-output-port) (guard (e (#t 0)) (let loop () (loop))))";
    terminal.press(&format!("(dynamic-wind list {spin} (lambda () (display (* 12 12)))) (exit 9)\r"), &["121"]);
    terminal.press("\x03", &["Interrupted", "144\r\n", "> "]);
    terminal.press("(begin (display (* 13 13)) (read-line))\r", &["169"]);
    terminal.press("typed\r", &["\"typed\"\r\n", "> "]);
    terminal.press(&format!("{UP}\r"), &["169"]);
    terminal.press("\x03", &["Interrupted", "> "]);
    terminal.press("(triple-it 100)\r", &["\n300\r\n", "> "]);
    terminal.press("\x04", &[]);
    assert_eq!(terminal.child.wait().unwrap().code(), Some(0));

    Terminal::open(&sandbox).press(UP, &["(triple-it 100)"]);
}
