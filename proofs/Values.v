(** Scheme's values, the store, and the primitives. Every language of this development shares them.

    A value is plain data. A procedure or a continuation is only a serial number here, and each machine keeps
    its own table of what the numbers stand for. So a source program and its translation can be said to compute
    the _same_ values and the _same_ store, and a primitive cannot look inside a procedure. *)

From Coq Require Export String List BinNums.
From Coq Require Import BinNat.
Export ListNotations.

Definition loc : Type := N.

(** The constructors of [datatype value] in prelude.sml. *)
Inductive value : Type :=
| Null
| Unspecified
| Undefined                                (* in a variable that has no value yet *)
| Boolean (b : bool)
| Integer (z : Z)
| Char (z : Z)
| Pair (car cdr : loc)
| Values (vs : list value)                 (* any number of values but one *)
| Object (kind : string) (fields : list value) (cells : list loc)   (* any other type: only primitives see inside *)
| CallCC
| Apply
| Primitive (name : string)
| Proc (serial : nat)
| Throw (serial : nat).

Definition is_true (v : value) : bool :=
  match v with Boolean false => false | _ => true end.

Definition values (vs : list value) : value :=
  match vs with [v] => v | _ => Values vs end.

(** A constant of a program. Any datum that is not listed here is built before the program starts, and is known
    by its number. *)
Inductive constant : Type :=
| CNull
| CUnspecified
| CBoolean (b : bool)
| CInteger (z : Z)
| CChar (z : Z)
| CQuoted (number : N)
| CCallCC
| CApply
| CPrimitive (name : string).

(** * The store *)

Record store : Type := {
  contents : loc -> value;
  fresh : loc;                             (* the next location to be allocated *)
  on_error : option value                  (* the procedure that a raise calls *)
}.

Definition write (l : loc) (v : value) (s : store) : store :=
  {| contents := fun l' => if N.eqb l' l then v else contents s l'; fresh := fresh s; on_error := on_error s |}.

(** Puts [v] at the location [fresh s]. *)
Definition allocate (v : value) (s : store) : store :=
  {| contents := contents (write (fresh s) v s); fresh := N.succ (fresh s); on_error := on_error s |}.

(** The cdr is allocated first, because CakeML evaluates from right to left. *)
Definition new_pair (car cdr : value) (s : store) : value * store :=
  let s' := allocate cdr s in (Pair (fresh s') (fresh s), allocate car s').

Fixpoint alloc_list (vs : list value) (s : store) : value * store :=
  match vs with
  | [] => (Null, s)
  | v :: rest => let (tail, s') := alloc_list rest s in new_pair v tail s'
  end.

(** * Primitives *)

(** How a run can end. *)
Inductive ending : Type :=
| Finished (result : option value)         (* [None] if the program drops its value *)
| Uncaught (object : value)
| Exit (status : Z)
| Stuck.                                   (* no rule applies, as with a free variable *)

(** The errors that the language itself raises. *)
Inductive fault : Type :=
| WrongArity (who : string) (args : list value)
| WrongCount (who : string) (args : list value)   (* the same for [call/cc] or [apply], whose report has a note *)
| NotProcedure (v : value)
| NotList (v : value)
| Uninitialised (name : string).

Inductive outcome : Type :=
| Gives (v : value)
| Raises (object : value)
| Ends (how : ending).

(** What the theorems take as a parameter. This type is all that they assume: each operation ends, is a function
    of its arguments and the store, calls no procedure, and is the same in a program and in its translation.
    Input, files and the like can be kept in the store. Integers.v has an instance. *)
Record primitives : Type := {
  (** Calls a first-order primitive, which may write text. It checks its own number of arguments. *)
  primitive : string -> list value -> store -> string * outcome * store;
  (** The data that are built before the program starts, and the store that holds them. *)
  quoted : N -> value;
  initial_store : store;
  (** Makes the error object for a fault. *)
  error_object : fault -> store -> value * store;
  (** The items of a proper list, for [apply]. *)
  list_items : value -> store -> option (list value);
  (** [add_mark flag marks key mark]: the list of a continuation's marks with one more. It joins the first frame
      of [marks] if [flag] is true, and otherwise gets a frame of its own. *)
  add_mark : value -> value -> value -> value -> store -> value * store;
  (** The text that a script writes for its value. *)
  print_result : value -> store -> string
}.

Definition constant_value (P : primitives) (c : constant) : value :=
  match c with
  | CNull => Null
  | CUnspecified => Unspecified
  | CBoolean b => Boolean b
  | CInteger z => Integer z
  | CChar z => Char z
  | CQuoted number => quoted P number
  | CCallCC => CallCC
  | CApply => Apply
  | CPrimitive name => Primitive name
  end.

(** The arguments that [(apply f v vs ...)] passes to [f], or the last one if that is not a list. *)
Fixpoint spread (P : primitives) (v : value) (vs : list value) (s : store) : list value + value :=
  match vs with
  | [] => match list_items P v s with Some items => inl items | None => inr v end
  | next :: rest => match spread P next rest s with inl items => inl (v :: items) | inr last => inr last end
  end.
