(* The core of the runtime, after section 4 of the BRACK paper: values, application, pairs,
   equivalence and arithmetic. The rest is in src/runtime.

   A program gets only the declarations that it reaches, and of each `case` only the arms for
   constructors that it can build. So the rare case of a function is always an arm that calls out.

   A function that can fail takes `at`, the place of the call, and `who`, a name for the message.
   Characters and bytes are integers, and an ML string is UTF-8. *)

(* Every Scheme value. Where a constructor holds a ref or an array, that is its identity. *)
datatype value =
    Null
  | SFalse
  | STrue
  | Unspecified
  | Undefined                        (* in a variable that has no value yet *)
  | Eof
  | CallCC
  | Apply
  | Int of int
  | Real of real
  | Char of int
  | Vector of value array
  | String of bytes * int array ref  (* see src/runtime/strings.sml *)
  | Pair of value ref * value ref
  | Link of value * value ref        (* -O: a pair whose car is never set *)
  | Numbered of value * value * int  (* -O: a pair that is never set, with its identity *)
  | Cons of value * value            (* -O: a pair that is never set or compared, and on no cycle *)
  | Symbol of int * string           (* the number is the identity *)
  | Proc of ((value -> unit) -> value list -> unit) ref
  | Throw of (value -> unit) ref     (* a captured continuation *)
  (* -O: procedures by their number of arguments; see src/runtime/optimised.sml *)
  | Fn0 of unit -> value
  | Fn1 of value -> value
  | Fn2 of value -> value -> value
  | Fn3 of value -> value -> value -> value
  | Fn4 of value -> value -> value -> value -> value
  | FnN of value list -> value
  | Cps0 of (value -> unit) -> unit
  | Cps1 of value -> (value -> unit) -> unit
  | Cps2 of value -> value -> (value -> unit) -> unit
  | Cps3 of value -> value -> value -> (value -> unit) -> unit
  | Cps4 of value -> value -> value -> value -> (value -> unit) -> unit
  | CpsN of value list -> (value -> unit) -> unit
  | Cont of value -> unit
  | IntCont of int -> unit
  | Exit of value ref
  | Stamped of int * value
  | Named of string * value          (* a procedure, with the name that messages show *)
  | IntVector of int array           (* -O: vectors whose elements are not boxed *)
  | RealVector of real array
  | Bytevector of bytes
  | Ratio of int * int               (* in lowest terms, over a denominator above 1 *)
  | Complex of value * value         (* the imaginary part is not an exact zero *)
  | Values of value list             (* any number of values but one *)
  | Record of value * value array    (* its RecordType, and its fields *)
  | RecordType of string ref
  | Error of fault * int * string * string * value list ref   (* at, who, message, irritants *)
  | InPort of bool * source          (* true if textual *)
  | OutPort of bool * sink
  (* The last three stand inside data only while write, equal? or read is at work on it. *)
  | Seen of value * bool ref * int ref
  | Joined of value * value ref
  | Forward of value ref

(* Procedures and continuations *)

(* Calls f on the arguments ts, with the continuation k. *)
fun apply k f ts =
  case f of
    Proc code => (!code) k ts
  | Throw k1 => (!k1) (values ts)
  | CallCC => (case ts of [t] => apply k t [Throw (ref k)] | _ => wrong_count 0 "call/cc" [1] false ts)
  | Apply => (case ts of g :: t :: rest => apply k g (spread t rest) | _ => wrong_count 0 "apply" [2] true ts)
  | Named (_, procedure) => apply k procedure ts
  | _ => not_procedure 0 f

(* The arguments that `apply` passes on: the last one is a list of more. *)
fun spread t ts =
  case ts of
    [] => list_items 0 "apply" t
  | next :: rest => t :: spread next rest

fun is_procedure v =
  case v of Proc _ => true | Throw _ => true | CallCC => true | Apply => true | _ => is_optimised_procedure v

fun values ts = case ts of [t] => t | _ => Values ts

(* Booleans *)

fun of_bool b = if b then STrue else SFalse

fun is_true v = case v of SFalse => false | _ => true

fun is_false v = case v of SFalse => true | _ => false

(* Pairs *)

fun cons a d = Pair (ref a, ref d)

fun alloc_list ts =
  case ts of
    [] => Null
  | t :: rest => cons t (alloc_list rest)

fun is_null v = case v of Null => true | _ => false

fun is_pair v = case v of Pair _ => true | Link _ => true | Numbered _ => true | Cons _ => true | _ => false

fun car at v =
  case v of
    Pair (a, _) => !a | Link (a, _) => a | Numbered (a, _, _) => a | Cons (a, _) => a
  | _ => wrong_type at "car" "a pair" v

fun cdr at v =
  case v of
    Pair (_, d) => !d | Link (_, d) => !d | Numbered (_, d, _) => d | Cons (_, d) => d
  | _ => wrong_type at "cdr" "a pair" v

fun set_car at v x =
  case v of
    Pair (a, _) => (a := x; Unspecified)
  | _ => wrong_type at "set-car!" "a pair" v

fun set_cdr at v x =
  case v of
    Pair (_, d) => (d := x; Unspecified)
  | Link (_, d) => (d := x; Unspecified)
  | _ => wrong_type at "set-cdr!" "a pair" v

(* Equivalence *)

fun eqv a b =
  case a of
    Null => is_null b
  | SFalse => is_false b
  | Symbol (x, _) => (case b of Symbol (y, _) => x = y | _ => false)
  | Vector x => (case b of Vector y => x = y | _ => false)
  | Int x => (case b of Int y => x = y | _ => false)
  | Numbered (_, _, x) => (case b of Numbered (_, _, y) => x = y | _ => false)
  | Link (_, x) => (case b of Link (_, y) => x = y | _ => false)
  | Pair (x, _) => (case b of Pair (y, _) => x = y | _ => false)
  | Cons _ => false
  | Char x => (case b of Char y => x = y | _ => false)
  | Record (_, x) => (case b of Record (_, y) => x = y | _ => false)
  | String (_, x) => (case b of String (_, y) => x = y | _ => false)
  | Stamped (x, _) => (case b of Stamped (y, _) => x = y | _ => false)
  | STrue => (case b of STrue => true | _ => false)
  | _ => rare_eqv a b

fun rare_eqv a b =
  case (a, b) of
    (Named (_, x), Named (_, y)) => eqv x y
  | (IntVector x, IntVector y) => x = y
  | (RealVector x, RealVector y) => x = y
  | (Real x, Real y) => same_float x y
  | (Ratio (n, d), Ratio (m, e)) => n = m andalso d = e
  | (Complex (x, y), Complex (u, v)) => eqv x u andalso eqv y v
  | (Proc x, Proc y) => x = y
  | (Throw x, Throw y) => x = y
  | (Bytevector x, Bytevector y) => x = y
  | (RecordType x, RecordType y) => x = y
  | (Error (_, _, _, _, x), Error (_, _, _, _, y)) => x = y
  | (InPort (_, x), InPort (_, y)) => source_open x = source_open y
  | (OutPort (_, x), OutPort (_, y)) => sink_open x = sink_open y
  | (Unspecified, Unspecified) => true
  | (Eof, Eof) => true
  | (CallCC, CallCC) => true
  | (Apply, Apply) => true
  | _ => false

(* Arithmetic *)

fun add at a b =
  case a of
    Int x => (case b of Int y => Int (x + y) | _ => arithmetic at "+" a b)
  | Real x => (case b of Real y => Real (real_add x y) | _ => arithmetic at "+" a b)
  | _ => arithmetic at "+" a b

fun sub at a b =
  case a of
    Int x => (case b of Int y => Int (x - y) | _ => arithmetic at "-" a b)
  | Real x => (case b of Real y => Real (real_sub x y) | _ => arithmetic at "-" a b)
  | _ => arithmetic at "-" a b

fun mul at a b =
  case a of
    Int x => (case b of Int y => Int (x * y) | _ => arithmetic at "*" a b)
  | Real x => (case b of Real y => Real (real_mul x y) | _ => arithmetic at "*" a b)
  | _ => arithmetic at "*" a b

fun less at a b =
  case a of
    Int x => (case b of Int y => x < y | _ => compare at "<" a b = ~1)
  | Real x => (case b of Real y => real_less x y | _ => compare at "<" a b = ~1)
  | _ => compare at "<" a b = ~1

fun add_all at ts =
  let fun sum n rest = case rest of Int x :: more => sum (n + x) more | [] => Int n | _ => reduce (add at) (Int 0) ts
  in sum 0 ts end

fun mul_all at ts = reduce (mul at) (Int 1) ts

fun sub_all at ts = case ts of [t] => negate at t | _ => reduce (sub at) (Int 0) ts

fun less_all at ts = chain (less at) ts

(* Running a program *)

(* Abandons the ML stack, and goes on with the thunk. *)
exception Jump of unit -> unit

fun run_main thunk =
  run_main
    ((thunk (); leave 0)
     handle Jump next => next
          | Lost what => (fn () => fatal ("cannot write to " ^ what) [])
          | Impossible => (fn () => fatal "brack-to-cake has compiled this program wrongly; try --cps one-pass" [])
          | _ => (fn () => fatal "out of memory" []))

(* Writes the value of a script. *)
fun print_result v =
  case v of
    Unspecified => ()
  | Values ts => each print_result ts
  | _ => (print_value put_stdout Write v; put_stdout "\n")

(* What -O extends when it adds constructors *)

fun other_text v = "#<object>"
