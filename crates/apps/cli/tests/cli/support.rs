//! Running the binary and reading what it wrote.

use std::collections::HashMap;
use std::ffi::OsStr;
use std::path::Path;
use std::process::Command;

/// Words and paths, mixed: `&[&"replay", &recording, &"--out", &out]`.
pub(crate) type Args<'a> = &'a [&'a dyn AsRef<OsStr>];

pub(crate) fn pedway(args: Args) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_pedway"));
    command.args(args.iter().map(AsRef::as_ref));
    command
}

/// Standard output and standard error of a run that must exit with `status`.
pub(crate) fn exits_with(status: i32, args: Args) -> (String, String) {
    let output = pedway(args).output().unwrap();
    let [stdout, stderr] = [output.stdout, output.stderr].map(|s| String::from_utf8(s).unwrap());
    assert_eq!(output.status.code(), Some(status), "{stdout}{stderr}");
    (stdout, stderr)
}

/// Standard output of a run that must succeed.
pub(crate) fn succeeds(args: Args) -> String {
    exits_with(0, args).0
}

/// Asserts that a run fails with a message that holds all of `words`.
pub(crate) fn fails_saying(args: Args, words: &[&str]) {
    let (_, message) = exits_with(1, args);
    for word in words {
        assert!(message.contains(word), "no {word:?} in: {message}");
    }
}

pub(crate) fn read_csv(path: &Path) -> Vec<HashMap<String, String>> {
    csv::Reader::from_path(path).unwrap().deserialize().map(Result::unwrap).collect()
}

pub(crate) fn read_json(path: &Path) -> serde_json::Value {
    serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap()
}
