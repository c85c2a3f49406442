//! Names that nothing binds.
//!
//! A mention outside every procedure is an error. One inside a procedure is an error only in a program or library
//! with imports, and only if the program reaches it. Otherwise it is a warning, and
//!
//! `name` => `(error "unbound variable:" 'name)`

use super::build::At;
use super::hints::Guess;
use super::names::Ident;
use super::syntax::Syntax;
use super::{Expander, Fallible};
use crate::core::{Binding, Expr, ExprKind, Prim, Role, Var};
use crate::deep::deep;
use crate::diagnostic::{Diagnostic, Severity, quoted};
use crate::limits;
use crate::reader::DatumKind;
use crate::span::Span;
use rustc_hash::{FxHashMap, FxHashSet};

/// How many names get a warning each. One more warning lists the others.
const WARNED_IN_FULL: usize = 4;
/// How many names get a hint, which takes a search.
const GUESSED: usize = 100;

struct Missing {
    guess: Guess,
    /// It has had its message.
    reported: bool,
}

/// A mention whose message has to wait: one inside a procedure, or in a script, which may yet turn out to use `eval`.
struct Mention<'a> {
    var: Var,
    form: Syntax<'a>,
    in_script: bool,
    in_procedure: bool,
}

#[derive(Default)]
pub struct Unbound<'a> {
    /// The free variable that stands for each name until `settle_unbound`.
    vars: FxHashMap<Ident, Var>,
    missing: FxHashMap<Var, Missing>,
    mentions: Vec<Mention<'a>>,
    /// How many `lambda`s are around the form that is being expanded.
    pub procedures: usize,
}

impl Unbound<'_> {
    /// Forgets, and gives, the variables that only a script mentions and that `is_forgiven` chooses.
    pub fn forgive(&mut self, is_forgiven: impl Fn(Var) -> bool) -> FxHashSet<Var> {
        let mut vars: FxHashSet<Var> = self.mentions.iter().map(|mention| mention.var).collect();
        self.mentions.iter().filter(|mention| !mention.in_script).for_each(|mention| _ = vars.remove(&mention.var));
        vars.retain(|&var| is_forgiven(var) && !self.missing[&var].guess.is_syntax);
        self.mentions.retain(|mention| !vars.contains(&mention.var));
        vars
    }

    pub fn is_mistaken_syntax(&self, operator: &Expr) -> bool {
        matches!(operator.kind, ExprKind::Var(var) if self.missing.get(&var).is_some_and(|name| name.guess.is_syntax))
    }
}

impl<'a> Expander<'a, '_> {
    /// The free variable for `ident`, which `form` mentions.
    pub fn unbound(&mut self, ident: Ident, form: Syntax<'a>) -> Fallible<Var> {
        let var: Var = self.free_variable(ident, form)?;
        if !self.unbound.missing.contains_key(&var) {
            return Ok(var);
        }
        let (in_script, in_procedure): (bool, bool) = (self.names.module().is_script, self.unbound.procedures > 0);
        if in_script || in_procedure && !self.names.in_standard_module() {
            self.unbound.mentions.push(Mention { var, form, in_script, in_procedure });
        } else if let Some(error) = self.first_message(var, form) {
            self.report(error)?;
        }
        Ok(var)
    }

    fn free_variable(&mut self, ident: Ident, form: Syntax<'a>) -> Fallible<Var> {
        let symbol: Ident = self.names.symbol(ident);
        if let Some(var) = self.unbound.vars.get(&symbol) {
            return Ok(*var);
        }
        let var: Var = self.variable(symbol, form, Role::Free)?;
        self.unbound.vars.insert(symbol, var);
        if self.options.allow_free {
            return Ok(var);
        }
        let guess: Guess = if self.unbound.missing.len() < GUESSED { self.guess(ident)? } else { Guess::default() };
        self.unbound.missing.insert(var, Missing { guess, reported: false });
        Ok(var)
    }

    /// The error for `var` at `form`, unless the name has had a message.
    fn first_message(&mut self, var: Var, form: Syntax<'a>) -> Option<Diagnostic> {
        let missing: &mut Missing = self.unbound.missing.get_mut(&var).filter(|missing| !missing.reported)?;
        missing.reported = true;
        let message: String = format!("{} is not defined", quoted(&self.vars[var].name));
        let hint: Option<String> = missing.guess.hint.clone();
        Some(Diagnostic { hint, ..self.error(form, message) })
    }

    /// Notes an error and goes on, unless there are already more than will be shown.
    pub fn report(&mut self, error: Diagnostic) -> Fallible<()> {
        if self.diagnostics.iter().filter(|earlier| earlier.severity == Severity::Error).count() >= limits::MESSAGES {
            return Err(error);
        }
        self.diagnostics.push(error);
        Ok(())
    }

    /// Gives the messages for the mentions inside procedures, and makes each raise an error object.
    pub fn settle_unbound(&mut self, top_level: &mut [Binding]) -> Fallible<()> {
        let mentions: Vec<Mention> = std::mem::take(&mut self.unbound.mentions);
        if mentions.is_empty() {
            return Ok(());
        }
        let reached: FxHashSet<(Var, Span)> = self.reached_mentions(top_level);
        for mention in &mentions {
            if (!mention.in_procedure || !mention.in_script && reached.contains(&(mention.var, mention.form.span)))
                && let Some(error) = self.first_message(mention.var, mention.form)
            {
                self.report(error)?;
            }
        }
        self.warn_of(&mentions);
        top_level.iter_mut().for_each(|binding| self.raise_at_mentions(&mut binding.init));
        Ok(())
    }

    fn warn_of(&mut self, mentions: &[Mention<'a>]) {
        let mut warnings: Vec<(Var, Diagnostic)> = Vec::new();
        for &Mention { var, form, .. } in mentions {
            let warning = |error: Diagnostic| (var, Diagnostic { severity: Severity::Warning, ..error });
            warnings.extend(self.first_message(var, form).map(warning));
        }
        if warnings.len() > WARNED_IN_FULL + 1 {
            let others: Vec<(Var, Diagnostic)> = warnings.split_off(WARNED_IN_FULL);
            let mut names: Vec<String> =
                others.iter().take(limits::MESSAGES).map(|(var, _)| quoted(&self.vars[*var].name)).collect();
            names.extend((others.len() > limits::MESSAGES).then(|| "...".to_owned()));
            let message: String = format!("{} more names are not defined: {}", others.len(), names.join(", "));
            self.diagnostics.push(Diagnostic::warning(Span::default(), message));
        }
        self.diagnostics.extend(warnings.into_iter().map(|(_, warning)| warning));
    }

    /// The mentions in what the program runs, and in the definitions that this leads to.
    ///
    /// The init of a definition is run, but the procedures in it are reached only if its variable is.
    fn reached_mentions(&self, top_level: &[Binding]) -> FxHashSet<(Var, Span)> {
        let mut dormant: FxHashMap<Var, Vec<&Expr>> = FxHashMap::default();
        let mut running: Vec<&Expr> = Vec::new();
        for binding in top_level {
            let definition: Option<(Var, &Expr)> = super::redefinitions::definition(binding);
            let Some((var, init)) = definition.filter(|(var, _)| self.vars[*var].role != Role::Free) else {
                running.push(&binding.init);
                continue;
            };
            let mut parts: Vec<&Expr> = vec![init];
            while let Some(part) = parts.pop() {
                match &part.kind {
                    ExprKind::Lambda(lambda) if !lambda.is_let => dormant.entry(var).or_default().push(part),
                    ExprKind::Var(_) => running.push(part),
                    _ => part.for_each_child(|child| parts.push(child)),
                }
            }
        }
        let mut reached: FxHashSet<(Var, Span)> = FxHashSet::default();
        while let Some(expr) = running.pop() {
            if let ExprKind::Var(var) | ExprKind::Set(var, _) = expr.kind {
                reached.extend(self.unbound.missing.contains_key(&var).then_some((var, expr.span)));
                running.extend(dormant.remove(&var).unwrap_or_default());
            }
            expr.for_each_child(|child| running.push(child));
        }
        reached
    }

    fn raise_at_mentions(&self, expr: &mut Expr) {
        if let ExprKind::Var(var) | ExprKind::Set(var, _) = expr.kind
            && self.unbound.missing.contains_key(&var)
        {
            let at: At = At(expr.span);
            let operands: [DatumKind; 2] =
                [DatumKind::String("unbound variable:".into()), DatumKind::Symbol(self.vars[var].name.clone())];
            let raise: Expr = at.primitive(Prim::Error, operands.map(|operand| at.datum(operand)).into());
            *expr = match std::mem::replace(expr, at.unspecified()).kind {
                ExprKind::Set(_, value) => at.sequence(vec![*value, raise]),
                _ => raise,
            };
        }
        deep(|| expr.for_each_child_mut(|child| self.raise_at_mentions(child)));
    }
}
