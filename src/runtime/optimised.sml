(* What the one-pass styles need beyond the paper's runtime.

   -O has its own constructors for procedures:
     Fn0 … Fn4, FnN      in direct style, of that many arguments or of a list
     Cps0 … Cps4, CpsN   likewise, and then a continuation
     Cont, IntCont       a captured continuation, of any value or of an integer
     Exit                a continuation that is only ever an escape, and so an exception
     Stamped             any of those with a number for its identity, if it can be compared *)

(* Calls f from the place `at`, where any error in the call itself is then reported. *)
fun call_at at f ts k = (caller := at; apply k f ts)

(* These stand where the flow analysis has shown that control cannot get. *)
exception Impossible

fun impossible x = raise Impossible

(* The ref stands for one entry to a call/cc, and carries the value out. *)
exception Escape of value ref

fun escape tag v = (tag := v; raise Escape tag)

val stamps : int ref = ref 0

fun stamp f = let val n = !stamps in (stamps := n + 1; Stamped (n, f)) end

fun is_optimised_procedure v =
  case v of
    Fn0 _ => true | Fn1 _ => true | Fn2 _ => true | Fn3 _ => true | Fn4 _ => true | FnN _ => true
  | Cps0 _ => true | Cps1 _ => true | Cps2 _ => true | Cps3 _ => true | Cps4 _ => true | CpsN _ => true
  | Cont _ => true | IntCont _ => true | Exit _ => true | Stamped _ => true
  | _ => false

fun exactly at who n ts = if count ts = n then ts else arity_error at who ts

fun call_direct at f ts =
  (caller := place at;
   case f of
     FnN g => g ts
   | Stamped (_, g) => call_direct at g ts
   | Fn0 g => (case ts of [] => g () | _ => arity_error at "" ts)
   | Fn1 g => (case ts of [a] => g a | _ => arity_error at "" ts)
   | Fn2 g => (case ts of [a, b] => g a b | _ => arity_error at "" ts)
   | Fn3 g => (case ts of [a, b, c] => g a b c | _ => arity_error at "" ts)
   | Fn4 g => (case ts of [a, b, c, d] => g a b c d | _ => arity_error at "" ts)
   | Cont k => raise Jump (fn () => k (values ts))
   | IntCont k => raise Jump (fn () => k (int_of at "" (values ts)))
   | Exit tag => escape tag (values ts)
   | _ => not_procedure at f)

fun call_cps at f ts k =
  (caller := place at;
   case f of
     CpsN g => g ts k
   | Stamped (_, g) => call_cps at g ts k
   | Cps0 g => (case ts of [] => g k | _ => arity_error at "" ts)
   | Cps1 g => (case ts of [a] => g a k | _ => arity_error at "" ts)
   | Cps2 g => (case ts of [a, b] => g a b k | _ => arity_error at "" ts)
   | Cps3 g => (case ts of [a, b, c] => g a b c k | _ => arity_error at "" ts)
   | Cps4 g => (case ts of [a, b, c, d] => g a b c d k | _ => arity_error at "" ts)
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

fun list_of_conses ts = case ts of [] => Null | t :: rest => Cons (t, list_of_conses rest)

(* Gives the rest of the runtime a general vector to look at in place of one of unboxed elements. *)
fun other_view v =
  case v of
    IntVector a => boxed_vector (array_length a) (fn i => Int (array_get a i))
  | RealVector a => boxed_vector (array_length a) (fn i => Real (array_get a i))
  | _ => v

fun boxed_vector size element =
  let val copy = array_make size Null
      fun fill i = if i < size then (array_set copy i (element i); fill (i + 1)) else Vector copy
  in fill 0 end

(* The ticks left until the program next asks whether to collect garbage; see src/lower/pace.rs. *)
val fuel : int ref = ref 0

fun refuel () = fuel := sys_pace ()

(* The string of each symbol, kept for a program that changes no string. *)
val symbol_strings : value array ref = ref (array_make 64 Null)

fun shared_symbol_string at v =
  case v of
    Symbol (id, name) =>
      let val i = if id < 0 then ~1 - id - id else id + id
          val kept = !symbol_strings
      in
        if i < array_length kept then
          (case array_get kept i of
             Null => let val s = text_to_string name in (array_set kept i s; s) end
           | s => s)
        else (symbol_strings := array_make (2 * i) Null; shared_symbol_string at v)
      end
  | _ => symbol_to_string at v
