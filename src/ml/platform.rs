//! The platform layer: the few functions that each target provides in its own way.
//!
//! The evaluator has them built in. For the other targets they are declarations in `src/runtime/platform/`,
//! which are copied into the output as they stand.

use super::syntax::{self, Chunk};
use super::{Expr, Name, build};
use rustc_hash::FxHashMap;
use std::sync::LazyLock;

/// What a program is linked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Platform {
    CakeMl,
    Sml,
    /// Our own evaluator.
    Embedded,
}

/// The C functions that a CakeML program may need besides those of `basis_ffi.c`.
pub const C_FILE: &str = include_str!("../runtime/platform/brack_ffi.c");
/// A `Double` structure, to put before a program for a `cake` that has none. It needs [`C_FILE`].
pub const DOUBLE_STAND_IN: &str = include_str!("../runtime/platform/double.cml");

const CAKEML_DECLARATIONS: &str = include_str!("../runtime/platform/cakeml.cml");
const CAKEML_DIRECT: &str = include_str!("../runtime/platform/direct.cml");

/// The functions of CakeML's `Double` that a program may call, each as `Double.name`.
pub fn double_functions() -> impl Iterator<Item = &'static str> {
    let words = [CAKEML_DECLARATIONS, CAKEML_DIRECT].into_iter().flat_map(|text| text.split([' ', '\n', '(', ')']));
    words.filter(|word| word.starts_with("Double.") && *word != "Double.double")
}

pub(super) const TYPES: [&str; 2] = ["bytes", "real"];
/// The function that rebuilds a string which CakeML cannot spell.
pub(super) const UNESCAPE: &str = "text_unescape";

/// The function that builds an integer which is too large to be a literal.
pub(super) const INT_OF_DIGITS: &str = "int_of_digits";

/// The function that fetches a long string from the launcher of `build`.
pub(super) const LAUNCHER_TEXT: &str = "launcher_text";

/// The identity, in a form that Poly/ML cannot see through.
pub(super) const OPAQUE: &str = "opaque_function";

macro_rules! natives {
    ($($variant:ident $text:literal: $signature:literal,)*) => {
        /// A function of the platform layer.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(super) enum Native { $($variant),* }

        /// Each function, with its name and its type, in which `a` is a type variable.
        pub(super) const NATIVES: &[(Native, &str, &str)] = &[$((Native::$variant, $text, $signature)),*];
    };
}

natives! {
    Not "not": "bool -> bool",
    Negate "~": "int -> int",
    ArrayMake "array_make": "int -> a -> a array",
    ArrayEmpty "array_empty": "unit -> a array",
    ArrayFromList "array_from_list": "a list -> a array",
    ArrayLength "array_length": "a array -> int",
    ArrayGet "array_get": "a array -> int -> a",
    ArraySet "array_set": "a array -> int -> a -> unit",
    BytesMake "bytes_make": "int -> int -> bytes",
    BytesLength "bytes_length": "bytes -> int",
    BytesGet "bytes_get": "bytes -> int -> int",
    BytesSet "bytes_set": "bytes -> int -> int -> unit",
    BytesCopy "bytes_copy": "bytes -> int -> int -> bytes -> int -> unit",
    BytesToText "bytes_to_text": "bytes -> int -> int -> string",
    TextToBytes "text_to_bytes": "string -> int -> int -> bytes -> int -> unit",
    TextLength "text_length": "string -> int",
    TextGet "text_get": "string -> int -> int",
    TextSub "text_sub": "string -> int -> int -> string",
    TextOfByte "text_of_byte": "int -> string",
    TextConcat "text_concat": "string list -> string",
    TextLess "text_less": "string -> string -> bool",
    IntText "int_text": "int -> string",
    IntShiftDown "int_shift_down": "int -> int -> int -> int",
    WordAnd "word_and": "int -> int -> int",
    SysRead "sys_read": "int -> bytes -> int -> int",
    SysWrite "sys_write": "int -> bytes -> int -> int -> bool",
    SysKeep "sys_keep": "int -> string -> bool",
    SysFlush "sys_flush": "int -> bool",
    SysIsTerminal "sys_is_terminal": "unit -> bool",
    SysOpenIn "sys_open_in": "string -> int",
    SysOpenOut "sys_open_out": "string -> int",
    SysClose "sys_close": "int -> unit",
    SysExit "sys_exit": "int -> a",
    SysArguments "sys_arguments": "unit -> string list",
    SysEnvironment "sys_environment": "unit -> string list",
    SysMicroseconds "sys_microseconds": "unit -> int",
    SysPace "sys_pace": "unit -> int",
    SysDelete "sys_delete": "string -> bool",
    RealHardware "real_native": "real -> real",
    RealFromBits "real_from_bits": "int -> real",
    RealToBits "real_to_bits": "real -> int",
    RealFromInt "real_from_int": "int -> real",
    RealToInt "real_to_int": "real -> int",
    RealAdd "real_add": "real -> real -> real",
    RealSub "real_sub": "real -> real -> real",
    RealMul "real_mul": "real -> real -> real",
    RealDiv "real_div": "real -> real -> real",
    RealPow "real_pow": "real -> real -> real",
    RealAtan2 "real_atan2": "real -> real -> real",
    RealLess "real_less": "real -> real -> bool",
    RealLessEqual "real_less_equal": "real -> real -> bool",
    RealEqual "real_equal": "real -> real -> bool",
    RealNeg "real_neg": "real -> real",
    RealAbs "real_abs": "real -> real",
    RealSqrt "real_sqrt": "real -> real",
    RealFloor "real_floor": "real -> real",
    RealExp "real_exp": "real -> real",
    RealLog "real_log": "real -> real",
    RealSin "real_sin": "real -> real",
    RealCos "real_cos": "real -> real",
    RealTan "real_tan": "real -> real",
    RealAsin "real_asin": "real -> real",
    RealAcos "real_acos": "real -> real",
    RealAtan "real_atan": "real -> real",
    Placed "placed": "int -> a -> a",
    ReportPlace "report_place": "int -> string",
}

impl Native {
    pub fn named(name: &Name) -> Option<Native> {
        static BY_NAME: LazyLock<FxHashMap<&str, Native>> =
            LazyLock::new(|| NATIVES.iter().map(|&(native, text, _)| (text, native)).collect());
        if name.id == 0 { BY_NAME.get(&*name.text).copied() } else { None }
    }

    /// Whether only the evaluator has it. These tell it the places of calls, for its report of an error.
    #[cfg(test)]
    pub fn is_evaluators_own(self) -> bool {
        matches!(self, Native::Placed | Native::ReportPlace)
    }

    /// Whether it makes an object of any size that it is asked for.
    pub fn makes_array(self) -> bool {
        matches!(self, Native::ArrayMake | Native::BytesMake)
    }

    /// Whether its result is a number, a boolean, `()` or an item of an array, and so no new object.
    pub fn gives_atom(self) -> bool {
        ["-> int", "-> real", "-> bool", "-> unit", "-> a"].iter().any(|result| self.signature().ends_with(result))
    }

    pub fn signature(self) -> &'static str {
        NATIVES[self as usize].2
    }

    pub fn arity(self) -> usize {
        self.signature().matches("->").count()
    }
}

/// For `real_add`, `soft_add`, whether or not the runtime has it.
pub(super) fn soft_twin(name: &Name) -> Option<Name> {
    name.text.strip_prefix("real_").map(|operation| build::name(&format!("soft_{operation}")))
}

/// A call that builds `bytes`, if they hold a control character or are not UTF-8.
///
/// The old `cake` has no escapes for those, and a text file should not hold them raw.
pub(super) fn escaped_string(bytes: &[u8]) -> Option<Expr> {
    let is_plain = |character: char| !character.is_control() || character == '\n' || character == '\t';
    if str::from_utf8(bytes).is_ok_and(|text| text.chars().all(is_plain)) {
        return None;
    }
    let spell = |&byte: &u8| match byte {
        b' '..=b'~' if byte != b'%' => char::from(byte).to_string(),
        _ => format!("%{byte:03}"),
    };
    Some(build::call(UNESCAPE, vec![build::string(&bytes.iter().map(spell).collect::<String>())]))
}

/// A function whose body is printed in place of each call: `fun array_get a i = Array.sub a i`.
pub(super) struct Direct {
    pub params: Vec<&'static str>,
    /// An application, in which each parameter is one of the words.
    pub body: Vec<&'static str>,
}

impl Direct {
    /// Whether the word at this position is by itself an item of a tuple.
    pub fn is_in_tuple(&self, at: usize) -> bool {
        matches!((&self.body[..at], &self.body[at + 1..]), ([.., "("] | [.., ",", " "], [")" | ",", ..]))
    }
}

/// The platform layer of one dialect.
pub(super) struct Layer {
    pub chunks: Vec<Chunk<'static>>,
    pub direct: FxHashMap<&'static str, Direct>,
}

/// Cuts ML text into names and single other characters.
fn words(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let length: usize = text.find(|next| !syntax::is_letter(next) && next != '.').unwrap_or(text.len());
        let word: &str;
        (word, text) = text.split_at_checked(length.max(1))?;
        Some(word)
    })
}

impl Layer {
    fn new(declarations: &'static str, direct: &'static str) -> Layer {
        let as_direct = |chunk: Chunk<'static>| {
            let (head, body) = chunk.text.split_once(" = ").expect("a direct function is one equation");
            (chunk.name, Direct { params: head.split(' ').skip(2).collect(), body: words(body).collect() })
        };
        Layer {
            chunks: syntax::split("platform", declarations),
            direct: syntax::split("platform", direct).into_iter().map(as_direct).collect(),
        }
    }

    pub fn of(target: Platform) -> &'static Layer {
        static CAKEML: LazyLock<Layer> = LazyLock::new(|| Layer::new(CAKEML_DECLARATIONS, CAKEML_DIRECT));
        static SML: LazyLock<Layer> = LazyLock::new(|| {
            Layer::new(include_str!("../runtime/platform/standard.sml"), include_str!("../runtime/platform/direct.sml"))
        });
        if target == Platform::CakeMl { &CAKEML } else { &SML }
    }

    /// The layer of CakeML for a program that is linked with the launcher of `build`.
    pub fn launched() -> &'static Layer {
        static LAUNCHED: LazyLock<Layer> = LazyLock::new(|| {
            let mut layer: Layer = Layer::new(CAKEML_DECLARATIONS, CAKEML_DIRECT);
            for new in syntax::split("platform", include_str!("../runtime/platform/launched.cml")) {
                layer.direct.remove(new.name);
                layer.chunks.retain(|old| old.name != new.name);
                layer.chunks.push(new);
            }
            layer
        });
        &LAUNCHED
    }

    /// The declarations of these names and all that they use, in order. Each may use only those above it.
    pub fn needed_for(&self, mut wanted: Vec<&str>, soft_floats: bool) -> Vec<Chunk<'static>> {
        let mut used: Vec<Chunk> = Vec::new();
        for chunk in self.chunks.iter().rev() {
            if wanted.contains(&chunk.name) {
                wanted.extend(words(chunk.text));
                let is_soft: bool = soft_floats && chunk.name == "real";
                used.push(if is_soft { Chunk { text: "type real = int", ..*chunk } } else { *chunk });
            }
        }
        used.reverse();
        used
    }
}
