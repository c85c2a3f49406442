//! The machine's errors, in the words of the runtime.

use super::Machine;
use super::state::{ErrorObject, Fault, Stored, Value};
use crate::span::Sources;

/// Why an operation gave no value.
pub enum Stop<'p> {
    Raise(Value<'p>),
    /// No handler is left for this object.
    Uncaught(Value<'p>),
    Exit(u8),
    Lacks(String),
}

pub type Outcome<'p, T = Value<'p>> = Result<T, Stop<'p>>;

impl<'p> Machine<'p> {
    pub(super) fn fail(&mut self, who: &str, message: &str, irritants: Vec<Value<'p>>) -> Stop<'p> {
        let error =
            ErrorObject { place: self.place, fault: Fault::Other, who: who.into(), message: message.into(), irritants };
        Stop::Raise(self.memory.object(Stored::Error(error)))
    }

    pub(super) fn wrong_type(&mut self, who: &str, expected: &str, value: &Value<'p>) -> Stop<'p> {
        self.fail(who, &format!("expected {expected}, got"), vec![value.clone()])
    }

    pub(super) fn arity_error(&mut self, who: &str, count: usize) -> Stop<'p> {
        self.fail(who, "wrong number of arguments:", vec![Value::integer(count)])
    }

    pub(super) fn not_procedure(&mut self, value: Value<'p>) -> Stop<'p> {
        self.wrong_type("", "a procedure", &value)
    }

    pub(super) fn uninitialised(&mut self, name: &str) -> Stop<'p> {
        self.fail(name, "variable used before it has a value", Vec::new())
    }

    /// Names a primitive that the machine does not have, and the procedure through which the program came to it.
    pub(super) fn lacks(&self, name: &str) -> Stop<'p> {
        Stop::Lacks(match self.callee.as_deref() {
            Some(callee) if name.starts_with('%') => format!("the procedure `{callee}`"),
            Some(callee) => format!("the procedure `{name}`, which `{callee}` needs"),
            None => format!("the procedure `{name}`"),
        })
    }

    /// The line that a compiled program prints when nothing handles `object`.
    pub fn report(&self, object: &Value<'p>, sources: &Sources) -> String {
        let (place, message, irritants) = match self.memory.follow(object) {
            Some(Stored::Error(ErrorObject { place, who, message, irritants, .. })) => {
                let separator: &str = if who.is_empty() { "" } else { ": " };
                (*place, format!("{who}{separator}{message}"), irritants.as_slice())
            }
            _ => (self.place, "uncaught exception:".to_owned(), std::slice::from_ref(object)),
        };
        let file = sources.file(place).filter(|file| !file.standard);
        let place: String = file.map(|file| format!("{}:{}: ", file.name, sources.line(place))).unwrap_or_default();
        let irritants: String = irritants.iter().map(|irritant| format!(" {}", self.written(irritant))).collect();
        format!("Error: {place}{message}{irritants}\n")
    }
}
