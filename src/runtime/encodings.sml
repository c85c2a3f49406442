(* The byte-order mark at the start of textual input, and UTF-16, which is made UTF-8 as it is read. *)

datatype encoding =
    Unseen                   (* nothing has been read, and a mark would count *)
  | Plain                    (* the bytes are taken as they are *)
  | Utf16 of int * string    (* the index of the high byte in each unit, and the bytes not yet decoded *)

fun text_from text start = text_sub text start (text_length text - start)

fun starts_with text prefix =
  text_length text >= text_length prefix andalso text_sub text 0 (text_length prefix) = prefix

(* As (UTF-8, the bytes of a character that is not yet whole). If `is_last`, those become U+FFFD too. *)
fun from_utf16 high text is_last =
  let
    val size = text_length text
    val b = bytes_make (2 * size + 3) 0
    fun unit_at i = 256 * text_get text (i + high) + text_get text (i + 1 - high)
    fun finish i n = (bytes_to_text b 0 n, text_from text i)
    fun stop i n = if is_last andalso i < size then finish size (utf8_set b n 65533) else finish i n
    fun from i n =
      if i + 2 > size then stop i n
      else if is_scalar (unit_at i) then from (i + 2) (utf8_set b n (unit_at i))
      else if i + 4 > size andalso unit_at i < 56320 then stop i n
      else if unit_at i < 56320 andalso unit_at (i + 2) div 1024 = 55 then
        from (i + 4) (utf8_set b n (65536 + unit_at i mod 1024 * 1024 + unit_at (i + 2) mod 1024))
      else from (i + 2) (utf8_set b n 65533)
  in from 0 0 end

(* The next UTF-8 of an input, which is "" only at its end. `fetch` gives its next bytes, and `text` came before. *)
fun decoded encoding fetch text =
  let val more = fetch ()
      val all = text ^ more
      fun after_mark size found =
        (encoding := found; decoded_text encoding fetch (text_from all size) (more = ""))
      fun is_within mark = more <> "" andalso all <> mark andalso starts_with mark all
  in
    case !encoding of
      Unseen =>
        if is_within "\239\187\191" orelse is_within "\255\254\000\000" orelse is_within "\000\000\254\255"
           orelse is_within "\254\255" then decoded encoding fetch all
        else if starts_with all "\255\254\000\000" orelse starts_with all "\000\000\254\255" then
          fail_with FileFault 0 "" "the input is UTF-32; save it as UTF-8, or open it as a binary port" []
        else if starts_with all "\239\187\191" then after_mark 3 Plain
        else if starts_with all "\255\254" then after_mark 2 (Utf16 (1, ""))
        else if starts_with all "\254\255" then after_mark 2 (Utf16 (0, ""))
        else after_mark 0 Plain
    | _ => decoded_text encoding fetch all (more = "")
  end

fun decoded_text encoding fetch text is_last =
  let val whole =
        case !encoding of
          Utf16 (high, before_it) =>
            let val (whole, rest) = from_utf16 high (before_it ^ text) is_last
            in (encoding := Utf16 (high, rest); whole) end
        | _ => text
  in if whole = "" andalso not is_last then decoded encoding fetch "" else whole end
