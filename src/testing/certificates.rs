//! Coq accepts the certificates of random programs, and rejects those of a translator that has gone wrong.

use super::coq::{in_modules, with_prover};
use super::faults::PLANTED;
use super::random::mixed;
use super::script::Script;
use crate::certify::{Certificate, Proved};
use crate::cps::Style;
use crate::ml::build::{global, name, parameters};
use crate::ml::{Decl, Function};
use crate::pipeline::{self};
use crate::term::{Kind, Program, Term};
use crate::toolchain::{Judgement, Prover};
use crate::{lower, ml};
use std::ops::Range;

const PROVED: [Proved; 3] = [Proved::Brack, Proved::Plotkin, Proved::OnePass];

/// Coq takes longer to start than to check a small program.
const BATCH: usize = 20;

fn assert_certified(prover: &Prover, texts: &[String]) {
    for (batch, proved) in texts.chunks(BATCH).flat_map(|batch| PROVED.map(|proved| (batch, proved))) {
        let scripts = batch.iter().map(|text| Script::closed(text).unwrap_or_else(|errors| panic!("{text}\n{errors}")));
        let certificates: Vec<Certificate> =
            scripts.map(|script| Certificate::of(&script.program, &script.sources, proved)).collect();
        let claims: String = in_modules(certificates.iter().map(|certificate| &certificate.claims));
        let together = Certificate { imports: certificates[0].imports, claims };
        if prover.check(&together.text()).unwrap() != Judgement::Accepted {
            for (text, certificate) in batch.iter().zip(certificates) {
                assert_eq!(prover.check(&certificate.text()).unwrap(), Judgement::Accepted, "in {proved:?}: {text}");
            }
            panic!("Coq accepts each of a batch, and not the whole");
        }
    }
}

fn certify_random(seeds: Range<u64>) {
    with_prover(|prover| assert_certified(prover, &Vec::from_iter(seeds.map(mixed))));
}

#[test]
fn random_programs_are_certified() {
    certify_random(0..10);
}

#[test]
#[ignore = "takes minutes"]
fn five_hundred_random_programs_are_certified() {
    certify_random(0..500);
}

#[test]
fn the_corners_of_each_transform_are_certified() {
    let texts = [
        "",
        "(import (scheme base))",
        "(letrec () (letrec* () (let () 1)))",
        "(letrec ((x 1)) x)",
        "(list (case-lambda) (case-lambda (() 1) ((a) a) ((a b . c) c)) (lambda all all))",
        "(define (f) 1) (let ((x (let ((y (f))) y))) (set! x 2) x)",
        "(define (f) 1) (begin (let ((y (f))) y) 2)",
        "(define (f) 1) (list (lambda () 0) (let ((y (f))) (lambda () y)) (f) (let ((y (f))) (lambda () y)))",
        "(define (f) 1) (+ (let ((y (f))) (let ((z 2)) (+ y z))) (let ((z 2)) z) (if (f) 1 2) (if 1 (f) 2))",
        "(letrec ((a (wcm 1 b)) (b 1)) (with-continuation-mark 'key a (ccm)))",
        "(list 1152921504606846975 1152921504606846976 -18446744073709551616 1.5 1/2 #\\λ \"s\" '#0=(a . #0#) #u8(1))",
    ];
    with_prover(|prover| assert_certified(prover, &texts.map(str::to_owned)));
}

#[test]
fn a_program_whose_constants_are_packed_is_certified() {
    let floats: String = (0..120).map(|n| format!(" {n}.5")).collect();
    with_prover(|prover| assert_certified(prover, &[format!("(list{floats} '({floats}))")]));
}

/// Asserts that Coq rejects the certificate, because of the term that it names.
#[track_caller]
fn assert_rejected(prover: &Prover, certificate: &Certificate, claim: &str) {
    let judgement: Judgement = prover.check(&certificate.text()).unwrap();
    assert!(matches!(&judgement, Judgement::Rejected(message) if message.contains(claim)), "{judgement:?}");
}

fn brack_with(text: &str, lower: impl FnOnce(Program, &Script) -> ml::Program) -> Certificate {
    let script: Script = Script::closed(text).unwrap();
    let program: Program = pipeline::transform(&script.program, Style::Brack, &script.sources).program;
    let statics = lower::naive::statics(&program, &script.sources);
    Certificate::of_naive(&script.program, Proved::Brack, &lower(program, &script), &statics)
}

#[test]
fn each_planted_fault_is_rejected() {
    with_prover(|prover| {
        for (fault, text) in PLANTED {
            let sound: Certificate = brack_with(text, |program, script| lower::naive::lower(&program, &script.sources));
            assert_eq!(prover.check(&sound.text()).unwrap(), Judgement::Accepted, "{text}");
            let faulty: Certificate = brack_with(text, |program, script| fault(program, &script.sources));
            // A name that the certificate cannot place would be another reason to reject it.
            assert_eq!(faulty.claims.contains("Foreign"), faulty.claims.contains("\"faulty\""), "{text}");
            assert_rejected(prover, &faulty, "brack source = target");
        }
    });
}

#[test]
fn a_runtime_function_that_is_not_the_proved_one_is_rejected() {
    let certificate: Certificate = brack_with("((lambda all all) 1)", |program, script| {
        let mut lowered: ml::Program = lower::naive::lower(&program, &script.sources);
        let function = Function { name: name("alloc_list"), params: parameters(vec![name("ts")]), body: global("ts") };
        lowered.decls.push(Decl::Fun(vec![function]));
        lowered
    });
    with_prover(|prover| assert_rejected(prover, &certificate, "prelude"));
}

#[test]
fn a_one_pass_term_with_the_wrong_continuation_is_rejected() {
    /// Gives each call the continuation of the whole program.
    fn misdirect(term: &mut Term, k: &Kind) {
        if let Kind::Call { conts, .. } = &mut term.kind {
            conts[0].kind = k.clone();
        }
        term.each_child_mut(|child| misdirect(child, k));
    }
    let script: Script = Script::closed("(define (f) 1) (define (g) (f)) (g)").unwrap();
    let given = pipeline::prepare(&script.program);
    let mut made: Program = pipeline::transform(&script.program, Style::OnePass, &script.sources).program;
    misdirect(&mut made.body, &Kind::Var(made.conts[0]));
    let certificate: Certificate = Certificate::of_one_pass(&given, &made);
    with_prover(|prover| assert_rejected(prover, &certificate, "one_pass source = target"));
}
