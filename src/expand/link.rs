//! Joins the user's code to the part of the standard library that it reaches.
//!
//! Input: the expanded user's code, and the library's definitions as yet unexpanded. Output: the program.
//!
//! - `(%if-reached name a b)` => `a` if the program reaches `name`, and otherwise `b`.
//! - A reference to `x`, where the library has `(define x y)` => a reference to `y`.
//! - `(%record type field ...)` => `(%record type field ... (%next-stamp))`, if the program hashes by identity.
//! - A library `case-lambda` that is only ever called directly => the clauses that those calls take.

use super::build::At;
use super::definitions::{Destination, Init, Item};
use super::forms::Form;
use super::names::{Found, Ident, Meaning, ModuleId};
use super::syntax::Syntax;
use super::{Expander, Fallible};
use crate::core::{Binding, Expr, ExprKind, Prim, Program, Role, Var, Vars};
use crate::deep::deep;
use crate::graph;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;
use std::rc::Rc;

/// Something with a value that a library can export.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Global {
    Var(Var),
    Primitive(Prim),
}

impl Global {
    pub fn of(meaning: Meaning) -> Option<Global> {
        match meaning {
            Meaning::Variable(var) | Meaning::RecordType(var) => Some(Global::Var(var)),
            Meaning::Primitive(prim) => Some(Global::Primitive(prim)),
            _ => None,
        }
    }

    pub fn reference(self) -> ExprKind {
        match self {
            Global::Var(var) => ExprKind::Var(var),
            Global::Primitive(prim) => ExprKind::Primitive(prim),
        }
    }
}

#[derive(Default)]
pub struct Linker<'a> {
    /// The standard library's definitions that nothing has reached yet.
    pending: FxHashMap<Var, (ModuleId, Init<'a>)>,
    expanded: FxHashMap<Var, Rc<Expr>>,
    /// Until it is settled, `%if-reached` is an `if` on a variable of its own; this is what each asks about.
    questions: FxHashMap<Var, Global>,
    /// The questions whose answer is yes.
    affirmed: FxHashSet<Var>,
    /// A user's module refers to a standard name through a variable of its own, in case it assigns it.
    stand_ins: FxHashMap<(ModuleId, Ident), Var>,
    stands_for: BTreeMap<Var, Global>,
    /// The import whose name each top-level variable has taken.
    pub shadows: FxHashMap<Var, Global>,
}

/// What the program reaches, given the answers so far.
#[derive(Default)]
struct Reach {
    /// Each global that is mentioned, and what it is in the end an alias of.
    globals: FxHashMap<Global, Global>,
    /// The definitions that stay, each with the clauses that are called; `None` stands for all of it.
    parts: BTreeMap<Var, Vec<Option<usize>>>,
    queue: Vec<(Var, Option<usize>)>,
    /// A library variable turned out to be assigned, so it may have been taken for an alias wrongly.
    stale: bool,
}

impl<'a> Linker<'a> {
    /// Keeps a definition of a standard library for when it is reached; false if `item` is no definition.
    pub fn defer(&mut self, module: ModuleId, item: Item<'a>) -> bool {
        let Destination::Define(var) = item.target else { return false };
        self.pending.insert(var, (module, item.init));
        true
    }

    /// The variable through which `module` assigns the standard name `ident`, if it does.
    pub fn assigned_stand_in(&self, module: ModuleId, ident: Ident, vars: &Vars) -> Option<Var> {
        self.stand_ins.get(&(module, ident)).copied().filter(|&var| vars[var].assigned)
    }

    #[cfg(test)]
    pub fn pending(&self) -> Vec<Var> {
        self.pending.keys().copied().collect()
    }

    /// `expr`, or if it is an `%if-reached`, the arm that holds.
    fn settled<'e>(&self, mut expr: &'e Expr) -> &'e Expr {
        while let ExprKind::If(test, yes, no) = &expr.kind
            && let Some(answer) = self.answer(test)
        {
            expr = if answer { yes } else { no };
        }
        expr
    }

    fn answer(&self, test: &Expr) -> Option<bool> {
        let ExprKind::Var(var) = &test.kind else { return None };
        self.questions.contains_key(var).then(|| self.affirmed.contains(var))
    }

    /// Takes the settled arm of each `%if-reached`, points each reference past the aliases, and stamps records.
    fn rewrite(&self, expr: &mut Expr, reach: &Reach) {
        while let ExprKind::If(test, yes, no) = &mut expr.kind
            && let Some(answer) = self.answer(test)
        {
            let placeholder: Expr = At(expr.span).unspecified();
            *expr = std::mem::replace(if answer { yes } else { no }, placeholder);
        }
        if let ExprKind::Var(var) = expr.kind
            && let Some(global) = reach.globals.get(&Global::Var(var))
        {
            expr.kind = global.reference();
        }
        if let ExprKind::Call(operator, operands) = &mut expr.kind
            && matches!(operator.kind, ExprKind::Primitive(Prim::Record))
            && reach.globals.contains_key(&Global::Primitive(Prim::IdentityHash))
        {
            operands.push(At(expr.span).primitive(Prim::NextStamp, Vec::new()));
        }
        deep(|| expr.for_each_child_mut(|child| self.rewrite(child, reach)));
    }
}

impl<'a> Expander<'a, '_> {
    pub fn if_reached(&mut self, form: Form<'a>) -> Fallible<Expr> {
        let [name, yes, no] = self.exactly(form)?;
        let subject: Option<Global> = self.names.meaning(self.identifier(form, name)?).and_then(Global::of);
        let subject: Global = subject.ok_or_else(|| self.malformed(form, name, "this is not a definition"))?;
        let question: Var = self.temporary("reached", name)?;
        self.linker.questions.insert(question, subject);
        let at: At = At(form.whole.span);
        Ok(at.branch(at.var(question), self.expression(yes)?, self.expression(no)?))
    }

    /// The variable through which a user's module refers to `found`, if that is a standard name with a value.
    pub fn stand_in(&mut self, found: Found, form: Syntax<'a>) -> Fallible<Option<Var>> {
        let global: Option<Global> = Global::of(found.meaning).filter(|_| self.is_standard(found.meaning));
        let (Some(key @ (_, ident)), Some(global)) = (found.borrowed, global) else { return Ok(None) };
        if !self.linker.stand_ins.contains_key(&key) {
            let var: Var = self.variable(ident, form, Role::Source)?;
            self.linker.stand_ins.insert(key, var);
            self.linker.stands_for.insert(var, global);
        }
        Ok(Some(self.linker.stand_ins[&key]))
    }

    /// Definitions for the stand-ins that turned out to be assigned. The others are aliases.
    pub fn assigned_stand_ins(&mut self) -> Vec<Binding> {
        let assigned = self.linker.stands_for.extract_if(.., |var, _| self.vars[*var].assigned);
        assigned
            .map(|(var, global)| Binding { var: Some(var), init: At(self.vars[var].span).expr(global.reference()) })
            .collect()
    }

    /// A library variable counts as assigned only once an assignment to it is reached.
    pub fn note_assignment(&mut self, var: Var) {
        self.vars[var].assigned |= self.vars[var].role != Role::Library;
    }

    pub fn link(&mut self, mut body: Expr, has_definitions: bool, script: bool) -> Fallible<Program> {
        let reach: Reach = loop {
            let reach: Reach = self.reach(&[&body], Reach::default())?;
            let Linker { questions, affirmed, .. } = &mut self.linker;
            let before: usize = affirmed.len();
            affirmed.extend(
                questions.iter().filter(|(_, subject)| reach.globals.contains_key(subject)).map(|(var, _)| *var),
            );
            if affirmed.len() == before && !reach.stale {
                break reach;
            }
        };
        self.linker.rewrite(&mut body, &reach);
        let mut library: Vec<Binding> = Vec::new();
        for (&var, parts) in &reach.parts {
            let mut init: Expr = self.linker.settled(&self.linker.expanded[&var]).clone();
            if let (ExprKind::Lambda(lambda), false) = (&mut init.kind, parts.contains(&None)) {
                let mut indices = 0..;
                lambda.clauses.retain(|_| parts.contains(&indices.next()));
            }
            self.linker.rewrite(&mut init, &reach);
            library.push(Binding { var: Some(var), init });
        }
        Ok(Program {
            has_definitions,
            vars: std::mem::take(&mut self.vars),
            library: in_running_order(library),
            body,
            script,
        })
    }

    /// What `code` reaches, other than through the definition of `opaque`.
    pub fn reached_without(&mut self, code: &[&Expr], opaque: Var) -> Fallible<FxHashSet<Global>> {
        let start = Reach { parts: BTreeMap::from([(opaque, vec![None])]), ..Reach::default() };
        Ok(self.reach(code, start)?.globals.into_keys().collect())
    }

    fn reach(&mut self, code: &[&Expr], mut reach: Reach) -> Fallible<Reach> {
        code.iter().try_for_each(|expr| self.visit(expr, &mut reach))?;
        while let Some((var, part)) = reach.queue.pop() {
            let definition: Rc<Expr> = self.definition(var)?;
            match (&self.linker.settled(&definition).kind, part) {
                (ExprKind::Lambda(lambda), Some(index)) => self.visit(&lambda.clauses[index].body, &mut reach)?,
                _ => self.visit(&definition, &mut reach)?,
            }
        }
        Ok(reach)
    }

    fn visit(&mut self, root: &Expr, reach: &mut Reach) -> Fallible<()> {
        // Each expression to visit, and if it is an operator, how many operands it has.
        let mut stack: Vec<(&Expr, Option<usize>)> = vec![(root, None)];
        while let Some((expr, operands)) = stack.pop() {
            let expr: &Expr = self.linker.settled(expr);
            match &expr.kind {
                ExprKind::Var(var) => self.mention(Global::Var(*var), operands, reach)?,
                ExprKind::Primitive(prim) => self.mention(Global::Primitive(*prim), operands, reach)?,
                ExprKind::Set(var, value) if self.vars[*var].role == Role::Library => {
                    reach.stale |= !std::mem::replace(&mut self.vars[*var].assigned, true);
                    self.mention(Global::Var(*var), None, reach)?;
                    stack.push((value, None));
                }
                ExprKind::Call(operator, operands) => {
                    stack.extend(operands.iter().map(|operand| (operand, None)));
                    stack.push((operator, Some(operands.len())));
                }
                _ => expr.for_each_child(|child| stack.push((child, None))),
            }
        }
        Ok(())
    }

    fn mention(&mut self, global: Global, operands: Option<usize>, reach: &mut Reach) -> Fallible<()> {
        if matches!(global, Global::Var(var) if !self.is_library(var) && !self.linker.stands_for.contains_key(&var)) {
            return Ok(());
        }
        let Global::Var(var) = self.resolve(global, reach)? else { return Ok(()) };
        let definition: Rc<Expr> = self.definition(var)?;
        let part: Option<usize> = match (&self.linker.settled(&definition).kind, operands) {
            (ExprKind::Lambda(lambda), Some(count)) if !self.vars[var].assigned => {
                lambda.clauses.iter().position(|clause| clause.formals.accepts(count))
            }
            _ => None,
        };
        let parts: &mut Vec<Option<usize>> = reach.parts.entry(var).or_default();
        if !parts.contains(&None) && !parts.contains(&part) {
            parts.push(part);
            reach.queue.push((var, part));
        }
        Ok(())
    }

    /// Follows aliases from `global`, and notes each on the way as reached.
    fn resolve(&mut self, global: Global, reach: &mut Reach) -> Fallible<Global> {
        if let Some(known) = reach.globals.get(&global) {
            return Ok(*known);
        }
        reach.globals.insert(global, global);
        let Global::Var(var) = global else { return Ok(global) };
        let next: Global = match self.linker.stands_for.get(&var) {
            Some(original) => *original,
            None => match self.definition(var).map(|init| self.alias_in(&init))? {
                Some(original) if !self.vars[var].assigned => original,
                _ => return Ok(global),
            },
        };
        let last: Global = self.resolve(next, reach)?;
        reach.globals.insert(global, last);
        Ok(last)
    }

    fn alias_in(&self, init: &Expr) -> Option<Global> {
        match self.linker.settled(init).kind {
            ExprKind::Primitive(prim) => Some(Global::Primitive(prim)),
            ExprKind::Var(var) if self.is_library(var) && !self.vars[var].assigned => Some(Global::Var(var)),
            _ => None,
        }
    }

    fn is_library(&self, var: Var) -> bool {
        self.vars[var].role == Role::Library
    }

    /// The init of a library variable, expanded the first time that it is asked for.
    pub fn definition(&mut self, var: Var) -> Fallible<Rc<Expr>> {
        if let Some((module, init)) = self.linker.pending.remove(&var) {
            let binding: Binding =
                self.in_module(module, |this| this.binding(Item { target: Destination::Define(var), init }))?;
            self.linker.expanded.insert(var, Rc::new(binding.init));
        }
        Ok(self.linker.expanded[&var].clone())
    }
}

/// Puts each definition after those that it mentions; among those that mention one another, procedures first.
fn in_running_order(library: Vec<Binding>) -> Vec<Binding> {
    let indices: FxHashMap<Option<Var>, usize> =
        library.iter().enumerate().map(|(index, binding)| (binding.var, index)).collect();
    let mentions = |binding: &Binding| {
        let mut mentioned: Vec<usize> = Vec::new();
        binding.init.for_each_node(|expr| {
            if let ExprKind::Var(var) | ExprKind::Set(var, _) = expr.kind {
                mentioned.extend(indices.get(&Some(var)));
            }
        });
        mentioned
    };
    let mut components: Vec<Vec<usize>> = graph::components(&library.iter().map(mentions).collect::<Vec<_>>());
    for component in &mut components {
        component.sort_by_key(|&index| !matches!(library[index].init.kind, ExprKind::Lambda(_)));
    }
    let mut unplaced: Vec<Option<Binding>> = library.into_iter().map(Some).collect();
    components.into_iter().flatten().filter_map(|index| unplaced[index].take()).collect()
}
