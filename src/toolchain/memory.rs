//! How much memory an executable gets.

/// The most that `--heap` and `--stack` accept: a terabyte.
pub const MOST_MEGABYTES: i64 = 1024 * 1024;

/// CakeML's heap has a fixed size, of which the copying collector leaves half for live data. A program
/// that is paced (see `lower::pace`) touches only the part that it needs, so it gets half of the machine's
/// memory, between these bounds. Any other sweeps through it all, and gets the lower one.
const CAKE_HEAP: (u32, u32) = (1024, 16 * 1024);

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
    /// These settings, with the default heap of a program that collects its garbage early.
    pub fn for_paced(self) -> Memory {
        Memory { heap: self.heap.or(Some((machine_megabytes() / 2).clamp(CAKE_HEAP.0, CAKE_HEAP.1))), ..self }
    }

    pub fn cake_heap(self) -> u32 {
        self.heap.unwrap_or(CAKE_HEAP.0)
    }

    pub fn stack(self) -> u32 {
        self.stack.unwrap_or(STACK)
    }

    /// The first and the greatest size of Poly/ML's heap. A greatest size of 0 is most of the machine's memory.
    pub fn polyml_heap(self) -> (u32, u32) {
        self.heap.map_or((POLYML_INITIAL_HEAP, 0), |most| (most.min(POLYML_INITIAL_HEAP), most))
    }
}

fn machine_megabytes() -> u32 {
    // SAFETY: `sysconf` only reads a setting, and gives -1 for one that it does not have.
    let [pages, size] = [libc::_SC_PHYS_PAGES, libc::_SC_PAGESIZE].map(|name| unsafe { libc::sysconf(name) }.max(0));
    u32::try_from(pages.saturating_mul(size) >> 20).unwrap_or(u32::MAX)
}
