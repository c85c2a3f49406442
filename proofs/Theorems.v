(** The theorems. To know what they say, read these definitions, and no proof:

    - Behaviour.v: [same_behaviour]. Two programs write the same output at each stage; one ends just when the other
      does, with the same value, error or exit status and the same store; and one runs for ever just when the other
      does.
    - Values.v: [primitives], the parameter [P].
    - Core.v and Machine.v: the core language, and [core_process].
    - Ml.v, Prelude.v and MlMachine.v: ML, and [ml_process].
    - Term.v and TermMachine.v: terms, [direct], [direct_process] and [cps_process].

    The transforms themselves are in Naive.v and OnePass.v. *)

From Brack Require Import Behaviour Machine MlMachine Naive Term TermMachine OnePass.
From Brack Require NaiveProof OnePassProof OnePassShape.

Theorem brack_correct : forall (P : primitives) (p : program),
  same_behaviour (core_process P p) (ml_process P (brack p)).
Proof. exact (fun P => NaiveProof.translate_correct P Brack). Qed.

Theorem plotkin_correct : forall (P : primitives) (p : program),
  same_behaviour (core_process P p) (ml_process P (plotkin p)).
Proof. exact (fun P => NaiveProof.translate_correct P Plotkin). Qed.

(** The hypothesis says that [e] is closed and in direct style. Each certificate checks it. *)
Theorem one_pass_correct : forall (P : primitives) (e : term), direct 0 e = true ->
  same_behaviour (direct_process P e) (cps_process P (one_pass e)).
Proof. exact OnePassProof.one_pass_keeps_behaviour. Qed.

(** The output is in CPS, and applies no continuation that it has just made. OnePassShape.v defines [in_cps]. *)
Theorem one_pass_in_cps : forall e : term, direct 0 e = true -> OnePassShape.in_cps (one_pass e).
Proof. exact OnePassShape.one_pass_makes_cps. Qed.
