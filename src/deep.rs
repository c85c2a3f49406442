//! Recursion as deep as the program is long.

/// Runs `step`, on a fresh piece of stack if this one is nearly full.
///
/// A CPS term nests once for each call in a body, so every recursive walk of a tree goes through here.
pub fn deep<R>(step: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(128 * 1024, 8 * 1024 * 1024, step)
}
