//! Lays out S-expressions in lines. A chain of continuations reads down the page, and does not drift right:
//!
//! ```text
//! (f 1 (lambda (t1)
//! (g t1 (lambda (t2)
//! (k (+ t1 t2))))))
//! ```

use super::code::{Class, Code, Look, Piece};
use super::sketch::clipped;
use crate::core::Var;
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
    /// A λ and its parameters, and its body, which may hang as that of a lambda does.
    Abstraction,
    /// Each item under the one before.
    Column,
    /// As many on each line as fit.
    Fill,
}

#[derive(Debug)]
pub enum Content {
    Atom(String),
    List { brackets: (&'static str, &'static str), shape: Shape, items: Vec<Node> },
}

#[derive(Debug)]
pub struct Node {
    pub content: Content,
    pub look: Look,
    /// The variable that it names.
    pub var: Option<Var>,
    /// Its width on one line.
    width: usize,
}

impl Node {
    pub fn atom(text: impl Into<String>, look: Look) -> Node {
        let text: String = text.into();
        Node { width: text.width(), content: Content::Atom(text), look, var: None }
    }

    pub fn list(shape: Shape, items: Vec<Node>, look: Look) -> Node {
        Node::between(("(", ")"), shape, items, look)
    }

    pub fn between(brackets: (&'static str, &'static str), shape: Shape, items: Vec<Node>, look: Look) -> Node {
        let inside: usize = items.len().saturating_sub(1) + items.iter().map(|item| item.width).sum::<usize>();
        let width: usize = brackets.0.width() + inside + brackets.1.width();
        Node { content: Content::List { brackets, shape, items }, look, var: None, width }
    }

    /// In round brackets, if it is a list that has none.
    pub fn bracketed(self) -> Node {
        match self.content {
            Content::List { brackets: ("", ""), shape, items } => Node::list(shape, items, self.look),
            _ => self,
        }
    }

    /// That of an atom; a list has none.
    pub fn text(&self) -> &str {
        if let Content::Atom(text) = &self.content { text } else { "" }
    }

    /// On one line, with as many levels as fit in `width`, and with `value` in place of the variables that it knows.
    pub fn abridged(&self, width: usize, value: &dyn Fn(Var) -> Option<String>) -> String {
        let attempt = |levels: usize, width: usize| {
            let mut text = String::new();
            self.write(levels, width, value, &mut text).then_some(text)
        };
        let fitting = (2..=MOST_LEVELS).rev().find_map(|levels| Some((levels, attempt(levels, width)?)));
        match fitting {
            Some((levels, text)) if levels == MOST_LEVELS || text.width() >= width / 2 => text,
            // The start of one more level says more than a text that is mostly dots.
            _ => clipped(&attempt(fitting.map_or(2, |(levels, _)| levels + 1), usize::MAX).unwrap_or_default(), width),
        }
    }

    /// Gives up, with `false`, as soon as the text is too wide.
    fn write(&self, levels: usize, width: usize, value: &dyn Fn(Var) -> Option<String>, text: &mut String) -> bool {
        match &self.content {
            Content::Atom(own) => *text += &self.var.and_then(value).unwrap_or_else(|| clipped(own, 40)),
            Content::List { shape, .. } if levels == 0 && *shape != Shape::Fill => text.push('…'),
            Content::List { brackets, items, .. } => {
                *text += brackets.0;
                for (index, item) in items.iter().enumerate().take(MOST_ITEMS) {
                    *text += if index > 0 { " " } else { "" };
                    if !item.write(levels.saturating_sub(1), width, value, text) {
                        return false;
                    }
                }
                *text += if items.len() > MOST_ITEMS { " …" } else { "" };
                *text += brackets.1;
            }
        }
        text.width() <= width
    }

    /// Gives the brackets of a form, and its keyword, another class.
    pub fn recolour(&mut self, class: Class) {
        self.look.class = class;
        if let Content::List { shape: Shape::Lambda | Shape::Form { .. }, items, .. } = &mut self.content {
            items[0].look.class = class;
        }
    }

    /// The width of `(lambda (x ...)`, if this is a lambda.
    fn opening(&self) -> Option<usize> {
        match &self.content {
            Content::List { shape: Shape::Lambda, items, .. } => Some(2 + items[0].width + items[1].width),
            Content::List { shape: Shape::Abstraction, items, .. } => Some(1 + items[0].width),
            _ => None,
        }
    }
}

/// In a text that is abridged: the most levels, and the most items of a list.
const MOST_LEVELS: usize = 10;
const MOST_ITEMS: usize = 8;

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
            Content::List { brackets, shape, items } => {
                let open: usize = self.column;
                let fits: bool = open + node.width + closers.min(MOST_CLOSERS) <= self.width;
                let (head, indent, hang) =
                    if fits { (items.len(), 0, None) } else { self.plan(*shape, brackets.0.width(), items, hang) };
                self.write(brackets.0, node.look);
                for (index, item) in items.iter().enumerate() {
                    let fills: bool = *shape == Shape::Fill && self.column + item.width + 2 <= self.width;
                    match index {
                        0 => {}
                        _ if index < head || fills => self.write(" ", Look { class: Class::Plain, ..node.look }),
                        _ => self.new_line(indent),
                    }
                    let closers: usize = if index + 1 == items.len() { closers + 1 } else { 0 };
                    let chained =
                        (*shape == Shape::Call && item.look.class != Class::Plain).then_some(open + brackets.0.width());
                    deep(|| self.put(item, closers, if index < head { hang } else { chained }));
                }
                self.write(brackets.1, node.look);
            }
        }
        self.focus = outer_focus;
    }

    /// For a list that must break: how many items stay on its first line, the indentation of the others, and
    /// that of the body of a lambda among the first.
    fn plan(&self, shape: Shape, bracket: usize, items: &[Node], hang: Option<usize>) -> (usize, usize, Option<usize>) {
        let open: usize = self.column;
        match shape {
            Shape::Lambda => (2, hang.unwrap_or(open + 2), None),
            Shape::Abstraction => (1, hang.unwrap_or(open + 2), None),
            Shape::Form { head, indent } => (head, open + indent, (indent <= 2).then_some(open + 4)),
            Shape::Column => (1, open + bracket, hang.filter(|_| items.len() == 1)),
            Shape::Fill => (1, open + bracket.max(1), None),
            Shape::Call => match self.last_lambda(items) {
                Some(lambda) => {
                    let step: usize = if lambda.look.class == Class::Plain { 2 } else { 0 };
                    (items.len(), open, Some(hang.unwrap_or(open + step)))
                }
                None => match items.first() {
                    Some(Node { content: Content::Atom(_), width, .. }) if *width <= 12 => {
                        (2, open + bracket + width + 1, None)
                    }
                    _ => (1, open + 1, None),
                },
            },
        }
    }

    /// The lambda among a call's operands that has only atoms after it, if all before its body fit on the line.
    fn last_lambda<'n>(&self, items: &'n [Node]) -> Option<&'n Node> {
        let index: usize = items.iter().rposition(|item| matches!(item.content, Content::List { .. }))?;
        let before: usize = items[..index].iter().map(|item| item.width + 1).sum();
        (index > 0 && self.column + 1 + before + items[index].opening()? <= self.width).then_some(&items[index])
    }
}
