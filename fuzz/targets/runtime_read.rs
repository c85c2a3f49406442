#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| brack_to_cake::fuzzing::runtime_read(bytes));
