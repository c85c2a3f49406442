(* What the test programs share. Each prints the checks that fail, and then "done". *)

fun say text =
  let val bytes = bytes_make (text_length text) 0
  in text_to_bytes text 0 (text_length text) bytes 0; if sys_write 1 bytes 0 (text_length text) then () else sys_exit 9 end

fun check what holds = if holds then () else say ("wrong: " ^ what ^ "\n")

fun main_of test = (test (); say "done\n"; sys_exit 0)
