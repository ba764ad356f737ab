//! Where results go: standard output, and errors to standard error.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;

use anyhow::Result;
use pedway_core::diagnostics::error_message;

/// Prints a result. Unlike `println!`, it does not panic when the reader has gone.
pub(crate) fn print(text: impl Display) -> Result<()> {
    Ok(writeln!(io::stdout().lock(), "{text}")?)
}

/// Prints an error with its causes.
pub(crate) fn report(error: &anyhow::Error) {
    eprintln!("error: {}", error_message(error.as_ref()));
}

/// Whether `error` only says that a pipe such as `| head` was closed.
pub(crate) fn reader_left(error: &anyhow::Error) -> bool {
    error.downcast_ref::<io::Error>().is_some_and(|io| io.kind() == io::ErrorKind::BrokenPipe)
}

/// An error that exits with status 2, for wrong usage that the argument parser cannot see.
pub(crate) fn usage_error(message: impl Display) -> anyhow::Error {
    clap::Error::raw(clap::error::ErrorKind::ValueValidation, format!("{message}\n")).into()
}

/// Refuses a name for a new folder that ends as a file's does, since that file is what was meant.
pub(crate) fn check_folder_name(folder: &Path, remedy: &str) -> Result<()> {
    // A folder may well be called `2019.11.09`.
    check_ending(folder, |ending| ending.starts_with(char::is_alphabetic), remedy)
}

/// Refuses a name for a new folder whose extension, in lower case, `is_of_a_file`.
pub(crate) fn check_ending(
    folder: &Path,
    is_of_a_file: impl Fn(&str) -> bool,
    remedy: &str,
) -> Result<()> {
    let ending = folder.extension().unwrap_or_default().to_string_lossy();
    if is_of_a_file(&ending.to_lowercase()) && !folder.is_dir() {
        return Err(usage_error(format!("no .{ending} file is written; {remedy}")));
    }
    Ok(())
}
