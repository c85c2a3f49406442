(* A hash that agrees with eqv?. There are no addresses, so it uses only what never changes in an object.

   In a program that reaches it, the expander gives every record a last field with a number of its own:
   its stamp. Procedures, and pairs other than Numbered, have nothing of the kind, so they all have one hash. *)

val record_stamps : int ref = ref 0

fun next_stamp () = (record_stamps := !record_stamps + 1; Int (!record_stamps))

fun identity_number v =
  case v of
    Int n => n
  | Symbol (id, _) => symbol_index id
  | Char code => code
  | Numbered (_, _, n) => n
  | Record (_, fields) => identity_number (array_get fields (array_length fields - 1))
  | Real x => if real_equal x x then real_to_bits x else 0
  | Ratio (n, d) => 1000003 * n + d
  | Complex (x, y) => 1000003 * identity_number x + identity_number y
  | Vector items => array_length items
  | IntVector items => array_length items
  | RealVector items => array_length items
  | String (b, _) => bytes_length b
  | Bytevector bytes => bytes_length bytes
  | _ => other_stamp v

(* Below hash-limit of stdlib/brack/hashing.sld. *)
fun identity_hash v =
  let val n = identity_number v in Int (if 0 <= n andalso n < 1073741789 then n else int_modulo n 1073741789) end

(* -O extends this when it adds constructors. *)
fun other_stamp v = 0
