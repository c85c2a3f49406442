(* Continuation marks. The marks of a continuation are Scheme data: a list of frames, innermost first,
   each an association list. The flag says whether the first of them is the innermost frame's own. *)

(* The association list without its entry for key. *)
fun without_mark key entries =
  case entries of
    Null => Null
  | _ =>
      let val entry = car 0 entries
          val rest = cdr 0 entries
      in if eqv (car 0 entry) key then rest else cons entry (without_mark key rest) end

(* A mark in tail position replaces that of its frame, so a marking loop runs in constant space. *)
fun add_mark flag marks key mark =
  if is_true flag
  then cons (cons (cons key mark) (without_mark key (car 0 marks))) (cdr 0 marks)
  else cons (cons (cons key mark) Null) marks

(* The flag and the marks on their way from a call to the procedure that it calls. *)
val passed_flag : value ref = ref SFalse

val passed_marks : value ref = ref Null

fun apply_marked k flag marks f ts = (passed_flag := flag; passed_marks := marks; apply k f ts)

(* Reads a variable of a letrec. If that is an error, the handler is passed these marks, in a new frame. *)
fun checked_marked marks name v =
  case v of
    Undefined => (passed_flag := SFalse; passed_marks := marks; uninitialised 0 name)
  | _ => v
