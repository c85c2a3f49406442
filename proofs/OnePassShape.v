(** The one-pass transform makes CPS, with no administrative redex. Keeping behaviour would be easy otherwise, as
    the machine runs terms in direct style too. *)

From Coq Require Import Bool.
From Brack Require Export OnePass.

(** A trivial term makes no call, and each procedure in it takes a continuation. *)
Inductive trivial : term -> Prop :=
| trivial_constant c : trivial (Constant c)
| trivial_var x : trivial (Var x)
| trivial_get x spelling : trivial (Get x spelling)
| trivial_lambda name clauses : Forall (fun clause => in_cps (snd clause)) clauses -> trivial (Lambda name true clauses)
| trivial_op o parts : o <> Call -> Forall trivial parts -> trivial (Op o parts)
| trivial_if test yes no : trivial test -> trivial yes -> trivial no -> trivial (If test yes no)
| trivial_let x init body : trivial init -> trivial body -> trivial (Let x init body)
| trivial_fix lambdas body : Forall trivial lambdas -> trivial body -> trivial (Fix lambdas body)
| trivial_cells count body : trivial body -> trivial (Cells count body)
(** A term in CPS ends in a call or a jump, with trivial parts. An [Admin] is passed or named, and never applied. *)
with in_cps : term -> Prop :=
| cps_call k parts : is_continuation k -> Forall trivial parts -> in_cps (CallWith k parts)
| cps_jump k value : trivial value -> in_cps (Jump k value)
| cps_join k body : is_continuation k -> in_cps body -> in_cps (Join k body)
| cps_reify x k body : in_cps body -> in_cps (Let x (Reify k) body)
| cps_if test yes no : trivial test -> in_cps yes -> in_cps no -> in_cps (If test yes no)
| cps_let x init body : trivial init -> in_cps body -> in_cps (Let x init body)
| cps_fix lambdas body : Forall trivial lambdas -> in_cps body -> in_cps (Fix lambdas body)
| cps_cells count body : in_cps body -> in_cps (Cells count body)
with is_continuation : term -> Prop :=
| continuation_var k : is_continuation (Var k)
| continuation_admin x body : in_cps body -> is_continuation (Admin x body).
#[local] Hint Constructors trivial in_cps is_continuation : core.

Definition makes_cps (to : destination) : Prop :=
  match to with
  | Tail _ => True
  | Bind _ body => forall d, in_cps (body d)
  | Inside fill => forall e d, trivial e -> in_cps (fill e d)
  end.

Lemma send_shape to e d : makes_cps to -> trivial e -> in_cps (send to e d).
Proof. destruct to; cbn; auto. Qed.

Lemma reified_shape to d : makes_cps to -> is_continuation (reified to d).
Proof. destruct to; cbn; auto. Qed.

Lemma joined_shape to use d : makes_cps to -> (forall k d, in_cps (use k d)) -> in_cps (joined to use d).
Proof. destruct to; cbn; auto. Qed.

Definition well_shaped (e : term) : Prop :=
  (serious e = false -> forall G d, trivial (psi e G d)) /\
  (forall G opened to d, makes_cps to -> in_cps (cps e G opened to d)).

Lemma trivial_parts parts G d :
  Forall well_shaped parts -> existsb serious parts = false -> Forall trivial (map (fun e => psi e G d) parts).
Proof. induction 1 as [|? ? []]; cbn; [|intros []%orb_false_elim]; auto. Qed.

Lemma lambda_not_serious e : is_lambda e = true -> serious e = false.
Proof. now destruct e. Qed.

Lemma parts_shape G last parts :
  Forall well_shaped parts -> (forall es d, Forall trivial es -> in_cps (last es d)) -> forall made d,
  (forall d, Forall trivial (placed made d)) ->
  in_cps (each_part (fun e => psi e G) (fun e => cps e G false) last parts made d).
Proof.
  intros Hparts Hlast. induction Hparts as [|part others [Hpsi Hcps] Hothers IH]; intros made d Hmade; cbn; auto.
  assert (Hmore : forall new, (forall d, trivial (new d)) -> forall d, Forall trivial (placed (made ++ [new]) d)).
  { intros. unfold placed. rewrite map_app. apply Forall_app. split; [apply Hmade | cbn; auto]. }
  destruct (is_lambda part) eqn:?; [auto using lambda_not_serious|]. apply Hcps. intros e d' ?.
  destruct (is_atom e); auto. destruct (existsb serious others) eqn:?, (is_lambda e); cbn; auto 6.
  apply Hlast, Forall_app. auto using trivial_parts.
Qed.

(** The terms directly inside [e]. *)
Definition subterms (e : term) : list term :=
  match e with
  | Lambda _ _ clauses => map snd clauses
  | Op _ parts => parts
  | If test yes no => [test; yes; no]
  | Let _ init body => [init; body]
  | Fix lambdas body => body :: lambdas
  | Cells _ body | Escape _ body => [body]
  | _ => []
  end.

Lemma direct_induction (Q : term -> Prop) :
  (forall e d, direct d e = true -> Forall Q (subterms e) -> Q e) -> forall e d, direct d e = true -> Q e.
Proof.
  intros H. fix IH 1. intros e d He. apply (H e d He).
  destruct e; cbn in He |- *; repeat (apply andb_prop in He as [? He]); repeat constructor; try (eapply IH;
    eassumption).
  - induction clauses as [|[? body] ? IHclauses]; constructor; apply andb_prop in He as [Hbody ?];
      [exact (IH body _ Hbody) | auto].
  - induction parts as [|part]; constructor; apply andb_prop in He as [Hpart ?]; [exact (IH part _ Hpart) | auto].
  - clear He. revert H0. generalize (length lambdas + d). intros d' He.
    induction lambdas as [|lambda]; constructor; apply andb_prop in He as [[_ Hl]%andb_prop ?];
      [exact (IH lambda _ Hl) | auto].
Qed.

Lemma trivial_lambdas lambdas scope G d :
  Forall well_shaped lambdas -> forallb (fun l => is_lambda l && direct scope l) lambdas = true ->
  Forall trivial (map (fun l => psi l G d) lambdas).
Proof. induction 1 as [|? ? []]; cbn; [|intros [[]%andb_prop ?]%andb_prop]; auto using lambda_not_serious. Qed.

Lemma psi_shape e scope :
  direct scope e = true -> Forall well_shaped (subterms e) -> serious e = false -> forall G d, trivial (psi e G d).
Proof.
  intros Hdirect IH Htrivial G d. destruct e; try discriminate; cbn [psi psi_rule subterms serious direct] in *; auto.
  - constructor. rewrite Forall_map in *. eapply Forall_impl, IH. intros ? [_ H]. now apply H.
  - destruct o; constructor; easy || now apply trivial_parts.
  - rewrite !Forall_cons_iff in IH. destruct IH as ([] & [] & [] & _), (serious e1), (serious e2); easy || auto.
  - rewrite !Forall_cons_iff in IH. destruct IH as ([] & [] & _), (serious e1); easy || auto.
  - apply Forall_cons_iff in IH as [[] ?]. apply andb_prop in Hdirect as []. eauto using trivial_lambdas.
  - apply Forall_inv in IH as []. auto.
Qed.

Lemma all_well_shaped : forall e d, direct d e = true -> well_shaped e.
Proof.
  apply direct_induction. intros e scope Hdirect IH. pose proof (psi_shape _ _ Hdirect IH) as Hpsi.
  split; [assumption|]. intros G opened to d Hto.
  assert (Hsend : serious e = false -> in_cps (send to (psi e G d) d)) by auto using send_shape.
  assert (Hmoves : forall moved, in_cps moved ->
    in_cps (if (if opened || is_tail to then true else serious e) then moved else send to (psi e G d) d))
    by (destruct (opened || is_tail to), (serious e); auto).
  destruct e; try discriminate; try (now apply Hsend); try apply Hmoves; cbn [cps subterms] in *;
    rewrite ?Forall_cons_iff in IH.
  - apply parts_shape; [assumption | | constructor].
    intros. destruct o; auto using reified_shape; apply send_shape; auto; now constructor.
  - destruct IH as ([_ Htest] & [? Hyes] & [? Hno] & _). destruct (_ || serious e3) eqn:Hbranches.
    + apply joined_shape; auto. intros. apply Htest. intros ? ? ?. apply cps_if; [|apply Hyes | apply Hno]; easy.
    + apply orb_false_elim in Hbranches as [[]%orb_false_elim ?]. apply Htest. cbn. auto 6 using send_shape.
  - destruct IH as ([_ Hinit] & [] & _). apply Hinit. cbn. auto.
  - destruct IH as [[] ?]. apply andb_prop in Hdirect as []. eauto using trivial_lambdas.
  - destruct IH as [[] _]. auto.
  - destruct IH as [[_ Hbody] _]. apply joined_shape; auto. intros. now apply cps_reify, Hbody.
Qed.

Theorem one_pass_makes_cps e : direct 0 e = true -> in_cps (one_pass e).
Proof. intros [_ H]%all_well_shaped. now apply H. Qed.
