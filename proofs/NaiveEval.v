(** ML follows the machine as it takes an expression apart, and as it gives a value to a frame.

    Each lemma pairs a function of Naive.v with the function of Machine.v that it imitates. *)

From Brack Require Export MlRunning.

(** Splits what is allowed of an expression into what is allowed of its parts. *)
Ltac allow :=
  cbn [uses_marks form_uses_marks existsb snd] in *; rewrite ?allowed_or in *;
  solve [repeat split; first [tauto | discriminate]].

(** The two machines have come to related states. *)
Ltac arrived := apply leads_rest; [exact I|]; econstructor; eauto using related_memory.

(** Carries a [setting] over to an ML environment with more variables. *)
Ltac same_setting := eapply setting_extends; [eassumption | find_extension].

Section Eval.
  Variables (P : primitives) (what : result) (how : style) (marked : bool).
  Variables (procs : list closure) (throws : list context) (procs' throws' : list val).
  Hypothesis procs_related : Forall2 (closure_related how marked) procs procs'.
  Hypothesis throws_related : Forall2 (context_related what how marked) throws throws'.
  Variables flag marks : value.

  Notation rule := (rule how marked).
  Notation setting := (setting what how marked).
  Notation allowed := (allowed marked).
  Notation memory s := (Memory s procs throws).
  (** The ML [e], in [r] and with the store [s], comes to a state that is related to [next]. *)
  Notation reaches rest e r s next :=
    (leads (mstep P) rest (MState (MEval e r) [] (Refs s procs' throws' flag marks)) EmptyString
           (related what how marked next)).

  Lemma run_meaningless r s : reaches True meaningless r s (stuck (memory s)).
  Proof. ml_run. arrived. Qed.

  (** This lemma and the next are all that the proof knows of the difference between [brack] and [plotkin]: the
      redexes that either makes go away in a few steps. *)
  Lemma run_tail e r G c rs E s :
    setting r G c rs E -> allowed (uses_marks e) ->
    reaches True (tail how marked (rule e) G c (length r)) r s (State (Eval e rs) E (memory s)).
  Proof.
    intros Hset He. apply run_style; [arrived|]. destruct Hset as [k Henv Hk HE Hmarks].
    apply run_if; intros Hm.
    - destruct (Hmarks Hm) as [? ?]. unfold holds in *. ml_run. apply leads_rest; [exact I|].
      apply (related_eval what how marked e rs E _ G _ (_ :: _ :: _ :: r)); auto using related_memory.
      econstructor; [eauto using env_extends | cbn [k_of]; find_variable | assumption |].
      split; [constructor|]; unfold holds; cbn [marks_at]; find_variable.
    - ml_run. apply leads_rest; [exact I|].
      apply (related_eval what how marked e rs E _ G _ (_ :: r)); auto using related_memory.
      econstructor; [eauto using env_extends | cbn [k_of]; find_variable | assumption | congruence].
  Qed.

  Lemma run_push rest f ts done e pending r G c rs E s :
    setting r G c rs E -> Forall2 (holds r) ts done ->
    allowed (form_uses_marks f) -> allowed (existsb uses_marks (e :: pending)) ->
    reaches rest (each how marked (map rule (e :: pending)) (finish how marked f) ts G c (length r)) r s
            (State (Eval e rs) (Hole f done pending rs :: E) (memory s)).
  Proof.
    intros [k Henv Hk HE Hmarks] Hts Hf [He Hpending]%allowed_or.
    pose proof (related_hole _ _ _ f done pending _ _ _ _ _ _ _ Henv Hk HE Hmarks Hts Hf Hpending) as Hhole.
    cbn [map each]. apply run_style; [|apply run_if; intros Hm].
    - ml_run. apply leads_rest; [exact I|].
      apply (related_eval what how marked e rs _ _ G _ (_ :: r)); auto using related_memory.
      econstructor; [eauto using env_extends | cbn [k_of]; find_variable | exact Hhole |].
      intros [_ ?]%Hmarks. split; [constructor|]. now apply lookup_outer.
    - destruct (Hmarks Hm) as [? ?]. unfold holds in *. ml_run. apply leads_rest; [exact I|].
      apply (related_eval what how marked e rs _ _ G _ (_ :: _ :: _ :: r)); auto using related_memory.
      econstructor; [eauto using env_extends | cbn [k_of]; find_variable | exact Hhole |].
      split; [constructor|]; unfold holds; cbn [marks_at]; find_variable.
    - ml_run. apply leads_rest; [exact I|].
      apply (related_eval what how marked e rs _ _ G _ (_ :: r)); auto using related_memory.
      econstructor; [eauto using env_extends | cbn [k_of]; find_variable | exact Hhole | congruence].
  Qed.

  Lemma run_assign x t v r G rs next next' s :
    env_related r G rs -> holds r t v -> (forall s, reaches True next' r s (next (memory s))) ->
    reaches True (store_in x t G next') r s (assign x v rs (memory s) next).
  Proof.
    unfold holds, store_in, assign. intros Henv Ht Hnext. destruct x as [x|]; [|auto].
    pose proof (assoc_related _ _ _ x Henv) as Hx.
    destruct (assoc x rs) as [b|]; [destruct Hx as (l & -> & Hl) | rewrite Hx; apply run_meaningless].
    destruct b; cbn in Hl |- *; [ml_run; apply Hnext.. | apply run_meaningless].
  Qed.

  Lemma run_assign_all ts vs r G rs next next' :
    env_related r G rs -> Forall2 (holds r) ts vs -> (forall s, reaches True next' r s (next (memory s))) ->
    forall xs s, reaches True (store_all xs ts G next') r s (assign_all xs vs rs (memory s) next).
  Proof. intros Henv Hts Hnext. induction Hts; intros [|? xs] s; cbn; auto using run_assign. Qed.

  Lemma run_define (rest : Prop) bindings body r G c rs E s :
    setting r G c rs E -> allowed (uses_marks (LetrecStar bindings body)) -> (bindings = [] -> rest) ->
    reaches rest (definitions how marked (map (on_snd rule) bindings) (rule body) G c (length r)) r s
            (define bindings body rs E (memory s)).
  Proof.
    intros Hset Hall Hrest. destruct bindings as [|[x init] later].
    - eapply leads_resting; [apply run_tail|]; auto.
    - apply (run_push _ (FDefine x later body) [] [] init []); auto; allow.
  Qed.

  (** [key'] is ML that evaluates to [key]. *)
  Lemma run_mark key key' t mark body r G c rs E s :
    setting r G c rs E -> marked = true -> holds r t mark ->
    (forall o Q K h, leads (mstep P) True (MState (MReturn (VValue key)) K h) o Q ->
                     leads (mstep P) True (MState (MEval key' r) K h) o Q) ->
    reaches True (Let (runtime G_add_mark [flag_of c; Local (marks_at c); key'; Local t])
                      (tail how marked (rule body) G (Cont (k_of c) (boolean true) (length r)) (S (length r))))
            r s (set_mark P key mark body rs E (memory s)).
  Proof.
    intros [k Henv Hk HE Hmarks] Hm Ht Hkey. destruct (Hmarks Hm) as [? ?]. unfold holds, set_mark in *.
    ml_run. apply Hkey. ml_run. cbn [cells]. destruct (add_mark _ _ _ _ _ _) as [list s'] eqn:Hadd.
    eapply leads_silent; [cbn; now rewrite Hadd|]. ml_run.
    apply (run_tail body (_ :: r)); [|now intros _].
    econstructor; [eauto using env_extends | cbn [k_of]; find_variable | auto using related_marks, unmarked_related |].
    split; [constructor | apply lookup_last].
  Qed.

  Lemma run_call t ts f args r G c rs E s :
    setting r G c rs E -> holds r t f -> Forall2 (holds r) ts args ->
    reaches True (resume_call marked (t :: ts) G c (length r)) r s (State (Invoke f args) E (memory s)).
  Proof.
    intros [k Henv Hk HE Hmarks] Ht Hts. red in Ht.
    apply run_if; intros Hm; ml_step; apply (run_items _ _ _ _ _ _ _ _ _ _ _ Hts).
    - destruct (Hmarks Hm) as [? ?]. unfold holds in *. ml_run. arrived. now split.
    - ml_run. arrived. congruence.
  Qed.

  Lemma run_complete f ts done r G c rs E s :
    setting r G c rs E -> Forall2 (holds r) ts done -> allowed (form_uses_marks f) ->
    reaches True (finish how marked f ts G c (length r)) r s (complete P f done rs E (memory s)).
  Proof.
    intros Hset Hts Hf. pose proof Hset as [k Henv Hk HE _]. destruct f; cbn [finish complete].
    - destruct Hts as [|t v ? ? Ht []]; try apply run_meaningless. red in Ht. cbn [resume_if].
      ml_run. destruct v as [| | |[]| | | | | | | | | |]; ml_run; (apply run_tail; [assumption | allow]).
    - destruct Hts; [apply run_meaningless | eapply run_call; eauto].
    - now apply run_tail.
    - destruct Hts as [|t v ? ? Ht []]; try apply run_meaningless.
      apply run_assign; auto. intros s'. ml_run. arrived.
    - apply run_assign_all; auto using run_tail.
    - destruct Hts as [|t v ? ? Ht []]; try apply run_meaningless.
      apply run_assign; auto using run_define.
    - destruct Hts as [|t v ? ? Ht [|t' v' ? ? Ht' []]]; try apply run_meaningless; apply run_mark; auto;
        intros ? ? ? [].
      + now apply leads_silent.
      + now apply run_local.
  Qed.

  Lemma run_proceed (rest : Prop) f ts done pending r G c rs E s :
    setting r G c rs E -> Forall2 (holds r) ts done ->
    allowed (form_uses_marks f) -> allowed (existsb uses_marks pending) -> (pending = [] -> rest) ->
    reaches rest (each how marked (map rule pending) (finish how marked f) ts G c (length r)) r s
            (proceed P f done pending rs E (memory s)).
  Proof.
    intros. destruct pending; [|now apply run_push]. eapply leads_resting; [apply run_complete|]; auto.
  Qed.

  (** The paper's Lemma 5.4, for the variables of a [letrec]. *)
  Lemma run_new_cells rest xs (next : code) goal c E : forall r G rs s,
    setting r G c rs E ->
    (forall r' G', setting r' G' c (fst (black_holes xs rs s)) E ->
                   reaches rest (next G' c (length r')) r' (snd (black_holes xs rs s)) goal) ->
    reaches rest (new_cells xs next G c (length r)) r s goal.
  Proof.
    induction xs as [|[x|] xs IH]; intros r G rs s Hset Hnext; cbn [new_cells];
      [now apply Hnext | | now apply (IH _ _ rs)].
    ml_run. eapply leads_resting; [|exact I]. eapply (IH (_ :: r)); [|exact Hnext].
    apply (setting_bind _ _ _ _ _ _ _ _ _ (Recursive _)); [same_setting | apply lookup_last].
  Qed.

  Lemma run_variable rest x r G c rs E s :
    setting r G c rs E -> reaches rest (give c (read marked x G c)) r s (variable P x rs E (memory s)).
  Proof.
    intros [k Henv Hk HE Hmarks]. ml_step. unfold read, variable. pose proof (assoc_related _ _ _ x Henv) as Hx.
    destruct (assoc x rs) as [b|]; [destruct Hx as (l & -> & Hl) | rewrite Hx; ml_run; arrived].
    destruct b as [a|a|v]; cbn [holder_of val_of cells] in *; [ml_run; arrived | | ml_run; arrived].
    unfold fail; cbn [cells]. destruct (error_object P _ s) as [object s'] eqn:Herror.
    apply run_if; intros Hm; [destruct (Hmarks Hm) as [_ ?]; unfold holds in *|]; ml_run;
      destruct (contents s a); ml_run; try solve [arrived].
    all: eapply leads_silent; [cbn; unfold mfail; cbn; now rewrite Herror|].
    all: apply leads_rest; [exact I|]; constructor; [now constructor|]; first [now split | congruence].
  Qed.

  (** How many steps the machine may take on [e] while the ML stands still. *)
  Fixpoint idle (e : expr) : nat :=
    match e with Begin [] e | Letrec [] e | LetrecStar [] e => S (idle e) | _ => 0 end.

  Definition measure (s : state) : nat :=
    match focus s with Eval e _ => idle e | Return _ => length (frames s) | _ => 0 end.

  Lemma existsb_map {A B} (f : B -> bool) (g : A -> B) xs : existsb f (map g xs) = existsb (fun x => f (g x)) xs.
  Proof. induction xs; cbn; congruence. Qed.

  Lemma run_eval e r G c rs E s :
    setting r G c rs E -> allowed (uses_marks e) ->
    let next := eval P e rs E (memory s) in reaches (measure next < idle e) (rule e G c (length r)) r s next.
  Proof.
    intros Hset He. pose proof Hset as [k Henv Hk HE Hmarks]. destruct e; cbn [eval Naive.rule cells]; cbv zeta.
    - ml_step. apply run_constant. ml_run. arrived.
    - now apply run_variable.
    - apply (run_push _ (FIf _ _) [] [] _ []); auto; allow.
    - apply (run_push _ FCall [] []); auto; allow.
    - apply (run_proceed _ (FBegin _) [] []); auto; try allow. intros ->. cbn. auto.
    - ml_run. cbn [Machine.procs Machine.throws]. rewrite (Forall2_same_length _ _ _ procs_related). arrived.
      constructor; auto using Forall2_snoc, related_closure.
    - apply (run_push _ (FAssign _) [] [] _ []); auto; allow.
    - eapply run_new_cells; [eassumption|]. intros r' G' Hset'. rewrite <- (map_map snd rule).
      destruct (black_holes _ rs s) as [rs' s'].
      apply (run_proceed _ (FLetrec _ _) [] []); auto; rewrite ?existsb_map; try allow.
      intros ->%map_eq_nil. cbn. auto.
    - eapply run_new_cells; [eassumption|]. intros r' G' Hset'. destruct (black_holes _ rs s) as [rs' s'].
      apply run_define; auto. intros ->. cbn. auto.
    - assert (forall uses, allowed uses) by (intros ? _; auto).
      destruct key; [apply (run_push _ (FMark _) [] [] _ [_]) | apply (run_push _ (FMark _) [] [] _ [])]; auto.
    - destruct (Hmarks (He eq_refl)) as [? ?]. unfold holds in *. ml_run.
      apply (run_tail _ (_ :: _ :: r)); [|intros _; auto].
      apply (setting_bind _ _ _ _ _ _ _ _ _ (Known _)); [|find_variable].
      apply (setting_bind _ _ _ _ _ _ _ _ _ (Known _)); [same_setting | find_variable].
  Qed.
End Eval.
