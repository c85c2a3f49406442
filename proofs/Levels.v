(** Variables as de Bruijn levels: a variable is the number of binders around its own binder.

    Two trees that differ only in the names of their variables are then equal, and a transform gets a fresh
    variable by counting how deep it is. An environment is a list with the innermost binding first. *)

From Coq Require Import List PeanoNat Lia.
Import ListNotations.

Definition level : Type := nat.

Fixpoint lookup {A} (env : list A) (x : level) : option A :=
  match env with
  | [] => None
  | a :: outer => if Nat.eqb x (length outer) then Some a else lookup outer x
  end.

(** [inner] is [outer] with more bindings. *)
Inductive extends {A} (outer : list A) : list A -> Prop :=
| extends_refl : extends outer outer
| extends_cons a inner : extends outer inner -> extends outer (a :: inner).
#[export] Hint Constructors extends : core.

Lemma extends_trans {A} (a b c : list A) : extends a b -> extends b c -> extends a c.
Proof. induction 2; auto. Qed.

Lemma lookup_bound {A} (env : list A) x a : lookup env x = Some a -> x < length env.
Proof.
  induction env; cbn; [easy|]. destruct (Nat.eqb_spec x (length env)); [lia|]. intros H%IHenv. lia.
Qed.

Lemma lookup_last {A} (env : list A) a : lookup (a :: env) (length env) = Some a.
Proof. cbn. now rewrite Nat.eqb_refl. Qed.

Lemma lookup_outer {A} (env : list A) x a b : lookup env x = Some a -> lookup (b :: env) x = Some a.
Proof. intros H. cbn. pose proof (lookup_bound _ _ _ H). destruct (Nat.eqb_spec x (length env)); [lia|easy]. Qed.

Lemma lookup_extends {A} (outer inner : list A) x a :
  extends outer inner -> lookup outer x = Some a -> lookup inner x = Some a.
Proof. induction 1; auto using lookup_outer. Qed.

(** Proves [lookup env x = Some ?a] from the shape of [env] and the hypotheses. *)
Ltac find_variable :=
  first [ eassumption
        | lazymatch goal with |- lookup (?a :: ?env) _ = _ => exact (lookup_last env a) end
        | apply lookup_outer; find_variable
        | match goal with
          | H : extends _ ?env |- lookup ?env _ = _ => apply (lookup_extends _ _ _ _ H); find_variable
          end ].

(** Proves [extends outer inner] likewise. *)
Ltac find_extension :=
  first [ apply extends_refl
        | apply extends_cons; find_extension
        | match goal with
          | H : extends _ ?env |- extends _ ?env => refine (extends_trans _ _ _ _ H); find_extension
          end ].

Lemma Forall2_weaken {A B} (R R' : A -> B -> Prop) xs ys :
  Forall2 R xs ys -> (forall x y, R x y -> R' x y) -> Forall2 R' xs ys.
Proof. induction 1; auto. Qed.

Lemma Forall2_same_length {A B} (R : A -> B -> Prop) xs ys : Forall2 R xs ys -> length xs = length ys.
Proof. induction 1; cbn; auto. Qed.

Lemma Forall2_nth {A B} (R : A -> B -> Prop) xs ys n :
  Forall2 R xs ys ->
  match nth_error xs n, nth_error ys n with
  | Some x, Some y => R x y
  | None, None => True
  | _, _ => False
  end.
Proof. intros H. revert n. induction H; intros [|n]; cbn; auto. apply IHForall2. Qed.

Lemma Forall2_snoc {A B} (R : A -> B -> Prop) xs ys x y :
  Forall2 R xs ys -> R x y -> Forall2 R (xs ++ [x]) (ys ++ [y]).
Proof. auto using Forall2_app. Qed.
