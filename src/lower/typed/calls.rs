//! Calls of procedures.
//!
//! ```text
//! (f x)  =>  f x k                                             f a function
//!        =>  call_at at f [x] k                                with no facts
//!        =>  case f of Fn1 g => g x | _ => call_direct at f [x]   with an arm for each kind that f can be
//! ```

use super::closures::procedure_name;
use super::reps::{self, Operand, Value, impossible};
use super::{Lowering, primitives};
use crate::analysis::flow::Sort;
use crate::core::types::Types;
use crate::core::{Prim, Role, Var};
use crate::ml::build::{app, call, case, con, con_pattern, global, infix, int, lambda, string};
use crate::ml::{Expr, Op, Pattern};
use crate::represent::{Facts, Member, Rep};
use crate::term::{Kind, Term};
use num_traits::Zero;

fn is_known(at: &Expr) -> bool {
    !matches!(at, Expr::Int(place) if place.is_zero())
}

impl Lowering<'_> {
    pub(super) fn call(&mut self, term: &Term, operator: &Term, k: Option<&Term>, operands: &[Term]) -> Value {
        let at = self.context.at(term.span);
        if let Some(function) = operator.as_var().filter(|&var| self.plan.functions.contains(var)) {
            return self.call_function(at, function, self.plan.functions.parameters(operator), k, operands);
        }
        let Some(facts) = self.facts() else {
            let mut items = self.arguments([operator].into_iter().chain(operands).map(|part| (part, Rep::Boxed)));
            let (callee, k) = (items.remove(0), k.map_or_else(impossible, |k| self.continuation(k, Rep::Boxed)));
            let list = Expr::List(items);
            let call = if is_known(&at) {
                call("call_at", vec![at, callee, list, k])
            } else {
                call("apply", vec![k, callee, list])
            };
            return Value::new(call, Rep::Unit);
        };
        let expr = match operator.kind {
            Kind::Primitive(Prim::Apply) => self.apply(at, operands, k),
            Kind::Primitive(_) => {
                let install = if k.is_some() { "on_error_cps" } else { "on_error_direct" };
                let installed = call(install, vec![self.expr(&operands[0], Rep::Boxed)]);
                self.pass_to(k, installed)
            }
            _ => self.call_closure(at, facts, operator, k, operands),
        };
        Value::new(expr, if k.is_some() { Rep::Unit } else { Rep::Boxed })
    }

    fn pass_to(&mut self, k: Option<&Term>, value: Expr) -> Expr {
        match k {
            Some(k) => app(self.continuation(k, Rep::Boxed), vec![value]),
            None => value,
        }
    }

    fn call_function(&mut self, at: Expr, function: Var, params: &[Var], k: Option<&Term>, operands: &[Term]) -> Value {
        let (plan, result) = (self.plan, self.plan.result(function));
        let reps = params.iter().map(|&param| plan.held(param));
        let mut arguments = self.arguments(operands.iter().zip(reps));
        // Library code has no place of its own to report an error at.
        if self.context.vars[function].role == Role::Library && is_known(&at) {
            arguments = arguments.into_iter().map(|argument| self.atom(Value::boxed(argument)).expr).collect();
            self.effect(infix(Op::Assign, global("caller"), at));
        }
        arguments.extend(k.map(|k| self.continuation(k, result)));
        Value::new(app(Expr::Var(self.context.name(function)), arguments), if k.is_some() { Rep::Unit } else { result })
    }

    pub(super) fn boxed_atom(&mut self, term: &Term) -> Expr {
        let boxed = self.expr(term, Rep::Boxed);
        self.atom(Value::boxed(boxed)).expr
    }

    fn apply(&mut self, at: Expr, operands: &[Term], k: Option<&Term>) -> Expr {
        let [callee, first @ .., list] = operands else { return impossible() };
        let procedure = (!matches!(callee.kind, Kind::Primitive(_))).then(|| self.boxed_atom(callee));
        let first: Vec<Expr> = first.iter().map(|argument| self.boxed_atom(argument)).collect();
        let rest = call("list_items", vec![at.clone(), string("apply"), self.expr(list, Rep::Boxed)]);
        let items = first.into_iter().rfold(rest, |rest, argument| infix(Op::Cons, argument, rest));
        if let Kind::Primitive(prim) = callee.kind {
            let arguments = prim.can_fail().then_some(at).into_iter().chain([items]).collect();
            let result = self.boxed(Value::of_primitive(prim, call(prim.ml, arguments)));
            return self.pass_to(k, result);
        }
        // The runtime does not know the names of closures of a fixed arity.
        let items = match self.facts().map(|facts| facts.members(self.shape(callee))) {
            Some([Member::Closure { name, arity: Some(arity), .. }])
                if self.shape(callee).types == Types::PROCEDURE =>
            {
                let checked =
                    call("exactly", vec![at.clone(), string(procedure_name(name.as_deref())), int(*arity), items]);
                self.atom(Value::boxed(checked)).expr
            }
            _ => items,
        };
        let k = k.map(|k| self.continuation(k, Rep::Boxed));
        through_runtime(at, procedure.unwrap_or_else(impossible), items, k)
    }

    fn call_closure(&mut self, at: Expr, facts: &Facts, operator: &Term, k: Option<&Term>, operands: &[Term]) -> Expr {
        let callee = self.operand(operator);
        let operands: Vec<Operand> = operands.iter().map(|operand| self.operand(operand)).collect();
        let members = facts.members(callee.shape);
        let only_throws = !members.is_empty() && !members.iter().any(|member| matches!(member, Member::Closure { .. }));
        let k = k.map(|k| {
            let code = if only_throws { global("impossible") } else { self.continuation(k, Rep::Boxed) };
            self.atom(Value::boxed(code)).expr
        });
        if let Some(member) = members.iter().find(|member| callee.rep != Rep::Boxed && member.rep() == callee.rep)
            && let Some(direct) = self.enter(member, callee.atom.clone(), &operands, k.clone())
        {
            return direct;
        }

        let list = Expr::List(operands.iter().map(|operand| self.boxed(operand.value())).collect());
        let mut covered = callee.types().within(Types::PROCEDURE);
        let (mut arms, mut misfits) = (vec![], vec![]);
        for member in members {
            let code = self.context.fresh("code");
            let Some(constructor) = reps::constructor(member.rep()) else {
                covered = false;
                continue;
            };
            let pattern = con_pattern(constructor, vec![Pattern::Var(code.clone())]);
            match (self.enter(member, Expr::Var(code), &operands, k.clone()), member) {
                (Some(entered), _) => arms.push((pattern, entered)),
                (None, Member::Closure { name, .. }) => {
                    let written = operator.named_var().map(|var| &self.context.vars[var]);
                    let written =
                        written.filter(|var| self.context.sources.is_user(var.span)).map(|var| var.name.clone());
                    let who = name.clone().or(written);
                    misfits.push((
                        pattern,
                        primitives::arity_error(at.clone(), procedure_name(who.as_deref()), list.clone()),
                    ));
                }
                (None, _) => covered = false,
            }
        }
        // Where procedures of many arities meet, the runtime reports a misfit, and the call stays short.
        if misfits.len() > 2 {
            covered = false;
        } else {
            arms.extend(misfits);
        }
        let mut subject = self.boxed(callee.value());
        let general = through_runtime(at, subject.clone(), list, k);
        if arms.is_empty() {
            return general;
        }
        arms.push((Pattern::Wildcard, if covered { impossible() } else { general }));
        if facts.layouts.has_identity(callee.shape, Sort::Procedure) {
            let inner = self.context.fresh("f");
            let unstamp = con_pattern("Stamped", vec![Pattern::Wildcard, Pattern::Var(inner.clone())]);
            subject = case(subject.clone(), vec![(unstamp, Expr::Var(inner)), (Pattern::Wildcard, subject)]);
        }
        case(subject, arms)
    }

    /// The call of a procedure like `member`, whose constructor holds `code`, if it takes these operands as
    /// they are.
    fn enter(&mut self, member: &Member, code: Expr, operands: &[Operand], k: Option<Expr>) -> Option<Expr> {
        let arguments =
            |this: &mut Self| operands.iter().map(|operand| this.boxed(operand.value())).collect::<Vec<Expr>>();
        match (member, member.rep(), operands) {
            (_, Rep::CpsFunction(arity), _) if arity == operands.len() => {
                Some(app(code, arguments(self).into_iter().chain(k).collect()))
            }
            (_, Rep::Function(arity), _) if arity == operands.len() => {
                Some(k.into_iter().fold(app(code, arguments(self)), |result, k| app(k, vec![result])))
            }
            (&Member::Continuation(rep), _, [value]) => {
                let throw = self.block(|this| app(code, vec![this.convert(value.value(), rep)]));
                Some(if k.is_some() { throw } else { Expr::Raise(Box::new(con("Jump", vec![lambda(vec![], throw)]))) })
            }
            (Member::Exit, _, [value]) => Some(call("escape", vec![code, self.boxed(value.value())])),
            _ => None,
        }
    }
}

fn through_runtime(at: Expr, callee: Expr, items: Expr, k: Option<Expr>) -> Expr {
    call(if k.is_some() { "call_cps" } else { "call_direct" }, [at, callee, items].into_iter().chain(k).collect())
}
