//! Takes the stamp out of the records that are never hashed. The expander gives one to all, if it hashes any.
//!
//! ```text
//! (%record t a b (%next-stamp))  =>  (%record t a b)    if no record of the type t reaches %identity-hash
//! ```

use crate::analysis::flow::{Class, Flow, Sort};
use crate::core::{Prim, Var};
use crate::term::{Kind, Program, Term};
use rustc_hash::FxHashSet;

pub fn drop_stamps(program: &mut Program, flow: &Flow) {
    let (mut hashed, mut builders): (FxHashSet<Class>, Vec<&Term>) = Default::default();
    program.body.walk(&mut |term| match &term.kind {
        Kind::PrimCall(Prim::IdentityHash, operands) => hashed.extend(flow.term(&operands[0]).class(Sort::Record)),
        Kind::PrimCall(Prim::Record, _) => builders.push(term),
        _ => {}
    });
    // All the records of a type must have the same fields. `None` stands for a type that may be any.
    let mut keeping: FxHashSet<Option<Var>> = FxHashSet::default();
    for builder in builders {
        let Some([kind, fields @ ..]) = builder.as_call_of(Prim::Record) else { continue };
        let kind: Option<Var> = kind.as_var().filter(|&var| program.vars.is_bound_once(var));
        let is_hashed: bool = flow.term(builder).class(Sort::Record).is_some_and(|class| hashed.contains(&class));
        let has_stamp: bool = fields.last().is_some_and(|last| last.as_call_of(Prim::NextStamp).is_some());
        keeping.extend((is_hashed || !has_stamp || kind.is_none()).then_some(kind));
    }
    program.body.walk_mut(&mut |term| {
        if let Kind::PrimCall(Prim::Record, operands) = &mut term.kind
            && !keeping.contains(&None)
            && !keeping.contains(&operands[0].as_var())
        {
            operands.pop();
        }
    });
}
