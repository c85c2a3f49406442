(* Ports: opening, closing, and the current ones. Reading is in input.sml and writing in output.sml.

   Every port carries bytes, a textual one as UTF-8. A port in memory has the descriptor ~1. *)

(* Descriptor, buffer, position, limit, whether it is open, whether `read` folds case, and how it is encoded. *)
datatype source = Source of int * bytes * int ref * int ref * bool ref * bool ref * encoding ref

(* Descriptor, buffer, bytes used, whether it is open. The buffer of a port in memory grows. One of no bytes
   holds nothing back: then the console or the platform does. *)
datatype sink = Sink of int * bytes ref * int ref * bool ref

val file_buffer_size : int = 16384

fun source_open source = case source of Source (_, _, _, _, live, _, _) => live

fun sink_open sink = case sink of Sink (_, _, _, live) => live

fun new_source fd buffer limit encoding = Source (fd, buffer, ref 0, ref limit, ref true, ref false, ref encoding)

fun file_source textual fd = new_source fd (bytes_make file_buffer_size 0) 0 (if textual then Unseen else Plain)

fun new_sink fd size = Sink (fd, ref (bytes_make size 0), ref 0, ref true)

(* Kinds of port *)

fun is_input_port v = case v of InPort _ => true | _ => false

fun is_output_port v = case v of OutPort _ => true | _ => false

fun is_port v = is_input_port v orelse is_output_port v

fun is_textual_port v = case v of InPort (textual, _) => textual | OutPort (textual, _) => textual | _ => false

fun is_binary_port v = is_port v andalso not (is_textual_port v)

fun is_input_open at v =
  case v of
    InPort (_, source) => !(source_open source)
  | OutPort _ => false
  | _ => wrong_type at "input-port-open?" "a port" v

fun is_output_open at v =
  case v of
    OutPort (_, sink) => !(sink_open sink)
  | InPort _ => false
  | _ => wrong_type at "output-port-open?" "a port" v

(* The current ports *)

val current_input : value ref = ref (InPort (true, file_source true 0))

(* Unspecified stands for standard output until the program asks for that as a port. *)
val current_output : value ref = ref Unspecified

(* Its buffer holds nothing, so all goes out at once. *)
val current_error : value ref = ref (OutPort (true, new_sink 2 0))

fun get_input_port () = !current_input

fun get_output_port () =
  (if is_output_port (!current_output) then ()
   else current_output := OutPort (true, new_sink 1 0);
   !current_output)

fun get_error_port () = !current_error

fun set_input_port port = (current_input := port; Unspecified)

fun set_output_port port = (current_output := port; Unspecified)

fun set_error_port port = (current_error := port; Unspecified)

(* Ports in memory *)

fun memory_input textual b = InPort (textual, new_source ~1 b (bytes_length b) Plain)

fun open_input_string at v = memory_input true (utf8_bytes (utf8_of at "open-input-string" v))

fun open_input_bytevector at v =
  let val b = octets_of at "open-input-bytevector" v in memory_input false (slice b 0 (bytes_length b)) end

fun open_output_string () = OutPort (true, new_sink ~1 64)

fun open_output_bytevector () = OutPort (false, new_sink ~1 64)

fun get_output_string at v =
  case v of
    OutPort (true, Sink (~1, buffer, used, _)) => string_of_utf8 (slice (!buffer) 0 (!used))
  | _ => wrong_type at "get-output-string" "a port from open-output-string" v

fun get_output_bytevector at v =
  case v of
    OutPort (false, Sink (~1, buffer, used, _)) => Bytevector (slice (!buffer) 0 (!used))
  | _ => wrong_type at "get-output-bytevector" "a port from open-output-bytevector" v

(* Files *)

(* The files that are open for output, to be flushed when the program ends. *)
val open_sinks : sink list ref = ref []

fun open_file at who opener v =
  let val fd = opener (utf8_of at who v)
  in if fd < 0 then fail_with FileFault at who "cannot open file" [v] else fd end

fun file_input at who textual v =
  let val fd = open_file at who sys_open_in v in InPort (textual, file_source textual fd) end

fun file_output at who textual v =
  let val fd = open_file at who sys_open_out v
      val sink = new_sink fd (if sys_keep fd "" then 0 else file_buffer_size)
  in
    (open_sinks := sink :: !open_sinks;
     flush_files := (fn () => each flush_sink (!open_sinks));
     OutPort (textual, sink))
  end

fun open_input_file at v = file_input at "open-input-file" true v

fun open_binary_input_file at v = file_input at "open-binary-input-file" false v

fun open_output_file at v = file_output at "open-output-file" true v

fun open_binary_output_file at v = file_output at "open-binary-output-file" false v

fun file_exists at v =
  let val fd = sys_open_in (utf8_of at "file-exists?" v) in fd >= 0 andalso (sys_close fd; true) end

fun delete_file at v =
  if sys_delete (utf8_of at "delete-file" v) then Unspecified
  else fail_with FileFault at "delete-file" "cannot delete file" [v]

(* Closing. The standard descriptors stay open, so that an error can still be reported. *)

fun release fd live = (if !live andalso fd > 2 then (sys_close fd; ()) else (); live := false; Unspecified)

fun close_port at v =
  case v of
    InPort (_, Source (fd, _, position, limit, live, _, _)) => (position := !limit; release fd live)
  | OutPort (_, Sink (fd, buffer, used, live)) =>
      (if !live then flush_sink (Sink (fd, buffer, used, live)) else ();
       open_sinks := fold (fn rest => fn sink => if sink_open sink = live then rest else sink :: rest) [] (!open_sinks);
       release fd live)
  | _ => wrong_type at "close-port" "a port" v

fun close_input_port at v =
  if is_input_port v then close_port at v else wrong_type at "close-input-port" "an input port" v

fun close_output_port at v =
  if is_output_port v then close_port at v else wrong_type at "close-output-port" "an output port" v
