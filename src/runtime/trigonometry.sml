(* The trigonometric functions. Off the real line they follow the formulas of R7RS, section 6.2.6. *)

fun times_i at v = let val (re, im) = parts_of at "" v in rectangular (negate at im) re end

fun over_i at v = negate at (times_i at v)

(* The hyperbolic cosine if `combine` adds, and the sine if it subtracts. *)
fun hyperbolic combine y = real_div (combine (real_exp y) (real_exp (real_neg y))) (real_from_int 2)

(* (f x) cosh y + i (slope x) sinh y, which is f of x + yi for the sine or cosine and its derivative. *)
fun complex_wave at f slope re im =
  let val x = float_of at "" re
      val y = float_of at "" im
  in Complex (Real (real_mul (f x) (hyperbolic real_add y)), Real (real_mul (slope x) (hyperbolic real_sub y))) end

fun sine at v =
  case v of
    Complex (re, im) => complex_wave at real_sin real_cos re im
  | _ => Real (real_sin (float_of at "sin" v))

fun cosine at v =
  case v of
    Complex (re, im) => complex_wave at real_cos (fn x => real_neg (real_sin x)) re im
  | _ => Real (real_cos (float_of at "cos" v))

fun tangent at v =
  case v of
    Complex _ => divide at (sine at v) (cosine at v)
  | _ => Real (real_tan (float_of at "tan" v))

(* Whether the arcsine and arccosine of a number are real. *)
fun is_in_unit_range at who v =
  case v of Complex _ => false | _ => not (real_less float_one (real_abs (float_of at who v)))

(* The sum and the difference are reciprocals, and the larger has lost nothing to cancellation. *)
fun complex_arcsine at z =
  let val root = square_root at (sub at (Int 1) (square at z))
      val sum = add at root (times_i at z)
      val difference = sub at root (times_i at z)
  in
    if less at (magnitude at sum) (magnitude at difference) then times_i at (logarithm at difference)
    else over_i at (logarithm at sum)
  end

fun arcsine at v =
  if is_in_unit_range at "asin" v then Real (real_asin (float_of at "asin" v)) else inexact at (complex_arcsine at v)

fun arccosine at v =
  if is_in_unit_range at "acos" v then Real (real_acos (float_of at "acos" v))
  else sub at (Real (real_div float_pi (real_from_int 2))) (arcsine at v)

fun arctangent at v =
  case v of
    Complex _ =>
      let val iz = times_i at v
          val twice = sub at (logarithm at (add at (Int 1) iz)) (logarithm at (sub at (Int 1) iz))
      in inexact at (over_i at (divide at twice (Int 2))) end
  | _ => Real (real_atan (float_of at "atan" v))

fun arctangent_all at ts =
  case ts of
    [v] => arctangent at v
  | [y, x] => let val rise = float_of at "atan" y in Real (real_atan2 rise (float_of at "atan" x)) end
  | _ => arity_error at "atan" ts
