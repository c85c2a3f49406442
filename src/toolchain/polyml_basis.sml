(* Quicker versions of a few functions of Poly/ML 5.7.1's basis, for the executables that `build` makes. Each gives the
   result or raises the exception that the basis does. They rely on how that release holds integers and byte arrays. *)

local
  fun word_of x : word = RunCall.unsafeCast x

  (* A byte array is its length and the address of its bytes. *)
  fun parts (array : Word8Array.array) : word * string = RunCall.unsafeCast array

  (* To start a block move takes about as long as to move this many bytes one by one. *)
  val few = 0w12
in
  structure IntInf =
  struct
    open IntInf

    local
      fun is_natural (n : int) = RunCall.isShort n andalso FixedInt.>= (RunCall.unsafeCast n, 0)
      fun of_word (n : word) : int = RunCall.unsafeCast n

      (* These are not to be inlined. *)
      val general = ref (IntInf.div, IntInf.mod, IntInf.andb)
    in
      fun x div y =
        if is_natural x andalso is_natural y then of_word (Word.div (word_of x, word_of y)) else #1 (!general) (x, y)

      fun x mod y =
        if is_natural x andalso is_natural y then of_word (Word.mod (word_of x, word_of y)) else #2 (!general) (x, y)

      fun andb (x, y) =
        if RunCall.isShort x andalso RunCall.isShort y then of_word (Word.andb (word_of x, word_of y))
        else #3 (!general) (x, y)

      (* A large number is written in halves, by the division of polyml_integers.c. *)
      fun toString n =
        if n < 0 orelse Int.< (log2 (n + 1), 256) then IntInf.toString n
        else
          let
            val size = Int.div (log2 n, 7)
            val scale = pow (10, size)
          in toString (quot (n, scale)) ^ StringCvt.padLeft #"0" size (toString (rem (n, scale))) end
    end
  end

  structure Word8Array =
  struct
    open Word8Array

    fun sub (array, i : int) : Word8.word =
      let val (size, bytes) = parts array
      in if word_of i < size then RunCall.loadByte (bytes, word_of i) else raise Subscript end

    fun update (array, i : int, byte : Word8.word) =
      let val (size, bytes) = parts array
      in if word_of i < size then RunCall.storeByte (bytes, word_of i, byte) else raise Subscript end

    (* Zeros are written a word at a time. *)
    fun array (size : int, byte : Word8.word) : Word8Array.array =
      if byte <> 0w0 orelse size <= 0 orelse size > maxLen then Word8Array.array (size, byte)
      else
        let
          val count = Word.>> (word_of size + 0w7, 0w3)
          val bytes : string = RunCall.allocateByteMemory (count, 0wx41)
          fun clear i = if i = count then () else (RunCall.storeUntagged (bytes, i, 0w0); clear (i + 0w1))
        in clear 0w0; RunCall.unsafeCast (word_of size, bytes) end
  end

  structure Word8ArraySlice =
  struct
    open Word8ArraySlice

    fun copy {src, dst, di : int} =
      let
        val (array, start, count) = base src
        val ((_, from), (size, to)) = (parts array, parts dst)
        val (start, count, at) = (word_of start, word_of count, word_of di)
        fun move i =
          if i = count then ()
          else (RunCall.storeByte (to, at + i, RunCall.loadByte (from, start + i) : Word8.word); move (i + 0w1))
      in
        if at > size orelse count > size - at orelse RunCall.pointerEq (from, to)
        then Word8ArraySlice.copy {src = src, dst = dst, di = di}
        else if count < few then move 0w0
        else RunCall.moveBytes (from, to, start, at, count)
      end
  end
end;
