(** The meaning of terms, in direct style and in CPS: a CESK machine whose continuations are stacks of frames.

    Parts are evaluated from left to right, except that a part that is itself a [Lambda] becomes a procedure last,
    just before the operation. That shows only in the procedure's identity: if a later part returns twice, there
    are two procedures and not one. R7RS allows this, since it leaves the order of operands open. *)

From Brack Require Export Behaviour Term.

Inductive action : Type := DoCall | DoPrimitive (name : string) | DoPut (l : option loc).

Inductive entry : Type :=
| Plain (v : value)
| Cell (l : loc)
| Continuation (K : list frame)
with frame : Type :=
| KIf (yes no : term) (r : list entry)
| KLet (x : located) (body : term) (r : list entry)
| KOp (a : action) (done : list slot) (pending : list term) (r : list entry)
| KHandling                                (* under the handler of a raise, which ends the program if it returns *)
with slot : Type :=
| Ready (v : value)
| Later (lambda : term) (r : list entry).

Definition env : Type := list entry.

Inductive control : Type :=
| Eval (e : term) (r : env)
| Parts (a : action) (done : list slot) (pending : list term) (r : env)
| Return (v : value)
| Invoke (operator : value) (args : list value)
| Raise (object : value)
| Halted (how : ending).

(** The store, and what [Proc n] and [Throw n] stand for. *)
Record memory : Type := Memory { cells : store; procs : list (term * env); throws : list (list frame) }.

Definition config : Type := control * list frame.
Definition state : Type := config * memory.

Definition variable_value (x : level) (r : env) : value :=
  match lookup r x with Some (Plain v) => v | _ => Undefined end.

Definition location (x : level) (r : env) : option loc :=
  match lookup r x with Some (Cell l) => Some l | _ => None end.

(** The frames that a continuation stands for. An [Admin] is one frame, from which nothing returns. *)
Definition continuation (k : term) (r : env) : option (list frame) :=
  match k with
  | Admin x body => Some [KLet x body r]
  | Var x => match lookup r x with Some (Continuation K) => Some K | _ => None end
  | _ => None
  end.

Definition action_of (o : operator) (r : env) : action :=
  match o with Call => DoCall | PrimCall name => DoPrimitive name | Put x => DoPut (location x r) end.

Definition bind (x : located) (v : value) (s : store) : entry * store :=
  if x then (Cell (fresh s), allocate v s) else (Plain v, s).

(** The entries for a clause's parameters, in order, if the number of arguments fits. *)
Fixpoint bind_params (xs : list located) (more : option located) (args : list value) (s : store)
  : option (list entry * store) :=
  match xs, more, args with
  | x :: xs, _, v :: args =>
      let (first, s) := bind x v s in
      match bind_params xs more args s with Some (others, s) => Some (first :: others, s) | None => None end
  | [], None, [] => Some ([], s)
  | [], Some x, _ => let (list, s) := alloc_list args s in let (only, s) := bind x list s in Some ([only], s)
  | _, _, _ => None
  end.

Fixpoint first_fitting (clauses : list (params * term)) (args : list value) (s : store) :=
  match clauses with
  | [] => None
  | (ps, body) :: others =>
      match bind_params (positional ps) (remaining ps) args s with
      | Some (entries, s) => Some (body, entries, s)
      | None => first_fitting others args s
      end
  end.

Fixpoint black_holes (count : nat) (s : store) : list entry * store :=
  match count with
  | 0 => ([], s)
  | S count => let (others, s') := black_holes count (allocate Undefined s) in (Cell (fresh s) :: others, s')
  end.

(** The values of the parts, and the table of procedures with those that were left for later. *)
Fixpoint settle (done : list slot) (table : list (term * env)) : list value * list (term * env) :=
  match done with
  | [] => ([], table)
  | Ready v :: others => let (vs, table') := settle others table in (v :: vs, table')
  | Later lambda r :: others =>
      let (vs, table') := settle others (table ++ [(lambda, r)]) in (Proc (length table) :: vs, table')
  end.

Section Rules.
  Variable P : primitives.

  Definition go (c : control) (K : list frame) (m : memory) : transition state := Go EmptyString (c, K, m).

  Definition with_cells (m : memory) (s : store) : memory := Memory s (procs m) (throws m).

  Definition stuck : memory -> transition state := go (Halted Stuck) [].

  Definition fail (what : fault) (m : memory) : transition state :=
    let (object, s) := error_object P what (cells m) in go (Raise object) [] (with_cells m s).

  (** Gives [next] the procedure that throws to [K]. *)
  Definition capture (K : list frame) (m : memory) (next : value -> memory -> transition state) : transition state :=
    next (Throw (length (throws m))) (Memory (cells m) (procs m) (throws m ++ [K])).

  Definition call_primitive (name : string) (args : list value) (K : list frame) (m : memory) : transition state :=
    let '(output, outcome, s) := primitive P name args (cells m) in
    let next := match outcome with Gives v => Return v | Raises object => Raise object | Ends how => Halted how end in
    Go output (next, K, with_cells m s).

  Definition eval (e : term) (r : env) (K : list frame) (m : memory) : transition state :=
    let with_continuation k next := match continuation k r with Some K' => next K' | None => stuck m end in
    match e with
    | Constant c => go (Return (constant_value P c)) K m
    | Var x => go (Return (variable_value x r)) K m
    | Get x spelling =>
        match option_map (contents (cells m)) (location x r) with
        | Some Undefined => fail (Uninitialised spelling) m
        | Some v => go (Return v) K m
        | None => stuck m
        end
    | Lambda _ _ _ => go (Return (Proc (length (procs m)))) K (Memory (cells m) (procs m ++ [(e, r)]) (throws m))
    | Op o parts => go (Parts (action_of o r) [] parts r) K m
    | If test yes no => go (Eval test r) (KIf yes no r :: K) m
    | Let x init body => go (Eval init r) (KLet x body r :: K) m
    | Fix lambdas body =>
        let r := rev_append (map (fun n => Plain (Proc n)) (seq (length (procs m)) (length lambdas))) r in
        go (Eval body r) K (Memory (cells m) (procs m ++ map (fun lambda => (lambda, r)) lambdas) (throws m))
    | Cells count body =>
        let (entries, s) := black_holes count (cells m) in go (Eval body (rev_append entries r)) K (with_cells m s)
    | Escape x body => capture K m (fun throw => go (Return throw) (KLet x body r :: K))
    | Admin _ _ => stuck m
    (* These two never return, so they drop [K]. *)
    | CallWith k parts => with_continuation k (fun K' => go (Parts DoCall [] parts r) K' m)
    | Jump k value => with_continuation (Var k) (fun K' => go (Eval value r) K' m)
    | Join k body => with_continuation k (fun K' => go (Eval body (Continuation K' :: r)) K m)
    | Reify k => with_continuation (Var k) (fun K' => capture K' m (fun throw => go (Return throw) K))
    end.

  Definition perform (a : action) (vs : list value) (K : list frame) (m : memory) : transition state :=
    match a, vs with
    | DoCall, operator :: args => go (Invoke operator args) K m
    | DoPrimitive name, _ => call_primitive name vs K m
    | DoPut (Some l), [v] => go (Return Unspecified) K (with_cells m (write l v (cells m)))
    | _, _ => stuck m
    end.

  Definition enter (lambda : term) (r : env) (args : list value) (K : list frame) (m : memory) : transition state :=
    match lambda with
    | Lambda name takes_continuation clauses =>
        match first_fitting clauses args (cells m) with
        | Some (body, entries, s) =>
            if takes_continuation then go (Eval body (rev_append entries (Continuation K :: r))) [] (with_cells m s)
            else go (Eval body (rev_append entries r)) K (with_cells m s)
        | None => fail (WrongArity name args) m
        end
    | _ => stuck m
    end.

  Definition apply (operator : value) (args : list value) (K : list frame) (m : memory) : transition state :=
    match operator, args with
    | Proc n, _ => match nth_error (procs m) n with Some (lambda, r) => enter lambda r args K m | None => stuck m end
    | Throw n, _ => match nth_error (throws m) n with Some K' => go (Return (values args)) K' m | None => stuck m end
    | CallCC, [receiver] => capture K m (fun throw => go (Invoke receiver [throw]) K)
    | CallCC, _ => fail (WrongCount "call/cc" args) m
    | Apply, f :: v :: vs =>
        match spread P v vs (cells m) with inl all => go (Invoke f all) K m | inr last => fail (NotList last) m end
    | Apply, _ => fail (WrongCount "apply" args) m
    | Primitive name, _ => call_primitive name args K m
    | _, _ => fail (NotProcedure operator) m
    end.

  Definition step (s : state) : transition state :=
    let '(c, K, m) := s in
    match c with
    | Eval e r => eval e r K m
    | Parts a done (e :: pending) r =>
        if is_lambda e then go (Parts a (done ++ [Later e r]) pending r) K m
        else go (Eval e r) (KOp a done pending r :: K) m
    | Parts a done [] _ =>
        let (vs, table) := settle done (procs m) in perform a vs K (Memory (cells m) table (throws m))
    | Return v =>
        match K with
        | KIf yes no r :: K => go (Eval (if is_true v then yes else no) r) K m
        | KLet x body r :: K => let (new, s) := bind x v (cells m) in go (Eval body (new :: r)) K (with_cells m s)
        | KOp a done pending r :: K => go (Parts a (done ++ [Ready v]) pending r) K m
        | KHandling :: _ => go (Halted (Finished None)) [] m
        | [] => go (Halted (Finished (Some v))) [] m
        end
    | Invoke operator args => apply operator args K m
    | Raise object =>
        match on_error (cells m) with
        | Some handler => go (Invoke handler [object]) [KHandling] m
        | None => go (Halted (Uncaught object)) [] m
        end
    | Halted how => Stop how (cells m)
    end.

  Definition term_process (e : term) (r : env) : process :=
    {| step_of := step; start_of := (Eval e r, [], Memory (initial_store P) [] []) |}.

  Definition direct_process (e : term) : process := term_process e [].

  (** Level 0 of a program in CPS is the continuation that ends it. *)
  Definition cps_process (e : term) : process := term_process e [Continuation []].
End Rules.
