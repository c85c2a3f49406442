(* Bytevectors. *)

fun is_bytevector v = case v of Bytevector _ => true | _ => false

fun octets_of at who v = case v of Bytevector b => b | _ => wrong_type at who "a bytevector" v

fun is_byte v = case v of Int n => n >= 0 andalso n < 256 | _ => false

fun byte_of at who v = if is_byte v then int_of at who v else wrong_type at who "a byte" v

fun bytevector_of_text text = Bytevector (utf8_bytes text)

fun bytevector at ts =
  let val b = bytes_make (count ts) 0
      val _ = fold (fn i => fn t => (bytes_set b i (byte_of at "bytevector" t); i + 1)) 0 ts
  in Bytevector b end

fun make_bytevector at ts =
  case ts of
    size :: fill =>
      let val n = size_of at "make-bytevector" size
      in Bytevector (bytes_make n (case fill of [] => 0 | byte :: _ => byte_of at "make-bytevector" byte)) end
  | [] => arity_error at "make-bytevector" ts

fun bytevector_length at v = Int (bytes_length (octets_of at "bytevector-length" v))

fun bytevector_ref at v index =
  let val b = octets_of at "bytevector-u8-ref" v
  in Int (bytes_get b (item_index at "bytevector-u8-ref" index (bytes_length b))) end

fun bytevector_set at v index byte =
  let val b = octets_of at "bytevector-u8-set!" v
      val i = item_index at "bytevector-u8-set!" index (bytes_length b)
  in (bytes_set b i (byte_of at "bytevector-u8-set!" byte); Unspecified) end

(* A bytevector and optionally a range of it, as (its bytes, start, end). *)
fun bytevector_range at who ts =
  case ts of
    v :: range =>
      let val b = octets_of at who v
          val (start, stop) = range_of at who range (bytes_length b)
      in (b, start, stop) end
  | [] => arity_error at who ts

fun slice b start stop =
  let val part = bytes_make (stop - start) 0 in (bytes_copy b start (stop - start) part 0; part) end

fun bytevector_copy at ts =
  let val (b, start, stop) = bytevector_range at "bytevector-copy" ts in Bytevector (slice b start stop) end

fun bytevector_copy_into at ts =
  case ts of
    target :: index :: from =>
      let val to = octets_of at "bytevector-copy!" target
          val (b, start, stop) = bytevector_range at "bytevector-copy!" from
          val i = index_of at "bytevector-copy!" index 0 (bytes_length to - (stop - start)) (bytes_length to)
      in
        (if b = to then bytes_copy (slice b start stop) 0 (stop - start) to i
         else bytes_copy b start (stop - start) to i;
         Unspecified)
      end
  | _ => arity_error at "bytevector-copy!" ts

fun bytevector_append at ts =
  let
    val parts = mapped (octets_of at "bytevector-append") ts
    val whole = bytes_make (fold (fn n => fn part => n + bytes_length part) 0 parts) 0
    val _ = fold (fn i => fn part => (bytes_copy part 0 (bytes_length part) whole i; i + bytes_length part)) 0 parts
  in Bytevector whole end

fun string_to_utf8 at ts =
  let val (s, start, stop) = string_range at "string->utf8" ts in bytevector_of_text (text_between s start stop) end

fun utf8_to_string at ts =
  let val (b, start, stop) = bytevector_range at "utf8->string" ts in string_of_utf8 (slice b start stop) end
