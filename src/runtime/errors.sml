(* Raising errors, error objects, and the report of one that nothing catches.

   A place is line + 10000000 * (index in source_files), or 0 if it is unknown. The functions here that
   never return are polymorphic, so nothing that they call may call them. *)

(* A note is a line for the report, which the error object does not show. *)
datatype fault = Fault | FileFault | ReadFault | Noted of string

val source_files : string list = []

(* The place of the latest call of library code, or of the latest raise. *)
val caller : int ref = ref 0

val error_hook : (value -> unit) ref = ref uncaught

fun place_text at =
  let fun file names index =
        case names of
          [] => ""
        | name :: rest => if index = 0 then name ^ ":" ^ int_text (at mod 10000000) ^ ": " else file rest (index - 1)
  in if at = 0 then "" else file source_files (at div 10000000) end

fun uncaught object =
  case object of
    Error (fault, at, who, message, irritants) =>
      report at (if who = "" then message else who ^ ": " ^ message) (!irritants)
        (case fault of Noted note => "\nnote: " ^ note | _ => "")
  | _ => report (!caller) "uncaught exception:" [object] ""

fun report at message irritants note =
  let val place = place_text at in fatal (place ^ message ^ irritants_text 20 irritants ^ note) [] end

(* Each after a space, but no more than `most` of them. *)
fun irritants_text most irritants =
  case irritants of
    [] => ""
  | v :: rest => if most = 0 then " ..." else let val text = abridged v in " " ^ text ^ irritants_text (most - 1) rest end

fun place at = if at = 0 then !caller else at

(* Hands the object to the present handler. *)
fun throw at object = (caller := place at; (!error_hook) object; leave 70)

fun fail_with fault at who message irritants = throw at (Error (fault, place at, who, message, ref irritants))

fun fail at who message irritants = fail_with Fault at who message irritants

fun wrong_type at who expected v = fail at who ("expected " ^ expected ^ ", got") [v]

fun arity_error at who ts = fail at who "wrong number of arguments:" [Int (count ts)]

(* The procedure takes one of `counts` arguments, or if `more`, any number from the last of them up. *)
fun wrong_count at who counts more ts =
  let fun listed ns =
        case ns of
          [] => "no number of arguments"
        | [n] => int_text n ^ (if more then " or more arguments" else if n = 1 then " argument" else " arguments")
        | n :: rest => int_text n ^ " or " ^ listed rest
  in fail_with (Noted (who ^ " takes " ^ listed counts)) at who "wrong number of arguments:" [Int (count ts)] end

fun not_procedure at v = wrong_type at "" "a procedure" v

fun uninitialised at name = fail at name "variable used before it has a value" []

fun checked at name v = case v of Undefined => uninitialised at name | _ => v

(* Handlers, which stdlib/brack/control.sld installs *)

val handler : value ref = ref SFalse

fun get_handler () = !handler

fun set_handler v = (handler := v; Unspecified)

fun on_error procedure =
  (error_hook := (fn object => raise Jump (fn () => apply (fn _ => ()) procedure [object])); Unspecified)

(* Primitives *)

fun raise_value at object = throw at object

(* As well as (error message irritant ...) this takes R6RS's (error who message irritant ...). *)
fun raise_error at ts =
  case ts of
    Symbol (_, who) :: String (b, wide) :: irritants => fail at who (string_text (String (b, wide))) irritants
  | SFalse :: String (b, wide) :: irritants => fail at "" (string_text (String (b, wide))) irritants
  | message :: irritants => fail at "" (displayed message) irritants
  | [] => arity_error at "error" ts

fun library_wrong_type at who expected v = wrong_type at (displayed who) (displayed expected) v

fun is_error v = case v of Error _ => true | _ => false

fun is_file_error v = case v of Error (FileFault, _, _, _, _) => true | _ => false

fun is_read_error v = case v of Error (ReadFault, _, _, _, _) => true | _ => false

fun error_who v = text_to_string (case v of Error (_, _, who, _, _) => who | _ => "")

fun error_message at v =
  case v of
    Error (_, _, _, message, _) => text_to_string message
  | _ => wrong_type at "error-object-message" "an error object" v

fun error_irritants at v =
  case v of
    Error (_, _, _, _, irritants) => alloc_list (!irritants)
  | _ => wrong_type at "error-object-irritants" "an error object" v

(* Checks of arguments *)

fun int_of at who v = case v of Int n => n | _ => wrong_type at who "an exact integer" v

fun bad_index at who v size = fail_with (Noted ("the length is " ^ int_text size)) at who "index out of range:" [v]

(* ML has found an index out of range in a loop that has accesses at these places, and perhaps at `more`. *)
fun lost_index who places more =
  let fun lines ats = case ats of [] => "" | at :: rest => ", " ^ int_text (at mod 10000000) ^ lines rest
      val hint = "`brack-to-cake run` gives the index"
      fun report at note = fail_with (Noted note) at who "index out of range" []
  in
    case places of
      [] => report 0 hint
    | [at] => report at hint
    | at :: rest =>
        report at ("the line is one of " ^ int_text (at mod 10000000) ^ lines rest ^ (if more then " and others; " else "; ")
                   ^ hint ^ " and its place")
  end

fun library_bad_index at who v size = bad_index at (displayed who) v (int_of at "" size)

(* An index from low to high, both included, into something of this size. *)
fun index_of at who v low high size =
  let val i = int_of at who v
  in if low <= i andalso i <= high then i else bad_index at who v size end

(* The index of one item of something of this size. *)
fun item_index at who v size = index_of at who v 0 (size - 1) size

(* The number of items of a new object. *)
fun checked_size at who n =
  if 0 <= n andalso n < 10000 then n
  else if 0 <= n andalso n < 4294967296 then (run_dry (); n)
  else fail at who "size out of range:" [Int n]

fun size_of at who v = checked_size at who (int_of at who v)

(* The optional start and end of a part of something of this size. *)
fun range_of at who ts size =
  case ts of
    [] => (0, size)
  | [start] => (index_of at who start 0 size size, size)
  | start :: stop :: _ => let val i = index_of at who start 0 size size in (i, index_of at who stop i size size) end

fun check_range at who start stop size =
  let val _ = range_of at (displayed who) [start, stop] (int_of at "" size) in Unspecified end
