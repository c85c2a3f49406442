(* Strings.

   String (b, wide) has a byte in b for each character. A byte below 128 is the character's code. Otherwise it is 128,
   and the code is at the same index of the array in `wide`, which is empty until the string first holds such a character. *)

val no_codes : int array = array_empty ()

fun is_ascii wide = array_length (!wide) = 0

fun widen b wide = if is_ascii wide then wide := array_make (bytes_length b) 0 else ()

fun code_at b wide i = let val byte = bytes_get b i in if byte < 128 then byte else array_get (!wide) i end

fun set_code b wide i code =
  if code < 128 then bytes_set b i code else (widen b wide; bytes_set b i 128; array_set (!wide) i code)

fun ascii_string b = String (b, ref no_codes)

fun is_string v = case v of String _ => true | _ => false

fun string_size at who v = case v of String (b, _) => bytes_length b | _ => wrong_type at who "a string" v

(* These take what is known to be a string. *)

fun char_at s i = case s of String (b, wide) => code_at b wide i | _ => 0

fun fill_chars s start stop code =
  case s of String (b, wide) => for_range start stop (fn i => set_code b wide i code) | _ => ()

(* Conversions *)

fun codes_between s start stop =
  let val codes = array_make (stop - start) 0
  in (for_range start stop (fn i => array_set codes (i - start) (char_at s i)); codes) end

fun codes_of at who v = codes_between v 0 (string_size at who v)

fun string_of_codes codes =
  let val b = bytes_make (array_length codes) 0
      val wide = ref no_codes
  in (for_range 0 (array_length codes) (fn i => set_code b wide i (array_get codes i)); String (b, wide)) end

fun are_ascii b i stop = i >= stop orelse (bytes_get b i < 128 andalso are_ascii b (i + 1) stop)

(* The string may keep the bytes. *)
fun string_of_utf8 b =
  if are_ascii b 0 (bytes_length b) then ascii_string b else string_of_codes (decode b 0 (bytes_length b))

fun text_to_string text = string_of_utf8 (utf8_bytes text)

fun text_between s start stop =
  case s of
    String (b, wide) =>
      if is_ascii wide then bytes_to_text b start (stop - start) else whole_text (codes_between s start stop)
  | _ => ""

fun string_text s = case s of String (b, _) => text_between s 0 (bytes_length b) | _ => ""

fun utf8_of at who v = text_between v 0 (string_size at who v)

(* Primitives *)

fun store_chars at ts b wide i =
  case ts of
    [] => String (b, wide)
  | t :: rest => (set_code b wide i (code_of at "string" t); store_chars at rest b wide (i + 1))

fun string_of_chars at ts = store_chars at ts (bytes_make (count ts) 0) (ref no_codes) 0

fun string_of_char at c =
  let val code = code_of at "string" c
  in if code < 128 then ascii_string (bytes_make 1 code) else string_of_codes (array_make 1 code) end

fun make_string at ts =
  case ts of
    size :: fill =>
      let val n = size_of at "make-string" size
          val code = case fill of [] => 32 | c :: _ => code_of at "make-string" c
      in
        if code < 128 then ascii_string (bytes_make n code) else String (bytes_make n 128, ref (array_make n code))
      end
  | [] => arity_error at "make-string" ts

fun string_length at v = Int (string_size at "string-length" v)

fun string_ref at v index = Char (char_at v (item_index at "string-ref" index (string_size at "string-ref" v)))

fun string_set at v index c =
  let val i = item_index at "string-set!" index (string_size at "string-set!" v)
      val code = code_of at "string-set!" c
  in ((case v of String (b, wide) => set_code b wide i code | _ => ()); Unspecified) end

(* Copying *)

fun copy_codes from start stop to i =
  if start < stop then (array_set to i (array_get from start); copy_codes from (start + 1) stop to (i + 1)) else ()

(* From the parts of one string into those of another. *)
fun copy_parts own codes start stop b wide i =
  (bytes_copy own start (stop - start) b i;
   if is_ascii codes then () else (widen b wide; copy_codes (!codes) start stop (!wide) i))

fun copy_chars from start stop b wide i =
  case from of String (own, codes) => copy_parts own codes start stop b wide i | _ => ()

fun string_between s start stop =
  let val b = bytes_make (stop - start) 0
      val wide = ref no_codes
  in (copy_chars s start stop b wide 0; String (b, wide)) end

(* A string and optionally a range of it, as (the string, start, end). *)
fun string_range at who ts =
  case ts of
    v :: range => let val (start, stop) = range_of at who range (string_size at who v) in (v, start, stop) end
  | [] => arity_error at who ts

fun string_part at who ts = let val (s, start, stop) = string_range at who ts in string_between s start stop end

fun substring at v start stop =
  let val i = case start of Int i => i | _ => ~1
      val j = case stop of Int j => j | _ => ~1
  in
    case v of
      String (b, wide) =>
        if 0 <= i andalso i <= j andalso j <= bytes_length b andalso is_ascii wide then ascii_string (slice b i j)
        else string_part at "substring" [v, start, stop]
    | _ => string_part at "substring" [v, start, stop]
  end

fun string_copy at ts = string_part at "string-copy" ts

fun total_size at ts sum = case ts of [] => sum | t :: rest => total_size at rest (sum + string_size at "string-append" t)

fun append_chars ts b wide i =
  case ts of
    String (own, codes) :: rest =>
      let val size = bytes_length own
      in (copy_parts own codes 0 size b wide i; append_chars rest b wide (i + size)) end
  | _ => String (b, wide)

fun string_append at ts = append_chars ts (bytes_make (total_size at ts 0) 0) (ref no_codes) 0

fun append_two at front back =
  let val middle = string_size at "string-append" front
      val size = string_size at "string-append" back
      val b = bytes_make (middle + size) 0
      val wide = ref no_codes
  in (copy_chars front 0 middle b wide 0; copy_chars back 0 size b wide middle; String (b, wide)) end

(* It takes the part out first, as the two may overlap. *)
fun string_copy_into at ts =
  case ts of
    target :: index :: from =>
      let val room = string_size at "string-copy!" target
          val part = string_part at "string-copy!" from
          val size = string_size 0 "" part
          val i = index_of at "string-copy!" index 0 (room - size) room
      in ((case target of String (b, wide) => copy_chars part 0 size b wide i | _ => ()); Unspecified) end
  | _ => arity_error at "string-copy!" ts

fun string_fill at ts =
  case ts of
    v :: c :: range =>
      let val (_, start, stop) = string_range at "string-fill!" (v :: range)
      in (fill_chars v start stop (code_of at "string-fill!" c); Unspecified) end
  | _ => arity_error at "string-fill!" ts

(* Order *)

(* Two strings are alike before index i, and the shorter has this size. *)
fun compare_from x x_wide y y_wide i size =
  if i = size then bytes_length x - bytes_length y
  else
    let val byte = bytes_get x i
    in
      if byte = bytes_get y i andalso (byte <> 128 orelse array_get (!x_wide) i = array_get (!y_wide) i) then
        compare_from x x_wide y y_wide (i + 1) size
      else code_at x x_wide i - code_at y y_wide i
    end

fun compare_strings at who a b =
  case a of
    String (x, x_wide) =>
      (case b of
         String (y, y_wide) => compare_from x x_wide y y_wide 0 (int_min (bytes_length x) (bytes_length y))
       | _ => wrong_type at who "a string" b)
  | _ => wrong_type at who "a string" a

(* Whether two sequences have the same bytes before index i. *)
fun same_bytes x y i = i = 0 orelse (let val j = i - 1 in bytes_get x j = bytes_get y j andalso same_bytes x y j end)

fun same_chars x x_wide y y_wide =
  let val size = bytes_length x
  in
    size = bytes_length y andalso same_bytes x y size
    andalso (is_ascii x_wide orelse compare_from x x_wide y y_wide 0 size = 0)
  end

fun string_equal at a b =
  case a of
    String (x, x_wide) =>
      (case b of String (y, y_wide) => same_chars x x_wide y y_wide | _ => wrong_type at "string=?" "a string" b)
  | _ => wrong_type at "string=?" "a string" a

fun string_less at a b = compare_strings at "string<?" a b < 0
fun string_greater at a b = compare_strings at "string>?" a b > 0
fun string_less_equal at a b = compare_strings at "string<=?" a b <= 0
fun string_greater_equal at a b = compare_strings at "string>=?" a b >= 0

fun string_equal_all at ts = chain (string_equal at) ts
fun string_less_all at ts = chain (string_less at) ts
fun string_greater_all at ts = chain (string_greater at) ts
fun string_less_equal_all at ts = chain (string_less_equal at) ts
fun string_greater_equal_all at ts = chain (string_greater_equal at) ts

fun folded_string at who v = string_of_codes (fold_codes (codes_of at who v))

(* Two strings of ASCII are alike, but for case, before index i. *)
fun compare_ascii_ci x y i =
  if i = bytes_length x orelse i = bytes_length y then bytes_length x - bytes_length y
  else
    let val difference = ascii_lower (bytes_get x i) - ascii_lower (bytes_get y i)
    in if difference = 0 then compare_ascii_ci x y (i + 1) else difference end

fun compare_folded at who a b =
  let val x = folded_string at who a in compare_strings at who x (folded_string at who b) end

fun compare_strings_ci at who a b =
  case a of
    String (x, x_wide) =>
      (case b of
         String (y, y_wide) =>
           if is_ascii x_wide andalso is_ascii y_wide then compare_ascii_ci x y 0 else compare_folded at who a b
       | _ => wrong_type at who "a string" b)
  | _ => wrong_type at who "a string" a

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

(* Adds `shift` to each byte up to index i that is one of the 26 from `first` on. *)
fun shift_letters first shift b i =
  if i < 0 then b
  else
    let val byte = bytes_get b i
    in
      (if first <= byte andalso byte < first + 26 then bytes_set b i (byte + shift) else ();
       shift_letters first shift b (i - 1))
    end

(* By shift_letters if the string is ASCII, and otherwise by `full`, which takes all of its codes. *)
fun recased at who first shift full v =
  let val size = string_size at who v
  in
    case v of
      String (b, wide) =>
        if is_ascii wide then ascii_string (shift_letters first shift (slice b 0 size) (size - 1))
        else string_of_codes (full (codes_between v 0 size))
    | _ => v
  end

fun string_upcase at v = recased at "string-upcase" 97 ~32 upcase_codes v

fun string_downcase at v = recased at "string-downcase" 65 32 downcase_codes v

fun string_foldcase at v = recased at "string-foldcase" 65 32 fold_codes v
