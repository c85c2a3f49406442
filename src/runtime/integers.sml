(* Integer division, divisors, rounding, and the parts of rationals. *)

(* An integer, exact or not, as an int. *)
fun whole_of at who v =
  case v of
    Int n => n
  | Real x =>
      if float_is_whole x then let val (n, d) = fraction_of_float x in n div d end
      else wrong_type at who "an integer" v
  | _ => wrong_type at who "an integer" v

fun on_wholes at who f a b =
  let val x = whole_of at who a in as_exact_as a b (Int (f x (whole_of at who b))) end

fun dividing at who f a b = on_wholes at who (fn x => fn y => if y = 0 then division_by_zero at who else f x y) a b

(* These work on natural numbers, which are all that cake multiplies and divides in line. *)

fun signed_product x y =
  if x < 0 then (if y < 0 then (0 - x) * (0 - y) else 0 - (0 - x) * y) else 0 - x * (0 - y)

fun int_quotient x y = if (x < 0) = (y < 0) then int_abs x div int_abs y else 0 - int_abs x div int_abs y

fun int_remainder x y = if x < 0 then 0 - (0 - x) mod int_abs y else x mod int_abs y

fun int_modulo x y = if x < 0 andalso y > 0 then y - 1 - (~1 - x) mod y else x mod y

(* Applies f at once if both are exact integers. *)
fun divided at who f a b =
  case a of
    Int x => (case b of Int y => if y = 0 then division_by_zero at who else Int (f x y) | _ => dividing at who f a b)
  | _ => dividing at who f a b

fun quotient at a b = divided at "quotient" int_quotient a b

fun remainder at a b = divided at "remainder" int_remainder a b

fun modulo at a b = divided at "modulo" int_modulo a b

fun floor_quotient at a b = divided at "floor-quotient" (fn x => fn y => x div y) a b

fun is_odd at v = whole_of at "odd?" v mod 2 = 1

fun is_even at v = whole_of at "even?" v mod 2 = 0

fun gcd at a b = on_wholes at "gcd" int_gcd a b

fun lcm at a b = on_wholes at "lcm" (fn x => fn y => if y = 0 then 0 else int_abs (x div int_gcd x y * y)) a b

fun gcd_all at ts = fold (gcd at) (Int 0) ts

fun lcm_all at ts = fold (lcm at) (Int 1) ts

fun integer_sqrt at v =
  let val n = int_of at "exact-integer-sqrt" v
  in if n < 0 then wrong_type at "exact-integer-sqrt" "an integer that is not negative" v else Int (int_sqrt n) end

(* Rounding *)

fun float_ceiling x = real_neg (real_floor (real_neg x))

fun float_round x =
  if real_less x float_zero then real_neg (float_round (real_neg x))
  else
    let
      val two = real_from_int 2
      val below = real_floor x
      val twice = real_mul two (real_sub x below)
    in
      if real_less twice float_one orelse (real_equal twice float_one andalso float_is_whole (real_div below two))
      then below
      else real_add below float_one
    end

fun round_down at v =
  case v of Int _ => v | Real x => Real (real_floor x) | Ratio (n, d) => Int (n div d) | _ => not_real at "floor" v

fun round_up at v =
  case v of
    Int _ => v
  | Real x => Real (float_ceiling x)
  | Ratio (n, d) => Int (n div d + 1)
  | _ => not_real at "ceiling" v

fun round_in at v =
  case v of
    Int _ => v
  | Real x => Real (if real_less x float_zero then float_ceiling x else real_floor x)
  | Ratio (n, d) => Int (int_quotient n d)
  | _ => not_real at "truncate" v

fun round_even at v =
  case v of Int _ => v | Real x => Real (float_round x) | Ratio (n, d) => Int (nearest n d) | _ => not_real at "round" v

(* Rationals *)

fun numerator at v =
  let val (n, d) = fraction_of at "numerator" v in as_exact_as v v (Int (n div int_gcd n d)) end

fun denominator at v =
  let val (n, d) = fraction_of at "denominator" v in as_exact_as v v (Int (d div int_gcd n d)) end

(* The fraction of least denominator from a / b to c / d, both above 0, by their continued fractions. *)
fun simplest a b c d =
  let val whole = a div b
  in
    if a mod b = 0 then (whole, 1)
    else if whole < c div d then (whole + 1, 1)
    else let val (p, q) = simplest d (c mod d) b (a mod b) in (whole * p + q, p) end
  end

fun rationalize at x tolerance =
  if is_rational x andalso is_rational tolerance then
    let
      val (n, d) = fraction_of at "rationalize" x
      val (m, e) = fraction_of at "rationalize" tolerance
      val low = int_abs n * e - int_abs m * d
      val (p, q) = if low <= 0 then (0, 1) else simplest low (d * e) (int_abs n * e + int_abs m * d) (d * e)
    in as_exact_as x tolerance (make_ratio (int_sign n * p) q) end
  else if not (is_real x andalso is_real tolerance) then not_real at "rationalize" (if is_real x then tolerance else x)
  else if is_rational tolerance then x
  else divide at (absolute at (if is_rational x then Int 0 else x)) (absolute at tolerance)
