//! Compiles a linked program to the evaluator's instructions, with flat closures.
//!
//! Operands are evaluated right to left, as in CakeML.

use super::code::{Code, Function, Instruction, Label, Operand, Operands, Place, Slot};
use super::heap::{Heap, Kind, Tag, Value, tag};
use crate::deep::deep;
use crate::ml::platform::Native;
use crate::ml::{self, Decl, Expr, Linked, Name, Op, Pattern, build};
use rustc_hash::FxHashMap;

/// Where the value of an expression goes.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Goal {
    Slot(Slot),
    Return,
}

/// A function that is being compiled. Its labels count from its own start.
#[derive(Default)]
struct Body {
    instructions: Vec<Instruction>,
    /// Where each local variable is, of this function or of one around it.
    variables: FxHashMap<u32, Operand>,
    free: Vec<u32>,
    /// The first slot not in use.
    top: Slot,
    frame: u32,
}

struct Compiler<'a> {
    code: Code,
    body: Body,
    globals: FxHashMap<&'a Name, u32>,
    /// The global that holds each value that is not an object.
    immediates: FxHashMap<Value, u32>,
    tags: FxHashMap<Name, Tag>,
}

pub fn compile(linked: &Linked) -> Code {
    let built_in = [("Div", tag::DIV), ("Subscript", tag::SUBSCRIPT), ("Bind", tag::BIND), ("Chr", tag::CHR)];
    let mut compiler: Compiler = Compiler {
        code: Code {
            instructions: vec![Instruction::ApplyRest, Instruction::Halt],
            operands: Vec::new(),
            functions: Vec::new(),
            main: Value::UNIT,
            globals: Vec::new(),
            heap: Heap::new(),
            constructors: Vec::new(),
        },
        body: Body { top: 2, frame: 2, ..Body::default() },
        globals: FxHashMap::default(),
        immediates: FxHashMap::default(),
        tags: built_in.into_iter().map(|(text, tag)| (build::name(text), tag)).collect(),
    };
    linked.values.iter().for_each(|item| compiler.top_level(&item.decl));
    compiler.expr(&linked.main, Goal::Return);
    let main: u32 = compiler.finish(Body::default(), 1);
    compiler.code.main = compiler.code.heap.object(Kind::Closure, main, &[]);
    Code { constructors: compiler.tags.into_iter().collect(), ..compiler.code }
}

impl<'a> Compiler<'a> {
    fn emit(&mut self, instruction: Instruction) -> usize {
        self.body.instructions.push(instruction);
        self.body.instructions.len() - 1
    }

    /// Makes the instructions at `jumps` jump here.
    fn land(&mut self, jumps: impl IntoIterator<Item = usize>) {
        let here: Label = self.body.instructions.len() as Label;
        for jump in jumps {
            *self.body.instructions[jump].target_mut().expect("only jumps are landed") = here;
        }
    }

    /// Takes the first slot not in use, which the caller fills before anything is called.
    fn claim(&mut self) -> Slot {
        self.body.top += 1;
        self.body.frame = self.body.frame.max(self.body.top);
        self.body.top - 1
    }

    fn pool(&mut self, operands: &[Operand]) -> Operands {
        self.code.operands.extend(operands);
        Operands { start: (self.code.operands.len() - operands.len()) as u32, count: operands.len() as u32 }
    }

    fn tag(&mut self, constructor: &Name) -> Tag {
        let next: Tag = tag::FIRST_FREE + self.tags.len() as Tag;
        *self.tags.entry(constructor.clone()).or_insert(next)
    }

    fn new_global(&mut self, value: Value) -> u32 {
        self.code.globals.push(value);
        self.code.globals.len() as u32 - 1
    }

    fn constant(&mut self, value: Value) -> Operand {
        let index: u32 = self.immediates.get(&value).copied().unwrap_or_else(|| self.new_global(value));
        if !value.is_object() {
            self.immediates.insert(value, index);
        }
        Operand::Global(index)
    }

    fn top_level(&mut self, decl: &'a Decl) {
        decl.variables(&mut |name| {
            let index: u32 = self.new_global(Value::UNIT);
            self.globals.insert(name, index);
        });
        match decl {
            Decl::Fun(functions) => {
                for ml::Function { name, params, body } in functions {
                    let function: u32 = self.function(None, params, body);
                    self.code.globals[self.globals[name] as usize] =
                        self.code.heap.object(Kind::Closure, function, &[]);
                }
            }
            _ => {
                let top: Slot = self.body.top;
                self.decl(decl);
                self.body.top = top;
            }
        }
    }

    /// Compiles a function, and gives its number. In its body, `itself` is its own closure.
    fn function(&mut self, itself: Option<&Name>, mut params: &'a [Pattern], mut body: &'a Expr) -> u32 {
        let outer: Body = std::mem::take(&mut self.body);
        let closure: Operand = Operand::Slot(self.claim());
        self.body.variables.extend(itself.map(|name| (name.id, closure)));
        loop {
            for param in params {
                let slot: Slot = self.claim();
                self.pattern(param, Operand::Slot(slot), &mut Vec::new());
            }
            let Expr::Fn(more, inner) = body else { break };
            (params, body) = (more, inner);
        }
        let arity: u32 = self.body.top - 1;
        self.expr(body, Goal::Return);
        self.finish(outer, arity)
    }

    /// Moves the current function to the finished code, and goes back to `outer`.
    fn finish(&mut self, outer: Body, arity: u32) -> u32 {
        let Body { mut instructions, free, frame, .. } = std::mem::replace(&mut self.body, outer);
        let entry: Label = self.code.instructions.len() as Label;
        instructions.iter_mut().filter_map(Instruction::target_mut).for_each(|target| *target += entry);
        self.code.instructions.append(&mut instructions);
        let free: Vec<Operand> = free.into_iter().map(|id| self.local(id)).collect();
        let free: Operands = self.pool(&free);
        self.code.functions.push(Function { entry, arity, frame: frame + 1, free, waits_at: None });
        self.code.functions.len() as u32 - 1
    }

    fn local(&mut self, id: u32) -> Operand {
        let Body { variables, free, .. } = &mut self.body;
        *variables.entry(id).or_insert_with(|| {
            free.push(id);
            Operand::Free(free.len() as u32 - 1)
        })
    }

    fn native(&self, function: &Expr) -> Option<Native> {
        let Expr::Var(name) = function else { return None };
        Native::named(name).filter(|_| !self.globals.contains_key(name))
    }

    /// A function of the platform as a value.
    fn native_closure(&mut self, native: Native) -> Value {
        let arity: u32 = native.arity() as u32;
        let outer: Body = std::mem::replace(&mut self.body, Body { frame: arity + 1, ..Body::default() });
        let args: Operands = self.pool(&(1..=arity).map(Operand::Slot).collect::<Vec<Operand>>());
        self.emit(Instruction::Native { to: 0, native, args });
        self.emit(Instruction::Return { value: Operand::Slot(0) });
        let function: u32 = self.finish(outer, arity);
        self.code.heap.object(Kind::Closure, function, &[])
    }

    /// Evaluates `expr`, into a newly claimed slot if it takes any work.
    fn operand(&mut self, expr: &'a Expr) -> Operand {
        let constant: Value = match expr {
            Expr::Var(name) if name.is_local() => return self.local(name.id),
            Expr::Var(name) => match self.native(expr) {
                Some(native) => self.native_closure(native),
                None => return Operand::Global(self.globals[name]),
            },
            Expr::Int(value) => self.code.heap.integer(value),
            Expr::String(bytes) => self.code.heap.text(bytes),
            Expr::Bool(value) => Value::boolean(*value),
            Expr::Con(name, fields) if fields.is_empty() => Value::constant(self.tag(name)),
            Expr::Tuple(items) if items.is_empty() => Value::UNIT,
            Expr::List(items) if items.is_empty() => Value::NIL,
            _ => {
                self.expr(expr, Goal::Slot(self.body.top));
                return Operand::Slot(self.claim());
            }
        };
        self.constant(constant)
    }

    fn operands(&mut self, exprs: impl DoubleEndedIterator<Item = &'a Expr>) -> Operands {
        let mut operands: Vec<Operand> = exprs.rev().map(|expr| self.operand(expr)).collect();
        operands.reverse();
        self.pool(&operands)
    }

    fn deliver(&mut self, value: Operand, goal: Goal) {
        match goal {
            Goal::Slot(to) => self.emit(Instruction::Move { to, from: value }),
            Goal::Return => self.emit(Instruction::Return { value }),
        };
    }

    /// Ends one of several branches that have the same goal.
    fn leave(&mut self, goal: Goal) -> Option<usize> {
        (goal != Goal::Return).then(|| self.emit(Instruction::Jump { target: 0 }))
    }

    fn expr(&mut self, expr: &'a Expr, goal: Goal) {
        let top: Slot = self.body.top;
        deep(|| self.control(expr, goal));
        self.body.top = top;
    }

    fn control(&mut self, expr: &'a Expr, goal: Goal) {
        let top: Slot = self.body.top;
        match expr {
            _ if expr.is_atom() => {
                let value: Operand = self.operand(expr);
                self.deliver(value, goal);
            }
            Expr::Let(decls, body) => {
                decls.iter().for_each(|decl| self.decl(decl));
                self.expr(body, goal);
            }
            Expr::Seq(items) => {
                for (index, item) in items.iter().enumerate() {
                    self.expr(item, if index + 1 == items.len() { goal } else { Goal::Slot(top) });
                }
            }
            // The arm that goes on comes last, where it needs no jump at its end.
            Expr::If(test, yes, no) if matches!(**no, Expr::Raise(_)) => {
                self.choose(test, false, no, goal, |this| this.expr(yes, goal));
            }
            Expr::If(test, yes, no) => self.choose(test, true, yes, goal, |this| this.expr(no, goal)),
            Expr::Infix(op @ (Op::AndAlso | Op::OrElse), left, right) => {
                let shortcut: Operand = self.constant(Value::boolean(*op == Op::OrElse));
                self.choose(left, *op == Op::AndAlso, right, goal, |this| this.deliver(shortcut, goal));
            }
            Expr::Case(subject, arms) => self.case(subject, arms, goal),
            Expr::Raise(exception) => {
                let value: Operand = self.operand(exception);
                self.emit(Instruction::Raise { value });
            }
            Expr::Handle(body, arms) => {
                let handler: usize = self.emit(Instruction::PushHandler { slot: top, target: 0 });
                self.expr(body, Goal::Slot(top));
                self.emit(Instruction::PopHandler);
                let result: Operand = Operand::Slot(self.claim());
                self.deliver(result, goal);
                let exit: Option<usize> = self.leave(goal);
                self.land([handler]);
                self.arms(&[result], arms, goal, result);
                self.land(exit);
            }
            Expr::App(function, args) if self.native(function) == Some(Native::Placed) => self.placed(args, goal),
            Expr::App(function, args) if self.is_call(function, args) => self.call(function, args, 0, goal),
            _ => {
                let instruction: Instruction = self.compute(expr, if let Goal::Slot(to) = goal { to } else { top });
                self.emit(instruction);
                if goal == Goal::Return {
                    self.deliver(Operand::Slot(top), goal);
                }
            }
        }
    }

    /// A function of the platform is one instruction, unless it may have to wait for a collection.
    fn is_call(&self, function: &Expr, args: &[Expr]) -> bool {
        let is_instruction = |native: Native| native.arity() == args.len() && !native.makes_array();
        !self.native(function).is_some_and(is_instruction)
    }

    fn call(&mut self, function: &'a Expr, args: &'a [Expr], place: Place, goal: Goal) {
        let operands: Operands = self.operands(std::iter::once(function).chain(args));
        let top: Slot = self.body.top;
        self.body.frame = self.body.frame.max(top + operands.count);
        match goal {
            Goal::Slot(to) => self.emit(Instruction::Call { to, top, operands, place }),
            Goal::Return => self.emit(Instruction::TailCall { top, operands }),
        };
    }

    /// `placed place e` is `e`. If that is a call or a continuation, the code remembers its place.
    fn placed(&mut self, args: &'a [Expr], goal: Goal) {
        let [Expr::Int(place), inner] = args else {
            unreachable!("lowering gives `placed` a number and an expression")
        };
        let place: Place = Place::try_from(place).unwrap_or_default();
        match inner {
            Expr::App(function, args) if self.is_call(function, args) => self.call(function, args, place, goal),
            Expr::Fn(..) => {
                self.expr(inner, goal);
                self.code.functions.last_mut().into_iter().for_each(|function| function.waits_at = Some(place));
            }
            _ => self.expr(inner, goal),
        }
    }

    /// Evaluates the operands of an expression that is one instruction, and gives that.
    fn compute(&mut self, expr: &'a Expr, to: Slot) -> Instruction {
        match expr {
            Expr::Con(name, fields) => {
                Instruction::Block { to, tag: self.tag(name), fields: self.operands(fields.iter()) }
            }
            Expr::Tuple(items) => Instruction::Block { to, tag: tag::TUPLE, fields: self.operands(items.iter()) },
            Expr::List(items) => Instruction::List { to, items: self.operands(items.iter()) },
            Expr::Infix(Op::Cons, head, tail) => {
                Instruction::Block { to, tag: tag::CONS, fields: self.operands([&**head, tail].into_iter()) }
            }
            Expr::Infix(op, left, right) => {
                Instruction::Infix { to, op: *op, right: self.operand(right), left: self.operand(left) }
            }
            Expr::Ref(value) => Instruction::Ref { to, value: self.operand(value) },
            Expr::Deref(cell) => Instruction::Field { to, of: self.operand(cell), index: 0 },
            Expr::Fn(params, body) => Instruction::Closure { to, function: self.function(None, params, body) },
            Expr::App(function, args) => {
                let native: Native = self.native(function).expect("other calls are control");
                Instruction::Native { to, native, args: self.operands(args.iter()) }
            }
            _ => unreachable!("the other expressions are atoms or control"),
        }
    }

    /// Evaluates `then` if `test` gives `when`, and goes on with `otherwise` if not.
    fn choose(&mut self, test: &'a Expr, when: bool, then: &'a Expr, goal: Goal, otherwise: impl FnOnce(&mut Self)) {
        let mut jumps: Vec<usize> = Vec::new();
        self.jump_if(test, !when, &mut jumps);
        self.expr(then, goal);
        let exit: Option<usize> = self.leave(goal);
        self.land(jumps);
        otherwise(self);
        self.land(exit);
    }

    /// Adds to `jumps` those that are taken if `test` gives `outcome`.
    fn jump_if(&mut self, test: &'a Expr, outcome: bool, jumps: &mut Vec<usize>) {
        let top: Slot = self.body.top;
        deep(|| match test {
            Expr::Infix(op @ (Op::AndAlso | Op::OrElse), left, right) => {
                let decisive: bool = *op == Op::OrElse;
                let mut past: Vec<usize> = Vec::new();
                self.jump_if(left, decisive, if decisive == outcome { &mut *jumps } else { &mut past });
                self.jump_if(right, outcome, jumps);
                self.land(past);
            }
            Expr::Infix(op, left, right) => {
                let (right, left): (Operand, Operand) = (self.operand(right), self.operand(left));
                jumps.push(self.emit(Instruction::Branch { op: *op, outcome, left, right, target: 0 }));
            }
            Expr::Bool(truth) => jumps.extend((*truth == outcome).then(|| self.emit(Instruction::Jump { target: 0 }))),
            Expr::Case(subject, arms)
                if !matches!(**subject, Expr::Tuple(_))
                    && let [(pattern, matched), (Pattern::Wildcard, other)] = &arms[..] =>
            {
                let (value, mut misses): (Operand, Vec<usize>) = (self.operand(subject), Vec::new());
                self.pattern(pattern, value, &mut misses);
                self.jump_if(matched, outcome, jumps);
                self.body.top = top;
                match other {
                    Expr::Bool(truth) if *truth == outcome => jumps.append(&mut misses),
                    Expr::Bool(_) => self.land(misses),
                    _ => {
                        let past: usize = self.emit(Instruction::Jump { target: 0 });
                        self.land(misses);
                        self.jump_if(other, outcome, jumps);
                        self.land([past]);
                    }
                }
            }
            Expr::If(first, yes, no) if let (Expr::Bool(false), Expr::Bool(true)) = (&**yes, &**no) => {
                self.jump_if(first, !outcome, jumps);
            }
            Expr::Let(decls, body) => {
                decls.iter().for_each(|decl| self.decl(decl));
                self.jump_if(body, outcome, jumps);
            }
            _ => {
                let value: Operand = self.operand(test);
                let tag: Tag = if outcome { tag::FALSE } else { tag::TRUE };
                jumps.push(self.emit(Instruction::UnlessConstant { value, tag, target: 0 }));
            }
        });
        self.body.top = top;
    }

    fn decl(&mut self, decl: &'a Decl) {
        match decl {
            Decl::Val(Pattern::Wildcard, _, value) => self.expr(value, Goal::Slot(self.body.top)),
            Decl::Val(pattern, _, value) => {
                let value: Operand = self.operand(value);
                self.pattern(pattern, value, &mut Vec::new());
            }
            Decl::Fun(functions) => {
                let slots: Vec<Slot> = functions.iter().map(|_| self.claim()).collect();
                self.body
                    .variables
                    .extend(functions.iter().zip(&slots).map(|(each, &slot)| (each.name.id, Operand::Slot(slot))));
                for (ml::Function { name, params, body }, &to) in functions.iter().zip(&slots) {
                    let function: u32 = self.function(Some(name), params, body);
                    self.emit(Instruction::Closure { to, function });
                }
                slots.iter().rev().skip(1).for_each(|&closure| _ = self.emit(Instruction::Refill { closure }));
            }
            Decl::Datatype(_) | Decl::Exception(_) => {}
        }
    }

    fn case(&mut self, subject: &'a Expr, arms: &'a [(Pattern, Expr)], goal: Goal) {
        let takes_apart = |(pattern, _): &(Pattern, Expr)| matches!(pattern, Pattern::Tuple(_) | Pattern::Wildcard);
        let parts: &[Expr] = match subject {
            Expr::Tuple(items) if items.len() > 1 && arms.iter().all(takes_apart) => items,
            _ => std::slice::from_ref(subject),
        };
        let mut values: Vec<Operand> = parts.iter().rev().map(|part| self.operand(part)).collect();
        values.reverse();
        let failure: Operand = self.constant(Value::constant(tag::BIND));
        self.arms(&values, arms, goal, failure);
    }

    /// Matches one value, or several that stand for a tuple, and raises `failure` if no arm fits.
    fn arms(&mut self, values: &[Operand], arms: &'a [(Pattern, Expr)], goal: Goal, failure: Operand) {
        let top: Slot = self.body.top;
        let mut exits: Vec<usize> = Vec::new();
        for (pattern, body) in arms {
            let mut misses: Vec<usize> = Vec::new();
            match pattern {
                Pattern::Tuple(parts) if values.len() > 1 => {
                    parts.iter().zip(values).for_each(|(part, &value)| self.pattern(part, value, &mut misses))
                }
                _ => self.pattern(pattern, values[0], &mut misses),
            }
            self.expr(body, goal);
            exits.extend(self.leave(goal));
            self.land(misses);
            self.body.top = top;
        }
        self.emit(Instruction::Raise { value: failure });
        self.land(exits);
    }

    /// Binds the variables of `pattern`, and adds to `misses` the jumps that are taken if it does not match.
    fn pattern(&mut self, pattern: &'a Pattern, value: Operand, misses: &mut Vec<usize>) {
        let constant = |tag: Tag| Instruction::UnlessConstant { value, tag, target: 0 };
        let literal =
            |right: Operand| Instruction::Branch { op: Op::Equal, outcome: false, left: value, right, target: 0 };
        let test: Instruction = match pattern {
            Pattern::Wildcard => return,
            Pattern::Var(name) if name.is_local() => return self.body.variables.extend([(name.id, value)]),
            Pattern::Var(name) => {
                self.emit(Instruction::SetGlobal { index: self.globals[name], from: value });
                return;
            }
            Pattern::Tuple(fields) => return self.fields(fields.iter(), value, misses),
            Pattern::Con(name, fields) if fields.is_empty() => constant(self.tag(name)),
            Pattern::Con(name, fields) => {
                let tag: Tag = self.tag(name);
                return self.block(tag, fields.iter(), value, misses);
            }
            Pattern::Cons(head, tail) => return self.block(tag::CONS, [&**head, tail].into_iter(), value, misses),
            Pattern::List(items) => {
                let mut rest: Operand = value;
                for item in items {
                    self.block(tag::CONS, std::iter::once(item), rest, misses);
                    rest = self.field(rest, 1);
                }
                Instruction::UnlessConstant { value: rest, tag: tag::NIL, target: 0 }
            }
            Pattern::Bool(truth) => constant(if *truth { tag::TRUE } else { tag::FALSE }),
            Pattern::Int(number) => {
                let number: Value = self.code.heap.integer(number);
                literal(self.constant(number))
            }
            Pattern::String(bytes) => {
                let text: Value = self.code.heap.text(bytes);
                literal(self.constant(text))
            }
        };
        misses.push(self.emit(test));
    }

    fn block(&mut self, tag: Tag, fields: impl Iterator<Item = &'a Pattern>, value: Operand, misses: &mut Vec<usize>) {
        misses.push(self.emit(Instruction::UnlessBlock { value, tag, target: 0 }));
        self.fields(fields, value, misses);
    }

    fn fields(&mut self, fields: impl Iterator<Item = &'a Pattern>, value: Operand, misses: &mut Vec<usize>) {
        for (field, index) in fields.zip(0..).filter(|(field, _)| !matches!(field, Pattern::Wildcard)) {
            let part: Operand = self.field(value, index);
            deep(|| self.pattern(field, part, misses));
        }
    }

    fn field(&mut self, of: Operand, index: u32) -> Operand {
        let to: Slot = self.claim();
        self.emit(Instruction::Field { to, of, index });
        Operand::Slot(to)
    }
}
