(** When a configuration in direct style and one in CPS are alike.

    The transform moves code about, so its frames do not match the source's one for one. Two stacks are therefore
    related by what they do: they act alike on every value. Stacks are stored in the memory, which would make that
    circular, so it is said for [n] steps at a time.

    Here and in the proofs, [rs] and [E] are the source's environment and stack, and [r] and [F] the target's. *)

From Coq Require Import Lia PeanoNat.
From Brack Require Export Agreement TermMachine OnePass.

(** Each variable of the source is where the renaming says. *)
Definition env_related (G : renaming) (rs r : env) : Prop := Forall2 (fun l b => lookup r l = Some b) G rs.

Inductive closure_related : term * env -> term * env -> Prop :=
| related_closure e G rs r :
    env_related G rs r -> is_lambda e = true -> direct (length rs) e = true ->
    closure_related (e, rs) (psi e G (length r), r).

Inductive slot_related : slot -> slot -> Prop :=
| related_ready v : slot_related (Ready v) (Ready v)
| related_later e rs e' r : closure_related (e, rs) (e', r) -> slot_related (Later e rs) (Later e' r).

Lemma env_extends G rs r r' : env_related G rs r -> extends r r' -> env_related G rs r'.
Proof. unfold env_related. eauto using Forall2_weaken, lookup_extends. Qed.

Lemma env_bind G rs r b : env_related G rs r -> env_related (length r :: G) (b :: rs) (b :: r).
Proof. constructor; [apply lookup_last | eapply env_extends; eauto]. Qed.

Lemma env_more bs : forall G rs r,
  env_related G rs r -> env_related (more (length bs) G (length r)) (rev_append bs rs) (rev_append bs r).
Proof. induction bs as [|b bs IH]; cbn; auto. intros. apply (IH _ _ (b :: r)). now apply env_bind. Qed.

Lemma more_length {A} (bs r : list A) : length (rev_append bs r) = length bs + length r.
Proof. now rewrite rev_append_rev, app_length, rev_length. Qed.

Lemma more_extends {A} (bs : list A) : forall r, extends r (rev_append bs r).
Proof. induction bs; cbn; eauto using extends_trans. Qed.

Lemma env_lookup G rs r x :
  env_related G rs r -> (x <? length rs) = true -> exists b, lookup rs x = Some b /\ lookup r (renamed G x) = Some b.
Proof.
  rewrite Nat.ltb_lt. unfold renamed. induction 1 as [|l b G rs ? HG IH]; cbn; [lia|]. intros.
  rewrite (Forall2_same_length _ _ _ HG : @length level G = _).
  destruct (Nat.eqb_spec x (length rs)); [eauto | apply IH; lia].
Qed.

Lemma same_location G rs r x :
  env_related G rs r -> (x <? length rs) = true -> location (renamed G x) r = location x rs.
Proof. unfold location. intros Henv Hx. now destruct (env_lookup _ _ _ _ Henv Hx) as (b & -> & ->). Qed.

Lemma settle_related done done' : Forall2 slot_related done done' -> forall table table',
  Forall2 closure_related table table' ->
  fst (settle done table) = fst (settle done' table') /\
  Forall2 closure_related (snd (settle done table)) (snd (settle done' table')).
Proof.
  induction 1 as [|? ? ? ? [v|e rs e' r He] _ IH]; intros table table' Ht; cbn; auto.
  - destruct (IH _ _ Ht), (settle _ table), (settle _ table'). cbn in *. now subst.
  - destruct (IH _ _ (Forall2_snoc _ _ _ _ _ Ht He)), (settle _ (table ++ _)), (settle _ (table' ++ _)).
    cbn in *. subst. now rewrite (Forall2_same_length _ _ _ Ht).
Qed.

(** The two stacks do related things with each value. *)
Definition stacks (R : config -> config -> Prop) (E F : list frame) : Prop := forall v, R (Return v, E) (Return v, F).

Inductive memories (R : config -> config -> Prop) : memory -> memory -> Prop :=
| related_memory s procs procs' throws throws' :
    Forall2 closure_related procs procs' -> Forall2 (stacks R) throws throws' ->
    memories R (Memory s procs throws) (Memory s procs' throws').

Section Alike.
  Variable P : primitives.
  Notation agree := (agree (step P) (step P)).

  (** With any related memories, the two configurations do the same for [n] steps. *)
  Fixpoint alike (n : nat) (a b : config) : Prop :=
    match n with
    | 0 => True
    | S m => alike m a b /\ forall h h', memories (alike m) h h' -> agree (S m) (a, h) (b, h')
    end.

  Lemma alike_fewer n m a b : alike n a b -> m <= n -> alike m a b.
  Proof. induction 2; auto. now apply IHle, H. Qed.

  Lemma stacks_fewer n m E F : stacks (alike n) E F -> m <= n -> stacks (alike m) E F.
  Proof. unfold stacks. eauto using alike_fewer. Qed.

  Lemma alike_agree n a b h h' : alike n a b -> memories (alike n) h h' -> agree n (a, h) (b, h').
  Proof.
    destruct n; [constructor|]. intros [_ H] []. apply H. constructor; eauto using Forall2_weaken, stacks_fewer.
  Qed.

  Lemma alike_left n a a' b : (forall h, step P (a, h) = silent (a', h)) -> alike n a' b -> alike n a b.
  Proof. induction n; cbn; intuition eauto using agree_left. Qed.

  Lemma alike_right n a b b' : (forall h, step P (b, h) = silent (b', h)) -> alike n a b' -> alike n a b.
  Proof. induction n; cbn; intuition eauto using agree_right. Qed.

  Lemma alike_halted n how E F : alike n (Halted how, E) (Halted how, F).
  Proof. induction n; split; auto. intros ? ? []. now eapply agree_stop. Qed.

  (** Two transitions write the same, and come to states that are alike for [m] more steps. *)
  Inductive in_step (m : nat) : transition state -> transition state -> Prop :=
  | InStep o a b h h' : alike m a b -> memories (alike m) h h' -> in_step m (Go o (a, h)) (Go o (b, h')).

  (** After a step that both sides take, one step fewer is left to show. *)
  Lemma alike_together n a b :
    (forall m h h', m < n -> memories (alike m) h h' -> in_step m (step P (a, h)) (step P (b, h'))) -> alike n a b.
  Proof.
    induction n as [|n IH]; split; auto. intros h h' Hh. specialize (H n h h' (le_n _) Hh).
    inversion H. eapply agree_tick; eauto using alike_agree.
  Qed.

  Lemma stuck_in_step m h h' : memories (alike m) h h' -> in_step m (stuck h) (stuck h').
  Proof. constructor; auto using alike_halted. Qed.

  (** Calls are alike for [n] steps. It is the induction hypothesis of the whole proof. *)
  Definition calls_alike (n : nat) : Prop :=
    forall f args E F, stacks (alike n) E F -> alike n (Invoke f args, E) (Invoke f args, F).

  Lemma alike_raise n object E F : calls_alike n -> alike n (Raise object, E) (Raise object, F).
  Proof.
    intros Hcalls. apply alike_together. intros m ? ? Hm []. cbn.
    destruct (on_error s); (constructor; [|now constructor]); [|apply alike_halted].
    apply (alike_fewer n); [|lia]. apply Hcalls. intros ?.
    eapply alike_left, alike_right, alike_halted; reflexivity.
  Qed.

  Lemma fail_in_step n m what h h' :
    calls_alike n -> m <= n -> memories (alike m) h h' -> in_step m (fail P what h) (fail P what h').
  Proof.
    intros ? ? []. unfold fail. cbn. destruct (error_object P what s).
    constructor; [eauto using alike_fewer, alike_raise | now constructor].
  Qed.

  Lemma primitive_in_step n m name args E F h h' :
    calls_alike n -> m <= n -> stacks (alike n) E F -> memories (alike m) h h' ->
    in_step m (call_primitive P name args E h) (call_primitive P name args F h').
  Proof.
    intros ? ? HEF []. unfold call_primitive. cbn. destruct (primitive P name args s) as [[output outcome] s'].
    constructor; [|now constructor]. apply (alike_fewer n); [|easy].
    destruct outcome; auto using alike_raise, alike_halted.
  Qed.
End Alike.

(** A step of the source, or of the target, that leaves the memory as it is. *)
Ltac source_step := eapply alike_left; [intro; cbn; reflexivity|].
Ltac target_step := eapply alike_right; [intro; cbn -[psi cps]; reflexivity|].

(** The terms inside [e] that are evaluated with it. *)
Definition children (e : term) : list term :=
  match e with
  | Op _ parts => parts
  | If test yes no => [test; yes; no]
  | Let _ init body => [init; body]
  | Fix _ body | Cells _ body | Escape _ body => [body]
  | _ => []
  end.

Lemma children_induction (Q : term -> Prop) : (forall e, Forall Q (children e) -> Q e) -> forall e, Q e.
Proof.
  intros H. fix IH 1. intros e. apply H. destruct e; cbn; repeat constructor; try apply IH.
  induction parts; constructor; [apply IH | assumption].
Qed.
