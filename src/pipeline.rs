//! Every pass, in order, from Scheme text to ML text.
//!
//! ```text
//! bytes ─ expand ─ core ─ transform ─ CPS term ─ lower ─ ML ─ link ─ text
//! ```
//!
//! Under `-O` the typed language stands between the CPS term and its lowering.
//!
//! Debug builds check what each pass makes, and name the pass if that is not as its stage requires.

use crate::analysis::flow::Flow;
use crate::analysis::{self, CallGraph, Control, Demands, Functions};
use crate::cps::one_pass::Selection;
use crate::cps::{self, Style};
use crate::diagnostic::Diagnostic;
use crate::lower::{Lowered, Places};
use crate::ml::Platform;
use crate::optimise::{self, Closing};
use crate::represent::{Layouts, Plan, Structures};
use crate::span::{Inlinings, Sources, Span};
use crate::term::{self, Program, Stage, Storage};
use crate::{core, expand, lower, ml, typed};

/// Text to core, with the warnings about it. The expander calls the reader, since a program names its other files.
pub fn expand(
    name: &str,
    bytes: &[u8],
    options: &expand::Options,
    sources: &mut Sources,
) -> Result<(core::Program, Vec<Diagnostic>), Vec<Diagnostic>> {
    expand::expand(name, bytes, options, sources)
}

/// Core to an ML program that has as much of the runtime as it reaches.
pub fn compile(program: &core::Program, sources: &Sources, style: Style, platform: Platform) -> ml::Linked {
    link(lower(&transform(program, style, sources), sources, Places::Lines).program, platform)
}

/// As [`compile`], for an executable that we build ourselves, and so can link with our C file.
pub fn compile_executable(program: &core::Program, sources: &Sources, style: Style, platform: Platform) -> ml::Linked {
    if platform != Platform::CakeMl {
        return compile(program, sources, style, platform);
    }
    let mut lowered: Lowered = lower(&transform(program, style, sources), sources, Places::LinesOrLoops);
    if matches!(style, Style::OnePass | Style::Selective) {
        lower::pace(&mut lowered);
    }
    reshape(ml::link(lowered.program, platform).for_launcher())
}

/// A program for the embedded evaluator, and what the places in a trace of it stand for.
pub struct Traced {
    pub linked: ml::Linked,
    /// From place 1 on.
    pub spans: Vec<Span>,
    pub inlinings: Inlinings,
}

/// As [`compile`], for a run on the embedded evaluator that can say which calls were waiting when it failed.
pub fn compile_traced(program: &core::Program, sources: &Sources, style: Style) -> Traced {
    let transformed: Transformed = transform(program, style, sources);
    let Lowered { program, spans, .. } = lower(&transformed, sources, Places::Traced);
    let inlinings: Inlinings = { transformed }.program.inlinings;
    Traced { linked: link(program, Platform::Embedded), spans, inlinings }
}

/// A program in one of the styles.
pub struct Transformed {
    pub program: Program,
    pub made: Made,
}

/// What made a term in CPS, and so how it is lowered.
pub enum Made {
    /// `plotkin` or `brack`.
    Naively,
    /// The one-pass transform, of every procedure.
    InOnePass,
    /// The one-pass transform, of what this plan selects.
    ByPlan(Box<Plan>),
}

/// Core to a term in CPS.
pub fn transform(program: &core::Program, style: Style, sources: &Sources) -> Transformed {
    let naive = |name: &str, program: Program| Transformed {
        program: checked(name, Stage::Naive, program),
        made: Made::Naively,
    };
    match style {
        Style::Plotkin => naive("plotkin", cps::plotkin::transform(program)),
        Style::Brack => naive("brack", cps::brack::transform(program)),
        Style::OnePass => {
            let mut program: Program = prepare(program);
            pass("one_pass", Stage::OnePass, &mut program, |p| cps::one_pass::transform(p, Selection::Everything));
            Transformed { program, made: Made::InOnePass }
        }
        Style::Selective => selective(program, Effort::Optimise, sources),
    }
}

/// Core to the term in direct style that `one-pass` transforms, in which only the known calls have been found.
pub fn prepare(program: &core::Program) -> Program {
    let mut program: Program = checked("from_core", Stage::Direct, term::from_core(program));
    pass("split", Stage::Split, &mut program, optimise::split);
    pass("lift", Stage::Split, &mut program, |p| optimise::lift(p, Closing::AsWritten));
    program.body.number();
    program
}

/// How much is done to a program before it is transformed selectively.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effort {
    /// Find what can stay in direct style, but keep every procedure as it was written.
    Select,
    /// Also inline, specialise and prune.
    Optimise,
}

pub fn selective(program: &core::Program, effort: Effort, sources: &Sources) -> Transformed {
    let mut program: Program = checked("from_core", Stage::Direct, term::from_core(program));
    let p: &mut Program = &mut program;
    if effort == Effort::Optimise {
        pass("simplify", Stage::Direct, p, |p| optimise::simplify(p, sources));
        pass("hoist_records", Stage::Direct, p, optimise::hoist_records);
        pass("peel", Stage::Direct, p, optimise::peel);
        pass("outline", Stage::Direct, p, optimise::outline);
    }
    pass("split", Stage::Split, p, optimise::split);
    pass("eta", Stage::Saturated, p, optimise::eta);
    if effort == Effort::Optimise {
        pass("drop_captures", Stage::Saturated, p, optimise::drop_captures);
    }
    let closing: Closing = if effort == Effort::Optimise { Closing::AddParameters } else { Closing::AsWritten };
    pass("lift", Stage::Saturated, p, |p| optimise::lift(p, closing));
    let mut flow: Flow = analyse(p);
    if effort == Effort::Optimise {
        for var in analysis::defined_in_time(p, &CallGraph::of(&p.body, &flow)) {
            p.vars.declare_storage(var, Storage::Location);
        }
        pass("prune", Stage::Saturated, p, |p| optimise::prune(p, &flow));
        pass("drop_stamps", Stage::Saturated, p, |p| optimise::drop_stamps(p, &flow));
        let guesses = analysis::guess(p, &flow);
        if pass("specialise", Stage::Saturated, p, |p| optimise::specialise(p, guesses)) {
            drop(flow);
            flow = analyse(p);
            pass("prune", Stage::Saturated, p, |p| optimise::prune(p, &flow));
        }
    }
    let plan: Plan = plan(p, flow, sources);
    pass("one_pass", Stage::Selective, p, |p| cps::one_pass::transform(p, Selection::Planned(&plan)));
    Transformed { program, made: Made::ByPlan(Box::new(plan)) }
}

fn analyse(program: &mut Program) -> Flow {
    program.body.number();
    Flow::of(program)
}

fn plan(program: &Program, flow: Flow, sources: &Sources) -> Plan {
    let functions: Functions = Functions::of(&program.body);
    let graph: CallGraph = CallGraph::of(&program.body, &flow);
    let control: Control = Control::of(program, &functions, &graph, &flow);
    let demands: Demands = Demands::of(program, &functions, &flow);
    let layouts: Layouts = Layouts::of(program, &flow);
    let structures: Structures = Structures::of(program, &functions, &flow, &layouts);
    Plan::new(&program.vars, functions, (flow, demands), (layouts, structures), &graph, &control, sources)
}

/// A term in CPS to ML.
pub fn lower(Transformed { program, made }: &Transformed, sources: &Sources, places: Places) -> Lowered {
    match made {
        Made::Naively => Lowered::from(lower::naive::lower(program, sources)),
        Made::InOnePass => lower::boxed::lower(program, sources, places),
        Made::ByPlan(plan) => {
            let mut typed: typed::Program = typed::choose(program, plan, sources);
            if places == Places::LinesOrLoops {
                typed::set_signs_apart(&mut typed);
                if !plan.forms.layouts.handles_errors {
                    typed::leave_bounds_to_ml(&mut typed);
                }
            }
            if cfg!(debug_assertions)
                && let Err(fault) = typed::check(&typed, &plan.forms)
            {
                panic!("the typed program has no type: {fault}");
            }
            lower::typed::lower(&typed, &plan.forms, sources, places)
        }
    }
}

/// Adds the runtime, and rewrites the shapes that the platform is slow on.
pub fn link(program: ml::Program, platform: Platform) -> ml::Linked {
    reshape(ml::link(program, platform))
}

fn reshape(mut linked: ml::Linked) -> ml::Linked {
    check_types("lower", &linked);
    ml::reshape(&mut linked);
    check_types("reshape", &linked);
    linked
}

/// The text of a program that runs when it is loaded.
pub fn text(linked: ml::Linked, prelude: bool) -> String {
    ml::print(linked, &ml::PrintOptions { prelude, entry: ml::Entry::Run })
}

/// Runs the pass of this name, which is to leave the program at `stage`.
pub fn pass<T>(name: &str, stage: Stage, program: &mut Program, rewrite: impl FnOnce(&mut Program) -> T) -> T {
    let result: T = rewrite(program);
    if cfg!(debug_assertions)
        && let Err(fault) = term::validate(program, stage)
    {
        panic!("the pass `{name}` broke the term at the stage {stage:?}: {fault}");
    }
    result
}

fn checked(name: &str, stage: Stage, mut program: Program) -> Program {
    pass(name, stage, &mut program, |_| ());
    program
}

fn check_types(name: &str, linked: &ml::Linked) {
    if cfg!(debug_assertions) && linked.is_closed() {
        let errors: Vec<String> = ml::type_errors(linked);
        assert!(errors.is_empty(), "the pass `{name}` made ML that has no type: {}", errors.join("; "));
    }
}
