//! Makes a well-scoped program from a seed, by the productions of grammar.txt.

use super::grammar::{GRAMMAR, Instance, Production, Type};
use fastrand::Rng;

/// How much of Scheme a program may use. Each program uses a random part of that, because what the optimiser does
/// depends on what the whole program lacks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    /// The BRACK paper's language, with marks and mutable pairs.
    Paper,
    /// All that the grammar has.
    Wide,
    /// What means the same in any Scheme that evaluates from left to right.
    Portable,
}

const PAPER: &[&str] = &["set", "big", "variadic", "escape", "reenter", "marks", "pairs", "identity", "errors"];
const WIDER: &[&str] = &["vectors", "records", "values", "wind", "handlers", "parameters", "generators", "text"];
const OBSTACLES: &[&str] = &["unknowns", "helpers", "travel"];
const RARE: &[&str] = &["promises", "input", "wide", "odd", "libraries", "tower"];
/// These have loops that are long enough to show what a program costs.
const COSTLY: &[&str] = &["loops", "graphs", "large"];

/// What Chez Scheme lacks, or writes in another way.
const OURS_ALONE: &[&str] = &["marks", "floats", "tower", "libraries", "odd", "wide", "loops"];

/// What stands before and after a name, in a program that has odd identifiers.
const ODD_NAMES: &[(&str, &str)] =
    &[("|\\n", "|"), ("| ", "|"), ("|(*", "\"|"), ("λ", "?"), ("Fn", "'"), ("|#", "\\|\\t|"), ("%", "->é"), ("", "")];

/// The definitions that productions count on, by feature. The import has to come first.
const SUPPORT: &[(&str, &str)] = &[
    (
        "libraries",
        "(define-library (own~ inner) (import (scheme base)) (export (rename hidden~ keep~) kept~ twice~)
  (begin (define kept~ '())
         (define (hidden~ x) (set! kept~ (cons 0 kept~)) x)
         (define-syntax twice~ (syntax-rules () ((twice~ e) (begin e e))))))
(import (brack script) (own~ inner) (prefix (srfi 1) s1:) (prefix (srfi 69) s69:) (prefix (srfi 132) s132:))\n",
    ),
    ("reenter", "(define fuel~ {2 4 8})\n(define (again~) (set! fuel~ (- fuel~ 1)) (> fuel~ 0))\n"),
    ("records", "(define-record-type box~ (make-box~ l r) box?~ (l box-left~) (r box-right~ set-box-right~))\n"),
    ("unknowns", "(define ticks~ 0)\n(define (tick~) (set! ticks~ (+ ticks~ 1)) (modulo (quotient ticks~ {1 2}) 5))\n"),
    (
        "helpers",
        "(define (pass~ n x) (if (> n 0) (pass~ (- n 1) x) x))
(define (call~ n f x) (if (> n 0) (call~ (- n 1) f x) (f x)))
(define (wrap~ n x) (if (> n 0) (wrap~ (- n 1) x) (lambda () x)))
(define (kons~ n a d) (if (> n 0) (kons~ (- n 1) a d) (cons a d)))
(define (fold~ f x l) (if (pair? l) (fold~ f (f (car l) x) (cdr l)) x))\n",
    ),
    (
        "loops",
        "(define (from~ n x) (delay (cons n (from~ (+ n 1) x))))
(define (drop~ s n) (if (= n 0) s (drop~ (cdr (force s)) (- n 1))))
(define (nth~ s n) (car (force (drop~ s n))))
(define (chain~ n) (if (= n 0) (delay 0) (delay-force (chain~ (- n 1)))))\n",
    ),
    (
        "graphs",
        "(define (tower~ n x) (if (= n 0) x (tower~ (- n 1) (cons x x))))
(define (ring~ n x)
  (let ((last (list x)))
    (do ((i 0 (+ i 1)) (l last (cons x l))) ((= i n) (set-cdr! last l) l))))\n",
    ),
    (
        "wide",
        "(define-record-type wide~ (make-wide~ a z) wide?~ (a wide-first~)
  (b) (c) (d) (e) (f) (g) (h) (i) (j) (k) (l) (m) (n) (o) (p) (q) (r) (s) (t) (u) (v) (w) (x) (y)
  {(aa) (aa)_(bb)_(cc)_(dd)_(ee)_(ff)_(gg)_(hh)} (z wide-last~ set-wide-last~))\n",
    ),
    ("handlers", "(define (caught~ e) (if (error-object? e) 'error e))\n"),
];

/// A script that ends by writing a line. Programs of different seeds define different names, so several can be
/// joined into one.
pub fn program(seed: u64, language: Language) -> String {
    let mut rng: Rng = Rng::with_seed(seed.wrapping_mul(0x9E37_79B9_7F4A_7C15));
    let mut features: Vec<&str> = Vec::new();
    let mut offer = |names: &[&'static str], percent: u32| {
        features.extend(names.iter().filter(|_| rng.u32(..100) < percent));
    };
    offer(PAPER, if language == Language::Paper { 65 } else { 40 });
    offer(OBSTACLES, 50);
    if language != Language::Paper {
        offer(WIDER, 35);
        offer(RARE, 8);
        offer(COSTLY, 7);
        offer(&["floats"], 35);
    }
    match language {
        Language::Portable => features.retain(|feature| !OURS_ALONE.contains(feature)),
        _ => features.push("unportable"),
    }
    let allowed = |production: &&Production| production.features.iter().all(|feature| features.contains(feature));
    let productions: Vec<&Production> = GRAMMAR.iter().filter(allowed).collect();
    let mut generator = Generator { rng, seed, features, productions, scope: Vec::new(), names: 0 };
    generator.script()
}

#[derive(Clone)]
struct Variable {
    /// Its name, or for a `call` its name and first argument.
    text: String,
    of: Type,
    assignable: bool,
}

/// What a template is filled in with.
struct Filling {
    instance: Instance,
    /// The text of `@`.
    subject: String,
    /// The number in this filling's fresh names.
    number: usize,
    depth: usize,
    /// For a definition: the type of its body, if that is not the script, and how many definitions are to follow.
    rest: (Option<Type>, usize),
}

struct Generator {
    rng: Rng,
    seed: u64,
    features: Vec<&'static str>,
    productions: Vec<&'static Production>,
    scope: Vec<Variable>,
    names: usize,
}

impl Generator {
    fn script(&mut self) -> String {
        let mut text: String = String::new();
        for (feature, definitions) in SUPPORT {
            if self.features.contains(feature) {
                text += &self.template(definitions, 0);
            }
        }
        let count: usize = self.rng.usize(1..6);
        text + &self.body(None, count, 3) + "\n(newline)\n"
    }

    /// `count` definitions or statements, then an expression; at the end of the script, what shows the results.
    fn body(&mut self, result: Option<Type>, count: usize, depth: usize) -> String {
        if count > 0 {
            return self.produce(&Type::parse("def"), depth, (result, count - 1));
        }
        if let Some(result) = result {
            return self.expression(&result, depth);
        }
        let mut text: String = self.template("(write [D])", depth + 1);
        for variable in self.scope.clone() {
            let ending: &'static str = match variable.of.head {
                "saved" => "(if (and @ (again~)) (@ [A]))",
                _ if variable.of.is_data() => "(write @)",
                "fn0" | "fn1" | "fn2" | "fnv" | "call" => {
                    text += &self.use_of(&variable, depth);
                    continue;
                }
                _ => continue,
            };
            let instance: Instance = variable.of.args.iter().map(|arg| ("A", arg.clone())).collect();
            text += "\n";
            text += &self.fill(ending, instance, variable.text, 2, (None, 0));
        }
        text
    }

    /// A call of a procedure of the script, so that few are dead code.
    fn use_of(&mut self, procedure: &Variable, depth: usize) -> String {
        let Some((result, parameters)) = procedure.of.args.split_last() else { return String::new() };
        let args: String = parameters.iter().map(|of| format!(" {}", self.expression(of, depth - 1))).collect();
        let call: String = format!("({}{args})", procedure.text);
        if result.head.starts_with("fn") {
            self.use_of(&Variable { text: call, of: result.clone(), assignable: false }, depth)
        } else if result.is_data() || self.has("unportable") && result.is_value() {
            format!("\n(write {call})")
        } else {
            format!("\n{call}")
        }
    }

    fn has(&self, feature: &str) -> bool {
        self.features.contains(&feature)
    }

    fn expression(&mut self, wanted: &Type, depth: usize) -> String {
        let fitting: Vec<&Variable> = self.scope.iter().filter(|variable| variable.of == *wanted).collect();
        if wanted.is_value() && !fitting.is_empty() && self.rng.u32(..100) < if depth == 0 { 80 } else { 20 } {
            return fitting[recent(&mut self.rng, fitting.len())].text.clone();
        }
        self.produce(wanted, depth, (None, 0))
    }

    fn produce(&mut self, wanted: &Type, depth: usize, rest: (Option<Type>, usize)) -> String {
        let subject: Option<Variable> = (depth > 0 && !self.scope.is_empty() && self.rng.u32(..100) < 55)
            .then(|| self.scope[recent(&mut self.rng, self.scope.len())].clone());
        let leaf: bool = depth == 0 && wanted.head != "def";
        let chosen = subject.as_ref().and_then(|subject| self.choose(wanted, Some(subject), false));
        let chosen = chosen.or_else(|| self.choose(wanted, None, leaf)).or_else(|| self.choose(wanted, None, true));
        let (production, instance) = chosen.unwrap_or_else(|| panic!("no production makes {wanted:?}"));
        let subject: String = subject.map(|subject| subject.text).unwrap_or_default();
        self.fill(production.template, instance, subject, depth, rest)
    }

    fn choose(
        &mut self,
        wanted: &Type,
        subject: Option<&Variable>,
        leaf: bool,
    ) -> Option<(&'static Production, Instance)> {
        let portable: bool = !self.has("unportable");
        let (mut chosen, mut total) = (None, 0);
        for &production in self.productions.iter().filter(|production| production.leaf == leaf) {
            let mut instance: Instance = Instance::new();
            let has_subject: bool = match (&production.needs, subject) {
                (Some((pattern, assigns)), Some(subject)) => {
                    (subject.assignable || !assigns) && pattern.matches(&subject.of, &mut instance, portable)
                }
                (needs, _) => needs.is_none() && subject.is_none(),
            };
            if has_subject && production.result.matches(wanted, &mut instance, portable) {
                total += production.weight;
                if self.rng.usize(..total) < production.weight {
                    chosen = Some((production, instance));
                }
            }
        }
        chosen
    }

    fn template(&mut self, template: &'static str, depth: usize) -> String {
        self.fill(template, Instance::new(), String::new(), depth, (None, 0))
    }

    fn fill(
        &mut self,
        template: &'static str,
        instance: Instance,
        subject: String,
        depth: usize,
        rest: (Option<Type>, usize),
    ) -> String {
        self.names += 1;
        self.expand(template, &mut Filling { instance, subject, number: self.names, depth, rest })
    }

    fn expand(&mut self, mut template: &'static str, filling: &mut Filling) -> String {
        let mut text: String = String::new();
        while let Some(at) = template.find(['{', '$', '@', '~', '[']) {
            text += &template[..at];
            let (sign, after) = template[at..].split_at(1);
            let until = |close: char| after.split_once(close).expect("brackets in a template match");
            template = match sign {
                "{" => {
                    let choices: Vec<&'static str> = until('}').0.split_whitespace().collect();
                    let choice: &'static str = choices[self.rng.usize(..choices.len())];
                    text += &self.expand(choice, filling).replace('_', " ");
                    until('}').1
                }
                "[" => {
                    text += &self.hole(until(']').0, filling);
                    until(']').1
                }
                "$" => {
                    let end: usize = after.find(|letter: char| !letter.is_ascii_lowercase()).unwrap_or(after.len());
                    let tag: String =
                        if filling.rest.0.is_none() && filling.depth == 3 { self.tag() } else { "".into() };
                    let (before, behind) =
                        if self.has("odd") { ODD_NAMES[(filling.number + end) % ODD_NAMES.len()] } else { ("", "") };
                    text += &format!("{before}{}{}{tag}{behind}", &after[..end], filling.number);
                    &after[end..]
                }
                "~" => {
                    text += &self.tag();
                    after
                }
                _ => {
                    text += if after.starts_with('@') { "@" } else { &filling.subject };
                    after.strip_prefix('@').unwrap_or(after)
                }
            };
        }
        text + template
    }

    fn tag(&self) -> String {
        format!("/{}", self.seed)
    }

    /// The text for `[^T|$x:A|...]`.
    fn hole(&mut self, hole: &'static str, filling: &mut Filling) -> String {
        let outer: Vec<Variable> = self.scope.clone();
        if hole.starts_with('^') {
            self.scope.retain(|variable| !["exit", "guarded", "resumable"].contains(&variable.of.head));
        }
        let mut parts = hole.trim_start_matches('^').split('|');
        let wanted: Type = self.instantiate(&Type::parse(parts.next().unwrap_or(hole)), filling);
        for binding in parts {
            let (name, of) = binding.split_once(['=', ':']).expect("a binding has a type");
            let (text, of) = (self.expand(name, filling), self.instantiate(&Type::parse(of), filling));
            self.scope.push(Variable { text, of, assignable: !binding.contains('=') });
        }
        let depth: usize = filling.depth.saturating_sub(if self.rng.u32(..100) < 25 { 2 } else { 1 });
        let text: String = match wanted.head {
            "rest" => format!("\n{}", self.body(filling.rest.0.clone(), filling.rest.1, filling.depth)),
            "body" => {
                let count: usize = if depth == 0 { 0 } else { self.rng.usize(..3) };
                self.body(Some(wanted.args[0].clone()), count, depth)
            }
            _ => self.expression(&wanted, depth),
        };
        self.scope = outer;
        text
    }

    fn instantiate(&mut self, pattern: &Type, filling: &mut Filling) -> Type {
        if !pattern.is_variable() {
            let args: Vec<Type> = pattern.args.iter().map(|arg| self.instantiate(arg, filling)).collect();
            return Type { head: pattern.head, args };
        }
        loop {
            if let Some((_, known)) = filling.instance.iter().find(|(name, _)| *name == pattern.head) {
                return known.clone();
            }
            let candidate: Type = self.random_type(if filling.depth == 0 { 0 } else { 2 });
            // Writing a procedure shows little, so it is rare.
            let only_data: bool = !self.has("unportable") || self.rng.u32(..100) < 90;
            if pattern.matches(&candidate, &mut Instance::new(), only_data) {
                filling.instance.push((pattern.head, candidate));
            }
        }
    }

    /// Often the type of a variable in scope, so that variables are used.
    fn random_type(&mut self, depth: usize) -> Type {
        if !self.scope.is_empty() && self.rng.u32(..100) < 35 {
            let known: &Type = &self.scope[recent(&mut self.rng, self.scope.len())].of;
            let known: &Type = if known.is_value() { known } else { known.args.last().unwrap_or(known) };
            if known.is_value() && known.head != "do" && known.size() <= 1 + 2 * depth {
                return known.clone();
            }
        }
        let simple = ["int", "int", "int", "int", "bool", "sym", "any", "any"].map(|name| ("", name));
        let atoms = [("floats", "float"), ("floats", "float"), ("floats", "num"), ("floats", "num")];
        let text = [("text", "char"), ("text", "str"), ("tower", "tower"), ("tower", "tower")];
        let compound =
            ["list:A", "list:A", "pair:A:A", "pair:A:A", "fn0:A", "fn1:A:A", "fn2:A:A:A"].map(|name| ("", name));
        let others = [("variadic", "fnv:A:A"), ("vectors", "vec:A"), ("vectors", "vec:A"), ("records", "box:A:A")];
        let nested = compound.into_iter().chain(others).filter(|_| depth > 0);
        let kinds = simple.into_iter().chain(atoms).chain(text).chain(nested);
        let kinds: Vec<&'static str> =
            kinds.filter(|(feature, _)| feature.is_empty() || self.has(feature)).map(|kind| kind.1).collect();
        let mut chosen: Type = Type::parse(kinds[self.rng.usize(..kinds.len())]);
        for arg in &mut chosen.args {
            let depth: usize = self.rng.usize(..depth);
            *arg = self.random_type(depth);
        }
        chosen
    }
}

/// An index below `count`, more often a high one.
fn recent(rng: &mut Rng, count: usize) -> usize {
    rng.usize(..count).max(rng.usize(..count))
}
