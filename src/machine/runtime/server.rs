//! The ML runtime, running on the embedded evaluator as a coroutine that answers one request at a time.
//!
//! This is all that the machine knows of the evaluator: it runs a program, whose standard streams are ours.

use super::item::{self, Item};
use crate::core::{Prim, Vars, primitives};
use crate::lower;
use crate::ml::build::call;
use crate::ml::eval::{self, Host, Limits, Outcome};
use crate::ml::{self, Expr, Linked, Platform};
use crate::span::Sources;
use corosensei::stack::DefaultStack;
use corosensei::{Coroutine, CoroutineResult, Yielder};
use std::cell::RefCell;
use std::io::{self, Cursor, Read, Write};
use std::rc::Rc;

const STACK_BYTES: usize = 16 << 20;
const HEAP_BYTES: usize = 256 << 20;

/// These are not linked, so no program on the machine can reach a file.
const FILES: [Prim; 6] = [
    Prim::OpenInputFile,
    Prim::OpenBinaryInputFile,
    Prim::OpenOutputFile,
    Prim::OpenBinaryOutputFile,
    Prim::IsFileExists,
    Prim::DeleteFile,
];

pub fn offers(prim: Prim) -> bool {
    !prim.is_control() && !FILES.contains(&prim)
}

thread_local! {
    static LINKED: Rc<Linked> = Rc::new(link());
}

/// `serve_machine [primitive, ...]`, with each primitive at its own number.
fn link() -> Linked {
    let sources: Sources = Sources::default();
    let mut context = lower::Context::new(Vars::default(), &sources, lower::Places::Lines);
    let procedures = primitives::all().map(|prim| context.primitive(if offers(prim) { prim } else { Prim::Not }));
    let main: Expr = call("serve_machine", vec![Expr::List(procedures.collect())]);
    ml::link(context.finish(main), Platform::Embedded)
}

/// What the runtime waits for.
enum Need {
    Request,
    /// Up to this many bytes of the program's own standard input.
    Input(usize),
}

/// What the runtime has written since the last request.
#[derive(Default)]
struct Written {
    output: Vec<u8>,
    reply: Vec<u8>,
}

pub struct Server {
    coroutine: Coroutine<Vec<u8>, Need, Outcome>,
    written: Rc<RefCell<Written>>,
    /// It has read some of the program's standard input.
    pub has_read: bool,
}

/// The standard input of the runtime: a request once it has replied to the last, and until then the program's input.
struct Requests<'a> {
    yielder: &'a Yielder<Vec<u8>, Need>,
    written: &'a RefCell<Written>,
    request: Cursor<Vec<u8>>,
}

impl Read for Requests<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.request.position() == self.request.get_ref().len() as u64 {
            let has_replied: bool = !self.written.borrow().reply.is_empty();
            let need: Need = if has_replied { Need::Request } else { Need::Input(buffer.len()) };
            self.request = Cursor::new(self.yielder.suspend(need));
        }
        self.request.read(buffer)
    }
}

struct Stream<'a>(&'a RefCell<Written>, fn(&mut Written) -> &mut Vec<u8>);

impl Write for Stream<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.1(&mut self.0.borrow_mut()).write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Server {
    pub fn start(args: Vec<Vec<u8>>) -> io::Result<Server> {
        let (linked, written): (Rc<Linked>, Rc<RefCell<Written>>) = (LINKED.with(Rc::clone), Rc::default());
        let shared: Rc<RefCell<Written>> = written.clone();
        let coroutine = Coroutine::with_stack(DefaultStack::new(STACK_BYTES)?, move |yielder, first: Vec<u8>| {
            let mut host = Host {
                stdin: &mut Requests { yielder, written: &shared, request: Cursor::new(first) },
                stdout: &mut Stream(&shared, |written| &mut written.output),
                stderr: &mut Stream(&shared, |written| &mut written.reply),
                args,
            };
            eval::run(&linked, &mut host, Limits { memory: HEAP_BYTES, ..Limits::default() })
        });
        Ok(Server { coroutine, written, has_read: false })
    }

    /// Applies a primitive. Gives what it wrote on standard output, and the reply; or how the runtime ended.
    pub fn ask(&mut self, request: &[Item], stdin: &mut dyn Read) -> Result<(Vec<u8>, Vec<Item>), Outcome> {
        let mut bytes: Vec<u8> = Vec::new();
        request.iter().chain([&Item::new(item::END, [])]).for_each(|item| item.write(&mut bytes));
        loop {
            match self.coroutine.resume(bytes) {
                CoroutineResult::Return(outcome) => return Err(outcome),
                CoroutineResult::Yield(Need::Request) => break,
                CoroutineResult::Yield(Need::Input(most)) => {
                    self.has_read = true;
                    bytes = vec![0; most];
                    let count: usize = stdin.read(&mut bytes).unwrap_or(0);
                    bytes.truncate(count);
                }
            }
        }
        let Written { output, reply } = self.written.take();
        Ok((output, Item::read_all(&reply)))
    }
}
