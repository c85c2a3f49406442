(* Raising errors, error objects, and the report of one that nothing catches.

   A place is line + 10000000 * (index in source_files), or 0 if it is unknown. The functions here that
   never return are polymorphic, so nothing that they call may call them. *)

datatype fault = Fault | FileFault | ReadFault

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
    Error (_, at, "", message, irritants) => fatal (place_text at ^ message) (!irritants)
  | Error (_, at, who, message, irritants) => fatal (place_text at ^ who ^ ": " ^ message) (!irritants)
  | _ => fatal (place_text (!caller) ^ "uncaught exception:") [object]

fun place at = if at = 0 then !caller else at

(* Hands the object to the present handler. *)
fun throw at object = (caller := place at; (!error_hook) object; leave 70)

fun fail_with fault at who message irritants = throw at (Error (fault, place at, who, message, ref irritants))

fun fail at who message irritants = fail_with Fault at who message irritants

fun wrong_type at who expected v = fail at who ("expected " ^ expected ^ ", got") [v]

fun arity_error at who ts = fail at who "wrong number of arguments:" [Int (count ts)]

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
    Symbol (_, who) :: String message :: irritants => fail at who (whole_text message) irritants
  | SFalse :: String message :: irritants => fail at "" (whole_text message) irritants
  | message :: irritants => fail at "" (displayed message) irritants
  | [] => arity_error at "error" ts

fun library_wrong_type at who expected v = wrong_type at (displayed who) (displayed expected) v

fun is_error v = case v of Error _ => true | _ => false

fun is_file_error v = case v of Error (FileFault, _, _, _, _) => true | _ => false

fun is_read_error v = case v of Error (ReadFault, _, _, _, _) => true | _ => false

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

(* An index from low to high, both included. *)
fun index_of at who v low high =
  let val i = int_of at who v
  in if low <= i andalso i <= high then i else fail at who "index out of range:" [v] end

(* The number of items of a new object. *)
fun size_of at who v =
  let val n = int_of at who v
  in if 0 <= n andalso n < 4294967296 then n else fail at who "size out of range:" [v] end

(* The optional start and end of a part of something of this size. *)
fun range_of at who ts size =
  case ts of
    [] => (0, size)
  | [start] => (index_of at who start 0 size, size)
  | start :: stop :: _ => let val i = index_of at who start 0 size in (i, index_of at who stop i size) end

fun check_range at who start stop size =
  let val _ = range_of at (displayed who) [start, stop] (int_of at "" size) in Unspecified end
