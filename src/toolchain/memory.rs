//! How much memory an executable gets, and the options of `cake` that bear on its speed.

/// The most that `--heap` and `--stack` accept: a terabyte.
pub const MOST_MEGABYTES: i64 = 1024 * 1024;

/// Passed to every `cake` that `build` runs.
pub const CAKE_FLAGS: &[&str] = &[];

/// CakeML's heap has a fixed size, of which the copying collector leaves half for live data.
const CAKE_HEAP: u32 = 1024;

/// Only the part of a stack that a program reaches takes memory.
const STACK: u32 = 1024;

/// Poly/ML's heap grows at need, but it collects all the time while the heap is small.
const POLYML_INITIAL_HEAP: u32 = 128;

/// What the user asked for, in megabytes.
#[derive(Clone, Copy, Debug, Default)]
pub struct Memory {
    pub heap: Option<u32>,
    pub stack: Option<u32>,
}

impl Memory {
    pub fn cake_heap(self) -> u32 {
        self.heap.unwrap_or(CAKE_HEAP)
    }

    pub fn stack(self) -> u32 {
        self.stack.unwrap_or(STACK)
    }

    /// The first and the greatest size of Poly/ML's heap. A greatest size of 0 is most of the machine's memory.
    pub fn polyml_heap(self) -> (u32, u32) {
        self.heap.map_or((POLYML_INITIAL_HEAP, 0), |most| (most.min(POLYML_INITIAL_HEAP), most))
    }
}
