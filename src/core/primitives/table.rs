//! The table of primitives.

use super::Effect::{self, Any, Checked, Pure, Stateful};
use super::Flow::{self, Identifies, Keeps, Prints, Special};
use super::Primitive;
use crate::core::types::Types as T;

/// A primitive of exactly `count` arguments.
const fn row(name: &'static str, ml: &'static str, count: usize, result: T, effect: Effect) -> Primitive {
    Primitive { name, ml, min: count, max: Some(count), shortcut: None, result, effect, flow: Flow::Looks }
}

/// A predicate that takes any object.
const fn test(name: &'static str, ml: &'static str) -> Primitive {
    row(name, ml, 1, T::BOOLEAN, Pure)
}

/// A comparison of any number of arguments, with `binary` for two.
const fn order(name: &'static str, ml: &'static str, binary: &'static str, effect: Effect) -> Primitive {
    row(name, ml, 1, T::BOOLEAN, effect).or_more().with(2, binary)
}

/// `car`, `cdr`, or a composition of them.
const fn cxr(name: &'static str) -> Primitive {
    row(name, name, 1, T::ANY, Any).flow(Special)
}

const INTEGER: T = T::INT.or(T::REAL);
const NOT_COMPLEX: T = INTEGER.or(T::RATIO);
const INEXACT: T = T::REAL.or(T::COMPLEX);

impl Primitive {
    const fn or_more(self) -> Primitive {
        Primitive { max: None, ..self }
    }

    const fn up_to(self, max: usize) -> Primitive {
        Primitive { max: Some(max), ..self }
    }

    const fn with(self, count: usize, ml: &'static str) -> Primitive {
        Primitive { shortcut: Some((count, ml)), ..self }
    }

    const fn flow(self, flow: Flow) -> Primitive {
        Primitive { flow, ..self }
    }
}

#[rustfmt::skip]
pub static TABLE: &[Primitive] = &[
    // Control
    row("call/cc", "", 1, T::ANY, Any).flow(Special),
    row("apply", "", 2, T::ANY, Any).or_more().flow(Special),
    row("%on-error!", "", 1, T::UNSPECIFIED, Any).flow(Special),
    row("%handler", "get_handler", 0, T::ANY, Stateful).flow(Special),
    row("%set-handler!", "set_handler", 1, T::UNSPECIFIED, Stateful).flow(Special),
    row("values", "values", 0, T::ANY, Pure).or_more().flow(Special),
    row("%values->list", "values_to_list", 1, T::LIST, Stateful).flow(Special),
    row("%values?", "has_values", 2, T::BOOLEAN, Pure),
    row("%values-ref", "values_ref", 2, T::ANY, Pure).flow(Special),
    row("raise", "raise_value", 1, T::NEVER, Any).flow(Keeps),
    row("error", "raise_error", 1, T::NEVER, Any).or_more().flow(Keeps),
    row("%uncaught", "uncaught", 1, T::NEVER, Stateful).flow(Prints),
    row("%wrong-type", "library_wrong_type", 3, T::NEVER, Any).flow(Keeps),
    row("%exit", "exit_with", 1, T::NEVER, Any),
    // Error objects. The irritants of a primitive's error are among its arguments, whatever its flow.
    test("error-object?", "is_error"),
    test("file-error?", "is_file_error"),
    test("read-error?", "is_read_error"),
    row("error-object-message", "error_message", 1, T::STRING, Any),
    row("error-object-irritants", "error_irritants", 1, T::LIST, Any).flow(Keeps),
    row("%check-range", "check_range", 4, T::UNSPECIFIED, Checked),
    // Marks
    row("%mark", "add_mark", 4, T::PAIR, Stateful).flow(Keeps),
    // Equivalence
    row("eq?", "eqv", 2, T::BOOLEAN, Pure).flow(Special),
    row("eqv?", "eqv", 2, T::BOOLEAN, Pure).flow(Special),
    row("equal?", "equal", 2, T::BOOLEAN, Stateful).flow(Special),
    test("not", "is_false"),
    // Booleans, symbols and procedures
    test("boolean?", "is_boolean"),
    order("boolean=?", "boolean_equal_all", "boolean_equal", Checked),
    test("symbol?", "is_symbol"),
    order("symbol=?", "symbol_equal_all", "symbol_equal", Checked),
    row("symbol->string", "symbol_to_string", 1, T::STRING, Any),
    row("string->symbol", "string_to_symbol", 1, T::SYMBOL, Any),
    test("procedure?", "is_procedure"),
    // Pairs
    row("cons", "cons", 2, T::PAIR, Stateful).flow(Special),
    row("list", "alloc_list", 0, T::LIST, Stateful).or_more().flow(Special),
    cxr("car"), cxr("cdr"), cxr("caar"), cxr("cadr"), cxr("cdar"), cxr("cddr"),
    cxr("caaar"), cxr("caadr"), cxr("cadar"), cxr("caddr"),
    cxr("cdaar"), cxr("cdadr"), cxr("cddar"), cxr("cdddr"),
    cxr("caaaar"), cxr("caaadr"), cxr("caadar"), cxr("caaddr"),
    cxr("cadaar"), cxr("cadadr"), cxr("caddar"), cxr("cadddr"),
    cxr("cdaaar"), cxr("cdaadr"), cxr("cdadar"), cxr("cdaddr"),
    cxr("cddaar"), cxr("cddadr"), cxr("cdddar"), cxr("cddddr"),
    row("set-car!", "set_car", 2, T::UNSPECIFIED, Any).flow(Special),
    row("set-cdr!", "set_cdr", 2, T::UNSPECIFIED, Any).flow(Special),
    test("pair?", "is_pair"),
    test("null?", "is_null"),
    row("list?", "is_list", 1, T::BOOLEAN, Stateful),
    row("length", "list_length", 1, T::INT, Any),
    // Vectors
    row("vector", "vector", 0, T::VECTOR, Stateful).or_more().flow(Special),
    row("make-vector", "make_vector", 1, T::VECTOR, Any).up_to(2).with(2, "make_filled_vector").flow(Special),
    test("vector?", "is_vector"),
    row("vector-length", "vector_length", 1, T::INT, Checked),
    row("vector-ref", "vector_ref", 2, T::ANY, Any).flow(Special),
    row("vector-set!", "vector_set", 3, T::UNSPECIFIED, Any).flow(Special),
    // Records
    row("%record-type", "record_type", 1, T::OTHER, Stateful),
    row("%record", "record", 1, T::RECORD, Stateful).or_more().flow(Special),
    row("%record?", "is_record", 2, T::BOOLEAN, Pure),
    row("%record-ref", "record_ref", 4, T::ANY, Any).flow(Special),
    row("%record-set!", "record_set", 5, T::UNSPECIFIED, Any).flow(Special),
    // Numbers
    row("+", "add_all", 0, T::NUMBER, Checked).or_more().with(2, "add"),
    row("-", "sub_all", 1, T::NUMBER, Checked).or_more().with(2, "sub"),
    row("*", "mul_all", 0, T::NUMBER, Checked).or_more().with(2, "mul"),
    row("/", "divide_all", 1, T::NUMBER, Checked).or_more().with(2, "divide"),
    order("=", "number_equal_all", "number_equal", Checked),
    order("<", "less_all", "less", Checked),
    order(">", "greater_all", "greater", Checked),
    order("<=", "less_equal_all", "less_equal", Checked),
    order(">=", "greater_equal_all", "greater_equal", Checked),
    row("min", "minimum_all", 1, NOT_COMPLEX, Checked).or_more().with(2, "minimum"),
    row("max", "maximum_all", 1, NOT_COMPLEX, Checked).or_more().with(2, "maximum"),
    row("abs", "absolute", 1, NOT_COMPLEX, Checked),
    row("square", "square", 1, T::NUMBER, Checked),
    // Kinds of number
    test("number?", "is_number"),
    test("complex?", "is_number"),
    test("real?", "is_real"),
    test("rational?", "is_rational"),
    test("integer?", "is_integer"),
    test("exact-integer?", "is_exact_integer"),
    test("%flonum?", "is_flonum"),
    row("exact?", "is_exact", 1, T::BOOLEAN, Checked),
    row("inexact?", "is_inexact", 1, T::BOOLEAN, Checked),
    row("finite?", "is_finite", 1, T::BOOLEAN, Checked),
    row("infinite?", "is_infinite", 1, T::BOOLEAN, Checked),
    row("nan?", "is_nan", 1, T::BOOLEAN, Checked),
    row("zero?", "is_zero", 1, T::BOOLEAN, Checked),
    row("positive?", "is_positive", 1, T::BOOLEAN, Checked),
    row("negative?", "is_negative", 1, T::BOOLEAN, Checked),
    row("odd?", "is_odd", 1, T::BOOLEAN, Checked),
    row("even?", "is_even", 1, T::BOOLEAN, Checked),
    row("exact", "exact", 1, T::INT.or(T::RATIO).or(T::COMPLEX), Checked),
    row("inexact", "inexact", 1, INEXACT, Checked),
    // Integers and rationals
    row("quotient", "quotient", 2, INTEGER, Checked),
    row("remainder", "remainder", 2, INTEGER, Checked),
    row("modulo", "modulo", 2, INTEGER, Checked),
    row("floor-quotient", "floor_quotient", 2, INTEGER, Checked),
    row("gcd", "gcd_all", 0, INTEGER, Checked).or_more().with(2, "gcd"),
    row("lcm", "lcm_all", 0, INTEGER, Checked).or_more().with(2, "lcm"),
    row("%integer-sqrt", "integer_sqrt", 1, T::INT, Checked),
    row("numerator", "numerator", 1, INTEGER, Checked),
    row("denominator", "denominator", 1, INTEGER, Checked),
    row("floor", "round_down", 1, INTEGER, Checked),
    row("ceiling", "round_up", 1, INTEGER, Checked),
    row("truncate", "round_in", 1, INTEGER, Checked),
    row("round", "round_even", 1, INTEGER, Checked),
    row("rationalize", "rationalize", 2, NOT_COMPLEX, Checked),
    // Powers, transcendental functions and complex numbers
    row("sqrt", "square_root", 1, T::NUMBER, Checked),
    row("expt", "expt", 2, T::NUMBER, Checked),
    row("exp", "exponential", 1, INEXACT, Checked),
    row("log", "logarithm_all", 1, INEXACT, Checked).up_to(2).with(1, "logarithm"),
    row("sin", "sine", 1, INEXACT, Checked),
    row("cos", "cosine", 1, INEXACT, Checked),
    row("tan", "tangent", 1, INEXACT, Checked),
    row("asin", "arcsine", 1, INEXACT, Checked),
    row("acos", "arccosine", 1, INEXACT, Checked),
    row("atan", "arctangent_all", 1, INEXACT, Checked).up_to(2).with(1, "arctangent"),
    row("make-rectangular", "make_rectangular", 2, T::NUMBER, Checked),
    row("make-polar", "make_polar", 2, T::NUMBER, Checked),
    row("real-part", "part_real", 1, NOT_COMPLEX, Checked),
    row("imag-part", "part_imaginary", 1, NOT_COMPLEX, Checked),
    row("magnitude", "magnitude", 1, NOT_COMPLEX, Checked),
    row("angle", "angle", 1, INTEGER, Checked),
    row("number->string", "number_to_string", 1, T::STRING, Any).up_to(2),
    row("string->number", "string_to_number", 1, T::NUMBER.or(T::FALSE), Any).up_to(2),
    // Characters
    test("char?", "is_char"),
    row("char->integer", "char_to_integer", 1, T::INT, Checked),
    row("integer->char", "integer_to_char", 1, T::CHAR, Checked),
    order("char=?", "char_equal_all", "char_equal", Checked),
    order("char<?", "char_less_all", "char_less", Checked),
    order("char>?", "char_greater_all", "char_greater", Checked),
    order("char<=?", "char_less_equal_all", "char_less_equal", Checked),
    order("char>=?", "char_greater_equal_all", "char_greater_equal", Checked),
    order("char-ci=?", "char_ci_equal_all", "char_ci_equal", Checked),
    order("char-ci<?", "char_ci_less_all", "char_ci_less", Checked),
    order("char-ci>?", "char_ci_greater_all", "char_ci_greater", Checked),
    order("char-ci<=?", "char_ci_less_equal_all", "char_ci_less_equal", Checked),
    order("char-ci>=?", "char_ci_greater_equal_all", "char_ci_greater_equal", Checked),
    row("char-alphabetic?", "is_alphabetic", 1, T::BOOLEAN, Checked),
    row("char-numeric?", "is_numeric", 1, T::BOOLEAN, Checked),
    row("char-whitespace?", "is_whitespace", 1, T::BOOLEAN, Checked),
    row("char-upper-case?", "is_upper_case", 1, T::BOOLEAN, Checked),
    row("char-lower-case?", "is_lower_case", 1, T::BOOLEAN, Checked),
    row("digit-value", "digit_value", 1, T::INT.or(T::FALSE), Checked),
    row("char-upcase", "char_upcase", 1, T::CHAR, Checked),
    row("char-downcase", "char_downcase", 1, T::CHAR, Checked),
    row("char-foldcase", "char_foldcase", 1, T::CHAR, Checked),
    // Strings
    test("string?", "is_string"),
    row("string", "string_of_chars", 0, T::STRING, Any).or_more(),
    row("make-string", "make_string", 1, T::STRING, Any).up_to(2),
    row("string-length", "string_length", 1, T::INT, Checked),
    row("string-ref", "string_ref", 2, T::CHAR, Any),
    row("string-set!", "string_set", 3, T::UNSPECIFIED, Any),
    row("substring", "substring", 3, T::STRING, Any),
    row("string-append", "string_append", 0, T::STRING, Any).or_more(),
    row("string-copy", "string_copy", 1, T::STRING, Any).up_to(3),
    row("string-copy!", "string_copy_into", 3, T::UNSPECIFIED, Any).up_to(5),
    row("string-fill!", "string_fill", 2, T::UNSPECIFIED, Any).up_to(4),
    order("string=?", "string_equal_all", "string_equal", Any),
    order("string<?", "string_less_all", "string_less", Any),
    order("string>?", "string_greater_all", "string_greater", Any),
    order("string<=?", "string_less_equal_all", "string_less_equal", Any),
    order("string>=?", "string_greater_equal_all", "string_greater_equal", Any),
    order("string-ci=?", "string_ci_equal_all", "string_ci_equal", Any),
    order("string-ci<?", "string_ci_less_all", "string_ci_less", Any),
    order("string-ci>?", "string_ci_greater_all", "string_ci_greater", Any),
    order("string-ci<=?", "string_ci_less_equal_all", "string_ci_less_equal", Any),
    order("string-ci>=?", "string_ci_greater_equal_all", "string_ci_greater_equal", Any),
    row("string-upcase", "string_upcase", 1, T::STRING, Any),
    row("string-downcase", "string_downcase", 1, T::STRING, Any),
    row("string-foldcase", "string_foldcase", 1, T::STRING, Any),
    // Bytevectors
    test("bytevector?", "is_bytevector"),
    row("bytevector", "bytevector", 0, T::BYTEVECTOR, Any).or_more(),
    row("make-bytevector", "make_bytevector", 1, T::BYTEVECTOR, Any).up_to(2),
    row("bytevector-length", "bytevector_length", 1, T::INT, Checked),
    row("bytevector-u8-ref", "bytevector_ref", 2, T::INT, Any),
    row("bytevector-u8-set!", "bytevector_set", 3, T::UNSPECIFIED, Any),
    row("bytevector-append", "bytevector_append", 0, T::BYTEVECTOR, Any).or_more(),
    row("bytevector-copy", "bytevector_copy", 1, T::BYTEVECTOR, Any).up_to(3),
    row("bytevector-copy!", "bytevector_copy_into", 3, T::UNSPECIFIED, Any).up_to(5),
    row("string->utf8", "string_to_utf8", 1, T::BYTEVECTOR, Any).up_to(3),
    row("utf8->string", "utf8_to_string", 1, T::STRING, Any).up_to(3),
    // Ports
    test("port?", "is_port"),
    test("input-port?", "is_input_port"),
    test("output-port?", "is_output_port"),
    test("textual-port?", "is_textual_port"),
    test("binary-port?", "is_binary_port"),
    row("input-port-open?", "is_input_open", 1, T::BOOLEAN, Any),
    row("output-port-open?", "is_output_open", 1, T::BOOLEAN, Any),
    row("close-port", "close_port", 1, T::UNSPECIFIED, Any),
    row("close-input-port", "close_input_port", 1, T::UNSPECIFIED, Any),
    row("close-output-port", "close_output_port", 1, T::UNSPECIFIED, Any),
    row("%input-port", "get_input_port", 0, T::OTHER, Stateful),
    row("%output-port", "get_output_port", 0, T::OTHER, Stateful),
    row("%error-port", "get_error_port", 0, T::OTHER, Stateful),
    row("%set-input-port!", "set_input_port", 1, T::UNSPECIFIED, Stateful),
    row("%set-output-port!", "set_output_port", 1, T::UNSPECIFIED, Stateful),
    row("%set-error-port!", "set_error_port", 1, T::UNSPECIFIED, Stateful),
    row("open-input-string", "open_input_string", 1, T::OTHER, Any),
    row("open-input-bytevector", "open_input_bytevector", 1, T::OTHER, Any),
    row("open-output-string", "open_output_string", 0, T::OTHER, Stateful),
    row("open-output-bytevector", "open_output_bytevector", 0, T::OTHER, Stateful),
    row("get-output-string", "get_output_string", 1, T::STRING, Any),
    row("get-output-bytevector", "get_output_bytevector", 1, T::BYTEVECTOR, Any),
    // Files
    row("open-input-file", "open_input_file", 1, T::OTHER, Any),
    row("open-binary-input-file", "open_binary_input_file", 1, T::OTHER, Any),
    row("open-output-file", "open_output_file", 1, T::OTHER, Any),
    row("open-binary-output-file", "open_binary_output_file", 1, T::OTHER, Any),
    row("file-exists?", "file_exists", 1, T::BOOLEAN, Any),
    row("delete-file", "delete_file", 1, T::UNSPECIFIED, Any),
    // Input
    row("eof-object", "eof_object", 0, T::EOF, Pure),
    test("eof-object?", "is_eof"),
    row("read", "read", 0, T::DATUM.or(T::EOF), Any).up_to(1),
    row("read-char", "read_char", 0, T::CHAR.or(T::EOF), Any).up_to(1).with(1, "read_char_from"),
    row("peek-char", "peek_char", 0, T::CHAR.or(T::EOF), Any).up_to(1).with(1, "peek_char_from"),
    row("char-ready?", "is_char_ready", 0, T::BOOLEAN, Any).up_to(1),
    row("read-line", "read_line", 0, T::STRING.or(T::EOF), Any).up_to(1),
    row("read-string", "read_string", 1, T::STRING.or(T::EOF), Any).up_to(2),
    row("read-u8", "read_u8", 0, T::INT.or(T::EOF), Any).up_to(1),
    row("peek-u8", "peek_u8", 0, T::INT.or(T::EOF), Any).up_to(1),
    row("u8-ready?", "is_u8_ready", 0, T::BOOLEAN, Any).up_to(1),
    row("read-bytevector", "read_bytevector", 1, T::BYTEVECTOR.or(T::EOF), Any).up_to(2),
    row("read-bytevector!", "read_bytevector_into", 1, T::INT.or(T::EOF), Any).up_to(4),
    // Output
    row("write", "write", 1, T::UNSPECIFIED, Any).up_to(2).flow(Prints),
    row("write-shared", "write_shared", 1, T::UNSPECIFIED, Any).up_to(2).flow(Identifies),
    row("write-simple", "write_simple", 1, T::UNSPECIFIED, Any).up_to(2).flow(Prints),
    row("display", "display", 1, T::UNSPECIFIED, Any).up_to(2).flow(Prints),
    row("newline", "newline", 0, T::UNSPECIFIED, Any).up_to(1),
    row("write-char", "write_char", 1, T::UNSPECIFIED, Any).up_to(2).with(2, "write_char_to"),
    row("write-string", "write_string", 1, T::UNSPECIFIED, Any).up_to(4),
    row("write-u8", "write_u8", 1, T::UNSPECIFIED, Any).up_to(2),
    row("write-bytevector", "write_bytevector", 1, T::UNSPECIFIED, Any).up_to(4),
    row("flush-output-port", "flush_output_port", 0, T::UNSPECIFIED, Any).up_to(1),
    // The process
    row("command-line", "command_line", 0, T::LIST, Stateful),
    row("get-environment-variable", "environment_variable", 1, T::STRING.or(T::FALSE), Any),
    row("get-environment-variables", "environment_variables", 0, T::LIST, Stateful),
    row("current-second", "current_second", 0, T::REAL, Stateful),
    row("current-jiffy", "current_jiffy", 0, T::INT, Stateful),
];
