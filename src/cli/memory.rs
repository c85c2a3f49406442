//! Ends a command with a message, and not with an abort, when the system gives it no more memory.

use crate::ml::eval;
use std::alloc::{GlobalAlloc, Layout};

pub const MESSAGE: &str = "\
error: out of memory: this program needs more than the system allows
hint: raise the limit of `ulimit -v`, or of the container; large data take far less in a file that the program reads
";

/// The allocator of the command. A translation would spend a third of its time in the system's.
pub struct Allocator;

/// Allocates nothing, and may be called from a signal handler.
fn give_up() -> ! {
    // SAFETY: the pointer and the length are those of one string.
    unsafe {
        libc::write(libc::STDERR_FILENO, MESSAGE.as_ptr().cast(), MESSAGE.len());
        libc::_exit(1)
    }
}

#[inline(always)]
fn checked(block: *mut u8) -> *mut u8 {
    if block.is_null() {
        give_up()
    }
    block
}

// SAFETY: each function passes its arguments to mimalloc's, and gives back what that gives.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        checked(unsafe { mimalloc::MiMalloc.alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        checked(unsafe { mimalloc::MiMalloc.alloc_zeroed(layout) })
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        checked(unsafe { mimalloc::MiMalloc.realloc(block, layout, size) })
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { mimalloc::MiMalloc.dealloc(block, layout) }
    }
}

/// Covers the two ways of running out that do not end in the allocator: an abort when the evaluator's heap or
/// stack is refused, and the panic with which a deep recursion finds no more stack.
pub fn watch() {
    let on_abort = || {
        if eval::was_refused() {
            give_up()
        }
    };
    // SAFETY: the handler only reads a flag, writes and exits.
    let _ = unsafe { signal_hook::low_level::register(libc::SIGABRT, on_abort) };
    let usual = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if panic.location().is_some_and(|place| place.file().contains("stacker")) {
            give_up()
        }
        usual(panic)
    }));
}
