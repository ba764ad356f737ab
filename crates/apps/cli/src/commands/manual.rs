//! Shell completions and manual pages, made from the arguments themselves.

use std::path::PathBuf;

use anyhow::{Context, Result};
use pedway_store::claim;

use crate::output;

/// Print the completion script for a shell
#[derive(clap::Args)]
pub(crate) struct CompletionsArgs {
    shell: clap_complete::Shell,
}

impl CompletionsArgs {
    pub(crate) fn run(self, mut grammar: clap::Command) -> Result<()> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut grammar, "pedway", &mut script);
        output::print(String::from_utf8_lossy(&script).trim_end())
    }
}

/// Print the manual page, or write one for every command
#[derive(clap::Args)]
pub(crate) struct ManArgs {
    /// Write pedway.1 and a page for each command here, over any older ones
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

impl ManArgs {
    pub(crate) fn run(self, grammar: clap::Command) -> Result<()> {
        let command = grammar.disable_help_subcommand(true);
        let Some(folder) = self.out else {
            let mut page = Vec::new();
            clap_mangen::Man::new(command).render(&mut page)?;
            return output::print(String::from_utf8_lossy(&page).trim_end());
        };
        claim::folder(&folder, &[""; 0], false)?;
        clap_mangen::generate_to(command, &folder)
            .with_context(|| format!("{}: cannot write the manual pages", folder.display()))
    }
}
