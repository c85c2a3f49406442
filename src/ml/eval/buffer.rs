//! The vectors that hold the heap and the stack.
//!
//! They come from the system's allocator, which resizes a large block by remapping its pages. Ours would copy it, and
//! so hold it twice for a moment, which is more than `--heap` allows.

use allocator_api2::alloc::{AllocError, Allocator, Layout, System};
use std::cell::Cell;
use std::ptr::NonNull;

pub type Buffer<T> = allocator_api2::vec::Vec<T, Watched>;

pub fn new<T>() -> Buffer<T> {
    Buffer::new_in(Watched)
}

thread_local!(static WAS_REFUSED: Cell<bool> = const { Cell::new(false) });

/// Whether the system has refused a block to an evaluator on this thread.
pub fn was_refused() -> bool {
    WAS_REFUSED.get()
}

/// The system's allocator, with a record of whether it has refused.
#[derive(Clone, Copy)]
pub struct Watched;

type Block = Result<NonNull<[u8]>, AllocError>;

// SAFETY: each function passes its arguments to the system's, and gives back what that gives.
unsafe impl Allocator for Watched {
    fn allocate(&self, layout: Layout) -> Block {
        System.allocate(layout).inspect_err(|_| WAS_REFUSED.set(true))
    }

    unsafe fn grow(&self, block: NonNull<u8>, old: Layout, new: Layout) -> Block {
        unsafe { System.grow(block, old, new) }.inspect_err(|_| WAS_REFUSED.set(true))
    }

    unsafe fn shrink(&self, block: NonNull<u8>, old: Layout, new: Layout) -> Block {
        unsafe { System.shrink(block, old, new) }
    }

    unsafe fn deallocate(&self, block: NonNull<u8>, layout: Layout) {
        unsafe { System.deallocate(block, layout) }
    }
}
