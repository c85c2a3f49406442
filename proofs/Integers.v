(** An instance of [primitives]: integers, symbols and mutable pairs, with [write], [raise] and [%on-error!].
    It shows that the theorems' one parameter can be met, and lets the machines run. *)

From Coq Require Import ZArith Bool.
From Brack Require Export Pairs.

Local Open Scope string_scope.

Definition error (message : string) (irritants : list value) : value := Object "error" (symbol message :: irritants) [].

Definition error_for (what : fault) : value :=
  match what with
  | WrongArity _ args | WrongCount _ args => error "wrong number of arguments" [Integer (Z.of_nat (length args))]
  | NotProcedure v => error "expected a procedure" [v]
  | NotList v => error "expected a list" [v]
  | Uninitialised _ => error "variable used before it has a value" []
  end.

(** A primitive gives [None] for arguments of the wrong type or number. *)
Definition builtin : Type := list value -> store -> option (string * outcome * store).

Definition gives (result : value * store) : option (string * outcome * store) :=
  Some ("", Gives (fst result), snd result).

(** A primitive that only looks at the store. *)
Definition reading (f : list value -> store -> option value) : builtin := fun args s =>
  match f args s with Some v => gives (v, s) | None => None end.

(** * Integers *)

Fixpoint integers (args : list value) : option (list Z) :=
  match args with
  | [] => Some []
  | Integer z :: others => option_map (cons z) (integers others)
  | _ => None
  end.

Definition numeric (f : list Z -> option value) : builtin :=
  reading (fun args _ => match integers args with Some zs => f zs | None => None end).

(** With fewer than two arguments, it starts from [unit]. *)
Definition folding (f : Z -> Z -> Z) (unit : Z) : builtin :=
  let fold zs := match zs with z :: (_ :: _) as more => fold_left f more z | _ => fold_left f zs unit end in
  numeric (fun zs => Some (Integer (fold zs))).

Definition extreme (f : Z -> Z -> Z) : builtin :=
  numeric (fun zs => match zs with z :: more => Some (Integer (fold_left f more z)) | [] => None end).

Definition dividing (f : Z -> Z -> Z) : builtin :=
  numeric (fun zs => match zs with [_; Z0] => None | [x; y] => Some (Integer (f x y)) | _ => None end).

Definition ordered (f : Z -> Z -> bool) : builtin :=
  numeric (fun zs => Some (Boolean (forallb (fun xy => f (fst xy) (snd xy)) (combine zs (tl zs))))).

Definition of_integer (f : Z -> value) : builtin := numeric (fun zs => match zs with [z] => Some (f z) | _ => None end).

(** * Any value *)

Definition of_one (f : value -> store -> option value) : builtin :=
  reading (fun args s => match args with [v] => f v s | _ => None end).

Definition test (f : value -> bool) : builtin := of_one (fun v _ => Some (Boolean (f v))).

Definition is_number (v : value) : bool := match v with Integer _ => true | _ => false end.

Definition comparing (f : store -> value -> value -> bool) : builtin :=
  reading (fun args s => match args with [a; b] => Some (Boolean (f s a b)) | _ => None end).

(** Follows the fields in order. *)
Fixpoint select (path : list (loc * loc -> loc)) (v : value) (s : store) : option value :=
  match path, v with
  | [], _ => Some v
  | field :: others, Pair car cdr => select others (contents s (field (car, cdr))) s
  | _, _ => None
  end.

Definition set_field (field : loc * loc -> loc) : builtin := fun args s =>
  match args with [Pair car cdr; v] => gives (Unspecified, write (field (car, cdr)) v s) | _ => None end.

Definition print : builtin := fun args s =>
  match args with [v] => Some (text_of v s, Gives Unspecified, s) | _ => None end.

Definition install_handler : builtin := fun args s =>
  match args with [handler] => gives (Unspecified, Build_store (contents s) (fresh s) (Some handler)) | _ => None end.

Definition line_feed : string := String (Ascii.ascii_of_nat 10) "".

Definition builtins : list (string * builtin) := [
  ("+", folding Z.add 0); ("-", folding Z.sub 0); ("*", folding Z.mul 1);
  ("min", extreme Z.min); ("max", extreme Z.max); ("abs", of_integer (fun z => Integer (Z.abs z)));
  ("quotient", dividing Z.quot); ("remainder", dividing Z.rem); ("modulo", dividing Z.modulo);
  ("=", ordered Z.eqb); ("<", ordered Z.ltb); (">", ordered Z.gtb); ("<=", ordered Z.leb); (">=", ordered Z.geb);
  ("zero?", of_integer (fun z => Boolean (Z.eqb z 0)));
  ("positive?", of_integer (fun z => Boolean (Z.gtb z 0))); ("negative?", of_integer (fun z => Boolean (Z.ltb z 0)));
  ("even?", of_integer (fun z => Boolean (Z.even z))); ("odd?", of_integer (fun z => Boolean (Z.odd z)));
  ("number?", test is_number); ("integer?", test is_number); ("exact-integer?", test is_number);
  ("not", test (fun v => negb (is_true v))); ("null?", test (eqv Null)); ("procedure?", test is_procedure);
  ("boolean?", test (fun v => match v with Boolean _ => true | _ => false end));
  ("symbol?", test (fun v => match v with Object _ [] [] => true | _ => false end));
  ("pair?", test (fun v => match v with Pair _ _ => true | _ => false end));
  ("eq?", comparing (fun _ => eqv)); ("eqv?", comparing (fun _ => eqv));
  ("equal?", comparing (fun s => equal (longest_walk s) s));
  ("cons", fun args s => match args with [car; cdr] => gives (new_pair car cdr s) | _ => None end);
  ("car", of_one (select [fst])); ("cdr", of_one (select [snd]));
  ("cadr", of_one (select [snd; fst])); ("cddr", of_one (select [snd; snd]));
  ("set-car!", set_field fst); ("set-cdr!", set_field snd);
  ("list", fun args s => gives (alloc_list args s));
  ("list?", of_one (fun v s => Some (Boolean (if proper_list v s then true else false))));
  ("length", of_one (fun v s => option_map (fun vs => Integer (Z.of_nat (length vs))) (proper_list v s)));
  ("write", print); ("display", print);
  ("newline", fun args s => match args with [] => Some (line_feed, Gives Unspecified, s) | _ => None end);
  ("raise", fun args s => match args with [object] => Some ("", Raises object, s) | _ => None end);
  ("error", fun args s => Some ("", Raises (error "error" args), s));
  ("%on-error!", install_handler)].

(** A primitive that is not in the table leaves the machine stuck, as in the rule [lacks]. *)
Definition call (name : string) (args : list value) (s : store) : string * outcome * store :=
  match find (fun row => String.eqb (fst row) name) builtins with
  | Some (_, f) => match f args s with Some result => result | None => ("", Raises (error name args), s) end
  | None => ("", Ends Stuck, s)
  end.

(** [data] are the program's quoted data, in the order of their numbers. *)
Definition integers_and_pairs (data : list datum) : primitives :=
  let (built, s) := build_all data {| contents := fun _ => Undefined; fresh := 0%N; on_error := None |} in
  {| primitive := call;
     quoted := fun number => nth (N.to_nat number) built Unspecified;
     initial_store := s;
     error_object := fun what s => (error_for what, s);
     list_items := proper_list;
     add_mark := with_mark;
     print_result := fun v s => match v with Unspecified => "" | _ => text_of v s ++ line_feed end |}.
