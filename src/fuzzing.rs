//! What the targets in `fuzz/` run. Each function takes any bytes, and panics if it finds a fault.

use crate::cps::Style;
use crate::ml::eval;
use crate::reader::{Datum, File, Reader};
use crate::span::Sources;
use crate::{core, diagnostic, expand, ml, pipeline, term};
use std::io::{self, Read, Write};
use std::path::Path;
use std::sync::mpsc::{Receiver, Sender, channel};

/// The data in `bytes`, written again, or the message that refuses them.
fn rewritten(bytes: &[u8]) -> Result<String, String> {
    let mut sources: Sources = Sources::default();
    let file = File { name: "fuzz.scm", bytes, standard: false, fold_case: false };
    match Reader::default().read(&file, &mut sources) {
        Ok(data) => Ok(data.iter().map(Datum::to_string).collect::<Vec<String>>().join(" ")),
        Err(error) => Err(diagnostic::render(&[error], &sources, false)),
    }
}

/// The reader gives a message with a place, or data that read back as they are written.
pub fn reader(bytes: &[u8]) {
    match rewritten(bytes) {
        Ok(written) => assert_eq!(rewritten(written.as_bytes()), Ok(written)),
        Err(message) => assert!(message.contains("fuzz.scm"), "{message}"),
    }
}

fn expanded(bytes: &[u8], allow_free: bool, sources: &mut Sources) -> Result<core::Program, String> {
    let read_file = |_: &Path| -> io::Result<Vec<u8>> { Err(io::ErrorKind::NotFound.into()) };
    let options = expand::Options { directory: None, include_dirs: Vec::new(), allow_free, read_file: &read_file };
    let (program, warnings) = pipeline::expand("fuzz.scm", bytes, &options, sources)
        .map_err(|errors| diagnostic::render(&errors, sources, false))?;
    diagnostic::render(&warnings, sources, false);
    Ok(program)
}

/// The expander gives a message with a place, or a program in which each variable is bound once and used in its scope.
pub fn expander(bytes: &[u8]) {
    // Free variables let more of the inputs get to the end.
    let allow_free: bool = bytes.len() % 4 != 0;
    match expanded(bytes, allow_free, &mut Sources::default()) {
        Ok(program) => term::validate(&term::from_core(&program), term::Stage::Direct).unwrap(),
        Err(message) => assert!(message.contains("fuzz.scm"), "{message}"),
    }
}

/// Takes inputs from standard input, each after its length, and answers each with one byte: 1 if all was well.
const READ_SERVER: &str = "
(define (written datum) (let ((port (open-output-string))) (write-shared datum port) (get-output-string port)))
(define (survives? port)
  (let ((datum (guard (fault ((read-error? fault) (eof-object))) (read port))))
    (or (eof-object? datum)
        (let ((text (written datum)))
          (and (string=? text (written (read (open-input-string text)))) (survives? port))))))
(do () (#f)
  (let* ((high (read-u8)) (size (+ (* 256 high) (read-u8))))
    (write-u8 (if (survives? (open-input-bytevector (read-bytevector size))) 1 0))
    (flush-output-port)))";

/// One end of a stream of bytes between two threads.
struct Bytes<End>(End);

impl Read for Bytes<Receiver<u8>> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let ready = self.0.recv().into_iter().chain(self.0.try_iter());
        Ok(buffer.iter_mut().zip(ready).map(|(place, byte)| *place = byte).count())
    }
}

impl Write for Bytes<Sender<u8>> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        bytes.iter().try_for_each(|&byte| self.0.send(byte)).map_err(io::Error::other).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Runs [`READ_SERVER`] on the embedded evaluator, on a thread of its own, so that it is compiled only once.
fn start_read_server() -> (Sender<u8>, Receiver<u8>) {
    let ((questions, stdin), (stdout, answers)) = (channel(), channel());
    std::thread::spawn(move || {
        let mut sources: Sources = Sources::default();
        let program: core::Program = expanded(READ_SERVER.as_bytes(), false, &mut sources).unwrap();
        let linked: ml::Linked = pipeline::compile(&program, &sources, Style::OnePass, ml::Platform::Embedded);
        let (stdin, stdout, stderr) = (&mut Bytes(stdin), &mut Bytes(stdout), &mut io::stderr());
        let outcome = eval::run(&linked, &mut eval::Host { stdin, stdout, stderr, args: vec![] }, Default::default());
        eprintln!("the program ended: {outcome:?}");
    });
    (questions, answers)
}

/// The runtime's `read` raises a read error, or gives data that read back as they are written.
pub fn runtime_read(bytes: &[u8]) {
    thread_local! {
        static SERVER: (Sender<u8>, Receiver<u8>) = start_read_server();
    }
    let Ok(size) = u16::try_from(bytes.len()) else { return };
    SERVER.with(|(questions, answers)| {
        size.to_be_bytes().iter().chain(bytes).for_each(|&byte| questions.send(byte).unwrap());
        assert_eq!(answers.recv(), Ok(1));
    });
}
