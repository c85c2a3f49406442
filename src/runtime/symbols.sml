(* Symbols, and the table that gives a name met at run time the number that it has in the program. *)

val static_symbols : value list list = []

(* The symbols of the program's text are numbered from 0 up, and those that it makes as it runs from ~1 down. *)
val listed_symbols : value array =
  array_from_list (reversed (fold (fold (fn all => fn s => s :: all)) [] static_symbols))

val made_symbols : value array ref = ref (array_empty ())

fun symbol_numbered id = if id < 0 then array_get (!made_symbols) (~1 - id) else array_get listed_symbols id

(* A small natural number that no other symbol has. *)
fun symbol_index id = if id < 0 then ~1 - id - id else id + id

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

val interned : int ref = ref 0

(* Buckets of all the symbols, with room for as many new ones as `made_symbols` has. *)
fun all_symbols () =
  let val buckets = array_make (array_length listed_symbols + array_length (!made_symbols) + 1) []
      fun enter id = enter_symbol buckets (symbol_numbered id)
  in (for_range (~ (!interned)) (array_length listed_symbols) enter; buckets) end

val symbol_table : value list array ref = ref (all_symbols ())

fun new_symbol name =
  let val (n, full) = (!interned, !made_symbols)
      val symbol = Symbol (~1 - n, name)
  in
    (if n < array_length full then ()
     else
       (made_symbols := array_make (4 * n + 508) Null;
        for_range 0 n (fn i => array_set (!made_symbols) i (array_get full i));
        symbol_table := all_symbols ());
     array_set (!made_symbols) n symbol;
     interned := n + 1;
     enter_symbol (!symbol_table) symbol;
     symbol)
  end

fun find_symbol name symbols =
  case symbols of
    [] => new_symbol name
  | symbol :: rest =>
      if (case symbol of Symbol (_, other) => other = name | _ => false) then symbol else find_symbol name rest

fun intern name = find_symbol name (array_get (!symbol_table) (bucket_of (!symbol_table) name))
