//! What `explain` shows of a program: its translation in each style, without the library, with counts and reasons.

use super::notation::code::{Code, counted};
use super::notation::forms::Forms;
use super::notation::layout::{Node, lay_out};
use super::notation::names::Numbering;
use super::notation::scheme::{self, Notation};
use super::notation::sketch::clipped;
use super::notation::{glossary, lambda};
use crate::core::{self, Role, Var, Vars};
use crate::cps::{Style, brack, plotkin};
use crate::deep::deep;
use crate::optimise::reduce;
use crate::pipeline::{self, Effort, Made, Transformed};
use crate::represent::Plan;
use crate::span::{Sources, Span};
use crate::term::{Kind, Program, Term};
use std::rc::Rc;

/// The most characters of a call that a reason quotes.
const EXCERPT: usize = 32;

/// One style's version of the user's code.
pub struct Translation {
    pub style: Style,
    pub program: Program,
    pub forms: Rc<Forms>,
    /// It is written in the λ-calculus, and not as Scheme.
    pub lambda: bool,
    defines: bool,
    numbering: Numbering,
    /// The number of administrative contractions down to normal form.
    pub redexes: usize,
    /// For `selective`: the procedures that stay in CPS.
    pub reasons: Vec<Reason>,
}

pub struct Reason {
    pub procedure: String,
    /// The text of the call that keeps it in CPS, and where that is.
    pub call: String,
    pub span: Span,
    pub line: usize,
}

impl Reason {
    pub fn sentence(&self) -> String {
        format!("{} stays in CPS because of {} on line {}.", self.procedure, self.call, self.line)
    }
}

impl Translation {
    pub fn new(source: &core::Program, style: Style, sources: &Sources) -> Translation {
        let (forms, mut numbering) = (Rc::new(Forms::of(source, sources)), Numbering::default());
        let (mut program, plan) = transform(&forms.renamed(source), style, sources);
        numbering.apply(&mut program, &|_| false);
        let reasons = plan.iter().flat_map(Plan::reasons).map(|reason| Reason {
            procedure: match &reason.name {
                Some(name) => clipped(name, 60),
                None => format!("The lambda on line {}", sources.line(reason.span)),
            },
            call: excerpt(reason.call, sources),
            span: reason.call,
            line: sources.line(reason.call),
        });
        let defines: bool = matches!(source.body.kind, core::ExprKind::LetrecStar(..));
        let (redexes, reasons) = (reduce::count(&program.body), reasons.collect());
        Translation { style, program, forms, lambda: false, defines, numbering, redexes, reasons }
    }

    pub fn notation(&self) -> Notation<'_> {
        // The other two styles keep the shape of no derived form.
        let forms: Option<&Forms> = matches!(self.style, Style::OnePass | Style::Selective).then_some(&self.forms);
        let Translation { defines, lambda, .. } = *self;
        Notation { mixed: self.style == Style::Selective, defines, forms, lambda, ..Notation::default() }
    }

    /// The same translation with the library's definitions, so that it can run.
    pub fn with_library(&self, source: &core::Program, sources: &Sources) -> Program {
        let mut source: core::Program = self.forms.renamed(source);
        // A name in the library is no reason to call a continuation anything but `k`.
        for var in source.vars.all() {
            let info: &mut core::VarInfo = &mut source.vars[var];
            if info.role == Role::Source
                && sources.file(info.span).is_some_and(|file| file.standard)
                && &*info.name == "k"
            {
                info.name = "c".into();
            }
        }
        let mut program: Program = whole(&source, self.style, sources).program;
        self.numbering.clone().apply(&mut program, &|_| false);
        program
    }

    /// Sentences on the names in it that the user did not write.
    pub fn glossary(&self) -> Vec<String> {
        glossary::sentences(&scheme::write(&self.program, self.notation()).globals, &self.forms)
    }

    pub fn code(&self, width: usize) -> Code {
        show(&self.program, self.notation(), width)
    }

    /// How many lambdas the transform has added.
    pub fn administrative_lambdas(&self) -> usize {
        fn count(term: &Term) -> usize {
            let mut total: usize = usize::from(matches!(term.kind, Kind::Admin(..)));
            deep(|| term.each_child(|child| total += count(child)));
            total
        }
        count(&self.program.body)
    }

    pub fn counts(&self) -> String {
        let lambdas: String = counted(self.administrative_lambdas(), "added lambda");
        format!("{}, {lambdas}", counted(self.redexes, "administrative redex"))
    }

    /// What there is to say of `selective` when it has no reasons to give.
    pub fn verdict(&self) -> Option<&'static str> {
        (self.style == Style::Selective && self.reasons.is_empty()).then_some(if self.program.conts.is_empty() {
            "No continuation is kept for later, so all of it stays in direct style."
        } else {
            "The top level stays in CPS: it calls call/cc, or an unknown procedure that might."
        })
    }

    pub fn notes(&self) -> Vec<String> {
        self.reasons.iter().map(Reason::sentence).chain(self.verdict().map(str::to_owned)).collect()
    }
}

pub fn show(program: &Program, notation: Notation<'_>, width: usize) -> Code {
    let forms: Vec<Node> = scheme::write(program, notation).body;
    lay_out(&if notation.lambda { forms.into_iter().map(lambda::expression).collect() } else { forms }, width)
}

/// The source text of a call on one line, or if that is long, its operator alone.
fn excerpt(span: Span, sources: &Sources) -> String {
    let text = sources.file(span).and_then(|file| file.text.get(span.start as usize..span.end as usize));
    let words: Vec<&str> = text.unwrap_or("a call").split_whitespace().take(EXCERPT).collect();
    let whole: String = words.join(" ");
    match words.first() {
        Some(operator) if whole.chars().count() > EXCERPT => format!("{} …)", clipped(operator, EXCERPT)),
        _ => clipped(&whole, EXCERPT),
    }
}

/// The real transform. `selective` stops short of inlining and specialising, so that the user's procedures can still
/// be recognised.
fn whole(source: &core::Program, style: Style, sources: &Sources) -> Transformed {
    match style {
        Style::Selective => pipeline::selective(source, Effort::Select, sources),
        _ => pipeline::transform(source, style, sources),
    }
}

/// As [`whole`], with the library's definitions left out.
pub fn transform(source: &core::Program, style: Style, sources: &Sources) -> (Program, Option<Plan>) {
    let own = || core::Program { library: Vec::new(), ..source.clone() };
    let Transformed { mut program, made } = match style {
        Style::Plotkin => return (plotkin::transform(&own()), None),
        Style::Brack => return (brack::transform(&own()), None),
        Style::OnePass | Style::Selective => whole(source, style, sources),
    };
    drop_library(&mut program.body, &program.vars, sources);
    (program, if let Made::ByPlan(plan) = made { Some(*plan) } else { None })
}

/// Takes the library's definitions out of the binding forms at the head of `term`.
fn drop_library(mut term: &mut Term, vars: &Vars, sources: &Sources) {
    let is_standard = |span: Span| sources.file(span).is_some_and(|file| file.standard);
    let is_library = |var: &Var| vars[*var].role == Role::Library;
    loop {
        let is_own: bool = match &mut term.kind {
            Kind::Let(var, init, _) => !(var.as_ref().is_some_and(is_library) || is_standard(init.span)),
            Kind::Fix(bindings, _) => {
                bindings.retain(|(var, lambda)| !is_library(var) && !is_standard(lambda.span));
                !bindings.is_empty()
            }
            Kind::Cells(cells, _) => {
                cells.retain(|var| !is_library(var) && !is_standard(term.span));
                !cells.is_empty()
            }
            _ => return,
        };
        if is_own {
            term = body_of(term);
        } else {
            *term = body_of(term).take();
        }
    }
}

fn body_of(binder: &mut Term) -> &mut Term {
    match &mut binder.kind {
        Kind::Let(_, _, body) | Kind::Fix(_, body) | Kind::Cells(_, body) => body,
        _ => unreachable!("only a binding form has a body"),
    }
}
