//! Terms as text that leaves nothing out, for snapshots.
//!
//! `!x` is a `Get`, `#%car` a primitive, and `^x` a global variable where it is bound.

use crate::core::{self, Constant, Var};
use crate::term::{Clause, Kind, Origin, Program, Term, Variables};
use pretty::RcDoc;
use rustc_hash::FxHashMap;

const WIDTH: usize = 100;

type Doc = RcDoc<'static>;

pub fn show(program: &Program) -> String {
    let mut printer = Printer { vars: &program.vars, names: FxHashMap::default(), counts: FxHashMap::default() };
    printer.term(&program.body).pretty(WIDTH).to_string()
}

struct Printer<'a> {
    vars: &'a Variables,
    names: FxHashMap<Var, String>,
    /// How many variables have had each name.
    counts: FxHashMap<&'a str, usize>,
}

fn list(items: impl IntoIterator<Item = Doc>) -> Doc {
    Doc::text("(").append(Doc::intersperse(items, Doc::line()).nest(1)).append(")").group()
}

/// `(head parts ...)`, with the first part beside the head.
fn form(head: &str, parts: impl IntoIterator<Item = Doc>) -> Doc {
    Doc::text(format!("({head} ")).append(Doc::intersperse(parts, Doc::line()).nest(2)).append(")").group()
}

impl Printer<'_> {
    /// Variables of one name are told apart by primes.
    fn name(&mut self, var: Var) -> String {
        let spelling: &str = &self.vars[var].name;
        let name = self.names.entry(var).or_insert_with(|| {
            let count: &mut usize = self.counts.entry(spelling).or_default();
            *count += 1;
            format!("{spelling}{}", "'".repeat(*count - 1))
        });
        name.clone()
    }

    fn binder(&mut self, var: Var) -> Doc {
        Doc::text(format!("{}{}", if self.vars.is_global(var) { "^" } else { "" }, self.name(var)))
    }

    fn binders(&mut self, vars: &[Var]) -> Vec<Doc> {
        vars.iter().map(|&var| self.binder(var)).collect()
    }

    fn terms<'t>(&mut self, terms: impl IntoIterator<Item = &'t Term>) -> Vec<Doc> {
        terms.into_iter().map(|term| self.term(term)).collect()
    }

    fn clause(&mut self, Clause { conts, formals, body }: &Clause) -> [Doc; 2] {
        let mut params: Vec<Doc> = self.binders(&[&conts[..], &formals.required].concat());
        params.extend(formals.rest.map(|rest| Doc::text(". ").append(self.binder(rest))));
        [list(params), self.term(body)]
    }

    fn term(&mut self, term: &Term) -> Doc {
        match &term.kind {
            Kind::Constant(Constant::Unspecified) => Doc::text("unspecified"),
            Kind::Constant(Constant::Datum(datum)) => Doc::text(core::print::constant(datum)),
            Kind::Var(var) => Doc::text(self.name(*var)),
            Kind::Get(var) => Doc::text(format!("!{}", self.name(*var))),
            Kind::Set(var, value) => form("set!", [Doc::text(self.name(*var)), self.term(value)]),
            Kind::Primitive(prim) => Doc::text(format!("#%{}", prim.name)),
            Kind::Lambda(lambda) => {
                let head: String = match lambda.origin {
                    Origin::Source if lambda.cold => "cold-lambda".to_owned(),
                    Origin::Source | Origin::Part(_) => "lambda".to_owned(),
                    Origin::Primitive(prim) => format!("lambda-for-{}", prim.name),
                    Origin::Refusal => "refusing-lambda".to_owned(),
                };
                match &lambda.clauses[..] {
                    [only] => form(&head, self.clause(only)),
                    clauses => form(&head, clauses.iter().map(|clause| list(self.clause(clause)))),
                }
            }
            Kind::Call { operator, conts, operands } => {
                list(self.terms([&**operator].into_iter().chain(conts).chain(operands)))
            }
            Kind::PrimCall(prim, operands) => list([Doc::text(prim.name)].into_iter().chain(self.terms(operands))),
            Kind::If(test, yes, no) => form("if", self.terms([&**test, yes, no])),
            Kind::Let(None, first, rest) => form("begin", self.terms([&**first, rest])),
            Kind::Let(Some(var), init, body) => {
                form("let", [list([self.binder(*var), self.term(init)]), self.term(body)])
            }
            Kind::Fix(bindings, body) => {
                let group: Vec<Doc> =
                    bindings.iter().map(|(var, code)| list([self.binder(*var), self.term(code)])).collect();
                form("fix", [list(group), self.term(body)])
            }
            Kind::Cells(vars, body) => form("cells", [list(self.binders(vars)), self.term(body)]),
            Kind::Admin(vars, body) => form("admin", [list(self.binders(vars)), self.term(body)]),
            Kind::Jump(target, operands) => form("jump", self.terms([&**target].into_iter().chain(operands))),
            Kind::Reify(k) => form("reify", [self.term(k)]),
            Kind::Escape(k, body) => form("escape", [self.binder(*k), self.term(body)]),
        }
    }
}
