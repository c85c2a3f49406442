(* Lists, as far as the runtime looks into them. What builds them is in stdlib/brack/lists.sld. *)

(* The length of a list, or ~1 if it is improper or circular. By Brent's method: `seen` is the cdr of
   an earlier pair, and moves up whenever the count has doubled. *)
fun measure v n seen next =
  case v of
    Pair (_, d) => measure_past d n seen next
  | Link (_, d) => measure_past d n seen next
  | Numbered (_, d, _) => measure d (n + 1) seen next
  | Cons (_, d) => measure d (n + 1) seen next
  | Null => n
  | _ => ~1

and measure_past d n seen next =
  if d = seen then ~1
  else if n < next then measure (!d) (n + 1) seen next
  else measure (!d) (n + 1) d (2 * n + 1)

val no_pair : value ref = ref Null

(* Nearly every list ends before it is worth looking for a cycle. *)
fun quick_measure v n =
  case v of
    Null => n
  | Cons (_, d) => quick_measure d (n + 1)
  | Numbered (_, d, _) => quick_measure d (n + 1)
  | Pair (_, d) => if n < 100000 then quick_measure (!d) (n + 1) else measure v n no_pair 0
  | Link (_, d) => if n < 100000 then quick_measure (!d) (n + 1) else measure v n no_pair 0
  | _ => ~1

(* As quick_measure, with one test a step for a list that is likely to be all in one layout. *)
fun measure_pairs v n =
  case v of
    Pair (_, d) => if n < 100000 then measure_pairs (!d) (n + 1) else quick_measure v n
  | _ => quick_measure v n

fun measure_links v n =
  case v of
    Link (_, d) => if n < 100000 then measure_links (!d) (n + 1) else quick_measure v n
  | _ => quick_measure v n

fun is_list v = quick_measure v 0 >= 0

fun length_of at who v =
  let val n = quick_measure v 0 in if n < 0 then wrong_type at who "a list" v else n end

fun list_length at v = Int (length_of at "length" v)

(* -O extends this when it adds constructors. *)
fun proper_items v =
  case v of
    Null => []
  | Cons (a, d) => a :: proper_items d
  | Numbered (a, d, _) => a :: proper_items d
  | Link (a, d) => a :: proper_items (!d)
  | Pair (a, d) => !a :: proper_items (!d)
  | _ => []

fun list_items at who v = (length_of at who v; proper_items v)

(* Compositions of car and cdr *)

fun car_in at who v =
  case v of
    Pair (a, _) => !a | Link (a, _) => a | Numbered (a, _, _) => a | Cons (a, _) => a
  | _ => wrong_type at who "a pair" v

fun cdr_in at who v =
  case v of
    Pair (_, d) => !d | Link (_, d) => !d | Numbered (_, d, _) => d | Cons (_, d) => d
  | _ => wrong_type at who "a pair" v

fun caar at v = car_in at "caar" (car_in at "caar" v)
fun cadr at v = car_in at "cadr" (cdr_in at "cadr" v)
fun cdar at v = cdr_in at "cdar" (car_in at "cdar" v)
fun cddr at v = cdr_in at "cddr" (cdr_in at "cddr" v)

fun caaar at v = car_in at "caaar" (car_in at "caaar" (car_in at "caaar" v))
fun caadr at v = car_in at "caadr" (car_in at "caadr" (cdr_in at "caadr" v))
fun cadar at v = car_in at "cadar" (cdr_in at "cadar" (car_in at "cadar" v))
fun caddr at v = car_in at "caddr" (cdr_in at "caddr" (cdr_in at "caddr" v))
fun cdaar at v = cdr_in at "cdaar" (car_in at "cdaar" (car_in at "cdaar" v))
fun cdadr at v = cdr_in at "cdadr" (car_in at "cdadr" (cdr_in at "cdadr" v))
fun cddar at v = cdr_in at "cddar" (cdr_in at "cddar" (car_in at "cddar" v))
fun cdddr at v = cdr_in at "cdddr" (cdr_in at "cdddr" (cdr_in at "cdddr" v))

fun caaaar at v = car_in at "caaaar" (car_in at "caaaar" (car_in at "caaaar" (car_in at "caaaar" v)))
fun caaadr at v = car_in at "caaadr" (car_in at "caaadr" (car_in at "caaadr" (cdr_in at "caaadr" v)))
fun caadar at v = car_in at "caadar" (car_in at "caadar" (cdr_in at "caadar" (car_in at "caadar" v)))
fun caaddr at v = car_in at "caaddr" (car_in at "caaddr" (cdr_in at "caaddr" (cdr_in at "caaddr" v)))
fun cadaar at v = car_in at "cadaar" (cdr_in at "cadaar" (car_in at "cadaar" (car_in at "cadaar" v)))
fun cadadr at v = car_in at "cadadr" (cdr_in at "cadadr" (car_in at "cadadr" (cdr_in at "cadadr" v)))
fun caddar at v = car_in at "caddar" (cdr_in at "caddar" (cdr_in at "caddar" (car_in at "caddar" v)))
fun cadddr at v = car_in at "cadddr" (cdr_in at "cadddr" (cdr_in at "cadddr" (cdr_in at "cadddr" v)))
fun cdaaar at v = cdr_in at "cdaaar" (car_in at "cdaaar" (car_in at "cdaaar" (car_in at "cdaaar" v)))
fun cdaadr at v = cdr_in at "cdaadr" (car_in at "cdaadr" (car_in at "cdaadr" (cdr_in at "cdaadr" v)))
fun cdadar at v = cdr_in at "cdadar" (car_in at "cdadar" (cdr_in at "cdadar" (car_in at "cdadar" v)))
fun cdaddr at v = cdr_in at "cdaddr" (car_in at "cdaddr" (cdr_in at "cdaddr" (cdr_in at "cdaddr" v)))
fun cddaar at v = cdr_in at "cddaar" (cdr_in at "cddaar" (car_in at "cddaar" (car_in at "cddaar" v)))
fun cddadr at v = cdr_in at "cddadr" (cdr_in at "cddadr" (car_in at "cddadr" (cdr_in at "cddadr" v)))
fun cdddar at v = cdr_in at "cdddar" (cdr_in at "cdddar" (cdr_in at "cdddar" (car_in at "cdddar" v)))
fun cddddr at v = cdr_in at "cddddr" (cdr_in at "cddddr" (cdr_in at "cddddr" (cdr_in at "cddddr" v)))
