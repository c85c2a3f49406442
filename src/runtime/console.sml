(* The buffer of standard output, and the ways out of a program. None of this needs a port.

   Where a full memory ends the program at once, the platform takes output through sys_keep and buffers it itself. *)

val stdout_size : int = 16384

val stdout_buffer : bytes = bytes_make stdout_size 0

val stdout_used : int ref = ref 0

(* Where the buffer goes: the report of a fatal error turns it to standard error. *)
val stdout_fd : int ref = ref 1

(* Opening a file for output sets this. *)
val flush_files : (unit -> unit) ref = ref (fn () => ())

(* Output could not be written, and no handler can help. *)
exception Lost of string

val has_lost : bool ref = ref false

(* Writes what the platform has kept for a descriptor, and then these bytes. Only the first failure is reported. *)
fun deliver fd b size =
  if (sys_flush fd andalso sys_write fd b 0 size) orelse fd = 2 orelse !has_lost then ()
  else (has_lost := true; raise Lost (if fd = 1 then "standard output" else "a file"))

fun flush_stdout () = let val used = !stdout_used in (stdout_used := 0; deliver (!stdout_fd) stdout_buffer used) end

fun put_stdout_from text start =
  let val size = int_min (text_length text - start) (stdout_size - !stdout_used)
  in
    (text_to_bytes text start size stdout_buffer (!stdout_used);
     stdout_used := !stdout_used + size;
     if !stdout_used < stdout_size then () else (flush_stdout (); put_stdout_from text (start + size)))
  end

(* Empty until the first output: Poly/ML works out top-level values when it compiles, where the answer may differ. *)
val stdout_is_terminal : bool list ref = ref []

fun is_by_lines () =
  case !stdout_is_terminal of
    answer :: _ => answer
  | [] => (stdout_is_terminal := [sys_is_terminal ()]; is_by_lines ())

fun put_stdout text =
  if sys_keep (!stdout_fd) text then ()
  else (put_stdout_from text 0; if is_by_lines () andalso has_byte text 10 then flush_stdout () else ())

fun leave status = (flush_stdout (); (!flush_files) (); sys_exit status)

(* Ends the program with a report on standard error. *)
fun fatal message irritants =
  (flush_stdout ();
   stdout_fd := 2;
   print_message put_stdout ("Error: " ^ message) irritants;
   put_stdout "\n";
   leave 70)
