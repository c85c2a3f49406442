(** The one-pass transform keeps behaviour. A call takes a step, so what is known of terms for [n] steps shows that
    calls are alike for one more. *)

From Coq Require Import Lia Bool Wf_nat.
From Brack Require Export OnePassSerious.

Lemma bind_params_length more xs : forall args s entries s',
  bind_params xs more args s = Some (entries, s') -> length entries = param_count (Params xs more).
Proof.
  induction xs as [|x xs IH]; intros args s entries s'; cbn.
  - destruct more; [destruct (alloc_list _ _), (bind _ _ _) | destruct args]; now intros [= <-].
  - destruct args; [easy|]. destruct (bind _ _ _), (bind_params _ _ _ _) as [[]|] eqn:H; intros [= <-].
    cbn. f_equal. eapply IH, H.
Qed.

Lemma enter_in_step P m lambda rs lambda' r args E F h h' :
  calls_alike P m -> closure_related (lambda, rs) (lambda', r) -> stacks (alike P m) E F -> memories (alike P m) h h' ->
  in_step P m (enter P lambda rs args E h) (enter P lambda' r args F h').
Proof.
  intros Hcalls Hclosure HEF Hh. inversion_clear Hclosure as [? G ? ? Henv Hlambda Hdirect].
  destruct lambda as [| | |name [] clauses| | | | | | | | | | |]; try discriminate. cbn in Hdirect. clear Hlambda.
  pose proof (fail_in_step P m m (WrongArity name args) _ _ Hcalls (le_n _) Hh). destruct Hh.
  cbn [psi psi_rule enter cells]. induction clauses as [|[[xs more] body] others IH]; [assumption|].
  cbn [forallb map first_fitting fst snd positional remaining] in *. split_facts.
  destruct (bind_params xs more args s) as [[entries s']|] eqn:Hbind; [|auto].
  apply bind_params_length in Hbind. rewrite <- Hbind in *. constructor; [|now constructor].
  apply (alike_more P m entries body (fun G' => cps body G' false (Tail (length r))) G rs (Continuation F :: r));
    [eauto using env_extends|].
  intros G' rs' r' ? ? Hlength. apply cps_correct; auto; [now rewrite Hlength|].
  exists F. split; [find_variable | assumption].
Qed.

Lemma all_calls_alike P n : calls_alike P n.
Proof.
  induction n as [n IH] using lt_wf_ind. intros f args E F HEF. apply alike_together. intros m h h' Hm Hh.
  specialize (IH m Hm). apply (stacks_fewer _ _ m) in HEF; [|lia].
  pose proof (fun what => fail_in_step P m m what _ _ IH (le_n _) Hh) as Hfail. pose proof (stuck_in_step P m _ _ Hh).
  pose proof Hh as Hsame. destruct Hsame as [s procs procs' throws throws' Hprocs Hthrows].
  destruct f; cbn [step apply TermMachine.cells TermMachine.procs TermMachine.throws]; auto.
  - destruct args as [|receiver []]; auto. unfold capture. cbn. rewrite (Forall2_same_length _ _ _ Hthrows).
    constructor; [auto | constructor; auto using Forall2_snoc].
  - destruct args as [|f [|v vs]]; auto. destruct (spread P v vs s); auto. constructor; auto.
  - eapply primitive_in_step; eauto.
  - pose proof (Forall2_nth _ _ _ serial Hprocs).
    destruct (nth_error procs serial) as [[]|], (nth_error procs' serial) as [[]|]; try easy. now apply enter_in_step.
  - pose proof (Forall2_nth _ _ _ serial Hthrows) as Hstacks.
    destruct (nth_error throws serial), (nth_error throws' serial); easy.
Qed.

Theorem one_pass_keeps_behaviour P e :
  direct 0 e = true -> same_behaviour (direct_process P e) (cps_process P (one_pass e)).
Proof.
  intros Hdirect. apply same_by_counting. intros n. apply alike_agree; [|repeat constructor].
  apply (cps_correct P n (all_calls_alike P n) e [] [] [_]); [assumption | constructor |].
  exists []. split; [reflexivity|]. intros v. source_step. target_step. apply alike_halted.
Qed.
