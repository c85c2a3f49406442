(* Builds large constants from the text that src/lower/packed.rs makes of them.

   A datum is the index of its maker, and then what that maker reads. A program names only the makers that it needs. *)

(* The text, the position in it, the makers, and the parts that were built apart. *)
datatype packed = Packed of string * int ref * (packed -> value) array * value array

(* Digits in base 32, from "0" for the last of a number and from "P" for the others. *)
fun unpack_natural p =
  case p of
    Packed (text, position, _, _) =>
      let fun from n =
            let val digit = text_get text (!position) - 48
            in (position := !position + 1; if digit < 32 then 32 * n + digit else from (32 * n + digit - 32)) end
      in from 0 end

fun unpack_signed p = let val n = unpack_natural p in if n mod 2 = 0 then n div 2 else ~1 - n div 2 end

fun unpack_text p =
  case p of
    Packed (text, position, _, _) =>
      let val size = unpack_natural p in (position := !position + size; text_sub text (!position - size) size) end

(* 0 and its bits; or 1 more than its decimal places, and its digits. *)
fun unpack_float p =
  real_native
    (case unpack_natural p of
       0 => real_from_bits (unpack_natural p)
     | places => real_div (real_from_int (unpack_signed p)) (real_from_int (power 10 (places - 1))))

(* A count and then as many items, which it gives last first. *)
fun unpack_items item p =
  let fun from n items = if n = 0 then items else from (n - 1) (item p :: items) in from (unpack_natural p) [] end

fun unpack_datum p = case p of Packed (_, _, makers, _) => array_get makers (unpack_natural p) p

fun unpack_constant makers parts text = unpack_datum (Packed (text, ref 0, makers, array_from_list parts))

fun unpack_floats text =
  array_from_list (reversed (unpack_items unpack_float (Packed (text, ref 0, array_empty (), array_empty ()))))

(* Fills the array of a constant vector that contains itself. *)
fun copy_elements from to =
  case from of Vector items => for_range 0 (array_length items) (fn i => array_set to i (array_get items i)) | _ => ()

(* The makers *)

fun packed_part p = case p of Packed (_, _, _, parts) => array_get parts (unpack_natural p)

fun packed_null p = Null

fun packed_boolean p = of_bool (unpack_natural p = 1)

fun packed_integer p = Int (unpack_signed p)

fun packed_ratio p = let val n = unpack_signed p in Ratio (n, unpack_natural p) end

fun packed_real p = Real (unpack_float p)

fun packed_complex p = let val re = unpack_datum p in Complex (re, unpack_datum p) end

fun packed_char p = Char (unpack_natural p)

fun packed_string p = text_to_string (unpack_text p)

fun packed_symbol p = intern (unpack_text p)

fun packed_bytevector p = bytevector_of_text (unpack_text p)

fun packed_vector p = vector (reversed (unpack_items unpack_datum p))

(* The items, and then the tail. *)
fun packed_list pair p =
  let val items = unpack_items unpack_datum p in fold (fn d => fn a => pair a d) (unpack_datum p) items end
