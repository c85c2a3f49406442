(** [cps] keeps the meaning of any term, given a destination that does what the source's stack does. *)

From Coq Require Import Lia Bool.
From Brack Require Export OnePassTrivial.

Section Serious.
  Variables (P : primitives) (n : nat).
  Hypothesis calls : calls_alike P n.
  Notation alike := (alike P n).

  (** [e] is an atom, which has the value [v] in [r] and in every extension of it. *)
  Inductive atom_value (r : env) : term -> value -> Prop :=
  | constant_atom c : atom_value r (Constant c) (constant_value P c)
  | variable_atom x b : lookup r x = Some b -> atom_value r (Var x) (match b with Plain v => v | _ => Undefined end).

  Lemma atom_extends r r' e v : atom_value r e v -> extends r r' -> atom_value r' e v.
  Proof. destruct 1; constructor. eauto using lookup_extends. Qed.

  Lemma alike_atom r e v a F : atom_value r e v -> alike a (Return v, F) -> alike a (Eval e r, F).
  Proof. intros [|x b Hx]; apply alike_right; [easy|]. intro. cbn. unfold variable_value. now rewrite Hx. Qed.

  (** The source's configuration [a] is like the evaluation of [e], on any stack that is like [E]. *)
  Definition like_evaluating (a : config) (E : list frame) (e : term) (r : env) : Prop :=
    forall F, stacks alike E F -> alike a (Eval e r, F).

  (** The term that [fill] makes does with its hole what [E] does. It may keep an atom for later. *)
  Definition fills_like (fill : term -> nat -> term) (E : list frame) (r : env) : Prop :=
    forall r' e, extends r r' ->
      (forall v, atom_value r' e v -> alike (Return v, E) (Eval (fill e (length r')) r', [])) /\
      (forall a, is_atom e = false -> like_evaluating a E e r' -> alike a (Eval (fill e (length r')) r', [])).

  Lemma fills_atom fill E r r' e v :
    fills_like fill E r -> extends r r' -> atom_value r' e v -> alike (Return v, E) (Eval (fill e (length r')) r', []).
  Proof. intros H Hr'. apply (proj1 (H r' e Hr')). Qed.

  (** The destination does with a value what the stack [E] does. *)
  Definition stands_for (to : destination) (E : list frame) (r : env) : Prop :=
    match to with
    | Tail k => exists F, lookup r k = Some (Continuation F) /\ stacks alike E F
    | Bind x body => forall r', extends r r' -> stacks alike E [KLet x (body (length r')) r']
    | Inside fill => fills_like fill E r
    end.

  Lemma stands_extends to E r r' : stands_for to E r -> extends r r' -> stands_for to E r'.
  Proof.
    destruct to; cbn; unfold fills_like; [intros (F & ? & ?) ?|..]; eauto using extends_trans, lookup_extends.
  Qed.

  (** Most destinations evaluate their hole at once, whatever is in it. *)
  Lemma fills_at_once fill E r :
    (forall r' e a, extends r r' -> like_evaluating a E e r' -> alike a (Eval (fill e (length r')) r', [])) ->
    fills_like fill E r.
  Proof. intros H r' e ?. split; intros; apply H; auto. intros F HEF. eapply alike_atom; eauto. Qed.

  Lemma send_fills to E r : stands_for to E r -> fills_like (send to) E r.
  Proof.
    destruct to; cbn; [intros (F & Hk & HEF) | intros Hbody | easy]; apply fills_at_once; intros r' e a Hr' He.
    - eapply alike_right; [intro; cbn; now rewrite (lookup_extends _ _ _ _ Hr' Hk) | auto].
    - target_step. auto.
  Qed.

  Lemma alike_send to E r e a :
    stands_for to E r -> is_atom e = false -> like_evaluating a E e r -> alike a (Eval (send to e (length r)) r, []).
  Proof. intros H. now apply (send_fills _ _ _ H). Qed.

  Lemma reified_stands to E r :
    stands_for to E r -> exists F, continuation (reified to (length r)) r = Some F /\ stacks alike E F.
  Proof.
    destruct to; cbn; [intros (F & -> & ?); eauto | eauto |]. intros Hfill. eexists. split; [reflexivity|]. intros v.
    eapply alike_right with (b' := (Eval _ (Plain v :: r), [])); [now intros []|].
    apply (fills_atom _ _ r (Plain v :: r)); auto. apply (variable_atom _ _ (Plain v)), lookup_last.
  Qed.

  Lemma alike_joined to E r use a :
    stands_for to E r ->
    (forall k r', extends r r' -> stands_for (Tail k) E r' -> alike a (Eval (use k (length r')) r', [])) ->
    alike a (Eval (joined to use (length r)) r, []).
  Proof.
    intros Hto Huse. destruct (reified_stands _ _ _ Hto) as (F & HF & HEF).
    destruct to; [now apply Huse | ..]; (eapply alike_right; [intro; cbn -[reified]; now rewrite HF|]);
      apply (Huse _ (_ :: r)); auto; exists F; auto using lookup_last.
  Qed.

  Definition cps_keeps (e : term) : Prop :=
    forall G rs r opened to E, direct (length rs) e = true -> env_related G rs r -> stands_for to E r ->
      alike (Eval e rs, E) (Eval (cps e G opened to (length r)) r, []).

  (** ** The parts of an operation *)

  (** The target has put off the part [e], which the source has in [done] already. *)
  Inductive put_off (r : env) : slot -> term -> Prop :=
  | put_off_atom e v : atom_value r e v -> put_off r (Ready v) e
  | put_off_lambda e rs e' : is_lambda e' = true -> closure_related (e, rs) (e', r) -> put_off r (Later e rs) e'.

  Definition all_put_off (r : env) (done : list slot) (made : list (nat -> term)) : Prop :=
    Forall2 (fun slot part => forall r', extends r r' -> put_off r' slot (part (length r'))) done made.

  Lemma put_off_extends r r' done made : all_put_off r done made -> extends r r' -> all_put_off r' done made.
  Proof. intros H ?. apply (Forall2_weaken _ _ _ _ H). eauto using extends_trans. Qed.

  (** When the target comes to the operation, it evaluates the parts that it put off. *)
  Lemma catch_up source a pending r F done made : all_put_off r done made -> forall before,
    (forall done', Forall2 slot_related done done' -> alike source (Parts a (before ++ done') pending r, F)) ->
    alike source (Parts a before (placed made (length r) ++ pending) r, F).
  Proof.
    induction 1 as [|slot part done made Hpart _ IH]; intros before H; cbn [placed map app].
    - rewrite <- (app_nil_r before). auto.
    - destruct (Hpart r (extends_refl _)) as [e v He | e rs e' Hlambda He].
      + eapply alike_right with (b' := (Eval e r, _)); [now destruct He|]. apply (alike_atom _ _ _ _ _ He). target_step.
        apply IH. intros. rewrite <- app_assoc. apply H. cbn. auto using related_ready.
      + eapply alike_right; [intro; cbn; now rewrite Hlambda|].
        apply IH. intros. rewrite <- app_assoc. apply H. cbn. auto using related_later.
  Qed.

  (** The last hypothesis says that [last] makes a term which does the action [a] with its parts. *)
  Lemma alike_parts a last G rs E parts : Forall cps_keeps parts -> forall r done made,
    forallb (direct (length rs)) parts = true -> env_related G rs r -> all_put_off r done made ->
    (forall r' es source, extends r r' -> (forall F, stacks alike E F -> alike source (Parts a [] es r', F)) ->
                          alike source (Eval (last es (length r')) r', [])) ->
    alike (Parts a done parts rs, E)
          (Eval (each_part (fun e => psi e G) (fun e => cps e G false) last parts made (length r)) r, []).
  Proof.
    induction 1 as [|part others Hpart _ IH]; cbn [forallb each_part]; intros r done made Hdirect Henv Hmade Hlast.
    { apply Hlast; auto. intros F HEF. rewrite <- (app_nil_r (placed _ _)).
      eapply catch_up; eauto using alike_perform. }
    split_facts. destruct (is_lambda part) eqn:Hlambda; (eapply alike_left; [intro; cbn; now rewrite Hlambda|]).
    { apply IH; auto. apply Forall2_snoc; [assumption|]. intros r' ?.
      constructor; [now rewrite psi_is_lambda | eauto using related_closure, env_extends]. }
    assert (Hatom : forall r' e v, extends r r' -> atom_value r' e v ->
      alike (Return v, KOp a done others rs :: E)
            (Eval (each_part (fun e => psi e G) (fun e => cps e G false) last others (made ++ [fun _ =>
              e]) (length r')) r', [])).
    { intros r' e v ? ?. source_step. apply IH; eauto using env_extends, extends_trans.
      apply Forall2_snoc; [eapply put_off_extends|]; eauto using put_off_atom, atom_extends. }
    apply Hpart; auto. intros r' e Hr'. split.
    { intros v He. replace (is_atom e) with true by now destruct He. auto. }
    intros source -> He. destruct (existsb serious others || is_lambda e) eqn:Hnamed.
    - target_step. apply He. intros v.
      eapply alike_right with (b' := (Eval _ (Plain v :: r'), [])); [now intros []|].
      apply (Hatom (Plain v :: r')); auto. apply (variable_atom _ _ (Plain v)), lookup_last.
    - apply orb_false_elim in Hnamed as [Hothers He']. apply Hlast; auto. intros F HEF.
      eapply catch_up; [eauto using put_off_extends|]. intros done' Hdone.
      eapply alike_right; [intro; cbn; now rewrite He'|]. apply He. intros v. source_step. target_step.
      apply alike_trivial_parts; eauto using env_extends, Forall2_snoc, related_ready.
      apply Forall_forall. auto using psi_correct.
  Qed.

  (** ** Every term *)

  Lemma alike_trivially e G rs r to E :
    serious e = false -> is_atom (psi e G (length r)) = false ->
    direct (length rs) e = true -> env_related G rs r -> stands_for to E r ->
    alike (Eval e rs, E) (Eval (send to (psi e G (length r)) (length r)) r, []).
  Proof. intros. eapply alike_send; eauto. intros F ?. now apply psi_correct. Qed.

  (** A binding form either moves out of its place, or is trivial and stays whole. *)
  Lemma alike_moving (moves : bool) e moved G rs r to E :
    is_atom (psi e G (length r)) = false -> direct (length rs) e = true -> env_related G rs r -> stands_for to E r ->
    alike (Eval e rs, E) (Eval moved r, []) ->
    alike (Eval e rs, E)
          (Eval (if (if moves then true else serious e) then moved else send to (psi e G (length r)) (length r)) r, []).
  Proof. intros. destruct moves, (serious e) eqn:?; auto using alike_trivially. Qed.

  Lemma alike_cps_if test yes no : cps_keeps test -> cps_keeps yes -> cps_keeps no -> cps_keeps (If test yes no).
  Proof.
    intros Htest Hyes Hno G rs r opened to E Hdirect Henv Hto. cbn [direct cps] in *. split_facts. source_step.
    destruct (is_tail to || serious yes || serious no) eqn:Hbranches.
    - apply (alike_joined _ _ _ _ _ Hto). intros k r' ? ?. apply Htest; eauto using env_extends.
      apply fills_at_once. intros r'' e a ? He. target_step. apply He.
      apply alike_if; [apply Hyes | apply Hno]; eauto using env_extends, stands_extends.
    - split_facts. apply Htest; auto. apply fills_at_once. intros r' e a ? He.
      eapply alike_send; eauto using stands_extends. intros F HEF. target_step. apply He.
      apply alike_if; apply psi_correct; eauto using env_extends.
  Qed.

  Lemma alike_cps_escape x body : cps_keeps body -> cps_keeps (Escape x body).
  Proof.
    intros Hbody G rs r opened to E Hdirect Henv Hto. cbn [direct cps] in *.
    apply (alike_joined _ _ _ _ _ Hto). intros k r' ? Hk. target_step. pose proof Hk as (F & HF & HEF).
    apply alike_together. intros m ? ? Hm%PeanoNat.Nat.lt_le_incl [s ? ? ? ? ? Hthrows]. cbn -[cps]. rewrite HF.
    unfold capture. cbn -[cps]. rewrite (Forall2_same_length _ _ _ Hthrows).
    constructor; [|constructor; eauto using Forall2_snoc, stacks_fewer].
    apply (alike_fewer _ n); [|assumption]. apply alike_let. intros b.
    apply (Hbody _ _ (b :: r')); eauto using env_bind, env_extends, stands_extends.
  Qed.

  Lemma alike_cps_op o parts : Forall cps_keeps parts -> cps_keeps (Op o parts).
  Proof.
    intros Hparts G rs r opened to E Hdirect Henv Hto. cbn [direct cps] in *. split_facts. source_step.
    apply alike_parts; auto; [constructor|]. intros r' es source Hr' Hes.
    apply (stands_extends _ _ _ r') in Hto; [|assumption]. apply (env_extends _ _ _ r') in Henv; [|assumption].
    erewrite <- same_action in Hes by eassumption. destruct o.
    - destruct (reified_stands _ _ _ Hto) as (F & HF & HEF). eapply alike_right; [intro; cbn; now rewrite HF | auto].
    - eapply alike_send; eauto. intros F HEF. target_step. now apply Hes.
    - eapply alike_send; eauto. intros F HEF. target_step. now apply Hes.
  Qed.

  Lemma cps_correct e : cps_keeps e.
  Proof.
    induction e as [e IH] using children_induction.
    destruct e; cbn [children] in IH; try (intros ? ? ? ? ? ? [=]; fail);
      try solve [split_facts; auto using alike_cps_if, alike_cps_escape, alike_cps_op];
      intros G rs r opened to E Hdirect Henv Hto.
    - source_step. apply (fills_atom _ _ _ _ _ _ (send_fills _ _ _ Hto)); auto. apply constant_atom.
    - source_step. apply (fills_atom _ _ _ _ _ _ (send_fills _ _ _ Hto)); auto. unfold variable_value.
      destruct (env_lookup _ _ _ _ Henv Hdirect) as (b & -> & ?). now apply variable_atom.
    - now apply (alike_trivially (Get _ _)).
    - now apply (alike_trivially (Lambda _ _ _)).
    - apply (alike_moving _ (Let _ _ _)); auto. cbn [direct] in Hdirect.
      apply Forall_cons_iff in IH as [Hinit [Hbody _]%Forall_cons_iff]. split_facts.
      source_step. apply Hinit; auto. intros r' ?. apply alike_let. intros b.
      apply (Hbody _ _ (b :: r')); eauto using env_bind, env_extends, stands_extends.
    - apply (alike_moving _ (Fix _ _)); auto. cbn [direct] in Hdirect. apply Forall_inv in IH. split_facts.
      apply (alike_fix _ _ _ _ (fun G' => cps e G' true to)); auto.
      intros G' rs' r' ? ? Hlength. apply IH; eauto using stands_extends. now rewrite Hlength.
    - apply (alike_moving _ (Cells _ _)); auto. apply Forall_inv in IH.
      apply (alike_cells _ _ _ _ (fun G' => cps e G' true to)); auto.
      intros G' rs' r' ? ? Hlength. apply IH; eauto using stands_extends. now rewrite Hlength.
  Qed.
End Serious.
