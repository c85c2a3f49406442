//! Makes the text of every name an identifier that is right in both dialects, and as near the original as it can.
//!
//! `fn k#7 => fn k#9 => list->vector#3 (null?#4 k#7)  =>  fn k => fn k1 => list_to_vector (is_null k)`

use crate::deep::deep;
use crate::ml::{Decl, Expr, Function, Linked, Name, Pattern};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// The keywords, infix names and built-in constructors of either dialect, and the basis names that we print.
const RESERVED: &str = "abstype and andalso as before case datatype div do else end eqtype exception false fn fun \
    functor handle if in include infix infixr it let local main mod nil nonfix not o of op open orelse raise rec ref \
    sharing sig signature struct structure then true type val where while with withtype toInt fromInt \
    True False Ref Some None SOME NONE Bind Chr Div Subscript";

/// The types that a program may name without declaring them.
const BASIS_TYPES: [&str; 10] = ["int", "bool", "string", "unit", "list", "option", "array", "exn", "real", "bytes"];

const LONGEST: usize = 40;

fn spell(character: char) -> Option<&'static str> {
    const WORDS: [(char, &str); 8] = [
        ('+', "plus"),
        ('-', "minus"),
        ('*', "times"),
        ('/', "over"),
        ('<', "less"),
        ('>', "greater"),
        ('=', "equal"),
        ('λ', "lambda"),
    ];
    WORDS.iter().find(|entry| entry.0 == character).map(|entry| entry.1)
}

/// An identifier that recalls `text`, and starts with a capital just if `capital`.
fn identifier(text: &str, capital: bool) -> String {
    let is_plain = |character: char| character.is_ascii_alphanumeric() || character == '\'';
    let has_letters: bool = text.contains(|character: char| character.is_ascii_alphabetic());
    let mut spelled: String = String::from(if text.ends_with('?') && !text.starts_with("is") { "is_" } else { "" });
    for character in text.replace("->", "_to_").chars().take(2 * LONGEST) {
        match spell(character) {
            _ if is_plain(character) => spelled.push(character),
            Some(word) if !(has_letters && "-*/".contains(character)) => spelled.extend(["_", word, "_"]),
            _ => spelled.push('_'),
        }
    }
    let mut name: String = spelled.split('_').filter(|word| !word.is_empty()).collect::<Vec<&str>>().join("_");
    if !name.starts_with(|first: char| first.is_ascii_alphabetic()) {
        name.insert(0, 'x');
    }
    name.truncate(LONGEST);
    if capital {
        name[..1].make_ascii_uppercase()
    } else {
        name[..1].make_ascii_lowercase()
    }
    name
}

/// The identifiers in scope.
#[derive(Default)]
struct Scope {
    taken: FxHashSet<Rc<str>>,
    /// For each stem, the number that the next identifier made from it tries first.
    counts: FxHashMap<Rc<str>, usize>,
    /// Each identifier given out, with its stem and that stem's count before.
    trail: Vec<(Rc<str>, Rc<str>, usize)>,
}

impl Scope {
    fn reserving<'a>(names: impl IntoIterator<Item = &'a str>) -> Scope {
        Scope { taken: RESERVED.split_whitespace().chain(names).map(Rc::from).collect(), ..Scope::default() }
    }

    fn fresh(&mut self, text: &str, capital: bool) -> Rc<str> {
        let stem: Rc<str> = identifier(text, capital).into();
        let joint: &str = if stem.ends_with(|last: char| last.is_ascii_digit()) { "_" } else { "" };
        let first: usize = self.counts.get(&stem).copied().unwrap_or(0);
        let (count, name): (usize, Rc<str>) = (first..)
            .map(|count| (count, if count == 0 { stem.clone() } else { format!("{stem}{joint}{count}").into() }))
            .find(|(_, name)| !self.taken.contains(name))
            .expect("the numbers do not run out");
        self.counts.insert(stem.clone(), count + 1);
        self.taken.insert(name.clone());
        self.trail.push((name.clone(), stem, first));
        name
    }

    fn leave(&mut self, mark: usize) {
        for (name, stem, count) in self.trail.drain(mark..).rev() {
            self.taken.remove(&name);
            self.counts.insert(stem, count);
        }
    }
}

/// Renames everything in `linked`, and gives the identifier of each datatype.
pub fn assign(linked: &mut Linked) -> FxHashMap<Rc<str>, Rc<str>> {
    let mut globals: Vec<(&Name, bool)> = Vec::new();
    let mut type_scope: Scope = Scope::reserving(BASIS_TYPES);
    let mut types: FxHashMap<Rc<str>, Rc<str>> = FxHashMap::default();
    for item in linked.types.iter().chain(&linked.values) {
        item.decl.variables(&mut |name| globals.push((name, false)));
        globals.extend(item.decl.constructors().into_iter().map(|constructor| (&constructor.name, true)));
        if let Decl::Datatype(datatypes) = &item.decl {
            types.extend(datatypes.iter().map(|each| (each.name.clone(), type_scope.fresh(&each.name, false))));
        }
    }
    globals.sort_by_key(|(name, _)| name.id != 0);
    let mut scope: Scope = Scope::reserving(linked.platform.iter().map(|name| &**name));
    let mut renamer: Renamer = Renamer {
        globals: globals.into_iter().map(|(name, capital)| (name.clone(), scope.fresh(&name.text, capital))).collect(),
        locals: FxHashMap::default(),
        scope: Scope::reserving([]),
    };
    for item in linked.types.iter_mut().chain(&mut linked.values) {
        let mut used: Vec<Rc<str>> = Vec::new();
        item.decl.bodies(|body| renamer.reserve_globals(body, &mut used));
        renamer.decl(&mut item.decl);
        used.iter().for_each(|name| _ = renamer.scope.taken.remove(name));
    }
    renamer.reserve_globals(&linked.main, &mut Vec::new());
    renamer.expr(&mut linked.main);
    types
}

struct Renamer {
    globals: FxHashMap<Name, Rc<str>>,
    locals: FxHashMap<u32, Rc<str>>,
    scope: Scope,
}

impl Renamer {
    /// Keeps the local variables of `body` from hiding the global ones that it uses, which are added to `used`.
    fn reserve_globals(&mut self, body: &Expr, used: &mut Vec<Rc<str>>) {
        body.globals(&mut |name| {
            let text: &Rc<str> = self.globals.get(name).unwrap_or(&name.text);
            used.extend(self.scope.taken.insert(text.clone()).then(|| text.clone()));
        });
    }

    fn rename(&self, name: &mut Name) {
        match if name.is_local() { self.locals.get(&name.id) } else { self.globals.get(name) } {
            Some(text) => name.text = text.clone(),
            None if name.id != 0 => name.text = identifier(&name.text, false).into(),
            None => {}
        }
    }

    fn bind(&mut self, name: &mut Name) {
        if name.is_local() {
            self.locals.insert(name.id, self.scope.fresh(&name.text, false));
        }
        self.rename(name);
    }

    fn pattern(&mut self, pattern: &mut Pattern) {
        pattern.descendants_mut(&mut |part| match part {
            Pattern::Var(name) | Pattern::Con(name, _) => self.bind(name),
            _ => {}
        });
    }

    fn under(&mut self, patterns: &mut [Pattern], body: &mut Expr) {
        let mark: usize = self.scope.trail.len();
        patterns.iter_mut().for_each(|pattern| self.pattern(pattern));
        self.expr(body);
        self.scope.leave(mark);
    }

    fn decl(&mut self, decl: &mut Decl) {
        match decl {
            Decl::Val(pattern, _, value) => {
                // Named first, so that a chain of `val k = fn …` counts up as it is read.
                self.pattern(pattern);
                self.expr(value);
            }
            Decl::Fun(functions) => {
                functions.iter_mut().for_each(|function| self.bind(&mut function.name));
                functions.iter_mut().for_each(|Function { params, body, .. }| self.under(params, body));
            }
            Decl::Datatype(datatypes) => (datatypes.iter_mut().flat_map(|datatype| &mut datatype.constructors))
                .for_each(|constructor| self.rename(&mut constructor.name)),
            Decl::Exception(constructor) => self.rename(&mut constructor.name),
        }
    }

    fn expr(&mut self, expr: &mut Expr) {
        if let Expr::Var(name) | Expr::Con(name, _) = expr {
            self.rename(name);
        }
        deep(|| match expr {
            Expr::Fn(params, body) => self.under(params, body),
            Expr::Case(subject, arms) | Expr::Handle(subject, arms) => {
                self.expr(subject);
                for (pattern, body) in arms {
                    self.under(std::slice::from_mut(pattern), body);
                }
            }
            Expr::Let(decls, body) => {
                let mark: usize = self.scope.trail.len();
                decls.iter_mut().for_each(|decl| self.decl(decl));
                self.expr(body);
                self.scope.leave(mark);
            }
            _ => expr.children_mut(|child| self.expr(child)),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn identifiers_recall_the_source() {
        for (text, expected) in [
            ("list->vector", "list_to_vector"),
            ("null?", "is_null"),
            ("set-car!", "set_car"),
            ("char<=?", "is_char_less_equal"),
            ("*count*", "count"),
            ("1+", "x1_plus"),
            ("-", "minus"),
            ("Tree", "tree"),
            ("(* \" é", "times"),
            ("", "x"),
        ] {
            assert_eq!(identifier(text, false), expected);
        }
    }
}
