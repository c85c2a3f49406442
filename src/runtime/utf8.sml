(* Between code points and UTF-8. A byte that begins no well-formed sequence is read as U+FFFD. *)

fun is_scalar code = code >= 0 andalso (code < 55296 orelse (code > 57343 andalso code < 1114112))

fun utf8_width code = if code < 128 then 1 else if code < 2048 then 2 else if code < 65536 then 3 else 4

(* The length of the sequence that a byte claims to begin. *)
fun utf8_claim lead = if lead < 192 then 1 else if lead < 224 then 2 else if lead < 240 then 3 else 4

(* The code point at index i, or ~1, which has a width of 1. *)
fun utf8_get b i limit =
  if bytes_get b i < 128 then bytes_get b i else utf8_sequence b i limit (bytes_get b i)

fun utf8_sequence b i limit lead =
  let
    val width = utf8_claim lead
    fun more code j =
      if j = i + width then (if utf8_width code = width andalso is_scalar code then code else ~1)
      else if j < limit andalso bytes_get b j div 64 = 2 then more (code * 64 + bytes_get b j mod 64) (j + 1)
      else ~1
  in if width = 1 then ~1 else more (lead - 256 + power 2 (8 - width)) (i + 1) end

fun or_replacement code = if code < 0 then 65533 else code

(* Stores a code point at index i, and gives the index after it. *)
fun utf8_set b i code =
  if code < 128 then (bytes_set b i code; i + 1)
  else
    let
      val width = utf8_width code
      fun store j rest =
        if j = i then bytes_set b i (256 - power 2 (8 - width) + rest)
        else (bytes_set b j (128 + rest mod 64); store (j - 1) (rest div 64))
    in (store (i + width - 1) code; i + width) end

fun decode b start stop =
  let
    fun size i n = if i < stop then size (i + utf8_width (utf8_get b i stop)) (n + 1) else n
    val codes = array_make (size start 0) 0
    fun fill i n =
      if i >= stop then codes
      else
        let val code = utf8_get b i stop
        in (array_set codes n (or_replacement code); fill (i + utf8_width code) (n + 1)) end
  in fill start 0 end

fun encode codes start stop =
  let
    fun size i n = if i < stop then size (i + 1) (n + utf8_width (array_get codes i)) else n
    val b = bytes_make (size start 0) 0
    fun fill i n = if i < stop then fill (i + 1) (utf8_set b n (array_get codes i)) else b
  in fill start 0 end

fun utf8_bytes text =
  let val b = bytes_make (text_length text) 0 in (text_to_bytes text 0 (text_length text) b 0; b) end

fun codes_of_text text = decode (utf8_bytes text) 0 (text_length text)

fun whole_text codes =
  let val b = encode codes 0 (array_length codes) in bytes_to_text b 0 (bytes_length b) end

fun char_text code = if code < 128 then text_of_byte code else whole_text (array_make 1 code)
