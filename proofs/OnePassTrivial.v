(** Ψ keeps the meaning of a trivial term. The lemmas on binding forms serve serious terms too. *)

From Coq Require Import Lia Bool.
From Brack Require Export OnePassRelation.

(** Splits hypotheses that are conjunctions of tests, or about each item of a short list. *)
Ltac split_facts :=
  repeat match goal with
  | H : _ && _ = true |- _ => apply andb_prop in H as [? ?]
  | H : _ || _ = false |- _ => apply orb_false_elim in H as [? ?]
  | H : (if ?b then true else _) = false |- _ => destruct b eqn:?; [discriminate|]
  | H : Forall _ (_ :: _) |- _ => apply Forall_cons_iff in H as [? ?]
  end.

Lemma black_holes_length count : forall s, length (fst (black_holes count s)) = count.
Proof.
  induction count as [|count IH]; intros s; cbn; auto. specialize (IH (allocate Undefined s)).
  destruct (black_holes _ _). cbn in *. auto.
Qed.

Lemma psi_is_lambda e G d : is_lambda (psi e G d) = is_lambda e.
Proof. now destruct e. Qed.

Section Trivial.
  Variables (P : primitives) (n : nat).
  Hypothesis calls : calls_alike P n.
  Notation alike := (alike P n).

  (** Both sides take a step, which may change the memory. *)
  Ltac together :=
    apply alike_together; intros m ? ? Hm [s procs procs' throws throws' Hprocs Hthrows];
    apply PeanoNat.Nat.lt_le_incl in Hm; cbn -[psi].
  (** It remains to show that the configurations after that step are alike. *)
  Ltac and_then := constructor; [apply (alike_fewer _ n); [|assumption] | constructor; auto].

  Lemma alike_let x body body' rs r E F :
    (forall b, alike (Eval body (b :: rs), E) (Eval body' (b :: r), F)) ->
    stacks alike (KLet x body rs :: E) (KLet x body' r :: F).
  Proof. intros H v. together. destruct (bind x v s). and_then. apply H. Qed.

  Lemma alike_if yes no yes' no' rs r E F :
    alike (Eval yes rs, E) (Eval yes' r, F) -> alike (Eval no rs, E) (Eval no' r, F) ->
    stacks alike (KIf yes no rs :: E) (KIf yes' no' r :: F).
  Proof. intros ? ? v. source_step. target_step. now destruct (is_true v). Qed.

  (** [body] and [body'] are alike under any [count] more variables. *)
  Definition alike_under count (body : term) (body' : renaming -> nat -> term) (rs r : env) E F : Prop :=
    forall G' rs' r', env_related G' rs' r' -> extends r r' -> length rs' = count + length rs ->
      alike (Eval body rs', E) (Eval (body' G' (length r')) r', F).

  Lemma alike_more bs body body' G rs r E F :
    env_related G rs r -> alike_under (length bs) body body' rs r E F ->
    alike (Eval body (rev_append bs rs), E)
          (Eval (body' (more (length bs) G (length r)) (length bs + length r)) (rev_append bs r), F).
  Proof. intros ? H. rewrite <- more_length. apply H; auto using env_more, more_extends, more_length. Qed.

  Lemma alike_cells count body body' G rs r E F :
    env_related G rs r -> alike_under count body body' rs r E F ->
    alike (Eval (Cells count body) rs, E)
          (Eval (Cells count (body' (more count G (length r)) (count + length r))) r, F).
  Proof.
    intros ? ?. together. pose proof (black_holes_length count s) as Hcount.
    destruct (black_holes count s) as [bs s']. cbn in Hcount. subst count. and_then. now apply alike_more.
  Qed.

  Lemma alike_fix lambdas body body' G rs r E F :
    let count := length lambdas in let G' := more count G (length r) in let d := count + length r in
    env_related G rs r -> forallb (fun l => is_lambda l && direct (count + length rs) l) lambdas = true ->
    alike_under count body body' rs r E F ->
    alike (Eval (Fix lambdas body) rs, E) (Eval (Fix (map (fun l => psi l G' d) lambdas) (body' G' d)) r, F).
  Proof.
    cbv zeta. intros Henv Hlambdas Hbody. together. rewrite map_length, <- (Forall2_same_length _ _ _ Hprocs).
    set (bs := map _ (seq _ _)).
    assert (Hcount : length lambdas = length bs) by (unfold bs; now rewrite map_length, seq_length).
    clearbody bs. rewrite Hcount in *. and_then; [now apply alike_more|].
    apply Forall2_app; [assumption|]. rewrite <- more_length in Hlambdas |- *. clear - Henv Hlambdas.
    induction lambdas; cbn in *; split_facts; auto using related_closure, env_more.
  Qed.

  (** Once all the parts have values, both sides do the same with them. *)
  Lemma alike_perform a done done' rs r E F :
    Forall2 slot_related done done' -> stacks alike E F -> alike (Parts a done [] rs, E) (Parts a done' [] r, F).
  Proof.
    intros Hdone HEF. together. destruct (settle_related _ _ Hdone _ _ Hprocs) as [Hvs Htable].
    destruct (settle done procs) as [vs table], (settle done' procs') as [? table']. cbn in Hvs, Htable. subst.
    pose proof (related_memory _ s _ _ _ _ Htable Hthrows).
    destruct a as [|name|[place|]]; cbn [perform]; eauto using primitive_in_step, stuck_in_step.
    - destruct l; [now apply stuck_in_step | and_then; auto].
    - destruct l as [|? []]; try now apply stuck_in_step. and_then. apply HEF.
  Qed.

  Definition psi_keeps (e : term) : Prop :=
    forall G rs r E F, serious e = false -> direct (length rs) e = true -> env_related G rs r -> stacks alike E F ->
      alike (Eval e rs, E) (Eval (psi e G (length r)) r, F).

  Lemma alike_trivial_parts a G rs r E F parts :
    Forall psi_keeps parts -> existsb serious parts = false -> forallb (direct (length rs)) parts = true ->
    env_related G rs r -> stacks alike E F -> forall done done', Forall2 slot_related done done' ->
    alike (Parts a done parts rs, E) (Parts a done' (map (fun part => psi part G (length r)) parts) r, F).
  Proof.
    induction 1 as [|e parts He _ IH]; cbn [existsb forallb map]; intros ? ? Henv HEF done done' Hdone;
      [now apply alike_perform|]. split_facts.
    destruct (is_lambda e) eqn:Hlambda; (eapply alike_left; [intro; cbn; now rewrite Hlambda|]);
      (eapply alike_right; [intro; cbn -[psi]; now rewrite psi_is_lambda, Hlambda|]).
    - apply IH; auto using Forall2_snoc, related_later, related_closure.
    - apply He; auto. intros v. source_step. target_step. apply IH; auto using Forall2_snoc, related_ready.
  Qed.

  Lemma same_action o G rs r :
    env_related G rs r -> match o with Put x => Nat.ltb x (length rs) | _ => true end = true ->
    action_of (renamed_operator G o) r = action_of o rs.
  Proof. destruct o; auto. intros. cbn. f_equal. now apply same_location. Qed.

  Lemma psi_correct e : psi_keeps e.
  Proof.
    induction e as [e IH] using children_induction. intros G rs r E F Htrivial Hdirect Henv HEF.
    destruct e; try discriminate; cbn [children] in IH.
    - source_step. target_step. apply HEF.
    - cbn [psi psi_rule]. source_step. target_step. unfold variable_value.
      destruct (env_lookup _ _ _ _ Henv Hdirect) as (b & -> & ->). apply HEF.
    - cbn [psi psi_rule]. together. rewrite (same_location _ _ _ _ Henv Hdirect).
      pose proof (related_memory _ s _ _ _ _ Hprocs Hthrows).
      destruct (option_map _ _) as [[]|]; eauto using fail_in_step, stuck_in_step; and_then; apply HEF.
    - pose proof (related_closure (Lambda name takes_continuation clauses) G rs r Henv eq_refl Hdirect) as Hclosure.
      cbn [psi psi_rule] in *. together. rewrite (Forall2_same_length _ _ _ Hprocs).
      and_then; [apply HEF | now apply Forall2_snoc].
    - cbn [psi psi_rule direct] in *. split_facts. source_step. target_step. erewrite same_action by eassumption.
      apply alike_trivial_parts; auto. now destruct o.
    - cbn [psi psi_rule direct serious] in *. split_facts. source_step. target_step. auto using alike_if.
    - cbn [psi psi_rule direct serious] in *. apply Forall_cons_iff in IH as [Hinit [Hbody _]%Forall_cons_iff].
      split_facts.
      source_step. target_step. apply Hinit; auto. apply alike_let. intros b.
      apply (Hbody _ _ (b :: r)); auto using env_bind.
    - cbn [psi psi_rule direct serious] in *. apply Forall_inv in IH. split_facts.
      apply (alike_fix _ _ (psi e)); auto. intros G' rs' r' ? _ Hlength. apply IH; auto. now rewrite Hlength.
    - cbn [psi psi_rule direct serious] in *. apply Forall_inv in IH.
      apply (alike_cells _ _ (psi e)); auto. intros G' rs' r' ? _ Hlength. apply IH; auto. now rewrite Hlength.
  Qed.
End Trivial.
