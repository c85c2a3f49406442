(* Roots, exponentials, logarithms and angles in integer arithmetic. They serve soft floats, numbers beyond
   the range of a double, and those complex results that must not make a program need the C library. *)

val fixed_one : int = power 2 200

fun sqrt_bits n d = nearest_bits (int_sqrt (n * d * fixed_one * fixed_one)) (d * fixed_one)

(* e to the (a + bi) / d as (x, y, one), for (x + yi) / one: Taylor's series of a 2^halvings-th root, squared back. *)
fun fixed_exp a b d =
  let
    val halvings = bit_length ((int_abs a + int_abs b) div d) + 8
    val one = power 2 (128 + 2 * halvings) * d
    val divisor = power 2 halvings * d
    fun sum k u v x y =
      if int_abs u + int_abs v <= 2 then square_back halvings x y
      else sum (k + 1) ((u * a - v * b) div (k * divisor)) ((u * b + v * a) div (k * divisor)) (x + u) (y + v)
    and square_back n x y =
      if n = 0 then (x, y, one) else square_back (n - 1) ((x * x - y * y) div one) (2 * x * y div one)
  in sum 1 one 0 0 0 end

fun exp_bits n d =
  if int_abs n > 800 * d then (if n < 0 then 0 else infinity_bits)
  else
    let val (x, _, one) = fixed_exp (int_abs n) 0 d
    in if n < 0 then nearest_bits one x else nearest_bits x one end

(* The logarithm of n / d > 0, times fixed_one. *)
fun fixed_log n d =
  let
    (* For a / b near 1, by the series of the inverse hyperbolic tangent. *)
    fun near_one a b =
      let fun sum k term total =
            if int_abs term <= 1 then total
            else sum (k + 2) (term * (a - b) * (a - b) div ((a + b) * (a + b))) (total + term div k)
      in sum 1 (2 * fixed_one * (a - b) div (a + b)) 0 end
    val k = bit_length n - bit_length d
    val (a, b) = scaled 2 (~ k) n d
  in near_one a b + k * near_one 2 1 end

(* The angle of x + yi for y >= 0, times `one`. Euler's series of the arctangent serves up to 45 degrees. *)
fun fixed_angle x y one =
  let fun sum k term total =
        if term = 0 then total else sum (k + 2) (term * k * y * y div ((k + 1) * (x * x + y * y))) (total + term)
  in
    if x < 0 then 4 * fixed_angle 1 1 one - fixed_angle (~ x) y one
    else if y = 0 then 0
    else if y > x then 2 * fixed_angle 1 1 one - fixed_angle y x one
    else sum 2 (one * x * y div (x * x + y * y)) 0
  end

(* The cosine and the sine. *)
fun series_cis angle =
  if not (float_is_finite angle) then (float_nan, float_nan)
  else if real_equal angle float_zero then (float_one, angle)
  else
    let val (n, d) = fraction_of_float angle
        val (x, y, one) = fixed_exp 0 n d
    in (real_from_bits (nearest_bits x one), real_from_bits (nearest_bits y one)) end

fun series_atan2 y x =
  if float_is_nan x orelse float_is_nan y then float_nan
  else if not (float_is_finite x andalso float_is_finite y) then
    let fun beside_infinity z = with_sign_of z (if float_is_finite z then float_zero else float_one)
    in series_atan2 (beside_infinity y) (beside_infinity x) end
  else
    let
      val (a, b) = fraction_of_float x
      val (c, d) = fraction_of_float (real_abs y)
      val one = fixed_one * (int_abs a * d + 1)
      val above = if c = 0 andalso real_to_bits x >= sign_bit then float_pi
                  else real_from_bits (nearest_bits (fixed_angle (a * d) (c * b) one) one)
    in if real_to_bits y >= sign_bit then real_neg above else above end
