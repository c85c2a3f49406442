//! Counts identities in line. `cake` would not inline the runtime's function, and saves registers around each call of it.
//!
//! `new_identity ()  =>  let val counter = stamps val n = !counter in counter := n + 1; n end`

use super::Fresh;
use crate::ml::build::{deref, global, infix, int, let_in, name, val, var};
use crate::ml::{Decl, Expr, Linked, Op};

pub fn inline(linked: &mut Linked, fresh: &mut Fresh) {
    for item in linked.values.iter_mut().filter(|item| item.generated && matches!(item.decl, Decl::Fun(_))) {
        item.decl.bodies_mut(|body| replace(body, fresh));
    }
}

fn replace(expr: &mut Expr, fresh: &mut Fresh) {
    if expr.callee() != Some(&name("new_identity")) {
        return expr.children_mut(|child| replace(child, fresh));
    }
    let [counter, n] = ["counter", "n"].map(|hint| fresh.local(hint));
    let counted = Expr::Seq(vec![infix(Op::Assign, var(&counter), infix(Op::Add, var(&n), int(1))), var(&n)]);
    *expr = let_in(vec![val(counter.clone(), global("stamps")), val(n, deref(var(&counter)))], counted);
}
