(** ML follows the machine through a call: [apply] of the prelude, and the code that takes arguments. *)

From Brack Require Export NaiveEval.

Section Call.
  Variables (P : primitives) (what : result) (how : style) (marked : bool).
  Variables (procs : list closure) (throws : list context) (procs' throws' : list val).
  Hypothesis procs_related : Forall2 (closure_related how marked) procs procs'.
  Hypothesis throws_related : Forall2 (context_related what how marked) throws throws'.
  Variables (flag marks : value) (E : context) (k : val).
  Hypothesis k_related : context_related what how marked E k.
  Hypothesis marks_passed : marked = true -> flag = Boolean (has_mark E) /\ marks = marks_of E.

  Notation rule := (rule how marked).
  Notation allowed := (allowed marked).
  Notation memory s := (Memory s procs throws).
  Notation refs s := (Refs s procs' throws' flag marks).
  Notation arrives t next := (leads (mstep P) True t EmptyString (related what how marked next)).
  Notation reaches e r s next := (arrives (MState (MEval e r) [] (refs s)) next).

  Lemma run_fail fault K s : arrives (mfail P fault K (refs s)) (fail P fault E (memory s)).
  Proof. unfold mfail, fail. cbn. destruct (error_object P fault s). unfold with_values, with_cells. arrived. Qed.

  Ltac fails := ml_run; eapply leads_silent; [reflexivity | apply run_fail].

  (** What [parameters] does once it has tried a clause. *)
  Definition entered (body : expr) (otherwise : store -> state) (tried : option env * store) : state :=
    match tried with (Some rs, s) => State (Eval body rs) E (memory s) | (None, s) => otherwise s end.

  (** Wherever it stands inside [r], [mismatch] does what the machine does when a clause does not fit. *)
  Definition falls_to (mismatch : exp) (r : list val) (otherwise : store -> state) : Prop :=
    forall r' s, extends r r' -> reaches mismatch r' s (otherwise s).

  Lemma falls_inside mismatch r r' otherwise :
    falls_to mismatch r otherwise -> extends r r' -> falls_to mismatch r' otherwise.
  Proof. unfold falls_to. eauto using extends_trans. Qed.

  Lemma run_arguments more body mismatch otherwise c xs : forall args ts r G rs s,
    setting what how marked r G c rs E -> allowed (uses_marks body) ->
    lookup r ts = Some (VList args) -> falls_to mismatch r otherwise ->
    reaches (take_arguments how marked xs more (rule body) mismatch ts G c (length r)) r s
            (entered body otherwise (bind_formals xs more args rs s)).
  Proof.
    induction xs as [|x xs IH]; intros args ts r G rs s Hset Hbody Hts Hfalls; cbn [take_arguments bind_formals].
    - destruct more as [x|].
      + ml_run_to (MEval alloc_list_body _). apply run_alloc_list. destruct (alloc_list args s) as [list s']. ml_run.
        eapply run_tail with (r := _ :: r); auto.
        apply (setting_bind _ _ _ _ _ _ _ _ _ (Argument _)); [same_setting | apply lookup_last].
      + destruct args; ml_run; [now apply run_tail | now apply Hfalls].
    - destruct args as [|v args]; ml_run; [now apply Hfalls|].
      apply (IH _ _ (_ :: _ :: _ :: r)); [|assumption | find_variable | eauto using falls_inside].
      apply (setting_bind _ _ _ _ _ _ _ _ _ (Argument _)); [same_setting | find_variable].
  Qed.

  Section Clauses.
    Variables (name : string) (args : list value) (G : scope) (rs : env) (ts : level).

    Notation trying clauses := (fun s => parameters P name clauses args rs E (memory s)).

    (** [r] is inside the procedure, and has its continuation at level [l]. *)
    Definition inside (l : level) (r : list val) : Prop :=
      env_related r G rs /\ lookup r l = Some k /\ lookup r ts = Some (VList args).

    Lemma inside_extends l r r' : inside l r -> extends r r' -> inside l r'.
    Proof. intros (? & ? & ?) ?. repeat split; eauto using env_extends, lookup_extends. Qed.

    Lemma run_arity l r : inside l r -> falls_to (arity_error name (Local ts)) r (trying []).
    Proof. intros (_ & _ & ?) r' s ?. fails. Qed.

    Lemma run_enter clause others mismatch l r s :
      inside l r -> allowed (uses_marks (snd clause)) -> falls_to mismatch r (trying others) ->
      reaches (enter how marked (on_snd rule clause) mismatch l ts G (length r)) r s (trying (clause :: others) s).
    Proof.
      intros (Henv & Hl & Hts) Hbody Hfalls. destruct clause as [f body]. cbv beta.
      change (parameters _ _ _ _ _ _ _)
        with (entered body (trying others) (bind_formals (required f) (rest f) args rs s)).
      apply run_if; intros Hm.
      - ml_run. apply run_arguments with (r := _ :: _ :: r); [|assumption | find_variable | eauto using falls_inside].
        econstructor; [eauto using env_extends | cbn [k_of]; find_variable | eassumption |].
        intros [-> ->]%marks_passed. split; [constructor|]; unfold holds; cbn [marks_at]; find_variable.
      - apply run_arguments; auto. econstructor; eauto. congruence.
    Qed.

    Lemma run_attempt clause others mismatch l r s :
      inside l r -> allowed (uses_marks (snd clause)) -> falls_to mismatch r (trying others) ->
      reaches (attempt how marked (on_snd rule clause) l ts G mismatch (length r)) r s (trying (clause :: others) s).
    Proof.
      intros (Henv & Hl & Hts) Hbody Hfalls. unfold attempt. ml_run.
      apply run_enter with (r := _ :: r); eauto using falls_inside.
      repeat split; [eauto using env_extends | find_variable..].
    Qed.

    Lemma run_later_clauses l r s goal clauses : forall use,
      inside l r -> allowed (existsb (fun clause => uses_marks (snd clause)) clauses) ->
      (forall mismatch r', extends r r' -> falls_to mismatch r' (trying clauses) ->
       reaches (use mismatch (length r')) r' s goal) ->
      reaches (later_clauses how marked name (map (on_snd rule) clauses) l ts G use (length r)) r s goal.
    Proof.
      induction clauses as [|clause others IH]; intros use Hinside Hall Huse; cbn [map later_clauses].
      - eauto using run_arity.
      - apply allowed_or in Hall as [? ?]. apply IH; auto. intros mismatch r' ? Hfalls. ml_run.
        apply (Huse _ (_ :: r')); [find_extension|]. intros r'' s' Hr''. ml_step. ml_step. ml_step.
        eapply run_local; [apply (lookup_extends _ _ _ _ Hr''), lookup_last|]. ml_run.
        apply run_attempt with (r := _ :: r'); eauto using falls_inside, inside_extends.
    Qed.
  End Clauses.

  Lemma run_procedure name clauses args r G rs s :
    env_related r G rs -> allowed (uses_marks (Lambda name clauses)) ->
    reaches (procedure how marked name (map (on_snd rule) clauses) G (length r)) (VList args :: k :: r) s
            (parameters P name clauses args rs E (memory s)).
  Proof.
    intros Henv Hall. set (inner := VList args :: k :: r).
    assert (Hinside : inside args G rs (1 + length r) (length r) inner)
      by (repeat split; unfold inner; [eauto using env_extends | find_variable..]).
    destruct clauses as [|first [|second others]]; [| apply allowed_or in Hall as [? ?]..].
    - eapply run_arity; eauto.
    - apply run_enter with (r := inner); eauto using run_arity.
    - eapply run_later_clauses with (r := inner) (clauses := second :: others); eauto.
      intros. apply run_attempt; eauto using inside_extends.
  Qed.

  Lemma run_apply rest f args s :
    match apply P f args E (memory s) with
    | Go output next =>
        leads (mstep P) rest (MState (MEval apply_body [VList args; VValue f; k]) [] (refs s)) output
              (related what how marked next)
    | Stop _ _ => False
    end.
  Proof.
    destruct f; cbn [apply Machine.cells Machine.procs Machine.throws]; try solve [unfold apply_body; fails].
    - (* call/cc *)
      destruct args as [|receiver []]; unfold apply_body; try fails.
      destruct (continuation_is_closure _ _ _ _ _ k_related) as (r & body & Hk). pose proof k_related as HE.
      rewrite Hk in HE |- *. ml_run. rewrite (Forall2_same_length _ _ _ throws_related). arrived.
      constructor; auto using Forall2_snoc.
    - (* apply *)
      destruct args as [|f [|v vs]]; try solve [unfold apply_body; fails].
      destruct (spread P v vs s) eqn:Hspread; unfold apply_body; ml_run_to (MEval spread_body _);
        apply run_spread; rewrite Hspread; [ml_run; arrived | intros; apply run_fail].
    - (* a primitive *)
      destruct (primitive P name args s) as [[output outcome] s'] eqn:Hcall. unfold apply_body. ml_run.
      eapply leads_write; [cbn; now rewrite Hcall|]. unfold with_values, with_cells.
      destruct outcome; cbn; ml_run; arrived.
    - (* a procedure *)
      pose proof (Forall2_nth _ _ _ serial procs_related) as Hn.
      destruct (nth_error procs serial) as [[]|], (nth_error procs' serial) eqn:Hcode; try easy;
        unfold apply_body; ml_run; rewrite Hcode; cbn [return_some]; [|arrived].
      inversion Hn; subst. ml_run. now apply run_procedure.
    - (* a continuation *)
      pose proof (Forall2_nth _ _ _ serial throws_related) as Hn.
      destruct (nth_error throws serial), (nth_error throws' serial) eqn:Hcode; try easy;
        unfold apply_body; destruct args as [|? []]; ml_run; rewrite Hcode; cbn [return_some]; ml_run; arrived.
  Qed.
End Call.
