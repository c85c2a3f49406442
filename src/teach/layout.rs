//! Lays out S-expressions in lines. A chain of continuations reads down the page, and does not drift right:
//!
//! ```text
//! (f 1 (lambda (t1)
//! (g t1 (lambda (t2)
//! (k (+ t1 t2))))))
//! ```

use super::code::{Class, Code, Look, Piece};
use crate::deep::deep;
use unicode_width::UnicodeWidthStr;

/// How a list breaks when it does not fit on its line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// Operands under each other; or, if the last is a lambda, all on one line and its body below.
    Call,
    /// The first `head` items on one line, and the others below, indented.
    Form { head: usize, indent: usize },
    /// As a form with two items in its head, but its body may hang below the call that it is in.
    Lambda,
    /// Each item under the one before.
    Column,
    /// As many on each line as fit.
    Fill,
}

#[derive(Debug)]
enum Content {
    Atom(String),
    List(Shape, Vec<Node>),
}

#[derive(Debug)]
pub struct Node {
    content: Content,
    pub look: Look,
    /// Its width on one line.
    width: usize,
}

impl Node {
    pub fn atom(text: impl Into<String>, look: Look) -> Node {
        let text: String = text.into();
        Node { width: text.width(), content: Content::Atom(text), look }
    }

    pub fn list(shape: Shape, items: Vec<Node>, look: Look) -> Node {
        let width: usize = 1 + items.len().max(1) + items.iter().map(|item| item.width).sum::<usize>();
        Node { content: Content::List(shape, items), look, width }
    }

    /// Gives the brackets of a form, and its keyword, another class.
    pub fn recolour(&mut self, class: Class) {
        self.look.class = class;
        if let Content::List(Shape::Lambda | Shape::Form { .. }, items) = &mut self.content {
            items[0].look.class = class;
        }
    }

    /// The width of `(lambda (x ...)`, if this is a lambda.
    fn opening(&self) -> Option<usize> {
        match &self.content {
            Content::List(Shape::Lambda, items) => Some(2 + items[0].width + items[1].width),
            _ => None,
        }
    }
}

/// Each form starts a line.
pub fn lay_out(forms: &[Node], width: usize) -> Code {
    let mut page = Page { code: Code::default(), column: 0, width, focus: false };
    for form in forms {
        page.new_line(0);
        page.put(form, 0, None);
    }
    page.code
}

/// A run of closing brackets longer than this may go past the margin.
const MOST_CLOSERS: usize = 8;

struct Page {
    code: Code,
    column: usize,
    width: usize,
    focus: bool,
}

impl Page {
    fn write(&mut self, text: &str, look: Look) {
        self.column += text.width();
        let piece = Piece { text: text.to_owned(), look: Look { focus: self.focus, ..look } };
        self.code.lines.last_mut().expect("a form starts a line").push(piece);
    }

    /// Indentation stops growing before it would leave no room, and so that output stays linear.
    fn new_line(&mut self, indent: usize) {
        self.column = indent.min(self.width * 3 / 5);
        self.code.lines.push(vec![Piece { text: " ".repeat(self.column), look: Look::default() }]);
    }

    /// `closers` brackets follow the node. `hang` is the indentation for the body of a lambda within it.
    fn put(&mut self, node: &Node, closers: usize, hang: Option<usize>) {
        let outer_focus: bool = self.focus;
        self.focus |= node.look.focus;
        match &node.content {
            Content::Atom(text) => self.write(text, node.look),
            Content::List(shape, items) => {
                let open: usize = self.column;
                let fits: bool = open + node.width + closers.min(MOST_CLOSERS) <= self.width;
                let (head, indent, hang) = if fits { (items.len(), 0, None) } else { self.plan(*shape, items, hang) };
                self.write("(", node.look);
                for (index, item) in items.iter().enumerate() {
                    let fills: bool = *shape == Shape::Fill && self.column + item.width + 2 <= self.width;
                    match index {
                        0 => {}
                        _ if index < head || fills => self.write(" ", Look { class: Class::Plain, ..node.look }),
                        _ => self.new_line(indent),
                    }
                    let closers: usize = if index + 1 == items.len() { closers + 1 } else { 0 };
                    let chained = (*shape == Shape::Call && item.look.class != Class::Plain).then_some(open + 1);
                    deep(|| self.put(item, closers, if index < head { hang } else { chained }));
                }
                self.write(")", node.look);
            }
        }
        self.focus = outer_focus;
    }

    /// For a list that must break: how many items stay on its first line, the indentation of the others, and
    /// that of the body of a lambda among the first.
    fn plan(&self, shape: Shape, items: &[Node], hang: Option<usize>) -> (usize, usize, Option<usize>) {
        let open: usize = self.column;
        match shape {
            Shape::Lambda => (2, hang.unwrap_or(open + 2), None),
            Shape::Form { head, indent } => (head, open + indent, (indent <= 2).then_some(open + 4)),
            Shape::Column => (1, open + 1, hang.filter(|_| items.len() == 1)),
            Shape::Fill => (1, open + 1, None),
            Shape::Call => match self.last_lambda(items) {
                Some(lambda) => {
                    let step: usize = if lambda.look.class == Class::Plain { 2 } else { 0 };
                    (items.len(), open, Some(hang.unwrap_or(open + step)))
                }
                None => match items.first() {
                    Some(Node { content: Content::Atom(_), width, .. }) if *width <= 12 => (2, open + width + 2, None),
                    _ => (1, open + 1, None),
                },
            },
        }
    }

    /// The lambda among a call's operands that has only atoms after it, if all before its body fit on the line.
    fn last_lambda<'n>(&self, items: &'n [Node]) -> Option<&'n Node> {
        let index: usize = items.iter().rposition(|item| matches!(item.content, Content::List(..)))?;
        let before: usize = items[..index].iter().map(|item| item.width + 1).sum();
        (index > 0 && self.column + 1 + before + items[index].opening()? <= self.width).then_some(&items[index])
    }
}
