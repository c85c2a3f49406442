//! The functions that stand in for the runtime's on a datatype: `eqv?`, `length`, and building a list.

use super::Lowering;
use super::datatypes::constant_pattern;
use super::reps::{Operand, Value, matches};
use crate::analysis::flow::Sort;
use crate::core::types::Types;
use crate::ml::build::{app, call, case, con, deref, if_else, infix, int, var};
use crate::ml::{Expr, Name, Op, Pattern};
use crate::represent::{Rep, StructureId};
use crate::typed::Holder;

/// Nearly every list ends before it is worth looking for a cycle.
const LONGEST_UNWATCHED: usize = 100_000;

impl Lowering<'_> {
    /// The pattern of a structure's constructor, which binds only the field at `position`.
    pub(super) fn field_pattern(&self, id: StructureId, position: usize, field: &Name) -> Pattern {
        let mut fields: Vec<Pattern> = vec![Pattern::Wildcard; self.forms.fields(id).len()];
        fields[position] = Pattern::Var(field.clone());
        Pattern::Con(self.names(id).constructor.clone(), fields)
    }

    pub(super) fn declare_helpers(&mut self, id: StructureId) {
        self.declare_length(id);
        if self.forms.structures[id].sort == Sort::Pair {
            self.declare_list(id);
        }
    }

    /// The arm that compares an object in the datatype of a structure with `other`, if they have an identity.
    fn identity_arm(&mut self, id: StructureId, other: Expr) -> Option<(Pattern, Expr)> {
        let structure = &self.forms.structures[id];
        let position: usize = structure.has_identity.then_some(structure.fields.len())?;
        let [x, y] = ["x", "y"].map(|hint| self.context.fresh(hint));
        let mut arms = vec![(self.field_pattern(id, position, &y), infix(Op::Equal, var(&x), var(&y)))];
        arms.extend(self.datatype(id).companions.iter().map(|(_, it)| (constant_pattern(it), Expr::Bool(false))));
        Some((self.field_pattern(id, position, &x), case(other, arms)))
    }

    /// `eqv?` of two values in the datatype of a structure. `cake` would inline no function for this.
    pub(super) fn same_data(&mut self, id: StructureId, [left, right]: [&Operand; 2]) -> Expr {
        let arm = |(types, own): (Types, Name)| {
            let same: Expr = matches(right.atom.clone(), vec![constant_pattern(&own)], true);
            (constant_pattern(&own), if types.meets(left.types & right.types) { same } else { Expr::Bool(false) })
        };
        let mut arms: Vec<(Pattern, Expr)> = self.datatype(id).companions.into_iter().map(arm).collect();
        arms.push(self.identity_arm(id, right.atom.clone()).unwrap_or((Pattern::Wildcard, Expr::Bool(false))));
        case(left.atom.clone(), arms)
    }

    /// `count` plus the length of `list`; ~1 if it is no list.
    pub(super) fn measure(&self, list: Value, count: Expr) -> Expr {
        match list.rep {
            Rep::Data(id) => app(Expr::Var(self.datatype(id).length), vec![list.expr, count]),
            Rep::Boxed => call("quick_measure", vec![list.expr, count]),
            _ => int(-1),
        }
    }

    /// As the runtime's `quick_measure` and `measure`. A cycle of cdrs is always within one datatype.
    fn declare_length(&mut self, id: StructureId) {
        let (datatype, structure) = (self.datatype(id), &self.forms.structures[id]);
        let [list, n, cdr, seen, next, watch] =
            ["x", "n", "d", "seen", "next", "watch"].map(|it| self.context.fresh(it));
        let end = |(types, own): &(Types, Name)| {
            (constant_pattern(own), if *types == Types::NULL { var(&n) } else { int(-1) })
        };
        let walk =
            |step: (Pattern, Expr)| case(var(&list), datatype.companions.iter().map(end).chain([step]).collect());
        let more = || infix(Op::Add, var(&n), int(1));
        let step = if structure.sort == Sort::Pair {
            let rest: Value = self.field_value(id, 1, var(&cdr));
            let can_cycle: bool = structure.located[1] && rest.rep == Rep::Data(id);
            let mut step: Expr = self.measure(rest, more());
            if can_cycle {
                let onward =
                    |seen: &Name, next: Expr| app(var(&watch), vec![deref(var(&cdr)), more(), var(seen), next]);
                let moved = || onward(&cdr, infix(Op::Add, var(&n), more()));
                let unseen = if_else(infix(Op::Less, var(&n), var(&next)), onward(&seen, var(&next)), moved());
                let watched = if_else(infix(Op::Equal, var(&cdr), var(&seen)), int(-1), unseen);
                let params: Vec<Name> = vec![list.clone(), n.clone(), seen.clone(), next.clone()];
                self.declare_function(watch.clone(), params, walk((self.field_pattern(id, 1, &cdr), watched)));
                step = if_else(infix(Op::Less, var(&n), int(LONGEST_UNWATCHED)), step, moved());
            }
            (self.field_pattern(id, 1, &cdr), step)
        } else {
            (Pattern::Wildcard, int(-1))
        };
        self.declare_function(datatype.length.clone(), vec![list.clone(), n.clone()], walk(step));
    }

    fn declare_list(&mut self, id: StructureId) {
        let [items, item, others] = ["ts", "t", "rest"].map(|hint| self.context.fresh(hint));
        let rest: Value = self.list_of(Holder::Structure(id), var(&others));
        let rep: Rep = rest.rep;
        let empty: Expr = self.body(|this| this.convert(Value::boxed(con("Null", vec![])), rep));
        let longer: Expr = self.body(|this| {
            let pair: Value = this.build_structure(id, vec![Value::boxed(var(&item)), rest]);
            this.convert(pair, rep)
        });
        let first = Pattern::Cons(Box::new(Pattern::Var(item)), Box::new(Pattern::Var(others)));
        let body: Expr = case(var(&items), vec![(first, longer), (Pattern::List(vec![]), empty)]);
        self.declare_function(self.datatype(id).list, vec![items], body);
    }
}
