//! Where results go: standard output, and files that are never overwritten unasked.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;

use anyhow::{Context, Result, ensure};
use pedway_core::Site;
use pedway_pipeline::{SITE_FILE, replay_results};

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

/// [`claim_folder`] for the results of `site`. A site file that someone has written or edited is
/// not a result, so not even `force` replaces it.
pub(crate) fn claim_results(site: &Site, folder: &Path, force: bool) -> Result<()> {
    let (results, site_file) = (replay_results(site, folder), folder.join(SITE_FILE));
    if results.contains(&SITE_FILE)
        && let Ok(text) = std::fs::read(&site_file)
    {
        let is_a_result =
            Site::load(&site_file).is_ok_and(|there| there.to_toml().as_bytes() == text);
        ensure!(
            is_a_result,
            "{} is another site, and would be lost; choose another place",
            site_file.display()
        );
    }
    claim_folder(folder, &results, force)
}

/// Refuses a name for a new folder that ends as a file's does, since that file is what was meant.
pub(crate) fn check_folder_name(folder: &Path, remedy: &str) -> Result<()> {
    // A folder may well be called `2019.11.09`.
    let ending = folder.extension().unwrap_or_default().to_string_lossy();
    if ending.starts_with(char::is_alphabetic) && !folder.is_dir() {
        return Err(usage_error(format!("no .{ending} file is written; {remedy}")));
    }
    Ok(())
}

/// Refuses to write over any of `inputs`, which not even `--force` allows.
pub(crate) fn spare_inputs(
    outputs: impl IntoIterator<Item = impl AsRef<Path>>,
    inputs: &[impl AsRef<Path>],
) -> Result<()> {
    for output in outputs {
        let output = output.as_ref();
        let is_read = inputs.iter().any(|input| is_same(input.as_ref(), output));
        ensure!(!is_read, "{} is what is being read; choose another place", output.display());
    }
    Ok(())
}

/// Whether two paths lead to one file or folder that exists.
pub(crate) fn is_same(a: &Path, b: &Path) -> bool {
    a.canonicalize().is_ok_and(|a| b.canonicalize().is_ok_and(|b| a == b))
}

/// Writes `file` aside and moves it into place, so that a failure leaves what was there.
pub(crate) fn replace_file(file: &Path, content: impl AsRef<[u8]>) -> Result<()> {
    let aside = file.with_added_extension("unfinished");
    let written = std::fs::write(&aside, content).and_then(|()| std::fs::rename(&aside, file));
    written.inspect_err(|_| drop(std::fs::remove_file(&aside))).with_context(|| {
        format!("{}: cannot be written; check the folder and the disk", file.display())
    })
}

fn make_folder(folder: &Path) -> Result<()> {
    std::fs::create_dir_all(folder)
        .with_context(|| format!("{}: cannot make the output folder", folder.display()))
}
