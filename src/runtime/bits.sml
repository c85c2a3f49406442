(* Integers as strings of bits, in two's complement. *)

(* The platform's word_and takes natural numbers below this, which no back end holds as bignums. *)
val word_limit : int = 1152921504606846976

(* The bits that a and b share. Those of a are the ones that it shares with b, and with the complement of b. *)
fun shared_bits a b =
  if 0 <= a andalso a < word_limit andalso 0 <= b andalso b < word_limit then word_and a b
  else if b < 0 then a - shared_bits a (~1 - b)
  else if a < 0 then b - shared_bits (~1 - a) b
  else if a = 0 orelse b = 0 then 0
  else word_limit * shared_bits (a div word_limit) (b div word_limit) + word_and (a mod word_limit) (b mod word_limit)

fun either_bits a b = a - shared_bits a b + b

fun differing_bits a b = let val shared = shared_bits a b in (a - shared) + (b - shared) end

fun on_bits at who f a b = let val x = int_of at who a in Int (f x (int_of at who b)) end

fun bitwise_and at a b = on_bits at "bitwise-and" shared_bits a b

fun bitwise_ior at a b = on_bits at "bitwise-ior" either_bits a b

fun bitwise_xor at a b = on_bits at "bitwise-xor" differing_bits a b

fun bitwise_and_all at ts = fold (bitwise_and at) (Int ~1) ts

fun bitwise_ior_all at ts = fold (bitwise_ior at) (Int 0) ts

fun bitwise_xor_all at ts = fold (bitwise_xor at) (Int 0) ts

val small_powers_of_two : int array =
  let val powers = array_make 61 1
  in (for_range 1 61 (fn i => array_set powers i (2 * array_get powers (i - 1))); powers) end

fun power_of_two n = if n <= 60 then array_get small_powers_of_two n else power 2 n

(* The bits of n, flipped if it is negative, so that those that differ from its sign are ones. *)
fun unsigned_bits n = if n < 0 then ~1 - n else n

(* By at most 60 places, up or down. *)
fun short_shift n up =
  if up >= 0 then
    let val factor = array_get small_powers_of_two up in if n < 0 then 0 - (0 - n) * factor else n * factor end
  else
    let val divisor = array_get small_powers_of_two (0 - up)
    in if n < 0 then ~1 - (~1 - n) div divisor else n div divisor end

fun arithmetic_shift at v places =
  let val n = int_of at "arithmetic-shift" v
      val up = int_of at "arithmetic-shift" places
  in
    Int (if n = 0 then 0
         else if up > 60 then n * power_of_two (size_of at "arithmetic-shift" places)
         else if up >= ~60 then short_shift n up
         else n div power_of_two (int_min (~ up) (bit_length (unsigned_bits n))))
  end

fun integer_length at v = Int (bit_length (unsigned_bits (int_of at "integer-length" v)))

fun count_ones n total =
  if n >= word_limit then count_ones (n div word_limit) (count_ones (n mod word_limit) total)
  else if n = 0 then total
  else count_ones (word_and n (n - 1)) (total + 1)

fun bit_count at v = Int (count_ones (unsigned_bits (int_of at "bit-count" v)) 0)
