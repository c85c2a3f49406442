//! Large programs keep their meaning, and lose the shapes that `cake` is slow on.

use super::targets::{assert_output, evaluate, text};
use super::{link_test, link_to, program};
use crate::ml::eval::{Limits, Outcome};
use crate::ml::reshape::reshape;
use crate::ml::{
    Decl, Entry, Expr, Function, Linked, Name, Op, Pattern, Platform, PrintOptions, Program, build, print, typing,
};

const RUNTIME: &str = r#"
fun pass n k = k n
fun weigh items = case items of [] => 0 | item :: rest => (item + 3 * weigh rest) mod 1000003
fun show n = say (int_text n ^ "\n")"#;

fn variable(index: usize) -> Name {
    Name { text: "x".into(), id: index as u32 + 1 }
}

/// Binds `count` variables in a chain of continuations, each from one far back, and then uses them all.
/// Gives that, and the number that it computes.
fn all_live(count: usize) -> (Expr, u64) {
    let all: Expr = Expr::List((0..count).map(variable).map(Expr::Var).collect());
    let expr: Expr = (0..count).rfold(build::call("weigh", vec![all]), |rest, index| {
        let earlier: Expr = if index == 0 { build::int(0) } else { Expr::Var(variable(index / 2)) };
        let value: Expr = build::infix(Op::Add, earlier, build::int(index));
        build::call("pass", vec![value, build::lambda(vec![variable(index)], rest)])
    });
    let mut values: Vec<u64> = vec![0; count];
    (1..count).for_each(|index| values[index] = values[index / 2] + index as u64);
    (expr, values.iter().rfold(0, |rest, item| (item + 3 * rest) % 1_000_003))
}

/// Adds up `0..count`, with each `case` in a `let` in the last arm of the one before.
fn last_arms(count: usize) -> Expr {
    (0..count).rfold(Expr::Var(variable(count)), |rest, index| {
        let so_far: Expr = if index == 0 { build::int(0) } else { Expr::Var(variable(index)) };
        let next: Decl = build::val(variable(index + 1), build::infix(Op::Add, so_far.clone(), build::int(index)));
        let arms =
            vec![(Pattern::Int((-1).into()), build::int(0)), (Pattern::Wildcard, build::let_in(vec![next], rest))];
        build::case(so_far, arms)
    })
}

/// A ring of `count` functions, each of which calls the next and another. The first gives its argument doubled.
fn ring(count: usize) -> Vec<Decl> {
    let member = |index: usize| Name { text: "ring".into(), id: (100_000 + index % count) as u32 };
    let n = || build::global("n");
    let function = |index: usize| {
        let call = |next: usize| build::app(Expr::Var(member(next)), vec![build::infix(Op::Sub, n(), build::int(1))]);
        let odd: Expr = build::infix(Op::Equal, build::infix(Op::Mod, n(), build::int(2)), build::int(1));
        let rest: Expr = build::infix(Op::Add, build::int(2), build::if_else(odd, call(index + 1), call(index * 7)));
        let body: Expr = build::if_else(build::infix(Op::Equal, n(), build::int(0)), build::int(0), rest);
        Function { name: member(index), params: build::parameters(vec![build::name("n")]), body }
    };
    vec![Decl::Fun((0..count).map(function).collect()), build::val(build::name("ring"), Expr::Var(member(0)))]
}

fn showing(exprs: Vec<Expr>) -> Program {
    let shown = exprs.into_iter().map(|expr| build::call("show", vec![expr]));
    program(Expr::Seq(shown.chain([build::call("sys_exit", vec![build::int(0)])]).collect()))
}

#[test]
fn large_shapes_compile_and_keep_their_meaning() {
    let (chain, weight): (Expr, u64) = all_live(200);
    let exprs: Vec<Expr> = vec![chain, last_arms(60), build::call("ring", vec![build::int(1000)])];
    let program: Program = Program { decls: ring(200), ..showing(exprs) };
    assert_output(|target| link_to(RUNTIME, program.clone(), target), &format!("{weight}\n1770\n2000\n"));
}

#[test]
fn cakes_shapes_are_well_typed_and_right_at_every_size() {
    for count in [1, 12, 25, 70, 333, 1500] {
        let (chain, weight): (Expr, u64) = all_live(count);
        let program: Program =
            Program { decls: ring(count), ..showing(vec![chain, build::call("ring", vec![build::int(99)])]) };
        let mut linked: Linked = link_to(RUNTIME, program, Platform::CakeMl);
        reshape(&mut linked);
        assert_eq!(typing::errors(&linked), [""; 0]);
        assert_eq!(evaluate(&linked, Limits::default()), (Outcome::Exit(0), format!("{weight}\n198\n")));
    }
}

#[test]
fn text_stays_near_linear_when_every_variable_is_live() {
    let size = |count: usize| text(&link_to(RUNTIME, showing(vec![all_live(count).0]), Platform::CakeMl)).len();
    let (small, large): (usize, usize) = std::thread::scope(|scope| {
        std::thread::Builder::new()
            .stack_size(256 << 20)
            .spawn_scoped(scope, || (size(500), size(5000)))
            .unwrap()
            .join()
            .unwrap()
    });
    assert!(large < 15 * small, "{small} bytes, then {large}");
}

#[test]
fn small_programs_stay_as_they_are() {
    let linked: Linked = link_to(RUNTIME, showing(vec![all_live(8).0, last_arms(3)]), Platform::CakeMl);
    assert_eq!(text(&linked), print(linked, &PrintOptions { prelude: true, entry: Entry::Run }));
}

#[test]
fn a_large_program_declares_each_string_once() {
    let uses = |count: usize| {
        let says: Vec<Expr> = vec![build::call("say", vec![build::string("a pair")]); count];
        text(&link_to(RUNTIME, program(Expr::Seq(says)), Platform::CakeMl))
    };
    assert_eq!(uses(10).matches("say \"a pair\"").count(), 10);
    assert_eq!(uses(1500).matches("\"a pair\"").count(), 1);
    assert_eq!(uses(1500).matches("say text_a_pair").count(), 1500);
}

#[test]
fn an_executable_declares_each_string_once() {
    let says: Vec<Expr> = vec![build::call("say", vec![build::string("ab")]); 3];
    let executable: String = text(&link_to(RUNTIME, program(Expr::Seq(says)), Platform::CakeMl).for_launcher());
    assert_eq!((executable.matches("\"ab\"").count(), executable.matches("say text_ab").count()), (1, 3));
}

const LOCAL_FUNCTIONS: &str = r#"
fun twice f x = f (f x)
fun test () =
  let val total = ref 0
      val step = 3
      fun add n = total := !total + n * step
      fun upto i = if i = 0 then () else (add i; upto (i - 1))
      fun passed n = n + !total
      fun is_even n = n = 0 orelse is_odd (n - 1)
      and is_odd n = n <> 0 andalso is_even (n - step + 2)
      val one = (upto 4; twice (fn n => (add n; n)) 1)
  in say (int_text (one + twice passed 0) ^ (if is_even 10 then " even " else " odd ")) end"#;

#[test]
fn an_executable_has_its_local_functions_at_the_top_unless_they_are_passed() {
    let executable: String = text(&link_test(LOCAL_FUNCTIONS, Platform::CakeMl).for_launcher());
    for top in ["\nfun add n total step", "\nfun upto i total step", " is_odd n step"] {
        assert!(executable.contains(top), "no `{top}` in {executable}");
    }
    assert!(executable.contains(" fun passed n ="), "{executable}");
    let launched: Linked = Linked { launched: true, ..link_test(LOCAL_FUNCTIONS, Platform::Embedded) };
    assert_eq!(evaluate(&launched, Limits::default()), (Outcome::Exit(0), "73 even done\n".into()));
}

const TESTS: &str = r#"
datatype chain = End | Own of int * chain | Rare of int ref * chain ref
fun sign a b = if a < b andalso not (b <> 9) then 1 else 0
fun is_end c = if (case c of End => false | _ => true) then "no" else "yes"
fun sum c =
  case (case c of Rare (a, d) => Own (!a, !d) | other => other) of Own (x, y) => x + sum y | _ => 0
fun long c n =
  case (case c of Rare (a, d) => Own (!a, !d) | other => other) of
    Own (x, y) => x + n + n + n + n + n + n + n + n + n + n + n + n + n + n + n + n + n + n + n + n + n + n + n + n + n
  | _ => raise Div
fun test () =
  let val c = Own (1, Rare (ref 20, ref End))
      fun show n = say (int_text n ^ " ")
  in
    (show (sign 1 9); show (sign 1 8); show (sign 10 9); say (is_end c ^ " " ^ is_end End ^ " ");
     show (sum c); show (long c 2); show (long (Rare (ref 7, ref End)) 2); show (long End 2 handle Div => 0))
  end"#;

#[test]
fn an_executable_builds_no_booleans_to_test_and_opens_a_pair_once() {
    let executable: String = text(&link_test(TESTS, Platform::CakeMl).for_launcher());
    let executable: String = executable.split_whitespace().collect::<Vec<&str>>().join(" ");
    for shape in [
        "if a < b then (if b = 9 then 1 else 0) else 0",
        "case c of End => text_yes |",
        "case c of Own x y => x + sum y",
    ] {
        assert!(executable.contains(shape), "no `{shape}` in {executable}");
    }
    assert!(!executable.contains("other"), "{executable}");
    let launched: Linked = Linked { launched: true, ..link_test(TESTS, Platform::Embedded) };
    assert_eq!(evaluate(&launched, Limits::default()), (Outcome::Exit(0), "1 0 0 no yes 21 51 57 0 done\n".into()));
}
