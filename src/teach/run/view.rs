//! A state of the machine in words: its values, its control, and its frames with their holes.

use super::chain::Hole;
use crate::core::{Clause, Expr, ExprKind, Lambda, Program, Var};
use crate::machine::{Context, Control, Ending, Env, Frame, FrameKind, Loc, Machine, Stored, Value};
use crate::span::Span;
use crate::teach::notation::forms::Forms;
use crate::teach::notation::names::symbol;
use crate::teach::notation::sketch::{HOLE, Sketch, Sketcher, clipped, is_top_level, let_clause, mark_keyword};
use rustc_hash::{FxHashMap, FxHashSet};

/// Only this many of the innermost frames are looked at, so that a step takes constant time.
pub const MOST_FRAMES: usize = 40;
const MOST_VARIABLES: usize = 8;
pub const VALUE_WIDTH: usize = 40;

/// One frame, or a run of the library's frames, as the text on each side of its hole.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct FrameView {
    pub before: String,
    pub after: String,
    pub span: Span,
}

/// A continuation: its innermost frames first, and the number of those beyond.
#[derive(Clone, Debug, Default)]
pub struct Stack {
    pub frames: Vec<FrameView>,
    pub more: usize,
}

impl Stack {
    /// As one evaluation context. Outer frames that would make it longer than `width` become `…`.
    pub fn context(&self, width: usize) -> String {
        let mut text: String = "[]".to_owned();
        for (index, FrameView { before, after, .. }) in self.frames.iter().enumerate() {
            if index > 0 && [before, &text, after].iter().map(|part| part.chars().count()).sum::<usize>() > width {
                return format!("… {text} …");
            }
            text = format!("{before}{text}{after}");
        }
        if self.more > 0 { format!("… {text} …") } else { text }
    }
}

/// A location that a step made or changed, or a variable in scope.
#[derive(Clone, Debug)]
pub struct Cell {
    pub location: u32,
    /// `None` for a pair or another object.
    pub name: Option<String>,
    pub value: String,
}

/// A value that is no procedure, as an expression would give it, so that a list does not look like a call.
pub fn datum_text<'p>(machine: &Machine<'p>, value: &Value<'p>) -> String {
    let written = || clipped(&machine.abridged(value, VALUE_WIDTH), VALUE_WIDTH);
    match value {
        Value::Unspecified => "unspecified".to_owned(),
        Value::Null | Value::Symbol(_) => format!("'{}", written()),
        _ if machine.memory().pair(value).is_some() => format!("'{}", written()),
        _ => written(),
    }
}

/// The number of the continuation that a procedure of the library holds in `env`. Where a program has `dynamic-wind`
/// or a handler, `call/cc` gives such a procedure, which sees to those and then throws.
pub fn wrapped_continuation(machine: &Machine, env: Env, numbers: &FxHashMap<u64, usize>) -> Option<usize> {
    let bindings = machine.memory().scopes_of(env).flat_map(|scope| &scope.bindings);
    bindings.take(MOST_FRAMES).find_map(|&(_, location)| match &machine.memory().store[location] {
        Stored::Variable(_, Some(Value::Throw { serial, .. } | Value::Proc { serial, .. })) => {
            numbers.get(serial).copied()
        }
        _ => None,
    })
}

pub struct Viewer<'p> {
    sketcher: Sketcher<'p>,
    /// How wide the control, and each frame, should be.
    width: usize,
    /// The library definition that each of the library's expressions is in, unless they are shown in full.
    owners: FxHashMap<*const Expr, Var>,
    /// The library procedure that the user last called in each continuation.
    entries: FxHashMap<Context, Var>,
    /// The variables that the library binds, unless they are shown.
    hidden: FxHashSet<Var>,
    /// The number of each captured continuation, by its serial number.
    pub continuations: FxHashMap<u64, usize>,
}

impl<'p> Viewer<'p> {
    pub fn new(program: &'p Program, forms: &'p Forms, width: usize, show_library: bool) -> Viewer<'p> {
        let mut owners: FxHashMap<*const Expr, Var> = FxHashMap::default();
        let mut hidden: FxHashSet<Var> = FxHashSet::default();
        for binding in program.library.iter().filter(|_| !show_library) {
            hidden.extend(binding.var);
            binding.init.for_each_node(|expr| {
                owners.extend(binding.var.map(|var| (expr as *const Expr, var)));
                match &expr.kind {
                    ExprKind::Lambda(lambda) => hidden.extend(lambda.clauses.iter().flat_map(|one| one.formals.vars())),
                    ExprKind::Letrec(bindings, _) | ExprKind::LetrecStar(bindings, _) => {
                        hidden.extend(bindings.iter().filter_map(|inner| inner.var));
                    }
                    ExprKind::LetMarks { flag, marks, .. } => hidden.extend([flag, marks]),
                    _ => {}
                }
            });
        }
        let sketcher = Sketcher { vars: &program.vars, forms };
        Viewer { sketcher, width, owners, entries: FxHashMap::default(), hidden, continuations: FxHashMap::default() }
    }

    /// Notes that the user's code has just called a library procedure.
    pub fn enter_library(&mut self, machine: &Machine<'p>) {
        if let Control::Eval(body, _) = machine.control() {
            self.entries.extend(self.owners.get(&std::ptr::from_ref(*body)).map(|&var| (machine.context(), var)));
        }
    }

    /// The name of the library procedure that `expr` is part of, unless the library is shown in full.
    pub fn owner(&self, expr: &Expr) -> Option<&'p str> {
        let Sketcher { vars, forms } = self.sketcher;
        self.owners.get(&std::ptr::from_ref(expr)).map(|&var| forms.name(vars, var))
    }

    pub fn hides(&self, var: Var) -> bool {
        self.hidden.contains(&var)
    }

    fn value(&self, machine: &Machine<'p>, value: &Value<'p>) -> String {
        let continuation = |number: Option<usize>| match number {
            Some(number) => format!("#<continuation {number}>"),
            None => "#<continuation>".to_owned(),
        };
        match value {
            Value::Primitive(prim) => prim.name.to_owned(),
            Value::Proc { lambda, env, .. } => match (self.name(lambda), lambda.clauses.first()) {
                (Some(name), _) => format!("#<{name}>"),
                (None, Some(clause)) if self.owner(&clause.body) == Some("call/cc") => {
                    continuation(wrapped_continuation(machine, *env, &self.continuations))
                }
                (None, Some(clause)) => self.anonymous(clause),
                (None, None) => datum_text(machine, value),
            },
            Value::Throw { serial, .. } => continuation(self.continuations.get(serial).copied()),
            _ => datum_text(machine, value),
        }
    }

    /// The name by which the user knows a procedure.
    fn name(&self, lambda: &Lambda) -> Option<String> {
        let own: &str = lambda.name.as_deref()?;
        let owner = lambda.clauses.first().and_then(|clause| self.owners.get(&std::ptr::from_ref(&clause.body)));
        let Sketcher { vars, forms } = self.sketcher;
        let known: Option<&str> = owner.filter(|&&var| &*vars[var].name == own).map(|&var| forms.name(vars, var));
        Some(clipped(&symbol(known.unwrap_or(own)), VALUE_WIDTH))
    }

    fn anonymous(&self, clause: &Clause) -> String {
        format!("#<lambda {}>", self.sketcher.text(&self.sketcher.formals(&clause.formals), 0))
    }

    /// The call by which the machine has come to the body of `clause`, whose parameters are in `env`.
    pub fn call(&self, machine: &Machine<'p>, lambda: &Lambda, clause: &Clause, env: Env) -> String {
        let argument = |var: Var| match &machine.memory().store[machine.memory().lookup(env, var)?] {
            Stored::Variable(_, value) => value.clone(),
            _ => None,
        };
        let rest = clause.formals.rest.and_then(argument).and_then(|list| machine.memory().items(&list));
        let arguments =
            clause.formals.required.iter().filter_map(|&var| argument(var)).chain(rest.into_iter().flatten());
        let operator: String = self.name(lambda).unwrap_or_else(|| self.anonymous(clause));
        let words = std::iter::once(operator).chain(arguments.map(|value| self.value(machine, &value)));
        self.sketcher.text(&Sketch::list(words.map(Sketch::Word)), self.width)
    }

    pub fn control(&self, machine: &Machine<'p>) -> String {
        let word = |value: &Value<'p>| Sketch::Word(self.value(machine, value));
        let sketch: Sketch = match machine.control() {
            Control::Eval(expr, _) => Sketch::Expr(expr),
            Control::Return(value) | Control::Halted(Ending::Value(value)) => word(value),
            Control::Call(operator, operands) => Sketch::list(std::iter::once(operator).chain(operands).map(word)),
            Control::Raise(object) | Control::Halted(Ending::Uncaught(object)) => Sketch::form("raise", [word(object)]),
            Control::Halted(Ending::Exit(status)) => Sketch::form("exit", [Sketch::Word(status.to_string())]),
            Control::Halted(Ending::Lacks(what)) => return format!("the machine lacks {}", clipped(what, 200)),
        };
        self.sketcher.text(&sketch, self.width)
    }

    /// The frames that [`Viewer::stack`] shows, one by one.
    pub fn holes(&self, machine: &Machine<'p>) -> Vec<Hole<'p>> {
        let (mut count, mut in_library): (usize, bool) = (0, false);
        let hole = |frame: &Frame<'p>| {
            let was_in_library: bool = std::mem::replace(&mut in_library, self.owner(frame.expr).is_some());
            count += usize::from(!(was_in_library && in_library));
            let (mut part, mut index): (Option<&Expr>, usize) = (None, 0);
            frame.expr.for_each_child(|child| {
                part = part
                    .or(matches!(frame.kind, FrameKind::Hole { position, .. } if position == index).then_some(child));
                index += 1;
            });
            Hole { expr: frame.expr, part, shown: count - 1 }
        };
        machine.frames().take(MOST_FRAMES).map(hole).collect()
    }

    pub fn stack(&self, machine: &Machine<'p>, context: Context) -> Stack {
        let depth: usize = machine.memory().frames_of(context).next().map_or(0, |frame| frame.depth);
        let mut frames: Vec<FrameView> = Vec::new();
        let mut in_library: bool = false;
        for frame in machine.memory().frames_of(context).take(MOST_FRAMES) {
            let owner: Option<Var> = self.owners.get(&(frame.expr as *const Expr)).copied();
            // A run of the library's frames shows as one, with the name of the procedure that the user called.
            frames.pop_if(|_| in_library && owner.is_some());
            in_library = owner.is_some();
            let sketch: Sketch = match owner {
                Some(owner) => {
                    let called: Var = self.entries.get(&frame.outer).copied().unwrap_or(owner);
                    Sketch::List(vec![self.sketcher.var(called), Sketch::word("…"), Sketch::Hole])
                }
                None => self.frame(machine, frame),
            };
            let text: String = self.sketcher.text(&sketch, self.width);
            let (before, after) = text.split_once(HOLE).unwrap_or((&text, ""));
            frames.push(FrameView { before: before.to_owned(), after: after.to_owned(), span: frame.expr.span });
        }
        Stack { frames, more: depth.saturating_sub(MOST_FRAMES) }
    }

    fn frame(&self, machine: &Machine<'p>, frame: &Frame<'p>) -> Sketch<'p> {
        let word = |value: &Value<'p>| Sketch::Word(self.value(machine, value));
        let sketcher: Sketcher = self.sketcher;
        let (position, done): (usize, Vec<Value>) = match &frame.kind {
            FrameKind::Hole { position, done } => (*position, machine.memory().values(*done)),
            FrameKind::Marks(marks) => {
                return marks.iter().fold(Sketch::Hole, |inner, (key, mark)| {
                    let key: Option<&Value> = Some(key).filter(|key| !matches!(key, Value::Unspecified));
                    Sketch::form(mark_keyword(key.is_some()), key.into_iter().chain([mark]).map(word).chain([inner]))
                });
            }
        };
        // The values so far, the hole, and the expressions to come.
        let around = |pending: &'p [Expr]| {
            let recent: &[Value] = &done[done.len().saturating_sub(8)..];
            let earlier = (recent.len() < done.len()).then(|| Sketch::word("…"));
            earlier
                .into_iter()
                .chain(recent.iter().map(word))
                .chain([Sketch::Hole])
                .chain(pending.iter().map(Sketch::Expr))
        };
        match &frame.expr.kind {
            ExprKind::If(..) => sketcher.conditional(frame.expr, Sketch::Hole),
            ExprKind::Begin(exprs) => Sketch::form("begin", around(&exprs[position + 1..])),
            ExprKind::Set(var, _) => Sketch::form("set!", [sketcher.var(*var), Sketch::Hole]),
            ExprKind::Call(operator, operands) => match let_clause(operator).filter(|_| (1..=8).contains(&position)) {
                Some(clause) => sketcher.let_form(frame.expr, clause, around(&operands[position..]).skip(1)),
                None => Sketch::list(around(&operands[position..])),
            },
            ExprKind::LetrecStar(bindings, body) if is_top_level(frame.expr) => {
                sketcher.top_level(&bindings[position..], Sketch::Hole, body)
            }
            ExprKind::Letrec(bindings, body) | ExprKind::LetrecStar(bindings, body) => {
                let keyword: &str = if matches!(frame.expr.kind, ExprKind::Letrec(..)) { "letrec" } else { "letrec*" };
                let made = bindings.iter().zip(&done).skip(done.len().saturating_sub(8));
                let made = made.map(|(binding, value)| sketcher.binding(binding.var, word(value)));
                let present: Sketch = sketcher.binding(bindings[position].var, Sketch::Hole);
                sketcher.letrec(
                    keyword,
                    made.chain([present]).chain(sketcher.bindings(&bindings[position + 1..])),
                    body,
                )
            }
            ExprKind::WithMark { key, mark, body } => {
                let pending = (key.is_some() && position == 0).then_some(mark).into_iter().chain([body]);
                Sketch::form(mark_keyword(key.is_some()), around(&[]).chain(pending.map(|part| Sketch::Expr(part))))
            }
            _ => Sketch::Hole,
        }
    }

    pub fn cell(&self, machine: &Machine<'p>, location: Loc) -> Cell {
        let (name, value): (Option<String>, String) = match &machine.memory().store[location] {
            Stored::Variable(var, value) => (
                Some(clipped(&symbol(&self.sketcher.vars[*var].name), VALUE_WIDTH)),
                value.as_ref().map_or_else(|| "uninitialised".to_owned(), |value| self.value(machine, value)),
            ),
            _ => (None, self.value(machine, &Value::Pointer(location))),
        };
        Cell { location: location.number(), name, value }
    }

    /// The user's innermost variables in `env`.
    pub fn variables(&self, machine: &Machine<'p>, env: Env) -> Vec<Cell> {
        let scopes = machine.memory().scopes_of(env).take_while(|scope| !scope.library);
        let bindings = scopes.flat_map(|scope| &scope.bindings).take(MOST_VARIABLES);
        bindings.map(|&(_, location)| self.cell(machine, location)).collect()
    }
}
