//! Parses one top-level declaration.
//!
//! `Pair (a, b) => Con(Pair, [a, b])`, `Pair _ => Con(Pair, [_, _])`, `fn a => fn b => e => Fn([a, b], e)`

use super::Chunk;
use crate::ml::build::{self, name};
use crate::ml::{Constructor, Datatype, Decl, Expr, Function, Op, Pattern, Type};
use num_bigint::BigInt;
use pest::Parser as _;
use pest::error::{Error, ErrorVariant, LineColLocation};
use pest::iterators::{Pair, Pairs};
use std::iter::Peekable;
use std::rc::Rc;

#[derive(pest_derive::Parser)]
#[grammar = "ml/syntax/grammar.pest"]
struct Grammar;

type Node<'a> = Pair<'a, Rule>;
type Parsed<T> = Result<T, Box<Error<Rule>>>;

/// Parses `chunk`, given how many fields each constructor has. An error names the file, line and column.
pub fn parse(chunk: &Chunk, arity: &dyn Fn(&str) -> Option<usize>) -> Result<Decl, String> {
    Builder { arity }.top(chunk).map_err(|error| {
        let (LineColLocation::Pos((line, column)) | LineColLocation::Span((line, column), _)) = error.line_col;
        let place: String = format!("{}:{}:{column}", chunk.file, chunk.line + line - 1);
        format!("{place}: in {}: {}\n{}\n{:>column$}", chunk.name, error.variant.message(), error.line(), "^")
    })
}

/// Parses a type that the compiler itself has written.
pub fn parse_type(text: &str) -> Type {
    type_of(next(&mut Grammar::parse(Rule::type_arrow, text).expect("the text is a type")))
}

fn fail<T>(node: &Node, message: String) -> Parsed<T> {
    Err(Box::new(Error::new_from_span(ErrorVariant::CustomError { message }, node.as_span())))
}

/// The parts of a node, without its keywords.
fn parts(nodes: Pairs<Rule>) -> impl Iterator<Item = Node> {
    use Rule::{k_and, k_case, k_fn, k_fun, k_handle, k_if, k_let, k_raise, k_val};
    const KEYWORDS: [Rule; 9] = [k_and, k_case, k_fn, k_fun, k_handle, k_if, k_let, k_raise, k_val];
    nodes.filter(|node| !KEYWORDS.contains(&node.as_rule()))
}

fn next<'a>(nodes: &mut impl Iterator<Item = Node<'a>>) -> Node<'a> {
    nodes.next().expect("the grammar requires this part")
}

/// The only item, or `many` of them.
fn one_or<T>(mut items: Vec<T>, many: fn(Vec<T>) -> T) -> T {
    if items.len() == 1 { items.remove(0) } else { many(items) }
}

fn integer(text: &str) -> BigInt {
    match (text.strip_prefix('~'), text.strip_prefix("0x")) {
        (Some(magnitude), _) => -integer(magnitude),
        (_, hex) => BigInt::parse_bytes(hex.unwrap_or(text).as_bytes(), if hex.is_some() { 16 } else { 10 })
            .expect("the grammar allows only digits"),
    }
}

fn string(node: &Node) -> Parsed<Rc<[u8]>> {
    let text: &[u8] = node.as_str().as_bytes();
    let mut rest: &[u8] = &text[1..text.len() - 1];
    let mut bytes: Vec<u8> = Vec::new();
    while !rest.is_empty() {
        let (byte, length): (Option<u8>, usize) = match rest {
            [b'\\', gap, ..] if gap.is_ascii_whitespace() => {
                rest = &rest[1..].trim_ascii_start()[1..];
                continue;
            }
            [b'\\', b'0'..=b'9', _, _, ..] => (String::from_utf8_lossy(&rest[1..4]).parse().ok(), 4),
            [b'\\', letter, ..] => {
                (b"abtnvfr\\\"".iter().position(|known| known == letter).map(|at| b"\x07\x08\t\n\x0b\x0c\r\\\""[at]), 2)
            }
            _ => (Some(rest[0]), 1),
        };
        let Some(byte) = byte else { return fail(node, "unknown escape in a string".into()) };
        bytes.push(byte);
        rest = &rest[length..];
    }
    Ok(bytes.into())
}

fn type_of(node: Node) -> Type {
    let rule: Rule = node.as_rule();
    if rule == Rule::variable {
        return build::named_type(node.as_str(), vec![]);
    }
    let mut nodes: Pairs<Rule> = node.into_inner();
    if rule == Rule::type_product {
        return one_or(nodes.map(type_of).collect(), Type::Tuple);
    }
    let first: Type = type_of(next(&mut nodes));
    nodes.fold(first, |inner, outer| match rule {
        Rule::type_arrow => Type::Function(Box::new(inner), Box::new(type_of(outer))),
        _ => build::named_type(outer.as_str(), vec![inner]),
    })
}

fn constructor(node: Node) -> Constructor {
    let mut nodes: Pairs<Rule> = node.into_inner();
    let name = name(next(&mut nodes).as_str());
    let fields: Vec<Type> = match nodes.next().map(type_of) {
        None => vec![],
        Some(Type::Tuple(fields)) => fields,
        Some(field) => vec![field],
    };
    Constructor { name, fields }
}

struct Builder<'a> {
    arity: &'a dyn Fn(&str) -> Option<usize>,
}

impl Builder<'_> {
    fn top(&self, chunk: &Chunk) -> Parsed<Decl> {
        let rule: Rule = match chunk.keyword {
            "fun" => Rule::top_function,
            "datatype" => Rule::top_datatype,
            "exception" => Rule::top_exception,
            _ => Rule::top_val,
        };
        self.decl(next(&mut parts(Grammar::parse(rule, chunk.text)?)))
    }

    fn decl(&self, node: Node) -> Parsed<Decl> {
        let mut nodes = parts(node.clone().into_inner()).peekable();
        Ok(match node.as_rule() {
            Rule::function => Decl::Fun(vec![self.function(node)?]),
            Rule::functions => Decl::Fun(nodes.map(|node| self.function(node)).collect::<Parsed<_>>()?),
            Rule::constructor => Decl::Exception(constructor(node)),
            Rule::datatype => {
                let name: Rc<str> = next(&mut nodes).as_str().into();
                Decl::Datatype(vec![Datatype { name, constructors: nodes.map(constructor).collect() }])
            }
            _ => {
                let pattern: Pattern = self.pattern(next(&mut nodes))?;
                let annotation: Option<Type> = nodes.next_if(|node| node.as_rule() == Rule::type_arrow).map(type_of);
                Decl::Val(pattern, annotation, self.expr(next(&mut nodes))?)
            }
        })
    }

    fn function(&self, node: Node) -> Parsed<Function> {
        let mut nodes: Pairs<Rule> = node.into_inner();
        let name = name(next(&mut nodes).as_str());
        let body: Expr = self.expr(next(&mut nodes.by_ref().rev()))?;
        Ok(Function { name, params: self.patterns(nodes)?, body })
    }

    /// The fields in the argument of `constructor`; `spread` takes apart an argument that stands for several.
    fn fields<T>(
        &self,
        constructor: &Node,
        argument: Option<T>,
        spread: impl FnOnce(T, usize) -> Vec<T>,
    ) -> Parsed<Vec<T>> {
        let text: &str = constructor.as_str();
        let Some(arity) = (self.arity)(text) else { return fail(constructor, format!("no constructor {text}")) };
        let fields: Vec<T> = match argument {
            Some(argument) if arity > 1 => spread(argument, arity),
            argument => argument.into_iter().collect(),
        };
        if fields.len() == arity { Ok(fields) } else { fail(constructor, format!("{text} has {arity} field(s)")) }
    }

    fn patterns(&self, nodes: Pairs<Rule>) -> Parsed<Vec<Pattern>> {
        nodes.map(|node| self.pattern(node)).collect()
    }

    fn pattern(&self, node: Node) -> Parsed<Pattern> {
        let mut nodes: Pairs<Rule> = node.clone().into_inner();
        Ok(match node.as_rule() {
            Rule::variable => Pattern::Var(name(node.as_str())),
            Rule::wildcard => Pattern::Wildcard,
            Rule::integer => Pattern::Int(integer(node.as_str())),
            Rule::boolean => Pattern::Bool(node.as_str() == "true"),
            Rule::string => match string(&node)? {
                bytes if str::from_utf8(&bytes).is_ok() => Pattern::String(bytes),
                _ => return fail(&node, "a string in a pattern must be UTF-8".into()),
            },
            Rule::unit | Rule::pattern_tuple => one_or(self.patterns(nodes)?, Pattern::Tuple),
            Rule::nil | Rule::pattern_list => Pattern::List(self.patterns(nodes)?),
            Rule::capital | Rule::applied => {
                let head: Node = nodes.next().unwrap_or(node);
                let fields: Vec<Pattern> =
                    self.fields(&head, self.patterns(nodes)?.pop(), |argument, arity| match argument {
                        Pattern::Tuple(fields) => fields,
                        Pattern::Wildcard => vec![Pattern::Wildcard; arity],
                        other => vec![other],
                    })?;
                build::con_pattern(head.as_str(), fields)
            }
            _ => {
                let head: Pattern = self.pattern(next(&mut nodes))?;
                self.patterns(nodes)?.into_iter().fold(head, |head, tail| Pattern::Cons(Box::new(head), Box::new(tail)))
            }
        })
    }

    fn exprs<'a>(&self, nodes: impl Iterator<Item = Node<'a>>) -> Parsed<Vec<Expr>> {
        nodes.map(|node| self.expr(node)).collect()
    }

    fn arms(&self, node: Node) -> Parsed<Vec<(Pattern, Expr)>> {
        let arm = |mut nodes: Pairs<Rule>| Ok((self.pattern(next(&mut nodes))?, self.expr(next(&mut nodes))?));
        node.into_inner().map(Pair::into_inner).map(arm).collect()
    }

    fn expr(&self, node: Node) -> Parsed<Expr> {
        let mut nodes = parts(node.clone().into_inner()).peekable();
        let mut operand = || self.expr(next(&mut nodes));
        Ok(match node.as_rule() {
            Rule::variable | Rule::negate => build::global(node.as_str()),
            Rule::integer => Expr::Int(integer(node.as_str())),
            Rule::string => Expr::String(string(&node)?),
            Rule::boolean => Expr::Bool(node.as_str() == "true"),
            Rule::capital | Rule::reference | Rule::bang => self.prefixed(node, None)?,
            Rule::nil | Rule::list => Expr::List(self.exprs(nodes)?),
            Rule::tuple => one_or(self.exprs(nodes)?, Expr::Tuple),
            Rule::sequence => one_or(self.exprs(nodes)?, Expr::Seq),
            Rule::conditional => build::if_else(operand()?, operand()?, operand()?),
            Rule::case => build::case(operand()?, self.arms(next(&mut nodes))?),
            Rule::raise => Expr::Raise(Box::new(operand()?)),
            Rule::lambda => {
                let param: Node = next(&mut nodes);
                match (self.pattern(param.clone())?, self.expr(next(&mut nodes))?) {
                    (pattern, _) if !pattern.always_matches() => return fail(&param, "use case to match".into()),
                    (Pattern::Tuple(items), _) if !items.is_empty() => return fail(&param, "use case to match".into()),
                    (first, Expr::Fn(rest, body)) => Expr::Fn([vec![first], rest].concat(), body),
                    (only, body) => Expr::Fn(vec![only], Box::new(body)),
                }
            }
            Rule::let_in => {
                let mut nodes: Vec<Node> = nodes.collect();
                let body: Expr = self.expr(next(&mut nodes.pop().into_iter()))?;
                build::let_in(nodes.into_iter().map(|node| self.decl(node)).collect::<Parsed<_>>()?, body)
            }
            Rule::application => {
                let head: Node = next(&mut nodes);
                let function: Expr = match head.as_rule() {
                    Rule::capital | Rule::reference | Rule::bang => self.prefixed(head, nodes.next())?,
                    _ => self.expr(head)?,
                };
                if nodes.peek().is_some() { build::app(function, self.exprs(nodes)?) } else { function }
            }
            _ => {
                let body: Expr = self.operation(&mut nodes, 0)?;
                match nodes.next() {
                    Some(arms) => Expr::Handle(Box::new(body), self.arms(arms)?),
                    None => body,
                }
            }
        })
    }

    /// A constructor, `ref` or `!`, with its argument.
    fn prefixed(&self, head: Node, argument: Option<Node>) -> Parsed<Expr> {
        match (head.as_rule(), self.exprs(argument.into_iter())?.pop()) {
            (Rule::capital, argument) => {
                let spread = |argument: Expr, _| if let Expr::Tuple(fields) = argument { fields } else { vec![] };
                Ok(build::con(head.as_str(), self.fields(&head, argument, spread)?))
            }
            (Rule::reference, Some(value)) => Ok(build::new_ref(value)),
            (_, Some(cell)) => Ok(build::deref(cell)),
            (_, None) => fail(&head, format!("write ({} x), in parentheses", head.as_str())),
        }
    }

    /// Operands joined by operators that bind at least as tightly as `level`.
    fn operation<'a>(&self, nodes: &mut Peekable<impl Iterator<Item = Node<'a>>>, level: u8) -> Parsed<Expr> {
        let mut left: Expr = self.expr(next(nodes))?;
        while let Some(op) = nodes.peek().and_then(|node| Op::spelled(node.as_str())).filter(|op| op.level() >= level) {
            nodes.next();
            left = build::infix(op, left, self.operation(nodes, op.level() + u8::from(!op.groups_right()))?);
        }
        Ok(left)
    }
}
