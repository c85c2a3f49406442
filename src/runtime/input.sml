(* Reading characters and bytes from ports. *)

fun eof_object () = Eof

fun is_eof v = case v of Eof => true | _ => false

fun source_of at who v =
  case v of
    InPort (_, source) => if !(source_open source) then source else fail at who "the port is closed:" [v]
  | _ => wrong_type at who "an input port" v

(* The source of an optional port argument. *)
fun optional_source at who ts = source_of at who (input_port ts)

(* The same, for a procedure that reads bytes. If it is the first to read, it sees a byte-order mark too. *)
fun byte_source at who ts =
  let val source = optional_source at who ts
  in
    case source of
      Source (_, _, _, _, _, _, encoding) => (case !encoding of Unseen => (encoding := Plain; source) | _ => source)
  end

fun read_into fd buffer most =
  let val _ = if fd = 0 then (flush_stdout (); (!flush_files) ()) else ()
      val size = sys_read fd buffer most
  in if size < 0 then fail_with FileFault 0 "" "cannot read from the port" [] else size end

(* Reads more after the few bytes that are left, and says whether there was any. *)
fun refill source =
  case source of
    Source (fd, buffer, position, limit, _, _, encoding) =>
      fd >= 0 andalso
      (let
         val left = bytes_to_text buffer (!position) (!limit - !position)
         (* Half a buffer of UTF-16 fits in the whole as UTF-8. *)
         fun fetch () = bytes_to_text buffer 0 (read_into fd buffer (file_buffer_size div 2))
         fun store text = (text_to_bytes text 0 (text_length text) buffer 0; text_length text)
         val size =
           case (!encoding, left) of
             (Plain, "") => read_into fd buffer file_buffer_size
           | _ => store (left ^ decoded encoding fetch "")
       in (position := 0; limit := size; size > text_length left) end)

(* The next byte, or ~1 at the end. *)
fun peek_byte source =
  case source of
    Source (_, buffer, position, limit, _, _, _) =>
      let val i = !position in if i < !limit then bytes_get buffer i else if refill source then peek_byte source else ~1 end

fun skip source size = case source of Source (_, _, position, _, _, _, _) => position := !position + size

fun next_byte source = let val byte = peek_byte source in (if byte < 0 then () else skip source 1; byte) end

(* Takes the next byte if it is this one. *)
fun accept source byte = peek_byte source = byte andalso (skip source 1; true)

(* Takes bytes, after the `earlier` pieces, up to the index that `scan` finds between two in the buffer, or to the end. *)
fun take_scanned scan source earlier =
  case source of
    Source (_, buffer, position, limit, _, _, _) =>
      let val start = !position
          val stop = scan buffer start (!limit)
          val piece = bytes_to_text buffer start (stop - start)
      in
        (position := stop;
         if stop = !limit andalso refill source then take_scanned scan source (piece :: earlier)
         else case earlier of [] => piece | _ => text_concat (reversed (piece :: earlier)))
      end

fun first_where stops b i limit =
  if i = limit then i else if stops (bytes_get b i) then i else first_where stops b (i + 1) limit

(* Takes the bytes up to the first that `stops`, or to the end. *)
fun take_until stops source = take_scanned (fn b => fn i => fn limit => first_where stops b i limit) source []

fun line_end b i limit = if i = limit then i else case bytes_get b i of 10 => i | 13 => i | _ => line_end b (i + 1) limit

fun take_line source = take_scanned line_end source []

(* Takes LF, CR or CR LF, and says whether one was there. *)
fun accept_line_end source = accept source 10 orelse (accept source 13 andalso (accept source 10 orelse true))

(* Characters *)

(* The next character or Eof; it moves past it if `advance`. *)
fun next_char advance source =
  case source of
    Source (_, buffer, position, limit, _, _, _) =>
      let val lead = peek_byte source
      in
        if lead < 0 then Eof
        else if lead < 128 then (if advance then position := !position + 1 else (); Char lead)
        else if !limit - !position < utf8_claim lead andalso refill source then next_char advance source
        else
          let val code = utf8_get buffer (!position) (!limit)
          in (if advance then skip source (utf8_width code) else (); Char (or_replacement code)) end
      end

(* These are quick for an ASCII character that is in the buffer. A closed port has nothing there. *)
fun read_char_from at port =
  case port of
    InPort (_, source) =>
      (case source of
         Source (_, buffer, position, limit, _, _, _) =>
           let val i = !position
               val byte = if i < !limit then bytes_get buffer i else 128
           in if byte < 128 then (position := i + 1; Char byte) else port_char at true port end)
  | _ => port_char at true port

fun peek_char_from at port =
  case port of
    InPort (_, source) =>
      (case source of
         Source (_, buffer, position, limit, _, _, _) =>
           let val i = !position
               val byte = if i < !limit then bytes_get buffer i else 128
           in if byte < 128 then Char byte else port_char at false port end)
  | _ => port_char at false port

fun port_char at advance port = next_char advance (source_of at (if advance then "read-char" else "peek-char") port)

fun input_port ts = case ts of [] => !current_input | port :: _ => port

fun read_char at ts = read_char_from at (input_port ts)

fun peek_char at ts = peek_char_from at (input_port ts)

(* There is no asking the system whether a read would wait. So this does the waiting, and the next read does not. *)
fun is_ready source = (peek_byte source; true)

fun is_char_ready at ts = is_ready (optional_source at "char-ready?" ts)

(* The index of the first byte from i on that is a control character or is not ASCII. *)
fun plain_end b i limit =
  if i < limit andalso (let val byte = bytes_get b i in byte > 13 andalso byte < 128 end) then plain_end b (i + 1) limit
  else i

fun read_line at ts =
  let val source = optional_source at "read-line" ts
  in
    case source of
      Source (_, buffer, position, limit, _, _, _) =>
        let val start = !position
            val stop = plain_end buffer start (!limit)
        in
          if stop < !limit andalso bytes_get buffer stop = 10 then
            (position := stop + 1; ascii_string (slice buffer start stop))
          else if peek_byte source < 0 then Eof
          else let val line = take_line source val _ = accept_line_end source in text_to_string line end
        end
  end

(* The arguments of read-string and read-bytevector, as (how many, from where). *)
fun counted_source find at who ts =
  case ts of
    size :: port => let val n = size_of at who size in (n, find at who port) end
  | [] => arity_error at who ts

fun read_string at ts =
  let
    val (size, source) = counted_source optional_source at "read-string" ts
    fun take n codes =
      if n = size then codes else case next_char true source of Char code => take (n + 1) (code :: codes) | _ => codes
    val codes = array_from_list (reversed (take 0 []))
  in if size > 0 andalso array_length codes = 0 then Eof else string_of_codes codes end

(* Bytes *)

fun byte_or_eof byte = if byte < 0 then Eof else Int byte

fun read_u8 at ts = byte_or_eof (next_byte (byte_source at "read-u8" ts))

fun peek_u8 at ts = byte_or_eof (peek_byte (byte_source at "peek-u8" ts))

fun is_u8_ready at ts = is_ready (byte_source at "u8-ready?" ts)

(* Takes `size` bytes, or all that there are if that is fewer. *)
fun take_bytes source size =
  case source of
    Source (_, buffer, position, limit, _, _, _) =>
      let fun take left pieces =
            if left = 0 orelse peek_byte source < 0 then text_concat (reversed pieces)
            else
              let val n = int_min left (!limit - !position)
                  val piece = bytes_to_text buffer (!position) n
              in (skip source n; take (left - n) (piece :: pieces)) end
      in take size [] end

fun read_bytevector at ts =
  let val (size, source) = counted_source byte_source at "read-bytevector" ts
      val text = take_bytes source size
  in if size > 0 andalso text = "" then Eof else bytevector_of_text text end

fun read_bytevector_into at ts =
  let val (part, port) = split_port ts
      val (b, start, stop) = bytevector_range at "read-bytevector!" part
      val text = take_bytes (byte_source at "read-bytevector!" port) (stop - start)
  in
    if stop > start andalso text = "" then Eof
    else (text_to_bytes text 0 (text_length text) b start; Int (text_length text))
  end
