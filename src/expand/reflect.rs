//! Shows evaluated code the bindings of the compiled program, as far as its vocabulary can name them.
//!
//! Output: calls of `(brack eval linked)`, which run before the user's code. For `(define x 1) (eval '(set! x (- x)))`:
//!
//! ```text
//! (link-bindings! set!-keyword - (linked-variable 'x (lambda () x) (lambda (value) (set! x value))))
//! (link-interaction! '((x . 2)) '((set! . 0) (- . 1)))
//! ```
//!
//! A macro goes as its `syntax-rules`, with the bindings of the names in it.

use super::build::At;
use super::evaluation::Scene;
use super::keywords::Keyword;
use super::libraries::Exports;
use super::library_names::LibraryName;
use super::link::Global;
use super::names::{Env, Found, Ident, Meaning};
use super::syntax::{Kind, Syntax};
use super::vocabulary::Vocabulary;
use super::{Expander, Fallible};
use crate::core::{Binding, Expr, Prim, Role, Var};
use crate::reader::{Datum, DatumKind, Number};
use crate::span::Span;
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// The operands of one call. A long call is slow to compile in CPS, where each operand stays live to the end.
const BINDINGS_IN_A_CALL: usize = 8;

const NOWHERE: At = At(Span::start_of(0));

/// One attempt at the calls. What they reach may show that more is needed.
struct Reflection<'a, 'r> {
    scene: &'r Scene<'a>,
    vocabulary: &'r mut Vocabulary,
    reached: &'r FxHashSet<Global>,
    /// The bindings, in the order of their numbers.
    meanings: Vec<Meaning>,
    numbers: FxHashMap<Meaning, usize>,
    /// One of the bindings is a keyword that assigns or defines.
    assigns: bool,
}

impl<'a> Expander<'a, '_> {
    /// The calls that must run before `top_level`.
    pub fn reflect(&mut self, top_level: &[Binding]) -> Fallible<Vec<Expr>> {
        let evaluator: LibraryName = LibraryName::from_path("brack/eval");
        let is_loaded: bool = self.libraries.standard_names().any(|name| name == evaluator);
        let Some(scene) = self.evaluation.scene.take().filter(|_| is_loaded) else { return Ok(Vec::new()) };
        let code: Vec<&Expr> = top_level.iter().map(|binding| &binding.init).collect();
        let mut vocabulary: Vocabulary = Vocabulary::of(&code);
        let (mut calls, mut known): (Vec<Expr>, (usize, usize)) = Default::default();
        loop {
            let reached: FxHashSet<Global> =
                self.reached_by_users(&calls.iter().chain(code.iter().copied()).collect::<Vec<_>>())?;
            let makers: [Global; 2] = [Prim::Read, Prim::StringToSymbol].map(Global::Primitive);
            vocabulary.is_open = makers.iter().any(|maker| reached.contains(maker));
            if std::mem::replace(&mut known, (reached.len(), vocabulary.size())) == known {
                return Ok(calls);
            }
            let mut reflection = Reflection {
                scene: &scene,
                vocabulary: &mut vocabulary,
                reached: &reached,
                meanings: Vec::new(),
                numbers: FxHashMap::default(),
                assigns: false,
            };
            calls = self.in_module(scene.main, |this| this.calls(&mut reflection))?;
        }
    }

    fn calls(&mut self, reflection: &mut Reflection<'a, '_>) -> Fallible<Vec<Expr>> {
        let is_repl: bool = self.reaches(reflection, "brack/eval/imports", "search-libraries-with!")?;
        let interacts: bool = self.reaches(reflection, "brack/eval/linked", "interaction")?;
        let mut environments: Vec<Expr> = Vec::new();
        if interacts {
            environments.push(self.interaction(reflection, is_repl)?);
        }
        for (name, exports) in self.linked_libraries(reflection, interacts, is_repl)? {
            let wanted = |(name, _): &(Ident, Meaning)| reflection.vocabulary.can_import(self.names.name(*name));
            let exports: Vec<(Ident, Meaning)> = exports.iter().copied().filter(wanted).collect();
            let exports: Expr = self.numbered(reflection, &exports)?;
            environments.push(self.linked_call("link-library!", vec![NOWHERE.datum(name), exports])?);
        }
        // A macro adds the bindings that it mentions, and only all of them say whether any variable is assigned.
        let mut macros: FxHashMap<usize, Expr> = FxHashMap::default();
        let mut number: usize = 0;
        while let Some(&meaning) = reflection.meanings.get(number) {
            if let Meaning::Macro(index) = meaning {
                macros.insert(number, self.linked_macro(reflection, index)?);
            }
            number += 1;
        }
        let mut calls: Vec<Expr> = Vec::new();
        for (chunk, meanings) in reflection.meanings.chunks(BINDINGS_IN_A_CALL).enumerate() {
            let mut objects: Vec<Expr> = Vec::new();
            for (number, &meaning) in (chunk * BINDINGS_IN_A_CALL..).zip(meanings) {
                objects.push(macros.remove(&number).map_or_else(|| self.object(meaning, reflection.assigns), Ok)?);
            }
            calls.push(self.linked_call("link-bindings!", objects)?);
        }
        calls.append(&mut environments);
        Ok(calls)
    }

    fn reaches(&mut self, reflection: &Reflection, path: &str, name: &str) -> Fallible<bool> {
        Ok(reflection.reached.contains(&Global::Var(self.standard_variable(path, name)?)))
    }

    fn linked_call(&mut self, name: &str, operands: Vec<Expr>) -> Fallible<Expr> {
        Ok(NOWHERE.call(NOWHERE.var(self.standard_variable("brack/eval/linked", name)?), operands))
    }

    /// The interaction environment has the names of the program's own file, and then those of a script.
    fn interaction(&mut self, reflection: &mut Reflection, is_repl: bool) -> Fallible<Expr> {
        let script: FxHashMap<Ident, Meaning> = self.script_library()?.iter().copied().collect();
        let assumes: bool = self.names.module().assumes;
        if assumes {
            self.assumed_names()?;
        }
        let symbols: Vec<Ident> =
            self.names.symbols().filter(|&symbol| reflection.vocabulary.has(self.names.name(symbol))).collect();
        let mut variables: Vec<(Ident, Meaning)> = Vec::new();
        let mut others: Vec<(Ident, Meaning)> = Vec::new();
        for symbol in symbols {
            let found: Option<Found> = self.names.find(symbol, self.names.env);
            // The REPL's own program has nothing to show but `import` and `define-library`.
            let found: Option<Found> = found.filter(|found| !is_repl || found.meaning.is_syntax());
            if let Some(var) = self.linker.assigned_stand_in(reflection.scene.main, symbol, &self.vars) {
                variables.push((symbol, Meaning::Variable(var)));
            } else if let Some(meaning) = found.map(|found| found.meaning).or(script.get(&symbol).copied()) {
                let is_variable: bool = matches!(meaning, Meaning::Variable(_)) && self.is_own(symbol);
                if is_variable { &mut variables } else { &mut others }.push((symbol, meaning));
            } else if assumes {
                others.extend(self.assumed_meaning(symbol)?.map(|meaning| (symbol, meaning)));
            }
        }
        let operands: Vec<Expr> = vec![self.numbered(reflection, &variables)?, self.numbered(reflection, &others)?];
        self.linked_call("link-interaction!", operands)
    }

    fn is_own(&self, symbol: Ident) -> bool {
        self.names[self.names.env.module].last_definition(symbol).is_some()
    }

    /// The libraries that are named by literals. If the program can compute a name, also those of R7RS and those that
    /// it imports. The REPL evaluates the standard libraries that it lacks, so it has the ones that they build on.
    fn linked_libraries(
        &mut self,
        reflection: &Reflection<'a, '_>,
        interacts: bool,
        is_repl: bool,
    ) -> Fallible<Vec<(DatumKind, Exports)>> {
        let Reflection { scene, vocabulary, .. } = reflection;
        let mut written: Vec<&(Syntax, Exports)> = Vec::new();
        let mut standard: Vec<LibraryName> = Vec::new();
        if is_repl {
            let is_evaluator = |name: &LibraryName| {
                ["(brack eval", "(brack repl"].iter().any(|start| name.to_string().starts_with(start))
            };
            standard.extend(self.libraries.standard_names().filter(|name| !is_evaluator(name)));
        } else if self.reaches(reflection, "brack/eval/imports", "find-library")? {
            written.extend(&scene.named);
            if scene.computes_imports || interacts && vocabulary.is_open {
                written.extend(&scene.imported);
                standard.extend(LibraryName::public().into_iter().filter(LibraryName::is_of_r7rs));
            } else if self.reaches(reflection, "brack/eval", "scheme-report-environment")?
                || self.reaches(reflection, "brack/eval", "null-environment")?
            {
                standard.push(LibraryName::from_path("scheme/r5rs"));
            }
        }
        let mut libraries: Vec<(Datum, Exports)> = Vec::new();
        for (form, exports) in written {
            libraries.push((self.datum(form)?, exports.clone()));
        }
        for name in standard {
            libraries.push((name_datum(&name), self.standard_library(&name)?.unwrap_or_default()));
        }
        let mut seen: FxHashSet<String> = FxHashSet::default();
        libraries.retain(|(name, _)| seen.insert(name.to_string()));
        Ok(libraries.into_iter().map(|(name, exports)| (name.kind, exports)).collect())
    }

    /// `'((name . number) ...)`
    fn numbered(&mut self, reflection: &mut Reflection, names: &[(Ident, Meaning)]) -> Fallible<Expr> {
        let mut entries: Vec<Datum> = Vec::new();
        for &(name, meaning) in names {
            let Some(number) = self.number(reflection, meaning)? else { continue };
            entries.push(datum(DatumKind::List(vec![self.symbol_datum(name)], Some(Box::new(number)))));
        }
        Ok(NOWHERE.datum(DatumKind::List(entries, None)))
    }

    /// The number of the binding, unless it is a keyword that only compiled code has.
    fn number(&mut self, reflection: &mut Reflection, meaning: Meaning) -> Fallible<Option<Datum>> {
        let meaning: Option<Meaning> = match meaning {
            Meaning::Keyword(keyword) => {
                reflection.assigns |= matches!(keyword, Keyword::Set | Keyword::Define | Keyword::DefineRecordType);
                self.standard_export("brack/eval/keywords", keyword.name())?
            }
            Meaning::Evaluation(name) => self.standard_export("brack/eval", name)?,
            _ => Some(meaning),
        };
        Ok(meaning.map(|meaning| {
            let number: usize = *reflection.numbers.entry(meaning).or_insert_with(|| {
                reflection.meanings.push(meaning);
                reflection.meanings.len() - 1
            });
            datum(DatumKind::Number(Number::Integer(number.into())))
        }))
    }

    fn symbol_datum(&self, ident: Ident) -> Datum {
        datum(DatumKind::Symbol(self.names.name(ident).clone()))
    }

    /// The value itself if it is there from the start and never changes, and otherwise a getter and a setter.
    fn object(&mut self, meaning: Meaning, assigns: bool) -> Fallible<Expr> {
        let at: At = NOWHERE;
        let var: Var = match Global::of(meaning) {
            Some(Global::Var(var)) if self.vars[var].role != Role::Library || self.vars[var].assigned => var,
            constant => return Ok(constant.map_or_else(|| at.unspecified(), |global| at.expr(global.reference()))),
        };
        let setter: Expr = if assigns && meaning == Meaning::Variable(var) {
            self.note_assignment(var);
            let value: Var = self.vars.fresh("value", Role::Temporary);
            at.lambda(vec![value], at.set(var, at.var(value)))
        } else {
            at.boolean(false)
        };
        let name: Expr = at.datum(DatumKind::Symbol(self.vars[var].name.clone()));
        self.linked_call("linked-variable", vec![name, at.lambda(Vec::new(), at.var(var)), setter])
    }

    fn linked_macro(&mut self, reflection: &mut Reflection, index: usize) -> Fallible<Expr> {
        let (spec, env): (Syntax, Env) = (self.macros[index].spec, self.macros[index].env);
        let mut symbols: Vec<(Ident, Ident)> = Vec::new();
        let spec: Syntax = self.in_module(env.module, |this| this.with_symbols(spec, &mut symbols))?;
        let is_own: bool = env.module == reflection.scene.main;
        let (mut names, mut aliases): (Vec<(Ident, Meaning)>, Vec<Datum>) = Default::default();
        for (ident, symbol) in symbols {
            if !self.names[env.module].standard {
                reflection.vocabulary.add(self.names.name(ident));
            }
            let meaning: Option<Meaning> =
                self.in_module(env.module, |this| this.find_or_assume(ident))?.map(|found| found.meaning);
            if ident == symbol {
                names.extend(meaning.map(|meaning| (symbol, meaning)));
                continue;
            }
            let number: Option<Datum> = meaning.map(|meaning| self.number(reflection, meaning)).transpose()?.flatten();
            let number: Datum = number.unwrap_or(datum(DatumKind::Boolean(false)));
            aliases
                .push(datum(DatumKind::List(vec![self.symbol_datum(symbol), self.symbol_datum(ident), number], None)));
        }
        let names: Expr = if is_own { NOWHERE.boolean(false) } else { self.numbered(reflection, &names)? };
        let spec: Expr = NOWHERE.datum(self.datum(spec)?.kind);
        self.linked_call("linked-macro", vec![spec, names, NOWHERE.datum(DatumKind::List(aliases, None))])
    }

    /// `form`, with a symbol of its own for each renamed identifier. Adds each identifier, with its symbol, to `symbols`.
    fn with_symbols(&mut self, form: Syntax<'a>, symbols: &mut Vec<(Ident, Ident)>) -> Fallible<Syntax<'a>> {
        self.step(1 + symbols.len() / 16, form)?;
        if form.labelled.get() {
            return Ok(form);
        }
        // What only a template assigns has not been seen to change.
        if self.head_meaning(form) == Some(Meaning::Keyword(Keyword::Set))
            && let Some(Meaning::Variable(var)) = self.head_meaning(form.after(1))
            && self.vars[var].role == Role::Library
        {
            self.vars[var].assigned = true;
        }
        let kind: Kind = self.nested(form, |this| match form.kind {
            Kind::Identifier(ident) => Ok(Kind::Identifier(this.symbol_for(ident, symbols))),
            Kind::Pair { car, cdr, length, proper } => Ok(Kind::Pair {
                car: this.with_symbols(car, symbols)?,
                cdr: this.with_symbols(cdr, symbols)?,
                length,
                proper,
            }),
            Kind::Vector(items) => Ok(Kind::Vector(this.with_symbols(items, symbols)?)),
            other => Ok(other),
        })?;
        Ok(self.forest.node(kind, form.span, None))
    }

    fn symbol_for(&mut self, ident: Ident, symbols: &mut Vec<(Ident, Ident)>) -> Ident {
        if let Some((_, symbol)) = symbols.iter().find(|(known, _)| *known == ident) {
            return *symbol;
        }
        let is_renamed: bool = self.names.symbol(ident) != ident;
        let symbol: Ident = if is_renamed { self.names.intern(&format!("#alias {}", symbols.len())) } else { ident };
        symbols.push((ident, symbol));
        symbol
    }
}

fn datum(kind: DatumKind) -> Datum {
    Datum { kind, span: NOWHERE.0 }
}

fn name_datum(name: &LibraryName) -> Datum {
    let part = |part: &String| match part.parse::<u64>() {
        Ok(number) => datum(DatumKind::Number(Number::Integer(number.into()))),
        Err(_) => datum(DatumKind::Symbol(Rc::from(part.as_str()))),
    };
    datum(DatumKind::List(name.0.iter().map(part).collect(), None))
}
