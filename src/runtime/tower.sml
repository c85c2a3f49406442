(* The numeric tower: kinds of number, conversions, and arithmetic and order on mixed arguments.

   Only `/`, `inexact` and their like make a Ratio, Real or Complex out of nothing. Everything else
   builds one only under an arm that matched one, so a program of integers links none of them. *)

fun not_real at who v = wrong_type at who (case v of Complex _ => "a real number" | _ => "a number") v

fun not_reals at who a b = not_real at who (case a of Int _ => b | _ => a)

fun division_by_zero at who = fail at who "division by zero" []

(* Kinds *)

fun is_exact_integer v = case v of Int _ => true | _ => false

fun is_flonum v = case v of Real _ => true | _ => false

fun is_integer v = case v of Int _ => true | Real x => float_is_whole x | _ => false

fun is_rational v = case v of Int _ => true | Real x => float_is_finite x | Ratio _ => true | _ => false

fun is_real v = case v of Int _ => true | Real _ => true | Ratio _ => true | _ => false

fun is_number v = case v of Int _ => true | Complex _ => true | _ => is_real v

(* Whether a number has an inexact part of which this holds. *)
fun has_float at who holds v =
  case v of
    Int _ => false
  | Real x => holds x
  | Ratio _ => false
  | Complex (re, im) => has_float at who holds re orelse has_float at who holds im
  | _ => not_real at who v

fun is_inexact at v = has_float at "inexact?" (fn _ => true) v

fun is_exact at v = not (has_float at "exact?" (fn _ => true) v)

fun is_nan at v = has_float at "nan?" float_is_nan v

fun is_infinite at v = has_float at "infinite?" (fn x => real_equal (real_abs x) float_infinity) v

fun is_finite at v = not (has_float at "finite?" (fn x => not (float_is_finite x)) v)

(* Conversions *)

(* For d other than 0. *)
fun make_ratio n d =
  if d = 1 then Int n
  else
    let val common = int_gcd n d * int_sign d
    in if d = common then Int (n div common) else Ratio (n div common, d div common) end

fun rectangular re im = case im of Int 0 => re | _ => Complex (re, im)

fun float_of at who v =
  case v of
    Real x => x
  | Int n => float_of_int n
  | Ratio (n, d) => float_of_ratio n d
  | _ => not_real at who v

(* A rational as (numerator, denominator); not in lowest terms if it is inexact. *)
fun fraction_of at who v =
  case v of
    Int n => (n, 1)
  | Ratio (n, d) => (n, d)
  | Real x => if float_is_finite x then fraction_of_float x else wrong_type at who "a finite number" v
  | _ => not_real at who v

fun parts_of at who v =
  case v of Complex (re, im) => (re, im) | _ => if is_real v then (v, Int 0) else not_real at who v

fun exact_as at who v =
  case v of
    Int _ => v
  | Real _ => let val (n, d) = fraction_of at who v in make_ratio n d end
  | Ratio _ => v
  | Complex (re, im) => let val x = exact_as at who re in rectangular x (exact_as at who im) end
  | _ => not_real at who v

fun exact at v = exact_as at "exact" v

fun inexact at v =
  case v of
    Real _ => v
  | Complex (re, im) => Complex (inexact at re, inexact at im)
  | _ => Real (real_native (float_of at "inexact" v))

(* The real result v, made inexact if a or b is. *)
fun as_exact_as a b v =
  case (a, b) of
    (Real _, _) => Real (float_of 0 "" v)
  | (_, Real _) => Real (float_of 0 "" v)
  | _ => v

(* Arithmetic *)

(* Applies the operator "+", "-", "*" or "/" to what is not two integers. *)
fun arithmetic at operator a b =
  case (a, b) of
    (Complex _, _) => complex_arithmetic at operator a b
  | (_, Complex _) => complex_arithmetic at operator a b
  | (Real x, _) => Real (float_arithmetic operator x (float_of at operator b))
  | (_, Real y) => Real (float_arithmetic operator (float_of at operator a) y)
  | (Ratio _, _) => ratio_arithmetic at operator a b
  | (_, Ratio _) => ratio_arithmetic at operator a b
  | _ => not_reals at operator a b

fun float_arithmetic operator x y =
  case text_get operator 0 of 43 => real_add x y | 45 => real_sub x y | 42 => real_mul x y | _ => real_div x y

fun ratio_arithmetic at operator a b =
  let val (n, d) = fraction_of at operator a
      val (m, e) = fraction_of at operator b
  in
    case operator of
      "+" => make_ratio (n * e + m * d) (d * e)
    | "-" => make_ratio (n * e - m * d) (d * e)
    | "*" => make_ratio (n * m) (d * e)
    | _ => make_ratio (n * e) (d * m)
  end

fun complex_arithmetic at operator a b =
  let val (x, y) = parts_of at operator a
      val (u, v) = parts_of at operator b
  in
    case operator of
      "+" => rectangular (add at x u) (add at y v)
    | "-" => rectangular (sub at x u) (sub at y v)
    | "*" =>
        if is_real a then rectangular (mul at a u) (mul at a v)
        else if is_real b then rectangular (mul at x b) (mul at y b)
        else rectangular (sub at (mul at x u) (mul at y v)) (add at (mul at x v) (mul at y u))
    | _ => if is_real b then rectangular (divide at x b) (divide at y b) else complex_quotient at x y u v
  end

(* (x + yi) / (u + vi) by Smith's method, which squares nothing and so does not overflow on the way. *)
fun complex_quotient at x y u v =
  if less at (absolute at u) (absolute at v) then complex_quotient at y (negate at x) v (negate at u)
  else
    let val slope = divide at v u
        val size = add at u (mul at v slope)
    in rectangular (divide at (add at x (mul at y slope)) size) (divide at (sub at y (mul at x slope)) size) end

fun divide at a b =
  case b of
    Int 0 => if is_number a then division_by_zero at "/" else not_real at "/" a
  | Int d => (case a of Int n => make_ratio n d | _ => arithmetic at "/" a b)
  | Real y => (case a of Real x => Real (real_div x y) | _ => arithmetic at "/" a b)
  | _ => arithmetic at "/" a b

fun divide_all at ts = case ts of [t] => divide at (Int 1) t | _ => reduce (divide at) (Int 1) ts

fun negate at v =
  case v of
    Int n => Int (~ n)
  | Real x => Real (real_neg x)
  | Ratio (n, d) => Ratio (~ n, d)
  | Complex (re, im) => Complex (negate at re, negate at im)
  | _ => not_real at "-" v

fun absolute at v =
  case v of
    Int n => if n < 0 then Int (~ n) else v
  | Real x => Real (real_abs x)
  | Ratio (n, d) => Ratio (int_abs n, d)
  | _ => not_real at "abs" v

fun square at v = if is_number v then mul at v v else not_real at "square" v

(* Order *)

(* ~1, 0 or 1 as a is below, at or above b, and 2 if one is a NaN. They are not both integers. *)
fun compare at who a b =
  case (a, b) of
    (Real x, _) => compare_float at who x b
  | (_, Real y) => (case compare_float at who y a of 2 => 2 | order => ~ order)
  | (Ratio _, _) => compare_exactly at who a b
  | (_, Ratio _) => compare_exactly at who a b
  | _ => not_reals at who a b

fun compare_exactly at who a b =
  let val (n, d) = fraction_of at who a
      val (m, e) = fraction_of at who b
  in int_sign (n * e - m * d) end

(* An exact number is never rounded for this, which keeps the order transitive. *)
fun compare_float at who x v =
  let fun against y = if real_less x y then ~1 else if real_less y x then 1 else if real_equal x y then 0 else 2
  in
    if (case v of Real _ => true | Int n => fits_float n | _ => not (is_real v)) then against (float_of at who v)
    else if float_is_finite x then compare_exactly at who (Real x) v
    else against float_zero
  end

fun equal_as at who a b =
  case (a, b) of
    (Int x, Int y) => x = y
  | (Complex (re, im), _) =>
      let val (u, v) = parts_of at who b in equal_as at who re u andalso equal_as at who im v end
  | (_, Complex _) => equal_as at who b a
  | _ => compare at who a b = 0

fun number_equal at a b =
  case a of
    Int x => (case b of Int y => x = y | _ => equal_as at "=" a b)
  | Real x => (case b of Real y => real_equal x y | _ => equal_as at "=" a b)
  | _ => equal_as at "=" a b

fun greater at a b =
  case a of
    Int x => (case b of Int y => x > y | _ => compare at ">" a b = 1)
  | Real x => (case b of Real y => real_less y x | _ => compare at ">" a b = 1)
  | _ => compare at ">" a b = 1

fun less_equal at a b =
  case a of
    Int x => (case b of Int y => x <= y | _ => compare at "<=" a b <= 0)
  | Real x => (case b of Real y => real_less_equal x y | _ => compare at "<=" a b <= 0)
  | _ => compare at "<=" a b <= 0

fun is_at_least at a b = let val order = compare at ">=" a b in order = 0 orelse order = 1 end

fun greater_equal at a b =
  case a of
    Int x => (case b of Int y => x >= y | _ => is_at_least at a b)
  | Real x => (case b of Real y => real_less_equal y x | _ => is_at_least at a b)
  | _ => is_at_least at a b

fun number_equal_all at ts = chain (number_equal at) ts

fun greater_all at ts = chain (greater at) ts

fun less_equal_all at ts = chain (less_equal at) ts

fun greater_equal_all at ts = chain (greater_equal at) ts

fun is_zero at v = case v of Int n => n = 0 | Real x => real_equal x float_zero | _ => equal_as at "zero?" v (Int 0)

fun is_positive at v = case v of Int n => n > 0 | _ => compare at "positive?" v (Int 0) = 1

fun is_negative at v = case v of Int n => n < 0 | _ => compare at "negative?" v (Int 0) = ~1

(* b if a compares with it as `order`, and otherwise a; a NaN if either is one. *)
fun extreme at who order a b =
  let val found = compare at who a b
  in if found = 2 then add at a b else as_exact_as a b (if found = order then b else a) end

(* `b` if the order of the two is `sign`, and otherwise `a`. *)
fun first_unless at who sign a b =
  case a of
    Int x => (case b of Int y => if (if sign > 0 then x > y else x < y) then b else a | _ => extreme at who sign a b)
  | _ => extreme at who sign a b

fun most at who sign best ts =
  case ts of [] => best | t :: rest => most at who sign (first_unless at who sign best t) rest

(* One alone is compared with itself, only to check its type. *)
fun most_of at who sign ts =
  case ts of
    [t] => let val _ = first_unless at who sign t t in t end
  | t :: rest => most at who sign t rest
  | [] => Int 0

fun minimum at a b = first_unless at "min" 1 a b

fun maximum at a b = first_unless at "max" ~1 a b

fun minimum_all at ts = most_of at "min" 1 ts

fun maximum_all at ts = most_of at "max" ~1 ts
