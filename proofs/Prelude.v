(** The functions of prelude.sml and src/runtime/ that the proofs run. Each certificate checks that these are the
    functions that the translator links. The comments give the names that the levels stand for. *)

From Coq Require Import BinInt.
From Brack Require Export Ml.

Definition runtime (g : global) (args : list exp) : exp := Apps (Global g) args.

(** The place of a call, which these styles do not keep. *)
Definition nowhere : exp := Int Z0.

Definition arity_error (who : string) (ts : exp) : exp := runtime G_arity_error [nowhere; Text who; ts].

Definition wrong_count (who : string) (count : Z) (or_more : con) (ts : exp) : exp :=
  runtime G_wrong_count [nowhere; Text who; Items [Int count]; Con or_more []; ts].

(** The body of [fun apply k f ts]. Section 4.6 of the paper has [let k' = fn t1 => apply k t [t1] in k' (Throw k)]
    for [CallCC]. Here that redex is contracted, as its section 5.3 wishes. *)
Definition apply_body : exp :=
  let k := Local 0 in let f := Local 1 in let ts := Local 2 in
  Case f [
    (PCon C_Proc [PVar (* code *)], Apps (Deref (Local 3)) [k; ts]);
    (PCon C_Throw [PVar (* k1 *)], App (Deref (Local 3)) (runtime G_values [ts]));
    (PCon C_CallCC [],
      Case ts [
        (PCons PVar (* t *) PNil, runtime G_apply [k; Local 3; Items [Con C_Throw [Ref k]]]);
        (PAny, wrong_count "call/cc" 1 C_false ts)]);
    (PCon C_Apply [],
      Case ts [
        (PCons PVar (* g *) (PCons PVar (* t *) PVar (* rest *)),
          runtime G_apply [k; Local 3; runtime G_spread [Local 4; Local 5]]);
        (PAny, wrong_count "apply" 2 C_true ts)]);
    (PCon C_Named [PAny; PVar (* procedure *)], runtime G_apply [k; Local 3; ts]);
    (PAny, runtime G_not_procedure [nowhere; f])].

(** [fun spread t ts] *)
Definition spread_body : exp :=
  Case (Local 1) [
    (PNil, runtime G_list_items [nowhere; Text "apply"; Local 0]);
    (PCons PVar (* next *) PVar (* rest *), Con C_cons [Local 0; runtime G_spread [Local 2; Local 3]])].

(** [fun alloc_list ts] *)
Definition alloc_list_body : exp :=
  Case (Local 0) [
    (PNil, Con C_Null []);
    (PCons PVar (* t *) PVar (* rest *), runtime G_cons [Local 1; runtime G_alloc_list [Local 2]])].

Definition definition (g : global) : option exp :=
  match g with
  | G_apply => Some (Fn (Fn (Fn apply_body)))
  | G_spread => Some (Fn (Fn spread_body))
  | G_alloc_list => Some (Fn alloc_list_body)
  | G_values (* ts *) => Some (Fn (Case (Local 0) [(PCons PVar PNil, Local 1); (PAny, Con C_Values [Local 0])]))
  | G_is_true (* v *) => Some (Fn (Case (Local 0) [(PCon C_SFalse [], Con C_false []); (PAny, Con C_true [])]))
  | G_cons (* a d *) => Some (Fn (Fn (Con C_Pair [Ref (Local 0); Ref (Local 1)])))
  | G_checked (* at name v *) =>
      Some (Fn (Fn (Fn (Case (Local 2) [
        (PCon C_Undefined [], runtime G_uninitialised [Local 0; Local 1]);
        (PAny, Local 2)]))))
  | G_apply_marked (* k flag marks f ts *) =>
      Some (Fn (Fn (Fn (Fn (Fn
        (Seq (Update (Global G_passed_flag) (Local 1))
        (Seq (Update (Global G_passed_marks) (Local 2))
        (runtime G_apply [Local 0; Local 3; Local 4]))))))))
  | G_checked_marked (* marks name v *) =>
      Some (Fn (Fn (Fn (Case (Local 2) [
        (PCon C_Undefined [],
          Seq (Update (Global G_passed_flag) (Con C_SFalse []))
          (Seq (Update (Global G_passed_marks) (Local 0))
          (runtime G_uninitialised [nowhere; Local 1])));
        (PAny, Local 2)]))))
  | _ => None
  end.

(** A primitive as a procedure is [fn k => fn ts => k (primitive name ts)], with its name at level 0. *)
Definition wrapper_body : exp := Fn (App (Local 1) (runtime G_primitive [Local 0; Local 2])).

(** What a raise goes on with, on an empty stack: [apply (fn _ => ()) handler [object]]. *)
Definition call_handler : exp := runtime G_apply [Fn Unit; Local 0; Items [Local 1]].
