(* Loops over ML lists, ranges and integers, which the rest of the runtime is written with. *)

fun fold f sum xs = case xs of [] => sum | x :: rest => fold f (f sum x) rest

fun each f xs = case xs of [] => () | x :: rest => (f x; each f rest)

fun reversed xs = fold (fn ys => fn x => x :: ys) [] xs

(* Applies f from left to right. *)
fun mapped f xs = reversed (fold (fn ys => fn x => f x :: ys) [] xs)

fun count_from n xs = case xs of [] => n | _ :: rest => count_from (n + 1) rest

fun count xs = count_from 0 xs

(* Combines the arguments from the left. One alone is combined with itself, only to check its type. *)
fun reduce f none ts =
  case ts of
    [] => none
  | [t] => let val _ = f t t in t end
  | t :: rest => fold f t rest

(* Whether each argument stands in the relation to the next. It checks the types of them all. *)
fun chain related ts =
  case ts of
    a :: b :: rest => let val here = related a b in chain related (b :: rest) andalso here end
  | [a] => related a a orelse true
  | [] => true

fun for_range start stop f = if start < stop then (f start; for_range (start + 1) stop f) else ()

fun all_range start stop holds = start >= stop orelse (holds start andalso all_range (start + 1) stop holds)

fun int_abs n = if n < 0 then ~ n else n

fun int_min a b = if a < b then a else b

fun int_max a b = if a < b then b else a

fun int_sign n = if n < 0 then ~1 else if n > 0 then 1 else 0

fun int_gcd a b = if b = 0 then int_abs a else int_gcd b (a mod b)

fun power base n =
  if n = 0 then 1
  else let val half = power base (n div 2) in if n mod 2 = 0 then half * half else half * half * base end

(* The number of binary digits of n >= 0. *)
fun bit_length n =
  let
    (* The greatest power of limit = 2^width that is at most n, with its exponent of 2. It does not divide, which is slow. *)
    fun most limit width =
      if n < limit then (0, 1)
      else
        let val (shift, below) = most (limit * limit) (2 * width)
            val higher = below * limit
        in if n < higher then (shift, below) else (shift + width, higher) end
    val (shift, _) = most 2 1
  in if n = 0 then 0 else shift + 1 end

(* The integer nearest to n / d, and the even one of two. *)
fun nearest n d =
  let val below = n div d
      val twice = 2 * (n - below * d)
  in if twice > d orelse (twice = d andalso below mod 2 = 1) then below + 1 else below end

(* The floor of the kth root of n, by Newton's method from x, which is no less. *)
fun improve_root n k x =
  let val y = ((k - 1) * x + n div power x (k - 1)) div k in if y < x then improve_root n k y else x end

(* The same for the square root of a small n > 0, from a power of 2 that is no less. *)
fun small_sqrt n =
  let fun improve x = let val y = (x + n div x) div 2 in if y < x then improve y else x end
      fun above x = if x * x < n then above (if 256 * x * x < n then 16 * x else 2 * x) else x
  in improve (above 1) end

(* For bits of 8, 16, 32 and so on, greatest first, as far as they have been needed: bits, a scale of 2 to that power,
   and 4 times the fourth power of the scale. *)
val root_scales : (int * int * int) list ref = ref [(8, 256, 17179869184)]

(* The floor of the square root of n, or 1 more. With a scale whose fourth power is at most n / 4, the root of the
   upper part of n gives so good a guess that one step of Newton's method does. The step divides only the error of the
   guess, with the scale taken out of both sides, which makes it a quarter of the work. *)
fun near_sqrt n scales =
  case scales of
    (bits, scale, least) :: rest =>
      if n < 10000000000000000 then small_sqrt n
      else if n < least then near_sqrt n rest
      else
        let
          val upper = int_shift_down n bits scale
          val lead = near_sqrt (int_shift_down upper bits scale) scales + 1
          val guess = lead * scale
          val twice = lead + lead
        in guess - (lead * guess - upper + (twice - 1)) div twice end
  | [] => small_sqrt n

(* The root is found to 12 more bits. Only if they are all 0 can it be too large, which takes a product to tell. *)
fun int_sqrt n =
  if n < 10000000000000000 then (if n = 0 then 0 else small_sqrt n)
  else
    case !root_scales of
      (bits, scale, least) :: _ =>
        if least < n then (root_scales := (2 * bits, scale * scale, least * least div 4) :: !root_scales; int_sqrt n)
        else
          let val fine = near_sqrt (16777216 * n) (!root_scales)
              val root = fine div 4096
          in if 4096 * root = fine andalso root * root > n then root - 1 else root end
    | [] => 0

(* The floor of the kth root of n >= 0. *)
fun int_root n k = if k = 2 orelse n = 0 then int_sqrt n else improve_root n k (power 2 (bit_length n div k + 1))

fun has_byte text byte = not (all_range 0 (text_length text) (fn i => text_get text i <> byte))

fun ascii_lower byte = if byte >= 65 andalso byte <= 90 then byte + 32 else byte
