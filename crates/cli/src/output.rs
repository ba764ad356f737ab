//! Where results go: standard output, and files that are never overwritten unasked.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;

use anyhow::{Context, Result, ensure};

/// Prints a result. Unlike `println!`, it does not panic when the reader has gone.
pub(crate) fn print(text: impl Display) -> Result<()> {
    Ok(writeln!(io::stdout().lock(), "{text}")?)
}

/// Whether `error` only says that a pipe such as `| head` was closed.
pub(crate) fn reader_left(error: &anyhow::Error) -> bool {
    error.downcast_ref::<io::Error>().is_some_and(|io| io.kind() == io::ErrorKind::BrokenPipe)
}

/// An error that exits with status 2, for wrong usage that the argument parser cannot see.
pub(crate) fn usage_error(message: impl Display) -> anyhow::Error {
    clap::Error::raw(clap::error::ErrorKind::ValueValidation, format!("{message}\n")).into()
}

/// Makes the folder of `file`, and refuses a file that exists unless `force` is set.
pub(crate) fn claim_file(file: &Path, force: bool) -> Result<()> {
    ensure!(
        force || !file.exists(),
        "{} exists; choose another place, or pass --force to replace it",
        file.display()
    );
    make_folder(file.parent().unwrap_or(Path::new("")))
}

/// Makes `folder`, and refuses one that holds any of `results` unless `force` is set.
pub(crate) fn claim_folder(folder: &Path, results: &[&str], force: bool) -> Result<()> {
    make_folder(folder)?;
    results.iter().try_for_each(|name| claim_file(&folder.join(name), force))
}

fn make_folder(folder: &Path) -> Result<()> {
    std::fs::create_dir_all(folder)
        .with_context(|| format!("{}: cannot make the output folder", folder.display()))
}
