(** The machines at work on the programs of the papers, with the primitives of Integers.v. Each core program runs
    three times: on the CESK machine, and as the ML that [brack] and [plotkin] make of it. *)

From Coq Require Import ZArith Ascii.
From Brack Require Import Integers Machine MlMachine Naive.
From Brack Require Term TermMachine OnePass.

Local Open Scope string_scope.

Definition outcome_of (p : process) : string * option ending :=
  let (output, result) := run (step_of p) (500 * 500) (start_of p) in (output, option_map fst result).

Definition always (e : expr) (output : string) (how : ending) : Prop :=
  let p := Program [] e Returned in
  let P := integers_and_pairs [] in
  map outcome_of [core_process P p; ml_process P (brack p); ml_process P (plotkin p)] = repeat (output, Some how) 3.

Definition is_integer (z : Z) : ending := Finished (Some (Integer z)).

(** * Short ways to write programs *)

Fixpoint code_of (name : string) : N :=
  match name with "" => 0 | String c others => N_of_ascii c + 256 * code_of others end.

Definition named (name : string) : var := Named (code_of name) name.
Definition ref (name : string) : expr := Var (named name).
Definition int (z : Z) : expr := Constant (CInteger z).
Definition prim (name : string) (args : list expr) : expr := Call (Constant (CPrimitive name)) args.
Definition lambda (names : list string) (body : expr) : expr := Lambda "" [(Formals (map named names) None, body)].
Definition callcc (name : string) (body : expr) : expr := Call (Constant CCallCC) [lambda [name] body].
Definition set (name : string) : expr -> expr := Assign (named name).
Definition bindings : list (string * expr) -> list (option var * expr) := map (fun b => (Some (named (fst b)), snd b)).
Definition define (definitions : list (string * expr)) : expr -> expr := LetrecStar (bindings definitions).
Definition minus_one (name : string) : expr := prim "-" [ref name; int 1].
Definition is_zero (name : string) : expr := prim "eqv?" [ref name; int 0].
Coercion ref : string >-> expr.

(** * The BRACK paper *)

(** [(+ (call/cc (lambda (a) (+ (a 1) 2))) 3)] *)
Example escape : always (prim "+" [callcc "a" (prim "+" [Call "a" [int 1]; int 2]); int 3]) "" (is_integer 4).
Proof. vm_compute. reflexivity. Qed.

Example fibonacci :
  let body := If (prim "<" [ref "n"; int 2]) "n"
                 (prim "+" [Call "fib" [minus_one "n"]; Call "fib" [prim "-" [ref "n"; int 2]]]) in
  always (define [("fib", lambda ["n"] body)] (Call "fib" [int 8])) "" (is_integer 21).
Proof. vm_compute. reflexivity. Qed.

(** Section 6: Fibonacci numbers with no recursion, where [(j j)] jumps back to the definition of [j]. *)
Example fibonacci_by_jumping :
  let turn := [set "c" "a"; set "a" (prim "+" [ref "a"; ref "b"]); set "b" "c"; set "n" (minus_one "n")] in
  let body := define [("a", int 0); ("b", int 1); ("c", int 0); ("j", callcc "cc" "cc")]
                     (If (is_zero "n") "a" (Begin turn (Call "j" [ref "j"]))) in
  always (Call (lambda ["n"] body) [int 50]) "" (is_integer 12586269025).
Proof. vm_compute. reflexivity. Qed.

(** Section 6: backtracking finds the number that is in both lists. *)
Example choose_and_fail :
  let retry := lambda [] (Begin [set "fail" "previous"] (Call "k" [Call "choose" [prim "cdr" [ref "options"]]])) in
  let choose := If (prim "null?" [ref "options"]) (Call "fail" [])
                   (define [("previous", ref "fail")]
                           (callcc "k" (Begin [set "fail" retry] (prim "car" [ref "options"])))) in
  let one_of numbers := Call "choose" [prim "list" (map int numbers)] in
  always (define [("fail", lambda [] (prim "raise" [int 0])); ("choose", lambda ["options"] choose);
                  ("x", one_of [2; 4; 6; 8]%Z); ("y", one_of [3; 6; 9; 12]%Z)]
                 (If (prim "eqv?" [ref "x"; ref "y"]) "x" (Call "fail" [])))
         "" (is_integer 6).
Proof. vm_compute. reflexivity. Qed.

(** * Germane and McCarthy: each frame of the recursive factorial has a mark, and the loop has only its last *)

Definition write_marks : expr :=
  let marks_in := If (prim "null?" [ref "frames"]) (Constant CNull)
                     (prim "cons" [prim "cdr" [prim "car" [prim "car" [ref "frames"]]];
                                   Call "marks-in" [prim "cdr" [ref "frames"]]]) in
  LetMarks (named "flag") (named "marks")
           (define [("marks-in", lambda ["frames"] marks_in)] (prim "write" [Call "marks-in" [ref "marks"]])).

Example recursive_factorial :
  let body := If (is_zero "n") (Begin [write_marks] (int 1)) (prim "*" [ref "n"; Call "fact" [minus_one "n"]]) in
  always (define [("fact", lambda ["n"] (WithMark None "n" body))] (Call "fact" [int 4])) "(0 1 2 3 4)" (is_integer 24).
Proof. vm_compute. reflexivity. Qed.

Example iterative_factorial :
  let body := If (is_zero "n") (Begin [write_marks] "a") (Call "fact" [minus_one "n"; prim "*" [ref "n"; ref "a"]]) in
  always (define [("fact", lambda ["n"; "a"] (WithMark None "n" body))] (Call "fact" [int 4; int 1]))
         "(0)" (is_integer 24).
Proof. vm_compute. reflexivity. Qed.

(** * The other forms, and errors *)

Example operands_from_left_to_right :
  always (Begin [prim "cons" [prim "write" [int 1]; prim "write" [int 2]]] (int 0)) "12" (is_integer 0).
Proof. vm_compute. reflexivity. Qed.

Example letrec_assigns_last :
  let both := bindings [("x", int 1); ("y", prim "+" [ref "x"; int 1])] in
  always (LetrecStar both "y") "" (is_integer 2) /\
  always (Letrec both "y") "" (Uncaught (error_for (Uninitialised "x"))).
Proof. vm_compute. split; reflexivity. Qed.

Example clauses_rest_and_apply :
  let f := Lambda "f" [(Formals [named "x"] None, int 1);
                       (Formals [named "x"] (Some (named "more")), prim "write" [ref "more"])] in
  always (Begin [Call (Constant CApply) [f; int 1; int 2; prim "list" [int 3]]] (Call f []))
         "(2 3)" (Uncaught (error_for (WrongArity "f" []))).
Proof. vm_compute. reflexivity. Qed.

Example a_handler_escapes :
  always (prim "+" [int 1; callcc "k" (Begin [prim "%on-error!" [ref "k"]] (prim "raise" [int 41]))])
         "" (is_integer 42).
Proof. vm_compute. reflexivity. Qed.

(** * Terms *)

Module Terms.
  Import Term TermMachine OnePass.

  Definition int (z : Z) : term := Constant (CInteger z).
  Definition plus (a b : term) : term := Op (PrimCall "+") [a; b].

  Definition escape : term := plus (Escape false (plus (Op Call [Var 0; int 1]) (int 2))) (int 3).

  (** [let j = fn v => k (v + 3) in let a = reify j in a (fn v => j (v + 2)) 1] *)
  Example escape_in_cps :
    one_pass escape = Join (Admin false (Jump 0 (plus (Var 1) (int 3))))
                           (Let false (Reify 1) (CallWith (Admin false (Jump 1 (plus (Var 3) (int 2)))) [Var 2;
                             int 1])).
  Proof. reflexivity. Qed.

  Example escape_runs :
    direct 0 escape = true /\
    outcome_of (direct_process (integers_and_pairs []) escape) = ("", Some (is_integer 4)) /\
    outcome_of (cps_process (integers_and_pairs []) (one_pass escape)) = ("", Some (is_integer 4)).
  Proof. vm_compute. auto. Qed.
End Terms.
