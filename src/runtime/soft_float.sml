(* Doubles in software, each held as the integer of its bits.

   A program can come by an inexact number without ever meaning to, through `read` or `expt`. Unless it
   asks for floating point, the linker gives it soft_X for each real_X of the platform, and it compiles
   with any release of CakeML. Each function finds the exact result, or 128 bits of it, and rounds that. *)

fun soft_from_bits bits = bits

fun soft_to_bits x = x

fun soft_from_int n = nearest_bits n 1

fun soft_to_int x = let val (n, d) = fraction_of_bits x in n div d end

fun soft_abs x = x mod sign_bit

fun soft_neg x = (x + sign_bit) mod (2 * sign_bit)

fun either_nan x y = soft_abs x > infinity_bits orelse soft_abs y > infinity_bits

(* An integer that is ordered as the double is. *)
fun soft_rank x = if x < sign_bit then x else sign_bit - x

fun soft_equal x y = soft_rank x = soft_rank y andalso not (either_nan x y)

fun soft_less x y = soft_rank x < soft_rank y andalso not (either_nan x y)

fun soft_less_equal x y = soft_rank x <= soft_rank y andalso not (either_nan x y)

fun soft_add x y =
  if either_nan x y then nan_bits
  else if y = soft_neg x then (if soft_abs x = infinity_bits then nan_bits else 0)
  else if soft_abs x = infinity_bits orelse soft_abs y = 0 then x
  else if soft_abs y = infinity_bits then y
  else
    let val (a, b) = fraction_of_bits x
        val (c, d) = fraction_of_bits y
    in nearest_bits (a * d + c * b) (b * d) end

fun soft_sub x y = soft_add x (soft_neg y)

(* The magnitude as a fraction, where an infinity is 1 / 0. *)
fun soft_magnitude x = if soft_abs x = infinity_bits then (1, 0) else fraction_of_bits (soft_abs x)

(* The product or quotient of x and y, given its magnitude n / d. *)
fun soft_product x y n d =
  if either_nan x y orelse n + d = 0 then nan_bits
  else (x div sign_bit + y div sign_bit) mod 2 * sign_bit + (if d = 0 then infinity_bits else nearest_bits n d)

fun soft_mul x y =
  let val (a, b) = soft_magnitude x
      val (c, d) = soft_magnitude y
  in soft_product x y (a * c) (b * d) end

fun soft_div x y =
  let val (a, b) = soft_magnitude x
      val (c, d) = soft_magnitude y
  in soft_product x y (a * d) (b * c) end

fun soft_floor x =
  if soft_abs x = 0 orelse soft_abs x >= infinity_bits then x
  else let val (n, d) = fraction_of_bits x in nearest_bits (n div d) 1 end

fun soft_sqrt x =
  if soft_abs x = 0 orelse x = infinity_bits then x
  else if x > infinity_bits then nan_bits
  else let val (n, d) = fraction_of_bits x in sqrt_bits n d end

fun soft_exp x = if either_nan x x then x else let val (n, d) = fraction_of_bits x in exp_bits n d end

fun soft_log x =
  if soft_abs x = 0 then soft_neg infinity_bits
  else if x >= infinity_bits then (if x = infinity_bits then x else nan_bits)
  else let val (n, d) = fraction_of_bits x in nearest_bits (fixed_log n d) fixed_one end

(* For an x without a sign. *)
fun soft_pow x y =
  if soft_abs y = 0 orelse x = soft_from_int 1 then soft_from_int 1
  else if either_nan x y then nan_bits
  else if x = 0 orelse x = infinity_bits then (if (x = 0) = (y < sign_bit) then 0 else infinity_bits)
  else
    let val (a, b) = fraction_of_bits x
        val (c, d) = fraction_of_bits y
    in exp_bits (fixed_log a b * c) (fixed_one * d) end
