(* Numbers as text, in both directions. *)

(* Writing *)

(* The digits of n >= 0. *)
fun digits_text radix n =
  let fun digits m after =
        let val more = text_sub "0123456789abcdefghijklmnopqrstuvwxyz" (m mod radix) 1 :: after
        in if m < radix then text_concat more else digits (m div radix) more end
  in if radix = 10 then int_text n else digits n [] end

fun integer_text radix n = (if n < 0 then "-" else "") ^ digits_text radix (int_abs n)

(* For the bits of a finite double above zero, (n, k) where n * radix^k reads back as it and n is as short as
   can be, and then as near. It finds all n that do for a small k, and raises k while any is left. *)
fun shortest_digits radix bits =
  let
    val (m, e) = significand bits
    val start = (if radix = 10 then e * 30103 div 100000 else int_min e 0) - 3
    val (a, b) = scaled 2 (e - 2) 1 1
    val (n, d) = scaled radix (~ start) a b
    (* In quarters of a unit in the last place. A tie goes to an even significand. *)
    val below = 4 * m - (if m = hidden_bit andalso e > ~1074 then 1 else 2)
    fun shorten low high k =
      if (low + radix - 1) div radix <= high div radix then
        shorten ((low + radix - 1) div radix) (high div radix) (k + 1)
      else (int_max low (int_min high (nearest (4 * m * n) (d * power radix (k - start)))), k)
  in shorten ((below * n + d - 1 + m mod 2) div d) (((4 * m + 2) * n - m mod 2) div d) start end

fun zeros n = if n <= 0 then "" else "0" ^ zeros (n - 1)

(* The digits, with a point after so many of them. *)
fun with_point digits point =
  if point <= 0 then "0." ^ zeros (~ point) ^ digits
  else if point >= text_length digits then digits ^ zeros (point - text_length digits) ^ ".0"
  else text_sub digits 0 point ^ "." ^ text_sub digits point (text_length digits - point)

fun float_text radix bits =
  if bits mod sign_bit > infinity_bits then "+nan.0"
  else if bits mod sign_bit = infinity_bits then (if bits < sign_bit then "+inf.0" else "-inf.0")
  else if bits >= sign_bit then "-" ^ float_text radix (bits - sign_bit)
  else if bits = 0 then "0.0"
  else
    let val (n, k) = shortest_digits radix bits
        val digits = digits_text radix n
        val point = text_length digits + k
    in
      if radix <> 10 orelse (point > ~7 andalso point <= 21) then with_point digits point
      else with_point digits 1 ^ (if point > 0 then "e+" else "e") ^ decimal (point - 1)
    end

fun number_text radix v =
  case v of
    Int n => integer_text radix n
  | Real x => float_text radix (real_to_bits x)
  | Ratio (n, d) => integer_text radix n ^ "/" ^ digits_text radix d
  | Complex (re, im) =>
      let val second = case im of Int 1 => "+" | Int ~1 => "-" | _ => number_text radix im
      in
        (case re of Int 0 => "" | _ => number_text radix re)
        ^ (if has_byte "+-" (text_get second 0) then second else "+" ^ second) ^ "i"
      end
  | _ => ""

(* Reading *)

(* The value of a digit or letter, and 99 for any other byte. *)
fun digit_of_byte byte =
  if byte >= 48 andalso byte <= 57 then byte - 48
  else if ascii_lower byte >= 97 andalso ascii_lower byte <= 122 then ascii_lower byte - 87
  else 99

fun lower_byte text i = if i < text_length text then ascii_lower (text_get text i) else 0

(* Appends to n the digits from start to stop; many are taken in halves, which saves work on big integers. *)
fun append_digits text radix start stop n =
  if start = stop then n
  else if stop - start > 40 then
    let val middle = (start + stop) div 2
        val front = append_digits text radix start middle n
    in front * power radix (stop - middle) + append_digits text radix middle stop 0 end
  else append_digits text radix (start + 1) stop (n * radix + digit_of_byte (text_get text start))

(* Appends to n the digits from index i on, and gives also the index after them. *)
fun parse_digits text radix i n =
  let fun scan j = if digit_of_byte (lower_byte text j) < radix then scan (j + 1) else j
      val stop = scan i
  in (append_digits text radix i stop n, stop) end

(* 1 or ~1 for a sign at index i, and 0 for none. *)
fun sign_at text i = case lower_byte text i of 43 => 1 | 45 => ~1 | _ => 0

(* An exact number with a larger exponent is not read: it would take too long to make. *)
val exponent_limit : int = 100000

(* An unsigned real at index i, or #f, and the index after it. `exactness` is "e", "i" or "". *)
fun parse_unsigned text radix exactness i =
  let
    fun number inexact n d =
      if exactness = "i" orelse (inexact andalso exactness = "") then Real (float_of_ratio n d) else make_ratio n d
    val (whole, point) = parse_digits text radix i 0
    val has_point = lower_byte text point = 46
    val (n, stop) = if has_point then parse_digits text radix (point + 1) whole else (whole, point)
    val places = if has_point then stop - point - 1 else 0
    fun decimal_number exponent =
      if exactness = "e" andalso int_abs exponent > exponent_limit then SFalse
      else
        let val reach = if exactness = "e" then exponent_limit else stop + 400
            val (a, b) = scaled radix (int_max (~ reach) (int_min reach exponent) - places) n 1
        in number true a b end
  in
    if point = i andalso places = 0 then (SFalse, i)
    else if lower_byte text stop = 47 (* / *) andalso not has_point then
      let val (d, next) = parse_digits text radix (stop + 1) 0 in (if d = 0 then SFalse else number false n d, next) end
    else if radix = 10 andalso has_byte "esfdl" (lower_byte text stop) then
      let val sign = sign_at text (stop + 1)
          val start = stop + 1 + int_abs sign
          val (exponent, next) = parse_digits text 10 start 0
      in (if next = start then SFalse else decimal_number (if sign < 0 then ~ exponent else exponent), next) end
    else (if has_point then decimal_number 0 else number false n 1, stop)
  end

(* The same with an optional sign. Before a final i, a sign alone is a 1. *)
fun parse_real text radix exactness i =
  let
    val sign = sign_at text i
    fun spells word = all_range 0 5 (fn j => lower_byte text (i + 1 + j) = text_get word j)
    fun special bits = (if exactness = "e" then SFalse else Real (real_from_bits bits), i + 6)
    val (v, next) =
      if sign = 0 then parse_unsigned text radix exactness i
      else if spells "inf.0" then special infinity_bits
      else if spells "nan.0" then special nan_bits
      else if radix < 19 andalso is_final_i text (i + 1) then
        let val (one, _) = parse_unsigned "1" 10 exactness 0 in (one, i + 1) end
      else parse_unsigned text radix exactness (i + 1)
  in (if sign < 0 andalso is_true v then negate 0 v else v, next) end

fun is_final_i text i = i + 1 = text_length text andalso lower_byte text i = 105

fun parse_complex text radix exactness i =
  let val (first, next) = parse_real text radix exactness i
  in
    if is_false first orelse next = text_length text then first
    else if is_final_i text next andalso sign_at text i <> 0 then
      rectangular (if exactness = "i" then Real (real_from_int 0) else Int 0) first
    else
      let val is_polar = lower_byte text next = 64 (* @ *)
          val (second, stop) = parse_real text radix exactness (if is_polar then next + 1 else next)
      in
        if is_false second then SFalse
        else if is_polar andalso stop = text_length text then polar first second
        else if sign_at text next <> 0 andalso is_final_i text stop then rectangular first second
        else SFalse
      end
  end

(* The number that the text is, or #f. *)
fun parse_number text default_radix =
  let fun prefixed i radix exactness =
        if lower_byte text i <> 35 (* # *) then
          parse_complex text (if radix = 0 then default_radix else radix) exactness i
        else
          case (text_of_byte (lower_byte text (i + 1)), radix, exactness) of
            ("b", 0, _) => prefixed (i + 2) 2 exactness
          | ("o", 0, _) => prefixed (i + 2) 8 exactness
          | ("d", 0, _) => prefixed (i + 2) 10 exactness
          | ("x", 0, _) => prefixed (i + 2) 16 exactness
          | ("e", _, "") => prefixed (i + 2) radix "e"
          | ("i", _, "") => prefixed (i + 2) radix "i"
          | _ => SFalse
      (* Most are a few decimal digits. *)
      fun plain i n =
        if i = text_length text andalso i > 0 then Int n
        else
          let val byte = lower_byte text i
          in
            if byte >= 48 andalso byte <= 57 andalso i < 18 then plain (i + 1) (10 * n + byte - 48)
            else if i = 0 andalso byte > 57 then SFalse
            else prefixed 0 0 ""
          end
  in if default_radix = 10 then plain 0 0 else prefixed 0 0 "" end

(* Primitives *)

fun radix_of at who ts =
  case ts of
    [] => 10
  | v :: _ =>
      let val radix = int_of at who v
      in if radix >= 2 andalso radix <= 36 then radix else wrong_type at who "a radix from 2 to 36" v end

fun digit_count n limit count = if n < limit then count else digit_count n (10 * limit) (count + 1)

(* Puts the digits of n at index i and before it. *)
fun put_digits b i n =
  let val rest = n div 10
  in (bytes_set b i (n - 10 * rest + 48); if rest = 0 then b else put_digits b (i - 1) rest) end

fun decimal_string at v =
  let val n = case v of Int n => n | _ => ~1
  in
    if n < 0 orelse n >= 10000000000000000 then number_to_string at [v]
    else let val size = digit_count n 10 1 in ascii_string (put_digits (bytes_make size 0) (size - 1) n) end
  end

fun number_to_string at ts =
  case ts of
    v :: radix =>
      if is_number v then text_to_string (number_text (radix_of at "number->string" radix) v)
      else wrong_type at "number->string" "a number" v
  | [] => arity_error at "number->string" ts

fun string_to_number at ts =
  case ts of
    v :: radix =>
      let val text = utf8_of at "string->number" v in parse_number text (radix_of at "string->number" radix) end
  | [] => arity_error at "string->number" ts
