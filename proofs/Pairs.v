(** Comparing, walking, writing and building lists, for the primitives of Integers.v. *)

From Coq Require Import ZArith Bool DecimalString.
From Brack Require Export Values.

Local Open Scope string_scope.

Definition symbol (name : string) : value := Object name [] [].

Definition eqv (a b : value) : bool :=
  match a, b with
  | Null, Null | Unspecified, Unspecified | CallCC, CallCC | Apply, Apply => true
  | Boolean x, Boolean y => Bool.eqb x y
  | Integer x, Integer y | Char x, Char y => Z.eqb x y
  | Pair x _, Pair y _ => N.eqb x y
  | Primitive x, Primitive y | Object x [] [], Object y [] [] => String.eqb x y
  | Proc x, Proc y | Throw x, Throw y => Nat.eqb x y
  | _, _ => false
  end.

Definition is_procedure (v : value) : bool :=
  match v with Proc _ | Throw _ | Primitive _ | CallCC | Apply => true | _ => false end.

(** A walk that goes deeper than this has met a cycle. *)
Definition longest_walk (s : store) : nat := S (N.to_nat (fresh s)).

Fixpoint equal (fuel : nat) (s : store) (a b : value) : bool :=
  match eqv a b, fuel, a, b with
  | false, S fuel, Pair a d, Pair a' d' =>
      if equal fuel s (contents s a) (contents s a') then equal fuel s (contents s d) (contents s d') else false
  | same, _, _, _ => same
  end.

Fixpoint items (fuel : nat) (v : value) (s : store) : option (list value) :=
  match fuel, v with
  | _, Null => Some []
  | S fuel, Pair car cdr => option_map (cons (contents s car)) (items fuel (contents s cdr) s)
  | _, _ => None
  end.

Definition proper_list (v : value) (s : store) : option (list value) := items (longest_walk s) v s.

(** If [inside], [v] is the rest of a list whose bracket is open. Cycles get no labels. *)
Fixpoint written (fuel : nat) (inside : bool) (v : value) (s : store) : string :=
  let atom text := if inside then " . " ++ text ++ ")" else text in
  match v, fuel with
  | Pair car cdr, S fuel =>
      (if inside then " " else "(") ++ written fuel false (contents s car) s ++ written fuel true (contents s cdr) s
  | Null, _ => if inside then ")" else "()"
  | Boolean b, _ => atom (if b then "#t" else "#f")
  | Integer z, _ => atom (NilZero.string_of_int (Z.to_int z))
  | Unspecified, _ => atom "#<unspecified>"
  | Object name [] [], _ => atom name
  | _, _ => atom (if is_procedure v then "#<procedure>" else "#<object>")
  end.

Definition text_of (v : value) (s : store) : string := written (longest_walk s) false v s.

(** As [add_mark] in src/runtime/marks.sml: the marks are a list of frames, each an association list. *)
Definition with_mark (flag marks key mark : value) (s : store) : value * store :=
  let for_other_key entry := match entry with Pair car _ => negb (eqv (contents s car) key) | _ => true end in
  let entries frame := match proper_list frame s with Some vs => vs | None => [] end in
  let (kept, outer) :=
    match is_true flag, marks with
    | true, Pair car cdr => (filter for_other_key (entries (contents s car)), contents s cdr)
    | _, _ => ([], marks)
    end in
  let (entry, s) := new_pair key mark s in
  let (frame, s) := alloc_list (entry :: kept) s in
  new_pair frame outer s.

(** A quoted datum, before it is in the store. *)
Inductive datum : Type := Atom (v : value) | Dotted (car cdr : datum).

Fixpoint build (d : datum) (s : store) : value * store :=
  match d with
  | Atom v => (v, s)
  | Dotted car cdr => let (a, s) := build car s in let (d, s) := build cdr s in new_pair a d s
  end.

Fixpoint build_all (data : list datum) (s : store) : list value * store :=
  match data with
  | [] => ([], s)
  | d :: others => let (v, s) := build d s in let (vs, s) := build_all others s in (v :: vs, s)
  end.
