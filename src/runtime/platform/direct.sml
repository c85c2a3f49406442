(* The platform functions that are just a function of Standard ML's basis. The printer puts the right-hand side in
   place of each call, so it must be an application that uses each parameter once. IntInf is open. *)

fun array_make n x = Array.array (toInt n, x)
fun array_from_list items = Array.fromList items
fun array_length a = fromInt (Array.length a)
fun array_get a i = Array.sub (a, toInt i)
fun array_set a i x = Array.update (a, toInt i, x)

fun bytes_make n x = Word8Array.array (toInt n, Word8.fromInt (toInt x))
fun bytes_length b = fromInt (Word8Array.length b)
fun bytes_get b i = fromInt (Word8.toInt (Word8Array.sub (b, toInt i)))
fun bytes_set b i x = Word8Array.update (b, toInt i, Word8.fromInt (toInt x))

fun text_length s = fromInt (String.size s)
fun text_get s i = fromInt (Char.ord (String.sub (s, toInt i)))
fun text_sub s start count = String.substring (s, toInt start, toInt count)
fun text_of_byte n = String.str (Char.chr (toInt n))
fun text_concat texts = String.concat texts
fun text_less a b = String.< (a, b)
fun int_text n = IntInf.toString n
fun word_and a b = IntInf.andb (a, b)

fun real_from_int n = Real.fromLargeInt n
fun real_to_int x = Real.toLargeInt IEEEReal.TO_ZERO x
fun real_neg x = Real.~ x
fun real_abs x = Real.abs x
fun real_sqrt x = Math.sqrt x
fun real_log x = Math.ln x
fun real_pow x y = Math.pow (x, y)
fun real_asin x = Math.asin x
fun real_acos x = Math.acos x
fun real_atan x = Math.atan x
