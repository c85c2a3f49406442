//! The transcripts in the manual: each `$ brack-to-cake …` in a `console` block must print what stands below it.

use crate::support::{BINARY, Ran, Sandbox, project};
use std::fs;
use std::path::Path;
use std::process::Command;

/// Each command of a page, with the output that the page shows for it. A command goes on while a quote is open.
fn transcripts(page: &str) -> Vec<(String, String)> {
    let blocks = page.split("```console\n").skip(1).filter_map(|rest| rest.split("```").next());
    let mut found: Vec<(String, String)> = Vec::new();
    for line in blocks.flat_map(str::lines) {
        match (line.strip_prefix("$ "), found.last_mut()) {
            (Some(command), _) => found.push((command.to_owned(), String::new())),
            (None, Some((command, _))) if command.matches('\'').count() % 2 == 1 => *command += &format!("\n{line}"),
            (None, Some((_, output))) => *output += &format!("{line}\n"),
            (None, None) => panic!("a console block starts with {line:?}"),
        }
    }
    found
}

#[test]
fn commands_print_what_the_manual_shows() {
    let directory: &Path = Path::new(BINARY).parent().unwrap();
    let path: String = format!("{}:{}", directory.display(), std::env::var("PATH").unwrap());
    for name in ["tutorial", "teaching", "commands", "running"] {
        let sandbox = Sandbox::new();
        for folder in ["examples", "exercises"] {
            std::os::unix::fs::symlink(project(folder), sandbox.path(folder)).unwrap();
        }
        let commands = transcripts(&fs::read_to_string(project(&format!("docs/{name}.md"))).unwrap());
        assert!(!commands.is_empty());
        for (command, shown) in commands {
            let mut shell = Command::new("sh");
            shell.args(["-c", &command]).env("PATH", &path).env("NO_COLOR", "1").env_remove("COLUMNS");
            let ran: Ran = sandbox.run(&mut shell, "");
            assert_eq!((ran.stdout + &ran.stderr).trim_end(), shown.trim_end(), "in docs/{name}.md: {command}");
        }
    }
}
