//! Constants, `quote` and `quasiquote`.
//!
//! `` `(a ,b) `` => `(list 'a b)`, and `` `(,@a ,b c) `` => `(append a (cons b '(c)))`.

use super::build::At;
use super::forms::Form;
use super::keywords::Keyword;
use super::syntax::{Kind, Node, Syntax};
use super::{Expander, Fallible};
use crate::core::{Expr, Prim};
use crate::limits::BYTES_PER_DATUM;
use crate::reader::{Datum, DatumKind};
use rustc_hash::FxHashMap;

/// The labels that one constant has so far.
type Labels<'a> = FxHashMap<*const Node<'a>, u32>;

/// An item of a quasiquoted list.
enum Piece {
    /// With the expression that builds it, unless it is constant.
    One(Option<Expr>),
    Spliced(Expr),
}

impl<'a> Expander<'a, '_> {
    pub fn quote(&mut self, form: Form<'a>) -> Fallible<Expr> {
        let [datum] = self.exactly(form)?;
        Ok(Expr { span: form.whole.span, ..self.constant(datum)? })
    }

    pub fn constant(&mut self, form: Syntax<'a>) -> Fallible<Expr> {
        Ok(At(form.span).datum(self.datum(form)?.kind))
    }

    /// `form` as data, with every renaming undone. Its labels are its own: it refers to none outside it.
    pub fn datum(&mut self, form: Syntax<'a>) -> Fallible<Datum> {
        self.strip(form, &mut Labels::default())
    }

    fn strip(&mut self, form: Syntax<'a>, labels: &mut Labels<'a>) -> Fallible<Datum> {
        self.grow(1, form)?;
        let has_identity: bool = matches!(
            form.kind,
            Kind::Pair { .. } | Kind::Vector(_) | Kind::Literal(DatumKind::String(_) | DatumKind::Bytevector(_))
        );
        let next: u32 = labels.len() as u32;
        let label: Option<u32> = (has_identity && form.labelled.get()).then(|| *labels.entry(form).or_insert(next));
        let kind: DatumKind = match label {
            None => self.nested(form, |this| this.strip_inside(form, labels))?,
            Some(earlier) if earlier < next => DatumKind::Reference(earlier),
            Some(label) => {
                let kind: DatumKind = self.nested(form, |this| this.strip_inside(form, labels))?;
                DatumKind::Labelled(label, Box::new(Datum { kind, span: form.span }))
            }
        };
        Ok(Datum { kind, span: form.span })
    }

    fn strip_inside(&mut self, form: Syntax<'a>, labels: &mut Labels<'a>) -> Fallible<DatumKind> {
        Ok(match form.kind {
            Kind::Identifier(ident) => {
                self.grow(self.names.name(ident).len() / (4 * BYTES_PER_DATUM), form)?;
                DatumKind::Symbol(self.names.name(ident).clone())
            }
            Kind::Literal(literal) => {
                self.grow(literal.weight() - 1, form)?;
                literal.clone()
            }
            Kind::Null | Kind::Pair { .. } => {
                // A labelled tail stays a datum of its own.
                let unlabelled = form.tails().skip(1).take_while(|tail| tail.pair().is_some() && !tail.labelled.get());
                let count: usize = form.length().min(1 + unlabelled.count());
                let items: Vec<Datum> = self.strip_items(form, count, labels)?;
                let tail: Syntax = form.after(count);
                DatumKind::List(items, if tail.is_null() { None } else { Some(Box::new(self.strip(tail, labels)?)) })
            }
            Kind::Vector(items) => DatumKind::Vector(self.strip_items(items, items.length(), labels)?),
            Kind::Cycle(target) => self.strip(target.get().copied().unwrap_or(form), labels)?.kind,
        })
    }

    fn strip_items(&mut self, list: Syntax<'a>, count: usize, labels: &mut Labels<'a>) -> Fallible<Vec<Datum>> {
        let mut items: Vec<Datum> = Vec::with_capacity(count);
        for item in list.items().take(count) {
            items.push(self.strip(item, labels)?);
        }
        Ok(items)
    }

    pub fn quasiquote(&mut self, form: Form<'a>) -> Fallible<Expr> {
        let [template] = self.exactly(form)?;
        let built: Option<Expr> = self.quasi(template, 1)?;
        Ok(Expr { span: form.whole.span, ..self.built_or_constant(built, template)? })
    }

    fn built_or_constant(&mut self, built: Option<Expr>, template: Syntax<'a>) -> Fallible<Expr> {
        built.map_or_else(|| self.constant(template), Ok)
    }

    /// The expression that builds `template`, which is inside `level` quasiquotes; `None` if it is constant.
    fn quasi(&mut self, template: Syntax<'a>, level: usize) -> Fallible<Option<Expr>> {
        self.step(1, template)?;
        self.nested(template, |this| match (this.quasi_keyword(template), template.kind) {
            (Some((Keyword::Unquote, operand)), _) if level == 1 => this.expression(operand).map(Some),
            (Some((keyword @ Keyword::UnquoteSplicing, _)), _) if level == 1 => {
                Err(this.malformed(Form { keyword, whole: template }, template, "there is no list to splice into"))
            }
            (Some((keyword, _)), _) => {
                this.quasi_list(template, if keyword == Keyword::Quasiquote { level + 1 } else { level - 1 }, false)
            }
            (None, Kind::Pair { .. }) => this.quasi_list(template, level, true),
            (None, Kind::Vector(items)) => {
                let Some(list) = this.quasi_list(items, level, false)? else { return Ok(None) };
                Ok(Some(At(template.span).call(this.base_procedure("list->vector", template)?, vec![list])))
            }
            (None, _) => Ok(None),
        })
    }

    /// With `dotted`, a tail such as that of `(a . ,b)` is taken for what it abbreviates.
    fn quasi_list(&mut self, list: Syntax<'a>, level: usize, dotted: bool) -> Fallible<Option<Expr>> {
        let mut pieces: Vec<Piece> = Vec::new();
        let mut tail: Syntax = list;
        while let Some((item, rest)) = tail.pair().filter(|_| !dotted || self.quasi_keyword(tail).is_none()) {
            pieces.push(match self.quasi_keyword(item) {
                Some((Keyword::UnquoteSplicing, operand)) if level == 1 => Piece::Spliced(self.expression(operand)?),
                _ => Piece::One(self.quasi(item, level)?),
            });
            tail = rest;
        }
        let built_tail: Option<Expr> = self.quasi(tail, level)?;
        if built_tail.is_none() {
            while pieces.pop_if(|piece| matches!(piece, Piece::One(None))).is_some() {}
            if pieces.is_empty() {
                return Ok(None);
            }
        }
        self.assemble(list, pieces, built_tail).map(Some)
    }

    /// Builds `list` from the pieces for its first items, and what builds the rest unless that is constant.
    fn assemble(&mut self, list: Syntax<'a>, pieces: Vec<Piece>, built_tail: Option<Expr>) -> Fallible<Expr> {
        let at: At = At(list.span);
        let tail: Syntax = list.after(pieces.len());
        self.grow(2 * pieces.len(), list)?;
        let mut parts: Vec<(bool, Expr)> = Vec::new();
        for (piece, item) in pieces.into_iter().zip(list.items()) {
            parts.push(match piece {
                Piece::One(built) => (false, self.built_or_constant(built, item)?),
                Piece::Spliced(list) => (true, list),
            });
        }
        let mut result: Expr = if !tail.is_null() {
            self.built_or_constant(built_tail, tail)?
        } else if let Some((_, last_list)) = parts.pop_if(|(spliced, _)| *spliced) {
            last_list
        } else {
            let run: usize = parts.iter().rposition(|(spliced, _)| *spliced).map_or(0, |last| last + 1);
            at.primitive(Prim::List, parts.drain(run..).map(|(_, item)| item).collect())
        };
        for (spliced, part) in parts.into_iter().rev() {
            result = match spliced {
                true => at.call(self.base_procedure("append", list)?, vec![part, result]),
                false => at.primitive(Prim::Cons, vec![part, result]),
            };
        }
        Ok(result)
    }

    /// The keyword and the operand, if `form` is a quasiquote or an unquote of either kind.
    fn quasi_keyword(&self, form: Syntax<'a>) -> Option<(Keyword, Syntax<'a>)> {
        let (head, rest) = form.pair().filter(|_| form.is_list() && form.length() == 2)?;
        let keywords: [Keyword; 3] = [Keyword::Unquote, Keyword::UnquoteSplicing, Keyword::Quasiquote];
        Some((keywords.into_iter().find(|keyword| self.is(head, *keyword))?, rest.pair()?.0))
    }
}
