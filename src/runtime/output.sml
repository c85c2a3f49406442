(* Writing to ports. *)

fun flush_sink sink =
  case sink of
    Sink (fd, buffer, used, _) =>
      if fd < 0 then ()
      else if fd = 1 then flush_stdout ()
      else let val size = !used in (used := 0; deliver fd (!buffer) size) end

fun put_text sink text =
  case sink of
    Sink (fd, buffer, used, _) =>
      let val size = text_length text
      in
        if !used + size <= bytes_length (!buffer) then
          (text_to_bytes text 0 size (!buffer) (!used); used := !used + size)
        else if fd < 0 then
          let val larger = bytes_make (2 * (!used + size)) 0
          in (bytes_copy (!buffer) 0 (!used) larger 0; buffer := larger; put_text sink text) end
        else if fd = 1 then put_stdout text
        else if sys_keep fd text then ()
        else (if fd = 2 then flush_stdout () else flush_sink sink; deliver fd (utf8_bytes text) size)
      end

(* Gives Unspecified. *)
fun put_byte sink byte =
  case sink of
    Sink (fd, buffer, used, _) =>
      let val b = !buffer
          val i = !used
      in
        if i <> bytes_length b then (bytes_set b i byte; used := i + 1; Unspecified)
        else
          let val text = text_of_byte byte
          in if fd > 2 andalso sys_keep fd text then Unspecified else (put_text sink text; Unspecified) end
      end

fun sink_of at who v =
  case v of
    OutPort (_, sink) => if !(sink_open sink) then sink else fail at who "the port is closed:" [v]
  | _ => wrong_type at who "an output port" v

(* The sink of an optional port argument. *)
fun optional_sink at who ts = sink_of at who (case ts of [] => get_output_port () | port :: _ => port)

(* What takes text for an optional port argument. Unlike optional_sink, it makes no port of standard output. *)
fun putter at who ts =
  case ts of
    [] => (case !current_output of OutPort _ => put_text (sink_of at who (!current_output)) | _ => put_stdout)
  | port :: _ =>
      (case port of OutPort _ => put_text (sink_of at who port) | _ => wrong_type at who "an output port" port)

fun print_to at who style ts =
  case ts of
    v :: port => (print_value (putter at who port) style v; Unspecified)
  | [] => arity_error at who ts

fun display at ts = print_to at "display" Display ts

fun write at ts = print_to at "write" Write ts

fun write_simple at ts = print_to at "write-simple" WriteSimple ts

fun write_shared at ts = print_to at "write-shared" WriteShared ts

fun newline at ts = (putter at "newline" ts "\n"; Unspecified)

(* This is quick for an ASCII character and an open port. *)
fun write_char_to at c port =
  let val code = case c of Char code => code | _ => 128
  in
    case port of
      OutPort (_, sink) =>
        (case sink of
           Sink (_, _, _, live) =>
             if code < 128 andalso !live then put_byte sink code else write_char at [c, port])
    | _ => write_char at [c, port]
  end

fun write_char at ts =
  case ts of
    c :: port =>
      let val text = char_text (code_of at "write-char" c) in (putter at "write-char" port text; Unspecified) end
  | [] => arity_error at "write-char" ts

(* From (object port start end), the arguments but for the port, and the port; all after the first are optional. *)
fun split_port ts = case ts of v :: port :: range => (v :: range, [port]) | _ => (ts, [])

fun write_string at ts =
  let val (part, port) = split_port ts
      val (s, start, stop) = string_range at "write-string" part
  in (putter at "write-string" port (text_between s start stop); Unspecified) end

(* This is quick for an ASCII string and a port that has room for it. *)
fun write_string_to at s port =
  case port of
    OutPort (_, Sink (_, buffer, used, live)) =>
      (case s of
         String (b, wide) =>
           let val stop = !used + bytes_length b
           in
             if stop <= bytes_length (!buffer) andalso !live andalso is_ascii wide then
               (bytes_copy b 0 (bytes_length b) (!buffer) (!used); used := stop; Unspecified)
             else write_string at [s, port]
           end
       | _ => write_string at [s, port])
  | _ => write_string at [s, port]

fun write_u8 at ts =
  case ts of
    v :: port =>
      let val byte = byte_of at "write-u8" v in put_byte (optional_sink at "write-u8" port) byte end
  | [] => arity_error at "write-u8" ts

fun write_bytevector at ts =
  let val (part, port) = split_port ts
      val (b, start, stop) = bytevector_range at "write-bytevector" part
  in (put_text (optional_sink at "write-bytevector" port) (bytes_to_text b start (stop - start)); Unspecified) end

fun flush_output_port at ts = (flush_sink (optional_sink at "flush-output-port" ts); Unspecified)
