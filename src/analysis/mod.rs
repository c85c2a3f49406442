//! Facts about the whole program, and the rewrites that use them. All work on terms in direct style.

mod bind;
mod calls;
mod control;
mod demand;
mod eta;
pub mod flow;
mod guess;
mod invariant;
mod layout;
mod letrec;
mod lift;
mod outline;
mod peel;
mod plan;
mod prune;
mod reentry;
mod rewrite;
mod simplify;
mod specialise;
mod split;
pub mod terms;
mod tidy;
mod variables;

pub use eta::primitive_of;
pub use layout::Elements;
pub use plan::{Facts, MOST_ARGUMENTS, Member, Plan, Rep};

use crate::core;
use crate::cps::Term;
use crate::span::Sources;
use flow::Flow;

/// How much is done to a program before the one-pass transform.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effort {
    /// Only what binds variables and finds known calls.
    None,
    /// Find what can stay in direct style, but keep every procedure as it was written.
    Select,
    /// Also inline, specialise and prune.
    Optimise,
}

pub fn prepare(program: &core::Program, effort: Effort, sources: &Sources) -> (Term, Plan) {
    let (mut term, mut variables) = bind::bind(program);
    if effort == Effort::Optimise {
        term = simplify::simplify(term, &mut variables, sources);
        peel::peel(&mut term, &mut variables);
        outline::outline(&mut term, &mut variables);
    }
    split::split(&mut term, &mut variables);
    if effort != Effort::None {
        eta::expand(&mut term, &mut variables);
    }
    lift::lift(&mut term, &mut variables, effort == Effort::Optimise);
    if effort == Effort::None {
        term.number();
        let plan = Plan::new(&term, variables, None);
        return (term, plan);
    }
    let mut flow = Flow::of(&mut term, &variables);
    if effort == Effort::Optimise {
        prune::prune(&mut term, &flow, &mut variables);
        if specialise::specialise(&mut term, &flow, &mut variables) {
            drop(flow);
            flow = Flow::of(&mut term, &variables);
            prune::prune(&mut term, &flow, &mut variables);
        }
    }
    let facts = Facts::of(&term, program.script, flow, &variables, sources);
    let plan = Plan::new(&term, variables, Some(facts));
    (term, plan)
}
