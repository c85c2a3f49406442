//! The checker: works out the type of each expression from those of its parts, and compares that with the one it has.

use super::operations::{Formula, Holder, Opening, Operation, Sequence, Taken, Test, Way};
use super::tree::{
    Binding, Call, Callee, Code, Continuation, Expr, Home, Kind, Program, Variable, can_coerce, constant_rep,
};
use crate::core::primitives::Part;
use crate::core::types::Types;
use crate::core::{Prim, Var};
use crate::deep::deep;
use crate::represent::{Forms, Rep, Signature};
use rustc_hash::FxHashMap;

type Checked<T> = Result<T, String>;

/// Gives the first fault.
pub fn check(program: &Program, forms: &Forms) -> Checked<()> {
    let (variables, functions, continuations) = Default::default();
    let mut checker = Checker { program, forms, variables, functions, continuations };
    checker.has(&program.main, Rep::Unit, "the program")
}

struct Checker<'a> {
    program: &'a Program,
    forms: &'a Forms,
    variables: FxHashMap<Var, Variable>,
    functions: FxHashMap<Var, Signature>,
    /// With what each takes.
    continuations: FxHashMap<Var, Rep>,
}

fn same<T: PartialEq + std::fmt::Debug>(found: T, wanted: T, what: &str) -> Checked<()> {
    if found == wanted { Ok(()) } else { Err(format!("{what} has {found:?} where {wanted:?} is wanted")) }
}

fn signature(code: &Code) -> Signature {
    Signature { params: code.params.iter().map(|&(_, rep)| rep).collect(), result: code.result, cps: code.k.is_some() }
}

/// In a formula, a character is its code.
fn as_number(rep: Rep) -> Rep {
    if rep == Rep::Char { Rep::Int } else { rep }
}

/// The type of a formula whose operands have the type `operands`.
fn formula(of: &Formula, operands: Rep) -> Checked<Rep> {
    let all = |parts: &[Formula], wanted: Rep| {
        parts.iter().try_for_each(|part| same(formula(part, operands)?, wanted, "an operand in a formula"))
    };
    match of {
        Formula::Operand(_) => Ok(as_number(operands)),
        Formula::Integer(_) => Ok(Rep::Int),
        Formula::Infix(op, parts) => all(&**parts, Rep::Int).map(|()| if op.compares() { Rep::Bool } else { Rep::Int }),
        Formula::Function { from, to, operands, .. } => all(operands, *from).map(|()| as_number(*to)),
        Formula::If(parts) => all(&parts[..1], Rep::Bool).and(all(&parts[1..], Rep::Int)).map(|()| Rep::Int),
    }
}

impl Checker<'_> {
    fn has(&mut self, expr: &Expr, wanted: Rep, what: &str) -> Checked<()> {
        let found: Rep = deep(|| self.type_of(expr))?;
        same(found, expr.rep, "an expression")?;
        same(found, wanted, what)
    }

    fn any(&mut self, expr: &Expr) -> Checked<Rep> {
        self.has(expr, expr.rep, "").map(|()| expr.rep)
    }

    fn bound<T: Clone>(&self, table: &FxHashMap<Var, T>, var: Var) -> Checked<T> {
        table
            .get(&var)
            .cloned()
            .ok_or_else(|| format!("{} is not bound as what it is used as", self.program.vars[var].name))
    }

    fn local(&mut self, (var, rep): (Var, Rep)) {
        self.variables.insert(var, Variable { var, rep, home: Home::Local });
    }

    fn type_of(&mut self, expr: &Expr) -> Checked<Rep> {
        Ok(match &expr.kind {
            Kind::Constant(_, holder) => constant_rep(expr.as_datum(), *holder, self.forms),
            Kind::Var(var) => self.bound(&self.variables, *var)?.rep,
            Kind::Set(var, value) => {
                let Variable { rep, home, .. } = self.bound(&self.variables, *var)?;
                same(matches!(home, Home::Cell { .. }), true, "the test that an assigned variable is in a cell")?;
                self.has(value, rep, "an assignment").map(|()| Rep::Unit)?
            }
            Kind::Coerce(inner) if can_coerce(self.any(inner)?, expr.rep) => expr.rep,
            Kind::Coerce(inner) => return Err(format!("no {:?} can become a {:?}", inner.rep, expr.rep)),
            Kind::Block(bindings, body) => {
                bindings.iter().try_for_each(|binding| self.binding(binding))?;
                self.any(body)?
            }
            Kind::If(parts) => self.branch(parts, Rep::Truth)?,
            Kind::Match(Opening::Data(id, _), parts) => self.branch(parts, Rep::Data(*id))?,
            Kind::Match(_, parts) => self.branch(parts, Rep::Boxed)?,
            Kind::Operate(prim, operation, operands) => {
                let operands: Vec<Rep> = operands.iter().map(|operand| self.any(operand)).collect::<Checked<_>>()?;
                self.operation(*prim, operation, &operands, expr.rep)?
            }
            Kind::Call(call) => self.call(call)?,
            Kind::Closure(code) => {
                self.code(code)?;
                same(Some(signature(code)), self.forms.signature(expr.rep), "a closure").map(|()| expr.rep)?
            }
            Kind::Clauses(_, clauses) => {
                for code in clauses {
                    self.code(code)?;
                    let boxed = Signature::boxed(code.params.len(), clauses[0].k.is_some());
                    same(signature(code), boxed, "a clause")?;
                }
                Rep::Boxed
            }
            Kind::Primitive(_) => Rep::Boxed,
            Kind::Named(_, inner) | Kind::Stamped(_, inner) => {
                self.has(inner, Rep::Boxed, "a wrapped procedure").map(|()| Rep::Boxed)?
            }
            Kind::Jump(k, value) => {
                self.has(value, self.bound(&self.continuations, *k)?, "a jump").map(|()| Rep::Unit)?
            }
            Kind::Capture(k) => match self.continuation(k)? {
                rep @ (Rep::Int | Rep::Boxed) => Rep::Continuation { of_int: rep == Rep::Int },
                rep => return Err(format!("a captured continuation takes {rep:?}")),
            },
            Kind::Escape(exit, body) => {
                self.local((*exit, Rep::Exit));
                self.any(body)?
            }
            Kind::Print(value) => self.has(value, Rep::Boxed, "the value of the script").map(|()| Rep::Unit)?,
            Kind::Watch(_, call) => self.any(call)?,
            Kind::Unreachable => expr.rep,
        })
    }

    fn branch(&mut self, [test, yes, no]: &[Expr; 3], tested: Rep) -> Checked<Rep> {
        self.has(test, tested, "a test")?;
        let rep: Rep = self.any(yes)?;
        self.has(no, rep, "the second arm").map(|()| rep)
    }

    fn binding(&mut self, binding: &Binding) -> Checked<()> {
        match binding {
            Binding::Variable(variable, init) => {
                init.iter().try_for_each(|init| self.has(init, variable.rep, "the value of a variable"))?;
                if matches!(variable.home, Home::Cell { checked: true, .. }) {
                    same(variable.rep, Rep::Boxed, "a variable that may have no value")?;
                }
                self.variables.insert(variable.var, *variable);
            }
            Binding::Effect(effect) => self.has(effect, Rep::Unit, "an effect")?,
            Binding::Functions { functions, .. } => {
                self.functions.extend(functions.iter().map(|(var, code)| (*var, signature(code))));
                functions.iter().try_for_each(|(_, code)| self.code(code))?;
            }
            Binding::Continuation(var, k) => {
                let taken: Rep = self.continuation(k)?;
                self.continuations.insert(*var, taken);
            }
        }
        Ok(())
    }

    fn code(&mut self, code: &Code) -> Checked<()> {
        let rest: Option<(Var, Rep)> = code.rest.map(|(var, holder)| (var, holder.list_rep(self.forms)));
        code.params.iter().copied().chain(rest).for_each(|param| self.local(param));
        self.continuations.extend(code.k.map(|k| (k, code.result)));
        self.has(&code.body, if code.k.is_some() { Rep::Unit } else { code.result }, "the body of a procedure")
    }

    /// Gives what it takes.
    fn continuation(&mut self, k: &Continuation) -> Checked<Rep> {
        match k {
            Continuation::Var(var) => self.bound(&self.continuations, *var),
            Continuation::Code(param, body, _) => {
                self.local(*param);
                self.has(body, Rep::Unit, "the body of a continuation").map(|()| param.1)
            }
        }
    }

    fn call(&mut self, Call { callee, operands, k, .. }: &Call) -> Checked<Rep> {
        let mut given: Vec<Rep> = operands.iter().map(|operand| self.any(operand)).collect::<Checked<_>>()?;
        let Signature { params, result, cps } = match callee {
            Callee::Function(var) => self.bound(&self.functions, *var)?,
            Callee::Signed(class, _) => {
                given.remove(0);
                self.forms.signatures[class].clone()
            }
            Callee::Among(..) => Signature { params: given.clone(), result: Rep::Boxed, cps: k.is_some() },
            Callee::Apply(_) | Callee::OnError => Signature::boxed(given.len(), k.is_some()),
        };
        same(given, params, "a call")?;
        same(
            k.as_ref().map(|k| self.continuation(k)).transpose()?,
            cps.then_some(result),
            "the continuation of a call",
        )?;
        Ok(if cps { Rep::Unit } else { result })
    }

    fn operation(&self, prim: Prim, operation: &Operation, operands: &[Rep], own: Rep) -> Checked<Rep> {
        let (forms, what) = (self.forms, prim.name);
        let each = |given: &[Rep], wanted: Rep| given.iter().try_for_each(|&rep| same(rep, wanted, what));
        // What is taken apart may still be boxed.
        let opens = |rep: Rep| if operands[0] == Rep::Boxed { Ok(()) } else { same(operands[0], rep, what) };
        let (checked, result): (Checked<()>, Rep) = match *operation {
            Operation::Runtime => (Ok(()), if prim.result == Types::BOOLEAN { Rep::Bool } else { Rep::Boxed }),
            Operation::Known(_) | Operation::SameObject(_) | Operation::SameAtom { .. } => (Ok(()), Rep::Bool),
            Operation::SameTruth => (each(operands, Rep::Bool), Rep::Bool),
            Operation::Not => (each(operands, Rep::Truth), Rep::Bool),
            Operation::Test(at, Test::Data(id, _)) => (same(operands[at], Rep::Data(id), what), Rep::Bool),
            Operation::Test(at, Test::Tags { .. }) => (same(operands[at], Rep::Boxed, what), Rep::Bool),
            Operation::SameData(id) => (each(operands, Rep::Data(id)), Rep::Bool),
            Operation::Numbers(ref ways) => (ways.iter().try_for_each(|it| Self::way(it, operands, own, what)), own),
            Operation::Build(id) => {
                (same(operands, &forms.fields(id)[..forms.structures[id].fields.len()], what), forms.object(id))
            }
            Operation::Field { id, position, stored: None } => (Ok(()), forms.fields(id)[position]),
            Operation::Field { id, position, stored: Some(at) } => {
                let is_located =
                    same(forms.structures[id].located[position], true, "the test that a set field is a ref");
                (same(operands[at], forms.fields(id)[position], what).and(is_located), Rep::Unit)
            }
            Operation::Width(id) => (opens(forms.object(id)), Rep::Int),
            Operation::Cons(_) | Operation::Values => (each(operands, Rep::Boxed), Rep::Boxed),
            Operation::List(holder) => (each(operands, holder.part_rep(Part::Car, forms)), holder.pair_rep(forms)),
            Operation::LongList(holder) | Operation::ValuesList(holder) => {
                (each(operands, Rep::Boxed), holder.list_rep(forms))
            }
            Operation::Select { ref steps, .. } => {
                let last: Option<(Holder, Part)> = steps.last().map(|step| (step.holder, step.part));
                (Ok(()), last.map_or(Rep::Boxed, |(holder, part)| holder.part_rep(part, forms)))
            }
            Operation::SetPart(..) => (each(&operands[1..], Rep::Boxed), Rep::Unit),
            Operation::Length { .. } => (Ok(()), Rep::Int),
            Operation::Vector(elements) => (each(operands, forms.element(elements)), Rep::Array(elements)),
            Operation::FilledVector(elements) => (each(&operands[1..], forms.element(elements)), Rep::Array(elements)),
            Operation::Size(Sequence::Vector(elements)) => (opens(Rep::Array(elements)), Rep::Int),
            Operation::Size(_) => (opens(Rep::Boxed), Rep::Int),
            Operation::Item(sequence, _) => {
                let item: Rep = sequence.item_rep(forms);
                let checked: Checked<()> = match sequence {
                    Sequence::Vector(elements) => opens(Rep::Array(elements)).and(each(&operands[2..], item)),
                    Sequence::String | Sequence::Bytevector => opens(Rep::Boxed),
                };
                (checked, if operands.len() == 2 { item } else { Rep::Unit })
            }
            Operation::ValueAt(_) | Operation::SharedName => (Ok(()), Rep::Boxed),
        };
        checked.map(|()| result)
    }

    fn way(way: &Way, operands: &[Rep], own: Rep, what: &str) -> Checked<()> {
        same(way.operands.len(), operands.len(), what)?;
        for (&taken, &operand) in way.operands.iter().zip(operands).filter(|(_, operand)| **operand != Rep::Boxed) {
            same(operand, if matches!(taken, Taken::Sure | Taken::Guessed) { way.rep } else { Rep::Int }, what)?;
        }
        way.conditions.iter().try_for_each(|condition| same(formula(condition, way.rep)?, Rep::Bool, what))?;
        same(formula(&way.formula, way.rep)?, as_number(way.result), what)?;
        if own == Rep::Boxed { Ok(()) } else { same(way.result, own, what) }
    }
}
