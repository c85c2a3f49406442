(** The CESK machine of src/machine/: the meaning of a core program. The names in brackets are those of the
    rules in src/machine/rule.rs.

    src/testing/coq_machine.rs compares the two on random programs. They differ in these places, which the standard
    library is written not to show:
    - A frame of marks holds the list that [ccm] gives, which is built when the mark is set. The Rust builds a new
      copy at each [ccm]. Only [eq?] or mutation on that list itself could tell.
    - A handler that returns to the raise ends the program. The library's handler never returns.
    - [parameters] allocates as it goes, like the paper's [param], so a clause that does not fit leaves garbage.
    - The library's definitions are made by ordinary steps, as the first of the program's own, and a call is a step
      apart from the return of its last operand. *)

From Coq Require Import BinNat.
From Brack Require Export Behaviour Core.

Inductive binding : Type :=
| Argument (l : loc)                       (* of a [lambda] *)
| Recursive (l : loc)                      (* of a [letrec]: it may have no value yet *)
| Known (v : value).                       (* of [LetMarks]: it is never assigned *)

Definition env : Type := list (N * binding).

Fixpoint assoc {A} (x : var) (bindings : list (N * A)) : option A :=
  match bindings with
  | [] => None
  | (y, a) :: outer => if N.eqb (number x) y then Some a else assoc x outer
  end.

(** What an expression does once the parts that it evaluates first have values. *)
Inductive form : Type :=
| FIf (yes no : expr)
| FCall
| FBegin (last : expr)
| FAssign (x : var)
| FLetrec (vars : list (option var)) (body : expr)
| FDefine (x : option var) (later : list (option var * expr)) (body : expr)
| FMark (body : expr).

Inductive frame : Type :=
| Hole (f : form) (done : list value) (pending : list expr) (r : env)
| Marks (marks : value)
| Handling.                                (* under the handler of a raise *)

(** An evaluation context, innermost frame first. *)
Definition context : Type := list frame.

Inductive control : Type :=
| Eval (e : expr) (r : env)
| Return (v : value)
| Invoke (operator : value) (args : list value)
| Raise (object : value)
| Halted (how : ending).

Record closure : Type := Closure { its_name : string; its_clauses : list (formals * expr); its_env : env }.

(** The store, and what [Proc n] and [Throw n] stand for. *)
Record memory : Type := Memory { cells : store; procs : list closure; throws : list context }.

Record state : Type := State { focus : control; frames : context; heap : memory }.

Definition with_cells (m : memory) (s : store) : memory := Memory s (procs m) (throws m).

(** Germane and McCarthy's flag: whether the innermost frame has a mark. *)
Definition has_mark (E : context) : bool :=
  match E with Marks _ :: _ => true | _ => false end.

(** Their χ(E): the marks of all frames. *)
Fixpoint marks_of (E : context) : value :=
  match E with [] => Null | Marks marks :: _ => marks | _ :: outer => marks_of outer end.

Definition unmarked (E : context) : context :=
  match E with Marks _ :: outer => outer | _ => E end.

Fixpoint black_holes (vars : list (option var)) (r : env) (s : store) : env * store :=
  match vars with
  | [] => (r, s)
  | None :: others => black_holes others r s
  | Some x :: others => black_holes others ((number x, Recursive (fresh s)) :: r) (allocate Undefined s)
  end.

(** Puts each argument in a fresh location, and gives no environment if their number does not fit. *)
Fixpoint bind_formals (xs : list var) (more : option var) (args : list value) (r : env) (s : store)
  : option env * store :=
  match xs, more, args with
  | x :: xs, _, v :: args => bind_formals xs more args ((number x, Argument (fresh s)) :: r) (allocate v s)
  | [], None, [] => (Some r, s)
  | [], Some x, _ => let (list, s) := alloc_list args s in (Some ((number x, Argument (fresh s)) :: r), allocate list s)
  | _, _, _ => (None, s)
  end.

Section Rules.
  Variable P : primitives.

  Definition stuck (m : memory) : state := State (Halted Stuck) [] m.

  Definition fail (what : fault) (E : context) (m : memory) : state :=
    let (object, s) := error_object P what (cells m) in State (Raise object) E (with_cells m s).

  (** σ{ρ(x) ↦ v}, and then [next]. *)
  Definition assign (x : option var) (v : value) (r : env) (m : memory) (next : memory -> state) : state :=
    match x with
    | None => next m
    | Some x =>
        match assoc x r with
        | Some (Argument l | Recursive l) => next (with_cells m (write l v (cells m)))
        | _ => stuck m
        end
    end.

  Fixpoint assign_all (xs : list (option var)) (vs : list value) (r : env) (m : memory) (next : memory -> state) :=
    match xs, vs with
    | x :: xs, v :: vs => assign x v r m (fun m => assign_all xs vs r m next)
    | _, _ => next m
    end.

  (** The definitions of a [letrec*] that are still to be made. *)
  Definition define (bindings : list (option var * expr)) (body : expr) (r : env) (E : context) : memory -> state :=
    match bindings with
    | [] => State (Eval body r) E
    | (x, init) :: later => State (Eval init r) (Hole (FDefine x later body) [] [] r :: E)
    end.

  (** A mark in tail position joins the frame's marks [remark]. Any other makes a frame [mark]. *)
  Definition set_mark (key mark : value) (body : expr) (r : env) (E : context) (m : memory) : state :=
    let (marks, s) := add_mark P (Boolean (has_mark E)) (marks_of E) key mark (cells m) in
    State (Eval body r) (Marks marks :: unmarked E) (with_cells m s).

  Definition complete (f : form) (done : list value) (r : env) (E : context) (m : memory) : state :=
    match f, done with
    | FIf yes no, [v] => State (Eval (if is_true v then yes else no) r) E m        (* [if-true] [if-false] *)
    | FCall, operator :: args => State (Invoke operator args) E m
    | FBegin last, _ => State (Eval last r) E m                                    (* [begin-next] *)
    | FAssign x, [v] => assign (Some x) v r m (State (Return Unspecified) E)       (* [assign] *)
    | FLetrec vars body, _ => assign_all vars done r m (State (Eval body r) E)     (* [letrec-body] *)
    | FDefine x later body, [v] => assign x v r m (define later body r E)          (* [define] *)
    | FMark body, [mark] => set_mark Unspecified mark body r E m
    | FMark body, [key; mark] => set_mark key mark body r E m
    | _, _ => stuck m
    end.

  (** Makes the next part the hole of a frame: [operand] [begin-next] [letrec-next] [wcm-key]. *)
  Definition proceed (f : form) (done : list value) (pending : list expr) (r : env) (E : context) (m : memory) :=
    match pending with
    | e :: others => State (Eval e r) (Hole f done others r :: E) m
    | [] => complete f done r E m
    end.

  Definition variable (x : var) (r : env) (E : context) (m : memory) : state :=
    match assoc x r with
    | Some (Known v) => State (Return v) E m
    | Some (Argument l) => State (Return (contents (cells m) l)) E m               (* [variable] *)
    | Some (Recursive l) =>
        match contents (cells m) l with
        | Undefined => fail (Uninitialised (spelling x)) (Handling :: E) m         (* [uninitialised] *)
        | v => State (Return v) E m
        end
    | None => stuck m                                                              (* [lacks] *)
    end.

  (** E[{ρ}e] *)
  Definition eval (e : expr) (r : env) (E : context) (m : memory) : state :=
    match e with
    | Constant c => State (Return (constant_value P c)) E m                        (* [constant] *)
    | Var x => variable x r E m
    | Lambda name clauses =>                                                       (* [lambda] *)
        State (Return (Proc (length (procs m)))) E (Memory (cells m) (procs m ++ [Closure name clauses r]) (throws m))
    | If test yes no => proceed (FIf yes no) [] [test] r E m                       (* [if] *)
    | Call operator operands => proceed FCall [] (operator :: operands) r E m      (* [call] *)
    | Begin effects last => proceed (FBegin last) [] effects r E m                 (* [begin] *)
    | Assign x value => proceed (FAssign x) [] [value] r E m                       (* [set] *)
    | Letrec bindings body =>                                                      (* [letrec] *)
        let (r, s) := black_holes (map fst bindings) r (cells m) in
        proceed (FLetrec (map fst bindings) body) [] (map snd bindings) r E (with_cells m s)
    | LetrecStar bindings body =>                                                  (* [letrec*] *)
        let (r, s) := black_holes (map fst bindings) r (cells m) in define bindings body r E (with_cells m s)
    | WithMark None mark body => proceed (FMark body) [] [mark] r E m              (* [wcm] *)
    | WithMark (Some key) mark body => proceed (FMark body) [] [key; mark] r E m
    | LetMarks flag marks body =>                                                  (* [ccm] *)
        State (Eval body ((number marks, Known (marks_of E)) :: (number flag, Known (Boolean (has_mark E))) :: r)) E m
    end.

  (** Enters the first clause that fits [procedure], if there is one [arity]. *)
  Fixpoint parameters name (clauses : list (formals * expr)) (args : list value) (r : env) (E : context) m : state :=
    match clauses with
    | [] => fail (WrongArity name args) E m
    | (f, body) :: others =>
        match bind_formals (required f) (rest f) args r (cells m) with
        | (Some inner, s) => State (Eval body inner) E (with_cells m s)
        | (None, s) => parameters name others args r E (with_cells m s)
        end
    end.

  (** E[(v v1 ...)] *)
  Definition apply (operator : value) (args : list value) (E : context) (m : memory) : transition state :=
    let go := Go EmptyString in
    match operator, args with
    | Proc n, _ =>
        match nth_error (procs m) n with
        | Some (Closure name clauses r) => go (parameters name clauses args r E m)
        | None => go (stuck m)
        end
    | Throw n, _ =>                                                                (* [throw] *)
        match nth_error (throws m) n with
        | Some E' => go (State (Return (values args)) E' m)
        | None => go (stuck m)
        end
    | CallCC, [receiver] =>                                                        (* [call/cc] *)
        go (State (Invoke receiver [Throw (length (throws m))]) E (Memory (cells m) (procs m) (throws m ++ [E])))
    | CallCC, _ => go (fail (WrongCount "call/cc" args) E m)
    | Apply, f :: v :: vs =>                                                       (* [apply] *)
        match spread P v vs (cells m) with
        | inl all => go (State (Invoke f all) E m)
        | inr last => go (fail (NotList last) E m)
        end
    | Apply, _ => go (fail (WrongCount "apply" args) E m)
    | Primitive name, _ =>                                                         (* [primitive] [primitive-error] *)
        let '(output, outcome, s) := primitive P name args (cells m) in                                  (* [exit] *)
        let next := match outcome with Gives v => Return v | Raises object => Raise object | Ends how => Halted how end
        in Go output (State next E (with_cells m s))
    | _, _ => go (fail (NotProcedure operator) E m)                                (* [not-procedure] *)
    end.

  (** A handler sees the flag and the marks of the raise. *)
  Definition handler_context (E : context) : context :=
    if has_mark E then Marks (marks_of E) :: Handling :: E else Handling :: E.

  Definition step (what : result) (s : state) : transition state :=
    let go := Go EmptyString in
    let (c, E, m) := s in
    match c, E with
    | Eval e r, _ => go (eval e r E m)
    | Return v, Hole f done pending r :: outer => go (proceed f (done ++ [v]) pending r outer m)
    | Return v, Marks _ :: outer => go (State (Return v) outer m)                  (* [unmark] *)
    | Return v, Handling :: _ => go (State (Halted (Finished None)) [] m)
    | Return v, [] =>                                                              (* [halt] *)
        match what with
        | Printed => Go (print_result P v (cells m)) (State (Halted (Finished None)) [] m)
        | Dropped => go (State (Halted (Finished None)) [] m)
        | Returned => go (State (Halted (Finished (Some v))) [] m)
        end
    | Invoke operator args, _ => apply operator args E m
    | Raise object, _ =>
        match on_error (cells m) with
        | Some handler => go (State (Invoke handler [object]) (handler_context E) m)   (* [handle] *)
        | None => go (State (Halted (Uncaught object)) [] m)                           (* [uncaught] *)
        end
    | Halted how, _ => Stop how (cells m)
    end.

  Definition core_process (p : program) : process :=
    {| step_of := step (its_result p); start_of := State (Eval (whole p) []) [] (Memory (initial_store P) [] []) |}.
End Rules.
