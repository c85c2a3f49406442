//! The `brack-to-cake` command.

#[global_allocator]
static ALLOCATOR: brack_to_cake::Allocator = brack_to_cake::Allocator;

fn main() -> std::process::ExitCode {
    brack_to_cake::command_line()
}
