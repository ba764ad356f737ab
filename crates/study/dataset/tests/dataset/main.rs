//! Trajectory files in and out, against independent readers.

// A helper that cannot set a test up should stop it.
#![allow(clippy::unwrap_used)]

mod converting;
mod other_tools;
mod properties;
mod reading;

use std::path::{Path, PathBuf};

use pedway_dataset::{DatasetError, Points, ReadOptions};
use tempfile::TempDir;

const AS_STATED: ReadOptions = ReadOptions { unit: None, fps: None };

fn saved(name: &str, content: impl AsRef<[u8]>) -> (TempDir, PathBuf) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    std::fs::write(&path, content).unwrap();
    (folder, path)
}

fn read(
    name: &str,
    content: impl AsRef<[u8]>,
    options: ReadOptions,
) -> Result<Points, DatasetError> {
    Points::read(&saved(name, content).1, options)
}

/// Converts `input` to a file of this `name` beside `neighbour`.
fn converted(input: &Path, neighbour: &Path, name: &str) -> PathBuf {
    let output = neighbour.with_file_name(name);
    pedway_dataset::convert(input, &output, AS_STATED).unwrap();
    output
}

fn text_of(path: &Path) -> String {
    std::fs::read_to_string(path).unwrap()
}

/// Two people, with every column filled.
fn fixture(extension: &str) -> PathBuf {
    pedway_testkit::in_checkout("fixtures/dataset-v1/trajectories").with_extension(extension)
}
