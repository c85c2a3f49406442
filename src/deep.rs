//! Recursion as deep as the program is long.

/// Runs `step`, on a fresh piece of stack if this one is nearly full.
///
/// A CPS term nests once for each call in a body, so every recursive walk of a tree goes through here.
pub fn deep<R>(step: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(128 * 1024, 8 * 1024 * 1024, step)
}

/// Dropping a tree recurses as deep as the program is long, and cannot go through [`deep`].
const STACK_BYTES: usize = 256 * 1024 * 1024;

/// Runs `work` on a thread whose stack is large enough for any program within the limits.
pub fn with_large_stack<T: Send>(work: impl FnOnce() -> T + Send) -> std::io::Result<T> {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work)?;
        Ok(thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })
}
