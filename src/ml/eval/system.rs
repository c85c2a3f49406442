//! The evaluated program's files, arguments, environment and clock.

use super::{Host, Session};
use std::ffi::OsStr;
use std::fs::File;
use std::io::{self, BufWriter, Cursor, Read, Write};
use std::os::unix::ffi::OsStrExt;
use std::time::SystemTime;

/// The number of the first file that is not a standard stream.
const FIRST_FILE: usize = 3;

const FILE_BUFFER: usize = 16 * 1024;

/// A file, or the answer of a session.
trait Stream: Read + Write {}

impl<T: Read + Write> Stream for T {}

pub struct System<'a, 'b> {
    host: &'a mut Host<'b>,
    pub session: Option<&'a mut dyn Session>,
    files: Vec<Option<BufWriter<Box<dyn Stream>>>>,
    /// Those for which kept bytes were lost, which the next `write` reports.
    failed: Vec<usize>,
}

impl Drop for System<'_, '_> {
    fn drop(&mut self) {
        self.write(1, &[]);
    }
}

impl<'a, 'b> System<'a, 'b> {
    pub fn new(host: &'a mut Host<'b>) -> System<'a, 'b> {
        System { host, session: None, files: Vec::new(), failed: Vec::new() }
    }

    fn entry(&mut self, number: usize) -> Option<&mut Option<BufWriter<Box<dyn Stream>>>> {
        self.files.get_mut(number.checked_sub(FIRST_FILE)?)
    }

    pub fn read(&mut self, number: usize, buffer: &mut [u8]) -> Option<usize> {
        let source: &mut dyn Read = if number == 0 { self.host.stdin } else { self.entry(number)?.as_mut()?.get_mut() };
        loop {
            match source.read(buffer) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                result => return result.ok(),
            }
        }
    }

    fn sink(&mut self, number: usize) -> Option<&mut dyn Write> {
        Some(match number {
            _ if self.failed.contains(&number) => return None,
            1 => self.host.stdout,
            2 => self.host.stderr,
            _ => self.entry(number)?.as_mut()?,
        })
    }

    /// Takes bytes to be written by the next `write`, or at the latest when the program ends, however it does.
    pub fn keep(&mut self, number: usize, bytes: &[u8]) -> bool {
        let Some(sink) = self.sink(number).filter(|_| number != 2) else { return false };
        let is_kept: bool = sink.write_all(bytes).is_ok();
        self.failed.extend((!is_kept).then_some(number));
        is_kept
    }

    pub fn write(&mut self, number: usize, bytes: &[u8]) -> bool {
        self.sink(number).is_some_and(|sink| sink.write_all(bytes).and_then(|()| sink.flush()).is_ok())
    }

    pub fn open(&mut self, path: &[u8], for_output: bool) -> Option<usize> {
        let file: Box<dyn Stream> = match (path, &mut self.session) {
            ([0, request @ ..], Some(session)) => Box::new(Cursor::new(session.answer(str::from_utf8(request).ok()?)?)),
            _ if for_output => Box::new(File::create(OsStr::from_bytes(path)).ok()?),
            _ => Box::new(File::open(OsStr::from_bytes(path)).ok()?),
        };
        let index: usize = self.files.iter().position(Option::is_none).unwrap_or(self.files.len());
        if index == self.files.len() {
            self.files.push(None);
        }
        self.files[index] = Some(BufWriter::with_capacity(if for_output { FILE_BUFFER } else { 0 }, file));
        Some(FIRST_FILE + index)
    }

    pub fn close(&mut self, number: usize) {
        self.entry(number).map(Option::take);
    }

    pub fn arguments(&self) -> Vec<Vec<u8>> {
        self.host.args.clone()
    }

    pub fn environment() -> Vec<Vec<u8>> {
        std::env::vars_os().map(|(key, value)| [key.as_bytes(), value.as_bytes()].join(&b'=')).collect()
    }

    pub fn microseconds() -> u128 {
        SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_micros()
    }

    pub fn delete(path: &[u8]) -> bool {
        std::fs::remove_file(OsStr::from_bytes(path)).is_ok()
    }
}
