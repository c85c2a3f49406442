(* The trigonometric functions. Off the real line they have the values and the cuts of R7RS, section 6.2.6, but
   are worked out in ways that neither overflow nor cancel. On a cut, the sign of an inexact zero picks the side. *)

(* (a cosh y, b sinh y) *)
fun hyperbolic a b y =
  if real_less (real_abs y) (real_from_int 20) then
    let val s = small_sinh y in (real_mul a (real_sqrt (real_add float_one (real_mul s s))), real_mul b s) end
  else
    let val size = real_abs y
        fun grown c =
          if real_less size (real_from_int 700) then float_half (times_exp c size)
          else times_exp (float_half (times_exp c (float_half size))) (float_half size)
    in (grown a, grown (if has_minus_sign y then real_neg b else b)) end

(* By way of e^|y| - 1, in which the logarithm makes up for the rounding of the power. *)
fun small_sinh y =
  let val e = real_exp (real_abs y)
  in
    if real_equal e float_one then y
    else
      let val less_1 = real_mul (real_sub e float_one) (real_div (real_abs y) (real_log e))
      in with_sign_of y (float_half (real_add less_1 (real_div less_1 e))) end
  end

(* (f x) cosh y + i (slope x) sinh y, which is f of x + yi for the sine or cosine and its derivative. *)
fun complex_wave at f slope re im =
  let val x = float_of at "" re
      val y = float_of at "" im
      val (a, b) = hyperbolic (f x) (slope x) y
  in Complex (Real a, Real (if real_equal y float_zero andalso float_is_nan b then y else b)) end

fun sine at v =
  case v of
    Complex (re, im) => complex_wave at real_sin real_cos re im
  | _ => Real (real_sin (float_of at "sin" v))

fun cosine at v =
  case v of
    Complex (re, im) => complex_wave at real_cos (fn x => real_neg (real_sin x)) re im
  | _ => Real (real_cos (float_of at "cos" v))

(* Far from the real line, the tangent is i or -i but for a real part that shrinks as e^(-2|y|). *)
fun complex_tangent x y =
  if real_less (real_from_int 20) (real_abs y) then
    let val wave = if float_is_finite x then real_mul (real_sin x) (real_cos x) else float_zero
    in
      Complex (Real (times_exp (real_mul (real_from_int 4) wave) (real_mul (real_from_int ~2) (real_abs y))),
               Real (with_sign_of y float_one))
    end
  else
    let
      val t = real_tan x
      val (c, s) = hyperbolic float_one float_one y
      val steep = real_mul (real_add float_one (real_mul t t)) s
      val size = real_add float_one (real_mul steep s)
    in
      if real_equal y float_zero then Complex (Real t, Real y)
      else
        Complex (Real (if real_equal x float_zero then x else real_div t size), Real (real_div (real_mul steep c) size))
    end

fun tangent at v =
  case v of
    Complex (re, im) => complex_tangent (float_of at "tan" re) (float_of at "tan" im)
  | _ => Real (real_tan (float_of at "tan" v))

(* The inverses *)

(* 2^400. Beside a number that is larger, 1 is lost; the square of one that is not does not overflow. *)
val float_huge : real = real_from_bits (1423 * hidden_bit)

fun is_huge v = real_less float_huge (real_abs (float_of 0 "" v))

(* For |x| that is not far above float_huge. *)
fun float_asinh x =
  let val squared = real_mul x x
      val rest = real_div squared (real_add float_one (real_sqrt (real_add float_one squared)))
  in with_sign_of x (log_1_plus (real_add (real_abs x) rest)) end

fun root_floats at re im =
  let val (a, b) = parts_of at "" (complex_root at re im) in (float_of at "" a, float_of at "" b) end

(* The real parts of the arcsine and the arccosine, and the imaginary part of the arcsine, which is minus that of the
   arccosine. They come from the roots of 1 - z and 1 + z, by Kahan's method. *)
fun arc_parts at who v =
  let
    val (re, given) = parts_of at who v
    val im = if is_real v then Real (with_sign_of (real_neg (float_of at who re)) float_zero) else given
  in
    if is_huge re orelse is_huge im then
      (angle_of real_atan2 at who re (absolute at im), angle_of real_atan2 at who (absolute at im) re,
       with_sign_of (float_of at who im) (real_add (log_magnitude at re im) (real_log (real_from_int 2))))
    else
      let val (a, b) = root_floats at (sub at (Int 1) re) (negate at im)
          val (c, d) = root_floats at (add at (Int 1) re) im
      in
        (real_atan2 (float_of at who re) (real_sub (real_mul a c) (real_mul b d)),
         real_mul (real_from_int 2) (real_atan2 a c), float_asinh (real_sub (real_mul a d) (real_mul b c)))
      end
  end

(* `on_reals` serves from -1 to 1, but for a fraction so near either end that rounding it would show. *)
fun arc at who on_reals from_parts v =
  let val is_within = is_real v andalso not (less at (Int 1) (absolute at v))
      val is_near_end = case v of Ratio (n, d) => 64 * (d - int_abs n) < d | _ => false
  in
    if is_within andalso not is_near_end then Real (on_reals (float_of at who v))
    else
      let val (x, y) = from_parts (arc_parts at who v) in if is_within then Real x else Complex (Real x, Real y) end
  end

fun arcsine at v = arc at "asin" real_asin (fn parts => let val (x, _, y) = parts in (x, y) end) v

fun arccosine at v = arc at "acos" real_acos (fn parts => let val (_, x, y) = parts in (x, real_neg y) end) v

(* Half the angle of 1 - x^2 - y^2 + 2xi, and a quarter of the logarithm of |z + i|^2 / |z - i|^2. *)
fun complex_arctangent at re im =
  let
    val z = Complex (re, im)
    val side = float_of at "atan" (case re of Int 0 => im | _ => re)
    val height = float_of at "atan" im
    fun signed x y = Complex (Real (with_sign_of side x), Real (with_sign_of height y))
  in
    if not (is_finite at z) then
      signed (if is_infinite at z andalso not (is_nan at re) then float_half float_pi else float_nan)
        (if is_infinite at z orelse is_zero at im then float_zero else float_nan)
    else
      let
        val x = exact at re
        val y = absolute at (exact at im)
        val turn = angle_of real_atan2 at "atan" (absolute at (add at x x)) (sub at (Int 1) (sum_of_squares x y))
        val near = sum_of_squares x (sub at y (Int 1))
        val far = sum_of_squares x (add at y (Int 1))
        val ratio_log = if is_zero at near then float_infinity else float_log at (divide at far near)
      in signed (float_half turn) (float_half (float_half ratio_log)) end
  end

fun arctangent at v =
  case v of
    Complex (re, im) => complex_arctangent at re im
  | _ => Real (real_atan (float_of at "atan" v))

fun arctangent_all at ts =
  case ts of
    [v] => arctangent at v
  | [y, x] => Real (angle_of real_atan2 at "atan" y x)
  | _ => arity_error at "atan" ts
