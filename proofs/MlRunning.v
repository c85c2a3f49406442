(** Running ML inside a proof: a tactic that takes steps of the machine, and what the recursive functions of the
    prelude do. *)

From Brack Require Export Agreement NaiveRelation.

Section Pieces.
  Variables (P : primitives) (o : string) (Q : mstate -> Prop).
  Notation goes rest c K h := (leads (mstep P) rest (MState c K h) o Q).

  Lemma run_local rest x v r K h :
    lookup r x = Some v -> goes True (MReturn v) K h -> goes rest (MEval (Local x) r) K h.
  Proof. intros H. apply leads_silent. cbn. now rewrite H. Qed.

  Lemma run_boolean rest b r K h : goes True (MReturn (VValue (Boolean b))) K h -> goes rest (MEval (boolean b) r) K h.
  Proof. apply leads_silent. now destruct b, h. Qed.

  Lemma run_flag rest e b r K h :
    flag_is r e b -> goes True (MReturn (VValue (Boolean b))) K h -> goes rest (MEval e r) K h.
  Proof. destruct 1; [apply run_boolean | now apply run_local]. Qed.

  Lemma run_if rest (b : bool) yes no r K h :
    (b = true -> goes rest (MEval yes r) K h) -> (b = false -> goes rest (MEval no r) K h) ->
    goes rest (MEval (if b then yes else no) r) K h.
  Proof. destruct b; auto. Qed.

  Lemma run_style rest how brack plotkin r K h :
    goes rest (MEval brack r) K h -> goes rest (MEval plotkin r) K h ->
    goes rest (MEval match how with Brack => brack | Plotkin => plotkin end r) K h.
  Proof. now destruct how. Qed.
End Pieces.

(** One silent step, if the state is known well enough to say which. *)
Ltac compute_step :=
  eapply leads_silent;
  [ cbn -[apply_body lookup constant_exp boolean read tail push each store_in store_all new_cells definitions
          take_arguments enter attempt later_clauses procedure rule allocate write];
    lazymatch goal with |- Go _ (MState _ _ _) = _ => reflexivity end
  | unfold with_values; cbn [value_refs proc_refs throw_refs passed_flag passed_marks] ].

(** It stops at the states that [related] names. *)
Ltac ml_step :=
  lazymatch goal with
  | |- leads _ _ (MState ?control _ _) _ _ =>
      lazymatch control with
      | MEval apply_body _ => fail
      | MRaise _ => fail
      | MEval (Local _) _ => eapply run_local; [first [find_variable | reflexivity]|]
      | MEval (boolean _) _ => apply run_boolean
      | MEval (flag_of _) _ => eapply run_flag; [eapply flag_extends; [eassumption | find_extension]|]
      | _ => compute_step
      end
  end.

Ltac ml_run := repeat ml_step.

(** Runs until the goal's control is the given one. *)
Tactic Notation "ml_run_to" uconstr(control) :=
  repeat (tryif (lazymatch goal
    with |- leads _ _ (MState ?c _ _) _ _ => let p := open_constr:(control) in unify c p end)
          then fail else ml_step).

Section Functions.
  Variables (P : primitives) (o : string) (Q : mstate -> Prop) (procs throws : list val) (flag marks : value).
  Notation goes c K s := (leads (mstep P) True (MState c K (Refs s procs throws flag marks)) o Q).

  Lemma run_constant c r K s : goes (MReturn (VValue (constant_value P c))) K s -> goes (MEval (constant_exp c) r) K s.
  Proof. intros H. destruct c; cbn in *; repeat (assumption || ml_step). Qed.

  Lemma run_items r ts vs s :
    Forall2 (holds r) ts vs -> forall K, goes (MReturn (VList vs)) K s -> goes (MEval (Items (map Local ts)) r) K s.
  Proof.
    unfold holds. induction 1 as [|t v ts vs ? _ IH]; intros K ?; ml_step; [|apply IH];
      now repeat (assumption || ml_step).
  Qed.

  (** The paper's Lemma 5.6. *)
  Lemma run_alloc_list vs s : forall K,
    goes (MReturn (VValue (fst (alloc_list vs s)))) K (snd (alloc_list vs s)) ->
     goes (MEval alloc_list_body [VList vs]) K s.
  Proof.
    induction vs as [|v vs IH]; intros K H; ml_step.
    - repeat (assumption || ml_step).
    - ml_run_to (MEval alloc_list_body _). apply IH. cbn in H. destruct (alloc_list vs s).
      repeat (exact H || ml_step).
  Qed.

  Lemma run_spread vs s : forall v K,
    match spread P v vs s with
    | inl all => goes (MReturn (VList all)) K s
    | inr last => forall K', leads (mstep P) True (mfail P (NotList last) K' (Refs s procs throws flag marks)) o Q
    end -> goes (MEval spread_body [VList vs; VValue v]) K s.
  Proof.
    induction vs as [|next vs IH]; intros v K H; ml_step; cbn [spread] in H.
    - ml_run. destruct (list_items P v s) eqn:E; (eapply leads_silent; [cbn; now rewrite E | auto]).
    - ml_run_to (MEval spread_body _). apply IH. destruct (spread P next vs s); repeat (exact H || ml_step).
  Qed.
End Functions.
