//! The `brack-to-cake` command.

fn main() -> std::process::ExitCode {
    brack_to_cake::command_line()
}
