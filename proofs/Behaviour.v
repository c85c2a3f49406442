(** What it means for two programs to behave alike, whatever their languages. *)

From Brack Require Export Values.

Inductive transition (state : Type) : Type :=
| Go (output : string) (next : state)
| Stop (how : ending) (final : store).
Arguments Go {state}.
Arguments Stop {state}.

(** A program on its machine. *)
Record process : Type := {
  state_of : Type;
  step_of : state_of -> transition state_of;
  start_of : state_of
}.

(** What [n] steps write, and the ending and the final store if they come to an end. *)
Fixpoint run {state} (step : state -> transition state) (n : nat) (s : state) : string * option (ending * store) :=
  match n with
  | 0 => (EmptyString, None)
  | S n =>
      match step s with
      | Go output next => let (more, result) := run step n next in (append output more, result)
      | Stop how final => (EmptyString, Some (how, final))
      end
  end.

(** At some moment it has written exactly [output], and has not ended. *)
Definition writes (p : process) (output : string) : Prop :=
  exists n, run (step_of p) n (start_of p) = (output, None).

Definition ends (p : process) (output : string) (how : ending) (final : store) : Prop :=
  exists n, run (step_of p) n (start_of p) = (output, Some (how, final)).

Definition runs_for_ever (p : process) : Prop :=
  forall n, snd (run (step_of p) n (start_of p)) = None.

Record same_behaviour (p q : process) : Prop := {
  same_output : forall output, writes p output <-> writes q output;
  same_ending : forall output how final, ends p output how final <-> ends q output how final;
  same_divergence : runs_for_ever p <-> runs_for_ever q
}.
