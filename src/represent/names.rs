//! Which procedures have to carry their names, because a message about an error may show them.

use super::objects::reachable;
use crate::analysis::flow::{Class, Flow, Shape, Sort};
use crate::term::Term;
use rustc_hash::FxHashSet;

/// The classes in which some lambda that has a name may be among the irritants of an error, or be given the wrong
/// number of arguments.
pub fn named_classes(program: &Term, irritants: &[Shape], flow: &Flow) -> FxHashSet<Class> {
    let (mut with_names, mut named) = (FxHashSet::default(), FxHashSet::default());
    program.walk(&mut |term| {
        let Some(class) = term.lambda_name().and(flow.term(term).class(Sort::Procedure)) else { return };
        with_names.insert(class);
        // Any other lambda counts its arguments itself, and knows its name.
        let is_fixed: bool = matches!(term.clauses(), [only] if only.formals.rest.is_none());
        named.extend((is_fixed && flow.is_miscalled(term)).then_some(class));
    });
    let shown = reachable(flow, irritants.to_vec(), usize::MAX).into_iter().map(|(_, class)| class);
    named.extend(shown.filter(|class| with_names.contains(class)));
    named
}
