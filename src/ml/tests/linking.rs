//! What the parser and the linker accept, keep and drop.

use super::targets::text;
use super::{link_test, link_to, program, run_test};
use crate::core::primitives;
use crate::ml::build::unreachable;
use crate::ml::link::{RUNTIME, Runtime, link_with};
use crate::ml::{
    Constructor, Decl, Entry, Expr, Linked, Name, Needs, Platform, PrintOptions, Program, build, print, typing,
};

/// The declarations of a program, each on one line.
fn declarations(linked: &Linked) -> Vec<String> {
    let one_line = |decl: &str| decl.split_whitespace().collect::<Vec<&str>>().join(" ");
    text(linked).split(";\n").map(one_line).collect()
}

#[track_caller]
fn assert_has(linked: &Linked, expected: &[&str]) {
    let all: Vec<String> = declarations(linked);
    let found: Vec<&String> = all.iter().filter(|decl| expected.contains(&decl.as_str())).collect();
    assert_eq!(found, expected, "in {all:#?}");
}

/// A program that reaches all of the runtime.
fn everything(runtime: &Runtime) -> Program {
    let names = runtime.variables.keys().copied().chain(primitives::all().flat_map(|prim| {
        [prim.ml].into_iter().chain(prim.shortcut.map(|(_, name)| name)).filter(|name| !name.is_empty())
    }));
    let all = runtime.types.iter().flat_map(|&index| runtime.decl(index).constructors());
    let built = all.map(|each| Expr::Con(each.name.clone(), vec![unreachable(); each.fields.len()]));
    program(Expr::Seq(names.map(build::global).chain(built).chain([build::unit()]).collect()))
}

#[test]
fn the_whole_runtime_parses_resolves_and_has_types() {
    RUNTIME.with(|runtime| {
        let errors: Vec<String> = (0..runtime.chunks.len()).filter_map(|index| runtime.parse(index).err()).collect();
        assert!(errors.is_empty(), "{}", errors.join("\n"));
        let is_twice =
            |&index: &usize| runtime.variables.get(runtime.chunks[index].name).is_some_and(|&last| last != index);
        let values = (0..runtime.chunks.len()).filter(|index| !runtime.types.contains(index));
        assert_eq!(values.filter(is_twice).map(|index| runtime.chunks[index].name).collect::<Vec<&str>>(), [""; 0]);
        let linked: Linked = link_with(runtime, everything(runtime), Platform::Sml);
        assert_eq!([linked.faults.clone(), typing::errors(&linked)].concat(), [""; 0]);
    });
}

#[test]
fn a_syntax_error_says_where_it_is() {
    let error = |source: &'static str| Runtime::new(&[("a.sml", source)]).parse(1).unwrap_err();
    assert!(error("val a = 1\n\n(* fun\nval *)\nfun f x =\n  if x then 1\n").starts_with("a.sml:6:14: in f: expected"));
    assert!(error("datatype t = P of int * int\nval a = P 1").starts_with("a.sml:2:9: in a: P has 2 field(s)"));
    assert!(error("val a = 1\nval b = Nope").contains("no constructor Nope"));
    assert!(error("val a = 1\nval b = \"\\q\"").contains("unknown escape"));
}

#[test]
fn programs_that_cake_would_refuse_are_found() {
    let errors = |source: &str| typing::errors(&link_test(source, Platform::Embedded)).join("; ");
    assert_eq!(
        errors("fun test () = not \"a\""),
        "type error in test: argument 1 of not is string where bool is needed"
    );
    assert!(errors("fun test () = let fun f x = x in f true; f () end").contains("argument 1 of f"));
    assert!(errors("fun f x = x x\nfun test () = f").contains("contains itself"));
    assert!(errors("val r = ref []\nfun test () = r").contains("needs an annotation"));
    assert_eq!(errors("fun f x = x\nfun test () = (f true; f ())"), "");
    let cyclic: Linked = link_test("val r = ref (f ())\nfun f () = !r + 1\nfun test () = r", Platform::Embedded);
    assert!(cyclic.faults.contains(&"val r depends on itself".to_string()));
}

const SHAPES: &str = "
datatype value = Square | Circle of int | Oval of axes | Throw | Blob of hidden
datatype axes = Axes of int
datatype hidden = Hidden
datatype empty = Full of hidden
exception Unused
val spare : empty list ref = ref []
fun stretch r = Oval (Axes r)
fun grow v = case v of Circle r => stretch r | Oval _ => Blob Hidden | _ => v
fun sides v = case v of Square => 4 | Circle _ => 1 | _ => 0
fun only v = (case v of Throw => 0) handle Unused => 1
fun square () = (spare; sides (grow Square); ())
fun circle () = (grow (Circle 1); only Throw; ())";

#[test]
fn a_dead_arm_reaches_and_builds_nothing() {
    let linked: Linked = link_to(SHAPES, program(build::call("square", vec![])), Platform::CakeMl);
    let expected = [
        "datatype value = Square",
        "datatype empty = Full",
        "val spare : empty list ref = Ref []",
        "fun grow v = v",
        "fun sides v = case v of Square => 4",
        "fun square () = (spare; sides (grow Square); ())",
        "val () = square ()",
        "",
    ];
    assert_eq!(declarations(&linked), expected);
}

#[test]
fn a_built_constructor_wakes_its_arms() {
    let linked: Linked = link_to(SHAPES, program(build::call("circle", vec![])), Platform::Sml);
    let expected = [
        "datatype axes = Axes of int",
        "datatype value = Circle of int | Oval of axes | Throw | Blob of hidden",
        "fun only v = case v of Throw => (0 : int) | _ => raise Bind",
    ];
    assert_has(&linked, &expected);
}

#[test]
fn generated_code_replaces_and_extends_the_runtime() {
    let extra: Name = Name { text: "point".into(), id: 1 };
    let helper: Name = Name { text: "grow".into(), id: 2 };
    let decls: Vec<Decl> = vec![
        build::val(build::name("stretch"), Expr::Var(helper.clone())),
        build::val(
            helper,
            Expr::Fn(build::parameters(vec![build::name("r")]), Box::new(Expr::Con(extra.clone(), vec![]))),
        ),
    ];
    let constructors: Vec<Constructor> = vec![Constructor { name: extra, fields: vec![] }];
    let linked: Linked =
        link_to(SHAPES, Program { decls, constructors, main: build::call("circle", vec![]) }, Platform::CakeMl);
    assert_has(&linked, &["datatype value = Circle int | Throw | Point", "fun only v = case v of Throw => 0"]);
    let alone: String = print(linked.clone(), &PrintOptions { prelude: false, entry: Entry::Run });
    assert_eq!(alone, "val grow1 = fn r => Point;\nval stretch = grow1;\nval () = circle ();\n");
}

#[test]
fn functions_are_sorted_into_the_smallest_groups() {
    let source: &str = "fun test () = a ()\nand a () = b ()\nand b () = (c (); a ())\n(* The last. *)\nand c () = ()";
    let expected = ["(* The last. *) fun c () = ()", "fun a () = b () and b () = (c (); a ())", "fun test () = a ()"];
    assert_has(&link_test(source, Platform::CakeMl), &expected);
}

#[test]
fn floats_are_soft_until_the_machines_are_needed() {
    let link = |body: &str, target: Platform| {
        let source: String =
            format!("datatype t = R of real\nfun soft_neg x = ~ x\nfun soft_from_int n = n\nfun test () = {body}");
        link_to(&source, run_test(), target)
    };
    let soft: Linked = link("R (real_neg (real_from_int 1))", Platform::CakeMl);
    assert_has(&soft, &["type real = int", "fun test () = R (soft_neg (soft_from_int 1))"]);
    assert_eq!(soft.needs(), Needs::default());
    let marked: Linked = link("R (real_native (real_from_int 1))", Platform::CakeMl);
    assert_has(&marked, &["type real = Double.double", "fun test () = R (real_native (Double.fromInt 1))"]);
    assert_eq!(marked.needs(), Needs { c_file: false, double: true, paced: false });
    assert_eq!(
        link("real_sin (real_from_int 1)", Platform::CakeMl).needs(),
        Needs { c_file: true, double: true, paced: false }
    );
    assert_eq!(
        link("sys_microseconds ()", Platform::CakeMl).needs(),
        Needs { c_file: true, double: false, paced: false }
    );
    assert_has(&link("real_from_int 1", Platform::Sml), &["fun test () = Real.fromLargeInt 1"]);
}
