(* Every form of the ML tree, where the targets could differ. *)

datatype tree = Leaf | Node of tree * int * forest | Thunk of unit -> int | Never of real
and forest = Forest of tree list

datatype knot = Knot of knot -> int | Loose

exception Stop of int * string
exception Other

fun sum tree =
  case tree of
    Leaf => 0
  | Node (left, n, Forest trees) => sum left + n + sum_all trees
  | Thunk f => f ()
  | Never _ => ~1
and sum_all trees = case trees of [] => 0 | [only] => sum only | first :: rest => sum first + sum_all rest

fun power base n = if n = 0 then 1 else base * power base (n - 1)

(* Nothing but the literals says that these are integers. *)
fun width small = if small then 1 else 2
fun is_zero n = n = 0
fun name_of n = case n of 0 => "none" | ~1 => "less" | _ => "some"
fun through_local n = let fun same x = x in same (n + 1); same 0 end
val counter = ref 0
val left = 3
val right = [4]

fun add3 a b c = a * 100 + b * 10 + c
fun adder a = (counter := !counter + 1; fn b => fn c => add3 a b c)
fun twice f x = f (f x)
fun count_up n = if n = 0 then 0 else 1 + count_up (n - 1)
fun spin n = if n = 0 then true else spin (n - 1)

(* Its variables are keywords or basis names of one dialect or the other. *)
fun awkward sig include toInt main = array_get (array_make sig include) toInt + main

fun parity n base =
  let
    fun even n = if n = base then true else odd (n - 1)
    and odd n = n <> base andalso even (n - 1)
  in (even n, odd n) end

fun classify a b =
  case (a, b) of
    (SOME "\r", _) => 1
  | (SOME _, true) => if b then (case a of NONE => 0 | _ => 2) else raise Other
  | (NONE, false) => (fn x => x) 3
  | _ => 4

(* Poly/ML 5.7.1 inlines the plain translation of this without end. *)
fun omega forever =
  let val untie = fn x => case x of Knot f => f x | Loose => 1
      val again = fn y => untie y
  in if forever then untie (Knot again) else untie Loose end

fun arithmetic () =
  (check "precedence" (2 + 3 * 4 - (5 - 1) - 1 = 9 andalso ~ (2 - 5) = 3);
   check "floor" ([~7 div 2, 7 div ~2, ~7 mod 2, 7 mod ~2] = [~4, ~4, 1, ~1]);
   check "big" (int_text (power 2 100) = "1267650600228229401496703205376");
   check "edge" (4611686018427387903 + 1 = power 2 62 andalso ~4611686018427387904 - 1 < ~ (power 2 62));
   check "edge div" (~4611686018427387904 div ~1 = power 2 62 andalso power 2 62 - 1 = 4611686018427387903);
   check "big floor" (~ (power 10 30) div 7 * 7 + ~ (power 10 30) mod 7 = ~ (power 10 30) andalso ~1 mod power 2 70 > 0);
   check "literals" (width true + width false + through_local 5 = 3 andalso is_zero (1 - 1) andalso name_of (0 - 1) = "less");
   check "division by zero" ((1 div (left - 3); false) handle Div => true))

fun functions () =
  let val partial = add3 1
      val staged = adder 1
  in
    check "partial" (partial 2 3 = 123 andalso twice (partial 0) 1 = 201);
    check "staged" (staged 2 3 = 123 andalso adder 4 5 6 = 456 andalso !counter = 2);
    check "platform as a value" (twice (array_get (array_from_list [1, 2, 0])) 0 = 2 andalso twice not true);
    check "local recursion" (parity 7 2 = (false, true));
    check "deep" (count_up 1000000 = 1000000 andalso spin 3000000);
    check "self-application" (omega false = 1);
    check "names" (awkward 2 5 1 1 = 6)
  end

fun matching () =
  let val cell = ref 1
      val x :: _ = right
  in
    check "datatypes" (sum (Node (Leaf, 1, Forest [Thunk (fn () => 2), Node (Leaf, x, Forest [])])) = 7);
    check "arms" ([classify (SOME "\r") false, classify (SOME "") true, classify NONE false, classify NONE true] = [1, 2, 3, 4]);
    check "identity" (cell = cell andalso cell <> ref 1 andalso array_make 1 0 <> array_make 1 0);
    check "handler" (((1 + (raise Stop (2, "x")) handle Other => 0) handle Stop (n, "x") => n) = 2);
    check "logic" (not (false andalso (raise Other)) andalso (true orelse (raise Other)))
  end

fun test () = (arithmetic (); functions (); matching ())
