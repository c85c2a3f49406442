(* Symbols, and the table that gives a name met at run time the number that it has in the program. *)

val static_symbols : value list list = []

fun is_symbol v = case v of Symbol _ => true | _ => false

fun symbol_name at who v = case v of Symbol (_, name) => name | _ => wrong_type at who "a symbol" v

fun symbol_equal at a b = let val x = symbol_name at "symbol=?" a in x = symbol_name at "symbol=?" b end

fun symbol_equal_all at ts = chain (symbol_equal at) ts

fun symbol_to_string at v = text_to_string (symbol_name at "symbol->string" v)

fun string_to_symbol at v = intern (utf8_of at "string->symbol" v)

fun bucket_of buckets name =
  let fun hash i sum =
        if i < 0 then sum else hash (i - 1) ((if sum < 1000000000000000 then sum else sum mod 16777213) * 31 + text_get name i)
  in hash (text_length name - 1) 0 mod array_length buckets end

fun enter_symbol buckets symbol =
  case symbol of
    Symbol (_, name) => let val i = bucket_of buckets name in array_set buckets i (symbol :: array_get buckets i) end
  | _ => ()

val symbol_table : value list array ref =
  let val buckets = array_make (fold (fn n => fn chunk => n + count chunk) 509 static_symbols) []
  in (each (each (enter_symbol buckets)) static_symbols; ref buckets) end

val interned : int ref = ref 0

fun grow_symbol_table () =
  let val old = !symbol_table
      val buckets = array_make (4 * array_length old + 1) []
  in
    (for_range 0 (array_length old) (fn i => each (enter_symbol buckets) (array_get old i));
     symbol_table := buckets)
  end

fun new_symbol name =
  let val symbol = Symbol (~1 - !interned, name)
  in
    (interned := !interned + 1;
     if !interned > array_length (!symbol_table) then grow_symbol_table () else ();
     enter_symbol (!symbol_table) symbol;
     symbol)
  end

fun find_symbol name symbols =
  case symbols of
    [] => new_symbol name
  | symbol :: rest =>
      if (case symbol of Symbol (_, other) => other = name | _ => false) then symbol else find_symbol name rest

fun intern name = find_symbol name (array_get (!symbol_table) (bucket_of (!symbol_table) name))
