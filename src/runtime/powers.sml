(* sqrt, expt, exp and log over the whole tower, and complex numbers in parts. Nothing here but `angle`
   and `make-polar` needs the C library, and only `exp` and `log` ask for floating point in hardware. *)

fun part_real at v = let val (re, _) = parts_of at "real-part" v in re end

fun part_imaginary at v = let val (_, im) = parts_of at "imag-part" v in im end

fun checked_real at who v = if is_real v then v else not_real at who v

fun make_rectangular at re im =
  let val x = checked_real at "make-rectangular" re in rectangular x (checked_real at "make-rectangular" im) end

fun polar_with cis at size turn =
  case turn of
    Int 0 => checked_real at "make-polar" size
  | _ =>
      let val r = float_of at "make-polar" size
          val (x, y) = cis (float_of at "make-polar" turn)
      in Complex (Real (real_mul r x), Real (real_mul r y)) end

fun polar size turn = polar_with series_cis 0 size turn

fun make_polar at size turn = polar_with (fn x => (real_cos x, real_sin x)) at size turn

(* Whether a real loses no more than rounding does when it is made a double. *)
fun is_in_float_range v = is_flonum v orelse is_zero 0 v orelse is_moderate (absolute 0 v)

(* The angle of x + yi. Exact parts that no double holds are first brought into range. *)
fun angle_of atan2 at who y x =
  let
    val rise = float_of at who y
    val run = float_of at who x
    fun shrunk v rough =
      if is_zero at v orelse not (is_finite at v) then rough
      else if not (is_finite at x andalso is_finite at y) then with_sign_of rough float_one
      else
        let val size = add at (absolute at (exact at x)) (absolute at (exact at y))
        in float_of at who (divide at (exact at v) size) end
  in
    if is_in_float_range x andalso is_in_float_range y then atan2 rise run else atan2 (shrunk y rise) (shrunk x run)
  end

fun angle_with atan2 at v =
  case v of
    Complex (re, im) => Real (angle_of atan2 at "angle" im re)
  | Real x => Real (atan2 float_zero x)
  | _ => if less at (checked_real at "angle" v) (Int 0) then Real float_pi else Int 0

fun angle at v = angle_with real_atan2 at v

fun sum_of_squares x y = add 0 (mul 0 x x) (mul 0 y y)

(* Where the squares of inexact parts might leave the range of a double, it sums them exactly. *)
fun magnitude at v =
  case v of
    Complex (re, im) =>
      let val sum = sum_of_squares re im
      in
        if is_infinite at v then Real float_infinity
        else if is_flonum sum andalso is_finite at v andalso not (is_moderate sum) then
          Real (float_of at "" (nonnegative_root (sum_of_squares (exact at re) (exact at im))))
        else nonnegative_root sum
      end
  | _ => absolute at (checked_real at "magnitude" v)

(* Whether a real that is not negative is well inside the range of a double. *)
fun is_moderate v =
  let val x = float_of 0 "" v in real_less float_least x andalso real_less x float_infinity end

(* 2^-970 *)
val float_least : real = real_from_bits (53 * hidden_bit)

(* Roots *)

(* The kth root of an exact number that is not negative if that is exact too, and otherwise #f. *)
fun exact_root v k =
  let val (n, d) = fraction_of 0 "" v
      val a = int_root n k
      val b = if d = 1 then 1 else int_root d k
  in if power a k = n andalso power b k = d then make_ratio a b else SFalse end

fun nonnegative_root v =
  case v of
    Real x => Real (real_sqrt x)
  | _ =>
      (case (exact_root v 2, fraction_of 0 "" v) of
         (SFalse, (n, d)) =>
           Real (if d = 1 andalso fits_float n then real_sqrt (real_from_int n) else real_from_bits (sqrt_bits n d))
       | (root, _) => root)

(* The root of an exact number that is not negative: exact, and right to 200 bits if it is not a square. *)
fun wide_root v =
  let val (n, d) = fraction_of 0 "" v in make_ratio (int_sqrt (n * d * fixed_one * fixed_one)) (d * fixed_one) end

(* The sizes of the parts of the root of a finite x + yi, the larger first. *)
fun root_sizes root x y =
  let val large = root (divide 0 (add 0 (root (sum_of_squares x y)) (absolute 0 x)) (Int 2))
  in (large, if is_zero 0 large then large else divide 0 (absolute 0 y) (mul 0 (Int 2) large)) end

(* On the negative reals, the sign of an inexact zero chooses the side of the cut. *)
fun complex_root at re im =
  let
    val z = Complex (re, im)
    val y = float_of at "" im
    fun rounded v = Real (float_of at "" v)
    val (large, small) =
      if is_infinite at im then (Real float_infinity, Real float_infinity)
      else if is_infinite at re then (Real float_infinity, if float_is_nan y then im else Real float_zero)
      else if is_nan at z then (Real float_nan, Real float_nan)
      else if is_flonum re andalso is_flonum im andalso is_moderate (sum_of_squares re im) then
        root_sizes nonnegative_root re im
      else
        let val (a, b) = root_sizes wide_root (exact at re) (exact at im)
        in
          if is_exact at z andalso number_equal at (sub at (mul at a a) (mul at b b)) (absolute at re) then (a, b)
          else (rounded a, rounded b)
        end
    fun signed v = if has_minus_sign y then negate at v else v
  in if is_negative at re then rectangular small (signed large) else rectangular large (signed small) end

fun square_root at v =
  case v of
    Real x => if real_less x float_zero then Complex (Int 0, Real (real_sqrt (real_neg x))) else Real (real_sqrt x)
  (* R7RS wants a root whose real part is zero to have an imaginary part that is not negative. *)
  | Complex (re, im) => complex_root at re (if is_negative at re andalso is_zero at im then absolute at im else im)
  | _ =>
      if is_negative at (checked_real at "sqrt" v) then Complex (Int 0, nonnegative_root (negate at v))
      else nonnegative_root v

(* Exponentials and logarithms *)

(* factor * e^x, also where e^x alone is out of range. *)
fun times_exp factor x =
  if real_equal factor float_zero then factor
  else if real_less (real_abs x) (real_from_int 700) then real_mul factor (real_exp x)
  else
    let val root = real_exp (real_div x (real_from_int 4))
    in real_mul (real_mul (real_mul (real_mul factor root) root) root) root end

fun exp_of at v =
  case v of
    Complex (re, im) =>
      let val x = float_of at "exp" re
          val (c, s) = series_cis (float_of at "exp" im)
      in
        if float_is_nan c andalso real_equal x (real_neg float_infinity) then Complex (Real float_zero, Real float_zero)
        else Complex (Real (times_exp c x), Real (times_exp s x))
      end
  | _ => Real (real_exp (float_of at "exp" v))

(* log (1 + x). The quotient makes up for the rounding of the sum. *)
fun log_1_plus x =
  let val sum = real_add float_one x
  in if real_equal sum float_one then x else real_mul (real_log sum) (real_div x (real_sub sum float_one)) end

(* The logarithm of a real that is not negative. *)
fun float_log at v =
  if is_flonum v orelse is_zero at v then real_log (float_of at "log" v)
  else
    let val (n, d) = fraction_of at "log" v
    in
      if 8 * int_abs (n - d) < d then log_1_plus (float_of_ratio (n - d) d)
      else if is_moderate v then real_log (float_of at "log" v)
      else real_from_bits (nearest_bits (fixed_log n d) fixed_one)
    end

(* The logarithm of the magnitude of re + im i. Near 1, and far from it, the squares are summed exactly. *)
fun log_magnitude at re im =
  let val z = Complex (re, im)
      val sum = sum_of_squares re im
      fun is_near_1 () = less at (absolute at (sub at sum (Int 1))) (make_ratio 1 2)
  in
    if is_infinite at z then float_infinity
    else if is_nan at z orelse (is_moderate sum andalso not (is_near_1 ())) then float_half (float_log at sum)
    else float_half (float_log at (sum_of_squares (exact at re) (exact at im)))
  end

fun is_minus_zero v = case v of Real x => real_equal x float_zero andalso has_minus_sign x | _ => false

fun log_of at v =
  case v of
    Complex (re, im) => Complex (Real (log_magnitude at re im), angle_with series_atan2 at v)
  | _ =>
      if is_negative at (checked_real at "log" v) orelse is_minus_zero v then
        Complex (Real (float_log at (negate at v)), Real float_pi)
      else Real (float_log at v)

fun exponential at v = case v of Real x => Real (real_exp x) | _ => inexact at (exp_of at v)

fun logarithm at v = inexact at (log_of at v)

fun logarithm_all at ts =
  case ts of
    [v] => logarithm at v
  | [v, base] => let val x = logarithm at v in divide at x (logarithm at base) end
  | _ => arity_error at "log" ts

(* Powers *)

(* SML/NJ's pow gives 7.999999999999998 for this. *)
val pow_is_accurate : bool = real_equal (real_pow (real_from_int 2) (real_from_int 3)) (real_from_int 8)

fun float_power x y =
  if pow_is_accurate then real_pow x y else real_from_bits (soft_pow (real_to_bits x) (real_to_bits y))

fun exact_power at x n =
  if n > 1000000000 andalso int_abs x > 1 then fail at "expt" "the result is too large" [] else power x n

fun integer_power at base n =
  case base of
    Real x =>
      let val size = float_power (real_abs x) (float_of_int n)
      in Real (if n mod 2 = 1 andalso real_to_bits x >= sign_bit then real_neg size else size) end
  | Complex _ =>
      if n < 0 then divide at (Int 1) (integer_power at base (~ n))
      else if n = 0 then Int 1
      else if n mod 2 = 1 then mul at base (integer_power at base (n - 1))
      else square at (integer_power at base (n div 2))
  | _ =>
      let val (a, b) = fraction_of at "expt" base
          val x = exact_power at a (int_abs n)
          val y = exact_power at b (int_abs n)
      in if n >= 0 then make_ratio x y else if x = 0 then division_by_zero at "expt" else make_ratio y x end

fun general_power at base exponent =
  if not (is_number base) then not_real at "expt" base
  else if is_real base andalso is_real exponent andalso not (is_negative at base) then
    (if is_flonum base orelse is_zero at base orelse is_moderate base then
       Real (float_power (real_abs (float_of at "expt" base)) (float_of at "expt" exponent))
     else exp_of at (mul at exponent (log_of at base)))
  else if is_real base andalso is_integer exponent then
    integer_power at (Real (float_of at "expt" base)) (whole_of at "expt" exponent)
  else if not (is_zero at base) then exp_of at (mul at exponent (log_of at base))
  else if is_zero at exponent then Real float_one
  else if is_positive at (part_real at exponent) then base
  else division_by_zero at "expt"

fun expt at base exponent =
  case exponent of
    Int n => integer_power at base n
  | Ratio (n, d) =>
      let val root =
            if d = 2 andalso is_number base then square_root at base
            else if d < 1000 andalso is_rational base andalso not (is_flonum base orelse is_negative at base) then
              exact_root base d
            else SFalse
      in
        if is_true root andalso (n = 1 orelse is_exact at root) then integer_power at root n
        else general_power at base exponent
      end
  | Real _ => general_power at base exponent
  | Complex _ => general_power at base exponent
  | _ => not_real at "expt" (if is_number base then exponent else base)
