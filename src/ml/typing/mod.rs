//! Infers the types of a linked program, by CakeML's rules: only top-level declarations are polymorphic.
//!
//! Debug builds check every program with it. It also tells the printer of Standard ML which integer literals need
//! an annotation, and the reshaping pass what types to give its refs.

mod unify;

use super::platform::Native;
use super::{Decl, Expr, Function, Linked, Name, Op, Pattern, Type, build, platform, syntax};
use crate::deep::deep;
use num_bigint::BigInt;
use rustc_hash::{FxHashMap, FxHashSet};
use unify::{TUPLE, Term, Terms};

/// The type errors of a program.
pub fn errors(linked: &Linked) -> Vec<String> {
    Inference::default().program(linked).errors
}

/// The addresses of the integer literals that Standard ML might give the bounded type `Int.int`.
pub fn loose_literals(linked: &Linked) -> FxHashSet<*const BigInt> {
    Inference { distrusts_local_values: true, ..Inference::default() }.program(linked).loose
}

/// The type of each local variable, by its id, if that type has no parts.
pub fn simple_local_types(linked: &Linked) -> FxHashMap<u32, Type> {
    let Inference { locals, mut terms, .. } = Inference::default().program(linked);
    let mut simple = |term: Term| terms.spell_out(term, &mut 1).filter(|_| !terms.is_unknown(term));
    locals.into_iter().filter_map(|(id, term)| Some((id, simple(term)?))).collect()
}

/// The one type at which the program uses each of these top-level functions, unless it needs several for any.
pub fn monomorphic_types(linked: &Linked, functions: &FxHashSet<Name>) -> Option<FxHashMap<Name, Type>> {
    const LARGEST: usize = 2000;
    let mut inference: Inference = Inference { monomorphic: functions.clone(), ..Inference::default() }.program(linked);
    let typed =
        |name: &Name| Some((name.clone(), inference.terms.spell_out(inference.globals[name], &mut { LARGEST })?));
    functions.iter().map(typed).collect::<Option<_>>().filter(|_| inference.errors.is_empty())
}

#[derive(Default)]
struct Inference<'a> {
    terms: Terms,
    /// Variables and constructors, the latter as curried functions.
    globals: FxHashMap<Name, Term>,
    locals: FxHashMap<u32, Term>,
    /// The top-level variables whose declaration is being checked.
    recursive: FxHashSet<&'a Name>,
    monomorphic: FxHashSet<Name>,
    /// Standard ML generalises a local function, so one use of it says nothing about another.
    distrusts_local_values: bool,
    soft_floats: bool,
    /// The integer literals of the current top-level declaration.
    literals: Vec<(&'a BigInt, Term)>,
    loose: FxHashSet<*const BigInt>,
    /// What is wrong in the current top-level declaration.
    complaint: Option<String>,
    errors: Vec<String>,
}

impl<'a> Inference<'a> {
    fn program(mut self, linked: &'a Linked) -> Inference<'a> {
        self.soft_floats = linked.soft_floats;
        self.declare_built_in(linked);
        for decl in linked.types.iter().map(|item| &item.decl) {
            let owners: Vec<&str> = match decl {
                Decl::Datatype(group) => {
                    group.iter().flat_map(|each| vec![&*each.name; each.constructors.len()]).collect()
                }
                _ => vec!["exn"],
            };
            for (constructor, owner) in decl.constructors().into_iter().zip(owners) {
                let fields: Vec<Term> = constructor.fields.iter().map(|field| self.term(field, None)).collect();
                let result: Term = self.named(owner);
                self.globals.insert(constructor.name.clone(), self.terms.arrows(&fields, result));
            }
        }
        linked.values.iter().for_each(|item| self.top_level(&item.decl));
        let (first, unit): (Term, Term) = (self.terms.count(), self.named(TUPLE));
        self.expect(&linked.main, unit);
        self.settle(first);
        self.report("the main expression");
        self
    }

    fn declare_built_in(&mut self, linked: &Linked) {
        let others = [
            ("SOME", "a -> a option"),
            ("NONE", "a option"),
            (platform::UNESCAPE, "string -> string"),
            (platform::LAUNCHER_TEXT, "int -> int -> string"),
            (platform::INT_OF_DIGITS, "string -> int"),
            (platform::OPAQUE, "a -> a"),
        ];
        let exceptions = ["Bind", "Chr", "Div", "Subscript"].map(|name| (name, "exn"));
        let natives =
            linked.platform.iter().filter_map(|name| Some((&**name, Native::named(&build::name(name))?.signature())));
        for (name, signature) in natives.chain(others).chain(exceptions) {
            let variable: Term = self.terms.unknown();
            let term: Term = self.term(&syntax::parse_type(signature), Some(variable));
            self.globals.insert(build::name(name), term);
        }
    }

    fn named(&mut self, name: &str) -> Term {
        self.terms.apply(name, &[])
    }

    /// In the signature of a built-in name, the type `a` is `variable`.
    fn term(&mut self, of: &Type, variable: Option<Term>) -> Term {
        let (name, parts): (&str, Vec<&Type>) = match (of, variable) {
            (Type::Named(name, _), Some(variable)) if &**name == "a" => return variable,
            (Type::Named(name, _), _) if &**name == "unit" => (TUPLE, vec![]),
            (Type::Named(name, _), _) if &**name == "real" && self.soft_floats => ("int", vec![]),
            (Type::Named(name, args), _) => (name, args.iter().collect()),
            (Type::Tuple(parts), _) => (TUPLE, parts.iter().collect()),
            (Type::Function(from, to), _) => (unify::ARROW, vec![from, to]),
        };
        let args: Vec<Term> = deep(|| parts.into_iter().map(|part| self.term(part, variable)).collect());
        self.terms.apply(name, &args)
    }

    fn top_level(&mut self, decl: &'a Decl) {
        let first: Term = self.terms.count();
        let mut names: Vec<&Name> = Vec::new();
        decl.variables(&mut |name| names.push(name));
        self.recursive.extend(&names);
        self.decl(decl);
        self.recursive.clear();
        self.settle(first);
        let is_restricted: bool = matches!(decl, Decl::Val(_, _, value) if !value.is_value());
        for &name in &names {
            if is_restricted && self.terms.fix(self.globals[name]) {
                self.complaint.get_or_insert("its type needs an annotation".into());
            } else if self.monomorphic.contains(name) {
                self.terms.fix(self.globals[name]);
            }
        }
        self.report(names.first().map_or("_", |name| &name.text));
    }

    /// Ends a top-level declaration, whose terms start at `first`.
    fn settle(&mut self, first: Term) {
        let int: Term = self.named("int");
        for (literal, term) in std::mem::take(&mut self.literals) {
            if self.terms.is_unknown(term) {
                self.loose.insert(literal);
            }
            self.agree(int, term, &|| literal.to_string());
        }
        if self.terms.has_cycle(first) {
            self.complaint.get_or_insert("a type contains itself".into());
        }
    }

    fn report(&mut self, place: &str) {
        self.errors.extend(self.complaint.take().map(|complaint| format!("type error in {place}: {complaint}")));
    }

    fn agree(&mut self, found: Term, expected: Term, what: &dyn Fn() -> String) {
        if !self.terms.unify(found, expected) && self.complaint.is_none() {
            let (found, expected): (String, String) = (self.terms.show(found, 6), self.terms.show(expected, 6));
            self.complaint = Some(format!("{} is {found} where {expected} is needed", what()));
        }
    }

    fn expect(&mut self, expr: &'a Expr, expected: Term) {
        let found: Term = self.expr(expr);
        self.agree(found, expected, &|| describe(expr));
    }

    fn bind(&mut self, name: &Name) -> Term {
        let term: Term = self.terms.unknown();
        if name.is_local() {
            self.locals.insert(name.id, term)
        } else {
            self.globals.insert(name.clone(), term)
        };
        term
    }

    fn variable(&mut self, name: &Name) -> Term {
        match if name.is_local() { self.locals.get(&name.id) } else { self.globals.get(name) } {
            Some(&term) if name.is_local() || self.recursive.contains(name) => term,
            Some(&term) => self.terms.instance(term, &mut FxHashMap::default()),
            None => self.terms.unknown(),
        }
    }

    fn literal(&mut self, value: &'a BigInt) -> Term {
        let term: Term = self.terms.unknown();
        self.literals.push((value, term));
        term
    }

    /// The result of applying a function or a constructor to arguments of these types.
    fn result(&mut self, mut function: Term, args: &[Term], what: &dyn Fn() -> String) -> Term {
        for (&arg, number) in args.iter().zip(1..) {
            let (param, result): (Term, Term) = (self.terms.unknown(), self.terms.unknown());
            let arrow: Term = self.terms.arrows(&[param], result);
            self.agree(function, arrow, &|| format!("{} before argument {number}", what()));
            self.agree(arg, param, &|| format!("argument {number} of {}", what()));
            function = result;
        }
        function
    }

    fn list_of(&mut self, items: &[Term]) -> Term {
        let item: Term = self.terms.unknown();
        items.iter().for_each(|&each| self.agree(each, item, &|| "an item of a list".into()));
        self.terms.apply("list", &[item])
    }

    fn decl(&mut self, decl: &'a Decl) {
        match decl {
            Decl::Val(pattern, annotation, value) => {
                let term: Term = self.pattern(pattern);
                if let Some(annotation) = annotation {
                    let annotated: Term = self.term(annotation, None);
                    self.agree(term, annotated, &|| "a pattern".into());
                }
                self.expect(value, term);
            }
            Decl::Fun(functions) => {
                let terms: Vec<Term> = functions.iter().map(|function| self.bind(&function.name)).collect();
                for (Function { name, params, body }, term) in functions.iter().zip(terms) {
                    let found: Term = self.function(params, body);
                    self.agree(found, term, &|| name.text.to_string());
                }
            }
            Decl::Datatype(_) | Decl::Exception(_) => {}
        }
        if self.distrusts_local_values && !matches!(decl, Decl::Val(_, _, value) if !value.is_value()) {
            decl.variables(&mut |name| _ = self.locals.remove(&name.id));
        }
    }

    fn function(&mut self, params: &'a [Pattern], body: &'a Expr) -> Term {
        let params: Vec<Term> = self.patterns(params);
        let result: Term = self.expr(body);
        self.terms.arrows(&params, result)
    }

    fn patterns(&mut self, patterns: &'a [Pattern]) -> Vec<Term> {
        patterns.iter().map(|pattern| self.pattern(pattern)).collect()
    }

    fn pattern(&mut self, pattern: &'a Pattern) -> Term {
        let parts: Vec<Term> = deep(|| match pattern {
            Pattern::Con(_, items) | Pattern::Tuple(items) | Pattern::List(items) => self.patterns(items),
            Pattern::Cons(head, tail) => vec![self.pattern(head), self.pattern(tail)],
            _ => vec![],
        });
        match pattern {
            Pattern::Wildcard => self.terms.unknown(),
            Pattern::Var(name) => self.bind(name),
            Pattern::Int(value) => self.literal(value),
            Pattern::String(_) => self.named("string"),
            Pattern::Bool(_) => self.named("bool"),
            Pattern::Con(name, _) => self.construct(name, &parts),
            Pattern::Tuple(_) => self.terms.apply(TUPLE, &parts),
            Pattern::List(_) => self.list_of(&parts),
            Pattern::Cons(..) => self.infix(Op::Cons, parts[0], parts[1]),
        }
    }

    fn construct(&mut self, name: &Name, fields: &[Term]) -> Term {
        if !self.globals.contains_key(name) {
            self.complaint.get_or_insert(format!("no constructor {}", name.text));
        }
        let constructor: Term = self.variable(name);
        self.result(constructor, fields, &|| name.text.to_string())
    }

    fn infix(&mut self, op: Op, left: Term, right: Term) -> Term {
        let mut uniform = |operand: &str, result: &str| {
            let operand: Term = self.named(operand);
            (operand, operand, self.named(result))
        };
        let (first, second, result): (Term, Term, Term) = match op {
            Op::Add | Op::Sub | Op::Mul | Op::Div | Op::Mod => uniform("int", "int"),
            Op::Less | Op::LessEqual | Op::Greater | Op::GreaterEqual => uniform("int", "bool"),
            Op::AndAlso | Op::OrElse => uniform("bool", "bool"),
            Op::Concat => uniform("string", "string"),
            Op::Equal | Op::NotEqual => (left, left, self.named("bool")),
            Op::Cons => (left, self.terms.apply("list", &[left]), right),
            Op::Assign => (self.terms.apply("ref", &[right]), right, self.named(TUPLE)),
        };
        self.agree(left, first, &|| format!("the left of {}", op.spelling()));
        self.agree(right, second, &|| format!("the right of {}", op.spelling()));
        result
    }

    fn arms(&mut self, arms: &'a [(Pattern, Expr)], subject: Term, result: Term) -> Term {
        for (pattern, body) in arms {
            let found: Term = self.pattern(pattern);
            self.agree(found, subject, &|| "a pattern".into());
            self.expect(body, result);
        }
        result
    }

    fn expr(&mut self, expr: &'a Expr) -> Term {
        deep(|| match expr {
            Expr::Fn(params, body) => self.function(params, body),
            Expr::Let(decls, body) => {
                decls.iter().for_each(|decl| self.decl(decl));
                self.expr(body)
            }
            Expr::Case(subject, arms) => {
                let (subject, result): (Term, Term) = (self.expr(subject), self.terms.unknown());
                self.arms(arms, subject, result)
            }
            Expr::Handle(body, arms) => {
                let (exception, result): (Term, Term) = (self.named("exn"), self.expr(body));
                self.arms(arms, exception, result)
            }
            _ => {
                let mut parts: Vec<Term> = Vec::new();
                expr.children(|child| parts.push(self.expr(child)));
                self.combine(expr, &parts)
            }
        })
    }

    /// The type of an expression that binds nothing, from those of its parts.
    fn combine(&mut self, expr: &'a Expr, parts: &[Term]) -> Term {
        let mut first_is = |name: &str, has_argument: bool| {
            let inner: Term = self.terms.unknown();
            let expected: Term = self.terms.apply(name, &[inner][..usize::from(has_argument)]);
            self.agree(parts[0], expected, &|| format!("the operand of {}", describe(expr)));
            inner
        };
        match expr {
            Expr::Deref(_) => first_is("ref", true),
            Expr::Raise(_) => first_is("exn", false),
            Expr::If(_, _, no) => {
                first_is("bool", false);
                self.agree(parts[2], parts[1], &|| format!("{} after else", describe(no)));
                parts[1]
            }
            Expr::Var(name) => self.variable(name),
            Expr::Int(value) => self.literal(value),
            Expr::String(_) => self.named("string"),
            Expr::Bool(_) => self.named("bool"),
            Expr::Con(name, _) => self.construct(name, parts),
            Expr::Tuple(_) => self.terms.apply(TUPLE, parts),
            Expr::List(_) => self.list_of(parts),
            Expr::App(function, _) => self.result(parts[0], &parts[1..], &|| describe(function)),
            Expr::Infix(op, ..) => self.infix(*op, parts[0], parts[1]),
            Expr::Ref(_) => self.terms.apply("ref", parts),
            _ => parts[parts.len() - 1],
        }
    }
}

fn describe(expr: &Expr) -> String {
    match expr {
        Expr::Var(name) | Expr::Con(name, _) => name.text.to_string(),
        Expr::App(function, _) => format!("a call of {}", describe(function)),
        Expr::Infix(op, ..) => format!("a use of {}", op.spelling()),
        Expr::Deref(_) => "!".into(),
        Expr::If(..) => "if".into(),
        Expr::Raise(_) => "raise".into(),
        _ => "an expression".into(),
    }
}
