(* `read`. It works on the bytes of UTF-8: all that has a meaning of its own is ASCII. *)

datatype token = Datum of value | Closer of int | Dot | End

(* The place of the call, the source, the labels met so far, and each pair and vector made since the
   first of them. A label's cell holds Forward (that cell) until its datum is complete. *)
datatype reader = Reader of int * source * (int * value ref) list ref * value list ref

fun read_fault at message irritants = fail_with ReadFault at "read" message irritants

fun bad_text at message text = read_fault at message [text_to_string text]

(* Space and control characters, and any of ( ) " ; [ ] | *)
fun is_delimiter byte =
  case byte of 40 => true | 41 => true | 34 => true | 59 => true | 91 => true | 93 => true | 124 => true | _ => byte <= 32

fun word_end b i limit = if i = limit then i else if is_delimiter (bytes_get b i) then i else word_end b (i + 1) limit

fun take_word source = take_scanned word_end source []

fun space_end b i limit =
  if i = limit then i else case bytes_get b i of 32 => space_end b (i + 1) limit | 10 => space_end b (i + 1) limit | _ => i

(* Skips the spaces and newlines that are in the buffer. *)
fun skip_spaces source =
  case source of Source (_, buffer, position, limit, _, _, _) => position := space_end buffer (!position) (!limit)

fun source_folds source = case source of Source (_, _, _, _, _, folds, _) => folds

fun folded source text = if !(source_folds source) then whole_text (fold_codes (codes_of_text text)) else text

fun hex_code at text =
  let val (code, stop) = parse_digits text 16 0 0
  in
    if stop > 0 andalso stop = text_length text andalso is_scalar code then code
    else bad_text at "not the code of a character:" text
  end

(* Atoms *)

(* As in a string, a byte that is not UTF-8 becomes U+FFFD. *)
fun read_symbol text =
  let fun is_ascii i = i < 0 orelse (text_get text i < 128 andalso is_ascii (i - 1))
  in Datum (intern (if is_ascii (text_length text - 1) then text else whole_text (codes_of_text text))) end

(* After a backslash in a string or between bars. *)
fun read_escape at source =
  let
    val byte = peek_byte source
    fun skip_blanks () = take_until (fn b => b <> 32 andalso b <> 9) source
    fun letter i =
      if i = 7 then bad_text at "unknown escape:" (take_word source)
      else if text_get escape_letters i = byte then (skip source 1; text_of_byte (7 + i))
      else letter (i + 1)
  in
    if has_byte "\"\\|" byte then text_of_byte (next_byte source)
    else if accept source 120 (* x *) orelse accept source 88 then
      let val code = hex_code at (take_word source)
      in if accept source 59 then char_text code else read_fault at "no semicolon after a hex escape" [] end
    else if byte > 32 then letter 0
    else (skip_blanks (); if accept_line_end source then (skip_blanks (); "") else read_fault at "unknown escape" [])
  end

(* After the opening mark of a string or of a symbol between bars. Only in a string is each line ending a newline. *)
fun read_quoted at source mark earlier =
  let fun stops byte = byte = mark orelse byte = 92 orelse (byte = 13 andalso mark = 34)
      val pieces = take_until stops source :: earlier
  in
    if accept source mark then text_concat (reversed pieces)
    else if accept source 92 then read_quoted at source mark (read_escape at source :: pieces)
    else if accept_line_end source then read_quoted at source mark ("\n" :: pieces)
    else read_fault at "the input ends before the closing" [Char mark]
  end

(* After #\ *)
fun read_character at source =
  let
    val first = next_byte source
    val rest = if is_delimiter first then "" else take_word source
    val text = if first < 0 then read_fault at "the input ends in a character" [] else text_of_byte first ^ rest
    val codes = codes_of_text text
    fun named entries =
      case entries of
        (name, code) :: others => if name = folded source text then code else named others
      | [] => if ascii_lower first = 120 then hex_code at rest else bad_text at "unknown character name:" text
  in Char (if array_length codes = 1 then array_get codes 0 else named char_names) end

(* After #| *)
fun skip_comment at source depth =
  if depth = 0 then ()
  else
    let val byte = next_byte source
    in
      if byte < 0 then read_fault at "the input ends in a comment" []
      else if byte = 124 andalso accept source 35 then skip_comment at source (depth - 1)
      else if byte = 35 andalso accept source 124 then skip_comment at source (depth + 1)
      else skip_comment at source depth
    end

fun checked_byte at v = if is_byte v then v else read_fault at "an item of a bytevector is not a byte" []

(* In UTF-16 without a mark, every ASCII character has a zero byte beside it. *)
fun zero_byte at = read_fault at "the input has a zero byte; if it is UTF-16, save it as UTF-8" []

fun is_at_zero source =
  case source of
    Source (_, buffer, position, limit, _, _, _) => !position < !limit andalso bytes_get buffer (!position) = 0

fun read_word at source =
  let val text = take_word source
  in
    if is_at_zero source then zero_byte at
    else if text_length text = 1 andalso text_get text 0 = 46 then Dot
    else case parse_number text 10 of SFalse => read_symbol (folded source text) | number => Datum number
  end

(* Labels *)

fun resolved v = case v of Forward cell => !cell | _ => v

fun resolve_in v =
  case v of
    Pair (a, d) => (a := resolved (!a); d := resolved (!d))
  | Vector items => for_range 0 (array_length items) (fn i => array_set items i (resolved (array_get items i)))
  | _ => ()

fun find_label at n labels =
  case labels of
    [] => read_fault at "unknown datum label:" [Int n]
  | (m, cell) :: rest => if m = n then !cell else find_label at n rest

fun remembered r v = case r of Reader (_, _, labels, made) => (case !labels of [] => v | _ => (made := v :: !made; v))

(* A list from its items, last first, and its tail. *)
fun read_cells r items tail =
  case r of
    Reader (_, _, labels, _) =>
      (case !labels of
         [] => fold (fn d => fn a => cons a d) tail items
       | _ => fold (fn d => fn a => remembered r (Pair (ref a, ref d))) tail items)

(* Data *)

fun unexpected at token =
  case token of
    End => read_fault at "the input ends in a datum" []
  | Closer byte => read_fault at "unexpected" [Char byte]
  | Dot => read_fault at "unexpected" [Char 46]
  | Datum _ => read_fault at "more than one datum after a dot" []

fun read_token r =
  case r of
    Reader (at, source, _, _) =>
      let val byte = (skip_spaces source; peek_byte source)
      in
        if byte < 0 then End
        else if not (is_delimiter byte orelse byte = 35 orelse byte = 39 orelse byte = 44 orelse byte = 96) then
          read_word at source
        else (skip source 1; if byte > 0 andalso byte <= 32 then read_token r else read_special r at source byte)
      end

and read_special r at source byte =
  case byte of
    40 (* parenthesis *) => Datum (read_list r at 41 [])
  | 91 (* bracket *) => Datum (read_list r at 93 [])
  | 34 (* double quote *) => Datum (text_to_string (read_quoted at source byte []))
  | 124 (* | *) => read_symbol (read_quoted at source byte [])
  | 59 (* ; *) => (take_line source; read_token r)
  | 39 (* ' *) => read_abbreviation r at "quote"
  | 96 (* ` *) => read_abbreviation r at "quasiquote"
  | 44 (* , *) => read_abbreviation r at (if accept source 64 then "unquote-splicing" else "unquote")
  | 35 (* # *) => read_hash r at source
  | 0 => zero_byte at
  | _ => Closer byte

and read_datum r at = case read_token r of Datum v => v | token => unexpected at token

and read_abbreviation r at name = let val v = read_datum r at in Datum (read_cells r [v, intern name] Null) end

and read_list r at closer items =
  case read_token r of
    Datum v => read_list r at closer (v :: items)
  | Dot =>
      let val tail = case items of [] => unexpected at Dot | _ => read_datum r at
      in (expect_closer at closer (read_token r); read_cells r items tail) end
  | token => (expect_closer at closer token; read_cells r items Null)

and read_items r at items =
  case read_token r of
    Datum v => read_items r at (v :: items)
  | token => (expect_closer at 41 token; reversed items)

and read_hash r at source =
  if accept source 40 then Datum (remembered r (vector (read_items r at [])))
  else if accept source 92 then Datum (read_character at source)
  else if accept source 124 then (skip_comment at source 1; read_token r)
  else if accept source 59 then (read_datum r at; read_token r)
  else if digit_of_byte (peek_byte source) < 10 then read_label r
  else
    let val word = whole_text (fold_codes (codes_of_text (take_word source)))
    in
      if word = "t" orelse word = "true" then Datum STrue
      else if word = "f" orelse word = "false" then Datum SFalse
      else if word = "!fold-case" orelse word = "!no-fold-case" then
        (source_folds source := (word = "!fold-case"); read_token r)
      else if word = "u8" andalso accept source 40 then
        Datum (bytevector at (mapped (checked_byte at) (read_items r at [])))
      else case parse_number ("#" ^ word) 10 of SFalse => bad_text at "unknown syntax:" ("#" ^ word) | n => Datum n
    end

and read_label r =
  case r of
    Reader (at, source, labels, _) =>
      let val (n, _) = parse_digits (take_until (fn byte => digit_of_byte byte >= 10) source) 10 0 0
          val cell = ref Null
      in
        if accept source 35 then Datum (find_label at n (!labels))
        else if accept source 61 (* = *) then
          (cell := Forward cell;
           labels := (n, cell) :: !labels;
           cell := read_datum r at;
           if (case !cell of Forward other => other = cell | _ => false) then
             read_fault at "a datum label stands for itself:" [Int n]
           else Datum (!cell))
        else read_fault at "no = or # after the datum label" [Int n]
      end

fun expect_closer at closer token =
  if (case token of Closer byte => byte = closer | _ => false) then () else unexpected at token

fun read at ts =
  let val made = ref []
  in
    case read_token (Reader (at, optional_source at "read" ts, ref [], made)) of
      Datum v => (each resolve_in (!made); v)
    | End => Eof
    | token => unexpected at token
  end
