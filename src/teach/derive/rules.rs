//! The rule that a transform applies to one expression, as an equation with as many parts as the expression has.

use super::parts::Parts;
use crate::core::types::Types;
use crate::core::{Binding, Expr, ExprKind, Prim};
use crate::cps::Style;
use crate::teach::notation::sketch::let_clause;

/// An expression with more parts than this gets the equation for its first part only.
const MOST_PARTS: usize = 6;

const NAIVE_PARTS: [&str; MOST_PARTS] = ["a", "b", "c", "d", "e", "g"];
const TRIVIAL_PARTS: [&str; MOST_PARTS + 2] = ["A", "B", "C", "D", "E", "F", "G", "H"];
const SERIOUS_PARTS: [&str; MOST_PARTS + 2] = ["P", "Q", "R", "S", "T", "U", "V", "W"];
const VALUES: [&str; MOST_PARTS + 2] = ["p", "q", "r", "s", "t", "u", "v", "w"];
const TEMPORARIES: [&str; MOST_PARTS] = ["t", "u", "v", "w", "t′", "u′"];
const VARIABLES: [&str; MOST_PARTS] = ["x", "y", "z", "x′", "y′", "z′"];

/// Where a style is not as its paper has it, and what the letters of its rules mean.
pub fn departures(style: Style, uses_marks: bool) -> Vec<String> {
    let (always, with_marks): (&[&str], &str) = match style {
        Style::Plotkin => (
            &["Plotkin's rules are for variables, λ and calls with one operand. Those for more operands follow \
               Dargaye and Leroy, who pass the continuation first and not last. The rest are ours."],
            "As in Germane and McCarthy, a flag and the marks go with each continuation.",
        ),
        Style::Brack => (
            &["The BRACK paper writes ML, where a call is apply k t [u] and every variable is a ref. Here a call is \
               t u k, and the refs are left unsaid."],
            "The paper has no marks. As in Germane and McCarthy, a flag and the marks go with each continuation, \
             though a part that is still to be translated is shown with its k alone.",
        ),
        Style::OnePass | Style::Selective => (
            &[
                "A, B and C are trivial: they stay in place, and Ψ translates only the lambdas inside them. P, Q and R \
                 call a procedure. k is a variable; K is a λ, and K[v] is its body with v for its parameter.",
                "For Danvy and Nielsen only variables and lambdas are trivial. Here so is all that calls only \
                 primitives, and a K that would be needed twice is given a name.",
            ],
            "Germane and McCarthy pass the flag and the marks as arguments. Here they are two variables, which are \
             put back after each call that is not in tail position.",
        ),
    };
    always.iter().copied().chain(uses_marks.then_some(with_marks)).map(str::to_owned).collect()
}

/// The name of the rule for `expr`, and its equation.
pub fn rule(expr: &Expr, style: Style, parts: &Parts, uses_marks: bool) -> String {
    match style {
        Style::Plotkin | Style::Brack => Naive { is_plotkin: style == Style::Plotkin, uses_marks }.rule(expr),
        Style::OnePass | Style::Selective => OnePass::rule(expr, parts, uses_marks),
    }
}

fn parameters(expr: &Expr) -> String {
    let ExprKind::Lambda(lambda) = &expr.kind else { return String::new() };
    match &lambda.clauses[..] {
        [only] if only.formals.rest.is_none() && only.formals.required.len() <= MOST_PARTS => {
            VARIABLES[..only.formals.required.len()].iter().map(|name| format!("{name} ")).collect()
        }
        _ => "x … ".to_owned(),
    }
}

fn abstraction(parameters: &str) -> String {
    format!("λ{}. e", if parameters.is_empty() { "()" } else { parameters.trim_end() })
}

/// The rules of `plotkin` and of `brack`, which differ only in how they pass a continuation.
struct Naive {
    is_plotkin: bool,
    uses_marks: bool,
}

impl Naive {
    /// `k flag marks`, with `between` between them.
    fn continuation(&self, [k, flag]: [&str; 2], between: &str) -> String {
        if self.uses_marks { [k, flag, "marks"].join(between) } else { k.to_owned() }
    }

    fn pass(&self, expr: &str, k: [&str; 2]) -> String {
        match self.is_plotkin {
            true => format!("⟦{expr}⟧ {}", self.continuation(k, " ")),
            false => format!("⟦{expr}⟧ ▷ {}", self.continuation(k, ", ")),
        }
    }

    fn tail(&self, expr: &str) -> String {
        self.pass(expr, ["k", "flag"])
    }

    /// Evaluates `expr` into `value` in a new frame, and goes on with `rest`.
    fn then(&self, expr: &str, value: &str, rest: &str) -> String {
        match self.is_plotkin {
            true => self.pass(expr, [&format!("(λ{value}. {rest})"), "#f"]),
            false => format!("let k{value} = (λ{value}. {rest}) in {}", self.pass(expr, [&format!("k{value}"), "#f"])),
        }
    }

    fn each(&self, exprs: &[&str], last: String) -> String {
        exprs.iter().zip(TEMPORARIES).rfold(last, |rest, (expr, value)| self.then(expr, value, &rest))
    }

    fn rule(&self, expr: &Expr) -> String {
        let k: String = self.continuation(["k", "flag"], " ");
        let many = |name: &'static str, left: &str| (name, left.to_owned(), self.then("a", "t", "…"));
        let (name, left, right): (&str, String, String) = match &expr.kind {
            ExprKind::Constant(_) | ExprKind::Primitive(_) => ("constant", "c".into(), "k c".into()),
            ExprKind::Var(_) => ("variable", "x".into(), "k x".into()),
            ExprKind::Lambda(_) => {
                let names: String = parameters(expr);
                ("lambda", abstraction(&names), format!("k (λ{names}{k}. {})", self.tail("e")))
            }
            ExprKind::Call(_, operands) if operands.len() >= MOST_PARTS => many("call", "a b …"),
            ExprKind::Call(operator, operands) => {
                let exprs: Vec<&str> = ["f"].into_iter().chain(NAIVE_PARTS).take(1 + operands.len()).collect();
                let call: String = format!("{} {k}", TEMPORARIES[..exprs.len()].join(" "));
                let name: &str = if let_clause(operator).is_some() { "call, as which a let counts" } else { "call" };
                (name, exprs.join(" ") + if operands.is_empty() { " ()" } else { "" }, self.each(&exprs, call))
            }
            ExprKind::If(..) => {
                let arms: String = format!("if t ({}) ({})", self.tail("b"), self.tail("c"));
                ("if", "if a b c".into(), self.then("a", "t", &arms))
            }
            ExprKind::Begin(exprs) if exprs.len() > MOST_PARTS => many("begin", "a; b; …"),
            ExprKind::Begin(exprs) => {
                let (effects, last) = (&NAIVE_PARTS[..exprs.len() - 1], NAIVE_PARTS[exprs.len() - 1]);
                ("begin", NAIVE_PARTS[..exprs.len()].join("; "), self.each(effects, self.tail(last)))
            }
            ExprKind::Set(..) => ("set!", "x := a".into(), self.then("a", "t", "x := t; k unspecified")),
            ExprKind::Letrec(bindings, _) => self.letrec("letrec", bindings),
            ExprKind::LetrecStar(bindings, _) => self.letrec("letrec*", bindings),
            ExprKind::WithMark { key, .. } => {
                let count: usize = 1 + usize::from(key.is_some());
                let values: &str = if key.is_some() { "t u" } else { "unspecified t" };
                let body: String = self.pass(NAIVE_PARTS[count], ["k", "#t"]);
                let marked: String = format!("let marks = %mark flag marks {values} in {body}");
                ("wcm", format!("wcm {}", NAIVE_PARTS[..=count].join(" ")), self.each(&NAIVE_PARTS[..count], marked))
            }
            ExprKind::LetMarks { .. } => {
                ("marks", "let-marks f m in a".into(), format!("let f = flag, m = marks in {}", self.tail("a")))
            }
        };
        match self.is_plotkin {
            true => format!("{name}: ⟦{left}⟧ = λ{k}. {right}"),
            false => format!("{name}: {} = {right}", self.tail(&left)),
        }
    }

    fn letrec(&self, keyword: &'static str, bindings: &[Binding]) -> (&'static str, String, String) {
        let shown: usize = if bindings.len() < MOST_PARTS { bindings.len() } else { 1 };
        let (more, body) = if shown < bindings.len() { (", …", "…".to_owned()) } else { ("", self.tail("e")) };
        let name = |index: usize| if bindings[index].var.is_some() { VARIABLES[index] } else { "_" };
        let assign = |index: usize| match name(index) {
            "_" => String::new(),
            name => format!("{name} := {}; ", TEMPORARIES[index]),
        };
        let inits: String = match keyword {
            "letrec" => self.each(&NAIVE_PARTS[..shown], (0..shown).map(assign).collect::<String>() + &body),
            _ => (0..shown).rfold(body, |rest, at| self.then(NAIVE_PARTS[at], TEMPORARIES[at], &(assign(at) + &rest))),
        };
        let pairs: Vec<String> = (0..shown).map(|index| format!("{} = {}", name(index), NAIVE_PARTS[index])).collect();
        let cells: Vec<&str> = (0..shown).map(name).filter(|name| *name != "_").collect();
        let left: String = format!("{keyword} {}{more} in e", pairs.join(", "));
        (keyword, left, format!("cells {}{more} in {inits}", cells.join(", ")))
    }
}

/// The equation of `one-pass` as it is written, from left to right.
struct OnePass<'a> {
    parts: &'a Parts<'a>,
    /// The continuation: `k` or `j` for a variable, and otherwise `K`.
    k: &'static str,
    /// How many letters for trivial and for serious parts have been used.
    used: [usize; 2],
    right: String,
}

impl OnePass<'_> {
    fn rule(expr: &Expr, parts: &Parts, uses_marks: bool) -> String {
        let k: &'static str = if parts.is_named(expr) { "k" } else { "K" };
        let mut equation = OnePass { parts, k, used: [0; 2], right: String::new() };
        let makes_frame: bool = uses_marks
            && !parts.is_tail(expr)
            && match &expr.kind {
                ExprKind::Call(operator, _) => match operator.kind {
                    ExprKind::Primitive(prim) => prim.is_control(),
                    _ => let_clause(operator).is_none(),
                },
                kind => matches!(kind, ExprKind::WithMark { .. } | ExprKind::LetMarks { .. }),
            };
        let mut after: String = String::new();
        if makes_frame {
            after = format!(", where K′ = λv. flag := f; marks := m; {}", equation.give("v"));
            (equation.k, equation.right) = ("K′", "let f = flag, m = marks in flag := #f; ".to_owned());
        }
        let (name, left): (&str, String) = equation.expression(expr);
        let frame: &str = if makes_frame { ", in a new frame of marks" } else { "" };
        format!("{name}{frame}: ⟦{left}⟧ ▷ {k} = {}{after}", equation.right)
    }

    fn is_variable(&self) -> bool {
        !self.k.starts_with('K')
    }

    fn give(&self, value: &str) -> String {
        match (self.is_variable(), value.contains(' ')) {
            (true, true) => format!("{} ({value})", self.k),
            (true, false) => format!("{} {value}", self.k),
            (false, _) => format!("{}[{value}]", self.k),
        }
    }

    fn letter(&mut self, is_serious: bool) -> &'static str {
        let count: &mut usize = &mut self.used[usize::from(is_serious)];
        *count += 1;
        (if is_serious { SERIOUS_PARTS } else { TRIVIAL_PARTS })[*count - 1]
    }

    /// Names the continuation, which is about to be used twice.
    fn join(&mut self) {
        if !self.is_variable() {
            self.right += &format!("let j = {} in ", self.k);
            self.k = "j";
        }
    }

    /// Evaluates parts from left to right, and gives their letters and what stands for their values.
    fn values(&mut self, exprs: &[&Expr]) -> (Vec<&'static str>, Vec<String>) {
        let last_serious: usize = exprs.iter().rposition(|expr| self.parts.is_serious(expr)).unwrap_or(0);
        let each = |(index, expr): (usize, &&Expr)| {
            let letter: &'static str = self.letter(self.parts.is_serious(expr));
            let value: String = if self.parts.is_serious(expr) {
                self.right += &format!("⟦{letter}⟧ ▷ λ{}. ", VALUES[self.used[1] - 1]);
                VALUES[self.used[1] - 1].to_owned()
            } else if index < last_serious && !self.parts.is_atom(expr) {
                self.right += &format!("let {} = Ψ({letter}) in ", letter.to_lowercase());
                letter.to_lowercase()
            } else {
                format!("Ψ({letter})")
            };
            (letter, value)
        };
        exprs.iter().enumerate().map(each).unzip()
    }

    /// A part that has the continuation of the whole: its letter, and its translation.
    fn last(&mut self, expr: &Expr) -> (&'static str, String) {
        let letter: &'static str = self.letter(self.parts.is_serious(expr));
        let translation: String = match expr {
            _ if self.parts.takes_step(expr) => format!("⟦{letter}⟧ ▷ {}", self.k),
            _ if self.is_variable() && never_returns(expr) => format!("Ψ({letter})"),
            _ => self.give(&format!("Ψ({letter})")),
        };
        (letter, translation)
    }

    fn finish(&mut self, expr: &Expr) -> &'static str {
        let (letter, translation) = self.last(expr);
        self.right += &translation;
        letter
    }

    /// Binds `name` to a part, or with no name evaluates it for its effect.
    fn bind(&mut self, name: Option<&str>, init: &Expr, is_cell: bool) -> &'static str {
        let letter: &'static str = self.letter(self.parts.is_serious(init));
        self.right += &match (name, self.parts.is_serious(init)) {
            (None, true) => format!("⟦{letter}⟧ ▷ λv. "),
            (None, false) => format!("Ψ({letter}); "),
            (Some(name), true) if is_cell => format!("⟦{letter}⟧ ▷ λv. {name} := v; "),
            (Some(name), true) => format!("⟦{letter}⟧ ▷ λ{name}. "),
            (Some(name), false) if is_cell => format!("{name} := Ψ({letter}); "),
            (Some(name), false) if matches!(init.kind, ExprKind::Lambda(_)) => {
                format!("letrec {name} = Ψ({letter}) in ")
            }
            (Some(name), false) => format!("let {name} = Ψ({letter}) in "),
        };
        letter
    }

    /// Writes the right side, and gives the rule's name and the left side.
    fn expression(&mut self, expr: &Expr) -> (&'static str, String) {
        let mut count: usize = 0;
        expr.for_each_child(|_| count += 1);
        match &expr.kind {
            ExprKind::Lambda(_) => {
                let names: String = parameters(expr);
                self.right += &self.give(&format!("λ{names}k. ⟦e⟧ ▷ k"));
                ("lambda", abstraction(&names))
            }
            _ if count > MOST_PARTS && (self.parts.is_serious(expr) || !matches!(expr.kind, ExprKind::Call(..))) => {
                self.right += &format!("⟦P⟧ ▷ λp. ⟦E[p]⟧ ▷ {}, for each P from left to right", self.k);
                ("many parts", "E[P]".to_owned())
            }
            ExprKind::Call(operator, operands) if let Some(clause) = let_clause(operator) => {
                let pair = |(init, name): (&Expr, &str)| format!("{name} = {}", self.bind(Some(name), init, false));
                let pairs: Vec<String> = operands.iter().zip(VARIABLES).map(pair).collect();
                ("let", format!("let {} in {}", pairs.join(", "), self.finish(&clause.body)))
            }
            ExprKind::Call(operator, operands) if self.parts.is_serious(expr) => self.call(operator, operands),
            ExprKind::If(test, yes, no) => {
                let branches: bool = self.is_variable() || self.parts.is_serious(yes) || self.parts.is_serious(no);
                if !branches {
                    let (letters, values) = self.values(&[test, yes, no]);
                    self.right += &self.give(&format!("if {}", values.join(" ")));
                    return ("if, with trivial arms", format!("if {}", letters.join(" ")));
                }
                self.join();
                let ((letters, values), yes, no) = (self.values(&[test]), self.last(yes), self.last(no));
                self.right += &format!("if {} ({}) ({})", values[0], yes.1, no.1);
                ("if", format!("if {} {} {}", letters[0], yes.0, no.0))
            }
            ExprKind::Begin(exprs) => {
                let mut letters: Vec<&str> = exprs[..count - 1].iter().map(|one| self.bind(None, one, false)).collect();
                letters.push(self.finish(&exprs[count - 1]));
                ("begin", letters.join("; "))
            }
            ExprKind::Letrec(bindings, body) | ExprKind::LetrecStar(bindings, body) => {
                let is_cell = |binding: &Binding| binding.var.is_some_and(|var| self.parts.has_location(var));
                let cells: Vec<bool> = bindings.iter().map(is_cell).collect();
                let names: Vec<&str> =
                    VARIABLES.into_iter().zip(&cells).filter(|pair| *pair.1).map(|pair| pair.0).collect();
                if !names.is_empty() {
                    self.right += &format!("cells {} in ", names.join(", "));
                }
                let pair = |((binding, name), is_cell): ((&Binding, &str), bool)| {
                    let name: Option<&str> = binding.var.and(Some(name));
                    format!("{} = {}", name.unwrap_or("_"), self.bind(name, &binding.init, is_cell))
                };
                let pairs: Vec<String> = bindings.iter().zip(VARIABLES).zip(cells).map(pair).collect();
                ("letrec", format!("letrec {} in {}", pairs.join(", "), self.finish(body)))
            }
            ExprKind::Set(_, value) if self.parts.is_serious(expr) => {
                let (letters, values) = self.values(&[value]);
                self.right += &self.give(&format!("x := {}", values[0]));
                ("set!", format!("x := {}", letters[0]))
            }
            ExprKind::WithMark { key, mark, body } => {
                let (letters, values) = self.values(&key.iter().chain([mark]).map(|part| &**part).collect::<Vec<_>>());
                let key: &str = if key.is_some() { "" } else { "unspecified " };
                self.right += &format!("marks := %mark flag marks {key}{}; flag := #t; ", values.join(" "));
                ("wcm", format!("wcm {} {}", letters.join(" "), self.finish(body)))
            }
            ExprKind::LetMarks { body, .. } => {
                self.right += "let f = flag, m = marks in ";
                ("marks", format!("let-marks f m in {}", self.finish(body)))
            }
            _ if never_returns(expr) => {
                self.right += "Ψ(A)";
                ("no return", "A".to_owned())
            }
            _ => {
                self.right += &self.give("Ψ(A)");
                (if self.parts.is_atom(expr) { "atom" } else { "trivial" }, "A".to_owned())
            }
        }
    }

    fn call(&mut self, operator: &Expr, operands: &[Expr]) -> (&'static str, String) {
        let operands: Vec<&Expr> = operands.iter().collect();
        match (&operator.kind, &operands[..]) {
            (ExprKind::Primitive(Prim::CallCc), [receiver]) if self.parts.is_inlined(receiver) => {
                self.join();
                self.right += &format!("let c = throw-to {0} in ⟦e⟧ ▷ {0}", self.k);
                ("call/cc", "call/cc (λc. e)".to_owned())
            }
            (ExprKind::Primitive(Prim::CallCc), [_]) => {
                let (letters, values) = self.values(&operands);
                self.join();
                self.right += &format!("let c = throw-to {1} in {0} c {1}", values[0], self.k);
                ("call/cc", format!("call/cc {}", letters[0]))
            }
            (ExprKind::Primitive(prim), _) if !prim.is_control() && prim.accepts(operands.len()) => {
                let (letters, values) = self.values(&operands);
                let call: String = format!("op {}", values.join(" "));
                self.right += &if prim.result == Types::NEVER && self.is_variable() { call } else { self.give(&call) };
                ("primitive", format!("op {}", letters.join(" ")))
            }
            _ => {
                let (letters, values) = self.values(&[&[operator], &operands[..]].concat());
                self.right += &format!("{} {}", values.join(" "), self.k);
                ("call", letters.join(" ") + if operands.is_empty() { " ()" } else { "" })
            }
        }
    }
}

fn never_returns(expr: &Expr) -> bool {
    let ExprKind::Call(operator, _) = &expr.kind else { return false };
    matches!(operator.kind, ExprKind::Primitive(prim) if prim.result == Types::NEVER)
}
