//! Makes a compound test jump straight to the arm that it chooses. `cake` would build a boolean, and test that again.
//!
//! ```text
//! if (case v of Null => False | _ => True) then a else b  =>  case v of Null => b | _ => a
//! if x < y andalso y < z then a else b                    =>  if x < y then (if y < z then a else b) else b
//! ```
//!
//! An arm is copied only if it is small.

use super::Fresh;
use crate::deep::deep;
use crate::ml::build::{if_else, infix, name};
use crate::ml::{Expr, Linked, Op};

/// The most nodes that the copies for one conditional may add.
const MOST_COPIED: usize = 24;
/// A test with more ways to end is left alone, which keeps the pass linear.
const MOST_ENDS: usize = 16;

pub fn thread(linked: &mut Linked, fresh: &mut Fresh) {
    linked.values.iter_mut().for_each(|item| item.decl.bodies_mut(|body| rewrite(body, fresh)));
    rewrite(&mut linked.main, fresh);
}

fn rewrite(expr: &mut Expr, fresh: &mut Fresh) {
    as_conditional(expr);
    expr.children_mut(|child| rewrite(child, fresh));
    let Expr::If(test, yes, no) = expr else { return };
    let mut uses: Uses = Uses::default();
    uses.count(test);
    let added = |arm: &Expr, uses: usize| if uses > 1 { (uses - 1) * arm.size_up_to(MOST_COPIED + 1) } else { 0 };
    if uses.ends > MOST_ENDS || added(yes, uses.yes) + added(no, uses.no) > MOST_COPIED {
        return;
    }
    let mut arms: [Arm; 2] = [Arm { expr: no.take(), uses: uses.no }, Arm { expr: yes.take(), uses: uses.yes }];
    *expr = test.take();
    choose(expr, &mut arms, fresh);
}

/// Writes `andalso`, `orelse`, `not` and `<>` with `if`.
fn as_conditional(expr: &mut Expr) {
    let negated = |test: Expr| if_else(test, Expr::Bool(false), Expr::Bool(true));
    let is_not: bool = expr.callee() == Some(&name("not"));
    *expr = match expr {
        Expr::Infix(Op::AndAlso, first, second) => if_else(first.take(), second.take(), Expr::Bool(false)),
        Expr::Infix(Op::OrElse, first, second) => if_else(first.take(), Expr::Bool(true), second.take()),
        Expr::Infix(Op::NotEqual, left, right) => negated(infix(Op::Equal, left.take(), right.take())),
        Expr::App(_, arguments) if is_not => negated(arguments[0].take()),
        _ => return,
    }
}

/// In how many places a test can end, and how many of those can lead to each arm.
#[derive(Default)]
struct Uses {
    ends: usize,
    yes: usize,
    no: usize,
}

impl Uses {
    fn count(&mut self, test: &Expr) {
        deep(|| match test {
            _ if self.ends > MOST_ENDS => {}
            Expr::If(_, yes, no) => [yes, no].into_iter().for_each(|end| self.count(end)),
            Expr::Case(_, arms) => arms.iter().for_each(|(_, end)| self.count(end)),
            Expr::Let(_, body) => self.count(body),
            _ => {
                self.ends += 1;
                self.yes += usize::from(!matches!(test, Expr::Raise(_) | Expr::Bool(false)));
                self.no += usize::from(!matches!(test, Expr::Raise(_) | Expr::Bool(true)));
            }
        })
    }
}

struct Arm {
    expr: Expr,
    /// How many more times it is wanted.
    uses: usize,
}

impl Arm {
    fn next(&mut self, fresh: &mut Fresh) -> Expr {
        self.uses -= 1;
        if self.uses == 0 { self.expr.take() } else { fresh.copy(&self.expr) }
    }
}

/// Puts at each end of `test` the arm for false or for true, or the choice between them.
fn choose(test: &mut Expr, arms: &mut [Arm; 2], fresh: &mut Fresh) {
    deep(|| match test {
        Expr::If(_, yes, no) => [yes, no].into_iter().for_each(|end| choose(end, arms, fresh)),
        Expr::Case(_, ends) => ends.iter_mut().for_each(|(_, end)| choose(end, arms, fresh)),
        Expr::Let(_, body) => choose(body, arms, fresh),
        Expr::Raise(_) => {}
        Expr::Bool(truth) => *test = arms[usize::from(*truth)].next(fresh),
        _ => {
            *test = match [arms[1].next(fresh), arms[0].next(fresh)] {
                [Expr::Bool(true), Expr::Bool(false)] => return,
                [yes, no] => if_else(test.take(), yes, no),
            }
        }
    })
}
