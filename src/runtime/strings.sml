(* Strings: mutable arrays of code points. *)

fun is_string v = case v of String _ => true | _ => false

fun codes_of at who v = case v of String codes => codes | _ => wrong_type at who "a string" v

fun utf8_of at who v = whole_text (codes_of at who v)

fun string_of_chars at ts = String (array_from_list (mapped (code_of at "string") ts))

fun make_string at ts =
  case ts of
    size :: fill =>
      let val n = size_of at "make-string" size
      in String (array_make n (case fill of [] => 32 | c :: _ => code_of at "make-string" c)) end
  | [] => arity_error at "make-string" ts

fun string_length at v = Int (array_length (codes_of at "string-length" v))

fun string_ref at v index =
  let val codes = codes_of at "string-ref" v
  in Char (array_get codes (item_index at "string-ref" index (array_length codes))) end

fun string_set at v index c =
  let val codes = codes_of at "string-set!" v
      val i = item_index at "string-set!" index (array_length codes)
  in (array_set codes i (code_of at "string-set!" c); Unspecified) end

(* Copying *)

(* Copies from start to stop, front first. *)
fun copy_codes from start stop to i =
  if start < stop then (array_set to i (array_get from start); copy_codes from (start + 1) stop to (i + 1)) else ()

(* A string and optionally a range of it, as (its code points, start, end). *)
fun string_range at who ts =
  case ts of
    v :: range =>
      let val codes = codes_of at who v
          val (start, stop) = range_of at who range (array_length codes)
      in (codes, start, stop) end
  | [] => arity_error at who ts

fun string_part at who ts =
  let val (codes, start, stop) = string_range at who ts
      val part = array_make (stop - start) 0
  in (copy_codes codes start stop part 0; part) end

fun substring at v start stop = String (string_part at "substring" [v, start, stop])

fun string_copy at ts = String (string_part at "string-copy" ts)

fun string_append at ts =
  let
    val parts = mapped (codes_of at "string-append") ts
    val whole = array_make (fold (fn n => fn part => n + array_length part) 0 parts) 0
    val _ = fold (fn i => fn part => (copy_codes part 0 (array_length part) whole i; i + array_length part)) 0 parts
  in String whole end

(* It takes the part out first, as the two may overlap. *)
fun string_copy_into at ts =
  case ts of
    target :: index :: from =>
      let val to = codes_of at "string-copy!" target
          val part = string_part at "string-copy!" from
          val i = index_of at "string-copy!" index 0 (array_length to - array_length part) (array_length to)
      in (copy_codes part 0 (array_length part) to i; Unspecified) end
  | _ => arity_error at "string-copy!" ts

fun string_fill at ts =
  case ts of
    v :: c :: range =>
      let val (codes, start, stop) = string_range at "string-fill!" (v :: range)
          val code = code_of at "string-fill!" c
      in (for_range start stop (fn i => array_set codes i code); Unspecified) end
  | _ => arity_error at "string-fill!" ts

(* Order *)

fun compare_codes x y =
  let
    val size = int_min (array_length x) (array_length y)
    fun from i =
      if i = size then array_length x - array_length y
      else if array_get x i = array_get y i then from (i + 1)
      else array_get x i - array_get y i
  in from 0 end

fun compare_strings at who a b = let val x = codes_of at who a in compare_codes x (codes_of at who b) end

fun string_equal at a b = compare_strings at "string=?" a b = 0
fun string_less at a b = compare_strings at "string<?" a b < 0
fun string_greater at a b = compare_strings at "string>?" a b > 0
fun string_less_equal at a b = compare_strings at "string<=?" a b <= 0
fun string_greater_equal at a b = compare_strings at "string>=?" a b >= 0

fun string_equal_all at ts = chain (string_equal at) ts
fun string_less_all at ts = chain (string_less at) ts
fun string_greater_all at ts = chain (string_greater at) ts
fun string_less_equal_all at ts = chain (string_less_equal at) ts
fun string_greater_equal_all at ts = chain (string_greater_equal at) ts

fun compare_strings_ci at who a b =
  let val x = fold_codes (codes_of at who a) in compare_codes x (fold_codes (codes_of at who b)) end

fun string_ci_equal at a b = compare_strings_ci at "string-ci=?" a b = 0
fun string_ci_less at a b = compare_strings_ci at "string-ci<?" a b < 0
fun string_ci_greater at a b = compare_strings_ci at "string-ci>?" a b > 0
fun string_ci_less_equal at a b = compare_strings_ci at "string-ci<=?" a b <= 0
fun string_ci_greater_equal at a b = compare_strings_ci at "string-ci>=?" a b >= 0

fun string_ci_equal_all at ts = chain (string_ci_equal at) ts
fun string_ci_less_all at ts = chain (string_ci_less at) ts
fun string_ci_greater_all at ts = chain (string_ci_greater at) ts
fun string_ci_less_equal_all at ts = chain (string_ci_less_equal at) ts
fun string_ci_greater_equal_all at ts = chain (string_ci_greater_equal at) ts

(* Case *)

fun string_upcase at v = String (upcase_codes (codes_of at "string-upcase" v))

fun string_downcase at v = String (downcase_codes (codes_of at "string-downcase" v))

fun string_foldcase at v = String (fold_codes (codes_of at "string-foldcase" v))
