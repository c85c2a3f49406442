(** The meaning of ML: a machine with environments and a stack, which evaluates from right to left as CakeML does.

    ML is typed, so refs of different types never meet, and each type has a table of its own here. The refs that
    hold Scheme values are the shared [store]. *)

From Brack Require Export Behaviour Prelude.

Inductive val : Type :=
| VValue (v : value)                       (* of the type [value] *)
| VList (vs : list value)
| VOneInt (z : Z)                          (* [[z]], the only kind of [int list] that the prelude makes *)
| VUnit
| VBool (b : bool)
| VInt (z : Z)
| VText (s : string)
| VClosure (r : list val) (body : exp)
| VNative (g : global) (args : list val)   (* a function of [primitives], with the arguments that it has so far *)
| VRef (l : loc)
| VPassedFlag
| VPassedMarks
| VNewRef (f : val)                        (* [ref f], for a function, on its way into [Proc] or [Throw] *)
| VProcRef (serial : nat)
| VThrowRef (serial : nat)
| VWrapperRef (name : string).

Inductive mframe : Type :=
| KOp (o : operation) (pending : list exp) (done : list val) (r : list val)   (* [pending] is in reverse *)
| KLet (body : exp) (r : list val)
| KSeq (second : exp) (r : list val)
| KCond (yes no : exp) (r : list val)
| KCase (arms : list (pattern * exp)) (r : list val).

Inductive mcontrol : Type :=
| MEval (e : exp) (r : list val)
| MReturn (v : val)
| MApply (f a : val)
| MRaise (object : value)
| MHalted (how : ending).

Record refs : Type := Refs {
  value_refs : store;
  proc_refs : list val;
  throw_refs : list val;
  passed_flag : value;
  passed_marks : value
}.

Record mstate : Type := MState { mfocus : mcontrol; stack : list mframe; mheap : refs }.

Definition with_values (h : refs) (s : store) : refs :=
  Refs s (proc_refs h) (throw_refs h) (passed_flag h) (passed_marks h).

(** * Constructors and patterns *)

Definition construct (c : con) (fields : list val) : option val :=
  match c, fields with
  | C_Null, [] => Some (VValue Null)
  | C_SFalse, [] => Some (VValue (Boolean false))
  | C_STrue, [] => Some (VValue (Boolean true))
  | C_Unspecified, [] => Some (VValue Unspecified)
  | C_Undefined, [] => Some (VValue Undefined)
  | C_CallCC, [] => Some (VValue CallCC)
  | C_Apply, [] => Some (VValue Apply)
  | C_Int, [VInt z] => Some (VValue (Integer z))
  | C_Char, [VInt z] => Some (VValue (Char z))
  | C_Pair, [VRef car; VRef cdr] => Some (VValue (Pair car cdr))
  | C_Values, [VList vs] => Some (VValue (Values vs))
  | C_nil, [] => Some (VList [])
  | C_cons, [VValue v; VList vs] => Some (VList (v :: vs))
  | C_cons, [VInt z; VList []] => Some (VOneInt z)
  | C_unit, [] => Some VUnit
  | C_true, [] => Some (VBool true)
  | C_false, [] => Some (VBool false)
  | _, _ => None
  end.

(** The fields of [v], if [c] made it. *)
Definition fields_of (c : con) (v : val) : option (list val) :=
  match c, v with
  | C_Null, VValue Null | C_SFalse, VValue (Boolean false) | C_STrue, VValue (Boolean true)
  | C_Unspecified, VValue Unspecified | C_Undefined, VValue Undefined
  | C_CallCC, VValue CallCC | C_Apply, VValue Apply
  | C_nil, VList [] | C_unit, VUnit | C_true, VBool true | C_false, VBool false => Some []
  | C_Int, VValue (Integer z) | C_Char, VValue (Char z) => Some [VInt z]
  | C_Pair, VValue (Pair car cdr) => Some [VRef car; VRef cdr]
  | C_Values, VValue (Values vs) => Some [VList vs]
  | C_Proc, VValue (Proc n) => Some [VProcRef n]
  | C_Proc, VValue (Primitive name) => Some [VWrapperRef name]
  | C_Throw, VValue (Throw n) => Some [VThrowRef n]
  | C_cons, VList (v :: vs) => Some [VValue v; VList vs]
  | C_cons, VOneInt z => Some [VInt z; VList []]
  | _, _ => None
  end.

(** [r] with the variables of [p], from left to right, if [v] matches. *)
Fixpoint matches (p : pattern) (v : val) (r : list val) : option (list val) :=
  match p with
  | PAny => Some r
  | PVar => Some (v :: r)
  | PCon c ps =>
      let fix all ps vs r :=
        match ps, vs with
        | [], [] => Some r
        | p :: ps, v :: vs => match matches p v r with Some r => all ps vs r | None => None end
        | _, _ => None
        end in
      match fields_of c v with Some vs => all ps vs r | None => None end
  end.

Fixpoint select (arms : list (pattern * exp)) (v : val) (r : list val) : mcontrol :=
  match arms with
  | [] => MHalted Stuck
  | (p, e) :: others => match matches p v r with Some r => MEval e r | None => select others v r end
  end.

Definition return_some (v : option val) : mcontrol :=
  match v with Some v => MReturn v | None => MHalted Stuck end.

(** * Steps *)

Definition operate (o : operation) (operands : list val) (K : list mframe) (h : refs) : mstate :=
  let (s, procs, throws, flag, marks) := h in
  match o, operands with
  | Application, [f; a] => MState (MApply f a) K h
  | Construct C_Proc, [VNewRef f] =>
      MState (MReturn (VValue (Proc (length procs)))) K (Refs s (procs ++ [f]) throws flag marks)
  | Construct C_Throw, [VNewRef f] =>
      MState (MReturn (VValue (Throw (length throws)))) K (Refs s procs (throws ++ [f]) flag marks)
  | Construct c, _ => MState (return_some (construct c operands)) K h
  | NewRef, [VValue v] => MState (MReturn (VRef (fresh s))) K (with_values h (allocate v s))
  | NewRef, [VClosure r body] => MState (MReturn (VNewRef (VClosure r body))) K h
  | ReadRef, [VRef l] => MState (MReturn (VValue (contents s l))) K h
  | ReadRef, [VPassedFlag] => MState (MReturn (VValue flag)) K h
  | ReadRef, [VPassedMarks] => MState (MReturn (VValue marks)) K h
  | ReadRef, [VProcRef n] => MState (return_some (nth_error procs n)) K h
  | ReadRef, [VThrowRef n] => MState (return_some (nth_error throws n)) K h
  | ReadRef, [VWrapperRef name] => MState (MReturn (VClosure [VText name] wrapper_body)) K h
  | WriteRef, [VRef l; VValue v] => MState (MReturn VUnit) K (with_values h (write l v s))
  | WriteRef, [VPassedFlag; VValue v] => MState (MReturn VUnit) K (Refs s procs throws v marks)
  | WriteRef, [VPassedMarks; VValue v] => MState (MReturn VUnit) K (Refs s procs throws flag v)
  | _, _ => MState (MHalted Stuck) K h
  end.

Definition next_operand o (pending : list exp) (done r : list val) (K : list mframe) (h : refs) : mstate :=
  match pending with
  | e :: others => MState (MEval e r) (KOp o others done r :: K) h
  | [] => operate o done K h
  end.

Definition global_value (g : global) : mcontrol :=
  match definition g, g with
  | Some e, _ => MEval e []
  | None, G_passed_flag => MReturn VPassedFlag
  | None, G_passed_marks => MReturn VPassedMarks
  | None, _ => MReturn (VNative g [])
  end.

Section Steps.
  Variable P : primitives.

  Definition mfail (what : fault) (K : list mframe) (h : refs) : mstate :=
    let (object, s) := error_object P what (value_refs h) in MState (MRaise object) K (with_values h s).

  (** Calls a function of [primitives], once it has all its arguments. *)
  Definition native (g : global) (args : list val) (K : list mframe) (h : refs) : transition mstate :=
    let go := Go EmptyString in
    match g, args with
    | G_primitive, [VText name; VList ts] =>
        let '(output, outcome, s) := primitive P name ts (value_refs h) in
        let next :=
          match outcome with Gives v => MReturn (VValue v) | Raises v => MRaise v | Ends how => MHalted how end in
        Go output (MState next K (with_values h s))
    | G_arity_error, [_; VText who; VList ts] => go (mfail (WrongArity who ts) K h)
    | G_wrong_count, [_; VText who; _; _; VList ts] => go (mfail (WrongCount who ts) K h)
    | G_not_procedure, [_; VValue v] => go (mfail (NotProcedure v) K h)
    | G_uninitialised, [_; VText name] => go (mfail (Uninitialised name) K h)
    | G_list_items, [_; _; VValue v] =>
        match list_items P v (value_refs h) with
        | Some items => go (MState (MReturn (VList items)) K h)
        | None => go (mfail (NotList v) K h)
        end
    | G_add_mark, [VValue flag; VValue marks; VValue key; VValue mark] =>
        let (v, s) := add_mark P flag marks key mark (value_refs h) in
        go (MState (MReturn (VValue v)) K (with_values h s))
    | G_print_result, [VValue v] => Go (print_result P v (value_refs h)) (MState (MReturn VUnit) K h)
    | _, _ => go (MState (MReturn (VNative g args)) K h)
    end.

  Definition meval (e : exp) (r : list val) (K : list mframe) (h : refs) : mstate :=
    match e with
    | Local x => MState (return_some (lookup r x)) K h
    | Global g => MState (global_value g) K h
    | Quoted number => MState (MReturn (VValue (quoted P number))) K h
    | Wrapped name => MState (MReturn (VValue (Primitive name))) K h
    | Int z => MState (MReturn (VInt z)) K h
    | Text s => MState (MReturn (VText s)) K h
    | Op o operands => next_operand o (rev operands) [] r K h
    | Fn body => MState (MReturn (VClosure r body)) K h
    | Let init body => MState (MEval init r) (KLet body r :: K) h
    | Seq first second => MState (MEval first r) (KSeq second r :: K) h
    | Cond test yes no => MState (MEval test r) (KCond yes no r :: K) h
    | Case subject arms => MState (MEval subject r) (KCase arms r :: K) h
    | Foreign _ => MState (MHalted Stuck) K h
    end.

  Definition resume (v : val) (K : list mframe) (h : refs) : mstate :=
    match K with
    | KOp o pending done r :: K => next_operand o pending (v :: done) r K h
    | KLet body r :: K => MState (MEval body (v :: r)) K h
    | KSeq second r :: K => MState (MEval second r) K h
    | KCond yes no r :: K =>
        MState (match v with VBool b => MEval (if b then yes else no) r | _ => MHalted Stuck end) K h
    | KCase arms r :: K => MState (select arms v r) K h
    | [] => MState (MHalted (match v with VValue v => Finished (Some v) | VUnit => Finished None | _ => Stuck end)) [] h
    end.

  Definition mstep (s : mstate) : transition mstate :=
    let go := Go EmptyString in
    let (c, K, h) := s in
    match c with
    | MEval e r => go (meval e r K h)
    | MReturn v => go (resume v K h)
    | MApply (VClosure r body) a => go (MState (MEval body (a :: r)) K h)
    | MApply (VNative g args) a => native g (args ++ [a]) K h
    | MApply _ _ => go (MState (MHalted Stuck) K h)
    | MRaise object =>                     (* [throw] and [on_error] of src/runtime/errors.sml *)
        match on_error (value_refs h) with
        | Some handler => go (MState (MEval call_handler [VValue object; VValue handler]) [] h)
        | None => go (MState (MHalted (Uncaught object)) [] h)
        end
    | MHalted how => Stop how (value_refs h)
    end.

  Definition ml_process (main : exp) : process :=
    {| step_of := mstep; start_of := MState (MEval main []) [] (Refs (initial_store P) [] [] (Boolean false) Null) |}.
End Steps.
