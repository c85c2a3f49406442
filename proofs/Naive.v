(** The transforms [brack] and [plotkin], from core to ML: src/cps/brack.rs and src/cps/plotkin.rs, each followed
    by src/lower/naive.rs.

    The two have the same rule for each form. They differ only in [tail] and [push], which say how a rule passes
    a continuation to the translation of a part. *)

From Brack Require Export Core Prelude.
From Brack Require Import Machine.

Inductive style : Type := Brack | Plotkin.

(** Where the continuation is. The flag and the marks are used only in a program that has marks. *)
Record cont : Type := Cont { k_of : level; flag_of : exp; marks_at : level }.

(** How the ML variable for a variable of the source holds its value. *)
Inductive holder : Type := InRef | InCheckedRef | Itself.

Definition scope : Type := list (N * (holder * level)).

(** ML that waits for the variables in scope, its continuation, and the number of binders around it. *)
Definition code : Type := scope -> cont -> nat -> exp.

Definition boolean (b : bool) : exp := Con (if b then C_STrue else C_SFalse) [].

Definition constant_exp (c : constant) : exp :=
  match c with
  | CNull => Con C_Null []
  | CUnspecified => Con C_Unspecified []
  | CBoolean b => boolean b
  | CInteger z => Con C_Int [Int z]
  | CChar z => Con C_Char [Int z]
  | CQuoted number => Quoted number
  | CCallCC => Con C_CallCC []
  | CApply => Con C_Apply []
  | CPrimitive name => Wrapped name
  end.

(** For what the machine has no rule for either, such as a free variable. *)
Definition meaningless : exp := Foreign "meaningless".

Section Rules.
  Variable how : style.
  (** Whether Germane and McCarthy's flag and marks go along with each continuation. *)
  Variable marked : bool.

  (** Plotkin's [(fn k flag marks => [[e]]) k' flag' marks'] *)
  Definition applied (e : code) (G : scope) (k flag : exp) (marks : level) (d : nat) : exp :=
    let c := Cont d (Local (1 + d)) (2 + d) in
    if marked then Apps (Fn (Fn (Fn (e G c (3 + d))))) [k; flag; Local marks] else App (Fn (e G c (1 + d))) k.

  (** A part in tail position. *)
  Definition tail (e : code) : code := fun G c d =>
    match how with
    | Brack => e G c d
    | Plotkin => applied e G (Local (k_of c)) (flag_of c) (marks_at c) d
    end.

  (** A part whose value goes to [fn t => next], where [t] is level [d]. The new frame has no mark. *)
  Definition push (e : code) (next : exp) : code := fun G c d =>
    match how with
    | Brack => Let (Fn next) (e G (Cont d (boolean false) (marks_at c)) (S d))
    | Plotkin => applied e G (Fn next) (boolean false) (marks_at c) d
    end.

  (** Evaluates the parts from left to right, and gives [last] the variables that hold their values. *)
  Fixpoint each (parts : list code) (last : list level -> code) (ts : list level) (G : scope) (c : cont) (d : nat) :=
    match parts with
    | [] => last ts G c d
    | e :: others => push e (each others last (ts ++ [d]) G c (S d)) G c d
    end.

  (** [k value] *)
  Definition give (c : cont) (value : exp) : exp := App (Local (k_of c)) value.

  Definition read (x : var) (G : scope) (c : cont) : exp :=
    match assoc x G with
    | Some (Itself, l) => Local l
    | Some (InRef, l) => Deref (Local l)
    | Some (InCheckedRef, l) =>
        if marked then runtime G_checked_marked [Local (marks_at c); Text (spelling x); Deref (Local l)]
        else runtime G_checked [nowhere; Text (spelling x); Deref (Local l)]
    | None => meaningless
    end.

  (** [x := t; next] *)
  Definition store_in (x : option var) (t : level) (G : scope) (next : exp) : exp :=
    match x with
    | None => next
    | Some x =>
        match assoc x G with
        | Some ((InRef | InCheckedRef), l) => Seq (Update (Local l) (Local t)) next
        | _ => meaningless
        end
    end.

  Fixpoint store_all (xs : list (option var)) (ts : list level) (G : scope) (next : exp) : exp :=
    match xs, ts with
    | x :: xs, t :: ts => store_in x t G (store_all xs ts G next)
    | _, _ => next
    end.

  (** [let val x = ref Undefined ... in next end] *)
  Fixpoint new_cells (xs : list (option var)) (next : code) (G : scope) (c : cont) (d : nat) : exp :=
    match xs with
    | [] => next G c d
    | None :: others => new_cells others next G c d
    | Some x :: others =>
        Let (Ref (Con C_Undefined [])) (new_cells others next ((number x, (InCheckedRef, d)) :: G) c (S d))
    end.

  (** ** What each form does with the values [ts] of its parts *)

  Definition resume_if (yes no : code) (ts : list level) : code := fun G c d =>
    match ts with
    | [t] => Cond (runtime G_is_true [Local t]) (tail yes G c d) (tail no G c d)
    | _ => meaningless
    end.

  Definition resume_call (ts : list level) : code := fun G c d =>
    match ts with
    | t :: args =>
        let call := [Local t; Items (map Local args)] in
        if marked then runtime G_apply_marked (Local (k_of c) :: flag_of c :: Local (marks_at c) :: call)
        else runtime G_apply (Local (k_of c) :: call)
    | [] => meaningless
    end.

  Definition resume_set (x : var) (ts : list level) : code := fun G c d =>
    match ts with [t] => store_in (Some x) t G (give c (Con C_Unspecified [])) | _ => meaningless end.

  Definition resume_letrec (xs : list (option var)) (body : code) (ts : list level) : code := fun G c d =>
    store_all xs ts G (tail body G c d).

  Definition resume_define (x : option var) (later : code) (ts : list level) : code := fun G c d =>
    match ts with [t] => store_in x t G (later G c d) | _ => meaningless end.

  (** [let val marks' = add_mark flag marks key t in [[body]] k STrue marks' end] *)
  Definition resume_mark (body : code) (ts : list level) : code := fun G c d =>
    let marking key t :=
      Let (runtime G_add_mark [flag_of c; Local (marks_at c); key; Local t])
          (tail body G (Cont (k_of c) (boolean true) d) (S d)) in
    match ts with
    | [t] => marking (Con C_Unspecified []) t
    | [key; t] => marking (Local key) t
    | _ => meaningless
    end.

  Fixpoint definitions (bindings : list (option var * code)) (body : code) : code :=
    match bindings with
    | [] => tail body
    | (x, init) :: later => each [init] (resume_define x (definitions later body)) []
    end.

  (** ** Procedures *)

  (** The paper's P[[f, e]], for the arguments in [ts]. *)
  Fixpoint take_arguments (xs : list var) (more : option var) (body : code) (mismatch : exp) (ts : level) G c d :=
    match xs, more with
    | x :: xs, _ =>
        let inner := take_arguments xs more body mismatch (1 + d) ((number x, (InRef, 2 + d)) :: G) c (3 + d) in
        Case (Local ts) [(PCons PVar PVar, Let (Ref (Local d)) inner); (PAny, mismatch)]
    | [], None => Case (Local ts) [(PNil, tail body G c d); (PAny, mismatch)]
    | [], Some x => Let (Ref (runtime G_alloc_list [Local ts])) (tail body ((number x, (InRef, d)) :: G) c (S d))
    end.

  (** Takes the flag and the marks from where [apply_marked] left them, and then the arguments. *)
  Definition enter (clause : formals * code) (mismatch : exp) (k ts : level) (G : scope) (d : nat) : exp :=
    let inside := take_arguments (required (fst clause)) (rest (fst clause)) (snd clause) mismatch ts G in
    let c := Cont k (Local d) (1 + d) in
    if marked then Let (Deref (Global G_passed_flag)) (Let (Deref (Global G_passed_marks)) (inside c (2 + d)))
    else inside c d.

  (** One clause of several, which has its own name for the continuation. *)
  Definition attempt (clause : formals * code) (k ts : level) (G : scope) (mismatch : exp) (d : nat) : exp :=
    Let (Local k) (enter clause mismatch d ts G (S d)).

  (** Binds a thunk for each clause, the last one first, and gives [use] the expression that tries them all. *)
  Fixpoint later_clauses name (clauses : list (formals * code)) k ts G (use : exp -> nat -> exp) (d : nat) : exp :=
    match clauses with
    | [] => use (arity_error name (Local ts)) d
    | clause :: others =>
        let bind mismatch d := Let (Fn (attempt clause k ts G mismatch (S d))) (use (App (Local d) Unit) (S d)) in
        later_clauses name others k ts G bind d
    end.

  (** The body of [fn k => fn ts => ...], where [k] is level [d]. *)
  Definition procedure (name : string) (clauses : list (formals * code)) (G : scope) (d : nat) : exp :=
    match clauses with
    | [] => arity_error name (Local (1 + d))
    | [only] => enter only (arity_error name (Local (1 + d))) d (1 + d) G (2 + d)
    | first :: others => later_clauses name others d (1 + d) G (attempt first d (1 + d) G) (2 + d)
    end.

  (** ** The transform *)

  Definition on_snd {A B C} (f : B -> C) (pair : A * B) : A * C := (fst pair, f (snd pair)).

  (** [[e]]k *)
  Fixpoint rule (e : expr) (G : scope) (c : cont) (d : nat) : exp :=
    match e with
    | Constant v => give c (constant_exp v)
    | Var x => give c (read x G c)
    | Lambda name clauses => give c (Con C_Proc [Ref (Fn (Fn (procedure name (map (on_snd rule) clauses) G d)))])
    | If test yes no => each [rule test] (resume_if (rule yes) (rule no)) [] G c d
    | Call operator operands => each (rule operator :: map rule operands) resume_call [] G c d
    | Begin effects last => each (map rule effects) (fun _ => tail (rule last)) [] G c d
    | Assign x value => each [rule value] (resume_set x) [] G c d
    | Letrec bindings body =>
        let xs := map fst bindings in
        new_cells xs (each (map (fun b => rule (snd b)) bindings) (resume_letrec xs (rule body)) []) G c d
    | LetrecStar bindings body =>
        new_cells (map fst bindings) (definitions (map (on_snd rule) bindings) (rule body)) G c d
    | WithMark None mark body => each [rule mark] (resume_mark (rule body)) [] G c d
    | WithMark (Some key) mark body => each [rule key; rule mark] (resume_mark (rule body)) [] G c d
    | LetMarks flag marks body =>
        let inner := (number marks, (Itself, 1 + d)) :: (number flag, (Itself, d)) :: G in
        Let (flag_of c) (Let (Local (marks_at c)) (tail (rule body) inner c (2 + d)))
    end.
End Rules.

Fixpoint uses_marks (e : expr) : bool :=
  match e with
  | Constant _ | Var _ => false
  | If test yes no => uses_marks test || (uses_marks yes || uses_marks no)
  | Call operator operands => uses_marks operator || existsb uses_marks operands
  | Begin effects last => existsb uses_marks effects || uses_marks last
  | Lambda _ clauses => existsb (fun clause => uses_marks (snd clause)) clauses
  | Assign _ value => uses_marks value
  | Letrec bindings body | LetrecStar bindings body => existsb (fun b => uses_marks (snd b)) bindings || uses_marks body
  | WithMark _ _ _ | LetMarks _ _ _ => true
  end.

(** The body of the program's continuation, [fn t => ...]. *)
Definition last_words (what : result) : exp :=
  match what with Printed => runtime G_print_result [Local 0] | Dropped => Unit | Returned => Local 0 end.

Definition translate (how : style) (p : program) : exp :=
  let marked := uses_marks (whole p) in
  let main := rule how marked (whole p) [] (Cont 0 (Local 1) 2) in
  Let (Fn (last_words (its_result p))) (if marked then Let (boolean false) (Let (Con C_Null []) (main 3)) else main 1).

Definition brack : program -> exp := translate Brack.
Definition plotkin : program -> exp := translate Plotkin.
