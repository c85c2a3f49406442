(* For `check`, which turns a state of the CESK machine into a program that goes on from that state. *)

(* An error object that the machine had made, from (who message irritant ...). *)
fun restore_error ts =
  case ts of
    who :: message :: irritants => Error (Fault, 0, displayed who, displayed message, ref irritants)
  | _ => Unspecified
