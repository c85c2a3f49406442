(* The platform layer but for floats. It is run in an empty directory, with "input" on its standard input and
   BRACK_TEST=a=b in its environment. *)

fun member x items = case items of [] => false | item :: rest => item = x orelse member x rest

fun all_of bytes = bytes_to_text bytes 0 (bytes_length bytes)

fun arrays () =
  let val a = array_make 3 "x"
  in
    array_set a 2 "y";
    check "array" (array_length a = 3 andalso array_get a 0 ^ array_get a 2 = "xy");
    check "empty" (array_length (array_empty ()) + array_length (array_from_list []) + array_length (array_make 0 1) = 0);
    check "bounds" ((array_get a 3; false) handle Subscript => true)
  end

fun texts () =
  let val b = bytes_make 9 46
  in
    text_to_bytes "hello" 1 4 b 2;
    bytes_set b 8 255;
    check "bytes" (all_of b = "..ello..\255" andalso bytes_get b 8 = 255);
    bytes_copy b 2 4 b 3;
    check "overlap upwards" (bytes_to_text b 2 5 = "eello");
    bytes_copy b 3 4 b 1;
    bytes_copy b 9 0 b 9;
    check "overlap downwards" (bytes_to_text b 0 5 = ".ello");
    check "text" (text_sub "hello" 1 3 = "ell" andalso text_sub "a" 1 0 = "" andalso text_get "\206\187" 1 = 187);
    check "concat" (text_concat [text_of_byte 0, "", "%065\"\\(*"] = "\000%065\"\\(*");
    check "order" (text_less "a" "ab" andalso text_less "ab" "b" andalso text_less "z" "\200" andalso not (text_less "a" "a"))
  end

fun two_to bits = if bits = 0 then 1 else 2 * two_to (bits - 1)

fun shifts counts =
  case counts of
    [] => ()
  | bits :: rest =>
      let val scale = two_to bits
      in (check "shift" (int_shift_down (12346 * scale - 1) bits scale = 12345); shifts rest) end

fun drain fd buffer total last =
  let val count = sys_read fd buffer (bytes_length buffer)
  in if count > 0 then drain fd buffer (total + count) (bytes_get buffer (count - 1)) else (count, total, last) end

fun files () =
  let val data = bytes_make 200000 7
      val out = sys_open_out "caf\195\169"
  in
    bytes_set data 150002 9;
    check "write" (sys_write out data 3 150000 andalso sys_write out data 0 0);
    check "flush" (sys_flush out andalso not (sys_keep 2 "never kept"));
    sys_close out;
    check "read" (let val fd = sys_open_in "caf\195\169" val got = drain fd data 0 0 in sys_close fd; got = (0, 150000, 9) end);
    check "input" (drain 0 (bytes_make 2 0) 0 0 = (0, 5, 116));
    check "zero in a path" (sys_open_in "caf\195\169\000x" = ~1);
    check "delete" (sys_delete "caf\195\169" andalso not (sys_delete "caf\195\169"));
    check "missing" (sys_open_in "caf\195\169" = ~1 andalso sys_open_out "no/such" = ~1)
  end

fun process () =
  (check "arguments" (sys_arguments () <> []);
   check "environment" (member "BRACK_TEST=a=b" (sys_environment ()));
   check "clock" (sys_microseconds () > 1700000000000000 andalso sys_microseconds () < 9000000000000000))

fun test () = (arrays (); texts (); shifts [0, 8, 63, 64, 126, 1000, 16385]; files (); process ())
