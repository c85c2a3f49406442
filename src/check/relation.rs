//! The CPS relation of the BRACK paper's section 5, as a function: a machine state in, and out a program of
//! `brack` terms that builds the related ML configuration and goes on from it.
//!
//! ```text
//! ⟨σ, E[{ρ}e]⟩  =>  let k = E in σ; [[e]]k       with each free x of e the ref for ρ(x)
//! ⟨σ, E[v]⟩     =>  let k = E in σ; k v
//! ```
//!
//! Each location becomes a ref, and each frame the closure that the `brack` transform itself makes for it. Only
//! what the state can reach is mapped.

use crate::core::{self, Binding, Constant, ExprKind, Prim, Role, Var};
use crate::cps::brack::Brack;
use crate::cps::naive::{Cont, Flag, Names, Rules, admin, assign, bind};
use crate::deep::deep;
use crate::machine::{Context, Control, Env, Frame, FrameKind, Loc, Machine, Stored, Value, read_datum};
use crate::reader::{DatumKind, Number};
use crate::span::Span;
use crate::term::build::{datum, unspecified};
use crate::term::{Kind, Program, Term};
use rustc_hash::FxHashMap;

/// A state whose program would have more nodes than this is not mapped.
pub const MOST_NODES: usize = 300_000;

const NOWHERE: Span = Span::start_of(0);

/// The program for the machine's state, or `None` if the state is too large or is partly in the runtime, or the
/// machine has halted.
pub fn related(program: &core::Program, machine: &Machine) -> Option<Program> {
    let mut brack = Brack { names: Names::new(program) };
    let (conts, top) = brack.names.parameters();
    let mut relation = Relation {
        machine,
        brack,
        source_vars: program.vars.count(),
        top,
        cells: FxHashMap::default(),
        frames: FxHashMap::default(),
        work: Vec::new(),
        continuations: Vec::new(),
        objects: Vec::new(),
        contents: Vec::new(),
        marks: Vec::new(),
        nodes: 0,
    };
    let control: Term = relation.control()?;
    let control: Term = relation.with_handlers(control);
    while let Some(task) = relation.work.pop() {
        match task {
            Task::Contents(loc) => relation.fill(loc),
            Task::Frame(context) => relation.frame(context),
        }
        if relation.nodes > MOST_NODES {
            return None;
        }
    }
    Some(relation.finish(conts, control, program.script))
}

/// Something that has an identity, and so a top-level ref.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Thing {
    Location(Loc),
    Procedure(u64),
    MarksOf(Context),
}

enum Task {
    Contents(Loc),
    Frame(Context),
}

struct Relation<'m, 'p> {
    machine: &'m Machine<'p>,
    brack: Brack,
    /// The variables below this number are the program's own.
    source_vars: usize,
    /// The continuation of the whole program.
    top: Cont,
    cells: FxHashMap<Thing, Var>,
    frames: FxHashMap<Context, Var>,
    work: Vec<Task>,
    /// The four stages that build the configuration: closures for frames, by depth; empty objects; what objects
    /// and variables hold; and the marks of contexts, by depth.
    continuations: Vec<(usize, Var, Term)>,
    objects: Vec<Term>,
    contents: Vec<Term>,
    marks: Vec<(usize, Term)>,
    nodes: usize,
}

fn term(kind: Kind) -> Term {
    Term::new(kind, NOWHERE)
}

fn set(cell: Var, value: Term) -> Term {
    term(Kind::Set(cell, Box::new(value)))
}

fn then(effect: Term, rest: Term) -> Term {
    term(Kind::Let(None, Box::new(effect), Box::new(rest)))
}

fn primitive(prim: Prim, args: Vec<Term>) -> Term {
    term(Kind::PrimCall(prim, args))
}

fn integer(value: usize) -> Term {
    datum(DatumKind::Number(Number::Integer(value.into())), NOWHERE)
}

impl<'p> Relation<'_, 'p> {
    fn control(&mut self) -> Option<Term> {
        let machine: &Machine<'p> = self.machine;
        let call = |this: &mut Self, k: Cont, operator: &Value<'p>, args: &[Value<'p>]| {
            let values: Vec<Value<'p>> = std::iter::once(operator).chain(args).cloned().collect();
            this.with_values(&values, |_, ts| k.call(&ts, NOWHERE))
        };
        if machine.ending().is_some() || machine.has_state_in_runtime() {
            return None;
        }
        Some(self.in_context(machine.context(), |this, k| match machine.control() {
            Control::Eval(expr, env) => {
                let code: Term = this.brack.tail(expr, k);
                this.close(code, *env)
            }
            Control::Return(value) => k.give(this.value(value), NOWHERE),
            Control::Call(operator, args) => call(this, k, operator, args),
            Control::Raise(object) => call(this, k, &Value::Primitive(Prim::Raise), std::slice::from_ref(object)),
            Control::Halted(_) => unreachable!("the machine has not halted"),
        }))
    }

    /// Installs the machine's handlers, then goes on with `control`.
    fn with_handlers(&mut self, control: Term) -> Term {
        let (handler, Some(on_error)) = self.machine.handlers() else { return control };
        let control: Term = then(primitive(Prim::SetHandler, vec![self.value(handler)]), control);
        let (k, t) = (self.brack.names.continuation(), self.brack.names.temporary());
        let values = [Value::Primitive(Prim::OnError), on_error.clone()];
        let install: Term = self.with_values(&values, |this, ts| this.top.extended(k).call(&ts, NOWHERE));
        bind(k, admin(vec![t], control, NOWHERE), install, NOWHERE)
    }

    /// `E ⇝ ρ(k)`: the term that `make` gives for the continuation, the flag and the marks of `context`.
    fn in_context(&mut self, context: Context, make: impl FnOnce(&mut Self, Cont) -> Term) -> Term {
        let k: Var = self.continuation(context);
        if self.top.marks.is_none() {
            return make(self, Cont { k, marks: None });
        }
        let innermost: Option<&Frame<'p>> = self.machine.memory().frames_of(context).next();
        let flag = Flag::Known(innermost.is_some_and(|frame| matches!(frame.kind, FrameKind::Marks(_))));
        let marks: Var = self.brack.names.marks();
        bind(marks, self.marks_of(context), make(self, Cont { k, marks: Some((flag, marks)) }), NOWHERE)
    }

    fn continuation(&mut self, context: Context) -> Var {
        if context.is_none() {
            return self.top.k;
        }
        *self.frames.entry(context).or_insert_with(|| {
            self.work.push(Task::Frame(context));
            self.brack.names.continuation()
        })
    }

    fn marks_of(&mut self, context: Context) -> Term {
        match context {
            None => datum(DatumKind::List(Vec::new(), None), NOWHERE),
            Some(_) => term(Kind::Get(self.cell(Thing::MarksOf(context)).0)),
        }
    }

    /// Makes the closure for the innermost frame of `context`, and its marks.
    fn frame(&mut self, context: Context) {
        let Some(frame) = self.machine.memory().frames_of(context).next() else { return };
        let closure: Term = match frame.kind {
            // A mark changes the flag and the marks, and not the continuation.
            FrameKind::Marks(_) => term(Kind::Var(self.continuation(frame.outer))),
            FrameKind::Hole { position, done } => {
                let t: Var = self.brack.names.temporary();
                let values: Vec<Value<'p>> = self.machine.memory().values(done);
                let resume = |this: &mut Self, k: Cont| {
                    this.with_values(&values, |this, ts| {
                        let code: Term = this.resume(frame.expr, position, ts, t, k);
                        this.close(code, frame.env)
                    })
                };
                admin(vec![t], self.in_context(frame.outer, resume), NOWHERE)
            }
        };
        self.continuations.push((frame.depth, self.frames[&context], closure));
        if self.top.marks.is_some() {
            let mut marks: Term = self.marks_of(frame.outer);
            if let FrameKind::Marks(entries) = &frame.kind {
                let entry = |(key, mark): &(Value<'p>, Value<'p>)| {
                    primitive(Prim::Cons, vec![self.value(key), self.value(mark)])
                };
                marks = primitive(Prim::Cons, vec![primitive(Prim::List, entries.iter().map(entry).collect()), marks]);
            }
            let cell: Var = self.cell(Thing::MarksOf(context)).0;
            self.marks.push((frame.depth, set(cell, marks)));
        }
        self.nodes += 1;
    }

    /// What the transform does when `t` fills the hole at `position` in `expr`, after the values `ts`.
    fn resume(&mut self, expr: &core::Expr, position: usize, mut ts: Vec<Var>, t: Var, k: Cont) -> Term {
        let (brack, span, key) = (&mut self.brack, expr.span, ts.first().copied());
        ts.push(t);
        match &expr.kind {
            ExprKind::If(_, yes, no) => brack.resume_if(t, yes, no, k, span),
            ExprKind::Set(x, _) => Brack::resume_set(*x, t, k, span),
            ExprKind::Call(_, operands) => brack.resume_call(ts, &operands[position..], k, span),
            ExprKind::Begin(exprs) => brack.resume_begin(&exprs[position + 1..], k, span),
            ExprKind::Letrec(bindings, body) => brack.resume_letrec(ts, bindings, body, k, span),
            ExprKind::LetrecStar(bindings, body) => {
                let pending: Vec<&Binding> = bindings[position + 1..].iter().collect();
                assign(bindings[position].var, t, brack.resume_letrec_star(&pending, body, k), span)
            }
            ExprKind::WithMark { key: Some(_), mark, body } if position == 0 => {
                brack.resume_key(Some(t), mark, body, k, span)
            }
            ExprKind::WithMark { body, .. } => brack.resume_mark(key, t, body, k, span),
            _ => unreachable!("no other expression has a hole"),
        }
    }

    /// `let t1 = v1 ... in make(t1 ...)`
    fn with_values(&mut self, values: &[Value<'p>], make: impl FnOnce(&mut Self, Vec<Var>) -> Term) -> Term {
        let ts: Vec<Var> = self.brack.names.temporaries(values.len());
        let body: Term = make(self, ts.clone());
        ts.into_iter().zip(values).rfold(body, |body, (t, value)| bind(t, self.value(value), body, NOWHERE))
    }

    /// The ref for a thing, and whether it is new.
    fn cell(&mut self, thing: Thing) -> (Var, bool) {
        let count: usize = self.cells.len();
        let cell: Var = *self.cells.entry(thing).or_insert_with(|| self.brack.names.vars.fresh("loc", Role::Temporary));
        (cell, self.cells.len() > count)
    }

    /// `v ⇝ v`
    fn value(&mut self, value: &Value<'p>) -> Term {
        self.nodes += 1;
        let thing: Thing = match value {
            Value::Unspecified => return unspecified(NOWHERE),
            Value::Eof => return primitive(Prim::EofObject, Vec::new()),
            Value::Null => return datum(DatumKind::List(Vec::new(), None), NOWHERE),
            Value::Boolean(value) => return datum(DatumKind::Boolean(*value), NOWHERE),
            Value::Integer(value) => return datum(DatumKind::Number(Number::Integer((**value).clone())), NOWHERE),
            Value::Number(text) => return datum(read_datum(text).expect("the runtime wrote it").kind, NOWHERE),
            Value::Port { .. } => unreachable!("a state with a port is not mapped"),
            Value::Char(value) => return datum(DatumKind::Char(*value), NOWHERE),
            Value::Symbol(name) => return datum(DatumKind::Symbol(name.clone()), NOWHERE),
            Value::Primitive(prim) => return term(Kind::Primitive(*prim)),
            Value::Proc { serial, .. } | Value::Throw { serial, .. } => Thing::Procedure(*serial),
            Value::Pointer(loc) => Thing::Location(*loc),
        };
        let (cell, new) = self.cell(thing);
        if new {
            let object: Term = deep(|| self.object(value));
            self.objects.push(set(cell, object));
        }
        term(Kind::Get(cell))
    }

    /// Makes an object. One that can be on a cycle starts empty.
    fn object(&mut self, value: &Value<'p>) -> Term {
        let loc: Loc = match *value {
            Value::Proc { lambda, env, .. } => {
                let code: Term = term(self.brack.procedure(lambda));
                return self.close(code, env);
            }
            Value::Throw { context, .. } => {
                return term(Kind::Reify(Box::new(term(Kind::Var(self.continuation(context))))));
            }
            Value::Pointer(loc) => loc,
            _ => unreachable!("other values have no identity"),
        };
        self.work.push(Task::Contents(loc));
        let stored: &Stored<'p> = &self.machine.memory().store[loc];
        let blanks = |count: usize| vec![unspecified(NOWHERE); count];
        let text = |text: &std::rc::Rc<str>| datum(DatumKind::String(text.clone()), NOWHERE);
        let mut call = |prim: Prim, mut args: Vec<Term>, values: &[Value<'p>]| {
            args.extend(values.iter().map(|value| self.value(value)));
            term(Kind::PrimCall(prim, args))
        };
        match stored {
            Stored::Pair(..) => primitive(Prim::Cons, blanks(2)),
            Stored::Vector(items) => primitive(Prim::MakeVector, vec![integer(items.len())]),
            Stored::String(string) => text(string),
            Stored::Bytevector(bytes) => datum(DatumKind::Bytevector(bytes.to_vec()), NOWHERE),
            Stored::Values(values) => call(Prim::Values, Vec::new(), values),
            Stored::Error(error) => {
                call(Prim::RestoreError, vec![text(&error.who), text(&error.message)], &error.irritants)
            }
            Stored::RecordType(name) => {
                primitive(Prim::RecordType, vec![datum(DatumKind::Symbol(name.clone()), NOWHERE)])
            }
            Stored::Record(of, fields) => {
                primitive(Prim::Record, [vec![self.value(&Value::Pointer(*of))], blanks(fields.len())].concat())
            }
            Stored::Variable(..) => unreachable!("no value points to a variable"),
        }
    }

    /// `σ ⇝ σ`, at one location.
    fn fill(&mut self, loc: Loc) {
        let cell: Var = self.cells[&Thing::Location(loc)];
        let stored: &Stored<'p> = &self.machine.memory().store[loc];
        for (index, part) in stored.parts().enumerate().take(MOST_NODES + 1) {
            let (object, part) = (term(Kind::Get(cell)), self.value(part));
            let effect: Term = match stored {
                Stored::Variable(..) => set(cell, part),
                Stored::Pair(..) => primitive([Prim::SetCar, Prim::SetCdr][index], vec![object, part]),
                Stored::Vector(_) => primitive(Prim::VectorSet, vec![object, integer(index), part]),
                Stored::Record(of, _) => {
                    let of: Term = self.value(&Value::Pointer(*of));
                    primitive(Prim::RecordSet, vec![object, of, integer(index), part, unspecified(NOWHERE)])
                }
                _ => return,
            };
            self.contents.push(effect);
        }
    }

    /// `ρ ⇝ ρ`: makes the free variables of `code` the refs for their locations in `env`.
    fn close(&mut self, mut code: Term, env: Env) -> Term {
        self.rename(&mut code, env, &mut FxHashMap::default());
        code
    }

    /// The same code may stand in many closures, so the variables that it binds get new names.
    fn rename(&mut self, code: &mut Term, env: Env, renamed: &mut FxHashMap<Var, Var>) {
        self.nodes += 1;
        let binders: Vec<&mut Var> = match &mut code.kind {
            Kind::Var(var) | Kind::Get(var) | Kind::Set(var, _) => {
                *var = renamed.get(var).copied().or_else(|| self.location(*var, env)).unwrap_or(*var);
                Vec::new()
            }
            Kind::Constant(Constant::Datum(quoted)) if let Some(object) = self.machine.quoted(quoted) => {
                *code = self.value(object);
                return;
            }
            Kind::Let(Some(var), ..) => vec![var],
            Kind::Cells(vars, _) => vars.iter_mut().collect(),
            Kind::Lambda(lambda) => (lambda.clauses.iter_mut())
                .flat_map(|clause| clause.formals.required.iter_mut().chain(&mut clause.formals.rest))
                .collect(),
            _ => Vec::new(),
        };
        for var in binders.into_iter().filter(|var| (var.0 as usize) < self.source_vars) {
            let copy: Var = self.brack.names.vars.twin(*var);
            renamed.insert(std::mem::replace(var, copy), copy);
        }
        deep(|| code.each_child_mut(|child| self.rename(child, env, renamed)));
    }

    fn location(&mut self, var: Var, env: Env) -> Option<Var> {
        let loc: Loc = self.machine.memory().lookup(env, var)?;
        let (cell, new) = self.cell(Thing::Location(loc));
        if new {
            // The error for a black hole names the variable.
            let name = self.brack.names.vars[var].name.clone();
            self.brack.names.vars.rename(cell, name);
            self.work.push(Task::Contents(loc));
        }
        Some(cell)
    }

    fn finish(mut self, conts: Vec<Var>, control: Term, script: bool) -> Program {
        self.continuations.sort_by_key(|continuation| continuation.0);
        self.marks.sort_by_key(|marks| marks.0);
        let effects = self.objects.into_iter().chain(self.contents).chain(self.marks.into_iter().map(|marks| marks.1));
        let body: Term = effects.rfold(control, |rest, effect| then(effect, rest));
        let body: Term =
            self.continuations.into_iter().rfold(body, |rest, (_, k, closure)| bind(k, closure, rest, NOWHERE));
        let mut cells: Vec<Var> = self.cells.into_values().collect();
        cells.sort_unstable();
        self.brack.names.finish(conts, term(Kind::Cells(cells, Box::new(body))), script)
    }
}
