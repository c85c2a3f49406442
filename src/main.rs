//! The `brack-to-cake` command.

/// A translation spends a third of its time in the system's allocator.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    brack_to_cake::command_line()
}
