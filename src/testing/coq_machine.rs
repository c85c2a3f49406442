//! The CESK machine of `proofs/Machine.v` is the one in `src/machine/`: random programs write the same on both.

use super::coq::{in_modules, with_prover};
use super::random::{Language, program};
use super::script::Script;
use crate::certify::{Certificate, CoreText, Piece, Writer};
use crate::check::{DIED, Observation};
use crate::ml::eval::Outcome;
use crate::reader::{Datum, DatumKind, Number};
use crate::toolchain::Judgement;
use std::ops::Range;
use std::rc::Rc;

/// Coq is slow, so longer runs are left out.
const MOST_STEPS: u64 = 20_000;

/// Gives `None` if the program needs a primitive that Integers.v lacks.
const COMPARISON: &str = "
Definition agrees (data : list datum) (p : program) (steps : N) (output : string) (dies : bool) : option bool :=
  let process := core_process (integers_and_pairs data) p in
  match run (step_of process) (N.to_nat steps) (start_of process) with
  | (_, Some (Stuck, _)) => None
  | (written, Some (how, _)) =>
      Some (andb (String.eqb written output) (Bool.eqb dies match how with Uncaught _ => true | _ => false end))
  | (_, None) => Some false
  end.
";

/// A `datum` of Pairs.v.
fn datum_text(datum: &Datum) -> Option<String> {
    Some(match &datum.kind {
        DatumKind::Boolean(value) => format!("(Atom (Boolean {value}))"),
        DatumKind::Number(Number::Integer(value)) => format!("(Atom (Integer ({value})))"),
        DatumKind::Symbol(name) => format!("(Atom (symbol \"{name}\"))"),
        DatumKind::String(_) => "(Atom (error \"a string\" nil))".to_owned(),
        DatumKind::List(items, tail) => {
            let tail: String = tail.as_deref().map_or(Some("(Atom Null)".to_owned()), datum_text)?;
            items.iter().try_rfold(tail, |rest, item| Some(format!("(Dotted {} {rest})", datum_text(item)?)))?
        }
        _ => return None,
    })
}

/// Defines `verdict`, unless the program is long, or has what the primitives in Coq cannot build or write.
fn comparison(seed: u64) -> Option<String> {
    let text: String = program(seed, Language::Paper);
    let script: Script = Script::closed(&text).unwrap();
    let (steps, observed, _) = script.checker(0).run_machine(&mut std::io::empty());
    let Observation { output, end, .. } = observed.ok().filter(|_| steps <= MOST_STEPS)?;
    let output: String = String::from_utf8(output).unwrap();
    if output.contains("#0=") {
        return None;
    }
    let (mut writer, mut data): (Writer, Vec<Rc<Datum>>) = Default::default();
    let number = &mut |datum: &Rc<Datum>| {
        let known: Option<usize> = data.iter().position(|other| Rc::ptr_eq(other, datum));
        data.extend(known.is_none().then(|| datum.clone()));
        Some(known.unwrap_or(data.len() - 1) as u32)
    };
    let source: Piece = CoreText { writer: &mut writer, vars: &script.program.vars, number }.program(&script.program);
    let data: Vec<String> = data.iter().map(|datum| datum_text(datum)).collect::<Option<_>>()?;
    let (data, output, dies) = (data.join("; "), output.replace('"', "\"\""), end == Outcome::Exit(DIED));
    // In Coq a call takes one step more, and the library's definitions take steps too.
    let steps: u64 = 2 * steps + 1000;
    Some(
        writer.finish(&format!(
            "Definition verdict := ({seed}%N, agrees [{data}] {source} {steps} \"{output}\" {dies}).\n"
        )),
    )
}

/// No program of these seeds differs, and Coq runs more than half of them to their end.
fn compare(seeds: Range<u64>) {
    with_prover(|prover| {
        let least: usize = seeds.clone().count() / 2;
        let comparisons: Vec<String> = seeds.filter_map(comparison).collect();
        let verdicts: Vec<String> = (0..comparisons.len()).map(|index| format!("M{index}.verdict")).collect();
        let claims: String = format!(
            "{COMPARISON}{}
Definition verdicts := Eval vm_compute in [{}].
Definition seeds_where (same : bool) :=
  map fst (filter (fun v => match snd v with Some b => Bool.eqb b same | None => false end) verdicts).
Goal seeds_where false = []. vm_compute. reflexivity. Qed.
Goal Nat.ltb {least} (length (seeds_where true)) = true. vm_compute. reflexivity. Qed.
",
            in_modules(comparisons.iter()),
            verdicts.join("; ")
        );
        let file = Certificate { imports: "Integers Machine", claims };
        assert_eq!(prover.check(&file.text()).unwrap(), Judgement::Accepted);
    });
}

#[test]
fn random_programs_mean_the_same_on_the_machine_in_coq() {
    compare(0..40);
}

#[test]
#[ignore = "takes minutes"]
fn five_hundred_random_programs_mean_the_same_on_the_machine_in_coq() {
    (0..5).for_each(|batch| compare(100 * batch..100 * (batch + 1)));
}
