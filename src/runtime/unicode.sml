(* Looking characters up in the tables of unicode_tables.sml.

   A table is rows of equally many numbers, in order of the first, which is a code point:
     ranges      first, length
     runs        first, length, step, shift: each step-th character moves by the shift
     expansions  a character, and the three that it becomes; 0 stands for none *)

(* Numbers are written in base 26, with a capital for the last digit; 2n stands for n and 2n + 1 for -n.
   The first of a row is written as its distance from the first of the row before. *)
fun unpack width text =
  let
    fun numbers i n found =
      if i = text_length text then reversed found
      else if text_get text i >= 97 then numbers (i + 1) (n * 26 + text_get text i - 97) found
      else
        let val m = n * 26 + text_get text i - 65
        in numbers (i + 1) 0 ((if m mod 2 = 0 then m div 2 else ~ (m div 2)) :: found) end
    val table = array_from_list (numbers 0 0 [])
    fun add_previous row =
      array_set table (row * width) (array_get table (row * width) + array_get table ((row - 1) * width))
  in (for_range 1 (array_length table div width) add_previous; table) end

(* The index of the last row that begins at or before the code, or of the first row. *)
fun row_of table width code =
  let fun search low high =
        if high - low = 1 then low * width
        else
          let val middle = (low + high) div 2
          in if array_get table (middle * width) <= code then search middle high else search low middle end
  in search 0 (array_length table div width) end

(* How far the code is into the range or run at index i, or ~1. *)
fun offset_in table i code =
  let val offset = code - array_get table i
  in if offset >= 0 andalso offset < array_get table (i + 1) then offset else ~1 end

fun in_ranges table code = offset_in table (row_of table 2 code) code >= 0

fun digit_of_code code =
  let val offset = offset_in digit_ranges (row_of digit_ranges 2 code) code
  in if offset < 0 then ~1 else offset mod 10 end

fun shifted table code =
  let val i = row_of table 4 code
      val offset = offset_in table i code
  in if offset >= 0 andalso offset mod array_get table (i + 2) = 0 then code + array_get table (i + 3) else code end

fun upcase_code code =
  if code >= 128 then shifted upcase_runs code else if code >= 97 andalso code <= 122 then code - 32 else code

fun downcase_code code = if code < 128 then ascii_lower code else shifted downcase_runs code

fun fold_code code = if code < 128 then ascii_lower code else shifted fold_runs code

(* Maps the character at each index through the expansions, or else by `simple`. *)
fun convert_codes expansions simple codes =
  let
    fun keep code after = if code = 0 then after else code :: after
    fun convert i after =
      if i < 0 then array_from_list after
      else
        let val code = array_get codes i
            val row = if code < 128 then 0 else row_of expansions 4 code
            fun part n = array_get expansions (row + n)
        in
          convert (i - 1) (if part 0 = code then part 1 :: keep (part 2) (keep (part 3) after) else simple i :: after)
        end
  in convert (array_length codes - 1) [] end

fun upcase_codes codes = convert_codes upcase_expansions (fn i => upcase_code (array_get codes i)) codes

fun fold_codes codes = convert_codes fold_expansions (fn i => fold_code (array_get codes i)) codes

(* A capital sigma has another small form at the end of a word. *)
fun downcase_codes codes =
  let
    fun is_cased i step =
      i >= 0 andalso i < array_length codes
      andalso (if in_ranges case_ignorable_ranges (array_get codes i) then is_cased (i + step) step
               else in_ranges cased_ranges (array_get codes i))
    fun simple i =
      if array_get codes i = 931 andalso is_cased (i - 1) ~1 andalso not (is_cased (i + 1) 1) then 962
      else downcase_code (array_get codes i)
  in convert_codes downcase_expansions simple codes end

(* For SRFI 14: a vector of where each range of a table begins and where it has ended. *)
fun range_edges table =
  let val edges = array_make (array_length table) Null
      fun edge i = array_get table i + (if i mod 2 = 0 then 0 else array_get table (i - 1))
  in (for_range 0 (array_length table) (fn i => array_set edges i (Int (edge i))); Vector edges) end

fun alphabetic_edges () = range_edges alphabetic_ranges

fun digit_edges () = range_edges digit_ranges

fun whitespace_edges () = range_edges whitespace_ranges

fun upper_case_edges () = range_edges upper_case_ranges

fun lower_case_edges () = range_edges lower_case_ranges

fun title_case_edges () = range_edges title_case_ranges

fun punctuation_edges () = range_edges punctuation_ranges

fun symbol_edges () = range_edges symbol_ranges

fun graphic_edges () = range_edges graphic_ranges
