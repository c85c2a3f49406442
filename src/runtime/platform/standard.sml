(* The platform layer for Standard ML; see also direct.sml. A program gets the declarations that it uses, and each
   of them may use only those above it. IntInf is open. *)

type bytes = Word8Array.array

(* Keeps Poly/ML from inlining without end a function that is applied to itself. *)
fun opaque_function f = !(ref f)

fun array_empty () = Array.fromList []

fun int_shift_down n bits scale = n div scale

fun bytes_slice bytes start count = Word8ArraySlice.slice (bytes, toInt start, SOME (toInt count))

fun bytes_copy from start count to at =
  Word8ArraySlice.copy {src = bytes_slice from start count, dst = to, di = toInt at}

fun bytes_to_text bytes start count = Byte.unpackString (bytes_slice bytes start count)

fun text_to_bytes text start count to at =
  Byte.packString (to, toInt at, Substring.substring (text, toInt start, toInt count))

(* The open files, by number. *)
val sys_files : (int * Posix.IO.file_desc) list ref =
  ref [(2, Posix.FileSys.stderr), (1, Posix.FileSys.stdout), (0, Posix.FileSys.stdin)]

fun sys_file fd = #2 (valOf (List.find (fn (number, _) => number = fd) (!sys_files)))

fun sys_read fd bytes count = fromInt (Posix.IO.readArr (sys_file fd, bytes_slice bytes 0 count)) handle _ => ~1

fun sys_exit status = Posix.Process.exit (Word8.fromLargeInt status)

(* A closed pipe ends the program quietly, with the status that a shell gives for SIGPIPE. *)
fun sys_write fd bytes start count =
  count = 0 orelse
  let
    val data = Word8VectorSlice.full (Word8ArraySlice.vector (bytes_slice bytes start count))
    val sent =
      fromInt (Posix.IO.writeVec (sys_file fd, data))
      handle OS.SysErr (_, cause) => if cause = SOME Posix.Error.pipe then sys_exit 141 else ~1
  in sent >= 0 andalso sys_write fd bytes (start + sent) (count - sent) end

fun sys_keep (fd : int) (text : string) = false

fun sys_flush (fd : int) = true

fun sys_is_terminal () = Posix.ProcEnv.isatty Posix.FileSys.stdout

(* A path with a zero byte inside names no file. *)
fun sys_path path = if Char.contains path #"\000" then "" else path

fun sys_register file =
  let val fd = 1 + List.foldl (fn ((number, _), last) => max (number, last)) 2 (!sys_files)
  in sys_files := (fd, file) :: !sys_files; fd end

fun sys_open_in path =
  sys_register (Posix.FileSys.openf (sys_path path, Posix.FileSys.O_RDONLY, Posix.FileSys.O.flags [])) handle _ => ~1

fun sys_open_out path =
  sys_register (Posix.FileSys.creat (sys_path path, Posix.FileSys.S.fromWord 0wx1B6)) handle _ => ~1

fun sys_close fd =
  (Posix.IO.close (sys_file fd); sys_files := List.filter (fn (number, _) => number <> fd) (!sys_files)) handle _ => ()

fun sys_arguments () = CommandLine.name () :: CommandLine.arguments ()

fun sys_environment () = Posix.ProcEnv.environ ()

(* This heap grows and is collected as it goes, so there is no hurry to be asked again. *)
fun sys_pace () = (4294967295 : IntInf.int)

fun sys_microseconds () = Time.toMicroseconds (Time.now ())

fun sys_delete path = (Posix.FileSys.unlink (sys_path path); true) handle _ => false

fun real_native (x : real) = x

(* Poly/ML 5.7.1 can fail to compile an operation that takes an operand from memory, which this rules out. *)
fun real_load x = Real.~ (Real.~ x)

fun real_add x y = Real.+ (x, real_load y)
fun real_sub x y = Real.- (x, real_load y)
fun real_mul x y = Real.* (x, real_load y)
fun real_div x y = Real./ (x, real_load y)
fun real_less x y = Real.< (real_load x, y)
fun real_less_equal x y = Real.<= (real_load x, y)
fun real_equal x y = Real.== (x, real_load y)

(* x times 2 to the power n. Each step is exact if the result is, which fromManExp is not on every system. *)
fun real_scale x n =
  if n > 30 then real_scale (Real.* (x, 1073741824.0)) (n - 30)
  else if n < ~30 then real_scale (Real./ (x, 1073741824.0)) (n + 30)
  else if n >= 0 then Real.* (x, Real.fromLargeInt (pow (2, toInt n)))
  else Real./ (x, Real.fromLargeInt (pow (2, toInt (~ n))))

fun real_from_bits bits =
  let
    val one = 0x10000000000000
    val (exponent, fraction) = (bits div one mod 2048, bits mod one)
    val size =
      if exponent = 2047 then (if fraction = 0 then Real.posInf else Real.- (Real.posInf, Real.posInf))
      else if exponent = 0 then real_scale (Real.fromLargeInt fraction) ~1074
      else real_scale (Real.fromLargeInt (one + fraction)) (exponent - 1075)
  in if bits >= 2048 * one then Real.* (size, ~1.0) else size end

fun real_to_bits x =
  let
    val one = 0x10000000000000
    fun whole y = Real.toLargeInt IEEEReal.TO_ZERO y
    (* The bits of y times 2 to the power (exponent - 1075). *)
    fun search y exponent =
      if Real.>= (y, 9671406556917033397649408.0) then search (Real./ (y, 1073741824.0)) (exponent + 30)
      else if Real.>= (y, 9007199254740992.0) then search (Real./ (y, 2.0)) (exponent + 1)
      else if Real.>= (y, 4503599627370496.0) orelse exponent = 1 then (exponent - 1) * one + whole y
      else if Real.< (y, 4194304.0) andalso exponent > 30 then search (Real.* (y, 1073741824.0)) (exponent - 30)
      else search (Real.* (y, 2.0)) (exponent - 1)
    val sign = if Real.< (x, 0.0) orelse Real.< (Real./ (1.0, x), 0.0) then 2048 * one else 0
  in
    if Real.isNan x then 2047 * one + one div 2
    else if Real.== (x, 0.0) then sign
    else if Real.isFinite x then sign + search (Real.abs x) 1075
    else sign + 2047 * one
  end

(* Adding 2 to the power 52 rounds away the fraction. *)
fun real_floor x =
  if Real.== (x, 0.0) orelse not (Real.< (Real.abs x, 4503599627370496.0)) then x
  else
    let
      val shift = if Real.< (x, 0.0) then ~4503599627370496.0 else 4503599627370496.0
      val near = Real.- (Real.+ (x, shift), shift)
    in if Real.> (near, x) then Real.- (near, 1.0) else near end

(* In SML/NJ the sine of a large number is that number, and the exp of a negative one lacks four digits. *)
val math_is_rough = not (Real.< (Real.abs (Math.sin 1E22), 1.0))

fun real_exp x =
  if math_is_rough andalso Real.< (x, 0.0) andalso Real.> (x, ~700.0) then real_div 1.0 (Math.exp (Real.~ x))
  else Math.exp x

(* Pi / 2 times 2 to the power 1200, by Machin's formula. *)
val math_quarter_turn =
  let fun arccot n k term = if term = 0 then 0 else term div k - arccot n (k + 2) (term div (n * n))
  in if math_is_rough then 8 * arccot 5 1 (pow (2, 1200) div 5) - 2 * arccot 239 1 (pow (2, 1200) div 239) else 1 end

(* The sine of x and so many quarter turns. Whole quarter turns are first taken from x exactly. *)
fun math_wave quarters x =
  let
    val (turns, rest) =
      if Real.< (Real.abs x, 0.5) orelse not (Real.isFinite x) then (0, x)
      else
        let
          val (bits, one) = (real_to_bits (Real.abs x), 0x10000000000000)
          val size = (one + bits mod one) * pow (2, toInt (bits div one + 125))
          val fixed = if Real.< (x, 0.0) then ~ size else size
          val turns = (2 * fixed + math_quarter_turn) div (2 * math_quarter_turn)
        in (turns, real_scale (Real.fromLargeInt ((fixed - turns * math_quarter_turn) div pow (2, 1050))) ~150) end
    val wave = if (turns + quarters) mod 2 = 0 then Math.sin rest else Math.cos rest
  in if (turns + quarters) mod 4 < 2 then wave else Real.~ wave end

fun real_sin x = if math_is_rough then math_wave 0 x else Math.sin x
fun real_cos x = if math_is_rough then math_wave 1 x else Math.cos x
fun real_tan x = if math_is_rough then real_div (math_wave 0 x) (math_wave 1 x) else Math.tan x

fun real_atan2 y x =
  if not math_is_rough orelse Real.isNan x orelse Real.isNan y then Math.atan2 (y, x)
  else if real_to_bits y >= 0x8000000000000000 then Real.* (real_atan2 (Real.abs y) x, ~1.0)
  else if Real.== (y, 0.0) then (if real_to_bits x >= 0x8000000000000000 then Math.pi else 0.0)
  else if Real.isFinite x orelse Real.isFinite y then Math.atan2 (y, x)
  else Math.atan2 (1.0, if Real.< (x, 0.0) then ~1.0 else 1.0)
