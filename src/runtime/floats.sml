(* Between IEEE doubles and exact numbers, by way of a double's bits as an integer. *)

(* 2^52 *)
val hidden_bit : int = 4503599627370496

(* 2^63 *)
val sign_bit : int = 2048 * hidden_bit

val infinity_bits : int = 2047 * hidden_bit

val nan_bits : int = infinity_bits + hidden_bit div 2

(* The fraction n / d times base^k. *)
fun scaled base k n d = if k < 0 then (n, d * power base (~ k)) else (n * power base k, d)

(* (m, e), where the magnitude of the double is m * 2^e. An infinity counts as 2^1024. *)
fun significand bits =
  let val biased = bits mod sign_bit div hidden_bit
  in if biased = 0 then (bits mod hidden_bit, ~1074) else (bits mod hidden_bit + hidden_bit, biased - 1075) end

(* The double as a fraction, not in lowest terms. *)
fun fraction_of_bits bits =
  let val (m, e) = significand bits in if m = 0 then (0, 1) else scaled 2 e (if bits < sign_bit then m else ~ m) 1 end

(* The double nearest to n / d, for d above 0. *)
fun nearest_bits n d =
  let fun with_exponent e =
        let val (a, b) = scaled 2 (~ e) n d
        in
          if a >= 2 * hidden_bit * b then with_exponent (e + 1)
          else int_min infinity_bits ((e + 1074) * hidden_bit + nearest a b)
        end
  in
    if n = 0 then 0
    else if n < 0 then sign_bit + nearest_bits (~ n) d
    else with_exponent (int_max ~1074 (bit_length n - bit_length d - 53))
  end

fun fits_float n = int_abs n <= 2 * hidden_bit

fun float_of_int n = if fits_float n then real_from_int n else real_from_bits (nearest_bits n 1)

fun float_of_ratio n d =
  if fits_float n andalso fits_float d then real_div (real_from_int n) (real_from_int d)
  else real_from_bits (nearest_bits n d)

(* The platform's real_to_int is quick, but only for a whole number that is not large. *)
fun fraction_of_float x =
  if real_less (real_abs x) (real_from_int hidden_bit) andalso real_equal (real_floor x) x then (real_to_int x, 1)
  else fraction_of_bits (real_to_bits x)

val float_zero : real = real_from_int 0

val float_one : real = real_from_int 1

val float_infinity : real = real_from_bits infinity_bits

val float_nan : real = real_from_bits nan_bits

val float_pi : real = real_from_bits 4614256656552045848

fun float_is_nan x = not (real_equal x x)

fun float_half x = real_div x (real_from_int 2)

(* Whether x is negative or -0.0. *)
fun has_minus_sign x =
  if real_equal x float_zero then real_to_bits x >= sign_bit else real_less x float_zero

fun with_sign_of sign x = if has_minus_sign sign then real_neg (real_abs x) else real_abs x

fun float_is_finite x = real_less (real_abs x) float_infinity

fun float_is_whole x = float_is_finite x andalso real_equal (real_floor x) x

(* As eqv? has it: the two zeros differ, and all NaNs are one. *)
fun same_float x y =
  if real_equal x y then not (real_equal x float_zero) orelse real_to_bits x = real_to_bits y
  else float_is_nan x andalso float_is_nan y
