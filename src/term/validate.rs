//! The invariants of terms at each stage. Debug builds check them after every pass.

use super::tree::{Clause, Kind, Program, Term};
use super::variables::Variables;
use crate::core::{Prim, Role, Var};
use crate::deep::deep;

/// At every stage:
///
/// - A variable is bound once, and is named only in its scope.
/// - A variable with a location is read by `Get`, and any other by `Var`.
/// - A `PrimCall` has operands that its primitive accepts, and is of no control primitive.
/// - A global function names no local variable from around it, and all the functions of its group are global.
/// - Code in CPS never returns: each of its tails is a `Jump`, or a call with a continuation. No other code has those.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    /// There is no continuation anywhere.
    Direct,
    /// Also, a `Fix` binds only *functions*: lambdas of one clause and fixed arity, which are named only as the
    /// operator of a call that fits.
    Split,
    /// Also, a primitive is a value only as the operator of `apply` or `%on-error!`, or the first operand of `apply`.
    Saturated,
    /// As `Saturated`, but some procedures are in CPS, with no administrative redex.
    Selective,
    /// As `Split`, but every procedure is in CPS, with no administrative redex.
    OnePass,
    /// Every procedure is in CPS, and there is no `Fix`.
    Naive,
}

impl Stage {
    fn has_continuations(self) -> bool {
        matches!(self, Stage::Selective | Stage::OnePass | Stage::Naive)
    }

    fn is_all_in_cps(self) -> bool {
        matches!(self, Stage::OnePass | Stage::Naive)
    }
}

/// Says which invariant of `stage` the program breaks, if it breaks any.
pub fn validate(program: &Program, stage: Stage) -> Result<(), String> {
    let mut validator =
        Validator { stage, vars: &program.vars, states: vec![State::Unseen; program.vars.count()], nest: 0 };
    validator.procedure(&program.conts, std::iter::empty(), &program.body)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Unseen,
    /// With the number of global functions around its binding; and for a function, how many continuations and how
    /// many arguments it takes.
    InScope {
        nest: u32,
        signature: Option<(usize, usize)>,
    },
    Left,
}

struct Validator<'a> {
    stage: Stage,
    vars: &'a Variables,
    states: Vec<State>,
    /// The number of global functions around the term in hand.
    nest: u32,
}

type Verdict = Result<(), String>;

fn require(holds: bool, fault: &str) -> Verdict {
    if holds { Ok(()) } else { Err(fault.to_owned()) }
}

impl Validator<'_> {
    fn require_of(&self, var: Var, holds: bool, fault: &str) -> Verdict {
        if holds { Ok(()) } else { Err(format!("`{}` {fault}", self.vars[var].name)) }
    }

    fn scoped(&mut self, vars: &[Var], inside: impl FnOnce(&mut Self) -> Verdict) -> Verdict {
        for &var in vars {
            self.require_of(var, self.states[var.0 as usize] == State::Unseen, "is bound twice")?;
            self.states[var.0 as usize] = State::InScope { nest: self.nest, signature: None };
        }
        inside(self)?;
        vars.iter().for_each(|var| self.states[var.0 as usize] = State::Left);
        Ok(())
    }

    /// Checks a use of `var`, and gives its signature if it is a function.
    fn name(&self, var: Var, as_location: bool) -> Result<Option<(usize, usize)>, String> {
        let fault: &str = if as_location { "has no location" } else { "has a location, but is read by `Var`" };
        self.require_of(var, self.vars.has_location(var) == as_location, fault)?;
        match self.states[var.0 as usize] {
            State::InScope { nest, signature } => {
                let is_reachable: bool = nest == self.nest || self.vars.is_global(var);
                self.require_of(var, is_reachable, "is local, but a global function names it").map(|()| signature)
            }
            _ => self.require_of(var, self.vars[var].role == Role::Free, "is not in scope").map(|()| None),
        }
    }

    fn procedure(&mut self, conts: &[Var], formals: impl Iterator<Item = Var>, body: &Term) -> Verdict {
        self.style(!conts.is_empty())?;
        let vars: Vec<Var> = conts.iter().copied().chain(formals).collect();
        self.scoped(&vars, |this| this.term(body, !conts.is_empty()))
    }

    /// Checks that the stage allows something in CPS, or something in direct style.
    fn style(&self, in_cps: bool) -> Verdict {
        if in_cps {
            require(self.stage.has_continuations(), "there is a continuation in direct style")
        } else {
            require(!self.stage.is_all_in_cps(), "a procedure, a call or an escape is left in direct style")
        }
    }

    fn values(&mut self, terms: &[Term]) -> Verdict {
        terms.iter().try_for_each(|term| self.term(term, false))
    }

    /// `in_cps` says whether `term` is in tail position of code in CPS.
    fn term(&mut self, term: &Term, in_cps: bool) -> Verdict {
        let ends: bool = match &term.kind {
            Kind::If(..) | Kind::Let(..) | Kind::Fix(..) | Kind::Cells(..) => in_cps,
            Kind::Call { conts, .. } => !conts.is_empty(),
            kind => matches!(kind, Kind::Jump(..)),
        };
        require(ends || !in_cps, "code in CPS returns a value")?;
        require(!ends || in_cps, "a jump or a call with a continuation is not in tail position of code in CPS")?;
        deep(|| match &term.kind {
            Kind::Constant(_) => Ok(()),
            Kind::Var(var) => {
                let is_function: bool = self.name(*var, false)?.is_some();
                self.require_of(*var, !is_function, "is a function, but is used as a value")
            }
            Kind::Get(var) => self.name(*var, true).map(drop),
            Kind::Set(var, value) => self.name(*var, true).and_then(|_| self.term(value, false)),
            Kind::Primitive(_) => {
                require(!matches!(self.stage, Stage::Saturated | Stage::Selective), "a primitive is used as a value")
            }
            Kind::Lambda(lambda) => (lambda.clauses.iter())
                .try_for_each(|Clause { conts, formals, body }| self.procedure(conts, formals.vars(), body)),
            Kind::Call { operator, conts, operands } => self.call(operator, conts, operands),
            Kind::PrimCall(prim, operands) => {
                require(!prim.is_control() && prim.accepts(operands.len()), "a `PrimCall` cannot be made directly")?;
                self.values(operands)
            }
            Kind::If(test, yes, no) => {
                self.term(test, false)?;
                self.term(yes, in_cps).and_then(|()| self.term(no, in_cps))
            }
            Kind::Let(var, init, body) => {
                self.term(init, false)?;
                self.scoped(var.as_slice(), |this| this.term(body, in_cps))
            }
            Kind::Fix(bindings, body) => {
                let vars: Vec<Var> = bindings.iter().map(|(var, _)| *var).collect();
                self.scoped(&vars, |this| this.group(bindings).and_then(|()| this.term(body, in_cps)))
            }
            Kind::Cells(vars, body) => {
                vars.iter()
                    .try_for_each(|&var| self.require_of(var, self.vars.has_location(var), "has no location"))?;
                self.scoped(vars, |this| this.term(body, in_cps))
            }
            Kind::Admin(vars, body) => self.style(true).and_then(|()| self.scoped(vars, |this| this.term(body, true))),
            Kind::Jump(target, operands) => {
                let is_allowed: bool = self.stage == Stage::Naive || target.as_var().is_some();
                require(is_allowed, "there is an administrative redex")?;
                self.term(target, false).and_then(|()| self.values(operands))
            }
            Kind::Reify(k) => self.style(true).and_then(|()| self.term(k, false)),
            Kind::Escape(k, body) => self.style(false).and_then(|()| self.scoped(&[*k], |this| this.term(body, false))),
        })
    }

    fn group(&mut self, bindings: &[(Var, Term)]) -> Verdict {
        require(self.stage != Stage::Naive, "there is a `Fix`")?;
        let global: bool = self.vars.is_global(bindings.first().ok_or("a `Fix` binds nothing")?.0);
        for (var, lambda) in bindings {
            let is_procedure: bool = matches!(lambda.kind, Kind::Lambda(_)) && !self.vars.has_location(*var);
            self.require_of(*var, is_procedure, "is bound by `Fix`, but has a location or is no lambda")?;
            self.require_of(*var, self.vars.is_global(*var) == global, "is in a group that is only partly global")?;
            if self.stage != Stage::Direct {
                let signature = match lambda.clauses() {
                    [only] if only.formals.rest.is_none() => Some((only.conts.len(), only.formals.required.len())),
                    _ => None,
                };
                self.require_of(*var, signature.is_some(), "is bound by `Fix`, but has no fixed arity")?;
                self.states[var.0 as usize] = State::InScope { nest: self.nest, signature };
            }
        }
        self.nest += u32::from(global);
        bindings.iter().try_for_each(|(_, lambda)| self.term(lambda, false))?;
        self.nest -= u32::from(global);
        Ok(())
    }

    fn call(&mut self, operator: &Term, conts: &[Term], operands: &[Term]) -> Verdict {
        self.style(!conts.is_empty())?;
        self.values(conts)?;
        match (&operator.kind, operands) {
            (Kind::Var(var), _) => {
                let fits: bool = self.name(*var, false)?.is_none_or(|taken| taken == (conts.len(), operands.len()));
                self.require_of(*var, fits, "is a function, but a call of it does not fit")?;
            }
            (Kind::Primitive(Prim::Apply), [Term { kind: Kind::Primitive(_), .. }, others @ ..]) => {
                return self.values(others);
            }
            (Kind::Primitive(Prim::Apply | Prim::OnError), _) => {}
            _ => self.term(operator, false)?,
        }
        self.values(operands)
    }
}
