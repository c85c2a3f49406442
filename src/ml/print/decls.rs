//! Documents for declarations, types, patterns and literals.

use super::exprs::{Place, continues};
use super::{Doc, Entry, Printer, parens_if};
use crate::deep::deep;
use crate::ml::{Constructor, Datatype, Decl, Expr, Function, Name, Pattern, Type};
use num_bigint::BigInt;
use pretty::DocAllocator;

/// How tightly a type or a pattern must hold together where it stands.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Binding {
    Loose,
    /// Beside `*` or `::`.
    Applied,
    Atom,
}

impl<'a> Printer<'a> {
    pub fn main(&self, entry: Entry) -> Doc<'a> {
        let head: &str = if entry == Entry::Main { "fun main () : unit =" } else { "val () =" };
        let head: &str = if self.cake && entry == Entry::Main { "fun main () =" } else { head };
        self.text(head).append(self.below(2, || self.expr(&self.linked.main, Place::Free))).group()
    }

    /// With `commented`, under the comments that the runtime has on it.
    pub fn decl(&self, decl: &'a Decl, commented: bool) -> Doc<'a> {
        let part = |name: &str, keyword: &'a str, doc: Doc<'a>| {
            let comment =
                self.linked.comments.get(name).filter(|_| commented).into_iter().flat_map(|text| text.lines());
            let above: Doc = self.arena.concat(comment.map(|line| self.text(line).append(self.arena.hardline())));
            above.append(self.text(keyword).append(doc).group())
        };
        let keywords = |first: &'a str| std::iter::once(first).chain(std::iter::repeat("and "));
        let parts: Vec<Doc> = match decl {
            Decl::Val(pattern, annotation, value) => {
                let name: &str = if let Pattern::Var(name) = pattern { &name.text } else { "" };
                vec![part(name, "val ", self.binding(pattern, annotation.as_ref(), value))]
            }
            Decl::Exception(exception) => vec![part(&exception.name.text, "exception ", self.constructor(exception))],
            Decl::Fun(functions) => (functions.iter().zip(keywords("fun ")))
                .map(|(function, keyword)| part(&function.name.text, keyword, self.function(function)))
                .collect(),
            Decl::Datatype(datatypes) => (datatypes.iter().zip(keywords("datatype ")))
                .map(|(datatype, keyword)| part(&datatype.name, keyword, self.datatype(datatype)))
                .collect(),
        };
        self.arena.intersperse(parts, self.arena.hardline())
    }

    fn binding(&self, pattern: &'a Pattern, annotation: Option<&'a Type>, value: &'a Expr) -> Doc<'a> {
        let annotation: Option<Doc> =
            annotation.map(|each| self.text(" : ").append(self.type_of(each, Binding::Loose)));
        let head: Doc = self.pattern(pattern, Binding::Loose).append(annotation).append(" =");
        match value {
            Expr::Fn(params, body) => head.append(" ").append(self.lambda(params, body, continues(body))),
            _ => head.append(self.below(2, || self.expr(value, Place::Free))),
        }
    }

    fn function(&self, function: &'a Function) -> Doc<'a> {
        let params =
            function.params.iter().map(|param| self.arena.softline().append(self.pattern(param, Binding::Atom)));
        let head: Doc = self.text(&function.name.text).append(self.nest(4, || self.arena.concat(params)));
        head.append(" =").append(self.below(2, || self.expr(&function.body, Place::Free)))
    }

    fn datatype(&self, datatype: &'a Datatype) -> Doc<'a> {
        let mut doc: Doc = self.text(&self.type_names[&datatype.name]).append(" =");
        let mut previous: Option<&Constructor> = None;
        for constructor in &datatype.constructors {
            let separator: Doc = match previous.replace(constructor) {
                None => self.first_alternative(),
                Some(last) if last.fields.is_empty() && constructor.fields.is_empty() => {
                    self.arena.softline().append("| ")
                }
                Some(_) => self.line().append("| "),
            };
            doc += separator.append(self.constructor(constructor)).nest(2);
        }
        doc
    }

    fn constructor(&self, constructor: &'a Constructor) -> Doc<'a> {
        let name: Doc = self.text(&constructor.name.text);
        let binding: Binding = if self.cake { Binding::Atom } else { Binding::Applied };
        let fields = constructor.fields.iter().map(|field| self.type_of(field, binding));
        match constructor.fields.len() {
            0 => name,
            _ => name.append(self.either(" ", " of ")).append(self.arena.intersperse(fields, self.either(" ", " * "))),
        }
    }

    fn type_of(&self, of: &'a Type, binding: Binding) -> Doc<'a> {
        deep(|| match of {
            Type::Named(name, args) => {
                let docs = args.iter().map(|arg| self.type_of(arg, Binding::Applied).append(" "));
                let doc: Doc = self.arena.concat(docs).append(self.text(self.type_names.get(name).unwrap_or(name)));
                parens_if(!args.is_empty() && binding == Binding::Atom, doc)
            }
            Type::Tuple(parts) if parts.is_empty() => self.text("unit"),
            Type::Tuple(parts) => {
                let docs = parts.iter().map(|part| self.type_of(part, Binding::Applied));
                parens_if(binding > Binding::Loose, self.arena.intersperse(docs, " * "))
            }
            Type::Function(from, to) => {
                let doc: Doc =
                    self.type_of(from, Binding::Applied).append(" -> ").append(self.type_of(to, Binding::Loose));
                parens_if(binding > Binding::Loose, doc)
            }
        })
    }

    pub fn pattern(&self, pattern: &'a Pattern, binding: Binding) -> Doc<'a> {
        let commas = |items: &'a [Pattern]| self.commas(items.iter().map(|item| self.pattern(item, Binding::Loose)));
        deep(|| match pattern {
            Pattern::Wildcard => self.text("_"),
            Pattern::Var(name) => self.text(&name.text),
            Pattern::Int(value) => self.integer(value),
            Pattern::String(bytes) => self.string(bytes),
            Pattern::Bool(value) => self.boolean(*value),
            Pattern::Tuple(items) => commas(items).parens(),
            Pattern::List(items) => commas(items).brackets(),
            Pattern::Cons(head, tail) => {
                let doc: Doc =
                    self.pattern(head, Binding::Applied).append(" :: ").append(self.pattern(tail, Binding::Loose));
                parens_if(binding > Binding::Loose, doc)
            }
            Pattern::Con(name, fields) => {
                let arguments: Doc = if self.cake || fields.len() < 2 {
                    self.arena
                        .concat(fields.iter().map(|field| self.text(" ").append(self.pattern(field, Binding::Atom))))
                } else {
                    self.text(" ").append(commas(fields).parens())
                };
                parens_if(!fields.is_empty() && binding == Binding::Atom, self.constructor_name(name).append(arguments))
            }
        })
    }

    pub fn constructor_name(&self, name: &'a Name) -> Doc<'a> {
        match &*name.text {
            "SOME" => self.either("Some", "SOME"),
            "NONE" => self.either("None", "NONE"),
            text => self.text(text),
        }
    }

    pub fn boolean(&self, value: bool) -> Doc<'a> {
        if value { self.either("True", "true") } else { self.either("False", "false") }
    }

    pub fn integer(&self, value: &BigInt) -> Doc<'a> {
        let digits: Doc = self.arena.text(value.to_string().replace('-', "~"));
        if self.loose_literals.contains(&std::ptr::from_ref(value)) { digits.append(" : int").parens() } else { digits }
    }

    /// For CakeML, the linker has left only strings that are UTF-8.
    pub fn string(&self, bytes: &[u8]) -> Doc<'a> {
        let mut text: Vec<u8> = Vec::new();
        for &byte in bytes {
            match byte {
                b'\\' | b'"' => text.extend([b'\\', byte]),
                b'\n' => text.extend(b"\\n"),
                b'\t' => text.extend(b"\\t"),
                _ if self.cake || (b' '..=b'~').contains(&byte) => text.push(byte),
                _ => text.extend(format!("\\{byte:03}").bytes()),
            }
        }
        self.arena.text(format!("\"{}\"", String::from_utf8_lossy(&text)))
    }
}
