(* Wraps program.sml for the executables that `build` makes with Poly/ML. *)

structure Launcher =
struct
  structure CommandLine = CommandLine

  (* Without a limit, a recursion that never ends would take all the memory of the machine. *)
  fun limit_stack () =
    let val megabytes = valOf (Int.fromString (hd (CommandLine.arguments ())))
    in Thread.Thread.setAttributes [Thread.Thread.MaximumMLStack (SOME (megabytes * 1024 * 1024 div 8))] end
end;

(* Takes off the size of the stack, and the mark with which launcher.c hides each argument from the run-time system. *)
structure CommandLine =
struct
  open CommandLine
  val arguments = fn () => map (fn hidden => String.extract (hidden, 1, NONE)) (tl (arguments ()))
end;

(* The usual exit waits 0.4 s for the run-time system's threads, and the program has flushed its own output.
   The basis offers no way to make a status from a number, but in Poly/ML a status is one. *)
structure Posix =
struct
  open Posix
  structure Process =
  struct
    open Process
    fun exit status = OS.Process.terminate (RunCall.unsafeCast (Word8.toInt status))
  end
end;

use "program.sml";

val main = fn () => (Launcher.limit_stack (); main ());

(* polyc reads its own arguments next. *)
structure CommandLine = Launcher.CommandLine;
