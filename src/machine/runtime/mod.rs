//! The primitives that the machine does not define. It has the ML runtime apply them, to copies of their arguments.
//!
//! They are those on other numbers than integers, on characters, strings and bytevectors, and on ports. None calls a
//! procedure or keeps an object, so each is still one transition. Only ports stay behind in the runtime.

mod item;
mod server;

use super::Machine;
use super::errors::{Outcome, Stop};
use super::state::{ErrorObject, Fault, Stored, Value};
use crate::core::Prim;
use crate::ml::eval;
use crate::reader::{Datum, File, Reader};
use crate::span::Sources;
use item::Item;
use num_bigint::BigInt;
use server::Server;
use std::io::{self, Read};

/// What a request counts for, besides its bytes and those of its reply.
const COST_OF_A_REQUEST: u64 = 100;

/// What a run has to do with the world outside the machine's state.
pub struct World<'p> {
    pub stdin: Box<dyn Read + 'p>,
    /// The program's name, then its arguments.
    pub args: Vec<Vec<u8>>,
    /// Roughly, the most bytes that may pass to and from the runtime.
    pub budget: u64,
}

impl Default for World<'_> {
    fn default() -> Self {
        World { stdin: Box::new(io::empty()), args: Vec::new(), budget: u64::MAX }
    }
}

#[derive(Default)]
pub(super) struct Runtime<'p> {
    pub world: World<'p>,
    /// Started when it is first needed.
    server: Option<Server>,
    /// The program has been given a port, so standard output may no longer be the current one.
    pub has_ports: bool,
    has_state: bool,
    has_read_clock: bool,
    errors: String,
}

/// The one datum of `text`.
pub fn read_datum(text: &str) -> Option<Datum> {
    let file = File { name: "", bytes: text.as_bytes(), standard: false, fold_case: false };
    Reader::default().read(&file, &mut Sources::default()).ok()?.pop()
}

impl<'p> Machine<'p> {
    pub fn has_used_runtime(&self) -> bool {
        self.runtime.server.is_some()
    }

    /// Whether a part of the run's state, such as a port or a place in the input, is in the runtime.
    pub fn has_state_in_runtime(&self) -> bool {
        let Runtime { has_ports, has_state, server, .. } = &self.runtime;
        *has_ports || *has_state || server.as_ref().is_some_and(|server| server.has_read)
    }

    pub fn has_read_clock(&self) -> bool {
        self.runtime.has_read_clock
    }

    /// Whether there is output or there are errors to take.
    pub fn has_written(&self) -> bool {
        !self.output.is_empty() || !self.runtime.errors.is_empty()
    }

    /// What the program has written to its error port since the last call of this.
    pub fn take_errors(&mut self) -> String {
        std::mem::take(&mut self.runtime.errors)
    }

    pub(super) fn borrowed(&mut self, prim: Prim, args: &[Value<'p>]) -> Outcome<'p> {
        let items: Vec<Item> = args.iter().map(|arg| self.item(arg)).collect();
        // A primitive that only the libraries use might look into an object, or keep it.
        let is_internal: bool = prim.name.starts_with('%');
        if !server::offers(prim) || is_internal && items.iter().any(|one| one.letter == item::OPAQUE) {
            return Err(self.lacks(prim.name));
        }
        self.runtime.has_state |= is_internal && prim.depends_on_order();
        self.runtime.has_read_clock |= matches!(prim, Prim::CurrentJiffy | Prim::CurrentSecond);
        self.request(prim, items, args, None)
    }

    /// Writes `text`, which `who` made of `args[0]`, to the port `args[1]` or to the current one.
    pub(super) fn write_to_port(&mut self, who: &str, text: String, args: &[Value<'p>]) -> Outcome<'p> {
        let items = [Item::new(item::STRING, text)].into_iter().chain(args[1..].iter().map(|port| self.item(port)));
        self.request(Prim::WriteString, items.collect(), args, Some(who))
    }

    /// The number that has this text, in the form in which the runtime writes it.
    pub(super) fn number(&mut self, text: String) -> Outcome<'p> {
        self.request(Prim::StringToNumber, vec![Item::new(item::STRING, text)], &[], None)
    }

    /// Applies `prim` to `items`, which stand for `args`. An error names `who`, if that is given.
    fn request(&mut self, prim: Prim, mut items: Vec<Item>, args: &[Value<'p>], who: Option<&str>) -> Outcome<'p> {
        let changes: bool = prim.name.ends_with('!') && !prim.name.starts_with('%');
        let number: Item = Item::new(item::NUMBER, (prim as usize).to_string());
        items.splice(..0, [number, self.item(&Value::Boolean(changes))]);
        let reply: Vec<Item> = self.exchange(&items)?;
        match &reply[..] {
            [fault, own, message, irritants @ ..] if fault.letter == item::ERROR => {
                let error = ErrorObject {
                    place: self.place,
                    fault: match &*fault.text() {
                        "file" => Fault::File,
                        "read" => Fault::Read,
                        _ => Fault::Other,
                    },
                    who: who.unwrap_or(&own.text()).into(),
                    message: message.text().into(),
                    irritants: irritants.iter().map(|one| self.value(one, args)).collect::<Result<_, _>>()?,
                };
                Err(Stop::Raise(self.memory.object(Stored::Error(error))))
            }
            [result, changed @ ..] => {
                if let (Some(&Value::Pointer(loc)), Some(stored)) = (args.first(), changed.first().and_then(contents)) {
                    *self.memory.change(loc) = stored;
                }
                self.value(result, args)
            }
            [] => Err(self.lacks(prim.name)),
        }
    }

    /// Sends a request, and gives the reply without what was written.
    fn exchange(&mut self, request: &[Item]) -> Outcome<'p, Vec<Item>> {
        let no_room = || Stop::Lacks("room for so large an object".to_owned());
        let Runtime { world, server, errors, .. } = &mut self.runtime;
        let server: &mut Server = match server {
            Some(server) => server,
            None => server.insert(Server::start(world.args.clone()).map_err(|_| no_room())?),
        };
        let (output, mut reply) = server.ask(request, &mut world.stdin).map_err(|outcome| match outcome {
            eval::Outcome::Stuck(cause) => Stop::Lacks(format!("a runtime that works ({cause})")),
            _ => no_room(),
        })?;
        self.output += &String::from_utf8_lossy(&output);
        *errors += &reply.remove(0).text();
        let cost: u64 = request.iter().chain(&reply).map(|item| item.bytes.len() as u64).sum();
        let left: Option<u64> = world.budget.checked_sub(COST_OF_A_REQUEST + cost);
        world.budget = left.ok_or_else(|| Stop::Lacks("time for so many of the runtime's primitives".to_owned()))?;
        Ok(reply)
    }

    fn item(&self, value: &Value<'p>) -> Item {
        match value {
            Value::Null => Item::new(item::NULL, []),
            Value::Unspecified => Item::new(item::UNSPECIFIED, []),
            Value::Eof => Item::new(item::EOF, []),
            Value::Boolean(value) => Item::new(if *value { item::TRUE } else { item::FALSE }, []),
            Value::Integer(integer) => Item::new(item::NUMBER, integer.to_string()),
            Value::Number(text) => Item::new(item::NUMBER, &**text),
            Value::Char(character) => Item::new(item::CHAR, u32::from(*character).to_string()),
            Value::Symbol(name) => Item::new(item::SYMBOL, &**name),
            Value::Port { number, .. } => Item::new(item::PORT, number.to_string()),
            _ => match self.memory.follow(value) {
                Some(Stored::String(text)) => Item::new(item::STRING, &**text),
                Some(Stored::Bytevector(bytes)) => Item::new(item::BYTES, &**bytes),
                _ => Item::new(item::OPAQUE, []),
            },
        }
    }

    fn value(&mut self, item: &Item, args: &[Value<'p>]) -> Outcome<'p> {
        let number = || item.text().parse::<u32>().ok();
        let value: Option<Value<'p>> = match item.letter {
            item::ARGUMENT => number().and_then(|position| args.get(position as usize)).cloned(),
            item::NULL => Some(Value::Null),
            item::UNSPECIFIED => Some(Value::Unspecified),
            item::EOF => Some(Value::Eof),
            item::TRUE | item::FALSE => Some(Value::Boolean(item.letter == item::TRUE)),
            item::INTEGER => item.text().parse::<BigInt>().ok().map(Value::integer),
            item::NUMBER => Some(Value::Number(item.text().into())),
            item::CHAR => number().and_then(char::from_u32).map(Value::Char),
            item::SYMBOL => Some(Value::Symbol(item.text().into())),
            item::PORT | item::OUTPUT_PORT => {
                self.runtime.has_ports = true;
                number().map(|number| Value::Port { number, is_input: item.letter == item::PORT })
            }
            item::DATUM => read_datum(&item.text()).map(|datum| self.datum(&datum)).transpose()?,
            _ => contents(item).map(|stored| self.memory.object(stored)),
        };
        value.ok_or_else(|| Stop::Lacks("a way to hold what a primitive of the runtime gave".to_owned()))
    }
}

/// What a string or a bytevector holds.
fn contents<'p>(item: &Item) -> Option<Stored<'p>> {
    match item.letter {
        item::STRING => Some(Stored::String(item.text().into())),
        item::BYTES => Some(Stored::Bytevector(item.bytes.as_slice().into())),
        _ => None,
    }
}
