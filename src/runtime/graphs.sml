(* Walking data that may be cyclic, and equal?.

   There are no addresses to hash, so a walk leaves its mark in the object itself, in its slot: the cdr
   of a pair or the first item of a vector. The mark holds what it hides, and the walk takes all of its
   marks away before any Scheme code runs. A Cons or a Numbered has no slot, and -O builds none that can be on
   a cycle which is written. equal? knows a Numbered by its number; -O builds no Cons that it could meet on a
   cycle, or whose sharing would make it slow. *)

fun has_slot v = case v of Pair _ => true | Link _ => true | Vector items => array_length items > 0 | _ => false

fun slot v =
  case v of
    Pair (_, d) => !d
  | Link (_, d) => !d
  | Vector items => if array_length items > 0 then array_get items 0 else Null
  | _ => Null

fun set_slot v x =
  case v of Pair (_, d) => d := x | Link (_, d) => d := x | Vector items => array_set items 0 x | _ => ()

fun unmarked v = case v of Seen (hidden, _, _) => hidden | Joined (hidden, _) => hidden | _ => v

fun cover trail v mark = (set_slot v mark; trail := v :: !trail)

fun uncover trail = each (fn v => set_slot v (unmarked (slot v))) (!trail)

(* The parts of what is known to be a pair or a vector, and may be marked *)

fun pair_car v = case v of Pair (a, _) => !a | Link (a, _) => a | Numbered (a, _, _) => a | Cons (a, _) => a | _ => v

fun pair_cdr v = case v of Cons (_, d) => d | Numbered (_, d, _) => d | _ => unmarked (slot v)

fun vector_item v i =
  case v of
    Vector items => unmarked (array_get items i)
  | IntVector items => Int (array_get items i)
  | RealVector items => Real (array_get items i)
  | _ => v

(* equal? *)

(* Most data are small. So it first compares them as trees, and only past a budget as graphs. *)
fun equal a b =
  case a of
    String _ => same_contents a b
  | _ => let val left = equal_trees 10000 a b in if left = 0 then equal_graphs a b else left > 0 end

(* What is left of the budget: 0 if it ran out before an answer, and ~1 if the two differ. *)
fun equal_trees budget a b =
  if budget <= 0 then budget
  else
    case a of
      Null => (case b of Null => budget | _ => ~1)
    | Int x => (case b of Int y => if x = y then budget else ~1 | _ => ~1)
    | Symbol (x, _) => (case b of Symbol (y, _) => if x = y then budget else ~1 | _ => ~1)
    | Cons (x, rest) =>
        (case b of
           Cons (y, other) => equal_trees (equal_trees (budget - 1) x y) rest other
         | _ => equal_unlike budget a x rest b)
    | Numbered (x, rest, n) =>
        (case b of
           Numbered (y, other, m) => if n = m then budget else equal_trees (equal_trees (budget - 1) x y) rest other
         | _ => equal_unlike budget a x rest b)
    | Link (x, rest) =>
        (case b of
           Link (y, other) => if rest = other then budget else equal_trees (equal_trees (budget - 1) x y) (!rest) (!other)
         | _ => equal_unlike budget a x (!rest) b)
    | Pair (x, rest) =>
        (case b of
           Pair (y, other) =>
             if rest = other then budget else equal_trees (equal_trees (budget - 1) (!x) (!y)) (!rest) (!other)
         | _ => equal_unlike budget a (!x) (!rest) b)
    | Vector x =>
        (case b of
           Vector y => if x = y then budget else equal_items (for_items budget (array_length x) (array_length y)) x y 0
         | _ => equal_nodes budget a b)
    | IntVector x =>
        (case b of
           IntVector y =>
             if x = y then budget else equal_integers (for_items budget (array_length x) (array_length y)) x y 0
         | _ => equal_nodes budget a b)
    | String _ => if same_contents a b then budget else ~1
    | _ => equal_nodes budget a b

(* a is the pair of x and rest, and b is not a pair of the same layout. *)
and equal_unlike budget a x rest b =
  case b of
    Cons (y, other) => equal_trees (equal_trees (budget - 1) x y) rest other
  | Numbered (y, other, _) => equal_trees (equal_trees (budget - 1) x y) rest other
  | Link (y, other) => equal_trees (equal_trees (budget - 1) x y) rest (!other)
  | Pair (y, other) => equal_trees (equal_trees (budget - 1) x (!y)) rest (!other)
  | _ => equal_nodes budget a b

and equal_items left x y i =
  if left <= 0 orelse i = array_length x then left
  else equal_items (equal_trees left (array_get x i) (array_get y i)) x y (i + 1)

and equal_nodes budget a b =
  if eqv a b then budget
  else if is_pair a then
    (if is_pair b then equal_trees (equal_trees (budget - 1) (pair_car a) (pair_car b)) (pair_cdr a) (pair_cdr b)
     else ~1)
  else if is_vector a then
    let val size = vector_size a
        fun items left i =
          if left <= 0 orelse i = size then left
          else items (equal_trees left (vector_item a i) (vector_item b i)) (i + 1)
    in items (for_items budget size (vector_size b)) 0 end
  else if same_contents a b then budget
  else ~1

(* The budget for the items of two vectors of these sizes. *)
fun for_items budget size other = if size = other then int_max 0 (budget - 1 - size div 16) else ~1

fun equal_integers left x y i =
  if left <= 0 orelse i = array_length x then left
  else if array_get x i = array_get y i then equal_integers left x y (i + 1)
  else ~1

fun same_contents a b =
  case a of
    String (x, x_wide) => (case b of String (y, y_wide) => same_chars x x_wide y y_wide | _ => false)
  | Bytevector x =>
      (case b of Bytevector y => bytes_length x = bytes_length y andalso same_bytes x y (bytes_length x) | _ => false)
  | _ => false

fun file_parent buckets entry =
  case entry of (n, _) => let val i = n mod array_length buckets in array_set buckets i (entry :: array_get buckets i) end

(* The parent of the Numbered pair n, from a hash table of `size` entries. *)
fun numbered_parent table size n =
  let
    val buckets = !table
    fun enter parent =
      (size := !size + 1;
       if !size < array_length buckets then ()
       else
         (table := array_make (4 * !size + 1) [];
          for_range 0 (array_length buckets) (fn i => each (file_parent (!table)) (array_get buckets i)));
       file_parent (!table) (n, parent);
       parent)
    fun search entries =
      case entries of (m, parent) :: rest => if m = n then parent else search rest | [] => enter (ref Null)
  in search (array_get buckets (n mod array_length buckets)) end

(* Takes two objects to be equal from when it begins to compare them, and keeps the classes so made
   by union and find. An object's mark is Joined (what it hides, its parent's mark or Null).

   That is dear, and of no use where nothing is shared. So each 20 pairs in a row that turn out to be new earn the
   credit to compare 200 as trees, which keeps the time linear. *)
fun equal_graphs left right =
  let
    val (trail, table, size, credit) = (ref [], ref (array_make 1 []), ref 0, ref 0)
    fun root parent =
      case !parent of
        Joined (_, above) => let val top = root above in (parent := Joined (Null, top); top) end
      | _ => parent
    fun class v =
      case v of
        Numbered (_, _, n) => root (numbered_parent table size n)
      | _ =>
          case slot v of
            Joined (_, parent) => root parent
          | hidden => let val parent = ref Null in (cover trail v (Joined (hidden, parent)); parent) end
    fun has_class v = case v of Numbered _ => true | _ => has_slot v
    fun known a b =
      has_class a andalso has_class b andalso
      (let val x = class a
           val y = class b
       in x = y orelse (x := Joined (Null, y); false) end)
    fun known_pairs a b =
      if !credit > 0 then (credit := !credit - 1; false)
      else if known a b then (credit := 0; true)
      else (credit := (if !credit = ~20 then 200 else !credit - 1); false)
    fun same a b =
      case a of
        Numbered (x, rest, n) =>
          (case b of
             Numbered (y, other, m) => n = m orelse known_pairs a b orelse (same x y andalso same rest other)
           | _ => same_nodes a b)
      | Null => is_null b
      | _ => same_nodes a b
    and same_nodes a b =
      if is_pair a then
        is_pair b andalso (known_pairs a b orelse (same (pair_car a) (pair_car b) andalso same (pair_cdr a) (pair_cdr b)))
      else if eqv a b then true
      else if is_vector a then
        vector_size a = vector_size b
        andalso (known a b orelse all_range 0 (vector_size a) (fn i => same (vector_item a i) (vector_item b i)))
      else same_contents a b
    val result = same left right
  in (uncover trail; run_dry (); result) end
