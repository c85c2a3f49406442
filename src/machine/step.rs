//! The transitions: sections 3.1, 4.2 and 4.6 of the BRACK paper, and Germane and McCarthy's rules for marks.
//!
//! `eval` is the paper's step_eval, `resume` its step_cont and `parameters` its `param`.

use super::errors::Stop;
use super::state::{Control, Done, Ending, Env, Frame, FrameKind, Stored, Value};
use super::{Machine, Rule};
use crate::core::{Binding, Expr, ExprKind, Lambda, Prim, Var};

/// A rule, and the control that it leaves.
type Next<'p> = (Rule, Control<'p>);

impl<'p> Machine<'p> {
    pub(super) fn transition(&mut self, control: Control<'p>) -> Next<'p> {
        match control {
            Control::Eval(expr, env) => self.eval(expr, env),
            Control::Return(value) => self.resume(value),
            Control::Call(operator, args) => self.apply(operator, args),
            Control::Raise(object) => match self.on_error.clone() {
                Some(handler) => (Rule::Handle, Control::Call(handler, vec![object])),
                None => (Rule::Uncaught, Control::Halted(Ending::Uncaught(object))),
            },
            Control::Halted(_) => unreachable!("a machine that has halted takes no step"),
        }
    }

    /// `E[{ρ}e]`
    fn eval(&mut self, expr: &'p Expr, env: Env) -> Next<'p> {
        match &expr.kind {
            ExprKind::Constant(constant) => match self.constant(constant) {
                Ok(value) => (Rule::Constant, Control::Return(value)),
                Err(stop) => self.stopped(stop, Rule::Constant),
            },
            ExprKind::Primitive(prim) => (Rule::Constant, Control::Return(Value::Primitive(*prim))),
            ExprKind::Var(var) => self.variable(*var, expr, env),
            ExprKind::Lambda(lambda) => {
                (Rule::Lambda, Control::Return(Value::Proc { lambda, env, serial: self.serial() }))
            }
            ExprKind::If(test, ..) => (Rule::If, self.push(expr, env, 0, None, test)),
            ExprKind::Call(operator, _) => (Rule::Call, self.push(expr, env, 0, None, operator)),
            ExprKind::Begin(exprs) => (Rule::Begin, self.push(expr, env, 0, None, &exprs[0])),
            ExprKind::Set(_, value) => (Rule::Set, self.push(expr, env, 0, None, value)),
            ExprKind::Letrec(bindings, body) | ExprKind::LetrecStar(bindings, body) => {
                let env: Env = self.black_holes(bindings, env);
                let rule: Rule =
                    if matches!(expr.kind, ExprKind::Letrec(..)) { Rule::Letrec } else { Rule::LetrecStar };
                match bindings.first() {
                    Some(first) => (rule, self.push(expr, env, 0, None, &first.init)),
                    None => (rule, Control::Eval(body, env)),
                }
            }
            ExprKind::WithMark { key, mark, .. } => {
                (Rule::Wcm, self.push(expr, env, 0, None, key.as_ref().unwrap_or(mark)))
            }
            ExprKind::LetMarks { flag, marks, body } => {
                let marked: bool = self.frames().next().is_some_and(|frame| matches!(frame.kind, FrameKind::Marks(_)));
                let values = [(*flag, Some(Value::Boolean(marked))), (*marks, Some(self.marks()))];
                (Rule::Ccm, Control::Eval(body, self.memory.extend(env, values.into_iter())))
            }
        }
    }

    /// `E[F[v]]`
    fn resume(&mut self, value: Value<'p>) -> Next<'p> {
        let Some(id) = self.context else { return (Rule::Halt, Control::Halted(Ending::Value(value))) };
        let Frame { expr, env, outer, ref kind, .. } = self.memory.frames[id];
        self.context = outer;
        let &FrameKind::Hole { position, done } = kind else { return (Rule::Unmark, Control::Return(value)) };
        let next: usize = position + 1;
        match &expr.kind {
            ExprKind::If(_, yes, _) if value.is_true() => (Rule::IfTrue, Control::Eval(yes, env)),
            ExprKind::If(_, _, no) => (Rule::IfFalse, Control::Eval(no, env)),
            ExprKind::Begin(exprs) => match &exprs[next..] {
                [last] => (Rule::BeginNext, Control::Eval(last, env)),
                _ => (Rule::BeginNext, self.push(expr, env, next, None, &exprs[next])),
            },
            ExprKind::Set(var, _) => {
                self.assign(Some(*var), env, value);
                (Rule::Assign, Control::Return(Value::Unspecified))
            }
            ExprKind::Call(_, operands) => {
                let done: Done = self.memory.and_then(done, value);
                if let Some(operand) = operands.get(position) {
                    return (Rule::Operand, self.push(expr, env, next, done, operand));
                }
                let mut args: Vec<Value<'p>> = self.memory.values(done);
                let operator: Value<'p> = args.remove(0);
                self.note_place(expr, env, Some(&operator));
                self.apply(operator, args)
            }
            ExprKind::Letrec(bindings, body) => {
                let done: Done = self.memory.and_then(done, value);
                if let Some(binding) = bindings.get(next) {
                    return (Rule::LetrecNext, self.push(expr, env, next, done, &binding.init));
                }
                for (binding, value) in bindings.iter().zip(self.memory.values(done)) {
                    self.assign(binding.var, env, value);
                }
                (Rule::LetrecBody, Control::Eval(body, env))
            }
            ExprKind::LetrecStar(bindings, body) => {
                self.assign(bindings[position].var, env, value);
                match bindings.get(next) {
                    Some(binding) => (Rule::Define, self.push(expr, env, next, None, &binding.init)),
                    None => (Rule::Define, Control::Eval(body, env)),
                }
            }
            ExprKind::WithMark { key: Some(_), mark, .. } if position == 0 => {
                let done: Done = self.memory.and_then(None, value);
                (Rule::WcmKey, self.push(expr, env, next, done, mark))
            }
            ExprKind::WithMark { body, .. } => {
                let key: Value<'p> = self.memory.values(done).pop().unwrap_or(Value::Unspecified);
                (self.mark(expr, env, key, value), Control::Eval(body, env))
            }
            ExprKind::Constant(_)
            | ExprKind::Primitive(_)
            | ExprKind::Var(_)
            | ExprKind::Lambda(_)
            | ExprKind::LetMarks { .. } => unreachable!("these push no frame"),
        }
    }

    /// `E[(v v1 ...)]`
    fn apply(&mut self, operator: Value<'p>, args: Vec<Value<'p>>) -> Next<'p> {
        match operator {
            Value::Proc { lambda, env, .. } => self.parameters(lambda, env, args),
            Value::Throw { context, .. } => {
                self.context = context;
                (Rule::Throw, Control::Return(self.values(args)))
            }
            Value::Primitive(prim) if !prim.accepts(args.len()) => self.arity(prim.name, args.len()),
            Value::Primitive(prim) => self.apply_primitive(prim, args),
            other => {
                let stop: Stop<'p> = self.not_procedure(other);
                self.stopped(stop, Rule::NotProcedure)
            }
        }
    }

    fn apply_primitive(&mut self, prim: Prim, mut args: Vec<Value<'p>>) -> Next<'p> {
        let result: Result<Next<'p>, Stop<'p>> = match prim {
            Prim::CallCc => {
                let throw: Value<'p> = Value::Throw { context: self.context, serial: self.serial() };
                Ok((Rule::CallCC, Control::Call(args.remove(0), vec![throw])))
            }
            Prim::Apply => self.spread(args).map(|mut all| (Rule::Apply, Control::Call(all.remove(0), all))),
            _ => self.primitive(prim, args).map(|value| (Rule::Primitive, Control::Return(value))),
        };
        result.unwrap_or_else(|stop| self.stopped(stop, Rule::PrimitiveError))
    }

    /// Puts each argument in a fresh location, for the first clause that fits.
    fn parameters(&mut self, lambda: &'p Lambda, env: Env, mut args: Vec<Value<'p>>) -> Next<'p> {
        let Some(clause) = lambda.clauses.iter().find(|clause| clause.formals.accepts(args.len())) else {
            return self.arity(lambda.name.as_deref().unwrap_or(""), args.len());
        };
        if clause.formals.rest.is_some() {
            let rest: Vec<Value<'p>> = args.split_off(clause.formals.required.len());
            args.push(self.memory.list(rest));
        }
        let env: Env = self.memory.extend(env, clause.formals.vars().zip(args.into_iter().map(Some)));
        (Rule::Procedure, Control::Eval(&clause.body, env))
    }

    fn variable(&mut self, var: Var, expr: &Expr, env: Env) -> Next<'p> {
        let name: &str = &self.program.vars[var].name;
        match self.memory.lookup(env, var).map(|loc| &self.memory.store[loc]) {
            Some(Stored::Variable(_, Some(value))) => (Rule::Variable, Control::Return(value.clone())),
            Some(_) => {
                self.note_place(expr, env, None);
                let stop: Stop<'p> = self.uninitialised(name);
                self.stopped(stop, Rule::Uninitialised)
            }
            None => self.stopped(Stop::Lacks(format!("a value for the free variable `{name}`")), Rule::Variable),
        }
    }

    /// Makes `part`, which is at `position` in `expr`, the hole of a new frame.
    fn push(&mut self, expr: &'p Expr, env: Env, position: usize, done: Done, part: &'p Expr) -> Control<'p> {
        self.push_frame(expr, env, FrameKind::Hole { position, done });
        Control::Eval(part, env)
    }

    fn push_frame(&mut self, expr: &'p Expr, env: Env, kind: FrameKind<'p>) {
        let (outer, depth, serial) = (self.context, self.depth() + 1, self.serial());
        self.context = self.memory.push_frame(Frame { expr, env, kind, outer, depth, serial });
    }

    /// A mark in tail position takes the place of the frame's mark for that key.
    fn mark(&mut self, expr: &'p Expr, env: Env, key: Value<'p>, mark: Value<'p>) -> Rule {
        let (rule, mut marks) = match self.context.map(|id| &self.memory.frames[id]) {
            Some(Frame { kind: FrameKind::Marks(marks), outer, .. }) => {
                self.context = *outer;
                (Rule::Remark, marks.clone())
            }
            _ => (Rule::Mark, Vec::new()),
        };
        marks.retain(|(other, _)| !other.eqv(&key));
        marks.push((key, mark));
        self.push_frame(expr, env, FrameKind::Marks(marks));
        rule
    }

    /// `χ(E)`: an association list for each frame that has marks, innermost first.
    fn marks(&mut self) -> Value<'p> {
        let mut frames: Vec<Vec<(Value<'p>, Value<'p>)>> = Vec::new();
        for frame in self.frames() {
            if let FrameKind::Marks(marks) = &frame.kind {
                frames.push(marks.clone());
            }
        }
        let lists = frames.into_iter().map(|marks| {
            let entries = marks.into_iter().map(|(key, mark)| self.memory.object(Stored::Pair(key, mark))).collect();
            self.memory.list(entries)
        });
        let lists: Vec<Value<'p>> = lists.collect();
        self.memory.list(lists)
    }

    pub(super) fn black_holes(&mut self, bindings: &[Binding], env: Env) -> Env {
        self.memory.extend(env, bindings.iter().filter_map(|binding| Some((binding.var?, None))))
    }

    /// `σ{ρ(x) ↦ v}`
    pub(super) fn assign(&mut self, var: Option<Var>, env: Env, value: Value<'p>) {
        if let Some(var) = var
            && let Some(loc) = self.memory.lookup(env, var)
        {
            *self.memory.change(loc) = Stored::Variable(var, Some(value));
        }
    }

    fn arity(&mut self, who: &str, count: usize) -> Next<'p> {
        let stop: Stop<'p> = self.arity_error(who, count);
        self.stopped(stop, Rule::Arity)
    }

    /// The transition for an operation that gave no value; `raising` names it if it raised.
    fn stopped(&self, stop: Stop<'p>, raising: Rule) -> Next<'p> {
        match stop {
            Stop::Raise(object) => (raising, Control::Raise(object)),
            Stop::Uncaught(object) => (Rule::Uncaught, Control::Halted(Ending::Uncaught(object))),
            Stop::Exit(status) => (Rule::Exit, Control::Halted(Ending::Exit(status))),
            Stop::Lacks(what) => (Rule::Lacks, Control::Halted(Ending::Lacks(what))),
        }
    }
}
