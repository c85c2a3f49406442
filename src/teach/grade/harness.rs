//! The two programs of a trial: the source's top level over its own procedures, and over the answer's.
//!
//! ```text
//! (display (fact 5))  =>  (let ((fact (grade:outward #t 3 'fact fact&))) (display (fact 5)))
//! ```

use super::Text;
use super::pairing::{Pair, Pairing};
use crate::deep::deep;
use crate::reader::{Datum, DatumKind, File, Reader};
use crate::span::Sources;
use crate::teach::notation::names::symbol;

const START: &str = include_str!("harness.scm");

/// A top-level form.
struct Form {
    datum: Datum,
    line: usize,
}

fn name(datum: &Datum) -> Option<&str> {
    if let DatumKind::Symbol(name) = &datum.kind { Some(name) } else { None }
}

fn items(datum: &Datum) -> &[Datum] {
    if let DatumKind::List(items, _) = &datum.kind { items } else { &[] }
}

fn mentions(datum: &Datum, sought: &str) -> bool {
    name(datum) == Some(sought) || deep(|| items(datum).iter().any(|item| mentions(item, sought)))
}

impl Form {
    fn keyword(&self) -> &str {
        items(&self.datum).first().and_then(name).unwrap_or("")
    }

    /// What `(define x …)`, `(define (x …) …)`, `(define-syntax x …)` and the like define.
    fn defined(&self) -> Option<&str> {
        let second: Option<&Datum> = items(&self.datum).get(1).filter(|_| self.keyword().starts_with("define"));
        std::iter::successors(second, |datum| items(datum).first()).find_map(name)
    }

    fn is_declaration(&self) -> bool {
        self.defined().is_some() || ["import", "include", "load"].contains(&self.keyword())
    }
}

fn forms(text: Text<'_>) -> Vec<Form> {
    let bytes: &[u8] = text.sources.files().first().map_or(b"", |file| file.text.as_bytes());
    let mut sources = Sources::default();
    let data = Reader::default().read(&File { name: "", bytes, standard: false, fold_case: false }, &mut sources);
    data.unwrap_or_default().into_iter().map(|datum| Form { line: sources.line(datum.span), datum }).collect()
}

/// The source's top level, over the `answer` if there is one.
pub fn program(source: Text<'_>, answer: Option<Text<'_>>, pairing: &Pairing<'_>) -> String {
    let (own, mut theirs): (Vec<Form>, Vec<Form>) = (forms(source), answer.map(forms).unwrap_or_default());
    let is_procedure = |form: &Form| pairing.pairs.iter().any(|pair| form.defined() == Some(&pair.source.name));
    let tried = |form: &Form| -> Vec<&Pair> {
        let is_trial: bool = !is_procedure(form) && (form.keyword() == "define" || !form.is_declaration());
        pairing
            .pairs
            .iter()
            .filter(|pair| is_trial && pair.is_tried && mentions(&form.datum, &pair.source.name))
            .collect()
    };
    // The answer's own trials of its procedures are left out.
    let is_own_trial = |form: &Form| {
        let is_variable: bool = form.keyword() == "define" && items(&form.datum).get(1).and_then(name).is_some();
        let is_replaced: bool = own.iter().any(|other| other.defined() == form.defined() && !tried(other).is_empty());
        !form.is_declaration() || is_variable && is_replaced
    };
    theirs.retain(|form| !is_own_trial(form));
    let (mut imports, mut lines): (Vec<String>, Vec<String>) = (Vec::new(), vec![START.to_owned()]);
    let mut add =
        |form: &Form, text: String| if form.keyword() == "import" { imports.push(text) } else { lines.push(text) };
    theirs.iter().for_each(|form| add(form, form.datum.to_string()));
    for form in &own {
        if form.defined().is_some_and(|name| theirs.iter().any(|other| other.defined() == Some(name))) {
            continue;
        }
        let binding = |pair: &Pair| {
            let procedure = pair.answer.as_ref().filter(|_| answer.is_some()).unwrap_or(&pair.source);
            let (name, cps): (String, &str) = (symbol(&pair.source.name), if answer.is_some() { "#t" } else { "#f" });
            format!("({name} (grade:outward {cps} {} '{name} {}))", form.line, symbol(&procedure.name))
        };
        let bindings: String = tried(form).into_iter().map(binding).collect();
        add(
            form,
            match items(&form.datum) {
                _ if bindings.is_empty() => form.datum.to_string(),
                [_, name, init] if form.keyword() == "define" => format!("(define {name} (let ({bindings}) {init}))"),
                _ => format!("(let ({bindings}) {})", form.datum),
            },
        );
    }
    // A file with no import may use every standard library, and so must be able to beside one that has some.
    if !imports.is_empty() {
        let has_script: bool = source.program.script || answer.is_some_and(|answer| answer.program.script);
        let standard: &str = if has_script {
            "(scheme write) (scheme cxr) (scheme char) (scheme inexact) (scheme base)"
        } else {
            "(only (scheme base) define let lambda if quote apply call/cc car cdr cons list null? procedure?)"
        };
        imports.push(format!("(import {standard})"));
    }
    [imports, lines].concat().join("\n")
}
