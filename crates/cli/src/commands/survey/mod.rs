//! Commands that describe a site and place its cameras.

mod calibrate;
mod init;

use std::fs;
use std::path::Path;

use anyhow::{Context, Result};

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    Init(init::Args),
    Calibrate(calibrate::Args),
}

impl Command {
    pub(crate) fn run(self) -> Result<()> {
        match self {
            Self::Init(args) => args.run(),
            Self::Calibrate(args) => args.run(),
        }
    }
}

/// Writes aside and then renames, since `file` may be the only copy of a site.
fn save_site(file: &Path, text: &str) -> Result<()> {
    let draft = file.with_added_extension("unfinished");
    fs::write(&draft, text)
        .and_then(|()| fs::rename(&draft, file))
        .inspect_err(|_| drop(fs::remove_file(&draft)))
        .with_context(|| format!("{}: cannot write the site file", file.display()))
}
