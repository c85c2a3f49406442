(** The term language, as in src/term/. The one-pass transform takes a term in direct style and makes one in CPS.

    Variables are levels (see Levels.v), so a binder says only whether its variable is [located]: whether it gets
    a location, which [Get] reads and [Put] writes. *)

From Coq Require Import PeanoNat Bool.
From Brack Require Export Values Levels.

Definition located : Type := bool.

Record params : Type := Params { positional : list located; remaining : option located }.

Definition param_count (ps : params) : nat := length (positional ps) + if remaining ps then 1 else 0.

(** What is done with the values of a list of parts. *)
Inductive operator : Type :=
| Call                                     (* calls the first with the others *)
| PrimCall (name : string)
| Put (x : level).                         (* [Set] in the Rust *)

Inductive term : Type :=
| Constant (c : constant)
| Var (x : level)
| Get (x : level) (spelling : string)
| Lambda (name : string) (takes_continuation : bool) (clauses : list (params * term))
| Op (o : operator) (parts : list term)
| If (test yes no : term)
| Let (x : located) (init body : term)
| Fix (lambdas : list term) (body : term)
| Cells (count : nat) (body : term)
| Escape (x : located) (body : term)       (* [call/cc] in direct style *)
(* The rest are CPS. A continuation [k] is an [Admin], or a [Var] that holds one. *)
| Admin (x : located) (body : term)
| CallWith (k : term) (parts : list term)
| Join (k : term) (body : term)            (* [let j = k in body] *)
| Jump (k : level) (value : term)
| Reify (k : level).

Definition is_lambda (e : term) : bool := match e with Lambda _ _ _ => true | _ => false end.

(** [e] is in direct style, and its free variables are below [d]. *)
Fixpoint direct (d : nat) (e : term) : bool :=
  match e with
  | Constant _ => true
  | Var x | Get x _ => x <? d
  | Lambda _ takes_continuation clauses =>
      negb takes_continuation && forallb (fun clause => direct (param_count (fst clause) + d) (snd clause)) clauses
  | Op o parts => match o with Put x => x <? d | _ => true end && forallb (direct d) parts
  | If test yes no => direct d test && (direct d yes && direct d no)
  | Let _ init body => direct d init && direct (S d) body
  | Fix lambdas body =>
      forallb (fun l => is_lambda l && direct (length lambdas + d) l) lambdas && direct (length lambdas + d) body
  | Cells count body => direct (count + d) body
  | Escape _ body => direct (S d) body
  | Admin _ _ | CallWith _ _ | Join _ _ | Jump _ _ | Reify _ => false
  end.
