(* What the one-pass styles need beyond the paper's runtime.

   -O has its own constructors for procedures:
     Fn0 … Fn4, FnN      in direct style, of that many arguments or of a list
     Cps0 … Cps4, CpsN   likewise, and then a continuation
     Cont, IntCont       a captured continuation, of any value or of an integer
     Exit                a continuation that is only ever an escape, and so an exception
     Stamped             any of those with a number for its identity, if it can be compared
     Named               a procedure with its name, if a message can show it; inside Stamped if it is both *)

(* Calls f from the place `at`, where any error in the call itself is then reported. *)
fun call_at at f ts k = (caller := at; apply k f ts)

(* These stand where the flow analysis has shown that control cannot get. *)
exception Impossible

fun impossible x = raise Impossible

(* The ref stands for one entry to a call/cc, and carries the value out. *)
exception Escape of value ref

fun escape tag v = (tag := v; raise Escape tag)

val stamps : int ref = ref 0

(* Numbers compare quicker than refs, and cost the collector less. *)
fun new_identity () = let val n = !stamps in (stamps := n + 1; n) end

fun stamp f = Stamped (new_identity (), f)

fun is_optimised_procedure v =
  case v of
    Fn0 _ => true | Fn1 _ => true | Fn2 _ => true | Fn3 _ => true | Fn4 _ => true | FnN _ => true
  | Cps0 _ => true | Cps1 _ => true | Cps2 _ => true | Cps3 _ => true | Cps4 _ => true | CpsN _ => true
  | Cont _ => true | IntCont _ => true | Exit _ => true | Stamped _ => true | Named _ => true
  | _ => false

(* What a message calls a procedure; `otherwise` if it carries no name. *)
fun name_of otherwise f = case f of Named (name, _) => name | Stamped (_, g) => name_of otherwise g | _ => otherwise

fun unwrapped f = case f of Named (_, g) => g | Stamped (_, g) => unwrapped g | _ => f

fun misfit at f count ts = wrong_count at (name_of "lambda" f) [count] false ts

fun call_direct at f ts =
  (caller := place at;
   case unwrapped f of
     FnN g => g ts
   | Fn0 g => (case ts of [] => g () | _ => misfit at f 0 ts)
   | Fn1 g => (case ts of [a] => g a | _ => misfit at f 1 ts)
   | Fn2 g => (case ts of [a, b] => g a b | _ => misfit at f 2 ts)
   | Fn3 g => (case ts of [a, b, c] => g a b c | _ => misfit at f 3 ts)
   | Fn4 g => (case ts of [a, b, c, d] => g a b c d | _ => misfit at f 4 ts)
   | Cont k => raise Jump (fn () => k (values ts))
   | IntCont k => raise Jump (fn () => k (int_of at "" (values ts)))
   | Exit tag => escape tag (values ts)
   | _ => not_procedure at f)

fun call_cps at f ts k =
  (caller := place at;
   case unwrapped f of
     CpsN g => g ts k
   | Cps0 g => (case ts of [] => g k | _ => misfit at f 0 ts)
   | Cps1 g => (case ts of [a] => g a k | _ => misfit at f 1 ts)
   | Cps2 g => (case ts of [a, b] => g a b k | _ => misfit at f 2 ts)
   | Cps3 g => (case ts of [a, b, c] => g a b c k | _ => misfit at f 3 ts)
   | Cps4 g => (case ts of [a, b, c, d] => g a b c d k | _ => misfit at f 4 ts)
   | Cont k1 => k1 (values ts)
   | IntCont k1 => k1 (int_of at "" (values ts))
   | _ => k (call_direct at f ts))

(* A handler in direct style runs on top of the error, where its escapes still work. *)
fun on_error_direct f = (error_hook := (fn object => let val _ = call_direct 0 f [object] in () end); Unspecified)

fun on_error_cps f =
  (error_hook := (fn object => raise Jump (fn () => call_cps 0 f [object] (fn _ => ()))); Unspecified)

(* Lists in each layout of pairs *)

fun list_of_pairs ts = case ts of [] => Null | t :: rest => Pair (ref t, ref (list_of_pairs rest))

fun list_of_links ts = case ts of [] => Null | t :: rest => Link (t, ref (list_of_links rest))

fun list_of_numbered ts = case ts of [] => Null | t :: rest => Numbered (t, list_of_numbered rest, new_identity ())

fun list_of_conses ts = case ts of [] => Null | t :: rest => Cons (t, list_of_conses rest)

fun items_of_conses v = case v of Cons (t, rest) => t :: items_of_conses rest | _ => []

(* The ticks left until the program next asks whether to collect garbage; see src/lower/pace/. *)
val fuel : int ref = ref 0

fun refuel () = fuel := sys_pace ()

(* The same for calls that can allocate any amount, and how many ticks those were last given. That number grows step by
   step and stays small, since quick calls may give way to dear ones. *)
val bulk_fuel : int ref = ref 0

val bulk_ration : int ref = ref 0

fun refuel_bulk () =
  (refuel (); bulk_ration := int_min (int_min 200 (!fuel)) (2 * !bulk_ration + 1); bulk_fuel := !bulk_ration)

(* After one call has taken much memory, the next tick is to ask. *)
fun run_dry () = (fuel := 0; bulk_fuel := 0)

(* The string of each symbol, kept for a program that changes none and compares none by identity. *)
val symbol_strings : value array ref = ref (array_make 64 Null)

fun shared_symbol_string at v =
  case v of
    Symbol (id, name) =>
      let val i = symbol_index id
          val kept = !symbol_strings
      in
        if i < array_length kept then
          (case array_get kept i of
             Null => let val s = text_to_string name in (array_set kept i s; s) end
           | s => s)
        else (symbol_strings := array_make (2 * i) Null; shared_symbol_string at v)
      end
  | _ => symbol_to_string at v
