//! Reads grammar.txt, whose first lines say what it holds, and matches types against its patterns.

use std::sync::LazyLock;

/// A type, or with capitals in it a pattern for one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Type {
    pub head: &'static str,
    pub args: Vec<Type>,
}

/// The types that the capitals of a pattern stand for.
pub type Instance = Vec<(&'static str, Type)>;

impl Type {
    pub fn parse(text: &'static str) -> Type {
        fn next(words: &mut std::str::Split<'static, char>) -> Type {
            let head: &'static str = words.next().expect("a type has all its arguments");
            let count: usize = match head {
                "list" | "vec" | "fn0" | "cont" | "exit" | "saved" | "param" | "risky" | "body" => 1,
                "pair" | "box" | "tuple" | "fn1" | "fnv" | "call" | "two" | "many" => 2,
                "fn2" => 3,
                _ => 0,
            };
            Type { head, args: (0..count).map(|_| next(words)).collect() }
        }
        next(&mut text.split(':'))
    }

    pub fn is_variable(&self) -> bool {
        self.head.starts_with(|letter: char| letter.is_ascii_uppercase())
    }

    /// Whether a variable can hold it. The other types name a use of a name, or a place in a program.
    pub fn is_value(&self) -> bool {
        let others = ["cont", "exit", "saved", "param", "risky", "call", "two", "many", "guarded", "resumable"];
        !others.contains(&self.head) && !["def", "quiet"].contains(&self.head)
    }

    /// Whether `write` shows all of its values.
    pub fn is_data(&self) -> bool {
        ["int", "bool", "sym", "any", "char", "str", "float", "num", "tower", "list", "pair", "vec"]
            .contains(&self.head)
            && self.args.iter().all(Type::is_data)
    }

    pub fn size(&self) -> usize {
        1 + self.args.iter().map(Type::size).sum::<usize>()
    }

    /// Extends `instance` so that this pattern stands for `actual`, if it can. `only_data` narrows `D`.
    pub fn matches(&self, actual: &Type, instance: &mut Instance, only_data: bool) -> bool {
        if !self.is_variable() {
            return self.head == actual.head
                && self
                    .args
                    .iter()
                    .zip(&actual.args)
                    .all(|(pattern, actual)| pattern.matches(actual, instance, only_data));
        }
        if let Some((_, known)) = instance.iter().find(|(name, _)| *name == self.head) {
            return known == actual;
        }
        instance.push((self.head, actual.clone()));
        match self.head {
            "D" if only_data => actual.is_data(),
            _ => actual.is_value(),
        }
    }
}

pub struct Production {
    pub features: Vec<&'static str>,
    pub weight: usize,
    pub leaf: bool,
    pub result: Type,
    /// The type of a variable that must be in scope, and whether it must be assignable.
    pub needs: Option<(Type, bool)>,
    pub template: &'static str,
}

pub static GRAMMAR: LazyLock<Vec<Production>> = LazyLock::new(|| {
    let text: &'static str = include_str!("grammar.txt");
    let starts = text.match_indices('\n').map(|(at, _)| at + 1).filter(|&at| !text[at..].starts_with(' '));
    let starts: Vec<usize> = starts.collect();
    let mut features: Vec<&'static str> = Vec::new();
    let mut productions: Vec<Production> = Vec::new();
    for entry in starts.windows(2).map(|pair| text[pair[0]..pair[1]].trim_end()) {
        if let Some(names) = entry.strip_prefix("==") {
            features = names.split_whitespace().collect();
        } else if entry.starts_with(|first: char| first.is_ascii_digit()) {
            let (heading, template) = entry.split_once(" = ").expect("a production has a template");
            let words: Vec<&'static str> = heading.split(' ').collect();
            productions.push(Production {
                features: features.clone(),
                weight: words[0].trim_end_matches('*').parse().expect("a production has a weight"),
                leaf: words[0].ends_with('*'),
                result: Type::parse(words[1]),
                needs: words.get(2).map(|needs| (Type::parse(needs.trim_start_matches('!')), needs.starts_with('!'))),
                template,
            });
        }
    }
    productions
});
