//! The table of primitives. `rows` says how a row is written, and `columns` what its parts mean.

use super::columns::Effect::{Any, Checked, Droppable, Pure, Stateful};
use super::columns::Numbers::{Arithmetic, Converts, Division, Input};
use super::columns::Objects::*;
use super::columns::Part::{Car, Cdr, Element};
use super::columns::Typing::{Equivalence, Exact, Gives, Inexact, Name, Power, SignOf, SignOfAny, SquareRoot};
use super::columns::{Built, Primitive};
use super::rows::{bitwise, control, order, primitives, row, rt, selector, test};
use crate::core::types::Types as T;

const INTEGER: T = T::INT.or(T::REAL);
const NOT_COMPLEX: T = INTEGER.or(T::RATIO);
const INEXACT: T = T::REAL.or(T::COMPLEX);

primitives! {
    // Control
    plain CallCc = control("call/cc", 1, T::ANY);
    plain Apply = control("apply", 2, T::ANY).or_more();
    plain OnError = control("%on-error!", 1, T::UNSPECIFIED);
    plain Handler = row("%handler", rt::get_handler, 0, T::ANY, Droppable).objects(GetsHandler);
    plain SetHandler = row("%set-handler!", rt::set_handler, 1, T::UNSPECIFIED, Stateful).objects(SetsHandler);
    object Values = row("values", rt::values, 0, T::ANY, Pure).or_more().objects(Builds(Built::Values));
    object ValuesToList = row("%values->list", rt::values_to_list, 1, T::LIST, Stateful).objects(FetchesValues);
    plain HasValues = row("%values?", rt::has_values, 2, T::BOOLEAN, Pure);
    object ValuesRef = row("%values-ref", rt::values_ref, 2, T::ANY, Pure).objects(FetchesValue);
    plain Raise = row("raise", rt::raise_value, 1, T::NEVER, Any).objects(Raises);
    plain Error = row("error", rt::raise_error, 1, T::NEVER, Any).or_more().objects(Keeps);
    plain Uncaught = row("%uncaught", rt::uncaught, 1, T::NEVER, Stateful).objects(Prints);
    plain WrongType = row("%wrong-type", rt::library_wrong_type, 3, T::NEVER, Any).objects(Keeps);
    plain BadIndex = row("%bad-index", rt::library_bad_index, 3, T::NEVER, Any).objects(Keeps);
    plain Exit = row("%exit", rt::exit_with, 1, T::NEVER, Any);

    // Error objects. The irritants of a primitive's error are among its arguments, whatever its columns say.
    plain IsErrorObject = test("error-object?", rt::is_error);
    plain IsFileError = test("file-error?", rt::is_file_error);
    plain IsReadError = test("read-error?", rt::is_read_error);
    plain ErrorWho = row("%error-who", rt::error_who, 1, T::STRING, Droppable);
    plain ErrorObjectMessage = row("error-object-message", rt::error_message, 1, T::STRING, Any);
    plain ErrorObjectIrritants = row("error-object-irritants", rt::error_irritants, 1, T::LIST, Any).objects(Keeps);
    plain CheckRange = row("%check-range", rt::check_range, 4, T::UNSPECIFIED, Checked);

    // Marks
    plain Mark = row("%mark", rt::add_mark, 4, T::PAIR, Stateful).objects(Marks);

    // Equivalence
    object Eq = row("eq?", rt::eqv, 2, T::BOOLEAN, Pure).objects(Identity).typed(Equivalence);
    object Eqv = row("eqv?", rt::eqv, 2, T::BOOLEAN, Pure).objects(Identity).typed(Equivalence);
    object Equal = row("equal?", rt::equal, 2, T::BOOLEAN, Stateful).objects(Equality).typed(Equivalence);
    plain Not = test("not", rt::is_false).true_of(T::FALSE);

    // Booleans, symbols and procedures
    plain IsBoolean = test("boolean?", rt::is_boolean).true_of(T::BOOLEAN);
    plain BooleanEqual = order("boolean=?", rt::boolean_equal_all, rt::boolean_equal, Checked);
    plain IsSymbol = test("symbol?", rt::is_symbol).true_of(T::SYMBOL);
    plain SymbolEqual = order("symbol=?", rt::symbol_equal_all, rt::symbol_equal, Checked);
    object SymbolToString = row("symbol->string", rt::symbol_to_string, 1, T::STRING, Any).typed(Name);
    plain StringToSymbol = row("string->symbol", rt::string_to_symbol, 1, T::SYMBOL, Any);
    plain IsProcedure = test("procedure?", rt::is_procedure).true_of(T::PROCEDURE);

    // Pairs
    object Cons = row("cons", rt::cons, 2, T::PAIR, Droppable).objects(Builds(Built::Pair));
    object List = row("list", rt::alloc_list, 0, T::LIST, Droppable).or_more().objects(Builds(Built::List));
    plain Car = selector("car", rt::car, &[Car]);
    plain Cdr = selector("cdr", rt::cdr, &[Cdr]);
    plain Caar = selector("caar", rt::caar, &[Car, Car]);
    plain Cadr = selector("cadr", rt::cadr, &[Cdr, Car]);
    plain Cdar = selector("cdar", rt::cdar, &[Car, Cdr]);
    plain Cddr = selector("cddr", rt::cddr, &[Cdr, Cdr]);
    plain Caaar = selector("caaar", rt::caaar, &[Car, Car, Car]);
    plain Caadr = selector("caadr", rt::caadr, &[Cdr, Car, Car]);
    plain Cadar = selector("cadar", rt::cadar, &[Car, Cdr, Car]);
    plain Caddr = selector("caddr", rt::caddr, &[Cdr, Cdr, Car]);
    plain Cdaar = selector("cdaar", rt::cdaar, &[Car, Car, Cdr]);
    plain Cdadr = selector("cdadr", rt::cdadr, &[Cdr, Car, Cdr]);
    plain Cddar = selector("cddar", rt::cddar, &[Car, Cdr, Cdr]);
    plain Cdddr = selector("cdddr", rt::cdddr, &[Cdr, Cdr, Cdr]);
    plain Caaaar = selector("caaaar", rt::caaaar, &[Car, Car, Car, Car]);
    plain Caaadr = selector("caaadr", rt::caaadr, &[Cdr, Car, Car, Car]);
    plain Caadar = selector("caadar", rt::caadar, &[Car, Cdr, Car, Car]);
    plain Caaddr = selector("caaddr", rt::caaddr, &[Cdr, Cdr, Car, Car]);
    plain Cadaar = selector("cadaar", rt::cadaar, &[Car, Car, Cdr, Car]);
    plain Cadadr = selector("cadadr", rt::cadadr, &[Cdr, Car, Cdr, Car]);
    plain Caddar = selector("caddar", rt::caddar, &[Car, Cdr, Cdr, Car]);
    plain Cadddr = selector("cadddr", rt::cadddr, &[Cdr, Cdr, Cdr, Car]);
    plain Cdaaar = selector("cdaaar", rt::cdaaar, &[Car, Car, Car, Cdr]);
    plain Cdaadr = selector("cdaadr", rt::cdaadr, &[Cdr, Car, Car, Cdr]);
    plain Cdadar = selector("cdadar", rt::cdadar, &[Car, Cdr, Car, Cdr]);
    plain Cdaddr = selector("cdaddr", rt::cdaddr, &[Cdr, Cdr, Car, Cdr]);
    plain Cddaar = selector("cddaar", rt::cddaar, &[Car, Car, Cdr, Cdr]);
    plain Cddadr = selector("cddadr", rt::cddadr, &[Cdr, Car, Cdr, Cdr]);
    plain Cdddar = selector("cdddar", rt::cdddar, &[Car, Cdr, Cdr, Cdr]);
    plain Cddddr = selector("cddddr", rt::cddddr, &[Cdr, Cdr, Cdr, Cdr]);
    object SetCar = row("set-car!", rt::set_car, 2, T::UNSPECIFIED, Any).objects(Stores(Car)).accepting(&[T::PAIR]);
    object SetCdr = row("set-cdr!", rt::set_cdr, 2, T::UNSPECIFIED, Any).objects(Stores(Cdr)).accepting(&[T::PAIR]);
    plain IsPair = test("pair?", rt::is_pair).true_of(T::PAIR);
    plain IsNull = test("null?", rt::is_null).true_of(T::NULL);
    plain IsList = row("list?", rt::is_list, 1, T::BOOLEAN, Stateful).tests(T::NULL, T::LIST);
    object Length = row("length", rt::list_length, 1, T::NATURAL, Any);

    // Vectors
    object Vector = row("vector", rt::vector, 0, T::VECTOR, Droppable).or_more().objects(Builds(Built::Vector));
    object MakeVector = row("make-vector", rt::make_vector, 1, T::VECTOR, Any).up_to(2).with(2, rt::make_filled_vector)
        .objects(Builds(Built::FilledVector)).accepting(&[T::NATURAL]);
    plain IsVector = test("vector?", rt::is_vector).true_of(T::VECTOR);
    object VectorLength = row("vector-length", rt::vector_length, 1, T::NATURAL, Checked).objects(Measures)
        .accepting(&[T::VECTOR]);
    object VectorRef = row("vector-ref", rt::vector_ref, 2, T::ANY, Any).objects(Fetches(Element))
        .accepting(&[T::VECTOR, T::NATURAL]);
    object VectorSet = row("vector-set!", rt::vector_set, 3, T::UNSPECIFIED, Any).objects(Stores(Element))
        .accepting(&[T::VECTOR, T::NATURAL]);

    // Records
    plain RecordType = row("%record-type", rt::record_type, 1, T::OTHER, Stateful);
    object Record = row("%record", rt::record, 1, T::RECORD, Droppable).or_more().objects(Builds(Built::Record));
    plain IsRecord = row("%record?", rt::is_record, 2, T::BOOLEAN, Pure).tests(T::NEVER, T::RECORD);
    object RecordRef = row("%record-ref", rt::record_ref, 4, T::ANY, Any).objects(FetchesField).accepting(&[T::RECORD]);
    object RecordSet = row("%record-set!", rt::record_set, 5, T::UNSPECIFIED, Any).objects(StoresField)
        .accepting(&[T::RECORD]);
    plain NextStamp = row("%next-stamp", rt::next_stamp, 0, T::NATURAL, Droppable);
    plain IdentityHash = row("%identity-hash", rt::identity_hash, 1, T::NATURAL, Pure);

    // Numbers
    number Add = row("+", rt::add_all, 0, T::NUMBER, Checked).or_more().with(2, rt::add).numbers(Arithmetic)
        .typed(SignOfAny);
    number Subtract = row("-", rt::sub_all, 1, T::NUMBER, Checked).or_more().with(2, rt::sub).numbers(Arithmetic)
        .typed(Gives(T::INT));
    number Multiply = row("*", rt::mul_all, 0, T::NUMBER, Checked).or_more().with(2, rt::mul).numbers(Arithmetic)
        .typed(SignOfAny);
    number Divide = row("/", rt::divide_all, 1, T::NUMBER, Checked).or_more().with(2, rt::divide).numbers(Arithmetic)
        .typed(Gives(T::EXACT));
    number NumberEqual = order("=", rt::number_equal_all, rt::number_equal, Checked).numbers(Arithmetic);
    number Less = order("<", rt::less_all, rt::less, Checked).numbers(Arithmetic);
    number Greater = order(">", rt::greater_all, rt::greater, Checked).numbers(Arithmetic);
    number LessEqual = order("<=", rt::less_equal_all, rt::less_equal, Checked).numbers(Arithmetic);
    number GreaterEqual = order(">=", rt::greater_equal_all, rt::greater_equal, Checked).numbers(Arithmetic);
    number Min = row("min", rt::minimum_all, 1, NOT_COMPLEX, Checked).or_more().with(2, rt::minimum).numbers(Arithmetic)
        .typed(SignOfAny);
    number Max = row("max", rt::maximum_all, 1, NOT_COMPLEX, Checked).or_more().with(2, rt::maximum).numbers(Arithmetic)
        .typed(SignOfAny);
    number Abs = row("abs", rt::absolute, 1, NOT_COMPLEX, Checked).numbers(Arithmetic).typed(Gives(T::NATURAL));
    number Square = row("square", rt::square, 1, T::NUMBER, Checked).numbers(Arithmetic).typed(Gives(T::NATURAL));

    // Kinds of number
    plain IsNumber = test("number?", rt::is_number).true_of(T::NUMBER);
    plain IsComplex = test("complex?", rt::is_number).true_of(T::NUMBER);
    plain IsReal = test("real?", rt::is_real).tests(NOT_COMPLEX, T::NUMBER);
    plain IsRational = test("rational?", rt::is_rational).tests(T::EXACT, T::NUMBER);
    plain IsInteger = test("integer?", rt::is_integer).tests(T::INT, INTEGER.or(T::COMPLEX));
    plain IsExactInteger = test("exact-integer?", rt::is_exact_integer).true_of(T::INT);
    plain IsFlonum = test("%flonum?", rt::is_flonum).true_of(T::REAL);
    plain IsExact = row("exact?", rt::is_exact, 1, T::BOOLEAN, Checked);
    plain IsInexact = row("inexact?", rt::is_inexact, 1, T::BOOLEAN, Checked);
    plain IsFinite = row("finite?", rt::is_finite, 1, T::BOOLEAN, Checked);
    plain IsInfinite = row("infinite?", rt::is_infinite, 1, T::BOOLEAN, Checked);
    plain IsNan = row("nan?", rt::is_nan, 1, T::BOOLEAN, Checked);
    number IsZero = row("zero?", rt::is_zero, 1, T::BOOLEAN, Checked).numbers(Arithmetic);
    number IsPositive = row("positive?", rt::is_positive, 1, T::BOOLEAN, Checked).numbers(Arithmetic);
    number IsNegative = row("negative?", rt::is_negative, 1, T::BOOLEAN, Checked).numbers(Arithmetic);
    number IsOdd = row("odd?", rt::is_odd, 1, T::BOOLEAN, Checked).numbers(Arithmetic);
    number IsEven = row("even?", rt::is_even, 1, T::BOOLEAN, Checked).numbers(Arithmetic);
    number Exact = row("exact", rt::exact, 1, T::INT.or(T::RATIO).or(T::COMPLEX), Checked).typed(Exact);
    number Inexact = row("inexact", rt::inexact, 1, INEXACT, Checked).numbers(Converts).typed(Inexact);

    // Integers and rationals
    number Quotient = row("quotient", rt::quotient, 2, INTEGER, Checked).numbers(Division).typed(SignOfAny);
    number Remainder = row("remainder", rt::remainder, 2, INTEGER, Checked).numbers(Division).typed(SignOf(0));
    number Modulo = row("modulo", rt::modulo, 2, INTEGER, Checked).numbers(Division).typed(SignOf(1));
    number FloorQuotient = row("floor-quotient", rt::floor_quotient, 2, INTEGER, Checked).numbers(Arithmetic)
        .typed(SignOfAny);
    plain Gcd = row("gcd", rt::gcd_all, 0, INTEGER, Checked).or_more().with(2, rt::gcd).typed(Gives(T::NATURAL));
    plain Lcm = row("lcm", rt::lcm_all, 0, INTEGER, Checked).or_more().with(2, rt::lcm).typed(Gives(T::NATURAL));
    plain IntegerSqrt = row("%integer-sqrt", rt::integer_sqrt, 1, T::NATURAL, Checked).each(T::NATURAL);
    plain Numerator = row("numerator", rt::numerator, 1, INTEGER, Checked);
    plain Denominator = row("denominator", rt::denominator, 1, INTEGER, Checked);
    number Floor = row("floor", rt::round_down, 1, INTEGER, Checked).typed(Gives(T::INT));
    number Ceiling = row("ceiling", rt::round_up, 1, INTEGER, Checked).typed(Gives(T::INT));
    number Truncate = row("truncate", rt::round_in, 1, INTEGER, Checked).typed(Gives(T::INT));
    number Round = row("round", rt::round_even, 1, INTEGER, Checked).typed(Gives(T::INT));
    plain Rationalize = row("rationalize", rt::rationalize, 2, NOT_COMPLEX, Checked);

    // Integers as bits
    number BitwiseAnd = bitwise("bitwise-and", rt::bitwise_and_all, rt::bitwise_and);
    number BitwiseIor = bitwise("bitwise-ior", rt::bitwise_ior_all, rt::bitwise_ior);
    number BitwiseXor = bitwise("bitwise-xor", rt::bitwise_xor_all, rt::bitwise_xor);
    number ArithmeticShift = row("arithmetic-shift", rt::arithmetic_shift, 2, T::INT, Checked).numbers(Division)
        .each(T::INT).typed(SignOf(0));
    plain BitCount = row("bit-count", rt::bit_count, 1, T::NATURAL, Checked).each(T::INT);
    plain IntegerLength = row("integer-length", rt::integer_length, 1, T::NATURAL, Checked).each(T::INT);

    // Powers, transcendental functions and complex numbers
    number Sqrt = row("sqrt", rt::square_root, 1, T::NUMBER, Checked).numbers(Converts).typed(SquareRoot);
    plain Expt = row("expt", rt::expt, 2, T::NUMBER, Checked).typed(Power);
    plain Exp = row("exp", rt::exponential, 1, INEXACT, Checked).numbers(Converts).typed(Inexact);
    plain Log = row("log", rt::logarithm_all, 1, INEXACT, Checked).up_to(2).with(1, rt::logarithm);
    number Sin = row("sin", rt::sine, 1, INEXACT, Checked).numbers(Converts).typed(Inexact);
    number Cos = row("cos", rt::cosine, 1, INEXACT, Checked).numbers(Converts).typed(Inexact);
    plain Tan = row("tan", rt::tangent, 1, INEXACT, Checked).typed(Inexact);
    plain Asin = row("asin", rt::arcsine, 1, INEXACT, Checked);
    plain Acos = row("acos", rt::arccosine, 1, INEXACT, Checked);
    plain Atan = row("atan", rt::arctangent_all, 1, INEXACT, Checked).up_to(2).with(1, rt::arctangent).typed(Inexact);
    plain MakeRectangular = row("make-rectangular", rt::make_rectangular, 2, T::NUMBER, Checked);
    plain MakePolar = row("make-polar", rt::make_polar, 2, T::NUMBER, Checked);
    plain RealPart = row("real-part", rt::part_real, 1, NOT_COMPLEX, Checked);
    plain ImagPart = row("imag-part", rt::part_imaginary, 1, NOT_COMPLEX, Checked);
    plain Magnitude = row("magnitude", rt::magnitude, 1, NOT_COMPLEX, Checked);
    plain Angle = row("angle", rt::angle, 1, INTEGER, Checked);
    plain NumberToString = row("number->string", rt::number_to_string, 1, T::STRING, Any).up_to(2)
        .with(1, rt::decimal_string);
    plain StringToNumber = row("string->number", rt::string_to_number, 1, T::NUMBER.or(T::FALSE), Any).up_to(2)
        .numbers(Input);

    // Characters
    plain IsChar = test("char?", rt::is_char).true_of(T::CHAR);
    number CharToInteger = row("char->integer", rt::char_to_integer, 1, T::NATURAL, Checked).each(T::CHAR);
    number IntegerToChar = row("integer->char", rt::integer_to_char, 1, T::CHAR, Checked).accepting(&[T::NATURAL]);
    number CharEqual = order("char=?", rt::char_equal_all, rt::char_equal, Checked).each(T::CHAR);
    number CharLess = order("char<?", rt::char_less_all, rt::char_less, Checked).each(T::CHAR);
    number CharGreater = order("char>?", rt::char_greater_all, rt::char_greater, Checked).each(T::CHAR);
    number CharLessEqual = order("char<=?", rt::char_less_equal_all, rt::char_less_equal, Checked).each(T::CHAR);
    number CharGreaterEqual = order("char>=?", rt::char_greater_equal_all, rt::char_greater_equal, Checked)
        .each(T::CHAR);
    plain CharCiEqual = order("char-ci=?", rt::char_ci_equal_all, rt::char_ci_equal, Checked);
    plain CharCiLess = order("char-ci<?", rt::char_ci_less_all, rt::char_ci_less, Checked);
    plain CharCiGreater = order("char-ci>?", rt::char_ci_greater_all, rt::char_ci_greater, Checked);
    plain CharCiLessEqual = order("char-ci<=?", rt::char_ci_less_equal_all, rt::char_ci_less_equal, Checked);
    plain CharCiGreaterEqual = order("char-ci>=?", rt::char_ci_greater_equal_all, rt::char_ci_greater_equal, Checked);
    number IsCharAlphabetic = row("char-alphabetic?", rt::is_alphabetic, 1, T::BOOLEAN, Checked).each(T::CHAR);
    number IsCharNumeric = row("char-numeric?", rt::is_numeric, 1, T::BOOLEAN, Checked).each(T::CHAR);
    number IsCharWhitespace = row("char-whitespace?", rt::is_whitespace, 1, T::BOOLEAN, Checked).each(T::CHAR);
    number IsCharUpperCase = row("char-upper-case?", rt::is_upper_case, 1, T::BOOLEAN, Checked).each(T::CHAR);
    number IsCharLowerCase = row("char-lower-case?", rt::is_lower_case, 1, T::BOOLEAN, Checked).each(T::CHAR);
    plain DigitValue = row("digit-value", rt::digit_value, 1, T::INT.or(T::FALSE), Checked);
    number CharUpcase = row("char-upcase", rt::char_upcase, 1, T::CHAR, Checked).each(T::CHAR);
    number CharDowncase = row("char-downcase", rt::char_downcase, 1, T::CHAR, Checked).each(T::CHAR);
    plain CharFoldcase = row("char-foldcase", rt::char_foldcase, 1, T::CHAR, Checked);

    // The standard sets of characters
    plain AlphabeticEdges = row("%alphabetic-edges", rt::alphabetic_edges, 0, T::VECTOR, Droppable);
    plain DigitEdges = row("%digit-edges", rt::digit_edges, 0, T::VECTOR, Droppable);
    plain WhitespaceEdges = row("%whitespace-edges", rt::whitespace_edges, 0, T::VECTOR, Droppable);
    plain UpperCaseEdges = row("%upper-case-edges", rt::upper_case_edges, 0, T::VECTOR, Droppable);
    plain LowerCaseEdges = row("%lower-case-edges", rt::lower_case_edges, 0, T::VECTOR, Droppable);
    plain TitleCaseEdges = row("%title-case-edges", rt::title_case_edges, 0, T::VECTOR, Droppable);
    plain PunctuationEdges = row("%punctuation-edges", rt::punctuation_edges, 0, T::VECTOR, Droppable);
    plain SymbolEdges = row("%symbol-edges", rt::symbol_edges, 0, T::VECTOR, Droppable);
    plain GraphicEdges = row("%graphic-edges", rt::graphic_edges, 0, T::VECTOR, Droppable);

    // Strings
    plain IsString = test("string?", rt::is_string).true_of(T::STRING);
    plain String = row("string", rt::string_of_chars, 0, T::STRING, Any).or_more().with(1, rt::string_of_char);
    plain MakeString = row("make-string", rt::make_string, 1, T::STRING, Any).up_to(2).accepting(&[T::NATURAL]);
    object StringLength = row("string-length", rt::string_length, 1, T::NATURAL, Checked).accepting(&[T::STRING]);
    object StringRef = row("string-ref", rt::string_ref, 2, T::CHAR, Any).accepting(&[T::STRING, T::NATURAL]);
    object StringSet = row("string-set!", rt::string_set, 3, T::UNSPECIFIED, Any).objects(ChangesString)
        .accepting(&[T::STRING, T::NATURAL, T::CHAR]);
    plain Substring = row("substring", rt::substring, 3, T::STRING, Any);
    plain StringAppend = row("string-append", rt::string_append, 0, T::STRING, Any).or_more().with(2, rt::append_two);
    plain StringCopy = row("string-copy", rt::string_copy, 1, T::STRING, Any).up_to(3);
    plain StringCopyInto = row("string-copy!", rt::string_copy_into, 3, T::UNSPECIFIED, Any).up_to(5)
        .objects(ChangesString)
        ;
    plain StringFill = row("string-fill!", rt::string_fill, 2, T::UNSPECIFIED, Any).up_to(4).objects(ChangesString);
    plain StringEqual = order("string=?", rt::string_equal_all, rt::string_equal, Any);
    plain StringLess = order("string<?", rt::string_less_all, rt::string_less, Any);
    plain StringGreater = order("string>?", rt::string_greater_all, rt::string_greater, Any);
    plain StringLessEqual = order("string<=?", rt::string_less_equal_all, rt::string_less_equal, Any);
    plain StringGreaterEqual = order("string>=?", rt::string_greater_equal_all, rt::string_greater_equal, Any);
    plain StringCiEqual = order("string-ci=?", rt::string_ci_equal_all, rt::string_ci_equal, Any);
    plain StringCiLess = order("string-ci<?", rt::string_ci_less_all, rt::string_ci_less, Any);
    plain StringCiGreater = order("string-ci>?", rt::string_ci_greater_all, rt::string_ci_greater, Any);
    plain StringCiLessEqual = order("string-ci<=?", rt::string_ci_less_equal_all, rt::string_ci_less_equal, Any);
    plain StringCiGreaterEqual = order("string-ci>=?", rt::string_ci_greater_equal_all, rt::string_ci_greater_equal, Any)
        ;
    plain StringUpcase = row("string-upcase", rt::string_upcase, 1, T::STRING, Any);
    plain StringDowncase = row("string-downcase", rt::string_downcase, 1, T::STRING, Any);
    plain StringFoldcase = row("string-foldcase", rt::string_foldcase, 1, T::STRING, Any);

    // Bytevectors
    plain IsBytevector = test("bytevector?", rt::is_bytevector).true_of(T::BYTEVECTOR);
    plain Bytevector = row("bytevector", rt::bytevector, 0, T::BYTEVECTOR, Any).or_more();
    plain MakeBytevector = row("make-bytevector", rt::make_bytevector, 1, T::BYTEVECTOR, Any).up_to(2)
        .accepting(&[T::NATURAL]);
    object BytevectorLength = row("bytevector-length", rt::bytevector_length, 1, T::NATURAL, Checked)
        .accepting(&[T::BYTEVECTOR]);
    object BytevectorRef = row("bytevector-u8-ref", rt::bytevector_ref, 2, T::NATURAL, Any)
        .accepting(&[T::BYTEVECTOR, T::NATURAL]);
    object BytevectorSet = row("bytevector-u8-set!", rt::bytevector_set, 3, T::UNSPECIFIED, Any)
        .accepting(&[T::BYTEVECTOR, T::NATURAL, T::NATURAL]);
    plain BytevectorAppend = row("bytevector-append", rt::bytevector_append, 0, T::BYTEVECTOR, Any).or_more();
    plain BytevectorCopy = row("bytevector-copy", rt::bytevector_copy, 1, T::BYTEVECTOR, Any).up_to(3);
    plain BytevectorCopyInto = row("bytevector-copy!", rt::bytevector_copy_into, 3, T::UNSPECIFIED, Any).up_to(5);
    plain StringToUtf8 = row("string->utf8", rt::string_to_utf8, 1, T::BYTEVECTOR, Any).up_to(3);
    plain Utf8ToString = row("utf8->string", rt::utf8_to_string, 1, T::STRING, Any).up_to(3);

    // Ports
    plain IsPort = test("port?", rt::is_port);
    plain IsInputPort = test("input-port?", rt::is_input_port);
    plain IsOutputPort = test("output-port?", rt::is_output_port);
    plain IsTextualPort = test("textual-port?", rt::is_textual_port);
    plain IsBinaryPort = test("binary-port?", rt::is_binary_port);
    plain IsInputPortOpen = row("input-port-open?", rt::is_input_open, 1, T::BOOLEAN, Any);
    plain IsOutputPortOpen = row("output-port-open?", rt::is_output_open, 1, T::BOOLEAN, Any);
    plain ClosePort = row("close-port", rt::close_port, 1, T::UNSPECIFIED, Any);
    plain CloseInputPort = row("close-input-port", rt::close_input_port, 1, T::UNSPECIFIED, Any);
    plain CloseOutputPort = row("close-output-port", rt::close_output_port, 1, T::UNSPECIFIED, Any);
    plain InputPort = row("%input-port", rt::get_input_port, 0, T::OTHER, Stateful);
    plain OutputPort = row("%output-port", rt::get_output_port, 0, T::OTHER, Stateful);
    plain ErrorPort = row("%error-port", rt::get_error_port, 0, T::OTHER, Stateful);
    plain SetInputPort = row("%set-input-port!", rt::set_input_port, 1, T::UNSPECIFIED, Stateful);
    plain SetOutputPort = row("%set-output-port!", rt::set_output_port, 1, T::UNSPECIFIED, Stateful);
    plain SetErrorPort = row("%set-error-port!", rt::set_error_port, 1, T::UNSPECIFIED, Stateful);
    plain OpenInputString = row("open-input-string", rt::open_input_string, 1, T::OTHER, Any);
    plain OpenInputBytevector = row("open-input-bytevector", rt::open_input_bytevector, 1, T::OTHER, Any);
    plain OpenOutputString = row("open-output-string", rt::open_output_string, 0, T::OTHER, Stateful);
    plain OpenOutputBytevector = row("open-output-bytevector", rt::open_output_bytevector, 0, T::OTHER, Stateful);
    plain GetOutputString = row("get-output-string", rt::get_output_string, 1, T::STRING, Any);
    plain GetOutputBytevector = row("get-output-bytevector", rt::get_output_bytevector, 1, T::BYTEVECTOR, Any);

    // Files
    plain OpenInputFile = row("open-input-file", rt::open_input_file, 1, T::OTHER, Any);
    plain OpenBinaryInputFile = row("open-binary-input-file", rt::open_binary_input_file, 1, T::OTHER, Any);
    plain OpenOutputFile = row("open-output-file", rt::open_output_file, 1, T::OTHER, Any);
    plain OpenBinaryOutputFile = row("open-binary-output-file", rt::open_binary_output_file, 1, T::OTHER, Any);
    plain IsFileExists = row("file-exists?", rt::file_exists, 1, T::BOOLEAN, Any);
    plain DeleteFile = row("delete-file", rt::delete_file, 1, T::UNSPECIFIED, Any);

    // Input
    plain EofObject = row("eof-object", rt::eof_object, 0, T::EOF, Pure);
    plain IsEofObject = test("eof-object?", rt::is_eof).true_of(T::EOF);
    plain Read = row("read", rt::read, 0, T::DATUM.or(T::EOF), Any).up_to(1).objects(Reads).numbers(Input);
    plain ReadChar = row("read-char", rt::read_char, 0, T::CHAR.or(T::EOF), Any).up_to(1).with(1, rt::read_char_from);
    plain PeekChar = row("peek-char", rt::peek_char, 0, T::CHAR.or(T::EOF), Any).up_to(1).with(1, rt::peek_char_from);
    plain IsCharReady = row("char-ready?", rt::is_char_ready, 0, T::BOOLEAN, Any).up_to(1);
    plain ReadLine = row("read-line", rt::read_line, 0, T::STRING.or(T::EOF), Any).up_to(1);
    plain ReadString = row("read-string", rt::read_string, 1, T::STRING.or(T::EOF), Any).up_to(2);
    plain ReadU8 = row("read-u8", rt::read_u8, 0, T::INT.or(T::EOF), Any).up_to(1);
    plain PeekU8 = row("peek-u8", rt::peek_u8, 0, T::INT.or(T::EOF), Any).up_to(1);
    plain IsU8Ready = row("u8-ready?", rt::is_u8_ready, 0, T::BOOLEAN, Any).up_to(1);
    plain ReadBytevector = row("read-bytevector", rt::read_bytevector, 1, T::BYTEVECTOR.or(T::EOF), Any).up_to(2);
    plain ReadBytevectorInto = row("read-bytevector!", rt::read_bytevector_into, 1, T::INT.or(T::EOF), Any).up_to(4);

    // Output
    plain Write = row("write", rt::write, 1, T::UNSPECIFIED, Any).up_to(2).objects(Prints);
    plain WriteShared = row("write-shared", rt::write_shared, 1, T::UNSPECIFIED, Any).up_to(2).objects(Labels);
    plain WriteSimple = row("write-simple", rt::write_simple, 1, T::UNSPECIFIED, Any).up_to(2).objects(Prints);
    plain Display = row("display", rt::display, 1, T::UNSPECIFIED, Any).up_to(2).objects(Prints);
    plain Newline = row("newline", rt::newline, 0, T::UNSPECIFIED, Any).up_to(1);
    plain WriteChar = row("write-char", rt::write_char, 1, T::UNSPECIFIED, Any).up_to(2).with(2, rt::write_char_to);
    plain WriteString = row("write-string", rt::write_string, 1, T::UNSPECIFIED, Any).up_to(4)
        .with(2, rt::write_string_to);
    plain WriteU8 = row("write-u8", rt::write_u8, 1, T::UNSPECIFIED, Any).up_to(2);
    plain WriteBytevector = row("write-bytevector", rt::write_bytevector, 1, T::UNSPECIFIED, Any).up_to(4);
    plain FlushOutputPort = row("flush-output-port", rt::flush_output_port, 0, T::UNSPECIFIED, Any).up_to(1);

    // The process
    plain CommandLine = row("command-line", rt::command_line, 0, T::LIST, Stateful);
    plain EnvironmentVariable = row("get-environment-variable", rt::environment_variable, 1, T::STRING.or(T::FALSE), Any)
        ;
    plain EnvironmentVariables = row("get-environment-variables", rt::environment_variables, 0, T::LIST, Stateful);
    plain CurrentSecond = row("current-second", rt::current_second, 0, T::REAL, Stateful);
    plain CurrentJiffy = row("current-jiffy", rt::current_jiffy, 0, T::INT, Stateful);

    // For `check`, which has no other way to make an error object without raising it
    plain RestoreError = row("%restore-error", rt::restore_error, 2, T::OTHER, Stateful).or_more().objects(Keeps);
}
