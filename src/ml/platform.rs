//! The platform layer: the few functions that each target provides in its own way.
//!
//! The evaluator has them built in. For the other targets they are declarations in `src/runtime/platform/`,
//! which are copied into the output as they stand.

use super::syntax::{self, Chunk};
use super::{Expr, Linked, Name, Needs, Target, build};
use rustc_hash::FxHashMap;
use std::sync::LazyLock;

/// The C functions that a CakeML program may need besides those of `basis_ffi.c`.
pub const C_FILE: &str = include_str!("../runtime/platform/brack_ffi.c");
/// A `Double` structure, to put before a program for a `cake` that has none. It needs [`C_FILE`].
pub const DOUBLE_STAND_IN: &str = include_str!("../runtime/platform/double.cml");

pub(super) const TYPES: [&str; 2] = ["bytes", "real"];
/// The function that rebuilds a string which CakeML cannot spell.
pub(super) const UNESCAPE: &str = "text_unescape";

macro_rules! natives {
    ($($variant:ident $text:literal $arity:literal),* $(,)?) => {
        /// A function of the platform layer.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(super) enum Native { $($variant),* }

        /// Each function, with its name and the number of its arguments.
        pub(super) const NATIVES: &[(Native, &str, usize)] = &[$((Native::$variant, $text, $arity)),*];
    };
}

natives! {
    Not "not" 1, Negate "~" 1,
    ArrayMake "array_make" 2, ArrayEmpty "array_empty" 1, ArrayFromList "array_from_list" 1,
    ArrayLength "array_length" 1, ArrayGet "array_get" 2, ArraySet "array_set" 3,
    BytesMake "bytes_make" 2, BytesLength "bytes_length" 1, BytesGet "bytes_get" 2, BytesSet "bytes_set" 3,
    BytesCopy "bytes_copy" 5, BytesToText "bytes_to_text" 3, TextToBytes "text_to_bytes" 5,
    TextLength "text_length" 1, TextGet "text_get" 2, TextSub "text_sub" 3, TextOfByte "text_of_byte" 1,
    TextConcat "text_concat" 1, TextLess "text_less" 2, IntText "int_text" 1,
    SysRead "sys_read" 3, SysWrite "sys_write" 4, SysOpenIn "sys_open_in" 1, SysOpenOut "sys_open_out" 1,
    SysClose "sys_close" 1, SysExit "sys_exit" 1, SysArguments "sys_arguments" 1,
    SysEnvironment "sys_environment" 1, SysMicroseconds "sys_microseconds" 1, SysDelete "sys_delete" 1,
    RealNative "real_native" 1, RealFromBits "real_from_bits" 1, RealToBits "real_to_bits" 1,
    RealFromInt "real_from_int" 1, RealAdd "real_add" 2, RealSub "real_sub" 2, RealMul "real_mul" 2,
    RealDiv "real_div" 2, RealLess "real_less" 2, RealLessEqual "real_less_equal" 2, RealEqual "real_equal" 2,
    RealNeg "real_neg" 1, RealAbs "real_abs" 1, RealSqrt "real_sqrt" 1, RealFloor "real_floor" 1,
    RealExp "real_exp" 1, RealLog "real_log" 1, RealPow "real_pow" 2, RealSin "real_sin" 1, RealCos "real_cos" 1,
    RealTan "real_tan" 1, RealAsin "real_asin" 1, RealAcos "real_acos" 1, RealAtan "real_atan" 1,
    RealAtan2 "real_atan2" 2,
}

impl Native {
    pub fn named(name: &Name) -> Option<Native> {
        static BY_NAME: LazyLock<FxHashMap<&str, Native>> =
            LazyLock::new(|| NATIVES.iter().map(|&(native, text, _)| (text, native)).collect());
        if name.id == 0 { BY_NAME.get(&*name.text).copied() } else { None }
    }

    pub fn arity(self) -> usize {
        NATIVES[self as usize].2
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

    pub fn of(target: Target) -> &'static Layer {
        static CAKEML: LazyLock<Layer> = LazyLock::new(|| {
            Layer::new(include_str!("../runtime/platform/cakeml.cml"), include_str!("../runtime/platform/direct.cml"))
        });
        static SML: LazyLock<Layer> = LazyLock::new(|| {
            Layer::new(include_str!("../runtime/platform/standard.sml"), include_str!("../runtime/platform/direct.sml"))
        });
        if target == Target::CakeMl { &CAKEML } else { &SML }
    }

    /// The declarations that `linked` needs, in order. Each may use only those above it.
    pub fn used_by(&self, linked: &Linked) -> Vec<Chunk<'static>> {
        let mut wanted: Vec<&str> = linked.platform.iter().map(|name| &**name).collect();
        let mut used: Vec<Chunk> = Vec::new();
        for chunk in self.chunks.iter().rev() {
            if wanted.contains(&chunk.name) {
                wanted.extend(words(chunk.text));
                let is_soft: bool = linked.soft_floats && chunk.name == "real";
                used.push(if is_soft { Chunk { text: "type real = int", ..*chunk } } else { *chunk });
            }
        }
        used.reverse();
        used
    }
}

pub(super) fn needs(linked: &Linked) -> Needs {
    let used: Vec<Chunk> = Layer::of(Target::CakeMl).used_by(linked);
    Needs { c_file: used.iter().any(|chunk| chunk.text.contains("#(brack_")), double: !linked.soft_floats }
}
