(** The ML that [plotkin] and [brack] write: Figure 4 of the BRACK paper, as in src/ml/tree.rs.

    Variables are levels (see Levels.v), so a binder has no name. Recursive functions stand only at the top
    level, in Prelude.v, and arithmetic is left to the primitives. *)

From Brack Require Export Values Levels.

(** Constructors: those of [value] in prelude.sml that generated code names, and those of lists, [unit] and
    [bool]. *)
Inductive con : Type :=
| C_Null | C_SFalse | C_STrue | C_Unspecified | C_Undefined | C_CallCC | C_Apply
| C_Int | C_Char | C_Pair | C_Values | C_Proc | C_Throw
| C_Named                                  (* [apply] has an arm for it, but only the other styles build it *)
| C_nil | C_cons | C_unit | C_true | C_false.

(** Top-level names of the runtime. *)
Inductive global : Type :=
(* Functions that Prelude.v defines *)
| G_apply | G_spread | G_values | G_is_true | G_cons | G_alloc_list | G_checked | G_apply_marked | G_checked_marked
(* Two refs *)
| G_passed_flag | G_passed_marks
(* Functions that stand for the fields of [primitives] *)
| G_primitive | G_arity_error | G_wrong_count | G_not_procedure | G_uninitialised
| G_list_items | G_add_mark | G_print_result.

Inductive pattern : Type :=
| PAny
| PVar
| PCon (c : con) (fields : list pattern).

(** What is done with a list of operands. *)
Inductive operation : Type := Construct (c : con) | Application | NewRef | ReadRef | WriteRef.

Inductive exp : Type :=
| Local (x : level)
| Global (g : global)
| Quoted (number : N)                      (* the top-level [val] that holds a quoted datum *)
| Wrapped (name : string)                  (* the top-level [val] that holds a primitive as a procedure *)
| Int (z : Z)
| Text (s : string)
| Op (o : operation) (operands : list exp)
| Fn (body : exp)
| Let (init body : exp)
| Seq (first second : exp)
| Cond (test yes no : exp)
| Case (subject : exp) (arms : list (pattern * exp))
| Foreign (what : string).                 (* anything else, which has no meaning here *)

Definition Con (c : con) (fields : list exp) : exp := Op (Construct c) fields.
Definition App (f a : exp) : exp := Op Application [f; a].
Definition Ref (e : exp) : exp := Op NewRef [e].
Definition Deref (e : exp) : exp := Op ReadRef [e].
Definition Update (cell e : exp) : exp := Op WriteRef [cell; e].
Definition Unit : exp := Con C_unit [].

(** [f a b ...] *)
Fixpoint Apps (f : exp) (args : list exp) : exp :=
  match args with [] => f | a :: others => Apps (App f a) others end.

(** [[a, b, ...]] *)
Fixpoint Items (items : list exp) : exp :=
  match items with [] => Con C_nil [] | a :: others => Con C_cons [a; Items others] end.

Definition PNil : pattern := PCon C_nil [].
Definition PCons (head tail : pattern) : pattern := PCon C_cons [head; tail].
