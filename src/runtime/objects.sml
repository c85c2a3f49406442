(* Booleans, vectors, records and multiple values. *)

fun is_boolean v = case v of STrue => true | SFalse => true | _ => false

fun bool_of at v = case v of STrue => true | SFalse => false | _ => wrong_type at "boolean=?" "a boolean" v

fun boolean_equal at a b = let val x = bool_of at a in x = bool_of at b end

fun boolean_equal_all at ts = chain (boolean_equal at) ts

(* Vectors *)

fun is_vector v = case v of Vector _ => true | IntVector _ => true | RealVector _ => true | _ => false

fun vector ts = Vector (array_from_list ts)

fun make_filled_vector at size fill = Vector (array_make (size_of at "make-vector" size) fill)

fun make_vector at ts =
  case ts of
    [size] => make_filled_vector at size (Int 0)
  | [size, fill] => make_filled_vector at size fill
  | _ => arity_error at "make-vector" ts

(* The number of items of a vector of any kind; ~1 for what is no vector. *)
fun vector_size v =
  case v of
    Vector items => array_length items
  | IntVector items => array_length items
  | RealVector items => array_length items
  | _ => ~1

fun vector_length at v = if is_vector v then Int (vector_size v) else wrong_type at "vector-length" "a vector" v

fun vector_index at who v index =
  if is_vector v then item_index at who index (vector_size v) else wrong_type at who "a vector" v

fun vector_ref at v index =
  case v of
    Vector items => array_get items (item_index at "vector-ref" index (array_length items))
  | _ => vector_item v (vector_index at "vector-ref" v index)

(* -O sets an unboxed item inline, and comes here with such a vector only to report an error. *)
fun vector_set at v index x =
  case v of
    Vector items => (array_set items (item_index at "vector-set!" index (array_length items)) x; Unspecified)
  | _ => impossible (vector_index at "vector-set!" v index)

(* Records *)

fun record_type name = RecordType (ref (case name of Symbol (_, text) => text | _ => ""))

(* A record without fields gets one all the same, as empty arrays have no identity. *)
fun record ts =
  case ts of
    [kind] => Record (kind, array_make 1 Null)
  | kind :: fields => Record (kind, array_from_list fields)
  | [] => Unspecified

fun same_record_type a b =
  case a of RecordType x => (case b of RecordType y => x = y | _ => false) | _ => false

fun is_record v kind = case v of Record (own, _) => same_record_type own kind | _ => false

fun not_record at v kind who =
  wrong_type at (displayed who) ("a record of type " ^ (case kind of RecordType name => !name | _ => "")) v

fun fields_of at v kind who =
  case v of
    Record (own, fields) => if same_record_type own kind then fields else not_record at v kind who
  | _ => not_record at v kind who

fun record_ref at v kind index who = array_get (fields_of at v kind who) (int_of at "" index)

fun record_set at v kind index x who = (array_set (fields_of at v kind who) (int_of at "" index) x; Unspecified)

(* Multiple values *)

fun values_items v = case v of Values ts => ts | _ => [v]

fun values_to_list v = alloc_list (values_items v)

fun has_values v n = case n of Int wanted => count (values_items v) = wanted | _ => false

fun values_ref v index =
  let fun pick ts i = case ts of [] => Unspecified | t :: rest => if i = 0 then t else pick rest (i - 1)
  in case index of Int i => pick (values_items v) i | _ => Unspecified end
