//! Puts tokens together into data, on an explicit stack.

use super::datum::{Datum, DatumKind, Number};
use crate::deep::deep;
use crate::diagnostic::{Diagnostic, quoted};
use crate::limits;
use crate::span::{Sources, Span};
use num_traits::ToPrimitive;
use rustc_hash::FxHashSet;

/// A token that starts a datum and needs more to finish it.
#[derive(Clone, Copy, PartialEq)]
pub enum Opening {
    /// With the bracket that closes it.
    List(char),
    Vector,
    Bytevector,
    /// `'`, `` ` ``, `,` or `,@`, with the keyword that it stands for.
    Abbreviation(&'static str),
    Label(u32),
    Comment,
}

struct Frame {
    opening: Opening,
    span: Span,
    /// Where its items start in [`Builder::items`].
    first: usize,
    /// The dot of a dotted list, and where its tail goes in [`Builder::items`].
    dot: Option<(Span, usize)>,
}

pub struct Builder<'s> {
    sources: &'s Sources,
    frames: Vec<Frame>,
    /// The finished outermost data, then the items so far of each open list.
    items: Vec<Datum>,
    /// The labels so far in this outermost datum.
    labels: FxHashSet<u32>,
    /// How many data the program has so far.
    count: &'s mut usize,
}

impl<'s> Builder<'s> {
    pub fn new(sources: &'s Sources, count: &'s mut usize) -> Builder<'s> {
        Builder { sources, frames: Vec::new(), items: Vec::new(), labels: FxHashSet::default(), count }
    }

    pub fn open(&mut self, opening: Opening, span: Span) -> Result<(), Diagnostic> {
        if self.frames.len() >= limits::NESTING {
            return Err(limits::exceeded(span, "this is nested too deeply", limits::NESTING, "levels"));
        }
        if let Opening::Label(label) = opening {
            self.labels.insert(label);
        }
        self.frames.push(Frame { opening, span, first: self.items.len(), dot: None });
        Ok(())
    }

    pub fn dot(&mut self, span: Span) -> Result<(), Diagnostic> {
        match self.frames.last_mut() {
            Some(Frame { opening: Opening::List(_), first, dot: dot @ None, .. }) if self.items.len() > *first => {
                *dot = Some((span, self.items.len()));
                Ok(())
            }
            _ => Err(misplaced_dot(span)),
        }
    }

    pub fn reference(&mut self, label: u32, span: Span) -> Result<(), Diagnostic> {
        let mut labels_here = self.frames.iter().rev().map_while(|frame| match frame.opening {
            Opening::Label(label) => Some(label),
            _ => None,
        });
        if labels_here.any(|own| own == label) {
            return Err(Diagnostic::error(span, format!("the label `#{label}=` labels only itself")));
        }
        if !self.labels.contains(&label) {
            return Err(Diagnostic::error(span, format!("`#{label}#` refers to no label"))
                .with_hint(format!("`#{label}=` must come before it, in the same outermost datum")));
        }
        self.add(DatumKind::Reference(label), span)
    }

    pub fn close(&mut self, bracket: char, end: Span) -> Result<(), Diagnostic> {
        let Some(frame) = self.frames.pop() else {
            let error: Diagnostic = Diagnostic::error(end, format!("this `{bracket}` closes nothing"));
            return Err(match self.items.last() {
                Some(last) => error.with_related(last.span, "the form that starts here is already complete"),
                None => error,
            });
        };
        let expected: char = frame.closer().ok_or_else(|| self.nothing_follows(&frame))?;
        if bracket != expected {
            return Err(Diagnostic::error(end, format!("expected `{expected}`, found `{bracket}`"))
                .with_related(frame.span, "to close this"));
        }
        let tail: Option<Datum> = match frame.dot {
            Some((_, at)) if self.items.len() == at + 1 => self.items.pop(),
            Some((dot, _)) => return Err(misplaced_dot(dot)),
            None => None,
        };
        let items: Vec<Datum> = self.items.drain(frame.first..).collect();
        let kind: DatumKind = match frame.opening {
            Opening::Vector => DatumKind::Vector(items),
            Opening::Bytevector => DatumKind::Bytevector(items.iter().map(byte).collect::<Result<_, _>>()?),
            _ => DatumKind::List(items, tail.map(Box::new)),
        };
        self.add(kind, frame.span.to(end))
    }

    /// Hands a finished datum to what is waiting for one.
    pub fn add(&mut self, kind: DatumKind, span: Span) -> Result<(), Diagnostic> {
        *self.count += kind.weight();
        let mut datum: Option<Datum> = Some(Datum { kind, span });
        while let Some(inner) = datum.take() {
            let Some(frame) = self.frames.pop_if(|frame| frame.closer().is_none()) else {
                self.items.push(inner);
                break;
            };
            let span: Span = frame.span.to(inner.span);
            datum = match frame.opening {
                Opening::Abbreviation(keyword) => {
                    *self.count += 2;
                    let keyword = Datum { kind: DatumKind::Symbol(keyword.into()), span: frame.span };
                    Some(Datum { kind: DatumKind::List(vec![keyword, inner], None), span })
                }
                Opening::Label(label) => {
                    *self.count += 1;
                    Some(Datum { kind: DatumKind::Labelled(label, Box::new(inner)), span })
                }
                _ => {
                    self.forget_labels(&inner);
                    None
                }
            };
        }
        if self.frames.is_empty() && !self.labels.is_empty() {
            self.labels = FxHashSet::default();
        }
        if *self.count > limits::DATA {
            return Err(limits::exceeded(span, "the program is too long", limits::DATA, "atoms and lists"));
        }
        Ok(())
    }

    /// A label in a datum comment is not there to refer to.
    fn forget_labels(&mut self, comment: &Datum) {
        if let DatumKind::Labelled(label, _) = comment.kind {
            self.labels.remove(&label);
        }
        deep(|| inner_data(comment).for_each(|inner| self.forget_labels(inner)));
    }

    pub fn finish(self) -> Result<Vec<Datum>, Diagnostic> {
        let Some(innermost) = self.frames.last() else { return Ok(self.items) };
        let closer: char = innermost.closer().ok_or_else(|| self.nothing_follows(innermost))?;
        let opener: String = quoted(self.sources.text(innermost.span));
        let mut error: Diagnostic = Diagnostic::error(innermost.span, format!("this {opener} is never closed"));
        let missing: usize = self.frames.iter().filter(|frame| frame.closer().is_some()).count();
        if missing > 1 {
            error = error.with_related(self.frames[0].span, "nor is the form around it");
        }
        if let Some((list, item)) = self.outdented(innermost.span, &self.items[innermost.first..]) {
            if list.start != innermost.span.start {
                error = error.with_related(list.part(0, 1), "by the indentation, this is the one left open");
            }
            error = error.with_related(item, format!("a `{closer}` is probably missing before this line"));
        }
        Err(error.with_hint(match missing {
            1 => format!("the file ends with one `{closer}` missing"),
            _ => format!("the file ends with {missing} closing brackets missing"),
        }))
    }

    /// The first item, at any depth, that starts a line no further right than its list does; and that list.
    fn outdented(&self, list: Span, items: &[Datum]) -> Option<(Span, Span)> {
        let column: usize = self.sources.line_before(list).len();
        items.iter().find_map(|item| {
            let before: &str = self.sources.line_before(item.span);
            if before.len() <= column && before.bytes().all(|byte| byte == b' ') {
                return Some((list, item.span));
            }
            let DatumKind::List(inner, _) = &item.kind else { return None };
            deep(|| self.outdented(item.span, inner))
        })
    }

    fn nothing_follows(&self, frame: &Frame) -> Diagnostic {
        Diagnostic::error(frame.span, format!("{} must be followed by a datum", quoted(self.sources.text(frame.span))))
    }
}

impl Frame {
    /// The bracket that ends it, unless the next datum does.
    fn closer(&self) -> Option<char> {
        match self.opening {
            Opening::List(closer) => Some(closer),
            Opening::Vector | Opening::Bytevector => Some(')'),
            Opening::Abbreviation(_) | Opening::Label(_) | Opening::Comment => None,
        }
    }
}

fn inner_data(datum: &Datum) -> impl Iterator<Item = &Datum> {
    let (items, last): (&[Datum], Option<&Datum>) = match &datum.kind {
        DatumKind::List(items, tail) => (items, tail.as_deref()),
        DatumKind::Vector(items) => (items, None),
        DatumKind::Labelled(_, inner) => (&[], Some(inner)),
        _ => (&[], None),
    };
    items.iter().chain(last)
}

fn misplaced_dot(span: Span) -> Diagnostic {
    Diagnostic::error(span, "this dot is out of place")
        .with_hint("a dot goes before the last of two or more items of a list, as in `(a b . c)`")
}

fn byte(item: &Datum) -> Result<u8, Diagnostic> {
    match &item.kind {
        DatumKind::Number(Number::Integer(integer)) => integer.to_u8(),
        _ => None,
    }
    .ok_or_else(|| Diagnostic::error(item.span, "a bytevector holds only integers from 0 to 255"))
}
