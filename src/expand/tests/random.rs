//! Random programs, mostly well formed and then damaged a little, must expand or be refused with a message.

use super::{translate, user_text, with_large_stack};
use crate::core::{Binding, Expr, ExprKind, Program, Role, Var};
use crate::deep::deep;
use crate::expand::keywords::Keyword;
use crate::reader::tests::{for_seeds, pick};
use fastrand::Rng;
use rustc_hash::FxHashSet;

/// What each capital letter can stand for; the first choice ends the recursion.
const GRAMMAR: &[(char, &str)] = &[
    ('N', "a | a | b | b | c | f | x | x | y | y | z | car | list | length | else | if"),
    ('M', "m | m | m | n | n | when"),
    ('F', "(N) | () | (a b) | (a . b) | N"),
    ('B', "E | E | D E | D D E E | (begin D) E"),
    ('Q', "1 | a | () | (Q Q) | (Q . Q) | #(Q Q) | ,E | (Q ,@E Q) | `Q | \"s\" | #0=(Q . #0#) | (#1=(Q) #1#)"),
    (
        'E',
        "N | N | 1 | 'Q | `Q | (E E) | (N E E) | (lambda F B) | (case-lambda (F B) (F B)) | (if E E E) | (set! a E) \
        | (begin E E) | (let ((a E) (b E)) B) | (let N ((N E)) B) | (let* ((N E) (N E)) B) | (letrec ((N E)) B) \
        | (letrec* ((a E) (c E)) B) | (let-values ((F E)) B) | (let*-values ((F E) (F E)) B) | (and E E) | (or E E) \
        | (cond (E E) (E => E) (E) (else E)) | (case E ((Q 1) E) (else => E)) | (do ((N E E)) (E E) E) | (M E) | (M E E) \
        | (M (N E) (N E)) | (M) | (let-syntax ((M R)) B) | (letrec-syntax ((m R) (n R)) B) | (wcm E E) | (call/cc E) \
        | (guard (N (E E)) B) | (parameterize ((E E)) B) | (map E E) | (delay E) | (cond-expand (r7rs E) (else E))",
    ),
    (
        'D',
        "(define N E) | (define (N . F) B) | (define-values F E) | (define-syntax M R) | (define-syntax M R) | (M N E) \
        | (define-record-type t (f a) b (a c x) (b g)) | (include \"file.scm\")",
    ),
    (
        'R',
        "(syntax-rules () ((_ . x) 1)) | (syntax-rules (else) ((_ a) E) ((_ a b) E) ((_ c a b) D) ((_ . c) E)) \
        | (syntax-rules () ((_ P ...) (begin T ... E)) ((_ . c) E)) | (syntax-rules () ((_ (a b ...) ...) '((T ...) ...)) ((_ . P) E)) \
        | (syntax-rules ::: (...) ((_ a ::: c) (list c a :::)) ((_) '(::: :::))) | (syntax-rules () ((_ c P ...) (n T ...)) ((_) 1))",
    ),
    ('P', "a | (a b) | (a b ...) | #(a ...) | (a . b) | (_ ... a) | (b 1 . a)"),
    ('T', "a | a | (T T) | (T b) | (b ...) | #(T) | (let ((x T)) x) | (... (T ...)) | (T . T) | 'T"),
    ('I', "(l) | (only I a) | (except I a) | (prefix I p) | (rename I (a b)) | (scheme base) | (rnrs (6))"),
    (
        'L',
        "(define-library (l) (export a (rename m n)) (import (scheme base)) (begin (define a E) (define-syntax m R) D))",
    ),
    ('S', "E | D D E | D E D E | (define-syntax m R) (define-syntax n R) D E E | L (import (scheme base) I) D E"),
];

fn generate(rng: &mut Rng, shape: &str, depth: usize, text: &mut String) {
    for c in shape.chars() {
        let Some((_, choices)) = GRAMMAR.iter().find(|(letter, _)| *letter == c) else {
            text.push(c);
            continue;
        };
        let choices: Vec<&str> = choices.split('|').map(str::trim).collect();
        let index: usize = if depth == 0 && !"NM".contains(c) { 0 } else { rng.usize(..choices.len()) };
        generate(rng, choices[index], depth.saturating_sub(1), text);
    }
}

/// Replaces one word of `text`, which leaves the brackets balanced.
fn damage(rng: &mut Rng, text: &mut String) {
    let starts: Vec<usize> = text.match_indices([' ', '(']).map(|(at, _)| at + 1).collect();
    let Some(start) = rng.choice(starts) else { return };
    let end: usize = text[start..].find([' ', '(', ')']).map_or(text.len(), |length| start + length);
    let word: &str = match rng.u8(..3) {
        0 => Keyword::ALL[rng.usize(..Keyword::ALL.len())].name(),
        1 => pick(rng, "() . ... 1 #() (a) ((a)) (a.b) \"s\" #f #2=(#2#) m eval"),
        _ => "",
    };
    text.replace_range(start..end, &format!("{word} "));
}

/// Checks that each variable is bound once, is used only in its scope, and is marked if it is assigned.
struct Scoping<'p> {
    program: &'p Program,
    bound: FxHashSet<Var>,
    in_scope: FxHashSet<Var>,
}

impl Scoping<'_> {
    fn under<'e>(&mut self, vars: Vec<Var>, inside: impl IntoIterator<Item = &'e Expr>) {
        assert!(
            vars.iter().all(|var| self.bound.insert(*var) && self.in_scope.insert(*var)),
            "a variable is bound twice"
        );
        inside.into_iter().for_each(|expr| deep(|| self.check(expr)));
        vars.iter().for_each(|var| assert!(self.in_scope.remove(var)));
    }

    fn recursive(&mut self, bindings: &[Binding], body: &Expr) {
        let vars: Vec<Var> = bindings.iter().filter_map(|binding| binding.var).collect();
        self.under(vars, bindings.iter().map(|binding| &binding.init).chain([body]));
    }

    fn check(&mut self, expr: &Expr) {
        if let ExprKind::Var(var) | ExprKind::Set(var, _) = expr.kind {
            let info = &self.program.vars[var];
            assert!(self.in_scope.contains(&var) || info.role == Role::Free, "{} is out of scope", info.name);
            assert!(info.assigned || matches!(expr.kind, ExprKind::Var(_)), "{} is not marked as assigned", info.name);
        }
        match &expr.kind {
            ExprKind::Lambda(lambda) => {
                lambda.clauses.iter().for_each(|clause| self.under(clause.formals.vars().collect(), [&clause.body]))
            }
            ExprKind::Letrec(bindings, body) | ExprKind::LetrecStar(bindings, body) => self.recursive(bindings, body),
            ExprKind::LetMarks { flag, marks, body } => self.under(vec![*flag, *marks], [&**body]),
            _ => expr.for_each_child(|child| self.under(Vec::new(), [child])),
        }
    }
}

#[test]
fn random_programs_are_well_scoped_or_refused() {
    let (mut accepted, mut refused): (usize, usize) = (0, 0);
    let case = |rng: &mut Rng| {
        let mut text: String = String::new();
        let depth: usize = rng.usize(2..6);
        generate(rng, "S", depth, &mut text);
        (0..rng.usize(..5).saturating_sub(2)).for_each(|_| damage(rng, &mut text));
        match translate(text.as_bytes(), &[("file.scm", "(define a 1)")], rng.u8(..8) > 0) {
            (Some(program), _) => {
                accepted += 1;
                let mut scoping =
                    Scoping { program: &program, bound: FxHashSet::default(), in_scope: FxHashSet::default() };
                scoping.recursive(&program.library, &program.body);
                assert!(!user_text(&program).is_empty());
            }
            (None, message) => {
                refused += 1;
                assert!(message.starts_with("error: ") && !message.contains("<standard>"), "{text}\n{message}");
                assert!(message.contains("test.scm:") || message.contains("file.scm:"), "{text}\n{message}");
            }
        }
    };
    with_large_stack(|| for_seeds(300, case));
    assert!(accepted > refused / 4 && refused > accepted / 10, "{accepted} accepted and {refused} refused");
}
