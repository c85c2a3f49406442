//! Calls of procedures.
//!
//! ```text
//! (f x)  =>  f x k                                             f a function
//!        =>  call_at at f [x] k                                with no facts
//!        =>  case f of Fn1 g => g x | _ => call_direct at f [x]   with an arm for each kind that f can be
//! ```

use super::closures::{MOST_ARGUMENTS, closure_constructor, procedure_name};
use super::reps::{Value, impossible};
use super::{Lowering, primitives};
use crate::analysis::flow::Sort;
use crate::analysis::{Facts, Member, Rep};
use crate::core::types::Types;
use crate::core::{Role, Var};
use crate::cps::{Kind, Term};
use crate::ml::build::{app, call, case, con, con_pattern, global, infix, lambda, string};
use crate::ml::{Expr, Op, Pattern};
use num_traits::Zero;

fn is_known(at: &Expr) -> bool {
    !matches!(at, Expr::Int(place) if place.is_zero())
}

impl Lowering<'_> {
    pub(super) fn call(&mut self, term: &Term, operator: &Term, k: Option<&Term>, operands: &[Term]) -> Value {
        let at = self.context.at(term.span);
        if let Some(function) = operator.as_var().filter(|&var| self.plan.variables[var].function) {
            return self.call_function(at, function, k, operands);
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
            Kind::Primitive(prim) if prim.name == "apply" => self.apply(at, &operands[0], &operands[1], k),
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

    fn call_function(&mut self, at: Expr, function: Var, k: Option<&Term>, operands: &[Term]) -> Value {
        let (plan, result) = (self.plan, self.plan.result(function));
        let reps = plan.parameters(function).iter().map(|&param| plan.held(param));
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

    fn apply(&mut self, at: Expr, callee: &Term, list: &Term, k: Option<&Term>) -> Expr {
        let procedure = (!matches!(callee.kind, Kind::Primitive(_))).then(|| self.boxed_atom(callee));
        let items = call("list_items", vec![at.clone(), string("apply"), self.expr(list, Rep::Boxed)]);
        if let Kind::Primitive(prim) = callee.kind {
            let arguments = prim.can_fail().then_some(at).into_iter().chain([items]).collect();
            let result = self.boxed(Value::of_primitive(prim, call(prim.ml, arguments)));
            return self.pass_to(k, result);
        }
        let k = k.map(|k| self.continuation(k, Rep::Boxed));
        through_runtime(at, procedure.unwrap_or_else(impossible), items, k)
    }

    fn call_closure(&mut self, at: Expr, facts: &Facts, operator: &Term, k: Option<&Term>, operands: &[Term]) -> Expr {
        let (callee, shape) = (self.boxed_atom(operator), self.shape(operator));
        let arguments: Vec<Expr> = operands.iter().map(|operand| self.boxed_atom(operand)).collect();
        let k = k.map(|k| {
            let code = self.continuation(k, Rep::Boxed);
            self.atom(Value::boxed(code)).expr
        });
        let list = || Expr::List(arguments.clone());
        let stamped = facts.layouts.has_identity(shape, Sort::Procedure);
        let mut covered = shape.types.within(Types::PROCEDURE);
        let (mut arms, mut misfits) = (vec![], vec![]);
        for member in facts.members(shape) {
            let code = self.context.fresh("code");
            let (pattern, code) = (vec![Pattern::Var(code.clone())], Expr::Var(code));
            match (member, &arguments[..]) {
                (Member::Closure { arity: Some(arity @ ..=MOST_ARGUMENTS), name, cps }, _) => {
                    let pattern = con_pattern(&closure_constructor(Some(*arity), *cps), pattern);
                    if *arity != arguments.len() {
                        let written = operator.named_var().map(|var| self.context.vars[var].name.clone());
                        let who = procedure_name(name.clone().or(written).as_deref());
                        misfits.push((pattern, primitives::arity_error(at.clone(), &who, list())));
                    } else if *cps {
                        arms.push((pattern, app(code, arguments.iter().cloned().chain(k.clone()).collect())));
                    } else {
                        let result = app(code, arguments.clone());
                        arms.push((pattern, k.clone().into_iter().fold(result, |result, k| app(k, vec![result]))));
                    }
                }
                (Member::Continuation { cps: true }, [value]) => {
                    let throw = app(code, vec![value.clone()]);
                    let jump = |throw: Expr| Expr::Raise(Box::new(con("Jump", vec![lambda(vec![], throw)])));
                    arms.push((con_pattern("Cont", pattern), if k.is_some() { throw } else { jump(throw) }));
                }
                (Member::Continuation { cps: false }, [value]) => {
                    arms.push((con_pattern("Exit", pattern), call("escape", vec![code, value.clone()])));
                }
                _ => covered = false,
            }
        }
        // Where procedures of many arities meet, the runtime reports a misfit, and the call stays short.
        if misfits.len() > 2 {
            covered = false;
        } else {
            arms.extend(misfits);
        }
        let general = || through_runtime(at.clone(), callee.clone(), list(), k.clone());
        if arms.is_empty() {
            return general();
        }
        arms.push((Pattern::Wildcard, if covered && !stamped { impossible() } else { general() }));
        if !stamped {
            return case(callee.clone(), arms);
        }
        let inner = self.context.fresh("f");
        let unstamp = con_pattern("Stamped", vec![Pattern::Wildcard, Pattern::Var(inner.clone())]);
        case(case(callee.clone(), vec![(unstamp, Expr::Var(inner)), (Pattern::Wildcard, callee.clone())]), arms)
    }
}

fn through_runtime(at: Expr, callee: Expr, items: Expr, k: Option<Expr>) -> Expr {
    call(if k.is_some() { "call_cps" } else { "call_direct" }, [at, callee, items].into_iter().chain(k).collect())
}
