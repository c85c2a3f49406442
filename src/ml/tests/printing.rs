//! How the text reads.

use super::{link_to, program};
use crate::ml::{Entry, Expr, Name, Op, Platform, PrintOptions, build, print};

/// `step 0 (fn x => step 1 (fn x => … last))`, where the variables have these texts and `last` adds them up.
fn chain(texts: &[&str]) -> String {
    let names: Vec<Name> = texts.iter().zip(1..).map(|(&text, id)| Name { text: text.into(), id }).collect();
    let sum = names.iter().take(6).cloned().map(Expr::Var).reduce(|sum, next| build::infix(Op::Add, sum, next));
    let main: Expr =
        names.iter().rfold(build::call("finish_with_the_total", sum.into_iter().collect()), |rest, name| {
            build::call("take_the_next_step", vec![build::int(name.id), build::lambda(vec![name.clone()], rest)])
        });
    let runtime: &str = "fun take_the_next_step n k = k n\nfun finish_with_the_total n = ()";
    print(link_to(runtime, program(main), Platform::CakeMl), &PrintOptions { prelude: false, entry: Entry::Run })
}

#[test]
fn continuations_read_down_the_page_with_safe_names() {
    let expected: &str = "\
val () =
  take_the_next_step 1 (fn k =>
  take_the_next_step 2 (fn k1 =>
  take_the_next_step 3 (fn end1 =>
  take_the_next_step 4 (fn finish_with_the_total1 =>
  take_the_next_step 5 (fn true1 =>
  take_the_next_step 6 (fn is_x_equal_greater =>
  finish_with_the_total (k + k1 + end1 + finish_with_the_total1 + true1 + is_x_equal_greater)))))));
";
    assert_eq!(chain(&["k", "k", "end", "finish-with-the-total", "True", "x) => \"(*?"]), expected);
}

#[test]
fn indentation_is_bounded() {
    let nested: Expr = (0..300).fold(build::unit(), |inner, _| {
        build::if_else(
            Expr::Bool(true),
            build::call("same", vec![Expr::Seq(vec![inner, build::unit()])]),
            build::unit(),
        )
    });
    let text: String = super::targets::text(&link_to("fun same x = x", program(nested), Platform::Sml));
    assert_eq!(text.lines().map(|line| line.len() - line.trim_start().len()).max(), Some(40));
}
