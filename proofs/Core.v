(** The core language, as in src/core/tree.rs. *)

From Brack Require Export Values.

(** Variables are told apart by [number]. The [spelling] is for error messages. *)
Record var : Type := Named { number : N; spelling : string }.

Record formals : Type := Formals { required : list var; rest : option var }.

Inductive expr : Type :=
| Constant (c : constant)                  (* primitives, [call/cc] and [apply] included *)
| Var (x : var)
| If (test yes no : expr)
| Call (operator : expr) (operands : list expr)
| Begin (effects : list expr) (last : expr)
| Lambda (name : string) (clauses : list (formals * expr))
| Assign (x : var) (value : expr)          (* [set!] *)
| Letrec (bindings : list (option var * expr)) (body : expr)
| LetrecStar (bindings : list (option var * expr)) (body : expr)
| WithMark (key : option expr) (mark body : expr)
| LetMarks (flag marks : var) (body : expr).

(** What becomes of a program's value. A script prints it and any other program drops it. The BRACK paper's
    programs give it back. *)
Inductive result : Type := Printed | Dropped | Returned.

Record program : Type := Program { library : list (option var * expr); body : expr; its_result : result }.

(** A program as one [letrec*]: the library's definitions, then the user's, and what follows them. *)
Definition whole (p : program) : expr :=
  let (own, last) := match body p with LetrecStar own last => (own, last) | e => ([], e) end in
  match library p ++ own with [] => last | bindings => LetrecStar bindings last end.
