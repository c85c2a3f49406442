(* Characters. *)

fun is_char v = case v of Char _ => true | _ => false

fun code_of at who v = case v of Char code => code | _ => wrong_type at who "a character" v

fun char_to_integer at v = Int (code_of at "char->integer" v)

fun integer_to_char at v =
  let val code = int_of at "integer->char" v
  in if is_scalar code then Char code else wrong_type at "integer->char" "a Unicode scalar value" v end

(* Order *)

fun compare_chars at who a b = let val x = code_of at who a in x - code_of at who b end

fun char_equal at a b = compare_chars at "char=?" a b = 0
fun char_less at a b = compare_chars at "char<?" a b < 0
fun char_greater at a b = compare_chars at "char>?" a b > 0
fun char_less_equal at a b = compare_chars at "char<=?" a b <= 0
fun char_greater_equal at a b = compare_chars at "char>=?" a b >= 0

fun char_equal_all at ts = chain (char_equal at) ts
fun char_less_all at ts = chain (char_less at) ts
fun char_greater_all at ts = chain (char_greater at) ts
fun char_less_equal_all at ts = chain (char_less_equal at) ts
fun char_greater_equal_all at ts = chain (char_greater_equal at) ts

fun compare_chars_ci at who a b = let val x = fold_code (code_of at who a) in x - fold_code (code_of at who b) end

fun char_ci_equal at a b = compare_chars_ci at "char-ci=?" a b = 0
fun char_ci_less at a b = compare_chars_ci at "char-ci<?" a b < 0
fun char_ci_greater at a b = compare_chars_ci at "char-ci>?" a b > 0
fun char_ci_less_equal at a b = compare_chars_ci at "char-ci<=?" a b <= 0
fun char_ci_greater_equal at a b = compare_chars_ci at "char-ci>=?" a b >= 0

fun char_ci_equal_all at ts = chain (char_ci_equal at) ts
fun char_ci_less_all at ts = chain (char_ci_less at) ts
fun char_ci_greater_all at ts = chain (char_ci_greater at) ts
fun char_ci_less_equal_all at ts = chain (char_ci_less_equal at) ts
fun char_ci_greater_equal_all at ts = chain (char_ci_greater_equal at) ts

(* Classes and case *)

fun is_alphabetic_code code =
  if code >= 128 then in_ranges alphabetic_ranges code else if code >= 97 then code <= 122 else code >= 65 andalso code <= 90

fun is_numeric_code code = if code < 128 then code >= 48 andalso code <= 57 else digit_of_code code >= 0

fun is_whitespace_code code =
  if code <= 32 then code = 32 orelse (code >= 9 andalso code <= 13) else code >= 128 andalso in_ranges whitespace_ranges code

fun is_upper_case_code code = if code < 128 then code >= 65 andalso code <= 90 else in_ranges upper_case_ranges code

fun is_lower_case_code code = if code < 128 then code >= 97 andalso code <= 122 else in_ranges lower_case_ranges code

fun is_alphabetic at v = is_alphabetic_code (code_of at "char-alphabetic?" v)
fun is_numeric at v = is_numeric_code (code_of at "char-numeric?" v)
fun is_whitespace at v = is_whitespace_code (code_of at "char-whitespace?" v)
fun is_upper_case at v = is_upper_case_code (code_of at "char-upper-case?" v)
fun is_lower_case at v = is_lower_case_code (code_of at "char-lower-case?" v)

fun digit_value at v =
  let val digit = digit_of_code (code_of at "digit-value" v) in if digit < 0 then SFalse else Int digit end

fun char_upcase at v = Char (upcase_code (code_of at "char-upcase" v))

fun char_downcase at v = Char (downcase_code (code_of at "char-downcase" v))

fun char_foldcase at v = Char (fold_code (code_of at "char-foldcase" v))
