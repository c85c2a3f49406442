(* The buffer of standard output, and the ways out of a program. None of this needs a port. *)

val stdout_size : int = 16384

val stdout_buffer : bytes = bytes_make stdout_size 0

val stdout_used : int ref = ref 0

(* Where the buffer goes: the report of a fatal error turns it to standard error. *)
val stdout_fd : int ref = ref 1

(* Opening a file for output sets this. *)
val flush_files : (unit -> unit) ref = ref (fn () => ())

(* Output could not be written, and no handler can help. *)
exception Lost of string

fun flush_stdout () =
  let val used = !stdout_used
  in
    (stdout_used := 0;
     if used = 0 orelse sys_write (!stdout_fd) stdout_buffer 0 used orelse !stdout_fd = 2 then ()
     else raise Lost "standard output")
  end

fun put_stdout_from text start =
  let val size = int_min (text_length text - start) (stdout_size - !stdout_used)
  in
    (text_to_bytes text start size stdout_buffer (!stdout_used);
     stdout_used := !stdout_used + size;
     if !stdout_used < stdout_size then () else (flush_stdout (); put_stdout_from text (start + size)))
  end

fun put_stdout text = put_stdout_from text 0

fun leave status = (flush_stdout (); (!flush_files) (); sys_exit status)

(* Ends the program with a report on standard error. *)
fun fatal message irritants =
  (flush_stdout ();
   stdout_fd := 2;
   print_message put_stdout ("Error: " ^ message) irritants;
   put_stdout "\n";
   leave 70)
