//! Tells libFuzzer which instructions of the evaluated program have run, as the compiler does for Rust's own code.

use super::code::Label;
use std::sync::atomic::{AtomicU8, Ordering};

/// libFuzzer clears the counters in this section before each input, and reads them after it.
#[unsafe(link_section = "__libfuzzer_extra_counters")]
#[used]
static COUNTERS: [AtomicU8; 1 << 16] = [const { AtomicU8::new(0) }; 1 << 16];

pub fn count(label: Label) {
    let counter: &AtomicU8 = &COUNTERS[label as usize % COUNTERS.len()];
    counter.store(counter.load(Ordering::Relaxed).saturating_add(1), Ordering::Relaxed);
}
