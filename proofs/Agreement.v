(** Two ways to prove [same_behaviour]: by counting steps, and by a simulation. *)

From Coq Require Import Lia Wf_nat.
From Brack Require Export Behaviour.

Notation silent := (Go EmptyString).

(** [agree n a b]: the two states can be seen to do the same for [n] steps that they take together. In between,
    each may take any finite number of silent steps. *)
Inductive agree {A B} (f : A -> transition A) (g : B -> transition B) : nat -> A -> B -> Prop :=
| agree_zero a b : agree f g 0 a b
| agree_left n a a' b : f a = silent a' -> agree f g n a' b -> agree f g n a b
| agree_right n a b b' : g b = silent b' -> agree f g n a b' -> agree f g n a b
| agree_tick n o a a' b b' : f a = Go o a' -> g b = Go o b' -> agree f g n a' b' -> agree f g (S n) a b
| agree_stop n a b how final : f a = Stop how final -> g b = Stop how final -> agree f g n a b.
#[local] Hint Constructors agree : core.

Section Counting.
  Context {A B : Type} (f : A -> transition A) (g : B -> transition B).

  Lemma agree_sym n a b : agree f g n a b -> agree g f n b a.
  Proof. induction 1; eauto. Qed.

  Lemma agree_fewer n a b : agree f g n a b -> forall m, m <= n -> agree f g m a b.
  Proof.
    induction 1; intros [|m] Hm; try lia; eauto.
    eapply agree_tick; eauto with arith.
  Qed.

  Lemma agree_both n o a a' b b' : f a = Go o a' -> g b = Go o b' -> agree f g n a' b' -> agree f g n a b.
  Proof. intros. apply (agree_fewer (S n)); eauto. Qed.

  Lemma agree_run n a b : agree f g n a b -> forall m, m <= n -> exists m', run g m' b = run f m a.
  Proof.
    induction 1 as [| ? ? ? ? Ha _ IH | ? ? ? ? Hb _ IH | ? ? ? ? ? ? Ha Hb _ IH | ? ? ? ? ? Ha Hb];
      (intros [|m] Hm; [now exists 0|]).
    - lia.
    - destruct (IH m) as [m' E]; [lia|]. exists m'. cbn. rewrite Ha, E. now destruct (run f m a').
    - destruct (IH _ Hm) as [m' <-]. exists (S m'). cbn. rewrite Hb. now destruct (run g m' b').
    - destruct (IH m) as [m' E]; [lia|]. exists (S m'). cbn. now rewrite Ha, Hb, E.
    - exists 1. cbn. now rewrite Ha, Hb.
  Qed.
End Counting.

Theorem same_by_counting (p q : process) :
  (forall n, agree (step_of p) (step_of q) n (start_of p) (start_of q)) -> same_behaviour p q.
Proof.
  intros H.
  pose proof (fun n => agree_run _ _ _ _ _ (H n) n (le_n n)) as forth.
  pose proof (fun n => agree_run _ _ _ _ _ (agree_sym _ _ _ _ _ (H n)) n (le_n n)) as back.
  split; unfold writes, ends; split.
  1, 3: intros [n <-]; apply forth.
  1, 2: intros [n <-]; apply back.
  - intros Hp n. destruct (back n) as [m <-]. apply Hp.
  - intros Hq n. destruct (forth n) as [m <-]. apply Hq.
Qed.

(** [leads g may_rest b output Q]: from [b] the machine writes [output] and comes to a state in [Q]. It takes at
    least one step, unless [may_rest] holds. *)
Inductive leads {B} (g : B -> transition B) : Prop -> B -> string -> (B -> Prop) -> Prop :=
| leads_rest (may_rest : Prop) b (Q : B -> Prop) : may_rest -> Q b -> leads g may_rest b EmptyString Q
| leads_silent may_rest b b' o Q : g b = silent b' -> leads g True b' o Q -> leads g may_rest b o Q
| leads_write may_rest b b' o Q : g b = Go o b' -> leads g True b' EmptyString Q -> leads g may_rest b o Q.

Lemma leads_resting {B} (g : B -> transition B) (rest rest' : Prop) b o Q :
  leads g rest b o Q -> rest' -> leads g rest' b o Q.
Proof. destruct 1; eauto using leads_rest, leads_silent, leads_write. Qed.

Section Simulation.
  Context {A B : Type} (f : A -> transition A) (g : B -> transition B).
  Variables (related : A -> B -> Prop) (measure : A -> nat).

  (** The target follows each step of the source. It may rest only while [measure] falls, so not for ever. *)
  Definition simulation : Prop :=
    forall a b, related a b ->
      match f a with
      | Go output a' => leads g (measure a' < measure a) b output (related a')
      | Stop how final => g b = Stop how final
      end.

  Lemma leads_agree n a may_rest b o Q :
    leads g may_rest b o Q -> o = EmptyString -> (forall b', Q b' -> agree f g n a b') -> agree f g n a b.
  Proof. induction 1; intros ? HQ; subst; eauto. Qed.

  Lemma leads_tick n a a' may_rest b o Q :
    leads g may_rest b o Q -> f a = Go o a' -> (forall b', Q b' -> agree f g n a' b') ->
    (may_rest /\ o = EmptyString /\ Q b) \/ agree f g (S n) a b.
  Proof.
    induction 1 as [| ? ? ? ? ? Hb _ IH |]; intros Ha HQ; [auto | right | right].
    - destruct (IH Ha HQ) as [(_ & -> & ?)|]; eauto.
    - eapply agree_tick; eauto using leads_agree.
  Qed.

  Lemma simulation_agree : simulation -> forall n a b, related a b -> agree f g n a b.
  Proof.
    intros Hsim. induction n as [|n IHn]; [constructor|].
    induction a as [a IHa] using (induction_ltof1 _ measure). intros b Hab.
    specialize (Hsim a b Hab). destruct (f a) as [o a'|] eqn:Ha; [|eauto].
    destruct (leads_tick n _ _ _ _ _ _ Hsim Ha (IHn a')) as [(? & -> & ?)|]; eauto.
  Qed.
End Simulation.

Theorem same_by_simulation (p q : process) related measure :
  simulation (step_of p) (step_of q) related measure -> related (start_of p) (start_of q) -> same_behaviour p q.
Proof. intros. apply same_by_counting. eauto using simulation_agree. Qed.
