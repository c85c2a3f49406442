(** [brack] and [plotkin] keep behaviour. *)

From Brack Require Export NaiveCall.

(** The BRACK paper's Theorem 5.1: when the machine takes a step, the related ML comes to a state that is related
    to the next, and writes the same on the way. *)
Theorem step_preservation P what how marked : simulation (step P what) (mstep P) (related what how marked) measure.
Proof.
  intros a b Hab.
  destruct Hab as [e rs E m G c r h Hset He Hm | v E m k h HE Hm | f args E m k h HE Hm Hpassed
                  | object E m K h Hm Hpassed | ending E m K h Hm];
    destruct Hm as [s procs procs' throws throws' flag marks Hprocs Hthrows]; cbn [step].
  - now apply run_eval.
  - destruct HE as [r -> | | | f done pending rs E G c ts r k Henv Hk HE Hmarks Hts Hf Hpending].
    + destruct what; cbn [last_words]; ml_run; [|arrived..].
      eapply leads_write; [reflexivity|]. ml_run. arrived.
    + ml_run. arrived.
    + apply leads_rest; [cbn; auto|]. constructor; auto using related_memory.
    + ml_step. apply run_proceed with (r := _ :: r); auto.
      * apply setting_extends with r; [econstructor|]; eauto.
      * apply Forall2_snoc; [eauto using holds_extends | apply lookup_last].
  - pose proof (fun rest => run_apply P what how marked _ _ _ _ Hprocs Hthrows _ _ _ _ HE Hpassed rest f args s) as H.
    destruct (apply _ _ _ _ _); [apply H | destruct (H True)].
  - cbn [cells]. destruct (on_error s) eqn:Hhandler; (eapply leads_silent; [cbn; now rewrite Hhandler|]); [|arrived].
    ml_run. unfold passed, handler_context in *. destruct (has_mark E) eqn:Hflag; arrived.
    all: repeat constructor.
  - reflexivity.
Qed.

Theorem translate_correct P how p : same_behaviour (core_process P p) (ml_process P (translate how p)).
Proof.
  apply same_by_counting. intros n. set (marked := uses_marks (whole p)).
  apply (leads_agree _ _ n _ True _ EmptyString (related (its_result p) how marked (start_of (core_process P p))));
    [| reflexivity | apply (simulation_agree _ _ _ _ (step_preservation _ _ _ _))].
  cbn [step_of start_of core_process ml_process]. unfold translate. fold marked. ml_run.
  apply run_if; intros Hm; ml_run; (apply leads_rest; [exact I|]).
  - apply related_eval with (r := [_; _; _]); [|now intros _ | repeat constructor].
    econstructor; [constructor | reflexivity | now constructor | now repeat constructor].
  - apply related_eval with (r := [_]); [|now intros ? | repeat constructor].
    econstructor; [constructor | reflexivity | now constructor | congruence].
Qed.
