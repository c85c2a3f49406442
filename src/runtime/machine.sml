(* For the CESK machine, which has the runtime apply the primitives that it does not define itself.

   Requests come on standard input, and replies go to standard error. Each is a row of items, and an item is a letter,
   a size in four bytes, and that many bytes. src/machine/runtime/item.rs says what the letters mean. *)

(* The ports that the machine knows of, each with its number, the latest first. *)
val lent_ports : (int * value) list ref = ref []

fun request_bytes size = let val b = bytes_make size 0 in (if size = 0 then 0 else sys_read 0 b size; b) end

fun request_item () =
  let
    val head = request_bytes 5
    val size = fold (fn n => fn i => n * 256 + bytes_get head i) 0 [1, 2, 3, 4]
  in (bytes_get head 0, request_bytes size) end

fun item_text b = bytes_to_text b 0 (bytes_length b)

fun item_number b = int_of 0 "" (parse_number (item_text b) 10)

fun lent_port number ports =
  case ports of
    [] => Unspecified
  | (own, port) :: rest => if own = number then port else lent_port number rest

fun value_of_item letter b =
  case letter of
    98 => Bytevector b
  | 99 => Char (item_number b)
  | 101 => Eof
  | 102 => SFalse
  | 108 => Null
  | 110 => parse_number (item_text b) 10
  | 112 => lent_port (item_number b) (!lent_ports)
  | 115 => string_of_utf8 b
  | 116 => STrue
  | 117 => Unspecified
  | 121 => intern (item_text b)
  | _ => cons Null Null

(* Up to a full stop. *)
fun request_values taken =
  let val (letter, b) = request_item ()
  in if letter = 46 then reversed taken else request_values (value_of_item letter b :: taken) end

fun reply_bytes sink letter b size =
  (put_text sink letter;
   each (fn scale => put_byte sink (size div scale mod 256)) [16777216, 65536, 256, 1];
   put_text sink (bytes_to_text b 0 size))

fun reply_text sink letter text = reply_bytes sink letter (utf8_bytes text) (text_length text)

fun port_number port ports =
  case ports of
    [] =>
      let val number = case !lent_ports of [] => 0 | (last, _) :: _ => last + 1
      in (lent_ports := (number, port) :: !lent_ports; number) end
  | (number, known) :: rest => if eqv known port then number else port_number port rest

fun shared_text v =
  let val pieces = ref []
  in (print_value (fn text => pieces := text :: !pieces) WriteShared v; text_concat (reversed (!pieces))) end

fun reply_value sink v =
  case v of
    Bytevector b => reply_bytes sink "b" b (bytes_length b)
  | Char code => reply_text sink "c" (int_text code)
  | Eof => reply_text sink "e" ""
  | SFalse => reply_text sink "f" ""
  | Int n => reply_text sink "i" (decimal n)
  | Null => reply_text sink "l" ""
  | String _ => reply_text sink "s" (string_text v)
  | STrue => reply_text sink "t" ""
  | Unspecified => reply_text sink "u" ""
  | Symbol (_, name) => reply_text sink "y" name
  | _ =>
      if is_number v then reply_text sink "n" (number_text 10 v)
      else if is_port v then
        reply_text sink (if is_input_port v then "p" else "q") (int_text (port_number v (!lent_ports)))
      else reply_text sink "d" (shared_text v)

(* A value that is one of the arguments goes back as its position, so that it keeps its identity. *)
fun reply_result sink position ts v =
  case ts of
    [] => reply_value sink v
  | t :: rest => if eqv t v then reply_text sink "a" (int_text position) else reply_result sink (position + 1) rest v

fun reply_error sink ts object =
  case object of
    Error (fault, _, who, message, irritants) =>
      (reply_text sink "!" (case fault of FileFault => "file" | ReadFault => "read" | _ => "");
       reply_text sink "s" who;
       reply_text sink "s" message;
       each (reply_result sink 0 ts) (!irritants))
  | _ => ()

(* Sends what went to the error port, and then what `give` writes. *)
fun send_reply errors give =
  let val sink = new_sink ~1 64
  in
    (flush_stdout ();
     (case errors of Sink (_, buffer, used, _) => (reply_bytes sink "b" (!buffer) (!used); used := 0));
     give sink;
     case sink of Sink (_, buffer, used, _) => (sys_write 2 (!buffer) 0 (!used); ()))
  end

(* A request is the number of a primitive, whether it changes its first argument, and the arguments. *)
fun answer_requests errors primitives =
  case request_values [] of
    Int index :: changes :: ts =>
      let
        fun reply give = (send_reply errors give; answer_requests errors primitives)
        fun changed sink = case ts of t :: _ => if is_true changes then reply_value sink t else () | [] => ()
      in
        (error_hook := (fn object => raise Jump (fn () => reply (fn sink => reply_error sink ts object)));
         apply (fn v => reply (fn sink => (reply_result sink 0 ts v; changed sink))) (array_get primitives index) ts)
      end
  | _ => ()

fun serve_machine primitives =
  let val errors = new_sink ~1 64
  in
    (current_error := OutPort (true, errors);
     run_main (fn () => answer_requests errors (array_from_list primitives)))
  end
