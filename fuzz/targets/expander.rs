#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| brack_to_cake::fuzzing::expander(bytes));
