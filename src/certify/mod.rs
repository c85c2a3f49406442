//! Certificates: Coq files that tie one run of the translator to the theorems in `proofs/`.
//!
//! A certificate holds a program as it enters a proved step, and what the pipeline made of it. Coq computes the proved
//! transform of the first, sees that it is the second, and so has the theorem for this program. Nothing here transforms
//! anything: each tree is written node for node, with the names of variables replaced by numbers.

mod core_text;
mod levels;
mod ml_text;
mod term_text;
mod writer;

pub use core_text::CoreText;
pub use writer::{Piece, Writer};

use crate::cps::Style;
use crate::lower::{Places, Statics};
use crate::pipeline::{self, Transformed};
use crate::span::Sources;
use crate::{core, lower, ml, term};
use ml_text::MlText;
use term_text::TermText;

/// The path and text of each file of `proofs/`.
const PROOF_FILES: &[(&str, &str)] = &include!(concat!(env!("OUT_DIR"), "/proof_files.rs"));

/// Lists those files, each after the ones that it needs.
const PROJECT: &str = include_str!("../../proofs/_CoqProject");

/// The name and text of each file of the proofs, in the order in which they are built.
pub fn proofs() -> Vec<(&'static str, &'static str)> {
    let text = |name: &str| PROOF_FILES.iter().find(|(path, _)| path.strip_prefix("proofs/") == Some(name));
    PROJECT.lines().filter_map(|name| Some((name, text(name)?.1))).collect()
}

/// A style whose transform is proved.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Proved {
    /// The BRACK paper's transform, from core to ML
    Brack,
    /// Plotkin's transform, from core to ML
    Plotkin,
    /// Danvy and Nielsen's transform, from a term in direct style to one in CPS
    OnePass,
}

impl Proved {
    pub fn style(self) -> Style {
        match self {
            Proved::Brack => Style::Brack,
            Proved::Plotkin => Style::Plotkin,
            Proved::OnePass => Style::OnePass,
        }
    }

    /// The steps that a certificate covers, and those that it does not.
    pub fn coverage(self) -> String {
        match self {
            Proved::Brack | Proved::Plotkin => format!(
                "the {} transform and its lowering, from core to ML; not the reader, the expander, \
                 the building of quoted data, the primitives, linking, reshaping or printing",
                self.style().name()
            ),
            Proved::OnePass => "the one-pass transform, from the term in direct style to the term in CPS; \
                 not the reader, the expander, the passes before it, lowering, the primitives, \
                 linking, reshaping or printing"
                .to_owned(),
        }
    }
}

/// A Coq file.
pub struct Certificate {
    /// The files of the proofs that it imports.
    pub imports: &'static str,
    /// Its definitions, and what it says of them.
    pub claims: String,
}

impl Certificate {
    /// Runs the pipeline on `program`, and states that the proved step of `proved` did what its theorem assumes.
    pub fn of(program: &core::Program, sources: &Sources, proved: Proved) -> Certificate {
        let transformed: Transformed = pipeline::transform(program, proved.style(), sources);
        if proved == Proved::OnePass {
            let given = pipeline::prepare(program);
            return Certificate::of_one_pass(&given, &transformed.program);
        }
        let statics: Statics = lower::naive::statics(&transformed.program, sources);
        Certificate::of_naive(program, proved, &pipeline::lower(&transformed, sources, Places::Lines).program, &statics)
    }

    /// That `made` is the `brack` or `plotkin` translation of `given`.
    pub fn of_naive(given: &core::Program, proved: Proved, made: &ml::Program, statics: &Statics) -> Certificate {
        let mut writer: Writer = Writer::default();
        let number = &mut |datum: &_| statics.of_datum(datum).map(|name| name.id);
        let source: Piece = CoreText { writer: &mut writer, vars: &given.vars, number }.program(given);
        writer.define("source", &source);
        let mut ml_text: MlText = MlText::new(&mut writer, made, statics);
        let (target, [functions, definitions]) = (ml_text.main(), ml_text.prelude());
        writer.define("target", &target);
        let transform: &str = proved.style().name();
        let claims: String = writer.finish(&format!(
            "(* The functions of the runtime that the proof runs are those that the translator links. *)
Definition prelude : list (option exp) := {definitions}.

Lemma same_prelude : map definition {functions} = prelude.
Proof. vm_cast_no_check (eq_refl prelude). Qed.

(* The translator made what the proved transform makes. *)
Lemma same_translation : {transform} source = target.
Proof. vm_cast_no_check (eq_refl target). Qed.

Theorem certified : forall P, same_behaviour (core_process P source) (ml_process P target).
Proof. intros P. rewrite <- same_translation. exact ({transform}_correct P source). Qed.
"
        ));
        Certificate { imports: "Machine MlMachine Naive Theorems", claims }
    }

    /// That `made` is the one-pass transform of `given`.
    pub fn of_one_pass(given: &term::Program, made: &term::Program) -> Certificate {
        let mut writer: Writer = Writer::default();
        let mut term_text: TermText = TermText::new(&mut writer);
        let (source, target) = (term_text.program(given), term_text.program(made));
        writer.define("source", &source);
        writer.define("target", &target);
        let claims: String = writer.finish(
            "Lemma closed_and_direct : direct 0 source = true.
Proof. vm_cast_no_check (eq_refl true). Qed.

(* The translator made what the proved transform makes. *)
Lemma same_translation : one_pass source = target.
Proof. vm_cast_no_check (eq_refl target). Qed.

Theorem certified : forall P, same_behaviour (direct_process P source) (cps_process P target).
Proof. intros P. rewrite <- same_translation. exact (one_pass_correct P source closed_and_direct). Qed.
",
        );
        Certificate { imports: "TermMachine OnePass Theorems", claims }
    }

    pub fn text(&self) -> String {
        format!(
            "(* A certificate from brack-to-cake. Its theorem is at the end: [source] is a program as it entered a
   proved step, and [target] is what the translator made of it. Beside the built proofs, this checks it:

       coqc -Q . Brack Certificate.v

   Large trees are cut into parts pN, and small terms that recur have names too. In a string, %XX stands for a byte. *)

From Coq Require Import BinNat BinInt.
From Brack Require Import {}.

{}",
            self.imports, self.claims
        )
    }
}
