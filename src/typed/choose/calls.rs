//! Calls of procedures.

use super::{Chooser, coerce, never};
use crate::analysis::flow::{Shape, Sort};
use crate::core::Prim;
use crate::represent::{Member, Rep, Signature};
use crate::term::{self, Term};
use crate::typed::{Call, Callee, Expr, Kind, Wrappers};

impl Chooser<'_> {
    pub(super) fn call(&mut self, term: &Term, operator: &Term, k: Option<&Term>, terms: &[Term]) -> Expr {
        let (plan, shape): (_, Shape) = (self.plan, self.shape(operator));
        let (members, layouts) = (self.forms.members(shape), &self.forms.layouts);
        let wrappers = Wrappers { stamp: layouts.has_identity(shape, Sort::Procedure), name: layouts.has_names(shape) };
        let mut leaves_place: bool = members.iter().any(Member::is_placeless);
        let outcome = |result: Rep| if k.is_some() { Rep::Unit } else { result };
        let (callee, operands, result): (Callee, Vec<Expr>, Rep) = match operator.kind {
            term::Kind::Var(function) if plan.functions.contains(function) => {
                // If an operand never returns, those before it may have types that the parameters do not.
                if terms.iter().any(|operand| self.shape(operand).types.is_empty()) {
                    return never(self.each_as(terms, Rep::Unit), outcome(plan.result(function)));
                }
                leaves_place = self.placeless.contains(&function) && self.sources.is_user(term.span);
                let params = terms.iter().zip(plan.functions.parameters(operator));
                let operands = params.map(|(operand, &param)| self.expr(operand, plan.held(param))).collect();
                (Callee::Function(function), operands, plan.result(function))
            }
            term::Kind::Primitive(Prim::Apply) => match terms {
                [] | [_] => return never(vec![], outcome(Rep::Boxed)),
                [Term { kind: term::Kind::Primitive(prim), .. }, rest @ ..] => {
                    (Callee::Apply(Some(*prim)), self.each_as(rest, Rep::Boxed), Rep::Boxed)
                }
                _ => (Callee::Apply(None), self.each_as(terms, Rep::Boxed), Rep::Boxed),
            },
            term::Kind::Primitive(_) => (Callee::OnError, self.each_as(terms, Rep::Boxed), Rep::Boxed),
            _ => {
                let operands: Vec<Expr> = [operator].into_iter().chain(terms).map(|part| self.operand(part)).collect();
                if let Some(class) = self.forms.signed(shape) {
                    let Signature { params, result, cps } = &self.forms.signatures[&class];
                    // Only a call that is never reached can be at odds with the signature.
                    let fits: bool = params.len() == terms.len() && *cps == k.is_some();
                    if !fits || operands.iter().any(|operand| operand.types.is_empty()) {
                        return never(operands, outcome(*result));
                    }
                    let reps = [operands[0].rep].into_iter().chain(params.iter().copied());
                    let operands = operands.into_iter().zip(reps).map(|(operand, rep)| coerce(operand, rep));
                    (Callee::Signed(class, wrappers), operands.collect(), *result)
                } else {
                    (Callee::Among(members.to_vec(), wrappers), operands, Rep::Boxed)
                }
            }
        };
        let call = Call { callee, operands, k: k.map(|k| self.continuation(k, result)), leaves_place };
        self.node(term, Kind::Call(Box::new(call)), outcome(result))
    }

    fn each_as(&mut self, terms: &[Term], rep: Rep) -> Vec<Expr> {
        terms.iter().map(|term| self.expr(term, rep)).collect()
    }
}
