//! Conditionals, type tests and equivalence.

use super::block::pattern;
use super::reps::{self, Operand, Value, matches};
use super::{Lowering, Site};
use crate::analysis::flow::{Shape, Sort};
use crate::core::Prim;
use crate::core::types::Types as T;
use crate::ml::build::{app, case, con_pattern, if_else, infix, int, name};
use crate::ml::{Expr, Name, Op, Pattern};
use crate::reader::DatumKind;
use crate::represent::Rep;
use crate::term::{Kind, Term};

/// The types that one constructor builds whatever the program, and its number of fields.
const CONSTRUCTORS: [(T, &str, usize); 13] = [
    (T::NULL, "Null", 0),
    (T::FALSE, "SFalse", 0),
    (T::TRUE, "STrue", 0),
    (T::UNSPECIFIED, "Unspecified", 0),
    (T::EOF, "Eof", 0),
    (T::INT, "Int", 1),
    (T::REAL, "Real", 1),
    (T::CHAR, "Char", 1),
    (T::SYMBOL, "Symbol", 2),
    (T::STRING, "String", 2),
    (T::BYTEVECTOR, "Bytevector", 1),
    (T::RATIO, "Ratio", 2),
    (T::COMPLEX, "Complex", 2),
];

/// The types of which `equal?` is `eqv?`, and whose values are told apart by a tag and a number.
const SIMPLE: T = T::NULL.or(T::BOOLEAN).or(T::UNSPECIFIED).or(T::EOF).or(T::INT).or(T::CHAR).or(T::SYMBOL);

/// A test that one `case` can make: true for these constructors if `wanted`, and otherwise for all others.
struct TagTest {
    constructors: Vec<(Name, usize)>,
    wanted: bool,
}

impl Lowering<'_> {
    /// The constructors, with their numbers of fields, of the boxed values of `shape` that have one of `types`.
    fn constructors(&self, shape: Shape, types: T) -> Option<Vec<(Name, usize)>> {
        let (types, forms) = (shape.types & types, self.forms());
        let fixed = CONSTRUCTORS.iter().filter(|(built, ..)| types.meets(*built));
        let mut found: Vec<(Name, usize)> =
            fixed.map(|&(_, constructor, fields)| (name(constructor), fields)).collect();
        for sort in [Sort::Pair, Sort::Vector].into_iter().filter(|sort| types.meets(sort.types())) {
            if let Some(id) = forms.structures.among(shape, sort) {
                found.push(self.outer_constructor(id));
            } else if sort == Sort::Pair {
                found.push((name(forms.layouts.pair(shape).constructor()), 2));
                found.extend((!forms.layouts.is_uniform(shape)).then(|| (name("Pair"), 2)));
            } else {
                found.push((self.box_constructor(Rep::Array(forms.elements(shape)))?, 1));
            }
        }
        types.within(T::DATUM | T::UNSPECIFIED | T::EOF).then_some(found)
    }

    /// The ways to make the test of `site`, the one that names fewest constructors first.
    fn tag_tests(&mut self, site: &Site) -> Vec<TagTest> {
        let (Some((always, sometimes)), operand) = (site.prim.tested(), &site.operands[0]) else {
            return vec![];
        };
        if operand.rep != Rep::Boxed {
            return vec![];
        }
        if site.prim == Prim::IsRecord {
            let record = self.forms().structures.of_record_type(&site.terms()[1]).map(|id| self.outer_constructor(id));
            return record.map(|record| TagTest { constructors: vec![record], wanted: true }).into_iter().collect();
        }
        let sides = [(always, true), (T::ANY - always, false)]
            .into_iter()
            .filter(|_| (operand.types() & sometimes).within(always));
        let test = |(types, wanted): (T, bool)| {
            Some(TagTest { constructors: self.constructors(operand.shape, types)?, wanted })
        };
        let mut tests: Vec<TagTest> = sides.filter_map(test).collect();
        tests.sort_by_key(|test| {
            (test.constructors.len(), test.constructors.iter().map(|(_, fields)| fields).sum::<usize>())
        });
        tests
    }

    /// A test of one constructor, and its subject, that binds the fields for the arm that uses them.
    fn opening_test(&mut self, site: &Site) -> Option<(Expr, TagTest)> {
        let (operand, is_null) = (&site.operands[0], site.prim == Prim::IsNull);
        let is_list_test = site.prim == Prim::IsPair || is_null && operand.types().within(T::LIST);
        let is_general = self.forms().structures.among(operand.shape, Sort::Pair).is_none();
        if is_list_test && is_general && operand.rep == Rep::Boxed && operand.types().meets(T::PAIR) {
            let accesses = site.terms()[0].as_var().map_or(0, |var| site.facts.demands.accesses(var));
            let constructor = name(site.facts.forms.layouts.pair(operand.shape).constructor());
            let test = TagTest { constructors: vec![(constructor, 2)], wanted: !is_null };
            let pays = accesses > u32::from(is_null && !site.facts.forms.layouts.is_uniform(operand.shape));
            return pays.then(|| (self.in_layout(operand.atom.clone(), operand.shape, site.facts), test));
        }
        let binds = |test: &TagTest| test.wanted && matches!(test.constructors[..], [(_, 1..)]);
        Some((operand.atom.clone(), self.tag_tests(site).into_iter().find(binds)?))
    }

    pub(super) fn branch(&mut self, test: &Term, yes: &Term, no: &Term, want: Rep) -> Expr {
        let test = self.bindings(test);
        let arm = |this: &mut Self, arm: &Term| this.block(|this| this.expr(arm, want));
        let condition = match (&test.kind, self.facts()) {
            (Kind::PrimCall(prim, operands), Some(facts)) if prim.tested().is_some() && *prim != Prim::Not => {
                let site = self.site(test, *prim, operands, facts);
                if let Some((_, types)) = self.data_test(&site)
                    && let Some(matched) = self.branch_on_data(&site.operands[0], types, [yes, no], want)
                {
                    return matched;
                }
                if let Some((subject, TagTest { constructors, wanted })) = self.opening_test(&site) {
                    let (key, (constructor, count)) = (&site.operands[0].atom, &constructors[0]);
                    let (matched, other) = if wanted { (yes, no) } else { (no, yes) };
                    let fields = self.field_names(key, constructor, *count);
                    let matched = self.block(|this| {
                        this.learn(key, constructor, &fields);
                        this.expr(matched, want)
                    });
                    return case(
                        subject,
                        vec![(pattern(constructor, &fields), matched), (Pattern::Wildcard, arm(self, other))],
                    );
                }
                self.inline(&site).expr
            }
            (Kind::PrimCall(Prim::HasValues, operands), Some(_)) if operands[1].as_position() != 1 => {
                let (subject, constructor) = (self.boxed_atom(&operands[0]), name("Values"));
                let items = self.field_names(&subject, &constructor, operands[1].as_position());
                let matched = self.block(|this| {
                    this.learn(&subject, &constructor, &items);
                    this.expr(yes, want)
                });
                let several = con_pattern("Values", vec![Pattern::List(items.into_iter().map(Pattern::Var).collect())]);
                return case(subject, vec![(several, matched), (Pattern::Wildcard, arm(self, no))]);
            }
            (Kind::Var(_), Some(_)) => {
                let operand: Operand = self.operand(test);
                if let Some(matched) = self.branch_on_data(&operand, T::ANY - T::FALSE, [yes, no], want) {
                    return matched;
                }
                self.convert(operand.value(), Rep::Truth)
            }
            _ => self.expr(test, Rep::Truth),
        };
        match (arm(self, yes), arm(self, no)) {
            (Expr::Bool(true), Expr::Bool(false)) => condition,
            (Expr::Bool(true), no) => infix(Op::OrElse, condition, no),
            (yes, Expr::Bool(false)) => infix(Op::AndAlso, condition, yes),
            (yes, no) => if_else(condition, yes, no),
        }
    }

    /// A call whose result the flow analysis knows, or a type test.
    pub(super) fn predicate(&mut self, site: &Site) -> Option<Value> {
        let test = match site.facts.flow.types(site.term) {
            known @ (T::TRUE | T::FALSE) if !site.prim.can_fail() => Expr::Bool(known == T::TRUE),
            _ if site.prim.tested().is_none() => return None,
            _ if let Some((id, types)) = self.data_test(site) => {
                self.has_types(site.operands[0].atom.clone(), id, types)
            }
            _ => {
                let TagTest { constructors, wanted } = self.tag_tests(site).into_iter().next()?;
                let any =
                    |(constructor, count): (Name, usize)| Pattern::Con(constructor, vec![Pattern::Wildcard; count]);
                matches(site.operands[0].atom.clone(), constructors.into_iter().map(any).collect(), wanted)
            }
        };
        Some(Value::new(test, Rep::Bool))
    }

    pub(super) fn equivalence(&mut self, site: &Site) -> Option<Expr> {
        let terms = site.terms();
        let [left, right] = &site.operands[..] else { return None };
        for (constant, other) in [(&terms[1], left), (&terms[0], right)] {
            let (types, pattern) = match constant.as_datum() {
                Some(DatumKind::List(items, _)) if items.is_empty() => (T::NULL, "Null"),
                Some(DatumKind::Boolean(true)) => (T::TRUE, "STrue"),
                Some(DatumKind::Boolean(false)) => (T::FALSE, "SFalse"),
                _ => continue,
            };
            return Some(match other.rep {
                Rep::Data(id) => self.has_types(other.atom.clone(), id, types),
                _ => matches(self.boxed(other.value()), vec![con_pattern(pattern, vec![])], true),
            });
        }
        if let Rep::Data(id) = left.rep
            && right.rep == left.rep
            && (site.prim != Prim::Equal || self.forms().structures[id].sort == Sort::Record)
        {
            return Some(app(Expr::Var(self.datatype(id).same), vec![left.atom.clone(), right.atom.clone()]));
        }
        let shared = left.types() & right.types();
        if let Some(same) = self.same_structure(site, left, right) {
            return Some(same);
        }
        let (types, constructor, count) = [(T::SYMBOL, "Symbol", 2), (T::INT, "Int", 1), (T::CHAR, "Char", 1)]
            .into_iter()
            .find(|(types, ..)| shared.meets(*types))
            .filter(|_| site.prim != Prim::Equal || shared.within(SIMPLE))?;
        let otherwise = if shared.within(types) { Expr::Bool(false) } else { self.general(site).expr };
        let mut tests = vec![];
        let mut number = |this: &mut Self, operand: &Operand, term: &Term| match term.as_datum() {
            Some(DatumKind::Symbol(text)) => int(this.context.symbol_id(text)),
            _ => this.speculate(operand, &name(constructor), count, &mut tests),
        };
        let same = infix(Op::Equal, number(self, left, &terms[0]), number(self, right, &terms[1]));
        // Once the first is known to be of this type, the second has to be too.
        let mut fallbacks = [otherwise, Expr::Bool(false)].into_iter().take(tests.len()).rev();
        Some(tests.into_iter().rfold(same, |matched, (subject, pattern)| {
            case(subject, vec![(pattern, matched), (Pattern::Wildcard, fallbacks.next().unwrap_or(Expr::Bool(false)))])
        }))
    }

    /// `eq?` of two values that may both be objects of one structure in `value`, which is the likely case.
    fn same_structure(&mut self, site: &Site, left: &Operand, right: &Operand) -> Option<Expr> {
        let structures = &self.forms().structures;
        let shared = |sort: Sort| {
            structures.among(left.shape, sort).filter(|&id| structures.among(right.shape, sort) == Some(id))
        };
        let id = shared(Sort::Record).or_else(|| shared(Sort::Vector)).filter(|&id| self.names(id).datatype.is_none());
        let (id, other) = (id.filter(|_| site.prim != Prim::Equal)?, self.boxed(right.value()));
        let arms = vec![self.identity_arm(id, other)?, (Pattern::Wildcard, self.general(site).expr)];
        Some(case(self.boxed(left.value()), arms))
    }

    /// The first field of `operand`, supposing that `constructor` built it. What has to match for that is
    /// added to `tests`.
    pub(super) fn speculate(
        &mut self,
        operand: &Operand,
        constructor: &Name,
        count: usize,
        tests: &mut Vec<(Expr, Pattern)>,
    ) -> Expr {
        if reps::constructor(operand.rep) == Some(&constructor.text) {
            return operand.atom.clone();
        }
        if let Some(mut fields) = self.opened(&operand.atom, constructor) {
            return fields.remove(0);
        }
        let field = self.field_names(&operand.atom, constructor, 1).remove(0);
        let mut fields = vec![Pattern::Wildcard; count];
        fields[0] = Pattern::Var(field.clone());
        tests.push((self.boxed(operand.value()), Pattern::Con(constructor.clone(), fields)));
        Expr::Var(field)
    }
}
