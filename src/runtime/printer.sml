(* The written form of every value. Nothing here fails: `put` takes the text piece by piece. *)

(* Report is as Write, with the names of procedures, for a text that is cut short. *)
datatype style = Display | Write | WriteSimple | WriteShared | Report

fun print_value put style v =
  case v of
    Pair _ => print_graph put style v
  | Link _ => print_graph put style v
  | Numbered _ => print_graph put style v
  | Cons _ => print_graph put style v
  | Vector _ => print_graph put style v
  | IntVector _ => print_graph put style v
  | RealVector _ => print_graph put style v
  | Error (_, _, _, message, irritants) => (print_message put ("#<error " ^ message) (!irritants); put ">")
  | _ => put (atom_text style v)

and print_message put message irritants =
  (put message; each (fn v => (put " "; print_value put Write v)) irritants)

fun displayed v =
  let val pieces = ref []
  in (print_value (fn text => pieces := text :: !pieces) Display v; text_concat (reversed (!pieces))) end

exception Enough

(* The written form, cut short if it is long, for the report of an error. *)
fun abridged v =
  let val pieces = ref []
      val room = ref 500
      (* Not in the middle of a character. *)
      fun boundary text i = if i > 0 andalso text_get text i div 64 = 2 then boundary text (i - 1) else i
      fun put text =
        if text_length text <= !room then (room := !room - text_length text; pieces := text :: !pieces)
        else (pieces := "..." :: text_sub text 0 (boundary text (!room)) :: !pieces; raise Enough)
  in ((print_value put Report v handle Enough => ()); text_concat (reversed (!pieces))) end

fun procedure_text style f =
  case (style, name_of "" f) of
    (Report, name) => if name = "" then "#<procedure>" else "#<procedure " ^ name ^ ">"
  | _ => "#<procedure>"

fun atom_text style v =
  case v of
    Int n => decimal n
  | Symbol (_, name) => if is_display style orelse is_plain_name name then name else quoted "|" name
  | String _ => if is_display style then string_text v else quoted "\"" (string_text v)
  | Char code => if is_display style then char_text code else "#\\" ^ char_name code
  | Null => "()"
  | STrue => "#t"
  | SFalse => "#f"
  | Real _ => number_text 10 v
  | Ratio _ => number_text 10 v
  | Complex _ => number_text 10 v
  | Bytevector b => bytevector_text b
  | Record (RecordType name, _) => "#<record " ^ !name ^ ">"
  | RecordType name => "#<record-type " ^ !name ^ ">"
  | Error (_, _, _, message, _) => "#<error " ^ message ^ ">"
  | InPort _ => "#<input-port>"
  | OutPort _ => "#<output-port>"
  | Values _ => "#<values>"
  | Eof => "#<eof>"
  | Unspecified => "#<unspecified>"
  | _ => if is_procedure v then procedure_text style v else other_text v

fun is_display style = case style of Display => true | _ => false

fun decimal n = if n < 0 then "-" ^ int_text (~ n) else int_text n

fun bytevector_text b =
  let fun items i after =
        if i < 0 then after
        else items (i - 1) ((if i = 0 then "" else " ") :: int_text (bytes_get b i) :: after)
  in text_concat ("#u8(" :: items (bytes_length b - 1) [")"]) end

(* Characters, strings and symbols *)

val char_names : (string * int) list =
  [("null", 0), ("alarm", 7), ("backspace", 8), ("tab", 9), ("newline", 10), ("return", 13), ("escape", 27),
   ("space", 32), ("delete", 127)]

fun char_name code =
  fold (fn found => fn entry => case entry of (name, c) => if c = code then name else found)
    (if code < 32 orelse (code >= 128 andalso code <= 160) then "x" ^ digits_text 16 code else char_text code)
    char_names

(* The letter of the escape for each code from 7 to 13, or a space. *)
val escape_letters : string = "abtn  r"

fun quoted mark text =
  let
    fun escape byte =
      if byte = 92 orelse byte = text_get mark 0 then "\\" ^ text_of_byte byte
      else if byte >= 32 andalso byte <> 127 then text_of_byte byte
      else if byte >= 7 andalso byte <= 13 andalso text_get escape_letters (byte - 7) <> 32 then
        "\\" ^ text_sub escape_letters (byte - 7) 1
      else "\\x" ^ digits_text 16 byte ^ ";"
    fun pieces i after = if i < 0 then after else pieces (i - 1) (escape (text_get text i) :: after)
  in text_concat (mark :: pieces (text_length text - 1) [mark]) end

(* Whether a symbol reads back without bars: it has no special character and cannot begin a number. *)
fun is_plain_name name =
  let
    val size = text_length name
    fun byte i = if i < size then ascii_lower (text_get name i) else 0
    fun spells word = all_range 0 4 (fn i => byte (i + 1) = text_get word i)
    val sign = if has_byte "+-" (byte 0) then 1 else 0
    val first = byte (if byte sign = 46 then sign + 1 else sign)
    fun is_plain c =
      (c >= 97 andalso c <= 122) orelse (c > 32 andalso c <> 127 andalso not (has_byte "\"'(),;[\\]`{|}" c))
  in
    size > 0 andalso name <> "." andalso byte 0 <> 35 (* # *)
    andalso (first < 48 orelse first > 57)
    andalso (sign = 0 orelse not ((size = 2 andalso byte 1 = 105 (* i *)) orelse spells "inf." orelse spells "nan."))
    andalso all_range 0 size (fn i => is_plain (byte i))
  end

(* Pairs and vectors *)

(* The states of a label before it has a number. *)
val unlabelled : int = ~1

val wanted : int = ~2

(* The mark of a pair or a vector, or else what its slot holds. One that has no slot may have a mark in `beside`. *)
fun mark_of beside v =
  case beside of
    [] => slot v
  | (object, mark) :: others => if eqv object v then mark else mark_of others v

(* Marks each object under root as Seen (what the mark hides, whether the walk is inside it, its label).
   It wants a label on each that closes a cycle or, if `shared`, that is met twice. It gives up after `most`
   steps, if that is not negative; only then can it afford to keep marks beside the objects that have no slot. *)
fun find_labels trail beside shared most root =
  let
    val left = ref most
    fun visit v = let val inside = ref true in (walk inside v; inside := false) end
    and walk inside v =
      case mark_of (!beside) v of
        Seen (_, still_inside, label) => if shared orelse !still_inside then label := wanted else ()
      | hidden =>
          if !left = 0 then () else
          (left := !left - 1;
           if has_slot v then cover trail v (Seen (hidden, inside, ref unlabelled))
           else if most >= 0 andalso (is_pair v orelse is_vector v) then
             beside := (v, Seen (Null, inside, ref unlabelled)) :: !beside
           else ();
           if is_pair v then (visit (pair_car v); walk inside (pair_cdr v))
           else for_range 0 (vector_size v) (fn i => visit (vector_item v i)))
  in visit root end

fun print_graph put style root =
  let
    val trail = ref []
    val beside = ref []
    val labels = ref 0
    fun has_label v = case mark_of (!beside) v of Seen (_, _, label) => !label <> unlabelled | _ => false
    fun datum v =
      case mark_of (!beside) v of
        Seen (_, _, label) =>
          if !label = unlabelled then contents v
          else if !label = wanted then
            (label := !labels; labels := !labels + 1; put ("#" ^ int_text (!label) ^ "="); contents v)
          else put ("#" ^ int_text (!label) ^ "#")
      | _ => contents v
    and contents v =
      if is_pair v then (put "("; datum (pair_car v); tail (pair_cdr v))
      else if is_vector v then
        (put "#("; for_range 0 (vector_size v) (fn i => (if i > 0 then put " " else (); datum (vector_item v i))); put ")")
      else put (atom_text style v)
    and tail v =
      if is_null v then put ")"
      else if is_pair v andalso not (has_label v) then (put " "; datum (pair_car v); tail (pair_cdr v))
      else (put " . "; datum v; put ")")
  in
    ((case style of
        WriteSimple => ()
      | WriteShared => find_labels trail beside true ~1 root
      | Report => find_labels trail beside false 2000 root
      | _ => find_labels trail beside false ~1 root);
     (datum root handle Enough => (uncover trail; raise Enough));
     uncover trail)
  end
