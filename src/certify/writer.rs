//! Coq text for large trees.
//!
//! Coq is slow on numerals and strings, and its parser recurses. So each of those is defined once under a short name,
//! and a tree is cut into definitions of bounded size. No name in the file comes from the program.

use crate::core::{Constant, Prim};
use crate::reader::{Datum, DatumKind, Number};
use rustc_hash::FxHashMap;
use std::fmt::{self, Display, Write};
use std::rc::Rc;

/// The most nodes in one definition, but for those of its last node's children.
const MOST_NODES: usize = 200;

/// A Coq term that needs no brackets around it.
#[derive(Clone)]
pub struct Piece {
    text: String,
    nodes: usize,
}

impl Piece {
    /// A name or a numeral.
    pub fn word(text: impl Display) -> Piece {
        Piece { text: text.to_string(), nodes: 1 }
    }

    pub fn integer(value: impl Display) -> Piece {
        Piece::word(format!("({value})%Z"))
    }

    pub fn natural(value: u32) -> Piece {
        Piece::word(format!("{value}%N"))
    }

    /// Stands for what the proofs have no form for. Nothing defines it, so Coq rejects the file.
    pub fn unknown() -> Piece {
        Piece::word("a_form_that_the_proofs_do_not_have")
    }
}

impl Display for Piece {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.text)
    }
}

#[derive(Default)]
pub struct Writer {
    definitions: String,
    /// The names of the definitions that are made only once, by their bodies.
    shared: FxHashMap<String, Piece>,
    levels: usize,
    parts: usize,
}

impl Writer {
    pub fn define(&mut self, name: &str, body: &Piece) {
        let _ = writeln!(self.definitions, "Definition {name} := {body}.");
    }

    /// All the definitions, and then `claims`.
    pub fn finish(self, claims: &str) -> String {
        format!("{}\n{claims}", self.definitions)
    }

    /// `head` applied to `arguments`.
    pub fn node(&mut self, head: &str, arguments: impl IntoIterator<Item = Piece>) -> Piece {
        let mut node = Piece { text: format!("({head}"), nodes: 1 };
        for argument in arguments {
            let _ = write!(node.text, " {argument}");
            node.nodes += argument.nodes;
        }
        node.text.push(')');
        if node.nodes <= MOST_NODES {
            return node;
        }
        self.parts += 1;
        let name: String = format!("p{}", self.parts);
        self.define(&name, &node);
        Piece::word(name)
    }

    pub fn list(&mut self, items: Vec<Piece>) -> Piece {
        items.into_iter().rfold(Piece::word("nil"), |rest, item| self.node("cons", [item, rest]))
    }

    /// The type is named, because a part may hold nothing else from which Coq could infer it.
    pub fn option(&mut self, of: &str, item: Option<Piece>) -> Piece {
        item.map_or_else(|| Piece::word(format!("(@None {of})")), |item| self.node("Some", [item]))
    }

    /// A name that starts with `prefix` for a term that is written often.
    pub fn shared(&mut self, prefix: char, body: Piece) -> Piece {
        if let Some(name) = self.shared.get(&body.text) {
            return name.clone();
        }
        let name: Piece = Piece::word(format!("{prefix}{}", self.shared.len()));
        self.define(&name.text, &body);
        self.shared.insert(body.text, name.clone());
        name
    }

    /// A `nat`. These are unary, so each is built on the one before.
    pub fn level(&mut self, level: usize) -> Piece {
        for next in self.levels..=level {
            let body: String = next.checked_sub(1).map_or("O".to_owned(), |before| format!("S l{before}"));
            self.define(&format!("l{next}"), &Piece::word(body));
            self.levels = next + 1;
        }
        Piece::word(format!("l{level}"))
    }

    /// A `string`. Any byte that could mean something to Coq, or to a terminal, is written as `%XX`.
    pub fn text(&mut self, bytes: impl AsRef<[u8]>) -> Piece {
        let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || b"!$&+-/:<=>?@^_~".contains(&byte);
        let escape = |&byte: &u8| if is_plain(byte) { char::from(byte).to_string() } else { format!("%{byte:02X}") };
        // A long literal would overflow Coq's stack.
        let chunks: Vec<String> =
            bytes.as_ref().chunks(MOST_NODES).map(|run| run.iter().map(escape).collect()).collect();
        let mut literals = chunks.iter().rev().map(|chunk| Piece::word(format!("\"{chunk}\"%string")));
        let last: Piece = literals.next().unwrap_or(Piece::word("EmptyString"));
        let last: Piece = self.shared('s', last);
        literals.fold(last, |rest, literal| self.shared('s', Piece::word(format!("append {literal} {rest}"))))
    }

    /// A `constant` of Values.v. `number` gives a number to each datum that is not written out.
    pub fn constant(&mut self, constant: &Constant, number: impl FnOnce(&Rc<Datum>) -> Option<u32>) -> Piece {
        let Constant::Datum(datum) = constant else { return Piece::word("CUnspecified") };
        let (head, argument): (&str, Piece) = match (number(datum), &datum.kind) {
            (Some(number), _) => ("CQuoted", Piece::natural(number)),
            (None, DatumKind::Boolean(value)) => ("CBoolean", Piece::word(value)),
            (None, DatumKind::Char(value)) => ("CChar", Piece::integer(u32::from(*value))),
            (None, DatumKind::Number(Number::Integer(value))) => ("CInteger", Piece::integer(value)),
            (None, DatumKind::List(items, _)) if items.is_empty() => return Piece::word("CNull"),
            (None, _) => return Piece::unknown(),
        };
        let constant: Piece = self.node(head, [argument]);
        self.shared('c', constant)
    }

    /// A primitive as a `constant`.
    pub fn primitive(&mut self, prim: Prim) -> Piece {
        match prim {
            Prim::CallCc => Piece::word("CCallCC"),
            Prim::Apply => Piece::word("CApply"),
            _ => {
                let name: Piece = self.text(prim.name);
                self.node("CPrimitive", [name])
            }
        }
    }
}
