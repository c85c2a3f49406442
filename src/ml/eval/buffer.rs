//! The vectors that hold the heap and the stack.
//!
//! They come from the system's allocator, which resizes a large block by remapping its pages. Ours would copy it, and
//! so hold it twice for a moment, which is more than `--heap` allows.

use allocator_api2::alloc::System;

pub type Buffer<T> = allocator_api2::vec::Vec<T, System>;

pub fn new<T>() -> Buffer<T> {
    Buffer::new_in(System)
}
