//! Calls of procedures.
//!
//! ```text
//! (f x)  =>  f x k                                                f a function, or a closure that is not boxed
//!        =>  case f of Fn1 g => g x | _ => call_direct at f [x]   with an arm for each kind that f can be
//! ```

use super::Lowering;
use super::reps::{self, Operand, Value, impossible, never_returning};
use crate::analysis::flow::Class;
use crate::core::Prim;
use crate::core::types::Types;
use crate::ml::build::{app, call, case, con, con_pattern, global, infix, lambda, string, var};
use crate::ml::{Expr, Op, Pattern};
use crate::represent::{Member, Rep};
use crate::span::Span;
use crate::typed::{Call, Callee, Wrappers};

impl Lowering<'_> {
    /// `watched` is the loop that it enters, if it is to report an index that is out of range there.
    pub(super) fn call(&mut self, span: Span, made: &Call, watched: Option<usize>) -> Expr {
        match made.callee {
            Callee::Function(function) => {
                let mut arguments: Vec<Expr> = self.arguments(&made.operands, made.leaves_place || watched.is_some());
                self.leave_place(span, made);
                arguments.extend(made.k.as_ref().map(|k| self.continuation(k)));
                let call: Expr = self.context.placed(span, app(Expr::Var(self.context.name(function)), arguments));
                let Some(watched) = watched else { return call };
                let report: Expr = never_returning(app(var(&self.reporters[watched]), vec![]));
                Expr::Handle(Box::new(call), vec![(con_pattern("Subscript", vec![]), report)])
            }
            Callee::Signed(class, wrappers) => self.call_signed(span, made, class, wrappers),
            Callee::Among(ref members, wrappers) => self.call_among(span, made, members, wrappers),
            Callee::Apply(prim) => self.apply(span, made, prim),
            Callee::OnError => {
                let install: &str = if made.k.is_some() { "on_error_cps" } else { "on_error_direct" };
                let installed: Expr = call(install, vec![self.expr(&made.operands[0])]);
                self.pass_on(made, installed)
            }
        }
    }

    /// Gives `value` to the continuation of the call, if it has one.
    fn pass_on(&mut self, made: &Call, value: Expr) -> Expr {
        made.k.iter().fold(value, |value, k| app(self.continuation(k), vec![value]))
    }

    fn leave_place(&mut self, span: Span, made: &Call) {
        if let Some(at) = made.leaves_place.then(|| self.context.known_place(span)).flatten() {
            self.effect(infix(Op::Assign, global("caller"), at));
        }
    }

    fn apply(&mut self, span: Span, made: &Call, prim: Option<Prim>) -> Expr {
        let mut first: Vec<Expr> = self.arguments(&made.operands, true);
        let (at, list): (Expr, Expr) = (self.context.at(span), first.pop().expect("`apply` is given a list"));
        let procedure: Option<Expr> = prim.is_none().then(|| first.remove(0));
        let rest: Expr = call("list_items", vec![at.clone(), string("apply"), list]);
        let items: Expr = first.into_iter().rfold(rest, |rest, argument| infix(Op::Cons, argument, rest));
        if let Some(prim) = prim {
            let arguments: Vec<Expr> = prim.can_fail().then_some(at).into_iter().chain([items]).collect();
            let result: Expr = self.boxed(Value::of_primitive(prim, call(prim.ml, arguments)));
            return self.pass_on(made, result);
        }
        let k: Option<Expr> = made.k.as_ref().map(|k| self.continuation(k));
        self.through_runtime(span, procedure.unwrap_or_else(impossible), items, k)
    }

    fn call_among(&mut self, span: Span, made: &Call, members: &[Member], wrappers: Wrappers) -> Expr {
        let mut operands: Vec<Operand> = made.operands.iter().map(|operand| self.operand(operand)).collect();
        let callee: Operand = operands.remove(0);
        let only_throws: bool = !members.is_empty() && !members.iter().any(Member::is_closure);
        let k: Option<Expr> = made.k.as_ref().map(|k| {
            let code: Expr = if only_throws { global("impossible") } else { self.continuation(k) };
            self.atom(Value::boxed(code)).expr
        });
        self.leave_place(span, made);
        if let Some(member) = members.iter().find(|member| callee.rep != Rep::Boxed && member.rep() == callee.rep)
            && let Some(direct) = self.enter(span, member, callee.atom.clone(), &operands, k.clone())
        {
            return direct;
        }

        let list = Expr::List(self.all_boxed(&operands));
        let arm = |member: &Member| {
            let code = self.context.fresh("code");
            let pattern = con_pattern(reps::constructor(member.rep())?, vec![Pattern::Var(code.clone())]);
            Some((pattern, self.enter(span, member, Expr::Var(code), &operands, k.clone())?))
        };
        let mut arms: Vec<(Pattern, Expr)> = members.iter().filter_map(arm).collect();
        let covered: bool = callee.types.within(Types::PROCEDURE) && arms.len() == members.len();
        let subject: Expr = self.boxed(callee.value());
        let general: Expr = self.through_runtime(span, subject.clone(), list, k);
        if arms.is_empty() {
            return general;
        }
        arms.push((Pattern::Wildcard, if covered { impossible() } else { general }));
        case(self.unwrapped(subject, wrappers), arms)
    }

    /// A boxed procedure without its stamp and its name.
    fn unwrapped(&mut self, mut subject: Expr, Wrappers { stamp, name }: Wrappers) -> Expr {
        for (wrapper, _) in [("Stamped", stamp), ("Named", name)].into_iter().filter(|(_, is_used)| *is_used) {
            let [inner, other] = ["f", "f"].map(|hint| self.context.fresh(hint));
            let unwrap = con_pattern(wrapper, vec![Pattern::Wildcard, Pattern::Var(inner.clone())]);
            subject = case(subject, vec![(unwrap, Expr::Var(inner)), (Pattern::Var(other.clone()), Expr::Var(other))]);
        }
        subject
    }

    fn call_signed(&mut self, span: Span, made: &Call, class: Class, wrappers: Wrappers) -> Expr {
        let mut operands: Vec<Operand> = made.operands.iter().map(|operand| self.operand(operand)).collect();
        let callee: Operand = operands.remove(0);
        let code: Expr = if callee.rep == Rep::Signed(class) {
            callee.atom
        } else {
            let boxed: Expr = self.boxed(callee.value());
            let subject: Expr = self.unwrapped(boxed.clone(), wrappers);
            self.unbox(Value::boxed(subject), Rep::Signed(class), |this| match callee.types.within(Types::PROCEDURE) {
                true => impossible(),
                false => never_returning(call("not_procedure", vec![this.context.at(span), boxed])),
            })
        };
        self.leave_place(span, made);
        let coerced = |(operand, wanted): (&Operand, &crate::typed::Expr)| self.convert(operand.value(), wanted.rep);
        let mut arguments: Vec<Expr> = operands.iter().zip(&made.operands[1..]).map(coerced).collect();
        arguments.extend(made.k.as_ref().map(|k| self.continuation(k)));
        self.context.placed(span, app(code, arguments))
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
        match (member, member.rep(), operands) {
            (_, Rep::CpsFunction(arity), _) if arity == operands.len() => {
                Some(app(code, self.all_boxed(operands).into_iter().chain(k).collect()))
            }
            (_, Rep::Function(arity), _) if arity == operands.len() => {
                let call = app(code, self.all_boxed(operands));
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
