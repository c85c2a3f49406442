//! Scheme notation to the λ-calculus of the papers.
//!
//! ```text
//! (lambda (x k) (f x (lambda (v) (k (+ 1 v)))))  =>  λx k. f x (λv. k (1 + v))
//! ```

use super::code::{Class, Look};
use super::layout::{Content, Node, Shape};
use crate::deep::deep;

const INFIX: [&str; 9] = ["+", "-", "*", "/", "=", "<", ">", "<=", ">="];

/// A whole expression, with no brackets around it.
pub fn expression(node: Node) -> Node {
    let look: Look = node.look;
    let Content::List { shape, items, .. } = node.content else { return node };
    let keyword: String = match (shape, items.first()) {
        (Shape::Lambda | Shape::Form { .. }, Some(first)) => first.text().to_owned(),
        (_, Some(first)) if first.look.class == Class::Keyword => first.text().to_owned(),
        _ => String::new(),
    };
    let mut converted: Node = deep(|| form(&keyword, items, Look { focus: false, ..look }));
    converted.look = look;
    converted
}

/// An operator or an operand.
fn closed(node: Node) -> Node {
    expression(node).bracketed()
}

fn form(keyword: &str, mut items: Vec<Node>, look: Look) -> Node {
    let bare = |shape: Shape, items: Vec<Node>| Node::between(("", ""), shape, items, look);
    let after = |word: &'static str, node: Node| Node::between((word, ""), Shape::Column, vec![node], look);
    let word = |text: &str| Node::atom(text, Look { class: Class::Plain, ..look });
    match (keyword, items.len()) {
        ("lambda", 3..) => {
            let body: Vec<Node> = items.split_off(2);
            abstraction(parts(items.remove(1)), body, look)
        }
        ("define", 3..) => {
            let (body, mut names) = (items.split_off(2), items.remove(1));
            let value: Node = if names.text().is_empty() {
                let mut all: Vec<Node> = parts(names);
                names = all.remove(0);
                abstraction(all, body, look)
            } else {
                sequence(body, look)
            };
            bare(Shape::Form { head: 3, indent: 2 }, vec![names, word("="), value])
        }
        ("let" | "letrec", 3..) => {
            let body: Node = sequence(items.split_off(2), look);
            let (pairs, first) = (parts(items.remove(1)), items.remove(0));
            let last: usize = pairs.len().saturating_sub(1);
            let words = std::iter::once(first).chain(std::iter::repeat_with(|| word("and")));
            let bindings = pairs.into_iter().zip(words).enumerate().map(|(index, (pair, keyword))| {
                let mut line: Vec<Node> =
                    std::iter::once(keyword).chain(parts(pair).into_iter().map(expression)).collect();
                line.insert(line.len().min(2), word("="));
                Node::between(
                    ("", if index == last { " in" } else { "" }),
                    Shape::Form { head: 4, indent: 2 },
                    line,
                    look,
                )
            });
            bare(Shape::Column, bindings.chain([body]).collect())
        }
        ("cells" | "let/ec", 3..) => {
            let body: Node = sequence(items.split_off(2), look);
            let names: Vec<Node> = parts(items.remove(1));
            items.extend(names);
            bare(Shape::Column, vec![Node::between(("", " in"), Shape::Fill, items, look), body])
        }
        ("if", 4) => {
            let arms = items.into_iter().skip(1).map(expression).zip(["if ", "then ", "else "]);
            bare(Shape::Column, arms.map(|(arm, word)| after(word, arm)).collect())
        }
        ("begin", 2..) => sequence(items.split_off(1), look),
        ("set!", 3) => {
            let value: Node = expression(items.remove(2));
            bare(Shape::Form { head: 3, indent: 2 }, vec![items.remove(1), word(":="), value])
        }
        ("", 3) if INFIX.contains(&items[0].text()) => {
            items.swap(0, 1);
            bare(Shape::Fill, items.into_iter().map(closed).collect())
        }
        _ => {
            items.extend((items.len() <= 1).then(|| word("()")));
            bare(Shape::Call, items.into_iter().map(closed).collect())
        }
    }
}

/// The items of a list; an atom is its own one item.
fn parts(node: Node) -> Vec<Node> {
    match node.content {
        Content::List { items, .. } => items,
        Content::Atom(_) => vec![node],
    }
}

fn abstraction(mut parameters: Vec<Node>, body: Vec<Node>, look: Look) -> Node {
    parameters.extend(parameters.is_empty().then(|| Node::atom("()", look)));
    let binder: Node = Node::between(("λ", "."), Shape::Fill, parameters, look);
    Node::between(("", ""), Shape::Abstraction, vec![binder, sequence(body, look)], look)
}

/// `a; b; c`
fn sequence(forms: Vec<Node>, look: Look) -> Node {
    let look = Look { class: Class::Plain, ..look };
    let mut forms: Vec<Node> = forms.into_iter().map(expression).collect();
    let last: Option<Node> = forms.pop();
    let effects = forms.into_iter().map(|form| {
        // These would take in all that follows them.
        let reaches_on: bool = matches!(form.content, Content::List { shape: Shape::Column | Shape::Abstraction, .. });
        Node::between(("", ";"), Shape::Column, vec![if reaches_on { form.bracketed() } else { form }], look)
    });
    let mut all: Vec<Node> = effects.chain(last).collect();
    if all.len() == 1 { all.remove(0) } else { Node::between(("", ""), Shape::Column, all, look) }
}
