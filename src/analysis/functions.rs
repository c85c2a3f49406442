//! The functions of a term that has been through `split`.

use crate::core::Var;
use crate::term::{Kind, Term};
use rustc_hash::FxHashMap;

/// The parameters of each function.
pub struct Functions(FxHashMap<Var, Vec<Var>>);

impl Functions {
    pub fn of(term: &Term) -> Functions {
        let mut parameters = FxHashMap::default();
        term.walk(&mut |term| {
            if let Kind::Fix(bindings, _) = &term.kind {
                parameters
                    .extend(bindings.iter().map(|(var, lambda)| (*var, lambda.clauses()[0].formals.required.clone())));
            }
        });
        Functions(parameters)
    }

    pub fn contains(&self, var: Var) -> bool {
        self.0.contains_key(&var)
    }

    /// The parameters of the function that `operator` names; none if it names no function.
    pub fn parameters(&self, operator: &Term) -> &[Var] {
        operator.as_var().and_then(|var| self.0.get(&var)).map_or(&[], Vec::as_slice)
    }

    pub fn iter(&self) -> impl Iterator<Item = (Var, &[Var])> {
        self.0.iter().map(|(function, parameters)| (*function, parameters.as_slice()))
    }
}
