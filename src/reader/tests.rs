//! Tests of the reader: examples from R7RS's grammar, and properties of random text.

use super::datum::Datum;
use super::{File, Reader};
use crate::diagnostic::{self, Diagnostic};
use crate::span::Sources;
use fastrand::Rng;
use std::time::{Duration, Instant};

fn read(bytes: &[u8]) -> Result<Vec<Datum>, String> {
    let mut sources: Sources = Sources::default();
    let file = File { name: "test.scm", bytes, standard: false, fold_case: false };
    let outcome: Result<Vec<Datum>, Diagnostic> = Reader::default().read(&file, &mut sources);
    outcome.map_err(|error| diagnostic::render(&[error], &sources, false))
}

/// The data in `bytes`, written again.
fn rewritten(bytes: &[u8]) -> Result<String, String> {
    read(bytes).map(|data| data.iter().map(Datum::to_string).collect::<Vec<String>>().join(" "))
}

#[track_caller]
fn assert_reads(text: &str, expected: &str) {
    assert_eq!(rewritten(text.as_bytes()).as_deref(), Ok(expected), "reading {text}");
}

#[test]
fn numbers() {
    assert_reads("+1 -0 007 #x-fF #b101 #o17 #d9 #e#x10 #X#I10", "1 0 7 -255 5 15 9 16 16.0");
    assert_reads(
        "123456789012345678901234567890 #x10000000000000000",
        "123456789012345678901234567890 18446744073709551616",
    );
    assert_reads("6/4 -6/3 0/5 #x11/2 #i1/4", "3/2 -2 0 17/2 0.25");
    assert_reads("1. .5 -.5e1 1E2 1s2 1f2 1d2 1l2 -0.0 #i-0", "1.0 0.5 -5.0 100.0 100.0 100.0 100.0 100.0 -0.0 -0.0");
    assert_reads("#e1.25 #e1e3 #e-.5e-1 #e0.0 1e400 1e-99999999999999999999", "5/4 1000 -1/20 0 +inf.0 0.0");
    assert_reads("+inf.0 -INF.0 +nan.0 -nan.0", "+inf.0 -inf.0 +nan.0 +nan.0");
    assert_reads(
        "+i -i 1+i 1/2-3/4i 1+0i 1e2+1e-1i +inf.0-inf.0i #x10+11i",
        "0+1i 0-1i 1+1i 1/2-3/4i 1 100.0+0.1i +inf.0-inf.0i 16+17i",
    );
    assert_reads("2@0 0@1 2@0.0 #i1+2i", "2 0 2.0+0.0i 1.0+2.0i");
}

#[test]
fn identifiers() {
    let plain: &str = "+ - ... +a -> 1+ -1+ 1- .a +.a +inf 1/ 1e i λ a.b a#b";
    assert_reads(plain, plain);
    assert_reads(r"|a b| || |\x41;\|\t| |1| |+i| |.| |a|", r"|a b| || |A\|\t| |1| |+i| |.| a");
    assert_reads("A #!fold-case A Straße |A| #\\A #\\SPACE #!no-fold-case A", "A a strasse A #\\A #\\space A");
}

#[test]
fn characters_and_strings() {
    assert_reads(
        r"#\a #\( #\) #\; #\x #\x41 #\λ #\  #\nul #\x7f #\'",
        r"#\a #\( #\) #\; #\x #\A #\λ #\space #\null #\delete #\'",
    );
    assert_reads(r#""\a\b\t\n\r\"\\\|\x3bb;\x0;""#, r#""\a\b\t\n\r\"\\|λ\x0;""#);
    assert_reads("\"a \\  \n  b\" \"a\nb\" \"\u{201C};\u{A0}\"", "\"a b\" \"a\\nb\" \"\u{201C};\u{A0}\"");
}

#[test]
fn structure_and_comments() {
    assert_reads("[a (b . c)] #(1 #t #FALSE) #u8(0 255) ()", "(a (b . c)) #(1 #t #f) #u8(0 255) ()");
    assert_reads("'a `(,b,@c)", "(quote a) (quasiquote ((unquote b) (unquote-splicing c)))");
    assert_reads("a ; b\n #| c #| d |# | # |# e #;(f) #; #; g h (i . #;j k #;l) '#;m n", "a e (i . k) (quote n)");
    assert_reads("#1=(a #2=b #2# . #1#)", "#1=(a #2=b #2# . #1#)");
}

#[test]
fn files_as_people_save_them() {
    let clean: &str = "(display \"é\n😀\")\n; é\n(x)\n";
    let utf16 = |text: &str, unit: fn(u16) -> [u8; 2]| -> Vec<u8> { text.encode_utf16().flat_map(unit).collect() };
    let marked: String = format!("\u{FEFF}{clean}");
    let mut variants: Vec<Vec<u8>> = vec![
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked.replace('\n', "\r\n"), u16::to_be_bytes),
        utf16(clean, u16::to_le_bytes),
        utf16(clean, u16::to_be_bytes),
        marked.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
        [b"; caf\xe9 \x93in Windows-1252\x94\n", clean.as_bytes()].concat(),
    ];
    let openings =
        ["\u{FEFF}", "\x0c\n", "#!/usr/bin/env x\n", "#! /bin/x\n", "#!r6rs\n", "#lang r5rs\n", "#lang sicp\n"];
    variants.extend(openings.map(|opening| format!("{opening}{clean}").into_bytes()));
    let endings =
        [clean.replace('\n', "\r\n"), clean.replace('\n', "\r"), clean.trim_end().to_owned(), format!("{clean}\x1a")];
    variants.extend(endings.map(String::into_bytes));
    for variant in variants {
        assert_eq!(rewritten(&variant).as_deref(), Ok("(display \"é\\n😀\") (x)"), "reading {variant:?}");
    }
    assert_reads("", "");
}

#[test]
fn a_carriage_return_stands_for_itself_between_bars_and_as_a_character() {
    assert_reads("\r\n|a\rb\r\nλ\n\\t\r| |a\\\r\n b|", r"|a\rb\r\nλ\n\t\r| ab");
    assert_reads("#\\\r #\\\r\n \"a\rb\r\nc\"", r#"#\return #\newline "a\nb\nc""#);
}

#[test]
fn comments_nest_without_recursion() {
    assert_reads(&format!("{}{} a", "#|".repeat(200_000), "|# ".repeat(200_000)), "a");
}

/// Runs `case` with each of the first `count` seeds, or if `FUZZ_SECONDS` is set, with fresh seeds for so long.
pub fn for_seeds(count: u64, mut case: impl FnMut(&mut Rng)) {
    let length: Option<Duration> =
        std::env::var("FUZZ_SECONDS").ok().and_then(|text| text.parse().ok()).map(Duration::from_secs);
    let first: u64 = if length.is_some() { fastrand::u64(..u64::MAX / 2) } else { 0 };
    let (start, mut cases): (Instant, u64) = (Instant::now(), 0);
    while length.map_or(cases < count, |length| start.elapsed() < length) {
        let seed: u64 = first + cases;
        let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| case(&mut Rng::with_seed(seed))));
        assert!(outcome.is_ok(), "the case with seed {seed} failed");
        cases += 1;
    }
    println!("{cases} cases from seed {first}");
}

/// One of the words in `words`.
pub fn pick<'w>(rng: &mut Rng, words: &'w str) -> &'w str {
    rng.choice(words.split_whitespace().collect::<Vec<&str>>()).unwrap_or_default()
}

const FRAGMENTS: &str = "( ) [ ] #( #u8( ' ` , ,@ . #; #| |# ; \" | \\ # #\\ #0= #0# #1= #1# #t #f #e #i #x #b #! #!fold-case \
    #lang r7rs + - / @ i e x 0 1 9 255 1e 1.5 inf.0 nan.0 \\x 41; space a B λ ß 😀 \u{201C} \u{301} \u{202E} \u{FEFF} { \0";

fn random_text(rng: &mut Rng, depth: usize) -> String {
    let mut text: String = String::new();
    for _ in 0..rng.usize(1..6) {
        text += &match rng.u8(..14) {
            0..3 if depth > 0 => format!("{}{})", pick(rng, "( ( #( '( #0=( #;("), random_text(rng, depth - 1)),
            3 => (0..rng.usize(1..7)).map(|_| pick(rng, "+ - 1 20 0 . / e i @ #e #i #x inf.0 nan.0 999")).collect(),
            4 => format!("{0}{1}{2}{0}", pick(rng, "\" |"), rng.char(..), pick(rng, "\\n \\x41; \\\\ a \\")),
            5 => format!("#\\{}", if rng.bool() { rng.char(..) } else { rng.char(..'\u{100}') }),
            6..9 => (0..rng.usize(1..4)).map(|_| pick(rng, FRAGMENTS)).collect(),
            9 => " ".repeat(rng.usize(..200)),
            _ => pick(rng, "a b 1 2.5 #t \"s\" ()").to_owned(),
        };
        text += ["", " ", " ", " ", "\n", "\r\n", "\t", "\r"][rng.usize(..8)];
    }
    text
}

/// Any bytes give data or a message; data read back as they are written, and alike in any encoding.
#[test]
fn random_text_is_read_or_refused() {
    let (mut accepted, mut refused): (usize, usize) = (0, 0);
    for_seeds(5_000, |rng| {
        let text: String = format!(" {}", random_text(rng, 3));
        let outcome: Result<String, String> = rewritten(text.as_bytes());
        match &outcome {
            Ok(written) => {
                accepted += 1;
                assert_eq!(rewritten(written.as_bytes()), outcome, "from {text:?}");
            }
            Err(message) => {
                refused += 1;
                assert!(message.starts_with("error: ") && message.contains("test.scm:"), "{message}");
            }
        }
        let mut bytes: Vec<u8> = format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
        if !text.starts_with(" \0") {
            assert_eq!(rewritten(&bytes), outcome, "from {text:?}");
        }
        if rng.bool() {
            bytes = text.into_bytes();
        }
        for _ in 0..rng.usize(1..4) {
            let at: usize = rng.usize(..bytes.len());
            bytes[at] = rng.u8(..);
        }
        bytes.truncate(bytes.len() - rng.usize(..2));
        assert!(read(&bytes).err().is_none_or(|message| message.contains("test.scm:")));
    });
    assert!(accepted > refused / 10 && refused > accepted / 10, "{accepted} accepted and {refused} refused");
}
