//! One step of a walk over an ML tree.

use super::{Constructor, Decl, Expr, Name, Op, Pattern, Type};
use crate::deep::deep;
use std::rc::Rc;

/// The body of `children` and of `children_mut`, which differ only in how they borrow.
macro_rules! visit_children {
    ($expr:ident, $visit:ident, $bodies:ident) => {
        match $expr {
            Expr::Var(_) | Expr::Int(_) | Expr::String(_) | Expr::Bool(_) => {}
            Expr::Con(_, items) | Expr::Tuple(items) | Expr::List(items) | Expr::Seq(items) => {
                items.into_iter().for_each($visit)
            }
            Expr::Fn(_, inner) | Expr::Ref(inner) | Expr::Deref(inner) | Expr::Raise(inner) => $visit(inner),
            Expr::App(function, args) => {
                $visit(function);
                args.into_iter().for_each($visit);
            }
            Expr::Infix(_, left, right) => {
                $visit(left);
                $visit(right);
            }
            Expr::Let(decls, body) => {
                decls.into_iter().for_each(|decl| decl.$bodies(&mut $visit));
                $visit(body);
            }
            Expr::If(test, yes, no) => {
                $visit(test);
                $visit(yes);
                $visit(no);
            }
            Expr::Case(subject, arms) | Expr::Handle(subject, arms) => {
                $visit(subject);
                arms.into_iter().for_each(|(_, body)| $visit(body));
            }
        }
    };
}

impl Expr {
    /// Visits each expression directly inside this one, in the order of the text.
    pub fn children<'a>(&'a self, mut visit: impl FnMut(&'a Expr)) {
        deep(|| visit_children!(self, visit, bodies))
    }

    pub fn children_mut(&mut self, mut visit: impl FnMut(&mut Expr)) {
        deep(|| visit_children!(self, visit, bodies_mut))
    }

    /// Visits this expression and every one inside it, outermost first.
    pub fn descendants<'a>(&'a self, visit: &mut impl FnMut(&'a Expr)) {
        visit(self);
        self.children(|child| child.descendants(visit));
    }

    /// The number of its nodes, or `most` if it has more.
    pub fn size_up_to(&self, most: usize) -> usize {
        let mut size: usize = 1;
        self.children(|child| size += if size < most { child.size_up_to(most - size) } else { 0 });
        size
    }

    /// In a linked program, visits each use of a variable that is not local.
    pub fn globals<'a>(&'a self, visit: &mut impl FnMut(&'a Name)) {
        self.descendants(&mut |expr| match expr {
            Expr::Var(name) if !name.is_local() => visit(name),
            _ => {}
        });
    }

    /// In a linked program, replaces each use of a variable that is not local by what `replace` gives for it.
    pub fn replace_globals(&mut self, replace: &mut impl FnMut(&Name) -> Option<Expr>) {
        match self {
            Expr::Var(name) if !name.is_local() => replace(name).into_iter().for_each(|new| *self = new),
            _ => self.children_mut(|child| child.replace_globals(replace)),
        }
    }

    /// Visits the variables that this one node binds.
    pub fn binders<'a>(&'a self, visit: &mut impl FnMut(&'a Name)) {
        match self {
            Expr::Fn(params, _) => params.iter().for_each(|param| param.variables(visit)),
            Expr::Case(_, arms) | Expr::Handle(_, arms) => {
                arms.iter().for_each(|(pattern, _)| pattern.variables(visit))
            }
            Expr::Let(decls, _) => {
                for decl in decls {
                    decl.variables(visit);
                    if let Decl::Fun(functions) = decl {
                        functions.iter().flat_map(|function| &function.params).for_each(|param| param.variables(visit));
                    }
                }
            }
            _ => {}
        }
    }

    /// The variable that this expression applies, if it is such a call.
    pub fn callee(&self) -> Option<&Name> {
        let Expr::App(function, _) = self else { return None };
        if let Expr::Var(name) = &**function { Some(name) } else { None }
    }

    /// Moves the expression out, and leaves `()`.
    pub fn take(&mut self) -> Expr {
        std::mem::replace(self, Expr::Tuple(vec![]))
    }

    /// Whether evaluating it takes no work at all.
    pub fn is_atom(&self) -> bool {
        match self {
            Expr::Var(_) | Expr::Int(_) | Expr::String(_) | Expr::Bool(_) => true,
            Expr::Con(_, items) | Expr::Tuple(items) | Expr::List(items) => items.is_empty(),
            _ => false,
        }
    }

    /// Whether it only builds an immutable value: the value restriction's test.
    pub fn is_value(&self) -> bool {
        deep(|| match self {
            Expr::Fn(..) => true,
            Expr::Con(_, items) | Expr::Tuple(items) | Expr::List(items) => items.iter().all(Expr::is_value),
            Expr::Infix(Op::Cons, head, tail) => head.is_value() && tail.is_value(),
            _ => self.is_atom(),
        })
    }
}

impl Decl {
    /// Visits the right-hand sides.
    pub fn bodies<'a>(&'a self, mut visit: impl FnMut(&'a Expr)) {
        match self {
            Decl::Val(_, _, value) => visit(value),
            Decl::Fun(functions) => functions.iter().for_each(|function| visit(&function.body)),
            Decl::Datatype(_) | Decl::Exception(_) => {}
        }
    }

    pub fn bodies_mut(&mut self, mut visit: impl FnMut(&mut Expr)) {
        match self {
            Decl::Val(_, _, value) => visit(value),
            Decl::Fun(functions) => functions.iter_mut().for_each(|function| visit(&mut function.body)),
            Decl::Datatype(_) | Decl::Exception(_) => {}
        }
    }

    /// The constructors that the declaration introduces.
    pub fn constructors(&self) -> Vec<&Constructor> {
        match self {
            Decl::Datatype(datatypes) => datatypes.iter().flat_map(|datatype| &datatype.constructors).collect(),
            Decl::Exception(constructor) => vec![constructor],
            Decl::Val(..) | Decl::Fun(_) => vec![],
        }
    }

    /// Visits the variables that the declaration binds.
    pub fn variables<'a>(&'a self, visit: &mut impl FnMut(&'a Name)) {
        match self {
            Decl::Val(pattern, ..) => pattern.variables(visit),
            Decl::Fun(functions) => functions.iter().for_each(|function| visit(&function.name)),
            Decl::Datatype(_) | Decl::Exception(_) => {}
        }
    }
}

impl Pattern {
    /// Visits this pattern and every one inside it, outermost first.
    pub fn descendants<'a>(&'a self, visit: &mut impl FnMut(&'a Pattern)) {
        visit(self);
        deep(|| match self {
            Pattern::Con(_, items) | Pattern::Tuple(items) | Pattern::List(items) => {
                items.iter().for_each(|item| item.descendants(visit))
            }
            Pattern::Cons(head, tail) => [head, tail].into_iter().for_each(|item| item.descendants(visit)),
            _ => {}
        })
    }

    pub fn descendants_mut(&mut self, visit: &mut impl FnMut(&mut Pattern)) {
        visit(self);
        deep(|| match self {
            Pattern::Cons(head, tail) => [head, tail].into_iter().for_each(|item| item.descendants_mut(visit)),
            Pattern::Con(_, items) | Pattern::Tuple(items) | Pattern::List(items) => {
                items.iter_mut().for_each(|item| item.descendants_mut(visit))
            }
            _ => {}
        })
    }

    pub fn variables<'a>(&'a self, visit: &mut impl FnMut(&'a Name)) {
        self.descendants(&mut |pattern| {
            if let Pattern::Var(name) = pattern {
                visit(name)
            }
        })
    }

    pub fn variables_mut(&mut self, visit: &mut impl FnMut(&mut Name)) {
        self.descendants_mut(&mut |pattern| {
            if let Pattern::Var(name) = pattern {
                visit(name)
            }
        })
    }

    /// Whether it is made of variables, `_` and tuples alone.
    pub fn always_matches(&self) -> bool {
        let mut always: bool = true;
        self.descendants(&mut |part| always &= matches!(part, Pattern::Wildcard | Pattern::Var(_) | Pattern::Tuple(_)));
        always
    }
}

impl Type {
    /// Visits the name of each type constructor.
    pub fn names<'a>(&'a self, visit: &mut impl FnMut(&'a Rc<str>)) {
        if let Type::Named(name, _) = self {
            visit(name);
        }
        deep(|| match self {
            Type::Named(_, parts) | Type::Tuple(parts) => parts.iter().for_each(|part| part.names(visit)),
            Type::Function(from, to) => [from, to].into_iter().for_each(|part| part.names(visit)),
        })
    }
}
