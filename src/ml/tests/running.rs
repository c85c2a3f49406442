//! The same programs give the same results on every target.

use super::targets::{assert_compiled_output, assert_output, evaluate};
use super::{link_test, link_to, run_test};
use crate::ml::eval::{Limits, Outcome};
use crate::ml::platform::{Layer, NATIVES};
use crate::ml::{Expr, Platform, Program, build};

#[test]
fn every_form_means_the_same_on_every_target() {
    assert_output(|target| link_test(include_str!("language.sml"), target), "done\n");
}

#[test]
fn the_platform_layer_is_the_same_on_every_target() {
    let source: &str = include_str!("platform.sml");
    assert_compiled_output(|target| link_test(source, target), "done\n");
    // The evaluator has this process's directory and environment.
    let directory = tempfile::TempDir::new().unwrap();
    let here: String = (source.replace("\"caf", &format!("\"{}/caf", directory.path().display())))
        .replace("BRACK_TEST=a=b", &format!("PATH={}", std::env::var("PATH").unwrap()));
    assert_eq!(evaluate(&link_test(&here, Platform::Embedded), Limits::default()), (Outcome::Exit(0), "done\n".into()));
}

#[test]
fn each_dialect_has_the_whole_platform_layer() {
    for layer in [Layer::of(Platform::CakeMl), Layer::of(Platform::Sml)] {
        for (_, name, _) in
            NATIVES.iter().filter(|(native, name, _)| !native.is_evaluators_own() && !["not", "~"].contains(name))
        {
            assert!(layer.direct.contains_key(name) != layer.chunks.iter().any(|chunk| chunk.name == *name), "{name}");
        }
        for (name, direct) in &layer.direct {
            let uses = |param: &&str| direct.body.iter().filter(|word| *word == param).count();
            assert!(direct.params.iter().all(|param| uses(param) == 1), "{name}");
        }
    }
}

#[test]
fn every_byte_survives_in_a_string() {
    let source: &str = r#"
fun counts text i = i = 256 orelse text_get text i = i andalso counts text (i + 1)
fun test () =
  (check "all bytes" (text_length all = 256 andalso counts all 0);
   check "long" (text_length long = 12000 andalso text_sub long 11994 6 = "aλ%λ");
   check "UTF-8" (text_length plain = 12 andalso text_get plain 0 = 206 andalso text_get plain 11 = 92))"#;
    let texts = [
        ("all", Expr::String((0..=255).collect())),
        ("long", build::string(&"aλ%λ".repeat(2000))),
        ("plain", build::string("λ\"*) (*\n\t%\\")),
    ];
    let decls = texts.map(|(name, text)| build::val(build::name(name), text)).to_vec();
    assert_output(|target| link_to(source, Program { decls: decls.clone(), ..run_test() }, target), "done\n");
}

/// The expected values are those of Rust's `f64`.
#[test]
fn floats_are_the_same_on_every_target() {
    const EDGES: [f64; 12] = [
        0.0,
        1.0,
        0.1,
        2.5,
        5e-324,
        1.5e-310,
        f64::MIN_POSITIVE,
        f64::MAX,
        4503599627370495.5,
        9007199254740994.0,
        1e100,
        f64::INFINITY,
    ];
    let mut random: fastrand::Rng = fastrand::Rng::with_seed(1);
    let others = std::iter::repeat_with(|| f64::from_bits(random.u64(..))).filter(|x| !x.is_nan()).take(8);
    let row = |x: f64| {
        let results: [f64; 9] = [x, -x, x.abs(), x.floor(), x.abs().sqrt(), x + 0.1, x - 0.1, x * 0.1, x / 0.1];
        format!("{:?}", results.map(f64::to_bits))
    };
    let rows: Vec<String> = EDGES.into_iter().flat_map(|x| [x, -x]).chain(others).map(row).collect();
    let close = |(call, value): (&str, f64)| format!("near {call:?} ({call}) {}", value.to_bits());
    let (half, two): (f64, f64) = (0.5, 2.0);
    let functions = [
        ("real_exp half", half.exp()),
        ("real_log two", two.ln()),
        ("real_pow two half", two.powf(half)),
        ("real_sin half", half.sin()),
        ("real_cos half", half.cos()),
        ("real_tan half", half.tan()),
        ("real_asin half", half.asin()),
        ("real_acos half", half.acos()),
        ("real_atan half", half.atan()),
        ("real_atan2 half two", half.atan2(two)),
        ("real_from_int ~9007199254740991", -9007199254740991.0),
    ];
    let source: String = format!(
        r#"
val two = real_native (real_from_int 2)
val half = real_div (real_from_int 1) two
val tenth = real_div (real_from_int 1) (real_from_int 10)
fun near what x bits = check what (real_to_bits x - bits < 3 andalso bits - real_to_bits x < 3)
fun bits_of xs = case xs of [] => [] | x :: rest => real_to_bits x :: bits_of rest
fun results x =
  [x, real_neg x, real_abs x, real_floor x, real_sqrt (real_abs x), real_add x tenth, real_sub x tenth,
   real_mul x tenth, real_div x tenth]
(* Poly/ML 5.7.1 fails on the plain translation of this. *)
fun twice_second x y = let val u = real_mul y x in (real_add y u, real_sub y u) end
fun each rows =
  case rows of
    (bits :: rest) :: more => (check (int_text bits) (bits_of (results (real_from_bits bits)) = bits :: rest); each more)
  | _ => ()
fun test () =
  let val nan = real_from_bits 0x7FF8000000000000
  in
    each [{}];
    {};
    check "order" (real_less half two andalso real_less_equal two two andalso not (real_less two two));
    check "shared operand" (case twice_second two half of (a, b) => real_equal (real_sub a b) two);
    check "zeros" (real_equal (real_from_int 0) (real_neg (real_from_int 0)));
    check "nan" (not (real_equal nan nan orelse real_less nan two orelse real_less_equal two nan));
    check "nan bits" (real_to_bits (real_floor nan) mod 0x8000000000000000 = 0x7FF8000000000000)
  end"#,
        rows.join(", "),
        functions.map(close).join("; ")
    );
    assert_output(|target| link_test(&source, target), "done\n");
}
