//! R6RS's form of `define-record-type`, which makes up the names of its procedures, and has parents and protocols.
//!
//! A record is of the type of its oldest ancestor. Unless that is sealed it has one more field, its *extension*, which
//! holds `#f` or a record with the fields of the child type, and so on down. So no later pass knows of inheritance.
//!
//! `(define-record-type point (fields x)) (define-record-type spot (parent point) (fields colour))` =>
//!
//! ```text
//! (define (make-point x) (%record point x #f))
//! (define (make-spot x colour) (%record point x (%record spot colour #f)))
//! (define (spot? object) (%record? (if (%record? object point) (%record-ref object point 1) object) spot))
//! ```

use super::build::At;
use super::definitions::{Destination, Init, Item};
use super::forms::Form;
use super::names::{Ident, Meaning};
use super::syntax::{Kind, Syntax};
use super::{Expander, Fallible};
use crate::core::{Binding, Clause, Expr, Formals, Prim, Var};
use crate::diagnostic::Diagnostic;
use crate::reader::DatumKind;
use rustc_hash::FxHashMap;
use std::rc::Rc;

const CLAUSES: [&str; 7] = ["fields", "parent", "protocol", "sealed", "opaque", "nongenerative", "parent-rtd"];

const USAGE: &str = "write (define-record-type name (fields field (mutable field) ...) [(parent name)] [(protocol procedure)])\n\
    in place of a name, write (name constructor predicate) or (mutable field accessor modifier)";

/// Each type that this form has defined, by the variable that holds it.
pub type RecordTypes<'a> = FxHashMap<Var, Rc<RecordType<'a>>>;

pub struct RecordType<'a> {
    descriptor: Var,
    parent: Option<Rc<RecordType<'a>>>,
    /// The name of each field of its own.
    fields: Vec<Syntax<'a>>,
    /// The variable that holds the protocol.
    protocol: Option<Var>,
    sealed: bool,
}

impl<'a> RecordType<'a> {
    /// This type, its parent, and so on.
    fn lineage(&self) -> impl Iterator<Item = &RecordType<'a>> {
        std::iter::successors(Some(self), |kind| kind.parent.as_deref())
    }
}

struct Field<'a> {
    name: Syntax<'a>,
    accessor: Syntax<'a>,
    modifier: Option<Syntax<'a>>,
}

impl<'a> Expander<'a, '_> {
    /// R7RS's form has a predicate, which is no list, where this one has only clauses.
    pub fn is_r6rs_record_type(&self, form: Form<'a>) -> bool {
        let clauses = || form.whole.items().skip(2);
        let is_known = |clause: Syntax<'a>| self.head_spelling(clause).is_some_and(|head| CLAUSES.contains(&head));
        form.whole.length() == 2 || clauses().all(|clause| clause.pair().is_some()) && clauses().any(is_known)
    }

    pub fn define_r6rs_record_type(&mut self, form: Form<'a>, items: &mut Vec<Item<'a>>) -> Fallible<()> {
        let ([names], clauses) = self.at_least(form)?;
        let [name, constructor, predicate] = self.type_names(form, names)?;
        let clauses: FxHashMap<&str, Syntax> = self.record_clauses(form, clauses)?;
        let at: At = At(form.whole.span);

        let descriptor: Var = self.hidden_definition(&self.spelt(form, name)?, name)?;
        let init: Expr = at.primitive(Prim::RecordType, vec![self.constant(name)?]);
        if clauses.contains_key("nongenerative") && self.names.env.depth > 0 && !self.names.in_standard_module() {
            self.user_libraries.push(Binding { var: Some(descriptor), init });
        } else {
            items.push(Item { target: Destination::Define(descriptor), init: Init::Expanded(init) });
        }
        let mut protocol: Option<Var> = None;
        if let Some(clause) = clauses.get("protocol") {
            let var: Var = *protocol.insert(self.hidden_definition("protocol", clause)?);
            items.push(Item { target: Destination::Define(var), init: Init::Form(self.only_operand(clause)?) });
        }
        let specs = clauses.get("fields").into_iter().flat_map(|clause| clause.items().skip(1));
        let fields: Vec<Field> = specs.map(|spec| self.r6rs_field(form, name, spec)).collect::<Fallible<_>>()?;
        self.flag(clauses.get("opaque").copied())?;
        let kind: Rc<RecordType> = Rc::new(RecordType {
            descriptor,
            parent: clauses.get("parent").map(|clause| self.parent_type(clause)).transpose()?,
            fields: fields.iter().map(|field| field.name).collect(),
            protocol,
            sealed: self.flag(clauses.get("sealed").copied())?,
        });
        self.record_types.insert(descriptor, kind.clone());
        if constructor.ident() != name.ident() {
            self.define_as(form, name, Meaning::RecordType(descriptor))?;
        }

        let object: Var = self.temporary("object", predicate)?;
        let test: Expr = at.primitive(Prim::IsRecord, vec![self.own_part(&kind, object, name)?, at.var(descriptor)]);
        let mut procedures: Vec<(Syntax, Expr)> = vec![(predicate, at.lambda(vec![object], test))];
        for (index, field) in fields.iter().enumerate() {
            procedures.push((field.accessor, self.field_procedure(&kind, index, field.accessor, Prim::RecordRef)?));
            if let Some(modifier) = field.modifier {
                procedures.push((modifier, self.field_procedure(&kind, index, modifier, Prim::RecordSet)?));
            }
        }
        procedures.push((constructor, self.record_maker(&kind, at.boolean(false), constructor)?));
        for (name, procedure) in procedures {
            items.push(Item { target: self.define_variable(form, name)?, init: Init::Expanded(procedure) });
        }
        Ok(())
    }

    fn bad_record(&self, part: Syntax<'a>, problem: &str) -> Diagnostic {
        self.error(part, format!("malformed `define-record-type`: {problem}")).with_hint(USAGE)
    }

    fn spelt(&self, form: Form<'a>, name: Syntax<'a>) -> Fallible<Rc<str>> {
        Ok(self.names.name(self.identifier(form, name)?).clone())
    }

    /// An identifier that stands where `place` does.
    fn made_up(&mut self, spelling: &str, place: Syntax<'a>) -> Fallible<Syntax<'a>> {
        self.grow(1 + spelling.len() / crate::limits::BYTES_PER_DATUM, place)?;
        let ident: Ident = self.names.intern(spelling);
        Ok(self.forest.node(Kind::Identifier(ident), place.span, place.site))
    }

    /// The names of the type, its constructor and its predicate.
    fn type_names(&mut self, form: Form<'a>, names: Syntax<'a>) -> Fallible<[Syntax<'a>; 3]> {
        if let Some(name) = self.spelling(names).map(str::to_owned) {
            return Ok([
                names,
                self.made_up(&format!("make-{name}"), names)?,
                self.made_up(&format!("{name}?"), names)?,
            ]);
        }
        let given: Vec<Syntax> = if names.is_list() { self.list(form, names)? } else { Vec::new() };
        given.try_into().map_err(|_| self.bad_record(names, "expected a name, or a list of three"))
    }

    fn record_clauses(
        &mut self,
        form: Form<'a>,
        clauses: Vec<Syntax<'a>>,
    ) -> Fallible<FxHashMap<&'static str, Syntax<'a>>> {
        let mut found: FxHashMap<&str, Syntax> = FxHashMap::default();
        for clause in clauses {
            self.list(form, clause)?;
            let problem: &str = match CLAUSES.into_iter().find(|head| self.head_spelling(clause) == Some(head)) {
                None => "this is no clause of a record type",
                Some("parent-rtd") => "`parent-rtd` is not supported; name the parent with `parent`",
                Some(head) if found.insert(head, clause).is_some() => "there is already a clause of this kind",
                Some(_) => continue,
            };
            return Err(self.bad_record(clause, problem));
        }
        Ok(found)
    }

    fn only_operand(&self, clause: Syntax<'a>) -> Fallible<Syntax<'a>> {
        let operand: Option<Syntax> = clause.items().nth(1).filter(|_| clause.length() == 2);
        operand.ok_or_else(|| self.bad_record(clause, "this clause takes one operand"))
    }

    /// What a clause such as `(sealed #t)` says; false if there is none.
    fn flag(&self, clause: Option<Syntax<'a>>) -> Fallible<bool> {
        let Some(clause) = clause else { return Ok(false) };
        match self.only_operand(clause)?.kind {
            Kind::Literal(DatumKind::Boolean(value)) => Ok(*value),
            _ => Err(self.bad_record(clause, "this clause takes `#t` or `#f`")),
        }
    }

    fn parent_type(&self, clause: Syntax<'a>) -> Fallible<Rc<RecordType<'a>>> {
        let name: Syntax = self.only_operand(clause)?;
        let parent: Option<&Rc<RecordType>> = match name.ident().and_then(|ident| self.names.meaning(ident)) {
            Some(Meaning::RecordType(descriptor)) => self.record_types.get(&descriptor),
            _ => None,
        };
        match parent {
            Some(parent) if parent.sealed => Err(self.error(name, "this record type is sealed, so it has no children")),
            Some(parent) => Ok(parent.clone()),
            None => Err(self.error(name, "a parent must be a record type that R6RS's form has defined above")),
        }
    }

    fn r6rs_field(&mut self, form: Form<'a>, type_name: Syntax<'a>, spec: Syntax<'a>) -> Fallible<Field<'a>> {
        let parts: Vec<Syntax> = if spec.is_list() { self.list(form, spec)? } else { Vec::new() };
        let (name, is_mutable, given): (Syntax, bool, &[Syntax]) = match (self.head_spelling(spec), &parts[..]) {
            _ if spec.ident().is_some() => (spec, false, &[]),
            (Some("immutable"), [_, name, given @ ..]) if given.len() <= 1 => (name, false, given),
            (Some("mutable"), [_, name, given @ ..]) if matches!(given.len(), 0 | 2) => (name, true, given),
            _ => return Err(self.bad_record(spec, "this is not a field")),
        };
        if let [accessor, rest @ ..] = given {
            return Ok(Field { name, accessor, modifier: rest.first().copied() });
        }
        let accessor: String = format!("{}-{}", self.spelt(form, type_name)?, self.spelt(form, name)?);
        let modifier: Option<Syntax> =
            is_mutable.then(|| self.made_up(&format!("{accessor}-set!"), name)).transpose()?;
        Ok(Field { name, accessor: self.made_up(&accessor, name)?, modifier })
    }

    /// The record inside `object` that has the fields of `kind`. If there is none, it is something else.
    fn own_part(&mut self, kind: &RecordType<'a>, object: Var, who: Syntax<'a>) -> Fallible<Expr> {
        let at: At = At(who.span);
        let Some(parent) = &kind.parent else { return self.grow(8, who).map(|()| at.var(object)) };
        self.grow(24, who)?;
        let (outer, inner): (Var, Var) = (self.temporary("part", who)?, self.temporary("part", who)?);
        let is_of =
            |var: Var, kind: &RecordType| at.primitive(Prim::IsRecord, vec![at.var(var), at.var(kind.descriptor)]);
        let extension: Expr = at.primitive(
            Prim::RecordRef,
            vec![at.var(outer), at.var(parent.descriptor), at.index(parent.fields.len()), self.constant(who)?],
        );
        let checked: Expr =
            at.bind(vec![inner], vec![extension], at.branch(is_of(inner, kind), at.var(inner), at.var(object)));
        let parents: Expr = self.nested(who, |this| this.own_part(parent, object, who))?;
        Ok(at.bind(vec![outer], vec![parents], at.branch(is_of(outer, parent), checked, at.var(object))))
    }

    /// An accessor or a modifier.
    fn field_procedure(&mut self, kind: &RecordType<'a>, index: usize, name: Syntax<'a>, prim: Prim) -> Fallible<Expr> {
        let at: At = At(name.span);
        let mut parameters: Vec<Var> = vec![self.temporary("record", name)?];
        let mut operands: Vec<Expr> =
            vec![self.own_part(kind, parameters[0], name)?, at.var(kind.descriptor), at.index(index)];
        if prim == Prim::RecordSet {
            parameters.push(self.temporary("value", name)?);
            operands.push(at.var(parameters[1]));
        }
        operands.push(self.constant(name)?);
        Ok(at.lambda(parameters, at.primitive(prim, operands)))
    }

    fn field_variables(&mut self, kind: &RecordType<'a>) -> Fallible<Vec<Var>> {
        let variable = |field: &Syntax<'a>| {
            self.grow(2, field)?;
            let name: String = self.spelling(field).unwrap_or("field").to_owned();
            self.temporary(&name, field)
        };
        kind.fields.iter().map(variable).collect()
    }

    /// The constructor of `kind`, for records that have this extension.
    fn record_maker(&mut self, kind: &RecordType<'a>, extension: Expr, who: Syntax<'a>) -> Fallible<Expr> {
        let at: At = At(who.span);
        let own: Vec<Var> = self.field_variables(kind)?;
        let operands = std::iter::once(kind.descriptor).chain(own.iter().copied()).map(|var| at.var(var));
        let part: Expr = at.primitive(Prim::Record, operands.chain((!kind.sealed).then_some(extension)).collect());
        let plain: Expr = match &kind.parent {
            None => at.lambda(own, part),
            Some(parent) => {
                let parents: Expr = self.nested(who, |this| this.record_maker(parent, part, who))?;
                if kind.protocol.is_some() {
                    // The protocol is given a procedure that takes the parent's arguments, and then its own fields.
                    let arguments: Var = self.temporary("arguments", who)?;
                    let body: Expr = at.lambda(own, at.primitive(Prim::Apply, vec![parents, at.var(arguments)]));
                    at.procedure(vec![Clause {
                        formals: Formals { required: Vec::new(), rest: Some(arguments) },
                        body,
                    }])
                } else {
                    let mut inherited: Vec<Var> = Vec::new();
                    for ancestor in Vec::from_iter(parent.lineage()).into_iter().rev() {
                        inherited.extend(self.field_variables(ancestor)?);
                    }
                    let call: Expr = at.call(parents, inherited.iter().map(|&var| at.var(var)).collect());
                    at.lambda([inherited, own].concat(), call)
                }
            }
        };
        Ok(match kind.protocol {
            Some(protocol) => at.call(at.var(protocol), vec![plain]),
            None => plain,
        })
    }
}
