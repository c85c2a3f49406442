(** Danvy and Nielsen's one-pass transform, as in src/cps/one_pass.rs when every procedure takes a continuation.

    The Rust keeps a list of pieces that wait for the rest of the computation. Here that rest is a function, the
    [destination] of a term's value, as in the papers. *)

From Coq Require Import Bool.
From Brack Require Export Term.

(** Evaluating it makes a call or captures a continuation. Any other term is _trivial_. *)
Fixpoint serious (e : term) : bool :=
  match e with
  | Op Call _ | Escape _ _ => true
  | Op _ parts => existsb serious parts
  | If test yes no => if serious test then true else if serious yes then true else serious no
  | Let _ init body => if serious init then true else serious body
  | Fix _ body | Cells _ body => serious body
  | _ => false
  end.

(** It makes no difference when it is evaluated. *)
Definition is_atom (e : term) : bool := match e with Constant _ | Var _ => true | _ => false end.

(** For each variable of the input, its level in the output. *)
Definition renaming : Type := list level.

Definition renamed (G : renaming) (x : level) : level := match lookup G x with Some l => l | None => 0 end.

(** [G] with [count] more variables, which get the levels from [d] on. *)
Fixpoint more (count : nat) (G : renaming) (d : nat) : renaming :=
  match count with 0 => G | S count => more count (d :: G) (S d) end.

Definition renamed_operator (G : renaming) (o : operator) : operator :=
  match o with Put x => Put (renamed G x) | _ => o end.

(** Each [nat] below is the number of binders around the place where the output goes. *)
Inductive destination : Type :=
| Tail (k : level)                               (* the continuation in [k] *)
| Bind (x : located) (body : nat -> term)        (* [let x = [] in body] *)
| Inside (fill : term -> nat -> term).           (* a hole in a larger term *)

(** Sends the trivial term [e] there. *)
Definition send (to : destination) (e : term) (d : nat) : term :=
  match to with Tail k => Jump k e | Bind x body => Let x e (body d) | Inside fill => fill e d end.

(** The destination as a continuation. *)
Definition reified (to : destination) (d : nat) : term :=
  match to with Tail k => Var k | Bind x body => Admin x (body d) | Inside fill => Admin false (fill (Var d) (S d)) end.

(** Gives the destination a name if it has none, so that [use] does not copy it. *)
Definition joined (to : destination) (use : level -> nat -> term) (d : nat) : term :=
  match to with Tail k => use k d | _ => Join (reified to d) (use d (S d)) end.

Definition is_tail (to : destination) : bool := match to with Tail _ => true | _ => false end.

Section Parts.
  Variables (psi : term -> nat -> term) (value : term -> destination -> nat -> term) (last : list term -> nat -> term).

  Definition placed (made : list (nat -> term)) (d : nat) : list term := map (fun part => part d) made.

  (** Makes the parts trivial, from left to right, and gives them to [last]. A part that comes before a serious
      one is named first, unless it is an atom or was written as a lambda. *)
  Fixpoint each_part (parts : list term) (made : list (nat -> term)) (d : nat) : term :=
    match parts with
    | [] => last (placed made d) d
    | part :: others =>
        let place e d :=
          if is_atom e then each_part others (made ++ [fun _ => e]) d
          else if existsb serious others || is_lambda e then
            Let false e (each_part others (made ++ [fun _ => Var d]) (S d))
          else last (placed made d ++ e :: map (fun other => psi other d) others) d in
        if is_lambda part then each_part others (made ++ [psi part]) d else value part (Inside place) d
    end.
End Parts.

(** Ψ at the root of [e], given the transform for the terms inside it. *)
Definition psi_rule (psi : term -> renaming -> nat -> term) (tail : term -> renaming -> level -> nat -> term)
                    (e : term) (G : renaming) (d : nat) : term :=
  match e with
  | Var x => Var (renamed G x)
  | Get x spelling => Get (renamed G x) spelling
  | Lambda name _ clauses =>
      let clause c := let n := param_count (fst c) in (fst c, tail (snd c) (more n G (S d)) d (n + S d)) in
      Lambda name true (map clause clauses)
  | Op o parts => Op (renamed_operator G o) (map (fun part => psi part G d) parts)
  | If test yes no => If (psi test G d) (psi yes G d) (psi no G d)
  | Let x init body => Let x (psi init G d) (psi body (d :: G) (S d))
  | Fix lambdas body =>
      let n := length lambdas in Fix (map (fun l => psi l (more n G d) (n + d)) lambdas) (psi body (more n G d) (n + d))
  | Cells n body => Cells n (psi body (more n G d) (n + d))
  | _ => e
  end.

(** [psi] is Ψ, for a trivial term, and [cps] is [[e]]. [opened] says that [e] is the body of a binding form that
    has moved out of its place, so that those at its own head move too. *)
Fixpoint psi (e : term) (G : renaming) (d : nat) {struct e} : term :=
  psi_rule psi (fun e G k => cps e G false (Tail k)) e G d
with cps (e : term) (G : renaming) (opened : bool) (to : destination) (d : nat) {struct e} : term :=
  let trivially (_ : unit) := send to (psi_rule psi (fun e G k => cps e G false (Tail k)) e G d) d in
  let moves (_ : unit) := if opened || is_tail to then true else serious e in
  match e with
  | Let x init body =>
      if moves tt then cps init G false (Bind x (fun d => cps body (d :: G) true to (S d))) d else trivially tt
  | Fix lambdas body =>
      let n := length lambdas in
      if moves tt then Fix (map (fun l => psi l (more n G d) (n + d)) lambdas) (cps body (more n G d) true to (n + d))
      else trivially tt
  | Cells n body => if moves tt then Cells n (cps body (more n G d) true to (n + d)) else trivially tt
  | If test yes no =>
      if is_tail to || serious yes || serious no then
        let branch k e d := If e (cps yes G false (Tail k) d) (cps no G false (Tail k) d) in
        joined to (fun k => cps test G false (Inside (branch k))) d
      else cps test G false (Inside (fun e d => send to (If e (psi yes G d) (psi no G d)) d)) d
  | Escape x body => joined to (fun k d => Let x (Reify k) (cps body (d :: G) false (Tail k) (S d))) d
  | Op o parts =>
      let last parts d :=
        match o with Call => CallWith (reified to d) parts | _ => send to (Op (renamed_operator G o) parts) d end in
      each_part (fun part => psi part G) (fun part => cps part G false) last parts [] d
  | _ => trivially tt
  end.

(** The program's continuation is level 0. *)
Definition one_pass (e : term) : term := cps e [] false (Tail 0) 1.
