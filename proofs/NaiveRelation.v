(** The BRACK paper's CPS relation (its section 5), between states of the CESK machine and states of ML. It is the
    same for [brack] and [plotkin].

    Values and stores need no relation, since they are equal. Here and in the proofs, [rs] is an environment of the
    source and [r] one of ML, [E] is a context and [K] an ML stack, [G] is a [scope], and [s] is the store. *)

From Brack Require Export Machine MlMachine Naive.

Definition holds (r : list val) (t : level) (v : value) : Prop := lookup r t = Some (VValue v).

Definition holder_of (b : binding) : holder :=
  match b with Argument _ => InRef | Recursive _ => InCheckedRef | Known _ => Itself end.

Definition val_of (b : binding) : val :=
  match b with Argument l | Recursive l => VRef l | Known v => VValue v end.

(** Each variable of the source is where the scope says. *)
Inductive env_related (r : list val) : scope -> env -> Prop :=
| env_nil : env_related r [] []
| env_cons G rs x b l :
    lookup r l = Some (val_of b) -> env_related r G rs -> env_related r ((x, (holder_of b, l)) :: G) ((x, b) :: rs).

Inductive flag_is (r : list val) : exp -> bool -> Prop :=
| flag_known b : flag_is r (boolean b) b
| flag_passed l b : holds r l (Boolean b) -> flag_is r (Local l) b.

Definition form_uses_marks (f : form) : bool :=
  match f with
  | FIf yes no => uses_marks yes || uses_marks no
  | FCall | FAssign _ => false
  | FBegin e | FLetrec _ e => uses_marks e
  | FDefine _ later e => uses_marks (LetrecStar later e)
  | FMark _ => true
  end.

Section Relation.
  Variables (what : result) (how : style) (marked : bool).
  Notation rule := (rule how marked).

  (** Code may use marks only if the translation passes them. *)
  Definition allowed (uses : bool) : Prop := uses = true -> marked = true.

  (** The ML for what a form does with the values of its parts. *)
  Definition finish (f : form) : list level -> code :=
    match f with
    | FIf yes no => resume_if how marked (rule yes) (rule no)
    | FCall => resume_call marked
    | FBegin last => fun _ => tail how marked (rule last)
    | FAssign x => resume_set x
    | FLetrec xs body => resume_letrec how marked xs (rule body)
    | FDefine x later body => resume_define x (definitions how marked (map (on_snd rule) later) (rule body))
    | FMark body => resume_mark how marked (rule body)
    end.

  Definition marks_related (r : list val) (c : cont) (E : context) : Prop :=
    marked = true -> flag_is r (flag_of c) (has_mark E) /\ holds r (marks_at c) (marks_of E).

  (** A frame is the closure that the transform makes for it. A frame of marks needs no closure. *)
  Inductive context_related : context -> val -> Prop :=
  | related_top r : r = [] -> context_related [] (VClosure r (last_words what))
  | related_handling E r : context_related (Handling :: E) (VClosure r Unit)
  | related_marks marks E k : context_related E k -> context_related (Marks marks :: E) k
  | related_hole f done pending rs E G c ts r k :
      env_related r G rs -> lookup r (k_of c) = Some k -> context_related E k -> marks_related r c E ->
      Forall2 (holds r) ts done -> allowed (form_uses_marks f) -> allowed (existsb uses_marks pending) ->
      context_related (Hole f done pending rs :: E)
        (VClosure r (each how marked (map rule pending) (finish f) (ts ++ [length r]) G c (S (length r)))).

  (** The ML environment [r] has the variables of [rs] and the continuation [E], where [G] and [c] say. *)
  Inductive setting (r : list val) (G : scope) (c : cont) (rs : env) (E : context) : Prop :=
  | Setting k :
      env_related r G rs -> lookup r (k_of c) = Some k -> context_related E k -> marks_related r c E ->
      setting r G c rs E.

  Inductive closure_related : closure -> val -> Prop :=
  | related_closure name clauses rs G r :
      env_related r G rs -> allowed (uses_marks (Lambda name clauses)) ->
      closure_related (Closure name clauses rs)
        (VClosure r (Fn (procedure how marked name (map (on_snd rule) clauses) G (length r)))).

  Inductive memory_related : memory -> refs -> Prop :=
  | related_memory s procs procs' throws throws' flag marks :
      Forall2 closure_related procs procs' -> Forall2 context_related throws throws' ->
      memory_related (Memory s procs throws) (Refs s procs' throws' flag marks).

  (** The flag and the marks of [E] are on their way to a procedure or a handler. *)
  Definition passed (E : context) (h : refs) : Prop :=
    marked = true -> passed_flag h = Boolean (has_mark E) /\ passed_marks h = marks_of E.

  Inductive related : state -> mstate -> Prop :=
  | related_eval e rs E m G c r h :                                                (* [[e]]k *)
      setting r G c rs E -> allowed (uses_marks e) -> memory_related m h ->
      related (State (Eval e rs) E m) (MState (MEval (rule e G c (length r)) r) [] h)
  | related_return v E m k h :                                                     (* k v *)
      context_related E k -> memory_related m h ->
      related (State (Return v) E m) (MState (MApply k (VValue v)) [] h)
  | related_invoke f args E m k h :                                                (* apply k f ts *)
      context_related E k -> memory_related m h -> passed E h ->
      related (State (Invoke f args) E m) (MState (MEval apply_body [VList args; VValue f; k]) [] h)
  | related_raise object E m K h :
      memory_related m h -> passed E h -> related (State (Raise object) E m) (MState (MRaise object) K h)
  | related_halted ending E m K h :
      memory_related m h -> related (State (Halted ending) E m) (MState (MHalted ending) K h).

  (** ** More ML variables disturb nothing: the paper's Lemma 5.5 *)

  Lemma env_extends r r' G rs : env_related r G rs -> extends r r' -> env_related r' G rs.
  Proof. induction 1; constructor; eauto using lookup_extends. Qed.

  Lemma flag_extends r r' e b : flag_is r e b -> extends r r' -> flag_is r' e b.
  Proof. destruct 1; constructor. eapply lookup_extends; eauto. Qed.

  Lemma marks_extends r r' c E : marks_related r c E -> extends r r' -> marks_related r' c E.
  Proof. intros H ? [? ?]%H. split; [eapply flag_extends | eapply lookup_extends]; eauto. Qed.

  Lemma setting_extends r r' G c rs E : setting r G c rs E -> extends r r' -> setting r' G c rs E.
  Proof. destruct 1. econstructor; eauto using env_extends, marks_extends, lookup_extends. Qed.

  Lemma holds_extends r r' ts vs : Forall2 (holds r) ts vs -> extends r r' -> Forall2 (holds r') ts vs.
  Proof. unfold holds. eauto using Forall2_weaken, lookup_extends. Qed.

  Lemma setting_bind r G c rs E x b l :
    setting r G c rs E -> lookup r l = Some (val_of b) -> setting r ((x, (holder_of b, l)) :: G) c ((x, b) :: rs) E.
  Proof. destruct 1. econstructor; eauto using env_cons. Qed.

  Lemma assoc_related r G rs x :
    env_related r G rs ->
    match assoc x rs with
    | Some b => exists l, assoc x G = Some (holder_of b, l) /\ lookup r l = Some (val_of b)
    | None => assoc x G = None
    end.
  Proof. induction 1; cbn; [easy|]. destruct (BinNat.N.eqb _ _); eauto. Qed.

  Lemma unmarked_related E k : context_related E k -> context_related (unmarked E) k.
  Proof. destruct E as [|[]]; auto. now inversion 1. Qed.

  Lemma continuation_is_closure E k : context_related E k -> exists r body, k = VClosure r body.
  Proof. induction 1; eauto. Qed.

  Lemma allowed_or a b : allowed (a || b) <-> allowed a /\ allowed b.
  Proof. unfold allowed. destruct a, b; cbn; intuition congruence. Qed.
End Relation.
