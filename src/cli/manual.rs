//! `completions` and `man`: both are made from the grammar of the command line.

use super::{Arguments, Failure, output};
use clap::CommandFactory;
use clap_complete::Shell;
use std::io;

/// Print a completion script for a shell
#[derive(clap::Args)]
#[command(after_help = "Example:\n  source <(brack-to-cake completions bash)")]
pub struct Completions {
    /// The shell
    shell: Shell,
}

impl Completions {
    pub fn execute(self) -> Result<(), Failure> {
        let mut script: Vec<u8> = Vec::new();
        clap_complete::generate(self.shell, &mut Arguments::command(), env!("CARGO_PKG_NAME"), &mut script);
        output::print(script)
    }
}

/// Print the manual page
#[derive(clap::Args)]
#[command(after_help = "Example:\n  brack-to-cake man | man -l -")]
pub struct Man {}

impl Man {
    pub fn execute(self) -> Result<(), Failure> {
        output::print(page().map_err(Failure::of_stdout)?)
    }
}

/// One page, with a section for each command.
fn page() -> io::Result<Vec<u8>> {
    let mut grammar: clap::Command = Arguments::command().disable_help_subcommand(true);
    grammar.build();
    let mut page: Vec<u8> = Vec::new();
    let main = clap_mangen::Man::new(grammar.clone());
    main.render_title(&mut page)?;
    main.render_name_section(&mut page)?;
    main.render_synopsis_section(&mut page)?;
    main.render_description_section(&mut page)?;
    main.render_options_section(&mut page)?;
    page.extend(examples(&grammar).bytes());
    for command in grammar.get_subcommands() {
        let part = clap_mangen::Man::new(command.clone());
        let mut roff: Vec<u8> = Vec::new();
        part.render_synopsis_section(&mut roff)?;
        part.render_description_section(&mut roff)?;
        part.render_options_section(&mut roff)?;
        page.extend(format!(".SH {}\n", command.get_name().to_uppercase()).bytes());
        for line in String::from_utf8_lossy(&roff).lines() {
            page.extend(format!("{}\n", if line.starts_with(".SH") { ".PP" } else { line }).bytes());
        }
        page.extend(examples(command).bytes());
    }
    Ok(page)
}

/// The end of a command's help, with its lines kept as they are.
fn examples(command: &clap::Command) -> String {
    let text: String = command.get_after_help().map(ToString::to_string).unwrap_or_default();
    format!(".PP\n.nf\n{}\n.fi\n", text.replace('\\', "\\e").replace('-', "\\-").replace('\'', "\\(aq"))
}
