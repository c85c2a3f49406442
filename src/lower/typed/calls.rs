//! Calls of procedures.
//!
//! ```text
//! (f x)  =>  f x k                                             f a function
//!        =>  call_at at f [x] k                                with no facts
//!        =>  case f of Fn1 g => g x | _ => call_direct at f [x]   with an arm for each kind that f can be
//! ```

use super::Lowering;
use super::reps::{self, Operand, Value, impossible};
use crate::analysis::flow::{Class, Shape, Sort};
use crate::core::types::Types;
use crate::core::{Prim, Var};
use crate::ml::build::{app, call, case, con, con_pattern, global, infix, lambda, string};
use crate::ml::{Expr, Op, Pattern};
use crate::represent::{Facts, Member, Rep, Signature};
use crate::span::Span;
use crate::term::{Kind, Term};
use num_traits::Zero;

fn is_known(at: &Expr) -> bool {
    !matches!(at, Expr::Int(place) if place.is_zero())
}

impl Lowering<'_> {
    pub(super) fn call(&mut self, term: &Term, operator: &Term, k: Option<&Term>, operands: &[Term]) -> Value {
        let span = term.span;
        if let Some(function) = operator.as_var().filter(|&var| self.plan.functions.contains(var)) {
            return self.call_function(span, function, self.plan.functions.parameters(operator), k, operands);
        }
        let Some(facts) = self.facts() else {
            let mut items = self.arguments([operator].into_iter().chain(operands).map(|part| (part, Rep::Boxed)));
            let (callee, k) = (items.remove(0), k.map_or_else(impossible, |k| self.continuation(k, Rep::Boxed)));
            let (at, list) = (self.context.at(span), Expr::List(items));
            let call = if is_known(&at) {
                call("call_at", vec![at, callee, list, k])
            } else {
                call("apply", vec![k, callee, list])
            };
            return Value::new(call, Rep::Unit);
        };
        let expr = match operator.kind {
            Kind::Primitive(Prim::Apply) => self.apply(span, operands, k),
            Kind::Primitive(_) => {
                let install = if k.is_some() { "on_error_cps" } else { "on_error_direct" };
                let installed = call(install, vec![self.expr(&operands[0], Rep::Boxed)]);
                self.pass_to(k, installed)
            }
            _ if let Some(class) = facts.forms.signed(facts.flow.term(operator)) => {
                return self.call_signed(span, class, operator, k, operands);
            }
            _ => self.call_closure(span, facts, operator, k, operands),
        };
        Value::new(expr, if k.is_some() { Rep::Unit } else { Rep::Boxed })
    }

    fn pass_to(&mut self, k: Option<&Term>, value: Expr) -> Expr {
        match k {
            Some(k) => app(self.continuation(k, Rep::Boxed), vec![value]),
            None => value,
        }
    }

    /// Leaves the place of a call for code that has none of its own to report an error at.
    fn note_caller(&mut self, span: Span) {
        let at = self.context.at(span);
        if is_known(&at) {
            self.effect(infix(Op::Assign, global("caller"), at));
        }
    }

    fn call_function(
        &mut self,
        span: Span,
        function: Var,
        params: &[Var],
        k: Option<&Term>,
        operands: &[Term],
    ) -> Value {
        let (plan, result) = (self.plan, self.plan.result(function));
        // If an operand never returns, those before it may have types that the parameters do not.
        if operands.iter().any(|operand| self.shape(operand).types.is_empty()) {
            for operand in operands {
                let effect: Expr = self.expr(operand, Rep::Unit);
                self.effect(effect);
            }
            return Value::new(impossible(), if k.is_some() { Rep::Unit } else { result });
        }
        let reps = params.iter().map(|&param| plan.held(param));
        let mut arguments = self.arguments(operands.iter().zip(reps));
        if self.placeless.contains(&function) && self.context.sources.is_user(span) {
            arguments = arguments.into_iter().map(|argument| self.atom(Value::boxed(argument)).expr).collect();
            self.note_caller(span);
        }
        arguments.extend(k.map(|k| self.continuation(k, result)));
        let call = self.context.placed(span, app(Expr::Var(self.context.name(function)), arguments));
        Value::new(call, if k.is_some() { Rep::Unit } else { result })
    }

    pub(super) fn boxed_atom(&mut self, term: &Term) -> Expr {
        let boxed = self.expr(term, Rep::Boxed);
        self.atom(Value::boxed(boxed)).expr
    }

    fn apply(&mut self, span: Span, operands: &[Term], k: Option<&Term>) -> Expr {
        let at = self.context.at(span);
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
        let k = k.map(|k| self.continuation(k, Rep::Boxed));
        self.through_runtime(span, procedure.unwrap_or_else(impossible), items, k)
    }

    fn call_closure(
        &mut self,
        span: Span,
        facts: &Facts,
        operator: &Term,
        k: Option<&Term>,
        operands: &[Term],
    ) -> Expr {
        let callee = self.operand(operator);
        let operands: Vec<Operand> = operands.iter().map(|operand| self.operand(operand)).collect();
        let members = facts.forms.members(callee.shape);
        let only_throws = !members.is_empty() && !members.iter().any(Member::is_closure);
        let k = k.map(|k| {
            let code = if only_throws { global("impossible") } else { self.continuation(k, Rep::Boxed) };
            self.atom(Value::boxed(code)).expr
        });
        if members.iter().any(Member::is_placeless) {
            self.note_caller(span);
        }
        if let Some(member) = members.iter().find(|member| callee.rep != Rep::Boxed && member.rep() == callee.rep)
            && let Some(direct) = self.enter(span, member, callee.atom.clone(), &operands, k.clone())
        {
            return direct;
        }

        let list = Expr::List(operands.iter().map(|operand| self.boxed(operand.value())).collect());
        let arm = |member: &Member| {
            let code = self.context.fresh("code");
            let pattern = con_pattern(reps::constructor(member.rep())?, vec![Pattern::Var(code.clone())]);
            Some((pattern, self.enter(span, member, Expr::Var(code), &operands, k.clone())?))
        };
        let mut arms: Vec<(Pattern, Expr)> = members.iter().filter_map(arm).collect();
        let covered = callee.types().within(Types::PROCEDURE) && arms.len() == members.len();
        let subject = self.boxed(callee.value());
        let general = self.through_runtime(span, subject.clone(), list, k);
        if arms.is_empty() {
            return general;
        }
        arms.push((Pattern::Wildcard, if covered { impossible() } else { general }));
        case(self.unwrapped(subject, callee.shape), arms)
    }

    /// A boxed procedure without its stamp and its name.
    fn unwrapped(&mut self, mut subject: Expr, shape: Shape) -> Expr {
        let layouts = &self.forms().layouts;
        let wrappers = [("Stamped", layouts.has_identity(shape, Sort::Procedure)), ("Named", layouts.has_names(shape))];
        for (wrapper, _) in wrappers.into_iter().filter(|(_, is_used)| *is_used) {
            let [inner, other] = ["f", "f"].map(|hint| self.context.fresh(hint));
            let unwrap = con_pattern(wrapper, vec![Pattern::Wildcard, Pattern::Var(inner.clone())]);
            subject = case(subject, vec![(unwrap, Expr::Var(inner)), (Pattern::Var(other.clone()), Expr::Var(other))]);
        }
        subject
    }

    fn call_signed(&mut self, span: Span, class: Class, operator: &Term, k: Option<&Term>, operands: &[Term]) -> Value {
        let Signature { params, result, cps } = &self.forms().signatures[&class];
        let callee: Operand = self.operand(operator);
        let operands: Vec<Operand> = operands.iter().map(|operand| self.operand(operand)).collect();
        let rep: Rep = if k.is_some() { Rep::Unit } else { *result };
        let code: Expr = if callee.rep == Rep::Signed(class) {
            callee.atom.clone()
        } else {
            let boxed: Expr = self.boxed(callee.value());
            let subject: Expr = self.unwrapped(boxed.clone(), callee.shape);
            self.unbox(Value::boxed(subject), Rep::Signed(class), |this| {
                let refusal = || call("impossible", vec![call("not_procedure", vec![this.context.at(span), boxed])]);
                (!callee.types().within(Types::PROCEDURE))
                    .then(refusal)
                    .map_or_else(impossible, |it| Expr::Raise(it.into()))
            })
        };
        // Only a call that is never reached can be at odds with the signature.
        if params.len() != operands.len() || *cps != k.is_some() {
            return Value::new(impossible(), rep);
        }
        if self.forms().members(callee.shape).iter().any(Member::is_placeless) {
            self.note_caller(span);
        }
        let mut arguments: Vec<Expr> =
            operands.iter().zip(params).map(|(it, &rep)| self.convert(it.value(), rep)).collect();
        arguments.extend(k.map(|k| self.continuation(k, *result)));
        Value::new(self.context.placed(span, app(code, arguments)), rep)
    }

    /// The call of a procedure like `member`, whose constructor holds `code`, if it takes these operands as
    /// they are.
    fn enter(
        &mut self,
        span: Span,
        member: &Member,
        code: Expr,
        operands: &[Operand],
        k: Option<Expr>,
    ) -> Option<Expr> {
        let arguments =
            |this: &mut Self| operands.iter().map(|operand| this.boxed(operand.value())).collect::<Vec<Expr>>();
        match (member, member.rep(), operands) {
            (_, Rep::CpsFunction(arity), _) if arity == operands.len() => {
                Some(app(code, arguments(self).into_iter().chain(k).collect()))
            }
            (_, Rep::Function(arity), _) if arity == operands.len() => {
                let call = app(code, arguments(self));
                Some(k.into_iter().fold(self.context.placed(span, call), |result, k| app(k, vec![result])))
            }
            (&Member::Continuation(rep), _, [value]) => {
                let throw = self.block(|this| app(code, vec![this.convert(value.value(), rep)]));
                Some(if k.is_some() { throw } else { Expr::Raise(Box::new(con("Jump", vec![lambda(vec![], throw)]))) })
            }
            (Member::Exit, _, [value]) => Some(call("escape", vec![code, self.boxed(value.value())])),
            _ => None,
        }
    }

    fn through_runtime(&mut self, span: Span, callee: Expr, items: Expr, k: Option<Expr>) -> Expr {
        let function = if k.is_some() { "call_cps" } else { "call_direct" };
        let call = call(function, [self.context.at(span), callee, items].into_iter().chain(k).collect());
        self.context.placed(span, call)
    }
}
