(* The process: its arguments, environment, clock and end. *)

fun exit_with at status = leave (case status of Int n => n mod 256 | SFalse => 1 | _ => 0)

fun command_line () = alloc_list (mapped text_to_string (sys_arguments ()))

(* NAME=VALUE as (NAME, VALUE). *)
fun split_variable entry =
  let fun from i =
        if i = text_length entry then (entry, "")
        else if text_get entry i = 61 then (text_sub entry 0 i, text_sub entry (i + 1) (text_length entry - i - 1))
        else from (i + 1)
  in from 0 end

fun environment_variable at v =
  let
    val sought = utf8_of at "get-environment-variable" v
    fun find entries =
      case entries of
        [] => SFalse
      | entry :: rest =>
          let val (name, text) = split_variable entry in if name = sought then text_to_string text else find rest end
  in find (sys_environment ()) end

fun environment_variables () =
  let fun pair entry =
        let val (name, text) = split_variable entry in cons (text_to_string name) (text_to_string text) end
  in alloc_list (mapped pair (sys_environment ())) end

fun current_jiffy () = Int (sys_microseconds ())

fun current_second () = Real (float_of_ratio (sys_microseconds ()) 1000000)
