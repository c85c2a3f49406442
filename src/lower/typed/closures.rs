//! Functions, closures and continuations.

use super::block::pattern;
use super::reps::Value;
use super::{Lowering, Place, primitives};
use crate::analysis::flow::{Shape, Sort};
use crate::core::Var;
use crate::ml::build::{self, app, call, case, con, deref, if_else, infix, int, lambda, name, new_ref, parameters};
use crate::ml::{Decl, Expr, Function, Name, Op, Pattern};
use crate::represent::PairLayout;
use crate::represent::{MOST_ARGUMENTS, Member, Rep, Signature};
use crate::span::Span;
use crate::term::{Clause, Kind, Origin, Term};

impl Lowering<'_> {
    pub(super) fn functions(&mut self, bindings: &[(Var, Term)]) {
        let placeless = bindings.iter().filter(|(_, lambda)| lambda.is_placeless(self.context.sources));
        self.placeless.extend(placeless.map(|(var, _)| *var));
        let function = |(var, lambda): &(Var, Term)| {
            let plan = self.plan;
            let outer = self.cold;
            self.cold |= lambda.is_cold();
            let clause: &Clause = &lambda.clauses()[0];
            let held = clause.formals.required.iter().map(|&param| plan.held(param));
            let (params, body) = self.code(clause, held, plan.result(*var));
            self.cold = outer;
            Function { name: self.context.name(*var), params: parameters(params), body }
        };
        let group = Decl::Fun(bindings.iter().map(function).collect());
        if self.variables.is_global(bindings[0].0) { self.context.declare(group) } else { self.declare_local(group) }
    }

    /// The parameters of a clause, its continuation last, and its body.
    fn code(&mut self, clause: &Clause, held: impl Iterator<Item = Rep>, result: Rep) -> (Vec<Name>, Expr) {
        let mut params = vec![];
        let k = clause.conts.first().map(|&k| self.context.name(k));
        let body = self.body(|this| {
            params.extend(clause.formals.required.iter().zip(held).map(|(&param, rep)| this.parameter(param, rep)));
            this.clause_body(clause, k.clone(), result)
        });
        params.extend(k);
        (params, body)
    }

    fn clause_body(&mut self, clause: &Clause, k: Option<Name>, result: Rep) -> Expr {
        let Some((&var, k)) = clause.conts.first().zip(k) else { return self.expr(&clause.body, result) };
        self.places.insert(var, Place::Continuation(k, result));
        self.expr(&clause.body, Rep::Unit)
    }

    pub(super) fn closure(&mut self, term: &Term) -> Value {
        let (cps, shape) = (self.plan.is_cps(term), self.shape(term));
        let closure = match term.clauses() {
            [only] if let Some(class) = self.facts().and_then(|facts| facts.forms.signed(shape)) => {
                let Signature { params: reps, result, .. } = &self.forms().signatures[&class];
                let (params, body) = self.code(only, reps.iter().copied(), *result);
                Value::new(lambda(params, body), Rep::Signed(class))
            }
            [only]
                if self.facts().is_some()
                    && only.formals.rest.is_none()
                    && only.formals.required.len() <= MOST_ARGUMENTS =>
            {
                let (params, body) = self.code(only, std::iter::repeat(Rep::Boxed), Rep::Boxed);
                let rep = if cps { Rep::CpsFunction } else { Rep::Function };
                Value::new(lambda(params, body), rep(only.formals.required.len()))
            }
            _ => {
                let (list, k) = (self.context.fresh("ts"), cps.then(|| self.context.fresh("k")));
                let body = self.match_arguments(term, &list, k.as_ref());
                Value::boxed(match self.facts() {
                    Some(_) => {
                        con(if cps { "CpsN" } else { "FnN" }, vec![lambda([list].into_iter().chain(k).collect(), body)])
                    }
                    None => con("Proc", vec![new_ref(lambda(k.into_iter().chain([list]).collect(), body))]),
                })
            }
        };
        let closure = match term
            .lambda_name()
            .filter(|_| self.facts().is_none_or(|facts| facts.forms.layouts.has_names(shape)))
        {
            Some(name) => Value::boxed(with_name(&name, self.boxed(closure))),
            None => closure,
        };
        match term.origin() {
            Some(Origin::Primitive(prim)) if self.is_compared(shape) => {
                Value::boxed(con("Stamped", vec![int(-1 - prim as i64), self.boxed(closure)]))
            }
            _ => self.identified(closure, shape),
        }
    }

    fn is_compared(&self, procedure: Shape) -> bool {
        self.facts().is_some_and(|facts| facts.forms.layouts.has_identity(procedure, Sort::Procedure))
    }

    fn identified(&mut self, procedure: Value, shape: Shape) -> Value {
        if self.is_compared(shape) { Value::boxed(call("stamp", vec![self.boxed(procedure)])) } else { procedure }
    }

    /// Picks the clause of `lambda` that fits a list of arguments.
    fn match_arguments(&mut self, lambda: &Term, list: &Name, k: Option<&Name>) -> Expr {
        let mut arms = vec![];
        let mut least_with_rest = usize::MAX;
        let mut counts: Vec<usize> = vec![];
        for clause in lambda.clauses() {
            let (required, rest) = (&clause.formals.required, clause.formals.rest);
            if required.len() >= least_with_rest || rest.is_none() && counts.contains(&required.len()) {
                continue;
            }
            let (mut items, more) = (vec![], self.context.fresh("rest"));
            let body = self.body(|this| {
                items.extend(required.iter().map(|&param| Pattern::Var(this.parameter(param, Rep::Boxed))));
                if let Some(rest) = rest {
                    let shape = this.facts().map(|facts| facts.flow.var(rest)).unwrap_or_default();
                    let list = this.list_of(shape, Expr::Var(more.clone()));
                    this.bind(rest, list);
                }
                this.clause_body(clause, k.cloned(), Rep::Boxed)
            });
            let before = |tail: Pattern, item: Pattern| Pattern::Cons(Box::new(item), Box::new(tail));
            arms.push((
                if rest.is_some() { items.into_iter().rfold(Pattern::Var(more), before) } else { Pattern::List(items) },
                body,
            ));
            if rest.is_some() { least_with_rest = required.len() } else { counts.push(required.len()) }
        }
        if least_with_rest > counts.len() || (0..least_with_rest).any(|count| !counts.contains(&count)) {
            let (who, least) = (lambda.lambda_name(), Some(least_with_rest).filter(|&least| least != usize::MAX));
            arms.push((
                Pattern::Wildcard,
                primitives::wrong_count(
                    int(0),
                    who.as_deref().unwrap_or("lambda"),
                    counts,
                    least,
                    Expr::Var(list.clone()),
                ),
            ));
        }
        case(Expr::Var(list.clone()), arms)
    }

    /// A new Scheme list, whose pairs are to have the layout of `shape`, of the items of an ML list.
    pub(super) fn list_of(&self, shape: Shape, items: Expr) -> Value {
        if let Some(id) = self.facts().and_then(|facts| facts.forms.structures.among(shape, Sort::Pair)) {
            return self.typed_list(id, items);
        }
        let function = match self.facts().map(|facts| facts.forms.layouts.pair(shape)) {
            None => "alloc_list",
            Some(PairLayout::Pair) => "list_of_pairs",
            Some(PairLayout::Link) => "list_of_links",
            Some(PairLayout::Cons) => "list_of_conses",
        };
        Value::boxed(call(function, vec![items]))
    }

    pub(super) fn continuation_name(&self, k: &Term) -> (Expr, Rep) {
        match k.as_var().and_then(|var| self.places.get(&var)) {
            Some(Place::Continuation(name, rep)) => (Expr::Var(name.clone()), *rep),
            _ => unreachable!("the one-pass transform jumps only to continuations that are in scope"),
        }
    }

    /// The continuation `k`, as a function of a value that comes as `rep`.
    pub(super) fn continuation(&mut self, k: &Term, rep: Rep) -> Expr {
        let is_new = matches!(k.kind, Kind::Admin(..));
        self.continuation_at(if is_new { k.span } else { Span::default() }, k, rep)
    }

    /// As [`Lowering::continuation`], for one that waits for the call at `span`.
    pub(super) fn continuation_at(&mut self, span: Span, k: &Term, rep: Rep) -> Expr {
        let mut param = None;
        let body = if let Kind::Admin(params, body) = &k.kind {
            self.body(|this| {
                param = Some(this.parameter(params[0], rep));
                this.expr(body, Rep::Unit)
            })
        } else {
            let (name, wanted) = self.continuation_name(k);
            if wanted == rep {
                return name;
            }
            let value = Value::new(Expr::Var(param.insert(self.context.fresh("v")).clone()), rep);
            self.body(|this| app(name, vec![this.convert(value, wanted)]))
        };
        self.context.placed(span, lambda(param.into_iter().collect(), body))
    }

    /// The procedure `var` that throws to `k`, for the `Reify` that is `term`.
    pub(super) fn reify(&mut self, term: &Term, k: &Term, var: Var) -> Value {
        let rep = self.facts().map_or(Rep::Boxed, |facts| facts.thrown(term));
        let code = self.continuation(k, rep);
        match self.facts() {
            Some(facts) => self.identified(Value::new(code, Member::Continuation(rep).rep()), facts.flow.var(var)),
            None => Value::boxed(con("Throw", vec![new_ref(code)])),
        }
    }

    /// ```text
    /// let val tag = ref Undefined
    /// in body handle Escape other => if other = tag then !tag else raise Escape other end
    /// ```
    pub(super) fn escape(&mut self, k: Var, body: &Term, want: Rep) -> Expr {
        let [tag, other] = ["tag", "other"].map(|hint| self.context.fresh(hint));
        let read = |name: &Name| Expr::Var(name.clone());
        self.declare_local(build::val(tag.clone(), new_ref(con("Undefined", vec![]))));
        let exit = self.identified(
            Value::new(read(&tag), Rep::Exit),
            self.facts().map(|facts| facts.flow.var(k)).unwrap_or_default(),
        );
        self.bind(k, exit);
        let body = self.block(|this| this.expr(body, want));
        let thrown = self.block(|this| this.convert(Value::boxed(deref(read(&tag))), want));
        let passed_on = Expr::Raise(Box::new(con("Escape", vec![read(&other)])));
        let handler = if_else(infix(Op::Equal, read(&other), read(&tag)), thrown, passed_on);
        Expr::Handle(Box::new(body), vec![(pattern(&name("Escape"), &[other]), handler)])
    }
}

/// A boxed procedure with the name that messages show.
pub(super) fn with_name(name: &str, procedure: Expr) -> Expr {
    con("Named", vec![build::string(name), procedure])
}
